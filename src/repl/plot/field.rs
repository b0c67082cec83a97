//! Evaluates a case in floating point, at every point of a grid.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{
    Definition, Formula, Lowering, Op, Printer, Relation, Scaled, Shape, Term, Vars, postorder,
};
use crate::num::Sign;
use crate::poly::{Poly, SharedPoly, Var};
use crate::tactic::Case;

use super::{Axis, Plane};

/// A sum this much smaller than its terms is rounding error.
const CANCELLATION: f64 = 1e-13;
const FACTOR_TICKS: u64 = 2_000_000;
/// The atoms beyond these still shape the region, but have no curve.
const MAX_CURVES: usize = 58;
/// Curves and graphs share the 64 bits of a cell.
const MAX_GRAPHS: usize = 6;

/// A case as a program over floats.
pub struct Field<'a> {
    plane: &'a Plane,
    size: usize,
    /// The variables that stand for something, each after those that it depends on.
    pub defined: Vec<(Var, Arc<Definition>)>,
    conjuncts: Vec<Formula>,
    /// The positive subformulas of the conjuncts, operands first.
    order: Vec<Formula>,
    /// For each that varies over the plane: the atom, and its polynomial's distinct factors.
    pub curves: Vec<(Formula, Vec<SharedPoly>)>,
    /// Over one variable: the sides of the comparisons, and their values.
    pub graphs: Vec<(Term, Scaled)>,
}

/// A rectangle of cells, by rows from the top.
pub struct Grid {
    pub width: usize,
    pub height: usize,
    pub cells: Vec<Cell>,
    /// A bit for each curve that is an equation's.
    pub equations: u64,
    /// A bit for each curve that is a graph.
    pub graphs: u64,
    /// For each factor of each curve: the curve, and the values at the corners of the cells.
    pub corners: Vec<(usize, Vec<f64>)>,
}

#[derive(Clone, Copy, Default)]
pub struct Cell {
    /// The case holds at its centre.
    pub is_inside: bool,
    /// It holds on a curve that crosses the cell, because of an equation.
    pub is_on_solution: bool,
    /// A bit for each curve that crosses it.
    pub curves: u64,
}

fn evaluate(poly: &Poly, values: &[f64]) -> f64 {
    let (mut sum, mut size) = (0.0, 0.0);
    for (monomial, coefficient) in poly.terms() {
        let powers =
            monomial.powers().map(|(var, exponent)| values[var.index()].powi(exponent as i32));
        let term = coefficient.approximate() * powers.product::<f64>();
        (sum, size) = (sum + term, size + term.abs());
    }
    if sum.abs() <= CANCELLATION * size && size.is_finite() { 0.0 } else { sum }
}

fn scaled(value: &Scaled, values: &[f64]) -> f64 {
    evaluate(value.numerator(), values) / value.denominator().approximate()
}

/// The sides of `atoms` other than 0. A bound such as `x > 1` has none, if there is more to see.
fn sides(
    atoms: &[&Formula],
    case: &Case,
    vars: &Vars,
    budget: &Budget,
) -> Result<Vec<(Term, Scaled)>, Stopped> {
    let form = |&atom: &&Formula| {
        case.written(atom).cloned().unwrap_or_else(|| Printer::new(vars).formula_term(atom))
    };
    let mut comparisons: Vec<Term> = atoms.iter().map(form).collect();
    let is_bound = |term: &Term| {
        term.operands().iter().all(|side| matches!(side.op(), Op::Var(..) | Op::Number(_)))
    };
    if !comparisons.iter().all(is_bound) {
        comparisons.retain(|term| !is_bound(term));
    }
    let (mut lowering, mut sides) = (Lowering::new(vars, budget), Vec::<(Term, Scaled)>::new());
    for side in comparisons.iter().flat_map(Term::operands) {
        let value = lowering.real(side)?;
        if sides.len() < MAX_GRAPHS
            && !value.numerator().is_zero()
            && sides.iter().all(|(_, other)| *other != value)
        {
            sides.push((side.clone(), value));
        }
    }
    Ok(sides)
}

/// The truth of the formulas in `order`, where the equations for which `is_met` holds are true.
fn truths(
    order: &[Formula],
    values: &[f64],
    is_met: impl Fn(&SharedPoly) -> bool,
) -> impl Fn(&Formula) -> bool {
    let mut truths = FxHashMap::default();
    let of =
        |truths: &FxHashMap<Formula, bool>, f: &Formula| truths[&f.positive()] != f.is_negated();
    for formula in order {
        let truth = match formula.shape() {
            Shape::True | Shape::Root(_) | Shape::Exists(_) => true,
            Shape::Bool(var) => values[var.index()] != 0.0,
            Shape::Sign(poly, sign) if is_met(poly) => *sign == Sign::Zero,
            Shape::Sign(poly, sign) => {
                evaluate(poly, values).partial_cmp(&0.0) == Some(sign.cmp(&Sign::Zero))
            }
            Shape::And(operands) => operands.iter().all(|operand| of(&truths, operand)),
            Shape::Iff([a, b]) => of(&truths, a) == of(&truths, b),
            Shape::Ite([c, a, b]) => of(&truths, if of(&truths, c) { a } else { b }),
        };
        truths.insert(formula.clone(), truth);
    }
    move |formula| of(&truths, formula)
}

fn define(definition: &Definition, values: &[f64]) -> f64 {
    let of = |value| scaled(value, values);
    let holds = |formula| truths(&Formula::subformulas([formula]), values, |_| false)(formula);
    match definition {
        Definition::Poly(value) => of(value),
        Definition::Ite(condition, a, b) => of(if holds(condition) { a } else { b }),
        Definition::Quotient(a, b) => of(a) / of(b),
        Definition::Sqrt(radicand) => of(radicand).sqrt(),
        Definition::Radical(a, radical) if radical.is_total() => {
            of(a).abs().powf(f64::from(radical.index).recip()).copysign(of(a))
        }
        Definition::Radical(a, radical) => of(a).powf(f64::from(radical.index).recip()),
        Definition::Algebraic(_) => {
            let (mut model, var) = (crate::logic::Model::default(), Var::new(0));
            let found = model.define(var, definition, &crate::budget::Budget::unlimited());
            found.map_or(f64::NAN, |()| model.real(var).to_f64())
        }
        Definition::Formula(formula) => f64::from(u8::from(holds(formula))),
    }
}

impl<'a> Field<'a> {
    pub fn new(
        case: &Case,
        plane: &'a Plane,
        vars: &Vars,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let defined = plane.definitions(case.vars(), vars);
        let mut varying = plane.vars.to_vec();
        for (var, definition) in &defined {
            if definition.vars().iter().any(|var| varying.contains(var)) {
                varying.push(*var);
            }
        }
        let (order, mut curves) =
            (Formula::subformulas(case.formulas()), Vec::<(Formula, _)>::new());
        // Each atom is named with the polarity that it has in the case.
        let signed = postorder(case.formulas().cloned(), |f| {
            let flip = f.is_negated() && matches!(f.shape(), Shape::And(_));
            f.operands().iter().map(|operand| operand.clone().negated_if(flip)).collect::<Vec<_>>()
        });
        for formula in signed {
            let Some(atom) = formula.as_atom() else { continue };
            let is_drawn =
                |(other, _): &(Formula, _)| other.as_atom().is_some_and(|o| o.poly == atom.poly);
            if curves.len() < MAX_CURVES
                && varying.iter().any(|&var| atom.poly.contains(var))
                && !curves.iter().any(is_drawn)
                && !plane.follows(atom.poly)
            {
                // A repeated factor does not change sign, so its curve would not show.
                let factors = match budget.within(FACTOR_TICKS, || atom.poly.factors(budget))? {
                    Some(found) => found.factors.into_iter().map(|(factor, _)| factor).collect(),
                    None => vec![atom.poly.clone()],
                };
                curves.push((formula.clone(), factors));
            }
        }
        let atoms: Vec<_> = curves.iter().map(|(atom, _)| atom).collect();
        let graphs =
            if plane.vars.len() == 1 { sides(&atoms, case, vars, budget)? } else { Vec::new() };
        let roots =
            graphs.iter().flat_map(|(_, value)| value.numerator().vars()).chain(case.vars());
        let defined = plane.definitions(roots.collect(), vars);
        let is_met = |f: &&Formula| {
            f.as_atom().is_some_and(|a| a.relation == Relation::Eq && plane.follows(a.poly))
        };
        let conjuncts = case.formulas().filter(|formula| !is_met(formula)).cloned().collect();
        Ok(Field { plane, size: vars.all().count(), defined, conjuncts, order, curves, graphs })
    }

    /// The heights of the graphs above `x`.
    pub fn heights(&self, x: f64) -> Vec<f64> {
        let mut values = self.values();
        self.move_to([x, 0.0], &mut values);
        self.graphs.iter().map(|(_, value)| scaled(value, &values)).collect()
    }

    /// The values of all variables, with those of the plane yet to be set.
    fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.size];
        self.plane.fixed.iter().for_each(|(var, value)| values[var.index()] = *value);
        values
    }

    fn move_to(&self, point: [f64; 2], values: &mut [f64]) {
        for (var, value) in self.plane.vars.iter().zip(point) {
            values[var.index()] = value;
        }
        for (var, definition) in &self.defined {
            values[var.index()] = define(definition, values);
        }
    }

    pub fn sample(
        &self,
        axes: &[Axis; 2],
        width: usize,
        height: usize,
        budget: &Budget,
    ) -> Result<Grid, Stopped> {
        let at = |column: f64, row: f64| {
            [axes[0].value(column / width as f64), axes[1].value(1.0 - row / height as f64)]
        };
        let factors =
            || self.curves.iter().enumerate().flat_map(|(i, c)| c.1.iter().map(move |f| (i, f)));
        let cost =
            self.order.iter().map(|f| 5 + f.as_atom().map_or(0, |atom| atom.poly.len())).sum();
        let mut corners: Vec<_> = factors().map(|(curve, _)| (curve, Vec::new())).collect();
        let mut values = self.values();
        let mut graphs: Vec<_> =
            (0..self.graphs.len()).map(|i| (self.curves.len() + i, Vec::new())).collect();
        for (row, column) in
            (0..=height).flat_map(|row| (0..=width).map(move |column| (row, column)))
        {
            budget.spend(cost)?;
            let point = at(column as f64, row as f64);
            self.move_to(point, &mut values);
            for ((_, value), (_, samples)) in self.graphs.iter().zip(&mut graphs) {
                samples.push(scaled(value, &values) - point[1]);
            }
            for ((_, factor), (_, samples)) in factors().zip(&mut corners) {
                samples.push(evaluate(factor, &values));
            }
        }
        let graph_bits = graphs.iter().fold(0, |bits, (curve, _)| bits | 1 << curve);
        corners.extend(graphs);
        let has_equation = |c: &(Formula, _)| {
            c.0.as_atom().is_some_and(|atom| matches!(atom.relation, Relation::Eq | Relation::Ne))
        };
        let equations = self.curves.iter().enumerate().filter(|(_, curve)| has_equation(curve));
        let equations = equations.fold(0, |bits, (index, _)| bits | 1 << index);
        let mut grid =
            Grid { width, height, cells: Vec::new(), equations, graphs: graph_bits, corners };
        for (row, column) in (0..height).flat_map(|row| (0..width).map(move |column| (row, column)))
        {
            budget.spend(cost)?;
            self.move_to(at(column as f64 + 0.5, row as f64 + 0.5), &mut values);
            let crossing =
                grid.corners.iter().filter(|(_, v)| changes_sign(grid.around(v, row, column)));
            let curves = crossing.fold(0, |bits, (curve, _)| bits | 1 << curve);
            let holds = |met: u64| {
                let is_met = |poly: &SharedPoly| {
                    let mut atoms =
                        self.curves.iter().enumerate().filter(|(i, _)| met >> i & 1 == 1);
                    met != 0
                        && atoms.any(|(_, curve)| curve.0.as_atom().is_some_and(|a| a.poly == poly))
                };
                self.conjuncts.iter().all(truths(&self.order, &values, is_met))
            };
            let (is_inside, met) = (holds(0), curves & equations);
            grid.cells.push(Cell {
                is_inside,
                is_on_solution: !is_inside && met != 0 && holds(met),
                curves,
            });
        }
        Ok(grid)
    }
}

impl Grid {
    /// The values at a cell's corners, clockwise from its top left.
    pub fn around(&self, values: &[f64], row: usize, column: usize) -> [f64; 4] {
        let (top, bottom) =
            (row * (self.width + 1) + column, (row + 1) * (self.width + 1) + column);
        [top, top + 1, bottom + 1, bottom].map(|index| values[index])
    }

    pub fn cell(&self, row: usize, column: usize) -> Cell {
        self.cells[row * self.width + column]
    }

    pub fn has_region(&self) -> bool {
        self.cells.iter().any(|cell| cell.is_inside)
    }

    pub fn has_solution_curve(&self) -> bool {
        self.cells.iter().any(|cell| cell.is_on_solution)
    }
}

fn changes_sign(corners: [f64; 4]) -> bool {
    corners.iter().all(|value| !value.is_nan())
        && corners.iter().any(|&value| value > 0.0)
        && corners.iter().any(|&value| value <= 0.0)
}
