//! Follows a run: prints its trace, and shows its progress once it has gone on for a while.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use colored::Colorize;

use crate::budget::Stopped;
use crate::num::Rational;
use crate::strategy::{Event, Node, Observer, Place, Status};

use super::console::{CLEAR_LINE, Console};
use super::describe::{case_name, count, outcome};

const QUIET_START: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(100);
const SPINNER: [char; 10] = ['⠋', '⠙', '⠹', '⠸', '⠼', '⠴', '⠦', '⠧', '⠇', '⠏'];

/// Prints `print-trace`, from verbosity 2 each tactic that changes a case, and from 3 every tactic.
pub struct Tracer {
    pub verbosity: f64,
    pub print: Box<dyn Fn(String) + Send + Sync>,
}

impl Observer for Tracer {
    fn leave(&self, event: &Event, after: &Node, _: Duration) {
        let since = event.node.history.len();
        if event.is_tactic && after.history.len() > since && self.verbosity >= 2.0 {
            (self.print)(format!(
                "{}: {}",
                case_name(event.place),
                outcome(after, since, event.place)
            ));
        } else if event.is_tactic && self.verbosity >= 3.0 {
            (self.print)(format!("{}: unchanged by {}", case_name(event.place), event.call));
        }
    }

    fn trace(&self, label: &Rational, place: &Place) {
        (self.print)(format!("trace {label}: {}", case_name(place)));
    }
}

pub struct Monitor {
    console: Console,
    tracer: Tracer,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    /// The tactics that are at work, and where.
    running: Vec<(String, Place)>,
    refuted: usize,
}

impl Monitor {
    pub fn new(console: &Console, verbosity: f64) -> Self {
        let (output, clear) = (console.clone(), if console.is_live { CLEAR_LINE } else { "" });
        let print = Box::new(move |line: String| output.say(format!("{clear}{line}")));
        let tracer = Tracer { verbosity, print };
        Monitor { console: console.clone(), tracer, progress: Mutex::default() }
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does `work`, with a line of progress on a live terminal.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        if !self.console.is_live {
            return work();
        }
        let (start, (running, ended)) = (Instant::now(), mpsc::channel::<()>());
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let mut wait = QUIET_START;
                for frame in SPINNER.iter().cycle() {
                    if ended.recv_timeout(wait) != Err(RecvTimeoutError::Timeout) {
                        break;
                    }
                    self.console.status(&self.line(*frame, start.elapsed()));
                    wait = REDRAW;
                }
                if start.elapsed() >= QUIET_START {
                    self.console.status("");
                }
            });
            let _running = running;
            work()
        })
    }

    fn line(&self, frame: char, time: Duration) -> String {
        let progress = self.progress();
        let mut line = format!("{frame} {:.1} s", time.as_secs_f64());
        if let Some((_, place)) = progress.running.last() {
            let here = progress.running.iter().filter(|(_, other)| other == place);
            let names: Vec<_> = here.map(|(name, _)| name.as_str()).collect();
            line += &format!("  {} on {}", names.join(", "), case_name(place));
        }
        if progress.refuted > 0 {
            line += &format!(", {} refuted", count(progress.refuted, "case"));
        }
        line += "  (Ctrl-C stops)";
        let fitted: String = line.chars().take(self.console.size().0.saturating_sub(3)).collect();
        fitted.dimmed().to_string()
    }
}

impl Observer for Monitor {
    fn enter(&self, event: &Event) -> Result<(), Stopped> {
        if event.is_tactic {
            self.progress().running.push((event.call.name.clone(), event.place.clone()));
        }
        Ok(())
    }

    fn leave(&self, event: &Event, after: &Node, time: Duration) {
        if event.is_tactic {
            let mut progress = self.progress();
            let is_it =
                |(name, place): &(String, Place)| *name == event.call.name && place == event.place;
            if let Some(at) = progress.running.iter().rposition(is_it) {
                progress.running.remove(at);
            }
            progress.refuted += usize::from(after.status() == Status::Refuted);
        }
        self.tracer.leave(event, after, time);
    }

    fn trace(&self, label: &Rational, place: &Place) {
        self.tracer.trace(label, place);
    }
}
