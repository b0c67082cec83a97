//! The cells over some free variables, with the truth on each of a formula's existential closure in
//! the other variables.

use crate::budget::{Budget, Stopped};
use crate::logic::Formula;
use crate::num::Sign;
use crate::poly::{Poly, SharedPoly, Var};

use super::lifting::{Cell, Halt, Lifter};
use super::sample::{Intervals, Sample};
use super::search::Search;
use super::{Cad, Options, Order};

pub struct Decomposition {
    /// Irreducible polynomials in the free variables, each with the highest of its variables. They
    /// come from the base line up, and have one sign on each cell.
    pub factors: Vec<(SharedPoly, Var)>,
    /// They cover the space of the free variables.
    pub cells: Vec<FreeCell>,
}

pub struct FreeCell {
    pub truth: bool,
    /// The sign of each of the [`Decomposition::factors`].
    pub signs: Vec<Sign>,
}

/// Decomposes the space of the real variables for which `is_free` holds. The `extra` polynomials in
/// those variables join the projection. If a true cell and a false one have the same signs, adding
/// the factors' derivatives in their highest variables, again and again, tells them apart.
pub fn decompose(
    formula: &Formula,
    is_free: impl Fn(Var) -> bool,
    extra: &[Poly],
    budget: &Budget,
) -> Result<Decomposition, Stopped> {
    let formulas = std::slice::from_ref(formula);
    let mut order = Order::Brown.arrange(formulas, budget)?;
    order.sort_by_key(|&var| !is_free(var));
    let free = order.iter().take_while(|&&var| is_free(var)).count();
    let options = Options { purge: false, ..Options::default() }.complete();
    let mut cad = Cad::new(order.clone(), options);
    let mut matrix = cad.matrix(formulas, budget)?;
    for poly in extra.iter().filter(|poly| !poly.is_constant()) {
        let level =
            |var| order.iter().position(|&v| v == var).expect("the formula has the variable");
        let renamed = poly.rename(|var| Var::new(level(var))).primitive().1;
        matrix.add(renamed.into(), &mut cad.projection, budget)?;
    }
    cad.projection.select(&matrix, options, &[], None, budget)?;
    let levels = &cad.projection.levels[..free];
    let mut search = Search::new(&matrix, &cad.projection, &order, options, budget);
    let lifter = Lifter { is_exhaustive: true, ..search.lifter };
    let stopped = |halt| match halt {
        Halt::Stopped(stopped) => stopped,
        Halt::Flaw(_) => unreachable!("the operator is complete"),
    };

    let (mut factors, mut units) = (Vec::new(), Vec::new());
    for (level, &var) in levels.iter().zip(&order) {
        for outline in &level.polys {
            let (unit, poly) = outline.poly.rename(|level| order[level.index()]).primitive();
            factors.push((poly.into(), var));
            units.push(unit.sign());
        }
    }
    let mut cells = Vec::new();
    let mut pending: Vec<(Cell<Intervals>, Vec<Sign>)> =
        vec![(lifter.origin(Intervals::default()), Vec::new())];
    while let Some((cell, signs)) = pending.pop() {
        let Some(level) = levels.get(cell.height) else {
            cells.push(FreeCell { truth: search.over(cell).map_err(stopped)?.is_some(), signs });
            continue;
        };
        for child in lifter.lift(&cell, &mut |_| Ok(true)).map_err(stopped)?.into_iter().rev() {
            let mut signs = signs.clone();
            for outline in &level.polys {
                signs.push(units[signs.len()] * child.sample.sign(&outline.poly, budget)?);
            }
            pending.push((child, signs));
        }
    }
    Ok(Decomposition { factors, cells })
}
