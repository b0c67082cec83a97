//! The intervals that a case confines its variables to.

use rustc_hash::FxHashMap;

use crate::budget::Stopped;
use crate::engine::icp::{Contractor, Network};
use crate::poly::Var;

use super::{Case, Context};

/// The ticks that terms as written may take, and the further ticks for each term of the atoms.
const WRITTEN_TICKS: (u64, u64) = (100_000, 300);

impl Case {
    /// Propagates intervals through the atoms, both as written and as expanded.
    pub(crate) fn contract(
        &self,
        max_contractions: usize,
        cx: &Context,
    ) -> Result<Contractor, Stopped> {
        let mut network = Network::of_atoms(self.facts(), cx.budget)?;
        let nonlinear = || self.atoms().filter(|(_, atom)| !atom.poly.is_linear());
        let written: Vec<_> =
            nonlinear().filter_map(|(fact, _)| self.written(&fact.formula)).collect();
        let terms: u64 = nonlinear().map(|(_, atom)| atom.poly.len() as u64).sum();
        let ticks = WRITTEN_TICKS.0 + WRITTEN_TICKS.1 * terms;
        cx.budget.within(ticks, || network.add_written(&written, cx.vars, cx.budget))?;
        let mut contractor = Contractor::new(network, self.facts(), cx.budget)?;
        contractor.propagate(max_contractions, cx.budget)?;
        Ok(contractor)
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
