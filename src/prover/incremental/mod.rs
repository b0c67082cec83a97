//! What is kept from one question to the next, so that a question costs about what is new in it.
//!
//! [`Incremental`] follows a stack of assertions, and answers by the first of these that succeeds:
//!
//! 1. the last refutation, while all that it rests on is in force;
//! 2. the last model, repaired around each conjunct that it fails;
//! 3. a linear solver that keeps its tableau and its clauses;
//! 4. repairs that reach further;
//! 5. the prover's strategy, on the assertions that the false conjuncts reach.
//!
//! Each has a limit on its work. The owner runs the strategy on everything when there is no
//! answer, and tells it the verdict.

mod allowance;
mod repair;
mod stack;
#[cfg(test)]
mod tests;
mod witness;

use std::mem::take;
use std::time::Duration;

use crate::budget::{Budget, Stopped, TICKS_PER_STEP};
use crate::engine::Verdict;
use crate::engine::linear::{Finding, KeptSolver};
use crate::logic::{Model, Term, Vars};
use crate::poly::Var;
use crate::problem::smtlib::Query;

use super::{Decision, Prover};
use allowance::{Allowance, Misses};
use repair::{Outcome, Repair};
use stack::Stack;
use witness::{Witness, value_for};

/// The most conjuncts that an engine gets in the first repairs.
const NEAR_CONJUNCTS: usize = 48;
const NEAR: Allowance = Allowance { base: 2_000, each: 20 };
const LINEAR: Allowance = Allowance { base: 50_000, each: 50 };
const RELAXED: Allowance = Allowance { base: 5_000, each: 20 };
const FAR: Allowance = Allowance { base: 5_000, each: 20 };
const PART: Allowance = Allowance { base: 200_000, each: 50 };
/// All those together get one part in this many of a timeout.
const TIME_SHARE: u32 = 10;
/// The linear solver is made anew once it has this many more popped formulas than others.
const SPARE_FORMULAS: usize = 64;

/// An answer. The model or the core stays with the [`Incremental`] that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    Sat,
    Unsat,
}

/// Conjuncts that cannot all hold.
struct Conflict {
    /// Ascending.
    places: Vec<usize>,
    /// Whether it took enough work to be worth a lemma.
    is_dear: bool,
}

/// A stack of assertions, with what has been found out about it. Assumptions are assertions that
/// are taken back after the question.
pub struct Incremental {
    vars: Vars,
    /// They are lowered when a question needs them.
    terms: Vec<Term>,
    stack: Stack,
    witness: Witness,
    conflict: Option<Conflict>,
    linear: Option<KeptSolver>,
    /// The ticks of the latest run of the strategy. A complete search may take twice as many.
    effort: u64,
    /// The ticks that the latest question took here.
    spent: u64,
    /// Of the near repairs, the linear solver, the far repairs and the strategy on a part.
    misses: [Misses; 4],
}

impl Incremental {
    /// An empty stack, whose search for a model starts from `guess`.
    pub fn new(vars: Vars, guess: Model) -> Self {
        let (terms, stack, witness) = (Vec::new(), Stack::default(), Witness::new(guess));
        Incremental {
            vars,
            terms,
            stack,
            witness,
            conflict: None,
            linear: None,
            effort: 0,
            spent: 0,
            misses: Default::default(),
        }
    }

    /// The number of assertions.
    pub fn height(&self) -> usize {
        self.terms.len()
    }

    /// The number of variables in the assertions that have been asked about, defined ones included.
    pub fn width(&self) -> usize {
        self.stack.width()
    }

    pub fn assert(&mut self, term: Term) {
        self.terms.push(term);
    }

    /// Takes back all but the first `height` assertions.
    pub fn truncate(&mut self, height: usize) {
        self.terms.truncate(height);
        let end = self.stack.len_at(height);
        let lost = self.conflict.take_if(|conflict| conflict.places.last() >= Some(&end));
        self.stack.truncate(height, lost.as_ref().filter(|c| c.is_dear).map(|c| &c.places[..]));
        self.witness.truncate(end);
    }

    /// After [`Found::Sat`], a model of the assertions. Terms may be evaluated in it.
    pub fn model(&mut self) -> &mut Model {
        &mut self.witness.model
    }

    /// After [`Found::Unsat`], the numbers of assertions that cannot all hold, ascending.
    pub fn core(&self) -> Vec<usize> {
        self.conflict.as_ref().map_or(Vec::new(), |c| self.stack.assertions_under(&c.places))
    }

    /// The question whether the assertions with these numbers hold together.
    pub fn query(&self, numbers: &[usize]) -> Query {
        let assertions = numbers.iter().map(|&number| self.terms[number].clone()).collect();
        let (vars, names) = (self.vars.clone(), vec![None; numbers.len()]);
        Query { objectives: Vec::new(), vars, declared: Vec::new(), assertions, names }
    }

    /// Takes note of what the strategy made of all the assertions.
    pub fn record(&mut self, decision: &Decision) {
        self.effort = (decision.steps * TICKS_PER_STEP).saturating_sub(take(&mut self.spent));
        match &decision.verdict {
            Ok(Verdict::Sat(model)) => self.witness = Witness::new(model.clone()),
            Ok(Verdict::Unsat(_)) if self.stack.height() == self.height() => {
                self.refute(self.stack.parts_of(&(0..self.height()).collect::<Vec<_>>()));
            }
            _ => {}
        }
    }

    /// Answers if that takes less than running the strategy on everything.
    pub fn check(
        &mut self,
        prover: &Prover,
        timeout: Option<Duration>,
        budget: &Budget,
    ) -> Result<Option<Found>, Stopped> {
        let share = timeout.map_or(Duration::MAX, |timeout| timeout / TIME_SHARE);
        let mut misses = self.misses;
        let found = budget.within_time(share, || self.try_in_turn(&mut misses, prover, budget));
        (self.spent, self.misses) = (budget.spent(), misses);
        Ok(found?.flatten())
    }

    fn try_in_turn(
        &mut self,
        [near, linear, far, part]: &mut [Misses; 4],
        prover: &Prover,
        budget: &Budget,
    ) -> Result<Option<Found>, Stopped> {
        if self.conflict.is_some() {
            return Ok(Some(Found::Unsat));
        }
        self.stack.extend(&self.terms[self.stack.height()..], &self.vars, budget)?;
        if self.stack.is_quantified() {
            return Ok(None);
        }
        let (len, is_linear) = (self.stack.len(), self.stack.is_linear());
        let effort = 2 * self.effort;
        let ticks = NEAR.ticks(len - self.witness.satisfied());
        let mut found = near.attempt(ticks, budget, || self.repair(NEAR_CONJUNCTS, budget))?;
        if found.is_none() {
            let ticks = if is_linear { LINEAR.ticks(len).max(effort) } else { RELAXED.ticks(len) };
            found = linear.attempt(ticks, budget, || self.relax(budget))?;
        }
        if found.is_none() && !is_linear {
            found = far.attempt(FAR.ticks(len), budget, || self.repair(usize::MAX, budget))?;
        }
        if found.is_none() {
            let ticks = PART.ticks(len).max(effort);
            found = part.attempt(ticks, budget, || self.check_part(prover, budget))?;
        }
        Ok(found)
    }

    fn repair(&mut self, limit: usize, budget: &Budget) -> Result<Option<Found>, Stopped> {
        let Incremental { stack, witness, vars, .. } = self;
        while let Some(place) = witness.advance(stack, budget)? {
            match (Repair { stack, witness, vars, place, budget }).run(limit)? {
                Outcome::Repaired => {}
                Outcome::Open => return Ok(None),
                Outcome::Refuted(conflict) => {
                    self.conflict = Some(conflict);
                    return Ok(Some(Found::Unsat));
                }
            }
        }
        Ok(Some(Found::Sat))
    }

    /// Asks the linear solver, which is lost if it is stopped.
    fn relax(&mut self, budget: &Budget) -> Result<Option<Found>, Stopped> {
        let kept = self.linear.take().filter(|s| s.size() <= 2 * self.stack.len() + SPARE_FORMULAS);
        let mut solver = kept.map_or_else(|| KeptSolver::new(budget), Ok)?;
        let finding = solver.decide(self.stack.conjuncts.iter().map(|c| &c.formula), budget)?;
        self.linear = Some(solver);
        match finding {
            Finding::Model(model) => self.adopt(&model, self.stack.vars().collect(), budget),
            Finding::Conflict(places) => Ok(self.refute(places)),
            Finding::Spurious => Ok(None),
        }
    }

    /// Runs the strategy on the assertions that the false conjuncts reach, unless that is most of them.
    fn check_part(&mut self, prover: &Prover, budget: &Budget) -> Result<Option<Found>, Stopped> {
        let pending = self.witness.satisfied()..self.stack.len();
        let failures = budget.within(NEAR.ticks(pending.len()), || {
            let mut failures = Vec::new();
            for place in pending {
                if !self.witness.holds(&self.stack.conjuncts[place], budget)? {
                    failures.push(place);
                }
            }
            Ok(failures)
        })?;
        let Some(failures) = failures else { return Ok(None) };
        let places = self.stack.reach(failures);
        let numbers = self.stack.assertions_under(&places);
        if 8 * numbers.len() > 7 * self.height() {
            return Ok(None);
        }
        let decision = prover.decide(&self.query(&numbers), false, budget);
        match decision.ok().and_then(|decision| decision.verdict.ok()) {
            Some(Verdict::Sat(model)) => self.adopt(&model, self.stack.vars_at(&places), budget),
            Some(Verdict::Unsat(_)) => Ok(self.refute(self.stack.parts_of(&numbers))),
            None => Ok(None),
        }
    }

    /// Takes the values of `vars` from `model`, if every conjunct then holds.
    fn adopt(
        &mut self,
        model: &Model,
        vars: Vec<Var>,
        budget: &Budget,
    ) -> Result<Option<Found>, Stopped> {
        let values = vars.into_iter().map(|var| value_for(var, model, var, &self.vars)).collect();
        Ok(self.witness.adopt(values, self.stack.len(), &self.stack, budget)?.then_some(Found::Sat))
    }

    fn refute(&mut self, places: Vec<usize>) -> Option<Found> {
        self.conflict = Some(Conflict { places, is_dear: true });
        Some(Found::Unsat)
    }
}
