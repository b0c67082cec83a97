use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::logic::{Atom, Formula, Model, Relation};
use crate::num::Sign;
use crate::poly::Var;
use crate::real::rational_between;
use crate::tactic::prelude::*;

/// Drops the atoms that one variable can satisfy, whatever the others are.
pub struct ElimUnconstrained;

impl Tactic for ElimUnconstrained {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "elim-unconstrained",
            aliases: &[],
            summary: "Drops atoms that a variable of their own can always satisfy",
            help: "If every conjunct that mentions x is an atom that holds once x is large enough, \
                   or every one holds once x is small enough, they are dropped. So is an equation \
                   of odd degree in a variable that occurs nowhere else. The leading coefficients \
                   must be numbers.",
            example: Example {
                goal: "x^3 > y*z /\\ x > y /\\ y^2 + z^2 < 1",
                strategy: "elim-unconstrained",
            },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let nested: FxHashSet<Var> =
            Formula::vars(case.formulas().filter(|f| f.as_atom().is_none())).into_iter().collect();
        let mut homes: FxHashMap<Var, Vec<&Formula>> = FxHashMap::default();
        for (fact, atom) in case.atoms() {
            for var in atom.poly.vars().iter().filter(|var| !nested.contains(var)) {
                homes.entry(*var).or_default().push(&fact.formula);
            }
        }
        let mut queue: Vec<Var> = homes.keys().copied().collect();
        queue.sort_unstable();
        let (mut dropped, mut escapes) = (FxHashSet::default(), Vec::new());
        while let Some(var) = queue.pop() {
            let formulas = homes[&var].iter().filter(|formula| !dropped.contains(**formula));
            let Some(escape) = Escape::find(var, formulas.copied().cloned().collect(), cx.budget)?
            else {
                continue;
            };
            queue.extend(
                escape.atoms().flat_map(|atom| atom.poly.vars()).filter(|v| homes.contains_key(v)),
            );
            dropped.extend(escape.formulas.iter().cloned());
            escapes.push(escape);
        }
        let kept = case.facts().iter().filter(|fact| !dropped.contains(&fact.formula)).cloned();
        Ok(Outcome::Rewritten(case.with_facts(kept, cx.recorder).with_repair(
            move |model, budget| {
                escapes.iter().rev().try_for_each(|escape| escape.repair(model, budget))
            },
        )))
    }
}

/// Atoms that hold beyond all their roots in `var` on the side `way`, or, for zero, at a root.
struct Escape {
    var: Var,
    formulas: Vec<Formula>,
    way: Sign,
}

impl Escape {
    fn find(var: Var, formulas: Vec<Formula>, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let mut ways = if formulas.len() == 1 { Relation::Any } else { Relation::Ne };
        for atom in formulas.iter().filter_map(Formula::as_atom) {
            budget.spend(5 + atom.poly.len())?;
            let Some(leading) = atom.poly.leading_coefficient_in(var).as_constant() else {
                return Ok(None);
            };
            let degree = atom.poly.degree_in(var);
            let works = |way: &Sign| match way {
                Sign::Zero => degree % 2 == 1 && atom.relation == Relation::Eq,
                way => atom.relation.holds(leading.sign() * way.pow(degree)),
            };
            ways = ways.signs().filter(works).collect();
            if ways == Relation::Never {
                break;
            }
        }
        Ok(ways.signs().last().filter(|_| !formulas.is_empty()).map(|way| Escape {
            var,
            formulas,
            way,
        }))
    }

    fn atoms(&self) -> impl Iterator<Item = Atom<'_>> {
        self.formulas.iter().filter_map(Formula::as_atom)
    }

    fn repair(&self, model: &mut Model, budget: &Budget) -> Result<(), Stopped> {
        let mut farthest = None;
        for atom in self.atoms() {
            for root in model.roots(atom.poly, self.var, budget)? {
                farthest = match farthest {
                    Some(known) if Sign::from(root.compare(&known, budget)?) != self.way => {
                        Some(known)
                    }
                    _ => Some(root),
                };
            }
        }
        let value = match (self.way, farthest) {
            (Sign::Zero, Some(root)) => root,
            (Sign::Negative, root) => rational_between(None, root.as_ref(), budget)?.into(),
            (_, root) => rational_between(root.as_ref(), None, budget)?.into(),
        };
        model.reals.set(self.var, value);
        Ok(())
    }
}
