//! Turns variables that stand for subterms into plain ones, by adding their axioms to the case.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::{Definition, Formula, Relation, Scaled};
use crate::num::Sign;
use crate::poly::Var;
use crate::proof::Rule;

use super::case::Opaque;
use super::{Case, Context};

/// Adds the axioms of the opaque variables whose definitions are `chosen`.
pub fn eliminate(
    case: &Case,
    chosen: impl Fn(&Definition) -> bool,
    cx: &Context,
) -> Result<Case, Stopped> {
    if case.opaque_vars().is_empty() {
        return Ok(case.clone());
    }
    let known: FxHashSet<&Formula> = case.formulas().collect();
    let (mut axioms, mut left, mut partial) = (Vec::new(), Vec::new(), Vec::new());
    for var in needed(case, cx) {
        cx.budget.spend(200)?;
        let Some(definition) = cx.vars.definition(var).filter(|definition| chosen(definition))
        else {
            left.push(var);
            continue;
        };
        let (formula, proof) = cx.recorder.define(var, cx.vars);
        axioms.push(Fact { formula, proof });
        let holds = |value: &Scaled, relations: &[Relation]| {
            relations.iter().any(|&r| known.contains(&Formula::atom(value.numerator(), r)))
        };
        let may_be_unspecified = match &*definition {
            Definition::Quotient(_, b) => !holds(b, &[Relation::Ne, Relation::Lt, Relation::Gt]),
            Definition::Radical(a, f) if !f.is_total() => !holds(a, &[Relation::Ge, Relation::Gt]),
            _ => false,
        };
        partial.extend(may_be_unspecified.then_some((var, definition)));
    }
    axioms.extend(congruences(&partial, cx)?);
    let plain =
        case.and(axioms, cx.recorder).with_opaque(Opaque { vars: left.into(), pruned: true });
    Ok(plain.with_repair(move |model, budget| {
        for (var, definition) in &partial {
            match &**definition {
                Definition::Quotient(a, b) if model.sign(b.numerator(), budget)? == Sign::Zero => {
                    let pair = (model.evaluate(a, budget)?, model.real(*var));
                    model.by_zero.push(pair);
                }
                Definition::Radical(a, radical)
                    if model.sign(a.numerator(), budget)? == Sign::Negative =>
                {
                    let pair = (model.evaluate(a, budget)?, model.real(*var));
                    model.radicals.push((*radical, pair));
                }
                _ => {}
            }
        }
        Ok(())
    }))
}

/// The opaque variables that the case depends on. That is decided once: a dividend matters to the
/// model even when no axiom mentions it.
fn needed(case: &Case, cx: &Context) -> Vec<Var> {
    if case.opaque().pruned {
        return case.opaque_vars().to_vec();
    }
    cx.vars.definitions_under(case.vars()).into_iter().map(|(var, _)| var).collect()
}

/// Ackermann's reduction of division by zero, and of radicals of negative numbers.
fn congruences(partial: &[(Var, Arc<Definition>)], cx: &Context) -> Result<Vec<Fact>, Stopped> {
    let mut facts = Vec::new();
    for (index, &(first, _)) in partial.iter().enumerate() {
        for &(second, _) in &partial[..index] {
            cx.budget.spend(200)?;
            facts.extend(cx.vars.congruence(first, second).map(|formula| {
                let proof =
                    cx.recorder.step([formula.clone()], [], || Rule::Congruence(first, second));
                Fact { formula, proof }
            }));
        }
    }
    Ok(facts)
}
