//! Rewrites formulas under their quantifiers, with proof steps.

mod deduction;
mod fixed;
mod outwards;
mod scope;
#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::Formula;
use crate::poly::Var;
use crate::proof::{Instance, Proof, Recorder};
use crate::tactic::{Context, Replacement};

pub use outwards::{AnyPrefix, Eliminator};
pub use scope::miniscope;

/// A formula to put in the place of an old one.
#[derive(Clone)]
struct Equivalence {
    new: Formula,
    /// The clause `~old \/ new`.
    onwards: Proof,
    /// The clause `~new \/ old`.
    back: Proof,
}

impl Equivalence {
    /// By propositional logic, from the lemmas and the two connectives.
    fn by_cases(old: &Formula, replacement: Replacement, recorder: Recorder) -> Self {
        let Replacement { formula: new, lemmas } = replacement;
        let unfold = vec![old.clone(), new.clone()];
        let onwards = recorder.by_cases(vec![!old, new.clone()], lemmas.clone(), unfold.clone());
        let back = recorder.by_cases(vec![!&new, old.clone()], lemmas, unfold);
        Equivalence { new, onwards, back }
    }

    fn negated_if(self, negate: bool) -> Self {
        let Equivalence { new, onwards, back } = self;
        let (onwards, back) = if negate { (back, onwards) } else { (onwards, back) };
        Equivalence { new: new.negated_if(negate), onwards, back }
    }

    fn then(self, old: &Formula, next: Equivalence, recorder: Recorder) -> Self {
        let onwards = recorder.propagate([!old, next.new.clone()], [&self.onwards, &next.onwards]);
        let back = recorder.propagate([!&next.new, old.clone()], [&self.back, &next.back]);
        Equivalence { new: next.new, onwards, back }
    }

    /// From that of a quantifier's body, that of the quantifier.
    fn under(self, old: &Instance, cx: &Context) -> Result<Self, Stopped> {
        let (recorder, new) = (cx.recorder, bind(&variables(old), self.new, cx)?);
        let lift = |from: &Instance, to: &Instance, bodies: &Proof| {
            let clause = [!&from.body, to.of.clone()];
            recorder.witness(from, &recorder.propagate(clause, [bodies, &recorder.instance(to)]))
        };
        let (onwards, back) = (lift(old, &new, &self.onwards), lift(&new, old, &self.back));
        Ok(Equivalence { new: new.of, onwards, back })
    }
}

/// What a rule made of a formula, if it applies.
type Step = Result<Option<Equivalence>, Stopped>;

/// Each sees formulas without their negation, and what it gives is rewritten in turn. Its proofs may
/// rest on hypotheses, if no quantifier around the formula binds a variable of those.
trait Rules {
    /// Sees a quantifier on the way in.
    fn before(&self, _: &Instance) -> Step {
        Ok(None)
    }

    /// Sees a quantifier to whose body no rule applies.
    fn after(&self, _: &Instance) -> Step {
        Ok(None)
    }

    /// Sees an atom or a Boolean variable.
    fn leaf(&self, _: &Formula) -> Step {
        Ok(None)
    }
}

enum Task {
    Enter(Formula),
    /// Its parts have their images.
    Leave(Formula),
    /// What it gave way to has its image.
    Follow(Formula, Equivalence),
}

/// Applies rules until none does, and remembers the result for each formula.
struct Rewriter<'a> {
    rules: &'a dyn Rules,
    cx: &'a Context<'a>,
    /// `None` for a formula that stays.
    images: FxHashMap<Formula, Option<Equivalence>>,
}

impl<'a> Rewriter<'a> {
    fn new(rules: &'a dyn Rules, cx: &'a Context<'a>) -> Self {
        Rewriter { rules, cx, images: FxHashMap::default() }
    }

    fn facts(&mut self, facts: &[Fact]) -> Result<Vec<Fact>, Stopped> {
        let recorder = self.cx.recorder;
        let rewritten = facts.iter().map(|fact| {
            Ok(self.formula(&fact.formula)?.map_or(fact.clone(), |image| Fact {
                proof: recorder.propagate([image.new.clone()], [&fact.proof, &image.onwards]),
                formula: image.new,
            }))
        });
        rewritten.collect()
    }

    fn formula(&mut self, root: &Formula) -> Step {
        let mut tasks = vec![Task::Enter(root.positive())];
        while let Some(task) = tasks.pop() {
            self.cx.budget.spend(10)?;
            let (old, step) = match task {
                Task::Enter(old) if self.images.contains_key(&old) => continue,
                Task::Enter(old) => {
                    let step = own(&old).map_or(Ok(None), |block| self.rules.before(&block))?;
                    if step.is_none() {
                        tasks.push(Task::Leave(old.clone()));
                        let parts = old.operands().iter().chain(old.as_exists().map(|e| &e.body));
                        tasks.extend(parts.rev().map(|part| Task::Enter(part.positive())));
                        continue;
                    }
                    (old, step)
                }
                Task::Leave(old) => (old.clone(), self.leave(&old)?),
                Task::Follow(old, first) => {
                    let whole = match self.image(&first.new) {
                        Some(next) => first.then(&old, next, self.cx.recorder),
                        None => first,
                    };
                    self.images.insert(old, Some(whole));
                    continue;
                }
            };
            match step {
                Some(step) => {
                    let next = Task::Enter(step.new.positive());
                    tasks.extend([Task::Follow(old, step), next]);
                }
                None => _ = self.images.insert(old, None),
            }
        }
        Ok(self.image(root))
    }

    fn image(&self, formula: &Formula) -> Option<Equivalence> {
        Some(self.images[&formula.positive()].clone()?.negated_if(formula.is_negated()))
    }

    /// The formula over the images of its parts, or if they all stay, what a rule makes of it.
    fn leave(&self, old: &Formula) -> Step {
        if let Some(block) = own(old) {
            return match self.image(&block.body) {
                Some(body) => body.under(&block, self.cx).map(Some),
                None => self.rules.after(&block),
            };
        }
        if old.is_literal() {
            return self.rules.leaf(old);
        }
        let (mut operands, mut lemmas) = (old.operands().to_vec(), Vec::new());
        for operand in &mut operands {
            if let Some(image) = self.image(operand) {
                *operand = image.new;
                lemmas.extend([image.onwards, image.back]);
            }
        }
        Ok((!lemmas.is_empty()).then(|| {
            let replacement = Replacement { formula: old.with_operands(operands), lemmas };
            Equivalence::by_cases(old, replacement, self.cx.recorder)
        }))
    }
}

/// The quantifier of `formula`, whatever its polarity, at its own variables.
fn own(formula: &Formula) -> Option<Instance> {
    formula.as_exists().map(|exists| Instance::own(&formula.positive(), &exists.body))
}

fn variables(block: &Instance) -> FxHashSet<Var> {
    block.at.iter().copied().collect()
}

/// `exists` over `body`, for those of `vars` that it depends on.
fn bind(vars: &FxHashSet<Var>, body: Formula, cx: &Context) -> Result<Instance, Stopped> {
    let support = cx.vars.support(Formula::vars([&body]));
    cx.budget.spend(50 * (support.len() + Formula::subformulas([&body]).len()))?;
    let mut bound: Vec<Var> = support.into_iter().filter(|var| vars.contains(var)).collect();
    bound.sort_unstable();
    Ok(Instance::own(&cx.vars.exists(&bound, body.clone()), &body))
}
