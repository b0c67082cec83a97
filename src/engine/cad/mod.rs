//! Cylindrical algebraic decomposition: partial as in Collins and Hong (1991), with Haehn's
//! incremental projection (2018) and the stages of Passmore's Abstract Partial CAD (2011).
//!
//! Inside this folder the variables are renamed so that each one's number is its level. Level 0 is
//! the base line, and the highest level is projected first.

mod bounds;
mod covering;
mod known;
mod lifting;
mod matrix;
mod mobility;
mod operator;
mod order;
mod projection;
pub mod quantify;
mod record;
mod sample;
mod search;
mod sieve;
mod stage;
#[cfg(test)]
mod tests;
mod tree;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model, Shape};
use crate::poly::Var;
use crate::real::ThomPoint;

use lifting::Flaw;
use matrix::Matrix;
use projection::{Level, Projection};
use sample::Sample;
use search::{Found, Search};
use sieve::{Sieve, Verdicts};
use tree::{Planted, Tree};

pub use matrix::is_open;
pub use operator::Operator;
pub use order::Order;
pub use record::Record;
pub use sieve::Refuter;
pub use stage::{Coordinates, Judge, Judgement, Plan, Theatre};

/// The ticks that the search for a model gets before anything is projected.
const FIRST_LOOK_TICKS: u64 = 300_000;

/// The choices that shape a decomposition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub operator: Operator,
    /// Whether equations restrict the projection.
    pub equational: bool,
    /// Whether polynomials with no zero within the variables' bounds are left out.
    pub purge: bool,
    /// Whether the basis is irreducible. Only [`Operator::Open`] can do with a square-free one.
    pub factor: bool,
    /// Whether a cell is dropped as soon as the formula is false on it.
    pub partial: bool,
    /// Whether each level is finished before the next is begun.
    pub by_levels: bool,
    /// Whether samples are Thom encodings, and not isolating intervals.
    pub thom: bool,
    /// What becomes of the samples, unless they are Thom encodings.
    pub samples: Samples,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Samples {
    Forgotten,
    /// Those of the latest search go in its [`Record`].
    Recorded,
    /// They serve later searches too, with the roots and signs that were found at them.
    Kept,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            operator: Operator::Brown,
            equational: true,
            purge: true,
            factor: true,
            partial: true,
            by_levels: false,
            thom: false,
            samples: Samples::Forgotten,
        }
    }
}

pub enum Answer {
    Sat(Model),
    /// The positions of some of the formulas that have no solution together.
    Unsat(Vec<usize>),
}

/// A decision procedure that keeps its projection and its samples from one conjunction to the next.
pub struct Cad {
    options: Options,
    order: Vec<Var>,
    projection: Projection,
    tree: Option<Tree>,
    verdicts: Verdicts,
    /// The cells that the latest decision kept at each level.
    kept: Vec<usize>,
}

impl Cad {
    /// `order` lists variables from the base line up. Any others go above them.
    pub fn new(order: Vec<Var>, options: Options) -> Cad {
        let (projection, verdicts) = (Projection::new(options.factor), Verdicts::default());
        Cad { options, order, projection, tree: None, verdicts, kept: Vec::new() }
    }

    pub fn options(&self) -> Options {
        self.options
    }

    pub fn order(&self) -> &[Var] {
        &self.order
    }

    pub fn cells_kept(&self) -> &[usize] {
        &self.kept
    }

    /// How many polynomials the latest projection asked a refuter about, and how many it dropped.
    pub fn sifting(&self) -> (usize, usize) {
        self.projection.sifting
    }

    /// The decomposition of the latest decision.
    pub fn record(&self) -> Record {
        let (order, steps) = (self.order.clone(), self.projection.taken());
        let is_derived = |level: &Level| level.equation.iter().any(|e| e.reasons.len() > 1);
        let lowest = self.projection.levels.iter().position(is_derived);
        let derived_from = lowest.map_or(order.len(), |level| level + 1);
        Record { order, steps, derived_from, samples: self.tree.clone() }
    }

    /// Decides the conjunction of `formulas`. Under [`Operator::Open`] each must be [open](is_open).
    /// The projection leaves out the polynomials that `refuter` shows to have no zero.
    pub fn decide(
        &mut self,
        formulas: &[Formula],
        judge: Option<&dyn Judge>,
        refuter: Option<Refuter>,
        budget: &Budget,
    ) -> Result<Answer, Stopped> {
        let matrix = self.matrix(formulas, budget)?;
        let sifting = refuter.map(|refuter| (refuter, formulas));
        if self.options.thom {
            self.search(&matrix, |_| ThomPoint::default(), judge, sifting, budget)
        } else {
            self.search(&matrix, Cad::origin, judge, sifting, budget)
        }
    }

    /// The root of the tree in which a search is to plant its samples.
    fn origin(&mut self) -> Planted {
        let samples = self.options.samples;
        let kept = self.tree.take().filter(|tree| samples == Samples::Kept && !tree.is_full());
        self.tree = kept.or_else(|| (samples != Samples::Forgotten).then(Tree::default));
        Planted::origin(self.tree.clone(), samples == Samples::Kept)
    }

    fn matrix(&mut self, formulas: &[Formula], budget: &Budget) -> Result<Matrix, Stopped> {
        budget.spend(3 * self.order.len())?;
        let mut levels: FxHashMap<Var, Var> =
            self.order.iter().copied().zip((0..).map(Var)).collect();
        for formula in Formula::subformulas(formulas) {
            let Shape::Sign(poly, _) = formula.shape() else { continue };
            for &var in poly.vars() {
                levels.entry(var).or_insert_with(|| {
                    self.order.push(var);
                    Var::new(self.order.len() - 1)
                });
            }
        }
        Matrix::new(formulas, &levels, &mut self.projection, budget)
    }

    fn search<S: Sample>(
        &mut self,
        matrix: &Matrix,
        origin: fn(&mut Cad) -> S,
        judge: Option<&dyn Judge>,
        sifting: Option<(Refuter, &[Formula])>,
        budget: &Budget,
    ) -> Result<Answer, Stopped> {
        let mut options = self.options;
        if judge.is_some() {
            // A stage judges a cell by its sample, and no lifting would notice a flaw above it.
            options = options.complete();
        }
        if !options.by_levels {
            self.projection.select_inputs(matrix, options, budget)?;
            let origin = origin(self);
            let look = || {
                Search::new(matrix, &self.projection, &self.order, options, budget)
                    .run(origin, None)
            };
            if let Some((Found::Model(model), kept)) = budget.within(FIRST_LOOK_TICKS, look)? {
                self.kept = kept;
                return Ok(Answer::Sat(model));
            }
        }
        let mut repairs = Vec::new();
        loop {
            let origin = origin(self);
            let sieve = sifting.map(|(refuter, formulas)| {
                Sieve::new(refuter, &mut self.verdicts, &self.order, formulas, budget)
            });
            let mut sieve = sieve.transpose()?;
            self.projection.select(matrix, options, &repairs, sieve.as_mut(), budget)?;
            let found;
            (found, self.kept) =
                Search::new(matrix, &self.projection, &self.order, options, budget)
                    .run(origin, judge)?;
            match found {
                Found::Model(model) => return Ok(Answer::Sat(model)),
                Found::Nothing(core) => return Ok(Answer::Unsat(core)),
                Found::Flaw(Flaw::Missing(steps)) => repairs.extend(steps),
                Found::Flaw(Flaw::Nullified) => (options, repairs) = (options.complete(), vec![]),
            }
        }
    }
}

impl Options {
    /// The nearest options under which a polynomial may vanish over a cell.
    fn complete(self) -> Options {
        let operator = match self.operator {
            Operator::Brown | Operator::McCallum => Operator::Lazard,
            complete => complete,
        };
        Options { operator, equational: false, ..self }
    }
}
