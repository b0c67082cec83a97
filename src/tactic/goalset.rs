//! Expands disjunctions into a list of cases, and joins the cases' refutations into one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Formula, Shape, Vars};
use crate::proof::{Proof, Recorder};

use super::Case;

/// Cases of which one is satisfiable exactly when the case that they came from is. It holds what
/// they share once, and makes each case when asked.
#[derive(Clone)]
pub struct Goalset {
    shared: Case,
    recorder: Recorder,
    /// The tree of splits, in preorder.
    nodes: Arc<[Node]>,
    leaves: Arc<[usize]>,
    /// Discharges what all the cases assume.
    closing: Option<Arc<dyn Fn(Proof) -> Proof + Send + Sync>>,
}

struct Node {
    parent: Option<usize>,
    /// The conjuncts that hold from this node down.
    settled: Vec<Fact>,
    /// The proof of the clause that it splits on, and that clause's length.
    split: Option<(Proof, usize)>,
}

impl Goalset {
    /// The goalset of one case.
    pub(crate) fn whole(case: Case, recorder: Recorder) -> Self {
        let nodes = vec![Node { parent: None, settled: Vec::new(), split: None }];
        Goalset { shared: case, recorder, nodes: nodes.into(), leaves: [0].into(), closing: None }
    }

    /// The disjunctive normal form of `case`, unless it has more than `max_cases` cases.
    pub(crate) fn expand(
        case: &Case,
        max_cases: usize,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let (literals, compound): (Vec<_>, Vec<_>) =
            case.facts().iter().cloned().partition(|fact| fact.formula.is_literal());
        if count_cases(&compound) > max_cases {
            return Ok(None);
        }
        Self::split(case.with_facts(literals, recorder), compound, recorder, budget).map(Some)
    }

    /// The cases that add to `shared` each way to satisfy all of `facts` with literals.
    pub(crate) fn split(
        shared: Case,
        facts: Vec<Fact>,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (mut nodes, mut leaves) = (Vec::new(), Vec::new());
        let mut stack = vec![(None, facts)];
        while let Some((parent, facts)) = stack.pop() {
            let facts = Fact::flatten(facts, recorder);
            budget.spend(20 * facts.len() + 20)?;
            let (settled, open): (Vec<_>, Vec<_>) =
                facts.into_iter().partition(|f| f.formula.is_literal());
            let here = nodes.len();
            let split = open.split_first().map(|(first, rest)| {
                let (alternatives, proof) = alternatives(first, recorder);
                for alternative in alternatives.iter().rev() {
                    let assumed = Fact::assumed(alternative.clone(), recorder);
                    stack.push((
                        Some(here),
                        [assumed].into_iter().chain(rest.iter().cloned()).collect(),
                    ));
                }
                (proof, alternatives.len())
            });
            if split.is_none() {
                leaves.push(here);
            }
            nodes.push(Node { parent, settled, split });
        }
        Ok(Goalset { shared, recorder, nodes: nodes.into(), leaves: leaves.into(), closing: None })
    }

    /// With `closing` to turn a refutation of its cases into one of the case that they came from.
    pub(super) fn closed_by(
        self,
        closing: impl Fn(Proof) -> Proof + Send + Sync + 'static,
    ) -> Self {
        let inner = self.closing.clone();
        let both = move |proof| closing(inner.iter().fold(proof, |proof, inner| inner(proof)));
        Goalset { closing: Some(Arc::new(both)), ..self }
    }

    /// What all its cases have.
    pub(super) fn shared(&self) -> &Case {
        &self.shared
    }

    pub(super) fn with_shared(&self, shared: Case) -> Self {
        Goalset { shared, ..self.clone() }
    }

    /// As [`Case::after`], for every case.
    pub(crate) fn after(self, origin: &Case) -> Self {
        Goalset { shared: self.shared.after(origin), ..self }
    }

    /// As [`Case::introducing`], for the variables of all its cases.
    pub(super) fn introducing(self, known: usize, vars: &Vars) -> Self {
        let settled = self.nodes.iter().flat_map(|node| &node.settled).map(|fact| &fact.formula);
        let used = Formula::vars(self.shared.formulas().chain(settled));
        Goalset { shared: self.shared.introducing(used, known, vars), ..self }
    }

    pub(crate) fn len(&self) -> usize {
        self.leaves.len()
    }

    pub(crate) fn case(&self, index: usize) -> Case {
        let Goalset { shared, recorder, nodes, leaves, .. } = self;
        if let [only] = &nodes[..]
            && only.settled.is_empty()
        {
            return shared.clone();
        }
        let path: Vec<_> =
            std::iter::successors(Some(leaves[index]), |&n| nodes[n].parent).collect();
        shared.and(path.iter().rev().flat_map(|&n| nodes[n].settled.iter().cloned()), *recorder)
    }

    /// Refutes the whole, given a refutation of each case in order.
    pub(crate) fn join(&self, mut refutations: Vec<Proof>) -> Proof {
        let mut joined: Vec<Proof> = Vec::new();
        for node in self.nodes.iter().rev() {
            let proof = match &node.split {
                None => refutations.pop().unwrap_or_default(),
                Some((clause, width)) => {
                    let branches: Vec<_> = joined.drain(joined.len() - width..).rev().collect();
                    self.recorder.split(clause, &branches)
                }
            };
            joined.push(proof);
        }
        self.closing.iter().fold(joined.pop().unwrap_or_default(), |proof, closing| closing(proof))
    }
}

/// Formulas of which one holds, for a compound fact that is not a conjunction, and the proof.
fn alternatives(fact: &Fact, recorder: Recorder) -> (Vec<Formula>, Proof) {
    let (condition, then, otherwise) = match fact.formula.shape() {
        Shape::Iff([a, b]) => (a, b.clone(), !b),
        Shape::Ite([c, a, b]) => (c, a.clone(), b.clone()),
        _ => return fact.as_clause(recorder).expect("the other connective is a disjunction"),
    };
    let arm =
        |guard, body: Formula| Formula::and([guard, body.negated_if(fact.formula.is_negated())]);
    let arms = vec![arm(condition.clone(), then), arm(!condition, otherwise)];
    let unfold = arms.iter().chain([&fact.formula]).cloned().collect();
    let proof = recorder.by_cases(arms.clone(), vec![fact.proof.clone()], unfold);
    (arms, proof)
}

/// At least the number of cases in the disjunctive normal form, found without building it.
pub(super) fn count_cases(facts: &[Fact]) -> usize {
    type Counts = FxHashMap<Formula, usize>;
    let select = |counts: &Counts, c: &Formula, a: &Formula, b: &Formula| {
        counts[c].saturating_mul(counts[a]).saturating_add(counts[&!c].saturating_mul(counts[b]))
    };
    let mut counts = Counts::default();
    for formula in Formula::subformulas(facts.iter().map(|fact| &fact.formula)) {
        let (holds, fails) = match formula.shape() {
            Shape::And(operands) => (
                operands.iter().map(|a| counts[a]).fold(1, usize::saturating_mul),
                operands.iter().map(|a| counts[&!a]).fold(0, usize::saturating_add),
            ),
            Shape::Iff([a, b]) => (select(&counts, a, b, &!b), select(&counts, a, &!b, b)),
            Shape::Ite([c, a, b]) => (select(&counts, c, a, b), select(&counts, c, &!a, &!b)),
            _ => (1, 1),
        };
        counts.insert(!&formula, fails);
        counts.insert(formula, holds);
    }
    facts.iter().map(|fact| counts[&fact.formula]).fold(1, usize::saturating_mul)
}
