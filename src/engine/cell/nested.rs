//! Cells that many lemmas share.
//!
//! The factors that the lemmas need are gathered upwards from the conflicts, and fix one interval at
//! each level. Each lemma is then stated within those intervals. It lists only its own factors, which
//! are among the gathered ones, and so have no root inside an interval.

use crate::budget::{Budget, Stopped};
use crate::logic::Formula;
use crate::num::Sign;
use crate::poly::{SharedPoly, Var};
use crate::proof::{CellBounds, Proof, Recorder, RootOf};
use crate::real::Algebraic;

use super::builder::{Builder, is_rigid, side_of};
use super::{Bounding, Projector, Sample};

/// Stands for the conflict's variable where there is no conflict.
const NO_VAR: Var = Var(u32::MAX);

/// A sample, and the means to build cells around it.
pub struct Nest<'a> {
    pub sample: Sample,
    pub projector: Projector,
    /// The variables of the sample whose sections are single numbers. Nothing is projected onto them.
    pub fixed: Vec<Var>,
    pub budget: &'a Budget,
}

impl Nest<'_> {
    fn builder(&mut self, last: Var) -> Builder<'_> {
        let memory = (&mut self.sample, &mut self.projector);
        let mut builder = Builder::new(last, Bounding::Exact, memory, self.budget);
        builder.fixed = &self.fixed;
        builder
    }

    /// Gives `var` a value, which is this root if its cell is to be a section.
    pub fn push(&mut self, var: Var, value: Algebraic, root: Option<&RootOf>) {
        self.sample.push(var, value);
        self.fixed.extend(root.filter(|root| is_rigid(&root.poly, var, &self.fixed)).map(|_| var));
    }

    /// Whether `poly` has only fixed variables beside `var`.
    pub fn is_rigid(&self, poly: &SharedPoly, var: Var) -> bool {
        is_rigid(poly, var, &self.fixed)
    }

    pub fn pop(&mut self) {
        let var = self.sample.pop();
        self.fixed.pop_if(|last| Some(*last) == var);
    }

    /// The factors whose invariance keeps `literals` without a solution in `last`.
    pub fn needs(&mut self, literals: &[Formula], last: Var) -> Result<Vec<SharedPoly>, Stopped> {
        let mut builder = self.builder(last);
        builder.top(literals)?;
        Ok(builder.into_waiting())
    }

    /// Bounds the sample's last variable so that `factors` are invariant, as a `section` if one is
    /// given and needed. Also gives the factors that this leaves to the levels below.
    pub fn enclose(
        &mut self,
        factors: &[SharedPoly],
        section: Option<&CellBounds>,
    ) -> Result<(CellBounds, Vec<SharedPoly>), Stopped> {
        self.enclose_rank(self.sample.order().len() - 1, factors, section)
    }

    /// As [`enclose`](Self::enclose), for the variable of this rank. No factor has a higher one.
    pub fn enclose_rank(
        &mut self,
        rank: usize,
        factors: &[SharedPoly],
        section: Option<&CellBounds>,
    ) -> Result<(CellBounds, Vec<SharedPoly>), Stopped> {
        let mut builder = self.builder(NO_VAR);
        factors.iter().try_for_each(|factor| builder.wait_for(factor))?;
        let level = builder.level(rank, section)?;
        Ok((level.bounds, builder.into_waiting()))
    }

    /// The lemma that `literals` have no solution in `last` within `bounds`, which are by rank.
    pub fn lemma(
        &mut self,
        literals: &[Formula],
        last: Var,
        bounds: &[CellBounds],
        recorder: Recorder,
    ) -> Result<Proof, Stopped> {
        Ok(self.builder(last).finish(literals, bounds, recorder)?.proof)
    }

    /// The lemma that `literals` have a solution in `last` within `bounds`, as `exists` says.
    pub fn existence(
        &mut self,
        (literals, exists): (&[Formula], &Formula),
        last: Var,
        bounds: &[CellBounds],
        recorder: Recorder,
    ) -> Result<Proof, Stopped> {
        Ok(self.builder(last).prove(vec![exists.clone()], literals, bounds, recorder)?.proof)
    }

    /// The atom by which a lemma says that `var` minus `root` has this sign.
    pub fn side(&mut self, var: Var, root: &RootOf, sign: Sign) -> Result<Formula, Stopped> {
        Ok(side_of(root, &*self.sample.line(&root.poly, var, self.budget)?, var, sign))
    }
}
