//! One strategy on one problem, in a process of its own: what `bench` and `tune` measure.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::budget::{Budget, Interrupt, Stopped};
use crate::plugin::{Complaints, Finished, run_child};
use crate::problem::{Diagnostic, Scope, Source, Statement, Text, texts};

use super::executable::Executable;

/// A process that has not ended this long after its own time limit is killed.
const PATIENCE: Duration = Duration::from_secs(1);
/// Added before a geometric mean is taken, so that the noise of start-up does not rule it.
const SHIFT_SECONDS: f64 = 0.01;

/// What all the trials of a run share.
pub struct Runner {
    executable: Executable,
    load: Vec<PathBuf>,
    memory: Option<u32>,
    interrupt: Interrupt,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    /// `sat`, `unsat`, `unknown` or `error`: a word for each `check-sat`.
    pub answer: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub seconds: f64,
    pub cpu_seconds: f64,
    /// The work done, unless the process had to be stopped.
    pub steps: Option<u64>,
}

/// A line of `check --json`.
#[derive(Deserialize)]
struct Reply {
    answer: Option<String>,
    reason: Option<String>,
    error: Option<String>,
    steps: Option<u64>,
}

impl Runner {
    /// `memory` is in MiB.
    pub fn new(
        load: &[PathBuf],
        memory: Option<u32>,
        interrupt: &Interrupt,
    ) -> Result<Self, Diagnostic> {
        let executable = Executable::find()?;
        Ok(Runner { executable, load: load.to_vec(), memory, interrupt: interrupt.clone() })
    }

    /// `definitions` are made after those of the files. Gives `None` if the user interrupts it.
    pub fn run(
        &self,
        problem: &Path,
        strategy: &str,
        definitions: &str,
        limit: Duration,
    ) -> Option<Trial> {
        let mut command = self.executable.command();
        command.arg(if states_claim(problem) { "prove" } else { "check" });
        command.args(["--json", "--profile", "--jobs=1", &format!("--strategy={strategy}")]);
        command.arg(format!("--timeout={}", limit.as_secs_f64()));
        command.args(self.memory.map(|mebibytes| format!("--memory={mebibytes}")));
        for file in self.load.iter().map(PathBuf::as_path).chain([Path::new("-")]) {
            command.arg("--load").arg(file);
        }
        let budget = Budget::unlimited()
            .with_timeout(limit.checked_add(PATIENCE))
            .with_interrupt(self.interrupt.clone());
        let (start, complaints) = (Instant::now(), Complaints::default());
        command.arg("--").arg(problem);
        let result = run_child(&mut command, definitions.into(), &complaints, &budget);
        let wall = start.elapsed();
        let seconds = |time: Duration| time.as_micros() as f64 / 1e6;
        let failed = |answer: &str, reason: String| Trial {
            answer: answer.into(),
            reason: Some(reason),
            seconds: seconds(wall),
            cpu_seconds: seconds(wall),
            steps: None,
        };
        let Finished { status, output, wall, cpu } = match result {
            Err(Stopped::Interrupted) => return None,
            Err(cause) => return Some(failed("unknown", cause.to_string())),
            Ok(Err(error)) => return Some(failed("error", error.to_string())),
            Ok(Ok(finished)) => finished,
        };
        let replies: Vec<Reply> = output.lines().flat_map(serde_json::from_str).collect();
        let answers: Vec<_> = replies.iter().filter_map(|reply| reply.answer.as_deref()).collect();
        if !status.success() || answers.is_empty() {
            let error = replies.into_iter().rev().find_map(|reply| reply.error.or(reply.reason));
            let silence = || complaints.explain(format!("no answer ({status})"));
            return Some(failed("error", error.unwrap_or_else(silence)));
        }
        Some(Trial {
            answer: answers.join(" ").replace("invalid", "sat").replace("valid", "unsat"),
            reason: replies.iter().find_map(|reply| reply.reason.clone()),
            seconds: seconds(wall),
            cpu_seconds: seconds(cpu.unwrap_or(wall)),
            steps: replies.iter().filter_map(|reply| reply.steps).reduce(u64::saturating_add),
        })
    }
}

fn states_claim(problem: &Path) -> bool {
    let is_claim = |text: Text| {
        let statement = Statement::read(text, &Scope::default(), &Vec::new());
        // A claim that calls an abbreviation cannot be read by itself.
        matches!(statement, Ok(Statement::Claim(_) | Statement::Prove(_)))
            || statement.is_err() && ["claim", "prove"].contains(&text.body.word().0.text)
    };
    problem.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("goal"))
        && Source::read(problem).is_ok_and(|source| texts(&source.text).any(is_claim))
}

impl Trial {
    pub fn is_solved(&self) -> bool {
        self.answer.split(' ').all(is_verdict)
    }

    pub fn timed_out(&self) -> bool {
        !self.is_solved() && self.reason == Some(Stopped::Time.to_string())
    }

    pub fn contradicts(&self, other: &Trial) -> bool {
        self.first_conflict(&other.answer).is_some()
    }

    /// The first check, from 0, at which it and `answers` give opposite verdicts, and its own there.
    pub fn first_conflict(&self, answers: &str) -> Option<(usize, &str)> {
        let mut pairs = self.answer.split(' ').zip(answers.split(' ')).enumerate();
        let conflict = pairs.find(|&(_, (a, b))| a != b && is_verdict(a) && is_verdict(b));
        conflict.map(|(check, (own, _))| (check, own))
    }
}

fn is_verdict(word: &str) -> bool {
    matches!(word, "sat" | "unsat")
}

/// The shifted geometric mean of times in seconds.
pub fn mean_time(times: impl IntoIterator<Item = f64>) -> f64 {
    let logs: Vec<_> = times.into_iter().map(log_time).collect();
    ((logs.iter().sum::<f64>() / logs.len().max(1) as f64).exp() - SHIFT_SECONDS).max(0.0)
}

/// What a time adds to [`mean_time`].
pub fn log_time(seconds: f64) -> f64 {
    (seconds + SHIFT_SECONDS).ln()
}

/// The `.smt2` and `.goal` files in and under `paths`, in order of their names.
pub fn find_problems(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
    let (mut folders, mut problems): (Vec<_>, Vec<_>) =
        paths.iter().cloned().partition(|path| !path.is_file());
    let mut seen = std::collections::BTreeSet::new();
    while let Some(folder) = folders.pop() {
        let unreadable =
            |error| Diagnostic::new(format!("cannot read {}: {error}", folder.display()));
        if !seen.insert(folder.canonicalize().map_err(unreadable)?) {
            continue;
        }
        for entry in folder.read_dir().map_err(unreadable)? {
            let path = entry.map_err(unreadable)?.path();
            let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
            match path.file_name().map(|name| name.as_encoded_bytes()) {
                Some([b'.', ..]) => {}
                _ if path.is_dir() => folders.push(path),
                _ if extension == "smt2" || extension == "goal" => problems.push(path),
                _ => {}
            }
        }
    }
    problems.sort();
    problems.dedup();
    if problems.is_empty() {
        let places: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        return Err(Diagnostic::new(format!(
            "there is no .smt2 or .goal file in {}",
            places.join(", ")
        )));
    }
    Ok(problems)
}

/// Calls `work` on each item, on `jobs` threads. A thread stops when `work` gives `false`.
pub fn for_each<T: Sync>(items: &[T], jobs: usize, work: impl Fn(&T) -> bool + Sync) {
    let next = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        for _ in 0..jobs.min(items.len()) {
            scope.spawn(|| {
                while items.get(next.fetch_add(1, Ordering::Relaxed)).is_some_and(&work) {}
            });
        }
    });
}
