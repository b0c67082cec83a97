//! Lazy DPLL(T) with any procedure for conjunctions of atoms as the theory solver.
//!
//! The procedure gets the atoms as hypotheses, and the conflict is the hypotheses that its
//! refutation rests on. So it needs no means of its own to explain itself. It may also hand back
//! deductions, each a refutation of one more literal, which become clauses in the same way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sat::{BoolVar, Check, Lifetime, Lit, Rewind, Solver, Theory};
use super::{Fact, Verdict};
use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model, Relation};
use crate::proof::{Proof, Recorder, Rule};

#[derive(Clone, Copy)]
pub struct Options {
    /// Whether partial assignments are checked too.
    pub eager: bool,
    /// How many assignments the theory may leave undecided, in the hope of a model at another.
    pub max_undecided: usize,
}

/// What passes between the search and the theory in one call, beside the atoms and the verdict.
#[derive(Default)]
pub struct Exchange {
    /// The atoms whose truth values the search would like to learn.
    pub wanted: Vec<Formula>,
    pub deductions: Vec<Deduction>,
}

/// The theory's atoms contradict `denied`, which is a wanted atom or its negation, assumed.
pub struct Deduction {
    pub denied: Fact,
    pub refutation: Proof,
}

/// Decides `facts`, unless `theory` fails to decide too much. `theory` must record its proofs,
/// whether or not `recorder` does.
pub fn solve(
    facts: &[Fact],
    theory: impl FnMut(&[Fact], &mut Exchange) -> Result<Option<Verdict>, Stopped>,
    options: Options,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Verdict>, Stopped> {
    let mut solver = Solver::new(recorder);
    solver.assert(facts, budget)?;
    let reasons = FxHashMap::default();
    let mut lazy = Lazy { theory, options, recorder, undecided: 0, checked: 0, reasons };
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
    /// For an atom, each set of literals from which its value has been deduced.
    reasons: FxHashMap<BoolVar, Vec<Vec<Lit>>>,
}

impl<T> Lazy<T> {
    /// The atoms of which a deduction from `atoms` would be news.
    fn wanted(&self, solver: &Solver, atoms: &[Lit]) -> Vec<Formula> {
        let is_equation = |lit: &&Lit| {
            solver.formula(**lit).as_atom().is_some_and(|a| a.relation == Relation::Eq)
        };
        let equations: FxHashSet<_> = atoms.iter().filter(is_equation).map(|l| l.var()).collect();
        let holds = |reason: &Vec<Lit>| reason.iter().all(|&lit| solver.value(lit) == Some(true));
        let is_news = |var: &BoolVar| {
            let lit = var.is(true);
            solver.meaning(*var).as_atom().is_some()
                && (solver.value(lit).is_none() || solver.level_of(lit) > 0)
                && !equations.contains(var)
                && !self.reasons.get(var).is_some_and(|reasons| reasons.iter().any(holds))
        };
        solver.vars().filter(is_news).map(|var| solver.meaning(var).clone()).collect()
    }

    /// Makes clauses of `deductions`. True if there was one.
    fn learn(
        &mut self,
        deductions: Vec<Deduction>,
        (atoms, hypotheses): (&[Lit], &[Fact]),
        solver: &mut Solver,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let mut learned = false;
        for Deduction { denied, refutation } in deductions {
            let (mut reason, mut used) = rests_on(&refutation, atoms, hypotheses, budget)?;
            let lit = solver.literal(&denied.formula);
            used.push(&denied);
            // What a strategy deduces in one arm of a split rests on that arm's hypothesis too.
            let is_foreign = |proof: &&Proof| {
                proof.step().is_some_and(|step| matches!(step.rule, Rule::Hypothesis))
                    && used.iter().all(|fact| fact.proof != **proof)
            };
            if reason.iter().any(|other| other.var() == lit.var())
                || refutation.steps().iter().any(is_foreign)
            {
                continue;
            }
            let proof = discharge(&used, &refutation, self.recorder, budget)?;
            self.reasons.entry(lit.var()).or_default().push(reason.clone());
            reason.push(lit);
            solver.add_clause(reason.into_iter().map(|lit| !lit).collect(), proof, Lifetime::Kept);
            learned = true;
        }
        Ok(learned)
    }
}

impl<T: FnMut(&[Fact], &mut Exchange) -> Result<Option<Verdict>, Stopped>> Theory for Lazy<T> {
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
        budget.spend(solver.vars().len())?;
        let mut exchange = Exchange { wanted: self.wanted(solver, &atoms), deductions: Vec::new() };
        let verdict = match (self.theory)(&hypotheses, &mut exchange)? {
            Some(Verdict::Sat(model)) if complete => return Ok(Check::Satisfied(model)),
            verdict => verdict,
        };
        let learned = self.learn(exchange.deductions, (&atoms, &hypotheses), solver, budget)?;
        let (conflict, proof) = match verdict {
            Some(Verdict::Unsat(refutation)) => {
                let (conflict, used) = rests_on(&refutation, &atoms, &hypotheses, budget)?;
                (conflict, discharge(&used, &refutation, self.recorder, budget)?)
            }
            _ if learned => return Ok(Check::Refined),
            _ if !complete => return Ok(Check::Passed),
            _ if self.undecided == self.options.max_undecided => return Ok(Check::Passed),
            _ => {
                self.undecided += 1;
                (atoms, self.recorder.trusted(hypotheses.iter().map(|h| !&h.formula), []))
            }
        };
        solver.add_clause(conflict.into_iter().map(|lit| !lit).collect(), proof, Lifetime::Kept);
        Ok(Check::Refined)
    }
}

/// The atoms that `refutation` uses, and the same as hypotheses.
fn rests_on<'a>(
    refutation: &Proof,
    atoms: &[Lit],
    hypotheses: &'a [Fact],
    budget: &Budget,
) -> Result<(Vec<Lit>, Vec<&'a Fact>), Stopped> {
    assert!(refutation.step().is_some(), "the theory records its proofs");
    let steps: FxHashSet<&Proof> = refutation.steps().into_iter().collect();
    budget.spend(10 * steps.len())?;
    Ok(atoms.iter().zip(hypotheses).filter(|(_, h)| steps.contains(&h.proof)).unzip())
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
