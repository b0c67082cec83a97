//! Reading and printing: our language and SMT-LIB.

mod diagnostic;
mod source;

pub use diagnostic::{Diagnostic, closest};
pub use source::{Source, Stream};
