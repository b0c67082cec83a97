//! The meaning of each form of the language, on one case.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Duration;

use num_traits::{Signed, ToPrimitive, Zero};

use crate::budget::{Stopped, TICKS_PER_STEP};
use crate::num::{Int, Rational};
use crate::problem::{Diagnostic, Expression};
use crate::strategy::{Form, Node, Status, Strategy, Unit};

use super::{Frame, Halt, Interpreter, keep_gravest, lock};

/// Finding out how much stack is left has a cost, which shallow strategies need not pay.
const SHALLOW_NESTING: usize = 24;
const STACK_FOR_A_TACTIC: usize = 1 << 20;

impl Interpreter {
    pub(super) fn strategy(
        &self,
        strategy: &Strategy,
        node: &mut Node,
        frame: Frame,
    ) -> Result<(), Halt> {
        if !node.is_open() {
            return Ok(());
        }
        frame.cx.budget.spend(5)?;
        let frame = Frame { nesting: frame.nesting + 1, ..frame };
        if frame.nesting < SHALLOW_NESTING {
            return self.form(strategy, node, frame);
        }
        stacker::maybe_grow(STACK_FOR_A_TACTIC, 8 << 20, || self.form(strategy, node, frame))
    }

    fn form(&self, strategy: &Strategy, node: &mut Node, frame: Frame) -> Result<(), Halt> {
        let value = |number: &Expression| number.measure(&node.case, frame.place, frame.cx.budget);
        match strategy.form() {
            Form::Call(call) => self.call(strategy, call, node, frame),
            Form::Sequence(steps) => steps.iter().try_for_each(|s| self.strategy(s, node, frame)),
            Form::If(condition, then, otherwise) => {
                let arm = if value(condition)?.is_zero() { otherwise.as_ref() } else { Some(then) };
                arm.map_or(Ok(()), |arm| self.strategy(arm, node, frame))
            }
            Form::Repeat(body) => self.repeat(body, node, frame),
            Form::Try(body) => self.attempt(body, node, frame),
            Form::First(choices) => {
                let before = node.history.len();
                for choice in choices {
                    if node.history.len() == before {
                        self.strategy(choice, node, frame)?;
                    }
                }
                Ok(())
            }
            Form::Par(branches) => self.par(branches, node, frame),
            Form::Within(amount, unit, body) => {
                let limit = value(amount)?;
                if limit.is_negative() {
                    return Err(
                        Diagnostic::placed("a budget cannot be negative", &amount.span()).into()
                    );
                }
                self.within(&limit, *unit, body, node, frame)
            }
            Form::Into(body, then) => {
                self.strategy(body, node, Frame { on_subgoals: Some(then), ..frame })
            }
            Form::Trace(label) => {
                let label = value(label)?;
                self.0.settings.observer.iter().for_each(|o| o.trace(&label, frame.place));
                Ok(())
            }
        }
    }

    /// Ends when a round changes nothing, or when the case comes back to an earlier form, which
    /// Brent's method notices with one form in store.
    fn repeat(&self, body: &Strategy, node: &mut Node, frame: Frame) -> Result<(), Halt> {
        let mut stored = node.case.clone();
        for round in 1_u64.. {
            let before = node.history.len();
            self.strategy(body, node, frame)?;
            if node.history.len() == before || node.case.same_facts(&stored) {
                break;
            }
            if round.is_power_of_two() {
                stored = node.case.clone();
            }
        }
        Ok(())
    }

    fn attempt(&self, body: &Strategy, node: &mut Node, frame: Frame) -> Result<(), Halt> {
        let mut trial = node.clone();
        let result = self.strategy(body, &mut trial, frame);
        if trial.status() != Status::Open {
            *node = trial;
        }
        result
    }

    fn par(&self, branches: &[Strategy], node: &mut Node, frame: Frame) -> Result<(), Halt> {
        let (winner, halt) = (Mutex::new(None), Mutex::new(None));
        let (start, in_thread) = (&*node, frame.for_threads());
        frame.cx.budget.race(&self.0.cores, branches.len(), &|index, budget| {
            let mut trial = start.clone();
            let result = self.strategy(&branches[index], &mut trial, in_thread.with(budget));
            if trial.status() != Status::Open {
                lock(&winner).get_or_insert(trial);
                return ControlFlow::Break(());
            }
            match result {
                Ok(()) => {}
                Err(Halt::Stopped(limit @ (Stopped::Memory | Stopped::TooLarge))) => {
                    drop(trial);
                    self.note_setback(limit);
                }
                Err(cause) => {
                    keep_gravest(&halt, cause);
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        });
        match (lock(&winner).take(), lock(&halt).take()) {
            (Some(winner), _) => *node = winner,
            (None, Some(halt)) => return Err(halt),
            (None, None) => {}
        }
        Ok(())
    }

    fn within(
        &self,
        limit: &Rational,
        unit: Unit,
        body: &Strategy,
        node: &mut Node,
        frame: Frame,
    ) -> Result<(), Halt> {
        let times =
            |scale: u64| (limit * Int::from(scale)).to_integer().to_u64().unwrap_or(u64::MAX);
        let work = || match self.strategy(body, node, frame) {
            Ok(()) => Ok(None),
            Err(Halt::Mistake(mistake)) => Ok(Some(mistake)),
            Err(Halt::Stopped(stopped)) => Err(stopped),
        };
        let budget = frame.cx.budget;
        let finished = match unit {
            Unit::Steps => budget.within(times(TICKS_PER_STEP), work),
            Unit::Milliseconds => budget.within_time(Duration::from_micros(times(1000)), work),
            Unit::Seconds => budget.within_time(Duration::from_micros(times(1_000_000)), work),
        };
        if unit != Unit::Steps && matches!(finished, Ok(None)) {
            self.log().profile.met_clock = true;
        }
        finished?.flatten().map_or(Ok(()), |mistake| Err(mistake.into()))
    }
}
