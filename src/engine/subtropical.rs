//! Models far along a curve (Fontaine, Ogawa, Sturm and Vu, "Subtropical satisfiability", 2017).
//!
//! On the curve `x = ±t^n`, the term whose exponents have the greatest product with `n` gives a
//! polynomial its sign for large `t`. That some term of the right sign is greatest is a linear
//! condition on `n`. One equation can be met as well: between a point where its polynomial is
//! positive and one where it is negative lies a root (Sturm, "Subtropical real root finding", 2015).

use num_traits::{One, Signed, ToPrimitive};
use rustc_hash::FxHashMap;

use super::linear::relax;
use super::{Fact, Verdict};
use crate::budget::{Budget, Stopped};
use crate::logic::{Atom, Formula, Model, Relation, Shape};
use crate::num::{Int, Rational, RationalExt, Sign};
use crate::poly::{Monomial, Poly, Var};
use crate::proof::Recorder;

/// No coordinate of a point is longer than this.
const MAX_BITS: i64 = 1 << 14;

/// Looks for a model in which no variable is zero.
pub fn search(formulas: &[Formula], budget: &Budget) -> Result<Option<Model>, Stopped> {
    let is_equation = |f: &Formula| f.as_atom().is_some_and(|atom| atom.relation == Relation::Eq);
    let (equations, others): (Vec<_>, Vec<_>) = formulas.iter().cloned().partition(is_equation);
    match &equations[..] {
        [] => far_point(&others, budget),
        [equation] => {
            let Some(Atom { poly, .. }) = equation.as_atom() else { return Ok(None) };
            let side = |relation| {
                far_point(
                    &[&others[..], &[Formula::primitive_atom(poly, relation)]].concat(),
                    budget,
                )
            };
            let Some(below) = side(Relation::Lt)? else { return Ok(None) };
            let Some(above) = side(Relation::Gt)? else { return Ok(None) };
            root_between(poly, below, &above, formulas, budget)
        }
        _ => Ok(None),
    }
}

fn satisfies(model: &mut Model, formulas: &[Formula], budget: &Budget) -> Result<bool, Stopped> {
    Ok(model.truths(formulas, budget)?.into_iter().all(|holds| holds))
}

/// Walks from `point` to `goal` one coordinate at a time, so that a root has one irrational one.
fn root_between(
    poly: &Poly,
    mut point: Model,
    goal: &Model,
    formulas: &[Formula],
    budget: &Budget,
) -> Result<Option<Model>, Stopped> {
    for var in poly.vars() {
        point.reals.set(var, goal.real(var));
        if point.sign(poly, budget)? != Sign::Negative {
            for root in point.roots(poly, var, budget)?.into_iter().chain([goal.real(var)]) {
                point.reals.set(var, root);
                if satisfies(&mut point, formulas, budget)? {
                    return Ok(Some(point));
                }
            }
            break;
        }
    }
    Ok(None)
}

/// In the linear problem, a real variable stands for its exponent on the curve, and the Boolean
/// variable of the same number says that it is negative.
struct Encoding<'a> {
    /// The signs that conjuncts give to variables.
    negative: FxHashMap<Var, bool>,
    next_var: usize,
    budget: &'a Budget,
}

impl Encoding<'_> {
    fn is_negative(&self, var: Var) -> Formula {
        self.negative
            .get(&var)
            .map_or_else(|| Formula::boolean(var), |&sign| Formula::constant(sign))
    }

    /// Some term of `sign` outgrows every term of the other sign.
    fn dominates(&mut self, poly: &Poly, sign: Sign) -> Result<Formula, Stopped> {
        let threshold = Poly::var(Var::new(self.next_var));
        self.next_var += 1;
        let (mut winners, mut losers) = (Vec::new(), Vec::new());
        let mut terms = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            self.budget.spend(20)?;
            let odd = monomial.powers().filter(|power| power.1 % 2 == 1);
            let flip = |agrees, (var, _)| Formula::iff(agrees, !self.is_negative(var));
            terms.push((monomial, odd.fold(Formula::constant(coefficient.sign() == sign), flip)));
        }
        for truth in [true, false] {
            if terms.iter().all(|term| term.1.as_constant() == Some(truth)) {
                return Ok(Formula::constant(truth));
            }
        }
        for (monomial, agrees) in terms {
            self.budget.spend(300)?;
            let growth = monomial.powers().map(|(var, e)| (Monomial::var(var), Int::from(e)));
            let ahead = Formula::atom(&(Poly::from_terms(growth) - &threshold), Relation::Gt);
            winners.push(Formula::and([agrees.clone(), ahead.clone()]));
            losers.push(Formula::or([agrees, !ahead]));
        }
        losers.push(Formula::or(winners));
        Ok(Formula::and(losers))
    }

    /// A formula that implies `formulas` far along the curve.
    fn encode(&mut self, formulas: &[Formula]) -> Result<Formula, Stopped> {
        let mut images: FxHashMap<Formula, Formula> = FxHashMap::default();
        let order = crate::logic::postorder(formulas.iter().cloned(), signed_operands);
        for formula in order {
            self.budget.spend(30)?;
            let parts: Vec<_> =
                signed_operands(&formula).iter().map(|f| images[f].clone()).collect();
            let image = if let Some(Atom { poly, relation }) = formula.as_atom() {
                let signs = relation.signs().filter(|&sign| sign != Sign::Zero);
                Formula::or(
                    signs.map(|sign| self.dominates(poly, sign)).collect::<Result<Vec<_>, _>>()?,
                )
            } else if formula.is_literal() {
                formula.clone()
            } else if formula.conjuncts().is_some() {
                Formula::and(parts)
            } else {
                Formula::or(parts)
            };
            images.insert(formula, image);
        }
        Ok(Formula::and(formulas.iter().map(|formula| images[formula].clone())))
    }
}

/// The operands of a formula that is read as a conjunction or a disjunction.
fn signed_operands(formula: &Formula) -> Vec<Formula> {
    let signed = |operand: &Formula| operand.clone().negated_if(formula.is_negated());
    let selection = |c: &Formula, a: &Formula, b: &Formula| {
        vec![Formula::and([c.clone(), signed(a)]), Formula::and([!c, signed(b)])]
    };
    match formula.shape() {
        Shape::Iff([a, b]) => selection(a, b, &!b),
        Shape::Ite([c, a, b]) => selection(c, a, b),
        _ => formula.operands().iter().map(signed).collect(),
    }
}

fn far_point(formulas: &[Formula], budget: &Budget) -> Result<Option<Model>, Stopped> {
    let mut vars = Formula::vars(formulas);
    let signs =
        formulas.iter().filter_map(Formula::as_atom).filter_map(|Atom { poly, relation }| {
            let is_sign = poly.len() == 1 && poly.is_linear() && relation != Relation::Ne;
            is_sign.then(|| (poly.vars()[0], relation.holds(Sign::Negative)))
        });
    let next_var = vars.last().map_or(0, |var| var.index() + 1);
    let mut encoding = Encoding { negative: signs.collect(), next_var, budget };
    let recorder = Recorder::new(false);
    let linear = Fact::assumed(encoding.encode(formulas)?, recorder);
    let Some(Verdict::Sat(mut curve)) = relax(&[linear], recorder, budget)? else {
        return Ok(None);
    };
    curve.bools.extend(encoding.negative);
    let mut bools = FxHashMap::default();
    for formula in Formula::subformulas(formulas) {
        if let Shape::Bool(var) = formula.shape() {
            bools.insert(*var, curve.bool(*var));
        }
    }
    vars.retain(|var| !bools.contains_key(var));
    let exponent = |var| curve.real(var).as_rational().cloned().unwrap_or_default();
    let exponents: Vec<Rational> = vars.iter().map(|&var| exponent(var)).collect();
    let steepest = exponents.iter().map(Signed::abs).max().unwrap_or_default().max(Rational::one());
    // Rounded exponents keep the points short, and rounding matters less and less as they grow.
    for bits in (0..=MAX_BITS.ilog2()).map(|doublings| Int::from(1 << doublings)) {
        let mut point = Model { bools: bools.clone(), ..Model::default() };
        for (&var, exponent) in vars.iter().zip(&exponents) {
            let places = (exponent * &bits / &steepest).round().to_integer().to_i64().unwrap_or(0);
            let unit = Int::from(if curve.bool(var) { -1 } else { 1 });
            point.reals.set(var, Rational::dyadic(unit, places).into());
        }
        if satisfies(&mut point, formulas, budget)? {
            return Ok(Some(point));
        }
    }
    Ok(None)
}
