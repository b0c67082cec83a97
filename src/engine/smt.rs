//! Lazy DPLL(T) with any procedure for conjunctions of atoms as the theory solver.
//!
//! The procedure gets the atoms as hypotheses, and the conflict is the hypotheses that its
//! refutation rests on. So it needs no means of its own to explain itself.

use rustc_hash::FxHashSet;

use super::sat::{Check, Lifetime, Lit, Rewind, Solver, Theory};
use super::{Fact, Verdict};
use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model};
use crate::proof::{Proof, Recorder, Rule};

#[derive(Clone, Copy)]
pub struct Options {
    /// Whether partial assignments are checked too.
    pub eager: bool,
    /// How many assignments the theory may leave undecided, in the hope of a model at another.
    pub max_undecided: usize,
}

/// Decides `facts`, unless `theory` fails to decide too much. `theory` must record its proofs,
/// whether or not `recorder` does.
pub fn solve(
    facts: &[Fact],
    theory: impl FnMut(&[Fact]) -> Result<Option<Verdict>, Stopped>,
    options: Options,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Verdict>, Stopped> {
    let mut solver = Solver::new(recorder);
    solver.assert(facts, budget)?;
    let mut lazy = Lazy { theory, options, recorder, undecided: 0, checked: 0 };
    let verdict = solver.solve(&mut lazy, budget)?;
    // An undecided assignment was blocked without being refuted.
    Ok(verdict.filter(|verdict| lazy.undecided == 0 || matches!(verdict, Verdict::Sat(_))))
}

struct Lazy<T> {
    theory: T,
    options: Options,
    recorder: Recorder,
    undecided: usize,
    /// The theory has seen this much of the trail.
    checked: usize,
}

impl<T: FnMut(&[Fact]) -> Result<Option<Verdict>, Stopped>> Theory for Lazy<T> {
    fn rewind(&mut self, to: Rewind) {
        self.checked = self.checked.min(to.kept);
    }

    fn check(
        &mut self,
        solver: &mut Solver,
        complete: bool,
        budget: &Budget,
    ) -> Result<Check, Stopped> {
        let is_atom = |lit: &Lit| solver.meaning(lit.var()).as_atom().is_some();
        let atoms: Vec<Lit> = if complete {
            budget.spend(solver.clauses().map(|(lits, _)| lits.len()).sum())?;
            solver.implicant()
        } else if self.options.eager && solver.trail()[self.checked..].iter().any(is_atom) {
            solver.trail().iter().copied().filter(is_atom).collect()
        } else {
            return Ok(Check::Passed);
        };
        if atoms.is_empty() {
            return Ok(Check::Satisfied(Model::default()));
        }
        self.checked = solver.trail().len();
        budget.spend(30 * atoms.len())?;
        let assume = |&lit: &Lit| Fact::assumed(solver.formula(lit), Recorder::new(true));
        let hypotheses: Vec<Fact> = atoms.iter().map(assume).collect();
        let (conflict, proof) = match (self.theory)(&hypotheses)? {
            Some(Verdict::Unsat(refutation)) => {
                let steps: FxHashSet<&Proof> = refutation.steps().into_iter().collect();
                budget.spend(10 * steps.len())?;
                assert!(refutation.step().is_some(), "the theory records its proofs");
                let used = atoms.iter().zip(&hypotheses).filter(|(_, h)| steps.contains(&h.proof));
                let (conflict, used): (Vec<Lit>, Vec<&Fact>) = used.unzip();
                (conflict, discharge(&used, &refutation, self.recorder, budget)?)
            }
            _ if !complete => return Ok(Check::Passed),
            Some(Verdict::Sat(model)) => return Ok(Check::Satisfied(model)),
            None if self.undecided == self.options.max_undecided => return Ok(Check::Passed),
            None => {
                self.undecided += 1;
                (atoms, self.recorder.trusted(hypotheses.iter().map(|h| !&h.formula), []))
            }
        };
        solver.add_clause(conflict.into_iter().map(|lit| !lit).collect(), proof, Lifetime::Kept);
        Ok(Check::Refined)
    }
}

/// Turns a refutation of `hypotheses` into a proof of the clause that denies them.
fn discharge(
    hypotheses: &[&Fact],
    refutation: &Proof,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Proof, Stopped> {
    if !recorder.is_on() {
        return Ok(Proof::default());
    }
    let (mut clause, mut proof): (Vec<Formula>, _) = (Vec::new(), refutation.clone());
    for Fact { formula, .. } in hypotheses {
        budget.spend(30 + clause.len())?;
        clause.push(!formula);
        let either = recorder.propagate([formula.clone(), !formula], []);
        let cases = [&either, &proof, &recorder.hypothesis(&!formula)];
        proof = recorder.step(clause.clone(), cases, || Rule::Split);
    }
    Ok(proof)
}
