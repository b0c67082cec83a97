//! `budan minimize` and `budan maximize`, and a `check-sat` that has objectives.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use serde_json::{Value as Json, json};

use crate::budget::{Budget, Stopped};
use crate::num::Approximate;
use crate::problem::smtlib::Query;
use crate::problem::{Diagnostic, Input, Inquiry, Intent, Reading, Scope, Source};
use crate::proof::print_proof;
use crate::prover::{Aim, Extent, Finding, Optimised, Outcome, Point, Prover, lookalikes};
use crate::write::{Notation, file};

use super::arguments::{Details, Search, parse_gap};
use super::check::Session;
use super::input::Origin;
use super::output::{self, Status};
use super::report::{JSON_VERSION, Report, model_json};
use super::watchdog::{self, Watch};

/// The least time between two lines of progress.
const PROGRESS_PERIOD: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Optimise {
    /// The objective, such as 'x*y'
    #[arg(short = 'f', long, value_name = "TERM", allow_hyphen_values = true)]
    objective: String,
    /// A .smt2 or .goal file with the constraints, or - for standard input
    file: Option<PathBuf>,
    /// The constraints, such as 'x^2 + y^2 <= 1', in the place of a file
    #[arg(
        short,
        long,
        value_name = "FORMULA",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    given: Option<String>,
    /// Takes bounds this close as an answer; with 0, only the exact value [default: 1e-6]
    #[arg(long, value_parser = parse_gap)]
    gap: Option<f64>,
    #[command(flatten)]
    search: Search,
    /// Writes evidence that `budan verify` checks
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Says why no point is better, as a person would
    #[arg(long)]
    explain: bool,
    /// Writes the explanation in LaTeX
    #[arg(long, requires = "explain")]
    latex: bool,
    /// Prints the answer as a line of JSON
    #[arg(long)]
    json: bool,
}

impl Optimise {
    pub fn run(self, prover: Prover, maximize: bool) -> Result<Status, Diagnostic> {
        super::catch_interrupts(prover.interrupt(), watchdog::is_busy);
        let Optimise { explain, latex, json, .. } = self;
        let details = Details {
            certificate: self.certificate.clone(),
            model: true,
            explain,
            latex,
            json,
            ..Details::default()
        };
        let mut session = Session::new(&details, Intent::Check);
        self.answer(prover, maximize, &mut session)
            .inspect_err(|error| session.reporter.error(error, None))
    }

    fn answer(
        self,
        mut prover: Prover,
        maximize: bool,
        session: &mut Session,
    ) -> Result<Status, Diagnostic> {
        if let Some(path) = &self.certificate {
            file::check_target(
                path,
                self.file.iter().chain(&self.search.resources.load).map(PathBuf::as_path),
            )?;
        }
        self.search.prepare(&mut prover)?;
        self.gap.into_iter().for_each(|gap| prover.set_gap(gap));
        let watch = session.watch(&prover, prover.options.timeout, true);
        let inquiries = watchdog::guard(watch, || self.read(&mut prover));
        let inquiries = inquiries.expect("the watchdog ends the process when it answers")?;
        for (index, inquiry) in inquiries.iter().enumerate() {
            let (source, mut scope) =
                (Source::new("objective", &self.objective), inquiry.scope.clone());
            let (query, text) = inquiry.with_objective(&source, maximize)?;
            query.declared.iter().for_each(|&var| scope.adopt(var));
            [lookalikes(&scope, 0), query.strays()]
                .concat()
                .iter()
                .for_each(|warning| output::remark(format!("warning: {warning}")));
            let is_last = index + 1 == inquiries.len();
            let (report, _) =
                session.optimise(&prover, &query, Some(&text), prover.options.timeout, is_last)?;
            report.into_iter().for_each(|report| session.reporter.print(report));
            if prover.interrupt().is_raised() {
                break;
            }
        }
        session.reporter.save()?;
        Ok(session.reporter.status())
    }

    /// A script's questions are those that `verify` reads in it.
    fn read(&self, prover: &mut Prover) -> Result<Vec<Inquiry>, Diagnostic> {
        let formula = self.given.clone().or(self.file.is_none().then(|| "true".into()));
        match (Origin { file: self.file.clone(), formula }).read(prover)? {
            Input::Goal(goal) => {
                self.search.choose(prover, goal.strategy.clone())?;
                Ok(vec![goal.inquiry(Intent::Check)?])
            }
            Input::Smtlib(reader) => {
                self.search.choose(prover, None)?;
                Ok(reader.questions()?.into_iter().map(inquiry_of).collect())
            }
        }
    }
}

fn inquiry_of(query: Query) -> Inquiry {
    let mut scope = Scope::new(&query.vars);
    query.declared.iter().for_each(|&var| scope.adopt(var));
    scope.is_closed = true;
    let hypotheses =
        query.assertions.into_iter().map(|term| Reading { term, conditions: Vec::new() });
    Inquiry { scope, hypotheses: hypotheses.collect(), claims: Vec::new() }
}

impl Session {
    /// `term` is the objective's text, unless an SMT-LIB script asks. There is no report if the
    /// watchdog has answered, which it does with the latest bounds.
    pub fn optimise(
        &mut self,
        prover: &Prover,
        query: &Query,
        term: Option<&str>,
        timeout: Option<Duration>,
        is_last: bool,
    ) -> Result<(Option<Report>, Optimised), Diagnostic> {
        let (budget, reporter) = (self.budget(prover, timeout), self.reporter.clone());
        let latest = Arc::new(Mutex::new((None::<Finding>, self.start)));
        let (known, objectives, is_script) =
            (latest.clone(), query.objectives.clone(), term.is_none());
        let stopped = move |cause: Stopped| {
            let mut all = Optimised::unknown(&objectives, cause);
            let bounds = known.lock().unwrap_or_else(PoisonError::into_inner).0.clone();
            bounds.into_iter().for_each(|finding| all.outcomes[0].finding = finding);
            all
        };
        let is_shown = !is_script || std::io::IsTerminal::is_terminal(&std::io::stderr());
        let progress = |finding: &Finding| {
            let mut latest = latest.lock().unwrap_or_else(PoisonError::into_inner);
            let is_new = latest.0.as_ref().is_none_or(|old| old.to_string() != finding.to_string());
            if is_shown && is_new && latest.1.elapsed() >= PROGRESS_PERIOD {
                latest.1 = Instant::now();
                output::remark(format!("so far: {finding}"));
            }
            latest.0 =
                (query.objectives.len() == 1 && !prover.options.certified).then(|| finding.clone());
        };
        let (asked, late) = (query.clone(), stopped.clone());
        let answer = Box::new(move |cause| {
            reporter.print(report(
                &late(cause),
                &asked,
                is_script,
                &reporter.details,
                &Budget::unlimited(),
            ));
            reporter.save().unwrap_or_else(|error| output::report(&error));
        });
        let aim = Aim {
            term,
            gap: prover.options.gap(),
            record: self.reporter.wants_proof(),
            progress: &progress,
        };
        let outcome =
            watchdog::guard(Watch { answer, ..self.watch(prover, timeout, is_last) }, || {
                let all = prover.optimise(query, aim, &budget)?;
                Ok((Some(report(&all, query, is_script, &self.reporter.details, &budget)), all))
            });
        self.start = Instant::now();
        outcome.unwrap_or_else(|cause| Ok((None, stopped(cause))))
    }
}

fn report(
    all: &Optimised,
    query: &Query,
    is_script: bool,
    details: &Details,
    budget: &Budget,
) -> Report {
    let explain = |outcome: &Outcome| {
        let explanation = details.explain.then(|| outcome.explanation(budget))??;
        Some(if details.latex { explanation.latex() } else { explanation.text() })
    };
    let explanations: Vec<String> = all.outcomes.iter().filter_map(explain).collect();
    let refuted = all
        .outcomes
        .iter()
        .filter_map(|outcome| outcome.refuted.as_ref().filter(|_| details.print_proof));
    let proofs: Vec<String> = refuted
        .map(|(problem, proof)| print_proof(problem, proof, budget).trim_end().into())
        .collect();
    let text = if details.json {
        let objectives: Vec<Json> =
            all.outcomes.iter().map(|outcome| objective_json(&outcome.finding)).collect();
        let mut json =
            json!({"version": JSON_VERSION, "answer": all.word(), "objectives": objectives});
        let shown =
            all.outcomes.iter().rev().find_map(Outcome::shown_point).filter(|_| details.model);
        let fields = [
            ("reason", all.reason.as_ref().map(|reason| reason.to_string().into())),
            ("model", shown.map(|point| point_json(point, query))),
            ("explanation", (!explanations.is_empty()).then(|| explanations.join("\n").into())),
            ("proof", (!proofs.is_empty()).then(|| proofs.join("\n").into())),
        ];
        fields
            .into_iter()
            .for_each(|(key, value)| value.into_iter().for_each(|value| json[key] = value));
        json.to_string()
    } else if is_script {
        let model = match all.point().filter(|_| details.model) {
            Some(Point::Exact(model)) => Notation::Exact
                .model(model, &query.declared, &query.vars, &Budget::unlimited())
                .ok(),
            _ => None,
        };
        [all.word().to_owned()]
            .into_iter()
            .chain(model)
            .chain(proofs)
            .chain(explanations)
            .collect::<Vec<_>>()
            .join("\n")
    } else {
        [all.lines(query), explanations].concat().join("\n")
    };
    let entry = if details.certificate.is_some() {
        all.entry.clone()
    } else {
        crate::proof::Entry::Unknown
    };
    Report { text, remarks: Vec::new(), reason: all.reason.clone(), entry }
}

fn objective_json(finding: &Finding) -> Json {
    let [lower, upper] = finding.bounds();
    let mut json = json!({"lower": lower, "upper": upper, "exact": finding.exact()});
    if let Extent::Attained(_) | Extent::Approached(_) | Extent::Unbounded = finding.extent {
        json["attained"] = matches!(finding.extent, Extent::Attained(_)).into();
    }
    json
}

/// A side of a box has no exact value.
fn point_json(point: &Point, query: &Query) -> Json {
    let cube = match point {
        Point::Exact(model) => return model_json(model, &query.declared, &query.vars),
        Point::Near(cube) => cube,
    };
    let entries = query.declared.iter().filter_map(|var| {
        let (centre, radius) = cube.sides.get(var)?;
        let exact = (radius.to_f64() == 0.0).then(|| centre.to_string());
        Some((
            query.vars.name(*var).to_string(),
            json!({"exact": exact, "approximate": centre.to_f64()}),
        ))
    });
    Json::Object(entries.collect())
}
