//! Slides a solution along the solution set until its coordinates are simple numbers.
//!
//! Where the solutions have no interior, rounding all coordinates at once leaves the set. So they
//! are fixed one at a time, and the others follow by descent.

use num_traits::Zero;

use crate::budget::Stopped;
use crate::logic::Relation;
use crate::num::{Approximate, Rational};

use super::descent::Descent;
use super::exact::simplest_near;

/// How far each pass may move a coordinate. The first reaches a whole number from anywhere.
const REACHES: [f64; 3] = [0.501, 0.1, 0.003];
const STILL_SOLVED: f64 = 1e-19;
/// A descent that ends below this cost is probably creeping towards a singular solution.
const NEARLY_SOLVED: f64 = 1e-3;

/// The values that coordinates of `x` have been moved to. With `zeros_last`, other whole numbers go
/// first, which tends to turn a configuration with symmetries into a rational position.
pub fn snap(
    descent: &Descent,
    x: &mut Vec<f64>,
    zeros_last: bool,
) -> Result<Vec<Option<Rational>>, Stopped> {
    let mut fixed = vec![None; x.len()];
    for reach in REACHES {
        let mut waiting: Vec<usize> =
            (0..x.len()).filter(|&at| !descent.penalty.is_boolean[at]).collect();
        loop {
            descent.budget.spend(300 + 3 * waiting.len())?;
            waiting.retain(|&at| fixed[at].is_none());
            let priority = |&place: &usize| match x[waiting[place]] {
                value if is_simple(value) => 0.0,
                value => (value - value.round()).abs() + f64::from(zeros_last && value.abs() < 0.5),
            };
            let next = (0..waiting.len()).min_by(|a, b| priority(a).total_cmp(&priority(b)));
            let Some(at) = next.map(|place| waiting.swap_remove(place)) else { break };
            let (mut moved, mut more) = (x.clone(), fixed.clone());
            let reach = if is_simple(x[at]) { 1e-6 } else { reach };
            let mut cost = fix(descent, &[at], reach, &mut moved, &mut more)?;
            if (STILL_SOLVED..NEARLY_SOLVED).contains(&cost) {
                // At an extreme of one coordinate, the others of its equations approach theirs
                // only as a square root.
                let equations =
                    descent.penalty.literals.iter().filter(|l| l.relation == Relation::Eq);
                let shared = equations.filter(|literal| literal.coordinates.contains(&at));
                let mut mates: Vec<usize> =
                    shared.flat_map(|l| l.coordinates.iter().copied()).collect();
                mates.retain(|&mate| {
                    more[mate].is_none() && (moved[mate] - moved[mate].round()).abs() < 0.25
                });
                if !mates.is_empty() {
                    cost = fix(descent, &mates, 0.25, &mut moved, &mut more)?;
                }
            }
            if cost < STILL_SOLVED {
                (*x, fixed) = (moved, more);
            }
        }
    }
    Ok(fixed)
}

/// Whether it is a whole number of twelfths, which hardly happens by chance.
fn is_simple(value: f64) -> bool {
    (12.0 * value - (12.0 * value).round()).abs() < 1e-6
}

/// Fixes some coordinates at the simplest numbers in reach, and gives the cost after a descent.
fn fix(
    descent: &Descent,
    coordinates: &[usize],
    reach: f64,
    x: &mut Vec<f64>,
    fixed: &mut [Option<Rational>],
) -> Result<f64, Stopped> {
    for &at in coordinates {
        let target =
            simplest_near(x[at], reach).filter(|t| !(t.is_zero() && descent.is_logarithmic(at)));
        let Some(target) = target else { return Ok(f64::INFINITY) };
        (x[at], fixed[at]) = (target.to_f64(), Some(target));
    }
    let frozen: Vec<bool> = fixed.iter().map(Option::is_some).collect();
    Ok(descent.minimize(x, &frozen)?.cost)
}
