//! Real algebraic numbers, and the signs and roots of polynomials at points made of them.

mod algebraic;
mod ball;
mod between;
#[cfg(test)]
mod high_degree_tests;
mod isolate;
mod line;
mod minimal;
mod point;
mod root;
mod rootless;
mod sign;
mod terms;
#[cfg(test)]
mod tests;
mod thom;
mod tower;
mod unfactored;

pub use algebraic::Algebraic;
pub use between::rational_between;
pub use isolate::real_roots;
pub use line::{SignLine, roots_at, signs_along};
pub use point::Point;
pub use sign::sign_at;
pub use thom::{ThomPoint, ThomRoot};
pub use unfactored::unfactored_roots;
