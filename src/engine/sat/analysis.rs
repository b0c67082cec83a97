//! Learning from a conflict: resolution to the first unique implication point, then minimisation.
//!
//! A literal that holds by evaluation has no clause to resolve with. If several of them are left
//! at the top level, the solver undoes that level and decides one of them the other way: MCSAT's
//! *semantic split*.

use crate::proof::Proof;

use super::clauses::{ClauseId, Lifetime};
use super::solver::{Reason, State};
use super::{BoolVar, Level, Lit, Solver};

const MAX_MINIMISATION_DEPTH: usize = 100;

/// What one analysis knows of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Unseen,
    /// In the learned clause, resolved away, or implied by the literals of the clause.
    Covered,
    Needed,
}

/// The resolvent so far.
#[derive(Default)]
struct Resolvent {
    lower: Vec<Lit>,
    /// The literals of the top level that hold by evaluation.
    evaluated: Vec<Lit>,
    /// How many others of the top level it has.
    pending: usize,
    marked: Vec<BoolVar>,
    /// The variables whose reasons it rests on.
    removed: Vec<BoolVar>,
    /// A bit for each level that it spans, modulo the number of bits.
    levels: u128,
}

impl Resolvent {
    #[inline]
    fn include(&mut self, lit: Lit, state: &mut State, top: Level) {
        if state.mark != Mark::Unseen {
            return;
        }
        state.mark = Mark::Covered;
        self.marked.push(lit.var());
        self.levels |= 1 << (state.level % u128::BITS);
        match state.level as Level {
            0 => self.removed.push(lit.var()),
            level if level < top => self.lower.push(lit),
            _ if state.reason == Reason::Evaluated => self.evaluated.push(lit),
            _ => self.pending += 1,
        }
    }

    /// Whether it may have a literal of `level`.
    fn may_span(&self, level: u32) -> bool {
        self.levels >> (level % u128::BITS) & 1 == 1
    }
}

impl Solver {
    /// Learns from a clause whose literals are all false, without keeping that clause.
    pub fn add_conflict(&mut self, lits: &[Lit], proof: &Proof) {
        self.analyse(lits, proof, false);
    }

    /// The decisions from which a true literal follows.
    pub fn decisions_behind(&mut self, lit: Lit) -> Vec<Lit> {
        let mut is_behind = vec![false; self.states.len()];
        is_behind[lit.var().index()] = true;
        self.work += self.trail.len();
        let mut decisions = Vec::new();
        for &lit in self.trail.iter().rev().take_while(|&&lit| self.level_of(lit) > 0) {
            match self.states[lit.var().index()].reason {
                _ if !is_behind[lit.var().index()] => {}
                Reason::Implied(id) => {
                    self.clauses[id].lits.iter().for_each(|l| is_behind[l.var().index()] = true);
                }
                _ => decisions.push(lit),
            }
        }
        decisions
    }

    pub(super) fn resolve(&mut self, conflict: ClauseId) {
        let clause = &mut self.clauses[conflict];
        clause.used = self.schedule.conflicts;
        let (lits, proof) = (clause.lits.clone(), clause.proof.clone());
        self.analyse(&lits, &proof, true);
    }

    fn analyse(&mut self, conflict: &[Lit], proof: &Proof, stored: bool) {
        debug_assert!(conflict.iter().all(|&lit| self.value(lit) == Some(false)));
        let top = conflict.iter().map(|&lit| self.level_of(lit)).max().unwrap_or(0);
        let mut resolvent = Resolvent::default();
        for &lit in conflict {
            resolvent.include(lit, &mut self.states[lit.var().index()], top);
        }
        let mut learned = self.resolve_top(top, &mut resolvent);
        let at_top = learned.len();
        let unchanged = stored && resolvent.removed.iter().all(|v| self.level_of(v.is(true)) == 0);
        self.involved.clone_from(&resolvent.marked);
        for lit in std::mem::take(&mut resolvent.lower) {
            if !self.is_redundant(lit.var(), 0, &mut resolvent) {
                learned.push(lit);
            }
        }
        let proof = self.conclude(&learned, proof, &resolvent);
        if learned.is_empty() || self.has_given && top == 1 {
            (self.refutation, self.blame) = (Some(proof), learned);
        } else if at_top == 1 {
            let second = (1..learned.len()).max_by_key(|&place| self.level_of(learned[place]));
            second.inspect(|&place| learned.swap(1, place));
            self.jump(learned, proof);
        } else {
            let (choice, glue) = (learned[0], self.glue(&learned));
            self.backtrack(top - 1);
            if !unchanged {
                self.store(learned, proof, Lifetime::Learned, glue + 1);
            }
            self.decide(choice);
        }
    }

    /// Resolves until the top level has one literal, or only evaluated ones, and gives those.
    fn resolve_top(&mut self, top: Level, resolvent: &mut Resolvent) -> Vec<Lit> {
        let (mut place, is_given) = (self.trail.len(), self.has_given && top == 1);
        while resolvent.pending > 0 {
            place -= 1;
            let lit = self.trail[place];
            let state = self.states[lit.var().index()];
            if state.mark == Mark::Unseen || state.reason == Reason::Evaluated {
                continue;
            }
            resolvent.pending -= 1;
            match state.reason {
                Reason::Implied(id)
                    if is_given || resolvent.pending + resolvent.evaluated.len() > 0 =>
                {
                    resolvent.removed.push(lit.var());
                    self.clauses[id].used = self.schedule.conflicts;
                    self.work += self.clauses[id].lits.len();
                    for &other in &self.clauses[id].lits {
                        resolvent.include(other, &mut self.states[other.var().index()], top);
                    }
                }
                _ => return vec![!lit],
            }
        }
        std::mem::take(&mut resolvent.evaluated)
    }

    /// Whether the reason of `var` rests only on literals that the clause covers.
    fn is_redundant(&mut self, var: BoolVar, depth: usize, resolvent: &mut Resolvent) -> bool {
        let state = self.states[var.index()];
        let redundant = match state.reason {
            Reason::Implied(id)
                if depth < MAX_MINIMISATION_DEPTH && resolvent.may_span(state.level) =>
            {
                self.work += self.clauses[id].lits.len();
                (0..self.clauses[id].lits.len()).all(|k| {
                    let other = self.clauses[id].lits[k].var();
                    other == var
                        || match self.states[other.index()].mark {
                            Mark::Unseen => self.is_redundant(other, depth + 1, resolvent),
                            mark => mark == Mark::Covered,
                        }
                })
            }
            _ => state.level == 0,
        };
        if depth > 0 {
            self.states[var.index()].mark = if redundant { Mark::Covered } else { Mark::Needed };
            resolvent.marked.push(var);
        }
        if redundant {
            resolvent.removed.push(var);
        }
        redundant
    }

    /// Ends an analysis, and proves its clause.
    fn conclude(&mut self, learned: &[Lit], conflict: &Proof, resolvent: &Resolvent) -> Proof {
        self.schedule.conflicts += 1;
        self.work += 50 + 4 * resolvent.marked.len();
        for var in &resolvent.marked {
            self.states[var.index()].mark = Mark::Unseen;
        }
        for var in &self.involved {
            self.activity.bump(var.index(), 1.0);
        }
        self.activity.decay();
        let premises =
            resolvent.removed.iter().rev().map(|var| match self.states[var.index()].reason {
                Reason::Implied(id) => &self.clauses[id].proof,
                _ => &self.units[var.index()],
            });
        self.recorder
            .propagate(learned.iter().map(|&lit| self.formula(lit)), premises.chain([conflict]))
    }
}
