//! The identities that say how the sign of a quadratic, or of a product of them, moves along a line.

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::identities::{Identities, Term};
use crate::engine::vts::points::{Root, TestPoint};
use crate::logic::{Formula, Relation};
use crate::num::{Int, Sign};
use crate::poly::{Poly, SharedPoly, Var};
use crate::proof::Recorder;

use super::{at, by_identities, holds_at};

#[derive(Clone, Copy)]
pub struct Calculus {
    /// The variable of the line.
    pub var: Var,
    /// A polynomial of a higher degree is taken by its factors.
    pub max_degree: u32,
}

impl Calculus {
    /// The coefficients of a quadratic around `point`: its value, its slope, and the leading one.
    pub fn taylor(self, poly: &Poly, point: Var) -> [Poly; 3] {
        let [height, slope] = [poly, &poly.derivative(self.var)].map(|p| at(p, self.var, point));
        [height, slope, poly.coefficient_in(self.var, 2)]
    }

    /// Says that `point` is this root.
    pub fn is_root(self, guard: &Formula, root: &Root, point: Var) -> Formula {
        let [height, slope, _] = self.taylor(&root.poly, point);
        let side = match root.slope {
            Sign::Zero => Relation::Any,
            sign => Relation::Eq.or(sign.into()),
        };
        Formula::and([
            guard.clone(),
            Formula::atom(&height, Relation::Eq),
            Formula::atom(&slope, side),
        ])
    }

    /// Completes the square at one point, and says what is left where leading coefficients are zero.
    pub fn at_one_point(
        self,
        poly: &Poly,
        point: Var,
        identities: &mut Identities,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let [c, b, _] = [0, 1, 2].map(|exponent| poly.coefficient_in(self.var, exponent));
        let [height, slope, a] = self.taylor(poly, point);
        let linear = &b * Poly::var(point) + &c;
        let discriminant =
            Root { poly: poly.clone(), slope: Sign::Zero }.discriminant(self.var, budget)?;
        if !a.is_zero() {
            identities.zero(&[
                (4, vec![&a, &height]),
                (-1, vec![&slope, &slope]),
                (1, vec![&discriminant]),
            ]);
        }
        identities.zero_modulo(&[(1, vec![&slope]), (-1, vec![&b])], &a, budget)?;
        identities.zero_modulo(&[(1, vec![&height]), (-1, vec![&linear])], &a, budget)?;
        identities.zero_modulo(&[(1, vec![&linear]), (-1, vec![&c])], &b, budget)
    }

    /// A quadratic rises by the distance times the mean of its slopes, and its slope by the distance
    /// times twice the leading coefficient.
    pub fn between(self, poly: &Poly, u: Var, v: Var, identities: &mut Identities) {
        let ([pu, su, a], [pv, sv, _]) = (self.taylor(poly, u), self.taylor(poly, v));
        let gap = Poly::var(u) - Poly::var(v);
        identities.zero(&[
            (2, vec![&pu]),
            (-2, vec![&pv]),
            (-1, vec![&gap, &su]),
            (-1, vec![&gap, &sv]),
        ]);
        identities.zero(&[(1, vec![&su]), (-1, vec![&sv]), (-2, vec![&a, &gap])]);
    }

    /// All that relates the signs of `poly` at a solution, at its `roots`, and at the `other` point
    /// or else at minus infinity.
    pub fn along(
        self,
        poly: &SharedPoly,
        (solution, other): (Var, Option<Var>),
        roots: &[(TestPoint, Var)],
        identities: &mut Identities,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let places: Vec<Var> = [solution].into_iter().chain(other).collect();
        let mut factors = vec![Poly::clone(poly)];
        if poly.degree_in(self.var) > self.max_degree {
            let powers = poly.factors(budget)?.factors.into_iter();
            factors =
                powers.flat_map(|(f, exponent)| vec![Poly::clone(&f); exponent as usize]).collect();
            self.multiply(&factors, &places, identities, budget)?;
            factors.dedup();
        }
        for factor in factors.iter().filter(|factor| factor.contains(self.var)) {
            let is_own =
                |root: &Root| root.poly == *factor || root.poly == factor.reductum(self.var, 1);
            let own = roots.iter().filter(|(point, _)| point.root().is_some_and(is_own));
            let own: Vec<Var> = own.map(|&(_, value)| value).collect();
            for &point in places.iter().chain(&own) {
                self.at_one_point(factor, point, identities, budget)?;
            }
            for (u, v) in places.iter().flat_map(|&u| own.iter().map(move |&v| (u, v))) {
                self.between(factor, u, v, identities);
            }
            if let Some(other) = other {
                self.between(factor, solution, other, identities);
                let [y, m] = [solution, other].map(Poly::var);
                own.iter().for_each(|&root| identities.order(&y, &m, &Poly::var(root)));
            }
        }
        Ok(())
    }

    /// The coefficients of a product are the convolution of those of its factors, around zero as
    /// around each of `places`.
    fn multiply(
        self,
        factors: &[Poly],
        places: &[Var],
        identities: &mut Identities,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let expansion = |poly: &Poly, centre: Option<Var>| {
            let Some(centre) = centre else { return poly.coefficients_in(self.var) };
            let mut derivative = poly.clone();
            let coefficients = (1..=poly.degree_in(self.var) + 1).map(|order| {
                let next =
                    derivative.derivative(self.var).map_coefficients(|c| c / Int::from(order));
                at(&std::mem::replace(&mut derivative, next), self.var, centre)
            });
            coefficients.collect()
        };
        let mut product = factors[0].clone();
        for factor in &factors[1..] {
            let next = product.times(factor, budget)?;
            for centre in places.iter().copied().map(Some).chain([None]) {
                budget.spend(50 * next.weight())?;
                let [left, right, whole] = [&product, factor, &next].map(|p| expansion(p, centre));
                for (power, coefficient) in whole.iter().enumerate() {
                    let pairs = right.iter().zip((0..=power).rev());
                    let pairs = pairs.filter_map(|(r, rest)| Some((1, vec![r, left.get(rest)?])));
                    identities.zero(&pairs.chain([(-1, vec![coefficient])]).collect::<Vec<Term>>());
                }
            }
            product = next;
        }
        Ok(())
    }

    /// Where `m` is the root of a test point, what holds at or just above `m` holds virtually.
    pub fn substitution(
        self,
        literal: &Formula,
        (guard, point): (&Formula, &TestPoint),
        m: Var,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Fact, Stopped> {
        let root = point.root().expect("the point is at or above a root").clone();
        let (var, is_above) = (self.var, point.is_above());
        let given = Formula::and([
            self.is_root(guard, &root, m),
            holds_at(literal, (var, m), is_above, budget)?,
        ]);
        let conclusion = Formula::implies(given, point.substitute(literal, var, budget)?);
        let poly = literal.as_atom().expect("only atoms have the variable").poly.clone();
        Ok(by_identities(conclusion, Vec::new(), recorder, move |identities, budget| {
            let mut derivative = Poly::clone(&poly);
            loop {
                self.sign_at_root(&derivative, &root, m, identities, budget)?;
                if !is_above || !derivative.contains(var) {
                    return Ok(());
                }
                derivative = derivative.derivative(var);
            }
        }))
    }

    /// Relates the sign of `poly` at `m`, which is `root`, to the polynomials that stand for it.
    fn sign_at_root(
        self,
        poly: &Poly,
        root: &Root,
        m: Var,
        identities: &mut Identities,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let (division, leading) = (
            poly.pseudo_divide(&root.poly, self.var, budget)?,
            root.poly.leading_coefficient_in(self.var),
        );
        let [height, slope, _] = self.taylor(&root.poly, m);
        let [value, rest] = [poly, &division.remainder].map(|p| at(p, self.var, m));
        let mut scaled = vec![&leading; division.power as usize];
        scaled.push(&value);
        identities.zero_modulo(&[(1, scaled), (-1, vec![&rest])], &height, budget)?;
        if !division.remainder.contains(self.var) {
            return identities.product(&[&rest, &leading], budget).map(drop);
        }
        let [rational, radical, norm] = root.surd(&division.remainder, self.var, budget)?;
        let sqrt = if root.slope == Sign::Negative { -slope } else { slope };
        let irrational = identities.product(&[&radical, &sqrt], budget)?;
        let (sum, conjugate) = (&rational + &irrational, &rational - &irrational);
        identities.zero(&[(2, vec![&leading, &rest]), (-1, vec![&sum])]);
        for (whole, sign) in [(&sum, 1), (&conjugate, -1)] {
            identities.zero(&[(-1, vec![whole]), (1, vec![&rational]), (sign, vec![&irrational])]);
        }
        identities.zero(&[(1, vec![&sum]), (1, vec![&conjugate]), (-2, vec![&rational])]);
        identities.zero(&[(1, vec![&sum]), (-1, vec![&conjugate]), (-2, vec![&irrational])]);
        identities.zero_modulo(
            &[(1, vec![&norm]), (-1, vec![&sum, &conjugate])],
            &height,
            budget,
        )?;
        for pair in [[&rational, &radical], [&rational, &leading], [&radical, &leading]] {
            identities.product(&pair, budget)?;
        }
        Ok(())
    }
}
