//! Tarski queries and sign determination (Basu, Pollack and Roy, chapters 4 and 10).
//!
//! The Tarski query of `q` is the sum of its signs at the real roots of a polynomial. The queries
//! of `q` times suitable products of derivatives are a linear system for the sign at each root.

use std::cell::RefCell;

use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::ThomPoint;
use crate::budget::{Budget, Stopped};
use crate::num::{Rational, RationalExt, Sign};
use crate::poly::Poly;

/// A product of derivatives, and its sign on each class of roots.
type Row = (Poly, Vec<Sign>);

/// The real roots of a polynomial over a point, in no order.
pub(super) struct Zeros {
    pub base: ThomPoint,
    /// The polynomial and its derivatives, down to its leading coefficient times a factorial.
    pub derivatives: Vec<Poly>,
    /// The sign of that coefficient, which is not zero.
    lead: Sign,
    /// As many products as roots, with independent rows.
    rows: Vec<Row>,
    known: RefCell<FxHashMap<Poly, Vec<Sign>>>,
}

impl Zeros {
    /// Splits the roots into classes by one derivative after another, until each is alone.
    pub fn new(poly: Poly, lead: Sign, base: ThomPoint, budget: &Budget) -> Result<Zeros, Stopped> {
        let var = base.next_var();
        budget.spend(poly.weight() * poly.degree_in(var) as usize)?;
        let next = |poly: &Poly| poly.contains(var).then(|| poly.derivative(var));
        let derivatives = std::iter::successors(Some(poly), next).collect();
        let mut zeros = Zeros { base, derivatives, lead, rows: vec![], known: RefCell::default() };
        let mut sizes = vec![zeros.query(&Poly::one(), budget)?];
        if sizes[0] > 0 {
            zeros.rows.push((Poly::one(), vec![Sign::Positive]));
        }
        for derivative in zeros.derivatives.clone().iter().rev().skip(1) {
            if sizes.iter().all(|&size| size <= 1) {
                break;
            }
            sizes = zeros.split(&sizes, derivative, budget)?;
        }
        Ok(zeros)
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// Splits classes of these sizes by the sign of `poly`, and gives the new sizes.
    fn split(&mut self, sizes: &[i64], poly: &Poly, budget: &Budget) -> Result<Vec<i64>, Stopped> {
        let powers = [Poly::one(), poly.clone(), poly.times(poly, budget)?];
        let (balance, nonzero) = (self.sums(&powers[1], budget)?, self.sums(&powers[2], budget)?);
        let mut classes = Vec::new();
        for (old, size) in sizes.iter().enumerate() {
            let positive = (nonzero[old] + balance[old]) / 2;
            classes.push((old, Sign::Positive, positive));
            classes.push((old, Sign::Negative, nonzero[old] - positive));
            classes.push((old, Sign::Zero, size - nonzero[old]));
        }
        classes.retain(|class| class.2 > 0);
        let (mut rows, mut echelon) = (Vec::new(), Echelon::default());
        for (power, exponent) in powers.iter().zip(0..) {
            for (product, signs) in &self.rows {
                let signs: Vec<_> =
                    classes.iter().map(|c| signs[c.0] * c.1.pow(exponent)).collect();
                if echelon.insert(&signs, 0, budget)? {
                    rows.push((self.reduce(&product.times(power, budget)?, budget)?, signs));
                }
            }
        }
        self.rows = rows;
        Ok(classes.into_iter().map(|class| class.2).collect())
    }

    /// The sum of the signs of `poly` over each class.
    fn sums(&self, poly: &Poly, budget: &Budget) -> Result<Vec<i64>, Stopped> {
        let (poly, mut echelon) = (self.reduce(poly, budget)?, Echelon::default());
        for (product, signs) in &self.rows {
            echelon.insert(signs, self.query(&product.times(&poly, budget)?, budget)?, budget)?;
        }
        Ok(echelon.solution())
    }

    /// The sign of `poly` at one root.
    pub fn sign(&self, poly: &Poly, slot: usize, budget: &Budget) -> Result<Sign, Stopped> {
        budget.spend(10 + poly.weight())?;
        if !poly.contains(self.base.next_var()) {
            return self.base.sign(poly, budget);
        }
        if let Some(signs) = self.known.borrow().get(poly) {
            return Ok(signs[slot]);
        }
        let signs: Vec<Sign> = self.sums(poly, budget)?.iter().map(|n| n.cmp(&0).into()).collect();
        Ok(self.known.borrow_mut().entry(poly.clone()).or_insert(signs)[slot])
    }

    /// A polynomial of lower degree that has the sign of `poly` at each root.
    fn reduce(&self, poly: &Poly, budget: &Budget) -> Result<Poly, Stopped> {
        let division = poly.pseudo_divide(&self.derivatives[0], self.base.next_var(), budget)?;
        let rest = self.base.put_rationals(&division.remainder, budget)?;
        Ok(if self.lead.pow(division.power) == Sign::Negative { -rest } else { rest })
    }

    /// The Cauchy index of `p' * poly / p`: the permanences less the variations of sign among the
    /// signed subresultant coefficients.
    fn query(&self, poly: &Poly, budget: &Budget) -> Result<i64, Stopped> {
        let (own, var) = (&self.derivatives[0], self.base.next_var());
        let numerator = self.reduce(&poly.times(&self.derivatives[1], budget)?, budget)?;
        let (numerator, lead) = self.base.trim(&numerator, budget)?;
        let (p, q) = (own.degree_in(var), numerator.degree_in(var));
        let mut signs = Vec::new();
        for coefficient in own.principal_subresultant_coefficients(&numerator, var, budget)? {
            signs.push(self.base.sign(&coefficient, budget)?);
        }
        signs.push(lead.pow(p - q));
        let reversal = |rows: u32| Sign::Negative.pow(rows / 2);
        let (mut index, mut last) = (0, (p, self.lead));
        for (j, sign) in (0..=q).rev().zip(signs.into_iter().rev()) {
            if sign != Sign::Zero {
                let (gap, sign) = (last.0 - j, sign * reversal(p - j));
                index += i64::from(gap % 2) * number(reversal(gap) * last.1 * sign);
                last = (j, sign);
            }
        }
        Ok(index)
    }
}

fn number(sign: Sign) -> i64 {
    sign as i64 - Sign::Zero as i64
}

/// Linear equations in reduced echelon form. Each is its pivot, and its coefficients followed by
/// its right side.
#[derive(Default)]
struct Echelon(Vec<(usize, Vec<Rational>)>);

impl Echelon {
    /// Adds an equation if its left side is independent of the others, and tells whether it is.
    fn insert(&mut self, signs: &[Sign], total: i64, budget: &Budget) -> Result<bool, Stopped> {
        budget.spend(20 * signs.len() * (1 + self.0.len()))?;
        let numbers = signs.iter().map(|&sign| number(sign)).chain([total]);
        let mut new: Vec<Rational> = numbers.map(Rational::int).collect();
        let clear = |row: &mut [Rational], pivot: usize, by: &[Rational]| {
            let factor = &row[pivot] / &by[pivot];
            row.iter_mut().zip(by).for_each(|(x, y)| *x -= &factor * y);
        };
        self.0.iter().for_each(|(pivot, row)| clear(&mut new, *pivot, row));
        let Some(pivot) = new[..signs.len()].iter().position(|x| !x.is_zero()) else {
            return Ok(false);
        };
        self.0.iter_mut().for_each(|(_, row)| clear(row, pivot, &new));
        self.0.push((pivot, new));
        Ok(true)
    }

    /// The solution of a square system, which counts roots and so is in small integers.
    fn solution(mut self) -> Vec<i64> {
        self.0.sort_by_key(|equation| equation.0);
        let value = |(pivot, row): &(usize, Vec<Rational>)| &row[row.len() - 1] / &row[*pivot];
        self.0.iter().map(|row| value(row).numer().to_i64().expect("it is a count")).collect()
    }
}
