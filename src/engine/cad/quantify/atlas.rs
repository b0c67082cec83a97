//! A covering of the space of the free variables by cells on which a truth is constant.

use crate::budget::Stopped;
use crate::engine::cell::Nest;
use crate::poly::{SharedPoly, Var};
use crate::real::Point;

use super::line::{End, Interval, Line, Reason};
use super::truth::{Judge, Truth};

pub enum Atlas {
    /// With a sample of each cell that it was made from.
    Constant(bool, Vec<Point>),
    /// Ascending intervals that cover the line of this variable. They may overlap.
    Stack(Var, Vec<Interval<Atlas>>),
}

/// Gives a truth at the judge's sample, at the latest when all free variables have values.
pub type Oracle<'a> = dyn FnMut(&mut Judge) -> Result<Option<Truth>, Stopped> + 'a;

impl Atlas {
    /// Covers the space of `vars` over the judge's sample, for as long as the reason holds.
    pub fn chart(
        vars: &[Var],
        judge: &mut Judge,
        oracle: &mut Oracle,
    ) -> Result<(Atlas, Reason), Stopped> {
        if let Some(Truth { holds, reason }) = oracle(judge)? {
            let (sample, mut point) = (&judge.nest.sample, Point::new());
            for &var in sample.order() {
                point.set(var, sample.point().get(var).expect("it has a value").clone());
            }
            vars.iter().for_each(|&var| point.set(var, crate::real::Algebraic::zero()));
            return Ok((Atlas::Constant(holds, vec![point]), reason));
        }
        let (&var, rest) = vars.split_first().expect("a whole sample settles the truth");
        let (mut line, budget) = (Line::new(var), judge.nest.budget);
        while let Some(gap) = line.gap(&judge.nest)? {
            let interval = judge.at(gap, |judge, root| {
                let (atlas, reason) = Atlas::chart(rest, judge, oracle)?;
                Interval::around(&mut judge.nest, &reason, root, atlas)
            })?;
            line.add(interval, budget)?;
        }
        let (mut chain, reason) = line.chain(&mut judge.nest)?;
        chain.dedup_by(|next, kept| match (&mut next.found, &mut kept.found) {
            (Atlas::Constant(a, more), Atlas::Constant(b, points)) if a == b => {
                points.append(more);
                kept.upper = next.upper.take();
                true
            }
            _ => false,
        });
        let is_constant = matches!(chain[..], [Interval { found: Atlas::Constant(..), .. }]);
        Ok((if is_constant { chain.remove(0).found } else { Atlas::Stack(var, chain) }, reason))
    }

    /// The truth at the sample, unless it needs more coordinates. The ends are continuous over the
    /// cell below, so a cell on which their polynomials are invariant stays between them.
    pub fn truth(&self, nest: &mut Nest) -> Result<Option<Truth>, Stopped> {
        let (mut atlas, mut reason) = (self, Vec::new());
        loop {
            let (var, intervals) = match atlas {
                Atlas::Constant(holds, _) => return Ok(Some(Truth { holds: *holds, reason })),
                Atlas::Stack(var, _) if nest.sample.rank(*var).is_none() => return Ok(None),
                Atlas::Stack(var, intervals) => (*var, intervals),
            };
            let mut is_below = |end: &End| -> Result<bool, Stopped> {
                let line = nest.sample.line(&end.root.poly, var, nest.budget)?;
                let place =
                    nest.sample.place(var, &line.roots[end.root.index..][..1], nest.budget)?;
                Ok(place == Err(0) || place.is_ok() && end.is_above)
            };
            for interval in intervals {
                if interval.upper.as_ref().map_or(Ok(true), &mut is_below)? {
                    reason.extend(interval.polys());
                    atlas = &interval.found;
                    break;
                }
            }
        }
    }

    /// Its samples with their truths, and the polynomials of its ends.
    pub fn survey(&self) -> (Vec<(bool, &Point)>, Vec<SharedPoly>) {
        let (mut pending, mut samples, mut polys) = (vec![self], Vec::new(), Vec::new());
        while let Some(atlas) = pending.pop() {
            match atlas {
                Atlas::Constant(holds, points) => {
                    samples.extend(points.iter().map(|p| (*holds, p)))
                }
                Atlas::Stack(_, intervals) => {
                    polys.extend(intervals.iter().flat_map(Interval::polys));
                    pending.extend(intervals.iter().map(|interval| &interval.found));
                }
            }
        }
        (samples, polys)
    }
}

impl Interval<Atlas> {
    fn polys(&self) -> impl Iterator<Item = SharedPoly> {
        self.lower.iter().chain(&self.upper).map(|end| end.root.poly.clone())
    }
}
