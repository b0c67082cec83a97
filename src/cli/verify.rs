//! `budan verify`: reads a problem afresh, and checks a certificate against it.

use std::path::PathBuf;
use std::time::Duration;

use crate::logic::Printer;
use crate::problem::{Diagnostic, read_definitions};
use crate::proof::{Failure, verify};
use crate::prover::Prover;

use super::arguments::{Resources, bytes, parse_seconds};
use super::input::{self, Origin};
use super::output::{self, Status};
use super::watchdog::{self, Watch};

#[derive(clap::Args)]
#[command(allow_missing_positional = true)]
pub struct Verify {
    /// The .smt2 or .goal file that was answered
    #[arg(required_unless_present = "formula")]
    problem: Option<PathBuf>,
    /// What --certificate wrote
    certificate: PathBuf,
    /// The formula that was answered, in the place of a file
    #[arg(short, long, conflicts_with = "problem", allow_hyphen_values = true)]
    formula: Option<String>,
    /// The answer came from `budan prove`
    #[arg(long)]
    prove: bool,
    /// Gives up after this long
    #[arg(short, long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    resources: Resources,
}

impl Verify {
    pub fn run(self, mut prover: Prover) -> Result<Status, Diagnostic> {
        prover.set_timeout(self.timeout);
        prover.set_memory_limit(self.resources.memory.map(bytes));
        let answer =
            Box::new(|cause| output::report(&Diagnostic::new(Failure::from(cause).to_string())));
        let watch = Watch { budget: prover.options.budget(), answer, exit: Some(Status::BadInput) };
        let result = watchdog::guard(watch, || self.verify(&prover));
        result.expect("the watchdog ends the process when it answers")
    }

    /// Of the tactics and definitions it takes only the names, so it proves and runs none of them.
    fn verify(&self, prover: &Prover) -> Result<Status, Diagnostic> {
        let (budget, mut status) = (prover.options.budget(), Status::Success);
        let mut names = prover.library.names().into_iter().map(str::to_owned).collect::<Vec<_>>();
        for path in &self.resources.load {
            read_definitions(&input::read(path)?, 0, &mut names)?;
        }
        let origin = Origin { file: self.problem.clone(), formula: self.formula.clone() };
        let problem = origin.read(&mut names)?;
        verify(problem, self.prove, &input::read(&self.certificate)?, &budget, |finding| {
            output::answer(finding.text);
            if !finding.assumed.is_empty() {
                let printer = Printer::new(finding.vars);
                let provisos: Vec<_> = finding.assumed.iter().map(|t| printer.term(t)).collect();
                output::remark(format!("assuming {}", provisos.join(", ")));
            }
            if !finding.is_complete {
                status = Status::Trusted;
            }
        })
        .map_err(|error| match error.message().ends_with("is a different formula") {
            true => error.help("the certificate answers another question; answer this one again"),
            false => error,
        })?;
        Ok(status)
    }
}
