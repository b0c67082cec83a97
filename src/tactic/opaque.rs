//! Turns variables that stand for subterms into plain ones, by adding their axioms to the case.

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
    let (mut axioms, mut left, mut quotients) = (Vec::new(), Vec::new(), Vec::new());
    for var in needed(case, cx) {
        cx.budget.spend(200)?;
        let Some(definition) = cx.vars.definition(var).filter(|definition| chosen(definition))
        else {
            left.push(var);
            continue;
        };
        let (formula, proof) = cx.recorder.define(var, cx.vars);
        axioms.push(Fact { formula, proof });
        if let Definition::Quotient(dividend, divisor) = &*definition {
            let excluded = |relation| known.contains(&Formula::atom(divisor.numerator(), relation));
            if ![Relation::Ne, Relation::Lt, Relation::Gt].into_iter().any(excluded) {
                quotients.push(Quotient {
                    var,
                    dividend: dividend.clone(),
                    divisor: divisor.clone(),
                });
            }
        }
    }
    axioms.extend(congruences(&quotients, cx)?);
    let plain =
        case.and(axioms, cx.recorder).with_opaque(Opaque { vars: left.into(), pruned: true });
    Ok(plain.with_repair(move |model, budget| {
        for Quotient { var, dividend, divisor } in &quotients {
            if model.sign(divisor.numerator(), budget)? == Sign::Zero {
                let entry = (model.evaluate(dividend, budget)?, model.real(*var));
                model.by_zero.push(entry);
            }
        }
        Ok(())
    }))
}

/// A quotient whose divisor may be zero.
struct Quotient {
    var: Var,
    dividend: Scaled,
    divisor: Scaled,
}

/// The opaque variables that the case depends on. That is decided once: a dividend matters to the
/// model even when no axiom mentions it.
fn needed(case: &Case, cx: &Context) -> Vec<Var> {
    if case.opaque().pruned {
        return case.opaque_vars().to_vec();
    }
    cx.vars.definitions_under(case.vars()).into_iter().map(|(var, _)| var).collect()
}

/// Ackermann's reduction of division by zero.
fn congruences(quotients: &[Quotient], cx: &Context) -> Result<Vec<Fact>, Stopped> {
    let mut facts = Vec::new();
    for (index, first) in quotients.iter().enumerate() {
        for second in &quotients[..index] {
            cx.budget.spend(200)?;
            facts.extend(cx.vars.congruence(first.var, second.var).map(|formula| {
                let proof = cx
                    .recorder
                    .step([formula.clone()], [], || Rule::Congruence(first.var, second.var));
                Fact { formula, proof }
            }));
        }
    }
    Ok(facts)
}
