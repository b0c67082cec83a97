//! The lowered assertions as a stack of conjuncts, and where each variable occurs in it.
//!
//! Every conjunct is true wherever the assertions below it and its own are, with each defined
//! variable at the value of its definition. So a refutation of any conjuncts refutes the assertions.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Definition, Formula, Lowered, Shape, Term, Vars, postorder};
use crate::poly::Var;
use crate::proof::{Proof, Recorder};

/// The most lemmas that stand on one assertion, which keeps memory flat.
const MAX_LEMMAS: usize = 4;
const MAX_LEMMA_CONJUNCTS: usize = 4;
/// A lemma with more premises than this is taken to rest on everything below it.
const MAX_PREMISES: usize = 64;

pub struct Conjunct {
    pub formula: Formula,
    /// Ascending.
    pub vars: Vec<Var>,
    pub origin: Origin,
}

pub enum Origin {
    /// It is a part of the assertion with this number.
    Assertion(usize),
    /// It is the axiom of this variable, which no conjunct below has.
    Definition(Var, Arc<Definition>),
    /// It follows from the conjuncts at these places, or else from all below it.
    Lemma(Option<Box<[usize]>>),
}

#[derive(Default)]
pub struct Stack {
    pub conjuncts: Vec<Conjunct>,
    /// For each assertion, the place of its first conjunct.
    starts: Vec<usize>,
    lowered: Lowered,
    /// For each assertion, how many terms had been lowered before it or along with an earlier one.
    marks: Vec<usize>,
    /// The places of the conjuncts that have a variable, ascending and never empty.
    occurrences: FxHashMap<Var, Vec<usize>>,
    first_nonlinear: Option<usize>,
    first_quantified: Option<usize>,
}

impl Stack {
    pub fn len(&self) -> usize {
        self.conjuncts.len()
    }

    /// The number of assertions that have been lowered.
    pub fn height(&self) -> usize {
        self.starts.len()
    }

    /// The number of variables that occur.
    pub fn width(&self) -> usize {
        self.occurrences.len()
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.occurrences.keys().copied()
    }

    pub fn is_linear(&self) -> bool {
        self.first_nonlinear.is_none()
    }

    pub fn is_quantified(&self) -> bool {
        self.first_quantified.is_some()
    }

    /// The places below `end` of the conjuncts that have `var`, ascending.
    pub fn places(&self, var: Var, end: usize) -> &[usize] {
        let all = self.occurrences.get(&var).map_or(&[][..], Vec::as_slice);
        &all[..all.partition_point(|&place| place < end)]
    }

    /// The places below `end` of the conjuncts that have one of `vars`, ascending.
    pub fn touching(&self, vars: impl IntoIterator<Item = Var>, end: usize) -> Vec<usize> {
        ascending(vars.into_iter().flat_map(|var| self.places(var, end)).copied())
    }

    /// As [`touching`](Self::touching), with only the first and last `count` for each variable.
    pub fn sample(&self, vars: &[Var], end: usize, count: usize) -> Vec<usize> {
        ascending(vars.iter().flat_map(|&var| ends(self.places(var, end), count)))
    }

    /// The variables of the conjuncts at `places`, ascending.
    pub fn vars_at(&self, places: &[usize]) -> Vec<Var> {
        ascending(places.iter().flat_map(|&place| &self.conjuncts[place].vars).copied())
    }

    /// The conjuncts that a chain of shared variables joins to those at `places`.
    pub fn reach(&self, mut places: Vec<usize>) -> Vec<usize> {
        let mut seen: FxHashSet<usize> = places.iter().copied().collect();
        let (mut vars, mut next) = (FxHashSet::default(), 0);
        while let Some(&place) = places.get(next) {
            for &var in self.conjuncts[place].vars.iter().filter(|&&var| vars.insert(var)) {
                places.extend(self.places(var, self.len()).iter().filter(|&&at| seen.insert(at)));
            }
            next += 1;
        }
        places
    }

    /// The numbers of assertions from which the conjuncts at `places` follow, ascending.
    pub fn assertions_under(&self, places: &[usize]) -> Vec<usize> {
        let premises = |&place: &usize| match &self.conjuncts[place].origin {
            Origin::Lemma(Some(premises)) => premises.to_vec(),
            _ => Vec::new(),
        };
        let (mut numbers, mut all_below) = (Vec::new(), 0);
        for place in postorder(places.iter().copied(), premises) {
            match self.conjuncts[place].origin {
                Origin::Assertion(number) => numbers.push(number),
                Origin::Lemma(None) => all_below = all_below.max(place),
                _ => {}
            }
        }
        let count = self.starts.partition_point(|&start| start < all_below);
        ascending(numbers.into_iter().chain(0..count))
    }

    /// The places of the parts of the assertions with these ascending numbers, ascending.
    pub fn parts_of(&self, numbers: &[usize]) -> Vec<usize> {
        let places =
            numbers.iter().flat_map(|&number| self.starts[number]..self.len_at(number + 1));
        places
            .filter(|&place| matches!(self.conjuncts[place].origin, Origin::Assertion(_)))
            .collect()
    }

    /// Adds assertions: all of them, or none if it is stopped.
    pub fn extend(&mut self, terms: &[Term], vars: &Vars, budget: &Budget) -> Result<(), Stopped> {
        let mut mark = self.lowered.len();
        for formula in self.lowered.formulas(terms, vars, budget)? {
            let number = self.height();
            self.marks.push(std::mem::replace(&mut mark, self.lowered.len()));
            self.starts.push(self.len());
            let whole = Fact { formula, proof: Proof::default() };
            for Fact { formula, .. } in Fact::flatten([whole], Recorder::new(false)) {
                let own = Formula::vars([&formula]);
                self.define(&own, vars);
                self.push(Conjunct { formula, vars: own, origin: Origin::Assertion(number) });
            }
        }
        Ok(())
    }

    /// Adds the axioms of the defined variables under `roots` that have none yet.
    fn define(&mut self, roots: &[Var], vars: &Vars) {
        let is_new =
            |var: &Var| !self.occurrences.contains_key(var) && vars.definition(*var).is_some();
        let below =
            |&var: &Var| vars.definition(var).into_iter().flat_map(|d| d.vars()).filter(is_new);
        for var in postorder(roots.iter().copied().filter(is_new), below) {
            let definition = vars.definition(var).expect("only defined variables are visited");
            let (formula, vars) =
                (definition.axiom(var), definition.vars().into_iter().chain([var]));
            let origin = Origin::Definition(var, definition);
            self.push(Conjunct { formula, vars: ascending(vars), origin });
        }
    }

    fn push(&mut self, conjunct: Conjunct) {
        let place = self.len();
        conjunct.vars.iter().for_each(|&var| self.occurrences.entry(var).or_default().push(place));
        if self.is_linear() && !is_linear(&conjunct.formula) {
            self.first_nonlinear = Some(place);
        }
        if conjunct.formula.is_quantified() {
            self.first_quantified.get_or_insert(place);
        }
        self.conjuncts.push(conjunct);
    }

    /// How many conjuncts stay if only the first `height` assertions do.
    pub fn len_at(&self, height: usize) -> usize {
        self.starts.get(height).copied().unwrap_or(self.len())
    }

    /// Keeps the first `height` assertions. If the conjuncts at the ascending places of `conflict`
    /// cannot all hold, it may keep the denial of those that go as a lemma.
    pub fn truncate(&mut self, height: usize, conflict: Option<&[usize]>) {
        let end = self.len_at(height);
        let lemma = conflict.and_then(|conflict| self.lemma(conflict, end));
        self.starts.truncate(height);
        if let Some(&mark) = self.marks.get(height) {
            self.lowered.truncate(mark);
        }
        self.marks.truncate(height);
        for var in self.conjuncts.drain(end..).flat_map(|conjunct| conjunct.vars) {
            let places = self.occurrences.get_mut(&var).expect("it occurs");
            places.pop();
            if places.is_empty() {
                self.occurrences.remove(&var);
            }
        }
        self.first_nonlinear.take_if(|place| *place >= end);
        self.first_quantified.take_if(|place| *place >= end);
        lemma.into_iter().for_each(|lemma| self.push(lemma));
    }

    fn lemma(&self, conflict: &[usize], end: usize) -> Option<Conjunct> {
        let (premises, denied) = conflict.split_at(conflict.partition_point(|&place| place < end));
        let is_lemma = |conjunct: &&Conjunct| matches!(conjunct.origin, Origin::Lemma(_));
        let standing = self.conjuncts[..end].iter().rev().take_while(is_lemma).count();
        if premises.is_empty() || denied.len() > MAX_LEMMA_CONJUNCTS || standing >= MAX_LEMMAS {
            return None;
        }
        let formula = !Formula::and(denied.iter().map(|&at| self.conjuncts[at].formula.clone()));
        let vars = Formula::vars([&formula]);
        let is_useful = !formula.is_true()
            && !formula.is_quantified()
            && (self.first_nonlinear.is_some_and(|place| place < end) || is_linear(&formula))
            && vars.iter().all(|&var| !self.places(var, end).is_empty());
        let origin = Origin::Lemma((premises.len() <= MAX_PREMISES).then(|| premises.into()));
        is_useful.then_some(Conjunct { formula, vars, origin })
    }
}

pub fn is_linear(formula: &Formula) -> bool {
    let has_product = |f: &Formula| matches!(f.shape(), Shape::Sign(poly, _) if !poly.is_linear());
    match formula.is_literal() {
        true => !has_product(formula),
        false => !Formula::subformulas([formula]).iter().any(has_product),
    }
}

/// The first and last `count` of `places`. Those tend to be a variable's range and its latest uses.
pub fn ends(places: &[usize], count: usize) -> impl Iterator<Item = usize> {
    let (first, rest) = places.split_at(count.min(places.len()));
    first.iter().chain(&rest[rest.len().saturating_sub(count)..]).copied()
}

fn ascending<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
