//! Another SMT-LIB solver as a tactic. Its models are checked, and its `unsat` is a trusted step.

mod child;
mod complaints;
mod family;
mod reply;

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::budget::{Budget, Stopped};
use crate::logic::{Model, Sort, Value};
use crate::tactic::{Arguments, Case, Context, Example, Outcome, Spec, Tactic};
use crate::write::Script;
use reply::read_values;

pub use child::{Finished, run_child};
pub use complaints::Complaints;
pub use family::stop_children;

/// Two problems with known answers, nonlinear so that a linear solver fails them.
const SELF_TEST: [(&str, &str); 2] = [("(> (* x x) 4.0)", "sat"), ("(< (* x x) 0.0)", "unsat")];
const SELF_TEST_TIME: Duration = Duration::from_secs(5);

static WARN: OnceLock<fn(&str)> = OnceLock::new();

pub struct Plugin {
    spec: Spec,
    words: Vec<String>,
    health: Mutex<Health>,
    has_warned: AtomicBool,
}

#[derive(Clone, Copy)]
enum Health {
    Untested,
    Working(Channel),
    Broken,
}

/// How the solver takes a script.
#[derive(Clone, Copy)]
enum Channel {
    StandardInput,
    /// It wants a file's name, and gets that of its standard input.
    File,
}

impl Plugin {
    /// `command` is split into words as a shell would split it, and no shell runs it.
    pub fn new(name: &str, command: &str) -> Option<Self> {
        let words = shlex::split(command).filter(|words| !words.is_empty())?;
        let spec = Spec {
            name: name.to_owned().leak(),
            aliases: &[],
            summary: format!("Asks the solver `{command}`.").leak(),
            help: "Sends the case as SMT-LIB. A model is checked before it is believed, and `unsat` \
                is a trusted step. If the solver fails its self-test, the tactic does nothing.",
            example: Example { goal: "x^2 < 0", strategy: name.to_owned().leak() },
            params: &[],
        };
        let has_warned = AtomicBool::new(false);
        Some(Plugin { spec, words, health: Mutex::new(Health::Untested), has_warned })
    }

    /// Says where the warnings of all plugins go. Only the first call counts.
    pub fn warn_with(warn: fn(&str)) {
        WARN.get_or_init(|| warn);
    }

    /// Runs the self-test afresh. Gives whether it passed, and a line that says so.
    pub fn refresh(&self, budget: &Budget) -> Result<(bool, String), Stopped> {
        let fault = self.self_test(budget)?;
        self.has_warned.store(fault.is_some(), Ordering::Relaxed);
        let state = fault.as_ref().map_or("works".into(), |fault| format!("is left out: {fault}"));
        Ok((fault.is_none(), format!("the plugin `{}` {state}", self.spec.name)))
    }

    /// What is wrong, if anything is.
    fn self_test(&self, budget: &Budget) -> Result<Option<String>, Stopped> {
        let mut fault = None;
        for channel in [Channel::StandardInput, Channel::File] {
            let Some(found) = self.fault(channel, budget)? else {
                *self.health() = Health::Working(channel);
                return Ok(None);
            };
            fault.get_or_insert(found);
        }
        *self.health() = Health::Broken;
        Ok(fault)
    }

    fn fault(&self, channel: Channel, budget: &Budget) -> Result<Option<String>, Stopped> {
        for (assertion, wanted) in SELF_TEST {
            let script = format!(
                "(set-logic QF_NRA)\n(declare-fun x () Real)\n(assert {assertion})\n(check-sat)\n"
            );
            let (start, complaints) = (Instant::now(), Complaints::default());
            let reply = budget
                .within_time(SELF_TEST_TIME, || self.ask(channel, script, &complaints, budget))?;
            let fault = match reply {
                None if start.elapsed() < SELF_TEST_TIME => return Err(Stopped::Memory),
                None => format!("it gave no answer in {} s", SELF_TEST_TIME.as_secs()),
                Some(Err(fault)) => fault,
                Some(Ok((answer, _))) if answer == wanted => continue,
                Some(Ok((answer, _))) => format!("it answered {answer} where {wanted} is right"),
            };
            return Ok(Some(complaints.explain(fault)));
        }
        Ok(None)
    }

    fn health(&self) -> MutexGuard<'_, Health> {
        self.health.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn channel(&self, budget: &Budget) -> Result<Option<Channel>, Stopped> {
        let untested = matches!(*self.health(), Health::Untested);
        if untested && let Some(fault) = self.self_test(budget)? {
            self.give_up(&fault);
        }
        Ok(if let Health::Working(channel) = *self.health() { Some(channel) } else { None })
    }

    fn give_up(&self, fault: &str) {
        *self.health() = Health::Broken;
        if let Some(warn) = WARN.get().filter(|_| !self.has_warned.swap(true, Ordering::Relaxed)) {
            warn(&format!("the plugin `{}` is left out: {fault}", self.spec.name));
        }
    }

    /// The answer and the text after it, or what went wrong.
    fn ask(
        &self,
        channel: Channel,
        script: String,
        complaints: &Complaints,
        budget: &Budget,
    ) -> Result<Result<(&'static str, String), String>, Stopped> {
        let mut command = Command::new(&self.words[0]);
        command
            .args(&self.words[1..])
            .args(matches!(channel, Channel::File).then_some("/dev/stdin"));
        let finished = match run_child(&mut command, script + "(exit)\n", complaints, budget)? {
            Ok(finished) => finished,
            Err(error) => return Ok(Err(format!("cannot run `{}`: {error}", self.words[0]))),
        };
        let mut lines = finished.output.lines().map(str::trim);
        let first = lines.find(|line| !matches!(*line, "" | "success" | "unsupported"));
        Ok(match ["sat", "unsat", "unknown"].into_iter().find(|&answer| first == Some(answer)) {
            Some(answer) => Ok((answer, lines.collect::<Vec<_>>().join("\n"))),
            None => Err(match first {
                Some(line) => format!("it said {:?}", &line[..line.floor_char_boundary(100)]),
                None => format!("it ended without an answer ({})", finished.status),
            }),
        })
    }
}

impl Tactic for Plugin {
    fn spec(&self) -> &Spec {
        &self.spec
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let Some(channel) = self.channel(cx.budget)? else { return Ok(Outcome::Unchanged) };
        let script = Script::of_formulas(case.formulas(), cx.vars);
        let names: Vec<_> = script.variables().iter().map(|(.., name)| name.as_str()).collect();
        let request = format!(
            "(set-option :produce-models true)\n{script}(get-value ({}))\n",
            names.join(" ")
        );
        let complaints = Complaints::default();
        match self.ask(channel, request, &complaints, cx.budget)? {
            Ok(("unsat", _)) => {
                let premises = case.facts().iter().map(|fact| &fact.proof);
                return Ok(Outcome::Refuted(cx.recorder.trusted([], premises)));
            }
            Ok(("sat", reply)) => {
                let mut model = model(&script, read_values(&reply, cx.budget)?.unwrap_or_default());
                if case.holds_at(&mut model, cx.budget)? {
                    return Ok(Outcome::Satisfied(model));
                }
            }
            Ok(_) => {}
            Err(fault) => self.give_up(&complaints.explain(fault)),
        }
        Ok(Outcome::Unchanged)
    }
}

fn model(script: &Script, values: Vec<Value>) -> Model {
    let mut model = Model::default();
    for (&(var, sort, _), value) in script.variables().iter().zip(values) {
        match (sort, value) {
            (Sort::Real, Value::Real(number)) => model.reals.set(var, number),
            (Sort::Bool, Value::Bool(truth)) => _ = model.bools.insert(var, truth),
            _ => {}
        }
    }
    model
}
