//! Prints terms, formulas and values in our language.

mod formula;
mod notation;
mod term;
mod value;

pub use notation::{Precedence, quoted, symbol, unquoted};
pub use term::Printer;
pub use value::print_real;
