//! The work on one region: narrows it as far as is cheap, and chooses where to split it.

use crate::budget::Budget;
use crate::engine::Fact;
use crate::logic::{Constraint, Relation};
use crate::num::Int;
use crate::proof::{Identity, Product, Proof};

use super::confirm::Combination;
use super::contract::contract;
use super::cut::Cut;
use super::lifting::Link;
use super::region::{Halt, LOWER, Limit, Region, UPPER};
use super::relax::{Relaxation, Solved};

const TANGENT_ROUNDS: usize = 30;
/// At every so many levels, each coordinate is pushed both ways through the relaxation.
const PROBE_PERIOD: usize = 4;

pub struct Brancher<'a> {
    pub objective: usize,
    /// The widths of the coordinates at the root.
    pub widths: &'a [f64],
    /// The nodes at the best point.
    pub best: Option<&'a [f64]>,
    pub budget: &'a Budget,
}

/// The proof of a clause of two literals, and for each the limits that it gives as a hypothesis.
pub struct Split {
    pub proof: Proof,
    pub cases: [(Vec<Limit>, Proof); 2],
}

impl Brancher<'_> {
    /// Gives the solution of the last relaxation. `hint` is that of the parent's.
    pub fn narrow(
        &self,
        region: &mut Region,
        depth: usize,
        hint: Option<&[f64]>,
    ) -> Result<Option<Solved>, Halt> {
        let mut solved: Option<Solved> = None;
        for round in 0..if depth == 0 { 12 } else { 3 } {
            contract(region, self.budget)?;
            let last = solved.as_ref().and_then(|solved| solved.point.as_deref());
            let hints: Vec<&[f64]> = [self.best, hint, last].into_iter().flatten().collect();
            let (before, target) = (region.ranges.clone(), (self.objective, LOWER));
            let mut relaxation = Relaxation::new(region, &hints, self.budget)?;
            let new = relaxation.solve(target, TANGENT_ROUNDS, region, self.budget)?;
            if let Some(new) = &new
                && let Some(sum) = self.confirm(new, target, region)?
            {
                sum.apply(region, self.budget)?;
            }
            if depth == 0 || depth.is_multiple_of(PROBE_PERIOD) && round == 0 {
                contract(region, self.budget)?;
                self.probe(region, &hints)?;
            }
            solved = new;
            let has_shrunk =
                |at: usize| region.width(at) < 0.7 * (before[at][UPPER] - before[at][LOWER]);
            if !(0..self.widths.len()).any(has_shrunk) {
                break;
            }
        }
        contract(region, self.budget)?;
        Ok(solved)
    }

    fn confirm(
        &self,
        solved: &Solved,
        target: (usize, usize),
        region: &Region,
    ) -> Result<Option<Combination>, Halt> {
        let target = solved.point.is_some().then_some(target);
        Ok(Combination::new(&solved.multipliers, target, region, self.budget)?)
    }

    /// Bound tightening by optimisation. A side that an earlier solution touches is passed over.
    fn probe(&self, region: &mut Region, hints: &[&[f64]]) -> Result<(), Halt> {
        let lifting = region.lifting.clone();
        let factors = || lifting.links.iter().flat_map(|link| link.factors);
        let is_wanted = |&at: &usize| {
            region.width(at).is_infinite()
                || factors().any(|node| lifting.nodes[node].support.contains(&at))
        };
        let mut targets: Vec<_> = (0..self.widths.len())
            .filter(is_wanted)
            .flat_map(|at| [(at, LOWER), (at, UPPER)])
            .collect();
        let mut relaxation = Relaxation::new(region, hints, self.budget)?;
        while let Some(target) = targets.pop() {
            let Some(solved) = relaxation.solve(target, 2, region, self.budget)? else { continue };
            let gains = |&(node, side): &(usize, usize)| {
                solved
                    .point
                    .as_ref()
                    .is_none_or(|x| region.gains(Limit { node, side, value: x[node] }, 0.05))
            };
            targets.retain(gains);
            if gains(&target)
                && let Some(sum) = self.confirm(&solved, target, region)?
            {
                sum.apply(region, self.budget)?;
                if !region.narrowed.is_empty() {
                    contract(region, self.budget)?;
                    relaxation = Relaxation::new(region, hints, self.budget)?;
                }
            }
        }
        Ok(())
    }

    /// `None` if the region is too small to split.
    pub fn split(&self, region: &Region, solved: Option<&Solved>) -> Option<Split> {
        let lifting = &*region.lifting;
        let point = solved.and_then(|solved| solved.point.as_deref());
        let (mut scores, mut pair) = (vec![0.0; self.widths.len()], (0.0, None));
        let is_bounded = region.limit(self.objective, LOWER).is_some();
        for &link in &lifting.links {
            let [a, b] = link.factors;
            let error = point.map_or(0.0, |x| (x[link.whole] - x[a] * x[b]).abs());
            if region.ranges[link.whole] == [0.0; 2] && !link.is_square() {
                let is_open = link.factors.iter().all(|&node| region.width(node) > 0.0);
                let score = if is_open { error + 1e-12 } else { 0.0 };
                pair = if score > pair.0 { (score, Some(link)) } else { pair };
                continue;
            }
            let is_own = |cut: &Cut| match cut {
                Cut::Bound(limit) => limit.node == link.whole,
                Cut::Corner(own, _) | Cut::Tangent(own, _) => *own == link,
            };
            let price: f64 = solved
                .iter()
                .flat_map(|s| &s.multipliers)
                .filter(|(cut, _)| is_own(cut))
                .map(|c| c.1)
                .sum();
            let scale =
                Some(region.width(self.objective)).filter(|width| width.is_finite()).unwrap_or(1.0);
            let size = point.map_or(1.0, |x| {
                region.width(link.whole).min(x[link.whole].abs() + error) + 1e-300
            });
            let score =
                if is_bounded { error * price / scale + 1e-3 * error / size } else { 0.0 } + 1e-9;
            let support = &lifting.nodes[link.whole].support;
            let widest = support.iter().map(|&at| self.share(region, at)).fold(1e-300, f64::max);
            support.iter().for_each(|&at| scores[at] += score * self.share(region, at) / widest);
        }
        let worth = |&at: &usize| scores[at] * self.share(region, at).sqrt();
        let candidates =
            (0..scores.len()).filter(|&at| scores[at] > 0.0 && middle(region, at, point).is_some());
        let best = candidates.max_by(|a, b| worth(a).total_cmp(&worth(b)));
        match (pair, best) {
            ((error, Some(link)), _) if error > 1e-9 || best.is_none_or(|at| scores[at] < 1e-6) => {
                Some(either_zero(region, link))
            }
            (_, Some(node)) => Some(halves(region, node, middle(region, node, point)?)),
            _ => None,
        }
    }

    /// How much of its range at the root a coordinate still has.
    fn share(&self, region: &Region, at: usize) -> f64 {
        let near = region.ranges[at][LOWER].max(-region.ranges[at][UPPER]).max(0.0);
        match (region.width(at), self.widths[at]) {
            (f64::INFINITY, _) => 4.0 / (2.0 + near).log2(),
            (width, f64::INFINITY) => (width / (10.0 + near)).min(1.0),
            (width, root) => width / root.max(1e-300),
        }
    }
}

/// Where to cut a coordinate: near the relaxation's value, and well inside.
fn middle(region: &Region, at: usize, point: Option<&[f64]>) -> Option<f64> {
    let [low, high] = region.ranges[at];
    let (near, width) = (low.max(-high), high - low);
    let value = if width > 1e3 * near.max(1.0) || width.is_infinite() {
        let step = 4.0 * near.max(0.5);
        if near < 0.0 {
            0.0
        } else if low >= 0.0 {
            step
        } else {
            -step
        }
    } else {
        let wanted = point.map_or(0.5, |x| (x[at] - low) / width);
        let value = low + width * (0.25 + 0.5 * wanted.clamp(0.0, 1.0));
        let unit = (width / 64.0).log2().floor().exp2();
        if near < -0.2 * width { 0.0 } else { (value / unit).round() * unit }
    };
    (low < value && value < high && width > 1e-13 * value.abs().max(1e-3) && near < 1e30)
        .then_some(value)
}

fn halves(region: &Region, node: usize, value: f64) -> Split {
    let limits = [UPPER, LOWER].map(|side| Limit { node, side, value });
    let formulas = limits.map(|limit| limit.constraint(&region.lifting).formula());
    let case = |at: usize| (vec![limits[at]], region.recorder.hypothesis(&formulas[at]));
    Split { cases: [case(0), case(1)], proof: region.recorder.propagate(formulas.clone(), []) }
}

/// A product that is zero has a factor that is.
fn either_zero(region: &Region, link: Link) -> Split {
    let recorder = region.recorder;
    let has =
        |node: usize, relation| Constraint::new(region.lifting.nodes[node].poly.clone(), relation);
    let limits = |node| [LOWER, UPPER].map(|side| Limit { node, side, value: 0.0 });
    let lemma = recorder.lemma(|| {
        let factors = link
            .factors
            .iter()
            .fold(Product::constant(Int::ONE), |all, &n| all.times(has(n, Relation::Ne)));
        Identity::new([factors, -Product::of(has(link.whole, Relation::Eq))])
    });
    let zeros = link.factors.map(|node| Fact::assumed(has(node, Relation::Eq).formula(), recorder));
    let known = limits(link.whole).map(|limit| region.proof(limit));
    let proof = recorder
        .propagate(zeros.iter().map(|fact| fact.formula.clone()), known.iter().chain([&lemma]));
    Split {
        proof,
        cases: [0, 1].map(|at| (limits(link.factors[at]).into(), zeros[at].proof.clone())),
    }
}
