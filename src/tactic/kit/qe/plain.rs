//! Leaves only plain real variables in a formula, and gives each quantifier variables of its own.
//!
//! A Boolean variable becomes the claim that a real one is positive. A defined variable is bound,
//! with its axiom, by the innermost quantifier that it depends on. Where the axiom leaves its value
//! open, the formula lies between two others: one for all such values, and one for some.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::cad::quantify::conjuncts;
use crate::engine::witness::map_leaves;
use crate::logic::{Definition, Formula, Relation, Scaled, Shape, Sort};
use crate::num::Sign;
use crate::poly::{Poly, Var};
use crate::tactic::Context;

use super::blocks::bind;

/// One formula that implies another, and one that it implies.
type Bounds = [Formula; 2];

pub struct Plain<'a> {
    cx: &'a Context<'a>,
    known: FxHashMap<Formula, Bounds>,
}

impl<'a> Plain<'a> {
    pub fn new(cx: &'a Context<'a>) -> Self {
        Plain { cx, known: FxHashMap::default() }
    }

    /// With no defined variable left.
    pub fn whole(&mut self, formula: &Formula) -> Result<Bounds, Stopped> {
        self.bounds(formula)?;
        self.block(None, formula)
    }

    /// The defined variables that depend on no quantifier stay.
    pub fn bounds(&mut self, formula: &Formula) -> Result<Bounds, Stopped> {
        for part in Formula::all_subformulas([formula]) {
            self.cx.budget.spend(30 + 20 * part.operands().len())?;
            if self.known.contains_key(&part) {
                continue;
            }
            let operands: Vec<_> = part.operands().iter().map(|f| self.of(f)).collect();
            let side = |side: usize| operands.iter().map(move |bounds| bounds[side].clone());
            let select = |c: &Formula, a: &Formula, b: &Formula| {
                let both =
                    |x: &Formula, y, i: usize| Formula::and([x, y].map(|f| self.of(f)[i].clone()));
                [0, 1].map(|side| Formula::or([both(c, a, side), both(&!c, b, side)]))
            };
            let is_exact = operands.iter().all(|[lower, upper]| lower == upper);
            let bounds = match part.shape() {
                Shape::Bool(var) => [0, 1].map(|_| Formula::atom(&Poly::var(*var), Relation::Gt)),
                Shape::Exists(exists) => self.block(Some(&exists.bound), &exists.body)?,
                Shape::Iff([a, b]) if !is_exact => select(a, b, &!b),
                Shape::Ite([c, a, b]) if !is_exact => select(c, a, b),
                _ => [0, 1].map(|index| part.with_operands(side(index).collect())),
            };
            self.known.insert(part, bounds);
        }
        Ok(self.of(formula))
    }

    fn of(&self, formula: &Formula) -> Bounds {
        let [lower, upper] = self.known[&formula.positive()].clone();
        if formula.is_negated() { [!upper, !lower] } else { [lower, upper] }
    }

    /// Binds `bound` and the defined variables that depend on them, or with `None` all defined ones.
    fn block(&mut self, bound: Option<&[Var]>, body: &Formula) -> Result<Bounds, Stopped> {
        let (cx, own) = (self.cx, bound.unwrap_or_default());
        let given: FxHashSet<_> = conjuncts(body).into_iter().collect();
        let says = |value: &Scaled, relations: &[Relation]| {
            let atoms =
                relations.iter().map(|&relation| Formula::atom(value.numerator(), relation));
            atoms.into_iter().any(|atom| atom.is_true() || given.contains(&atom))
        };
        let (mut all, mut axioms, mut is_determined) = (own.to_vec(), Vec::new(), true);
        for (var, definition) in cx.vars.definitions_under(Formula::vars([body])) {
            cx.budget.spend(100 + all.len())?;
            if bound.is_none() || definition.vars().iter().any(|part| all.contains(part)) {
                all.push(var);
                axioms.push(definition.axiom(var));
                is_determined &= match &*definition {
                    Definition::Quotient(_, b) => {
                        says(b, &[Relation::Ne, Relation::Lt, Relation::Gt])
                    }
                    Definition::Radical(a, f) if !f.is_total() => {
                        says(a, &[Relation::Ge, Relation::Gt])
                    }
                    _ => true,
                };
            }
        }
        let ([sure, possible], [lower, upper]) =
            (self.bounds(&Formula::and(axioms))?, self.of(body));
        let is_exact = is_determined && sure == possible && lower == upper;
        let upper = bind(&all, &Formula::and([possible.clone(), upper]), cx)?;
        let lower = match (is_exact, is_determined) {
            (true, _) => upper.clone(),
            (_, true) => bind(&all, &Formula::and([sure, lower]), cx)?,
            _ => bind(own, &!bind(&all[own.len()..], &Formula::and([possible, !lower]), cx)?, cx)?,
        };
        Ok([lower, upper])
    }
}

/// Turns the real variables that stood for Boolean ones back.
pub fn with_booleans(formula: &Formula, cx: &Context) -> Result<Formula, Stopped> {
    map_leaves(formula, cx.budget, |leaf| {
        Ok(match leaf.as_atom().map(|atom| (atom.poly.vars()[0], atom.relation)) {
            Some((var, relation)) if cx.vars.sort(var) == Sort::Bool => {
                let [a, b] =
                    [Sign::Positive, Sign::Zero].map(|s| Formula::constant(relation.holds(s)));
                Formula::ite(Formula::boolean(var), a, b)
            }
            _ => leaf.clone(),
        })
    })
}
