//! All that `verify` does: reads a problem's questions, and checks a certificate against them.

use crate::budget::Budget;
use crate::logic::{Problem, Term, Vars};
use crate::problem::smtlib::Query;
use crate::problem::{Diagnostic, Input, Intent, Source};
use crate::proof::format::{Certificate, Entry};

use super::{Failure, Verified, elimination};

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
        Input::Smtlib(reader) => (reader.questions()?, Intent::Check, Vec::new()),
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
        if intent == Intent::Prove && matches!(entry, Entry::Equivalent(..)) {
            return Err(Diagnostic::new("an elimination does not answer a claim"));
        }
        let verified = entry
            .check(query, budget)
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

impl Entry {
    pub fn check(&self, query: &Query, budget: &Budget) -> Result<Verified, Failure> {
        match self {
            Entry::Equivalent(text, both) => elimination::check(text, both, query, budget),
            _ => self.verify(&Problem::new(&query.vars, &query.assertions, budget)?, budget),
        }
    }
}

fn describe(entry: &Entry, intent: Intent, Verified { steps, trusted }: &Verified) -> String {
    let [sat, unsat] =
        if intent == Intent::Check { ["sat", "unsat"] } else { ["invalid", "valid"] };
    let answer = match entry {
        Entry::Sat(_) => sat.into(),
        Entry::Equivalent(text, _) => format!("equivalent to {text}"),
        _ => unsat.to_owned(),
    };
    match entry {
        Entry::Unknown => "unknown: there is nothing to check".into(),
        Entry::Sat(_) if trusted.is_empty() => format!("verified {sat}: the model holds"),
        _ if trusted.is_empty() => format!("verified {answer}: every step of {steps} checks"),
        _ => {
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
