//! Linear arithmetic by an exact, incremental simplex method (Dutertre and de Moura, "A fast
//! linear-arithmetic solver for DPLL(T)", 2006).
//!
//! The equations never change their solutions; only bounds come and go. The present values satisfy
//! the equations, and the bounds of every unknown that is not basic.

mod delta;
mod primal;
mod program;
mod row;
mod tableau;

use std::cmp::Ordering;

use num_traits::{One, Signed};
use smallvec::SmallVec;

use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, RationalExt, Sign};

pub use delta::Delta;
pub use program::{Feasibility, LinearConstraint, bounds_of, feasibility, optimum};
use tableau::{State, Tableau, number_cost};

/// A check that has taken this many pivots may turn to [`Rule::Steepest`].
const STEEP_FROM: usize = 10;

/// Which broken row a pivot repairs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rule {
    /// It keeps the tableau sparse.
    Shortest,
    /// The one whose bound is furthest from the present values. It takes fewer pivots.
    Steepest,
    /// The first. It cannot cycle.
    Bland,
}

/// A variable of a [`Simplex`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unknown(u32);

impl Unknown {
    pub fn new(index: usize) -> Self {
        Unknown(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    #[inline]
    pub fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// How a value that breaks a bound on this side compares with it.
    #[inline]
    pub fn beyond(self) -> Ordering {
        if self == Side::Lower { Ordering::Less } else { Ordering::Greater }
    }

    /// The side of `x` that bounds `factor * x` on this side.
    #[inline]
    fn through(self, factor: &Int) -> Side {
        if factor.is_negative() { self.opposite() } else { self }
    }
}

#[derive(Clone, Debug)]
pub struct Bound<R> {
    pub value: Delta,
    pub reason: R,
}

/// Bounds that cannot all hold, by their reasons. The sum of `multiplier * (unknown - bound)` is a
/// constant of the wrong sign. A lower bound has a positive multiplier, an upper one a negative.
pub type Farkas<R> = Vec<(R, Int)>;

/// Equations, and a stack of bounds that each have a reason of type `R`.
///
/// After a method has been stopped by its budget, the whole is of no more use.
#[derive(Clone, Debug)]
pub struct Simplex<R> {
    tableau: Tableau,
    bounds: Vec<[Option<Bound<R>>; 2]>,
    /// The bounds that were replaced, oldest first.
    trail: Vec<(Unknown, Side, Option<Bound<R>>)>,
    /// Every basic unknown that breaks a bound is among these.
    suspects: Vec<Unknown>,
    is_suspect: Vec<bool>,
    /// The unknowns that are zero for good, and that conflicts need not mention.
    negligible: Vec<bool>,
    prefers_steep: bool,
}

impl<R> Default for Simplex<R> {
    fn default() -> Self {
        Simplex {
            tableau: Tableau::default(),
            bounds: Vec::new(),
            trail: Vec::new(),
            suspects: Vec::new(),
            is_suspect: Vec::new(),
            negligible: Vec::new(),
            prefers_steep: false,
        }
    }
}

impl<R: Copy> Simplex<R> {
    pub fn add_unknown(&mut self) -> Unknown {
        self.grow();
        self.tableau.add_unknown()
    }

    /// A new unknown that equals a sum of distinct ones.
    pub fn add_sum(&mut self, terms: Vec<(Unknown, Int)>) -> Unknown {
        self.grow();
        self.tableau.add_sum(terms)
    }

    /// Lets a long check repair the most broken rows first, and not the shortest.
    pub fn prefer_steep_rows(&mut self) {
        self.prefers_steep = true;
    }

    fn grow(&mut self) {
        self.bounds.push([None, None]);
        self.is_suspect.push(false);
        self.negligible.push(false);
    }

    #[inline]
    pub fn bound(&self, unknown: Unknown, side: Side) -> Option<&Bound<R>> {
        self.bounds[unknown.index()][side as usize].as_ref()
    }

    #[inline]
    fn is_free(&self, unknown: Unknown) -> bool {
        matches!(self.bounds[unknown.index()], [None, None])
    }

    /// Adds a bound, unless it contradicts the opposite one. [`check`](Self::check) finds the other
    /// conflicts.
    pub fn assert(&mut self, unknown: Unknown, side: Side, bound: Bound<R>) -> Option<Farkas<R>> {
        let order = |other: &Bound<R>| other.value.cmp(&bound.value);
        if self.bound(unknown, side).is_some_and(|old| order(old) != side.beyond()) {
            return None;
        }
        if let Some(other) = self.bound(unknown, side.opposite())
            && order(other) == side.beyond()
        {
            let sign = Int::from(if side == Side::Lower { 1 } else { -1 });
            return Some(vec![(other.reason, -&sign), (bound.reason, sign)]);
        }
        let old = self.bounds[unknown.index()][side as usize].replace(bound);
        self.trail.push((unknown, side, old));
        self.suspect(unknown);
        None
    }

    /// A point to [`backtrack`](Self::backtrack) to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back the bounds that came after `mark`.
    pub fn backtrack(&mut self, mark: usize) {
        for (unknown, side, old) in self.trail.drain(mark..).rev() {
            self.bounds[unknown.index()][side as usize] = old;
        }
    }

    /// Promises that the present bounds will never be taken back. Those that fix an unknown at
    /// zero are left out of later conflicts, which keeps the rows short.
    pub fn commit(&mut self) {
        for (unknown, ..) in std::mem::take(&mut self.trail) {
            let is_zero = |side| self.bound(unknown, side).is_some_and(|b| b.value.is_zero());
            if is_zero(Side::Lower) && is_zero(Side::Upper) {
                self.negligible[unknown.index()] = true;
                self.suspect(unknown);
            }
        }
    }

    fn suspect(&mut self, unknown: Unknown) {
        if !std::mem::replace(&mut self.is_suspect[unknown.index()], true) {
            self.suspects.push(unknown);
        }
    }

    /// Finds values within all the bounds, or else a conflict.
    pub fn check(&mut self, budget: &Budget) -> Result<Option<Farkas<R>>, Stopped> {
        self.settle_suspects(budget)?;
        let patience = 100 + 2 * self.bounds.len();
        for pivots in 0.. {
            let rule = match pivots {
                _ if pivots > patience => Rule::Bland,
                STEEP_FROM.. if self.prefers_steep => Rule::Steepest,
                _ => Rule::Shortest,
            };
            let ticks = if rule == Rule::Steepest { 10 } else { 2 };
            budget.spend(5 + ticks * self.suspects.len())?;
            let Some((leaving, side)) = self.choose_leaving(rule) else { break };
            let Some(entering) = self.choose_entering(leaving, side, rule == Rule::Bland) else {
                return Ok(Some(self.explain(leaving, side)));
            };
            let target = self.bound(leaving, side).expect("it breaks this bound").value.clone();
            self.prepare_column(entering);
            self.tableau.pivot(leaving, entering, target, budget)?;
            self.suspect(entering);
            if self.negligible[leaving.index()] {
                self.tableau.drop_unknown(leaving);
            }
        }
        Ok(None)
    }

    /// Moves the unknowns that are not basic into their new bounds, and wakes the bounded rows.
    fn settle_suspects(&mut self, budget: &Budget) -> Result<(), Stopped> {
        for at in 0..self.suspects.len() {
            let unknown = self.suspects[at];
            match self.tableau.state(unknown) {
                State::Asleep(_) if !self.is_free(unknown) => self.tableau.wake(unknown, budget)?,
                State::NonBasic => {
                    if let Some((_, bound)) = self.broken_bound(unknown) {
                        let value = bound.value.clone();
                        self.prepare_column(unknown);
                        budget.spend(
                            5 + 3 * number_cost(value.words()) * self.tableau.column_len(unknown),
                        )?;
                        self.tableau.set_value(unknown, value);
                    }
                    if self.negligible[unknown.index()] {
                        self.tableau.drop_unknown(unknown);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Before `unknown` moves: the rows that it would move are suspect, or sleep if they are free.
    fn prepare_column(&mut self, unknown: Unknown) {
        for basic in SmallVec::<[_; 64]>::from_slice(self.tableau.column(unknown)) {
            if self.is_free(basic) { self.tableau.put_to_sleep(basic) } else { self.suspect(basic) }
        }
    }

    /// Compares the value of an unknown that is not asleep with `value`.
    #[inline]
    fn compare(&self, unknown: Unknown, value: &Delta) -> Ordering {
        if self.tableau.state(unknown) == State::Basic {
            let row = self.tableau.row(unknown);
            row.sum.compare_scaled(&row.scale, value)
        } else {
            self.tableau.value(unknown).cmp(value)
        }
    }

    /// The sign of `unknown - value` at the present values, where that costs nothing to find.
    pub fn sign_against(&self, unknown: Unknown, value: &Rational) -> Option<Sign> {
        let is_asleep = matches!(self.tableau.state(unknown), State::Asleep(_));
        (!is_asleep).then(|| self.compare(unknown, &Delta::new(value.clone(), 0)).into())
    }

    fn broken_bound(&self, unknown: Unknown) -> Option<(Side, &Bound<R>)> {
        let broken = |side: Side| {
            let bound = self.bound(unknown, side)?;
            (self.compare(unknown, &bound.value) == side.beyond()).then_some((side, bound))
        };
        broken(Side::Lower).or_else(|| broken(Side::Upper))
    }

    /// The lower it is, the sooner the row of `basic` is repaired.
    fn rank(&self, basic: Unknown, rule: Rule) -> u64 {
        let row = self.tableau.row(basic);
        match rule {
            Rule::Shortest => row.terms.len() as u64,
            Rule::Steepest => self
                .broken_bound(basic)
                .map_or(0, |(_, bound)| row.nearness(&bound.value).to_bits()),
            Rule::Bland => 0,
        }
    }

    fn choose_leaving(&mut self, rule: Rule) -> Option<(Unknown, Side)> {
        let mut best: Option<((u64, Unknown), Side)> = None;
        let mut suspects = std::mem::take(&mut self.suspects);
        suspects.retain(|&basic| {
            let rank = (self.rank(basic, rule), basic);
            if best.is_some_and(|best| best.0 < rank) {
                return true;
            }
            match self.broken_bound(basic) {
                Some((side, _)) => best = Some((rank, side)),
                None => self.is_suspect[basic.index()] = false,
            }
            self.is_suspect[basic.index()]
        });
        self.suspects = suspects;
        best.map(|((_, basic), side)| (basic, side))
    }

    /// An unknown that can move `leaving` towards the bound that it breaks on `side`.
    fn choose_entering(&self, leaving: Unknown, side: Side, bland: bool) -> Option<Unknown> {
        let mut movable = self.tableau.row(leaving).terms.iter().filter_map(|(unknown, factor)| {
            let limit = self.bound(*unknown, side.opposite().through(factor));
            limit.is_none_or(|b| b.value != *self.tableau.value(*unknown)).then_some(*unknown)
        });
        if bland {
            return movable.next();
        }
        movable.min_by_key(|&unknown| (!self.is_free(unknown), self.tableau.column_len(unknown)))
    }

    /// The conflict of a row whose unknowns all stand at the bounds that keep it beyond `side`.
    fn explain(&self, basic: Unknown, side: Side) -> Farkas<R> {
        let row = self.tableau.row(basic);
        let terms = row.terms.iter().map(|(unknown, factor)| (*unknown, -factor));
        let oriented = terms.chain([(basic, row.scale.clone())]).map(|(unknown, factor)| {
            let multiplier = if side == Side::Lower { factor } else { -factor };
            let bound = self.bound(unknown, Side::Lower.through(&multiplier));
            (bound.expect("it stands at this bound").reason, multiplier)
        });
        oriented.collect()
    }

    /// After a [`check`](Self::check) that found no conflict: a value for each unknown.
    pub fn solution(&self, budget: &Budget) -> Result<Vec<Rational>, Stopped> {
        let mut delta = Rational::one();
        for (index, bounds) in self.bounds.iter().enumerate() {
            let (unknown, one) = (Unknown::new(index), Int::ONE);
            let row = self.tableau.row(unknown);
            let (value, scale) = match self.tableau.state(unknown) {
                State::Basic => (&row.sum, &row.scale),
                _ => (self.tableau.value(unknown), &one),
            };
            for bound in bounds.iter().flatten() {
                budget.spend(3 * number_cost(value.words()))?;
                let gap = value.minus(&bound.value.times(scale));
                if gap.real.sign() * gap.delta.sign() == Sign::Negative {
                    let room = (gap.real / gap.delta).abs();
                    if room.compare(&delta).is_lt() {
                        let exponent = room.numer().bits() as i64 - room.denom().bits() as i64 - 1;
                        delta = Rational::dyadic(Int::ONE, exponent);
                    }
                }
            }
        }
        self.tableau.solution(&delta, budget)
    }
}
