//! Reads proofs off a contractor's trail. Only the moves that a conclusion rests on get a step.

use std::collections::BTreeSet;

use num_traits::{One, Zero};

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Constraint, Relation, Scaled};
use crate::num::{Int, Rational};
use crate::poly::{Monomial, Poly, Var};
use crate::proof::{Identity, IntervalBound, Lemma, Product, Proof, Recorder};

use super::contractor::{Contraction, Contractor, Reason};
use super::narrow::Side;
use super::network::{Link, Node, Operation};

impl Contractor {
    /// The proof of the empty clause, if an interval is empty.
    pub fn refutation(
        &self,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Option<Proof>, Stopped> {
        let Some([Some(lower), Some(upper)]) = self.conflict.map(|node| self.latest[node]) else {
            return Ok(None);
        };
        let proofs = self.prove(&[lower, upper], recorder, budget)?;
        let crossed = recorder.lemma(|| {
            let (lower, upper) = (&self.trail[lower], &self.trail[upper]);
            let distance = |end: &Contraction| {
                let unit = Rational::new(Int::one(), value(end).denom().clone());
                Product::of(self.constraint(end)).scaled(unit)
            };
            let gap = Some(value(lower) - value(upper)).filter(|gap| !gap.is_zero());
            Identity::new(
                [distance(lower), -distance(upper)].into_iter().chain(gap.map(Product::constant)),
            )
        });
        Ok(Some(recorder.propagate([], proofs.iter().chain([&crossed]))))
    }

    /// The bounds that are tighter than the given ones, on the `wanted` variables in their order.
    pub fn new_bounds(
        &self,
        wanted: impl Fn(Var) -> bool,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Vec<(Var, Side, Fact)>, Stopped> {
        let is_new = |&(place, end): &(usize, &Contraction)| {
            self.latest[end.node][end.side as usize] == Some(place)
                && !matches!(end.reason, Reason::Given(_))
        };
        let ends = self.trail.iter().enumerate().filter(is_new);
        let mut ends: Vec<_> = ends
            .filter_map(|(place, end)| Some((self.network.as_var(end.node)?, end, place)))
            .collect();
        ends.retain(|(var, ..)| wanted(*var));
        ends.sort_by_key(|(var, end, _)| (*var, end.side as usize));
        budget.spend(self.trail.len() + 100 * ends.len())?;
        let places: Vec<_> = ends.iter().map(|(.., place)| *place).collect();
        let proofs = self.prove(&places, recorder, budget)?;
        let bounds = ends.into_iter().zip(proofs).map(|((var, end, _), proof)| {
            (var, end.side, Fact { formula: self.constraint(end).formula(), proof })
        });
        Ok(bounds.collect())
    }

    /// Clauses that propagate to the ends of `vars`: an inequality each, or one equation for both.
    pub(super) fn box_clauses(
        &self,
        vars: &[Var],
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Vec<Proof>, Stopped> {
        let mut clauses = Vec::new();
        for node in vars.iter().filter_map(|&var| self.network.var_node(var)) {
            let places: Vec<_> = self.latest[node].into_iter().flatten().collect();
            clauses.extend(self.prove(&places, recorder, budget)?);
            let ends: Vec<_> =
                places.iter().map(|&place| self.constraint(&self.trail[place])).collect();
            if let [lower, upper] = &ends[..]
                && lower.poly == upper.poly
            {
                clauses.push(recorder.lemma(|| pinched(lower, upper)));
            }
        }
        Ok(clauses)
    }

    /// Proves the moves at these places in the trail.
    fn prove(
        &self,
        places: &[usize],
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Vec<Proof>, Stopped> {
        if !recorder.is_on() {
            return Ok(vec![Proof::default(); places.len()]);
        }
        let mut pending: BTreeSet<usize> = places.iter().copied().collect();
        let mut needed = Vec::new();
        while let Some(place) = pending.pop_last() {
            if self.trail[place].proof.get().is_none() {
                let premises = self.premises(place);
                budget.spend(20 + 20 * premises.len())?;
                pending.extend(&premises);
                needed.push((place, premises));
            }
        }
        for (place, premises) in needed.into_iter().rev() {
            let proof = self.step(&self.trail[place], &premises, recorder, budget)?;
            self.trail[place].proof.get_or_init(|| proof);
        }
        Ok(self.proofs(places))
    }

    fn proofs(&self, places: &[usize]) -> Vec<Proof> {
        places.iter().filter_map(|&place| self.trail[place].proof.get().cloned()).collect()
    }

    /// Proves one move from its premises, which have their proofs.
    fn step(
        &self,
        end: &Contraction,
        premises: &[usize],
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Proof, Stopped> {
        let mut used = self.proofs(premises);
        let given = premises.iter().map(|&place| self.constraint(&self.trail[place]));
        let constraints: Vec<_> = given.chain([!self.constraint(end)]).collect();
        budget.spend(constraints.iter().map(|c| 100 + 20 * c.poly.weight()).sum())?;
        let lemma: Lemma = match &end.reason {
            Reason::Given(fact) => return Ok(fact.proof.clone()),
            Reason::Guess => unreachable!("guesses are undone before a proof is asked for"),
            Reason::Link(link) => {
                self.interval_bound(&self.network.links[*link], constraints).into()
            }
            Reason::Hole(fact) => {
                used.push(fact.proof.clone());
                pinched(&constraints[0], &constraints[1]).into()
            }
        };
        used.push(recorder.lemma(|| lemma));
        Ok(recorder.propagate([self.constraint(end).formula()], &used))
    }

    /// The earlier moves that the one at `place` rests on.
    fn premises(&self, place: usize) -> Vec<usize> {
        let end = &self.trail[place];
        let link = match end.reason {
            Reason::Given(_) | Reason::Guess => return Vec::new(),
            Reason::Hole(_) => return end.previous.into_iter().collect(),
            Reason::Link(link) => &self.network.links[link],
        };
        let then = |node: Node, side: Side| {
            let history = |&later: &usize| self.trail[later].previous;
            std::iter::successors(self.latest[node][side as usize], history).find(|&p| p < place)
        };
        if let Operation::Sum { coefficients, .. } = &link.operation {
            let summands = link.nodes.iter().zip(coefficients);
            let own = summands.clone().find(|(node, _)| **node == end.node);
            let side = own.map_or(end.side, |(_, own)| (!end.side).before_scaling(own));
            let others = summands.filter(|(node, _)| **node != end.node);
            return others.filter_map(|(&node, c)| then(node, side.before_scaling(c))).collect();
        }
        let nodes = &link.nodes[usize::from(end.node == link.nodes[0])..];
        nodes.iter().flat_map(|&node| Side::BOTH.map(|side| then(node, side))).flatten().collect()
    }

    /// What a move says. For a given end, that is the atom that gave it.
    fn constraint(&self, end: &Contraction) -> Constraint {
        let poly = Scaled::from(value(end)).subtracted_from(&self.network.polys[end.node]);
        if let Reason::Given(fact) = &end.reason
            && let Some(atom) = fact.atom()
        {
            return Constraint::new(poly, atom.relation);
        }
        let above = if end.bound.is_closed() { Relation::Ge } else { Relation::Gt };
        Constraint::new(poly, if end.side == Side::Lower { above } else { above.mirrored() })
    }

    fn interval_bound(&self, link: &Link, constraints: Vec<Constraint>) -> IntervalBound {
        let places = (0..link.nodes.len() - 1).map(Var::new);
        let shape = match &link.operation {
            Operation::Sum { coefficients, constant } => {
                let terms = places.map(Monomial::var).zip(coefficients[1..].iter().cloned());
                Poly::from_terms(terms.chain([(Monomial::one(), constant.clone())]))
            }
            Operation::Product => {
                Poly::term(Monomial::from_powers(places.map(|v| (v, 1))), Int::one())
            }
            Operation::Power(exponent) => {
                Poly::term(Monomial::power(Var::new(0), *exponent), Int::one())
            }
        };
        let operands = link.nodes[1..].iter().map(|&node| Poly::clone(&self.network.polys[node]));
        IntervalBound { constraints, operands: operands.collect(), shape }
    }
}

fn value(end: &Contraction) -> &Rational {
    end.bound.value().expect("an end never moves to infinity")
}

/// A polynomial that is at least zero and at most zero is zero.
fn pinched(one_side: &Constraint, other_side: &Constraint) -> Identity {
    let apart = Constraint::new(one_side.poly.clone(), Relation::Ne);
    let across = Product::of(one_side.clone()).times(other_side.clone());
    Identity::new([Product::constant(Int::one()).times_power(apart, 2), -across])
}
