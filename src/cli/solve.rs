//! `budan solve`.

use std::path::PathBuf;
use std::time::Instant;

use crate::problem::{Diagnostic, Input, Intent};
use crate::proof::Entry;
use crate::prover::{Prover, Reason, lookalikes};
use crate::write::file;

use super::arguments::{Details, Search};
use super::check::Session;
use super::input::Origin;
use super::output::{self, Status};
use super::watchdog;

#[derive(clap::Args)]
pub struct Solve {
    #[command(flatten)]
    origin: Origin,
    #[command(flatten)]
    search: Search,
    /// Gives every irrational value as a root of a polynomial, however long that takes
    #[arg(long)]
    exact: bool,
    /// Writes evidence for a finite list, which `budan verify` checks
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Prints each answer as a line of JSON
    #[arg(long)]
    json: bool,
}

impl Solve {
    pub fn run(self, prover: Prover) -> Result<Status, Diagnostic> {
        super::catch_interrupts(prover.interrupt(), watchdog::is_busy);
        let (certificate, json) = (self.certificate.clone(), self.json);
        let mut session =
            Session::new(&Details { certificate, json, ..Details::default() }, Intent::Check);
        self.answer(prover, &mut session).inspect_err(|error| session.reporter.error(error, None))
    }

    fn answer(self, mut prover: Prover, session: &mut Session) -> Result<Status, Diagnostic> {
        let timeout = self.search.timeout;
        if let Some(path) = &self.certificate {
            let inputs = self.origin.file.iter().chain(&self.search.resources.load);
            file::check_target(path, inputs.map(PathBuf::as_path))?;
        }
        self.search.prepare(&mut prover)?;
        let watch = session.watch(&prover, timeout, true);
        let read = || match self.origin.read(&mut prover)? {
            Input::Smtlib(reader) => Ok::<_, Diagnostic>((reader.questions()?, None)),
            Input::Goal(goal) => {
                let inquiry = goal.inquiry(Intent::Check)?;
                for warning in lookalikes(&inquiry.scope, 0) {
                    output::remark(format!("warning: {warning}"));
                }
                Ok((vec![inquiry.unknowns()], goal.strategy))
            }
        };
        let input = watchdog::guard(watch, read);
        let (queries, strategy) = input.expect("the watchdog ends the process when it answers")?;
        self.search.choose(&mut prover, strategy)?;
        if queries.is_empty() {
            output::remark("warning: the script has no (check-sat)");
        }
        for (index, query) in queries.iter().enumerate() {
            let (budget, reporter) = (session.budget(&prover, timeout), &session.reporter);
            let watch = session.watch(&prover, timeout, index + 1 == queries.len());
            let answer = || {
                let found = prover.solutions(query, &budget)?;
                let found = if self.exact { found.exact(&budget)? } else { found };
                let entry = match self.certificate {
                    Some(_) => prover.solutions_entry(&found, query, &budget)?,
                    None => Entry::Unknown,
                };
                Ok::<_, Reason>(reporter.solutions(&found, entry))
            };
            let report = watchdog::guard(watch, || {
                answer().unwrap_or_else(|reason| reporter.stopped(reason))
            });
            report.into_iter().for_each(|report| reporter.print(report));
            session.start = Instant::now();
            if prover.interrupt().is_raised() {
                break;
            }
        }
        session.reporter.save()?;
        Ok(session.reporter.status())
    }
}
