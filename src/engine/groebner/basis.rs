//! A basis under construction: its inputs, its main loop, and what can be asked of it.
//!
//! The active and the waiting polynomials together always generate the ideal of the inputs, even
//! after a budget has run out. So a stopped run can be read, and resumed.

use super::derivation::{Combination, Derived, Origin, collapse};
use super::index::{Active, Member, Slot};
use super::monomials::Mono;
use super::queue::{Queue, Work};
use super::reduce::{Ring, Rules};
use super::saturation::Passive;
use super::{Algorithm, Options, Selection};
use crate::budget::{Budget, Stopped};
use crate::num::Int;
use crate::poly::{Monomial, Poly};

/// From this many inputs on, a pass over the basis for each new member costs more than it saves.
const MANY_INPUTS: usize = 32;

/// A Gröbner basis of some inputs, once [`complete`](Self::complete) has returned.
pub struct Basis {
    options: Options,
    /// The loop that is under way, if one is.
    running: Option<Algorithm>,
    /// `None` for an input that is zero.
    pub(super) inputs: Vec<Option<Derived>>,
    pub(super) ring: Ring,
    pub(super) active: Active,
    pub(super) queue: Queue,
    pub(super) passive: Passive,
    superpositions: usize,
}

/// A state that a basis can go back to.
pub struct Checkpoint {
    running: Option<Algorithm>,
    inputs: usize,
    derivations: usize,
    members: Vec<Member>,
    unit: Option<Derived>,
    queue: Queue,
}

/// `scale * dividend = remainder + the sum of each quotient times its polynomial`.
#[derive(Clone, Debug)]
pub struct Reduction {
    /// Positive.
    pub scale: Int,
    pub remainder: Poly,
    pub quotients: Combination,
}

impl Basis {
    pub fn new(options: Options) -> Self {
        Basis {
            options,
            running: None,
            inputs: Vec::new(),
            ring: Ring::new(options.order),
            active: Active::default(),
            queue: Queue::new(options.selection.unwrap_or(Selection::Sugar)),
            passive: Passive::default(),
            superpositions: 0,
        }
    }

    /// The reduced basis of `polys`.
    pub fn of<'a>(
        polys: impl IntoIterator<Item = &'a Poly>,
        options: Options,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut basis = Basis::new(options);
        polys.into_iter().try_for_each(|poly| basis.add(poly, budget))?;
        basis.complete(budget)?;
        Ok(basis)
    }

    pub fn options(&self) -> Options {
        self.options
    }

    /// Adds an input. They are numbered from 0.
    pub fn add(&mut self, poly: &Poly, budget: &Budget) -> Result<(), Stopped> {
        budget.spend(10 + 10 * poly.weight())?;
        let terms = self.ring.monomials.import(poly)?;
        let origin = Origin::Input(self.inputs.len());
        let input =
            (!terms.is_empty()).then(|| self.ring.derivations.push(terms, origin, poly.degree()));
        self.inputs.push(input);
        input.into_iter().for_each(|input| self.enqueue(input));
        Ok(())
    }

    /// Makes it the reduced basis of the inputs so far.
    pub fn complete(&mut self, budget: &Budget) -> Result<(), Stopped> {
        while self.step(budget)? {}
        // From the lowest up, so that each rule is in its final form when it is used.
        self.slots().into_iter().try_for_each(|slot| self.simplify_tail(slot, budget))
    }

    /// Deals with the next polynomial or pair. False if there is none, or if 1 is in the ideal.
    pub fn step(&mut self, budget: &Budget) -> Result<bool, Stopped> {
        budget.spend(30)?;
        let next = self.queue.peek(&self.ring.monomials).filter(|_| self.unit().is_none());
        let Some(next) = next else {
            self.queue.clear();
            if self.running.take() == Some(Algorithm::Buchberger) {
                self.active.drop_retired_rules();
            }
            return Ok(false);
        };
        let algorithm = self.running.unwrap_or_else(|| self.start());
        let reduced = match next.work {
            Work::Poly(derived) => {
                let reduced = self.ring.simplify(derived, 0, &self.active, budget)?;
                self.passive.remove(derived);
                reduced
            }
            Work::Pair(a, b)
                if algorithm != Algorithm::Buchberger && self.is_superfluous([a, b], next.lead) =>
            {
                None
            }
            Work::Pair(a, b) => self.superpose([a, b], next.lead, budget)?,
        };
        self.queue.pop(&self.ring.monomials);
        reduced.map_or(Ok(()), |reduced| self.orient(reduced, algorithm, budget))?;
        Ok(true)
    }

    /// Chooses the loop for the polynomials that wait.
    fn start(&mut self) -> Algorithm {
        let linear = |&&input: &&Derived| self.ring.derivations[input].sugar <= 1;
        let count = self.inputs.len();
        let largely_linear = 2 * self.inputs.iter().flatten().filter(linear).count() >= count;
        let large = count >= MANY_INPUTS && largely_linear || count >= MANY_INPUTS.pow(2);
        let by_shape = if large { Algorithm::Discount } else { Algorithm::Buchberger };
        let algorithm = self.options.algorithm.unwrap_or(by_shape);
        let usual =
            if algorithm == Algorithm::Buchberger { Selection::Sugar } else { Selection::Degree };
        self.queue.selection = self.options.selection.unwrap_or(usual);
        self.resume(Some(algorithm));
        algorithm
    }

    fn resume(&mut self, running: Option<Algorithm>) {
        self.running = running;
        self.passive = Passive::default();
        if running == Some(Algorithm::Otter) {
            self.queue.polys().for_each(|derived| self.passive.insert(derived, &self.ring));
        }
    }

    /// Makes a reduced polynomial a member.
    fn orient(
        &mut self,
        derived: Derived,
        algorithm: Algorithm,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let lead = self.ring.derivations[derived].lead();
        if lead == Mono::ONE {
            self.active = Active::default();
            self.active.unit = Some(derived);
            return Ok(());
        }
        let new = self.active.push(Member { derived, lead, live: true }, &self.ring);
        if algorithm == Algorithm::Buchberger {
            budget.spend(self.update_pairs(new))?;
            return Ok(());
        }
        self.simplify_heads(lead);
        let mut partners = self.partners(new);
        let ticks = 30 + 30 * partners.len();
        let simplified = budget.spend(ticks).and_then(|()| {
            self.simplify_tails(lead, budget)?;
            if algorithm == Algorithm::Otter {
                self.simplify_passive(lead, budget)?;
                while let Some(&(partner, lcm)) = partners.last() {
                    if !self.is_superfluous([partner, new], lcm) {
                        let reduced = self.superpose([partner, new], lcm, budget)?;
                        reduced.into_iter().for_each(|reduced| self.enqueue(reduced));
                    }
                    partners.pop();
                }
            }
            Ok(())
        });
        // DISCOUNT-GB forms an S-polynomial only when its turn comes, as does a stopped OTTER-GB.
        for (partner, lcm) in partners {
            self.queue.push_pair([partner, new], lcm, &self.active, &self.ring);
        }
        simplified
    }

    fn superpose(
        &mut self,
        pair: [Slot; 2],
        lcm: Mono,
        budget: &Budget,
    ) -> Result<Option<Derived>, Stopped> {
        self.superpositions += 1;
        self.ring.superpose(pair.map(|slot| self.active[slot].derived), lcm, &self.active, budget)
    }

    pub(super) fn enqueue(&mut self, derived: Derived) {
        self.queue.push_poly(derived, &self.ring);
        if self.running == Some(Algorithm::Otter) {
            self.passive.insert(derived, &self.ring);
        }
    }

    pub(super) fn simplify_tail(&mut self, slot: Slot, budget: &Budget) -> Result<(), Stopped> {
        let old = self.active[slot].derived;
        if let Some(new) = self.ring.simplify(old, 1, &self.active, budget)?.filter(|&d| d != old) {
            self.active.replace(slot, new, &self.ring);
        }
        Ok(())
    }

    /// The live members' slots, by ascending leading monomial.
    fn slots(&self) -> Vec<Slot> {
        let mut slots: Vec<Slot> = self.active.live().collect();
        slots.sort_by(|&a, &b| {
            self.ring.monomials.compare(self.active[a].lead, self.active[b].lead)
        });
        slots
    }

    /// The number of S-polynomials that have been formed.
    pub fn superpositions(&self) -> usize {
        self.superpositions
    }

    /// The length of the longest coefficient in the latest polynomial.
    pub fn latest_bits(&self) -> u64 {
        let terms = self.ring.derivations.latest().map_or(&[][..], |latest| &latest.terms);
        terms.iter().map(|term| term.1.bits()).max().unwrap_or(0)
    }

    /// Every polynomial of the run, oldest first, from number `start` on.
    pub fn history(&self, start: usize) -> impl Iterator<Item = Derived> + use<> {
        self.ring.derivations.all().skip(start)
    }

    /// The polynomial 1, if it has been derived.
    pub fn unit(&self) -> Option<Derived> {
        self.active.unit
    }

    /// The members, by ascending leading monomial.
    pub fn members(&self) -> Vec<Derived> {
        let members = self.slots().into_iter().map(|slot| self.active[slot].derived);
        self.unit().into_iter().chain(members).collect()
    }

    /// A member is primitive, and its leading coefficient in the basis's order is positive.
    pub fn poly(&self, derived: Derived) -> Poly {
        self.ring.monomials.export(&self.ring.derivations[derived].terms)
    }

    /// The members' polynomials.
    pub fn polys(&self) -> Vec<Poly> {
        self.members().into_iter().map(|member| self.poly(member)).collect()
    }

    /// The leading monomial in the basis's order.
    pub fn lead(&self, derived: Derived) -> &Monomial {
        &self.ring.monomials[self.ring.derivations[derived].lead()]
    }

    /// The numbers of the inputs that `derived` came from, ascending.
    #[cfg(test)]
    pub fn hypotheses(&self, derived: Derived) -> Vec<usize> {
        let derivations = &self.ring.derivations;
        let number = |ancestor| match derivations[ancestor].origin {
            Origin::Input(number) => Some(number),
            Origin::Steps { .. } => None,
        };
        derivations.ancestors([derived], |_| false).into_iter().filter_map(number).collect()
    }

    /// Divides by the members. If the basis is complete, `remainder / scale` is the normal form.
    pub fn reduce(&mut self, poly: &Poly, budget: &Budget) -> Result<Reduction, Stopped> {
        self.ring.divide(poly, &self.active, budget)
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            running: self.running,
            inputs: self.inputs.len(),
            derivations: self.ring.derivations.len(),
            members: self.active.members().to_vec(),
            unit: self.unit(),
            queue: self.queue.clone(),
        }
    }

    /// Forgets all that was added or derived since `checkpoint`, and so all later checkpoints.
    pub fn backtrack(&mut self, checkpoint: Checkpoint) {
        self.inputs.truncate(checkpoint.inputs);
        self.ring.derivations.truncate(checkpoint.derivations);
        self.active = Active::from_members(checkpoint.members, &self.ring);
        self.active.unit = checkpoint.unit;
        self.queue = checkpoint.queue;
        self.resume(checkpoint.running);
    }
}

impl Ring {
    pub(super) fn divide(
        &mut self,
        poly: &Poly,
        rules: &impl Rules,
        budget: &Budget,
    ) -> Result<Reduction, Stopped> {
        budget.spend(10 * poly.weight())?;
        let terms = self.monomials.import(poly)?;
        let (remainder, steps) = self.normal_form(&terms, rules, budget)?;
        let (scale, added) = collapse(&steps, &self.monomials, budget)?;
        let quotients = added.into_iter().map(|(rule, multiple)| (rule, -multiple)).collect();
        Ok(Reduction { scale, remainder: self.monomials.export(&remainder), quotients })
    }
}
