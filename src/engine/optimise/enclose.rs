//! From a floating-point solution to a rational point, or a small box, that certainly has one.

use std::collections::BTreeMap;

use num_traits::Zero;

use crate::budget::{Budget, Stopped};
use crate::engine::dense::{add_multiple, dot};
use crate::engine::numeric::simplest_near;
use crate::engine::simplex::{Feasibility, feasibility};
use crate::logic::{Constraint, Formula, Relation, Vars};
use crate::num::{Approximate, Int, Rational, RationalExt};
use crate::poly::{Poly, Var};
use crate::proof::Cube;

use super::active::Active;
use super::descent::descend;
use super::linear::row_of;
use super::program::{Function, Program};

type Values = BTreeMap<Var, Rational>;

/// A box with a solution, and a number that the objective does not exceed in it.
#[derive(Clone)]
pub struct Enclosed {
    pub cube: Cube,
    pub value: Rational,
    /// The local minimum that it was made from.
    pub near: Vec<f64>,
}

pub struct Encloser<'a> {
    pub program: &'a Program,
    /// All that must hold, of which the program may have only a part.
    pub formulas: &'a [Formula],
    pub vars: &'a Vars,
    pub budget: &'a Budget,
}

impl Encloser<'_> {
    /// It takes the simplest point that loses at most `slack` against `x`, or else the best.
    pub fn enclose(&self, x: &[f64], slack: f64) -> Result<Option<Enclosed>, Stopped> {
        let Encloser { program, budget, .. } = *self;
        let (wanted, mut best) = (program.function.value(x) + slack, None::<Enclosed>);
        for (margin, tolerance) in [(0.0, 1e-7), (0.0, 1e-10), (1e-9, 1e-13), (1e-7, 1e-13)] {
            let moved = match margin {
                0.0 => Some(x.to_vec()),
                _ => descend(program, x.to_vec(), 1e5, margin, budget)?,
            };
            let Some(moved) = moved else { continue };
            let active = Active::at(program, &moved, tolerance, budget)?;
            for rounding in [1e-4, 1e-7, 1e-12] {
                let Some(cube) = self.cube(&active, &moved, rounding)? else { continue };
                let range = cube.range(program.objective.numerator(), true, budget)?;
                let Some(top) = range.upper.value() else { continue };
                let value = top / program.objective.denominator();
                if best.as_ref().is_none_or(|best| value < best.value)
                    && cube.has_solution(self.formulas, self.vars, budget)?
                {
                    let is_good = value.to_f64() <= wanted;
                    best = Some(Enclosed { cube, value, near: x.to_vec() });
                    if is_good {
                        return Ok(best);
                    }
                }
            }
        }
        Ok(best)
    }

    /// Rounds the coordinates that are no pivots, and lets the equations settle the others.
    fn cube(&self, active: &Active, x: &[f64], rounding: f64) -> Result<Option<Cube>, Stopped> {
        let (mut values, scales) = (active.fixed.clone(), self.program.scales(x));
        self.budget.spend(300 * x.len())?;
        for (at, &var) in self.program.vars.iter().enumerate() {
            if !values.contains_key(&var) && !active.pivots.contains(&at) {
                let Some(value) = round(x[at], rounding * scales[at]) else { return Ok(None) };
                values.insert(var, value);
            }
        }
        let equations = self.solve_linear(&active.equations, &mut values)?;
        let mut cube = Cube::default();
        let is_open = |&at: &usize| !values.contains_key(&self.program.vars[at]);
        let open: Vec<usize> = (0..x.len()).filter(is_open).collect();
        cube.sides =
            values.into_iter().map(|(var, value)| (var, (value, Rational::zero()))).collect();
        cube.equations = equations;
        let is_square = open.len() == cube.equations.len();
        Ok((is_square && self.newton(&mut cube, &open, x)?.is_some()).then_some(cube))
    }

    /// Gives values to the coordinates that linear equations settle. The other equations are left.
    fn solve_linear(&self, equations: &[Poly], values: &mut Values) -> Result<Vec<Poly>, Stopped> {
        let mut equations = equations.to_vec();
        loop {
            let reduced =
                equations.iter().map(|p| Ok(p.specialize(|v| values.get(&v), self.budget)?.0));
            let mut reduced = reduced.collect::<Result<Vec<Poly>, Stopped>>()?;
            let mut is_constant = reduced.iter().map(Poly::is_constant);
            equations.retain(|_| is_constant.next() == Some(false));
            reduced.retain(|poly| !poly.is_constant());
            if let Some(lone) =
                reduced.iter().find(|poly| poly.is_linear() && poly.vars().len() == 1)
            {
                let value =
                    Rational::new(-lone.constant_term(), lone.leading_coefficient().clone());
                values.insert(lone.vars()[0], value);
                continue;
            }
            if reduced.is_empty() || !reduced.iter().all(Poly::is_linear) {
                return self.as_written(equations, values);
            }
            let vars = &self.program.vars;
            let rows =
                reduced.into_iter().map(|poly| row_of(&Constraint::new(poly, Relation::Eq), vars));
            let Feasibility::Point(point) =
                feasibility(vars.len(), &rows.collect::<Vec<_>>(), self.budget)?
            else {
                return Ok(Vec::new());
            };
            vars.iter().zip(point).for_each(|(&var, value)| _ = values.entry(var).or_insert(value));
            return Ok(Vec::new());
        }
    }

    /// The atoms' own polynomials that come to `equations`, since the test knows them by those.
    fn as_written(&self, equations: Vec<Poly>, values: &Values) -> Result<Vec<Poly>, Stopped> {
        let reduce =
            |poly: &Poly| Ok(poly.specialize(|v| values.get(&v), self.budget)?.0.primitive().1);
        let mut wanted = equations.iter().map(reduce).collect::<Result<Vec<_>, Stopped>>()?;
        let mut written = Vec::new();
        for row in self.program.rows.iter().filter(|_| !equations.is_empty()) {
            let reduced = reduce(&row.poly)?;
            if let Some(at) = wanted.iter().position(|other| *other == reduced) {
                wanted.swap_remove(at);
                written.push(row.poly.primitive().1);
            }
        }
        Ok(written)
    }

    /// Finds the `open` sides of `cube` by Newton's method from `start`.
    fn newton(
        &self,
        cube: &mut Cube,
        open: &[usize],
        start: &[f64],
    ) -> Result<Option<()>, Stopped> {
        if open.is_empty() {
            return Ok(Some(()));
        }
        let (vars, mut x) = (&self.program.vars, start.to_vec());
        vars.iter()
            .zip(&mut x)
            .for_each(|(var, x)| *x = cube.sides.get(var).map_or(*x, |s| s.0.to_f64()));
        let functions: Vec<_> =
            cube.equations.iter().map(|p| Function::new(p, &Int::ONE, vars)).collect();
        let mut inverse = Vec::new();
        for _ in 0..6 {
            self.budget.spend(100 + 2 * self.program.cost() + open.len().pow(3) / 8)?;
            let gradients = functions.iter().map(|function| function.gradient(&x));
            let jacobian = gradients.map(|row| open.iter().map(|&at| row[at]).collect());
            let Some(found) = invert(jacobian.collect()) else { return Ok(None) };
            let values: Vec<f64> = functions.iter().map(|function| function.value(&x)).collect();
            open.iter().zip(&found).for_each(|(&at, row)| x[at] -= dot(row, &values));
            inverse = found;
        }
        let scales = self.program.scales(&x);
        let noise: Vec<f64> = functions.iter().map(|f| 1e-15 * f.magnitude(&scales)).collect();
        let error = |row: &Vec<f64>| row.iter().zip(&noise).map(|(a, b)| a.abs() * b).sum::<f64>();
        for (&at, row) in open.iter().zip(&inverse) {
            let radius = (32.0 * error(row)).max(1e-14 * scales[at]).log2().ceil();
            let factors = row.iter().map(|&factor| Rational::from_f64(factor)).collect();
            let (Some(centre), Some(factors), true) =
                (Rational::from_f64(x[at]), factors, radius < 0.0)
            else {
                return Ok(None);
            };
            cube.sides.insert(vars[at], (centre, Rational::dyadic(Int::ONE, radius as i64)));
            cube.inverse.insert(vars[at], factors);
        }
        Ok(Some(()))
    }
}

/// A fraction within `distance` of `x`. Unless it is very simple it is dyadic, which keeps sums short.
fn round(x: f64, distance: f64) -> Option<Rational> {
    let simplest = simplest_near(x, distance)?;
    if simplest.denom().approximate().powi(2) * distance < 0.05 {
        return Some(simplest);
    }
    let unit = distance.log2().floor().exp2();
    Rational::from_f64((x / unit).round() * unit)
}

/// By Gauss and Jordan's elimination, with rows scaled for the choice of pivots.
fn invert(mut rows: Vec<Vec<f64>>) -> Option<Vec<Vec<f64>>> {
    let n = rows.len();
    for (i, row) in rows.iter_mut().enumerate() {
        let size = row.iter().fold(0.0, |size, entry| entry.abs().max(size));
        row.extend((0..n).map(|j| f64::from(i == j)));
        row.iter_mut().for_each(|entry| *entry /= size);
    }
    for j in 0..n {
        let best = (j..n).max_by(|&a, &b| rows[a][j].abs().total_cmp(&rows[b][j].abs()))?;
        rows.swap(j, best);
        let pivot: Vec<f64> = rows[j].iter().map(|entry| entry / rows[j][j]).collect();
        for row in &mut rows {
            let factor = row[j];
            add_multiple(row, -factor, &pivot);
        }
        rows[j] = pivot;
    }
    let inverse: Vec<Vec<f64>> = rows.into_iter().map(|row| row[n..].to_vec()).collect();
    inverse.iter().flatten().all(|entry| entry.is_finite()).then_some(inverse)
}
