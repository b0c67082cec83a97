//! Reading and printing: our language and SMT-LIB.

mod definition;
mod diagnostic;
mod expression;
mod grammar;
mod infix;
mod passage;
mod path;
mod proof;
pub mod save;
mod scope;
mod script;
pub mod smtlib;
mod source;
mod strategy;
#[cfg(test)]
mod tests;

pub use definition::{DEFINITION_KINDS, definition_kind};
pub use diagnostic::Diagnostic;
pub use expression::{parse_expression, unquoted};
pub use infix::{Printer, print_real};
pub use passage::Passage;
pub use path::{parse_path, read_loaded};
pub use proof::print_proof;
pub use scope::Scope;
pub use script::{COMPARISONS, Draft, Statement, statements};
pub use source::{Source, Stream};
pub use strategy::parse_strategy;
