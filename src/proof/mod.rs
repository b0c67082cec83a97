//! Proofs, the certificate format and its checker.
//!
//! A proof is a graph of steps, and each step concludes a clause: a list of formulas of which one
//! holds. A refutation concludes the empty clause.

mod cases;
mod check;
mod explain;
mod export;
mod format;
mod lemma;
mod outline;
#[cfg(test)]
mod perturb_tests;
mod print;
mod projection;
mod quantifier;
#[cfg(test)]
mod quantifier_tests;
#[cfg(test)]
mod rigid_tests;
pub mod rocq;
#[cfg(test)]
mod root_tests;
mod step;
#[cfg(test)]
mod tests;
mod tower;

pub use check::{Cube, Failure, denials, has_quantifier, verify};
pub use explain::Explanation;
pub use export::number;
pub use format::{Certificate, Entry, Limit, Optimum, Refutation, Witness};
pub use lemma::{Cell, CellBounds, CellLevel, Identity, IntervalBound, Lemma, Product};
pub use outline::{Line, Outline};
pub use print::print_proof;
pub use projection::{Projection, RootOf, Source};
pub use quantifier::Instance;
pub use step::{Proof, Recorder, Rule, Step};
