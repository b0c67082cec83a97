//! Chooses which methods to time, and for how long.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use crate::cli::output;
use crate::cli::trial::Trial;
use crate::num::Rng;
use crate::prover::Prover;

use super::Lab;
use super::method::{Method, pick};
use super::schedule::{Example, Probe, solo_gain};

/// A method that beats `auto` on none of this many problems is dropped.
const SCREEN: usize = 6;
/// A method gets 1/64 of the time limit at level 0, and 4 times as much at each level above.
const TOP_LEVEL: u32 = 3;
const LEAST_TIME: Duration = Duration::from_millis(30);
/// The search ends early when this many variations in a row have been seen before.
const PATIENCE: usize = 2000;

struct Candidate {
    method: Method,
    level: u32,
}

/// Times methods until `deadline`, and gives those that might be of use.
pub fn probe(
    examples: &[Example],
    lab: &Lab,
    prover: &Prover,
    rng: &mut Rng,
    deadline: Instant,
) -> Vec<Probe> {
    let plain = Method::plain(&prover.library);
    let mut queue: VecDeque<_> =
        plain.iter().cloned().map(|method| Candidate { method, level: 0 }).collect();
    let (mut probes, mut ranking) = (Vec::<Probe>::new(), Vec::<(f64, Candidate)>::new());
    let (mut seen, mut repeats) = (FxHashSet::default(), 0);
    let style =
        ProgressStyle::with_template("{spinner} {elapsed}: {pos} methods timed, {msg} of use");
    let progress = ProgressBar::no_length().with_style(style.expect("the template is well formed"));
    while Instant::now() < deadline && repeats < PATIENCE && !prover.interrupt().is_raised() {
        let candidate = queue.pop_front().unwrap_or_else(|| propose(&ranking, &plain, prover, rng));
        let text = candidate.method.to_string();
        repeats += 1;
        if !seen.insert((text.clone(), candidate.level))
            || prover.clone().set_strategy(&text).is_err()
        {
            continue;
        }
        repeats = 0;
        if let Some(trials) = time(&text, candidate.level, examples, lab, rng, deadline) {
            let probe = Probe { method: text, trials };
            ranking.push((solo_gain(examples, &probe), candidate));
            ranking.sort_by(|a, b| b.0.total_cmp(&a.0));
            probes.push(probe);
        }
        progress.set_message(probes.len().to_string());
        progress.inc(1);
    }
    progress.finish_and_clear();
    probes
}

/// Mostly a variation on one of the best methods, and sometimes more time for a method.
fn propose(
    ranking: &[(f64, Candidate)],
    plain: &[Method],
    prover: &Prover,
    rng: &mut Rng,
) -> Candidate {
    let few = 1 + rng.below(8);
    match (pick(&ranking[..few.min(ranking.len())], rng), rng.below(8)) {
        (Some((_, best)), 0 | 1) => {
            Candidate { method: best.method.clone(), level: TOP_LEVEL.min(best.level + 1) }
        }
        (Some((_, best)), 2..=6) => {
            Candidate { method: best.method.variation(&prover.library, rng), level: best.level }
        }
        _ => {
            let method = plain[rng.below(plain.len())].variation(&prover.library, rng);
            Candidate { method, level: rng.below(2) as u32 }
        }
    }
}

/// A trial on each example, unless the method shows no promise or time runs out.
fn time(
    method: &str,
    level: u32,
    examples: &[Example],
    lab: &Lab,
    rng: &mut Rng,
    deadline: Instant,
) -> Option<Vec<Trial>> {
    let allowed = (lab.limit / 4_u32.pow(TOP_LEVEL - level)).max(LEAST_TIME);
    let run = |order: &[usize]| {
        let trials = lab.map(order, deadline, |&index| {
            let Example { path, auto, .. } = &examples[index];
            let useful = Duration::from_secs_f64(1.5 * auto.seconds) + LEAST_TIME;
            Some((index, lab.run(path, method, allowed.min(useful))?))
        });
        (trials.len() == order.len()).then_some(trials)
    };
    let mut order: Vec<_> = (0..examples.len()).collect();
    (1..order.len()).for_each(|index| order.swap(index, rng.below(index + 1)));
    let (first, rest) = order.split_at(SCREEN.min(order.len()));
    let mut trials = run(first)?;
    let wins = |(index, trial): &(usize, Trial)| {
        trial.is_solved() && trial.cpu_seconds < examples[*index].cost
    };
    if !trials.iter().any(wins) {
        return None;
    }
    trials.extend(run(rest)?);
    if let Some((index, _)) = trials.iter().find(|(i, trial)| trial.contradicts(&examples[*i].auto))
    {
        let path = examples[*index].path.display();
        output::remark(format!("warning: `{method}` and `auto` disagree on {path}"));
        return None;
    }
    trials.sort_by_key(|&(index, _)| index);
    Some(trials.into_iter().map(|(_, trial)| trial).collect())
}
