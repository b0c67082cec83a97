//! Decides formulas of any prefix by a game (Bjørner and Janota, 2015; Bonacina, Graham-Lengrand and
//! Vauthier, 2023).
//!
//! Each quantified formula has a player, who looks for values of its variables once the outer ones
//! have theirs, and takes the quantified formulas within for atoms. The player of each such atom
//! then challenges the value that it was given. The loser learns a clause that rules out a whole
//! region of the outer variables: the winner's projected model, or its interpolant.

mod cube;
mod implicant;
mod node;
mod order;
mod player;
mod terms;
mod witness;

pub use implicant::Truths;

use crate::budget::{Budget, Stopped};
use crate::logic::{Definition, Formula, Vars};
use crate::poly::Var;
use crate::proof::{Proof, Recorder};

use super::mcsat::Order;
use super::{Fact, Verdict};
use node::Node;

/// The choices that steer the game.
#[derive(Clone)]
pub struct Rules {
    pub order: Order,
    /// Whether a variable that an equation can fix comes after the others of that equation.
    pub follows_equations: bool,
    /// Free variables that stand for a quotient by zero, or a radical of a negative number. Every
    /// such term with the same argument has their value.
    pub table: Vec<Var>,
    /// Whether such terms are zero at all other arguments. Only a model then means anything.
    pub assumes_zero: bool,
}

impl Default for Rules {
    fn default() -> Self {
        Rules {
            order: Order::Brown,
            follows_equations: true,
            table: Vec::new(),
            assumes_zero: false,
        }
    }
}

/// Why a game ends with no winner.
pub enum Halt {
    Stopped(Stopped),
    /// A player's win depends on an unspecified value: that of this term, if it can be written.
    Unspecified(Option<Box<Definition>>),
}

impl From<Stopped> for Halt {
    fn from(stopped: Stopped) -> Self {
        Halt::Stopped(stopped)
    }
}

/// What all the players share.
struct Game<'a> {
    rules: &'a Rules,
    is_linear: bool,
    /// The variables of the outermost player, ascending.
    free: Vec<Var>,
    vars: &'a Vars,
    recorder: Recorder,
    budget: &'a Budget,
}

/// Decides the conjunction of `facts`. They must hold the axioms of the free variables that are defined.
pub fn solve(
    facts: &[Fact],
    rules: &Rules,
    vars: &Vars,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Verdict, Halt> {
    let mut formulas: Vec<_> = facts.iter().map(|fact| fact.formula.clone()).collect();
    let mut free = Formula::vars(&formulas);
    free.extend(vars.support(rules.table.clone()));
    free.sort_unstable();
    free.dedup();
    let axioms =
        vars.within(&formulas).into_iter().filter_map(|v| Some(vars.definition(v)?.axiom(v)));
    formulas.extend(axioms.collect::<Vec<_>>());
    let leaves = Formula::all_subformulas(&formulas);
    budget.spend(30 * leaves.len())?;
    // Over zero, a dividend is in no axiom, but it is in the congruences.
    let has_linear_dividend = |var| match vars.definition(var).as_deref() {
        Some(Definition::Quotient(top, _) | Definition::Radical(top, _)) => {
            top.numerator().is_linear()
        }
        _ => true,
    };
    let is_linear = leaves.iter().filter_map(Formula::as_atom).all(|atom| atom.poly.is_linear())
        && vars.within(&formulas).into_iter().all(has_linear_dividend);
    let game = Game { rules, is_linear, free, vars, recorder, budget };
    Node::root(facts, &game)?.verdict()
}

/// Proves a valid clause with no hypothesis. Free variables that are defined are taken as plain.
pub fn prove(
    clause: &[Formula],
    vars: &Vars,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let denials: Vec<_> = clause.iter().map(|literal| Fact::assumed(!literal, recorder)).collect();
    match solve(&denials, &Rules::default(), vars, recorder, budget) {
        Ok(Verdict::Unsat(proof)) => {
            let discharge = |proof, fact: &Fact| recorder.discharge(&fact.formula, &proof);
            Ok(Some(denials.iter().fold(proof, discharge)))
        }
        Err(Halt::Stopped(stopped)) => Err(stopped),
        _ => Ok(None),
    }
}
