//! From bytes to a problem: decoding, SMT-LIB, infix formulas and the statements of a script.
//!
//! All of it is in the trusted base, since it says which question a file asks.

mod derivative;
mod diagnostic;
mod expansion;
mod expression;
mod goal_file;
pub mod grammar;
pub mod infix;
mod inquiry;
mod lines;
mod meaning;
mod notation;
#[cfg(test)]
mod notation_tests;
mod passage;
mod path;
mod scope;
pub mod smtlib;
pub mod source;
mod statement;
#[cfg(test)]
mod tests;
mod vocabulary;

pub(crate) use diagnostic::Fault;
pub use diagnostic::{Diagnostic, Span};
pub use expansion::{Abbreviation, Shorthand, parameter};
pub use expression::{Expression, Item, MAX_EXPONENT};
pub use goal_file::{GoalFile, Input, read_definitions};
pub use infix::parse_expression;
pub use inquiry::{Inquiry, Intent};
pub use lines::{COMPARISONS, Draft, Text, lines, texts};
pub use meaning::{Reading, magnitude};
pub use passage::Passage;
pub use path::{parse_path, read_loaded};
pub use scope::Scope;
pub use source::{Source, is_blank};
pub use statement::{Definition, Definitions, Statement, Written};
pub use vocabulary::{STRATEGY_WORDS, keywords};
