//! The order in which the rules are applied.

use rustc_hash::FxHashSet;

use super::detect::Term;
use super::extend::Extender;
use super::state::State;
use super::{pairs, reorder};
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

/// A search with a bound ends when coefficients are this many times as long as the given ones. From
/// there on, a few S-polynomials can take seconds.
const MAX_GROWTH: u64 = 32;

/// The S-polynomials and names that speculation gets under each order, unless a bound is given.
const SPECULATION: usize = 100;

/// The ticks that it gets too, since a few S-polynomials under `lex` can take minutes.
const SPECULATION_TICKS: u64 = 10_000_000;

/// The terms that have no name yet, but take part in a change of order, and the ticks for that.
const PROSPECTS: usize = 160;
const PROSPECT_TICKS: u64 = 2_000_000;

/// In the bounded variant, a change of order gets this many ticks, and a quarter of those that the
/// other rules took since the last one.
const REORDER_TICKS: u64 = 3000;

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

/// Searches for a refutation of the atoms among `facts` with all the rules: under `order`, and
/// then under an order of the other kind. `bound` limits the S-polynomials and names under each.
/// Without one, only what follows the direct rules under `order` is limited.
pub fn full(
    facts: &[Fact],
    order: Order,
    bound: Option<usize>,
    vars: &Vars,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let other = if order == Order::Lex { Order::GradedReverseLex } else { Order::Lex };
    let ticks = if bound.is_some() { u64::MAX } else { SPECULATION_TICKS };
    for (is_first, order) in [(true, order), (false, other)] {
        let mut search = Search::new(facts, State::new(order, vars, recorder, budget), bound)?;
        let mut proof = if is_first { search.run(None)? } else { None };
        if proof.is_none() && !search.satisfiable {
            search.speculate = true;
            search.bound = bound.or(Some(search.work() + SPECULATION));
            proof = budget.within(ticks, || search.run(None))?.flatten();
        }
        if proof.is_some() || search.satisfiable {
            return Ok(proof);
        }
    }
    Ok(None)
}

/// Searches for a refutation of the atoms among `facts` with the direct rules and intervals.
pub fn bounded(
    facts: &[Fact],
    order: Order,
    tightening: &Tightening,
    vars: &Vars,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let state = State::new(order, vars, recorder, budget);
    Search::new(facts, state, Some(tightening.bound))?.run(Some(tightening))
}

struct Search<'a> {
    given: &'a [Fact],
    state: State<'a>,
    extender: Extender,
    bound: Option<usize>,
    /// The names and equations that the rules have added.
    additions: usize,
    /// The ticks that had been spent at the end of the last change of order.
    reordered_at: u64,
    /// The basis is linear and no order shows a witness, so the atoms have a solution.
    satisfiable: bool,
    /// Whether the speculative rules apply.
    speculate: bool,
}

impl<'a> Search<'a> {
    fn new(given: &'a [Fact], mut state: State<'a>, bound: Option<usize>) -> Result<Self, Stopped> {
        let (extender, reordered_at) = (Extender::default(), state.budget.spent());
        for fact in given {
            state.assume(fact)?;
        }
        Ok(Search {
            given,
            state,
            extender,
            bound,
            additions: 0,
            reordered_at,
            satisfiable: false,
            speculate: false,
        })
    }

    fn work(&self) -> usize {
        self.state.ideal.basis.superpositions() + self.additions
    }

    fn run(&mut self, tightening: Option<&Tightening>) -> Result<Option<Proof>, Stopped> {
        let budget = self.state.budget;
        let period = tightening.map_or(0, |tightening| tightening.period.max(1));
        let mut next_round = period;
        let given_bits = self.given.iter().filter_map(Fact::atom).map(|a| a.poly.bits()).max();
        let max_bits = MAX_GROWTH * (8 + given_bits.unwrap_or(0));
        loop {
            let complete = !self.state.ideal.basis.step(budget)?;
            if complete {
                self.state.ideal.basis.complete(budget)?;
            }
            if let Some(proof) = self.state.refutation()? {
                return Ok(Some(proof));
            }
            let (work, before) = (self.work(), self.additions);
            let swollen = || self.state.ideal.basis.latest_bits() > max_bits;
            let spent = self.bound.is_some_and(|bound| work > bound || swollen());
            if let Some(tightening) = tightening.filter(|_| complete || spent || work >= next_round)
            {
                next_round = work.saturating_add(period);
                let found = match tighten(&mut self.state, self.given, tightening)? {
                    Ok(found) => found,
                    Err(proof) => return Ok(Some(proof)),
                };
                // Half of the work that is left is kept for drawing the consequences of these.
                self.assume(found.iter().take(tightening.bound.saturating_sub(work) / 2))?;
            }
            let is_idle = |search: &Self| complete && search.additions == before;
            if is_idle(self) && !spent && self.bound != Some(work) {
                if let Some(proof) = self.reorder(tightening.is_none())? {
                    return Ok(Some(proof));
                }
                if is_idle(self) && !self.satisfiable {
                    self.extend(tightening.is_none())?;
                }
            }
            if spent || is_idle(self) {
                return self.state.refutation();
            }
        }
    }

    fn assume<'f>(&mut self, facts: impl IntoIterator<Item = &'f Fact>) -> Result<(), Stopped> {
        for fact in facts {
            self.additions += usize::from(self.state.assume(fact)?);
        }
        Ok(())
    }

    /// Looks for an order under which Witness or Detect applies, and applies it.
    fn reorder(&mut self, thorough: bool) -> Result<Option<Proof>, Stopped> {
        let (state, count) = (&mut self.state, self.extender.count());
        let (budget, basis) = (state.budget, &state.ideal.basis);
        let is_linear = basis.members().into_iter().all(|member| basis.lead(member).degree() == 1)
            && basis.polys().iter().all(Poly::is_linear);
        let ticks = REORDER_TICKS + (budget.spent() - self.reordered_at) / 4;
        let mut surface = || reorder::surface(state, Vec::new());
        let sums = if thorough { Some(surface()?) } else { budget.within(ticks, surface)? };
        let finished = sums.is_some();
        let mut found = detect(state, sums.unwrap_or_default())?;
        let is_open = found.as_ref().is_ok_and(Vec::is_empty);
        self.satisfiable = is_linear && finished && is_open;
        // Prospects are dear, and one more name changes few of them.
        if thorough && is_open && !is_linear && (count == 0 || count.is_power_of_two()) {
            let sums = budget.within(PROSPECT_TICKS, || {
                let prospects = pairs::prospects(state, PROSPECTS)?;
                reorder::surface(state, prospects)
            })?;
            found = detect(state, sums.unwrap_or_default())?;
        }
        self.reordered_at = budget.spent();
        match found {
            Ok(equations) => self.assume(&equations).map(|()| None),
            Err(proof) => Ok(Some(proof)),
        }
    }

    /// Names a term, if a rule applies.
    fn extend(&mut self, nest: bool) -> Result<(), Stopped> {
        let mut named = self.extender.direct(&mut self.state, nest)?;
        if !named && self.speculate {
            named = self.extender.speculative(&mut self.state)?;
        }
        self.additions += usize::from(named);
        Ok(())
    }
}

/// The equations that follow from `sums`, or a refutation.
fn detect(state: &mut State, sums: Vec<Vec<Term>>) -> Result<Result<Vec<Fact>, Proof>, Stopped> {
    let mut equations = Vec::new();
    for sum in sums {
        match state.detect(&sum)? {
            Ok(found) => equations.extend(found),
            refuted => return Ok(refuted),
        }
    }
    Ok(Ok(equations))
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
