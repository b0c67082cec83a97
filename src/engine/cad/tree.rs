//! The tree of samples, which outlives the search that grew it (Haehn, 2018).
//!
//! A node is a point, and what it remembers is true of that point whatever the formulas are. So a
//! sample is never removed when its polynomial is switched off: lifting just does not visit it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::num::Sign;
use crate::poly::Poly;
use crate::real::{Algebraic, Point, rational_between};

use super::sample::{Intervals, Line, Sample};

/// The most that a tree holds, in words of its polynomials.
const MAX_WEIGHT: usize = 1 << 21;

/// What a node or an entry weighs by itself.
const ENTRY_WEIGHT: usize = 24;

/// The most coordinates of a node, since a tree is dropped and walked by recursion.
pub const MAX_HEIGHT: usize = 1000;

#[derive(Default)]
struct Node {
    /// The rational samples of sectors, ascending.
    sectors: Vec<(Algebraic, Tree)>,
    sections: Vec<(Algebraic, Tree)>,
    lines: FxHashMap<Poly, Line<Algebraic>>,
    signs: FxHashMap<Poly, Sign>,
}

/// A point with the samples over it. Clones share them.
#[derive(Clone, Default)]
pub struct Tree {
    node: Arc<Mutex<Node>>,
    height: usize,
    /// Of the whole tree.
    weight: Arc<AtomicUsize>,
}

impl Tree {
    fn node(&self) -> MutexGuard<'_, Node> {
        self.node.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_full(&self) -> bool {
        self.weight.load(Relaxed) > MAX_WEIGHT
    }

    fn admits(&self, weight: usize) -> bool {
        self.weight.fetch_add(ENTRY_WEIGHT + weight, Relaxed) <= MAX_WEIGHT
    }

    fn sprout(&self) -> Option<Tree> {
        let child =
            || Tree { node: Arc::default(), height: self.height + 1, weight: self.weight.clone() };
        (self.height < MAX_HEIGHT && self.admits(0)).then(child)
    }

    pub fn sectors(&self) -> Vec<(Algebraic, Tree)> {
        self.node().sectors.clone()
    }

    pub fn section(&self, root: &Algebraic) -> Option<Tree> {
        self.node().sections.iter().find(|section| section.0 == *root).map(|s| s.1.clone())
    }
}

/// A sample that enters itself in a tree.
#[derive(Clone, Default)]
pub struct Planted {
    sample: Intervals,
    tree: Option<Tree>,
    /// Whether roots and signs are kept there too.
    remembers: bool,
}

impl Planted {
    pub fn origin(tree: Option<Tree>, remembers: bool) -> Planted {
        Planted { sample: Intervals::default(), tree, remembers }
    }

    fn child(&self, value: &Algebraic, tree: Option<Tree>) -> Planted {
        Planted { sample: self.sample.with_root(value), tree, remembers: self.remembers }
    }

    fn recall<T: Clone>(
        &self,
        poly: &Poly,
        table: fn(&mut Node) -> &mut FxHashMap<Poly, T>,
        budget: &Budget,
        compute: impl FnOnce() -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let Some(tree) = self.tree.as_ref().filter(|_| self.remembers) else { return compute() };
        budget.spend(5 + poly.weight())?;
        if let Some(known) = table(&mut tree.node()).get(poly) {
            return Ok(known.clone());
        }
        let result = compute()?;
        if tree.admits(4 * poly.weight()) {
            table(&mut tree.node()).insert(poly.clone(), result.clone());
        }
        Ok(result)
    }
}

impl Sample for Planted {
    type Root = Algebraic;

    fn sign(&self, poly: &Poly, budget: &Budget) -> Result<Sign, Stopped> {
        self.recall(poly, |node| &mut node.signs, budget, || self.sample.sign(poly, budget))
    }

    fn line(&self, poly: &Poly, budget: &Budget) -> Result<Line<Algebraic>, Stopped> {
        self.recall(poly, |node| &mut node.lines, budget, || self.sample.line(poly, budget))
    }

    fn compare(
        a: &Algebraic,
        b: &Algebraic,
        budget: &Budget,
    ) -> Result<std::cmp::Ordering, Stopped> {
        Intervals::compare(a, b, budget)
    }

    /// An old sample serves any sector that holds it, and brings along all that stands over it.
    fn in_sector(
        &self,
        low: Option<&Algebraic>,
        high: Option<&Algebraic>,
        budget: &Budget,
    ) -> Result<Planted, Stopped> {
        let fresh = || rational_between(low, high, budget);
        let Some(tree) = &self.tree else { return Ok(self.child(&fresh()?.into(), None)) };
        let sectors = &mut tree.node().sectors;
        let (mut place, mut end) = (0, if low.is_some() { sectors.len() } else { 0 });
        while let Some(low) = low.filter(|_| place < end) {
            let middle = place.midpoint(end);
            match sectors[middle].0.compare(low, budget)?.is_gt() {
                true => end = middle,
                false => place = middle + 1,
            }
        }
        if let Some((value, above)) = sectors.get(place)
            && high.map_or(Ok(true), |high| value.compare(high, budget).map(|o| o.is_lt()))?
        {
            return Ok(self.child(value, Some(above.clone())));
        }
        let (value, above) = (Algebraic::from(fresh()?), tree.sprout());
        if let Some(above) = &above {
            sectors.insert(place, (value.clone(), above.clone()));
        }
        Ok(self.child(&value, above))
    }

    fn with_root(&self, root: &Algebraic) -> Planted {
        let above = self.tree.as_ref().and_then(|tree| {
            tree.section(root).or_else(|| {
                let above = tree.sprout()?;
                tree.node().sections.push((root.clone(), above.clone()));
                Some(above)
            })
        });
        self.child(root, above)
    }

    fn point(&self, budget: &Budget) -> Result<Point, Stopped> {
        self.sample.point(budget)
    }
}
