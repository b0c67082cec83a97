//! Lays a proof out as a list: only the steps that it uses, and none of them deferred.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::logic::Formula;

use super::{Proof, Recorder, Rule, Step};

/// The most work, about a minute, that one deferred step may take before it is left on trust.
const MAX_ELABORATION_TICKS: u64 = 6_000_000_000;

/// The steps of a proof, premises first and conclusion last.
pub struct Outline {
    pub lines: Vec<Line>,
}

pub struct Line {
    proof: Proof,
    /// Places in the outline. They stand for the step's own premises.
    pub premises: Vec<usize>,
}

impl Line {
    /// Its rule is `Deferred` only if the proof could not be found, and then it is trusted.
    pub fn step(&self) -> &Step {
        self.proof.step().expect("only recorded steps get a line")
    }
}

enum Task {
    Visit(Proof),
    /// Its premises have their lines.
    Add(Proof),
    /// The second, which has its line, proves the first.
    Alias(Proof, Proof),
}

impl Outline {
    /// It cannot fail: once the budget is spent, the deferred steps that are left stay on trust.
    pub fn new(proof: &Proof, budget: &Budget) -> Self {
        let root = match proof.step() {
            Some(_) => proof.clone(),
            None => Recorder::new(true).trusted([], []),
        };
        let mut builder = Builder::default();
        let mut tasks = vec![Task::Visit(root.clone())];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(proof) if builder.places.contains_key(&proof) => {}
                Task::Visit(proof) => {
                    let Some(step) = proof.step() else { continue };
                    if let Some(found) = elaborate(step, budget) {
                        tasks.extend([Task::Alias(proof, found.clone()), Task::Visit(found)]);
                    } else {
                        tasks.push(Task::Add(proof.clone()));
                        tasks.extend(step.premises.iter().rev().cloned().map(Task::Visit));
                    }
                }
                Task::Add(proof) => builder.add(proof),
                Task::Alias(proof, found) => {
                    builder.places.insert(proof, builder.places[&found]);
                }
            }
        }
        builder.finish(&root)
    }

    /// The numbers of the assertions that it uses, ascending.
    pub fn core(&self) -> Vec<usize> {
        let rules = self.lines.iter().map(|line| &line.step().rule);
        let numbers =
            rules.filter_map(|rule| if let Rule::Assertion(n) = rule { Some(*n) } else { None });
        numbers.collect::<BTreeSet<_>>().into_iter().collect()
    }
}

fn elaborate(step: &Step, budget: &Budget) -> Option<Proof> {
    let Rule::Deferred(tactic, prove) = &step.rule else { return None };
    let recorder = Recorder::new(true).for_tactic(tactic);
    let found = budget.within(MAX_ELABORATION_TICKS, || prove(recorder, budget)).ok()??;
    found.step().is_some().then_some(found)
}

#[derive(Default)]
struct Builder {
    lines: Vec<Line>,
    /// For each line, the hypotheses that it rests on.
    open: Vec<Rc<FxHashSet<Formula>>>,
    places: FxHashMap<Proof, usize>,
    /// The lines that hold outright, by their clauses.
    theorems: FxHashMap<Vec<Formula>, usize>,
}

impl Builder {
    fn add(&mut self, proof: Proof) {
        let Some(step) = proof.step() else { return };
        let known = step.premises.iter().filter_map(|premise| self.places.get(premise));
        let premises: Vec<usize> = known.copied().collect();
        let place = match step.rule {
            Rule::Split if premises.len() == step.premises.len() && !premises.is_empty() => {
                self.split(&proof, step, premises)
            }
            Rule::Lemma(_) | Rule::Clausify(_) | Rule::Define(_) => {
                let place = self.theorems.get(&step.clause).copied();
                let place = place.unwrap_or_else(|| self.push(proof.clone(), premises));
                *self.theorems.entry(step.clause.clone()).or_insert(place)
            }
            _ => self.push(proof.clone(), premises),
        };
        self.places.insert(proof, place);
    }

    fn push(&mut self, proof: Proof, premises: Vec<usize>) -> usize {
        let line = Line { proof, premises };
        let sets = line.premises.iter().map(|&premise| &self.open[premise]);
        let mut open = sets.clone().max_by_key(|set| set.len()).cloned().unwrap_or_default();
        for set in sets {
            if !Rc::ptr_eq(set, &open) && !set.is_subset(&open) {
                Rc::make_mut(&mut open).extend(set.iter().cloned());
            }
        }
        if matches!(line.step().rule, Rule::Hypothesis) {
            open = Rc::new(line.step().clause.iter().cloned().collect());
        }
        self.lines.push(line);
        self.open.push(open);
        self.lines.len() - 1
    }

    fn split(&mut self, proof: &Proof, step: &Step, mut premises: Vec<usize>) -> usize {
        let literals = step.premises[0].step().map_or(&[][..], |on| &on.clause);
        let mut open = FxHashSet::clone(&self.open[premises[0]]);
        for (literal, &case) in literals.iter().zip(&premises[1..]) {
            // A case that does not use its hypothesis makes the split needless.
            if !self.open[case].contains(literal) {
                return case;
            }
            open.extend(self.open[case].iter().filter(|&h| h != literal).cloned());
        }
        if literals != self.lines[premises[0]].step().clause {
            // Part of the clause was proved, and the split has a case for every literal.
            let whole = Recorder::new(true).propagate(literals.to_vec(), []);
            premises[0] = self.push(whole, vec![premises[0]]);
        }
        self.lines.push(Line { proof: proof.clone(), premises });
        self.open.push(Rc::new(open));
        self.lines.len() - 1
    }

    /// Keeps the lines that `root` rests on.
    fn finish(mut self, root: &Proof) -> Outline {
        self.lines.truncate(self.places[root] + 1);
        let mut used = vec![false; self.lines.len()];
        used[self.places[root]] = true;
        for (place, line) in self.lines.iter().enumerate().rev() {
            if used[place] {
                line.premises.iter().for_each(|&premise| used[premise] = true);
            }
        }
        let (mut lines, mut moved) = (Vec::new(), Vec::new());
        for (mut line, used) in self.lines.into_iter().zip(used) {
            moved.push(lines.len());
            line.premises.iter_mut().for_each(|premise| *premise = moved[*premise]);
            lines.extend(used.then_some(line));
        }
        Outline { lines }
    }
}
