//! Covers the line over a sample with intervals, each of which a reason holds on.

use std::cmp::Ordering;

use crate::budget::{Budget, Stopped};
use crate::engine::cell::{Nest, Set};
use crate::logic::Relation;
use crate::num::Sign;
use crate::poly::{SharedPoly, Var};
use crate::proof::{CellBounds, RootOf, Source};
use crate::real::{Algebraic, SignLine};

/// Irreducible polynomials in the sample's variables, which are to be order-invariant.
pub type Reason = Vec<SharedPoly>;

/// A place just below or just above a root.
#[derive(Clone)]
pub struct End {
    pub root: RootOf,
    value: Algebraic,
    pub is_above: bool,
}

impl End {
    fn compare(&self, other: &End, budget: &Budget) -> Result<Ordering, Stopped> {
        Ok(self.value.compare(&other.value, budget)?.then(self.is_above.cmp(&other.is_above)))
    }
}

/// Compares two ends of which a missing one is less than all others, or else greater.
fn compare(
    ends: [&Option<End>; 2],
    missing: Ordering,
    budget: &Budget,
) -> Result<Ordering, Stopped> {
    Ok(match ends {
        [Some(a), Some(b)] => a.compare(b, budget)?,
        [None, Some(_)] => missing,
        [Some(_), None] => missing.reverse(),
        [None, None] => Ordering::Equal,
    })
}

pub struct Interval<T> {
    pub lower: Option<End>,
    pub upper: Option<End>,
    /// What keeps it an interval on which its own reason holds.
    pub below: Reason,
    pub found: T,
}

impl<T> Interval<T> {
    /// The widest interval around the sample's last coordinate on which `reason` is invariant.
    /// If that coordinate is fixed, as this `root`, it is a point.
    pub fn around(
        nest: &mut Nest,
        reason: &Reason,
        root: Option<RootOf>,
        found: T,
    ) -> Result<Self, Stopped> {
        let var = *nest.sample.order().last().expect("the sample has a coordinate");
        let (bounds, below) = nest.enclose(reason, root.map(CellBounds::Section).as_ref())?;
        let mut end = |root: Option<RootOf>, is_above| -> Result<_, Stopped> {
            let Some(root) = root else { return Ok(None) };
            let value = nest.sample.line(&root.poly, var, nest.budget)?.roots[root.index].clone();
            Ok(Some(End { root, value, is_above }))
        };
        let (lower, upper) = match bounds {
            CellBounds::Section(root) => (end(Some(root.clone()), false)?, end(Some(root), true)?),
            CellBounds::Sector(lower, upper) => (end(lower, true)?, end(upper, false)?),
        };
        Ok(Interval { lower, upper, below, found })
    }
}

/// A value for a variable.
pub struct Gap {
    pub var: Var,
    pub value: Algebraic,
    /// If the value is all that is left between two intervals, and depends only on fixed variables.
    /// That fixes this variable too.
    pub root: Option<RootOf>,
}

pub struct Line<T> {
    var: Var,
    uncovered: Set,
    /// By their lower ends.
    intervals: Vec<Interval<T>>,
}

impl<T> Line<T> {
    pub fn new(var: Var) -> Self {
        Line { var, uncovered: Set::ALL, intervals: Vec::new() }
    }

    /// A value that no interval holds yet.
    pub fn gap(&self, nest: &Nest) -> Result<Option<Gap>, Stopped> {
        if self.uncovered.is_empty() {
            return Ok(None);
        }
        let value = self.uncovered.pick(nest.budget)?;
        let touching = |side: fn(&Interval<T>) -> &Option<End>| -> Result<_, Stopped> {
            let mut roots = Vec::new();
            for end in self.intervals.iter().flat_map(side) {
                nest.budget.spend(5)?;
                if end.value == value {
                    roots.push(&end.root);
                }
            }
            Ok(roots)
        };
        let (below, above) = (touching(|i| &i.upper)?, touching(|i| &i.lower)?);
        let is_isolated = !below.is_empty() && !above.is_empty();
        let mut roots = below.into_iter().chain(above).filter(|_| is_isolated);
        let root = roots.find(|root| nest.is_rigid(&root.poly, self.var)).cloned();
        Ok(Some(Gap { var: self.var, value, root }))
    }

    pub fn add(&mut self, interval: Interval<T>, budget: &Budget) -> Result<(), Stopped> {
        let beyond = |end: &End| {
            let signs = vec![Sign::Negative, Sign::Positive];
            let relation = if end.is_above { Relation::Gt } else { Relation::Ge };
            Set::of_signs(&SignLine { roots: vec![end.value.clone()], signs }, relation)
        };
        let from = interval.lower.as_ref().map_or(Set::ALL, beyond);
        let to = interval.upper.as_ref().map_or(Set::ALL, |end| beyond(end).complement());
        let outside = from.intersect(&to, budget)?.complement();
        self.uncovered = self.uncovered.intersect(&outside, budget)?;
        let (mut low, mut high) = (0, self.intervals.len());
        while low < high {
            let middle = low.midpoint(high);
            let ends = [&self.intervals[middle].lower, &interval.lower];
            match compare(ends, Ordering::Less, budget)? {
                Ordering::Less => low = middle + 1,
                _ => high = middle,
            }
        }
        self.intervals.insert(low, interval);
        Ok(())
    }

    /// The fewest intervals that cover the line, ascending, and the reason why they still do.
    pub fn chain(self, nest: &mut Nest) -> Result<(Vec<Interval<T>>, Reason), Stopped> {
        let (budget, mut chain, mut reason) = (nest.budget, Vec::<Interval<T>>::new(), Vec::new());
        let mut intervals = self.intervals.into_iter().peekable();
        while chain.last().is_none_or(|last| last.upper.is_some()) {
            let reached = chain.last().and_then(|last| last.upper.clone());
            let mut best = intervals.next().expect("the intervals cover the line");
            while let Some(next) = intervals.peek()
                && compare([&next.lower, &reached], Ordering::Less, budget)?.is_le()
                && let Some(next) = intervals.next()
            {
                if compare([&next.upper, &best.upper], Ordering::Greater, budget)?.is_gt() {
                    best = next;
                }
            }
            if let (Some(a), Some(b)) = (&reached, &best.lower) {
                let (p, q) = (&a.root.poly, &b.root.poly);
                if p != q && !(nest.is_rigid(p, self.var) && nest.is_rigid(q, self.var)) {
                    let source = Source::Resultant(p.min(q).clone(), p.max(q).clone(), self.var);
                    reason.extend(factors(source, nest)?);
                }
            }
            reason.append(&mut best.below);
            chain.push(best);
        }
        Ok((chain, distinct(reason, budget)?))
    }
}

pub fn factors(source: Source, nest: &mut Nest) -> Result<Reason, Stopped> {
    let projection = nest.projector.project(source, nest.budget)?;
    Ok(projection.factors.iter().map(|(factor, _)| factor.clone()).collect())
}

pub fn distinct(mut reason: Reason, budget: &Budget) -> Result<Reason, Stopped> {
    budget.spend(5 + 3 * reason.len())?;
    let mut seen = rustc_hash::FxHashSet::default();
    reason.retain(|poly| seen.insert(poly.clone()));
    Ok(reason)
}
