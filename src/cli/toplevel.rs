//! The toplevel, as the command line starts it.

use std::path::PathBuf;

use crate::problem::Diagnostic;
use crate::prover::Prover;
use crate::repl::Session;

use super::arguments::{Details, Search};
use super::input;
use super::output::Status;

#[derive(clap::Args)]
#[command(mut_arg("json", |json| json.hide(true)), mut_arg("certificate", |file| file.hide(true)))]
pub struct Run {
    /// A .goal file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    details: Details,
}

impl Run {
    pub fn run(&self, mut prover: Prover) -> Result<Status, Diagnostic> {
        self.search.apply(&mut prover)?;
        let mut session = session(prover, &self.search, &self.details)?;
        session.run_script(&input::read(&self.file)?).map(|()| Status::Success)
    }
}

pub fn interact(
    prover: Prover,
    search: &Search,
    details: &Details,
    verbosity: f64,
) -> Result<Status, Diagnostic> {
    let mut session = session(prover, search, details)?;
    session.configure(&format!("verbosity {verbosity}"))?;
    Ok(if session.interact()? { Status::Success } else { Status::BadInput })
}

fn session(prover: Prover, search: &Search, details: &Details) -> Result<Session, Diagnostic> {
    if details.json || details.certificate.is_some() {
        let message = "--json and --certificate are for `check` and `prove`, not the toplevel\n";
        clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, message).exit();
    }
    let mut session = Session::new(prover);
    for path in search.resources.load.iter().filter(|path| path.is_file()) {
        session.note_loaded(path, Some(input::read(path)?.text));
    }
    for (is_set, option) in [
        (details.model, "print-model"),
        (details.print_proof, "print-proof"),
        (details.print_fail, "print-fail"),
        (details.profile, "profile"),
    ] {
        if is_set {
            session.configure(&format!("set {option}"))?;
        }
    }
    Ok(session)
}
