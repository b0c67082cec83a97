//! Where a problem comes from, and which language it is in.

use std::path::{Path, PathBuf};

use clap::error::{ContextKind, ErrorKind};

use crate::problem::{COMPARISONS, Definitions, Diagnostic, GoalFile, Input, Scope, Source};

pub const STANDARD_INPUT: &str = "<stdin>";
const FORMULA_ADVICE: &str = "a formula goes in quotes after -f, as in `budan prove -f 'x^2 >= 0'`";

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
        Source::read(path).map_err(|error| match path.to_str().filter(|_| !path.exists()) {
            Some(text) if text.contains(COMPARISONS) => error.help(FORMULA_ADVICE),
            _ => error,
        })
    }
}

/// A better error, if the word that the command line has no use for is part of a formula.
pub fn stray_formula(error: &clap::Error) -> Option<Diagnostic> {
    let word = match error.kind() {
        ErrorKind::InvalidSubcommand => error.get(ContextKind::InvalidSubcommand),
        ErrorKind::UnknownArgument => error.get(ContextKind::InvalidArg),
        _ => None,
    }?
    .to_string();
    let is_formula = word.contains(COMPARISONS) || ["+", "*", "-"].contains(&&*word);
    let refusal = Diagnostic::new(format!("unexpected argument `{}`", word.escape_debug()));
    is_formula.then(|| refusal.help(FORMULA_ADVICE))
}
