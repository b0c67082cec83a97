//! What a refutation leaves behind, and the proof that is written from it.

use std::sync::Arc;

use crate::budget::{Budget, Stopped};
use crate::engine::cell::{Nest, Projector, Sample};
use crate::engine::{Fact, Verdict, smt};
use crate::logic::{Constraint, Vars};
use crate::poly::{Poly, SharedPoly, Var};
use crate::proof::{IntervalBound, Projection, Proof, Recorder, Source};

use super::bounds::Bounds;
use super::covering::Walk;
use super::matrix;
use super::operator::{Step, main_var};
use super::tree::Tree;

/// A decomposition in which no cell has a solution.
pub struct Record {
    pub(super) order: Vec<Var>,
    /// The steps of the projection, with their irreducible factors.
    pub(super) steps: Vec<(Step, Vec<(SharedPoly, u32)>)>,
    /// The lowest level whose equations gave one for a level below, or else the number of levels.
    pub(super) derived_from: usize,
    pub(super) samples: Option<Tree>,
}

impl Record {
    /// Refutes `facts`, which the decomposition showed to have no solution. `None` if they have one.
    pub fn refute(
        &self,
        facts: &[Fact],
        vars: &Vars,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Option<Proof>, Stopped> {
        let are_independent = self.order.iter().all(|&var| vars.definition(var).is_none());
        let nest = Nest {
            sample: Sample::default(),
            projector: self.projector(budget)?,
            fixed: Vec::new(),
            budget,
        };
        let mut walk = Walk::new(nest, &self.order, self.derived_from, recorder);
        let mut refute = |atoms: &[Fact]| match by_bounds(atoms, recorder, budget)? {
            None => walk.refute(atoms, are_independent, self.samples.as_ref()),
            proof => Ok(proof),
        };
        if facts.iter().all(|fact| fact.atom().is_some()) {
            return refute(facts);
        }
        // A cell lemma speaks of a conjunction, so each way to satisfy the connectives has its walk.
        let theory = |atoms: &[Fact], _: &mut smt::Exchange| Ok(refute(atoms)?.map(Verdict::Unsat));
        let options = smt::Options { eager: false, max_undecided: 0 };
        Ok(match smt::solve(facts, theory, options, recorder, budget)? {
            Some(Verdict::Unsat(proof)) => Some(proof),
            _ => None,
        })
    }

    /// The projection, by the variables' own names.
    fn projector(&self, budget: &Budget) -> Result<Projector, Stopped> {
        let var = |level: Var| self.order[level.index()];
        let rename = |poly: &SharedPoly| SharedPoly::new(poly.rename(var).primitive().1);
        let mut projector = Projector::default();
        for (step, factors) in &self.steps {
            let polys = step.operands().chain(factors.iter().map(|factor| &factor.0));
            budget.spend(polys.map(|poly| 20 * poly.weight()).sum())?;
            let factors: Vec<_> = factors.iter().map(|(p, power)| (rename(p), *power)).collect();
            for (factor, _) in &factors {
                let source = Source::Plain(factor.clone());
                projector
                    .adopt(Arc::new(Projection { source, factors: vec![(factor.clone(), 1)] }));
            }
            let source = match step {
                Step::Input(p) => Source::Plain(rename(p)),
                Step::Discriminant(p) => Source::Discriminant(rename(p), var(main_var(p))),
                Step::Resultant(p, q) => {
                    let (a, b) = (rename(p), rename(q));
                    Source::Resultant((&a).min(&b).clone(), a.max(b), var(main_var(p)))
                }
                Step::Coefficient(..) | Step::Subresultants(..) => continue,
            };
            projector.adopt(Arc::new(Projection { source, factors }));
        }
        Ok(projector)
    }
}

/// An atom that the bounds purge and make false was never projected, and needs no cell.
fn by_bounds(
    facts: &[Fact],
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let atoms = facts.iter().enumerate().filter_map(|(position, fact)| {
        let atom = fact.atom()?;
        Some(matrix::Constraint { poly: atom.poly.clone(), relation: atom.relation, position })
    });
    let atoms: Vec<_> = atoms.collect();
    let bounds = Bounds::new(&atoms);
    for matrix::Constraint { poly, relation, position } in &atoms {
        if bounds.sign(poly, budget)?.is_none_or(|sign| relation.holds(sign)) {
            continue;
        }
        let vars = poly.vars();
        let used = vars.iter().flat_map(|&var| bounds.reasons(var)).chain([position]);
        let used: Vec<&Fact> = used.map(|&position| &facts[position]).collect();
        let lemma = recorder.lemma(|| IntervalBound {
            constraints: used.iter().filter_map(|fact| fact.atom()).map(Constraint::from).collect(),
            operands: vars.iter().map(|&var| Poly::var(var)).collect(),
            shape: poly.rename(|var| Var::new(vars.partition_point(|&other| other < var))),
        });
        let premises = used.iter().map(|fact| &fact.proof).chain([&lemma]);
        return Ok(Some(recorder.propagate([], premises)));
    }
    Ok(None)
}
