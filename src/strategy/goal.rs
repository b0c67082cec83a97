//! The goal tree: goals, their cases, and the subgoals of those.
//!
//! A tree is persistent: a clone costs nothing and keeps its state, which is all that `undo`,
//! `try` and `par` need. A case that nothing has touched takes no room.

use std::sync::Arc;

use crate::budget::{Budget, Stopped};
use crate::engine::Verdict;
use crate::logic::Model;
use crate::proof::{Proof, Recorder};
use crate::tactic::{Case, Goalset};

use super::Strategy;

/// What is known of a goal or a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Open,
    Refuted,
    Satisfied,
}

/// A disjunction of cases.
#[derive(Clone)]
pub struct Goal {
    goalset: Goalset,
    nodes: Arc<Vec<Option<Arc<Node>>>>,
    refuted: usize,
    satisfied: Option<usize>,
}

/// A case and what has been done to it.
#[derive(Clone)]
pub struct Node {
    /// In its latest form.
    pub case: Case,
    /// The calls of tactics that changed it.
    pub history: Vec<Strategy>,
    pub state: State,
}

#[derive(Clone)]
pub enum State {
    Open,
    Split(Goal),
    Refuted(Proof),
    /// With a model of goal 0.
    Satisfied(Arc<Model>),
}

impl Node {
    pub fn new(case: Case) -> Self {
        Node { case, history: Vec::new(), state: State::Open }
    }

    /// Whether tactics still apply to it: it is neither decided nor split.
    pub fn is_open(&self) -> bool {
        matches!(self.state, State::Open)
    }

    pub fn subgoal(&self) -> Option<&Goal> {
        if let State::Split(goal) = &self.state { Some(goal) } else { None }
    }

    pub fn status(&self) -> Status {
        match &self.state {
            State::Open => Status::Open,
            State::Split(goal) => goal.status(),
            State::Refuted(_) => Status::Refuted,
            State::Satisfied(_) => Status::Satisfied,
        }
    }

    pub fn verdict(&self) -> Option<Verdict> {
        match &self.state {
            State::Open => None,
            State::Split(goal) => goal.verdict(),
            State::Refuted(proof) => Some(Verdict::Unsat(proof.clone())),
            State::Satisfied(model) => Some(Verdict::Sat(Model::clone(model))),
        }
    }
}

impl From<Goalset> for Goal {
    fn from(goalset: Goalset) -> Self {
        Goal { nodes: Arc::new(vec![None; goalset.len()]), goalset, refuted: 0, satisfied: None }
    }
}

impl Goal {
    /// The most cases that a goal is expanded into, unless the user says otherwise.
    pub const MAX_CASES: usize = 4096;

    /// The goal whose one case is `case`.
    pub fn whole(case: Case, recorder: Recorder) -> Self {
        Goalset::whole(case, recorder).into()
    }

    /// The goal whose cases are the disjunctive normal form of `case`, unless those are too many.
    pub fn expand(
        case: &Case,
        max_cases: usize,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        Ok(Goalset::expand(case, max_cases, recorder, budget)?.map(Goal::from))
    }

    /// The goal as it was made.
    pub fn afresh(&self) -> Self {
        self.goalset.clone().into()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The cases that are refuted, directly or by their subgoals.
    pub fn refuted(&self) -> usize {
        self.refuted
    }

    /// The case, if something has changed it.
    pub fn touched(&self, index: usize) -> Option<&Node> {
        self.nodes[index].as_deref()
    }

    pub fn node(&self, index: usize) -> Node {
        self.touched(index).cloned().unwrap_or_else(|| Node::new(self.goalset.case(index)))
    }

    pub fn status_of(&self, index: usize) -> Status {
        self.touched(index).map_or(Status::Open, Node::status)
    }

    /// The cases that are neither decided nor split.
    pub fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&index| self.touched(index).is_none_or(Node::is_open))
    }

    pub fn subgoals(&self) -> impl DoubleEndedIterator<Item = (usize, &Goal)> {
        (0..self.len()).filter_map(|index| Some((index, self.touched(index)?.subgoal()?)))
    }

    /// Replaces a case that is not yet decided.
    pub fn set(&mut self, index: usize, node: Node) {
        match (self.status_of(index), node.status()) {
            (Status::Open, Status::Refuted) => self.refuted += 1,
            (_, Status::Satisfied) => self.satisfied = self.satisfied.or(Some(index)),
            _ => {}
        }
        Arc::make_mut(&mut self.nodes)[index] = Some(Arc::new(node));
    }

    /// The subgoal that these cases lead to.
    pub fn at(&self, path: &[usize]) -> Option<&Goal> {
        path.iter().try_fold(self, |goal, &index| goal.nodes.get(index)?.as_ref()?.subgoal())
    }

    /// Replaces the subgoal at `path`, and carries its status up.
    pub fn replace(&mut self, path: &[usize], new: Goal) {
        let Some((&index, rest)) = path.split_first() else { return *self = new };
        let mut node = self.node(index);
        if let State::Split(subgoal) = &mut node.state {
            subgoal.replace(rest, new);
            self.set(index, node);
        }
    }

    /// This goal and all below it, each with its path, parents first.
    pub fn descendants(&self) -> Vec<(Vec<usize>, &Goal)> {
        let (mut found, mut stack) = (Vec::new(), vec![(Vec::new(), self)]);
        while let Some((path, goal)) = stack.pop() {
            stack.extend(goal.subgoals().rev().map(|(i, sub)| ([&path[..], &[i]].concat(), sub)));
            found.push((path, goal));
        }
        found
    }

    pub fn status(&self) -> Status {
        match self.satisfied {
            Some(_) => Status::Satisfied,
            None if self.refuted == self.len() => Status::Refuted,
            None => Status::Open,
        }
    }

    /// A model of goal 0, which the caller must check, or a refutation of this goal.
    pub fn verdict(&self) -> Option<Verdict> {
        match self.status() {
            Status::Open => None,
            Status::Satisfied => self.touched(self.satisfied?)?.verdict(),
            Status::Refuted => {
                let refutation = |index| match self.touched(index)?.verdict()? {
                    Verdict::Unsat(proof) => Some(proof),
                    Verdict::Sat(_) => None,
                };
                let refutations = (0..self.len()).map(refutation).collect::<Option<_>>()?;
                Some(Verdict::Unsat(self.goalset.join(refutations)))
            }
        }
    }
}
