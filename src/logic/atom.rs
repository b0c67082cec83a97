//! Relations to zero, and the atoms of formulas.

use std::ops::{Mul, Not};

use crate::num::Sign;
use crate::poly::{SharedPoly, Var};

/// A relation to zero, which is the set of signs that satisfy it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    /// Holds for no sign.
    Never = 0b000,
    /// `< 0`
    Lt = 0b001,
    /// `= 0`
    Eq = 0b010,
    /// `<= 0`
    Le = 0b011,
    /// `> 0`
    Gt = 0b100,
    /// `/= 0`
    Ne = 0b101,
    /// `>= 0`
    Ge = 0b110,
    /// Holds for every sign.
    Any = 0b111,
}

impl Relation {
    fn from_bits(bits: u8) -> Self {
        use Relation::*;
        [Never, Lt, Eq, Le, Gt, Ne, Ge, Any][usize::from(bits & 0b111)]
    }

    /// Whether a number of this sign is so related to zero.
    pub fn holds(self, sign: Sign) -> bool {
        self as u8 & Relation::from(sign) as u8 != 0
    }

    pub(crate) fn signs(self) -> impl Iterator<Item = Sign> {
        [Sign::Negative, Sign::Zero, Sign::Positive].into_iter().filter(move |&s| self.holds(s))
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self::from_bits(self as u8 & other as u8)
    }

    pub(crate) fn or(self, other: Self) -> Self {
        Self::from_bits(self as u8 | other as u8)
    }

    /// The relation of `p^exponent`, where `p` has this one.
    pub(crate) fn pow(self, exponent: u32) -> Self {
        match exponent {
            0 => Relation::Gt,
            _ if exponent % 2 == 1 => self,
            _ => self.signs().map(|sign| sign * sign).collect(),
        }
    }

    /// Whether it excludes zero, and so describes an open set.
    pub(crate) fn is_strict(self) -> bool {
        !self.holds(Sign::Zero)
    }
}

impl From<Sign> for Relation {
    fn from(sign: Sign) -> Self {
        match sign {
            Sign::Negative => Relation::Lt,
            Sign::Zero => Relation::Eq,
            Sign::Positive => Relation::Gt,
        }
    }
}

impl FromIterator<Sign> for Relation {
    fn from_iter<I: IntoIterator<Item = Sign>>(signs: I) -> Self {
        signs.into_iter().fold(Relation::Never, |all, sign| all.or(sign.into()))
    }
}

impl Not for Relation {
    type Output = Relation;

    fn not(self) -> Relation {
        Self::from_bits(!(self as u8))
    }
}

/// The signs that a product can have.
impl Mul for Relation {
    type Output = Relation;

    fn mul(self, other: Relation) -> Relation {
        self.signs().flat_map(|a| other.signs().map(move |b| a * b)).collect()
    }
}

/// A constraint in normal form: the polynomial is primitive, not constant, and has a positive
/// leading coefficient, and the relation is neither `Never` nor `Any`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Atom<'a> {
    pub poly: &'a SharedPoly,
    pub relation: Relation,
}

/// As a polynomial in `var`, `poly` is not zero and has more than `index` distinct real roots, and
/// `var` minus root number `index`, counted upwards from 0, has this `sign`.
///
/// These bound the cells in `mcsat`'s lemmas. They never occur in a goal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RootAtom {
    pub var: Var,
    pub poly: SharedPoly,
    pub index: usize,
    pub sign: Sign,
}
