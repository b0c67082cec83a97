//! Lemmas for the refinement loop that rule out a whole curve of counterexamples.
//!
//! They are assumed during the search, and only those that a refutation uses are proved.

use rustc_hash::FxHashSet;

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::engine::templates::{Breach, Curve, Escape, breaches};
use crate::logic::{Formula, Model, Sort};
use crate::num::Rational;
use crate::poly::Var;
use crate::proof::{Proof, Rule};

use super::{Claim, Template, limit};

pub struct Escapes<'a> {
    template: &'a Template<'a>,
    time: Var,
    breaches: Vec<(&'a Claim, Breach)>,
    /// Those that no guess has taken yet.
    waiting: Vec<(&'a Claim, Escape)>,
    assumed: Vec<(&'a Claim, Escape)>,
    seen: FxHashSet<Formula>,
}

impl<'a> Escapes<'a> {
    pub fn new(template: &'a Template<'a>) -> Self {
        let plain = template.claims.iter().filter(|claim| claim.is_plain(template.cx));
        let of = |claim: &'a Claim| {
            breaches(&claim.failure, &claim.bound).into_iter().map(move |breach| (claim, breach))
        };
        Escapes {
            template,
            time: template.cx.vars.bind("time", Sort::Real),
            breaches: plain.flat_map(of).collect(),
            waiting: Vec::new(),
            assumed: Vec::new(),
            seen: FxHashSet::default(),
        }
    }

    /// Looks for one ray of counterexamples to `claim` from `point`, and for loops that start there.
    pub fn explore(
        &mut self,
        claim: &Claim,
        point: &[Rational],
        guess: &mut Model,
    ) -> Result<(), Stopped> {
        let (budget, mut found) = (self.template.cx.budget, Vec::new());
        for (owner, breach) in self.breaches.iter().filter(|(c, _)| std::ptr::eq(*c, claim)) {
            for ray in Curve::rays(self.time, point) {
                if found.is_empty()
                    && let Some(escape) = breach.late(&ray, budget)?
                    && guess.holds(&escape.condition, budget)?
                {
                    found.push((*owner, escape));
                }
            }
        }
        for (owner, breach) in &self.breaches {
            for exit in breach.exits(point, self.time, budget)? {
                if self.seen.contains(&exit.condition) {
                    continue;
                }
                for (other, breach) in &self.breaches {
                    found.extend(breach.late(&exit.curve, budget)?.map(|late| (*other, late)));
                }
                found.push((*owner, exit));
            }
        }
        found.retain(|(_, escape)| self.seen.insert(escape.condition.clone()));
        self.waiting.extend(found);
        Ok(())
    }

    /// The new lemmas that `guess` breaks.
    pub fn broken_by(&mut self, guess: &mut Model) -> Result<Vec<Fact>, Stopped> {
        let (cx, mut lemmas) = (self.template.cx, Vec::new());
        for (claim, escape) in std::mem::take(&mut self.waiting) {
            if guess.holds(&escape.condition, cx.budget)? {
                lemmas.push(Fact::assumed(!&escape.condition, cx.recorder));
                self.assumed.push((claim, escape));
            } else {
                self.waiting.push((claim, escape));
            }
        }
        Ok(lemmas)
    }

    /// `refutation` with a proof of each lemma that it assumes, if the strategy finds them all.
    pub fn justify(&self, mut refutation: Proof) -> Result<Option<Proof>, Stopped> {
        let steps = refutation.steps().into_iter().filter_map(Proof::step);
        let hypotheses = steps.filter(|step| matches!(step.rule, Rule::Hypothesis));
        let used: FxHashSet<Formula> = hypotheses.flat_map(|step| step.clause.clone()).collect();
        for (claim, escape) in self.assumed.iter().filter(|(_, e)| used.contains(&!&e.condition)) {
            let Some(lemma) = limit::prove(self.template, claim, escape)? else { return Ok(None) };
            refutation = self.template.cx.recorder.split(&lemma, &[refutation]);
        }
        Ok(Some(refutation))
    }
}
