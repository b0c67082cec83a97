//! Simplifies a conjunction between eliminations, with proof steps.

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::engine::vts::{Factored, Known, by_identities, rank, simplify, supply_simplification};
use crate::logic::{Formula, Relation};
use crate::tactic::Context;

const MAX_PASSES: usize = 4;

/// An equivalent conjunction. If `false` is among its facts, it is the only one.
pub fn tidy(facts: Vec<Fact>, cx: &Context) -> Result<Vec<Fact>, Stopped> {
    let mut facts = Fact::flatten(facts, cx.recorder);
    for _ in 0..MAX_PASSES {
        facts.sort_by(|a, b| rank(&a.formula).cmp(&rank(&b.formula)));
        let (mut known, mut simpler) = (Known::default(), Vec::new());
        // A fact is simplified only under those before it, so no two can remove each other.
        for fact in &facts {
            for fact in Fact::flatten([tidy_one(fact, &simpler, &mut known, cx)?], cx.recorder) {
                if fact.formula.is_false() {
                    return Ok(vec![fact]);
                }
                known.assume(fact.clone());
                simpler.push(fact);
            }
        }
        let unchanged = facts.iter().map(|f| &f.formula).eq(simpler.iter().map(|f| &f.formula));
        facts = simpler;
        if unchanged {
            break;
        }
    }
    Ok(facts)
}

fn tidy_one(
    fact: &Fact,
    before: &[Fact],
    known: &mut Known,
    cx: &Context,
) -> Result<Fact, Stopped> {
    let Context { recorder, budget, .. } = *cx;
    let Some(atom) = fact.atom() else {
        let formula = simplify(&fact.formula, known, budget)?;
        if formula == fact.formula || !recorder.is_on() {
            return Ok(Fact { formula, proof: fact.proof.clone() });
        }
        budget.spend(50 * before.len())?;
        let vars = Formula::vars([&fact.formula]);
        let bears = |other: &&Fact| {
            Formula::vars([&other.formula]).iter().all(|v| vars.binary_search(v).is_ok())
        };
        let (context, old): (Vec<_>, _) =
            (before.iter().filter(bears).cloned().collect(), fact.formula.clone());
        let premises = [&context[..], std::slice::from_ref(fact)].concat();
        return Ok(by_identities(formula, premises, recorder, move |identities, budget| {
            supply_simplification(&old, &context, identities, budget)
        }));
    };
    let signs = known.signs(atom.poly, budget)?;
    let left = signs.and(atom.relation);
    if left == signs && left != Relation::Never {
        return Ok(Fact::assumed(Formula::constant(true), recorder));
    }
    let mut narrowed = fact.clone();
    if left != atom.relation {
        let formula = Formula::primitive_atom(atom.poly, left);
        let bound = known.justify(atom.poly, recorder, budget)?;
        let proof = recorder.propagate([formula.clone()], [&fact.proof, &bound.proof]);
        narrowed = Fact { formula, proof };
    }
    match narrowed.atom() {
        Some(atom) => {
            Factored::new(atom, known, budget)?.derive(&narrowed, known, recorder, budget)
        }
        None => Ok(narrowed),
    }
}
