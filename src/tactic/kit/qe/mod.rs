//! Quantifier elimination: a formula of polynomial atoms that is equivalent to a given one.
//!
//! Equations go first. Then several methods run side by side. Each takes by virtual substitution
//! the variables that it is allowed to, and the rest by cylindrical coverings.

mod blocks;
mod equations;
mod methods;
mod plain;
mod shorten;
#[cfg(test)]
mod tests;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Problem};
use crate::poly::Var;
use crate::proof::Recorder;
use crate::tactic::{Case, Context, with_axioms};

use plain::Plain;

/// A formula without quantifiers, `bound` or defined variables, that holds exactly where `bound` have
/// values that satisfy `problem`. `None` if that depends on what a division by zero gives, or a
/// radical of a negative number. With some `bound` and no quantifier, those values are bound too.
pub fn exists(
    bound: &[Var],
    problem: &Problem,
    jobs: usize,
    budget: &Budget,
) -> Result<Option<Formula>, Stopped> {
    let cx = &Context { budget, vars: &problem.vars, recorder: Recorder::new(false), notes: None };
    let (case, mut plain) = (Case::of_problem(problem, cx.recorder), Plain::new(cx));
    let [lower, upper] = if bound.is_empty() || problem.is_quantified() {
        plain.whole(&cx.vars.exists(bound, Formula::and(problem.assertions.iter().cloned())))?
    } else {
        let case = with_axioms(&case, cx)?;
        let mut vars = case.vars();
        vars.retain(|&var| bound.contains(&var) || cx.vars.definition(var).is_some());
        let [body, _] = plain.bounds(&Formula::and(case.formulas().cloned()))?;
        let closed = blocks::bind(&vars, &body, cx)?;
        [closed.clone(), closed]
    };
    let eliminate = |formula: &Formula| methods::race(formula, &case, jobs, cx);
    let answer = eliminate(&upper)?;
    if lower != upper {
        let gap = Formula::and([answer.clone(), !eliminate(&lower)?]);
        if !eliminate(&blocks::bind(&Formula::vars([&gap]), &gap, cx)?)?.is_false() {
            return Ok(None);
        }
    }
    plain::with_booleans(&answer, cx).map(Some)
}
