//! Runs a strategy on the open cases of a goal.
//!
//! Each case goes through the whole strategy by itself, and a guard is tested once, when a case
//! reaches it. A subgoal is worked on as soon as it is made. Work is done in place, so a run that
//! is stopped keeps what it has achieved.

mod call;
mod form;
mod stage;

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::budget::{Budget, Cores, Stopped};
use crate::engine::Verdict;
use crate::logic::{Model, Problem, Vars};
use crate::problem::Diagnostic;
use crate::proof::Recorder;
use crate::tactic::{Case, Context};

use super::{Goal, Library, Node, Observer, Place, Profile, State, Status, Strategy};

/// How a strategy is run.
#[derive(Clone)]
pub struct Settings {
    /// The most threads that work at once.
    pub jobs: usize,
    pub max_cases: usize,
    /// Whether the strategy is run again on the subgoals that it makes, as by `e` and not `e1`.
    pub recursive: bool,
    /// Whether decided subgoals stay in the tree, to be looked at.
    pub keep_tree: bool,
    pub observer: Option<Arc<dyn Observer>>,
}

impl Default for Settings {
    fn default() -> Self {
        let max_cases = Goal::MAX_CASES;
        Settings { jobs: 1, max_cases, recursive: true, keep_tree: false, observer: None }
    }
}

/// Why a run ended early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    Stopped(Stopped),
    Mistake(Diagnostic),
}

impl From<Stopped> for Halt {
    fn from(stopped: Stopped) -> Self {
        Halt::Stopped(stopped)
    }
}

impl From<Diagnostic> for Halt {
    fn from(mistake: Diagnostic) -> Self {
        Halt::Mistake(mistake)
    }
}

/// The result of running a strategy on a problem.
pub struct Decision {
    /// The caller must check a model against the problem.
    pub verdict: Option<Verdict>,
    /// Where there is no verdict, the limit that was reached, if one was.
    pub stopped: Option<Stopped>,
    /// What is left to decide.
    pub goal: Goal,
    pub profile: Profile,
}

impl Library {
    /// Checks `strategy`, builds the goal of `problem` and runs the strategy on it.
    pub fn decide(
        &self,
        problem: &Problem,
        strategy: &Strategy,
        budget: &Budget,
        recorder: Recorder,
        settings: &Settings,
    ) -> Result<Decision, Diagnostic> {
        self.check(strategy)?;
        let case = Case::of_problem(problem, recorder);
        let expanded = match self.is_whole(strategy) {
            true => None,
            false => Goal::expand(&case, settings.max_cases, recorder, budget).unwrap_or(None),
        };
        let mut goal = expanded.unwrap_or_else(|| Goal::whole(case, recorder));
        let interpreter = Interpreter::new(self, &problem.vars, settings);
        let stopped = interpreter.run(strategy, &mut goal, &[], budget, recorder)?;
        Ok(Decision { verdict: goal.verdict(), stopped, goal, profile: interpreter.profile() })
    }
}

/// The state of one run, which its threads share.
#[derive(Clone)]
pub struct Interpreter(Arc<Shared>);

struct Shared {
    library: Library,
    vars: Vars,
    settings: Settings,
    cores: Cores,
    log: Mutex<Log>,
}

#[derive(Default)]
struct Log {
    profile: Profile,
    /// A limit that stopped one tactic, and not the run.
    setback: Option<Stopped>,
    /// A mistake in a strategy that a tactic called, which the tactic has no way to pass on.
    mistake: Option<Diagnostic>,
    /// The terms in arguments, each with its mistake as long as no case has had all its variables.
    terms: BTreeMap<String, Option<Diagnostic>>,
}

/// Where in a run a strategy stands.
#[derive(Clone, Copy)]
struct Frame<'a> {
    cx: Context<'a>,
    place: &'a Place,
    /// What is run on new subgoals.
    on_subgoals: Option<&'a Strategy>,
    /// The calls that are under way.
    calls: usize,
    /// The forms that are under way, which is a measure of the stack.
    nesting: usize,
}

impl Interpreter {
    pub fn new(library: &Library, vars: &Vars, settings: &Settings) -> Self {
        Interpreter(Arc::new(Shared {
            library: library.clone(),
            vars: vars.clone(),
            settings: settings.clone(),
            cores: Cores::new(settings.jobs),
            log: Mutex::default(),
        }))
    }

    /// Runs a checked strategy on the open cases of `goal`, which stands at `path`. If the goal
    /// stays open and a limit was reached, gives that limit.
    pub fn run(
        &self,
        strategy: &Strategy,
        goal: &mut Goal,
        path: &[usize],
        budget: &Budget,
        recorder: Recorder,
    ) -> Result<Option<Stopped>, Diagnostic> {
        let frame = Frame {
            cx: Context { budget, vars: &self.0.vars, recorder, notes: None },
            place: &Place { goal: path.to_vec(), case: 0 },
            on_subgoals: self.again(strategy),
            calls: 0,
            nesting: 0,
        };
        match self.goal(strategy, goal, frame) {
            Err(Halt::Mistake(mistake)) => Err(mistake),
            _ if goal.status() != Status::Open => Ok(None),
            Err(Halt::Stopped(stopped)) => Ok(Some(stopped)),
            Ok(()) => {
                let log = self.log();
                log.terms.values().flatten().next().cloned().map_or(Ok(log.setback), Err)
            }
        }
    }

    pub fn profile(&self) -> Profile {
        self.log().profile.clone()
    }

    fn log(&self) -> MutexGuard<'_, Log> {
        lock(&self.0.log)
    }

    fn again<'a>(&self, strategy: &'a Strategy) -> Option<&'a Strategy> {
        self.0.settings.recursive.then_some(strategy)
    }

    /// Runs `strategy` on each open case, until one is satisfied. The frame's place is in `goal`.
    fn goal(&self, strategy: &Strategy, goal: &mut Goal, frame: Frame) -> Result<(), Halt> {
        if goal.status() != Status::Open {
            return Ok(());
        }
        let open: Vec<usize> = goal.open().collect();
        let (goal, halt) = (Mutex::new(goal), Mutex::new(None));
        let in_thread = frame.for_threads();
        let task = |task: usize, budget: &Budget| {
            let place = Place { case: open[task], ..in_thread.place.clone() };
            let mut node = lock(&goal).node(place.case);
            let before = node.history.len();
            let result =
                self.case(strategy, &mut node, Frame { place: &place, ..in_thread.with(budget) });
            let is_satisfied = node.status() == Status::Satisfied;
            if node.history.len() > before || !node.is_open() {
                lock(&goal).set(place.case, node);
            }
            match result {
                Err(cause) => keep_gravest(&halt, cause),
                Ok(()) if !is_satisfied => return ControlFlow::Continue(()),
                Ok(()) => {}
            }
            ControlFlow::Break(())
        };
        if open.len() > 1 && self.0.cores.count() > 1 {
            frame.cx.budget.spread(&self.0.cores, open.len(), &task);
        } else {
            let _ = (0..open.len()).try_for_each(|index| task(index, frame.cx.budget));
        }
        match lock(&halt).take() {
            Some(Halt::Stopped(_)) if lock(&goal).status() != Status::Open => Ok(()),
            halt => halt.map_or(Ok(()), Err),
        }
    }

    fn case(&self, strategy: &Strategy, node: &mut Node, frame: Frame) -> Result<(), Halt> {
        self.log().profile.cases += 1;
        if let Some(proof) = node.case.evident_refutation(frame.cx.recorder) {
            node.state = State::Refuted(proof);
        } else if node.case.facts().is_empty() {
            let model = node.case.carry_back(Model::default(), frame.cx.budget)?;
            node.state = State::Satisfied(Arc::new(model));
        }
        self.strategy(strategy, node, frame)
    }
}

/// A frame without its budget, which is for one thread alone.
struct Portable<'a> {
    vars: &'a Vars,
    recorder: Recorder,
    place: &'a Place,
    on_subgoals: Option<&'a Strategy>,
    calls: usize,
    nesting: usize,
}

impl<'a> Frame<'a> {
    fn for_threads(self) -> Portable<'a> {
        let Frame { cx: Context { vars, recorder, .. }, place, on_subgoals, calls, nesting } = self;
        Portable { vars, recorder, place, on_subgoals, calls, nesting }
    }
}

impl Portable<'_> {
    fn with<'b>(&'b self, budget: &'b Budget) -> Frame<'b> {
        let Portable { vars, recorder, place, on_subgoals, calls, nesting } = *self;
        Frame {
            cx: Context { budget, vars, recorder, notes: None },
            place,
            on_subgoals,
            calls,
            nesting,
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps the first cause, since it interrupts the other threads, unless a mistake follows a stop.
fn keep_gravest(kept: &Mutex<Option<Halt>>, cause: Halt) {
    let mut kept = lock(kept);
    if matches!((&*kept, &cause), (None, _) | (Some(Halt::Stopped(_)), Halt::Mistake(_))) {
        *kept = Some(cause);
    }
}
