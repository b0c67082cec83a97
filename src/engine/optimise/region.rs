//! Bounds on the nodes of a lifting, each with its proof.

use std::sync::Arc;

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::{Constraint, Relation};
use crate::num::{Approximate, Int, Rational};
use crate::poly::{Monomial, Poly, Var};
use crate::proof::{IntervalBound, Lemma, Proof, Recorder};

use super::lifting::{Lifting, Link};

pub const LOWER: usize = 0;
pub const UPPER: usize = 1;

/// The sign with which a node counts in the slack of a bound on this side.
pub fn sign(side: usize) -> f64 {
    if side == LOWER { 1.0 } else { -1.0 }
}

/// That a node is at least, or at most, a finite value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    pub node: usize,
    pub side: usize,
    pub value: f64,
}

impl Limit {
    /// Its polynomial is the node less the value, times the number that comes with it.
    pub fn scaled(self, lifting: &Lifting) -> (Constraint, Int) {
        let value = Rational::from_f64(self.value).expect("a limit is finite");
        let poly = &lifting.nodes[self.node].poly.scale(value.denom())
            - &Poly::constant(value.numer().clone());
        (Constraint::new(poly, [Relation::Ge, Relation::Le][self.side]), value.denom().clone())
    }

    pub fn constraint(self, lifting: &Lifting) -> Constraint {
        self.scaled(lifting).0
    }
}

/// Which operation a step of interval arithmetic goes through.
#[derive(Clone, Copy)]
pub enum Through {
    /// The bounds are all on one polynomial.
    Nothing,
    Sum(usize),
    Link(Link),
}

impl Through {
    fn lemma(self, constraints: Vec<Constraint>, lifting: &Lifting) -> IntervalBound {
        let operand = |at| Monomial::var(Var::new(at));
        let (nodes, shape) = match self {
            Through::Nothing => (Vec::new(), Poly::zero()),
            Through::Sum(node) => {
                let node = &lifting.nodes[node];
                let terms =
                    node.terms.iter().enumerate().map(|(at, (_, c))| (operand(at), c.clone()));
                let shape =
                    Poly::from_terms(terms.chain([(Monomial::one(), node.constant.clone())]));
                (node.terms.iter().map(|term| term.0).collect(), shape)
            }
            Through::Link(link) => {
                let product = operand(0).mul(&operand(usize::from(!link.is_square())));
                (link.factors.to_vec(), Poly::term(product, Int::ONE))
            }
        };
        let operands = nodes.into_iter().map(|node| lifting.nodes[node].poly.clone()).collect();
        IntervalBound { constraints, operands, shape }
    }
}

/// Why the work on a region ends early.
pub enum Halt {
    /// The proof concludes the empty clause.
    Empty(Proof),
    Stopped(Stopped),
}

impl From<Stopped> for Halt {
    fn from(stopped: Stopped) -> Self {
        Halt::Stopped(stopped)
    }
}

#[derive(Clone)]
pub struct Region {
    pub lifting: Arc<Lifting>,
    pub recorder: Recorder,
    /// For each node. A side without a bound is infinite.
    pub ranges: Vec<[f64; 2]>,
    /// Empty unless proofs are recorded.
    proofs: Vec<[Proof; 2]>,
    /// The nodes that have been narrowed since this was last emptied.
    pub narrowed: Vec<usize>,
}

impl Region {
    pub fn new(lifting: Arc<Lifting>, recorder: Recorder) -> Self {
        let count = lifting.nodes.len();
        Region {
            ranges: vec![[f64::NEG_INFINITY, f64::INFINITY]; count],
            proofs: vec![Default::default(); if recorder.is_on() { count } else { 0 }],
            narrowed: (0..count).collect(),
            lifting,
            recorder,
        }
    }

    pub fn limit(&self, node: usize, side: usize) -> Option<Limit> {
        let value = self.ranges[node][side];
        value.is_finite().then_some(Limit { node, side, value })
    }

    pub fn width(&self, node: usize) -> f64 {
        self.ranges[node][UPPER] - self.ranges[node][LOWER]
    }

    /// Whether `limit` gains at least this share of the node's width, or its sign, or empties it.
    pub fn gains(&self, Limit { node, side, value }: Limit, share: f64) -> bool {
        let [old, other] = [side, 1 - side].map(|at| sign(side) * self.ranges[node][at]);
        let new = sign(side) * value;
        let size = if (other - old).is_finite() { other - old } else { old.abs().max(1.0) };
        let is_enough = new - old > (share * size).max(1e-13 * new.abs()) || !old.is_finite();
        new.abs() < 1e200 && new > old && (is_enough || new > other || old < 0.0 && new >= 0.0)
    }

    /// Takes a limit, if it is tighter.
    pub fn set(&mut self, limit: Limit, proof: Proof) -> Result<(), Halt> {
        let Limit { node, side, value } = limit;
        if sign(side) * value <= sign(side) * self.ranges[node][side] {
            return Ok(());
        }
        self.ranges[node][side] = value;
        self.narrowed.push(node);
        self.proofs.get_mut(node).into_iter().for_each(|proofs| proofs[side] = proof.clone());
        if self.width(node) >= 0.0 {
            return Ok(());
        }
        Err(Halt::Empty(self.by_intervals(None, &[(node, LOWER), (node, UPPER)], Through::Nothing)))
    }

    /// Takes a limit that follows by interval arithmetic from the bounds on these sides.
    pub fn derive(
        &mut self,
        limit: Limit,
        from: &[(usize, usize)],
        through: Through,
    ) -> Result<(), Halt> {
        self.set(limit, self.by_intervals(Some(limit), from, through))
    }

    fn by_intervals(
        &self,
        conclusion: Option<Limit>,
        from: &[(usize, usize)],
        through: Through,
    ) -> Proof {
        if !self.recorder.is_on() {
            return Proof::default();
        }
        let limits: Vec<_> =
            from.iter().filter_map(|&(node, side)| self.limit(node, side)).collect();
        self.by_lemma(conclusion, &limits.clone(), move |lifting| {
            let known = limits.iter().map(|limit| limit.constraint(lifting));
            let constraints = known.chain(conclusion.map(|limit| !limit.constraint(lifting)));
            through.lemma(constraints.collect(), lifting).into()
        })
    }

    /// Proves `conclusion`, or the empty clause, from a lemma and the bounds that `limits` are.
    pub fn by_lemma(
        &self,
        conclusion: Option<Limit>,
        limits: &[Limit],
        lemma: impl Fn(&Lifting) -> Lemma + Send + Sync + 'static,
    ) -> Proof {
        if !self.recorder.is_on() {
            return Proof::default();
        }
        let premises: Vec<Proof> = limits.iter().map(|limit| self.proof(*limit)).collect();
        let (lifting, clause) =
            (self.lifting.clone(), conclusion.map(|l| l.constraint(&self.lifting).formula()));
        self.recorder.defer(clause.clone(), &premises.clone(), move |recorder, budget| {
            budget.spend(200 + 100 * premises.len())?;
            let lemma = recorder.lemma(|| lemma(&lifting));
            Ok(recorder.propagate(clause.clone(), premises.iter().chain([&lemma])))
        })
    }

    /// The proof of the present bound on that side.
    pub fn proof(&self, limit: Limit) -> Proof {
        self.proofs.get(limit.node).map_or_else(Proof::default, |both| both[limit.side].clone())
    }

    /// Proves a limit from an atom on a multiple of the same polynomial, plus a number.
    pub fn weaken(&self, fact: &Fact, limit: Limit) -> Proof {
        let Some(atom) = fact.atom().filter(|_| self.recorder.is_on()) else {
            return Proof::default();
        };
        let wanted = limit.constraint(&self.lifting);
        let lemma = self
            .recorder
            .lemma(|| Through::Nothing.lemma(vec![atom.into(), !wanted.clone()], &self.lifting));
        self.recorder.propagate([wanted.formula()], [&fact.proof, &lemma])
    }

    /// Refutes such an atom by the present bound, which `limit` is.
    pub fn contradict(&self, fact: &Fact, limit: Limit) -> Proof {
        let Some(atom) = fact.atom().filter(|_| self.recorder.is_on()) else {
            return Proof::default();
        };
        let constraints = vec![atom.into(), limit.constraint(&self.lifting)];
        let lemma = self.recorder.lemma(|| Through::Nothing.lemma(constraints, &self.lifting));
        self.recorder.propagate([], [&fact.proof, &self.proof(limit), &lemma])
    }
}
