//! Prints terms, formulas and values in our language.

mod binders;
mod formula;
mod notation;
mod pattern;
mod term;
mod value;

pub use notation::{Precedence, quoted, unquoted};
pub use pattern::Pattern;
pub use term::{Printer, symbol};
pub use value::{distinct_names, print_real};
