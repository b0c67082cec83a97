//! Finds parameters together with multipliers that prove each claim.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Stopped, TICKS_PER_STEP};
use crate::engine::Verdict;
use crate::engine::templates::{Conflict, Encoding, conflicts};
use crate::logic::{Formula, Model};

use super::Template;

/// What the strategy gets to tell whether conditions without parameters are contradictory.
const GLANCE: u64 = 5_000 * TICKS_PER_STEP;
/// What it gets for the first encoding in the first round.
const FIRST_TURN: u64 = 400_000 * TICKS_PER_STEP;

/// Tries the encodings in rounds of growing length, until one has a solution or none is left.
pub fn solve(template: &Template, encodings: &[Encoding]) -> Result<Option<Model>, Stopped> {
    let (cx, mut turn) = (template.cx, FIRST_TURN);
    let Some(Obligations { conflicts, ground }) = obligations(template)? else { return Ok(None) };
    let mut open: Vec<_> = encodings.iter().map(|encoding| (encoding, None)).collect();
    while !open.is_empty() {
        let is_last = open.len() == 1;
        let mut ticks = if is_last { u64::MAX / 2 } else { turn };
        for (encoding, mut system) in std::mem::take(&mut open) {
            if system.is_none() {
                let parts = conflicts.iter().map(|c| encoding.encode(c, cx.vars, cx.budget));
                system = Some(Formula::and(parts.collect::<Result<Vec<_>, _>>()?));
            }
            let attempt = || template.ask(ground.iter().cloned().chain(system.clone()));
            match cx.budget.within(ticks, attempt)? {
                Some(Some(Verdict::Sat(model))) => return Ok(Some(model)),
                Some(_) => {}
                None => {
                    open.push((encoding, system));
                    // A later encoding is harder than one that has just run out of time.
                    ticks /= 2;
                }
            }
        }
        turn = turn.saturating_mul(4);
    }
    Ok(None)
}

struct Obligations {
    /// They need multipliers.
    conflicts: Vec<Conflict>,
    /// The conditions on the parameters that need none.
    ground: Vec<Formula>,
}

fn obligations(template: &Template) -> Result<Option<Obligations>, Stopped> {
    let budget = template.cx.budget;
    let mut ground: Vec<_> = template.ground.iter().map(|fact| fact.formula.clone()).collect();
    let (mut open, mut seen) = (Vec::new(), FxHashSet::default());
    let mut verdicts: FxHashMap<Formula, Option<Verdict>> = FxHashMap::default();
    for claim in &template.claims {
        let Some(all) = conflicts(&claim.failure, &claim.states, budget)? else { return Ok(None) };
        for conflict in all {
            let guard = Formula::and(conflict.guards.clone());
            if guard.is_false() || !seen.insert(conflict.clone()) {
                continue;
            }
            let fixed = conflict.fixed_part();
            if !verdicts.contains_key(&fixed) {
                let ticks = if conflict.is_parametric() { GLANCE } else { u64::MAX / 2 };
                let verdict = budget.within(ticks, || template.ask([fixed.clone()]))?;
                verdicts.insert(fixed.clone(), verdict.flatten());
            }
            match verdicts[&fixed] {
                Some(Verdict::Unsat(_)) => {}
                _ if conflict.is_parametric() => open.push(conflict),
                _ => ground.push(!guard),
            }
        }
    }
    Ok(Some(Obligations { conflicts: open, ground }))
}
