//! SMT-LIB 2.6 for quantifier-free real arithmetic.
//!
//! A [`Reader`] takes one command at a time from a file or a pipe, checks names and sorts, and
//! keeps the assertion stack. Nothing here recurses on the depth of a term, and `let` and
//! `define-fun` share what they name.

mod command;
mod input;
mod lexer;
mod operator;
mod plugin;
mod reader;
mod reply;
mod scope;
mod term;
mod unsupported;
mod value;
mod write;

#[cfg(test)]
mod tests;

pub use command::Command;
pub use plugin::Plugin;
pub use reader::{Query, Reader};
pub use value::{model_text, string_literal, symbol, value_text};
pub use write::Script;
