//! Prints cases.

use std::borrow::Cow;

use crate::budget::Budget;
use crate::logic::{Formula, Lowering, Op, Printer, Term, Vars};
use crate::poly::Var;

use super::Case;

impl Printer<'_> {
    /// Prints `abs(x)` and `x/y` as such, where `case` has not yet put a variable in their place.
    pub fn for_case(vars: &Vars, case: &Case) -> Self {
        Self::over(Cow::Owned(case.named(vars))).inlining(case.opaque_vars())
    }

    /// The conjunction of a case.
    pub fn case(&self, case: &Case) -> String {
        let terms = self.formula_terms(&case.formulas().cloned().collect::<Vec<_>>());
        self.term(&Term::new(Op::And, terms))
    }

    /// A conjunct of `case`. A polynomial comparison that the user wrote keeps its form.
    pub fn as_written(&self, formula: &Formula, case: &Case) -> String {
        let is_plain = |var: &Var| self.vars().definition(*var).is_none();
        let is_polynomial =
            formula.as_atom().is_some_and(|atom| atom.poly.vars().iter().all(is_plain));
        let written = is_polynomial.then(|| self.written_term(formula, case)).flatten();
        self.term(&written.unwrap_or_else(|| self.formula_term(formula)))
    }

    /// The comparison that the user wrote for `atom`, turned round if `atom` is its negation.
    pub fn written_term(&self, atom: &Formula, case: &Case) -> Option<Term> {
        let term = case.written(atom)?;
        let &Op::Compare(relation) = term.op() else { return None };
        let lowered = Lowering::new(self.vars(), &Budget::unlimited()).formula(term).ok()?;
        let relation = if lowered == *atom { relation } else { !relation };
        Some(Term::new(Op::Compare(relation), term.operands().iter().cloned()))
    }
}
