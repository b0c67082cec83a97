//! The atoms that some facts plainly imply, such as `q*d = n` where a divisor `d` is not zero.

use crate::budget::{Budget, Stopped};
use crate::engine::{Fact, mcsat};
use crate::logic::{Formula, Shape};
use crate::proof::{Proof, Recorder};

/// For showing that one literal is false.
const PROBE_TICKS: u64 = 50_000;
/// The most literals that are tried so.
const MAX_PROBES: usize = 200;

/// The atoms, and the other facts that are still needed to say the same as `facts`.
pub fn atoms(
    facts: Vec<Fact>,
    recorder: Recorder,
    budget: &Budget,
) -> Result<[Vec<Fact>; 2], Stopped> {
    let (mut atoms, mut rest, mut probes) = (Vec::new(), Vec::new(), 0);
    let mut pending = facts;
    while !pending.is_empty() {
        let flat = Fact::flatten(std::mem::take(&mut pending), recorder);
        let (new, others): (Vec<_>, Vec<_>) =
            flat.into_iter().partition(|fact| fact.atom().is_some());
        atoms.extend(new);
        for fact in others {
            let mut deny = |literal: &Formula| {
                probes += 1;
                if probes > MAX_PROBES {
                    Ok(None)
                } else {
                    denial(literal, &atoms, recorder, budget)
                }
            };
            match remainder(&fact, &mut deny, recorder)? {
                Some(simpler) => pending.push(simpler),
                None => rest.push(fact),
            }
        }
    }
    Ok([atoms, rest])
}

/// What is left of a short disjunction or an `ite`, if all of its cases but one are denied.
fn remainder(
    fact: &Fact,
    deny: &mut dyn FnMut(&Formula) -> Result<Option<Proof>, Stopped>,
    recorder: Recorder,
) -> Result<Option<Fact>, Stopped> {
    let (mut premises, mut open) = (vec![fact.proof.clone()], Vec::new());
    if let Shape::Ite([condition, then, otherwise]) = fact.formula.shape() {
        for (denied, branch) in [(condition.clone(), otherwise), (!condition, then)] {
            if open.is_empty()
                && let Some(proof) = deny(&denied)?
            {
                premises.push(proof);
                open.push(branch.clone().negated_if(fact.formula.is_negated()));
            }
        }
    } else if let Some(literals) = fact.formula.disjuncts().filter(|all| all.len() <= 3) {
        for (at, literal) in literals.iter().enumerate() {
            let is_last_hope = open.is_empty() && at + 1 == literals.len();
            match if is_last_hope { None } else { deny(literal)? } {
                Some(proof) => premises.push(proof),
                None => open.push(literal.clone()),
            }
        }
    }
    let [formula] = &open[..] else { return Ok(None) };
    let proof = recorder.by_cases(vec![formula.clone()], premises, vec![fact.formula.positive()]);
    Ok(Some(Fact { formula: formula.clone(), proof }))
}

fn denial(
    literal: &Formula,
    atoms: &[Fact],
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let Some(own) = literal.as_atom() else { return Ok(None) };
    budget.spend(5 * atoms.len())?;
    let denies = |fact: &&Fact| {
        fact.atom().is_some_and(|a| a.poly == own.poly && a.relation.implies(!own.relation))
    };
    if let Some(fact) = atoms.iter().find(denies) {
        return Ok(Some(recorder.propagate([!literal], [&fact.proof])));
    }
    let linear: Vec<_> =
        atoms.iter().filter(|f| f.atom().is_some_and(|a| a.poly.is_linear())).cloned().collect();
    Ok(budget.within(PROBE_TICKS, || mcsat::prove(&!literal, &linear, recorder, budget))?.flatten())
}
