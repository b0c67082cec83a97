//! Finds a rational univariate representation: learns with one ring of primes, repeats with more
//! until the fractions show, and substitutes the result back.

use std::hash::BuildHasher;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use num_integer::Integer;

use crate::budget::{Budget, Cores, Stopped};
use crate::num::{Int, Rng};
use crate::poly::{Monomial, Poly, UPoly, Var};

use super::Parametrisation;
use super::f4::Basis;
use super::lanes::{Lanes, Modular, Ring, Rings, Setback, if_lucky};
use super::lift::Lift;
use super::matrix::Coefficients;
use super::quotient::{Image, Quotient, staircase};
use super::substitute::quotients;
use super::univariate::Polynomials;

/// How often bad luck is borne: in all, and with one trace.
const ATTEMPTS: usize = 4;
const MAX_SETBACKS: usize = 8;
/// The bits of the coefficients of a form that is taken to tell all the solutions apart.
const GENERAL_BITS: u32 = 60;

/// All that is the same for every prime.
struct Plan {
    basis: Basis,
    quotient: Quotient,
    /// The parameter's coefficients, for the last variables.
    form: Vec<Int>,
    /// The number of distinct complex solutions.
    degree: usize,
}

struct Search<'a> {
    equations: &'a [Poly],
    vars: usize,
    rings: Rings,
    rng: Rng,
    budget: &'a Budget,
}

/// `None` unless the complex solutions are finitely many. The variables are numbered below `vars`.
pub fn parametrise(
    equations: &[Poly],
    vars: usize,
    jobs: usize,
    budget: &Budget,
) -> Result<Option<Parametrisation>, Stopped> {
    let mut rng = Rng::new(rustc_hash::FxBuildHasher.hash_one(equations));
    let mut search = Search { equations, vars, rings: Rings::new(&mut rng), rng, budget };
    for _ in 0..ATTEMPTS {
        if let Some(result) = if_lucky(search.attempt(jobs))? {
            return Ok(result);
        }
    }
    Ok(None)
}

impl Search<'_> {
    fn attempt(&mut self, jobs: usize) -> Modular<Option<Parametrisation>> {
        let (ring, budget) = (self.rings.fresh()?, self.budget);
        let (mut basis, polys) =
            Basis::learn(self.equations, self.vars, &ring, &mut self.rng, budget)?;
        if !basis.is_finite() {
            return Ok(None);
        }
        let Some(stairs) = staircase(&mut basis, budget)? else { return Ok(None) };
        if stairs.is_empty() {
            return Ok(Some(Parametrisation::of_one_variable(UPoly::one())));
        }
        // The last variable is the cheapest parameter, if it tells the solutions apart.
        let over = Polynomials { ring: &ring, budget };
        let (mut quotient, mut form) =
            (Quotient::new(&mut basis, &stairs, 1, budget)?, vec![Int::ONE]);
        let mut image = quotient.image(&form, &polys, over, &mut self.rng)?;
        if image.eliminant.len() <= stairs.len() {
            let whole = Quotient::new(&mut basis, &stairs, self.vars, budget)?;
            let general = whole.image(&self.form(GENERAL_BITS), &polys, over, &mut self.rng)?;
            if !self.is_whole(&image, &general, over)? {
                (form, image) = self.small_form(&whole, &general, &polys, over)?;
                quotient = whole;
            }
        }
        let plan = Plan { basis, quotient, form, degree: image.eliminant.len() - 1 };
        let mut lift = Lift::new();
        lift.add(&ring, &plan.flatten(image)?, budget)?;
        self.lift(&plan, lift, jobs).map(Some)
    }

    fn form(&mut self, bits: u32) -> Vec<Int> {
        (0..self.vars).map(|_| self.rng.between(-1 << bits, 1 << bits).into()).collect()
    }

    /// Whether `image` has as many points as that of a `general` form, and they are solutions.
    fn is_whole(&self, image: &Image, general: &Image, over: Polynomials) -> Modular<bool> {
        let Image { eliminant, numerators } = image;
        let divisors = [eliminant, &over.derivative(eliminant)];
        Ok(eliminant.len() == general.eliminant.len()
            && quotients(self.equations, divisors, numerators, over)?.is_some())
    }

    /// Each bit of the form's coefficients adds a bit for each solution to those of the result.
    fn small_form(
        &mut self,
        quotient: &Quotient,
        general: &Image,
        polys: &Coefficients,
        over: Polynomials,
    ) -> Modular<(Vec<Int>, Image)> {
        for bits in general.eliminant.len().ilog2() * 2 / 3..GENERAL_BITS {
            let form = self.form(bits);
            let image = quotient.image(&form, polys, over, &mut self.rng)?;
            if self.is_whole(&image, general, over)? {
                return Ok((form, image));
            }
        }
        Err(Setback::Unlucky)
    }

    fn lift(&mut self, plan: &Plan, mut lift: Lift, jobs: usize) -> Modular<Parametrisation> {
        let vars = (self.vars - plan.form.len()..).map(|var| Monomial::var(Var::new(var)));
        let parameter = Poly::from_terms(vars.zip(plan.form.iter().cloned()));
        // With this equation, different roots are different solutions.
        let equations = [self.equations, &[&parameter - Poly::var(Var::new(self.vars))]].concat();
        let (mut setbacks, mut tried) = (0, 0);
        while setbacks < MAX_SETBACKS {
            if lift.modulus.bits() > tried + tried / 10 {
                tried = lift.modulus.bits();
                if let Some(numerators) = lift.numerators(self.budget)? {
                    let guess = plan.unflatten(&numerators, parameter.clone());
                    // The argument from Bézout's bound needs the images to be those of the guess.
                    if numerators[plan.degree].gcd(&lift.modulus) == Int::ONE
                        && guess.eliminant.gcd(&guess.denominator, self.budget)?.degree() == 0
                        && guess.satisfies(&equations, &mut self.rings, self.budget)?
                    {
                        return Ok(guess);
                    }
                    setbacks += 1;
                }
            }
            for (ring, images) in self.replay(plan, jobs)? {
                match if_lucky(images)? {
                    Some(images) => lift.add(&ring, &images, self.budget)?,
                    None => setbacks += 1,
                }
            }
        }
        Err(Setback::Unlucky)
    }

    /// The images in a new ring for each core.
    fn replay(&mut self, plan: &Plan, jobs: usize) -> Modular<Vec<(Ring, Modular<Vec<Lanes>>)>> {
        let rings = (0..jobs).map(|_| self.rings.fresh()).collect::<Result<Vec<_>, _>>()?;
        if let [ring] = rings[..] {
            return Ok(vec![(ring, plan.replay(&ring, self.budget))]);
        }
        let slots: Vec<_> = rings.iter().map(|_| OnceLock::new()).collect();
        self.budget.spread(&Cores::new(jobs), jobs, &|at, budget| {
            slots[at].get_or_init(|| plan.replay(&rings[at], budget));
            ControlFlow::Continue(())
        });
        self.budget.check()?;
        let done = |(ring, slot): (Ring, OnceLock<_>)| Some((ring, slot.into_inner()?));
        Ok(rings.into_iter().zip(slots).filter_map(done).collect())
    }
}

impl Plan {
    fn replay(&self, ring: &Ring, budget: &Budget) -> Modular<Vec<Lanes>> {
        let rng = &mut Rng::new(ring.primes[0].into());
        let polys = self.basis.replay(ring, rng, budget)?;
        self.flatten(self.quotient.image(&self.form, &polys, Polynomials { ring, budget }, rng)?)
    }

    fn flatten(&self, Image { eliminant, numerators }: Image) -> Modular<Vec<Lanes>> {
        if eliminant.len() != self.degree + 1 {
            return Err(Setback::Unlucky);
        }
        let padded = |mut poly: Vec<Lanes>| {
            poly.resize(self.degree + 1, Lanes::ZERO);
            poly
        };
        Ok([eliminant].into_iter().chain(numerators).flat_map(padded).collect())
    }

    fn unflatten(&self, values: &[Int], parameter: Poly) -> Parametrisation {
        let mut numerators: Vec<_> =
            values.chunks(self.degree + 1).map(|all| UPoly::new(all.to_vec())).collect();
        let eliminant = numerators.remove(0);
        let denominator = eliminant.derivative();
        Parametrisation { eliminant: eliminant.primitive().1, denominator, numerators, parameter }
    }
}
