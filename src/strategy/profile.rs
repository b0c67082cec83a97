//! Counts what each tactic did, as in appendix B of Passmore's thesis.

use std::fmt;
use std::time::Duration;

use crate::budget::TICKS_PER_STEP;

/// The calls of one tactic with one list of arguments.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub call: String,
    pub calls: u64,
    /// The calls that changed their case, decisions included.
    pub progress: u64,
    pub decisions: u64,
    pub ticks: u64,
    pub time: Duration,
}

/// Counters in the order of first use. It prints as a table.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub tactics: Vec<Counters>,
    /// The cases that were worked on.
    pub cases: u64,
    /// The first few remarks that tactics made, such as the cells that a decomposition kept.
    pub notes: Vec<String>,
    /// Whether a budget in time ran out, so that another run may go otherwise.
    pub met_clock: bool,
}

impl Profile {
    pub(super) fn add(&mut self, new: &Counters) {
        let Some(old) = self.tactics.iter_mut().find(|old| old.call == new.call) else {
            return self.tactics.push(new.clone());
        };
        old.calls += new.calls;
        old.progress += new.progress;
        old.decisions += new.decisions;
        old.ticks = old.ticks.saturating_add(new.ticks);
        old.time += new.time;
    }

    pub(super) fn note(&mut self, remark: String) {
        const MAX_NOTES: usize = 20;
        if self.notes.len() < MAX_NOTES {
            self.notes.push(remark);
        }
    }

    pub fn merge(&mut self, other: &Profile) {
        self.cases += other.cases;
        self.met_clock |= other.met_clock;
        other.notes.iter().for_each(|remark| self.note(remark.clone()));
        other.tactics.iter().for_each(|counters| self.add(counters));
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let width = self.tactics.iter().map(|row| row.call.chars().count()).fold(6, usize::max);
        let width = width.min(60);
        writeln!(f, "{:width$}   calls  progress  decisions       steps        time", "tactic")?;
        for Counters { call, calls, progress, decisions, ticks, time } in &self.tactics {
            let (steps, ms) = (ticks / TICKS_PER_STEP, time.as_secs_f64() * 1e3);
            writeln!(f, "{call:width$}{calls:8}{progress:10}{decisions:11}{steps:12}{ms:9.1} ms")?;
        }
        self.notes.iter().try_for_each(|remark| writeln!(f, "{remark}"))?;
        write!(f, "{} case{} in all", self.cases, if self.cases == 1 { "" } else { "s" })
    }
}
