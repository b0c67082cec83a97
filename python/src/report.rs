//! One question, its conclusion and its evidence.

use std::sync::Arc;

use budan::{Answer, Attainment, Conclusion, Diagnostic, Prover, Question, Solutions, Task};
use pyo3::prelude::*;

use crate::call::{Options, bad_input, run, unavailable};
use crate::value::{Parts, Value, Values, parts, values};

/// The first word of a statement in a goal file, and the rest.
pub type Statement = (String, String);

pub fn question(statements: &[Statement]) -> PyResult<Question> {
    let mut question = Question::new();
    for (word, text) in statements {
        let stated = match word.as_str() {
            "bools" => question.declare_bools(text),
            "let" => question.abbreviate(&format!("let {text}")),
            "prove" => question.claim(text),
            _ => question.assume(text),
        };
        stated.map_err(bad_input)?;
    }
    Ok(question)
}

#[pyfunction]
pub fn examine(
    py: Python,
    statements: Vec<Statement>,
    task: String,
    objective: String,
    options: Options,
) -> PyResult<Report> {
    run(py, options, move |prover| {
        let task = match task.as_str() {
            "solve" => Task::Solve,
            "qe" => Task::Eliminate,
            "minimize" => Task::Minimize(&objective),
            "maximize" => Task::Maximize(&objective),
            _ => Task::Decide,
        };
        prover.examine(&question(&statements)?, task).map(Report::from).map_err(bad_input)
    })
}

#[pyclass(frozen, module = "budan._native")]
pub struct Report(Arc<budan::Report>);

impl From<budan::Report> for Report {
    fn from(report: budan::Report) -> Self {
        Report(Arc::new(report))
    }
}

type Floats = Vec<(String, f64)>;
/// The value, the bounds on it, the point in floats, and the text.
type Optimum = (Option<Value>, (Option<f64>, Option<f64>), Floats, String);

#[pymethods]
impl Report {
    /// The kind of conclusion, and why it is no better.
    fn verdict(&self) -> (&'static str, Option<String>) {
        let (word, reason) = match self.0.conclusion() {
            Conclusion::Answer(Answer::Sat(_)) => ("sat", None),
            Conclusion::Answer(Answer::Unsat) => ("unsat", None),
            Conclusion::Solutions(Solutions::Finite { .. }) => ("finite", None),
            Conclusion::Solutions(Solutions::Infinite) => ("infinite", None),
            Conclusion::Equivalent(Ok(_)) => ("equivalent", None),
            Conclusion::Answer(Answer::Unknown(reason))
            | Conclusion::Solutions(Solutions::Unknown(reason))
            | Conclusion::Equivalent(Err(reason)) => ("unknown", Some(reason)),
            Conclusion::Optimum(optimum) => {
                let word = match optimum.attainment() {
                    Attainment::Attained => "attained",
                    Attainment::Approached => "approached",
                    Attainment::Unbounded => "unbounded",
                    Attainment::Unsat => "unsat",
                    _ if optimum.reason().is_some() => "unknown",
                    _ => "enclosed",
                };
                (word, optimum.reason())
            }
            _ => ("unknown", None),
        };
        (word, reason.map(ToString::to_string))
    }

    fn model(&self, py: Python) -> PyResult<Option<Values>> {
        self.read(py, |conclusion| match conclusion {
            Conclusion::Answer(Answer::Sat(model)) => Some(values(model)),
            Conclusion::Optimum(optimum) => optimum.model().map(values),
            _ => None,
        })
    }

    fn optimum(&self, py: Python) -> PyResult<Option<Optimum>> {
        self.read(py, |conclusion| {
            let Conclusion::Optimum(best) = conclusion else { return None };
            let value = best.value().map(Value::from);
            Some((value, best.bounds(), best.approximate(), best.to_string()))
        })
    }

    /// The list, whether it is proved to be complete, and its text.
    fn solutions(&self, py: Python) -> PyResult<Option<(Vec<Solution>, bool, String)>> {
        self.read(py, |conclusion| match conclusion {
            Conclusion::Solutions(all @ Solutions::Finite { list, is_proved }) => {
                Some((list.iter().cloned().map(Solution).collect(), *is_proved, all.to_string()))
            }
            _ => None,
        })
    }

    fn formula(&self, py: Python) -> PyResult<Option<Parts>> {
        self.read(py, |conclusion| match conclusion {
            Conclusion::Equivalent(Ok(formula)) => Some(parts(formula)),
            _ => None,
        })
    }

    fn provisos(&self, py: Python, options: Options) -> PyResult<Vec<Parts>> {
        self.ask(py, options, |report, prover| {
            Ok(report.provisos(prover).iter().map(parts).collect())
        })
    }

    fn warnings(&self, py: Python, options: Options) -> PyResult<Vec<String>> {
        self.ask(py, options, |report, prover| Ok(report.warnings(prover)))
    }

    fn core(&self, py: Python, minimal: bool, options: Options) -> PyResult<Vec<usize>> {
        self.ask(py, options, move |report, prover| report.core(prover, minimal))
    }

    fn certificate(&self, py: Python, options: Options) -> PyResult<String> {
        self.ask(py, options, budan::Report::certificate)
    }

    /// As text, and as LaTeX.
    fn explanation(&self, py: Python, options: Options) -> PyResult<(String, String)> {
        self.ask(py, options, budan::Report::explanation).map(|why| (why.text, why.latex))
    }

    fn rocq(&self, py: Python, options: Options) -> PyResult<String> {
        self.ask(py, options, budan::Report::rocq)
    }
}

impl Report {
    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        options: Options,
        work: impl FnOnce(&budan::Report, &Prover) -> Result<T, Diagnostic> + Send + 'static,
    ) -> PyResult<T> {
        let report = self.0.clone();
        run(py, options, move |prover| {
            work(&report, &prover).map_err(|error| unavailable(error.message()))
        })
    }

    fn read<T: Send + 'static>(&self, py: Python, part: fn(&Conclusion) -> T) -> PyResult<T> {
        self.ask(py, Options::default(), move |report, _| Ok(part(report.conclusion())))
    }
}

#[pyclass(frozen, module = "budan._native")]
pub struct Solution(budan::Solution);

#[pymethods]
impl Solution {
    fn approximate(&self, py: Python) -> PyResult<Floats> {
        let solution = self.0.clone();
        run(py, Options::default(), move |_| Ok(solution.approximate()))
    }

    fn model(&self, py: Python, options: Options) -> PyResult<Values> {
        let solution = self.0.clone();
        run(py, options, move |prover| Ok(values(&solution.model(&prover).map_err(unavailable)?)))
    }
}
