//! Runs a call on another thread, with its own limits, while Python goes on.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use budan::{Diagnostic, Interrupt, Prover};
use pyo3::import_exception;
use pyo3::prelude::*;

use crate::worker::Worker;

import_exception!(budan._errors, InputError);
import_exception!(budan._errors, InternalError);
import_exception!(budan._errors, Unavailable);

/// How often Python's signal handlers get a turn.
const POLL: Duration = Duration::from_millis(20);
/// After Ctrl-C, work that takes longer than this to stop is left to end by itself.
const GRACE: Duration = Duration::from_secs(1);

/// The fields of `budan._options.Options`, which has checked their ranges.
#[derive(Default, FromPyObject)]
pub struct Options {
    strategy: Option<String>,
    definitions: Option<String>,
    timeout: Option<f64>,
    memory: Option<usize>,
    jobs: usize,
    certified: bool,
    gap: Option<f64>,
}

impl Options {
    fn prover(&self, interrupt: Interrupt) -> Result<Prover, Diagnostic> {
        let mut prover = Prover::new();
        prover.set_interrupt(interrupt);
        prover.set_timeout(self.timeout());
        prover.set_memory_limit(self.memory);
        prover.set_jobs(self.jobs);
        prover.set_certified(self.certified);
        if let Some(gap) = self.gap {
            prover.set_gap(gap);
        }
        if let Some(definitions) = &self.definitions {
            prover.define(definitions)?;
        }
        if let Some(strategy) = &self.strategy {
            prover.set_strategy(strategy)?;
        }
        Ok(prover)
    }

    pub fn timeout(&self) -> Option<Duration> {
        self.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
    }
}

/// Gives `work` a prover with these options, and waits for it without the interpreter's lock.
pub fn run<T: Send + 'static>(
    py: Python,
    options: Options,
    work: impl FnOnce(Prover) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (interrupt, (sender, receiver)) = (Interrupt::default(), channel());
    let watched = interrupt.clone();
    let job = Box::new(move || {
        let attempt = AssertUnwindSafe(|| work(options.prover(watched).map_err(bad_input)?));
        _ = sender.send(catch_unwind(attempt).unwrap_or_else(|panic| Err(internal(&*panic))));
    });
    py.detach(move || {
        let worker = Worker::start(job)?;
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(result) => {
                    worker.rest();
                    return result;
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(error) => return Err(InternalError::new_err(error.to_string())),
            }
            if let Err(signal) = Python::attach(|py| py.check_signals()) {
                interrupt.raise();
                _ = receiver.recv_timeout(GRACE);
                return Err(signal);
            }
        }
    })
}

fn internal(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
    InternalError::new_err(cause.to_string())
}

pub fn bad_input(error: Diagnostic) -> PyErr {
    let shown = error.to_string();
    let shown = shown.trim_start_matches("error: ").trim_end().to_string();
    InputError::new_err((shown, error.message().to_string(), error.position()))
}

pub fn unavailable(cause: impl ToString) -> PyErr {
    Unavailable::new_err(cause.to_string())
}
