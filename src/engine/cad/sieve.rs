//! A proof procedure in the projection phase (Passmore, 2011, section 7.7).
//!
//! That a polynomial has no zero at the formulas' solutions is not enough to drop it. `x` has none
//! where `y^2 < x`, and yet only its root parts the cells that have solutions over them from those
//! that have none. So the procedure gets only formulas whose truth is constant on the cells of the
//! polynomial's own level. Where they fail there is no solution. Where they hold the polynomial is
//! not zero, so its order is constant, which is all that the levels above ask of it.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Relation, Shape};
use crate::poly::{SharedPoly, Var};

/// Tells whether it could show that the formulas have no common solution.
pub type Refuter<'a> = &'a dyn Fn(&[Formula]) -> Result<bool, Stopped>;

/// What the procedure made of each question that it has had.
pub type Verdicts = FxHashMap<Vec<Formula>, bool>;

pub struct Sieve<'a> {
    refuter: Refuter<'a>,
    verdicts: &'a mut Verdicts,
    order: &'a [Var],
    /// Each formula with its highest level, and whether it is a linear atom in one variable.
    formulas: Vec<(&'a Formula, usize, bool)>,
}

impl<'a> Sieve<'a> {
    pub fn new(
        refuter: Refuter<'a>,
        verdicts: &'a mut Verdicts,
        order: &'a [Var],
        formulas: &'a [Formula],
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let levels: FxHashMap<Var, usize> = order.iter().copied().zip(0..).collect();
        let mut placed = Vec::new();
        for formula in formulas {
            let mut level = 0;
            for part in Formula::subformulas([formula]) {
                budget.spend(10)?;
                if let Shape::Sign(poly, _) = part.shape() {
                    level = poly.vars().iter().map(|var| levels[var]).fold(level, usize::max);
                }
            }
            placed.push((formula, level, formula.as_atom().is_some_and(|a| is_wall(a.poly))));
        }
        Ok(Sieve { refuter, verdicts, order, formulas: placed })
    }

    /// The positions of formulas under which `poly`, of this `level`, is shown to have no zero.
    ///
    /// The truth of the formulas of a level rests on the projection of their own factors. So of its
    /// own level an `input` factor may rely only on the walls, which are never dropped.
    pub fn clears(
        &mut self,
        poly: &SharedPoly,
        level: usize,
        is_input: bool,
        budget: &Budget,
    ) -> Result<Option<Vec<usize>>, Stopped> {
        if is_wall(poly) && is_input {
            return Ok(None);
        }
        budget.spend(20 * poly.weight() + 5 * self.formulas.len())?;
        let given = |&position: &usize| {
            let (_, own, is_wall) = self.formulas[position];
            own < level || own == level && (is_wall || !is_input)
        };
        let positions: Vec<usize> = (0..self.formulas.len()).filter(given).collect();
        let zero = Formula::atom(&poly.rename(|level| self.order[level.index()]), Relation::Eq);
        let premises = positions.iter().map(|&position| self.formulas[position].0.clone());
        let question: Vec<Formula> = premises.chain([zero]).collect();
        let is_clear = match self.verdicts.get(&question) {
            Some(&known) => known,
            None => (self.refuter)(&question)?,
        };
        self.verdicts.insert(question, is_clear);
        Ok(is_clear.then_some(positions))
    }
}

fn is_wall(poly: &SharedPoly) -> bool {
    poly.is_linear() && poly.vars().len() == 1
}
