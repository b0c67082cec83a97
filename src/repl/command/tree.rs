//! Draws the goal tree, and folds what would not fit on a screen.

use colored::Colorize;

use super::inspect::row_limit;
use super::prelude::*;
use crate::repl::describe::{coloured, count, outcome, tally};
use crate::strategy::{Goal, Place, State, Status};

const ROWS: usize = 40;
/// A goal with more cases than this has those that are alike on one row.
const UNFOLDED_CASES: usize = 8;

pub const COMMANDS: &[Command] = &[Command {
    usage: "tree [N | all]",
    help: "Draws the goal tree, in about 40 rows or N\n\n\
           In a large tree, cases that ended alike share a row, and decided subgoals are the first \
           to be folded. `tree all` folds nothing.",
    topic: Topic::Inspect,
    takes: Takes::Words(&["all"]),
    run: |session, argument| {
        let (rows, work) = (row_limit(argument, ROWS)?, session.work()?);
        let mut drawing = Drawing { active: &work.active, lines: Vec::new() };
        drawing.lines.push(format!("goal 0 ({}){}", tally(&work.tree), drawing.mark(&[])));
        drawing.goal(&work.tree, &[], "", rows.max(2));
        session.say(drawing.lines.join("\n"));
        Ok(())
    },
}];

struct Drawing<'a> {
    active: &'a [usize],
    lines: Vec<String>,
}

enum Row {
    Case(usize),
    /// Cases that ended alike, and how.
    Alike(Vec<usize>, String),
}

impl Drawing<'_> {
    fn mark(&self, path: &[usize]) -> String {
        let is_marked = path == self.active && !path.is_empty();
        if is_marked { " ← active".bold().to_string() } else { String::new() }
    }

    /// Draws the cases of `goal` in about `room` rows.
    fn goal(&mut self, goal: &Goal, path: &[usize], indent: &str, room: usize) {
        let rows = self.rows(goal, path, room);
        let subgoal = |row: &Row| match row {
            Row::Case(index) => Some((*index, goal.touched(*index)?.subgoal()?)),
            Row::Alike(..) => None,
        };
        // Open subgoals share the room that is left, and decided ones get it only if there are none.
        let open =
            rows.iter().filter_map(subgoal).filter(|(_, g)| g.status() != Status::Refuted).count();
        let sharers = if open > 0 { open } else { rows.iter().filter_map(subgoal).count() };
        let share = room.saturating_sub(rows.len()) / sharers.max(1);
        for (position, row) in rows.iter().enumerate() {
            let (branch, trunk) =
                if position + 1 == rows.len() { ("└─", "   ") } else { ("├─", "│  ") };
            let lead = format!("{indent}{branch}");
            let case = match row {
                Row::Case(case) => *case,
                Row::Alike(cases, how) => {
                    self.lines.push(format!("{} {}: {how}", lead.dimmed(), numbers(cases)));
                    continue;
                }
            };
            let place = Place { goal: path.to_vec(), case };
            let below = place.below(0).goal;
            let text = outcome(&goal.node(case), 0, &place);
            self.lines.push(format!("{} case {case}: {text}{}", lead.dimmed(), self.mark(&below)));
            let Some((_, sub)) = subgoal(row) else { continue };
            let is_small =
                sub.len() <= 2 * share.min(UNFOLDED_CASES) && self.lines.len() < room / 2;
            let has_share =
                share >= 2 && (open == 0 || sub.status() != Status::Refuted || is_small);
            if has_share || self.active.starts_with(&below) {
                self.goal(sub, &below, &format!("{indent}{trunk}"), share.max(2));
            }
        }
    }

    fn rows(&self, goal: &Goal, path: &[usize], room: usize) -> Vec<Row> {
        if goal.len() <= room && (goal.len() <= UNFOLDED_CASES || room > ROWS) {
            return (0..goal.len()).map(Row::Case).collect();
        }
        let (mut rows, mut own_rows) = (Vec::new(), 0);
        for index in 0..goal.len() {
            let node = goal.touched(index);
            let is_notable = node.is_some_and(|n| !n.is_open() && n.status() != Status::Refuted);
            let leads_to_active =
                self.active.starts_with(path) && self.active.get(path.len()) == Some(&index);
            let is_satisfied = goal.status_of(index) == Status::Satisfied;
            if leads_to_active || is_satisfied || is_notable && own_rows < room / 8 {
                own_rows += 1;
                rows.push(Row::Case(index));
                continue;
            }
            let last = node.and_then(|node| node.history.last());
            let word = |text, status| coloured(text, status).to_string();
            let how = match (node.map(|node| &node.state), last) {
                (Some(State::Split(sub)), Some(last)) if sub.status() == Status::Open => {
                    format!("split by {last}, {}", word("open", Status::Open))
                }
                (Some(State::Split(_)), Some(last)) => {
                    format!("split by {last}, {}", word("refuted", Status::Refuted))
                }
                (Some(State::Refuted(_)), Some(last)) => {
                    format!("{} by {last}", word("refuted", Status::Refuted))
                }
                (Some(State::Refuted(_)), None) => word("refuted", Status::Refuted),
                _ => word("open", Status::Open),
            };
            match rows.iter_mut().find(|row| matches!(row, Row::Alike(_, other) if *other == how)) {
                Some(Row::Alike(cases, _)) => cases.push(index),
                _ => rows.push(Row::Alike(vec![index], how)),
            }
        }
        rows
    }
}

/// `case 3`, `cases 0–7`, or `40 cases (1, 4–6, 9, …)`.
fn numbers(cases: &[usize]) -> String {
    let mut runs = cases.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    });
    let shown = runs.by_ref().take(3).collect::<Vec<_>>().join(", ");
    match (cases.len(), runs.next()) {
        (1, _) => format!("case {shown}"),
        (_, None) => format!("cases {shown}"),
        (all, Some(_)) => format!("{} ({shown}, …)", count(all, "case")),
    }
}
