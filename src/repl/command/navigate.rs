//! Commands that move through the goal tree, and back and forth in time.

use super::prelude::*;
use crate::repl::describe::{goal_name, tally};
use crate::repl::work::{Snapshot, Work};
use crate::strategy::Status;

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "cg GOAL",
        help: "Makes a goal the active one\n\nGoal `0.2` is the subgoal of case 2 of goal 0.",
        topic: Topic::Navigate,
        takes: Takes::Goal,
        run: |session, name| {
            let work = session.work()?;
            let mut numbers =
                name.without_stop().text.split('.').map(|part| part.parse::<usize>().ok());
            let path: Option<Vec<_>> =
                (numbers.next() == Some(Some(0))).then(|| numbers.collect()).flatten();
            let missing = || {
                name.error("expected the name of a goal, such as 0.2").help("`goals` lists them")
            };
            let path = path.ok_or_else(missing)?;
            if work.tree.at(&path).is_none() {
                let error = name.error(format!("there is no goal {}", goal_name(&path)));
                return Err(error.help("`goals` lists them"));
            }
            session.go(work, path);
            Ok(())
        },
    },
    Command {
        usage: "cguc [N]",
        help: "Goes to the first undecided subgoal, or to number N, counted from 0\n\n\
               It counts the subgoals that have an open case of their own, in the order of their names.",
        topic: Topic::Navigate,
        takes: Takes::Nothing,
        run: undecided,
    },
    Command {
        usage: "up",
        help: "Goes to the active goal's parent",
        topic: Topic::Navigate,
        takes: Takes::Nothing,
        run: |session, argument| {
            no_argument(argument)?;
            let work = session.work()?;
            let parent = work.active.split_last().map(|(_, parent)| parent.to_vec());
            session.go(work, parent.ok_or_else(|| Diagnostic::new("goal 0 has no parent"))?);
            Ok(())
        },
    },
    Command {
        usage: "undo [N]",
        help: "Takes back the last change to the goal, or the last N\n\n\
               It keeps 1000 of them. Definitions and options stay as they are.",
        topic: Topic::Navigate,
        takes: Takes::Nothing,
        run: |session, times| {
            for _ in 0..repetitions(times, session.past.len(), "undo")? {
                session.note(format!("Undid `{}`.", session.context.made_by));
                let earlier = session.past.pop_back().map(|past| past.restore(&session.context));
                session
                    .future
                    .push(std::mem::replace(&mut session.context, earlier.unwrap_or_default()));
            }
            Ok(())
        },
    },
    Command {
        usage: "redo [N]",
        help: "Takes back an `undo`, or N of them",
        topic: Topic::Navigate,
        takes: Takes::Nothing,
        run: |session, times| {
            for _ in 0..repetitions(times, session.future.len(), "redo")? {
                let later = session.future.pop().unwrap_or_default();
                let earlier = std::mem::replace(&mut session.context, later);
                session.past.push_back(Snapshot::Whole(earlier));
                session.note(format!("Redid `{}`.", session.context.made_by));
            }
            Ok(())
        },
    },
];

fn repetitions(argument: Passage, available: usize, verb: &str) -> Result<usize, Diagnostic> {
    match (argument.without_stop().text, available) {
        (_, 0) => Err(Diagnostic::new(format!("there is nothing to {verb}"))),
        ("", _) => Ok(1),
        (text, _) => text
            .parse()
            .ok()
            .filter(|times| (1..=available).contains(times))
            .ok_or_else(|| argument.error(format!("expected a number from 1 to {available}"))),
    }
}

fn undecided(session: &mut Session, number: Passage) -> Result<(), Diagnostic> {
    let work = session.work()?;
    let mut paths: Vec<_> = (work.tree.descendants().into_iter().skip(1))
        .filter(|(_, goal)| goal.status() == Status::Open && goal.open().next().is_some())
        .map(|(path, _)| path)
        .collect();
    let index = match number.without_stop().text {
        _ if paths.is_empty() => return Err(Diagnostic::new("there is no undecided subgoal")),
        "" => 0,
        text => text.parse().ok().filter(|&index| index < paths.len()).ok_or_else(|| {
            number.error(format!("expected a number from 0 to {}", paths.len() - 1))
        })?,
    };
    session.go(work, paths.swap_remove(index));
    Ok(())
}

impl Session {
    /// A move is not a change, so `undo` passes over it.
    fn go(&mut self, work: Work, path: Vec<usize>) {
        self.note(format!(
            "Goal {}: {}.",
            goal_name(&path),
            work.tree.at(&path).map(tally).unwrap_or_default()
        ));
        self.journal(format!("cg {}", goal_name(&path)));
        self.context.work = Some(Work { active: path, ..work });
    }
}
