//! From a floating-point solution to an exact model.
//!
//! The literals that are tight at the point are taken as equations. As many variables as those have
//! rank are solved for exactly, and the others are rounded to simple fractions.

use crate::budget::Stopped;
use crate::engine::groebner::{Basis, Options, Order};
use crate::logic::{Formula, Model};
use crate::num::{Approximate, Rational, simplest_between};
use crate::poly::Poly;
use crate::real::{Algebraic, roots_at};

use super::descent::{Descent, Row};
use super::penalty::Gauge;

/// Relative distances within which to round, coarsest first.
const ROUNDINGS: [f64; 6] = [0.2, 2e-2, 1e-3, 1e-5, 1e-8, 1e-12];
const BASIS_TICKS: u64 = 1_000_000;
/// The ticks for solving the equations and checking the model, beside a share for each literal.
const EXACT_TICKS: u64 = 3_000_000;

/// The simplest fraction within `distance` of `x`.
pub fn simplest_near(x: f64, distance: f64) -> Option<Rational> {
    let (low, high) = (x - distance, x + distance);
    (low < high).then_some(())?;
    Some(simplest_between(&Rational::from_f64(low)?, &Rational::from_f64(high)?))
}

/// A model of `formulas` near `x`, in which the coordinates that are `fixed` have those values.
pub fn model(
    descent: &Descent,
    formulas: &[Formula],
    x: &[f64],
    fixed: &[Option<Rational>],
) -> Result<Option<Model>, Stopped> {
    let Descent { penalty, gauge, budget, .. } = *descent;
    let tight = descent.tight(x)?;
    let is_fixed: Vec<bool> = fixed.iter().map(Option::is_some).collect();
    let rounded = free_coordinates(descent, &tight, x, &is_fixed)?;

    let strict_margin = gauge.strict_margin / 100.0;
    let gauge = Gauge { weak_margin: 0.0, strict_margin, pinned: &tight, ..gauge };
    let lenient = Descent { gauge, ..*descent };
    let mut exact_tries = 0;
    for rounding in ROUNDINGS {
        budget.spend(400 * x.len())?;
        let value = |at: usize| {
            let floor = if descent.is_logarithmic(at) { f64::MIN_POSITIVE } else { 0.5 };
            let near = || simplest_near(x[at], rounding * x[at].abs().max(floor));
            fixed[at].clone().or_else(|| rounded[at].then(near)?)
        };
        let values: Vec<Option<Rational>> = (0..x.len()).map(value).collect();
        let start =
            values.iter().zip(x).map(|(value, x)| value.as_ref().map_or(*x, Rational::to_f64));
        let mut near: Vec<f64> = start.collect();
        if lenient.minimize(&mut near, &rounded)?.cost > 1e-19 {
            continue;
        }
        let ticks = EXACT_TICKS + 20_000 * penalty.literals.len() as u64;
        let found = budget.within(ticks, || {
            let Some(mut model) = solve(descent, &tight, &near, values)? else { return Ok(None) };
            Ok(model.truths(formulas, budget)?.into_iter().all(|holds| holds).then_some(model))
        })?;
        exact_tries += 1;
        match found {
            Some(None) if exact_tries < 3 => {}
            found => return Ok(found.flatten()),
        }
    }
    Ok(None)
}

/// The coordinates that are not pivots of the Jacobian of the `tight` literals. A good pivot is in
/// few equations and of low degree, so that the equations can be solved one at a time.
fn free_coordinates(
    descent: &Descent,
    tight: &[usize],
    x: &[f64],
    is_fixed: &[bool],
) -> Result<Vec<bool>, Stopped> {
    let mut occurrences = vec![0; x.len()];
    let literals = || tight.iter().map(|&literal| &descent.penalty.literals[literal]);
    literals().flat_map(|literal| &literal.coordinates).for_each(|&at| occurrences[at] += 1);
    let mut rows: Vec<_> = literals().zip(descent.jacobian(tight, x, is_fixed)?).collect();
    rows.sort_by_key(|(_, row)| row.len());

    let (mut free, mut pivots) = (vec![true; x.len()], Vec::<(usize, Row)>::new());
    for (literal, row) in rows {
        descent
            .budget
            .spend(x.len() + pivots.iter().map(|(_, row)| row.len()).sum::<usize>() / 4)?;
        let mut dense = vec![0.0; x.len()];
        row.iter().for_each(|&(at, slope)| dense[at] = slope);
        for (pivot, row) in &pivots {
            let factor = dense[*pivot];
            row.iter().for_each(|&(at, slope)| dense[at] -= factor * slope);
        }
        let greatest = dense.iter().fold(0.0, |most, slope| slope.abs().max(most));
        let large = (0..x.len()).filter(|&at| dense[at].abs() > (0.1 * greatest).max(1e-6));
        let degree = |at: usize| literal.poly.degree_in(descent.penalty.vars[at]).wrapping_sub(1);
        let Some(pivot) = large.min_by_key(|&at| (degree(at), occurrences[at])) else { continue };
        free[pivot] = false;
        let entries = dense.iter().enumerate().filter(|(_, slope)| **slope != 0.0);
        pivots.push((pivot, entries.map(|(at, slope)| (at, slope / dense[pivot])).collect()));
    }
    Ok(free)
}

/// Gives the coordinates without a value the solution of the `tight` literals that is nearest `x`.
fn solve(
    descent: &Descent,
    tight: &[usize],
    x: &[f64],
    values: Vec<Option<Rational>>,
) -> Result<Option<Model>, Stopped> {
    let Descent { penalty, budget, .. } = *descent;
    let mut model = Model::default();
    for (at, (&var, value)) in penalty.vars.iter().zip(values).enumerate() {
        if penalty.is_boolean[at] {
            model.bools.insert(var, x[at] > 0.0);
        } else if let Some(value) = value {
            model.reals.set(var, value.into());
        }
    }
    let mut equations: Vec<Poly> =
        tight.iter().map(|&literal| Poly::clone(&penalty.literals[literal].poly)).collect();
    let mut is_triangular = false;
    loop {
        budget.spend(equations.iter().map(|equation| 10 + equation.weight()).sum())?;
        let unknowns = |poly: &Poly| {
            poly.vars()
                .into_iter()
                .filter(|&var| model.reals.get(var).is_none())
                .collect::<Vec<_>>()
        };
        equations.retain(|equation| !unknowns(equation).is_empty());
        let lone = equations.iter().enumerate().filter_map(|(number, equation)| {
            let [var] = unknowns(equation)[..] else { return None };
            Some((equation.degree_in(var), equation.vars().len(), number, var))
        });
        if let Some((_, _, number, var)) = lone.min() {
            let equation = equations.swap_remove(number);
            let Some(roots) = roots_at(&equation, var, &model.reals, budget)? else { continue };
            roots.iter().try_for_each(|root| root.refine_to(30, budget))?;
            let guess = x[penalty.vars.partition_point(|&other| other < var)];
            let distance = |root: &Algebraic| (root.to_f64() - guess).abs();
            let nearest = roots.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let Some(root) = nearest else { return Ok(None) };
            model.reals.set(var, root);
        } else if !equations.is_empty() && !std::mem::replace(&mut is_triangular, true) {
            let known = tight.iter().map(|&literal| &penalty.literals[literal].poly);
            let known = known.map(|poly| model.reals.put_rationals(poly, None, budget));
            let known: Vec<Poly> = known.collect::<Result<_, _>>()?;
            let options = Options { order: Order::Lex, ..Options::default() };
            let basis = budget.within(BASIS_TICKS, || Basis::of(&known, options, budget))?;
            let Some(basis) = basis else { return Ok(None) };
            equations.extend(basis.polys());
        } else {
            let is_open = |&at: &usize| model.reals.get(penalty.vars[at]).is_none();
            let open = (0..x.len()).filter(|&at| !penalty.is_boolean[at]).rfind(is_open);
            let Some(at) = open else { return Ok(Some(model)) };
            let Some(value) = simplest_near(x[at], 1e-8 * x[at].abs().max(1.0)) else {
                return Ok(None);
            };
            model.reals.set(penalty.vars[at], value.into());
        }
    }
}
