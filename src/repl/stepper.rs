//! Walks through a strategy a call at a time.
//!
//! The interpreter runs on a thread of its own and waits before each call, so a walk is the very
//! run that `e` would make. Only one of the two threads is ever at work.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use colored::Colorize;

use crate::budget::{Budget, Interrupt, Stopped};
use crate::logic::{Printer, Vars};
use crate::num::Rational;
use crate::problem::{Diagnostic, Passage};
use crate::strategy::{
    Event, Form, Interpreter, Node, Observer, Place, Settings, Status, Strategy,
};

use super::Session;
use super::command::run::Run;
use super::console::Console;
use super::describe::{case_name, difference, duration, outcome};
use super::work::{Work, recorder};

pub const DIRECTIONS: [&str; 5] = ["next", "into", "continue", "stop", "pc"];

/// A walk that is waiting for a direction.
pub struct Stepper {
    directions: Sender<Direction>,
    reports: Receiver<Report>,
    /// The case that the next call is for.
    node: Option<Node>,
    work: Work,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Next,
    Into,
    Continue,
    Stop,
}

enum Report {
    Waiting(Box<Node>),
    Ended(Box<Run>),
}

struct Guide {
    console: Console,
    vars: Vars,
    timing: bool,
    stop: Interrupt,
    reports: Sender<Report>,
    pace: Mutex<Pace>,
}

struct Pace {
    directions: Receiver<Direction>,
    /// The depths of the calls before which it waits.
    shallowest: usize,
    deepest: Option<usize>,
}

impl Pace {
    fn waits_at(&self, depth: usize) -> bool {
        depth >= self.shallowest && self.deepest.is_some_and(|deepest| depth <= deepest)
    }
}

impl Observer for Guide {
    fn enter(&self, event: &Event) -> Result<(), Stopped> {
        let mut pace = self.pace.lock().unwrap_or_else(PoisonError::into_inner);
        if !pace.waits_at(event.depth) {
            return Ok(());
        }
        let call = event.call.to_string();
        self.console.say(format!("next: {} on {}", call.bold(), case_name(event.place)));
        let _ = self.reports.send(Report::Waiting(Box::new(event.node.clone())));
        let direction = pace.directions.recv().unwrap_or(Direction::Stop);
        pace.deepest = match direction {
            Direction::Next => Some(event.depth),
            Direction::Into => Some(event.depth + 1),
            Direction::Continue | Direction::Stop => None,
        };
        if direction == Direction::Stop {
            self.stop.raise();
            return Err(Stopped::Interrupted);
        }
        Ok(())
    }

    fn leave(&self, event: &Event, after: &Node, time: Duration) {
        let deepest = self.pace.lock().unwrap_or_else(PoisonError::into_inner).deepest;
        // A strategy that was stepped into has been shown a call at a time.
        let is_shown = |deepest| event.depth == deepest || event.is_tactic && event.depth < deepest;
        if !deepest.is_some_and(is_shown) {
            return;
        }
        let since = event.node.history.len();
        let is_changed = after.history.len() > since;
        let result =
            if is_changed { outcome(after, since, event.place) } else { "unchanged".into() };
        let time = if self.timing { format!(" ({})", duration(time)) } else { String::new() };
        self.console.say(format!("  {result}{}", time.dimmed()));
        if after.is_open() {
            difference(&event.node.case, &after.case, &self.vars)
                .iter()
                .for_each(|l| self.console.say(l));
        }
    }

    fn trace(&self, label: &Rational, place: &Place) {
        self.console.say(format!("trace {label}: {}", case_name(place)));
    }
}

impl Session {
    pub(super) fn start_walk(&mut self, strategy: Strategy, work: Work) -> Result<(), Diagnostic> {
        let ((directions, directed), (reporter, reports)) = (mpsc::channel(), mpsc::channel());
        // To walk through one defined strategy is to walk through its body.
        let is_named = matches!(strategy.form(), Form::Call(call)
            if self.library().definition("strategy", &call.name).is_some()
                && (call.is_run || self.library().tactics().get(&call.name).is_none()));
        let depth = usize::from(is_named);
        let guide = Arc::new(Guide {
            console: self.console.clone(),
            vars: self.visible_vars(),
            timing: self.options.timing,
            stop: Interrupt::default(),
            reports: reporter,
            pace: Mutex::new(Pace {
                directions: directed,
                shallowest: depth,
                deepest: Some(depth),
            }),
        });
        let settings =
            Settings { keep_tree: true, observer: Some(guide.clone()), ..Settings::default() };
        let interpreter = Interpreter::new(self.library(), &self.visible_vars(), &settings);
        // There is no deadline, since the clock runs while the user thinks.
        let budget = Budget::unlimited()
            .with_memory(self.prover.options.memory)
            .with_interrupt(self.prover.interrupt().clone())
            .with_interrupt(guide.stop.clone());
        let (mut goal, path) = (work.goal().clone(), work.active.clone());
        let walk = move || {
            let end = interpreter.run(&strategy, &mut goal, &path, &budget, recorder());
            let end = end.map(|stopped| stopped.filter(|_| !guide.stop.is_raised()));
            let (profile, ticks) = (interpreter.profile(), budget.spent());
            let run = Run { goal, end, profile, ticks, time: None };
            let _ = guide.reports.send(Report::Ended(Box::new(run)));
        };
        if work.goal().open().next().is_some() && work.goal().status() == Status::Open {
            self.note("Say next, into, continue or stop.");
        }
        let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(walk);
        thread.map_err(|error| Diagnostic::new(format!("cannot start a thread: {error}")))?;
        self.await_report(Stepper { directions, reports, node: None, work })
    }

    /// Takes a line that was typed during a walk.
    pub(super) fn direct_walk(&mut self, line: Passage) -> Result<(), Diagnostic> {
        let direction = match line.text {
            "next" | "n" => Direction::Next,
            "into" | "i" => Direction::Into,
            "continue" | "c" => Direction::Continue,
            "stop" | "s" => Direction::Stop,
            "pc" => {
                for Node { case, .. } in self.stepper.iter().flat_map(|stepper| &stepper.node) {
                    let printer = Printer::for_case(&self.visible_vars(), case);
                    case.formulas().for_each(|f| self.say(format!("  {}", printer.formula(f))));
                }
                return Ok(());
            }
            _ => {
                let error = line.error("a walk through a strategy is under way");
                return Err(error.help("say next, into, continue or stop, or `pc` to see the case"));
            }
        };
        let Some(stepper) = self.stepper.take() else { return Ok(()) };
        let _ = stepper.directions.send(direction);
        self.await_report(stepper)
    }

    fn await_report(&mut self, stepper: Stepper) -> Result<(), Diagnostic> {
        match stepper.reports.recv() {
            Ok(Report::Waiting(node)) => {
                self.stepper = Some(Stepper { node: Some(*node), ..stepper })
            }
            Ok(Report::Ended(mut run)) => {
                // The text that a mistake would point into is that of an earlier line.
                run.end = run.end.map_err(|mistake| mistake.without_place());
                self.conclude_walk(stepper.work, *run)?;
            }
            Err(_) => {
                return Err(Diagnostic::new("internal error: the walk ended without a report"));
            }
        }
        Ok(())
    }
}
