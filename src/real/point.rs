//! Points with algebraic coordinates.

use super::Algebraic;
use super::root::Root;
use crate::budget::{Budget, Stopped};
use crate::poly::{Poly, Var};

/// Values for some of the variables.
#[derive(Clone, Debug, Default)]
pub struct Point(Vec<Option<Algebraic>>);

impl Point {
    /// The point where no variable has a value.
    pub fn new() -> Point {
        Point::default()
    }

    /// The value of `var`, if it has one.
    #[inline]
    pub fn get(&self, var: Var) -> Option<&Algebraic> {
        self.0.get(var.index())?.as_ref()
    }

    #[inline]
    pub(super) fn value(&self, var: Var) -> &Algebraic {
        self.get(var).expect("the variable has a value")
    }

    pub(super) fn root(&self, var: Var) -> &Root {
        self.value(var).as_root().expect("the value is irrational")
    }

    /// A positive multiple of `poly` with the rational values put in, except that of `free`.
    pub fn put_rationals(
        &self,
        poly: &Poly,
        free: Option<Var>,
        budget: &Budget,
    ) -> Result<Poly, Stopped> {
        let value = |var| self.get(var).filter(|_| Some(var) != free)?.as_rational();
        Ok(poly.specialize(value, budget)?.0)
    }

    /// Does [`Algebraic::prepare_to_print`] for each value.
    pub fn prepare_to_print(&self, budget: &Budget) {
        self.0.iter().flatten().for_each(|value| value.prepare_to_print(budget));
    }

    /// Gives `var` a value.
    pub fn set(&mut self, var: Var, value: Algebraic) {
        if self.0.len() <= var.index() {
            self.0.resize(var.index() + 1, None);
        }
        self.0[var.index()] = Some(value);
    }
}
