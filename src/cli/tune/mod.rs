//! `budan tune`: searches for a strategy that suits some problems.
//!
//! It times `auto`, and then many *methods*, each by itself: every tactic and strategy at first,
//! and then variations on the best. From those times it builds a schedule of guarded and budgeted
//! attempts that falls back on `auto`, greedily. Last, it runs both on the problems that it held
//! back.

mod method;
mod schedule;
mod search;

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::logic::Problem;
use crate::num::Rng;
use crate::problem::{Diagnostic, Input};
use crate::proof::Recorder;
use crate::prover::Prover;
use crate::strategy::{MEASURES, Place};
use crate::tactic::Case;
use crate::write::file;

use super::arguments::{Resources, parse_seconds};
use super::input::Origin;
use super::output::{self, Status};
use super::trial::{Runner, Trial, find_problems, for_each, mean_time};

use schedule::{Example, Schedule};

/// Where in the budget the timing of `auto` ends, and where the search does.
const SHARES: [f64; 2] = [0.2, 0.8];
const MAX_EXAMPLES: usize = 200;

#[derive(clap::Args)]
pub struct Tune {
    /// Folders or files of problems. A quarter of them are held back
    #[arg(required = true, value_name = "DIR")]
    paths: Vec<PathBuf>,
    /// The .strat file to write, which defines `tuned`
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The time for the whole search
    #[arg(short, long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "60")]
    budget: Duration,
    /// The most time for one problem; a small budget lowers it
    #[arg(short, long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "10")]
    timeout: Duration,
    /// Chooses the problems that are held back, and the variations
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    resources: Resources,
}

/// Runs trials side by side until a deadline.
struct Lab {
    runner: Runner,
    jobs: usize,
    /// The time for one problem.
    limit: Duration,
}

impl Lab {
    /// The results for those of `items` that were started before `deadline`, in order.
    fn map<'a, T: Sync, R: Send>(
        &self,
        items: &'a [T],
        deadline: Instant,
        work: impl Fn(&'a T) -> Option<R> + Sync,
    ) -> Vec<R> {
        let results = Mutex::new(Vec::new());
        for_each(&items.iter().enumerate().collect::<Vec<_>>(), self.jobs, |&(index, item)| {
            let result = (index == 0 || Instant::now() < deadline).then(|| work(item)).flatten();
            let mut results = results.lock().expect("a panic ends the process");
            result.map(|result| results.push((index, result))).is_some()
        });
        let mut results = results.into_inner().expect("a panic ends the process");
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// Runs the body of a strategy on the unexpanded goal.
    fn run(&self, problem: &Path, body: &str, limit: Duration) -> Option<Trial> {
        self.runner.run(problem, "run tuned", &format!("defstrat tuned whole [{body}]."), limit)
    }

    /// Processor time, which other load on the machine hardly disturbs.
    fn cost(&self, trial: &Trial) -> f64 {
        if trial.is_solved() { trial.cpu_seconds } else { 2.0 * self.limit.as_secs_f64() }
    }
}

impl Tune {
    pub fn run(self, mut prover: Prover) -> Result<Status, Diagnostic> {
        let start = Instant::now();
        let [timed, searched] = SHARES.map(|share| start + self.budget.mul_f64(share));
        self.resources.apply(&mut prover)?;
        let mut problems = find_problems(&self.paths)?;
        let inputs = problems.iter().chain(&self.resources.load);
        file::check_target(&self.output, inputs.map(PathBuf::as_path))?;
        if problems.len() < 2 {
            return Err(Diagnostic::new("tuning needs two problems or more: some are held back"));
        }
        let mut rng = Rng::new(self.seed);
        (1..problems.len()).for_each(|index| problems.swap(index, rng.below(index + 1)));
        let (held_back, training) = problems.split_at(problems.len().div_ceil(4));
        let training = &training[..training.len().min(MAX_EXAMPLES)];

        let jobs = self.resources.jobs();
        let affordable =
            self.budget.mul_f64(jobs as f64 / (2 * training.len().clamp(10, 40)) as f64);
        let runner = Runner::new(&self.resources.load, self.resources.memory, prover.interrupt())?;
        let lab = Lab { runner, jobs, limit: self.timeout.min(affordable).min(self.budget / 10) };
        let examples = lab.map(training, timed, |path| example(path, &lab, &prover));
        let examples: Vec<_> = examples.into_iter().flatten().collect();
        if examples.is_empty() {
            return Err(Diagnostic::new("no problem could be timed"));
        }
        let probes = search::probe(&examples, &lab, &prover, &mut rng, searched);
        let body = Schedule::greedy(&examples, &probes).to_string();

        let trials = lab.map(held_back, start + self.budget, |path| {
            Some([lab.run(path, "run auto", lab.limit)?, lab.run(path, &body, lab.limit)?])
        });
        let comparison = comparison(&trials, &lab);
        let comment: String = comparison.lines().map(|line| format!("# {line}\n")).collect();
        let count = examples.len();
        let definition = format!("defstrat tuned whole [\n{body}\n].");
        let own = prover.library.user_text();
        let text = format!("{own}\n# Tuned on {count} problems.\n{comment}{definition}\n");
        file::write_file(&self.output, text.trim_start().as_bytes())?;
        output::answer(format!("{definition}\n\nTuned on {count} problems.\n{comparison}"));
        if trials.iter().any(|[auto, tuned]| auto.contradicts(tuned)) {
            return Err(Diagnostic::new("`tuned` and `auto` disagree on a problem held back"));
        }
        Ok(if prover.interrupt().is_raised() { Status::Interrupted } else { Status::Success })
    }
}

/// `None` on an interrupt, and `Some(None)` for a problem that cannot be used.
fn example<'a>(path: &'a Path, lab: &Lab, prover: &Prover) -> Option<Option<Example<'a>>> {
    let auto = lab.run(path, "run auto", lab.limit)?;
    let (Some(measures), false) = (measures(path, prover, lab.limit), auto.answer == "error")
    else {
        let reason = auto.reason.as_deref().unwrap_or("it takes too long to read");
        output::remark(format!("warning: {} is left out: {reason}", path.display()));
        return Some(None);
    };
    let start_up = lab.run(path, "", lab.limit)?.cpu_seconds.min(auto.cpu_seconds);
    Some(Some(Example { path, measures, start_up, cost: lab.cost(&auto), auto }))
}

fn measures(path: &Path, prover: &Prover, limit: Duration) -> Option<Vec<usize>> {
    let origin = Origin { file: Some(path.to_owned()), formula: None };
    let query = match origin.read(&mut prover.clone()).ok()? {
        Input::Smtlib(reader) => reader.first_query().ok()?,
        Input::Goal(goal) => goal.inquiry(goal.intent()).ok()?.query(),
    };
    let budget = prover.options.budget().with_timeout(Some(limit));
    let problem = Problem::new(&query.vars, &query.assertions, &budget).ok()?;
    let case = Case::of_problem(&problem, Recorder::new(false));
    Some(MEASURES.iter().map(|measure| measure.of(&case, &Place::default())).collect())
}

fn comparison(trials: &[[Trial; 2]], lab: &Lab) -> String {
    let (count, limit) = (trials.len(), lab.limit.as_secs_f64());
    if count == 0 {
        return "It was not compared with auto.".into();
    }
    let mut text = format!("On {count} held back, at {limit:.2} s each:");
    for (side, name) in ["auto", "tuned"].into_iter().enumerate() {
        let solved = trials.iter().filter(|pair| pair[side].is_solved()).count();
        let mean = 1e3 * mean_time(trials.iter().map(|pair| lab.cost(&pair[side])));
        text +=
            &format!("\n  {name:5} solves {solved}, in a mean of {mean:.1} ms of processor time");
    }
    text
}
