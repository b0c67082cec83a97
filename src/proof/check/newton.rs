//! Krawczyk's test (1969) that a box holds a solution, in exact interval arithmetic.

use std::collections::BTreeMap;

use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Definition, Formula, Problem, Relation, Shape, Vars};
use crate::num::{Bound, Int, Interval, Rational, RationalExt};
use crate::poly::{Poly, Var};
use crate::proof::format::{Enclosure, Text};

use super::interval::{bits, pay};
use super::table::Table;
use super::{Checked, Failure, Fault, Place};

/// A box, and as many equations as it has sides of some width.
#[derive(Clone, Debug, Default)]
pub struct Cube {
    /// The centre and the radius for each variable.
    pub sides: BTreeMap<Var, (Rational, Rational)>,
    pub equations: Vec<Poly>,
    /// For each variable that has a radius, a factor for each equation.
    pub inverse: BTreeMap<Var, Vec<Rational>>,
}

pub fn check(written: &Enclosure, problem: &Problem, budget: &Budget) -> Result<(), Failure> {
    let table = Table::read(&written.table, problem, budget)?;
    let holds = || -> Checked<bool> {
        let mut cube = Cube::default();
        for (id, Text(centre), Text(radius), factors) in &written.sides {
            cube.sides.insert(table.var(*id)?, (centre.clone(), radius.abs()));
            cube.inverse.insert(table.var(*id)?, factors.iter().map(|f| f.0.clone()).collect());
        }
        let equations = written.equations.iter().map(|&id| Ok(Poly::clone(table.poly(id)?)));
        cube.equations = equations.collect::<Checked<_>>()?;
        Ok(cube.has_solution(&problem.assertions, &problem.vars, budget)?)
    };
    let shown = holds().map_err(|fault| fault.at(Place::Model))?;
    shown.then_some(()).ok_or(Fault::from("the box fails Krawczyk's test").at(Place::Model))
}

impl Cube {
    /// Whether it is certain that `formulas` hold at one of its points.
    pub fn has_solution(
        &self,
        formulas: &[Formula],
        vars: &Vars,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let mut wanted = formulas.to_vec();
        // Where a definition is specified, its axiom leaves its variable one value.
        for (var, definition) in vars.definitions_under(Formula::vars(formulas)) {
            wanted.push(definition.axiom(var));
            wanted.extend(match &*definition {
                Definition::Quotient(_, by) => Some(Formula::atom(by.numerator(), Relation::Ne)),
                Definition::Radical(of, radical) if !radical.is_total() => {
                    Some(Formula::atom(of.numerator(), Relation::Ge))
                }
                _ => None,
            });
        }
        let mut truths: FxHashMap<Formula, bool> = FxHashMap::default();
        let truth = |all: &FxHashMap<_, bool>, f: &Formula| {
            Some(*all.get(&f.positive())? != f.is_negated())
        };
        for formula in Formula::nodes(&wanted) {
            budget.spend(10 + formula.operands().len() + self.equations.len())?;
            let operands: Vec<_> = formula.operands().iter().map(|f| truth(&truths, f)).collect();
            let value = match (formula.shape(), &operands[..]) {
                (Shape::True, _) => Some(true),
                (Shape::Sign(poly, sign), _) if self.equations.contains(poly) => {
                    Some(Relation::Eq.holds(*sign))
                }
                (Shape::Sign(poly, sign), _) => {
                    let range = self.range(poly, true, budget)?;
                    let ends =
                        [range.lower.value(), range.upper.value()].map(|e| e.map(|e| e.sign()));
                    ends[0].filter(|_| ends[0] == ends[1]).map(|known| known == *sign)
                }
                (Shape::And(_), all) if all.contains(&Some(false)) => Some(false),
                (Shape::And(_), all) if !all.contains(&None) => Some(true),
                (Shape::Iff(_), &[Some(a), Some(b)]) => Some(a == b),
                (Shape::Ite(_), &[Some(c), a, b]) => [b, a][usize::from(c)],
                _ => None,
            };
            truths.extend(value.map(|value| (formula.positive(), value)));
        }
        Ok(wanted.iter().all(|f| truth(&truths, f) == Some(true)) && self.contracts(budget)?)
    }

    /// Whether `x - inverse * equations` maps the box into its interior. Then it has a fixed point,
    /// and `inverse`, being square, is regular.
    fn contracts(&self, budget: &Budget) -> Result<bool, Stopped> {
        let wide: Vec<_> = self.sides.iter().filter(|(_, (_, radius))| !radius.is_zero()).collect();
        let mut columns =
            vec![self.equations.iter().map(|p| self.range(p, false, budget)).collect()];
        for (var, _) in &wide {
            let slopes =
                self.equations.iter().map(|p| self.range(&p.derivative(**var), true, budget));
            columns.push(slopes.collect::<Result<Vec<_>, _>>());
        }
        let columns = columns.into_iter().collect::<Result<Vec<_>, _>>()?;
        for (row, (var, (_, radius))) in wide.iter().enumerate() {
            let factors = self.inverse.get(var).map_or(&[][..], Vec::as_slice);
            let mut moved = Rational::zero();
            for (at, column) in columns.iter().enumerate() {
                let mut entry = Interval::point(Rational::int(-i64::from(at == row + 1)));
                for (factor, value) in factors.iter().zip(column).filter(|(f, _)| !f.is_zero()) {
                    pay(factor.bits() + bits(value) + bits(&entry), budget)?;
                    entry = entry.add(&value.scale(factor));
                }
                let (Some(low), Some(high)) = (entry.lower.value(), entry.upper.value()) else {
                    return Ok(false);
                };
                let size = low.abs().max(high.abs());
                moved += if at == 0 { size } else { size * &wide[at - 1].1.1 };
            }
            if moved >= *radius {
                return Ok(false);
            }
        }
        Ok(wide.len() == self.equations.len())
    }

    /// The values of `poly` over the `whole` box, or else at its centre.
    pub fn range(&self, poly: &Poly, whole: bool, budget: &Budget) -> Result<Interval, Stopped> {
        let mut sum = Interval::point(Rational::int(Int::ZERO));
        for (monomial, coefficient) in poly.terms() {
            let mut term = Interval::point(Rational::int(coefficient.clone()));
            for (var, exponent) in monomial.powers() {
                let side = match self.sides.get(&var) {
                    Some((at, by)) if whole => {
                        Interval::new(Bound::new(at - by, true), Bound::new(at + by, true))
                    }
                    Some((at, _)) => Interval::point(at.clone()),
                    None => Interval::all(),
                };
                pay(bits(&side).saturating_mul(exponent.into()) + bits(&term), budget)?;
                term = term.mul(&side.pow(exponent));
            }
            pay(bits(&sum) + bits(&term), budget)?;
            sum = sum.add(&term);
        }
        Ok(sum)
    }
}
