//! From a query with objectives to their optima, or to proved bounds on them.

mod axis;
mod evidence;
mod optimum;
mod outcome;
mod questions;
mod rounds;
mod standing;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Stopped, TICKS_PER_STEP};
use crate::logic::{Op, Printer, Relation, Term};
use crate::poly::Var;
use crate::problem::smtlib::{Objective, Query};
use crate::problem::{Diagnostic, Inquiry, Source};
use crate::proof::{Entry, Failure};

use super::{Prover, Reason};
pub use optimum::{Attainment, Optimum};
pub use outcome::{Extent, Finding, Outcome};
use rounds::Run;
pub use standing::Point;

/// The strategy for the questions, unless the user has chosen one.
const DEFAULT_STRATEGY: &str = "auto-optimum";
pub const DEFAULT_GAP: f64 = 1e-6;
/// Where evidence is wanted, the search leaves the rest of the time for it.
const SEARCH_SHARE: f64 = 0.7;

#[derive(Clone, Copy)]
pub struct Aim<'a> {
    /// The objective as the certificate gives it, unless it is the problem's own.
    pub term: Option<&'a str>,
    /// Bounds this close, relatively or absolutely, are an answer. With 0, only the exact value is.
    pub gap: f64,
    /// Whether to write evidence.
    pub record: bool,
    /// It is told the bounds as they close.
    pub progress: &'a dyn Fn(&Finding),
}

/// Why a run ends without an answer.
enum Halt {
    Unknown(Reason),
    /// In the strategy.
    Mistake(Diagnostic),
}

impl From<Stopped> for Halt {
    fn from(cause: Stopped) -> Self {
        Halt::Unknown(cause.into())
    }
}

#[derive(Clone)]
pub struct Optimised {
    /// For each objective. One that follows an optimum that is not attained has no bounds.
    pub outcomes: Vec<Outcome>,
    /// Why the bounds are not within the gap.
    pub reason: Option<Reason>,
    pub entry: Entry,
    pub steps: u64,
}

impl Optimised {
    /// With nothing to show for the work.
    pub fn unknown(objectives: &[Objective], reason: impl Into<Reason>) -> Self {
        let outcomes = objectives.iter().map(Outcome::unknown).collect();
        Optimised { outcomes, reason: Some(reason.into()), entry: Entry::Unknown, steps: 0 }
    }

    /// As `check-sat` answers.
    pub fn word(&self) -> &'static str {
        match self.outcomes.first().map(|outcome| &outcome.finding.extent) {
            _ if self.reason.is_some() => "unknown",
            Some(Extent::Empty) => "unsat",
            _ => "sat",
        }
    }

    /// The answer for the one objective of `query`, and the point, as a person reads them.
    pub fn lines(&self, query: &Query) -> Vec<String> {
        let outcome = &self.outcomes[0];
        let has_bounds = !matches!(outcome.finding.extent, Extent::Between([None, None]));
        let head = [
            self.reason.as_ref().map(|_| "unknown".into()),
            has_bounds.then(|| outcome.finding.to_string()),
        ];
        head.into_iter().flatten().chain(outcome.assignments(query)).collect()
    }

    /// The best solution that is known.
    pub fn point(&self) -> Option<&Point> {
        self.outcomes.iter().rev().find_map(|outcome| outcome.point.as_ref())
    }
}

impl Outcome {
    fn unknown(objective: &Objective) -> Self {
        let finding = Finding::unknown(objective.maximize);
        Outcome { finding, point: None, refuted: None }
    }
}

impl Inquiry {
    /// The question of the best value of the term in `source`, and that term as a certificate has it.
    pub fn with_objective(
        &self,
        source: &Source,
        maximize: bool,
    ) -> Result<(Query, String), Diagnostic> {
        let mut inquiry = self.clone();
        let reading =
            inquiry.scope.term(source.text.as_str()).map_err(|error| error.in_source(source))?;
        inquiry.query().with_written(&reading.term, maximize)
    }
}

impl Query {
    /// A warning for each variable that only the objective has, if there are constraints on others.
    pub fn strays(&self) -> Vec<String> {
        let vars = |terms: &[Term]| -> Vec<Var> {
            let var = |term: &Term| if let Op::Var(var, _) = *term.op() { Some(var) } else { None };
            Term::subterms(terms).into_iter().filter_map(var).collect()
        };
        let constrained: FxHashSet<Var> = vars(&self.assertions).into_iter().collect();
        let wanted: Vec<Var> =
            self.objectives.iter().flat_map(|o| vars(std::slice::from_ref(&o.term))).collect();
        let is_stray = |var: &Var| {
            self.declared.contains(var) && !constrained.is_empty() && !constrained.contains(var)
        };
        let warning =
            |var| format!("no constraint mentions `{}`", Printer::new(&self.vars).var(var));
        wanted.into_iter().filter(is_stray).map(warning).collect()
    }

    /// Reads `term` back from its text, as the checker will.
    pub fn with_written(&self, term: &Term, maximize: bool) -> Result<(Query, String), Diagnostic> {
        let text = Printer::new(&self.vars).term(term);
        let query = self.with_objective(&text, maximize);
        Ok((
            query.ok_or_else(|| {
                Diagnostic::new("an objective may have only the user's own variables")
            })?,
            text,
        ))
    }
}

impl Prover {
    /// Optimises each objective among the points that are best for those before it. It fails only on
    /// a mistake in the strategy.
    pub(crate) fn optimise(
        &self,
        query: &Query,
        aim: Aim,
        budget: &Budget,
    ) -> Result<Optimised, Diagnostic> {
        let (mut asker, record) = (self.clone(), aim.record || self.options.certified);
        asker.options.certified = false;
        if asker.strategy.is_none() {
            asker.choose_strategy(Source::new("strategy", DEFAULT_STRATEGY))?;
        }
        let (mut all, mut optima) =
            (Optimised::unknown(&query.objectives, Reason::Incomplete), Vec::new());
        let (mut narrowed, count) = (query.clone(), query.objectives.len());
        for (at, objective) in query.objectives.iter().enumerate() {
            let aim = Aim { record, gap: if at + 1 < count { 0.0 } else { aim.gap }, ..aim };
            let mut run = match Run::new(&asker, narrowed.clone(), objective.clone(), aim, budget) {
                Ok(run) => run,
                Err(cause) => return Ok(Optimised { reason: Some(cause.into()), ..all }),
            };
            all.reason =
                match run.for_share_of_time(if record { SEARCH_SHARE } else { 1.0 }, Run::run) {
                    Ok(()) => None,
                    Err(Halt::Unknown(reason)) => Some(reason),
                    Err(Halt::Mistake(mistake)) => return Err(mistake),
                };
            run.finish();
            all.outcomes[at] = run.outcome();
            optima.extend(record.then(|| run.optimum(aim.term)));
            let Some(best) =
                run.standing.exact_value().filter(|_| run.standing.is_attained() && at + 1 < count)
            else {
                break;
            };
            match run.compared(Relation::Le, best) {
                Ok(next) => narrowed = next,
                Err(cause) => return Ok(Optimised { reason: Some(cause.into()), ..all }),
            }
        }
        all.steps = budget.spent() / TICKS_PER_STEP;
        match optima.into_iter().collect::<Result<Vec<_>, _>>() {
            Ok(optima) if record => all.entry = Entry::Optimal(optima),
            Err(cause) if self.options.certified => {
                return Ok(Optimised::unknown(&query.objectives, cause));
            }
            _ => {}
        }
        let doubt = self.options.certified.then(|| doubt(&all.entry, query, budget)).flatten();
        Ok(doubt.map_or(all, |reason| Optimised::unknown(&query.objectives, reason)))
    }
}

/// Why the checker does not accept `entry` in full.
fn doubt(entry: &Entry, query: &Query, budget: &Budget) -> Option<Reason> {
    match entry.check(query, budget).map(|verified| verified.trusted.into_iter().next()) {
        Ok(None) => None,
        Ok(Some((_, tactic))) => {
            Some(budget.check().map_or_else(Reason::Stopped, |()| Reason::Uncertified(tactic)))
        }
        Err(Failure::Stopped(cause)) => Some(cause.into()),
        Err(failure) => Some(Reason::Internal(format!("the checker rejects {failure}"))),
    }
}
