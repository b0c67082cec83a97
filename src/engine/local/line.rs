//! Polynomials along a line, in floating point: their roots, and simple fractions between them.

use smallvec::SmallVec;

use crate::num::{Rational, Sign};

/// Numbers whose relative difference is below this are taken to be equal.
pub const TOLERANCE: f64 = 1e-13;

/// Past this size, a fraction is too intricate for a float to pin down.
const MAX_PART: f64 = 1e15;
const MAX_DENOMINATOR: f64 = 1e6;

/// A quotient of two integers that floats hold exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fraction {
    pub top: f64,
    pub bottom: f64,
}

impl Fraction {
    pub fn integer(top: i64) -> Self {
        Fraction { top: top as f64, bottom: 1.0 }
    }

    pub fn approximate(self) -> f64 {
        self.top / self.bottom
    }

    pub fn exact(self) -> Rational {
        Rational::new((self.top as i64).into(), (self.bottom as i64).into())
    }

    /// The simplest fraction that is well inside an open interval.
    pub fn between(low: f64, high: f64) -> Option<Self> {
        let margin = |end: f64| if end.is_finite() { 100.0 * TOLERANCE * end.abs() } else { 0.0 };
        Self::simplest(low + margin(low), high - margin(high))
    }

    /// The fraction that `x` seems to be.
    pub fn near(x: f64) -> Option<Self> {
        let margin = TOLERANCE * x.abs() + f64::MIN_POSITIVE;
        Self::simplest(x - margin, x + margin).filter(|near| near.bottom <= MAX_DENOMINATOR)
    }

    fn simplest(mut low: f64, mut high: f64) -> Option<Self> {
        if low < 0.0 && high > 0.0 {
            return Some(Self::integer(0));
        }
        let sign = if high <= 0.0 { -1.0 } else { 1.0 };
        if high <= 0.0 {
            (low, high) = (-high, -low);
        }
        let (mut last, mut before) = ((1.0, 0.0), (0.0, 1.0));
        while low < high && last.0 + last.1 < MAX_PART {
            let whole = low.floor();
            let parted = whole + 1.0 < high;
            let quotient = if parted { whole + 1.0 } else { whole };
            (last, before) = ((quotient * last.0 + before.0, quotient * last.1 + before.1), last);
            if parted && last.0 + last.1 < MAX_PART {
                return Some(Fraction { top: sign * last.0, bottom: last.1 });
            }
            (low, high) = (1.0 / (high - whole), 1.0 / (low - whole).abs());
        }
        None
    }
}

pub fn sign_of(x: f64) -> Sign {
    x.partial_cmp(&0.0).map_or(Sign::Zero, Sign::from)
}

/// Roots in ascending order, each with the sign just above it.
pub type Crossings = SmallVec<[(f64, Sign); 4]>;

/// The sign of a polynomial far to the left, and its real roots. Coefficients come lowest first.
pub fn crossings(coefficients: &[f64]) -> (Sign, Crossings) {
    let Some(degree) = coefficients.iter().rposition(|&c| c != 0.0) else {
        return (Sign::Zero, Crossings::new());
    };
    let poly = &coefficients[..=degree];
    let right = sign_of(poly[degree]);
    let left = if degree % 2 == 0 { right } else { -right };
    let roots = match *poly {
        [_] => Crossings::new(),
        [b, a] => smallvec::smallvec![(-b / a, right)],
        [c, b, a] => quadratic_roots(a, b, c),
        _ => {
            // Between two roots of its derivative, a polynomial is monotone.
            let mut derivatives = vec![poly.to_vec()];
            while let Some(last) = derivatives.last().filter(|last| last.len() > 2) {
                derivatives.push((1..last.len()).map(|k| k as f64 * last[k]).collect());
            }
            derivatives.iter().rev().fold(Crossings::new(), |turns, p| roots_around(p, &turns))
        }
    };
    (left, roots)
}

fn quadratic_roots(a: f64, b: f64, c: f64) -> Crossings {
    let (discriminant, right) = (b * b - 4.0 * a * c, sign_of(a));
    if discriminant.abs() <= TOLERANCE * b * b {
        return smallvec::smallvec![(-b / (2.0 * a), right)];
    }
    if discriminant < 0.0 {
        return Crossings::new();
    }
    let q = -(b + discriminant.sqrt().copysign(b)) / 2.0;
    smallvec::smallvec![((q / a).min(c / q), -right), ((q / a).max(c / q), right)]
}

/// The roots of `poly`, given those of its derivative.
fn roots_around(poly: &[f64], turns: &Crossings) -> Crossings {
    let sign_at = |x: f64| {
        let horner = |(sum, size): (f64, f64), &c: &f64| (sum * x + c, size * x.abs() + c.abs());
        let (sum, size) = poly.iter().rev().fold((0.0, 0.0), horner);
        if sum.abs() <= 4.0 * f64::EPSILON * size { Sign::Zero } else { sign_of(sum) }
    };
    let leading = poly[poly.len() - 1];
    let reach = 2.0 + 2.0 * poly.iter().map(|c| (c / leading).abs()).fold(0.0, f64::max);
    let mut roots = Crossings::new();
    let mut start = -reach;
    for end in turns.iter().map(|turn| turn.0).chain([reach]) {
        let (before, after) = (sign_at(start), sign_at(end));
        if before == Sign::Zero {
            roots.push((start, after));
        } else if after == -before {
            let (mut low, mut high) = (start, end);
            for _ in 0..100 {
                let middle = if low < 0.0 && high > 0.0 { 0.0 } else { (low + high) / 2.0 };
                match sign_at(middle) {
                    Sign::Zero => (low, high) = (middle, middle),
                    sign if sign == before => low = middle,
                    _ => high = middle,
                }
                if high - low <= f64::EPSILON * low.abs() {
                    break;
                }
            }
            roots.push((low, after));
        }
        start = end;
    }
    roots
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_roots_of_a_cubic_come_with_their_signs_and_round_to_fractions() {
        // (3x + 1)(x - 2)^2
        let (left, roots) = crossings(&[4.0, 8.0, -11.0, 3.0]);
        let found: Vec<_> = roots.iter().map(|root| (Fraction::near(root.0), root.1)).collect();
        let third = Fraction { top: -1.0, bottom: 3.0 };
        assert_eq!(left, Sign::Negative);
        assert_eq!(
            found,
            [(Some(third), Sign::Positive), (Some(Fraction::integer(2)), Sign::Positive)]
        );
    }

    #[test]
    fn a_fraction_between_two_numbers_is_the_simplest_and_is_neither() {
        assert_eq!(Fraction::between(0.0, 0.5), Some(Fraction { top: 1.0, bottom: 3.0 }));
        assert_eq!(Fraction::between(f64::NEG_INFINITY, -2.0), Some(Fraction::integer(-3)));
        assert_eq!(Fraction::between(1.0, 1.0), None);
    }
}
