//! Where a problem comes from, and which language it is in.

use std::path::{Path, PathBuf};

use crate::problem::{Definitions, Diagnostic, GoalFile, Input, Scope, Source};

pub const STANDARD_INPUT: &str = "<stdin>";

#[derive(Clone, clap::Args)]
pub struct Origin {
    /// A .smt2 or .goal file, or - for standard input
    #[arg(required_unless_present = "formula")]
    pub file: Option<PathBuf>,
    /// A formula, such as 'x^2 + y^2 < 1 and x*y > 1'
    #[arg(short, long, conflicts_with = "file", allow_hyphen_values = true)]
    pub formula: Option<String>,
}

impl Origin {
    pub fn read(&self, definitions: &mut dyn Definitions) -> Result<Input, Diagnostic> {
        if let Some(formula) = &self.formula {
            let source = Source::new("formula", formula);
            return GoalFile::of_formula(Scope::default(), &source).map(Input::Goal);
        }
        Input::read(read(self.file.as_deref().unwrap_or(Path::new("-")))?, definitions)
    }

    pub fn is_standard_input(&self) -> bool {
        self.formula.is_none() && self.file.as_ref().is_none_or(|path| path.as_os_str() == "-")
    }
}

/// The whole of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Source, Diagnostic> {
    if path.as_os_str() == "-" {
        Source::read_from(STANDARD_INPUT.into(), std::io::stdin())
    } else {
        Source::read(path)
    }
}
