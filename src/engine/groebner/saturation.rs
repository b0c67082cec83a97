//! OTTER-GB and DISCOUNT-GB (Passmore, de Moura and Jackson, "Gröbner basis construction
//! algorithms based on theorem proving saturation loops", 2010).
//!
//! Both simplify the basis by each new member, and find all partners through indexes, so a
//! polynomial with a linear leading monomial costs only as much as the terms that it rewrites.
//! OTTER-GB also keeps the waiting polynomials simplified, S-polynomials included.

use rustc_hash::FxHashSet;

use super::Basis;
use super::derivation::Derived;
use super::index::{Occurrences, Slot};
use super::monomials::Mono;
use super::reduce::Ring;
use crate::budget::{Budget, Stopped};

/// OTTER-GB's index of the waiting polynomials.
#[derive(Default)]
pub struct Passive {
    occurrences: Occurrences<Derived>,
    members: FxHashSet<Derived>,
}

impl Passive {
    pub fn insert(&mut self, derived: Derived, ring: &Ring) {
        if self.members.insert(derived) {
            let monos = ring.derivations[derived].terms.iter().map(|term| term.0);
            self.occurrences.insert(derived, monos, &ring.monomials);
        }
    }

    pub fn remove(&mut self, derived: Derived) {
        self.members.remove(&derived);
    }
}

impl Basis {
    /// Simplify-H: members whose leading monomials the new one divides go back to wait.
    pub(super) fn simplify_heads(&mut self, lead: Mono) {
        for slot in self.active.retire_multiples(lead, &self.ring.monomials) {
            self.active.drop_rule(slot, &self.ring.monomials);
            self.enqueue(self.active[slot].derived);
        }
    }

    /// The partners for Superpose. Criterion 1 leaves out coprime leading monomials, and
    /// criterion 3 those of which one divides the other, which Simplify-H has dealt with.
    pub(super) fn partners(&mut self, new: Slot) -> Vec<(Slot, Mono)> {
        let (lead, monomials) = (self.active[new].lead, &mut self.ring.monomials);
        if monomials.degree(lead) == 1 {
            return Vec::new();
        }
        let others = self.active.overlapping(lead, monomials).into_iter().filter(|&s| s != new);
        others.map(|slot| (slot, monomials.lcm(lead, self.active[slot].lead))).collect()
    }

    /// Whether a pair need not be superposed. Only pairs of the final basis count, so one that has
    /// lost a member need not. Nor need one that is a sum of two pairs with lower multiples: the
    /// third member can only give way to one whose leading monomial divides its own.
    pub(super) fn is_superfluous(&self, pair: [Slot; 2], lcm: Mono) -> bool {
        let (monomials, pair) = (&self.ring.monomials, pair.map(|slot| self.active[slot]));
        let lower = |a: Mono, b: Mono| monomials[a].lcm(&monomials[b]) != monomials[lcm];
        pair.iter().any(|member| !member.live)
            || (self.active.divisors(lcm, monomials))
                .any(|third| pair.iter().all(|member| lower(member.lead, third.lead)))
    }

    /// Simplify-T: rewrites the tails that hold a multiple of `lead`.
    pub(super) fn simplify_tails(&mut self, lead: Mono, budget: &Budget) -> Result<(), Stopped> {
        for slot in self.active.tails_with(lead, &self.ring.monomials) {
            if self.has_multiple(self.active[slot].derived, lead, budget)? {
                self.simplify_tail(slot, budget)?;
            }
        }
        Ok(())
    }

    /// Simplify-S: rewrites the waiting polynomials that hold a multiple of `lead`.
    pub(super) fn simplify_passive(&mut self, lead: Mono, budget: &Budget) -> Result<(), Stopped> {
        let Passive { occurrences, members } = &mut self.passive;
        for old in occurrences.candidates(lead, &self.ring.monomials, |d| members.contains(&d)) {
            if self.has_multiple(old, lead, budget)? {
                let new = self.ring.simplify(old, 0, &self.active, budget)?;
                self.passive.remove(old);
                self.queue.withdraw(old);
                new.into_iter().for_each(|new| self.enqueue(new));
            }
        }
        Ok(())
    }

    fn has_multiple(&self, derived: Derived, lead: Mono, budget: &Budget) -> Result<bool, Stopped> {
        let terms = &self.ring.derivations[derived].terms;
        budget.spend(2 + terms.len() / 2)?;
        Ok(terms.iter().any(|term| self.ring.monomials.divides(lead, term.0)))
    }
}
