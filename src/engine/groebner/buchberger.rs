//! Buchberger's loop: the update of the critical pairs by Gebauer and Möller (1988).

use super::Basis;
use super::index::Slot;
use super::monomials::Mono;
use super::queue::{Waiting, Work};

struct NewPair {
    partner: Slot,
    lcm: Mono,
    coprime: bool,
}

impl Basis {
    /// Pairs the new member with the others, and drops the pairs that it makes superfluous. Gives
    /// the ticks that this took.
    pub(super) fn update_pairs(&mut self, new: Slot) -> usize {
        let (active, lead) = (&self.active, self.active[new].lead);
        let monomials = &mut self.ring.monomials;
        let mut pairs: Vec<NewPair> = Vec::new();
        for partner in active.live().filter(|&slot| slot != new) {
            let other = active[partner].lead;
            // A linear rule's variable is in no other leading monomial, so it bears on no pair.
            if monomials.degree(other) > 1 {
                let lcm = monomials.lcm(lead, other);
                let degrees = monomials.degree(lead) + monomials.degree(other);
                pairs.push(NewPair { partner, lcm, coprime: monomials.degree(lcm) == degrees });
            }
        }
        let mut ticks = active.members().len() + 15 * pairs.len() + self.queue.len();

        // An old pair is the sum of two new ones, if both of those have lower multiples.
        let monomials = &self.ring.monomials;
        let chained = |waiting: &Waiting| {
            let Work::Pair(a, b) = waiting.work else { return false };
            let lower = |slot: Slot| {
                monomials[active[slot].lead].lcm(&monomials[lead]) != monomials[waiting.lead]
            };
            monomials.divides(lead, waiting.lead) && lower(a) && lower(b)
        };
        self.queue.retain(|waiting| !chained(waiting), monomials);

        // Of the new pairs, one for each minimal multiple is enough, and a coprime one reduces to 0.
        let weight = |slot: Slot| self.ring.derivations[active[slot].derived].weight;
        pairs.sort_by_key(|pair| (monomials.degree(pair.lcm), !pair.coprime, weight(pair.partner)));
        let mut minimal: Vec<Mono> = Vec::new();
        for NewPair { partner, lcm, coprime } in pairs {
            ticks += minimal.len() / 4;
            if !minimal.iter().any(|&lower| monomials.divides(lower, lcm)) {
                minimal.push(lcm);
                if !coprime {
                    self.queue.push_pair([partner, new], lcm, active, &self.ring);
                }
            }
        }
        self.active.retire_multiples(lead, monomials);
        ticks
    }
}
