//! The intervals that a case confines its variables to.

use crate::budget::Stopped;
use crate::engine::icp::{Contractor, Network};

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
}
