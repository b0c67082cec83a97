//! Lemmas that cut off a solution in which a product is wrong. They say that a product of two
//! constraints has the product of their signs, which is linear once the product is expanded.

use num_traits::{Signed, Zero};

use super::forms::{Factoring, Forms};
use crate::budget::{Budget, Stopped};
use crate::engine::simplex::{Side, Unknown};
use crate::logic::{Constraint, Relation};
use crate::num::{Int, Rational, RationalExt, Sign};
use crate::poly::Poly;
use crate::proof::{Identity, Product};

/// A tangent's point has at most this many binary places.
const MAX_PLACES: i64 = 128;

/// A solution of the simplex, and the lemmas found so far that it breaks.
pub struct Cuts<'a> {
    pub forms: &'a Forms,
    pub values: &'a [Rational],
    pub lemmas: Vec<Identity>,
    pub budget: &'a Budget,
}

impl Cuts<'_> {
    pub fn value(&self, unknown: Unknown) -> &Rational {
        &self.values[unknown.index()]
    }

    /// By how much the whole exceeds the product of its factors.
    pub fn error(&self, product: Factoring) -> Rational {
        self.value(product.whole) - self.value(product.left) * self.value(product.right)
    }

    fn constraint(&self, unknown: Unknown, relation: Relation, value: &Rational) -> Constraint {
        Constraint::new(self.forms.offset(unknown, value), relation)
    }

    fn sign_constraint(&self, unknown: Unknown, relation: Relation) -> Constraint {
        Constraint::new(self.forms.poly(unknown).clone(), relation)
    }

    fn multiply(&mut self, first: Constraint, second: Constraint) {
        self.lemmas.push(sign_of_product(first, second));
    }

    /// The sign of a product is the product of the signs.
    pub fn sign(&mut self, Factoring { whole, left, right }: Factoring) {
        let [m, x, y] = [whole, left, right].map(|unknown| self.value(unknown).sign());
        let (first, second) = match (x, y) {
            _ if m == x * y => return,
            _ if left == right && m == Sign::Negative => (Relation::Any, Relation::Any),
            (Sign::Zero, _) if left == right => (Relation::Eq, Relation::Eq),
            (Sign::Zero, _) => (Relation::Eq, Relation::Any),
            (_, Sign::Zero) => (Relation::Any, Relation::Eq),
            _ if m == Sign::Zero => (x.into(), y.into()),
            _ => (weak(x), weak(y)),
        };
        for (unknown, relation) in [(left, first), (right, second)] {
            if relation == Relation::Eq {
                self.lemmas.push(Identity::trichotomy(self.forms.poly(unknown)));
            }
        }
        self.multiply(self.sign_constraint(left, first), self.sign_constraint(right, second));
    }

    /// The bounds that an unknown has now, each as a relation to a value.
    fn bounds(&self, unknown: Unknown) -> Vec<(Relation, Rational)> {
        let sides = [(Side::Lower, Relation::Gt), (Side::Upper, Relation::Lt)];
        let bounds = sides.into_iter().filter_map(|(side, strict)| {
            let bound = &self.forms.simplex.bound(unknown, side)?.value;
            let relation = if bound.delta.is_zero() { strict.or(Relation::Eq) } else { strict };
            Some((relation, bound.real.clone()))
        });
        bounds.collect()
    }

    /// The sign that the solution gives to `(left - a) * (right - b)` once that is expanded.
    fn expanded_sign(&self, product: Factoring, a: &Rational, b: &Rational) -> Sign {
        let [m, x, y] = [product.whole, product.left, product.right].map(|u| self.value(u));
        (m - b * x - a * (y - b)).sign()
    }

    /// McCormick's envelope: the products of the factors' present bounds.
    pub fn envelope(&mut self, product: Factoring) {
        for (first, a) in self.bounds(product.left) {
            for (second, b) in self.bounds(product.right) {
                if !(first * second).holds(self.expanded_sign(product, &a, &b)) {
                    let first = self.constraint(product.left, first, &a);
                    self.multiply(first, self.constraint(product.right, second, &b));
                }
            }
        }
    }

    /// Monotonicity: two products with a common factor are ordered as their other factors are.
    pub fn order(&mut self, Factoring { whole, left, right }: Factoring) -> Result<(), Stopped> {
        for (shared, own) in [(left, right), (right, left)] {
            let rivals = self.forms.multiples(shared);
            self.budget.spend(8 * rivals.len())?;
            let gap = |a, b| Sign::from(self.value(a).compare(self.value(b)));
            let broken = rivals.iter().filter_map(|&(other, rival)| {
                let sign = self.value(shared).sign();
                Some((rival, contradicting(sign, gap(own, rival), gap(whole, other))?))
            });
            for (rival, (first, second)) in broken.take(2).collect::<Vec<_>>() {
                let difference =
                    Constraint::new(self.forms.poly(own) - self.forms.poly(rival), second);
                self.multiply(self.sign_constraint(shared, first), difference);
            }
        }
        Ok(())
    }

    /// A factor beyond 1 or -1 makes the other one larger in magnitude, and one within smaller.
    pub fn magnitude(&mut self, product: Factoring) {
        let Factoring { whole, left, right } = product;
        for (left, right) in [(left, right), (right, left)] {
            let (sign, unit) = (self.value(left).sign(), self.value(right).signum());
            let order = Sign::from(self.value(right).compare(&unit));
            let seen = (self.value(whole) - &unit * self.value(left)).sign();
            if let Some((first, second)) =
                contradicting(sign, order, seen).filter(|_| !unit.is_zero())
            {
                self.multiply(
                    self.sign_constraint(left, first),
                    self.constraint(right, second, &unit),
                );
            }
        }
    }

    /// If both factors of one product are at least as large as those of another, so is it.
    pub fn dominance(&mut self, large: Factoring, rivals: &[Factoring]) -> Result<(), Stopped> {
        self.budget.spend(20 * rivals.len())?;
        self.lemmas.extend(rivals.iter().find_map(|&small| self.dominates(large, small)));
        Ok(())
    }

    fn dominates(&self, large: Factoring, small: Factoring) -> Option<Identity> {
        let at_least = |a, b| self.value(a).abs().compare(&self.value(b).abs());
        let size = at_least(large.whole, small.whole);
        let pairings = [(small.left, small.right), (small.right, small.left)];
        let fits = |&(x, y): &(Unknown, Unknown)| {
            let (first, second) = (at_least(large.left, x), at_least(large.right, y));
            size.is_lt() && first.is_ge() && second.is_ge() && large.left != x && large.right != y
        };
        let (x, y) = pairings.into_iter().find(fits)?;
        let [big_x, big_y, x, y] = [large.left, large.right, x, y].map(|unknown| {
            let poly = self.forms.poly(unknown);
            if self.value(unknown).is_negative() { -poly } else { poly.clone() }
        });
        let holds = |poly: Poly| Constraint::new(poly, Relation::Ge);
        let denial = Constraint::new(&x * &y - &big_x * &big_y, Relation::Gt);
        let (wider, taller) = (holds(&big_x - &x), holds(&big_y - &y));
        Some(Identity::new([
            Product::of(wider).times(holds(big_y)),
            Product::of(taller).times(holds(x)),
            Product::of(denial),
        ]))
    }

    /// Multiplies a true constraint by monomials, where that makes only monomials that occur.
    pub fn multiples(&mut self, constraint: &Constraint) -> Result<(), Stopped> {
        let forms = self.forms;
        let known = constraint.poly.terms().iter().filter_map(|term| forms.find(&term.0));
        let rarest = known.map(|unknown| forms.multiples(unknown)).min_by_key(|list| list.len());
        self.budget.spend(10 + 5 * constraint.poly.len())?;
        rarest.into_iter().flatten().try_for_each(|&(_, factor)| self.multiple(constraint, factor))
    }

    fn multiple(&mut self, constraint: &Constraint, factor: Unknown) -> Result<(), Stopped> {
        let multiplier = &self.forms.poly(factor).terms()[0].0;
        let mut sum = Rational::zero();
        let mut unknowns = Vec::new();
        for (monomial, _) in constraint.poly.terms() {
            self.budget.spend(6)?;
            let Some(unknown) = self.forms.find(&monomial.mul(multiplier)) else { return Ok(()) };
            unknowns.push(unknown);
        }
        for (unknown, (_, coefficient)) in unknowns.into_iter().zip(constraint.poly.terms()) {
            self.budget.spend(20)?;
            sum += self.value(unknown) * coefficient;
        }
        let sign = self.value(factor).sign();
        let options = [Relation::Any, Relation::Ge, Relation::Le, sign.into()];
        let fits = |r: &Relation| r.holds(sign) && !(*r * constraint.relation).holds(sum.sign());
        if let Some(relation) = options.into_iter().find(fits) {
            self.multiply(self.sign_constraint(factor, relation), constraint.clone());
        }
        Ok(())
    }

    /// The tangent plane at a simple point near the solution, in the two quadrants where the
    /// product lies on the other side of it than the solution does.
    pub fn tangent(&mut self, product: Factoring) -> Result<(), Stopped> {
        let Factoring { left, right, .. } = product;
        let error = self.error(product).sign();
        let (x, y) = (self.value(left).clone(), self.value(right).clone());
        let mut places = -(x.abs().max(y.abs()).to_integer().bits() as i64);
        while places <= MAX_PLACES {
            self.budget.spend(300 * (1 + places.max(0) as usize / 32))?;
            let [below_x, above_x, below_y, above_y] =
                [(&x, false), (&x, true), (&y, false), (&y, true)]
                    .map(|(value, up)| round(value, places, up));
            // The product is above the plane where both factors are on the same side of the point.
            let corners = match error {
                Sign::Negative => [
                    (below_x, Relation::Ge, below_y, Relation::Ge),
                    (above_x, Relation::Le, above_y, Relation::Le),
                ],
                _ => [
                    (below_x, Relation::Ge, above_y, Relation::Le),
                    (above_x, Relation::Le, below_y, Relation::Ge),
                ],
            };
            let before = self.lemmas.len();
            for (a, first, b, second) in corners {
                if self.expanded_sign(product, &a, &b) == error {
                    let is_square = left == right && error == Sign::Negative;
                    let [first, second] =
                        if is_square { [Relation::Any; 2] } else { [first, second] };
                    self.multiply(
                        self.constraint(left, first, &a),
                        self.constraint(right, second, &b),
                    );
                }
            }
            if self.lemmas.len() > before {
                break;
            }
            places += 1 + places.abs() / 4;
        }
        Ok(())
    }
}

/// The lemma on the sign of the product of two constraints.
pub fn sign_of_product(first: Constraint, second: Constraint) -> Identity {
    let expanded = &first.poly * &second.poly;
    let product = if first == second {
        Product::constant(Int::ONE).times_power(first, 2)
    } else {
        Product::of(first).times(second)
    };
    let denial = Constraint::new(expanded, !product.relation());
    Identity::new([product, -Product::of(denial)])
}

fn weak(sign: Sign) -> Relation {
    Relation::from(sign).or(Relation::Eq)
}

/// Weak relations for two factors of these signs, whose product cannot have the sign `seen`.
fn contradicting(first: Sign, second: Sign, seen: Sign) -> Option<(Relation, Relation)> {
    match (second, seen) {
        _ if first == Sign::Zero || seen == first * second => None,
        (Sign::Zero, _) => Some((weak(first), weak(-(first * seen)))),
        (_, Sign::Zero) => Some((first.into(), second.into())),
        _ => Some((weak(first), weak(second))),
    }
}

/// The next multiple of `2^-places` at or beyond `value`.
fn round(value: &Rational, places: i64, up: bool) -> Rational {
    let scaled = value * Rational::dyadic(Int::ONE, places);
    Rational::dyadic(if up { scaled.ceil() } else { scaled.floor() }.to_integer(), -places)
}
