//! The search of a decomposition for a cell on which the formulas hold.

use std::collections::BTreeSet;

use crate::budget::{Budget, Stopped};
use crate::logic::Model;
use crate::poly::Var;
use crate::real::Algebraic;

use super::Options;
use super::lifting::{Cell, Flaw, Halt, Lifter};
use super::matrix::{Matrix, Signs};
use super::projection::Projection;
use super::sample::Sample;
use super::stage::{self, Judge};

pub enum Found {
    Model(Model),
    /// The positions of the formulas that rule out every cell.
    Nothing(Vec<usize>),
    Flaw(Flaw),
}

pub struct Search<'a> {
    pub lifter: Lifter<'a>,
    order: &'a [Var],
    options: Options,
    /// The positions of the formulas that have been used to drop cells.
    core: BTreeSet<usize>,
    uses_all: bool,
    kept: Vec<usize>,
}

impl<'a> Search<'a> {
    pub fn new(
        matrix: &'a Matrix,
        projection: &'a Projection,
        order: &'a [Var],
        options: Options,
        budget: &'a Budget,
    ) -> Self {
        let lifter = Lifter {
            matrix,
            projection,
            operator: options.operator,
            is_exhaustive: !options.partial,
            budget,
        };
        let (core, kept) = (projection.reasons().collect(), vec![0; projection.levels.len()]);
        Search { lifter, order, options, core, uses_all: false, kept }
    }

    /// What it finds, and the number of cells that it kept at each level.
    pub fn run<S: Sample>(
        mut self,
        origin: S,
        judge: Option<&dyn Judge>,
    ) -> Result<(Found, Vec<usize>), Stopped> {
        let origin = self.lifter.origin(origin);
        let result =
            if self.options.by_levels { self.by_levels(origin, judge) } else { self.over(origin) };
        let found = match result {
            Ok(Some(model)) => Found::Model(model),
            Ok(None) if self.uses_all => Found::Nothing((0..self.lifter.matrix.len()).collect()),
            Ok(None) => Found::Nothing(self.core.into_iter().collect()),
            Err(Halt::Flaw(flaw)) => Found::Flaw(flaw),
            Err(Halt::Stopped(stopped)) => return Err(stopped),
        };
        Ok((found, self.kept))
    }

    /// A model over `cell`, depth first. Sectors go first, as their samples are rational.
    pub fn over<S: Sample>(&mut self, cell: Cell<S>) -> Result<Option<Model>, Halt> {
        let mut pending = vec![cell];
        while let Some(cell) = pending.pop() {
            if let Some(model) = self.model(&cell)? {
                return Ok(Some(model));
            }
            if cell.height < self.kept.len() {
                let mut cells = self.lift(&cell, self.options.partial)?;
                self.kept[cell.height] += cells.len();
                cells.sort_by_key(|cell| cell.sections);
                pending.extend(cells.into_iter().rev());
            }
        }
        Ok(None)
    }

    /// Passmore's theatrical lifting: each level's stage sees all the cells of that level.
    fn by_levels<S: Sample>(
        &mut self,
        origin: Cell<S>,
        judge: Option<&dyn Judge>,
    ) -> Result<Option<Model>, Halt> {
        let mut cells = vec![origin];
        for height in 0..self.kept.len() {
            let is_top = height + 1 == self.kept.len();
            for cell in std::mem::take(&mut cells) {
                cells.extend(self.lift(&cell, self.options.partial && !is_top)?);
            }
            if let Some(judge) = judge.filter(|_| !is_top) {
                self.uses_all = true;
                let samples = cells.iter().map(|cell| self.coordinates(cell));
                let samples: Vec<_> = samples.collect::<Result<_, _>>()?;
                match stage::perform(judge, height, &samples, self.lifter.budget)? {
                    stage::Ending::Model(model) => return Ok(Some(model)),
                    stage::Ending::Judged(exclusions) => {
                        let mut exclusions = exclusions.into_iter();
                        cells.retain(|_| exclusions.next().flatten().is_none());
                    }
                }
            }
            self.kept[height] = cells.len();
        }
        Ok(cells.iter().find_map(|cell| self.model(cell).transpose()).transpose()?)
    }

    fn lift<S: Sample>(&mut self, cell: &Cell<S>, prune: bool) -> Result<Vec<Cell<S>>, Halt> {
        let lifter = self.lifter;
        lifter.lift(cell, &mut |signs| Ok(!prune || self.truth(signs)? != Some(false)))
    }

    /// The truth of the conjunction. For a small core, blame goes to a formula that has some already.
    fn truth(&mut self, signs: &Signs) -> Result<Option<bool>, Stopped> {
        let truths = self.lifter.matrix.truths(signs, self.lifter.budget)?;
        let failing = (0..truths.len()).filter(|&i| truths[i] == Some(false));
        if let Some(blamed) = failing.min_by_key(|i| !self.core.contains(i)) {
            self.core.insert(blamed);
            return Ok(Some(false));
        }
        Ok(truths.iter().all(Option::is_some).then_some(true))
    }

    /// A model at the sample, if the formulas are known to hold there.
    fn model<S: Sample>(&mut self, cell: &Cell<S>) -> Result<Option<Model>, Stopped> {
        let booleans = match self.truth(&cell.signs)? {
            Some(true) => Some(Model::default()),
            None if cell.height == self.kept.len() => {
                self.uses_all = true;
                self.lifter.matrix.choose_booleans(&cell.signs, self.lifter.budget)?
            }
            _ => None,
        };
        let Some(mut model) = booleans else { return Ok(None) };
        self.coordinates(cell)?.into_iter().for_each(|(var, value)| model.reals.set(var, value));
        Ok(Some(model))
    }

    /// The sample, by the variables' own names.
    pub fn coordinates<S: Sample>(&self, cell: &Cell<S>) -> Result<Vec<(Var, Algebraic)>, Stopped> {
        let point = cell.sample.point(self.lifter.budget)?;
        let used = (0..cell.height).filter(|&level| self.lifter.matrix.used[level]);
        Ok(used
            .filter_map(|level| Some((self.order[level], point.get(Var::new(level))?.clone())))
            .collect())
    }
}
