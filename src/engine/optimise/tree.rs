//! Spatial branch and bound, best bound first.
//!
//! The tree supposes that the objective is at most a cutoff, which only falls. So the least bound
//! among the open regions and the cutoff is a lower bound, whatever the cutoff came from.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use crate::budget::{Budget, Cores, Stopped};
use crate::engine::Fact;
use crate::proof::Proof;

use super::branch::{Brancher, Split};
use super::region::{Halt, LOWER, Limit, Region, UPPER};

/// The regions that each core takes between two merges.
const BATCH: usize = 6;

struct Leaf {
    region: Region,
    bound: f64,
    depth: usize,
    /// Its place among the branches.
    place: usize,
    hint: Option<Arc<[f64]>>,
}

/// The greatest is the one with the least bound, and among those the oldest.
impl Ord for Leaf {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(other.place.cmp(&self.place))
    }
}

impl PartialOrd for Leaf {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Leaf {
    fn eq(&self, other: &Self) -> bool {
        self.place == other.place
    }
}

impl Eq for Leaf {}

enum Branch {
    Open,
    Refuted(Proof),
    /// The proof of the clause, and the place of the first of two cases.
    Split(Proof, usize),
}

type Visit = Result<(Region, Option<Arc<[f64]>>, Option<Split>), Halt>;

pub struct Tree {
    objective: usize,
    /// As it was given, and after its first narrowing.
    pub root: Region,
    open: BinaryHeap<Leaf>,
    /// Those that are too small to split.
    stuck: Vec<Leaf>,
    branches: Vec<Branch>,
    /// Falling, each with its proof as a hypothesis.
    cutoffs: Vec<(Limit, Proof)>,
}

impl Tree {
    /// `narrowed` tells whether the atoms have left anything of `root`.
    pub fn new(
        root: Region,
        narrowed: Result<(), Halt>,
        objective: usize,
    ) -> Result<Self, Stopped> {
        let (open, stuck, cutoffs) = Default::default();
        let mut tree = Tree {
            objective,
            root: root.clone(),
            open,
            stuck,
            branches: vec![Branch::Open],
            cutoffs,
        };
        tree.add(narrowed.map(|()| root), 0, 0, None)?;
        Ok(tree)
    }

    fn add(
        &mut self,
        region: Result<Region, Halt>,
        place: usize,
        depth: usize,
        hint: Option<Arc<[f64]>>,
    ) -> Result<(), Stopped> {
        match region {
            Ok(region) => self.open.push(Leaf {
                bound: region.ranges[self.objective][LOWER],
                region,
                depth,
                place,
                hint,
            }),
            Err(Halt::Empty(proof)) => self.branches[place] = Branch::Refuted(proof),
            Err(Halt::Stopped(stopped)) => return Err(stopped),
        }
        Ok(())
    }

    fn cutoff(&self) -> f64 {
        self.cutoffs.last().map_or(f64::INFINITY, |(limit, _)| limit.value)
    }

    pub fn cut_off(&mut self, value: f64) {
        if value.is_finite() && value < self.cutoff() {
            let limit = Limit { node: self.objective, side: UPPER, value };
            let formula = limit.constraint(&self.root.lifting).formula();
            self.cutoffs.push((limit, self.root.recorder.hypothesis(&formula)));
        }
    }

    /// On the objective's node. It is positive infinity if there is no solution.
    pub fn bound(&self) -> f64 {
        self.open
            .peek()
            .into_iter()
            .chain(&self.stuck)
            .map(|leaf| leaf.bound)
            .fold(self.cutoff(), f64::min)
    }

    pub fn is_finished(&self) -> bool {
        self.open.peek().is_none_or(|leaf| leaf.bound >= self.cutoff())
    }

    /// Splits the lowest regions, and gives a point from the relaxation of the first that is left.
    pub fn step(
        &mut self,
        best: Option<&[f64]>,
        cores: &Cores,
        budget: &Budget,
    ) -> Result<Option<Arc<[f64]>>, Stopped> {
        let count =
            if cores.count() > 1 && self.open.len() > BATCH { BATCH * cores.count() } else { 1 };
        let leaves: Vec<Leaf> = (0..count).map_while(|_| self.open.pop()).collect();
        let visits: Vec<OnceLock<Visit>> = leaves.iter().map(|_| OnceLock::new()).collect();
        let visit = |at: usize, budget: &Budget| {
            visits[at].get_or_init(|| self.visit(&leaves[at], best, budget));
            ControlFlow::Continue(())
        };
        if leaves.len() == 1 {
            _ = visit(0, budget)
        } else {
            budget.spread(cores, leaves.len(), &visit)
        }
        let mut first = None;
        for (leaf, visit) in leaves.into_iter().zip(visits) {
            match visit.into_inner() {
                None | Some(Err(Halt::Stopped(_))) => self.open.push(leaf),
                Some(Err(Halt::Empty(proof))) => self.branches[leaf.place] = Branch::Refuted(proof),
                Some(Ok((region, hint, split))) => {
                    first = first.or(hint.clone());
                    if leaf.depth == 0 {
                        self.root = region.clone();
                    }
                    self.divide(
                        Leaf { bound: region.ranges[self.objective][LOWER], region, hint, ..leaf },
                        split,
                    )?;
                }
            }
        }
        budget.check().map(|()| first)
    }

    fn visit(&self, leaf: &Leaf, best: Option<&[f64]>, budget: &Budget) -> Visit {
        budget.spend(100 + 3 * leaf.region.ranges.len())?;
        let mut region = leaf.region.clone();
        if let Some((limit, proof)) = self.cutoffs.last() {
            region.set(*limit, proof.clone())?;
        }
        let widths: Vec<f64> =
            (0..region.lifting.vars.len()).map(|at| self.root.width(at)).collect();
        let brancher = Brancher { objective: self.objective, widths: &widths, best, budget };
        let solved = brancher.narrow(&mut region, leaf.depth, leaf.hint.as_deref())?;
        let split = brancher.split(&region, solved.as_ref());
        Ok((region, solved.and_then(|solved| solved.point).map(Arc::from), split))
    }

    fn divide(&mut self, leaf: Leaf, split: Option<Split>) -> Result<(), Stopped> {
        let Some(Split { proof, cases }) = split else {
            self.stuck.push(leaf);
            return Ok(());
        };
        self.branches[leaf.place] = Branch::Split(proof, self.branches.len());
        for (limits, proof) in cases {
            let mut region = leaf.region.clone();
            let narrowed =
                limits.into_iter().try_for_each(|limit| region.set(limit, proof.clone()));
            self.branches.push(Branch::Open);
            self.add(
                narrowed.map(|()| region),
                self.branches.len() - 1,
                leaf.depth + 1,
                leaf.hint.clone(),
            )?;
        }
        Ok(())
    }

    /// Refutes `below`, which puts the objective under the [`bound`](Self::bound). If that is
    /// infinite, it needs no such fact.
    pub fn refute(&self, below: Option<&Fact>) -> Proof {
        let (recorder, mut proofs) =
            (self.root.recorder, vec![Proof::default(); self.branches.len()]);
        for leaf in self.open.iter().chain(&self.stuck) {
            if let (Some(fact), Some(limit)) = (below, leaf.region.limit(self.objective, LOWER)) {
                proofs[leaf.place] = leaf.region.contradict(fact, limit);
            }
        }
        for (place, branch) in self.branches.iter().enumerate().rev() {
            match branch {
                Branch::Open => {}
                Branch::Refuted(proof) => proofs[place] = proof.clone(),
                Branch::Split(cases, first) => {
                    proofs[place] = recorder.split(cases, &proofs[*first..first + 2])
                }
            }
        }
        let supposed =
            self.cutoffs.iter().filter_map(|(limit, _)| Some(self.root.weaken(below?, *limit)));
        supposed.fold(proofs.swap_remove(0), |proof, cutoff| recorder.split(&cutoff, &[proof]))
    }
}
