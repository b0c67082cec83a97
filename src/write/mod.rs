//! What Budan writes for other programs: SMT-LIB text, and files that are replaced whole.

pub mod file;
mod script;
mod value;

pub use script::Script;
pub use value::{model_text, string_literal, symbol, value_text};
