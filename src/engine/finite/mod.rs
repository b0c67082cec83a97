//! All the real solutions of equations that have finitely many complex ones.
//!
//! The method is that of msolve (Berthomieu, Eder and Safey El Din, 2021): a Gröbner basis modulo
//! primes, a parametrisation of the solutions by the roots of one polynomial, and its lifting to
//! the integers. That result is substituted back exactly, so every [`Solution`] is one. That none is
//! missing rests on the primes being lucky, unless Bézout's bound is met.

mod cases;
mod curve;
mod enclosure;
mod f4;
mod kernel;
mod lanes;
mod lift;
mod matrix;
mod monomials;
mod parametrise;
mod powers;
mod proof;
mod quotient;
mod solution;
mod substitute;
#[cfg(test)]
mod tests;
mod univariate;

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::poly::{Poly, UPoly, Var};
use crate::real::{real_roots, unfactored_roots};

pub use cases::satisfying;
pub use curve::lies_on_curve;
pub use solution::Solution;

/// Substituting into an equation of higher degree in several variables would take too long.
const MAX_DEGREE: u32 = 1_000;
/// An eliminant of higher degree is factored only when an exact value is wanted.
const MAX_FACTORED: usize = 48;

/// The real solutions, of which there are finitely many.
pub struct Solutions {
    /// Distinct, and in no particular order.
    pub real: Vec<Solution>,
    /// Whether it is proved that there are no others. If not, it is highly probable.
    pub is_proved: bool,
    /// The one system that they are all solutions of, if there is one.
    system: Option<Arc<System>>,
}

impl Solutions {
    /// One whose coordinates generate a field of the least degree.
    pub fn simplest(&self, budget: &Budget) -> Result<Option<&Solution>, Stopped> {
        if let Some(rational) = self.real.iter().find(|solution| solution.degree() == 1) {
            return Ok(Some(rational));
        }
        let degree = |solution: &Solution| solution.factored(budget).map(|root| root.degree());
        let degrees = self.real.iter().map(degree).collect::<Result<Vec<_>, _>>()?;
        Ok(self.real.iter().zip(degrees).min_by_key(|pair| pair.1).map(|pair| pair.0))
    }
}

/// The real points at which all `equations` are zero. `vars` is ascending, and has all of their
/// variables. `None` if the complex solutions are infinitely many, or far too many.
pub fn solve(
    equations: &[Poly],
    vars: &[Var],
    jobs: usize,
    budget: &Budget,
) -> Result<Option<Solutions>, Stopped> {
    let form = Parametrisation::of_one_variable(UPoly::one());
    let mut system =
        System { vars: vars.into(), equations: vec![], form, factors: Mutex::default() };
    system.equations =
        equations.iter().filter(|p| !p.is_zero()).map(|p| system.renamed(p)).collect();
    let equations = &system.equations;
    if equations.iter().any(Poly::is_constant) {
        return Ok(Some(Solutions { real: Vec::new(), is_proved: true, system: None }));
    } else if vars.is_empty() || equations.len() < vars.len() {
        return Ok(None);
    } else if vars.len() == 1 {
        let mut common = UPoly::from_poly(&equations[0])?;
        for equation in &equations[1..] {
            common = common.gcd(&UPoly::from_poly(equation)?, budget)?;
        }
        let mut parts = common.square_free(budget)?.into_iter();
        let eliminant = parts.try_fold(UPoly::one(), |all, (part, _)| all.times(&part, budget))?;
        system.form = Parametrisation::of_one_variable(eliminant);
    } else if equations.iter().any(|equation| equation.degree() > MAX_DEGREE) {
        return Ok(None);
    } else {
        let Some(form) = parametrise::parametrise(equations, vars.len(), jobs.max(1), budget)?
        else {
            return Ok(None);
        };
        system.form = form;
    }
    let is_proved = vars.len() == 1 || system.meets_bezout();
    let isolate = if system.is_factored() { real_roots } else { unfactored_roots };
    let roots = isolate(&system.form.eliminant, budget)?;
    for pair in roots.windows(2) {
        while pair[0].bounds().1 >= pair[1].bounds().0 {
            pair.iter().try_for_each(|root| root.refine(budget))?;
        }
    }
    let system = Arc::new(system);
    let real =
        roots.into_iter().enumerate().map(|root| Solution::new(system.clone(), root, budget));
    let real = real.collect::<Result<_, _>>()?;
    Ok(Some(Solutions { real, is_proved, system: Some(system) }))
}

/// The points `x[i] = numerators[i](t) / denominator(t)`, for the roots `t` of the eliminant.
struct Parametrisation {
    /// Square-free, primitive, and coprime to the denominator.
    eliminant: UPoly,
    denominator: UPoly,
    numerators: Vec<UPoly>,
    /// The linear form in the coordinates that `t` is equal to.
    parameter: Poly,
}

impl Parametrisation {
    fn of_one_variable(eliminant: UPoly) -> Self {
        let numerators = vec![UPoly::new(vec![0.into(), 1.into()])];
        let parameter = Poly::var(Var::new(0));
        Parametrisation { eliminant, denominator: UPoly::one(), numerators, parameter }
    }

    /// The value of `poly`, as a numerator and a denominator.
    fn fraction(&self, poly: &Poly, budget: &Budget) -> Result<[UPoly; 2], Stopped> {
        let mut layers = vec![UPoly::new(Vec::new()); poly.degree() as usize + 1];
        for (monomial, c) in poly.terms() {
            let mut factors =
                monomial.powers().flat_map(|(var, k)| (0..k).map(move |_| var.index()));
            let times = |product: UPoly, at: usize| product.times(&self.numerators[at], budget);
            let layer = &mut layers[monomial.degree() as usize];
            *layer = &*layer + &factors.try_fold(UPoly::new(vec![c.clone()]), times)?;
        }
        let (mut sum, mut power) = (layers.remove(0), UPoly::one());
        for layer in layers {
            sum = &sum.times(&self.denominator, budget)? + &layer;
            power = power.times(&self.denominator, budget)?;
        }
        Ok([sum, power])
    }
}

/// What the solutions of one system share. Its polynomials are in variables numbered from 0.
struct System {
    /// What the caller calls those.
    vars: Vec<Var>,
    equations: Vec<Poly>,
    form: Parametrisation,
    factors: Mutex<FxHashMap<Poly, UPoly>>,
}

impl System {
    fn place(&self, var: Var) -> usize {
        self.vars.binary_search(&var).expect("the variable is one of the system's")
    }

    /// Whether the roots of the eliminant come from its factors from the start.
    fn is_factored(&self) -> bool {
        self.vars.len() == 1 || self.form.eliminant.degree() <= MAX_FACTORED
    }

    fn renamed(&self, poly: &Poly) -> Poly {
        poly.rename(|var| Var::new(self.place(var)))
    }

    /// The inverse of [`renamed`](Self::renamed).
    fn restored(&self, poly: &Poly) -> Poly {
        poly.rename(|var| self.vars[var.index()])
    }

    /// A square system that has Bézout's number of solutions modulo a prime has none at infinity.
    /// So it has none there over the rationals either, and no more than that number in all.
    fn meets_bezout(&self) -> bool {
        let degrees = self.equations.iter().map(|equation| equation.degree() as usize);
        self.equations.len() == self.vars.len()
            && degrees.fold(1, usize::saturating_mul) == self.form.eliminant.degree()
    }

    /// The factor of the eliminant whose roots are the solutions at which `poly` is not zero.
    fn where_not_zero(&self, poly: &Poly, budget: &Budget) -> Result<UPoly, Stopped> {
        let known = || self.factors.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(factor) = known().get(poly) {
            return Ok(factor.clone());
        }
        let ([value, _], eliminant) = (self.form.fraction(poly, budget)?, &self.form.eliminant);
        let common = eliminant.gcd(&value, budget)?.primitive().1;
        let factor = eliminant.divide_exact(&common, budget)?.expect("a divisor divides");
        known().insert(poly.clone(), factor.clone());
        Ok(factor)
    }
}
