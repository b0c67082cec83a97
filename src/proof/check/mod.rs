//! The certificate checker.
//!
//! It trusts integer, rational, interval and plain polynomial arithmetic, and the formulas of
//! `logic`. It factors nothing, remembers nothing from one check to the next, and has no floating
//! point. `docs/certificates.md` states each rule and why it is sound.

mod cell;
mod conflict;
mod descartes;
mod identity;
mod interval;
mod model;
mod newton;
mod optimum;
mod perturb;
mod point;
mod projection;
mod propagate;
mod quantifier;
mod remainders;
mod roots;
mod stack;
mod steps;
mod table;
#[cfg(test)]
mod tests;
mod verify;

use crate::budget::{Budget, Stopped};
use crate::logic::{Problem, Role};
use crate::poly::Var;

use super::format::{Assignment, Entry};

pub use newton::Cube;
pub use quantifier::has_quantifier;
pub use verify::{denials, verify};

/// What is known of a certificate that has no wrong step.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Verified {
    /// How many steps it has. A model has none, unless the problem has quantifiers.
    pub steps: usize,
    /// The number of each step that has no justification, and the tactic that made it.
    pub trusted: Vec<(usize, String)>,
}

/// Why a certificate was not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("{0}: {1}")]
    Wrong(Place, String),
    #[error("the check did not finish: {0}")]
    Stopped(#[from] Stopped),
}

/// A part of a certificate. Rows and steps are counted from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Place {
    #[error("the model")]
    Model,
    #[error("row {0} of the table")]
    Row(usize),
    /// With the name of its rule.
    #[error("step {0} ({1})")]
    Step(usize, String),
    #[error("the conclusion")]
    Conclusion,
}

impl Entry {
    /// Checks that this is evidence for its answer to `problem`. `Unknown` claims nothing, and passes.
    pub fn verify(&self, problem: &Problem, budget: &Budget) -> Result<Verified, Failure> {
        match self {
            Entry::Unknown => Ok(Verified::default()),
            Entry::Sat(model) => model.verify(problem, budget),
            Entry::Unsat(refutation) => steps::check(refutation, problem, budget),
            _ => Err(Fault::from("it has no verdict").at(Place::Conclusion)),
        }
    }
}

impl Verified {
    /// The steps of a further refutation are counted on from these.
    fn append(&mut self, more: Verified) {
        self.trusted.extend(more.trusted.into_iter().map(|(step, by)| (self.steps + step, by)));
        self.steps += more.steps;
    }
}

impl Assignment {
    fn verify(&self, problem: &Problem, budget: &Budget) -> Result<Verified, Failure> {
        model::check(self, problem, budget).map_err(|fault| fault.at(Place::Model))?;
        let Some(refutation) = &self.refutation else { return Ok(Verified::default()) };
        steps::check(refutation, &self.denial(problem, budget)?, budget)
    }

    /// The problem that its `refutation` refutes.
    pub(super) fn denial(&self, problem: &Problem, budget: &Budget) -> Result<Problem, Failure> {
        quantifier::denial(self, problem, budget).map_err(|fault| fault.at(Place::Model))
    }
}

/// The variables that the problem depends on or binds, in order of declaration. Each comes after
/// its name, and whether it is bound.
pub(super) fn named_vars(problem: &Problem) -> Vec<((String, bool), Var)> {
    let named = |var| match problem.vars.role(var) {
        Role::Declared(name, _) => Some(((name.to_string(), false), var)),
        Role::Bound(name, _) => Some(((name.to_string(), true), var)),
        _ => None,
    };
    problem.vars.within(&problem.assertions).into_iter().filter_map(named).collect()
}

/// A [`Failure`] that does not know its place yet.
#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{0}")]
    Wrong(String),
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

type Checked<T = ()> = Result<T, Fault>;

impl Fault {
    fn at(self, place: Place) -> Failure {
        match self {
            Fault::Wrong(why) => Failure::Wrong(place, why),
            Fault::Stopped(stopped) => Failure::Stopped(stopped),
        }
    }
}

impl From<&str> for Fault {
    fn from(why: &str) -> Self {
        Fault::Wrong(why.into())
    }
}

impl From<String> for Fault {
    fn from(why: String) -> Self {
        Fault::Wrong(why)
    }
}

fn require(condition: bool, otherwise: &str) -> Checked {
    if condition { Ok(()) } else { Err(otherwise.into()) }
}
