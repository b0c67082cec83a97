//! The solver and the goal, which last from call to call. Calls on one of them take turns.

use std::sync::{Arc, Mutex, MutexGuard};

use budan::Diagnostic;
use pyo3::prelude::*;

use crate::call::{Options, bad_input, run};
use crate::report::{Report, Statement, question};
use crate::value::{Parts, parts};

fn locked<T>(state: &Mutex<T>) -> MutexGuard<'_, T> {
    state.lock().expect("an earlier call on this object failed")
}

#[pyclass(frozen, module = "budan._native")]
#[derive(Default)]
pub struct Solver(Arc<Mutex<budan::Solver>>);

#[pymethods]
impl Solver {
    #[new]
    fn new() -> Self {
        Solver::default()
    }

    /// Runs statements, `push` and `pop` among them, up to the first error.
    fn state(&self, py: Python, statements: Vec<Statement>) -> PyResult<()> {
        let solver = self.0.clone();
        run(py, Options::default(), move |_| {
            let mut solver = locked(&solver);
            for (word, text) in &statements {
                match word.as_str() {
                    "push" => solver.push(),
                    "pop" => _ = solver.pop(),
                    "bools" => solver.declare_bools(text).map_err(bad_input)?,
                    "let" => solver.abbreviate(&format!("let {text}")).map_err(bad_input)?,
                    _ => solver.assume(text).map_err(bad_input)?,
                }
            }
            Ok(())
        })
    }

    fn check(&self, py: Python, options: Options) -> PyResult<Report> {
        let solver = self.0.clone();
        run(py, options, move |prover| {
            locked(&solver).check(&prover).map(Report::from).map_err(bad_input)
        })
    }
}

#[pyclass(frozen, module = "budan._native")]
pub struct Goal(Arc<Mutex<budan::Goal>>);

#[pymethods]
impl Goal {
    #[new]
    fn new(py: Python, statements: Vec<Statement>, options: Options) -> PyResult<Self> {
        run(py, options, move |prover| {
            Ok(Goal(Arc::new(Mutex::new(budan::Goal::new(prover, &question(&statements)?)))))
        })
    }

    fn run(&self, py: Python, strategy: String, deep: bool, options: Options) -> PyResult<String> {
        self.with(py, options, move |goal| goal.run(&strategy, deep))
    }

    fn command(&self, py: Python, commands: String, options: Options) -> PyResult<String> {
        self.with(py, options, move |goal| goal.command(&commands))
    }

    fn plot(&self, py: Python, arguments: String, options: Options) -> PyResult<String> {
        self.with(py, options, move |goal| goal.plot(&arguments))
    }

    fn cases(&self, py: Python, options: Options) -> PyResult<Vec<(String, usize, Parts)>> {
        self.with(py, options, |goal| {
            let plain = |case: budan::OpenCase| (case.goal, case.number, parts(&case.formula));
            Ok(goal.open_cases()?.into_iter().map(plain).collect())
        })
    }

    fn report(&self, py: Python, options: Options) -> PyResult<Report> {
        self.with(py, options, |goal| Ok(goal.report().into()))
    }
}

impl Goal {
    /// The goal keeps its prover, with what has been defined there, and takes only the call's limits.
    fn with<T: Send + 'static>(
        &self,
        py: Python,
        options: Options,
        work: impl FnOnce(&mut budan::Goal) -> Result<T, Diagnostic> + Send + 'static,
    ) -> PyResult<T> {
        let (goal, timeout) = (self.0.clone(), options.timeout());
        run(py, Options::default(), move |prover| {
            let mut goal = locked(&goal);
            goal.prover_mut().set_interrupt(prover.interrupt().clone());
            goal.prover_mut().set_timeout(timeout);
            work(&mut goal).map_err(bad_input)
        })
    }
}
