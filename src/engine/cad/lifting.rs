//! The stack of cells over one cell.
//!
//! The factors of the formulas cut the line first. The other polynomials of the level matter only
//! in the regions where that leaves the formulas open, so often they are never looked at.
//!
//! Strict atoms stay true near a solution. So a solution over a section that only they account for
//! can be moved into a sector beside it, and such sections are left out (Strzeboński, 2000).

use std::collections::BTreeMap;

use crate::budget::{Budget, Stopped};
use crate::num::{Int, Sign};
use crate::poly::{Monomial, Poly, Var};

use super::matrix::{Matrix, Signs};
use super::operator::{Operator, Outline, Step};
use super::projection::{Level, Projection};
use super::sample::Sample;

#[derive(Clone, Default)]
pub struct Cell<S> {
    pub sample: S,
    /// The number of coordinates.
    pub height: usize,
    /// Whether it is more than a point.
    pub has_extent: bool,
    /// How many of its coordinates are roots.
    pub sections: usize,
    pub signs: Signs,
}

/// Why the projection does not show the polynomials to be delineable over a cell.
pub enum Flaw {
    /// It would with these steps.
    Missing(Vec<Step>),
    /// A polynomial vanishes all over the cell.
    Nullified,
}

pub enum Halt {
    Flaw(Flaw),
    Stopped(Stopped),
}

impl From<Stopped> for Halt {
    fn from(stopped: Stopped) -> Halt {
        Halt::Stopped(stopped)
    }
}

/// A root, and the signs of the formulas' factors on it and just above it.
struct Cut<R> {
    root: R,
    /// Whether it is a root of a [weak](Outline::is_weak) polynomial.
    is_weak: bool,
    on: Signs,
    above: Signs,
}

/// A line with the signs below all its cuts.
struct Stack<S: Sample> {
    bottom: Signs,
    cuts: Vec<Cut<S::Root>>,
}

impl<S: Sample> Stack<S> {
    /// Cuts at each of the ascending `roots`, and gives their places.
    fn cut(
        &mut self,
        roots: Vec<S::Root>,
        of: &Outline,
        budget: &Budget,
    ) -> Result<Vec<usize>, Stopped> {
        let mut places: Vec<usize> = Vec::new();
        for root in roots {
            budget.spend(10 + self.cuts.len() / 8 + self.bottom.len() / 32)?;
            let (mut low, mut high) = (places.last().map_or(0, |place| place + 1), self.cuts.len());
            let mut is_new = true;
            while is_new && low < high {
                let middle = low.midpoint(high);
                match S::compare(&root, &self.cuts[middle].root, budget)? {
                    std::cmp::Ordering::Less => high = middle,
                    std::cmp::Ordering::Equal => (low, is_new) = (middle, false),
                    std::cmp::Ordering::Greater => low = middle + 1,
                }
            }
            if is_new {
                let signs =
                    low.checked_sub(1).map_or(&self.bottom, |i| &self.cuts[i].above).clone();
                self.cuts
                    .insert(low, Cut { root, is_weak: false, on: signs.clone(), above: signs });
            }
            self.cuts[low].is_weak |= of.is_weak;
            places.push(low);
        }
        Ok(places)
    }

    /// Notes the signs of a factor that has its roots at `places`.
    fn mark(&mut self, factor: usize, places: &[usize], signs: &[Sign]) {
        self.bottom[factor] = Some(signs[0]);
        let mut passed = 0;
        for (place, cut) in self.cuts.iter_mut().enumerate() {
            let is_root = places.get(passed) == Some(&place);
            passed += usize::from(is_root);
            cut.on[factor] = Some(if is_root { Sign::Zero } else { signs[passed] });
            cut.above[factor] = Some(signs[passed]);
        }
    }

    fn sectors(&self) -> impl Iterator<Item = &Signs> {
        [&self.bottom].into_iter().chain(self.cuts.iter().map(|cut| &cut.above))
    }
}

/// Tells whether a cell with these signs is still of interest.
pub type Filter<'a> = &'a mut dyn FnMut(&Signs) -> Result<bool, Stopped>;

#[derive(Clone, Copy)]
pub struct Lifter<'a> {
    pub matrix: &'a Matrix,
    pub projection: &'a Projection,
    pub operator: Operator,
    /// Whether the sections that only strict atoms account for are wanted too.
    pub is_exhaustive: bool,
    pub budget: &'a Budget,
}

impl Lifter<'_> {
    /// The cell with no coordinates.
    pub fn origin<S: Sample>(&self, sample: S) -> Cell<S> {
        let mut signs = vec![None; self.matrix.factors.len()];
        for (factor, &number) in &self.matrix.factors {
            signs[number] = self.projection.purged.get(factor).copied();
        }
        Cell { sample, signs, ..Cell::default() }
    }

    /// The cells over `cell` that pass the filter, ascending.
    pub fn lift<S: Sample>(&self, cell: &Cell<S>, filter: Filter) -> Result<Vec<Cell<S>>, Halt> {
        let level = &self.projection.levels[cell.height];
        if let Some(sections) = self.on_equation(cell, level, filter)? {
            return Ok(sections);
        }
        let has_sections = self.operator != Operator::Open;
        let mut stack = Stack::<S> { bottom: cell.signs.clone(), cuts: Vec::new() };
        let mut later = Vec::new();
        for outline in &level.polys {
            let Some(&factor) = self.matrix.factors.get(&outline.poly) else {
                later.push(outline);
                continue;
            };
            self.check(cell, outline, false)?;
            let (roots, signs) = cell.sample.line(&outline.poly, self.budget)?;
            let places = stack.cut(roots, outline, self.budget)?;
            stack.mark(factor, &places, &signs);
            later.extend((signs[0] == Sign::Zero).then_some(outline));
            let sections = stack.cuts.iter().map(|cut| &cut.on).filter(|_| has_sections);
            let mut verdicts = stack.sectors().chain(sections).map(&mut *filter);
            if verdicts.find(|verdict| *verdict != Ok(false)).transpose()?.is_none() {
                return Ok(Vec::new());
            }
        }
        if !self.is_top(cell) {
            for outline in later {
                self.check(cell, outline, true)?;
                stack.cut(self.order_changes(cell, &outline.poly)?, outline, self.budget)?;
            }
        }
        let mut cells = Vec::new();
        let has_extent = cell.has_extent || self.matrix.used[cell.height];
        for (i, signs) in stack.sectors().enumerate() {
            let (low, high) = (i.checked_sub(1).map(|i| &stack.cuts[i].root), stack.cuts.get(i));
            if filter(signs)? {
                let sample = cell.sample.in_sector(low, high.map(|cut| &cut.root), self.budget)?;
                cells.push(Cell {
                    has_extent,
                    sections: cell.sections,
                    ..self.child(cell, sample, signs)?
                });
            }
            if let Some(cut) =
                high.filter(|cut| has_sections && (cut.is_weak || self.is_exhaustive))
                && filter(&cut.on)?
            {
                cells.push(self.child(cell, cell.sample.with_root(&cut.root), &cut.on)?);
            }
        }
        Ok(cells)
    }

    /// A section over `cell`.
    fn child<S>(&self, cell: &Cell<S>, sample: S, signs: &Signs) -> Result<Cell<S>, Stopped> {
        self.budget.spend(10 + 2 * cell.height + signs.len() / 32)?;
        Ok(Cell {
            sample,
            height: cell.height + 1,
            has_extent: cell.has_extent,
            sections: cell.sections + 1,
            signs: signs.clone(),
        })
    }

    fn is_top<S>(&self, cell: &Cell<S>) -> bool {
        cell.height + 1 == self.projection.levels.len()
    }

    /// The sections of the level's equation, if it has one that does not vanish over the cell.
    fn on_equation<S: Sample>(
        &self,
        cell: &Cell<S>,
        level: &Level,
        filter: Filter,
    ) -> Result<Option<Vec<Cell<S>>>, Halt> {
        let Some(equation) = &level.equation else { return Ok(None) };
        let (own, others): (Vec<_>, Vec<_>) =
            level.polys.iter().partition(|p| equation.factors.contains(&p.poly));
        let mut stack = Stack::<S> { bottom: cell.signs.clone(), cuts: Vec::new() };
        for outline in own {
            let (roots, signs) = cell.sample.line(&outline.poly, self.budget)?;
            if signs[0] == Sign::Zero {
                let is_flaw = cell.has_extent && self.projection.is_closed;
                return if is_flaw { Err(Halt::Flaw(Flaw::Nullified)) } else { Ok(None) };
            }
            self.check(cell, outline, false)?;
            let places = stack.cut(roots, outline, self.budget)?;
            if let Some(&factor) = self.matrix.factors.get(&outline.poly) {
                stack.mark(factor, &places, &signs);
            }
        }
        let mut cells = Vec::new();
        'sections: for cut in &stack.cuts {
            let mut section = self.child(cell, cell.sample.with_root(&cut.root), &cut.on)?;
            for outline in &others {
                let Some(&factor) = self.matrix.factors.get(&outline.poly) else { continue };
                if !filter(&section.signs)? {
                    continue 'sections;
                }
                section.signs[factor] = Some(section.sample.sign(&outline.poly, self.budget)?);
            }
            if !filter(&section.signs)? {
                continue;
            }
            for outline in others.iter().filter(|_| level.is_semi_restricted) {
                // A polynomial that is not zero on the section has order zero all along it.
                match self.check(cell, outline, true) {
                    Err(Halt::Flaw(_))
                        if section.sample.sign(&outline.poly, self.budget)? != Sign::Zero => {}
                    checked => checked?,
                }
            }
            cells.push(section);
        }
        Ok(Some(cells))
    }

    /// Checks the conditions of McCallum's and Brown's theorems: the degree is constant over the
    /// cell, and the polynomial does not vanish on it if its order of vanishing matters.
    fn check<S: Sample>(
        &self,
        cell: &Cell<S>,
        outline: &Outline,
        order_matters: bool,
    ) -> Result<(), Halt> {
        let is_partial = matches!(self.operator, Operator::Brown | Operator::McCallum);
        if !is_partial || !cell.has_extent || !self.projection.is_closed || outline.is_firm() {
            return Ok(());
        }
        let mut zeros = Vec::new();
        let mut nonzero = None;
        for (power, coefficient) in outline.poly.layers(Var::new(cell.height)) {
            let step = Step::Coefficient(outline.poly.clone(), power);
            if cell.sample.sign(&coefficient, self.budget)? == Sign::Zero {
                zeros.push(step);
            } else if self.projection.is_on(&step) {
                return Ok(());
            } else {
                nonzero.get_or_insert(step);
            }
        }
        if nonzero.is_none() && order_matters {
            return Err(Halt::Flaw(Flaw::Nullified));
        }
        let mut missing = nonzero.map_or(zeros, |step| vec![step]);
        missing.retain(|step| !self.projection.is_on(step));
        if missing.is_empty() { Ok(()) } else { Err(Halt::Flaw(Flaw::Missing(missing))) }
    }

    /// Roots between which the invariant that the operator keeps of `poly` is constant.
    fn order_changes<S: Sample>(
        &self,
        cell: &Cell<S>,
        poly: &Poly,
    ) -> Result<Vec<S::Root>, Stopped> {
        let (roots, signs) = cell.sample.line(poly, self.budget)?;
        if signs[0] != Sign::Zero || !self.projection.is_closed {
            return Ok(roots);
        }
        match self.operator {
            Operator::Open | Operator::CollinsHong => Ok(roots),
            Operator::Lazard => Ok(cell.sample.line(&self.residue(cell, poly)?, self.budget)?.0),
            Operator::Brown | Operator::McCallum => self.delineating_roots(cell, poly),
        }
    }

    /// Lazard's evaluation: for each coordinate in turn, the first derivative that survives it.
    fn residue<S: Sample>(&self, cell: &Cell<S>, poly: &Poly) -> Result<Poly, Stopped> {
        let mut residue = poly.clone();
        for var in (0..cell.height).map(Var::new) {
            while self.vanishes(&cell.sample, &residue, var)? {
                residue = residue.derivative(var);
            }
        }
        Ok(residue)
    }

    /// Whether `poly` is zero once the variables up to `last` have their values.
    fn vanishes<S: Sample>(&self, sample: &S, poly: &Poly, last: Var) -> Result<bool, Stopped> {
        self.budget.spend(20 * poly.len())?;
        let mut coefficients: BTreeMap<Monomial, Vec<(Monomial, Int)>> = BTreeMap::new();
        for (monomial, c) in poly.terms() {
            let part =
                |low| Monomial::from_powers(monomial.powers().filter(|p| (p.0 <= last) == low));
            coefficients.entry(part(false)).or_default().push((part(true), c.clone()));
        }
        for terms in coefficients.into_values() {
            if sample.sign(&Poly::from_terms(terms), self.budget)? != Sign::Zero {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Over a point, the order of a nullified polynomial changes only at the roots of a lowest
    /// partial derivative that is not nullified (McCallum's delineating polynomial).
    fn delineating_roots<S: Sample>(
        &self,
        cell: &Cell<S>,
        poly: &Poly,
    ) -> Result<Vec<S::Root>, Stopped> {
        let mut queue = std::collections::VecDeque::from([(poly.clone(), 0)]);
        while let Some((poly, from)) = queue.pop_front() {
            for level in from..cell.height {
                let derivative = poly.derivative(Var::new(level));
                let (roots, signs) = cell.sample.line(&derivative, self.budget)?;
                if signs[0] != Sign::Zero {
                    return Ok(roots);
                }
                queue.extend((!derivative.is_zero()).then_some((derivative, level)));
            }
        }
        unreachable!("some derivative of a polynomial is not zero at a point")
    }
}
