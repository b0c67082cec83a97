//! From bytes to a problem: decoding, SMT-LIB, infix formulas and the statements of a script.
//!
//! All of it is in the trusted base, since it says which question a file asks.

mod diagnostic;
mod expression;
pub mod grammar;
pub mod infix;
mod lines;
mod meaning;
mod mistake;
mod passage;
mod path;
mod scope;
pub mod smtlib;
mod source;
#[cfg(test)]
mod tests;

pub use diagnostic::Diagnostic;
pub use expression::{Expression, Item, MAX_EXPONENT};
pub use infix::parse_expression;
pub use lines::{COMPARISONS, Draft, Statement, statements};
pub use meaning::Reading;
pub use mistake::{Mistake, Span};
pub use passage::Passage;
pub use path::{parse_path, read_loaded};
pub use scope::Scope;
pub use source::{Source, Stream};
