//! Chooses the part of the plane to show.
//!
//! Curves turn and cross only above the roots of their discriminants and resultants, so a window
//! that holds those roots holds every feature of the picture.

use std::ops::RangeInclusive;

use crate::budget::{Budget, Stopped};
use crate::logic::{Atom, Definition, Relation, Scaled};
use crate::num::{Approximate, Rational};
use crate::poly::{Poly, UPoly, Var};
use crate::real::real_roots;
use crate::strategy::{Interpreter, Library, Settings};
use crate::tactic::{self, Case, Context, Outcome};

use super::{Axis, Field, Plane};

const BOUNDS_TICKS: u64 = 10_000_000;
const FEATURE_TICKS: u64 = 10_000_000;
/// The part of the interesting range that is added on each side.
const MARGIN: f64 = 0.2;
const HEIGHT_SAMPLES: usize = 200;

/// The lower and upper bounds on each of `vars`, by interval propagation.
pub fn bounds(
    case: &Case,
    vars: &[Var],
    library: &Library,
    cx: &Context,
) -> Result<Vec<[Option<f64>; 2]>, Stopped> {
    let mut contracted = case.clone();
    if let Some(icp) = library.tactics().get("interval-cp") {
        let defaults = Interpreter::new(library, cx.vars, &Settings::default()).defaults(&**icp);
        let run = || tactic::run(&**icp, case, &defaults, cx);
        if let Some(Outcome::Rewritten(new)) = cx.budget.within(BOUNDS_TICKS, run)? {
            contracted = new;
        }
    }
    let of = |&var: &Var| {
        let (mut low, mut high) = (None, None);
        for (_, Atom { poly, relation }) in contracted.atoms() {
            if poly.vars() == [var] && poly.is_linear() {
                let root = Approximate::to_f64(&Rational::new(
                    -poly.constant_term(),
                    poly.leading_coefficient().clone(),
                ));
                low = low
                    .into_iter()
                    .chain(relation.implies(Relation::Ge).then_some(root))
                    .reduce(f64::max);
                high = high
                    .into_iter()
                    .chain(relation.implies(Relation::Le).then_some(root))
                    .reduce(f64::min);
            }
        }
        [low, high].map(|bound| bound.filter(|value| value.abs() < 1e300))
    };
    Ok(vars.iter().map(of).collect())
}

/// The range for axis 0 or 1 of the plane. It holds the `marked` value.
pub fn choose_range(
    field: &Field,
    plane: &Plane,
    axis: usize,
    [low, high]: [Option<f64>; 2],
    marked: Option<f64>,
    budget: &Budget,
) -> Result<RangeInclusive<f64>, Stopped> {
    let mut points: Vec<f64> = [low, high, marked].into_iter().flatten().collect();
    if low.zip(high).is_none_or(|(low, high)| high - low <= 1e-3 * low.abs()) {
        budget.within(FEATURE_TICKS, || features(field, plane, axis, &mut points, budget))?;
    }
    points.retain(|point| point.abs() < 1e300);
    let least = points.iter().copied().reduce(f64::min).unwrap_or(0.0);
    let most = points.iter().copied().reduce(f64::max).unwrap_or(0.0);
    let is_spread = most - least > 1e-9 * least.abs().max(1e-200);
    let margin = if is_spread { MARGIN * (most - least) } else { least.abs().max(2.0) };
    // A side without a bound gets more room, to show that the region goes on.
    let room =
        |bound: Option<f64>| if bound.is_none() && is_spread { 2.0 * margin } else { margin };
    Ok(least - room(low)..=most + room(high))
}

/// The range of values for the graphs. It holds 0, and leaves out the steep ends and the poles.
pub fn choose_height(field: &Field, across: &Axis) -> RangeInclusive<f64> {
    let at = |step| field.heights(across.value((step as f64 + 0.5) / HEIGHT_SAMPLES as f64));
    let samples: Vec<_> = (0..HEIGHT_SAMPLES).map(at).collect();
    let (mut least, mut most) = (0.0_f64, 0.0_f64);
    for graph in 0..field.graphs.len() {
        let mut heights: Vec<_> =
            samples.iter().map(|at| at[graph]).filter(|h| h.abs() < 1e300).collect();
        heights.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        for &height in &heights[..heights.len() * 3 / 4] {
            (least, most) = (least.min(height), most.max(height));
        }
    }
    let margin = if most - least > 1e-200 { MARGIN * (most - least) } else { 1.0 };
    least - margin..=most + margin
}

/// A polynomial that is zero where `var` has its value, unless that takes cases.
fn equation(var: Var, definition: &Definition) -> Option<Poly> {
    let v = Poly::var(var);
    match definition {
        Definition::Quotient(a, b) => {
            Some(Scaled::new(&v * b.numerator(), b.denominator().clone()).minus(a))
        }
        Definition::Sqrt(a) => Some(a.subtracted_from(&(&v * &v))),
        Definition::Radical(a, radical) => Some(radical.equation(var, a)),
        _ => None,
    }
}

fn features(
    field: &Field,
    plane: &Plane,
    axis: usize,
    points: &mut Vec<f64>,
    budget: &Budget,
) -> Result<(), Stopped> {
    let (along, other) = (plane.vars[axis], plane.vars.get(1 - axis).copied());
    let exact = |(var, value): (&Var, &f64)| Some((*var, Rational::from_f64(*value)?));
    let fixed: rustc_hash::FxHashMap<_, _> = plane.fixed.iter().filter_map(exact).collect();
    let mut curves: Vec<Poly> = Vec::new();
    let factors = field.curves.iter().flat_map(|(_, factors)| factors).map(|f| Poly::clone(f));
    let slopes = field.graphs.iter().map(|(_, value)| value.numerator().derivative(along));
    for mut factor in factors.chain(slopes) {
        for (var, definition) in field.defined.iter().rev() {
            if let Some(equation) =
                factor.contains(*var).then(|| equation(*var, definition)).flatten()
            {
                factor = factor.resultant(&equation, *var, budget)?;
            }
        }
        let (curve, _) = factor.specialize(|var| fixed.get(&var), budget)?;
        if curve.vars().iter().all(|var| plane.vars.contains(var)) {
            curves.push(curve);
        }
    }
    let mut add_roots = |poly: Poly| -> Result<(), Stopped> {
        if poly.contains(along) {
            points.extend(
                real_roots(&UPoly::from_poly(&poly)?, budget)?.iter().map(|root| root.to_f64()),
            );
        }
        Ok(())
    };
    let Some(other) = other else { return curves.into_iter().try_for_each(add_roots) };
    for curve in &curves {
        add_roots(curve.coefficient_in(other, 0))?;
        add_roots(curve.leading_coefficient_in(other))?;
    }
    curves.retain(|curve| curve.contains(other));
    for (index, curve) in curves.iter().enumerate() {
        if curve.degree_in(other) > 1 {
            add_roots(curve.discriminant(other, budget)?)?;
        }
        for earlier in &curves[..index] {
            add_roots(curve.resultant(earlier, other, budget)?)?;
        }
    }
    Ok(())
}
