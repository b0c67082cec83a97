//! Optima, as the library gives them.

use std::fmt;

use crate::logic::Sort;
use crate::num::Approximate;
use crate::problem::smtlib::Query;
use crate::problem::{Diagnostic, GoalFile, Intent, Scope, Source};
use crate::prover::{Model, Number, Prover, Reason};

use super::{Extent, Finding, Optimised, Point};

/// How far an objective goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attainment {
    /// A point has the best value.
    Attained,
    /// Points come arbitrarily close to a value that none has.
    Approached,
    /// Points pass every value.
    Unbounded,
    /// The constraints have no solution.
    Unsat,
    /// Only bounds on the best value are known.
    Enclosed,
}

/// The best value of an objective, or bounds on it. It prints as `minimum = 1/2`.
#[derive(Clone, Debug)]
pub struct Optimum {
    finding: Finding,
    model: Option<Model>,
    near: Vec<(String, f64)>,
    reason: Option<Reason>,
}

impl Optimum {
    /// Of the first objective, with values for the declared variables of `query`.
    pub(in crate::prover) fn new(mut all: Optimised, query: &Query) -> Self {
        let (outcome, mut model, mut near) = (all.outcomes.swap_remove(0), None, Vec::new());
        match outcome.shown_point() {
            Some(Point::Exact(values)) => model = Some(Model::new(values.clone(), query)),
            Some(Point::Near(cube)) => {
                for var in query.declared.iter().filter(|&&v| query.vars.sort(v) == Sort::Real) {
                    let centre = cube.sides.get(var).map_or(0.0, |(centre, _)| centre.to_f64());
                    near.push((query.vars.name(*var).to_string(), centre));
                }
            }
            None => {}
        }
        Optimum { finding: outcome.finding, model, near, reason: all.reason }
    }

    /// What kind of answer it is.
    pub fn attainment(&self) -> Attainment {
        match self.finding.extent {
            Extent::Attained(_) => Attainment::Attained,
            Extent::Approached(_) => Attainment::Approached,
            Extent::Unbounded => Attainment::Unbounded,
            Extent::Empty => Attainment::Unsat,
            Extent::Between(_) => Attainment::Enclosed,
        }
    }

    /// The value that is attained or approached.
    pub fn value(&self) -> Option<Number> {
        let (Extent::Attained(value) | Extent::Approached(value)) = &self.finding.extent else {
            return None;
        };
        Some(Number(value.clone()))
    }

    /// A float at or below the best value, and one at or above it.
    pub fn bounds(&self) -> (Option<f64>, Option<f64>) {
        self.finding.bounds().into()
    }

    /// The point that attains the value, or else the best exact point so far.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()
    }

    /// Each real variable's name and a float close to its value at the best point, exact or not.
    pub fn approximate(&self) -> Vec<(String, f64)> {
        let floats = |model: &Model| model.reals().map(|(name, x)| (name, x.to_f64())).collect();
        self.model.as_ref().map_or_else(|| self.near.clone(), floats)
    }

    /// Why the bounds are not within the gap.
    pub fn reason(&self) -> Option<&Reason> {
        self.reason.as_ref()
    }
}

impl fmt::Display for Optimum {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.finding.fmt(f)
    }
}

impl Prover {
    /// The least value of a term where a formula holds, which may be `true`.
    pub fn minimize(&self, term: &str, formula: &str) -> Result<Optimum, Diagnostic> {
        self.optimum(term, formula, false)
    }

    /// The greatest value of a term where a formula holds, which may be `true`.
    pub fn maximize(&self, term: &str, formula: &str) -> Result<Optimum, Diagnostic> {
        self.optimum(term, formula, true)
    }

    /// Sets how close bounds on an optimum must be, relatively or absolutely. With 0, only the exact
    /// value will do. The default is 1e-6.
    pub fn set_gap(&mut self, gap: f64) {
        self.options.gap = Some(if gap > 0.0 { gap.min(1.0) } else { 0.0 });
    }

    fn optimum(&self, term: &str, formula: &str, maximize: bool) -> Result<Optimum, Diagnostic> {
        let goal = GoalFile::of_formula(Scope::default(), &Source::new("formula", formula))?;
        let (query, text) = goal
            .inquiry(Intent::Check)?
            .with_objective(&Source::new("objective", term), maximize)?;
        Ok(Optimum::new(self.optimise_plainly(&query, &text, false)?, &query))
    }
}
