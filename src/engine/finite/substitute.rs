//! Puts a parametrisation into the equations: modulo primes as a test, and exactly as a proof.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::poly::{Monomial, Poly, UPoly};

use super::Parametrisation;
use super::lanes::{Lanes, Modular, Rings, if_lucky};
use super::lift::Lift;
use super::univariate::{Dense, Polynomials};

/// For each equation, the quotient by the eliminant of its value at `numerators / denominator`,
/// with the denominator cleared. `None` if there is a remainder.
pub fn quotients(
    equations: &[Poly],
    [eliminant, denominator]: [&Dense; 2],
    numerators: &[Dense],
    over: Polynomials,
) -> Modular<Option<Vec<Dense>>> {
    let mut products = FxHashMap::from_iter([(Monomial::one(), vec![Lanes::ONE])]);
    let mut quotients = Vec::new();
    for equation in equations {
        let mut layers = vec![Dense::new(); equation.degree() as usize + 1];
        for (monomial, c) in equation.terms() {
            let mut done = Monomial::one();
            for var in monomial.powers().flat_map(|(var, k)| (0..k).map(move |_| var)) {
                let next = done.mul(&Monomial::var(var));
                if !products.contains_key(&next) {
                    let product = over.mul(&products[&done], &numerators[var.index()])?;
                    products.insert(next.clone(), product);
                }
                done = next;
            }
            let layer = &mut layers[monomial.degree() as usize];
            *layer =
                over.add_scaled(std::mem::take(layer), &products[&done], over.ring.image(c))?;
        }
        let horner = |sum: Dense, layer: &Dense| {
            over.add_scaled(over.mul(&sum, denominator)?, layer, Lanes::ONE)
        };
        let [quotient, rest] = over.divide(&layers.iter().try_fold(vec![], horner)?, eliminant)?;
        if !rest.is_empty() {
            return Ok(None);
        }
        quotients.push(quotient);
    }
    Ok(Some(quotients))
}

impl Parametrisation {
    /// Whether the equations hold at every root of the eliminant. The variable after the last
    /// stands for the parameter.
    ///
    /// This is a proof. For the value `h` of an equation it finds an integer polynomial `q` with
    /// `h = q * eliminant` modulo a number that is more than twice any coefficient of either side.
    pub(super) fn satisfies(
        &self,
        equations: &[Poly],
        rings: &mut Rings,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let parameter = self.denominator.times(&UPoly::new(vec![0.into(), 1.into()]), budget)?;
        let numerators = || self.numerators.iter().chain([&parameter]);
        let norm = |poly: &UPoly| poly.bits() + u64::from((poly.degree() + 1).ilog2()) + 1;
        let largest = numerators().map(norm).max().unwrap_or(0);
        let bound =
            |p: &Poly| p.bits() + u64::from(p.len().ilog2() + 1) + u64::from(p.degree()) * largest;
        let mut open: Vec<Poly> = equations.to_vec();
        let mut lifts: Vec<Lift> = open.iter().map(|_| Lift::new()).collect();
        while !open.is_empty() {
            let over = Polynomials { ring: &rings.fresh()?, budget };
            let [eliminant, denominator] =
                [over.image(&self.eliminant)?, over.image(&self.denominator)?];
            let images =
                numerators().map(|poly| over.image(poly)).collect::<Result<Vec<_>, _>>()?;
            let all = match if_lucky(quotients(&open, [&eliminant, &denominator], &images, over))? {
                Some(Some(all)) => all,
                Some(None) => return Ok(false),
                None => continue,
            };
            for (at, quotient) in all.iter().enumerate().rev() {
                let lift = &mut lifts[at];
                if_lucky(lift.add(over.ring, quotient, budget))?;
                let size = lift.values.iter().map(|c| c.bits()).max().unwrap_or(0);
                if lift.modulus.bits() > 2 + bound(&open[at]).max(size + norm(&self.eliminant)) {
                    open.remove(at);
                    lifts.remove(at);
                }
            }
        }
        Ok(true)
    }
}
