//! Single cylindrical cells around a sample, built level by level.
//!
//! If some literals leave no value for a variable over a sample, the same holds over a whole cell.
//! The construction follows Nalbach, Ábrahám, Specht, Brown, Davenport and England (2024): at each
//! level it projects only what keeps the roots on their side of the sample. Its result is a
//! [`Cell`](crate::proof::Cell) lemma, whose conditions `docs/certificates.md` states.

mod builder;
mod nested;
mod projector;
mod sample;
mod set;

pub use builder::{Bounding, Generalised, generalise};
pub use nested::Nest;
pub use projector::Projector;
pub use sample::Sample;
pub use set::Set;
