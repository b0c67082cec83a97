//! SMT-LIB 2.6 for quantifier-free real arithmetic.
//!
//! A [`Reader`] takes one command at a time from a file or a pipe, checks names and sorts, and
//! keeps the assertion stack. Nothing here recurses on the depth of a term, and `let` and
//! `define-fun` share what they name.

mod command;
mod input;
pub mod lexer;
pub mod operator;
mod reader;
pub mod scope;
pub mod term;
mod unsupported;

#[cfg(test)]
mod tests;

pub use command::Command;
pub use reader::{Query, Reader};
