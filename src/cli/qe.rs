//! `budan qe`.

use std::path::PathBuf;
use std::time::Duration;

use crate::problem::{Diagnostic, Input, Intent};
use crate::prover::Prover;
use crate::write::file;

use super::arguments::{Details, Resources, Search, parse_seconds};
use super::check::Session;
use super::input::Origin;
use super::output::Status;
use super::report::Wording;
use super::watchdog;

#[derive(clap::Args)]
pub struct Qe {
    #[command(flatten)]
    origin: Origin,
    /// Answers unknown after this long on one question
    #[arg(short, long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    resources: Resources,
    /// Runs the checker before answering, and never answers on trust
    #[arg(long)]
    certified: bool,
    /// Writes evidence that `budan verify` checks
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Prints each answer as a line of JSON
    #[arg(long)]
    json: bool,
}

impl Qe {
    pub fn run(self, prover: Prover) -> Result<Status, Diagnostic> {
        super::catch_interrupts(prover.interrupt(), watchdog::is_busy);
        let (certificate, json) = (self.certificate.clone(), self.json);
        let mut session =
            Session::new(&Details { certificate, json, ..Details::default() }, Intent::Check);
        self.answer(prover, &mut session).inspect_err(|error| session.reporter.error(error, None))
    }

    /// A script's questions are those that `verify` reads in it.
    fn answer(self, mut prover: Prover, session: &mut Session) -> Result<Status, Diagnostic> {
        let Qe { origin, timeout, resources, certified, certificate, .. } = self;
        if let Some(path) = &certificate {
            let inputs = origin.file.iter().chain(&resources.load);
            file::check_target(path, inputs.map(PathBuf::as_path))?;
        }
        Search { strategy: None, timeout, resources, certified }.prepare(&mut prover)?;
        let watch = session.watch(&prover, timeout, true);
        let read = || match origin.read(&mut prover)? {
            Input::Smtlib(reader) => reader.questions(),
            Input::Goal(goal) => Ok(vec![goal.inquiry(Intent::Check)?.query()]),
        };
        let queries = watchdog::guard(watch, read);
        let queries = queries.expect("the watchdog ends the process when it answers")?;
        for (index, query) in queries.iter().enumerate() {
            session.eliminate(&prover, query, Wording::Infix, timeout, index + 1 == queries.len());
            if prover.interrupt().is_raised() {
                break;
            }
        }
        session.reporter.save()?;
        Ok(session.reporter.status())
    }
}
