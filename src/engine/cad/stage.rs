//! The stages of Abstract Partial CAD (Passmore, 2011, algorithm 7.6.3).
//!
//! A stage selects cells, describes a region that holds their samples, and hands the formulas with
//! that region to a proof procedure. If they have no solution there, they have none over those
//! samples, and so by delineability none over the selected cells.

use std::ops::Range;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model, Relation};
use crate::num::{Rational, RationalExt};
use crate::poly::{Poly, Var};
use crate::real::Algebraic;

/// Which cells are tried together at each step. Cells are in lexicographic order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// All, then each half, then each quarter, and so on.
    Halves,
    /// One at a time.
    Each,
}

/// The region that stands for the selected samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construction {
    /// The least box that holds them all.
    Box,
    /// The samples themselves, or tight boxes where they are irrational.
    Points,
}

#[derive(Clone, Debug)]
pub struct Stage<P> {
    pub selection: Selection,
    /// The covering width: how many selections are tried.
    pub width: usize,
    pub construction: Construction,
    pub procedure: P,
}

/// A stage for each level from the base up. The last also serves for the levels above it.
#[derive(Clone, Debug)]
pub struct Theatre<P>(pub Vec<Stage<P>>);

impl<P> Theatre<P> {
    pub fn stage(&self, level: usize) -> &Stage<P> {
        &self.0[level.min(self.0.len() - 1)]
    }

    /// The same theatre with each procedure replaced by its image.
    pub fn map<Q>(&self, image: impl Fn(&P) -> Q) -> Theatre<Q> {
        Theatre(self.0.iter().map(|stage| stage.with(image(&stage.procedure))).collect())
    }
}

impl<P> Stage<P> {
    pub fn with<Q>(&self, procedure: Q) -> Stage<Q> {
        Stage {
            selection: self.selection,
            width: self.width,
            construction: self.construction,
            procedure,
        }
    }
}

pub enum Judgement {
    Sat(Model),
    Unsat,
    Unknown,
}

/// A theatre whose procedures can be run.
pub trait Judge {
    fn stage(&self, level: usize) -> Stage<()>;

    /// Whether the formulas that are being decided have a solution in `region`.
    fn judge(&self, level: usize, region: Formula) -> Result<Judgement, Stopped>;
}

pub(super) enum Ending {
    Model(Model),
    /// The positions of the cells that are left.
    Kept(Vec<usize>),
}

type Coordinates = Vec<(Var, Algebraic)>;

pub(super) fn perform(
    judge: &dyn Judge,
    level: usize,
    samples: &[Coordinates],
    budget: &Budget,
) -> Result<Ending, Stopped> {
    let stage = judge.stage(level);
    let mut kept: Vec<usize> = (0..samples.len()).collect();
    let mut undecided = rustc_hash::FxHashSet::default();
    let mut step = 1;
    while step <= stage.width.min(4 * kept.len()) {
        let range = stage.selection.select(kept.len(), step);
        let selected: Vec<_> = kept[range.clone()].iter().map(|&i| &samples[i]).collect();
        budget.spend(10 + 100 * selected.len() * (level + 1))?;
        step += 1;
        let region = match stage.construction {
            _ if selected.is_empty() => continue,
            Construction::Box => hull(&selected),
            Construction::Points => Formula::or(selected.chunks(1).map(hull)),
        };
        if undecided.contains(&region) {
            continue;
        }
        match judge.judge(level, region.clone())? {
            Judgement::Sat(model) => return Ok(Ending::Model(model)),
            Judgement::Unknown => drop(undecided.insert(region)),
            Judgement::Unsat => {
                kept.drain(range);
                step = 1;
            }
        }
    }
    Ok(Ending::Kept(kept))
}

impl Selection {
    /// The selection among `count` cells at a `step`, which is counted from 1.
    fn select(self, count: usize, step: usize) -> Range<usize> {
        match self {
            Selection::Each => (step - 1).min(count)..step.min(count),
            Selection::Halves => (0..step.ilog2()).rev().fold(0..count, |range, bit| {
                let middle = range.start + range.len().div_ceil(2);
                if step >> bit & 1 == 0 { range.start..middle } else { middle..range.end }
            }),
        }
    }
}

/// A box with rational corners that holds the samples.
fn hull(samples: &[&Coordinates]) -> Formula {
    Formula::and(samples[0].iter().enumerate().flat_map(|(i, &(var, _))| {
        let ends = || samples.iter().map(|sample| sample[i].1.bounds());
        let low = ends().map(|ends| ends.0).min_by(Rational::compare);
        let high = ends().map(|ends| ends.1).max_by(Rational::compare);
        let side = |end: Rational, relation| {
            let (numerator, denominator) = end.into_raw();
            Formula::atom(
                &(Poly::var(var).scale(&denominator) - Poly::constant(numerator)),
                relation,
            )
        };
        let sides = [low.map(|x| side(x, Relation::Ge)), high.map(|x| side(x, Relation::Le))];
        sides.into_iter().flatten()
    }))
}
