//! The clause database and its watch lists.

use std::ops::{Index, IndexMut};

use smallvec::SmallVec;

use crate::proof::Proof;

use super::Lit;

/// Learned clauses that span at most this many levels are never forgotten.
const PRECIOUS_GLUE: u32 = 2;

/// How long a clause stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifetime {
    /// Part of the problem: a model must satisfy it.
    Input,
    /// Implied by the problem, and never forgotten.
    Kept,
    /// Implied by the problem, and forgotten if it is little used.
    Learned,
    /// The reason for one literal. It is not watched, and goes when that literal does.
    Reason,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ClauseId(u32);

/// Short clauses are held in place.
pub type Literals = SmallVec<[Lit; 8]>;

pub(super) struct Clause {
    /// The first two are watched. Empty once the clause is freed.
    pub lits: Literals,
    pub proof: Proof,
    pub lifetime: Lifetime,
    pub glue: u32,
    /// The number of the last conflict that it took part in.
    pub used: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub clause: ClauseId,
    /// Another of its literals: if that is true, the clause need not be read.
    pub blocker: Lit,
    /// Whether the blocker is its only other literal.
    pub is_binary: bool,
}

#[derive(Default)]
pub(super) struct Clauses {
    all: Vec<Clause>,
    free: Vec<ClauseId>,
    /// For each literal, the clauses to visit when it becomes false.
    pub watches: Vec<Vec<Watch>>,
}

impl Clauses {
    pub fn add(&mut self, clause: Clause) -> ClauseId {
        let id = self.free.pop().unwrap_or(ClauseId(self.all.len() as u32));
        if let [a, b, ..] = *clause.lits
            && clause.lifetime != Lifetime::Reason
        {
            let is_binary = clause.lits.len() == 2;
            self.watches[a.index()].push(Watch { clause: id, blocker: b, is_binary });
            self.watches[b.index()].push(Watch { clause: id, blocker: a, is_binary });
        }
        match self.all.get_mut(id.0 as usize) {
            Some(slot) => *slot = clause,
            None => self.all.push(clause),
        }
        id
    }

    /// Frees a clause, and leaves its watches to the caller.
    pub fn release(&mut self, id: ClauseId) {
        self[id].lits = Literals::new();
        self[id].proof = Proof::default();
        self.free.push(id);
    }

    pub fn iter(&self) -> impl Iterator<Item = (ClauseId, &Clause)> {
        (0..).map(ClauseId).zip(&self.all).filter(|(_, clause)| !clause.lits.is_empty())
    }

    /// Forgets the learned clauses that are `satisfied` for good, and the staler half of the rest.
    /// No clause may be a reason.
    pub fn reduce(&mut self, satisfied: impl Fn(Lit) -> bool) {
        let learned = self.iter().filter(|(_, clause)| clause.lifetime == Lifetime::Learned);
        let (mut doomed, mut open): (Vec<_>, Vec<_>) =
            learned.map(|(id, _)| id).partition(|&id| self[id].lits.iter().any(|&l| satisfied(l)));
        open.retain(|&id| self[id].glue > PRECIOUS_GLUE);
        open.sort_by_key(|&id| self[id].used);
        doomed.extend(&open[..open.len() / 2]);
        doomed.into_iter().for_each(|id| self.release(id));
        for watches in &mut self.watches {
            watches.retain(|watch| !self.all[watch.clause.0 as usize].lits.is_empty());
        }
    }
}

impl Index<ClauseId> for Clauses {
    type Output = Clause;

    #[inline]
    fn index(&self, id: ClauseId) -> &Clause {
        &self.all[id.0 as usize]
    }
}

impl IndexMut<ClauseId> for Clauses {
    #[inline]
    fn index_mut(&mut self, id: ClauseId) -> &mut Clause {
        &mut self.all[id.0 as usize]
    }
}
