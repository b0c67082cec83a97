//! Propositional variables and literals.

use std::ops::Not;

/// The solver's number for a positive formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BoolVar(u32);

impl BoolVar {
    #[inline]
    pub fn new(index: usize) -> Self {
        BoolVar(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that says that this variable has the value `truth`.
    #[inline]
    pub fn is(self, truth: bool) -> Lit {
        Lit(self.0 << 1 | u32::from(!truth))
    }
}

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    #[inline]
    pub fn var(self) -> BoolVar {
        BoolVar(self.0 >> 1)
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Less than twice the number of variables.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}
