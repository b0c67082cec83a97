//! The active polynomials, and the term indexes of Passmore, de Moura and Jackson, which find the
//! partners of an inference without a pass over all polynomials.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::derivation::Derived;
use super::monomials::{Mask, Mono, Monomials};
use super::reduce::{Ring, Rules};
use crate::poly::Var;

/// A place in the basis. Its polynomial may be replaced by one with the same leading monomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(u32);

#[derive(Clone, Copy)]
pub struct Member {
    pub derived: Derived,
    pub lead: Mono,
    /// False once a later member's leading monomial divides this one's.
    pub live: bool,
}

type ByVar<T> = FxHashMap<Var, SmallVec<[T; 1]>>;

/// For backward simplification: under each variable, whatever has a term with that variable, and
/// the highest degree of such a term. Entries that are out of date go when they are next read.
pub struct Occurrences<T>(ByVar<(T, u32)>);

impl<T> Default for Occurrences<T> {
    fn default() -> Self {
        Occurrences(ByVar::default())
    }
}

impl<T: Copy + Ord> Occurrences<T> {
    pub fn insert(&mut self, owner: T, monos: impl Iterator<Item = Mono>, monomials: &Monomials) {
        for mono in monos {
            let degree = monomials.degree(mono);
            for (var, _) in monomials[mono].powers() {
                let list = self.0.entry(var).or_default();
                match list.last_mut() {
                    Some(last) if last.0 == owner => last.1 = last.1.max(degree),
                    _ => list.push((owner, degree)),
                }
            }
        }
    }

    /// The `current` owners that have `var` in a term of at least this degree.
    fn with_var(&mut self, var: Var, degree: u32, current: impl Fn(T) -> bool) -> Vec<T> {
        let Some(list) = self.0.get_mut(&var) else { return Vec::new() };
        list.sort_unstable_by_key(|&(owner, degree)| (owner, !degree));
        list.dedup_by_key(|entry| entry.0);
        list.retain(|entry| current(entry.0));
        list.iter().filter(|entry| entry.1 >= degree).map(|entry| entry.0).collect()
    }

    /// The `current` owners that may have a multiple of `mono`, found by its rarest variable.
    pub fn candidates(
        &mut self,
        mono: Mono,
        monomials: &Monomials,
        current: impl Fn(T) -> bool,
    ) -> Vec<T> {
        let vars = monomials[mono].powers().map(|(var, _)| var);
        let rarest = vars.min_by_key(|var| self.0.get(var).map_or(0, |list| list.len()));
        rarest.map_or(Vec::new(), |var| self.with_var(var, monomials.degree(mono), current))
    }
}

/// The polynomials that are used for rewriting. No live leading monomial divides another.
#[derive(Default)]
pub struct Active {
    members: Vec<Member>,
    /// For forward simplification: each rule, under one variable of its leading monomial.
    forward: ByVar<(Mask, Slot)>,
    longest_list: usize,
    tails: Occurrences<Slot>,
    /// Holds no linear monomial: the rule for one removes its variable from all other members.
    leads: Occurrences<Slot>,
    /// A constant, which stands for the whole basis.
    pub unit: Option<Derived>,
}

impl Active {
    pub fn from_members(members: Vec<Member>, ring: &Ring) -> Self {
        let mut active = Active::default();
        members.into_iter().for_each(|member| _ = active.push(member, ring));
        active
    }

    pub fn members(&self) -> &[Member] {
        &self.members
    }

    pub fn live(&self) -> impl Iterator<Item = Slot> {
        (0..self.members.len() as u32).map(Slot).filter(|&slot| self[slot].live)
    }

    pub fn push(&mut self, member: Member, ring: &Ring) -> Slot {
        let (slot, monomials) = (Slot(self.members.len() as u32), &ring.monomials);
        self.members.push(member);
        if member.live {
            let list = self.forward.entry(key(member.lead, monomials)).or_default();
            list.push((monomials.mask(member.lead), slot));
            self.longest_list = self.longest_list.max(list.len());
            if monomials.degree(member.lead) > 1 {
                self.leads.insert(slot, std::iter::once(member.lead), monomials);
            }
            self.replace(slot, member.derived, ring);
        }
        slot
    }

    /// Gives a member another tail.
    pub fn replace(&mut self, slot: Slot, derived: Derived, ring: &Ring) {
        self.members[slot.0 as usize].derived = derived;
        let tail = ring.derivations[derived].terms[1..].iter().map(|term| term.0);
        self.tails.insert(slot, tail, &ring.monomials);
    }

    /// Retires the members whose leading monomials are proper multiples of `lead`. They stay rules
    /// until they are dropped.
    pub fn retire_multiples(&mut self, lead: Mono, monomials: &Monomials) -> Vec<Slot> {
        let live = |slot: Slot| self.members[slot.0 as usize].live;
        let mut slots = self.leads.candidates(lead, monomials, live);
        slots.retain(|&slot| self[slot].lead != lead && monomials.divides(lead, self[slot].lead));
        slots.iter().for_each(|slot| self.members[slot.0 as usize].live = false);
        slots
    }

    pub fn drop_rule(&mut self, slot: Slot, monomials: &Monomials) {
        let list = self.forward.entry(key(self[slot].lead, monomials)).or_default();
        list.retain(|entry| entry.1 != slot);
    }

    pub fn drop_retired_rules(&mut self) {
        for list in self.forward.values_mut() {
            list.retain(|entry| self.members[entry.1.0 as usize].live);
        }
    }

    /// The live members whose tails may hold a multiple of `lead`.
    pub fn tails_with(&mut self, lead: Mono, monomials: &Monomials) -> Vec<Slot> {
        self.tails.candidates(lead, monomials, |slot| self.members[slot.0 as usize].live)
    }

    /// The live members whose leading monomials are not linear and share a variable with `lead`.
    pub fn overlapping(&mut self, lead: Mono, monomials: &Monomials) -> Vec<Slot> {
        let live = |slot: Slot| self.members[slot.0 as usize].live;
        let mut slots = Vec::new();
        for (var, _) in monomials[lead].powers() {
            slots.extend(self.leads.with_var(var, 0, live));
        }
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    /// The rules whose leading monomials divide `mono`.
    pub fn divisors(&self, mono: Mono, monomials: &Monomials) -> impl Iterator<Item = &Member> {
        let mask = monomials.mask(mono);
        let lists = monomials[mono].powers().filter_map(|(var, _)| self.forward.get(&var));
        let likely = lists.flatten().filter(move |entry| entry.0.may_divide(mask));
        likely
            .map(|entry| &self[entry.1])
            .filter(move |member| monomials.divides(member.lead, mono))
    }
}

/// The variable under which the forward index holds `lead`.
fn key(lead: Mono, monomials: &Monomials) -> Var {
    monomials[lead].powers().next().expect("no member is constant").0
}

impl Rules for Active {
    fn rule_for(&self, mono: Mono, ring: &Ring) -> Option<Derived> {
        // The rule that adds least sugar is the one that a homogeneous run could use. A shorter one,
        // found later by a fall in degree, makes coefficients swell (Giovini et al., 1991).
        let cost = |member: &&Member| {
            let rule = &ring.derivations[member.derived];
            (rule.sugar - ring.monomials.degree(member.lead), rule.weight)
        };
        self.unit.or_else(|| Some(self.divisors(mono, &ring.monomials).min_by_key(cost)?.derived))
    }

    fn search_cost(&self) -> usize {
        3 + self.longest_list / 4
    }
}

impl std::ops::Index<Slot> for Active {
    type Output = Member;

    fn index(&self, slot: Slot) -> &Member {
        &self.members[slot.0 as usize]
    }
}
