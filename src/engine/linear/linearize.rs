//! Incremental linearisation (Cimatti, Griggio, Irfan, Roveri and Sebastiani, 2018): products are
//! unknowns, and each spurious solution is cut off by the simplest kind of lemma that it breaks.

use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHashSet};

use super::arithmetic::Spurious;
use super::cover::{Preference, Ranges, cover, random_merit};
use super::forms::Factoring;
use super::lemmas::Cuts;
use super::{Arithmetic, Judgement};
use crate::budget::{Budget, Stopped};
use crate::engine::sat::{Check, Lit, Rewind, Solver, Theory};
use crate::engine::simplex::{Feasibility, LinearConstraint, Unknown, feasibility};
use crate::engine::{Fact, Verdict};
use crate::logic::{Constraint, Model, Relation};
use crate::num::{Rational, RationalExt};
use crate::poly::Var;
use crate::proof::{Identity, Recorder};

/// Decides `facts`, or gives up after `rounds` spurious solutions.
pub fn linearize(
    facts: &[Fact],
    rounds: usize,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Verdict>, Stopped> {
    let (mut solver, mut arithmetic) = Arithmetic::new(facts, recorder, budget)?;
    solver.settle(budget)?;
    Ranges::new(&arithmetic, &solver).factor(
        Preference::Few,
        &mut arithmetic,
        &mut solver,
        budget,
    )?;
    solver.solve(
        &mut Linearization { arithmetic, round: 0, rounds, repair_ticks: 0, start: budget.spent() },
        budget,
    )
}

/// The kinds of lemma.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Sign,
    Bounds,
    Magnitude,
    Order,
    Dominance,
    Tangent,
}

struct Linearization {
    arithmetic: Arithmetic,
    round: usize,
    rounds: usize,
    /// The ticks spent on repairs, and the budget's count when the search began.
    repair_ticks: u64,
    start: u64,
}

impl Theory for Linearization {
    fn rewind(&mut self, to: Rewind) {
        self.arithmetic.rewind(to);
    }

    fn check(
        &mut self,
        solver: &mut Solver,
        complete: bool,
        budget: &Budget,
    ) -> Result<Check, Stopped> {
        if !self.arithmetic.passes(solver, budget)? {
            return Ok(Check::Refined);
        }
        if !complete {
            return Ok(Check::Passed);
        }
        let spurious = match self.arithmetic.judge(solver, budget)? {
            Judgement::Model(model) => return Ok(Check::Satisfied(model)),
            Judgement::Refined => return Ok(Check::Refined),
            Judgement::Spurious(spurious) => spurious,
        };
        self.round += 1;
        let before = budget.spent();
        // Repairs get a fifth of the time.
        if 5 * self.repair_ticks <= before - self.start {
            if let Some(Some(model)) =
                budget.within(100_000 + before - self.start, || self.repair(&spurious, budget))?
            {
                return Ok(Check::Satisfied(model));
            }
            self.repair_ticks += budget.spent() - before;
        }
        let lemmas = self.refine(&spurious, budget)?;
        if lemmas.is_empty() || self.round > self.rounds {
            return Ok(Check::Passed);
        }
        for lemma in lemmas {
            self.arithmetic.add_lemma(lemma, solver, budget)?;
        }
        Ok(Check::Refined)
    }

    fn phase(&mut self, saved: Lit) -> Lit {
        self.arithmetic.phase(saved)
    }
}

impl Linearization {
    fn constraint(&self, lit: Lit) -> Option<Constraint> {
        let (unknown, relation, value) = self.arithmetic.threshold(lit)?;
        Some(Constraint::new(self.arithmetic.forms.offset(unknown, value), relation))
    }

    /// The wrong products under the literals that the solution breaks.
    fn culprits(&self, cuts: &Cuts, broken: &[Lit]) -> Result<Vec<Factoring>, Stopped> {
        let forms = &self.arithmetic.forms;
        let polys =
            broken.iter().filter_map(|&lit| Some(forms.poly(self.arithmetic.threshold(lit)?.0)));
        let mut pending: Vec<Unknown> =
            polys.flat_map(|poly| poly.terms()).filter_map(|term| forms.find(&term.0)).collect();
        let (mut seen, mut culprits) = (FxHashSet::default(), Vec::new());
        while let Some(whole) = pending.pop() {
            if !seen.insert(whole) {
                continue;
            }
            for &product in forms.factorings(whole) {
                cuts.budget.spend(30 + cuts.value(whole).bits() as usize)?;
                pending.extend([product.left, product.right]);
                culprits.extend((!cuts.error(product).is_zero()).then_some(product));
            }
        }
        Ok(culprits)
    }

    /// Tangents come last: there is no end to them, while the other lemmas are finitely many.
    fn refine(&self, spurious: &Spurious, budget: &Budget) -> Result<Vec<Identity>, Stopped> {
        let forms = &self.arithmetic.forms;
        let mut cuts = Cuts { forms, values: &spurious.values, lemmas: Vec::new(), budget };
        let culprits = self.culprits(&cuts, &spurious.broken)?;
        for kind in
            [Kind::Sign, Kind::Bounds, Kind::Magnitude, Kind::Order, Kind::Dominance, Kind::Tangent]
        {
            if kind == Kind::Bounds {
                let mut constraints =
                    spurious.implicant.iter().filter_map(|&lit| self.constraint(lit));
                constraints.try_for_each(|constraint| cuts.multiples(&constraint))?;
            }
            for &product in &culprits {
                budget.spend(30 + cuts.value(product.whole).bits() as usize)?;
                match kind {
                    Kind::Sign => cuts.sign(product),
                    Kind::Bounds => cuts.envelope(product),
                    Kind::Magnitude => cuts.magnitude(product),
                    Kind::Order => cuts.order(product)?,
                    Kind::Dominance => cuts.dominance(product, &culprits)?,
                    Kind::Tangent => cuts.tangent(product)?,
                }
            }
            if !cuts.lemmas.is_empty() {
                break;
            }
        }
        Ok(cuts.lemmas)
    }

    /// Keeps the values of a cover, another one each round, and solves the linear rest.
    fn repair(&self, spurious: &Spurious, budget: &Budget) -> Result<Option<Model>, Stopped> {
        let constraints: Vec<_> =
            spurious.implicant.iter().filter_map(|&lit| self.constraint(lit)).collect();
        let terms = constraints.iter().flat_map(|constraint| constraint.poly.terms());
        let monomials: Vec<_> = terms.map(|term| term.0.clone()).collect();
        budget.spend(10 * monomials.len())?;
        let merit = |var| Some(random_merit(self.round as u64, var));
        let mut model = self.arithmetic.forms.model(&spurious.values);
        let value = |var| Some((var, model.real(var).as_rational()?.clone()));
        let kept: FxHashMap<Var, Rational> =
            cover(&monomials, merit, budget)?.into_iter().filter_map(value).collect();
        let (mut free, mut places, mut system) = (Vec::new(), FxHashMap::default(), Vec::new());
        for Constraint { poly, relation } in
            constraints.iter().filter(|c| c.relation != Relation::Ne)
        {
            let linear = poly.specialize(|var| kept.get(&var), budget)?.0;
            let terms = linear.terms().iter().filter_map(|(monomial, coefficient)| {
                let var = monomial.powers().next()?.0;
                let place = *places.entry(var).or_insert(free.len());
                free.extend((place == free.len()).then_some(var));
                Some((place, coefficient.clone()))
            });
            system.push(LinearConstraint {
                terms: terms.collect(),
                constant: linear.constant_term(),
                relation: *relation,
            });
        }
        let Feasibility::Point(point) = feasibility(free.len(), &system, budget)? else {
            return Ok(None);
        };
        free.into_iter().zip(point).for_each(|(var, value)| model.reals.set(var, value.into()));
        for Constraint { poly, relation } in &constraints {
            if !relation.holds(model.sign(poly, budget)?) {
                return Ok(None);
            }
        }
        Ok(Some(model))
    }
}
