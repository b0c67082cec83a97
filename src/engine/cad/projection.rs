//! The incremental projection (Haehn, 2018).
//!
//! Every polynomial that was ever computed stays, with its origins. For each new conjunction it is
//! switched on if one of its origins is and the bounds do not purge it, and only steps that were
//! never taken before are computed.
//!
//! An equation restricts its level to the resultants with its own factors. That keeps only signs
//! invariant, which is enough at the top and just above the base (McCallum, 1999). The levels
//! between need orders, so there the other polynomials are delineated too (McCallum, 2001).

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::logic::Relation;
use crate::num::Sign;
use crate::poly::{Poly, SharedPoly, Var};

use super::Options;
use super::bounds::Bounds;
use super::matrix::Matrix;
use super::operator::{Operator, Outline, Step, main_var};
use super::sieve::Sieve;

/// A product of `factors` that the formulas at `reasons` make zero.
#[derive(Clone)]
pub struct Equation {
    pub factors: Vec<SharedPoly>,
    pub reasons: Vec<usize>,
}

#[derive(Default)]
pub struct Level {
    /// The polynomials that are switched on, cheapest first.
    pub polys: Vec<Outline>,
    pub equation: Option<Equation>,
    /// Whether lifting has to delineate the polynomials that are not the equation's.
    pub is_semi_restricted: bool,
}

#[derive(Default)]
pub struct Projection {
    is_irreducible: bool,
    /// By level, in the order in which they were found.
    known: Vec<Vec<SharedPoly>>,
    origins: FxHashMap<SharedPoly, Vec<Step>>,
    results: FxHashMap<Step, Vec<(SharedPoly, u32)>>,
    /// The steps that are switched on.
    steps: FxHashSet<Step>,
    /// The polynomials that are [weak](Outline::is_weak).
    weak: FxHashSet<SharedPoly>,
    bounds: Bounds,
    /// The variables whose bounds were used.
    bounded: BTreeSet<Var>,
    /// The positions of the formulas that a sieve relied on.
    sifted: BTreeSet<usize>,
    /// How many polynomials a sieve was asked about, and how many it dropped.
    pub sifting: (usize, usize),
    pub levels: Vec<Level>,
    pub purged: FxHashMap<SharedPoly, Sign>,
    /// Whether steps were taken, or only the inputs are switched on.
    pub is_closed: bool,
}

impl Projection {
    pub fn new(is_irreducible: bool) -> Projection {
        Projection { is_irreducible, ..Projection::default() }
    }

    /// The factors of the polynomials of `step`, with their multiplicities.
    pub fn take(&mut self, step: &Step, budget: &Budget) -> Result<&[(SharedPoly, u32)], Stopped> {
        budget.spend(10)?;
        if !self.results.contains_key(step) {
            let mut factors = Vec::new();
            for poly in step.compute(budget)?.into_iter().filter(|poly| !poly.is_constant()) {
                factors.extend(match self.is_irreducible {
                    true => SharedPoly::new(poly).factors(budget)?.factors,
                    false => poly.square_free(budget)?.factors,
                });
            }
            for (factor, _) in &factors {
                let origins = self.origins.entry(factor.clone()).or_default();
                if origins.is_empty() {
                    let level = main_var(factor).index();
                    self.known.resize(self.known.len().max(level + 1), Vec::new());
                    self.known[level].push(factor.clone());
                }
                origins.push(step.clone());
            }
            self.results.insert(step.clone(), factors);
        }
        Ok(&self.results[step])
    }

    pub fn is_on(&self, step: &Step) -> bool {
        self.steps.contains(step)
    }

    /// The positions of the formulas that the present selection relies on.
    pub fn reasons(&self) -> impl Iterator<Item = usize> {
        let equations = self.levels.iter().flat_map(|level| &level.equation);
        let bounds = self.bounded.iter().flat_map(|&var| self.bounds.reasons(var));
        equations.flat_map(|equation| &equation.reasons).chain(bounds).chain(&self.sifted).copied()
    }

    /// The steps that are switched on with their factors, if those are irreducible.
    pub fn taken(&self) -> Vec<(Step, Vec<(SharedPoly, u32)>)> {
        let steps = self.steps.iter().filter(|_| self.is_irreducible);
        steps.map(|step| (step.clone(), self.results[step].clone())).collect()
    }

    /// Switches on just the factors of the formulas.
    pub fn select_inputs(
        &mut self,
        matrix: &Matrix,
        options: Options,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        self.sweep(matrix, Options { purge: false, ..options }, None, None, budget)
    }

    /// Switches on the projection of the formulas and of the `extra` steps.
    pub fn select(
        &mut self,
        matrix: &Matrix,
        options: Options,
        extra: &[Step],
        sieve: Option<&mut Sieve>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        self.sweep(matrix, options, Some(extra), sieve, budget)
    }

    fn sweep(
        &mut self,
        matrix: &Matrix,
        options: Options,
        extra: Option<&[Step]>,
        mut sieve: Option<&mut Sieve>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        self.is_closed = extra.is_some();
        self.steps.clear();
        self.purged.clear();
        self.bounded.clear();
        self.weak.clear();
        self.sifted.clear();
        self.sifting = (0, 0);
        self.bounds =
            if options.purge { Bounds::new(&matrix.constraints) } else { Bounds::default() };
        let inputs = matrix.polys.iter().cloned().map(Step::Input);
        self.switch_on(inputs.chain(extra.into_iter().flatten().cloned()), budget)?;
        let mut equations = Vec::new();
        for constraint in matrix.constraints.iter().filter(|_| options.equational) {
            if constraint.relation == Relation::Eq {
                let factors = self.factors_of([Step::Input(constraint.poly.clone())]);
                equations.push(Equation { factors, reasons: vec![constraint.position] });
            }
        }
        self.levels = (0..matrix.used.len()).map(|_| Level::default()).collect();
        for index in (0..self.levels.len()).rev() {
            let mut level = Level {
                polys: self.switched_on(matrix, index, options.purge, budget)?,
                ..Level::default()
            };
            if let Some(sieve) = sieve.as_deref_mut().filter(|_| index > 0) {
                self.sift(&mut level.polys, index, matrix, sieve, budget)?;
            }
            let is_top = index + 1 == self.levels.len();
            let mut here = self.equations_at(index, &equations, budget)?.into_iter();
            // Lazard's operator is known to allow a restriction only at the top.
            level.equation = here.next().filter(|_| is_top || options.operator != Operator::Lazard);
            level.is_semi_restricted =
                !is_top && index > 1 && options.operator != Operator::CollinsHong;
            if self.is_closed && index > 0 {
                self.project(&level, options.operator, budget)?;
                if let (Some(pivot), false) =
                    (&level.equation, options.operator == Operator::Lazard)
                {
                    for other in here {
                        equations.extend(self.resultant_rule(pivot, &other, budget)?);
                    }
                }
            }
            self.levels[index] = level;
        }
        Ok(())
    }

    fn switch_on(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        for step in steps {
            self.take(&step, budget)?;
            self.steps.insert(step);
        }
        Ok(())
    }

    fn factors_of(&self, steps: impl IntoIterator<Item = Step>) -> Vec<SharedPoly> {
        let results = steps.into_iter().filter_map(|step| self.results.get(&step)).flatten();
        results.map(|factor| factor.0.clone()).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The sign of `poly` all over the box, if it has one.
    fn sign_in_box(&mut self, poly: &Poly, budget: &Budget) -> Result<Option<Sign>, Stopped> {
        let sign = self.bounds.sign(poly, budget)?;
        self.bounded.extend(sign.iter().flat_map(|_| poly.vars()));
        Ok(sign)
    }

    fn switched_on(
        &mut self,
        matrix: &Matrix,
        level: usize,
        purge: bool,
        budget: &Budget,
    ) -> Result<Vec<Outline>, Stopped> {
        let (var, mut outlines) = (Var::new(level), Vec::new());
        for poly in self.known.get(level).cloned().unwrap_or_default() {
            budget.spend(5 * self.origins[&poly].len())?;
            if !self.origins[&poly].iter().any(|origin| self.steps.contains(origin)) {
                continue;
            }
            // On the base line a polynomial has no successors to save.
            if purge
                && level > 0
                && !self.bounds.is_wall(&poly)
                && let Some(sign) = self.sign_in_box(&poly, budget)?
            {
                self.purged.insert(poly, sign);
                continue;
            }
            budget.spend(2 * poly.weight())?;
            let mut powers: Vec<(u32, bool)> = Vec::new();
            for (power, c) in poly.layers(var) {
                let is_needed = purge && powers.iter().all(|power| !power.1);
                powers.push((
                    power,
                    c.is_constant() || (is_needed && self.sign_in_box(&c, budget)?.is_some()),
                ));
            }
            let is_weak = self.origins[&poly].iter().any(|origin| match origin {
                Step::Input(input) => matrix.weak.contains(input),
                step => self.is_on(step) && step.operands().all(|p| self.weak.contains(p)),
            });
            self.weak.extend(is_weak.then(|| poly.clone()));
            outlines.push(Outline { poly, powers, is_weak, is_idle: false });
        }
        outlines.sort_by_key(|outline| (outline.powers[0].0, outline.poly.len()));
        Ok(outlines)
    }

    /// Drops the polynomials of a level that the sieve clears. The formulas' factors stay, idle.
    fn sift(
        &mut self,
        polys: &mut Vec<Outline>,
        level: usize,
        matrix: &Matrix,
        sieve: &mut Sieve,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        for outline in polys.iter_mut() {
            let is_input = matrix.factors.contains_key(&outline.poly);
            let reasons = sieve.clears(&outline.poly, level, is_input, budget)?;
            outline.is_idle = reasons.is_some();
            self.sifted.extend(reasons.into_iter().flatten());
            self.sifting = (self.sifting.0 + 1, self.sifting.1 + usize::from(outline.is_idle));
        }
        polys.retain(|outline| !outline.is_idle || matrix.factors.contains_key(&outline.poly));
        Ok(())
    }

    /// The equations whose factors, but for purged ones, are all of this level, cheapest first.
    fn equations_at(
        &self,
        level: usize,
        all: &[Equation],
        budget: &Budget,
    ) -> Result<Vec<Equation>, Stopped> {
        budget.spend(5 * all.len())?;
        let var = Var::new(level);
        let mut here = Vec::new();
        for Equation { factors, reasons } in all {
            let left = || factors.iter().filter(|factor| !self.purged.contains_key(factor));
            if left().next().is_some() && left().all(|factor| main_var(factor) == var) {
                here.push(Equation {
                    factors: left().cloned().collect(),
                    reasons: reasons.clone(),
                });
            }
        }
        let cost = |poly: &SharedPoly| (poly.degree_in(var) as usize, poly.len());
        here.sort_by_key(|e| {
            e.factors.iter().map(cost).fold((0, 0), |a, b| (a.0 + b.0, a.1 + b.1))
        });
        Ok(here)
    }

    fn project(
        &mut self,
        level: &Level,
        operator: Operator,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let leads =
            |p: &Outline| level.equation.as_ref().is_none_or(|e| e.factors.contains(&p.poly));
        let active = || level.polys.iter().filter(|p| !p.is_idle).enumerate();
        for (i, p) in active() {
            if leads(p) || level.is_semi_restricted {
                self.switch_on(operator.delineate(p), budget)?;
            }
            budget.spend(level.polys.len())?;
            for (j, q) in active().filter(|_| leads(p)) {
                if j > i || !leads(q) {
                    self.switch_on(operator.link(p, &q.poly), budget)?;
                }
            }
        }
        Ok(())
    }

    /// Where two equations hold, so does their resultant.
    fn resultant_rule(
        &mut self,
        a: &Equation,
        b: &Equation,
        budget: &Budget,
    ) -> Result<Option<Equation>, Stopped> {
        if a.factors.iter().any(|factor| b.factors.contains(factor)) {
            return Ok(None);
        }
        let pairs =
            a.factors.iter().flat_map(|p| b.factors.iter().map(move |q| Step::resultant(p, q)));
        self.switch_on(pairs.clone(), budget)?;
        Ok(Some(Equation {
            factors: self.factors_of(pairs),
            reasons: [&a.reasons[..], &b.reasons].concat(),
        }))
    }
}
