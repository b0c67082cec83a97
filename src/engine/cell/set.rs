//! Finite unions of intervals with algebraic ends.

use std::cmp::Ordering;

use num_traits::Signed;

use crate::budget::{Budget, Stopped};
use crate::logic::{Relation, RootAtom};
use crate::num::{Rational, RationalExt, Sign};
use crate::real::{Algebraic, SignLine, rational_between};

/// Just below a number or just above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Below,
    Above,
}

/// A place where membership changes.
#[derive(Clone, Debug)]
struct Cut(Algebraic, Side);

impl Cut {
    fn compare(&self, other: &Cut, budget: &Budget) -> Result<Ordering, Stopped> {
        Ok(self.0.compare(&other.0, budget)?.then(self.1.cmp(&other.1)))
    }
}

/// A set of real numbers.
#[derive(Clone, Debug)]
pub struct Set {
    /// Whether it holds the numbers below the first cut.
    starts_inside: bool,
    cuts: Vec<Cut>,
}

impl Set {
    pub const ALL: Set = Set { starts_inside: true, cuts: Vec::new() };

    /// Where a polynomial with these signs has this relation to zero.
    pub fn of_signs(line: &SignLine, relation: Relation) -> Set {
        let (mut cuts, at_root) = (Vec::new(), relation.holds(Sign::Zero));
        for (root, around) in line.roots.iter().zip(line.signs.windows(2)) {
            for (side, sign) in [(Side::Below, around[0]), (Side::Above, around[1])] {
                if relation.holds(sign) != at_root {
                    cuts.push(Cut(root.clone(), side));
                }
            }
        }
        Set { starts_inside: relation.holds(line.signs[0]), cuts }
    }

    /// Where a root atom has the value `truth`, given the roots of its polynomial.
    pub fn of_root(line: &SignLine, atom: &RootAtom, truth: bool) -> Set {
        let Some(root) = line.roots.get(atom.index) else {
            return Set { starts_inside: !truth, cuts: Vec::new() };
        };
        let distance =
            SignLine { roots: vec![root.clone()], signs: vec![Sign::Negative, Sign::Positive] };
        let relation = Relation::from(atom.sign);
        Set::of_signs(&distance, if truth { relation } else { !relation })
    }

    pub fn is_empty(&self) -> bool {
        !self.starts_inside && self.cuts.is_empty()
    }

    pub fn is_all(&self) -> bool {
        self.starts_inside && self.cuts.is_empty()
    }

    /// Whether it holds one number and no other.
    pub fn is_point(&self) -> bool {
        !self.starts_inside && matches!(&self.cuts[..], [low, high] if low.0 == high.0)
    }

    pub fn complement(&self) -> Set {
        Set { starts_inside: !self.starts_inside, cuts: self.cuts.clone() }
    }

    /// The ends of its intervals, two by two.
    fn ends(&self) -> Vec<Option<&Algebraic>> {
        let cuts = self.cuts.iter().map(|cut| Some(&cut.0));
        self.starts_inside.then_some(None).into_iter().chain(cuts).chain([None]).collect()
    }

    /// A number in its interior, if it has one. The simplest is passed over, as the likeliest root.
    pub fn inner_point(&self, budget: &Budget) -> Result<Option<Rational>, Stopped> {
        let ends = self.ends();
        let wide = ends.chunks_exact(2).find(|ends| ends[0].is_none() || ends[0] != ends[1]);
        let Some(&[low, high]) = wide else { return Ok(None) };
        let simplest = rational_between(low, high, budget)?.into();
        rational_between(Some(&simplest), high, budget).map(Some)
    }

    pub fn intersect(&self, other: &Set, budget: &Budget) -> Result<Set, Stopped> {
        budget.spend(5 + 4 * (self.cuts.len() + other.cuts.len()))?;
        let (mut in_left, mut in_right) = (self.starts_inside, other.starts_inside);
        let (mut left, mut right) = (self.cuts.iter().peekable(), other.cuts.iter().peekable());
        let mut both = Set { starts_inside: in_left && in_right, cuts: Vec::new() };
        loop {
            let order = match (left.peek(), right.peek()) {
                (Some(a), Some(b)) => a.compare(b, budget)?,
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
                (None, None) => return Ok(both),
            };
            let (a, b) = (left.next_if(|_| order.is_le()), right.next_if(|_| order.is_ge()));
            let was_inside = in_left && in_right;
            in_left ^= a.is_some();
            in_right ^= b.is_some();
            if was_inside != (in_left && in_right) {
                both.cuts.extend(a.or(b).cloned());
            }
        }
    }

    pub fn contains(&self, value: &Algebraic, budget: &Budget) -> Result<bool, Stopped> {
        let mut inside = self.starts_inside;
        for Cut(at, side) in &self.cuts {
            match value.compare(at, budget)? {
                Ordering::Less => break,
                Ordering::Equal if *side == Side::Above => break,
                _ => inside = !inside,
            }
        }
        Ok(inside)
    }

    /// A simple member of a set that is not empty. One from the interior of an interval is best,
    /// because the cell around it is the largest.
    pub fn pick(&self, budget: &Budget) -> Result<Algebraic, Stopped> {
        if self.contains(&Algebraic::zero(), budget)? {
            return Ok(Algebraic::zero());
        }
        let ends = self.ends();
        let mut members = Vec::new();
        for interval in ends.chunks_exact(2) {
            members.push(match (interval[0], interval[1]) {
                (Some(low), Some(high)) if low == high => (true, low.clone()),
                (low, high) => (false, rational_between(low, high, budget)?.into()),
            });
        }
        let size = |value: &Algebraic| value.as_rational().map(|r| (r.bits(), r.is_negative()));
        let best = members
            .into_iter()
            .min_by_key(|(isolated, value)| (*isolated, value.degree(), size(value)));
        Ok(best.expect("the set is not empty").1)
    }
}
