//! Points with algebraic coordinates.

use super::Algebraic;
use crate::poly::Var;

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

    /// Gives `var` a value.
    pub fn set(&mut self, var: Var, value: Algebraic) {
        if self.0.len() <= var.index() {
            self.0.resize(var.index() + 1, None);
        }
        self.0[var.index()] = Some(value);
    }

    /// Takes away the value of `var`.
    pub fn unset(&mut self, var: Var) {
        if let Some(value) = self.0.get_mut(var.index()) {
            *value = None;
        }
    }
}
