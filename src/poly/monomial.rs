//! Variables and their products.

use smallvec::SmallVec;

/// A real variable, known by its number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(not(test), derive(Debug))]
pub struct Var(pub u32);

impl Var {
    /// The variable numbered `index`.
    pub fn new(index: usize) -> Var {
        Var(index.try_into().expect("there are fewer than 2^32 variables"))
    }

    /// The number of this variable.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The complement of a variable above its exponent, so that words compare as powers do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Power(u64);

impl Power {
    fn new(var: Var, exponent: u32) -> Power {
        Power(u64::from(!var.0) << 32 | u64::from(exponent))
    }

    fn var(self) -> Var {
        Var(!(self.0 >> 32) as u32)
    }

    fn exponent(self) -> u32 {
        self.0 as u32
    }
}

/// A product of positive powers of ascending variables. Monomials are ordered lexicographically,
/// with `x0 > x1 > … > 1`.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(not(test), derive(Debug))]
pub struct Monomial(SmallVec<[Power; 3]>);

impl Clone for Monomial {
    #[inline]
    fn clone(&self) -> Monomial {
        Monomial(SmallVec::from_slice(&self.0))
    }
}

impl Monomial {
    /// The empty product.
    pub fn one() -> Monomial {
        Monomial::default()
    }

    /// One variable.
    pub fn var(var: Var) -> Monomial {
        Monomial::power(var, 1)
    }

    /// `var^exponent`.
    pub fn power(var: Var, exponent: u32) -> Monomial {
        let mut monomial = Monomial::one();
        monomial.push(var, exponent);
        monomial
    }

    /// The product of `powers`, which may repeat variables and come in any order.
    pub fn from_powers(powers: impl IntoIterator<Item = (Var, u32)>) -> Monomial {
        let mut powers: SmallVec<[(Var, u32); 8]> = powers.into_iter().collect();
        powers.sort_unstable();
        let mut monomial = Monomial::one();
        for run in powers.chunk_by(|a, b| a.0 == b.0) {
            monomial.push(run[0].0, run.iter().fold(0, |sum, power| sum.strict_add(power.1)));
        }
        monomial
    }

    /// Multiplies by a power of a variable that comes after all the others.
    #[inline]
    pub(super) fn push(&mut self, var: Var, exponent: u32) {
        if exponent > 0 {
            self.0.push(Power::new(var, exponent));
        }
    }

    /// The variables in ascending order, each with its exponent.
    #[inline]
    pub fn powers(
        &self,
    ) -> impl DoubleEndedIterator<Item = (Var, u32)> + ExactSizeIterator + Clone {
        self.0.iter().map(|power| (power.var(), power.exponent()))
    }

    /// The sum of the exponents, or `u32::MAX` if it is more.
    pub fn degree(&self) -> u32 {
        self.powers().fold(0, |sum, (_, exponent)| sum.saturating_add(exponent))
    }

    /// The exponent of `var`.
    #[inline]
    pub fn degree_in(&self, var: Var) -> u32 {
        self.powers().find(|power| power.0 == var).map_or(0, |power| power.1)
    }

    /// Whether there is no variable.
    #[inline]
    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    /// This monomial with `var` left out.
    pub fn without(&self, var: Var) -> Monomial {
        let mut rest = self.clone();
        rest.0.retain(|power| power.var() != var);
        rest
    }

    /// The product. Panics if an exponent overflows, which [`Poly::times`](super::Poly::times)
    /// rules out beforehand.
    pub fn mul(&self, other: &Monomial) -> Monomial {
        self.merge(other, u32::strict_add)
    }

    /// Whether `other` is a multiple of this monomial.
    pub fn divides(&self, other: &Monomial) -> bool {
        let mut theirs = other.powers();
        self.powers().all(|(var, exponent)| {
            theirs.find(|power| power.0 >= var).is_some_and(|(v, e)| v == var && e >= exponent)
        })
    }

    /// The quotient, if it is a monomial.
    pub fn divide(&self, divisor: &Monomial) -> Option<Monomial> {
        divisor.divides(self).then(|| self.merge(divisor, |a, b| a - b))
    }

    #[inline]
    pub(super) fn merge(&self, other: &Monomial, combine: impl Fn(u32, u32) -> u32) -> Monomial {
        let (mut left, mut right) = (&self.0[..], &other.0[..]);
        let mut merged = Monomial::one();
        while let Some(next) = left.first().max(right.first()) {
            let var = next.var();
            let take = |side: &mut &[Power]| match side.first() {
                Some(&power) if power.var() == var => {
                    *side = &side[1..];
                    power.exponent()
                }
                _ => 0,
            };
            merged.push(var, combine(take(&mut left), take(&mut right)));
        }
        merged
    }
}
