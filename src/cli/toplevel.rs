//! The toplevel, as the command line starts it.

use std::path::{Path, PathBuf};

use crate::prover::Prover;
use crate::repl::Session;
use crate::syntax::{Diagnostic, Source};

use super::arguments::Search;
use super::output::Status;

pub use crate::repl::command_names;

#[derive(clap::Args)]
pub struct Toplevel {
    #[command(flatten)]
    search: Search,
    /// Prints the solution after sat
    #[arg(short, long)]
    model: bool,
    /// Reports the calls, progress and time of each tactic
    #[arg(long)]
    profile: bool,
}

#[derive(clap::Args)]
pub struct Run {
    /// A .goal file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    toplevel: Toplevel,
}

impl Toplevel {
    fn session(&self, mut prover: Prover) -> Result<Session, Diagnostic> {
        self.search.apply(&mut prover)?;
        let mut session = Session::new(prover);
        for (is_set, option) in [(self.model, "print-model"), (self.profile, "profile")] {
            if is_set {
                session.configure(&format!("set {option}"))?;
            }
        }
        Ok(session)
    }

    pub fn run(&self, prover: Prover) -> Result<Status, Diagnostic> {
        let is_clean = self.session(prover)?.interact()?;
        Ok(if is_clean { Status::Success } else { Status::BadInput })
    }
}

impl Run {
    pub fn run(&self, prover: Prover) -> Result<Status, Diagnostic> {
        let source = match self.file == Path::new("-") {
            true => Source::read_from("<stdin>".into(), std::io::stdin())?,
            false => Source::read(&self.file)?,
        };
        self.toplevel.session(prover)?.run_script(&source).map(|()| Status::Success)
    }
}
