//! What several tactics share.

pub mod decomposition;
pub mod derive;
pub mod ideals;
pub mod inequality;
pub mod intervals;
pub mod nested;
pub mod opening;
pub mod qe;
pub mod rewrite;
pub mod rules;
pub mod signs;
pub mod solved;
pub mod templates;
pub mod vts;
pub mod written;
