//! The least value of a linear form, by the primal simplex method.

use num_traits::{Signed, Zero};

use super::tableau::State;
use super::{Side, Simplex, Unknown};
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, RationalExt};

/// After this many pivots in a row that gain nothing, Bland's rule prevents a cycle.
const PATIENCE: usize = 20;

impl<R: Copy> Simplex<R> {
    /// Moves to where the sum of `terms` is least, and gives whether there is such a place. The
    /// values must be within the bounds, and no bound may be strict.
    pub fn minimise(
        &mut self,
        terms: Vec<(Unknown, Int)>,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let (cost, mut stalled) = (self.add_sum(terms), 0);
        if self.tableau.state(cost) != State::Basic {
            self.tableau.wake(cost, budget)?;
        }
        while let Some((entering, towards)) = self.cheapening(cost, stalled > PATIENCE) {
            let Some((room, leaving, side)) = self.first_stop(entering, towards, budget)? else {
                return Ok(false);
            };
            stalled = if room.is_zero() { stalled + 1 } else { 0 };
            let target = self.bound(leaving, side).expect("it stops at this bound").value.clone();
            for basic in self.tableau.column(entering).to_vec() {
                if basic != cost && self.is_free(basic) {
                    self.tableau.put_to_sleep(basic);
                }
            }
            if leaving == entering {
                self.tableau.set_value(entering, target);
            } else {
                self.tableau.pivot(leaving, entering, target, budget)?;
            }
        }
        Ok(true)
    }

    /// An unknown that lowers `cost` as it moves towards a side.
    fn cheapening(&self, cost: Unknown, bland: bool) -> Option<(Unknown, Side)> {
        let mut movable = self.tableau.row(cost).terms.iter().filter(|(unknown, factor)| {
            let limit = self.bound(*unknown, Side::Lower.through(factor));
            limit.is_none_or(|bound| bound.value != *self.tableau.value(*unknown))
        });
        let chosen = if bland { movable.next() } else { movable.max_by_key(|term| term.1.abs()) };
        chosen.map(|(unknown, factor)| (*unknown, Side::Lower.through(factor)))
    }

    /// How far `entering` can move, and the bound that then stops it.
    fn first_stop(
        &mut self,
        entering: Unknown,
        towards: Side,
        budget: &Budget,
    ) -> Result<Option<(Rational, Unknown, Side)>, Stopped> {
        let own = self
            .bound(entering, towards)
            .map(|bound| &bound.value.real - &self.tableau.value(entering).real);
        let mut first = own.map(|room| (room.abs(), entering, towards));
        for basic in self.tableau.column(entering).to_vec() {
            let row = self.tableau.row(basic);
            let factor = row.coefficient(entering).expect("the row is in its column");
            let side = towards.through(factor);
            let Some(bound) = self.bound(basic, side) else { continue };
            budget.spend(10 + 20 * Int::product_cost(factor.words(), row.sum.words()))?;
            let room = ((&bound.value.real * &row.scale - &row.sum.real) / factor).abs();
            if first
                .as_ref()
                .is_none_or(|(least, other, _)| room.compare(least).then(basic.cmp(other)).is_lt())
            {
                first = Some((room, basic, side));
            }
        }
        Ok(first)
    }
}
