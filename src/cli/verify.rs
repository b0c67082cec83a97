//! `budan verify`: reads a problem afresh, and checks a certificate against it.

use std::path::PathBuf;
use std::time::Duration;

use crate::budget::Budget;
use crate::logic::Problem;
use crate::problem::Diagnostic;
use crate::problem::smtlib::Query;
use crate::proof::{Certificate, Entry, Failure, Verified};
use crate::prover::{Intent, Prover};

use super::arguments::{Resources, parse_seconds};
use super::input::{self, Input, Origin};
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
        self.resources.apply(&mut prover)?;
        let answer =
            Box::new(|cause| output::report(&Diagnostic::new(Failure::from(cause).to_string())));
        let watch = Watch { budget: prover.options.budget(), answer, exit: Some(Status::BadInput) };
        let result = watchdog::guard(watch, || self.verify(&mut prover));
        result.expect("the watchdog ends the process when it answers")
    }

    fn verify(&self, prover: &mut Prover) -> Result<Status, Diagnostic> {
        let budget = prover.options.budget();
        let (queries, intent) = self.queries(prover)?;
        let source = input::read(&self.certificate)?;
        let certificate = Certificate::from_json(source.text.as_bytes())
            .map_err(|error| Diagnostic::new(format!("{}: {error}", source.name)))?;
        let (entries, asked) = (certificate.entries.len(), queries.len());
        if entries != asked || asked == 0 {
            let counts = format!("it holds {entries} answers to the problem's {asked} questions");
            return Err(Diagnostic::new(format!("the certificate does not match: {counts}")));
        }
        let mut status = Status::Success;
        for (index, (entry, query)) in certificate.entries.iter().zip(&queries).enumerate() {
            let label =
                if asked > 1 { format!("check-sat {}: ", index + 1) } else { String::new() };
            let verified = check(entry, query, &budget)
                .map_err(|failure| Diagnostic::new(format!("{label}{failure}")))?;
            if matches!(entry, Entry::Unknown) || !verified.trusted.is_empty() {
                status = Status::Trusted;
            }
            output::answer(label + &describe(entry, intent, &verified));
        }
        Ok(status)
    }

    fn queries(&self, prover: &mut Prover) -> Result<(Vec<Query>, Intent), Diagnostic> {
        let origin = Origin { file: self.problem.clone(), formula: self.formula.clone() };
        match origin.read(prover, false)? {
            Input::Goal(goal) => {
                let intent = if self.prove { Intent::Prove } else { goal.intent() };
                Ok((vec![goal.query(intent)?], intent))
            }
            Input::Smtlib(mut reader) => {
                let queries = std::iter::from_fn(|| reader.next_query().transpose());
                let mut queries = queries.collect::<Result<Vec<_>, _>>()?;
                if queries.is_empty() {
                    queries.push(reader.query(&[]));
                }
                Ok((queries, Intent::Check))
            }
        }
    }
}

fn check(entry: &Entry, query: &Query, budget: &Budget) -> Result<Verified, Failure> {
    entry.verify(&Problem::new(&query.vars, &query.assertions, budget)?, budget)
}

fn describe(entry: &Entry, intent: Intent, Verified { steps, trusted }: &Verified) -> String {
    let [sat, unsat] =
        if intent == Intent::Check { ["sat", "unsat"] } else { ["invalid", "valid"] };
    match entry {
        Entry::Unknown => "unknown: there is nothing to check".into(),
        Entry::Sat(_) => format!("verified {sat}: the model holds"),
        Entry::Unsat(_) if trusted.is_empty() => {
            format!("verified {unsat}: every step of {steps} checks")
        }
        Entry::Unsat(_) => {
            let lines = trusted.iter().map(|(step, tactic)| {
                format!("\n  step {step} is trusted: {}", tactic.escape_debug())
            });
            let count = trusted.len();
            format!(
                "{unsat} on trust: {count} of {steps} steps unchecked{}",
                lines.collect::<String>()
            )
        }
    }
}
