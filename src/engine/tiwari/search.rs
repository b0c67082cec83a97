//! The order in which the rules are applied.

use rustc_hash::FxHashSet;

use super::extend::Extender;
use super::state::State;
use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::groebner::Order;
use crate::engine::icp::{Contractor, Network};
use crate::logic::{Constraint, Formula, Relation, Vars};
use crate::poly::Poly;
use crate::proof::{Identity, Product, Proof, Recorder};

/// The most sums of equations that are formed for one round of propagation. Each level squares
/// their number.
const MAX_SUMS: usize = 2000;

/// The most ends that one round of propagation moves, for each fact.
const CONTRACTIONS_PER_FACT: usize = 30;

/// The bounded search ends when coefficients are this many times as long as the given ones. From
/// there on, a few S-polynomials can take seconds.
const MAX_GROWTH: u64 = 32;

/// Consequences of some facts, or their refutation.
pub type Saturation<'a> = dyn Fn(&[Fact]) -> Result<Result<Vec<Fact>, Proof>, Stopped> + 'a;

/// The bounded variant, which propagates intervals through the growing basis.
pub struct Tightening<'a> {
    /// The most S-polynomials and new variables in all.
    pub bound: usize,
    /// The S-polynomials between two rounds of propagation.
    pub period: usize,
    /// Whether propagation sees the given facts too.
    pub with_given: bool,
    /// How many times the equations are added in pairs.
    pub summand_level: usize,
    pub saturation: Option<&'a Saturation<'a>>,
}

/// Searches for a refutation of the atoms among `facts`. Without `tightening`, it goes on until no
/// rule applies.
pub fn search(
    facts: &[Fact],
    order: Order,
    tightening: Option<&Tightening>,
    vars: &Vars,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let mut state = State::new(order, vars, recorder, budget);
    for fact in facts {
        state.assume(fact)?;
    }
    let (bound, period) = tightening.map_or((usize::MAX, 0), |t| (t.bound, t.period.max(1)));
    let (mut extender, mut additions, mut next_round) = (Extender::default(), 0, period);
    let given_bits = facts.iter().filter_map(Fact::atom).map(|atom| atom.poly.bits()).max();
    let max_bits = MAX_GROWTH * (8 + given_bits.unwrap_or(0));
    loop {
        let complete = !state.ideal.basis.step(budget)?;
        if complete {
            state.ideal.basis.complete(budget)?;
        }
        if let Some(proof) = state.refutation()? {
            return Ok(Some(proof));
        }
        let work = state.ideal.basis.superpositions() + additions;
        let swollen = tightening.is_some() && state.ideal.basis.latest_bits() > max_bits;
        let (spent, before) = (work > bound || swollen, additions);
        if let Some(tightening) = tightening.filter(|_| complete || spent || work >= next_round) {
            next_round = work.saturating_add(period);
            let found = match tighten(&mut state, facts, tightening)? {
                Ok(found) => found,
                Err(proof) => return Ok(Some(proof)),
            };
            // Half of the work that is left is kept for drawing the consequences of these.
            for fact in found.iter().take(bound.saturating_sub(work) / 2) {
                additions += usize::from(state.assume(fact)?);
            }
        }
        if complete && additions == before && !spent {
            additions += usize::from(extender.extend(&mut state)?);
        }
        if spent || complete && additions == before {
            return state.refutation();
        }
    }
}

/// The rules Tighten, ST and Unsat. Gives what saturation has added, or a refutation.
fn tighten(
    state: &mut State,
    given: &[Fact],
    tightening: &Tightening,
) -> Result<Result<Vec<Fact>, Proof>, Stopped> {
    let (recorder, budget) = (state.recorder, state.budget);
    let mut facts = sums(state.equations()?, tightening.summand_level, recorder, budget)?;
    facts.extend(state.signs.facts());
    if tightening.with_given {
        facts.extend_from_slice(given);
    }
    let mut found = match tightening.saturation.map(|saturate| saturate(&facts)).transpose()? {
        Some(Err(proof)) => return Ok(Err(proof)),
        Some(Ok(found)) => found,
        None => Vec::new(),
    };
    let known: FxHashSet<&Formula> = facts.iter().map(|fact| &fact.formula).collect();
    found.retain(|fact| fact.atom().is_some() && !known.contains(&fact.formula));
    found.sort_by_key(|fact| fact.atom().map(|atom| atom.poly.len()));
    facts.extend_from_slice(&found);

    let mut contractor = Contractor::new(Network::of_atoms(&facts, budget)?, &facts, budget)?;
    contractor.propagate(CONTRACTIONS_PER_FACT * facts.len(), budget)?;
    if let Some(proof) = contractor.refutation(recorder, budget)? {
        return Ok(Err(proof));
    }
    let is_open = |var| state.signs.relation(var).signs().count() > 1;
    for (.., bound) in contractor.new_bounds(is_open, recorder, budget)? {
        state.learn(&bound);
    }
    Ok(Ok(found))
}

/// `equations`, the sums and differences of two of them, those of two of these, and so on. An
/// equation has no sign of its own, so a difference is as much a sum as the other.
fn sums(
    mut equations: Vec<Fact>,
    levels: usize,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Vec<Fact>, Stopped> {
    let mut seen: FxHashSet<Formula> = equations.iter().map(|e| e.formula.clone()).collect();
    let (mut level, limit) = (0..equations.len(), equations.len() + MAX_SUMS);
    for _ in 0..levels {
        let pairs = level.clone().flat_map(|b| (level.start..b).map(move |a| (a, b)));
        for (a, b) in pairs.take((limit - equations.len()) / 2) {
            let pair = [equations[a].clone(), equations[b].clone()];
            let [Some(p), Some(q)] = pair.each_ref().map(Fact::atom) else { continue };
            budget.spend(100 + 20 * (p.poly.weight() + q.poly.weight()))?;
            for other in [Poly::clone(q.poly), -&**q.poly] {
                let sum = Constraint::new(&**p.poly + &other, Relation::Eq);
                let formula = sum.formula();
                if formula.as_atom().is_some() && seen.insert(formula.clone()) {
                    let other = Product::of(Constraint::new(other, Relation::Eq));
                    let lemma = recorder
                        .lemma(|| Identity::new([Product::of(p), other, -Product::of(!sum)]));
                    let premises = [&pair[0].proof, &pair[1].proof, &lemma];
                    equations.push(Fact {
                        proof: recorder.propagate([formula.clone()], premises),
                        formula,
                    });
                }
            }
        }
        level = level.end..equations.len();
        if level.is_empty() {
            break;
        }
    }
    Ok(equations)
}
