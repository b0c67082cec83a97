//! Turns a small propositional argument into steps that follow by unit propagation.

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Stopped};
use crate::logic::Formula;

use super::{Proof, Recorder};

/// Proves `clause` from `known` by Davis, Logemann and Loveland's search.
pub fn prove(
    clause: &[Formula],
    mut known: Vec<Proof>,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Proof, Stopped> {
    let mut goal = clause.to_vec();
    loop {
        match propagate(&goal, &known, budget)? {
            Propagation::Open(literal) => goal.push(literal),
            Propagation::Satisfied => return Ok(recorder.trusted(clause.to_vec(), &known)),
            Propagation::Conflict(used) => {
                let proof = recorder.propagate(goal.clone(), &used);
                if goal.len() == clause.len() {
                    return Ok(proof);
                }
                goal.pop();
                known.push(proof);
            }
        }
    }
}

enum Propagation {
    /// These premises, in this order, refute the goal's negation.
    Conflict(Vec<Proof>),
    /// This literal has no value yet.
    Open(Formula),
    Satisfied,
}

fn propagate(goal: &[Formula], known: &[Proof], budget: &Budget) -> Result<Propagation, Stopped> {
    let mut falsified: FxHashSet<Formula> = goal.iter().cloned().collect();
    falsified.insert(Formula::constant(false));
    if goal.iter().any(|literal| falsified.contains(&!literal)) {
        return Ok(Propagation::Conflict(Vec::new()));
    }
    let mut used = Vec::new();
    loop {
        let (before, mut state) = (used.len(), Propagation::Satisfied);
        for (proof, step) in known.iter().filter_map(|proof| Some((proof, proof.step()?))) {
            budget.spend(4 * step.clause.len())?;
            if step.clause.iter().any(|literal| falsified.contains(&!literal)) {
                continue;
            }
            let mut open = step.clause.iter().filter(|literal| !falsified.contains(literal));
            let Some(first) = open.next() else {
                used.push(proof.clone());
                return Ok(Propagation::Conflict(used));
            };
            if open.all(|literal| literal == first) {
                used.push(proof.clone());
                falsified.insert(!first);
            } else {
                state = Propagation::Open(first.clone());
            }
        }
        if used.len() == before {
            return Ok(state);
        }
    }
}
