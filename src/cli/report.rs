//! Prints answers and what comes with them, as text or as JSON, and keeps the certificate.

use std::sync::{Mutex, MutexGuard, PoisonError};

use serde_json::{Value as Json, json};

use crate::budget::{Budget, TICKS_PER_STEP};
use crate::engine::Verdict;
use crate::logic::{Formula, Model, Printer, Sort, Vars, print_real};
use crate::poly::Var;
use crate::problem::smtlib::Query;
use crate::problem::{Diagnostic, Inquiry, Intent};
use crate::proof::{Certificate, Entry, print_proof};
use crate::prover::{Coordinate, Decision, Reason, Solution, Solutions};
use crate::strategy::{Goal, Profile};
use crate::write::{Notation, file, formula_text, goals_text, string_literal};

use super::arguments::Details;
use super::output::{self, Status};

pub const JSON_VERSION: u32 = 1;
const MAX_OPEN_CASES: usize = 100;
const MAX_CASE_BYTES: usize = 10_000;

/// The work and the watchdog share one.
pub struct Reporter {
    pub details: Details,
    intent: Intent,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    certificate: Certificate,
    latest_reason: Option<Reason>,
    is_faulty: bool,
}

/// How a question was put.
pub struct Question<'a> {
    pub query: &'a Query,
    /// `None` in SMT-LIB.
    pub inquiry: Option<&'a Inquiry>,
}

/// How an elimination is written.
#[derive(Clone, Copy)]
pub enum Wording {
    Infix,
    /// As an SMT-LIB term.
    Term,
    /// As Z3's reply to `apply`.
    Goals,
}

/// An answer that is ready to print, so that printing takes no time to speak of.
pub struct Report {
    pub text: String,
    pub remarks: Vec<String>,
    pub reason: Option<Reason>,
    pub entry: Entry,
}

impl Reporter {
    pub fn new(details: &Details, intent: Intent) -> Self {
        Reporter { details: details.clone(), intent, state: Mutex::default() }
    }

    pub fn wants_proof(&self) -> bool {
        self.details.certificate.is_some() || self.details.print_proof || self.details.explain
    }

    /// Whether what is to be printed needs a run of the strategy on all the assertions.
    pub fn wants_run(&self) -> bool {
        self.wants_proof() || self.details.profile
    }

    /// A verdict with nothing beside it.
    pub fn bare(&self, word: &str) -> Report {
        let text = match self.details.json {
            true => json!({"version": JSON_VERSION, "answer": word}).to_string(),
            false => word.into(),
        };
        Report { text, remarks: Vec::new(), reason: None, entry: Entry::Unknown }
    }

    pub fn prepare(&self, question: &Question, decision: &mut Decision, budget: &Budget) -> Report {
        if let Ok(Verdict::Sat(model)) = &decision.verdict
            && self.wants_model()
        {
            model.reals.prepare_to_print(budget);
        }
        let certified = self.details.certificate.is_some();
        let entry = if certified { decision.entry(budget).clone() } else { Entry::Unknown };
        let reason = decision.verdict.as_ref().err().cloned();
        let mut report = Report { text: String::new(), remarks: Vec::new(), reason, entry };
        let assumed = self.remark(question, decision, &mut report.remarks, budget);
        if self.details.json {
            report.text = self.json(question, decision, assumed, budget).to_string();
            return report;
        }
        let mut lines = vec![self.word(&decision.verdict).to_owned()];
        let Query { vars, declared, .. } = question.query;
        match &decision.verdict {
            Ok(Verdict::Sat(model)) if self.wants_model() && question.inquiry.is_none() => {
                lines.extend(Notation::Exact.model(model, declared, vars, &Budget::unlimited()));
            }
            Ok(Verdict::Sat(model)) if self.wants_model() => {
                lines.extend(Printer::new(vars).assignments(model, &question.shown(model)));
            }
            Ok(Verdict::Unsat(_)) => {
                lines.extend(assuming(&assumed));
                lines.extend(self.proof(decision, budget));
            }
            _ => lines.extend(self.open_cases(question, decision).into_iter().flatten()),
        }
        lines.extend(self.explanation(decision, budget));
        report.remarks.extend(self.details.profile.then(|| decision.profile.to_string()));
        Report { text: lines.join("\n"), ..report }
    }

    /// Adds what goes to standard error beside a verdict. Gives the provisos that are part of the
    /// answer itself, as those of `valid` are.
    fn remark(
        &self,
        question: &Question,
        decision: &Decision,
        remarks: &mut Vec<String>,
        budget: &Budget,
    ) -> Vec<String> {
        let Some(inquiry) = question.inquiry else { return Vec::new() };
        let printer = inquiry.scope.printer();
        match &decision.verdict {
            Ok(Verdict::Unsat(_)) => {
                let warnings = inquiry.vacuities(decision.steps * TICKS_PER_STEP, budget);
                remarks.extend(warnings.iter().map(|warning| format!("warning: {warning}")));
                let assumed: Vec<_> =
                    inquiry.assumed(budget).iter().map(|t| printer.term(t)).collect();
                if self.intent == Intent::Prove {
                    return assumed;
                }
                remarks.extend(assuming(&assumed));
            }
            Ok(Verdict::Sat(model)) if let Some(at) = inquiry.false_claim(model) => {
                let claim = printer.with_limit(MAX_CASE_BYTES).term(&inquiry.claims[at].term);
                remarks.push(format!("claim {} is false: {claim}", at + 1));
            }
            _ => {}
        }
        Vec::new()
    }

    /// `unknown`, with nothing to show for the work.
    pub fn stopped(&self, cause: impl Into<Reason>) -> Report {
        let cause: Reason = cause.into();
        let json =
            json!({"version": JSON_VERSION, "answer": "unknown", "reason": cause.to_string()});
        let text = if self.details.json { json.to_string() } else { "unknown".into() };
        Report { text, remarks: Vec::new(), reason: Some(cause), entry: Entry::Unknown }
    }

    /// The answer of an elimination.
    pub fn equivalent(
        &self,
        formula: &Formula,
        entry: Entry,
        query: &Query,
        wording: Wording,
    ) -> Report {
        let mut text = match wording {
            Wording::Infix => Printer::new(&query.vars).formula(formula),
            Wording::Term => formula_text(formula, &query.vars),
            Wording::Goals => goals_text(formula, &query.vars),
        };
        if self.details.json {
            text = json!({"version": JSON_VERSION, "answer": "equivalent", "formula": text})
                .to_string();
        }
        Report { text, remarks: Vec::new(), reason: None, entry }
    }

    /// The answer of `solve`.
    pub fn solutions(&self, solutions: &Solutions, entry: Entry) -> Report {
        let text = match solutions {
            Solutions::Unknown(reason) => return self.stopped(reason.clone()),
            _ if !self.details.json => solutions.to_string(),
            Solutions::Infinite => {
                json!({"version": JSON_VERSION, "answer": "infinite"}).to_string()
            }
            Solutions::Finite { list, is_proved } => {
                let answer = if list.is_empty() && *is_proved { "unsat" } else { "finite" };
                let list: Json = list.iter().map(solution_json).collect();
                json!({"version": JSON_VERSION, "answer": answer, "solutions": list, "proved": is_proved}).to_string()
            }
        };
        Report { text, remarks: Vec::new(), reason: None, entry }
    }

    pub fn print(&self, report: Report) {
        if self.details.certificate.is_some() {
            self.state().certificate.entries.push(report.entry);
        }
        output::answer(report.text);
        let mut state = self.state();
        state.is_faulty |= matches!(report.reason, Some(Reason::Internal(_)));
        // A client that never reads standard error must not be blocked by a full pipe.
        if let Some(reason) = report.reason.filter(|r| Some(r) != state.latest_reason.as_ref()) {
            output::remark(format!("reason: {reason}"));
            state.latest_reason = Some(reason);
        }
        report.remarks.iter().for_each(output::remark);
    }

    /// The reply to an SMT-LIB command other than `check-sat`.
    pub fn reply(&self, text: &str) {
        match self.details.json {
            true => output::answer(json!({"version": JSON_VERSION, "reply": text})),
            false => output::answer(text),
        }
    }

    /// What stands among the answers for an error: JSON, or else `line` if there is one.
    pub fn error(&self, error: &Diagnostic, line: Option<String>) {
        let json = || json!({"version": JSON_VERSION, "error": error.brief()}).to_string();
        self.details.json.then(json).or(line).into_iter().for_each(output::answer);
    }

    pub fn smtlib_error(&self, error: &Diagnostic) {
        let text = string_literal(&error.brief().replace(char::is_control, " "));
        self.error(error, Some(format!("(error {text})")));
    }

    /// Writes the certificate, unless nothing has been answered.
    pub fn save(&self) -> Result<(), Diagnostic> {
        match (&self.details.certificate, &self.state().certificate) {
            (Some(path), certificate) if !certificate.entries.is_empty() => {
                file::write_file(path, certificate.to_json().as_bytes())
            }
            _ => Ok(()),
        }
    }

    pub fn status(&self) -> Status {
        if self.state().is_faulty { Status::Internal } else { Status::Success }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wants_model(&self) -> bool {
        self.details.model || self.details.explain || self.intent == Intent::Prove
    }

    fn word(&self, verdict: &Result<Verdict, Reason>) -> &'static str {
        match (verdict, self.intent) {
            (Ok(Verdict::Sat(_)), Intent::Check) => "sat",
            (Ok(Verdict::Unsat(_)), Intent::Check) => "unsat",
            (Ok(Verdict::Sat(_)), Intent::Prove) => "invalid",
            (Ok(Verdict::Unsat(_)), Intent::Prove) => "valid",
            (Err(_), _) => "unknown",
        }
    }

    fn json(
        &self,
        question: &Question,
        decision: &Decision,
        assumed: Vec<String>,
        budget: &Budget,
    ) -> Json {
        let mut json = json!({"version": JSON_VERSION, "answer": self.word(&decision.verdict)});
        let model = match &decision.verdict {
            Ok(Verdict::Sat(model)) if self.wants_model() => {
                Some(model_json(model, &question.shown(model), &question.query.vars))
            }
            _ => None,
        };
        let fields = [
            ("reason", decision.verdict.as_ref().err().map(|reason| reason.to_string().into())),
            ("model", model),
            ("assuming", (!assumed.is_empty()).then(|| assumed.into())),
            ("proof", self.proof(decision, budget).map(Json::from)),
            ("explanation", self.explanation(decision, budget).map(Json::from)),
            ("open", self.open_cases(question, decision).map(Json::from)),
            ("steps", self.details.profile.then(|| decision.steps.into())),
            ("profile", self.details.profile.then(|| profile_json(&decision.profile))),
        ];
        for (key, value) in fields {
            value.into_iter().for_each(|value| json[key] = value);
        }
        json
    }

    fn proof(&self, decision: &Decision, budget: &Budget) -> Option<String> {
        let Ok(Verdict::Unsat(proof)) = &decision.verdict else { return None };
        let (problem, _) = decision.work.as_ref().filter(|_| self.details.print_proof)?;
        Some(print_proof(problem, proof, budget).trim_end().to_owned())
    }

    fn explanation(&self, decision: &Decision, budget: &Budget) -> Option<String> {
        let explanation = self.details.explain.then(|| decision.explanation(budget))??;
        Some(if self.details.latex { explanation.latex() } else { explanation.text() })
    }

    fn open_cases(&self, question: &Question, decision: &Decision) -> Option<Vec<String>> {
        let wanted = self.details.print_fail && decision.verdict.is_err();
        let goals = decision.work.as_ref().filter(|_| wanted)?.1.descendants();
        let mut open =
            goals.iter().flat_map(|(path, goal)| goal.open().map(move |i| (path, goal, i)));
        let describe = |(path, goal, index): (&Vec<usize>, &&Goal, usize)| {
            let name: String = path.iter().map(|step| format!(".{step}")).collect();
            let case = goal.node(index).case;
            let printer = Printer::for_case(&question.query.vars, &case).with_limit(MAX_CASE_BYTES);
            format!("goal 0{name}, case {index}: {}", printer.case(&case))
        };
        let mut lines: Vec<_> = open.by_ref().take(MAX_OPEN_CASES).map(describe).collect();
        lines.extend(
            Some(open.count()).filter(|&more| more > 0).map(|more| format!("and {more} more")),
        );
        Some(lines)
    }
}

impl Question<'_> {
    fn shown(&self, model: &Model) -> Vec<Var> {
        self.inquiry.map_or_else(|| self.query.declared.clone(), |inquiry| inquiry.shown(model))
    }
}

fn assuming(provisos: &[String]) -> Option<String> {
    (!provisos.is_empty()).then(|| format!("assuming {}", provisos.join(", ")))
}

pub fn model_json(model: &Model, declared: &[Var], vars: &Vars) -> Json {
    let names = crate::logic::distinct_names(declared.iter().map(|&v| vars.name(v).to_string()));
    let entries = declared.iter().zip(names).map(|(&var, name)| {
        let value = match vars.sort(var) {
            Sort::Bool => model.bool(var).into(),
            Sort::Real => {
                let number = model.real(var);
                json!({"exact": print_real(&number, "x"), "approximate": number.to_f64()})
            }
        };
        (name, value)
    });
    Json::Object(entries.collect())
}

fn solution_json(solution: &Solution) -> Json {
    let json = |value: &Coordinate| match value {
        Coordinate::Truth(truth) => Json::from(*truth),
        Coordinate::Exact(n) => json!({"exact": print_real(n, "x"), "approximate": value.to_f64()}),
        Coordinate::Near(_) => json!({"exact": null, "approximate": value.to_f64()}),
    };
    Json::Object(solution.coordinates().map(|(name, value)| (name, json(value))).collect())
}

fn profile_json(profile: &Profile) -> Json {
    let rows = profile.tactics.iter().map(|row| {
        json!({
            "tactic": row.call,
            "calls": row.calls,
            "progress": row.progress,
            "decisions": row.decisions,
            "steps": row.ticks / TICKS_PER_STEP,
            "seconds": row.time.as_secs_f64(),
        })
    });
    rows.collect()
}
