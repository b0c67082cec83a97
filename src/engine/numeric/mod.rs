//! Finds models by floating-point descent from many starts, and makes them exact.
//!
//! Descent minimises the squared violations. It first asks each inequality for a margin, so that the
//! point survives rounding, and lowers the margin while that is all that it misses. A start is either
//! random or a disturbance of the best point so far (basin hopping). Only exact evaluation accepts
//! a model.

mod descent;
mod exact;
mod penalty;
mod snap;
#[cfg(test)]
mod tests;

pub use exact::simplest_near;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model};
use crate::num::{Rational, Rng};
use crate::poly::Var;

use descent::{Descent, REPAIR_STEPS, SOLVED};
use penalty::{Gauge, Penalty};

/// A way to descend: whether it is relative, and the falling margins of weak and strict inequalities.
struct Style {
    relative: bool,
    margins: &'static [(f64, f64)],
}

const STYLES: [Style; 3] = [
    Style { relative: false, margins: &[(1e-2, 1e-2), (1e-4, 1e-4), (1e-7, 1e-7), (0.0, 1e-7)] },
    Style { relative: false, margins: &[(0.0, 0.5), (0.0, 1e-2)] },
    Style { relative: true, margins: &[(1e-2, 1e-2), (1e-4, 1e-4), (1e-7, 1e-7), (0.0, 1e-7)] },
];

const MAX_STEPS: usize = 300;
/// After this many hops that gain nothing, a style starts afresh.
const MAX_IDLE_HOPS: usize = 12;

/// The best point of a style since it last started afresh.
struct Basin {
    point: Vec<f64>,
    cost: f64,
    idle_hops: usize,
}

/// A model of all of `formulas`, if one of the `starts` leads to it.
pub fn search(
    formulas: &[Formula],
    starts: usize,
    seed: u64,
    budget: &Budget,
) -> Result<Option<Model>, Stopped> {
    let Some(penalty) = Penalty::new(formulas, budget)? else { return Ok(None) };
    let bounds = penalty.bounds();
    let positive: Vec<bool> = bounds.iter().map(|[low, _]| *low >= 0.0).collect();
    let mut rng = Rng::new(seed);
    let mut basins: [Option<Basin>; STYLES.len()] = Default::default();
    for start in 0..starts {
        budget.spend(20 + 5 * bounds.len())?;
        let (style, basin) = (&STYLES[start % STYLES.len()], &mut basins[start % STYLES.len()]);
        basin.take_if(|basin| basin.idle_hops >= MAX_IDLE_HOPS);
        let mut x = match basin {
            Some(basin) if rng.below(4) > 0 => disturbed(&basin.point, &bounds, &mut rng),
            _ => random_point(&bounds, start < STYLES.len(), &mut rng),
        };
        for (stage, &(weak_margin, strict_margin)) in style.margins.iter().enumerate() {
            let gauge = Gauge { weak_margin, strict_margin, relative: style.relative, pinned: &[] };
            let descent = Descent {
                penalty: &penalty,
                gauge,
                max_steps: MAX_STEPS,
                positive: &positive,
                budget,
            };
            let reached = descent.minimize(&mut x, &vec![false; bounds.len()])?;
            if stage == 0 {
                record(basin, &x, reached.cost);
            }
            if reached.cost <= SOLVED.max(1e-4 * weak_margin.powi(2)) {
                if let Some(model) = make_exact(&descent, formulas, &x)? {
                    return Ok(Some(model));
                }
                *basin = None;
                break;
            }
            let violated = reached.chosen.iter().filter(|(_, excess)| *excess != 0.0);
            let margins =
                violated.map(|&(literal, _)| gauge.margin(&penalty.literals[literal]).powi(2));
            if reached.cost > 1.5 * margins.sum::<f64>() {
                break;
            }
        }
    }
    Ok(None)
}

/// Simple values near the end of one descent: a place for an exact search to start from.
pub fn hint(formulas: &[Formula], budget: &Budget) -> Result<Vec<(Var, Rational)>, Stopped> {
    let Some(penalty) = Penalty::new(formulas, budget)? else { return Ok(Vec::new()) };
    let bounds = penalty.bounds();
    let positive: Vec<bool> = bounds.iter().map(|[low, _]| *low >= 0.0).collect();
    let (weak_margin, strict_margin) = STYLES[0].margins[0];
    let gauge = Gauge { weak_margin, strict_margin, relative: false, pinned: &[] };
    let descent =
        Descent { penalty: &penalty, gauge, max_steps: MAX_STEPS, positive: &positive, budget };
    let mut x = random_point(&bounds, true, &mut Rng::new(0));
    descent.minimize(&mut x, &vec![false; bounds.len()])?;
    let rounded =
        |(&var, value): (&Var, f64)| Some((var, exact::simplest_near(value, weak_margin / 10.0)?));
    Ok(penalty.vars.iter().zip(x).filter_map(rounded).collect())
}

/// Rounds `x` as it is, and failing that after sliding it: first along the face of the solution set
/// that it is on, then anywhere.
fn make_exact(
    descent: &Descent,
    formulas: &[Formula],
    x: &[f64],
) -> Result<Option<Model>, Stopped> {
    let descent = Descent { max_steps: REPAIR_STEPS, ..*descent };
    if let Some(model) = exact::model(&descent, formulas, x, &vec![None; x.len()])? {
        return Ok(Some(model));
    }
    let tight = descent.tight(x)?;
    for (pinned, zeros_last) in [(&tight[..], true), (&[], false)] {
        let gauge = Gauge { weak_margin: 0.0, pinned, ..descent.gauge };
        let (descent, mut snapped) = (Descent { gauge, ..descent }, x.to_vec());
        let fixed = snap::snap(&descent, &mut snapped, zeros_last)?;
        if let Some(model) = exact::model(&descent, formulas, &snapped, &fixed)? {
            return Ok(Some(model));
        }
    }
    Ok(None)
}

fn record(basin: &mut Option<Basin>, point: &[f64], cost: f64) {
    match basin {
        Some(best) if cost >= 0.98 * best.cost => best.idle_hops += 1,
        _ if cost.is_finite() => *basin = Some(Basin { point: point.to_vec(), cost, idle_hops: 0 }),
        _ => {}
    }
}

fn random_point(bounds: &[[f64; 2]], near_origin: bool, rng: &mut Rng) -> Vec<f64> {
    let spread = if near_origin { 0.0 } else { [0.0, 0.0, 1.5, 5.0][rng.below(4)] };
    let coordinate = |&[low, high]: &[f64; 2]| {
        let (share, scale) = (rng.unit(), (spread * (2.0 * rng.unit() - 0.7)).exp());
        match (low.is_finite(), high.is_finite()) {
            (true, true) => low + share * (high - low),
            (true, false) => low + 2.0 * share * scale,
            (false, true) => high - 2.0 * share * scale,
            (false, false) => (2.0 * share - 1.0) * scale,
        }
    };
    bounds.iter().map(coordinate).collect()
}

/// Shakes every coordinate, and draws a few of them anew.
fn disturbed(point: &[f64], bounds: &[[f64; 2]], rng: &mut Rng) -> Vec<f64> {
    let (fresh, strength) = (random_point(bounds, true, rng), 0.1 + 0.5 * rng.unit());
    let coordinate = |at: usize| {
        let shaken = point[at] + strength * (2.0 * rng.unit() - 1.0) * point[at].abs().max(1.0);
        let is_inside = bounds[at][0] < shaken && shaken < bounds[at][1];
        if is_inside && rng.below(point.len() + 2) > 0 { shaken } else { fresh[at] }
    };
    (0..point.len()).map(coordinate).collect()
}
