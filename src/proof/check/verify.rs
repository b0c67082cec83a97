//! All that `verify` does: reads a problem's questions, and checks a certificate against them.

use crate::budget::Budget;
use crate::logic::{Problem, Term, Vars};
use crate::problem::smtlib::Query;
use crate::problem::{Diagnostic, Input, Intent, Source};
use crate::proof::format::{Certificate, Entry};

use super::{Failure, Verified};

/// What was found of one answer.
pub struct Finding<'a> {
    pub text: String,
    /// The provisos that a refutation rests on.
    pub assumed: &'a [Term],
    pub vars: &'a Vars,
    /// Whether there is an answer, and nothing of it is taken on trust.
    pub is_complete: bool,
}

/// Reports on each answer in turn, up to the first that is wrong. With `as_claim`, a goal that has
/// only assertions is read as `prove` reads it.
pub fn verify(
    input: Input,
    as_claim: bool,
    certificate: &Source,
    budget: &Budget,
    mut report: impl FnMut(Finding),
) -> Result<(), Diagnostic> {
    let (queries, intent, provisos) = match input {
        Input::Goal(goal) => {
            let intent = if as_claim { Intent::Prove } else { goal.intent() };
            let inquiry = goal.inquiry(intent)?;
            (vec![inquiry.query()], intent, inquiry.provisos())
        }
        Input::Smtlib(mut reader) => {
            let queries = std::iter::from_fn(|| reader.next_query().transpose());
            let mut queries = queries.collect::<Result<Vec<_>, _>>()?;
            if queries.is_empty() {
                queries.push(reader.scope.query(&[]));
            }
            (queries, Intent::Check, Vec::new())
        }
    };
    let Certificate { entries } = Certificate::from_json(certificate.text.as_bytes())
        .map_err(|error| Diagnostic::new(format!("{}: {error}", certificate.name)))?;
    let (answered, asked) = (entries.len(), queries.len());
    if answered != asked {
        let counts = format!("it holds {answered} answers to the problem's {asked} questions");
        return Err(Diagnostic::new(format!("the certificate does not match: {counts}")));
    }
    for (index, (entry, query)) in entries.iter().zip(&queries).enumerate() {
        let label = if asked > 1 { format!("check-sat {}: ", index + 1) } else { String::new() };
        let verified = check(entry, query, budget)
            .map_err(|failure| Diagnostic::new(format!("{label}{failure}")))?;
        report(Finding {
            text: label + &describe(entry, intent, &verified),
            assumed: if matches!(entry, Entry::Unsat(_)) { &provisos } else { &[] },
            vars: &query.vars,
            is_complete: !matches!(entry, Entry::Unknown) && verified.trusted.is_empty(),
        });
    }
    Ok(())
}

fn check(entry: &Entry, query: &Query, budget: &Budget) -> Result<Verified, Failure> {
    entry.verify(&Problem::new(&query.vars, &query.assertions, budget)?, budget)
}

fn describe(entry: &Entry, intent: Intent, Verified { steps, trusted }: &Verified) -> String {
    let [sat, unsat] =
        if intent == Intent::Check { ["sat", "unsat"] } else { ["invalid", "valid"] };
    match entry {
        Entry::Unknown => "unknown: there is nothing to check".into(),
        Entry::Sat(_) if trusted.is_empty() => format!("verified {sat}: the model holds"),
        Entry::Unsat(_) if trusted.is_empty() => {
            format!("verified {unsat}: every step of {steps} checks")
        }
        _ => {
            let answer = if matches!(entry, Entry::Sat(_)) { sat } else { unsat };
            let lines = trusted.iter().map(|(step, tactic)| {
                format!("\n  step {step} is trusted: {}", tactic.escape_debug())
            });
            let count = trusted.len();
            format!(
                "{answer} on trust: {count} of {steps} steps unchecked{}",
                lines.collect::<String>()
            )
        }
    }
}
