use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::Classes;
use crate::engine::{Fact, mcsat};
use crate::logic::{Formula, Shape};
use crate::poly::Var;
use crate::tactic::prelude::*;

/// Decides groups of conjuncts that share no variable one at a time.
pub struct SplitParts;

impl Tactic for SplitParts {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "split-parts",
            aliases: &[],
            summary: "Runs a strategy on each group of conjuncts that shares no variable with the rest",
            help: "The smallest parts go first. One that is refuted refutes the case, and one that \
                   is satisfied is dropped. A case of one part is left as it is.",
            example: Example {
                goal: "x*y > 1 /\\ a^2 + b^2 < a*b",
                strategy: "split-parts(by := [mcsat])",
            },
            params: &[
                Param {
                    name: "by",
                    kind: Kind::Strategy,
                    help: "The strategy for a part. Without it, `mcsat`.",
                },
                Param {
                    name: "keep-largest?",
                    kind: Kind::Flag(false),
                    help: "Leave the largest part for what follows.",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut parts = parts(case, cx)?;
        if parts.len() < 2 {
            return Ok(Outcome::Unchanged);
        }
        let mut left = parts.pop_if(|_| args.flag("keep-largest?")).unwrap_or_default();
        let mut rest = case.clone();
        for facts in parts {
            let part = case.with_facts(facts, cx.recorder).detached();
            let outcome = match args.strategy("by") {
                Some(strategy) => strategy.run(&part, cx)?,
                None => {
                    mcsat::solve(part.facts(), Default::default(), cx.recorder, cx.budget)?.into()
                }
            };
            match outcome {
                Outcome::Refuted(proof) => return Ok(Outcome::Refuted(proof)),
                Outcome::Satisfied(own) => {
                    let values: Vec<_> = part
                        .vars()
                        .into_iter()
                        .map(|var| (var, own.real(var), own.bool(var)))
                        .collect();
                    rest = rest.with_repair(move |model, _| {
                        for (var, real, truth) in &values {
                            model.reals.set(*var, real.clone());
                            model.bools.insert(*var, *truth);
                        }
                        Ok(())
                    });
                }
                _ => left.extend_from_slice(part.facts()),
            }
        }
        let left: FxHashSet<_> = left.into_iter().map(|fact| fact.formula).collect();
        Ok(Outcome::rewritten(
            &rest,
            case.facts().iter().filter(|fact| left.contains(&fact.formula)).cloned(),
            cx,
        ))
    }
}

/// The connected components of the conjuncts, smallest first, by union and find.
fn parts(case: &Case, cx: &Context) -> Result<Vec<Vec<Fact>>, Stopped> {
    let formulas = Formula::subformulas(case.formulas());
    let places: FxHashMap<&Formula, usize> = formulas.iter().zip(0..).collect();
    let mut classes = Classes::new(formulas.len());
    let mut sizes = vec![1; formulas.len()];
    let mut first_with: FxHashMap<Var, usize> = FxHashMap::default();
    for (place, formula) in formulas.iter().enumerate() {
        let (vars, size) = match formula.shape() {
            Shape::Sign(poly, _) => (poly.vars(), poly.weight()),
            Shape::Bool(var) => (std::slice::from_ref(var), 1),
            _ => (&[][..], formula.operands().len()),
        };
        cx.budget.spend(20 + 3 * size)?;
        sizes[place] = size;
        let by_var = vars.iter().map(|&var| *first_with.entry(var).or_insert(place));
        for other in
            by_var.chain(formula.operands().iter().map(|operand| places[&operand.positive()]))
        {
            let other = classes.find(other);
            if other != place {
                classes.merge([place, other]);
                sizes[place] += sizes[other];
            }
        }
    }
    let mut parts: BTreeMap<(usize, usize), Vec<Fact>> = BTreeMap::new();
    for fact in case.facts() {
        let root = classes.find(places[&fact.formula.positive()]);
        parts.entry((sizes[root], root)).or_default().push(fact.clone());
    }
    Ok(parts.into_values().collect())
}
