//! The polynomials and critical pairs that wait for their turn.

use rustc_hash::FxHashSet;

use super::Selection;
use super::derivation::Derived;
use super::heap::Heap;
use super::index::{Active, Slot};
use super::monomials::{Mono, Monomials};
use super::reduce::Ring;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Work {
    Poly(Derived),
    Pair(Slot, Slot),
}

#[derive(Clone, Copy)]
pub struct Waiting {
    pub work: Work,
    /// A polynomial's leading monomial, or the least common multiple of a pair's.
    pub lead: Mono,
    /// Breaks ties. Taking `x - z` before `x - y` saves rewriting `x - y` once `y - z` is known.
    second: Mono,
    sugar: u32,
    rank: u64,
}

impl Waiting {
    fn before(&self, other: &Waiting, monomials: &Monomials) -> bool {
        (self.sugar, self.rank)
            .cmp(&(other.sugar, other.rank))
            .then_with(|| monomials.compare(self.lead, other.lead))
            .then_with(|| monomials.compare(self.second, other.second))
            .is_lt()
    }
}

#[derive(Clone)]
pub struct Queue {
    /// Applies to what is pushed from now on.
    pub selection: Selection,
    heap: Heap<Waiting>,
    /// Polynomials in the heap that have since been simplified.
    withdrawn: FxHashSet<Derived>,
}

impl Queue {
    pub fn new(selection: Selection) -> Self {
        Queue { selection, heap: Heap::default(), withdrawn: FxHashSet::default() }
    }

    pub fn len(&self) -> usize {
        self.heap.items().len()
    }

    pub fn clear(&mut self) {
        *self = Queue::new(self.selection);
    }

    pub fn polys(&self) -> impl Iterator<Item = Derived> {
        self.heap.items().iter().filter_map(|waiting| match waiting.work {
            Work::Poly(derived) if !self.withdrawn.contains(&derived) => Some(derived),
            _ => None,
        })
    }

    pub fn push_poly(&mut self, derived: Derived, ring: &Ring) {
        let poly = &ring.derivations[derived];
        let second = poly.terms.get(1).map_or(Mono::ONE, |term| term.0);
        // A constant ends the run, so it goes first.
        let sugar = if poly.lead() == Mono::ONE { 0 } else { poly.sugar };
        self.push(Work::Poly(derived), poly.lead(), second, sugar, &ring.monomials);
    }

    pub fn push_pair(&mut self, [a, b]: [Slot; 2], lcm: Mono, active: &Active, ring: &Ring) {
        let degree = |mono| ring.monomials.degree(mono);
        let sugar = |slot: Slot| {
            let sugar = ring.derivations[active[slot].derived].sugar;
            sugar.saturating_add(degree(lcm) - degree(active[slot].lead))
        };
        self.push(Work::Pair(a, b), lcm, lcm, sugar(a).max(sugar(b)), &ring.monomials);
    }

    fn push(&mut self, work: Work, lead: Mono, second: Mono, sugar: u32, monomials: &Monomials) {
        let sugar = match self.selection {
            Selection::Sugar => sugar,
            Selection::Degree => monomials.degree(lead),
            Selection::Normal => 0,
        };
        let waiting = Waiting { work, lead, second, sugar, rank: monomials.rank(lead) };
        self.heap.push(waiting, |a, b| a.before(b, monomials));
    }

    /// What goes next. It stays in the queue, so that a stopped run can be resumed.
    pub fn peek(&mut self, monomials: &Monomials) -> Option<Waiting> {
        loop {
            let waiting = *self.heap.items().first()?;
            match waiting.work {
                Work::Poly(derived) if self.withdrawn.remove(&derived) => self.pop(monomials),
                _ => return Some(waiting),
            }
        }
    }

    pub fn pop(&mut self, monomials: &Monomials) {
        self.heap.pop(|a, b| a.before(b, monomials));
    }

    pub fn withdraw(&mut self, derived: Derived) {
        self.withdrawn.insert(derived);
    }

    pub fn retain(&mut self, keep: impl FnMut(&Waiting) -> bool, monomials: &Monomials) {
        self.heap.retain(keep, |a, b| a.before(b, monomials));
    }
}
