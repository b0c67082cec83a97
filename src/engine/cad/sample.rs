//! The two representations of a sample point: isolating intervals and Thom encodings.

use std::cmp::Ordering;

use crate::budget::{Budget, Stopped};
use crate::num::Sign;
use crate::poly::{Poly, Var};
use crate::real::{self, Algebraic, Point, ThomPoint, ThomRoot};

/// Ascending roots, and the sign below each and above the last. A nullified polynomial has no roots
/// and the sign zero.
pub type Line<R> = (Vec<R>, Vec<Sign>);

/// Values for the variables of the lowest levels.
pub trait Sample: Clone + Default {
    /// A value for the next variable.
    type Root: Clone;

    fn sign(&self, poly: &Poly, budget: &Budget) -> Result<Sign, Stopped>;
    /// The roots and signs along the next variable.
    fn line(&self, poly: &Poly, budget: &Budget) -> Result<Line<Self::Root>, Stopped>;
    fn compare(a: &Self::Root, b: &Self::Root, budget: &Budget) -> Result<Ordering, Stopped>;
    /// This sample, with a rational number between two roots for the next variable.
    fn in_sector(
        &self,
        low: Option<&Self::Root>,
        high: Option<&Self::Root>,
        budget: &Budget,
    ) -> Result<Self, Stopped>;
    fn with_root(&self, root: &Self::Root) -> Self;
    fn point(&self, budget: &Budget) -> Result<Point, Stopped>;
}

#[derive(Clone, Default)]
pub struct Intervals {
    point: Point,
    next: u32,
}

impl Sample for Intervals {
    type Root = Algebraic;

    fn sign(&self, poly: &Poly, budget: &Budget) -> Result<Sign, Stopped> {
        real::sign_at(poly, &self.point, budget)
    }

    fn line(&self, poly: &Poly, budget: &Budget) -> Result<Line<Algebraic>, Stopped> {
        let line = real::signs_along(poly, Var(self.next), &self.point, budget)?;
        Ok((line.roots, line.signs))
    }

    fn compare(a: &Algebraic, b: &Algebraic, budget: &Budget) -> Result<Ordering, Stopped> {
        a.compare(b, budget)
    }

    fn in_sector(
        &self,
        low: Option<&Algebraic>,
        high: Option<&Algebraic>,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        Ok(self.with_root(&real::rational_between(low, high, budget)?.into()))
    }

    fn with_root(&self, root: &Algebraic) -> Self {
        let mut point = self.point.clone();
        point.set(Var(self.next), root.clone());
        Intervals { point, next: self.next + 1 }
    }

    fn point(&self, _: &Budget) -> Result<Point, Stopped> {
        Ok(self.point.clone())
    }
}

impl Sample for ThomPoint {
    type Root = ThomRoot;

    fn sign(&self, poly: &Poly, budget: &Budget) -> Result<Sign, Stopped> {
        self.sign(poly, budget)
    }

    fn line(&self, poly: &Poly, budget: &Budget) -> Result<Line<ThomRoot>, Stopped> {
        self.roots(poly, budget)
    }

    fn compare(a: &ThomRoot, b: &ThomRoot, budget: &Budget) -> Result<Ordering, Stopped> {
        a.compare(b, budget)
    }

    fn in_sector(
        &self,
        low: Option<&ThomRoot>,
        high: Option<&ThomRoot>,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        Ok(self.with_rational(ThomRoot::between(low, high, budget)?))
    }

    fn with_root(&self, root: &ThomRoot) -> Self {
        self.with_root(root)
    }

    fn point(&self, budget: &Budget) -> Result<Point, Stopped> {
        self.isolate(budget)
    }
}
