//! Budan decides whether polynomial equations and inequalities have a real solution.
//!
//! ```
//! use budan::{Answer, Prover};
//!
//! let prover = Prover::new();
//! let Answer::Sat(model) = prover.check("x^2 = 2 and x > 0")? else { unreachable!() };
//! assert!((model.real("x").unwrap().to_f64() - 2_f64.sqrt()).abs() < 1e-12);
//!
//! // A claim is valid when it has no counterexample.
//! assert!(matches!(prover.counterexample("a^2 + b^2 >= 2*a*b")?, Answer::Unsat));
//! # Ok::<(), budan::Diagnostic>(())
//! ```
//!
//! A [`Prover`] holds a strategy and limits. [`Prover::register`] adds a tactic of your own, and
//! [`run_command_line`] makes a `budan` command that has it. [`Prover::examine`] gives an answer
//! with its evidence, a [`Solver`] answers a run of related questions, and a [`Goal`] is explored by steps.

mod budget;
mod cli;
mod engine;
mod intern;
mod logic;
mod num;
mod plugin;
mod poly;
mod problem;
mod proof;
mod prover;
mod real;
mod repl;
mod strategy;
mod tactic;
#[cfg(test)]
mod testing;
mod write;

pub use budget::{Interrupt, Metered, Stopped};
pub use cli::run_command_line;
pub use problem::Diagnostic;
pub use prover::{Answer, Case, Constraint, Model, Number, Prover, Reason, Samples, Step};
pub use prover::{Attainment, Optimum, Solution, Solutions};
pub use prover::{Conclusion, Explanation, Formula, Part, Question, Report, Solver, Task};
pub use repl::{Goal, OpenCase};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

/// For this crate's benchmarks. It is not part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::budget::Budget;
    pub use crate::num::{Int, Rng};
    pub use crate::poly::{Monomial, Poly, UPoly, Var};
    pub use crate::real::real_roots;
}
