//! Triangular systems that the irrational coordinates of a point satisfy.
//!
//! Their own polynomials always make one. But a coordinate that was found as a root over earlier
//! ones remembers the polynomial it came from, whose degree is often far lower.

use std::sync::Arc;

use super::root::Root;
use super::{Point, roots_at};
use crate::budget::{Budget, Stopped};
use crate::poly::{Poly, UPoly, Var};

/// Beyond this many steps, following origins costs more than it can save.
const MAX_STEPS: usize = 48;
/// The terms from which it pays to cancel a linear step's leading coefficient.
const LONG_FRACTION: usize = 12;

/// A polynomial that is zero at a number, and whose leading coefficient in `var` is not, when its
/// other variables have the values in `base`.
#[derive(Debug)]
pub(super) struct Origin {
    poly: Poly,
    var: Var,
    /// Each value as its polynomial and its index.
    base: Vec<(Var, Arc<UPoly>, usize)>,
    /// Above the height of each value of the base, which rules out cycles.
    height: usize,
}

impl Origin {
    pub fn new(poly: Poly, var: Var, point: &Point) -> Origin {
        let others = || poly.vars().into_iter().filter(|&other| other != var);
        let entry = |other| (other, point.root(other).poly.clone(), point.root(other).index);
        let height = 1 + others().map(|other| height(point.root(other))).max().unwrap_or(0);
        Origin { base: others().map(entry).collect(), poly, var, height }
    }

    fn holds(&self, var: Var, point: &Point, free: Option<Var>) -> bool {
        let agrees = |(other, poly, index): &(Var, Arc<UPoly>, usize)| {
            let root = point.get(*other).and_then(|value| value.as_root());
            Some(*other) != free
                && root.is_some_and(|r| {
                    r.index == *index && r.poly == *poly && height(r) < self.height
                })
        };
        self.var == var && self.base.iter().all(agrees)
    }
}

fn height(root: &Root) -> usize {
    root.origin.as_ref().map_or(0, |origin| origin.height)
}

/// Variables with a polynomial for each, which mentions no variable that comes before its own.
pub(super) struct Tower(Vec<(Var, Poly)>);

impl Tower {
    /// The integer polynomials that the values of `vars` are given by.
    pub fn minimal(vars: &[Var], point: &Point) -> Tower {
        Tower(vars.iter().map(|&var| (var, point.root(var).poly.to_poly(var))).collect())
    }

    /// A tower of low degree that covers `vars` and does not mention `free`.
    pub fn new(vars: &[Var], point: &Point, free: Option<Var>) -> Tower {
        let minimal = Tower::minimal(vars, point);
        let tower = Tower::of_origins(vars, point, free, MAX_STEPS);
        tower.filter(|tower| tower.degree() < minimal.degree()).unwrap_or(minimal)
    }

    /// Takes each origin that lowers a degree, unless that reaches more than `most` variables.
    fn of_origins(vars: &[Var], point: &Point, free: Option<Var>, most: usize) -> Option<Tower> {
        let (mut reached, mut steps) = (vars.to_vec(), Vec::new());
        while let Some(&var) = reached.get(steps.len()) {
            if reached.len() > most {
                return None;
            }
            let root = point.root(var);
            let is_lower =
                |origin: &Origin| (origin.poly.degree_in(var) as usize) < root.poly.degree();
            match root
                .origin
                .as_deref()
                .filter(|origin| is_lower(origin) && origin.holds(var, point, free))
            {
                Some(origin) => {
                    for (other, ..) in &origin.base {
                        if !reached.contains(other) {
                            reached.push(*other);
                        }
                    }
                    steps.push((origin.height, var, origin.poly.clone()));
                }
                None => steps.push((0, var, root.poly.to_poly(var))),
            }
        }
        steps.sort_by_key(|step| std::cmp::Reverse(step.0));
        Some(Tower(steps.into_iter().map(|(_, var, poly)| (var, poly)).collect()))
    }

    /// At least the degree of the field that the coordinates generate.
    pub fn degree(&self) -> u64 {
        self.0
            .iter()
            .map(|(var, poly)| u64::from(poly.degree_in(*var)))
            .fold(1, u64::saturating_mul)
    }

    /// Whether pseudo-division shows `poly` to be zero at the point.
    pub fn annihilates(&self, poly: &Poly, budget: &Budget) -> Result<bool, Stopped> {
        let mut rest = poly.clone();
        let mut denominator = None;
        for (var, divisor) in &self.0 {
            rest = rest.pseudo_divide(divisor, *var, budget)?.remainder;
            if divisor.degree_in(*var) > 1 || divisor.len() < LONG_FRACTION {
                continue;
            }
            // Coordinates that are fractions over one denominator leave spare powers of it.
            let lead = divisor.leading_coefficient_in(*var).primitive().1;
            while !lead.is_constant()
                && !rest.is_zero()
                && denominator.as_ref() == Some(&lead)
                && let Some(quotient) = rest.divide_exact(&lead, budget)?
            {
                rest = quotient;
            }
            denominator = Some(lead);
        }
        Ok(rest.is_zero())
    }

    /// The iterated resultant. At the point it is a multiple of `poly`, though perhaps zero.
    pub fn eliminate(&self, poly: &Poly, budget: &Budget) -> Result<Poly, Stopped> {
        let mut rest = poly.clone();
        for (at, (var, divisor)) in self.0.iter().enumerate() {
            if self.0.len() > 2 {
                // Each resultant multiplies the degrees in the variables below it.
                let curved = self.0[at..].iter().filter(|(var, poly)| poly.degree_in(*var) > 1);
                rest = reduce(rest, curved.map(|(var, poly)| (*var, poly)), budget)?;
            }
            if rest.contains(*var) {
                rest = rest.resultant(divisor, *var, budget)?.primitive().1;
            }
        }
        Ok(rest)
    }
}

/// Divides by those of `steps` that change its value at their solutions only by a constant factor.
fn reduce<'a>(
    mut poly: Poly,
    steps: impl Iterator<Item = (Var, &'a Poly)>,
    budget: &Budget,
) -> Result<Poly, Stopped> {
    for (var, divisor) in steps {
        budget.spend(1 + poly.len() / 4)?;
        if poly.degree_in(var) >= divisor.degree_in(var)
            && divisor.leading_coefficient_in(var).is_constant()
        {
            poly = poly.pseudo_divide(divisor, var, budget)?.remainder.primitive().1;
        }
    }
    Ok(poly)
}

/// The value of `var`, as a root of `poly` at the values of its other variables.
pub struct Storey {
    pub var: Var,
    pub poly: Poly,
    /// How many distinct real roots are less.
    pub index: usize,
}

impl Point {
    /// The values of `vars`, which are irrational, and those that they were found from. Each is a
    /// root over earlier ones, with a polynomial that is reduced by theirs. `None` if they are more
    /// than `most`.
    pub fn tower(
        &self,
        vars: &[Var],
        most: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<Storey>>, Stopped> {
        let Some(tower) = Tower::of_origins(vars, self, None, most) else { return Ok(None) };
        let mut storeys = Vec::<Storey>::new();
        for (var, poly) in tower.0.into_iter().rev() {
            let index = if poly.degree_in(var) == 1 {
                0
            } else if poly == self.root(var).poly.to_poly(var) {
                self.root(var).index
            } else {
                let mut below = 0;
                for root in roots_at(&poly, var, self, budget)?.unwrap_or_default() {
                    below += usize::from(root.compare(self.value(var), budget)?.is_lt());
                }
                below
            };
            let poly = reduce(poly, storeys.iter().rev().map(|s| (s.var, &s.poly)), budget)?;
            storeys.push(Storey { var, poly, index });
        }
        Ok(Some(storeys))
    }
}
