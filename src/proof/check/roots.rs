//! The real roots of a polynomial over a [`Point`], by Sturm's theorem and bisection.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use crate::num::{Int, Rational, RationalExt, Sign, simplest_between};
use crate::poly::{Monomial, Poly, Var};

use super::point::Point;
use super::remainders::{Dense, Member, Remainders, dense, derivative};
use super::{Checked, descartes};

/// The bisections to try before the costlier test for equality.
const PATIENCE: usize = 24;

/// From this degree on, Descartes' rule is tried before a Sturm sequence.
const HIGH_DEGREE: usize = 8;

/// A real number. Clones share their bounds.
#[derive(Clone)]
pub struct Real {
    /// The number twice, or an open interval that holds it and no other root of the polynomial.
    /// The ends of such an interval are not roots.
    bounds: Rc<RefCell<(Rational, Rational)>>,
    /// The polynomial, and the sign of its quotient just below this root.
    root: Option<(Rc<Defining>, Sign)>,
}

/// A polynomial, and a divisor such that the quotient has the root once.
struct Defining {
    poly: Member,
    divisor: Dense,
}

impl From<Rational> for Real {
    fn from(value: Rational) -> Self {
        Real { bounds: Rc::new((value.clone(), value).into()), root: None }
    }
}

impl Real {
    pub fn bounds(&self) -> (Rational, Rational) {
        self.bounds.borrow().clone()
    }

    pub fn exact(&self) -> Option<Rational> {
        let (low, high) = &*self.bounds.borrow();
        low.compare(high).is_eq().then(|| low.clone())
    }

    pub fn width(&self) -> Rational {
        let (low, high) = &*self.bounds.borrow();
        high - low
    }
}

fn middle(low: &Rational, high: &Rational) -> Rational {
    (low + high) / Int::from(2)
}

pub fn variations(signs: impl IntoIterator<Item = Sign>) -> usize {
    let signs: Vec<_> = signs.into_iter().filter(|&sign| sign != Sign::Zero).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

impl Point<'_> {
    /// The distinct real roots in `var`, ascending. A polynomial that vanishes here has none.
    pub fn roots(&self, poly: &Poly, var: Var) -> Checked<Vec<Real>> {
        self.isolate(dense(&self.simplify(poly, Some(var))?, var, self.budget)?)
    }

    pub fn isolate(&self, poly: Dense) -> Checked<Vec<Real>> {
        let poly = Member::new(poly, &|c| self.sign(c))?;
        let Some(poly) = poly.filter(|poly| poly.degree() > 0) else { return Ok(Vec::new()) };
        if let [b, a] = &poly.poly[..]
            && let (Some(a), Some(b)) = (a.as_constant(), b.as_constant())
        {
            return Ok(vec![Rational::new(-b, a).into()]);
        }
        let integers: Option<Vec<Int>> = poly.poly.iter().map(Poly::as_constant).collect();
        if let Some(all) = &integers
            && 8 * all.iter().filter(|c| c.bits() > 0).count().pow(2) < poly.degree()
        {
            let far = Rational::dyadic(Int::ONE, descartes::root_bound(all) as i64);
            let mut roots = self.zero_and_roots(poly.poly, &far)?;
            roots.retain(|root| all[0] == Int::ZERO || root.exact() != Some(Rational::int(0)));
            return Ok(roots);
        }
        let simple = match integers.filter(|_| poly.degree() >= HIGH_DEGREE) {
            Some(integers) => descartes::isolate(integers, self.budget)?,
            None => None,
        };
        let (intervals, divisor) = match simple {
            Some(intervals) => (intervals, vec![Poly::one()]),
            None => {
                let sturm = self.sturm(poly.clone())?;
                (self.separate(&sturm)?, sturm.gcd().poly.clone())
            }
        };
        let defining = Rc::new(Defining { poly, divisor });
        let real = |bounds: (Rational, Rational)| {
            let below = self.quotient_sign(&defining, &bounds.0)?;
            Ok(Real { bounds: Rc::new(bounds.into()), root: Some((defining.clone(), below)) })
        };
        intervals.into_iter().map(real).collect()
    }

    /// Zero and the distinct roots of an integer polynomial with few terms, ascending. Without its
    /// power of the variable it is monotone between the roots of its derivative, which has one term
    /// fewer. Its complex roots are less than `far` in size, and so are those (Gauss and Lucas).
    fn zero_and_roots(&self, mut poly: Dense, far: &Rational) -> Checked<Vec<Real>> {
        poly.drain(..poly.iter().take_while(|c| c.is_zero()).count());
        let poly = Member::new(poly, &|c| self.sign(c))?;
        let Some(poly) = poly else { return Ok(vec![Rational::int(0).into()]) };
        let term = |(k, c): (u32, &Poly)| (Monomial::power(Var(0), k), c.constant_term());
        let sparse = Poly::from_terms((0..).zip(&poly.poly).map(term));
        self.budget.spend(10 * poly.degree())?;
        let turns = self.zero_and_roots(derivative(&poly.poly), far)?;
        let defining = Rc::new(Defining { poly, divisor: vec![Poly::one()] });
        let (mut roots, mut below, mut low) = (Vec::new(), Sign::Zero, -far);
        for turn in [vec![(-far).into()], turns, vec![far.clone().into()]].concat() {
            let mut point = Point::new(self.budget);
            point.extend(Var(0), turn.clone());
            // Finding a sign other than zero narrows the bounds until it holds all over them.
            let (sign, bounds) = (point.sign(&sparse)?, turn.bounds());
            if sign * below == Sign::Negative {
                let bounds = Rc::new((low, bounds.0).into());
                roots.push(Real { bounds, root: Some((defining.clone(), below)) });
            }
            let is_kept = sign == Sign::Zero || turn.exact() == Some(Rational::int(0));
            roots.extend(is_kept.then_some(turn));
            (below, low) = (sign, bounds.1);
        }
        Ok(roots)
    }

    /// Ascending open intervals, one around each distinct root, whose ends are not roots.
    fn separate(&self, sturm: &Remainders) -> Checked<Vec<(Rational, Rational)>> {
        let at_infinity = |side: Sign| {
            variations(sturm.members.iter().map(|m| m.leading * side.pow(m.degree() as u32)))
        };
        let mut pending = Vec::new();
        if at_infinity(Sign::Negative) > at_infinity(Sign::Positive) {
            let [low, high] = [Sign::Negative, Sign::Positive]
                .map(|side| self.beyond_roots(sturm, side, at_infinity(side)));
            pending.push((low?, high?));
        }
        let mut roots = Vec::new();
        while let Some((low, high)) = pending.pop() {
            if low.1 == high.1 + 1 {
                roots.push((low.0, high.0));
            } else if low.1 > high.1 {
                let mut x = middle(&low.0, &high.0);
                let cut = loop {
                    match self.variations_at(sturm, &x)? {
                        Some(count) => break (x, count),
                        None => x = middle(&low.0, &x),
                    }
                };
                pending.extend([(cut.clone(), high), (low, cut)]);
            }
        }
        Ok(roots)
    }

    /// `poly` must not be constant.
    fn sturm(&self, poly: Member) -> Checked<Remainders> {
        let slope = Member { poly: derivative(&poly.poly), leading: poly.leading };
        Remainders::new(poly, slope, &|c| self.sign(c), self.budget)
    }

    /// The changes of sign along a Sturm sequence, or `None` at a root. Their number falls by one
    /// at each distinct root.
    fn variations_at(&self, sturm: &Remainders, x: &Rational) -> Checked<Option<usize>> {
        let signs = sturm.members.iter().map(|member| self.sign_at(&member.poly, x));
        let signs: Vec<_> = signs.collect::<Checked<_>>()?;
        Ok((signs[0] != Sign::Zero).then(|| variations(signs)))
    }

    /// A number on this `side` of every root, where there are as many variations as at infinity.
    fn beyond_roots(
        &self,
        sturm: &Remainders,
        side: Sign,
        at_infinity: usize,
    ) -> Checked<(Rational, usize)> {
        let mut exponent = 2;
        loop {
            let x =
                Rational::dyadic(Int::from(if side == Sign::Negative { -1 } else { 1 }), exponent);
            if self.variations_at(sturm, &x)? == Some(at_infinity) {
                return Ok((x, at_infinity));
            }
            exponent *= 2;
        }
    }

    /// It changes at every root.
    fn quotient_sign(&self, Defining { poly, divisor }: &Defining, x: &Rational) -> Checked<Sign> {
        Ok(self.sign_at(&poly.poly, x)? * self.sign_at(divisor, x)?)
    }

    /// Narrows the bounds so that `x` is not strictly between them.
    fn cut(&self, real: &Real, x: Rational) -> Checked {
        let (low, high) = real.bounds();
        if let Some((defining, below)) = &real.root
            && low.compare(&x).is_lt()
            && x.compare(&high).is_lt()
        {
            real.bounds.replace(match self.quotient_sign(defining, &x)? {
                Sign::Zero => (x.clone(), x),
                sign if sign == *below => (x, high),
                _ => (low, x),
            });
        }
        Ok(())
    }

    pub fn bisect(&self, real: &Real) -> Checked {
        let (low, high) = real.bounds();
        self.budget.spend(50 + low.bits() as usize / 8)?;
        self.cut(real, middle(&low, &high))
    }

    /// Whether the polynomial with these coefficients is zero at `real`.
    pub fn is_root(&self, real: &Real, poly: Dense) -> Checked<bool> {
        let (low, high) = real.bounds();
        let Some((defining, _)) = real.root.as_ref().filter(|_| real.exact().is_none()) else {
            return Ok(self.sign_at(&poly, &low)? == Sign::Zero);
        };
        let sign = |coefficient: &Poly| self.sign(coefficient);
        let Some(poly) = Member::new(poly, &sign)? else { return Ok(true) };
        let remainders = Remainders::new(defining.poly.clone(), poly, &sign, self.budget)?;
        // Its roots are roots of the defining polynomial: not the ends, and between them only `real`.
        let gcd = remainders.gcd();
        if gcd.degree() == 0 {
            return Ok(false);
        }
        if self.sign_at(&gcd.poly, &low)? != self.sign_at(&gcd.poly, &high)? {
            return Ok(true);
        }
        let sturm = self.sturm(gcd.clone())?;
        Ok(self.variations_at(&sturm, &low)? != self.variations_at(&sturm, &high)?)
    }

    pub fn compare(&self, a: &Real, b: &Real) -> Checked<Ordering> {
        let mut bisections = 0;
        loop {
            self.budget.spend(20)?;
            let ((a_low, a_high), (b_low, b_high)) = (a.bounds(), b.bounds());
            match (a.exact(), b.exact()) {
                (Some(a), Some(b)) => return Ok(a.compare(&b)),
                _ if a_high.compare(&b_low).is_le() => return Ok(Ordering::Less),
                _ if b_high.compare(&a_low).is_le() => return Ok(Ordering::Greater),
                (Some(x), None) => self.cut(b, x)?,
                (None, Some(x)) => self.cut(a, x)?,
                (None, None) => {
                    bisections += 1;
                    if bisections == PATIENCE
                        && let Some((defining, _)) = &b.root
                        && self.is_root(a, defining.poly.poly.clone())?
                    {
                        // Between the bounds of `b`, that polynomial has no root but `b`.
                        self.cut(a, b_low.clone())?;
                        self.cut(a, b_high.clone())?;
                        let (low, high) = a.bounds();
                        if b_low.compare(&low).is_le() && high.compare(&b_high).is_le() {
                            return Ok(Ordering::Equal);
                        }
                    }
                    self.bisect(if a.width().compare(&b.width()).is_gt() { a } else { b })?;
                }
            }
        }
    }

    /// A short rational strictly between `low < high`, where `None` is infinite.
    pub fn between(&self, low: Option<&Real>, high: Option<&Real>) -> Checked<Rational> {
        Ok(match (low, high) {
            (None, None) => Rational::int(0),
            (Some(low), None) => low.bounds().1.floor() + Int::ONE,
            (None, Some(high)) => high.bounds().0.ceil() - Int::ONE,
            (Some(low), Some(high)) => {
                while low.bounds().1.compare(&high.bounds().0).is_ge() {
                    self.bisect(low)?;
                    self.bisect(high)?;
                }
                simplest_between(&low.bounds().1, &high.bounds().0)
            }
        })
    }
}
