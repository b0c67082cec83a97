//! The stages of Abstract Partial CAD (Passmore, 2011, algorithm 7.6.3).
//!
//! A stage selects samples, describes a region, and hands the formulas with that region to a proof
//! procedure. If they have no solution there, they have none over the samples that lie in the
//! region, and so by delineability none over those samples' cells. Which samples lie there is
//! tested here, so no selection or region can make an answer wrong.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model};
use crate::poly::Var;
use crate::proof::Proof;
use crate::real::Algebraic;

/// A sample, from the base line up.
pub type Coordinates = Vec<(Var, Algebraic)>;

/// The thesis's covering width, cell selection and formula construction, for one level of one case.
/// Samples come in lexicographic order, and steps are counted from 1.
pub trait Plan {
    /// How many steps are tried on these samples.
    fn width(&self, samples: &[&Coordinates]) -> Result<usize, Stopped>;

    /// The region to try at a step, unless it selects nothing.
    fn region(&self, samples: &[&Coordinates], step: usize) -> Result<Option<Formula>, Stopped>;
}

/// A stage for each level from the base up. The last also serves for the levels above it.
#[derive(Clone, Debug)]
pub struct Theatre<S>(pub Vec<S>);

impl<S> Theatre<S> {
    pub fn stage(&self, level: usize) -> &S {
        &self.0[level.min(self.0.len() - 1)]
    }

    /// The same theatre with each stage replaced by its image.
    pub fn map<T>(&self, image: impl Fn(&S) -> T) -> Theatre<T> {
        Theatre(self.0.iter().map(image).collect())
    }
}

pub enum Judgement {
    Sat(Model),
    /// Refutes the formulas together with the region.
    Unsat(Proof),
    Unknown,
}

/// A theatre whose procedures can be run.
pub trait Judge {
    fn plan(&self, level: usize) -> Box<dyn Plan + '_>;

    /// Whether the formulas that are being decided have a solution in `region`.
    fn judge(&self, level: usize, region: Formula) -> Result<Judgement, Stopped>;
}

/// Why a sample is dropped: the region holds there whatever values the other variables have.
#[expect(dead_code, reason = "the certificate covers the dropped cells again")]
pub(super) struct Exclusion {
    pub region: Formula,
    /// Refutes the formulas together with the region.
    pub proof: Proof,
}

pub(super) enum Ending {
    Model(Model),
    /// For each sample, why it is dropped, or `None` if it is kept.
    Judged(Vec<Option<Arc<Exclusion>>>),
}

pub(super) fn perform(
    judge: &dyn Judge,
    level: usize,
    samples: &[Coordinates],
    budget: &Budget,
) -> Result<Ending, Stopped> {
    let plan = judge.plan(level);
    let mut exclusions = vec![None; samples.len()];
    let mut tried = FxHashSet::default();
    'afresh: loop {
        let kept: Vec<_> = (0..samples.len()).filter(|&i| exclusions[i].is_none()).collect();
        let left: Vec<_> = kept.iter().map(|&i| &samples[i]).collect();
        let width = if left.is_empty() { 0 } else { plan.width(&left)? };
        for step in 1..=width {
            budget.spend(10 + left.len())?;
            let region = plan.region(&left, step)?;
            let Some(region) = region.filter(|region| tried.insert(region.clone())) else {
                continue;
            };
            let proof = match judge.judge(level, region.clone())? {
                Judgement::Sat(model) => return Ok(Ending::Model(model)),
                Judgement::Unknown => continue,
                Judgement::Unsat(proof) => proof,
            };
            let exclusion = Arc::new(Exclusion { region: region.clone(), proof });
            for &i in &kept {
                if lies_in(&samples[i], &region, budget)? {
                    exclusions[i] = Some(exclusion.clone());
                }
            }
            if kept.iter().any(|&i| exclusions[i].is_some()) {
                continue 'afresh;
            }
        }
        return Ok(Ending::Judged(exclusions));
    }
}

/// Whether the atoms that `sample` decides are enough to make `region` true. An atom with a
/// variable of a higher level stays open, since the cell's cylinder has every value of it.
fn lies_in(sample: &Coordinates, region: &Formula, budget: &Budget) -> Result<bool, Stopped> {
    let mut point = Model::default();
    sample.iter().for_each(|(var, value)| point.reals.set(*var, value.clone()));
    let mut images = FxHashMap::default();
    for formula in Formula::subformulas([region]) {
        budget.spend(10)?;
        let is_given = |var: &Var| sample.iter().any(|(given, _)| given == var);
        let image = match formula.as_atom() {
            Some(atom) if atom.poly.vars().iter().all(is_given) => {
                Formula::constant(atom.relation.holds(point.sign(atom.poly, budget)?))
            }
            _ => formula
                .with_operands(formula.operands().iter().map(|f| f.image_in(&images)).collect()),
        };
        images.insert(formula, image);
    }
    Ok(region.image_in(&images).is_true())
}
