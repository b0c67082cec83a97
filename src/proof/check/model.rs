//! Evaluates the assertions at a model. Defined variables get their values from their definitions.

use std::collections::BTreeMap;

use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::logic::{Definition, Formula, Problem, Radical, Scaled, Shape, Sort, postorder};
use crate::num::{Rational, Sign};
use crate::poly::{Poly, Var};
use crate::proof::format::{Assignment, Id, Number, Text};

use super::Checked;
use super::point::Point;
use super::quantifier::has_quantifier;
use super::roots::Real;
use super::table::{by_name, polynomial};

struct Evaluator<'a> {
    point: Point<'a>,
    /// Of positive formulas. A Boolean variable that is not here is false.
    truths: FxHashMap<Formula, bool>,
    /// Arguments and values of what is unspecified: a radical, or else division by zero.
    chosen: Vec<(Option<Radical>, Real, Real)>,
}

pub fn check(assignment: &Assignment, problem: &Problem, budget: &Budget) -> Checked {
    let mut model =
        Evaluator { point: Point::new(budget), truths: FxHashMap::default(), chosen: Vec::new() };
    let ((mut reals, bools), mut tower) = (values(assignment, problem)?, Vec::new());
    for (at, (terms, index)) in assignment.tower.iter().enumerate() {
        budget.spend(reals.len())?;
        let mut owners =
            reals.extract_if(.., |_, n| matches!(n, Number::Tower(id) if id.get() == at + 1));
        tower.push(owners.next().map_or(Var::new(problem.vars.all().len() + at), |(var, _)| var));
        let known = |id: Id| Ok(*tower.get(id.get() - 1).ok_or("the tower is out of order")?);
        let roots = model.point.roots(&polynomial(terms, known, budget)?, tower[at])?;
        model.point.extend(tower[at], roots.get(*index).ok_or("a root does not exist")?.clone());
    }
    for (var, number) in reals {
        model.point.extend(var, model.number(number)?);
    }
    model.truths.extend(bools.into_iter().map(|(var, truth)| (Formula::boolean(var), truth)));
    for (dividend, quotient) in &assignment.by_zero {
        model.chosen.push((None, model.number(dividend)?, model.number(quotient)?));
    }
    for &(index, numerator, ref radicand, ref value) in &assignment.radicals {
        let radical = Some(Radical { index, numerator });
        model.chosen.push((radical, model.number(radicand)?, model.number(value)?));
    }
    let is_plain =
        |at: usize| assignment.refutation.is_none() || !has_quantifier(&problem.terms[at]);
    let plain = || (1..).zip(&problem.assertions).filter(|(number, _)| is_plain(number - 1));
    for (var, definition) in problem.vars.definitions_under(Formula::vars(plain().map(|a| a.1))) {
        model.define(var, &definition)?;
    }
    for (number, assertion) in plain() {
        if !model.holds(assertion)? {
            return Err(format!("assertion {number} is false").into());
        }
    }
    Ok(())
}

type Values<'a> = (BTreeMap<Var, &'a Number>, BTreeMap<Var, bool>);

/// The problem's free variables that the model names, with their values.
pub fn values<'a>(assignment: &'a Assignment, problem: &Problem) -> Checked<Values<'a>> {
    let mut unclaimed = by_name(problem);
    let mut claim = |name: &String, sort| -> Checked<Var> {
        let vars = unclaimed.entry((name.clone(), false)).or_default();
        let var = vars
            .iter()
            .position(|&var| problem.vars.sort(var) == sort)
            .and_then(|at| vars.remove(at));
        Ok(var.ok_or_else(|| format!("the problem has no such variable as {name:?}"))?)
    };
    let reals =
        assignment.reals.iter().map(|(name, number)| Ok((claim(name, Sort::Real)?, number)));
    let reals = reals.collect::<Checked<_>>()?;
    let bools = assignment.bools.iter().map(|(name, truth)| Ok((claim(name, Sort::Bool)?, *truth)));
    Ok((reals, bools.collect::<Checked<_>>()?))
}

impl Evaluator<'_> {
    fn number(&self, number: &Number) -> Checked<Real> {
        match number {
            Number::Tower(_) => Err("a number of the tower is out of place".into()),
            Number::Rational(Text(value)) => Ok(value.clone().into()),
            Number::Root(coefficients, index) => {
                let poly = coefficients.iter().map(|Text(c)| Poly::constant(c.clone())).collect();
                let root = self.point.isolate(poly)?.into_iter().nth(*index);
                Ok(root.ok_or("a polynomial has no root with that index")?)
            }
        }
    }

    fn define(&mut self, var: Var, definition: &Definition) -> Checked {
        let v = Poly::var(var);
        let value = match definition {
            Definition::Poly(value) => self.solve(&value.subtracted_from(&v), var)?,
            Definition::Ite(condition, then, otherwise) => {
                let value = if self.holds(condition)? { then } else { otherwise };
                self.solve(&value.subtracted_from(&v), var)?
            }
            Definition::Sqrt(radicand) => self.solve(&radicand.subtracted_from(&(&v * &v)), var)?,
            Definition::Quotient(dividend, divisor) => {
                if self.point.sign(divisor.numerator())? == Sign::Zero {
                    self.unspecified(None, &self.solve(&dividend.subtracted_from(&v), var)?)?
                } else {
                    let product =
                        Scaled::new(&v * divisor.numerator(), divisor.denominator().clone());
                    self.solve(&product.minus(dividend), var)?
                }
            }
            Definition::Radical(radicand, radical) => {
                if !radical.is_total() && self.point.sign(radicand.numerator())? == Sign::Negative {
                    let radicand = self.solve(&radicand.subtracted_from(&v), var)?;
                    self.unspecified(Some(*radical), &radicand)?
                } else {
                    self.solve(&radical.equation(var, radicand), var)?
                }
            }
            Definition::Algebraic(root) => {
                let roots = self.point.roots(&root.poly(var), var)?;
                roots.into_iter().nth(root.index).ok_or("a root does not exist")?
            }
            Definition::Formula(formula) => {
                let truth = self.holds(formula)?;
                self.truths.insert(Formula::boolean(var), truth);
                return Ok(());
            }
        };
        self.point.extend(var, value);
        Ok(())
    }

    /// The greatest root, or zero if there is none.
    fn solve(&self, equation: &Poly, var: Var) -> Checked<Real> {
        Ok(self.point.roots(equation, var)?.pop().unwrap_or_else(|| Rational::zero().into()))
    }

    /// The first pair that fits decides, so this is a function whatever the pairs are.
    fn unspecified(&self, function: Option<Radical>, at: &Real) -> Checked<Real> {
        for (other, argument, value) in &self.chosen {
            if *other == function && self.point.compare(at, argument)?.is_eq() {
                return Ok(value.clone());
            }
        }
        Ok(Rational::zero().into())
    }

    fn holds(&mut self, formula: &Formula) -> Checked<bool> {
        let missing = postorder([formula.positive()], |formula| {
            let operands = formula.operands().iter().map(Formula::positive);
            operands.filter(|operand| !self.truths.contains_key(operand)).collect::<Vec<_>>()
        });
        for formula in missing {
            self.point.budget.spend(10 + formula.operands().len())?;
            let truth = match formula.shape() {
                Shape::True => true,
                Shape::Bool(_) => self.truths.get(&formula) == Some(&true),
                Shape::Sign(poly, sign) => self.point.sign(poly)? == *sign,
                Shape::Root(_) | Shape::Exists(_) => {
                    return Err("a quantified assertion needs a refutation".into());
                }
                Shape::And(operands) => operands.iter().all(|operand| self.truth(operand)),
                Shape::Iff([a, b]) => self.truth(a) == self.truth(b),
                Shape::Ite([c, a, b]) => self.truth(if self.truth(c) { a } else { b }),
            };
            self.truths.insert(formula, truth);
        }
        Ok(self.truth(formula))
    }

    fn truth(&self, formula: &Formula) -> bool {
        self.truths[&formula.positive()] != formula.is_negated()
    }
}
