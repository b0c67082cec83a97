//! Prints cases.

use std::borrow::Cow;

use crate::budget::Budget;
use crate::logic::{Formula, Lowering, Op, Printer, Term, Vars};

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
        let written = || {
            let (term, vars) = (case.written(formula)?, formula.as_atom()?.poly.vars());
            let &Op::Compare(relation) = term.op() else { return None };
            vars.iter().all(|&var| self.vars().definition(var).is_none()).then_some(())?;
            let lowered = Lowering::new(self.vars(), &Budget::unlimited()).formula(term).ok()?;
            let relation = if lowered == *formula { relation } else { !relation };
            Some(Term::new(Op::Compare(relation), term.operands().iter().cloned()))
        };
        self.term(&written().unwrap_or_else(|| self.formula_term(formula)))
    }
}
