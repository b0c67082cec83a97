//! Square-free and irreducible factors over the integers.

mod finite;
mod hensel;
mod multivariate;
mod univariate;
mod wang;

use super::{Factors, Poly, SharedPoly};
use crate::budget::{Budget, Stopped};
use crate::num::Int;

/// Up to this degree a polynomial is factored before its roots are sought.
pub const MODEST_DEGREE: usize = 256;

/// The most terms that are taken off one derivative at a time.
const MAX_TERMS: usize = 128;

/// Whether a polynomial in one variable has a degree that is not modest, and few terms.
pub fn is_lacunary(degree: usize, terms: usize) -> bool {
    degree > MODEST_DEGREE && terms <= MAX_TERMS.min(degree / 4)
}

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
    /// As [`factors`](Self::factors), but a polynomial in one variable with a high degree and few
    /// terms stays whole: its roots are found far sooner than its factors. This one is primitive,
    /// with a positive leading coefficient.
    pub fn affordable_factors(&self, budget: &Budget) -> Result<Vec<(SharedPoly, u32)>, Stopped> {
        if self.vars().len() == 1 && is_lacunary(self.degree() as usize, self.len()) {
            return Ok(vec![(self.clone(), 1)]);
        }
        Ok(self.factors(budget)?.factors.to_vec())
    }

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
