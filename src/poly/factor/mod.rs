//! Square-free and irreducible factors over the integers.

mod finite;
mod hensel;
mod multivariate;
mod univariate;
mod wang;

use super::{Factors, Poly, SharedPoly};
use crate::budget::{Budget, Stopped};
use crate::num::Int;

impl Factors {
    fn new(unit: Int, mut factors: Vec<(Poly, u32)>) -> Factors {
        factors.sort_unstable();
        Factors { unit, factors: factors.into_iter().map(|(p, k)| (p.into(), k)).collect() }
    }
}

impl Poly {
    /// The irreducible factors. [`SharedPoly::factors`] remembers them.
    pub fn factorize(&self, budget: &Budget) -> Result<Factors, Stopped> {
        let (unit, factors) = multivariate::irreducible_factors(self, budget)?;
        Ok(Factors::new(unit, factors))
    }

    /// Pairwise coprime square-free parts with their multiplicities.
    pub fn square_free(&self, budget: &Budget) -> Result<Factors, Stopped> {
        budget.spend(4 * self.weight())?;
        let (unit, monomial, mut rest) = self.split_term();
        let mut parts: Vec<_> = monomial.powers().map(|(var, k)| (Poly::var(var), k)).collect();
        while let Some((var, _)) = rest.degrees().into_iter().min_by_key(|power| power.1) {
            let content = rest.content_in(var, budget)?;
            parts.extend(multivariate::yun(&rest.divided_by(&content, budget)?, var, budget)?);
            rest = content;
        }
        Ok(Factors::new(unit, parts))
    }
}

impl SharedPoly {
    /// The irreducible factors, which are worked out once.
    pub fn factors(&self, budget: &Budget) -> Result<Factors, Stopped> {
        budget.spend(3)?;
        let itself = || Factors { unit: Int::ONE, factors: vec![(self.clone(), 1)] };
        if let Some(known) = self.0.factors.get() {
            return Ok(known.clone().unwrap_or_else(itself));
        }
        let found = self.factorize(budget)?;
        for (factor, _) in &found.factors {
            factor.0.factors.get_or_init(|| None);
        }
        self.0.factors.get_or_init(|| Some(found.clone()));
        Ok(found)
    }
}
