//! Counterexample-guided inductive synthesis (Solar-Lezama and others, 2006).
//!
//! Every guess satisfies the instances of the claims at the counterexamples so far. Those follow
//! from the case, so if no guess is left, their refutation is one of the case.

use rustc_hash::FxHashSet;

use crate::budget::{Stopped, TICKS_PER_STEP};
use crate::engine::templates::{Counterexample, restricted, rounded, specialized, tightened};
use crate::engine::{Fact, Verdict};
use crate::logic::{Definition, Formula, Model, Scaled, Sort};
use crate::poly::Var;

use super::escapes::Escapes;
use super::{Claim, Template};

/// The margins that guesses are asked to keep, as binary places, until none can.
const MARGINS: [u32; 3] = [1, 6, 14];
/// What a check gets while another claim may still fail at less cost.
const SHORT_CHECK: u64 = 3_000 * TICKS_PER_STEP;
/// What a guess with a margin gets, beside as much as all the work before it.
const SHORT_GUESS: u64 = 20_000 * TICKS_PER_STEP;
/// How many of the latest counterexamples are tried on the other claims.
const SHARED_POINTS: usize = 24;

/// A number or a truth value for each bound variable of a claim.
type Point = Vec<Definition>;

struct Search<'a> {
    template: &'a Template<'a>,
    /// The ground conjuncts, and then the instances.
    known: Vec<Fact>,
    seen: FxHashSet<Formula>,
    margins: &'static [u32],
    /// The failures under earlier guesses that have no solution.
    refuted: FxHashSet<Formula>,
    points: Vec<Point>,
    escapes: Escapes<'a>,
    start: u64,
}

/// What became of one claim under one guess.
#[derive(PartialEq)]
enum Finding {
    Holds,
    /// It gave a new instance.
    Fails,
    Unknown,
}

/// Decides the template in at most `rounds` guesses, or gives up.
pub fn refine(template: &Template, rounds: usize) -> Result<Option<Verdict>, Stopped> {
    let mut search = Search {
        template,
        known: template.ground.clone(),
        seen: FxHashSet::default(),
        margins: &MARGINS,
        refuted: FxHashSet::default(),
        points: Vec::new(),
        escapes: Escapes::new(template),
        start: template.cx.budget.spent(),
    };
    for _ in 0..rounds {
        let mut guess = match search.guess()? {
            Some(Verdict::Sat(guess)) => guess,
            Some(Verdict::Unsat(proof)) => {
                return Ok(search.escapes.justify(proof)?.map(Verdict::Unsat));
            }
            None => break,
        };
        match search.examine(&guess)? {
            Finding::Holds => return Ok(Some(Verdict::Sat(guess))),
            Finding::Fails => search.known.extend(search.escapes.broken_by(&mut guess)?),
            Finding::Unknown => break,
        }
    }
    Ok(None)
}

impl Search<'_> {
    /// Rational parameters that satisfy what is known, or a refutation of it.
    fn guess(&mut self) -> Result<Option<Verdict>, Stopped> {
        let Template { cx, ground, parameters, .. } = self.template;
        let formulas: Vec<_> = self.known.iter().map(|fact| fact.formula.clone()).collect();
        let mut model = None;
        while let (None, [places, narrower @ ..]) = (&model, self.margins) {
            let mut tight = formulas.clone();
            for formula in &mut tight[ground.len()..] {
                *formula = tightened(formula, *places, cx.budget)?;
            }
            let ticks = SHORT_GUESS + (cx.budget.spent() - self.start);
            match cx.budget.within(ticks, || self.template.ask(tight))?.flatten() {
                Some(Verdict::Sat(found)) => model = Some(found),
                _ => self.margins = narrower,
            }
        }
        let model = match model {
            Some(model) => model,
            None => match self.template.decide(self.known.clone(), cx)? {
                Some(Verdict::Sat(model)) => model,
                verdict => return Ok(verdict),
            },
        };
        let mut guess =
            restricted(&rounded(model, parameters, &formulas, cx.budget)?.0, parameters);
        let holds = guess.truths(&formulas[..ground.len()], cx.budget)?.into_iter().all(|t| t);
        Ok(holds.then_some(Verdict::Sat(guess)))
    }

    /// Checks every claim briefly, and then at length for as long as none has failed.
    fn examine(&mut self, guess: &Model) -> Result<Finding, Stopped> {
        let Template { claims, cx, .. } = self.template;
        let (mut open, mut has_failed) = (Vec::new(), false);
        for claim in claims {
            let failure = specialized(&claim.failure, guess, cx.budget)?;
            match self.check(claim, &failure, guess, SHORT_CHECK)? {
                Finding::Holds => {}
                Finding::Fails => has_failed = true,
                Finding::Unknown => open.push((claim, failure)),
            }
        }
        let mut worst = Finding::Holds;
        for (claim, failure) in open.into_iter().filter(|_| !has_failed) {
            match self.check(claim, &failure, guess, u64::MAX / 2)? {
                Finding::Holds => {}
                Finding::Fails => return Ok(Finding::Fails),
                Finding::Unknown => worst = Finding::Unknown,
            }
        }
        Ok(if has_failed { Finding::Fails } else { worst })
    }

    fn check(
        &mut self,
        claim: &Claim,
        failure: &Formula,
        guess: &Model,
        ticks: u64,
    ) -> Result<Finding, Stopped> {
        let cx = self.template.cx;
        if failure.is_false() || self.refuted.contains(failure) {
            return Ok(Finding::Holds);
        }
        let is_real = |var: &Var| cx.vars.sort(*var) == Sort::Real;
        let is_plain = claim.is_plain(cx);
        if is_plain && self.learn_from_others(claim, failure)? {
            return Ok(Finding::Fails);
        }
        let model = match cx.budget.within(ticks, || self.template.ask([failure.clone()]))? {
            Some(Some(Verdict::Sat(model))) => restricted(&model, &claim.states),
            Some(Some(Verdict::Unsat(_))) => {
                self.refuted.insert(failure.clone());
                return Ok(Finding::Holds);
            }
            _ => return Ok(Finding::Unknown),
        };
        let (mut model, fails) =
            rounded(model, &claim.bound, std::slice::from_ref(failure), cx.budget)?;
        if is_plain && fails {
            Counterexample::new((&claim.failure, failure), guess, &claim.states, cx.budget)?
                .strengthen(&mut model)?;
            let values = claim.bound.iter().filter_map(|&v| model.real(v).as_rational().cloned());
            self.escapes.explore(claim, &values.collect::<Vec<_>>(), &mut guess.clone())?;
        }
        let value = |var: &Var| match model.real(*var).as_rational() {
            Some(value) if is_real(var) => Definition::Poly(Scaled::from(value)),
            _ => Definition::Formula(Formula::constant(model.bool(*var))),
        };
        let point: Point = claim.bound.iter().map(value).collect();
        let is_new = self.learn(claim, &point)?;
        if !self.points.contains(&point) {
            self.points.push(point);
        }
        Ok(if is_new { Finding::Fails } else { Finding::Unknown })
    }

    /// Learns the instances at those recent counterexamples of other claims at which this one fails.
    /// Claims about one system mostly bind the same states in the same order, and a guess often
    /// escapes a counterexample by a change that breaks another claim there.
    fn learn_from_others(&mut self, claim: &Claim, failure: &Formula) -> Result<bool, Stopped> {
        let (mut model, mut has_learnt) = (Model::default(), false);
        for index in self.points.len().saturating_sub(SHARED_POINTS)..self.points.len() {
            let number = |value: &Definition| match value {
                Definition::Poly(value) => value.as_constant(),
                _ => None,
            };
            let values: Option<Vec<_>> = self.points[index].iter().map(number).collect();
            let Some(values) = values.filter(|v| v.len() == claim.bound.len()) else { continue };
            for (&var, value) in claim.bound.iter().zip(values) {
                model.reals.set(var, value.into());
            }
            if model.holds(failure, self.template.cx.budget)? {
                has_learnt |= self.learn(claim, &self.points[index].clone())?;
            }
        }
        Ok(has_learnt)
    }

    /// Adds the instance of `claim` at `point`. Says whether it is new.
    fn learn(&mut self, claim: &Claim, point: &Point) -> Result<bool, Stopped> {
        let learnt = self.template.instance(claim, point)?;
        let before = self.known.len();
        let new = learnt.into_iter().filter(|fact| self.seen.insert(fact.formula.clone()));
        self.known.extend(new);
        Ok(self.known.len() > before)
    }
}
