//! Answers, as the library gives them.

use std::cmp::Ordering;
use std::fmt;

use crate::budget::{Budget, Stopped};
use crate::logic::{self, Printer, Sort, Vars, distinct_names, print_real};
use crate::poly::{UPoly, Var};
use crate::problem::smtlib::Query;
use crate::real::{Algebraic, real_roots};

use super::Prover;

/// Whether a formula has a real solution. It prints as `sat`, `unsat` or `unknown`.
#[derive(Clone, Debug)]
pub enum Answer {
    /// It has this one, which has been checked in exact arithmetic.
    Sat(Model),
    /// It has none.
    Unsat,
    /// The question is still open.
    Unknown(Reason),
}

/// Why there is no verdict.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// A limit was reached.
    #[error(transparent)]
    Stopped(#[from] Stopped),
    /// The strategy ended with cases open.
    #[error("the strategy left the goal open")]
    Incomplete,
    /// A certified answer was wanted, and the proof has a step on the word of this tactic.
    #[error("the proof has a trusted step, by `{0}`")]
    Uncertified(String),
    /// No polynomial formula is equivalent to the one given, or none was shown to be.
    #[error("the answer may depend on a division by zero, or a radical of a negative number")]
    Unspecified,
    /// A model or a proof failed its check, which is a fault in Budan.
    #[error("internal error: {0}")]
    Internal(String),
}

/// Values for the variables of a formula. It prints a line for each.
#[derive(Clone)]
pub struct Model {
    values: logic::Model,
    vars: Vars,
    declared: Vec<Var>,
}

/// An exact real algebraic number. It prints as a fraction, or as a decimal and a root of a polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number(pub(super) Algebraic);

impl Model {
    pub(super) fn new(values: logic::Model, query: &Query) -> Self {
        Model::over(values, &query.vars, query.declared.clone())
    }

    pub(super) fn over(values: logic::Model, vars: &Vars, declared: Vec<Var>) -> Self {
        Model { values, vars: vars.clone(), declared }
    }

    /// Each real variable's name and value. Where bound variables share a name, later ones get primes.
    pub fn reals(&self) -> impl Iterator<Item = (String, Number)> {
        self.named(Sort::Real).map(|(name, var)| (name, Number(self.values.real(var))))
    }

    /// Each Boolean variable's name and value.
    pub fn truths(&self) -> impl Iterator<Item = (String, bool)> {
        self.named(Sort::Bool).map(|(name, var)| (name, self.values.bool(var)))
    }

    fn named(&self, sort: Sort) -> impl Iterator<Item = (String, Var)> {
        let names = distinct_names(self.declared.iter().map(|&v| self.vars.name(v).to_string()));
        let all = names.into_iter().zip(self.declared.iter().copied());
        all.filter(move |&(_, var)| self.vars.sort(var) == sort)
    }

    /// The value of the real variable of this name.
    pub fn real(&self, name: &str) -> Option<Number> {
        self.find(name, Sort::Real).map(|var| Number(self.values.real(var)))
    }

    /// The value of the Boolean variable of this name.
    pub fn truth(&self, name: &str) -> Option<bool> {
        self.find(name, Sort::Bool).map(|var| self.values.bool(var))
    }

    fn find(&self, name: &str, sort: Sort) -> Option<Var> {
        let mut declared = self.declared.iter().copied();
        declared.find(|&var| *self.vars.name(var) == *name && self.vars.sort(var) == sort)
    }
}

impl Number {
    /// A float close to it.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }

    /// Whether it is a fraction.
    pub fn is_rational(&self) -> bool {
        self.0.as_rational().is_some()
    }

    /// The real root of a polynomial that has `index` others below it. The `coefficients` are decimal
    /// integers, the constant first. `None` if one is not, or if there is no such root.
    pub fn root(
        coefficients: &[impl AsRef<str>],
        index: usize,
        prover: &Prover,
    ) -> Result<Option<Number>, Stopped> {
        let parsed = coefficients.iter().map(|text| text.as_ref().parse().ok()).collect();
        let Some(coefficients) = parsed else { return Ok(None) };
        let roots = real_roots(&UPoly::new(coefficients), &prover.options.budget())?;
        Ok(roots.into_iter().nth(index).map(Number))
    }

    /// Its minimal polynomial and its index, as [`root`](Self::root) takes them. Above degree 256 the
    /// polynomial may be a multiple.
    pub fn polynomial(&self, prover: &Prover) -> Result<(Vec<String>, usize), Stopped> {
        let budget = prover.options.budget();
        self.0.prepare_to_print(&budget);
        let coefficients =
            self.0.minimal_poly().coefficients().iter().map(|c| c.to_string()).collect();
        Ok((coefficients, self.0.root_index(&budget)?))
    }

    /// Its decimal expansion, cut off after `places` digits past the point.
    pub fn digits(&self, places: u32, prover: &Prover) -> Result<String, Stopped> {
        self.0.to_decimal(places, &prover.options.budget())
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.compare(&other.0, &Budget::unlimited()).expect("no limit is set")
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Answer::Sat(_) => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown(_) => "unknown",
        })
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&Printer::new(&self.vars).assignments(&self.values, &self.declared).join("\n"))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.to_string().lines()).finish()
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&print_real(&self.0, "x"))
    }
}
