//! The polynomials that a cell keeps order-invariant, and what follows from that.
//!
//! A polynomial is order-invariant on a connected set exactly when its factors are. The factors
//! come from the certificate, and are multiplied out here.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::num::Sign;
use crate::poly::{Poly, SharedPoly, Var};
use crate::proof::{Projection, Source};

use super::point::Point;
use super::remainders::{dense, derivative, quotient, resultant};
use super::{Checked, require};

/// The one polynomial that stands for all the multiples of `poly` by numbers other than zero.
pub fn normal(poly: &Poly, budget: &Budget) -> Result<SharedPoly, Stopped> {
    budget.spend(10 + 4 * poly.weight())?;
    Ok(poly.primitive().1.into())
}

/// Computes the source, and checks that the factors are its factors.
pub fn check(Projection { source, factors }: &Projection, budget: &Budget) -> Checked {
    let computed = match source {
        Source::Plain(p) => Poly::clone(p),
        Source::Discriminant(p, var) => {
            require(p.contains(*var), "the polynomial does not mention the variable")?;
            let coefficients = dense(p, *var, budget)?;
            let (slope, leading) =
                (derivative(&coefficients), coefficients[coefficients.len() - 1].clone());
            let multiple = resultant(coefficients, slope, budget)?;
            quotient(&multiple, &leading, budget)?
        }
        Source::Resultant(p, q, var) => {
            resultant(dense(p, *var, budget)?, dense(q, *var, budget)?, budget)?
        }
    };
    require(!computed.is_zero(), "the projection is the zero polynomial")?;
    let mut product = Poly::one();
    for (factor, exponent) in factors {
        require(*exponent > 0, "a factor has the exponent 0")?;
        product = product.times(&factor.pow(*exponent, budget)?, budget)?;
    }
    let same = normal(&product, budget)? == normal(&computed, budget)?;
    require(same, "the factors do not multiply to the projection")
}

/// The projections that one cell lists.
pub struct Listed<'a> {
    sources: FxHashMap<&'a Source, &'a [(SharedPoly, u32)]>,
    /// Every factor that is not constant, once.
    pub factors: Vec<&'a SharedPoly>,
    /// The variables that have one value all over the cell.
    pub fixed: FxHashSet<Var>,
    budget: &'a Budget,
}

impl<'a> Listed<'a> {
    pub fn new(projections: &[&'a Projection], budget: &'a Budget) -> Self {
        let sources = projections.iter().map(|p| (&p.source, &p.factors[..])).collect();
        let factors = projections.iter().flat_map(|p| &p.factors).map(|(factor, _)| factor);
        let mut seen = FxHashSet::default();
        let factors = factors.filter(|&factor| !factor.is_constant() && seen.insert(factor));
        Listed { sources, factors: factors.collect(), fixed: FxHashSet::default(), budget }
    }

    /// The listed factors of `poly`, if it is kept.
    pub fn factors_of(&self, poly: &Poly) -> Checked<Option<&'a [(SharedPoly, u32)]>> {
        if poly.is_constant() {
            return Ok(Some(&[]));
        }
        Ok(self.sources.get(&Source::Plain(normal(poly, self.budget)?)).copied())
    }

    /// Whether `p` is the same polynomial in `var` all over the cell.
    pub fn is_rigid(&self, p: &SharedPoly, var: Var) -> bool {
        p.vars().iter().all(|other| *other == var || self.fixed.contains(other))
    }

    fn keeps(&self, poly: &Poly) -> Checked<bool> {
        Ok(self.factors_of(poly)?.is_some())
    }

    /// Whether the roots of `p` and `q` that are delineable keep their order over the cell.
    pub fn links(&self, p: &SharedPoly, q: &SharedPoly, var: Var) -> bool {
        let listed = |p: &SharedPoly, q: &SharedPoly| {
            self.sources.contains_key(&Source::Resultant(p.clone(), q.clone(), var))
        };
        p == q || (self.is_rigid(p, var) && self.is_rigid(q, var)) || listed(p, q) || listed(q, p)
    }

    /// How `p` behaves along `var` over the cell that holds `sample`.
    pub fn behaviour(&self, p: &SharedPoly, var: Var, sample: &Point) -> Checked<Behaviour> {
        let coefficients: Vec<Poly> = p.layers(var).into_iter().map(|(_, c)| c).collect();
        let (mut all_kept, mut never_nullified) = (true, false);
        for coefficient in &coefficients {
            if self.is_rigid(p, var) && sample.sign(coefficient)? != Sign::Zero {
                return Ok(Behaviour::Delineable);
            } else if !self.keeps(coefficient)? {
                all_kept = false;
            } else if sample.sign(coefficient)? != Sign::Zero {
                never_nullified = true;
                break;
            }
        }
        if !never_nullified {
            return Ok(if all_kept { Behaviour::Nullified } else { Behaviour::Unknown });
        }
        let discriminant = Source::Discriminant(p.clone(), var);
        let delineable = self.keeps(&coefficients[0])?
            && (p.degree_in(var) < 2 || self.sources.contains_key(&discriminant));
        Ok(if delineable { Behaviour::Delineable } else { Behaviour::Unknown })
    }

    /// Whether the order of `p` is constant on a cell where `p` is zero. It is one more than the
    /// least order of the partial derivatives, whose factors have a lower total degree.
    pub fn keeps_order_of_zero(&self, p: &SharedPoly, sample: &Point) -> Checked<bool> {
        let mut all_kept = true;
        for &var in p.vars() {
            let partial = p.derivative(var);
            if !self.keeps(&partial)? {
                all_kept = false;
            } else if sample.sign(&partial)? != Sign::Zero {
                return Ok(true);
            }
        }
        Ok(all_kept)
    }
}

/// What is known of a polynomial in the cylinder over a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Behaviour {
    /// Its roots are analytic functions that do not meet, and it is order-invariant on each
    /// (McCallum, 1998, theorem 2; Brown, 2001, theorem 3.1).
    Delineable,
    /// It is zero throughout.
    Nullified,
    Unknown,
}
