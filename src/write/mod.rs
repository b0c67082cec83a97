//! What Budan writes: reports of errors, SMT-LIB text, the names of introduced variables, and files
//! that are replaced whole.

mod abbreviations;
mod diagnostic;
pub mod file;
mod guess;
mod names;
mod script;
mod value;

pub use diagnostic::closest;
pub use names::looks_introduced;
pub use script::{Script, poly_term};
pub use value::{Notation, formula_text, goals_text, polynomial_text, string_literal, symbol};
