//! The options that the commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use crate::problem::{Diagnostic, Source};
use crate::prover::Prover;

/// More threads than this gain nothing, and a system may refuse them.
const MAX_JOBS: usize = 1024;

#[derive(Clone, Default, clap::Args)]
pub struct Resources {
    /// Reads definitions from a .strat file; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub load: Vec<PathBuf>,
    /// Answers unknown rather than hold more memory
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u32).range(1..))]
    pub memory: Option<u32>,
    /// The cores to use [default: all]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

/// How to look for an answer.
#[derive(Clone, Default, clap::Args)]
pub struct Search {
    /// A strategy's name, or text such as 'simplify; mcsat' [default: auto]
    #[arg(short, long, value_name = "NAME-OR-TEXT")]
    pub strategy: Option<String>,
    /// Answers unknown after this long on one question
    #[arg(short, long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,
    #[command(flatten)]
    pub resources: Resources,
    /// Runs the checker before answering, and never answers on trust
    #[arg(long)]
    pub certified: bool,
}

/// What to give beside the answer.
#[derive(Clone, Default, clap::Args)]
pub struct Details {
    /// Prints the solution after sat
    #[arg(short, long, alias = "print-model")]
    pub model: bool,
    /// Writes evidence that `budan verify` checks
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Prints the proof after unsat
    #[arg(long)]
    pub print_proof: bool,
    /// Says why the answer holds, as a person would
    #[arg(long)]
    pub explain: bool,
    /// Writes the explanation in LaTeX
    #[arg(long, requires = "explain")]
    pub latex: bool,
    /// Prints the cases left open after unknown
    #[arg(long)]
    pub print_fail: bool,
    /// Reports the calls, progress and time of each tactic
    #[arg(long)]
    pub profile: bool,
    /// Prints each answer as a line of JSON
    #[arg(long)]
    pub json: bool,
}

pub fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds.min(1e9)).ok());
    time.ok_or("expected a positive number of seconds, such as 10 or 0.5")
}

pub fn parse_gap(text: &str) -> Result<f64, &'static str> {
    let gap = text.parse().ok().filter(|gap| (0.0..=1.0).contains(gap));
    gap.ok_or("expected a number from 0 to 1, such as 1e-9")
}

impl Resources {
    pub fn jobs(&self) -> usize {
        let jobs = self.jobs.or_else(|| std::thread::available_parallelism().ok());
        jobs.map_or(1, |jobs| jobs.get().min(MAX_JOBS))
    }

    pub fn apply(&self, prover: &mut Prover) -> Result<(), Diagnostic> {
        prover.set_jobs(self.jobs());
        prover.set_memory_limit(self.memory.map(bytes));
        self.load.iter().try_for_each(|path| prover.load(&super::input::read(path)?))
    }
}

impl Search {
    /// Applies all but the strategy, which may name definitions that are yet to be read.
    pub fn prepare(&self, prover: &mut Prover) -> Result<(), Diagnostic> {
        prover.set_timeout(self.timeout);
        prover.set_certified(self.certified);
        self.resources.apply(prover)
    }

    /// `fallback` is the strategy unless the option gives one.
    pub fn choose(&self, prover: &mut Prover, fallback: Option<Source>) -> Result<(), Diagnostic> {
        let given = self.strategy.as_ref().map(|text| Source::new("--strategy", text));
        given.or(fallback).map_or(Ok(()), |source| prover.choose_strategy(source))
    }

    pub fn apply(&self, prover: &mut Prover) -> Result<(), Diagnostic> {
        self.prepare(prover).and_then(|()| self.choose(prover, None))
    }
}

pub fn bytes(mebibytes: u32) -> usize {
    (mebibytes as usize).saturating_mul(1 << 20)
}
