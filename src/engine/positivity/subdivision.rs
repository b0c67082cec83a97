//! Bernstein coefficients on simplices and boxes, with subdivision.
//!
//! Linear inequalities become the coordinates, which shifts the variables to their bounds, and the
//! atoms are homogenised, so that an unbounded region is a simplex too. A cell is cut by comparing
//! two coordinates. On the positive orthant that orders the variables, and the search is Yang's
//! successive difference substitution; it proves sharp inequalities whose zeros land on corners.

use num_traits::{One, Signed};

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::hypothesis::conclude;
use crate::logic::{Constraint, Formula, Relation, Scaled};
use crate::num::{Int, Rational, Sign};
use crate::poly::{Monomial, Poly, Var};
use crate::proof::{Product, Proof, Recorder};

use super::cell::{Cell, Open, half_space};
use super::cut::{self, Sorting};

/// The most cuts on the way to a cell.
const MAX_DEPTH: usize = 80;
const MAX_VARS: usize = 32;
const MAX_DEGREE: u32 = 100;
/// The most terms that the atoms of a cell may have.
const MAX_TERMS: usize = 100_000;

/// What becomes of a variable that has a bound on each side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cover {
    /// Its range is a side of a box.
    Boxes,
    /// The region is triangulated.
    Simplices,
    /// The region is triangulated, and each simplex is first cut into all orders of its coordinates.
    Orderings,
}

/// Refutes the atoms among `facts`, on at most `cells` cells.
pub fn by_subdivision(
    facts: &[Fact],
    cover: Cover,
    cells: usize,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let facts: Vec<Fact> = facts.iter().filter(|fact| fact.atom().is_some()).cloned().collect();
    let vars = Formula::vars(facts.iter().map(|fact| &fact.formula));
    if vars.len() > MAX_VARS {
        return Ok(None);
    }
    let atoms = facts.iter().filter_map(Fact::atom).filter(|atom| atom.poly.degree() <= MAX_DEGREE);
    let atoms: Vec<Constraint> = atoms.map(Constraint::from).collect();
    let Some(cell) = first_cell(&atoms, Vec::new(), &vars, cover, budget)? else { return Ok(None) };
    let sorting = Sorting::default();
    Search { facts, cover, cells, recorder, budget }.refute(cell, sorting, 0)
}

/// The tightest bound on `var` from below (`Positive`) or from above, as `slope * var + offset`.
fn bound(atoms: &[Constraint], var: Var, side: Sign) -> Option<(Constraint, Int, Int)> {
    let forms = atoms.iter().filter(|atom| atom.poly.len() <= 2).filter_map(half_space);
    let bounds = forms.filter(|form| form.poly.vars() == [var]).map(|form| {
        let (slope, offset) = (form.poly.leading_coefficient().clone(), form.poly.constant_term());
        (form, slope, offset)
    });
    bounds.filter(|(_, slope, _)| slope.sign() == side).min_by_key(|(form, slope, offset)| {
        (Rational::new(offset.clone(), slope.abs()), !form.relation.is_strict())
    })
}

/// `None` if it is too large, or if boxes are asked for and no variable has two bounds.
pub(super) fn first_cell<'a>(
    atoms: &'a [Constraint],
    carried: Vec<Scaled>,
    vars: &[Var],
    cover: Cover,
    budget: &Budget,
) -> Result<Option<Cell<'a>>, Stopped> {
    let open =
        |atom: &'a Constraint| Open { atom, poly: atom.poly.clone(), scale: Rational::one() };
    let mut cell = Cell { open: atoms.iter().map(open).collect(), carried, ..Cell::default() };
    let unit = Var::new(vars.last().map_or(0, |var| var.index() + 1));
    let fits =
        |cell: &Cell| cell.open.iter().map(|open| open.poly.len()).sum::<usize>() <= MAX_TERMS;
    let mut sides = 0;
    for &var in vars {
        budget.spend(20 * atoms.len())?;
        let (low, high) = (bound(atoms, var, Sign::Positive), bound(atoms, var, Sign::Negative));
        if let (Some((low, a, b)), Some((high, c, d)), Cover::Boxes) = (&low, &high, cover)
            && (a * d - c * b).is_positive()
        {
            sides += 1;
            let twin = Var::new(unit.index() + sides);
            let (near, far) = (Poly::var(var), Poly::var(twin));
            let (numerator, width) = (near.scale(d) - far.scale(b), far.scale(a) - near.scale(c));
            cell.substitute(var, [&numerator, &width], &(a * d - c * b), budget)?;
            for (var, form, slope) in [(var, low, a), (twin, high, c)] {
                cell.coordinates.set(var, form.clone());
                cell.add_corner(var, sides, 1.0 / slope.approximate().abs());
            }
        } else if let Some((form, slope, _)) = low.or(high) {
            cell.replace(var, form.clone(), &form.poly, &Rational::one(), budget)?;
            cell.add_corner(var, 0, 1.0 / slope.approximate().abs());
        }
        if !fits(&cell) {
            return Ok(None);
        }
    }
    if cover == Cover::Boxes && sides == 0 {
        return Ok(None);
    }
    for number in 0..cell.open.len() {
        let Open { atom, poly, scale } = cell.open[number].clone();
        let free = poly.vars().into_iter().find(|var| !cell.corners.contains_key(var));
        if let (Some(form), Some(var), true) = (half_space(atom), free, sides == 0) {
            let linear = if form.poly == atom.poly { poly } else { -poly };
            cell.replace(var, form, &linear, &scale, budget)?;
            cell.add_corner(var, 0, 1.0);
        }
        if !fits(&cell) {
            return Ok(None);
        }
    }
    cell.coordinates.set(unit, Constraint::new(Poly::one(), Relation::Gt));
    cell.add_corner(unit, 0, 1.0);
    for open in &mut cell.open {
        budget.spend(10 * open.poly.weight())?;
        let in_first = |var: &Var| cell.corners.get(var).is_none_or(|corner| corner.simplex == 0);
        let degree = |m: &Monomial| m.powers().filter(|(var, _)| in_first(var)).map(|p| p.1).sum();
        let top: u32 = open.poly.terms().iter().map(|(m, _)| degree(m)).max().unwrap_or(0);
        let lift =
            |(m, c): &(Monomial, Int)| (m.mul(&Monomial::power(unit, top - degree(m))), c.clone());
        open.poly = Poly::from_terms(open.poly.terms().iter().map(lift));
    }
    Ok(Some(cell))
}

/// Drops the atoms that hold all over `cell`, and refutes one that holds nowhere on it.
pub(super) fn prune(
    cell: &mut Cell,
    facts: &[Fact],
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    for open in std::mem::take(&mut cell.open) {
        let signs = cell.coordinates.signs(&open.poly, budget)?;
        if signs.implies(!open.atom.relation) {
            let whole = || Product::of(open.atom.clone()).scaled(open.scale);
            let products = || cell.coordinates.identity(whole(), &open.poly);
            return Ok(Some(conclude([], facts, recorder, products)));
        }
        if !signs.implies(open.atom.relation) {
            cell.open.push(open);
        }
    }
    Ok(None)
}

struct Search<'a> {
    /// The atoms, and the sides of the cuts on the way to the cell.
    facts: Vec<Fact>,
    cover: Cover,
    cells: usize,
    recorder: Recorder,
    budget: &'a Budget,
}

impl Search<'_> {
    fn refute(
        &mut self,
        mut cell: Cell,
        mut sorting: Sorting,
        depth: usize,
    ) -> Result<Option<Proof>, Stopped> {
        let terms: usize = cell.open.iter().map(|open| open.poly.len()).sum();
        if self.cells == 0 || depth > MAX_DEPTH || terms > MAX_TERMS {
            return Ok(None);
        }
        self.cells -= 1;
        if let Some(proof) = prune(&mut cell, &self.facts, self.recorder, self.budget)? {
            return Ok(Some(proof));
        }
        self.budget.spend(1500 + 600 * cell.open.len() + 60 * terms)?;
        let mut cut = cut::towards_simplex(&cell);
        let mut is_sorting = false;
        if cut.is_none() {
            cut = cut::at_obstacle(&cell);
            if cut.is_some()
                && self.cover == Cover::Orderings
                && let Some(next) = sorting.next(&cell)
            {
                (cut, is_sorting) = (Some(next), true);
            }
        }
        let Some(cut) = cut else { return Ok(None) };

        let (mut sides, mut proofs) = (Vec::new(), Vec::new());
        for side in 0..2 {
            let mut part = cell.clone();
            let formula = cut.enter(&mut part, side, self.budget)?;
            let sorting = if is_sorting { sorting.after(side) } else { sorting.clone() };
            self.facts.push(Fact::assumed(formula.clone(), self.recorder));
            let proof = match formula.is_false() {
                true => {
                    Some(self.recorder.propagate([], self.facts.last().map(|fact| &fact.proof)))
                }
                false => self.refute(part, sorting, depth + 1)?,
            };
            self.facts.pop();
            let Some(proof) = proof else { return Ok(None) };
            sides.push(formula);
            proofs.push(proof);
        }
        Ok(Some(self.recorder.split(&self.recorder.propagate(sides, []), &proofs)))
    }
}
