//! All that `verify` does: reads a problem's questions, and checks a certificate against them.

use crate::budget::Budget;
use crate::logic::{Op, Problem, Term, Vars};
use crate::problem::{Diagnostic, Input, Intent, Reading, Scope, Source, smtlib::Query};
use crate::proof::format::{Certificate, Entry, Optimum};

use super::{Failure, Place, Verified, has_quantifier, optimum, steps};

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
        if intent == Intent::Prove && matches!(entry, Entry::Equivalent(..) | Entry::Optimal(_)) {
            return Err(Diagnostic::new("an elimination or an optimum does not answer a claim"));
        }
        let wrong = |failure| Diagnostic::new(format!("{label}{failure}"));
        let verified = entry.check(query, budget).map_err(wrong)?;
        let open = entry.open_objectives(query);
        let gap = if open > 0 {
            format!("\n  objectives that lack a bound or a point: {open}")
        } else {
            String::new()
        };
        report(Finding {
            text: label + &describe(entry, intent, &verified) + &gap,
            assumed: if matches!(entry, Entry::Unsat(_)) { &provisos } else { &[] },
            vars: &query.vars,
            is_complete: !entry.is_empty() && open == 0 && verified.trusted.is_empty(),
        });
    }
    Ok(())
}

impl Entry {
    pub fn check(&self, query: &Query, budget: &Budget) -> Result<Verified, Failure> {
        match self {
            Entry::Optimal(optima) => optimum::check(optima, query, budget),
            Entry::Equivalent(text, both) => {
                let [onwards, back] = denials(text, query, budget)?;
                let mut verified = steps::check(&both[0], &onwards, budget)?;
                verified.append(steps::check(&both[1], &back, budget)?);
                Ok(verified)
            }
            _ => self.verify(&Problem::new(&query.vars, &query.assertions, budget)?, budget),
        }
    }

    /// Those after an optimum that is not attained have nothing to show, and do not count.
    fn open_objectives(&self, query: &Query) -> usize {
        match self {
            Entry::Sat(_) => query.objectives.len(),
            Entry::Optimal(all) => {
                let goes_on =
                    all.last().is_some_and(|last| last.term.is_none() && last.is_attained());
                let rest = if goes_on { query.objectives.len() - all.len() } else { 0 };
                rest + all.iter().filter(|optimum| !optimum.is_whole()).count()
            }
            _ => 0,
        }
    }

    /// Whether it claims nothing.
    fn is_empty(&self) -> bool {
        let is_bare =
            |o: &Optimum| o.reached.is_none() && o.bound.is_none() && o.approach.is_none();
        matches!(self, Entry::Unknown)
            || matches!(self, Entry::Optimal(all) if all.iter().all(is_bare))
    }
}

/// What an elimination refutes: the assertions with the denial of the formula in `text`, and the
/// formula with theirs.
pub fn denials(text: &str, query: &Query, budget: &Budget) -> Result<[Problem; 2], Failure> {
    let wrong = |why: &str| Failure::Wrong(Place::Conclusion, format!("the formula {why}"));
    let mut scope = Scope::new(&query.vars);
    query.declared.iter().for_each(|&var| scope.adopt(var));
    let Reading { term, conditions } = scope.formula(text).map_err(|_| wrong("cannot be read"))?;
    let is_foreign = |t: &&Term| matches!(t.op(), Op::Var(var, _) if !query.declared.contains(var));
    let is_plain = conditions.is_empty() && !Term::subterms([&term]).iter().any(is_foreign);
    if !is_plain || has_quantifier(&term) || text.contains(char::is_control) {
        return Err(wrong("must be one line with no quantifier, proviso or undeclared variable"));
    }
    let all = Term::new(Op::And, query.assertions.iter().cloned());
    let deny = |a, b| Problem::new(&query.vars, &[a, Term::new(Op::Not, [b])], budget);
    Ok([deny(all.clone(), term.clone())?, deny(term, all)?])
}

fn describe(entry: &Entry, intent: Intent, Verified { steps, trusted }: &Verified) -> String {
    let answer = match (entry, intent) {
        (Entry::Optimal(optima), _) if !entry.is_empty() => {
            &optima.iter().map(Optimum::statement).collect::<Vec<_>>().join("; then ")
        }
        (Entry::Unknown | Entry::Optimal(_), _) => {
            return "unknown: there is nothing to check".into();
        }
        (Entry::Equivalent(text, _), _) => &format!("equivalent to {text}"),
        (Entry::Sat(_), Intent::Check) => "sat",
        (Entry::Sat(_), Intent::Prove) => "invalid",
        (Entry::Unsat(_), Intent::Check) => "unsat",
        (Entry::Unsat(_), Intent::Prove) => "valid",
    };
    let line = |(n, by): &(_, String)| format!("\n  step {n} is trusted: {}", by.escape_debug());
    let lines: String = trusted.iter().map(line).collect();
    match trusted.len() {
        0 if matches!(entry, Entry::Sat(_)) => format!("verified {answer}: the model holds"),
        0 if *steps == 0 => format!("verified {answer}: the point checks"),
        0 => format!("verified {answer}: every step of {steps} checks"),
        count => format!("{answer} on trust: {count} of {steps} steps unchecked{lines}"),
    }
}
