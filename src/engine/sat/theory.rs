//! Lazy DPLL(T): the solver proposes literals, and a theory accepts them or answers with clauses.

use crate::budget::{Budget, Stopped};
use crate::engine::Verdict;
use crate::logic::{Model, Shape};

use super::{Lifetime, Lit, Rewind, Solver};

/// A theory's answer.
pub enum Check {
    /// It has no objection so far. To a complete assignment, this means that it cannot decide.
    Passed,
    /// It has added a conflict, a clause, an implication or a variable.
    Refined,
    /// The real variables' part of a model of the input clauses.
    Satisfied(Model),
}

pub trait Theory {
    /// Forgets the literals that have left the trail. It is called before the next check.
    fn rewind(&mut self, to: Rewind);

    /// Looks at the trail after each round of propagation. `complete` says that no variable is
    /// left to decide. Whatever adds to the solver may also make it go back.
    fn check(
        &mut self,
        solver: &mut Solver,
        complete: bool,
        budget: &Budget,
    ) -> Result<Check, Stopped>;

    /// The decision to make on the variable of `saved`.
    fn phase(&mut self, saved: Lit) -> Lit {
        saved
    }
}

impl Solver {
    /// Decides the clauses modulo `theory`. `None` if the theory cannot decide an assignment.
    pub fn solve(
        &mut self,
        theory: &mut impl Theory,
        budget: &Budget,
    ) -> Result<Option<Verdict>, Stopped> {
        loop {
            self.restart_if_due();
            self.reduce_if_due();
            self.settle(budget)?;
            if let Some(proof) = self.refutation() {
                return Ok(Some(Verdict::Unsat(proof.clone())));
            }
            if let Some(to) = self.take_rewind() {
                theory.rewind(to);
            }
            let next = self.candidate();
            match (theory.check(self, next.is_none(), budget)?, next) {
                (Check::Refined, _) => {}
                (Check::Satisfied(model), _) => {
                    return Ok(Some(Verdict::Sat(self.with_booleans(model))));
                }
                (Check::Passed, Some((lit, _))) => self.decide(theory.phase(lit)),
                (Check::Passed, None) => return Ok(None),
            }
        }
    }

    /// Adds the values of the Boolean variables to `model`.
    pub fn with_booleans(&self, mut model: Model) -> Model {
        for lit in self.trail() {
            if let Shape::Bool(var) = self.meaning(lit.var()).shape() {
                model.bools.insert(*var, !lit.is_negated());
            }
        }
        model
    }

    /// Under a complete assignment, few true atoms that satisfy the input clauses together with
    /// the other variables, in the order of the trail.
    pub fn implicant(&self) -> Vec<Lit> {
        let is_atom = |lit: &Lit| self.meaning(lit.var()).as_atom().is_some();
        let mut chosen: Vec<bool> = self.vars().map(|var| !is_atom(&var.is(true))).collect();
        for (lits, _) in self.clauses().filter(|(_, lifetime)| *lifetime == Lifetime::Input) {
            let holding = lits.iter().filter(|&&lit| self.value(lit) == Some(true));
            if let Some(lit) =
                holding.min_by_key(|&&lit| (!chosen[lit.var().index()], self.level_of(lit)))
            {
                chosen[lit.var().index()] = true;
            }
        }
        self.trail()
            .iter()
            .copied()
            .filter(|lit| chosen[lit.var().index()] && is_atom(lit))
            .collect()
    }
}
