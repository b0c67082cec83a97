//! SMT-LIB 2.6 for real arithmetic.
//!
//! A [`Parser`](term::Parser) reads one command, checks names and sorts, and keeps the assertion
//! stack. A [`Reader`] runs it over a whole script.
//!
//! Nothing here recurses on the depth of a term, and `let` and
//! `define-fun` share what they name.

mod command;
mod declaration;
pub mod lexer;
pub mod operator;
mod reader;
mod root;
pub mod scope;
pub mod term;
pub mod unsupported;

#[cfg(test)]
mod tests;

pub use command::{ASIDES, COMMANDS, Command};
pub use declaration::LAST_PARAMETER;
pub use reader::{Query, Reader};
pub use root::constant;
pub use scope::Objective;
