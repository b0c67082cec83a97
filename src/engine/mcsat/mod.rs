//! A complete decision procedure: Jovanović and de Moura's model-constructing search (nlsat).
//!
//! The search gives values to real variables as it does to Boolean ones. Each literal that has one
//! open variable left narrows that variable's feasible set. When a set becomes empty, the conflict
//! is explained by an algebraic identity if there is a cheap one, and else by a cylindrical cell.

mod atoms;
mod feasible;
mod identities;
mod order;
mod search;
#[cfg(test)]
mod tests;

use crate::budget::{Budget, Stopped};
use crate::logic::Formula;
use crate::proof::{Proof, Recorder};

use super::cell::Bounding;
use super::sat::Solver;
use super::{Fact, Verdict, numeric};

pub use identities::explain;
pub use order::Order;
pub use search::Search;

const HINT_TICKS: u64 = 5_000_000;

/// The choices that steer the search. None changes its answer.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub order: Order,
    /// Whether variables that take part in conflicts move to the front.
    pub dynamic: bool,
    /// Whether a variable that has one value left gets it at once.
    pub forced_first: bool,
    /// Whether the first values to try come from a floating-point descent.
    pub hints: bool,
    pub bounding: Bounding,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            order: Order::Degree,
            dynamic: false,
            hints: false,
            forced_first: false,
            bounding: Bounding::Exact,
        }
    }
}

/// Decides the conjunction of `facts`.
pub fn solve(
    facts: &[Fact],
    options: Options,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Verdict, Stopped> {
    let mut solver = Solver::new(recorder);
    solver.assert(facts, budget)?;
    let mut search = Search::new(solver, options, recorder, budget)?;
    if options.hints {
        let formulas: Vec<_> = facts.iter().map(|fact| fact.formula.clone()).collect();
        let hints = budget.within(HINT_TICKS, || numeric::hint(&formulas, budget))?;
        hints.into_iter().flatten().for_each(|(var, value)| search.suggest(var, value));
    }
    search.run(None)
}

/// Proves `conclusion`, or the empty clause, from `premises`. `None` if it does not follow.
pub fn prove(
    conclusion: &Formula,
    premises: &[Fact],
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let mut solver = Solver::new(recorder);
    solver.assert(premises, budget)?;
    let denial = match conclusion.as_constant() {
        Some(true) => return Ok(Some(recorder.clausify(conclusion, [conclusion.clone()]))),
        Some(false) => None,
        None => Some(solver.introduce(&!conclusion, budget)?),
    };
    Ok(match Search::new(solver, Options::default(), recorder, budget)?.run(denial)? {
        Verdict::Unsat(proof) => Some(proof),
        Verdict::Sat(_) => None,
    })
}
