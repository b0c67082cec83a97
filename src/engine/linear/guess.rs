//! Models by case analysis on small values (Borralleras, Lucas, Oliveras, Rodríguez-Carbonell and
//! Rubio, "SAT modulo linear arithmetic for solving polynomial constraints", 2012).
//!
//! Each variable of a cover is assumed to take one of a few values, which makes the rest linear.
//! When the assumptions are refuted, those that were to blame get more values. Only valid clauses
//! are ever added, so a refutation that needs no assumption refutes the facts.

use rustc_hash::FxHashSet;

use super::Arithmetic;
use super::cover::{Preference, Ranges};
use crate::budget::{Budget, Stopped};
use crate::engine::sat::{Check, Lit, Rewind, Solver, Theory};
use crate::engine::simplex::Unknown;
use crate::engine::{Fact, Verdict};
use crate::logic::{Formula, Relation};
use crate::num::{Int, Rational, RationalExt};
use crate::proof::Recorder;

/// The ticks of the first attempt.
const FIRST_ATTEMPT: u64 = 5_000_000;

/// Searches with at most `width` values for each guessed variable, and with up to `covers`
/// choices of those variables. Each choice gets more time than the last.
pub fn guess_and_solve(
    facts: &[Fact],
    width: usize,
    covers: usize,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Verdict>, Stopped> {
    let mut ticks = FIRST_ATTEMPT;
    for attempt in 0..covers {
        let preference = match attempt % 4 {
            0 => Preference::Bounded,
            1 => Preference::Few,
            _ => Preference::Random(attempt as u64),
        };
        let (mut solver, mut guesses) = Guesses::new(facts, preference, width, recorder, budget)?;
        if guesses.domains.is_empty() || attempt + 1 == covers {
            return solver.solve(&mut guesses, budget);
        }
        if let Some(Some(verdict)) = budget.within(ticks, || solver.solve(&mut guesses, budget))? {
            return Ok(Some(verdict));
        }
        ticks = ticks.saturating_add(ticks / 4);
    }
    Ok(None)
}

struct Domain {
    unknown: Unknown,
    /// The values to try, in order.
    candidates: Vec<Rational>,
    size: usize,
    /// Says that it takes one of the first `size` candidates.
    assumption: Option<Lit>,
}

struct Guesses {
    arithmetic: Arithmetic,
    domains: Vec<Domain>,
    /// The assumptions of this many domains are on the trail.
    assumed: usize,
    /// The length of the trail when the last was put there.
    assumed_within: usize,
}

impl Guesses {
    fn new(
        facts: &[Fact],
        preference: Preference,
        width: usize,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<(Solver, Self), Stopped> {
        let (mut solver, mut arithmetic) = Arithmetic::new(facts, recorder, budget)?;
        solver.settle(budget)?;
        let ranges = Ranges::new(&arithmetic, &solver);
        let guessed = ranges.factor(preference, &mut arithmetic, &mut solver, budget)?;
        let domains = guessed.into_iter().map(|unknown| {
            let candidates = candidates(ranges.limits(unknown), width);
            Domain { unknown, candidates, size: 0, assumption: None }
        });
        let domains = domains.collect();
        let mut guesses = Guesses { arithmetic, domains, assumed: 0, assumed_within: 0 };
        for number in 0..guesses.domains.len() {
            guesses.widen(number, &mut solver, budget)?;
        }
        Ok((solver, guesses))
    }

    /// Gives a domain more values. One that has had them all is left free.
    fn widen(
        &mut self,
        number: usize,
        solver: &mut Solver,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let domain = &mut self.domains[number];
        if let Some(old) = domain.assumption.take() {
            solver.prefer(!old);
        }
        if domain.size == domain.candidates.len() {
            return Ok(());
        }
        domain.size = (domain.size + 1 + domain.size / 3).max(2).min(domain.candidates.len());
        let equation = |value| {
            Formula::atom(&self.arithmetic.forms.offset(domain.unknown, value), Relation::Eq)
        };
        let mut clause: Vec<_> = domain.candidates[..domain.size].iter().map(equation).collect();
        let choice = Formula::or(clause.clone());
        domain.assumption = Some(solver.literal(&choice));
        clause.push(!&choice);
        let proof = self.arithmetic.recorder.clausify(&choice, clause.clone());
        self.arithmetic.add_clause(&clause, proof, solver, budget)
    }

    /// Makes the next assumption, or widens the domains that rule it out. Says whether it did.
    fn assume(&mut self, solver: &mut Solver, budget: &Budget) -> Result<bool, Stopped> {
        while let Some(domain) = self.domains.get(self.assumed) {
            budget.spend(1)?;
            match domain.assumption.map(|lit| (lit, solver.value(lit))) {
                None | Some((_, Some(true))) => self.assumed += 1,
                Some((lit, None)) => {
                    solver.decide(lit);
                    self.assumed_within = solver.trail().len();
                    return Ok(true);
                }
                Some((lit, Some(false))) => {
                    let blamed: FxHashSet<Lit> =
                        solver.decisions_behind(!lit).into_iter().chain([lit]).collect();
                    solver.backtrack(0);
                    for number in 0..self.domains.len() {
                        if self.domains[number].assumption.is_some_and(|lit| blamed.contains(&lit))
                        {
                            self.widen(number, solver, budget)?;
                        }
                    }
                    self.assumed = 0;
                    return Ok(true);
                }
            }
            self.assumed_within = solver.trail().len();
        }
        Ok(false)
    }
}

impl Theory for Guesses {
    fn rewind(&mut self, to: Rewind) {
        if to.kept < self.assumed_within {
            self.assumed = 0;
        }
        self.arithmetic.rewind(to);
    }

    fn check(
        &mut self,
        solver: &mut Solver,
        complete: bool,
        budget: &Budget,
    ) -> Result<Check, Stopped> {
        if !self.arithmetic.passes(solver, budget)? || self.assume(solver, budget)? {
            return Ok(Check::Refined);
        }
        if complete { self.arithmetic.check(solver, true, budget) } else { Ok(Check::Passed) }
    }

    fn phase(&mut self, saved: Lit) -> Lit {
        self.arithmetic.phase(saved)
    }
}

/// At most `width` simple numbers within `limits`: small ones, and those at or near a limit.
fn candidates(limits: &[(Relation, Rational)], width: usize) -> Vec<Rational> {
    const SMALL: [(i64, i64); 11] =
        [(0, 1), (1, 1), (2, 1), (1, 2), (3, 1), (4, 1), (1, 4), (5, 1), (8, 1), (1, 8), (16, 1)];
    let small = SMALL.iter().flat_map(|&(n, d)| [n, -n].map(|n| Rational::new(n.into(), d.into())));
    let small: Vec<_> = small.collect();
    let mut pool = small[..4].to_vec();
    pool.extend(limits.iter().map(|limit| limit.1.clone()));
    for step in &small {
        pool.push(step.clone());
        pool.extend(limits.iter().take(4).map(|limit| &limit.1 + step));
    }
    for pair in limits.windows(2).take(4) {
        pool.push((&pair[0].1 + &pair[1].1) / Int::from(2));
    }
    let mut seen = FxHashSet::default();
    let allowed =
        |value: &Rational| limits.iter().all(|(r, limit)| r.holds(value.compare(limit).into()));
    pool.into_iter()
        .filter(|value| seen.insert(value.clone()) && allowed(value))
        .take(width)
        .collect()
}
