//! A question that is stated a formula at a time.

use rustc_hash::FxHashSet;

use crate::logic::{Op, Sort, Term};
use crate::poly::Var;
use crate::problem::{Diagnostic, Inquiry, Reading, Scope, Source};

/// Assumptions, and any claims to prove from them, as a goal file states them. A method that fails
/// changes nothing.
#[derive(Clone)]
pub struct Question(pub(crate) Inquiry);

impl Default for Question {
    fn default() -> Self {
        Self::new()
    }
}

impl Question {
    /// With nothing assumed and nothing claimed.
    pub fn new() -> Self {
        Question(Inquiry { scope: Scope::default(), hypotheses: Vec::new(), claims: Vec::new() })
    }

    /// Declares Boolean variables, such as `p q`. Use declares a real one.
    pub fn declare_bools(&mut self, names: &str) -> Result<(), Diagnostic> {
        let mut scope = self.0.scope.clone();
        scope.declare_all(names.into(), Sort::Bool).map_err(placed("names", names))?;
        self.0.scope = scope;
        Ok(())
    }

    /// Makes an abbreviation, such as `let V = x^2 + y^2`.
    pub fn abbreviate(&mut self, statement: &str) -> Result<(), Diagnostic> {
        self.hide_introduced(statement.split_once('=').map_or("", |(_, body)| body));
        self.0.scope.abbreviate(statement.into()).map_err(placed("abbreviation", statement))
    }

    /// Adds an assumption. Cores number them from 0.
    pub fn assume(&mut self, formula: &str) -> Result<(), Diagnostic> {
        self.read(formula).map(|reading| self.0.hypotheses.push(reading))
    }

    /// Adds a claim. The question is then whether there is a counterexample.
    pub fn claim(&mut self, formula: &str) -> Result<(), Diagnostic> {
        self.read(formula).map(|reading| self.0.claims.push(reading))
    }

    fn read(&mut self, formula: &str) -> Result<Reading, Diagnostic> {
        self.hide_introduced(formula);
        self.0.scope.formula(formula).map_err(placed("formula", formula))
    }

    /// Makes a name such as `_3` the user's own, though an earlier run introduced variable 3.
    pub(super) fn hide_introduced(&mut self, text: &str) {
        let scope = &mut self.0.scope;
        let is_suspect = |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit() || c == '+');
        if !text.split('_').skip(1).any(is_suspect) {
            return;
        }
        for (name, _) in scope.parse(text.into()).iter().flat_map(|parsed| parsed.names()) {
            if scope.get(name).is_some_and(|var| scope.vars().definition(var).is_some()) {
                scope.adopt(scope.vars().declare(name, Sort::Real));
            }
        }
    }

    /// Those of `vars` that occur in it or in `others`. An abbreviation may have declared more.
    pub(super) fn occurring(&self, mut vars: Vec<Var>, others: &[Term]) -> Vec<Var> {
        let stated = self.0.hypotheses.iter().chain(&self.0.claims);
        let roots = stated.flat_map(|part| part.conditions.iter().chain([&part.term]));
        let var_of = |term: &Term| if let Op::Var(var, _) = term.op() { Some(*var) } else { None };
        let found: FxHashSet<_> =
            Term::subterms(roots.chain(others)).into_iter().filter_map(var_of).collect();
        vars.retain(|var| found.contains(var));
        vars
    }
}

fn placed(name: &str, text: &str) -> impl FnOnce(Diagnostic) -> Diagnostic {
    move |error| error.in_source(&Source::new(name, text))
}
