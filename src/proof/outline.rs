//! Lays a proof out as a list: only the steps that it uses, and none of them deferred.

use rustc_hash::FxHashMap;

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
        let mut tasks = vec![Task::Visit(root)];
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
        Outline { lines: builder.lines }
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
    places: FxHashMap<Proof, usize>,
    /// The lines that hold outright, by their clauses.
    theorems: FxHashMap<Vec<Formula>, usize>,
}

impl Builder {
    fn add(&mut self, proof: Proof) {
        let Some(step) = proof.step() else { return };
        let known = step.premises.iter().filter_map(|premise| self.places.get(premise));
        let mut premises: Vec<usize> = known.copied().collect();
        if let (Rule::Split, Some(first)) = (&step.rule, premises.first_mut())
            && let Some(cases) = step.premises[0].step()
            && cases.clause != self.lines[*first].step().clause
        {
            // A deferred step proved part of its clause, and the split has a case for every literal.
            let whole = Recorder::new(true).propagate(cases.clause.clone(), []);
            self.lines.push(Line { proof: whole, premises: vec![*first] });
            *first = self.lines.len() - 1;
        }
        let mut place = self.lines.len();
        if matches!(step.rule, Rule::Lemma(_) | Rule::Clausify(_) | Rule::Define(_)) {
            place = *self.theorems.entry(step.clause.clone()).or_insert(place);
        }
        if place == self.lines.len() {
            self.lines.push(Line { proof: proof.clone(), premises });
        }
        self.places.insert(proof, place);
    }
}
