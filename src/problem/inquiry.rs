//! The question that hypotheses and claims put, as assertions to satisfy.

use rustc_hash::FxHashSet;

use crate::logic::{Op, Term};

use super::smtlib::{Query, operator::conjunction};
use super::{Reading, Scope};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    /// Is there a point at which it holds?
    Check,
    /// Is there a point at which it fails?
    Prove,
}

/// Is there a point at which the hypotheses hold and, if there are claims, one of them is defined
/// and false?
#[derive(Clone)]
pub struct Inquiry {
    pub scope: Scope,
    pub hypotheses: Vec<Reading>,
    pub claims: Vec<Reading>,
}

impl Inquiry {
    pub fn query(&self) -> Query {
        let denial = self.claim().map(|claim| claim.denied());
        let assertions: Vec<_> =
            self.hypotheses.iter().map(Reading::asserted).chain(denial).collect();
        let (vars, declared) = (self.scope.vars().clone(), self.scope.declared().to_vec());
        Query {
            vars,
            declared,
            names: vec![None; assertions.len()],
            assertions,
            objectives: vec![],
        }
    }

    /// The claims as one. A proviso that they do not all have covers only its own claim.
    pub fn claim(&self) -> Option<Reading> {
        let (first, others) = self.claims.split_first()?;
        let mut shared = first.conditions.clone();
        shared.retain(|proviso| others.iter().all(|claim| claim.conditions.contains(proviso)));
        let is_shared: FxHashSet<_> = shared.iter().collect();
        let parts = self.claims.iter().map(|Reading { term, conditions }| {
            let own: Vec<_> =
                conditions.iter().filter(|c| !is_shared.contains(c)).cloned().collect();
            if own.is_empty() {
                term.clone()
            } else {
                Term::new(Op::Implies, [conjunction(own), term.clone()])
            }
        });
        Some(Reading { term: conjunction(parts.collect()), conditions: shared.clone() })
    }

    /// All that a refutation takes for granted.
    pub fn provisos(&self) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let all = self.hypotheses.iter().chain(&self.claims).flat_map(|part| &part.conditions);
        all.filter(|&proviso| seen.insert(proviso)).cloned().collect()
    }
}
