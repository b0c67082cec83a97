//! What a user supplies for a stage of Abstract Partial CAD (Passmore, 2011, definition 7.6.1).

mod script;
#[cfg(test)]
mod tests;
mod words;

use std::sync::Arc;

use crate::engine::cad::Coordinates;
use crate::logic::Formula;
use crate::tactic::{Case, Context};

use super::{Halt, Place, Strategy};

pub use script::Script;

#[derive(Clone)]
pub struct Stage {
    pub name: Arc<str>,
    pub program: Arc<dyn Program>,
    pub procedure: Strategy,
}

/// What a stage sees of a level.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub case: &'a Case,
    pub place: &'a Place,
    pub cx: &'a Context<'a>,
    /// The base line is level 1.
    pub level: usize,
    /// Of the cells that are left, in lexicographic order. There is at least one.
    pub samples: &'a [&'a Coordinates],
}

/// The covering width, the cell selection and the formula construction. Steps are counted from 1.
pub trait Program: Send + Sync {
    fn width(&self, scene: Scene) -> Result<usize, Halt>;

    fn select<'a>(&self, scene: Scene<'a>, step: usize) -> Result<Vec<&'a Coordinates>, Halt>;

    /// The region for a selection that is not empty. `None` passes over the step.
    fn formula(
        &self,
        scene: Scene,
        selected: &[&Coordinates],
        step: usize,
    ) -> Result<Option<Formula>, Halt>;
}
