//! Products and quotients of long dense polynomials, on the machine words of their coefficients.
//!
//! A coefficient of a product is a sum of products of words, which is carried and allocated once.
//! The longest products go through a number-theoretic transform.

use num_traits::Zero;

use super::modular::transform;
use crate::budget::{Budget, Stopped};
use crate::num::Int;

/// With fewer coefficients than this in an operand, plain arithmetic is as quick.
pub(super) const MIN_LENGTH: usize = 6;

/// A polynomial as the sum of `planes[i] * 2^(64 i)`, whose coefficients are words.
pub(super) struct Planes {
    pub planes: Vec<Vec<i64>>,
    pub length: usize,
}

impl Planes {
    pub fn new(coefficients: &[Int]) -> Planes {
        let mut all = Planes { planes: Vec::new(), length: coefficients.len() };
        coefficients.iter().enumerate().for_each(|(i, c)| all.set(i, c));
        all
    }

    /// Fills a place that held zero.
    fn set(&mut self, index: usize, value: &Int) {
        value.for_digits(|place, digit| {
            if place == self.planes.len() {
                self.planes.push(vec![0; self.length]);
            }
            self.planes[place][index] = digit;
        });
    }

    /// The coefficient of `x^k` in the product.
    fn product_coefficient(
        &self,
        other: &Planes,
        k: usize,
        sum: &mut Columns,
        budget: &Budget,
    ) -> Result<Int, Stopped> {
        let (from, to) = ((k + 1).saturating_sub(other.length), self.length.min(k + 1));
        sum.reset(self.planes.len() + other.planes.len());
        for (i, a) in self.planes.iter().enumerate() {
            budget.spend(4 + other.planes.len() * (to + 7 - from) / 8)?;
            for (j, b) in other.planes.iter().enumerate() {
                let (mut low, mut high) = (0u128, 0i128);
                for (&x, &y) in a[from..to].iter().zip(b[k + 1 - to..k + 1 - from].iter().rev()) {
                    let product = i128::from(x) * i128::from(y);
                    low += u128::from(product as u64);
                    high += product >> 64;
                }
                sum.0[i + j] += low as i128;
                sum.0[i + j + 1] += high;
            }
        }
        Ok(sum.value())
    }
}

/// A sum in base `2^64` whose carries wait until the end.
#[derive(Default)]
pub(super) struct Columns(Vec<i128>);

impl Columns {
    /// Makes it zero, with this many places.
    pub fn reset(&mut self, places: usize) {
        self.0.clear();
        self.0.resize(places, 0);
    }

    /// Adds `a * b` at `place`, which is not the last.
    pub fn add_product(&mut self, place: usize, a: i64, b: i64) {
        let product = i128::from(a) * i128::from(b);
        self.0[place] += i128::from(product as u64);
        self.0[place + 1] += product >> 64;
    }

    pub fn value(&self) -> Int {
        Int::from_columns(&self.0)
    }
}

/// What the cost of arithmetic on a list of coefficients depends on.
struct Size {
    terms: f64,
    words: f64,
    /// The words of the longest.
    depth: usize,
}

impl Size {
    fn of(coefficients: &[Int]) -> Size {
        let words =
            coefficients.iter().filter(|c| !c.is_zero()).map(|c| c.bits() as usize / 64 + 1);
        let (terms, words, depth) =
            words.fold((0, 0, 1), |(n, sum, most), w| (n + 1, sum + w, w.max(most)));
        Size { terms: f64::from(terms), words: words as f64, depth }
    }
}

/// The coefficients of the product, unless multiplying term by term would be quicker.
pub(super) fn product(a: &[Int], b: &[Int], budget: &Budget) -> Result<Option<Vec<Int>>, Stopped> {
    if a.len().min(b.len()) < MIN_LENGTH {
        return Ok(None);
    }
    let (s, t, length) = (Size::of(a), Size::of(b), a.len() + b.len() - 1);
    let by_terms = s.terms * (4.0 * t.terms + b.len() as f64 / 4.0) + s.words * t.words / 8.0;
    let by_planes =
        (s.depth * t.depth) as f64 * (a.len() as f64 * b.len() as f64 / 8.0 + length as f64 / 2.0);
    let by_transform = transform::cost(length * (s.depth + t.depth));
    if by_terms < by_planes.min(by_transform) {
        return Ok(None);
    }
    budget.reserve(16 * length * (s.depth + t.depth))?;
    let (a, b, mut sum) = (Planes::new(a), Planes::new(b), Columns::default());
    if by_transform < by_planes {
        return transform::product(&a, &b, budget).map(Some);
    }
    (0..length).map(|k| a.product_coefficient(&b, k, &mut sum, budget).map(Some)).collect()
}

/// Whether [`divide`] suits a divisor with this `tail`, and a quotient of this length.
pub(super) fn suits_division(tail: &[Int], length: usize) -> bool {
    tail.len().min(length) >= MIN_LENGTH && {
        let size = Size::of(tail);
        size.depth <= 4 * tail.len().min(length)
            && (size.depth * tail.len()) as f64 <= 3.0 * size.words
    }
}

/// Long division by a polynomial with this `tail` below its leading term, which gives the quotient
/// and the remainder. `digit` finds the coefficient that cancels a leading one, or gives up.
pub(super) fn divide(
    dividend: &[Int],
    tail: &[Int],
    digit: impl Fn(Int) -> Option<Int>,
    budget: &Budget,
) -> Result<Option<[Vec<Int>; 2]>, Stopped> {
    let (degree, length) = (tail.len(), dividend.len() - tail.len());
    let (tail, mut known) = (Planes::new(tail), Planes { planes: Vec::new(), length });
    let (mut result, mut sum) = (vec![Int::ZERO; dividend.len()], Columns::default());
    for (k, c) in dividend.iter().enumerate().rev() {
        result[k] = -known.product_coefficient(&tail, k, &mut sum, budget)? + c;
        if k >= degree {
            budget.spend(2 * Int::product_cost(result[k].words(), tail.planes.len()))?;
            let Some(next) = digit(std::mem::take(&mut result[k])) else { return Ok(None) };
            known.set(k - degree, &next);
            result[k] = next;
        }
    }
    Ok(Some([result.split_off(degree), result]))
}
