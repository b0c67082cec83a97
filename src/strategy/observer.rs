//! Lets a front end follow a run: to trace it, show its progress or step through it.

use std::time::Duration;

use crate::budget::Stopped;
use crate::num::Rational;

use super::{Call, Node, Place};

/// A call of a tactic or of a defined strategy on a case.
pub struct Event<'a> {
    pub call: &'a Call,
    pub is_tactic: bool,
    /// The number of calls that it is within.
    pub depth: usize,
    pub place: &'a Place,
    /// The case before the call.
    pub node: &'a Node,
}

/// Several threads may call one observer.
pub trait Observer: Send + Sync {
    /// Before a call. An error ends the run.
    fn enter(&self, _event: &Event) -> Result<(), Stopped> {
        Ok(())
    }

    /// After a call, and for a tactic before any subgoal that it made is worked on.
    fn leave(&self, _event: &Event, _after: &Node, _time: Duration) {}

    /// For `print-trace`.
    fn trace(&self, _label: &Rational, _place: &Place) {}
}
