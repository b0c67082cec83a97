//! The inequalities of a relaxation. Each is linear in the nodes, and plainly true as a polynomial.

use smallvec::{SmallVec, smallvec};

use crate::num::{Int, Rational};
use crate::proof::Product;

use super::lifting::{Lifting, Link};
use super::region::{LOWER, Limit, sign};

/// Something that is not negative, which is called its slack.
#[derive(Clone, Copy)]
pub enum Cut {
    Bound(Limit),
    /// McCormick's product of the slacks of two bounds on the factors. For a square it is the secant.
    Corner(Link, [Limit; 2]),
    /// The square of the distance from this value to the base of a square.
    Tangent(Link, f64),
}

impl Cut {
    /// The slack: coefficients of nodes, and two factors of the constant. No rounding is in them.
    pub fn slack(self) -> (SmallVec<[(usize, f64); 3]>, [f64; 2]) {
        match self {
            Cut::Bound(Limit { node, side, value }) => {
                (smallvec![(node, sign(side))], [-sign(side), value])
            }
            Cut::Corner(link, [a, b]) => {
                let both = sign(a.side) * sign(b.side);
                let terms =
                    [(link.whole, both), (a.node, -both * b.value), (b.node, -both * a.value)];
                (terms.into(), [both * a.value, b.value])
            }
            Cut::Tangent(link, at) => {
                (smallvec![(link.whole, 1.0), (link.factors[0], -2.0 * at)], [at, at])
            }
        }
    }

    /// The bounds that it rests on.
    pub fn limits(&self) -> &[Limit] {
        match self {
            Cut::Bound(limit) => std::slice::from_ref(limit),
            Cut::Corner(_, limits) => limits,
            Cut::Tangent(..) => &[],
        }
    }

    /// The slack, as a summand of an identity.
    pub fn product(self, lifting: &Lifting) -> Product {
        let one = Product::constant(Int::ONE);
        if let Cut::Tangent(link, value) = self {
            let (base, by) = Limit { node: link.factors[0], side: LOWER, value }.scaled(lifting);
            return one.times_square(base.poly).scaled(Rational::new(Int::ONE, &by * &by));
        }
        self.limits().iter().fold(one, |product, limit| {
            let (constraint, by) = limit.scaled(lifting);
            product.times(constraint).scaled(Rational::new(Int::from(sign(limit.side) as i64), by))
        })
    }
}
