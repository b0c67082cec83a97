//! `budan bench`: runs strategies over problems and compares them.

mod html;
mod plot;
mod record;
mod status;
mod summary;

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::problem::Diagnostic;
use crate::prover::Prover;
use crate::write::file;

use super::arguments::{Resources, parse_seconds};
use super::output::{self, Status};
use super::trial::{Runner, find_problems, for_each};

use record::{Log, Record};
use summary::Results;

#[derive(clap::Args)]
pub struct Bench {
    /// Folders or files of problems; with --merge, files of results
    #[arg(required = true, value_name = "DIR")]
    paths: Vec<PathBuf>,
    /// A strategy to run, by name or as text; give one for each
    #[arg(short, long, value_name = "NAME-OR-TEXT", default_value = "auto")]
    strategy: Vec<String>,
    /// The time for each problem
    #[arg(short, long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "10")]
    timeout: Duration,
    #[command(flatten)]
    resources: Resources,
    /// Adds each result to this file of JSON lines, and resumes from what it holds
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Prints JSON lines in the place of the table
    #[arg(long)]
    json: bool,
    /// Writes a row for each result
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Writes a report with cactus and scatter plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Runs part I of N, counted from 1
    #[arg(long, value_name = "I/N", value_parser = parse_shard, default_value = "1/1")]
    shard: (usize, usize),
    /// Runs nothing, and reports on earlier results
    #[arg(long, conflicts_with_all = ["shard", "strategy", "timeout"])]
    merge: bool,
}

fn parse_shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts = text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
    parts.filter(|&(i, n)| 1 <= i && i <= n).ok_or("expected I/N with 1 <= I <= N, such as 2/8")
}

impl Bench {
    pub fn run(self, mut prover: Prover) -> Result<Status, Diagnostic> {
        let files = if self.merge { self.paths.clone() } else { find_problems(&self.paths)? };
        let inputs = || files.iter().chain(&self.resources.load).map(PathBuf::as_path);
        for report in [&self.csv, &self.html].into_iter().flatten() {
            file::check_target(report, inputs().chain(self.output.as_deref()))?;
        }
        let records = if self.merge {
            self.merged()?
        } else {
            self.resources.apply(&mut prover)?;
            self.measured(&files, &mut prover)?
        };
        let results = Results::new(&records);
        if self.json {
            records.iter().for_each(|record| output::answer(record.json()));
        } else {
            output::answer(results.table());
        }
        if let Some(path) = &self.csv {
            file::write_file(path, record::csv(&records).as_bytes())?;
        }
        if let Some(path) = &self.html {
            file::write_file(path, html::report(&results).as_bytes())?;
        }
        results.warnings().iter().for_each(|warning| output::remark(format!("warning: {warning}")));
        let disagreements = results.disagreements();
        disagreements.iter().for_each(|text| output::report(&Diagnostic::new(text)));
        Ok(if prover.interrupt().is_raised() {
            Status::Interrupted
        } else if disagreements.is_empty() {
            Status::Success
        } else {
            Status::BadInput
        })
    }

    fn merged(&self) -> Result<Vec<Record>, Diagnostic> {
        let files: Result<Vec<_>, _> =
            self.paths.iter().map(|path| record::read_latest(path)).collect();
        let mut records = files?.concat();
        records.sort_by(|a, b| (&a.problem, a.position).cmp(&(&b.problem, b.position)));
        if let Some(path) = &self.output {
            let lines: String = records.iter().map(|record| record.json() + "\n").collect();
            file::write_file(path, lines.as_bytes())?;
        }
        Ok(records)
    }

    fn measured(
        &self,
        problems: &[PathBuf],
        prover: &mut Prover,
    ) -> Result<Vec<Record>, Diagnostic> {
        let mut strategies: Vec<&str> = Vec::new();
        for strategy in &self.strategy {
            prover.set_strategy(strategy)?;
            if !strategies.contains(&strategy.as_str()) {
                strategies.push(strategy);
            }
        }
        let definitions = FxBuildHasher.hash_one(prover.library.user_text());
        let (part, parts) = self.shard;
        let mut tasks = Vec::new();
        for problem in problems.iter().skip(part - 1).step_by(parts) {
            let content = FxBuildHasher.hash_one(std::fs::read(problem).unwrap_or_default());
            tasks.extend(strategies.iter().enumerate().map(|(position, &strategy)| {
                let setup = (content, definitions, self.timeout, self.resources.memory);
                let setup = FxBuildHasher.hash_one((setup, env!("CARGO_PKG_VERSION")));
                Task { problem, strategy, position, setup: format!("{setup:016x}") }
            }));
        }
        let (log, earlier) = Log::open(self.output.as_deref())?;
        let done: FxHashMap<_, _> =
            earlier.into_iter().map(|record| (record.key(), record)).collect();
        let left: Vec<_> = tasks.iter().filter(|task| !done.contains_key(&task.key())).collect();
        if left.len() < tasks.len() {
            output::remark(format!(
                "resuming: {} of {} are done",
                tasks.len() - left.len(),
                tasks.len()
            ));
        }
        let runner = Runner::new(&self.resources.load, self.resources.memory, prover.interrupt())?;
        let progress = progress_bar(tasks.len(), tasks.len() - left.len());
        let state = Mutex::new((done, log, Ok(())));
        for_each(&left, self.resources.jobs(), |task| {
            let Some(trial) = runner.run(task.problem, task.strategy, "", self.timeout) else {
                return false;
            };
            let mut record = Record::new(task.key(), task.position, self.timeout, trial);
            (record.memory, record.status) =
                (self.resources.memory, status::stated_in(task.problem));
            let (done, log, outcome) = &mut *state.lock().expect("a panic ends the process");
            *outcome = outcome.clone().and_then(|()| log.add(&record));
            done.insert(task.key(), record);
            progress.inc(1);
            outcome.is_ok()
        });
        progress.finish_and_clear();
        let (mut done, _, outcome) = state.into_inner().expect("a panic ends the process");
        outcome.map(|()| tasks.iter().filter_map(|task| done.remove(&task.key())).collect())
    }
}

struct Task<'a> {
    problem: &'a Path,
    strategy: &'a str,
    position: usize,
    setup: String,
}

impl Task<'_> {
    fn key(&self) -> [String; 3] {
        [self.problem.display().to_string(), self.strategy.to_owned(), self.setup.clone()]
    }
}

/// It is drawn only on a terminal.
fn progress_bar(total: usize, done: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {pos}/{len}, {elapsed} so far, {eta} to go");
    let bar =
        ProgressBar::new(total as u64).with_style(style.expect("the template is well formed"));
    bar.set_position(done as u64);
    bar.reset_eta();
    bar.enable_steady_tick(Duration::from_millis(500));
    bar
}
