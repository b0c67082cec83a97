//! Reading and printing: our language and SMT-LIB.

mod diagnostic;
pub mod smtlib;
mod source;

pub use diagnostic::{Diagnostic, closest};
pub use source::{Source, Stream};
