//! Calls of tactics and of defined strategies.

use std::sync::Arc;
use std::time::Instant;

use crate::budget::Stopped;
use crate::engine::Verdict;
use crate::engine::cad::Theatre;
use crate::logic::collect_garbage;
use crate::problem::{Diagnostic, Expression};
use crate::strategy::arguments::{self, Typed, Unread};
use crate::strategy::library::Callee;
use crate::strategy::{
    Call, Counters, Event, Goal, Node, Place, Recipe, Stage, State, Status, Strategy, Value,
};
use crate::tactic::{self, Argument, Arguments, Case, Context, Outcome, Procedure, Tactic};

use super::stage::Staging;
use super::{Frame, Halt, Interpreter};

const MAX_CALLS: usize = 2000;
const MAX_GOAL_DEPTH: usize = 250;

impl Interpreter {
    /// `strategy` is `call` as a strategy.
    pub(super) fn call(
        &self,
        strategy: &Strategy,
        call: &Call,
        node: &mut Node,
        frame: Frame,
    ) -> Result<(), Halt> {
        if frame.calls >= MAX_CALLS {
            let message = format!("endless recursion: calls nest {MAX_CALLS} deep");
            let help = "guard the recursive call with `when`, or use `repeat`";
            return Err(Diagnostic::placed(message, &call.span).help(help).into());
        }
        let callee = self.0.library.callee(call)?;
        let observer = self.0.settings.observer.as_deref();
        let watched = observer.map(|observer| (observer, node.clone()));
        let is_tactic = matches!(callee, Callee::Tactic(_));
        let event = |node| Event { call, is_tactic, depth: frame.calls, place: frame.place, node };
        if let Some((observer, before)) = &watched {
            observer.enter(&event(before))?;
        }
        let (start, inner) = (Instant::now(), Frame { calls: frame.calls + 1, ..frame });
        let result = match callee {
            Callee::Tactic(tactic) => self.tactic(tactic, strategy, call, node, inner),
            Callee::Strategy(_, recipe) => self.recipe(recipe, call, node, inner),
        };
        if let Some((observer, before)) = &watched {
            observer.leave(&event(before), node, start.elapsed());
        }
        result?;
        if is_tactic { self.subgoal(call, node, frame) } else { Ok(()) }
    }

    fn recipe(
        &self,
        recipe: &Recipe,
        call: &Call,
        node: &mut Node,
        frame: Frame,
    ) -> Result<(), Halt> {
        // A number is computed at the call, so that a measure in it is that of the case now.
        let settle = |value: Value| {
            let measured =
                |e: &Expression| e.measure(&node.case, frame.place, frame.cx.budget).ok();
            match value.expression.as_ref().and_then(measured) {
                Some(number) => {
                    Value { expression: Some(Expression::number(number, &value.span)), ..value }
                }
                None => value,
            }
        };
        let body = arguments::instantiate(recipe, call, settle)?;
        self.strategy(&body, node, frame).map_err(|halt| match halt {
            Halt::Mistake(mistake) => mistake.within(&call.name, &call.span).into(),
            stopped => stopped,
        })
    }

    fn tactic(
        &self,
        tactic: &dyn Tactic,
        strategy: &Strategy,
        call: &Call,
        node: &mut Node,
        frame: Frame,
    ) -> Result<(), Halt> {
        let Some(arguments) = self.arguments(tactic, call, node, frame)? else { return Ok(()) };
        let restated = arguments::without_numbers(call, &node.case, frame.cx.vars);
        let budget = frame.cx.budget;
        let (start, spent, waited) = (Instant::now(), budget.spent(), budget.waited());
        let note = |remark| self.log().profile.note(format!("{}: {remark}", call.name));
        let cx = Context { notes: Some(&note), ..frame.cx };
        let outcome = tactic::run(tactic, &node.case, &arguments, &cx);
        let changed = outcome.and_then(|outcome| node.take(outcome, &frame.cx));
        if changed == Ok(true) {
            node.history.push(restated.unwrap_or_else(|| strategy.clone()));
        }
        let counters = Counters {
            call: call.to_string(),
            calls: 1,
            progress: u64::from(changed == Ok(true)),
            decisions: u64::from(node.status() != Status::Open),
            ticks: budget.spent() - spent,
            time: start.elapsed().saturating_sub(budget.waited() - waited),
        };
        self.log().profile.add(&counters);
        if let Some(mistake) = self.log().mistake.clone() {
            return Err(mistake.into());
        }
        match changed {
            // What the tactic held is free again, so the strategy may be able to go on.
            Err(limit @ (Stopped::Memory | Stopped::TooLarge)) => {
                self.note_setback(limit);
                Ok(budget.check()?)
            }
            changed => Ok(changed.map(drop)?),
        }
    }

    pub(super) fn note_setback(&self, limit: Stopped) {
        self.log().setback = Some(limit);
        if limit == Stopped::Memory {
            collect_garbage();
        }
    }

    /// `None` if they name an introduced variable that this case lacks.
    fn arguments(
        &self,
        tactic: &dyn Tactic,
        call: &Call,
        node: &Node,
        frame: Frame,
    ) -> Result<Option<Arguments>, Diagnostic> {
        let params = tactic.spec().params;
        let names: Vec<_> = params.iter().map(|param| param.name).collect();
        let callback = |strategy: &Strategy| -> Arc<dyn Procedure> {
            Arc::new(Callback {
                interpreter: self.clone(),
                strategy: strategy.clone(),
                place: frame.place.clone(),
                calls: frame.calls,
                nesting: frame.nesting,
            })
        };
        let staged = |stage: &Stage| tactic::Stage {
            planner: Box::new(Staging {
                interpreter: self.clone(),
                stage: stage.clone(),
                place: frame.place.clone(),
            }),
            procedure: callback(&stage.procedure),
        };
        let mut all = Arguments::defaults(tactic.spec(), |name| callback(&Strategy::named(name)));
        for (index, value) in arguments::pair(call, &names)? {
            let argument = match arguments::typed(&params[index], value)? {
                Typed::Number(expression) => {
                    let number = expression.measure(&node.case, frame.place, frame.cx.budget)?;
                    arguments::number(&params[index], number, &value.span)?
                }
                Typed::Choice(word) => Argument::Choice(word),
                Typed::Term(text) => match arguments::term(text, &node.case, frame.cx.vars) {
                    Ok(term) => {
                        self.log().terms.insert(text.to_string(), None);
                        Argument::Term(term)
                    }
                    Err(Unread::Wrong(mistake)) => return Err(mistake),
                    Err(Unread::Elsewhere(mistake)) => {
                        // Within a definition, its place is in another text than the run's.
                        let mistake =
                            if frame.calls > 1 { mistake.without_place() } else { mistake };
                        self.log().terms.entry(text.to_string()).or_insert(Some(mistake));
                        return Ok(None);
                    }
                },
                Typed::Defined(kind, name) => {
                    let payload = self.0.library.lookup(kind, name, &value.span)?;
                    Argument::Defined(match payload.downcast_ref::<Theatre<Stage>>() {
                        Some(theatre) => Arc::new(theatre.map(staged)),
                        None => payload.clone(),
                    })
                }
                Typed::Strategy(strategy) => Argument::Strategy(callback(strategy)),
            };
            all = all.with(names[index], argument);
        }
        Ok(Some(all))
    }

    /// The arguments of a call of `tactic` that gives none, outside any strategy.
    pub fn defaults(&self, tactic: &dyn Tactic) -> Arguments {
        Arguments::defaults(tactic.spec(), |name| {
            Arc::new(Callback {
                interpreter: self.clone(),
                strategy: Strategy::named(name),
                place: Place::default(),
                calls: 0,
                nesting: 0,
            })
        })
    }

    /// Ends the tactic in whose argument `halt` arose. A mistake is kept for the end of the run.
    pub(super) fn stop(&self, halt: Halt) -> Stopped {
        match halt {
            Halt::Stopped(stopped) => stopped,
            Halt::Mistake(mistake) => {
                self.log().mistake.get_or_insert(mistake);
                Stopped::Interrupted
            }
        }
    }

    /// Works on the subgoal that `call` has just made, if it made one.
    fn subgoal(&self, call: &Call, node: &mut Node, frame: Frame) -> Result<(), Halt> {
        let (State::Split(goal), Some(strategy)) = (&mut node.state, frame.on_subgoals) else {
            return Ok(());
        };
        if frame.place.goal.len() >= MAX_GOAL_DEPTH {
            let message = format!("endless recursion: subgoals nest {MAX_GOAL_DEPTH} deep");
            let help = format!("guard it, as in `when (gd < 8) {}`, or use `into`", call.name);
            return Err(Diagnostic::placed(message, &call.span).help(help).into());
        }
        let below =
            Frame { place: &frame.place.below(0), on_subgoals: self.again(strategy), ..frame };
        let result = self.goal(strategy, goal, below);
        if !self.0.settings.keep_tree {
            match goal.verdict() {
                Some(Verdict::Unsat(proof)) => node.state = State::Refuted(proof),
                Some(Verdict::Sat(model)) => node.state = State::Satisfied(Arc::new(model)),
                None => {}
            }
        }
        result
    }
}

impl Node {
    /// Gives whether `outcome` changes the case.
    fn take(&mut self, outcome: Outcome, cx: &Context) -> Result<bool, Stopped> {
        match outcome {
            Outcome::Unchanged => return Ok(false),
            Outcome::Rewritten(case) => self.case = case,
            Outcome::Split(goalset) => self.state = State::Split(Goal::from(goalset)),
            Outcome::Refuted(proof) => self.state = State::Refuted(proof),
            Outcome::Satisfied(model) => {
                self.state = State::Satisfied(Arc::new(self.case.carry_back(model, cx.budget)?));
            }
        }
        Ok(true)
    }
}

/// A strategy that was passed to a tactic.
struct Callback {
    interpreter: Interpreter,
    strategy: Strategy,
    place: Place,
    calls: usize,
    nesting: usize,
}

impl Procedure for Callback {
    fn run(&self, case: &Case, cx: &Context) -> Result<Outcome, Stopped> {
        let Callback { interpreter, strategy, place, calls, nesting } = self;
        let frame =
            Frame { cx: *cx, place, on_subgoals: Some(strategy), calls: *calls, nesting: *nesting };
        let mut node = Node::new(case.detached());
        interpreter.case(strategy, &mut node, frame).map_err(|halt| interpreter.stop(halt))?;
        Ok(match node.verdict() {
            Some(verdict) => verdict.into(),
            None if node.is_open() && !node.history.is_empty() => {
                Outcome::Rewritten(node.case.after(case))
            }
            None => Outcome::Unchanged,
        })
    }
}
