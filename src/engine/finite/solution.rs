//! One real solution: a root of the eliminant, with coordinates that are fractions in it.
//!
//! Signs and digits come from that form. A coordinate's own minimal polynomial is dear, and is
//! found only on demand.

use std::sync::Arc;

use num_traits::Signed;

use crate::budget::{Budget, Stopped};
use crate::logic::Model;
use crate::num::{Int, Rational, Sign, simplest_between};
use crate::poly::{Poly, UPoly, Var};
use crate::real::{Algebraic, Point, real_roots, roots_at};

use super::System;
use super::enclosure::Enclosure;

/// The bits to which every coordinate is known from the start.
const NEAR: u64 = 80;
/// The margin on an estimate of lost bits.
const GUARD: u64 = 40;

#[derive(Clone)]
pub struct Solution {
    system: Arc<System>,
    /// Its polynomial may be the whole eliminant.
    pub(super) parameter: Algebraic,
    /// How many real roots of the eliminant are less.
    index: usize,
    /// The coordinates, at the scale [`NEAR`].
    near: Vec<Enclosure>,
}

impl Solution {
    /// The bounds of `parameter` hold no other root of the eliminant.
    pub(super) fn new(
        system: Arc<System>,
        (index, parameter): (usize, Algebraic),
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut solution = Solution { system, parameter, index, near: Vec::new() };
        solution.near = solution.coordinates(NEAR, budget)?;
        Ok(solution)
    }

    /// At least the degree of the field that the coordinates generate. It is 1 just if they are
    /// all rational.
    pub fn degree(&self) -> usize {
        self.parameter.degree()
    }

    /// The parameter, as a root of a factor of the eliminant.
    pub(super) fn factored(&self, budget: &Budget) -> Result<Algebraic, Stopped> {
        if self.degree() == 1 || self.system.is_factored() {
            return Ok(self.parameter.clone());
        }
        Ok(real_roots(&self.system.form.eliminant, budget)?.swap_remove(self.index))
    }

    /// Whether the system has one variable, whose value is then known exactly.
    pub fn is_univariate(&self) -> bool {
        self.system.vars.len() == 1
    }

    /// Bounds on a coordinate, which are about `2^-bits` apart.
    pub fn bounds(&self, var: Var, bits: u64, budget: &Budget) -> Result<[Rational; 2], Stopped> {
        let at = self.system.place(var);
        Ok(match bits <= NEAR {
            true => self.near[at].bounds(NEAR).into(),
            false => self.coordinates(bits, budget)?[at].bounds(bits).into(),
        })
    }

    /// A coordinate twice if it is a short fraction. Otherwise bounds on it that agree to `places`
    /// decimal places, and to the precision of a float.
    pub fn digits(&self, var: Var, places: u32, budget: &Budget) -> Result<[Rational; 2], Stopped> {
        let (unit, mut bits) = (Int::from(10).power(places, budget)?, NEAR);
        let cut = |x: &Rational| x.numer() * &unit / x.denom();
        loop {
            budget.spend(20 * bits as usize)?;
            let [low, high] = self.bounds(var, bits, budget)?;
            let guess = simplest_between(&low, &high);
            let offset =
                Poly::var(var).scale(guess.denom()) - Poly::constant(guess.numer().clone());
            if 2 * guess.denom().bits() + 20 < bits && self.sign(&offset, budget)? == Sign::Zero {
                return Ok([guess.clone(), guess]);
            } else if cut(&low) == cut(&high) && (&high - &low) * (Int::ONE << 56_u32) < low.abs() {
                return Ok([low, high]);
            }
            bits *= 2;
        }
    }

    /// The exact sign of a polynomial in the system's variables.
    pub fn sign(&self, poly: &Poly, budget: &Budget) -> Result<Sign, Stopped> {
        let poly = self.system.renamed(poly);
        if self.system.equations.contains(&poly) {
            return Ok(Sign::Zero);
        }
        if let Some(sign) = Enclosure::evaluate(&poly, &self.near, NEAR, budget)?.sign() {
            return Ok(sign);
        }
        // The eliminant is square-free, so the value is zero just when this factor of it is not.
        let others = self.system.where_not_zero(&poly, budget)?;
        let mut scale = NEAR + self.cancelled_bits();
        loop {
            let powers = self.powers(others.degree(), scale, budget)?;
            if Enclosure::image(&others, &powers, budget)?.sign().is_some() {
                return Ok(Sign::Zero);
            }
            let at = self.coordinates(scale, budget)?;
            if let Some(sign) = Enclosure::evaluate(&poly, &at, scale, budget)?.sign() {
                return Ok(sign);
            }
            scale *= 2;
        }
    }

    /// The exact value of a polynomial in the system's variables.
    pub fn value(&self, poly: &Poly, budget: &Budget) -> Result<Algebraic, Stopped> {
        self.value_as(&self.system.renamed(poly), [Var::new(0), Var::new(1)], budget)
    }

    /// The values of `vars`. The model also has the parameter, at the variable `spare`, which makes
    /// signs in it far cheaper.
    pub fn model(&self, vars: &[Var], spare: Var, budget: &Budget) -> Result<Model, Stopped> {
        let mut model = Model::default();
        model.reals.set(spare, self.factored(budget)?);
        for &var in vars {
            let coordinate = self.system.renamed(&Poly::var(var));
            model.reals.set(var, self.value_as(&coordinate, [spare, var], budget)?);
        }
        Ok(model)
    }

    /// The value of `poly`, as a root in `var` over the parameter at `spare`.
    fn value_as(
        &self,
        poly: &Poly,
        [spare, var]: [Var; 2],
        budget: &Budget,
    ) -> Result<Algebraic, Stopped> {
        if self.is_univariate() && *poly == self.system.form.parameter {
            return Ok(self.parameter.clone());
        }
        let fraction = self.system.form.fraction(poly, budget)?;
        let parameter = self.factored(budget)?;
        let minimal = parameter.minimal_poly();
        let steps =
            (1 + fraction[0].degree().max(fraction[1].degree())).saturating_sub(minimal.degree());
        let scale = minimal.leading_coefficient().power(steps as u32, budget)?;
        let reduced = |part: &UPoly| {
            let division = part.scale(&scale).divide(&minimal, budget)?;
            Ok::<_, Stopped>(division.expect("the scale makes each step exact")[1].to_poly(spare))
        };
        let equation = reduced(&fraction[1])? * Poly::var(var) - reduced(&fraction[0])?;
        let mut base = Point::new();
        base.set(spare, parameter);
        let roots = roots_at(&equation.primitive().1, var, &base, budget)?;
        Ok(roots.and_then(|mut all| all.pop()).expect("the denominator is not zero at a root"))
    }

    /// The coordinates at this scale, with radii of a few units.
    fn coordinates(&self, scale: u64, budget: &Budget) -> Result<Vec<Enclosure>, Stopped> {
        let form = &self.system.form;
        if self.is_univariate() {
            self.parameter.refine_to(scale as i64, budget)?;
            return Ok(vec![Enclosure::between(&self.parameter.bounds(), scale)]);
        }
        let mut extra = self.cancelled_bits();
        loop {
            let fine = scale + extra;
            let powers = self.powers(form.eliminant.degree(), fine, budget)?;
            let denominator = Enclosure::image(&form.denominator, &powers, budget)?;
            if denominator.sign().is_none() {
                extra *= 2;
                continue;
            }
            let mut found = Vec::new();
            for numerator in &form.numerators {
                let value =
                    Enclosure::image(numerator, &powers, budget)?.divide(&denominator, fine);
                found.push(value.expect("the denominator has a sign"));
            }
            match found.iter().map(|value| value.radius.bits()).max() {
                Some(lost) if lost > extra => extra = lost + GUARD,
                _ => return Ok(found.iter().map(|value| value.coarser(extra)).collect()),
            }
        }
    }

    /// A guess at how many bits are lost in a polynomial of the parametrisation, whose terms cancel.
    fn cancelled_bits(&self) -> u64 {
        let eliminant = &self.system.form.eliminant;
        GUARD + eliminant.bits().min(3 * eliminant.degree() as u64)
    }

    /// Those of the parameter, up to `degree`.
    fn powers(
        &self,
        degree: usize,
        scale: u64,
        budget: &Budget,
    ) -> Result<Vec<Enclosure>, Stopped> {
        self.parameter.refine_to(scale as i64, budget)?;
        Enclosure::between(&self.parameter.bounds(), scale).powers(degree, scale, budget)
    }
}
