//! The linear relaxation of a region: McCormick's envelopes of products, and tangents of squares.
//!
//! Each column is shifted and scaled to the region, so the program is as well conditioned in a
//! small region as in a large one. What comes out is only a guess at multipliers.

use crate::budget::{Budget, Stopped};

use super::cut::Cut;
use super::dual::{Outcome, Row, Simplex};
use super::lifting::Link;
use super::region::{LOWER, Region, UPPER, sign};

pub struct Relaxation {
    cuts: Vec<Cut>,
    rows: Vec<Row>,
    /// What each row has been divided by.
    norms: Vec<f64>,
    bounds: Vec<[Option<usize>; 2]>,
    /// The origin and the unit of each node.
    frame: Vec<(f64, f64)>,
}

pub struct Solved {
    /// Cuts whose sum, with these multipliers, is about the target, or zero if there is no `point`.
    pub multipliers: Vec<(Cut, f64)>,
    /// A value for each node.
    pub point: Option<Vec<f64>>,
}

impl Relaxation {
    /// `hints` are values for the nodes, at which squares get tangents.
    pub fn new(region: &Region, hints: &[&[f64]], budget: &Budget) -> Result<Self, Stopped> {
        let lifting = &*region.lifting;
        let mut relaxation = Relaxation {
            cuts: vec![],
            rows: vec![],
            norms: vec![],
            bounds: vec![],
            frame: frame(region),
        };
        for &node in &lifting.columns {
            let add = |side| relaxation.add(Cut::Bound(region.limit(node, side)?), region);
            let bounds = [LOWER, UPPER].map(add);
            relaxation.bounds.push(bounds);
        }
        let sums = (0..lifting.nodes.len()).filter(|&node| lifting.nodes[node].column.is_none());
        let limits =
            |node| [LOWER, UPPER].into_iter().filter_map(move |side| region.limit(node, side));
        let mut cuts: Vec<Cut> = sums.flat_map(limits).map(Cut::Bound).collect();
        for &link in &lifting.links {
            let [a, b] = link.factors;
            let corners = limits(a).flat_map(|first| limits(b).map(move |second| [first, second]));
            cuts.extend(
                corners
                    .filter(|[a, b]| !link.is_square() || a.side <= b.side)
                    .map(|c| Cut::Corner(link, c)),
            );
            let [low, high] = region.ranges[a];
            let inside = hints.iter().map(|hint| hint[a]).filter(|at| low < *at && *at < high);
            cuts.extend(inside.filter(|_| link.is_square()).map(|at| Cut::Tangent(link, at)));
        }
        cuts.into_iter().for_each(|cut| _ = relaxation.add(cut, region));
        budget.spend(relaxation.rows.iter().map(|row| 12 + row.terms.len()).sum())?;
        Ok(relaxation)
    }

    /// A sum of nodes, in the program's own columns.
    fn columns(&self, nodes: &[(usize, f64)], region: &Region) -> Vec<(usize, f64)> {
        let mut terms = Vec::new();
        for &(node, factor) in nodes {
            for &(part, coefficient) in &region.lifting.nodes[node].floats.0 {
                let column = region.lifting.nodes[part].column.expect("a sum is of columns");
                terms.push((column, factor * coefficient.low * self.frame[part].1));
            }
        }
        terms.sort_unstable_by_key(|term| term.0);
        terms.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
        terms
    }

    fn add(&mut self, cut: Cut, region: &Region) -> Option<usize> {
        let (nodes, [a, b]) = cut.slack();
        let mut terms = self.columns(&nodes, region);
        let norm = terms.iter().fold(0.0, |norm, term| term.1.abs().max(norm));
        let parts =
            || nodes.iter().map(|&(node, factor)| factor * self.frame[node].0).chain([a * b]);
        // The row gives way by the rounding error of its constant.
        let least = -(parts().sum::<f64>() + 1e-15 * parts().map(f64::abs).sum::<f64>()) / norm;
        if !(least.is_finite() && norm.is_finite()) {
            return None;
        }
        terms.iter_mut().for_each(|term| term.1 /= norm);
        self.cuts.push(cut);
        self.norms.push(norm);
        self.rows.push(Row { terms, least });
        Some(self.rows.len() - 1)
    }

    /// Pushes a node towards `side`. Violated tangents are added for at most `rounds`.
    pub fn solve(
        &mut self,
        (node, side): (usize, usize),
        rounds: usize,
        region: &Region,
        budget: &Budget,
    ) -> Result<Option<Solved>, Stopped> {
        let (terms, mut cost) =
            (self.columns(&[(node, sign(side))], region), vec![0.0; self.bounds.len()]);
        let norm = terms.iter().fold(f64::MIN_POSITIVE, |norm, term| term.1.abs().max(norm));
        terms.iter().for_each(|&(column, factor)| cost[column] = factor / norm);
        budget.spend(cost.len().pow(2) / 8)?;
        let (mut simplex, mut solved) = (Simplex::new(cost, &self.bounds, &self.rows), None);
        let (mut previous, mut stalls) = (f64::NEG_INFINITY, 0);
        for round in 0..=rounds {
            let outcome = simplex.run(&self.rows, budget)?;
            let unscaled = |rows: Vec<(usize, f64)>, by: f64| {
                rows.into_iter()
                    .map(|(row, y)| (self.cuts[row], y * by / self.norms[row]))
                    .collect()
            };
            let multipliers = match outcome {
                Outcome::Optimal(rows) => unscaled(rows, norm),
                Outcome::Infeasible(rows) => {
                    return Ok(Some(Solved { multipliers: unscaled(rows, 1.0), point: None }));
                }
                Outcome::Unfinished => break,
            };
            let column =
                |node: usize| region.lifting.nodes[node].column.map_or(0.0, |at| simplex.point[at]);
            let point =
                values(region, |node| self.frame[node].0 + self.frame[node].1 * column(node));
            stalls += usize::from(
                simplex.value() - previous < 1e-3 * region.width(node).min(norm) / norm,
            );
            previous = simplex.value();
            let is_below = |link: &&Link| {
                let lack = point[link.factors[0]].powi(2) - point[link.whole];
                link.is_square() && lack > 1e-7 * self.frame[link.factors[0]].1.powi(2)
            };
            let below: Vec<Link> = region.lifting.links.iter().filter(is_below).copied().collect();
            let is_done = below.is_empty() || round == rounds || stalls > 2;
            for link in below.into_iter().filter(|_| !is_done) {
                self.add(Cut::Tangent(link, point[link.factors[0]]), region);
            }
            solved = Some(Solved { multipliers, point: Some(point) });
            if is_done {
                break;
            }
        }
        Ok(solved)
    }
}

/// The value of each node, from those of the columns.
fn values(region: &Region, column: impl Fn(usize) -> f64) -> Vec<f64> {
    let nodes = region.lifting.nodes.iter().map(|node| &node.floats);
    nodes
        .map(|(terms, constant)| {
            terms.iter().map(|&(n, c)| c.low * column(n)).sum::<f64>() + constant.low
        })
        .collect()
}

fn frame(region: &Region) -> Vec<(f64, f64)> {
    let lifting = &*region.lifting;
    let mut units = vec![1.0; lifting.nodes.len()];
    let origin = |node: usize| match region.ranges[node] {
        [low, high] if (high - low).is_finite() => low.max(high.min(0.0)),
        ends => ends.into_iter().find(|end| end.is_finite()).unwrap_or(0.0),
    };
    let origins = values(region, origin);
    let mut links = lifting.links.iter().peekable();
    for (at, node) in lifting.nodes.iter().enumerate() {
        while links.next_if(|link| link.whole < at).is_some() {}
        let size = |node: usize| origins[node].abs() + units[node];
        let typical = match links.peek().filter(|link| link.whole == at) {
            Some(link) => size(link.factors[0]) * size(link.factors[1]),
            None if node.column.is_some() => origins[at].abs().max(1.0),
            None => node.floats.0.iter().map(|&(part, c)| c.low.abs() * units[part]).sum(),
        };
        units[at] = match region.width(at) {
            f64::INFINITY => typical,
            width => width.min(1e6 * typical).max(1e-9 * origins[at].abs()).max(1e-12 * typical),
        };
    }
    origins.into_iter().zip(units).collect()
}
