//! Variables, terms, atoms, formulas and models.
//!
//! A [`Term`] is what the user wrote. [`Lowering`] turns it into a [`Formula`]: Boolean structure
//! over signs of integer polynomials. What is not a polynomial (`ite`, a quotient, a root)
//! becomes a variable with a [`Definition`]. Terms and formulas are hash-consed, and no function
//! here recurses on their depth.

mod atom;
mod constraint;
mod dag;
mod formula;
mod lower;
mod lowered;
mod model;
mod print;
mod problem;
mod quantifier;
mod rebuild;
mod root;
mod scaled;
mod term;
#[cfg(test)]
mod tests;
mod vars;

pub use atom::{Atom, Relation, RootAtom};
pub use constraint::Constraint;
pub use dag::postorder;
pub use formula::{Formula, Shape};
pub use lower::Lowering;
pub use lowered::Lowered;
pub use model::{Model, Value};
pub use print::{
    Pattern, Precedence, Printer, distinct_names, print_real, quoted, symbol, unquoted,
};
pub use problem::Problem;
pub use quantifier::Exists;
pub use root::{IsolatedRoot, Radical};
pub use scaled::Scaled;
pub use term::{Op, Term};
pub use vars::{Definition, Role, Sort, Vars, View};

/// Frees the terms, formulas and polynomials that nothing refers to any more.
pub fn collect_garbage() {
    term::TERMS.sweep();
    formula::NODES.sweep();
}
