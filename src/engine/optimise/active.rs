//! The limits and rows that are tight at a point, as a square system of equations.

use std::collections::BTreeMap;

use crate::budget::{Budget, Stopped};
use crate::engine::dense::add_multiple;
use crate::num::{Int, Rational};
use crate::poly::{Poly, Var};

use super::program::{Function, Program};

pub struct Active {
    /// The coordinates that lie on a limit.
    pub fixed: BTreeMap<Var, Rational>,
    /// Independent rows, with the fixed coordinates put in.
    pub equations: Vec<Poly>,
    /// For each equation, the coordinate that it is to settle.
    pub pivots: Vec<usize>,
}

impl Active {
    /// A row is tight if it is zero to the relative `tolerance`.
    pub fn at(
        program: &Program,
        x: &[f64],
        tolerance: f64,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (scales, mut fixed) = (program.scales(x), BTreeMap::new());
        for (at, &var) in program.vars.iter().enumerate() {
            let is_near =
                |&side: &usize| (x[at] - program.ranges[at][side]).abs() <= tolerance * scales[at];
            let limit = (0..2).find(is_near).and_then(|side| program.limits[at][side].clone());
            fixed.extend(limit.map(|limit| (var, limit)));
        }
        let mut tight = Vec::new();
        for row in program.rows.iter().filter(|row| !row.relation.is_strict()) {
            if row.is_equation()
                || row.function.value(x) <= tolerance * row.function.magnitude(&scales)
            {
                let poly = row.poly.specialize(|var| fixed.get(&var), budget)?.0;
                tight.extend((!poly.is_constant()).then_some((!row.is_equation(), poly)));
            }
        }
        tight.sort_by_key(|(is_inequality, poly)| (*is_inequality, poly.degree(), poly.len()));
        let polys: Vec<Poly> = tight.into_iter().map(|(_, poly)| poly).collect();
        let nonlinear = |var: Var| {
            let terms =
                polys.iter().flat_map(Poly::terms).filter(|(monomial, _)| monomial.degree() > 1);
            terms.map(|(monomial, _)| monomial.degree_in(var).pow(2)).sum::<u32>()
        };
        let difficulty: Vec<u32> = program.vars.iter().map(|&var| nonlinear(var)).collect();
        let (mut active, mut echelon) =
            (Active { fixed, equations: vec![], pivots: vec![] }, vec![]);
        for poly in polys {
            budget.spend(50 + 5 * poly.len() + x.len() * echelon.len() / 4)?;
            let function = Function::new(&poly, &Int::ONE, &program.vars);
            let (size, mut row) = (function.magnitude(&scales), function.gradient(x));
            row.iter_mut().zip(&scales).for_each(|(slope, scale)| *slope *= scale / size);
            for (&pivot, above) in active.pivots.iter().zip(&echelon) {
                let above: &Vec<f64> = above;
                let factor = row[pivot] / above[pivot];
                add_multiple(&mut row, -factor, above);
            }
            let least = row.iter().fold(1e-8f64, |least, slope| least.max(0.01 * slope.abs()));
            let large = (0..x.len()).filter(|&at| row[at].abs() > least);
            if let Some(pivot) = large.min_by_key(|&at| difficulty[at]) {
                active.pivots.push(pivot);
                active.equations.push(poly);
                echelon.push(row);
            }
        }
        Ok(active)
    }
}
