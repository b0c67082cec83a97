//! The exact point that a local minimum approximates, from the equations of Lagrange.

use crate::budget::{Budget, Stopped};
use crate::engine::finite;
use crate::logic::{Model, Sort, Vars};
use crate::num::{Approximate, Rational, RationalExt};
use crate::poly::{Poly, Var};

use super::active::Active;
use super::program::Program;

/// The critical point on the tight rows that is nearest `x`. Where such points are not isolated, the
/// coordinates that are no pivots are rounded first. Nothing says that it satisfies the other rows.
pub fn point(
    program: &Program,
    x: &[f64],
    vars: &Vars,
    budget: &Budget,
) -> Result<Option<Model>, Stopped> {
    let Active { mut fixed, equations, pivots } = Active::at(program, x, 1e-7, budget)?;
    let objective = program.objective.numerator().specialize(|var| fixed.get(&var), budget)?.0;
    let mut system = equations.clone();
    let mut unknowns: Vec<Var> =
        program.vars.iter().copied().filter(|v| !fixed.contains_key(v)).collect();
    if equations.len() < unknowns.len() {
        let multipliers: Vec<Var> = equations.iter().map(|_| vars.bind("λ", Sort::Real)).collect();
        let terms = multipliers.iter().zip(&equations).map(|(&by, poly)| &Poly::var(by) * poly);
        let lagrangian = terms.fold(objective, |sum, term| &sum + &term);
        system.extend(unknowns.iter().map(|&var| lagrangian.derivative(var)));
        unknowns.extend(multipliers);
    }
    let mut found = nearest(program, x, &system, &unknowns, vars, budget)?;
    if found.is_none() {
        for (at, &var) in program.vars.iter().enumerate().filter(|(at, _)| !pivots.contains(at)) {
            let near = crate::engine::numeric::simplest_near(x[at], 1e-5 * x[at].abs().max(1.0));
            fixed.entry(var).or_insert(near.unwrap_or(Rational::int(0)));
        }
        let system =
            equations.iter().map(|poly| Ok(poly.specialize(|var| fixed.get(&var), budget)?.0));
        let system = system.collect::<Result<Vec<_>, Stopped>>()?;
        unknowns.retain(|var| program.vars.contains(var) && !fixed.contains_key(var));
        found = nearest(program, x, &system, &unknowns, vars, budget)?;
    }
    Ok(found.map(|mut model| {
        fixed.into_iter().for_each(|(var, value)| model.reals.set(var, value.into()));
        model
    }))
}

fn nearest(
    program: &Program,
    x: &[f64],
    system: &[Poly],
    unknowns: &[Var],
    vars: &Vars,
    budget: &Budget,
) -> Result<Option<Model>, Stopped> {
    if unknowns.is_empty() {
        return Ok(Some(Model::default()));
    }
    let Some(solutions) = finite::solve(system, unknowns, 1, budget)? else { return Ok(None) };
    let (own, x): (Vec<Var>, Vec<f64>) =
        program.vars.iter().zip(x).filter(|(var, _)| unknowns.contains(var)).unzip();
    let mut best = (1e-2, None);
    for solution in &solutions.real {
        let mut distance = 0f64;
        for (&var, x) in own.iter().zip(&x) {
            let [low, _] = solution.bounds(var, 40, budget)?;
            distance = distance.max((low.to_f64() - x).abs() / x.abs().max(1.0));
        }
        if distance < best.0 {
            best = (distance, Some(solution));
        }
    }
    best.1.map(|solution| solution.model(&own, vars.bind("θ", Sort::Real), budget)).transpose()
}
