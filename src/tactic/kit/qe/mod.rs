//! Quantifier elimination: a formula that says when some variables have values that satisfy a case.
//!
//! Virtual substitution takes the variables that it can, and cylindrical decomposition the rest.

mod cells;
mod shorten;
#[cfg(test)]
mod tests;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Formula, Problem};
use crate::poly::Var;
use crate::proof::Recorder;
use crate::tactic::{Case, Context, with_axioms};

use super::vts::{Eliminated, Limits, eliminate};

/// A formula without `bound` that holds exactly where they have values that satisfy `problem`. The
/// variables that stand for subterms are eliminated too.
pub fn exists(bound: &[Var], problem: &Problem, budget: &Budget) -> Result<Formula, Stopped> {
    let cx = &Context { budget, vars: &problem.vars, recorder: Recorder::new(false), notes: None };
    let case = with_axioms(&Case::of_problem(problem, cx.recorder), cx)?;
    let mut vars = case.vars();
    vars.retain(|&var| bound.contains(&var) || cx.vars.definition(var).is_some());
    let limits = Limits { vars: &vars, max_degree: 2, equations_only: false, max_size: usize::MAX };
    let leaves = match eliminate(case.facts(), &limits, cx)? {
        Eliminated::Satisfiable(_) => return Ok(Formula::constant(true)),
        Eliminated::Residue(leaves, _) => leaves,
        Eliminated::TooLarge => return Err(Stopped::TooLarge),
    };
    let mut disjuncts = Vec::new();
    for leaf in leaves {
        let is_free = |f: &Formula| Formula::vars([f]).iter().all(|var| !vars.contains(var));
        let (mut free, stuck): (Vec<_>, Vec<_>) =
            conjuncts(&leaf.formula).into_iter().partition(is_free);
        if !stuck.is_empty() {
            free.push(cells::exists(&vars, &Formula::and(stuck), budget)?);
        }
        disjuncts.push(Formula::and(free));
    }
    shorten::shorten(&Formula::or(disjuncts), &case, cx)
}

fn conjuncts(formula: &Formula) -> Vec<Formula> {
    let off = Recorder::new(false);
    Fact::flatten([Fact::assumed(formula.clone(), off)], off)
        .into_iter()
        .map(|f| f.formula)
        .collect()
}
