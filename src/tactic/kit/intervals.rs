//! The intervals that a case confines its variables to.

use rustc_hash::FxHashMap;

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::engine::icp::{Contractor, Network};
use crate::logic::{Model, Shape};
use crate::num::Rational;
use crate::poly::Var;
use crate::tactic::{Case, Context};

/// The ticks that terms as written may take, and the further ticks for each term of the atoms.
const WRITTEN_TICKS: (u64, u64) = (100_000, 300);

/// The ticks that the search for shared sums may take.
const SHARING_TICKS: u64 = 60_000;

impl Case {
    /// Propagates intervals through the atoms, both as written and as expanded.
    pub(crate) fn contract(
        &self,
        max_contractions: usize,
        cx: &Context,
    ) -> Result<Contractor, Stopped> {
        let mut network = self.network(self.facts(), cx)?;
        cx.budget.within(SHARING_TICKS, || network.add_shared_sums(cx.budget))?;
        let mut contractor = Contractor::new(network, self.facts(), cx.budget)?;
        contractor.propagate(max_contractions, cx.budget)?;
        Ok(contractor)
    }

    /// A contractor for the atoms among `facts`, with the forms in which this case has them written.
    pub(crate) fn contractor(&self, facts: &[Fact], cx: &Context) -> Result<Contractor, Stopped> {
        Contractor::new(self.network(facts, cx)?, facts, cx.budget)
    }

    fn network(&self, facts: &[Fact], cx: &Context) -> Result<Network, Stopped> {
        let mut network = Network::of_atoms(facts, cx.budget)?;
        let (mut written, mut ticks) = (Vec::new(), WRITTEN_TICKS.0);
        for fact in facts {
            if let Some(atom) = fact.atom().filter(|atom| !atom.poly.is_linear()) {
                written.extend(self.written(&fact.formula));
                ticks += WRITTEN_TICKS.1 * atom.poly.len() as u64;
            }
        }
        cx.budget.within(ticks, || network.add_written(&written, cx.vars, cx.budget))?;
        Ok(network)
    }

    /// A model with these real values, if the Boolean variables that are conjuncts complete one.
    pub(crate) fn model_at(
        &self,
        point: impl IntoIterator<Item = (Var, Rational)>,
        cx: &Context,
    ) -> Result<Option<Model>, Stopped> {
        let mut model = Model::default();
        point.into_iter().for_each(|(var, value)| model.reals.set(var, value.into()));
        for formula in self.formulas() {
            if let Shape::Bool(var) = formula.shape() {
                model.bools.insert(*var, !formula.is_negated());
            }
        }
        Ok(self.holds_at(&mut model, cx.budget)?.then_some(model))
    }

    /// For each variable, how many nonlinear monomials of the atoms have it.
    pub(crate) fn nonlinear_occurrences(
        &self,
        cx: &Context,
    ) -> Result<FxHashMap<Var, usize>, Stopped> {
        let mut counts = FxHashMap::default();
        for (_, atom) in self.atoms() {
            cx.budget.spend(3 * atom.poly.weight())?;
            let nonlinear = atom.poly.terms().iter().filter(|(monomial, _)| monomial.degree() > 1);
            for (var, _) in nonlinear.flat_map(|(monomial, _)| monomial.powers()) {
                *counts.entry(var).or_default() += 1;
            }
        }
        Ok(counts)
    }
}
