//! Shares the work on one objective among branch and bound, the strategy and elimination.
//!
//! They take turns, and each round is twice as long as the last. Once the bounds are within the gap,
//! a limited effort goes into the exact value.

use num_traits::{One, Signed};

use crate::budget::{Budget, Cores, Stopped};
use crate::engine::optimise::Search;
use crate::logic::{Formula, Lowering, Op, Problem, Scaled, Term};
use crate::num::{Approximate, Rational};
use crate::problem::smtlib::{Objective, Query};
use crate::proof::{Proof, Recorder, has_quantifier};
use crate::prover::{Prover, Reason};

use super::axis::{self, Least};
use super::standing::{Bound, Standing, decimal};
use super::{Aim, Halt};

const FIRST_TICKS: u64 = 2_000_000;
/// Up to this many variables, the exact value is usually cheap, and gets the first of these.
const FEW_VARS: usize = 4;
const EXACT_TICKS: [u64; 2] = [400_000_000, 12_000_000];
/// Elimination is not tried on more variables than this, unless there are quantifiers.
const MAX_ELIMINATED: usize = 6;
/// Branch and bound works to no finer gap.
const FINEST_GAP: f64 = 1e-9;

pub struct Run<'a> {
    /// With the strategy for the questions.
    pub prover: &'a Prover,
    pub budget: &'a Budget,
    pub query: Query,
    pub problem: Problem,
    pub objective: Objective,
    /// The objective, or its negative.
    pub minimised: Term,
    pub lowered: Scaled,
    pub is_quantified: bool,
    pub record: bool,
    pub standing: Standing,
    /// The length of this round.
    pub ticks: u64,
    aim: Aim<'a>,
    dimension: usize,
    search: Option<Search>,
    /// The search's best value when it was last taken, and when its critical point was last found.
    taken: [Option<Rational>; 2],
    /// Whether elimination has had its say.
    is_eliminated: bool,
}

impl<'a> Run<'a> {
    pub fn new(
        prover: &'a Prover,
        query: Query,
        objective: Objective,
        aim: Aim<'a>,
        budget: &'a Budget,
    ) -> Result<Self, Stopped> {
        let problem = Problem::new(&query.vars, &query.assertions, budget)?;
        let term = objective.term.clone();
        let minimised = if objective.maximize { Term::new(Op::Neg, [term]) } else { term };
        let lowered = Lowering::new(&query.vars, budget).real(&minimised)?;
        let used = query
            .vars
            .support([Formula::vars(&problem.assertions), lowered.numerator().vars()].concat());
        Ok(Run {
            is_quantified: problem.is_quantified() || has_quantifier(&minimised),
            dimension: used.into_iter().filter(|&var| query.vars.definition(var).is_none()).count(),
            record: aim.record,
            standing: Standing::default(),
            ticks: FIRST_TICKS,
            search: None,
            taken: [None, None],
            is_eliminated: false,
            prover,
            budget,
            query,
            problem,
            objective,
            minimised,
            lowered,
            aim,
        })
    }

    pub fn gap(&self) -> f64 {
        self.aim.gap.max(FINEST_GAP)
    }

    /// The decimal places that bounds are rounded to.
    pub fn places(&self) -> u32 {
        (2.0 - self.gap().log10()).round().max(8.0) as u32
    }

    /// The bounds so far, rounded outwards.
    pub fn range(&self) -> [Option<Rational>; 2] {
        let searched = self.search.as_ref().and_then(Search::lower).map(Into::into);
        let lowers = self.standing.bound.iter().map(|bound| &bound.value).chain(&searched);
        let lower = lowers.map(|value| decimal(value, self.places(), false)).max();
        [
            lower,
            self.standing
                .reached
                .as_ref()
                .map(|reached| decimal(&reached.value, self.places(), true)),
        ]
    }

    fn is_close(&self) -> bool {
        let [Some(lower), Some(upper)] = self.range() else { return false };
        let size = lower.abs().min(upper.abs()).max(Rational::one());
        ((upper - lower) / size).to_f64() <= 0.99 * self.gap()
    }

    /// Runs until the optimum is known, or is within the gap and too dear to know.
    pub fn run(&mut self) -> Result<(), Halt> {
        let (budget, mut round) = (self.budget, 0);
        let is_linear = self.lowered.numerator().is_linear()
            && Formula::subformulas(&self.problem.assertions)
                .iter()
                .filter_map(Formula::as_atom)
                .all(|a| a.poly.is_linear())
            && self
                .query
                .vars
                .definitions_under(
                    [Formula::vars(&self.problem.assertions), self.lowered.numerator().vars()]
                        .concat(),
                )
                .is_empty();
        if !self.is_quantified && !is_linear {
            let new = || {
                Search::new(
                    &self.problem,
                    &self.minimised,
                    Recorder::new(self.record).for_tactic("optimise"),
                    budget,
                )
            };
            self.search = budget.within(100 * FIRST_TICKS, new)?;
        }
        while !self.standing.is_settled() && !self.is_close() {
            if !self.round(round, false)? && !self.standing.is_settled() && !self.is_close() {
                return Err(Halt::Unknown(Reason::Incomplete));
            }
            (round, self.ticks) = (round + 1, self.ticks.saturating_mul(2).min(u64::MAX / 16));
        }
        self.ticks = FIRST_TICKS;
        if self.aim.gap == 0.0 {
            return self.sharpen();
        }
        let ticks = EXACT_TICKS
            [usize::from(self.dimension > FEW_VARS && !is_linear && !self.is_quantified)];
        if self.standing.is_settled() {
            return Ok(());
        }
        let enclosed = self.standing.clone();
        let sharpened =
            self.for_share_of_time(0.6, |run| run.within(ticks, Self::sharpen).map(drop));
        // Bounds that the checker confirms are worth more than an exact value that it cannot.
        if self.record && !(self.standing.is_settled() && self.is_cheaply_certified(4 * ticks)) {
            self.standing = enclosed;
        }
        match sharpened {
            Err(Halt::Unknown(Reason::Incomplete | Reason::Stopped(_))) => Ok(()),
            other => other,
        }
    }

    fn is_cheaply_certified(&mut self, ticks: u64) -> bool {
        let mut verdict = None;
        let _ = self.for_share_of_time(0.6, |run| {
            verdict = run.within(ticks, |run| Ok(run.is_certified()?))?;
            Ok(())
        });
        verdict == Some(true)
    }

    /// Looks for the exact value.
    fn sharpen(&mut self) -> Result<(), Halt> {
        while !self.standing.is_settled() {
            let mut goes_on = self.round(0, true)?;
            if !self.standing.is_settled() && self.dimension > MAX_ELIMINATED {
                goes_on |= self.within(self.ticks, Self::ask_simplest)?.is_none();
            }
            if !goes_on && !self.standing.is_settled() {
                return Err(Halt::Unknown(Reason::Incomplete));
            }
            self.ticks = self.ticks.saturating_mul(2).min(u64::MAX / 16);
        }
        Ok(())
    }

    /// Gives whether another round could do more.
    fn round(&mut self, number: u32, is_close: bool) -> Result<bool, Halt> {
        let (ticks, mut goes_on) = (self.ticks, false);
        let is_over = |run: &Self| run.standing.is_settled() || !is_close && run.is_close();
        let is_led = self.search.as_ref().is_some_and(|s| s.is_conjunction)
            && self.standing.approach.is_none();
        let is_few = self.dimension <= FEW_VARS;
        if !is_close && !self.is_eliminated {
            goes_on |= self.branch(if is_led && !is_few { 3 * ticks } else { ticks / 2 })?;
        }
        if !is_over(self) && (is_close || is_few) {
            goes_on |= self.within(ticks / 2, Self::take_critical_point)?.is_none();
        }
        if !is_over(self) {
            let asked = self.within(ticks, |run| {
                for turn in 0..4 << number.min(20) {
                    let is_simple =
                        run.standing.exact_value().is_some_and(|value| value.degree() == 1);
                    let exactly =
                        is_close || run.is_eliminated || is_simple && number.is_multiple_of(2);
                    if !(turn % 2 == 1
                        && !is_close
                        && !run.is_eliminated
                        && run.standing.approach.is_none()
                        && run.ask_far()?
                        || run.ask_next(exactly)?)
                    {
                        return Ok(false);
                    } else if is_over(run) {
                        break;
                    }
                }
                Ok(true)
            });
            goes_on |= asked? != Some(false);
        }
        if !is_over(self)
            && !self.is_eliminated
            && (self.dimension <= MAX_ELIMINATED || self.is_quantified)
        {
            goes_on |= self.within(if is_few { 2 * ticks } else { ticks / 4 }, Self::eliminate)?
                != Some(false);
        }
        if !is_over(self)
            && self.range()[0].is_none()
            && self.standing.reached.is_some()
            && self.standing.approach.is_none()
        {
            goes_on |= self.within(ticks / 4, Self::ask_far)? != Some(false);
            if self.range()[0].is_none() {
                goes_on |= self.within(ticks / 4, |run| run.ask_approach(None))? != Some(false);
            }
        }
        self.report();
        Ok(goes_on)
    }

    /// `None` if the ticks ran out, or the work was too large.
    fn within<T>(
        &mut self,
        ticks: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        let budget = self.budget;
        let result = budget.within(ticks, || match work(self) {
            Err(Halt::Unknown(Reason::Stopped(cause))) => Err(cause),
            other => Ok(other),
        });
        result?.transpose()
    }

    /// Runs `work` for this share of the time that is left.
    pub fn for_share_of_time(
        &mut self,
        share: f64,
        work: impl FnOnce(&mut Self) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let budget = self.budget;
        let left = budget.time_left();
        if left == std::time::Duration::MAX {
            return work(self);
        }
        budget.within_time(left.mul_f64(share), || Ok(work(self)))?.unwrap_or(Ok(()))
    }

    /// Gives whether the search has more to do.
    fn branch(&mut self, ticks: u64) -> Result<bool, Halt> {
        let (budget, gap, cores) = (self.budget, self.gap(), Cores::new(self.prover.options.jobs));
        let (end, mut next_look) = (budget.spent() + ticks, 0);
        let mut reached = self.range()[1].clone();
        while let Some(search) = &mut self.search {
            let stepped =
                budget.within(2 * ticks, || search.step(gap, reached.as_ref(), &cores, budget))?;
            self.standing.refutation = search.refutation();
            let (upper, is_done) = (search.upper(), stepped == Some(false));
            let cube = (upper != self.taken[0]).then(|| search.cube()).flatten();
            if is_done || cube.is_some() || budget.spent() >= next_look {
                (self.taken[0], next_look) = (upper, budget.spent() + FIRST_TICKS);
                cube.into_iter().try_for_each(|cube| self.take_cube(cube))?;
                reached = self.range()[1].clone();
                self.report();
                if is_done || self.is_close() {
                    return Ok(false);
                }
            }
            if stepped.is_none() || budget.spent() >= end {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn take_critical_point(&mut self) -> Result<(), Halt> {
        if let Some(search) = self.search.as_ref().filter(|_| self.taken[0] != self.taken[1]) {
            let model = search.critical_point(&self.problem, self.budget)?;
            model.into_iter().try_for_each(|model| self.take_model(model))?;
            self.taken[1] = self.taken[0].clone();
        }
        Ok(())
    }

    /// Gives whether it found the optimum. Where proofs are wanted, the strategy must confirm it.
    fn eliminate(&mut self) -> Result<bool, Halt> {
        let [lower, upper] = self.range();
        let around = [
            lower.map(|end| end.floor() - Rational::one()),
            upper.map(|end| end.ceil() + Rational::one()),
        ];
        let least = axis::least(
            &self.problem,
            &self.minimised,
            around,
            self.prover.options.jobs,
            self.budget,
        )?;
        let (value, strict) = match least {
            None => (None, None),
            Some(Least::Unbounded) => (None, Some(false)),
            Some(Least::Attained(value)) => (Some(value), Some(false)),
            Some(Least::Approached(value)) => (Some(value), Some(true)),
        };
        let Some(strict) = strict else {
            self.dimension = self.dimension.max(MAX_ELIMINATED + 1);
            return Ok(false);
        };
        if let Some(value) = value.clone().filter(|_| !self.record) {
            self.standing.bound(Bound { value, strict, proof: Proof::default() }, self.budget)?;
        }
        self.approach(value)?;
        self.is_eliminated = true;
        Ok(true)
    }

    /// Moves the search's lower bound into the standing, with its proof.
    pub fn finish(&mut self) {
        let Some((search, lower)) =
            self.search.as_ref().and_then(|search| Some((search, search.lower()?)))
        else {
            return;
        };
        let value = decimal(&lower.into(), self.places(), false);
        let is_better = self.standing.bound.as_ref().is_none_or(|old| old.value.bounds().1 < value);
        if is_better && !self.standing.is_settled() {
            let proof = if self.record {
                search.refute_below(&value, self.query.assertions.len())
            } else {
                Proof::default()
            };
            self.standing.bound = Some(Bound { value: value.into(), strict: false, proof });
        }
    }

    fn report(&self) {
        (self.aim.progress)(&self.between());
    }
}
