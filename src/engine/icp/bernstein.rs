//! The sign of a polynomial on a box, from the signs of its Bernstein coefficients.
//!
//! On `[a, b]` the basis is `(x - a)^i * (b - x)^(d - i)`, and on a half-line it is the powers of the
//! distance from its end. No member is negative on the box, so coefficients of one sign are a
//! proof. Floats guess whether that will happen, and integers then decide.

use std::ops::{AddAssign, MulAssign};

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Relation};
use crate::num::{Approximate, Bound, Int, Interval, Rational, RationalExt, Sign};
use crate::poly::{Poly, Var};
use crate::proof::{Identity, Product};

/// The most coefficients in a form.
const MAX_SIZE: usize = 1 << 14;
const MAX_DEGREE: u32 = 200;
/// The rounding error that a guess allows for, relative to the size of the terms.
const TOLERANCE: f64 = 1e-13;

/// A polynomial on a box that has at least one finite end in each variable.
pub struct Form<'a> {
    poly: &'a Poly,
    axes: Vec<Axis>,
    size: usize,
}

/// A variable as `(origin + step * t) / denominator`, for `t` from 0 to 1, or upwards from 0.
struct Axis {
    var: Var,
    degree: usize,
    /// The distance in the table between coefficients that are neighbours along this axis.
    stride: usize,
    origin: Int,
    step: Int,
    denominator: Int,
    /// The signs of `t`, and of `1 - t` if there is a far end.
    near: Relation,
    far: Option<Relation>,
}

/// What the coefficients look like in floating point.
pub struct Guess {
    /// The signs that they have beyond rounding error.
    pub signs: Relation,
    /// For each variable, the largest first and second differences along it.
    pub variation: Vec<(Var, [f64; 2])>,
    /// The places in the table of the least and the greatest.
    pub extremes: [usize; 2],
}

/// The exact coefficients of a polynomial that has one sign, made positive.
pub struct Enclosure<'a> {
    form: &'a Form<'a>,
    pub relation: Relation,
    coefficients: Vec<Int>,
    /// The coefficients of the polynomial 1.
    units: Vec<Int>,
}

/// Whether the form of `poly` is small enough to use.
pub fn fits(poly: &Poly) -> bool {
    let grow = |size: usize, (_, degree): (Var, u32)| {
        Some(size.checked_mul(degree as usize + 1)?)
            .filter(|&n| n <= MAX_SIZE && degree <= MAX_DEGREE)
    };
    poly.degrees().into_iter().try_fold(1, grow).is_some()
}

impl<'a> Form<'a> {
    /// `poly` must [fit](fits). `None` if a variable has no bound at all.
    pub fn new(poly: &'a Poly, interval: impl Fn(Var) -> Interval) -> Option<Self> {
        let (mut axes, mut size) = (Vec::new(), 1);
        for (var, degree) in poly.degrees() {
            axes.push(Axis::new(var, degree as usize, size, &interval(var))?);
            size *= degree as usize + 1;
        }
        Some(Form { poly, axes, size })
    }

    fn table<T: Clone + Zero>(&self, convert: impl Fn(&Int) -> T) -> Vec<T> {
        let mut table = vec![T::zero(); self.size];
        for (monomial, coefficient) in self.poly.terms() {
            let place =
                self.axes.iter().map(|axis| axis.stride * monomial.degree_in(axis.var) as usize);
            table[place.sum::<usize>()] = convert(coefficient);
        }
        table
    }

    pub fn guess(&self, budget: &Budget) -> Result<Guess, Stopped> {
        let passes: usize = self.axes.iter().map(|axis| 3 + axis.degree / 4).sum();
        budget.spend(200 + self.size * passes + 5 * self.poly.weight())?;
        let mut table = self.table(Int::approximate);
        let mut reach = Vec::new();
        for axis in &self.axes {
            let float = |n: &Int| Rational::new_raw(n.clone(), axis.denominator.clone()).to_f64();
            let (origin, step) = (float(&axis.origin), float(&axis.span()));
            reach.push(origin.abs() + step.abs());
            axis.for_lines(&mut table, |line| {
                axis.convert(line, [&origin, &step, &1.0]);
                let mut binomial = 1.0;
                for (i, value) in line.iter_mut().enumerate().filter(|_| axis.far.is_some()) {
                    *value /= binomial;
                    binomial *= (axis.degree - i) as f64 / (i + 1) as f64;
                }
            });
        }
        let term_sizes = self.poly.terms().iter().map(|(monomial, coefficient)| {
            let powers = self
                .axes
                .iter()
                .zip(&reach)
                .map(|(axis, x)| x.powi(monomial.degree_in(axis.var) as i32));
            coefficient.approximate().abs() * powers.product::<f64>()
        });
        let noise = TOLERANCE * term_sizes.sum::<f64>();
        let by_value = |a: &usize, b: &usize| table[*a].total_cmp(&table[*b]);
        let extremes = [(0..self.size).min_by(by_value), (0..self.size).max_by(by_value)]
            .map(Option::unwrap_or_default);
        let found = |beyond: bool, sign| if beyond { sign } else { Relation::Never };
        let signs = found(table[extremes[0]] < -noise, Relation::Lt)
            .or(found(table[extremes[1]] > noise, Relation::Gt));
        let variation =
            self.axes.iter().map(|axis| (axis.var, axis.variation(&mut table))).collect();
        Ok(Guess { signs, variation, extremes })
    }

    /// The point that the coefficient at `place` belongs to.
    pub fn control_point(&self, place: usize) -> impl Iterator<Item = (Var, Rational)> {
        self.axes.iter().map(move |axis| {
            let degree = Int::from(axis.degree);
            let numerator = &axis.origin * &degree + axis.span() * Int::from(axis.index(place));
            (axis.var, Rational::new(numerator, &axis.denominator * degree))
        })
    }

    /// The sign of the polynomial, if no two coefficients have opposite signs.
    pub fn enclosure(&self, budget: &Budget) -> Result<Option<Enclosure<'_>>, Stopped> {
        let mut coefficients = self.exact(budget)?;
        let counts = |place: &usize| self.member_sign(*place) != Relation::Eq;
        let signs: Relation =
            (0..self.size).filter(counts).map(|place| coefficients[place].sign()).collect();
        let weak = match signs.and(Relation::Ne) {
            Relation::Ne => return Ok(None),
            side => side.or(Relation::Eq),
        };
        if weak == Relation::Le {
            coefficients.iter_mut().for_each(|coefficient| *coefficient = -&*coefficient);
        }
        let units = self.units();
        let is_positive = |place: usize| coefficients[place].is_positive();
        let strict =
            (0..self.size).filter(counts).all(|place| is_positive(place) || units[place].is_zero())
                || (0..self.size)
                    .any(|place| is_positive(place) && self.member_sign(place) == Relation::Gt);
        let relation = if strict { weak.and(Relation::Ne) } else { weak };
        Ok(Some(Enclosure { form: self, relation, coefficients, units }))
    }

    /// The coefficients, up to a positive factor.
    fn exact(&self, budget: &Budget) -> Result<Vec<Int>, Stopped> {
        let mut table = self.table(Int::clone);
        let mut bits = self.poly.bits() as usize;
        for axis in &self.axes {
            let end_bits =
                (axis.origin.abs() + axis.step.abs() + &axis.denominator).bits() as usize;
            bits += axis.degree * end_bits;
            let cost =
                if bits < 64 { 1 } else { 4 + Int::product_cost(bits / 64, end_bits / 64 + 1) };
            budget.spend(self.size * (axis.degree + 3) * cost)?;
            axis.for_lines(&mut table, |line| {
                axis.convert(line, [&axis.origin, &axis.step, &axis.denominator])
            });
        }
        Ok(table)
    }

    /// The coefficients of 1, up to a positive factor: products of binomials.
    fn units(&self) -> Vec<Int> {
        self.axes.iter().fold(vec![Int::one()], |table, axis| {
            let mut line = vec![Int::zero(); axis.degree + 1];
            line[0] = Int::one();
            axis.convert(&mut line, [&Int::zero(), &Int::one(), &Int::one()]);
            line.iter().flat_map(|factor| table.iter().map(move |unit| unit * factor)).collect()
        })
    }

    fn member_sign(&self, place: usize) -> Relation {
        let signs = self.axes.iter().map(|axis| {
            let i = axis.index(place);
            axis.near.pow(i as u32)
                * axis.far.map_or(Relation::Gt, |far| far.pow((axis.degree - i) as u32))
        });
        signs.fold(Relation::Gt, |product, sign| product * sign)
    }
}

impl Enclosure<'_> {
    /// Refutes `constraint`, which is on the polynomial and excludes `relation`, from the ends of the box.
    pub fn identity(&self, constraint: Constraint) -> Identity {
        let Form { axes, size, .. } = self.form;
        let counted = (0..*size).filter(|&place| !self.units[place].is_zero());
        let ratios = counted.map(|place| {
            Rational::new(self.coefficients[place].clone(), self.units[place].clone())
        });
        let margin = ratios.min().unwrap_or_default();
        let power = |axis: &Axis, base: &Int| base.pow(axis.degree as u32);
        let widths: Int = axes
            .iter()
            .filter(|axis| axis.far.is_some())
            .map(|axis| power(axis, &axis.step))
            .product();
        let scale =
            &widths * axes.iter().map(|axis| power(axis, &axis.denominator)).product::<Int>();
        let ends: Vec<_> = axes.iter().map(Axis::ends).collect();
        let members = (0..*size).filter_map(|place| {
            let weight =
                Rational::int(self.coefficients[place].clone()) - &margin * &self.units[place];
            let powers = axes.iter().zip(&ends).flat_map(|(axis, ends)| {
                let i = axis.index(place);
                ends.iter().cloned().zip([i as u32, (axis.degree - i) as u32])
            });
            let factors = || powers.filter(|(_, exponent)| *exponent > 0).collect();
            (!weight.is_zero()).then(|| Product { coefficient: weight, factors: factors() })
        });
        let whole = Product::of(constraint).scaled(if self.relation.holds(Sign::Negative) {
            scale
        } else {
            -scale
        });
        let constant = (!margin.is_zero()).then(|| Product::constant(&margin * widths));
        Identity::new(members.chain(constant).chain([whole]))
    }
}

impl Axis {
    fn new(var: Var, degree: usize, stride: usize, interval: &Interval) -> Option<Self> {
        let distance = |end: &Bound| if end.is_closed() { Relation::Ge } else { Relation::Gt };
        let half_line = |end: &Rational, step: i64, near| {
            let (origin, denominator) = end.clone().into_raw();
            Axis { var, degree, stride, origin, step: step.into(), denominator, near, far: None }
        };
        Some(match (interval.lower.value(), interval.upper.value()) {
            (None, None) => return None,
            (Some(low), None) => half_line(low, 1, distance(&interval.lower)),
            (None, Some(high)) => half_line(high, -1, distance(&interval.upper)),
            (Some(low), Some(high)) if low == high => half_line(low, 1, Relation::Eq),
            (Some(low), Some(high)) => {
                let denominator = low.denom().lcm(high.denom());
                let [origin, end] = [low, high].map(|x| x.numer() * (&denominator / x.denom()));
                let (near, far) = (distance(&interval.lower), Some(distance(&interval.upper)));
                Axis { var, degree, stride, step: end - &origin, origin, denominator, near, far }
            }
        })
    }

    /// The numerator of the width of the interval. A half-line counts as far as its end is from
    /// zero, and 1 more.
    fn span(&self) -> Int {
        match (self.near, self.far) {
            (Relation::Eq, _) => Int::zero(),
            (_, None) => &self.step * (self.origin.abs() + &self.denominator),
            (_, Some(_)) => self.step.clone(),
        }
    }

    fn index(&self, place: usize) -> usize {
        place / self.stride % (self.degree + 1)
    }

    /// The constraints on the distances from the near end, and from the far end if there is one.
    fn ends(&self) -> Vec<Constraint> {
        let distance =
            Poly::var(self.var).scale(&self.denominator) - Poly::constant(self.origin.clone());
        let far =
            self.far.map(|far| Constraint::new(Poly::constant(self.step.clone()) - &distance, far));
        let near =
            Constraint::new(if self.step.is_negative() { -distance } else { distance }, self.near);
        [near].into_iter().chain(far).collect()
    }

    /// Runs `change` on each line of coefficients along this axis.
    fn for_lines<T: Default>(&self, table: &mut [T], mut change: impl FnMut(&mut [T])) {
        let mut line = Vec::new();
        for block in table.chunks_mut(self.stride * (self.degree + 1)) {
            for first in 0..self.stride {
                line.extend(block[first..].iter_mut().step_by(self.stride).map(std::mem::take));
                change(&mut line);
                block[first..]
                    .iter_mut()
                    .step_by(self.stride)
                    .zip(line.drain(..))
                    .for_each(|(slot, new)| *slot = new);
            }
        }
    }

    /// From the powers of the variable to this axis's basis, times `denominator^degree`.
    fn convert<T>(&self, line: &mut [T], [origin, step, denominator]: [&T; 3])
    where
        T: Clone + Zero + One + for<'t> AddAssign<&'t T> + for<'t> MulAssign<&'t T>,
    {
        if line.iter().all(Zero::is_zero) {
            return;
        }
        scale_by_powers(line.iter_mut().rev(), denominator);
        for done in 0..self.degree {
            for i in (done..self.degree).rev() {
                let mut carried = line[i + 1].clone();
                carried *= origin;
                line[i] += &carried;
            }
        }
        scale_by_powers(line.iter_mut(), step);
        for done in (0..self.degree).filter(|_| self.far.is_some()) {
            for i in 1..=self.degree - done {
                let (before, after) = line.split_at_mut(i);
                after[0] += &before[i - 1];
            }
        }
    }

    fn variation(&self, table: &mut [f64]) -> [f64; 2] {
        let (mut first, mut second) = (0f64, 0f64);
        self.for_lines(table, |line| {
            first = line.windows(2).map(|v| (v[1] - v[0]).abs()).fold(first, f64::max);
            second =
                line.windows(3).map(|v| (v[2] - 2.0 * v[1] + v[0]).abs()).fold(second, f64::max);
        });
        [first, second].map(|difference| difference * self.degree as f64)
    }
}

/// Multiplies the values by 1, `base`, `base^2` and so on.
fn scale_by_powers<'v, T>(values: impl Iterator<Item = &'v mut T>, base: &T)
where
    T: One + for<'t> MulAssign<&'t T> + 'v,
{
    let mut power = T::one();
    for value in values.skip(1) {
        power *= base;
        *value *= &power;
    }
}
