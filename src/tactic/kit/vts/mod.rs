//! Eliminates variables by virtual substitution, depth first, with simplification between steps.
//!
//! The search keeps a conjunction of facts. An equation is used first, since it gives at most two
//! test points. Each branch assumes its disjunct, and the proof that one of them holds is put off
//! until a certificate needs it.

mod equation;
mod moves;
#[cfg(test)]
mod tests;
mod tidy;

use std::sync::Arc;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::witness::{self, polys_of};
use crate::logic::{Formula, Model};
use crate::poly::Var;
use crate::proof::{Proof, Recorder, Rule};
use crate::tactic::Context;

/// Which eliminations the search may make.
pub struct Limits<'a> {
    /// The variables to eliminate, ascending.
    pub vars: &'a [Var],
    /// 1 or 2.
    pub max_degree: u32,
    pub equations_only: bool,
    /// The most terms that a conjunction may have.
    pub max_size: usize,
}

/// The eliminated variables, latest first, each with a formula that it must be made to satisfy.
#[derive(Clone, Default)]
pub struct Trail(Option<Arc<(Var, Formula, Trail)>>);

impl Trail {
    fn after(&self, var: Var, formula: Formula) -> Self {
        Trail(Some(Arc::new((var, formula, self.clone()))))
    }

    /// Turns a model of what is left into a model of what the search began with.
    pub fn repair(&self, model: &mut Model, budget: &Budget) -> Result<(), Stopped> {
        let mut entries = std::iter::successors(self.0.as_ref(), |entry| entry.2.0.as_ref());
        entries.try_for_each(|entry| witness::find(model, entry.0, &entry.1, budget))
    }
}

impl Drop for Trail {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some((_, _, mut earlier)) = next.and_then(Arc::into_inner) {
            next = earlier.0.take();
        }
    }
}

/// A conjunction from which nothing more can be eliminated.
pub struct Leaf {
    pub formula: Formula,
    pub trail: Trail,
}

impl Leaf {
    pub fn has_lost_a_variable(&self) -> bool {
        self.trail.0.is_some()
    }
}

pub enum Eliminated {
    /// Nothing was left of one conjunction.
    Satisfiable(Trail),
    /// The leaves, and the fact that one of them holds.
    Residue(Vec<Leaf>, Fact),
    /// The leaves together passed the limit on size.
    TooLarge,
}

/// A conjunction that the search has yet to visit.
struct Branch {
    facts: Vec<Fact>,
    trail: Trail,
}

/// Why a conjunction implies that one of its branches holds.
enum Reason {
    /// The branches assume the literals of this clause, one each.
    Split(Proof),
    /// The one branch has facts that are derived from the conjunction's.
    Derived,
}

enum Visited {
    Leaf(Fact),
    Parent(Reason, usize),
}

/// The number of terms in the polynomials of `formula`.
pub fn size(formula: &Formula) -> usize {
    polys_of(formula).iter().map(|poly| poly.len()).sum()
}

fn conjunction<'a>(facts: impl IntoIterator<Item = &'a Fact>) -> Formula {
    Formula::and(facts.into_iter().map(|fact| fact.formula.clone()))
}

pub fn eliminate(facts: &[Fact], limits: &Limits, cx: &Context) -> Result<Eliminated, Stopped> {
    let (mut visited, mut leaves, mut total) = (Vec::new(), Vec::new(), 0);
    let mut stack = vec![Branch { facts: facts.to_vec(), trail: Trail::default() }];
    while let Some(Branch { facts, trail }) = stack.pop() {
        let branch = Branch { facts: tidy::tidy(facts, cx)?, trail };
        if branch.facts.is_empty() {
            return Ok(Eliminated::Satisfiable(branch.trail));
        }
        if let Some((reason, branches)) = moves::best(&branch, limits, cx)? {
            visited.push(Visited::Parent(reason, branches.len()));
            stack.extend(branches.into_iter().rev());
            continue;
        }
        let formula = conjunction(&branch.facts);
        let proofs = branch.facts.iter().map(|fact| fact.proof.clone());
        visited.push(Visited::Leaf(connect(formula.clone(), proofs.collect(), cx.recorder)));
        total += size(&formula);
        if total > limits.max_size {
            return Ok(Eliminated::TooLarge);
        }
        if !formula.is_false() {
            leaves.push(Leaf { formula, trail: branch.trail });
        }
    }
    Ok(Eliminated::Residue(leaves, join(visited, cx.recorder)))
}

/// Derives `formula` from `premises` and the meaning of its connective.
fn connect(formula: Formula, mut premises: Vec<Proof>, recorder: Recorder) -> Fact {
    if recorder.is_on() {
        let clauses = formula.defining_clauses().into_iter();
        premises.extend(clauses.map(|clause| recorder.clausify(&formula, clause)));
    }
    Fact { proof: recorder.propagate([formula.clone()], &premises), formula }
}

/// The disjunction of the leaves of a tree that is listed in preorder.
fn join(visited: Vec<Visited>, recorder: Recorder) -> Fact {
    let mut joined: Vec<Fact> = Vec::new();
    for node in visited.into_iter().rev() {
        let (on, width) = match node {
            Visited::Parent(Reason::Derived, ..) => continue,
            Visited::Parent(Reason::Split(on), width) => (on, width),
            Visited::Leaf(fact) => {
                joined.push(fact);
                continue;
            }
        };
        let cases: Vec<Fact> = joined.drain(joined.len() - width..).rev().collect();
        let clause = || cases.iter().map(|case| case.formula.clone()).filter(|f| !f.is_false());
        let either = Formula::or(clause());
        let premises = [&on].into_iter().chain(cases.iter().map(|case| &case.proof));
        joined.push(connect(
            either,
            vec![recorder.step(clause(), premises, || Rule::Split)],
            recorder,
        ));
    }
    joined.pop().expect("the search visits its root")
}
