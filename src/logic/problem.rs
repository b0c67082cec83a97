//! A list of assertions, lowered.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::poly::Var;

use super::{Formula, Lowering, Op, Term, Vars};

/// The question whether some assertions hold together. Cores and proofs number them from 0.
#[derive(Clone, Debug)]
pub struct Problem {
    pub vars: Vars,
    pub assertions: Vec<Formula>,
    /// The assertions as they were written.
    pub terms: Arc<[Term]>,
    /// For a positive atom, a comparison that the user wrote for it or for its negation.
    pub written: Arc<FxHashMap<Formula, Term>>,
    /// The variables that stand for subterms, in the order of the text.
    pub subterms: Arc<[Var]>,
}

impl Problem {
    pub fn new(vars: &Vars, terms: &[Term], budget: &Budget) -> Result<Self, Stopped> {
        let mut lowering = Lowering::new(vars, budget);
        lowering.lower_all(terms)?;
        let assertions = terms.iter().map(|term| lowering.formulas[term].clone()).collect();
        let compared =
            lowering.formulas.iter().filter(|(term, _)| matches!(term.op(), Op::Compare(_)));
        let written = compared.map(|(term, atom)| (atom.positive(), term.clone()));
        let (written, subterms) = (Arc::new(written.collect()), lowering.subterms.take().into());
        Ok(Problem { vars: vars.clone(), assertions, terms: terms.into(), written, subterms })
    }
}
