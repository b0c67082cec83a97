//! Virtual substitution (Weispfenning, 1988 and 1997), for a variable of degree up to two.
//!
//! If a formula has a solution in `x`, it has one at a *test point*: minus infinity, a root of one
//! of its polynomials, or just above such a root. Substituting a test point *virtually* gives a
//! formula of polynomial atoms again, with no square root, quotient or infinitesimal.

mod known;
mod points;
mod proof;
mod simplify;
mod substitute;

pub use known::Known;
pub use points::Elimination;
pub use proof::{Cases, by_identities, supply_simplification};
pub use simplify::{Factored, rank, simplify};
