//! Writes a refutation as a theorem of Rocq. Nothing here is trusted: Rocq is the judge.
//!
//! Every term gets a definition, and every formula and polynomial is written as a term. A *bridge*
//! proves that a term equals its normal form. Each step becomes a lemma that derives `False` from
//! its open hypotheses and the negations of its literals. `prelude.v` has the lemmas that they use.

mod bridge;
mod definitions;
mod identity;
mod interval;
mod names;
mod propagate;
mod script;
mod squares;
mod statement;
mod steps;
mod syntax;
mod terms;

use std::time::Duration;

use crate::budget::{Budget, Stopped};
use crate::logic::{Definition, Problem};

use super::{Lemma, Outline, Proof, Rule};

use script::Script;
pub use statement::Statement;

/// What a file has before its theorems.
pub const PRELUDE: &str = include_str!("prelude.v");

/// Why a refutation has no counterpart in Rocq.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Obstacle {
    #[error("the proof that was found uses {0}")]
    Uses(&'static str),
    #[error("the proof that was found has a trusted step, by `{0}`")]
    Trusted(&'static str),
    #[error("the proof that was found is too large for Rocq")]
    TooLarge,
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

type Written<T = String> = Result<T, Obstacle>;

/// A theorem, after the module of lemmas that prove it.
pub struct Theorem {
    pub text: String,
    /// A rough guess at the time that Rocq will take.
    pub effort: Duration,
}

impl Theorem {
    /// `proof` refutes `problem`, whose assertions deny `statement`.
    pub fn new(
        statement: &Statement,
        problem: &Problem,
        proof: &Proof,
        budget: &Budget,
    ) -> Result<Self, Obstacle> {
        // A product that was too large to expand here would be so in Rocq.
        let mut definitions = problem.subterms.iter().filter_map(|&v| problem.vars.definition(v));
        if definitions.any(|definition| matches!(*definition, Definition::Poly(_))) {
            return Err(Obstacle::TooLarge);
        }
        // Deferred steps may be dear, so a proof is first judged without them.
        let mut rules = proof.steps().into_iter().filter_map(Proof::step).map(|step| &step.rule);
        if rules.any(|rule| matches!(rule, Rule::Lemma(l) if matches!(**l, Lemma::Cell(_)))) {
            return Err(steps::CELLS);
        }
        let outline = Outline::new(proof, budget);
        budget.check()?;
        let mut script = Script::new(&problem.vars, &statement.parts(), budget);
        let refutation = steps::refute(&mut script, problem, &outline)?;
        let theorem = statement.theorem(&mut script, problem, &outline.core())?;
        let module = statement.module();
        let text = format!(
            "\nModule {module}.\nImport Rules.\nSection All.\n{}\n{refutation}End All.\nEnd {module}.\n\n{theorem}",
            script.text()
        );
        Ok(Theorem { text, effort: script.effort() })
    }
}
