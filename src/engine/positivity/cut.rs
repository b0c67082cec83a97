//! Where to cut a cell in two.

use std::collections::BTreeMap;

use num_traits::{One, Signed};

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Formula, Relation};
use crate::num::{Int, Rational, Sign};
use crate::poly::{Monomial, Poly, Var};

use super::cell::{Cell, Open, half_space};

/// A hyperplane to cut along.
pub enum Cut {
    /// Where a variable without a bound is zero.
    Sign(Var),
    /// Where two coordinates, each times its number, are equal. It goes with the first one's side.
    Edge([(Var, Int); 2]),
}

impl Cut {
    /// Narrows `cell` to side 0 or 1, and gives the atom that says so.
    pub fn enter(&self, cell: &mut Cell, side: usize, budget: &Budget) -> Result<Formula, Stopped> {
        let (var, linear, form) = match self {
            Cut::Sign(var) => {
                let form = if side == 0 { Poly::var(*var) } else { -Poly::var(*var) };
                cell.add_corner(*var, 0, 1.0);
                (*var, form.clone(), form)
            }
            Cut::Edge(ends) => {
                let ((more, a), (less, b)) = (&ends[side], &ends[1 - side]);
                let mut far = cell.corners[more].clone();
                far.weight /= a.approximate();
                let weight = far.weight * b.approximate();
                cell.corners.entry(*less).and_modify(|corner| corner.approach(&far, weight));
                cell.corners.insert(*more, far);
                let form = |var: &Var| cell.coordinates.form(*var).poly;
                let linear = Poly::var(*more).scale(a) - Poly::var(*less).scale(b);
                (*more, linear, form(more).scale(a) - form(less).scale(b))
            }
        };
        let form = Constraint::new(form, [Relation::Ge, Relation::Gt][side]);
        let formula = form.formula();
        cell.replace(var, form, &linear, &Rational::one(), budget)?;
        Ok(formula)
    }
}

/// An insertion sort of the coordinates, whose comparisons are cuts. It ends in a simplex of the
/// barycentric subdivision.
#[derive(Clone, Default)]
pub struct Sorting {
    /// The least of the sorted coordinates, and then the steps up to each next one.
    chain: Vec<Var>,
    /// The coordinate that is being inserted, and how many of the chain it has passed.
    rising: Option<(Var, usize)>,
}

impl Sorting {
    /// The next comparison, if the coordinates of the open atoms are not all sorted.
    pub fn next(&mut self, cell: &Cell) -> Option<Cut> {
        loop {
            let mut vars = cell.vars();
            let fresh = || Some((vars.find(|var| !self.chain.contains(var))?, 0));
            let (var, passed) = self.rising.take().or_else(fresh)?;
            let Some(&rival) = self.chain.get(passed) else {
                self.chain.push(var);
                continue;
            };
            self.rising = Some((var, passed));
            return Some(Cut::Edge([(var, Int::ONE), (rival, Int::ONE)]));
        }
    }

    /// The state on one side of the comparison.
    pub fn after(&self, side: usize) -> Self {
        let mut next = self.clone();
        match next.rising.take() {
            Some((var, passed)) if side == 0 => next.rising = Some((var, passed + 1)),
            Some((var, passed)) => next.chain.insert(passed, var),
            None => {}
        }
        next
    }
}

/// A cut, unless the variables all have signs and the linear inequalities are all facets.
pub fn towards_simplex(cell: &Cell) -> Option<Cut> {
    if let Some(free) = cell.vars().find(|var| !cell.corners.contains_key(var)) {
        return Some(Cut::Sign(free));
    }
    cell.open.iter().find_map(|open| along_facet(cell, open))
}

/// A cut where the coefficients are worst, or `None` if the cell seems to hold a solution.
pub fn at_obstacle(cell: &Cell) -> Option<Cut> {
    let obstacles = cell.open.iter().filter_map(|open| Obstacle::of(cell, open));
    let Obstacle { edge: [i, j], at_corner, .. } =
        obstacles.min_by(|a, b| a.share.total_cmp(&b.share))?;
    if at_corner && cell.open.len() == 1 {
        return None;
    }
    // Equal coordinates mark the mediant, so simple fractions become corners. On a lopsided edge it
    // is too far from the middle.
    let skew = ((cell.corners[&i].weight / cell.corners[&j].weight).log2() / 3.0) as i32;
    let factor = |skew: i32| Int::from(8).pow(skew.clamp(0, 30) as u32);
    Some(Cut::Edge([(i, factor(skew)), (j, factor(-skew))]))
}

/// A cut through the mediant of the two corners that are furthest apart.
pub fn longest_edge(cell: &Cell) -> Option<Cut> {
    let vars = cell.distinct_vars();
    let edges =
        vars.iter().flat_map(|&i| vars.iter().filter(move |&&j| i < j).map(move |&j| [i, j]));
    let length = |[i, j]: &[Var; 2]| cell.corners[i].distance(&cell.corners[j]);
    Some(Cut::Edge(
        edges.max_by(|a, b| length(a).total_cmp(&length(b)))?.map(|var| (var, Int::ONE)),
    ))
}

/// A cut that brings a linear inequality closer to being a facet. Taking the heaviest corner
/// triangulates a cube by the order of its variables.
fn along_facet(cell: &Cell, open: &Open) -> Option<Cut> {
    let inwards =
        if half_space(open.atom)?.poly == open.atom.poly { Sign::Positive } else { Sign::Negative };
    let end = |sign: Sign| {
        let terms = open.poly.terms().iter().filter(|(_, c)| c.sign() == sign);
        let ends = terms.filter_map(|(m, c)| Some((m.powers().next()?.0, c.abs())));
        ends.max_by(|a, b| cell.corners[&a.0].weight.total_cmp(&cell.corners[&b.0].weight))
    };
    let ((inside, a), (outside, b)) =
        open.poly.is_linear().then(|| end(inwards).zip(end(-inwards)))??;
    let (a, b) = Rational::new(a, b).into_raw();
    let in_one_simplex = cell.corners[&inside].simplex == cell.corners[&outside].simplex;
    in_one_simplex.then_some(Cut::Edge([(inside, a), (outside, b)]))
}

/// The Bernstein coefficients that keep an atom, which fails in the middle of a cell, from failing
/// on all of it.
struct Obstacle {
    /// Their share of all the coefficients, by size.
    share: f64,
    /// The edge that they lie along most, where a long edge counts for more.
    edge: [Var; 2],
    /// Whether one of them is the value at a corner, which no subdivision changes.
    at_corner: bool,
}

impl Obstacle {
    fn of(cell: &Cell, open: &Open) -> Option<Self> {
        let at_middle = |(monomial, c): &(Monomial, Int)| {
            let powers = monomial.powers().map(|(var, e)| cell.corners[&var].weight.powi(e as i32));
            c.approximate() / powers.product::<f64>()
        };
        let values: Vec<f64> = open.poly.terms().iter().map(at_middle).collect();
        let (sum, size): (f64, f64) = (values.iter().sum(), values.iter().map(|v| v.abs()).sum());
        let wanted = match open.atom.relation {
            Relation::Lt | Relation::Le if sum > -1e-12 * size => 1.0,
            Relation::Gt | Relation::Ge if sum < 1e-12 * size => -1.0,
            Relation::Eq => sum.signum(),
            _ => return None,
        };
        let (mut scores, mut share, mut at_corner) = (BTreeMap::<[Var; 2], f64>::new(), 0.0, false);
        for ((monomial, _), value) in open.poly.terms().iter().zip(values) {
            if value * wanted >= 0.0 {
                continue;
            }
            share += value.abs() / size;
            let mut is_corner = true;
            for (place, (i, e)) in monomial.powers().enumerate() {
                for (j, f) in monomial.powers().take(place) {
                    if cell.corners[&i].simplex == cell.corners[&j].simplex {
                        *scores.entry([j, i]).or_default() += value.abs() * f64::from(e * f);
                        is_corner = false;
                    }
                }
            }
            at_corner |= is_corner;
        }
        let by_length = |([i, j], score): ([Var; 2], f64)| {
            ([i, j], score * cell.corners[&i].distance(&cell.corners[&j]).powi(2))
        };
        let (edge, _) = scores.into_iter().map(by_length).max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(Obstacle { share: share + f64::from(at_corner), edge, at_corner })
    }
}
