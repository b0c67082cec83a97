//! The trail of literals, and unit propagation on it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::{Budget, Stopped};
use crate::logic::Formula;
use crate::proof::{Proof, Recorder};

use super::analysis::Mark;
use super::clauses::{Clause, ClauseId, Clauses, Lifetime, Literals};
use super::schedule::Schedule;
use super::{Activity, BoolVar, Lit};

/// The number of decisions in force.
pub type Level = usize;

/// How far the solver has gone back.
#[derive(Clone, Copy, Debug)]
pub struct Rewind {
    pub level: Level,
    /// This many literals of the trail stayed in place.
    pub kept: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    /// Also the reason of a literal at level 0, which has its own proof.
    Decided,
    Implied(ClauseId),
    Evaluated,
}

#[derive(Clone, Copy)]
pub(super) struct State {
    pub level: u32,
    pub reason: Reason,
    pub mark: Mark,
    phase: bool,
    decidable: bool,
}

pub struct Solver {
    pub(super) recorder: Recorder,
    formulas: Vec<Formula>,
    /// By the [`address`] of each of those.
    numbers: FxHashMap<usize, BoolVar>,
    values: Vec<Option<bool>>,
    pub(super) states: Vec<State>,
    /// For each variable that is fixed at level 0, the proof of its literal.
    pub(super) units: Vec<Proof>,
    pub(super) clauses: Clauses,
    pub(super) trail: Vec<Lit>,
    level_starts: Vec<usize>,
    propagated: usize,
    /// The clauses that are only reasons, each with its level, in ascending order of that.
    reasons: Vec<(Level, ClauseId)>,
    pub(super) activity: Activity,
    pub(super) schedule: Schedule,
    /// The variables that the last analysis met.
    pub(super) involved: Vec<BoolVar>,
    pub(super) refutation: Option<Proof>,
    /// Whether level 1 holds given values, and which of their literals the refutation denies.
    pub(super) has_given: bool,
    pub(super) blame: Vec<Lit>,
    rewind: Option<Rewind>,
    /// Ticks not yet charged to a budget.
    pub(super) work: usize,
}

/// What a formula and its negation share, for as long as either is held. Tables with this key
/// must not be iterated, since it differs between runs.
pub(super) fn address(formula: &Formula) -> usize {
    std::ptr::from_ref(formula.shape()).addr()
}

impl Solver {
    pub fn new(recorder: Recorder) -> Self {
        Solver {
            recorder,
            formulas: Vec::new(),
            numbers: FxHashMap::default(),
            values: Vec::new(),
            states: Vec::new(),
            units: Vec::new(),
            clauses: Clauses::default(),
            trail: Vec::new(),
            level_starts: Vec::new(),
            propagated: 0,
            reasons: Vec::new(),
            activity: Activity::default(),
            schedule: Schedule::default(),
            involved: Vec::new(),
            refutation: None,
            has_given: false,
            blame: Vec::new(),
            rewind: None,
            work: 0,
        }
    }

    /// The literal for a formula that is not constant. A new variable is open to decisions.
    pub fn literal(&mut self, formula: &Formula) -> Lit {
        let new = BoolVar::new(self.formulas.len());
        let var = *self.numbers.entry(address(formula)).or_insert(new);
        if var == new {
            self.formulas.push(formula.positive());
            self.values.extend([None; 2]);
            self.clauses.watches.extend([Vec::new(), Vec::new()]);
            self.units.push(Proof::default());
            let (reason, mark) = (Reason::Decided, Mark::Unseen);
            self.states.push(State { level: 0, reason, mark, phase: false, decidable: true });
            self.activity.insert(var.index());
        }
        var.is(!formula.is_negated())
    }

    pub fn formula(&self, lit: Lit) -> Formula {
        self.meaning(lit.var()).clone().negated_if(lit.is_negated())
    }

    /// The positive formula that `var` stands for.
    pub fn meaning(&self, var: BoolVar) -> &Formula {
        &self.formulas[var.index()]
    }

    pub fn vars(&self) -> impl ExactSizeIterator<Item = BoolVar> + use<> {
        (0..self.formulas.len()).map(BoolVar::new)
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    /// The value of `formula`, if it has a variable and that has one.
    pub fn truth(&self, formula: &Formula) -> Option<bool> {
        self.value(self.numbers.get(&address(formula))?.is(!formula.is_negated()))
    }

    #[inline]
    pub fn level(&self) -> Level {
        self.level_starts.len()
    }

    /// The level of a literal that has a value.
    #[inline]
    pub fn level_of(&self, lit: Lit) -> Level {
        self.states[lit.var().index()].level as Level
    }

    /// The true literals, oldest first.
    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// The proof of the empty clause, once there is one.
    pub fn refutation(&self) -> Option<&Proof> {
        self.refutation.as_ref()
    }

    /// The proof of `lit`, if it holds at level 0.
    pub fn proof_of(&self, lit: Lit) -> Option<&Proof> {
        (self.value(lit) == Some(true) && self.level_of(lit) == 0)
            .then(|| &self.units[lit.var().index()])
    }

    /// The literals of every clause, learned or not.
    pub fn clauses(&self) -> impl Iterator<Item = (&[Lit], Lifetime)> {
        self.clauses.iter().map(|(_, clause)| (&*clause.lits, clause.lifetime))
    }

    /// The furthest that the solver has gone back since the last call.
    pub fn take_rewind(&mut self) -> Option<Rewind> {
        self.rewind.take()
    }

    /// The variables that have been in a conflict since the last call, at least the latest.
    pub fn take_involved(&mut self) -> Vec<BoolVar> {
        std::mem::take(&mut self.involved)
    }

    /// Makes `lit` the value to try first.
    pub fn prefer(&mut self, lit: Lit) {
        self.states[lit.var().index()].phase = !lit.is_negated();
    }

    /// Restarts when learned clauses grow worse than usual, and only as far as changes a decision.
    pub fn restart_by_glue(&mut self) {
        self.schedule.follow_glue();
    }

    /// Leaves `var` to propagation and evaluation.
    pub fn never_decide(&mut self, var: BoolVar) {
        self.states[var.index()].decidable = false;
    }

    /// The most active open variable, in its saved phase, and its activity.
    pub fn candidate(&mut self) -> Option<(Lit, f64)> {
        let open = |index: usize| self.values[2 * index].is_none() && self.states[index].decidable;
        let (index, score) = self.activity.best(open)?;
        Some((BoolVar::new(index).is(self.states[index].phase), score))
    }

    /// Opens a level for a decision of the theory's.
    pub fn open_level(&mut self) {
        self.level_starts.push(self.trail.len());
    }

    pub fn decide(&mut self, lit: Lit) {
        self.open_level();
        self.assign(lit, self.level(), Reason::Decided);
    }

    /// Makes an open literal true because the theory's decisions up to `level` make it so.
    pub fn evaluate(&mut self, lit: Lit, level: Level) {
        self.assign(lit, level, Reason::Evaluated);
    }

    #[inline]
    fn assign(&mut self, lit: Lit, level: Level, reason: Reason) {
        debug_assert_eq!(self.value(lit), None);
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        let state = &mut self.states[lit.var().index()];
        (state.level, state.reason) = (level as u32, reason);
        self.trail.push(lit);
    }

    /// Makes the first literal of a clause true, because the others are false.
    #[inline]
    fn imply(&mut self, id: ClauseId) {
        let clause = &self.clauses[id];
        let lit = clause.lits[0];
        if self.level() > 0 {
            return self.assign(lit, self.level(), Reason::Implied(id));
        }
        let units = clause.lits[1..].iter().map(|other| &self.units[other.var().index()]);
        let proof = self.recorder.propagate([self.formula(lit)], units.chain([&clause.proof]));
        self.units[lit.var().index()] = proof;
        self.assign(lit, 0, Reason::Decided);
        if self.clauses[id].lifetime == Lifetime::Reason {
            self.clauses.release(id);
        }
    }

    /// Stores a clause whose first two literals are the right ones to watch.
    pub(super) fn store(
        &mut self,
        lits: impl Into<Literals>,
        proof: Proof,
        lifetime: Lifetime,
        glue: u32,
    ) -> ClauseId {
        let used = self.schedule.conflicts;
        let mut lits: Literals = lits.into();
        lits.shrink_to_fit();
        self.clauses.add(Clause { lits, proof, lifetime, glue, used })
    }

    /// Stores a clause whose first literal is open and whose others are false, and applies it.
    /// Unless it is only a reason, the second literal must be of the highest level among those.
    pub fn add_implication(&mut self, lits: impl Into<Literals>, proof: Proof, lifetime: Lifetime) {
        let lits: Literals = lits.into();
        let glue = if lifetime == Lifetime::Learned { self.glue(&lits[1..]) + 1 } else { 0 };
        let id = self.store(lits, proof, lifetime, glue);
        if lifetime == Lifetime::Reason && self.level() > 0 {
            self.reasons.push((self.level(), id));
        }
        self.imply(id);
    }

    /// Goes back to where a learned clause implies its first literal, and applies it.
    pub(super) fn jump(&mut self, learned: Vec<Lit>, proof: Proof) {
        let glue = self.glue(&learned[1..]) + 1;
        self.schedule.note_glue(glue);
        self.backtrack(learned.get(1).map_or(0, |&lit| self.level_of(lit)));
        let id = self.store(learned, proof, Lifetime::Learned, glue);
        self.imply(id);
    }

    /// The number of levels that some false literals span.
    pub(super) fn glue(&self, lits: &[Lit]) -> u32 {
        let mut levels: SmallVec<[_; 32]> = lits.iter().map(|&lit| self.level_of(lit)).collect();
        levels.sort_unstable();
        levels.dedup();
        levels.len() as u32
    }

    /// Adds a clause in any state. If it is false or unit, the solver goes back to where it first was.
    pub fn add_clause(&mut self, mut lits: Vec<Lit>, proof: Proof, lifetime: Lifetime) {
        self.work += 10 + 2 * lits.len();
        lits.sort_unstable();
        lits.dedup();
        if self.refutation.is_some() || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        let falsified_at =
            |lit| if self.value(lit) == Some(false) { self.level_of(lit) } else { Level::MAX };
        lits.sort_by_key(|&lit| Reverse(falsified_at(lit)));
        let first = lits.first().map_or(0, |&lit| falsified_at(lit));
        let second = lits.get(1).map_or(0, |&lit| falsified_at(lit));
        if first == 0 {
            return self.add_conflict(&lits, &proof);
        }
        let already_true = self.value(lits[0]) == Some(true) && self.level_of(lits[0]) <= second;
        if first == second || already_true {
            let id = self.store(&lits[..], proof, lifetime, lits.len() as u32);
            if first != Level::MAX {
                self.resolve(id);
            }
        } else {
            self.backtrack(second);
            self.add_implication(lits, proof, lifetime);
        }
    }

    /// Undoes the levels above `level`. Literals that were evaluated late keep their lower level.
    pub fn backtrack(&mut self, level: Level) {
        let Some(&start) = self.level_starts.get(level) else { return };
        self.work += 2 * (self.trail.len() - start);
        let mut end = start;
        for place in start..self.trail.len() {
            let lit = self.trail[place];
            let state = &mut self.states[lit.var().index()];
            if state.level as Level <= level {
                self.trail[end] = lit;
                end += 1;
                continue;
            }
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
            state.phase = !lit.is_negated();
            if state.decidable {
                self.activity.insert(lit.var().index());
            }
        }
        while let Some((_, id)) = self.reasons.pop_if(|reason| reason.0 > level) {
            self.clauses.release(id);
        }
        self.trail.truncate(end);
        self.level_starts.truncate(level);
        self.propagated = self.propagated.min(start);
        let earlier = self.rewind.unwrap_or(Rewind { level, kept: start });
        self.rewind =
            Some(Rewind { level: earlier.level.min(level), kept: earlier.kept.min(start) });
    }

    /// Propagates, and learns from conflicts, until nothing more follows or there is a refutation.
    pub fn settle(&mut self, budget: &Budget) -> Result<(), Stopped> {
        while self.refutation.is_none()
            && let Some(&lit) = self.trail.get(self.propagated)
        {
            self.propagated += 1;
            if let Some(conflict) = self.visit_watches(!lit) {
                self.resolve(conflict);
            }
            budget.spend(std::mem::take(&mut self.work))?;
        }
        budget.spend(1 + std::mem::take(&mut self.work))
    }

    fn visit_watches(&mut self, falsified: Lit) -> Option<ClauseId> {
        let mut watches = std::mem::take(&mut self.clauses.watches[falsified.index()]);
        self.work += 2 + watches.len();
        let (mut conflict, mut kept, mut next) = (None, 0, 0);
        while next < watches.len() {
            let mut watch = watches[next];
            next += 1;
            let blocker = self.values[watch.blocker.index()];
            if blocker.is_none() && watch.is_binary && self.level() > 0 {
                self.assign(watch.blocker, self.level(), Reason::Implied(watch.clause));
            } else if !matches!(blocker, Some(true)) {
                let lits = &mut self.clauses[watch.clause].lits[..];
                if lits[0] == falsified {
                    (lits[0], lits[1]) = (lits[1], falsified);
                }
                watch.blocker = lits[0];
                let other = self.values[lits[0].index()];
                if !matches!(other, Some(true)) {
                    self.work += 1 + lits.len() / 8;
                    let mut place = 2;
                    while place < lits.len()
                        && matches!(self.values[lits[place].index()], Some(false))
                    {
                        place += 1;
                    }
                    if let Some(&watched) = lits.get(place) {
                        (lits[1], lits[place]) = (watched, falsified);
                        self.clauses.watches[watched.index()].push(watch);
                        continue;
                    }
                    match other {
                        None => self.imply(watch.clause),
                        Some(_) => conflict = Some(watch.clause),
                    }
                }
            }
            watches[kept] = watch;
            kept += 1;
            if conflict.is_some() {
                break;
            }
        }
        if kept < next {
            watches.drain(kept..next);
        }
        self.clauses.watches[falsified.index()] = watches;
        conflict
    }

    /// Restarts if it is time to, and says whether it did.
    pub fn restart_if_due(&mut self) -> bool {
        let due = self.schedule.take_restart();
        if due {
            let level =
                if self.schedule.allows_partial_restart() { self.lasting_levels() } else { 0 };
            self.backtrack(level);
        }
        due
    }

    /// How many of the first decisions are more active than every open variable.
    fn lasting_levels(&mut self) -> Level {
        let Some((next, _)) = self.candidate() else { return 0 };
        let index = |lit: &Lit| lit.var().index() as u32;
        let lasts = |lit| self.activity.precedes(index(lit), index(&next));
        self.level_starts
            .iter()
            .take_while(|&&start| self.trail.get(start).is_some_and(lasts))
            .count()
    }

    /// Restarts with no memory of activity, to decide `first` and the variables after it first.
    pub fn refocus(&mut self, first: BoolVar) {
        self.backtrack(0);
        self.work += 3 * self.states.len();
        self.activity.rotate(first.index());
    }

    /// At level 0, forgets clauses if it is time to, and says whether it did.
    pub fn reduce_if_due(&mut self) -> bool {
        let due = self.level() == 0 && self.schedule.take_reduction();
        if due {
            self.work += 10 * self.values.len();
            self.clauses.reduce(|lit| self.values[lit.index()] == Some(true));
        }
        due
    }
}
