//! Puts goals, cases and changes into words.

use std::time::Duration;

use colored::{ColoredString, Colorize};
use rustc_hash::FxHashSet;

use crate::logic::{Formula, Printer, Vars};
use crate::strategy::{Goal, Node, Place, State, Status, Strategy};
use crate::tactic::Case;

/// The bytes of a formula that a listing shows. `pc` shows more.
pub const BRIEF: usize = 400;
const CHANGED_CASES_SHOWN: usize = 6;
const CHANGED_CONJUNCTS_SHOWN: usize = 8;
const STEPS_SHOWN: usize = 8;

pub fn goal_name(path: &[usize]) -> String {
    path.iter().fold("0".to_owned(), |name, index| format!("{name}.{index}"))
}

pub fn case_name(place: &Place) -> String {
    match place.goal[..] {
        [] => format!("case {}", place.case),
        _ => format!("case {} of goal {}", place.case, goal_name(&place.goal)),
    }
}

/// `1 case`, `2 cases`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The start of the first line of `text`.
pub fn abridged(text: &str) -> String {
    let start: String = text.chars().take_while(|c| !c.is_control()).take(60).collect();
    if start.len() < text.len() { start + "…" } else { start }
}

pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 1.0 => format!("{:.1} ms", seconds * 1e3),
        seconds => format!("{seconds:.2} s"),
    }
}

pub fn coloured(text: &str, status: Status) -> ColoredString {
    match status {
        Status::Open => text.yellow(),
        Status::Refuted => text.green(),
        Status::Satisfied => text.cyan(),
    }
}

/// Calls in a row, with the middle left out if they are many.
pub fn steps(history: &[Strategy]) -> String {
    let join =
        |calls: &[Strategy]| calls.iter().map(|c| c.to_string()).collect::<Vec<_>>().join("; ");
    if history.len() <= STEPS_SHOWN {
        return join(history);
    }
    let (first, last) = (&history[..STEPS_SHOWN / 2], &history[history.len() - STEPS_SHOWN / 2..]);
    format!("{}; …; {}", join(first), join(last))
}

/// `4 cases: 3 refuted, 1 open`.
pub fn tally(goal: &Goal) -> String {
    let (all, refuted) = (count(goal.len(), "case"), goal.refuted());
    let text = match goal.status() {
        Status::Satisfied => format!("{all}, one satisfied"),
        Status::Refuted if goal.len() == 1 => format!("{all}, refuted"),
        Status::Refuted => format!("{all}, all refuted"),
        Status::Open if refuted == 0 => {
            format!("{all}, {}open", if goal.len() > 1 { "all " } else { "" })
        }
        Status::Open => format!("{all}, {refuted} refuted, {} open", goal.len() - refuted),
    };
    coloured(&text, goal.status()).to_string()
}

/// What became of the case at `place` by the steps of its history from `since` on.
pub fn outcome(node: &Node, since: usize, place: &Place) -> String {
    let by = match &node.history[since.min(node.history.len())..] {
        [] => String::new(),
        history => format!(" by {}", steps(history)),
    };
    match &node.state {
        State::Open if by.is_empty() => coloured("open", Status::Open).to_string(),
        State::Open => format!("{}{by}", coloured("rewritten", Status::Open)),
        State::Refuted(_) => format!("{}{by}", coloured("refuted", Status::Refuted)),
        State::Satisfied(_) => format!("{}{by}", coloured("satisfied", Status::Satisfied)),
        State::Split(goal) => {
            format!("split{by} into goal {} ({})", goal_name(&place.below(0).goal), tally(goal))
        }
    }
}

pub fn conjunction(case: &Case, vars: &Vars) -> String {
    Printer::for_case(vars, case).with_limit(BRIEF).case(case)
}

/// The conjuncts of `case` that `other` lacks.
pub fn lacking<'a>(case: &'a Case, other: &Case) -> Vec<&'a Formula> {
    let known: FxHashSet<_> = other.formulas().collect();
    case.formulas().filter(|formula| !known.contains(formula)).collect()
}

/// The conjuncts that were removed and added, a line each.
pub fn difference(before: &Case, after: &Case, vars: &Vars) -> Vec<String> {
    // A conjunct reads differently once a variable has taken a subterm's place in it.
    let named: Vec<_> =
        before.opaque_vars().iter().filter(|var| !after.opaque_vars().contains(var)).collect();
    let reworded = |case: &'_ Case, other: &Case| -> Vec<Formula> {
        let new: FxHashSet<_> = lacking(case, other).into_iter().collect();
        let mentions = |f: &Formula| Formula::vars([f]).iter().any(|var| named.contains(&var));
        case.formulas()
            .filter(|f| new.contains(f) || !named.is_empty() && mentions(f))
            .cloned()
            .collect()
    };
    let mut lines = Vec::new();
    for (case, other, sign, colour) in [(before, after, '-', "red"), (after, before, '+', "green")]
    {
        let (formulas, printer) =
            (reworded(case, other), Printer::for_case(vars, case).with_limit(BRIEF));
        let shown = formulas.iter().take(CHANGED_CONJUNCTS_SHOWN).map(|f| printer.formula(f));
        let more = formulas.len().checked_sub(CHANGED_CONJUNCTS_SHOWN).filter(|&more| more > 0);
        let texts = shown.chain(more.map(|more| format!("… and {more} more")));
        lines.extend(texts.map(|text| format!("  {sign} {text}").color(colour).to_string()));
    }
    lines
}

/// What a run did to the goal at `path`, case by case.
pub fn changes(before: &Goal, after: &Goal, path: &[usize], vars: &Vars) -> Vec<String> {
    let (changed, mut lines) = (changed_cases(before, after), Vec::new());
    let shown =
        if changed.len() > CHANGED_CASES_SHOWN { CHANGED_CASES_SHOWN / 2 } else { changed.len() };
    for &index in &changed[..shown] {
        let (old, new) = (before.node(index), after.node(index));
        let place = Place { goal: path.to_vec(), case: index };
        lines.push(format!("case {index}: {}", outcome(&new, old.history.len(), &place)));
        if new.is_open() {
            lines.extend(difference(&old.case, &new.case, vars));
        }
    }
    if changed.len() > shown {
        lines.push(format!("… and {} more changed", changed.len() - shown));
    }
    lines
}

pub fn changed_cases(before: &Goal, after: &Goal) -> Vec<usize> {
    let length = |goal: &Goal, index| goal.touched(index).map(|node| node.history.len());
    before.open().filter(|&index| length(before, index) != length(after, index)).collect()
}
