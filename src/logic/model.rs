//! Values for variables, and exact evaluation at them.

use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::num::{Rational, Sign};
use crate::poly::{Poly, Var};
use crate::real::{Algebraic, Point, roots_at, sign_at};

use super::{Definition, Formula, Lowering, Problem, Radical, Scaled, Shape, Sort, Term, Vars};

/// The value of a term.
#[derive(Clone, Debug)]
pub enum Value {
    Real(Algebraic),
    Bool(bool),
}

/// An assignment. A variable that it leaves out is zero or false.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub reals: Point,
    pub bools: FxHashMap<Var, bool>,
    /// Pairs of `t` and `t / 0`. For any other `t`, that quotient is zero.
    pub by_zero: Vec<(Algebraic, Algebraic)>,
    /// Pairs of a negative number and a radical's value there. At any other, that value is zero.
    pub radicals: Vec<(Radical, (Algebraic, Algebraic))>,
}

fn zero() -> Algebraic {
    Rational::zero().into()
}

impl Model {
    pub fn real(&self, var: Var) -> Algebraic {
        self.reals.get(var).cloned().unwrap_or_else(zero)
    }

    pub fn bool(&self, var: Var) -> bool {
        self.bools.get(&var).is_some_and(|&truth| truth)
    }

    /// Gives zero to those of `vars` that have no value, as evaluating at [`reals`](Self::reals) needs.
    pub fn complete(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            if self.reals.get(var).is_none() {
                self.reals.set(var, zero());
            }
        }
    }

    pub fn sign(&mut self, poly: &Poly, budget: &Budget) -> Result<Sign, Stopped> {
        self.complete(poly.vars());
        sign_at(poly, &self.reals, budget)
    }

    /// The distinct real roots of `poly` in `var`, ascending, with the other variables at their values.
    pub fn roots(
        &mut self,
        poly: &Poly,
        var: Var,
        budget: &Budget,
    ) -> Result<Vec<Algebraic>, Stopped> {
        self.complete(poly.vars());
        Ok(roots_at(poly, var, &self.reals, budget)?.unwrap_or_default())
    }

    /// Sets `var` to the greatest root of `poly`, or to zero if it has none.
    pub fn solve_for(&mut self, var: Var, poly: &Poly, budget: &Budget) -> Result<(), Stopped> {
        let value = self.roots(poly, var, budget)?.pop().unwrap_or_else(zero);
        self.reals.set(var, value);
        Ok(())
    }

    pub fn evaluate(&mut self, value: &Scaled, budget: &Budget) -> Result<Algebraic, Stopped> {
        let unknown = Var::new(value.numerator().vars().last().map_or(0, |var| var.index() + 1));
        let mut roots = self.roots(&value.subtracted_from(&Poly::var(unknown)), unknown, budget)?;
        Ok(roots.pop().unwrap_or_else(zero))
    }

    /// The truth of each formula, taking defined variables at the values that they have here.
    pub fn truths(&mut self, formulas: &[Formula], budget: &Budget) -> Result<Vec<bool>, Stopped> {
        let (nodes, node) = (Formula::nodes(formulas), |f: &Formula| std::ptr::from_ref(f.shape()));
        let mut truths = FxHashMap::with_capacity_and_hasher(nodes.len(), Default::default());
        let of = |truths: &FxHashMap<_, bool>, f: &Formula| truths[&node(f)] != f.is_negated();
        for formula in nodes {
            budget.spend(10)?;
            let truth = match formula.shape() {
                Shape::True => true,
                Shape::Bool(var) => self.bool(*var),
                Shape::Sign(poly, sign) => self.sign(poly, budget)? == *sign,
                Shape::Root(atom) => {
                    match self.roots(&atom.poly, atom.var, budget)?.get(atom.index) {
                        Some(root) => {
                            self.real(atom.var).compare(root, budget)? == atom.sign.cmp(&Sign::Zero)
                        }
                        None => false,
                    }
                }
                Shape::Exists(_) => return Err(Stopped::Quantifier),
                Shape::And(operands) => operands.iter().all(|operand| of(&truths, operand)),
                Shape::Iff([a, b]) => of(&truths, a) == of(&truths, b),
                Shape::Ite([c, a, b]) => of(&truths, if of(&truths, c) { a } else { b }),
            };
            truths.insert(node(formula), truth);
        }
        Ok(formulas.iter().map(|formula| of(&truths, formula)).collect())
    }

    pub fn holds(&mut self, formula: &Formula, budget: &Budget) -> Result<bool, Stopped> {
        Ok(self.truths(std::slice::from_ref(formula), budget)?[0])
    }

    /// The first assertion that is false here. It reads only the user's variables, and computes
    /// the others afresh from their definitions. It passes over those that have quantifiers.
    pub fn first_failure(
        &mut self,
        problem: &Problem,
        budget: &Budget,
    ) -> Result<Option<usize>, Stopped> {
        let mut assertions = problem.assertions.clone();
        if problem.is_quantified() {
            let quantified = assertions.iter_mut().filter(|f| problem.vars.has_quantifier([&**f]));
            quantified.for_each(|formula| *formula = Formula::constant(true));
        }
        self.define_all(Formula::vars(&assertions), &problem.vars, budget)?;
        Ok(self.truths(&assertions, budget)?.iter().position(|holds| !holds))
    }

    /// The value of a term as the user wrote it.
    pub fn value(&mut self, term: &Term, vars: &Vars, budget: &Budget) -> Result<Value, Stopped> {
        let mut lowering = Lowering::new(vars, budget);
        if term.sort() == Sort::Bool {
            let formula = lowering.formula(term)?;
            self.define_all(Formula::vars([&formula]), vars, budget)?;
            return self.holds(&formula, budget).map(Value::Bool);
        }
        let value = lowering.real(term)?;
        self.define_all(value.numerator().vars(), vars, budget)?;
        self.evaluate(&value, budget).map(Value::Real)
    }

    fn define_all(&mut self, roots: Vec<Var>, vars: &Vars, budget: &Budget) -> Result<(), Stopped> {
        let definitions = vars.definitions_under(roots);
        definitions.iter().try_for_each(|(var, definition)| self.define(*var, definition, budget))
    }

    /// Gives `var` the value of `definition`.
    pub fn define(
        &mut self,
        var: Var,
        definition: &Definition,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let v = Poly::var(var);
        let equation = match definition {
            Definition::Poly(value) => value.subtracted_from(&v),
            Definition::Ite(condition, then, otherwise) => {
                if self.holds(condition, budget)? { then } else { otherwise }.subtracted_from(&v)
            }
            Definition::Sqrt(radicand) => radicand.subtracted_from(&(&v * &v)),
            Definition::Quotient(dividend, divisor) => {
                if self.sign(divisor.numerator(), budget)? == Sign::Zero {
                    let dividend = self.evaluate(dividend, budget)?;
                    let quotient = look_up(&self.by_zero, &dividend, budget)?;
                    self.reals.set(var, quotient);
                    return Ok(());
                }
                Scaled::new(&v * divisor.numerator(), divisor.denominator().clone()).minus(dividend)
            }
            Definition::Radical(radicand, radical) => {
                if !radical.is_total() && self.sign(radicand.numerator(), budget)? == Sign::Negative
                {
                    let radicand = self.evaluate(radicand, budget)?;
                    let pairs = self.radicals.iter().filter(|(other, _)| other == radical);
                    let value = look_up(pairs.map(|(_, pair)| pair), &radicand, budget)?;
                    self.reals.set(var, value);
                    return Ok(());
                }
                radical.equation(var, radicand)
            }
            Definition::Algebraic(root) => {
                let mut roots = self.roots(&root.poly(var), var, budget)?;
                self.reals.set(var, roots.swap_remove(root.index));
                return Ok(());
            }
            Definition::Formula(formula) => {
                let truth = self.holds(formula, budget)?;
                self.bools.insert(var, truth);
                return Ok(());
            }
        };
        self.solve_for(var, &equation, budget)
    }
}

impl Problem {
    pub fn is_quantified(&self) -> bool {
        self.assertions.iter().any(Formula::is_quantified)
            || self.vars.hides_quantifier(&self.subterms)
    }
}

impl Vars {
    /// Whether a quantifier stands in these formulas, or in a definition under them.
    pub fn has_quantifier<'a>(
        &self,
        formulas: impl IntoIterator<Item = &'a Formula> + Clone,
    ) -> bool {
        let defined = || {
            self.definitions_under(Formula::vars(formulas.clone())).into_iter().map(|(var, _)| var)
        };
        formulas.clone().into_iter().any(Formula::is_quantified)
            || self.hides_quantifier(&defined().collect::<Vec<_>>())
    }

    /// Whether the condition in the definition of one of `vars` has a quantifier.
    pub fn hides_quantifier(&self, vars: &[Var]) -> bool {
        vars.iter().filter_map(|&var| self.definition(var)).any(|definition| {
            matches!(&*definition, Definition::Ite(f, ..) | Definition::Formula(f) if f.is_quantified())
        })
    }
}

/// The value in the first pair for `argument`, or else zero.
fn look_up<'a>(
    pairs: impl IntoIterator<Item = &'a (Algebraic, Algebraic)>,
    argument: &Algebraic,
    budget: &Budget,
) -> Result<Algebraic, Stopped> {
    for (other, value) in pairs {
        if other.compare(argument, budget)?.is_eq() {
            return Ok(value.clone());
        }
    }
    Ok(zero())
}
