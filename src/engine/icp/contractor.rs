//! The work list that narrows the intervals of a network, and the trail of why each end holds.

use std::cell::OnceCell;
use std::collections::VecDeque;

use num_traits::{One, Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::Relation;
use crate::num::{Approximate, Bound, Int, Interval, Rational, RationalExt};
use crate::poly::{Poly, Var};
use crate::proof::Proof;

use super::narrow::{self, Side};
use super::network::{Network, Node, Operation};

/// How often one call of `propagate` may move the same end. Convergence can be endless.
const MAX_MOVES: u8 = 16;
/// A move must gain this part of the interval's width, or else of the end's size.
const LEAST_GAIN: f64 = 1.0 / 32.0;
/// A finite end of a variable moves only to zero, or within 2 to this power of 1.
const MAX_VAR_MAGNITUDE: i64 = 40;
/// A running total of more bits than this is rounded.
const MAX_TOTAL_BITS: u64 = 1024;

/// Intervals that hold the nodes of a network wherever some facts hold.
pub struct Contractor {
    pub(super) network: Network,
    pub(super) intervals: Vec<Interval>,
    /// For each end of each node, its last place in the trail.
    pub(super) latest: Vec<[Option<usize>; 2]>,
    pub(super) trail: Vec<Contraction>,
    /// A node whose ends have crossed.
    pub(super) conflict: Option<Node>,
    /// For each node, the values that disequations rule out.
    holes: Vec<Vec<(Rational, Fact)>>,
    queue: VecDeque<usize>,
    queued: Vec<bool>,
    moves: Vec<[u8; 2]>,
    /// The length of the trail at which propagation stops.
    limit: usize,
}

/// One move of one end.
pub(super) struct Contraction {
    pub node: Node,
    pub side: Side,
    pub bound: Bound,
    pub reason: Reason,
    /// The move of the same end before this one.
    pub previous: Option<usize>,
    pub proof: OnceCell<Proof>,
}

pub(super) enum Reason {
    Given(Fact),
    /// This disequation rules out the closed end that was there before.
    Hole(Fact),
    /// The link with this number, from the ends that its nodes had then.
    Link(usize),
    /// A search tries this value. Nothing that rests on it can be proved.
    Guess,
}

/// The sum of one end of each of several intervals, from which one can be taken out again.
#[derive(Default)]
struct Total {
    finite: Rational,
    infinite: usize,
    open: usize,
}

impl Contractor {
    /// Starts from the atoms among `facts` that `network` has.
    pub fn new(network: Network, facts: &[Fact], budget: &Budget) -> Result<Self, Stopped> {
        let (nodes, links) = (network.polys.len(), network.links.len());
        let mut contractor = Contractor {
            intervals: vec![Interval::all(); nodes],
            latest: vec![[None; 2]; nodes],
            trail: Vec::new(),
            conflict: None,
            holes: vec![Vec::new(); nodes],
            queue: (0..links).collect(),
            queued: vec![true; links],
            moves: Vec::new(),
            limit: 0,
            network,
        };
        for fact in facts {
            budget.spend(30)?;
            contractor.assume(fact);
        }
        Ok(contractor)
    }

    fn assume(&mut self, fact: &Fact) {
        let Some(atom) = fact.atom() else { return };
        let Some((node, value)) = self.network.thresholds.get(atom.poly).cloned() else { return };
        if atom.relation == Relation::Ne {
            self.holes[node].push((value, fact.clone()));
            return Side::BOTH.into_iter().for_each(|side| self.open_at_hole(node, side));
        }
        let bound = Bound::new(value, !atom.relation.is_strict());
        for (side, relation) in [(Side::Lower, Relation::Ge), (Side::Upper, Relation::Le)] {
            if atom.relation.implies(relation)
                && side.is_tighter(&bound, side.of(&self.intervals[node]))
            {
                self.set(node, side, bound.clone(), Reason::Given(fact.clone()));
            }
        }
    }

    /// Narrows until nothing much changes, an interval is empty, or so many ends have moved.
    pub fn propagate(&mut self, max_contractions: usize, budget: &Budget) -> Result<(), Stopped> {
        self.limit = self.trail.len().saturating_add(max_contractions);
        budget.spend(self.intervals.len() / 64)?;
        self.moves = vec![[0; 2]; self.intervals.len()];
        while !self.is_refuted()
            && self.trail.len() < self.limit
            && let Some(index) = self.queue.pop_front()
        {
            let link = self.network.links[index].clone();
            budget.spend(link.nodes.iter().map(|&node| self.long_bits(node)).sum())?;
            match &link.operation {
                Operation::Sum { coefficients, constant } => {
                    for side in Side::BOTH {
                        self.narrow_sum(index, coefficients, constant, side, budget)?;
                    }
                }
                Operation::Product => self.narrow_product(index, &link.nodes, budget)?,
                Operation::Power(exponent) => {
                    budget.spend(60 + *exponent as usize)?;
                    self.narrow_power(index, [link.nodes[0], link.nodes[1]], *exponent);
                }
            }
            // No operand occurs twice, so a second pass at once would find little.
            self.queued[index] = false;
        }
        Ok(())
    }

    /// Supposes that `var` has a `value` in its interval. No proof can be had until that is undone.
    pub fn fix(&mut self, var: Var, value: &Rational) {
        let node = self.network.var_node(var).unwrap_or_else(|| self.add_free(var));
        for side in Side::BOTH {
            self.set(node, side, Bound::Closed(value.clone()), Reason::Guess);
        }
    }

    /// Moves an end of `var` inwards to `bound`, which is what the atom `fact` says.
    pub(super) fn restrict(&mut self, var: Var, side: Side, bound: Bound, fact: Fact) {
        let node = self.network.var_node(var).unwrap_or_else(|| self.add_free(var));
        self.set(node, side, bound, Reason::Given(fact));
    }

    /// A node for a variable that no atom has.
    fn add_free(&mut self, var: Var) -> Node {
        self.intervals.push(Interval::all());
        self.latest.push([None; 2]);
        self.holes.push(Vec::new());
        self.network.node(Poly::var(var))
    }

    /// A state to come back to. It must not be refuted.
    pub fn checkpoint(&self) -> usize {
        self.trail.len()
    }

    pub fn backtrack(&mut self, checkpoint: usize) {
        while self.trail.len() > checkpoint
            && let Some(undone) = self.trail.pop()
        {
            let before =
                undone.previous.map_or(Bound::Unbounded, |at| self.trail[at].bound.clone());
            *undone.side.of_mut(&mut self.intervals[undone.node]) = before;
            self.latest[undone.node][undone.side as usize] = undone.previous;
        }
        self.queue.drain(..).for_each(|link| self.queued[link] = false);
        self.conflict = None;
    }

    pub fn is_refuted(&self) -> bool {
        self.conflict.is_some()
    }

    /// Where `var` lies.
    pub fn interval(&self, var: Var) -> Interval {
        self.network.var_node(var).map_or(Interval::all(), |node| self.intervals[node].clone())
    }

    /// The bits of those ends of a node that do not fit in a word. Each costs about a tick.
    fn long_bits(&self, node: Node) -> usize {
        let ends = Side::BOTH.into_iter().filter_map(|side| side.of(&self.intervals[node]).value());
        ends.map(|end| end.bits() as usize).filter(|&bits| bits > 48).sum()
    }

    /// Bounds each summand by the ends on one `side` of all the others, in linear time.
    fn narrow_sum(
        &mut self,
        link: usize,
        coefficients: &[Int],
        constant: &Int,
        side: Side,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let nodes = &self.network.links[link].clone().nodes;
        let summands = || nodes.iter().copied().zip(coefficients);
        let end = |(node, c): (Node, &Int)| side.before_scaling(c).of(&self.intervals[node]);
        budget.spend(2 + nodes.len())?;
        if summands().filter(|&summand| *end(summand) == Bound::Unbounded).nth(1).is_some() {
            return Ok(());
        }
        let mut total = Total { finite: Rational::int(constant.clone()), ..Total::default() };
        for summand in summands() {
            budget.spend(30 + total.finite.bits() as usize)?;
            total.add(end(summand), summand.1, side);
        }
        for (node, coefficient) in summands() {
            let own_side = side.before_scaling(coefficient);
            let bound = total.solve(own_side.of(&self.intervals[node]), coefficient);
            self.tighten(node, !own_side, bound, link);
        }
        Ok(())
    }

    fn narrow_product(
        &mut self,
        link: usize,
        nodes: &[Node],
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let (whole, factors) = (nodes[0], &nodes[1..]);
        let mut prefixes = vec![self.intervals[factors[0]].clone()];
        for (place, &factor) in factors[1..].iter().enumerate() {
            budget.spend(60)?;
            prefixes.push(narrow::times(&prefixes[place], &self.intervals[factor]));
        }
        if !self.narrow_whole(whole, &prefixes[factors.len() - 1], link) {
            return Ok(());
        }
        let mut suffix = Interval::point(Rational::one());
        for (place, &factor) in factors.iter().enumerate().rev() {
            budget.spend(300)?;
            let others = match place.checked_sub(1) {
                Some(before) => narrow::times(&prefixes[before], &suffix),
                None => suffix.clone(),
            };
            let narrowed = narrow::factor(&self.intervals[factor], &others, &self.intervals[whole]);
            self.narrow(factor, &narrowed, link);
            suffix = narrow::times(&suffix, &self.intervals[factor]);
        }
        Ok(())
    }

    fn narrow_power(&mut self, link: usize, [whole, base]: [Node; 2], exponent: u32) {
        if self.narrow_whole(whole, &narrow::power(&self.intervals[base], exponent), link) {
            let narrowed = narrow::base(&self.intervals[base], exponent, &self.intervals[whole]);
            self.narrow(base, &narrowed, link);
        }
    }

    /// The step forwards. Says whether the whole is known more tightly than its operands say, as
    /// it must be for a step backwards to find anything.
    fn narrow_whole(&mut self, whole: Node, image: &Interval, link: usize) -> bool {
        self.narrow(whole, image, link);
        let is_tighter =
            |side: Side| side.is_tighter(side.of(&self.intervals[whole]), side.of(image));
        !self.is_refuted() && Side::BOTH.into_iter().any(is_tighter)
    }

    fn narrow(&mut self, node: Node, to: &Interval, link: usize) {
        if !to.is_empty() {
            Side::BOTH.into_iter().for_each(|s| self.tighten(node, s, s.of(to).clone(), link));
        }
    }

    /// Moves an end, if that closes the interval or gains enough.
    fn tighten(&mut self, node: Node, side: Side, bound: Bound, link: usize) {
        if self.trail.len() >= self.limit
            || !side.is_tighter(&bound, side.of(&self.intervals[node]))
        {
            return;
        }
        let mut narrowed = self.intervals[node].clone();
        *side.of_mut(&mut narrowed) = bound.clone();
        if narrowed.is_empty() {
            return self.set(node, side, bound, Reason::Link(link));
        }
        let bound = narrow::round(bound, side);
        if self.moves[node][side as usize] < MAX_MOVES && self.gains_enough(node, side, &bound) {
            self.moves[node][side as usize] += 1;
            self.set(node, side, bound, Reason::Link(link));
        }
    }

    fn gains_enough(&self, node: Node, side: Side, bound: &Bound) -> bool {
        let interval = &self.intervals[node];
        if !side.is_tighter(bound, side.of(interval)) {
            return false;
        }
        let (Some(new), Some(old)) = (bound.value(), side.of(interval).value()) else {
            return true;
        };
        if new.sign() != old.sign() || new == old {
            return true;
        }
        if self.network.as_var(node).is_some() && narrow::magnitude(new).abs() > MAX_VAR_MAGNITUDE {
            return false;
        }
        let distance = |other: &Rational| (other - old).abs().to_f64();
        let width = (!side).of(interval).value().map_or(f64::INFINITY, distance);
        distance(new) >= LEAST_GAIN * width.min(old.abs().to_f64())
    }

    fn set(&mut self, node: Node, side: Side, bound: Bound, reason: Reason) {
        if self.is_refuted() {
            return;
        }
        *side.of_mut(&mut self.intervals[node]) = bound.clone();
        let previous = self.latest[node][side as usize].replace(self.trail.len());
        self.trail.push(Contraction {
            node,
            side,
            bound,
            reason,
            previous,
            proof: OnceCell::new(),
        });
        if self.intervals[node].is_empty() {
            self.conflict = Some(node);
        }
        for &link in &self.network.uses[node] {
            if !std::mem::replace(&mut self.queued[link], true) {
                self.queue.push_back(link);
            }
        }
        self.open_at_hole(node, side);
    }

    fn open_at_hole(&mut self, node: Node, side: Side) {
        if let Bound::Closed(end) = side.of(&self.intervals[node])
            && let Some((hole, fact)) = self.holes[node].iter().find(|(hole, _)| hole == end)
        {
            self.set(node, side, Bound::Open(hole.clone()), Reason::Hole(fact.clone()));
        }
    }
}

impl Total {
    fn add(&mut self, end: &Bound, coefficient: &Int, side: Side) {
        let Some(value) = end.value() else { return self.infinite += 1 };
        self.open += usize::from(!end.is_closed());
        if !value.is_zero() {
            self.finite += value * coefficient;
        }
        if self.finite.bits() > MAX_TOTAL_BITS {
            match narrow::round(Bound::Closed(self.finite.clone()), side).value() {
                Some(rounded) => self.finite = rounded.clone(),
                None => self.infinite += 2,
            }
        }
    }

    /// The value of the summand that has this `end` at which it cancels the ends of the others.
    fn solve(&self, end: &Bound, coefficient: &Int) -> Bound {
        if self.infinite > usize::from(*end == Bound::Unbounded) {
            return Bound::Unbounded;
        }
        let closed = self.open == usize::from(matches!(end, Bound::Open(_)));
        let share = &self.finite / coefficient;
        Bound::new(end.value().map_or_else(|| -&share, |value| value - &share), closed)
    }
}
