//! Turns the steps that worked into a definition.

use crate::budget::Budget;
use crate::problem::{Definition, Text};
use crate::proof::Recorder;
use crate::repl::describe::tally;
use crate::repl::extract::{Plan, repeats};
use crate::repl::monitor::Monitor;
use crate::repl::work::Work;
use crate::strategy::{Interpreter, Settings, Strategy, parse_strategy};

use super::prelude::*;

/// A replay may take this many times the work of the exploration, and this much more.
const REPLAY_FACTOR: u64 = 4;
const REPLAY_TICKS: u64 = 20_000_000;
const LINE: usize = 76;

pub const COMMANDS: &[Command] = &[Command {
    usage: "extract NAME",
    help: "Defines a strategy from the steps that changed the goal\n\n\
           Steps that did nothing or were undone are left out. Cases that were treated differently \
           get guards: a measure that tells them apart, or else `cid`. The strategy is defined only \
           if it does the same when it is replayed on goal 0.",
    topic: Topic::Define,
    takes: Takes::Nothing,
    run: extract,
}];

fn extract(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let (name, rest) = argument.without_stop().word();
    let is_name = rest.is_empty() && parse_strategy(name).is_ok();
    if !is_name {
        return Err(argument.error("expected a name for the strategy"));
    }
    let (work, budget) = (session.work()?, session.budget());
    let plan = Plan::between(&work.start, &work.tree, &[]);
    if plan.is_empty() {
        return Err(Diagnostic::new("no step has changed the goal yet"));
    }
    let mut candidates = vec![plan.merged(), plan.guarded()];
    candidates.dedup();
    for body in candidates.iter().filter_map(|text| parse_strategy(text.as_str()).ok()) {
        if Monitor::new(&session.console, 0.0).during(|| session.replays(&body, &work, &budget))? {
            let whole = if work.is_whole { " whole" } else { "" };
            let text = layout(&format!("defstrat {}{whole}", name.text), &body);
            let definition = Definition::read(Text { comment: "", body: text.as_str().into() })?;
            let defined = session.prover.library.read_definition(definition, &budget);
            defined.map_err(|error| name.error(error.message()))?;
            session.say(text);
            session.note(format!("It replays: {}.", tally(&work.tree)));
            return Ok(());
        }
    }
    let error = Diagnostic::new("the steps do something else when they are replayed");
    Err(error.help("a step may depend on the clock, or name a variable of another case"))
}

impl Session {
    fn replays(
        &self,
        strategy: &Strategy,
        work: &Work,
        budget: &Budget,
    ) -> Result<bool, Diagnostic> {
        let settings =
            Settings { jobs: self.prover.options.jobs, keep_tree: true, ..Settings::default() };
        let (interpreter, mut goal) =
            (Interpreter::new(self.library(), &self.visible_vars(), &settings), work.start.clone());
        let ticks = work.ticks.saturating_mul(REPLAY_FACTOR).saturating_add(REPLAY_TICKS);
        let run =
            || Ok(interpreter.run(strategy, &mut goal, &[], budget, Recorder::new(true)).is_ok());
        let is_sound = budget.within(ticks, run)?;
        budget.check()?;
        Ok(is_sound == Some(true) && repeats(&goal, &work.tree))
    }
}

/// A definition on one line if it fits.
fn layout(head: &str, body: &Strategy) -> String {
    match format!("{head} [{body}].") {
        line if line.len() <= LINE => line,
        _ => format!("{head}\n  [{}].", body.layout(3, LINE)),
    }
}
