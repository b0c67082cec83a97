//! The operators of [`Int`]. Each tries a machine word first, and an owned operand lends its
//! storage to the result. As for `i64`, `/` rounds towards zero and `>>` rounds down.

use std::iter::Product;
use std::ops::{Add, Div, Mul, Neg, Rem, Shl, Shr, Sub};
use std::ops::{AddAssign, DivAssign, MulAssign, RemAssign, SubAssign};

use num_traits::ToPrimitive;

use super::Int;
use super::int::Repr::{Big, Small};

impl Int {
    /// Restores the invariant after a big value has changed in place.
    pub(super) fn shrink(&mut self) {
        if let Big(n) = &self.0
            && let Some(word) = n.to_i64()
        {
            self.0 = Small(word);
        }
    }
}

macro_rules! operator {
    ($Op:ident $op:ident $Assign:ident $assign:ident $checked:ident) => {
        impl $Op<&Int> for &Int {
            type Output = Int;

            #[inline]
            fn $op(self, other: &Int) -> Int {
                #[inline(never)]
                fn long(a: &Int, b: &Int) -> Int {
                    match (&a.0, &b.0) {
                        (Small(a), Small(b)) => i128::from(*a).$op(i128::from(*b)).into(),
                        (Small(a), Big(b)) => Int::from_big((*a).$op(&**b)),
                        (Big(a), Small(b)) => Int::from_big((&**a).$op(*b)),
                        (Big(a), Big(b)) => Int::from_big((&**a).$op(&**b)),
                    }
                }
                if let (Small(a), Small(b)) = (&self.0, &other.0)
                    && let Some(result) = a.$checked(*b)
                {
                    return Int(Small(result));
                }
                long(self, other)
            }
        }

        impl $Assign<&Int> for Int {
            #[inline]
            fn $assign(&mut self, other: &Int) {
                #[inline(never)]
                fn long(a: &mut Int, b: &Int) {
                    match (&mut a.0, &b.0) {
                        (Small(_), _) => *a = (&*a).$op(b),
                        (Big(a), Small(b)) => (**a).$assign(*b),
                        (Big(a), Big(b)) => (**a).$assign(&**b),
                    }
                    a.shrink();
                }
                if let (Small(a), Small(b)) = (&mut self.0, &other.0)
                    && let Some(result) = a.$checked(*b)
                {
                    *a = result;
                } else {
                    long(self, other);
                }
            }
        }

        impl $Assign<Int> for Int {
            #[inline]
            fn $assign(&mut self, other: Int) {
                self.$assign(&other);
            }
        }

        impl $Op<&Int> for Int {
            type Output = Int;

            #[inline]
            fn $op(mut self, other: &Int) -> Int {
                self.$assign(other);
                self
            }
        }

        impl $Op<Int> for Int {
            type Output = Int;

            #[inline]
            fn $op(self, other: Int) -> Int {
                self.$op(&other)
            }
        }

        impl $Op<Int> for &Int {
            type Output = Int;

            #[inline]
            fn $op(self, other: Int) -> Int {
                self.$op(&other)
            }
        }
    };
}

operator!(Add add AddAssign add_assign checked_add);
operator!(Sub sub SubAssign sub_assign checked_sub);
operator!(Mul mul MulAssign mul_assign checked_mul);
operator!(Div div DivAssign div_assign checked_div);
operator!(Rem rem RemAssign rem_assign checked_rem);

impl Neg for Int {
    type Output = Int;

    #[inline]
    fn neg(mut self) -> Int {
        match &mut self.0 {
            Small(n) => return (-i128::from(*n)).into(),
            Big(n) => **n = -std::mem::take(&mut **n),
        }
        self.shrink();
        self
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        -self.clone()
    }
}

impl Int {
    fn shifted_left(&self, places: u64) -> Int {
        match &self.0 {
            Small(n) if places < 64 => (i128::from(*n) << places).into(),
            _ => Int::from_big(&*self.big() << places),
        }
    }

    fn shifted_right(&self, places: u64) -> Int {
        match &self.0 {
            Small(n) => (n >> places.min(63)).into(),
            Big(n) => Int::from_big(&**n >> places),
        }
    }
}

macro_rules! shift {
    ($Op:ident $op:ident $shifted:ident) => {
        impl<P: ToPrimitive> $Op<P> for &Int {
            type Output = Int;

            fn $op(self, places: P) -> Int {
                self.$shifted(places.to_u64().expect("a shift is not negative"))
            }
        }

        impl<P: ToPrimitive> $Op<P> for Int {
            type Output = Int;

            fn $op(self, places: P) -> Int {
                if places.to_u64() == Some(0) { self } else { (&self).$op(places) }
            }
        }
    };
}

shift!(Shl shl shifted_left);
shift!(Shr shr shifted_right);

impl Product for Int {
    fn product<I: Iterator<Item = Int>>(factors: I) -> Int {
        factors.fold(Int::ONE, Mul::mul)
    }
}
