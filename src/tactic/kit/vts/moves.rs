//! Chooses the next step of the search: what to eliminate, and how.

use rustc_hash::FxHashMap;

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::engine::vts::{Cases, Elimination, Known, simplify};
use crate::engine::witness::polys_of;
use crate::logic::{Formula, Relation};
use crate::poly::Var;
use crate::tactic::Context;

use super::equation::Equation;
use super::{Branch, Limits, Reason, conjunction, size};

type Move = (Reason, Vec<Branch>);

/// The cheapest step that keeps to the limits, if there is one.
pub fn best(branch: &Branch, limits: &Limits, cx: &Context) -> Result<Option<Move>, Stopped> {
    let chooser = Chooser::new(branch, limits, cx)?;
    if chooser.facts_of.is_empty() {
        return Ok(None);
    }
    if let Some(step) = chooser.by_equation(1)? {
        return Ok(Some(step));
    }
    if let Some(step) = chooser.by_cases() {
        return Ok(Some(step));
    }
    let mut options = chooser.equations(2)?;
    if !limits.equations_only {
        options.extend(chooser.test_points()?);
    }
    chooser.first_that_fits(options)
}

enum Way<'a> {
    Equation(Equation<'a>),
    TestPoints(Elimination),
}

struct Chooser<'a> {
    branch: &'a Branch,
    limits: &'a Limits<'a>,
    cx: &'a Context<'a>,
    known: Known,
    /// For each variable that may be eliminated, the facts that mention it.
    facts_of: FxHashMap<Var, Vec<&'a Fact>>,
}

impl<'a> Chooser<'a> {
    fn new(branch: &'a Branch, limits: &'a Limits, cx: &'a Context) -> Result<Self, Stopped> {
        let (mut known, mut facts_of) = (Known::default(), FxHashMap::<_, Vec<_>>::default());
        for fact in &branch.facts {
            cx.budget.spend(200)?;
            known.assume(fact.clone());
            for var in Formula::vars([&fact.formula]) {
                if limits.vars.binary_search(&var).is_ok() {
                    facts_of.entry(var).or_default().push(fact);
                }
            }
        }
        Ok(Chooser { branch, limits, cx, known, facts_of })
    }

    fn with(&self, var: Var) -> Formula {
        conjunction(self.facts_of[&var].iter().copied())
    }

    fn without(&self, var: Var) -> impl Iterator<Item = Fact> {
        let lacks = move |fact: &&Fact| !Formula::vars([&fact.formula]).contains(&var);
        self.branch.facts.iter().filter(lacks).cloned()
    }

    /// About the number of terms that the facts on `var` would have, if each power of `var` became a
    /// sum of `terms` terms.
    fn growth(&self, var: Var, terms: usize) -> usize {
        let sizes = polys_of(&self.with(var)).into_iter().map(|poly| {
            poly.len().saturating_mul(terms.max(2).saturating_pow(poly.degree_in(var).min(4)))
        });
        sizes.fold(0, usize::saturating_add)
    }

    fn by_equation(&self, degree: u32) -> Result<Option<Move>, Stopped> {
        let options = self.equations(degree)?;
        self.first_that_fits(options)
    }

    fn equations(&self, degree: u32) -> Result<Vec<(usize, Way<'a>)>, Stopped> {
        let mut options = Vec::new();
        for fact in self.branch.facts.iter().filter(|_| degree <= self.limits.max_degree) {
            let Some(atom) = fact.atom().filter(|atom| atom.relation == Relation::Eq) else {
                continue;
            };
            for &var in atom.poly.vars().iter().filter(|var| self.facts_of.contains_key(var)) {
                let equation = Equation { fact, poly: atom.poly, var };
                self.cx.budget.spend(atom.poly.len() + 50 * self.facts_of[&var].len())?;
                if equation.degree() == degree {
                    let zero = Formula::atom(&equation.leading(), Relation::Eq);
                    let splits = !self.known.evaluate(&zero, self.cx.budget)?.is_false();
                    let cost = self.growth(var, atom.poly.len() * degree as usize);
                    options.push((
                        cost.saturating_mul(if splits { 4 } else { 1 }),
                        Way::Equation(equation),
                    ));
                }
            }
        }
        Ok(options)
    }

    fn test_points(&self) -> Result<Vec<(usize, Way<'a>)>, Stopped> {
        let mut options = Vec::new();
        for &var in self.limits.vars.iter().filter(|var| self.facts_of.contains_key(var)) {
            let (formula, degree) = (self.with(var), self.limits.max_degree);
            if let Some(points) =
                Elimination::new(&formula, var, degree, &self.known, self.cx.budget)?
            {
                // Minus infinity alone only takes coefficients, which makes nothing grow.
                let cost = if points.cost() == 1 { 0 } else { self.growth(var, points.cost()) };
                options.push((cost, Way::TestPoints(points)));
            }
        }
        Ok(options)
    }

    fn first_that_fits(&self, mut options: Vec<(usize, Way)>) -> Result<Option<Move>, Stopped> {
        /// When this many of the cheapest are too large, the others are not tried.
        const ATTEMPTS: usize = 3;
        options.sort_by_key(|(cost, _)| *cost);
        for (_, way) in options.into_iter().take(ATTEMPTS) {
            let (reason, branches) = match way {
                Way::Equation(equation) => self.solve(&equation)?,
                Way::TestPoints(points) => self.substitute(points, None)?,
            };
            if branches.iter().all(|b| size(&conjunction(&b.facts)) <= self.limits.max_size) {
                return Ok(Some((reason, branches)));
            }
        }
        Ok(None)
    }

    /// Splits a disjunction if that gives every case an equation, or if there is nothing beside it.
    fn by_cases(&self) -> Option<Move> {
        let (Branch { facts, trail }, recorder) = (self.branch, self.cx.recorder);
        let is_equation = |formula: &Formula| {
            let atom = formula.as_atom().filter(|atom| atom.relation == Relation::Eq);
            atom.is_some_and(|atom| atom.poly.vars().iter().any(|v| self.facts_of.contains_key(v)))
        };
        let has_equation = |f: &Formula| {
            is_equation(f) || f.conjuncts().is_some_and(|c| c.iter().any(is_equation))
        };
        let pays = |fact: &&Fact| {
            fact.formula.disjuncts().is_some_and(|d| facts.len() == 1 || d.iter().all(has_equation))
        };
        let chosen = facts.iter().filter(pays).min_by_key(|fact| fact.formula.operands().len())?;
        let (literals, clause) = chosen.as_clause(recorder)?;
        let branches = literals.into_iter().map(|literal| {
            let others = facts.iter().filter(|fact| fact.formula != chosen.formula).cloned();
            let facts = others.chain([Fact::assumed(literal, recorder)]).collect();
            Branch { facts, trail: trail.clone() }
        });
        Some((Reason::Split(clause), branches.collect()))
    }

    /// One branch where the leading coefficient is not zero and the variable goes, and one where the
    /// equation has a lower degree.
    fn solve(&self, equation: &Equation) -> Result<Move, Stopped> {
        let (cx, var) = (self.cx, equation.var);
        let is_other = |fact: &&Fact| fact.formula != equation.fact.formula;
        let others: Vec<Fact> = self.branch.facts.iter().filter(is_other).cloned().collect();
        let zero = Formula::atom(&equation.leading(), Relation::Eq);
        let degenerate = || {
            let zero = Fact::assumed(zero.clone(), cx.recorder);
            let facts = [&others[..], &[equation.reductum(&zero, cx), zero]].concat();
            Branch { facts, trail: self.branch.trail.clone() }
        };
        if equation.degree() == 2 {
            let degenerate = (!zero.is_false()).then(|| (zero.clone(), degenerate()));
            let points = Elimination::by_equation(&self.with(var), equation.poly, var, cx.budget)?;
            return self.substitute(points, degenerate);
        }
        let non_zero = match zero.is_false() {
            true => Fact { proof: cx.recorder.propagate([!&zero], []), formula: !&zero },
            false => Fact::assumed(!&zero, cx.recorder),
        };
        let mut facts = equation.reduce(&others, &non_zero, cx)?;
        facts.push(non_zero);
        let trail = self.branch.trail.after(var, equation.fact.formula.clone());
        let regular = Branch { facts, trail };
        if zero.is_false() {
            return Ok((Reason::Derived, vec![regular]));
        }
        let either = cx.recorder.propagate([!&zero, zero.clone()], []);
        Ok((Reason::Split(either), vec![regular, degenerate()]))
    }

    /// A branch for each test point, smallest first, and then any `other` one, after what it assumes.
    fn substitute(
        &self,
        points: Elimination,
        other: Option<(Formula, Branch)>,
    ) -> Result<Move, Stopped> {
        let (var, Context { recorder, budget, vars, .. }) = (points.var(), *self.cx);
        let rest: Vec<Fact> = self.without(var).collect();
        let mut known = Known::default();
        rest.iter().for_each(|fact| known.assume(fact.clone()));
        let (mut outcomes, mut clause) = (Vec::new(), Vec::new());
        for disjunct in points.disjuncts(budget)? {
            let disjunct = simplify(&disjunct, &mut known, budget)?;
            if !disjunct.is_false() && !clause.contains(&disjunct) {
                clause.push(disjunct.clone());
            }
            outcomes.push(disjunct);
        }
        clause.sort_by_cached_key(size);
        let trail = self.branch.trail.after(var, self.with(var));
        let branch = |disjunct: &Formula| {
            let facts = [&rest[..], &[Fact::assumed(disjunct.clone(), recorder)]].concat();
            Branch { facts, trail: trail.clone() }
        };
        let mut branches: Vec<_> = clause.iter().map(branch).collect();
        let (assumption, other) = other.unzip();
        clause.extend(assumption);
        branches.extend(other);
        let cases = Cases { elimination: points, facts: self.branch.facts.clone(), rest, outcomes };
        Ok((Reason::Split(cases.prove(clause, vars, recorder)), branches))
    }
}
