//! Builds a schedule of attempts from the times of methods, without running anything.

use std::fmt;
use std::path::Path;

use crate::cli::trial::{Trial, log_time};
use crate::strategy::MEASURES;

const MAX_ATTEMPTS: usize = 5;
/// An attempt must lower the mean time by this fraction, or it may only be fitting noise.
const LEAST_GAIN: f64 = 0.01;
/// A guard must add this fraction to the gain, for the same reason.
const GUARD_PRICE: f64 = 0.15;
/// A budget is this many times the steps seen, since problems to come will differ.
const HEADROOM: u64 = 2;

/// A training problem. Times are in seconds.
pub struct Example<'a> {
    pub path: &'a Path,
    /// In the order of [`MEASURES`].
    pub measures: Vec<usize>,
    pub start_up: f64,
    pub auto: Trial,
    /// What it costs under `auto`, start-up included.
    pub cost: f64,
}

/// A method, and its trial on each example.
pub struct Probe {
    pub method: String,
    pub trials: Vec<Trial>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Guard {
    measure: usize,
    threshold: usize,
    at_most: bool,
}

#[derive(Clone, Copy)]
struct Attempt<'a> {
    guard: Option<Guard>,
    steps: u64,
    probe: &'a Probe,
}

/// Attempts in order, and then `auto`. It prints as the body of a strategy.
#[derive(Clone, Default)]
pub struct Schedule<'a>(Vec<Attempt<'a>>);

impl Guard {
    /// Tests at the quartiles of each measure that tell some examples from others.
    fn all(examples: &[Example]) -> Vec<Guard> {
        let mut guards = Vec::new();
        for measure in 0..examples[0].measures.len() {
            let mut values: Vec<_> = examples.iter().map(|e| e.measures[measure]).collect();
            values.sort_unstable();
            let mut quartiles =
                [1, 2, 3].map(|part| values[(values.len() - 1) * part / 4]).to_vec();
            quartiles.dedup();
            for threshold in quartiles.into_iter().filter(|q| Some(q) < values.last()) {
                guards.extend([true, false].map(|at_most| Guard { measure, threshold, at_most }));
            }
        }
        guards
    }

    fn admits(self, example: &Example) -> bool {
        (example.measures[self.measure] <= self.threshold) == self.at_most
    }
}

impl<'a> Schedule<'a> {
    /// Adds the attempt that lowers the mean time most, while any lowers it enough.
    pub fn greedy(examples: &[Example], probes: &'a [Probe]) -> Self {
        let (guards, mut schedule) = (Guard::all(examples), Schedule::default());
        while schedule.0.len() < MAX_ATTEMPTS {
            let options = probes.iter().filter_map(|p| schedule.best_with(p, examples, &guards));
            match options.max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((gain, better)) if gain > LEAST_GAIN * examples.len() as f64 => {
                    schedule = better
                }
                _ => break,
            }
        }
        // Moving an attempt forward leaves a copy that can only fail again.
        let mut seen = rustc_hash::FxHashSet::default();
        schedule.0.retain(|a| seen.insert((a.guard, a.steps, a.probe.method.to_string())));
        schedule
    }

    /// The best way to add `probe`, over places, budgets and guards, and what it gains.
    fn best_with(
        &self,
        probe: &'a Probe,
        examples: &[Example],
        guards: &[Guard],
    ) -> Option<(f64, Self)> {
        let solved = probe.trials.iter().filter(|trial| trial.is_solved());
        let mut budgets: Vec<_> =
            solved.filter_map(|t| Some(round_up(t.steps?.saturating_mul(HEADROOM)))).collect();
        budgets.sort_unstable();
        budgets.dedup();
        let before = self.log_times(examples);
        let choices =
            budgets.iter().flat_map(|&steps| (0..=self.0.len()).map(move |place| (steps, place)));
        let options = choices.filter_map(|(steps, place)| {
            let mut longer = self.clone();
            longer.0.insert(place, Attempt { guard: None, steps, probe });
            let gains: Vec<_> =
                before.iter().zip(longer.log_times(examples)).map(|(a, b)| a - b).collect();
            let guarded = guards.iter().map(|&guard| {
                let admitted = examples.iter().zip(&gains).filter(|(e, _)| guard.admits(e));
                (admitted.map(|(_, gain)| gain).sum::<f64>() / (1.0 + GUARD_PRICE), Some(guard))
            });
            let all = guarded.chain([(gains.iter().sum(), None)]);
            let (gain, guard) = all.max_by(|a, b| a.0.total_cmp(&b.0))?;
            longer.0[place].guard = guard;
            Some((gain, longer))
        });
        options.max_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn log_times(&self, examples: &[Example]) -> Vec<f64> {
        examples.iter().enumerate().map(|(index, e)| log_time(self.predict(index, e))).collect()
    }

    /// The time on an example, taking time to be in proportion to steps.
    fn predict(&self, index: usize, example: &Example) -> f64 {
        let mut time = 0.0;
        for attempt in self.0.iter().filter(|a| a.guard.is_none_or(|guard| guard.admits(example))) {
            let trial = &attempt.probe.trials[index];
            let own = (trial.cpu_seconds - example.start_up).max(0.0);
            let share = trial.steps.map(|steps| attempt.steps as f64 / steps.max(1) as f64);
            time += match share {
                Some(share) if trial.is_solved() && share >= 1.0 => {
                    return example.start_up + time + own;
                }
                Some(share) if trial.reason.as_deref() != Some("timeout") => own * share.min(1.0),
                Some(share) if share < 1.0 => own * share,
                // It would have gone on to the end of its budget, at a microsecond a step.
                _ => own.max(attempt.steps as f64 * 1e-6),
            };
        }
        time + example.cost
    }
}

/// What the best schedule of this method alone gains over `auto`.
pub fn solo_gain(examples: &[Example], probe: &Probe) -> f64 {
    Schedule::default().best_with(probe, examples, &[]).map_or(f64::MIN, |(gain, _)| gain)
}

/// The next of 100, 200, 500, 1000, 2000 and so on.
fn round_up(steps: u64) -> u64 {
    let mut rounds = (2..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
    rounds.find(|&round| round >= steps).unwrap_or(steps)
}

impl fmt::Display for Schedule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for Attempt { guard, steps, probe } in &self.0 {
            write!(f, "  ")?;
            if let Some(Guard { measure, threshold, at_most }) = *guard {
                let relation = if at_most { "<=" } else { ">" };
                write!(f, "when ({} {relation} {threshold}) ", MEASURES[measure].name)?;
            }
            writeln!(f, "try within {steps} steps [{}];", probe.method)?;
        }
        write!(f, "  run auto")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trial(answer: &str, seconds: f64) -> Trial {
        let (answer, steps) = (answer.into(), Some((seconds * 1e6) as u64));
        Trial { answer, reason: None, seconds, cpu_seconds: seconds, steps }
    }

    /// `auto` takes 1 s where the first measure is above 3, and 1 ms elsewhere.
    fn examples() -> Vec<Example<'static>> {
        let example = |size| {
            let (path, cost) = (Path::new(""), if size > 3 { 1.0 } else { 0.001 });
            Example { path, measures: vec![size], start_up: 0.0, auto: trial("sat", cost), cost }
        };
        (0..8).map(example).collect()
    }

    #[test]
    fn a_method_that_suits_some_problems_gets_a_guard_and_a_budget() {
        let trials = (0..8).map(|size| trial(if size > 3 { "sat" } else { "unknown" }, 0.04));
        let probes = [Probe { method: "quick".into(), trials: trials.collect() }];
        let guard = format!("when ({} > 3)", MEASURES[0].name);
        let wanted = format!("  {guard} try within 100000 steps [quick];\n  run auto");
        assert_eq!(Schedule::greedy(&examples(), &probes).to_string(), wanted);
    }

    #[test]
    fn a_method_that_is_never_faster_is_left_out() {
        let probes = [Probe { method: "slow".into(), trials: vec![trial("sat", 2.0); 8] }];
        assert_eq!(Schedule::greedy(&examples(), &probes).to_string(), "  run auto");
    }
}
