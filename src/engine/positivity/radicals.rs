//! Refutes "a sum of radicals is negative" on a cone, by subdivision.
//!
//! On each simplex, every radical gets a rational bound that is exact at the corners. What is left is
//! a polynomial, whose coefficients in the simplex's coordinates must not be negative. The error of a
//! bound is of second order at a corner, and shrinks with the simplex. So a sharp inequality is proved
//! once its points of equality are corners, if the radicals are rational there.

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Constraint, Formula, Relation};
use crate::num::{Int, Rational};
use crate::poly::{Poly, Var};
use crate::proof::{Proof, Recorder};

use super::bounds::Estimate;
use super::cell::{Cell, Open};
use super::cut::{self, Cut};
use super::equality::Zeros;
use super::guess::Fit;
use super::subdivision::{Cover, first_cell, prune};

const MAX_DEPTH: usize = 40;
const MAX_VARS: usize = 7;
const MAX_DEGREE: u32 = 100;

/// A term `coefficient * value`, of which it is known that `value >= 0`, `bottom > 0` and
/// `bottom * value^index = top`. Only `value` may have variables that are not the cone's.
pub struct Radical {
    pub coefficient: Poly,
    pub value: Poly,
    pub index: u32,
    pub top: Poly,
    pub bottom: Poly,
    /// The degree of `value`, as a homogeneous function.
    pub degree: i64,
}

/// The terms all have one degree, and it is known that their sum has this `relation` to zero.
pub struct RadicalSum {
    pub rational: Poly,
    pub radicals: Vec<Radical>,
    /// `Lt` or `Le`.
    pub relation: Relation,
    /// Homogeneous atoms that hold.
    pub cone: Vec<Constraint>,
}

impl RadicalSum {
    pub fn constraint(&self, budget: &Budget) -> Result<Constraint, Stopped> {
        let mut sum = self.rational.clone();
        for radical in &self.radicals {
            sum += radical.coefficient.times(&radical.value, budget)?;
        }
        Ok(Constraint::new(sum, self.relation))
    }
}

/// Refutes facts that confine the variables to a face of a simplex.
pub type OnFace<'a> = dyn FnMut(&[Fact]) -> Result<Option<Proof>, Stopped> + 'a;

/// `facts` must hold all that is known of `sum`. It gives up after this many `cells`.
pub fn by_bounds(
    (sum, facts): (&RadicalSum, &[Fact]),
    cells: usize,
    on_face: &mut OnFace,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let parts = sum.radicals.iter().flat_map(|r| [&r.coefficient, &r.top, &r.bottom]);
    let polys: Vec<&Poly> = [&sum.rational].into_iter().chain(parts).collect();
    let mut vars: Vec<_> = polys
        .iter()
        .copied()
        .chain(sum.cone.iter().map(|c| &c.poly))
        .flat_map(Poly::vars)
        .collect();
    vars.sort_unstable();
    vars.dedup();
    let degrees =
        polys.iter().copied().chain(sum.cone.iter().map(|atom| &atom.poly)).map(Poly::degree);
    if vars.is_empty() || vars.len() > MAX_VARS || degrees.max() > Some(MAX_DEGREE) {
        return Ok(None);
    }
    let carried = polys.into_iter().map(|poly| poly.clone().into()).collect();
    let Some(cell) = first_cell(&sum.cone, carried, &vars, Cover::Simplices, budget)? else {
        return Ok(None);
    };
    let (facts, given) = (facts.to_vec(), facts.len());
    Search { sum, facts, given, cells, on_face, recorder, budget }.triangulate(cell, 0)
}

/// A cut where the coefficients of `poly`, or of an open atom, are worst.
fn at_obstacle(cell: &Cell, poly: Poly) -> Option<Cut> {
    let (atom, mut probe) = (Constraint::new(Poly::zero(), Relation::Lt), cell.clone());
    probe.open.push(Open { atom: &atom, poly, scale: Rational::from(Int::ONE) });
    cut::at_obstacle(&probe)
}

/// Where `poly` is zero at a corner, its terms of lowest order there stay as they are, however small
/// the cell gets. If some are negative, this cuts the angle at that corner.
fn at_sharp_corner(cell: &Cell, poly: &Poly) -> Option<Cut> {
    let bare = Cell { open: Vec::new(), ..cell.clone() };
    sharp_corners(poly).find_map(|(_, lowest)| at_obstacle(&bare, lowest))
}

/// The corners at which `poly` is zero, each with its terms of lowest order there.
fn sharp_corners(poly: &Poly) -> impl Iterator<Item = (Var, Poly)> {
    let sharp = poly.degrees().into_iter().filter(|&(_, degree)| degree < poly.degree());
    sharp.map(|(var, _)| (var, poly.leading_coefficient_in(var)))
}

fn has_negative(poly: &Poly) -> bool {
    poly.terms().iter().any(|(_, coefficient)| *coefficient < Int::ZERO)
}

struct Search<'a, 'f> {
    sum: &'a RadicalSum,
    /// The given facts, and then what is assumed on the way to the cell.
    facts: Vec<Fact>,
    given: usize,
    cells: usize,
    on_face: &'a mut OnFace<'f>,
    recorder: Recorder,
    budget: &'a Budget,
}

impl Search<'_, '_> {
    /// Cuts the cone into simplices.
    fn triangulate(&mut self, mut cell: Cell, depth: usize) -> Result<Option<Proof>, Stopped> {
        if let Some(end) = self.visit(&mut cell, depth)? {
            return Ok(end);
        }
        if let Some(cut) = cut::towards_simplex(&cell) {
            return self.split(&cell, &cut, |search, part, _| search.triangulate(part, depth + 1));
        }
        let vars = cell.distinct_vars();
        let Some(zeros) = Zeros::find(self.sum, &cell, &vars, self.budget)? else {
            return Ok(None);
        };
        let weight = |var| Int::from((cell.corners[&var].weight * 6.0).round().max(1.0) as i64);
        let terms = vars.into_iter().map(|var| Poly::var(var).scale(&weight(var)));
        let rewritten = terms.fold(Poly::zero(), |sum, term| sum + term).primitive().1;
        let size = [cell.coordinates.expand(&rewritten, self.budget)?];
        cell.carried.push(rewritten.into());
        self.assuming(&size, |search| search.refute(cell, &size[0], &zeros, 0))
    }

    /// How the search ends at this cell, if it does before any bound is tried.
    fn visit(&mut self, cell: &mut Cell, depth: usize) -> Result<Option<Option<Proof>>, Stopped> {
        if self.cells == 0 || depth > MAX_DEPTH {
            return Ok(Some(None));
        }
        self.cells -= 1;
        self.budget.spend(3000)?;
        Ok(prune(cell, &self.facts, self.recorder, self.budget)?.map(Some))
    }

    /// `size` is a linear form that is positive on the cell. It is the last that the cell carries.
    fn refute(
        &mut self,
        mut cell: Cell,
        size: &Poly,
        zeros: &Zeros,
        depth: usize,
    ) -> Result<Option<Proof>, Stopped> {
        if let Some(end) = self.visit(&mut cell, depth)? {
            return Ok(end);
        }
        let first = Fit { depth, follows_zeros: true, tangent_at: None };
        let (mut rest, mut fits) = (Poly::zero(), vec![first]);
        while let Some(fit) = fits.pop() {
            let estimate = Estimate::new(self.sum, &cell, fit, self.budget)?;
            rest = estimate.rest.numerator().clone();
            if cell.coordinates.signs(&rest, self.budget)?.implies(!self.sum.relation) {
                return self.assuming(&estimate.faces(&cell, self.budget)?, |search| {
                    let Search { sum, facts, recorder, budget, .. } = &*search;
                    estimate.prove(sum, &cell, size, facts, *recorder, budget).map(Some)
                });
            }
            if fit == first
                && let Some(corner) = sharp_corners(&rest).find(|(_, lowest)| has_negative(lowest))
            {
                fits.push(Fit { tangent_at: Some(corner.0), ..first });
            }
            if fit.follows_zeros && !estimate.faces(&cell, self.budget)?.is_empty() {
                fits.push(Fit { follows_zeros: false, ..fit });
            }
        }
        let cut = zeros
            .cut()
            .or_else(|| at_sharp_corner(&cell, &rest))
            .or_else(|| at_obstacle(&cell, rest));
        let Some(cut) = cut.or_else(|| cut::longest_edge(&cell).filter(|_| depth < MAX_DEPTH / 2))
        else {
            return Ok(None);
        };
        self.split(&cell, &cut, |search, part, side| {
            search.refute(part, size, &zeros.after(&cut, side), depth + 1)
        })
    }

    fn split<'c>(
        &mut self,
        cell: &Cell<'c>,
        cut: &Cut,
        work: impl Fn(&mut Self, Cell<'c>, usize) -> Result<Option<Proof>, Stopped>,
    ) -> Result<Option<Proof>, Stopped> {
        let (mut sides, mut proofs) = (Vec::new(), Vec::new());
        for side in 0..2 {
            let mut part = cell.clone();
            let formula = cut.enter(&mut part, side, self.budget)?;
            let Some(proof) = self.under(&formula, |search| work(search, part, side))? else {
                return Ok(None);
            };
            sides.push(formula);
            proofs.push(proof);
        }
        Ok(Some(self.recorder.split(&self.recorder.propagate(sides, []), &proofs)))
    }

    fn under(
        &mut self,
        formula: &Formula,
        work: impl FnOnce(&mut Self) -> Result<Option<Proof>, Stopped>,
    ) -> Result<Option<Proof>, Stopped> {
        let assumed = Fact::assumed(formula.clone(), self.recorder);
        if formula.is_false() {
            return Ok(Some(self.recorder.propagate([], [&assumed.proof])));
        }
        self.facts.push(assumed);
        let proof = work(self);
        self.facts.pop();
        proof
    }

    /// Does `work` where the linear `forms` are positive. Where one is not, is a face.
    fn assuming(
        &mut self,
        forms: &[Poly],
        work: impl FnOnce(&mut Self) -> Result<Option<Proof>, Stopped>,
    ) -> Result<Option<Proof>, Stopped> {
        let (mut sides, mut proofs) = (Vec::new(), Vec::new());
        let positive: Vec<_> = forms.iter().map(|form| Formula::atom(form, Relation::Gt)).collect();
        for formula in &positive {
            let face = |search: &mut Self| (search.on_face)(&search.facts[search.given..]);
            sides.push(formula.clone());
            let Some(proof) = self.under(&!formula, face)? else { return Ok(None) };
            proofs.push(proof);
        }
        let known = self.facts.len();
        for (formula, proof) in sides.into_iter().zip(proofs) {
            self.facts.push(Fact { proof: self.recorder.discharge(&!&formula, &proof), formula });
        }
        let proof = work(self);
        self.facts.truncate(known);
        proof
    }
}
