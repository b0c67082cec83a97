//! Tries every tactic on a case, and ranks what each would do.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::Duration;

use colored::Colorize;

use super::prelude::*;
use crate::budget::{Budget, Cores, Stopped, TICKS_PER_STEP};
use crate::logic::Vars;
use crate::proof::Recorder;
use crate::repl::describe::{coloured, count, lacking};
use crate::repl::monitor::Monitor;
use crate::strategy::{Interpreter, MEASURES, Place, Settings, Status};
use crate::tactic::{self, Case, Context, Outcome, Tactic};

const STEPS: u64 = 20_000;
/// For a tactic that waits on another program, and so takes no steps.
const TIME: Duration = Duration::from_secs(2);
const SHOWN_OF_A_RANK: usize = 5;

pub const COMMANDS: &[Command] = &[Command {
    usage: "suggest [CASE]",
    help: "Tries every tactic on a case, and ranks what each would do\n\n\
           Each gets 20000 steps and its default arguments, and nothing is changed. Tactics that \
           decide the case come first, cheapest first, then those that make it smaller, split it, \
           or add to it. If none decides it, those that ran out of steps and suit the case follow. \
           Without a number it takes the first open case.",
    topic: Topic::Run,
    takes: Takes::Nothing,
    run: suggest,
}];

const IDEAS_SHOWN: usize = 4;

/// A tactic, the cases that it suits by their measures, and why. The likeliest comes first.
type Idea = (&'static str, fn(&dyn Fn(&str) -> usize) -> bool, &'static str);

const IDEAS: [Idea; 8] = [
    ("simplex", |of| of("linear") == 1, "the case is linear"),
    ("cad", |of| of("dim") <= 3, "it is complete, and there are few variables"),
    ("branch-and-prune", |of| of("bounded") == of("dim"), "every variable is bounded"),
    ("full-gbrni", |of| 2 * of("eqs") >= of("dim"), "there are many equations"),
    ("sos", |of| of("compound") == 0 && of("dim") <= 20, "sums of squares suit a few inequalities"),
    ("linearize", |of| of("vdeg") <= 2, "no variable has a high degree"),
    ("mcsat", |_| true, "it is complete"),
    ("numeric-sat", |_| true, "it may find a model, however large the case is"),
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Decides,
    Shrinks,
    Splits,
    Rewrites,
    RunsOut,
    Nothing,
}

struct Trial {
    rank: Rank,
    /// Less is better.
    score: Vec<usize>,
    name: &'static str,
    effect: String,
}

fn suggest(session: &mut Session, number: Passage) -> Result<(), Diagnostic> {
    let (index, node) = session.case(number.without_stop())?;
    if !node.is_open() {
        return Err(Diagnostic::new(format!("case {index} is not open"))
            .help("`opens` lists those that are"));
    }
    let tactics: Vec<_> = session.library().tactics().iter().collect();
    let trials: Vec<OnceLock<Trial>> = tactics.iter().map(|_| OnceLock::new()).collect();
    let (budget, vars) = (session.budget(), session.vars());
    let interpreter = Interpreter::new(session.library(), vars, &Settings::default());
    Monitor::new(&session.console, 0.0).during(|| {
        budget.spread(&Cores::new(session.prover.options.jobs), tactics.len(), &|at, budget| {
            match attempt(&**tactics[at], &node.case, &interpreter, vars, budget) {
                Ok(trial) => ControlFlow::Continue(_ = trials[at].set(trial)),
                Err(_) => ControlFlow::Break(()),
            }
        });
    });
    budget.check()?;
    let mut trials: Vec<_> = trials.into_iter().filter_map(OnceLock::into_inner).collect();
    trials.sort_by(|a, b| (a.rank, &a.score).cmp(&(b.rank, &b.score)));
    let width = trials.iter().filter(|t| t.rank < Rank::RunsOut).map(|t| t.name.len()).max();
    match width {
        Some(_) => session.say(format!("On case {index}:")),
        None => session.say(format!("No tactic changes case {index} in {STEPS} steps.")),
    }
    let width = width.unwrap_or(0);
    for alike in trials.chunk_by(|a, b| a.rank == b.rank) {
        let names = |trials: &[Trial]| trials.iter().map(|t| t.name).collect::<Vec<_>>().join(", ");
        match alike[0].rank {
            Rank::Nothing => {}
            Rank::RunsOut => session.note(format!("Out of steps: {}.", names(alike))),
            _ => {
                let (shown, rest) = alike.split_at(alike.len().min(SHOWN_OF_A_RANK));
                shown
                    .iter()
                    .for_each(|t| session.say(format!("  {:width$}  {}", t.name.bold(), t.effect)));
                if !rest.is_empty() {
                    session.note(format!("  and likewise {}", names(rest)));
                }
            }
        }
    }
    if trials.iter().all(|trial| trial.rank != Rank::Decides) {
        offer_ideas(session, &node.case, &trials);
    }
    Ok(())
}

/// Names the tactics that ran out of steps and suit the case.
fn offer_ideas(session: &Session, case: &Case, trials: &[Trial]) {
    let measure = |name: &str| {
        MEASURES.iter().find(|m| m.name == name).map_or(0, |m| m.of(case, &Place::default()))
    };
    let ran_out =
        |name| trials.iter().any(|trial| trial.name == name && trial.rank == Rank::RunsOut);
    let suited = IDEAS.iter().filter(|(name, suits, _)| ran_out(*name) && suits(&measure));
    let mut ideas: Vec<_> = suited.map(|&(name, _, why)| (name, why)).take(IDEAS_SHOWN).collect();
    ideas.push(("auto", "it runs many methods side by side"));
    let width = ideas.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    session.say("Worth more time:");
    ideas.iter().for_each(|(name, why)| session.say(format!("  {:width$}  {why}", name.bold())));
}

fn attempt(
    tactic: &dyn Tactic,
    case: &Case,
    interpreter: &Interpreter,
    vars: &Vars,
    budget: &Budget,
) -> Result<Trial, Stopped> {
    let (spec, cx) =
        (tactic.spec(), Context { budget, vars, recorder: Recorder::new(false), notes: None });
    let run = || tactic::run(tactic, case, &interpreter.defaults(tactic), &cx);
    let outcome =
        budget.within_time(TIME, || budget.within(STEPS * TICKS_PER_STEP, run))?.flatten();
    let steps = budget.spent().div_ceil(TICKS_PER_STEP) as usize;
    let decides = |verb, status| {
        (
            Rank::Decides,
            vec![steps],
            format!("{} in {}", coloured(verb, status), count(steps, "step")),
        )
    };
    let (rank, score, effect) = match outcome {
        None => (Rank::RunsOut, Vec::new(), String::new()),
        Some(Outcome::Unchanged) => (Rank::Nothing, Vec::new(), String::new()),
        Some(Outcome::Refuted(_)) => decides("refutes it", Status::Refuted),
        Some(Outcome::Satisfied(_)) => decides("finds a model", Status::Satisfied),
        Some(Outcome::Split(cases)) => (
            Rank::Splits,
            vec![cases.len()],
            format!("splits it into {}", count(cases.len(), "case")),
        ),
        Some(Outcome::Rewritten(new)) => compare(case, &new),
    };
    Ok(Trial { rank, score, name: spec.name, effect })
}

fn compare(old: &Case, new: &Case) -> (Rank, Vec<usize>, String) {
    const SIZES: [&str; 3] = ["dim", "deg", "terms"];
    let size = |case| -> Vec<usize> {
        let measures = SIZES.iter().filter_map(|name| MEASURES.iter().find(|m| m.name == *name));
        measures.map(|measure| measure.of(case, &Place::default())).collect()
    };
    let (before, after) = (size(old), size(new));
    let mut effect = match (lacking(old, new).len(), lacking(new, old).len()) {
        (0, 0) => return (Rank::Nothing, after, String::new()),
        (0, added) => format!("adds {}", count(added, "conjunct")),
        (removed, 0) => format!("removes {}", count(removed, "conjunct")),
        (removed, added) => format!("replaces {} by {added}", count(removed, "conjunct")),
    };
    for ((name, before), after) in SIZES.iter().zip(&before).zip(&after) {
        if after < before || after > before && *name != "terms" {
            effect += &format!(", {name} {before} → {after}");
        }
    }
    (if after < before { Rank::Shrinks } else { Rank::Rewrites }, after, effect)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::repl::tests::transcript;

    #[test]
    fn each_idea_is_a_tactic() {
        let library = crate::strategy::Library::shipped();
        IDEAS
            .iter()
            .for_each(|(name, ..)| assert!(library.tactics().get(name).is_some(), "{name}"));
    }

    #[test]
    fn a_case_that_is_too_hard_for_a_trial_still_gets_ideas() {
        let reply = transcript(
            "assert a, b, c, d > 0
             claim cyc(a, b, c, d: a/√(a^2 + 63bcd/a)) >= 1/2
             suggest",
        );
        let ideas = reply.split_once("Worth more time:").expect(&reply).1;
        assert!(
            ideas.contains("mcsat") && ideas.contains("auto") && !ideas.contains("simplex"),
            "{reply}"
        );
    }
}
