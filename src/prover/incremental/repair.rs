//! Makes one false conjunct true, or refutes it, by looking only at the conjuncts around it.
//!
//! First one variable moves. Then a region of variables grows from the conjunct's own. The conjuncts
//! that lie within it may be absurd by themselves, and those that touch it may have a solution
//! that leaves every other variable where it is.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::cell::Set;
use crate::engine::{Fact, Verdict, linear, mcsat};
use crate::logic::{Definition, Formula, Relation, Shape, Sort, Value, Vars};
use crate::poly::{Poly, Var};
use crate::proof::{Proof, Recorder};
use crate::real::signs_along;

use super::Conflict;
use super::stack::{Origin, Stack, ends, is_linear};
use super::witness::{Witness, value_for};

/// The most variables of a conjunct that are moved alone.
const MAX_MOVES: usize = 4;
/// Of too many conjuncts within a region, this many from each end are tried.
const FEW: usize = 4;

pub enum Outcome {
    Repaired,
    Refuted(Conflict),
    Open,
}

/// The work on the conjunct at `place`, which is the first that the witness does not satisfy.
pub struct Repair<'a> {
    pub stack: &'a Stack,
    pub witness: &'a mut Witness,
    pub vars: &'a Vars,
    pub place: usize,
    pub budget: &'a Budget,
}

impl Repair<'_> {
    /// Gives no engine more than `limit` conjuncts.
    pub fn run(&mut self, limit: usize) -> Result<Outcome, Stopped> {
        let (stack, end) = (self.stack, self.place + 1);
        let mut region = stack.conjuncts[self.place].vars.clone();
        let mut movable = region.clone();
        movable.sort_by_key(|&var| (stack.places(var, end).len(), std::cmp::Reverse(var)));
        let mut movable = movable.into_iter().take(MAX_MOVES);
        match movable.next() {
            None => {
                return Ok(Outcome::Refuted(Conflict { places: vec![self.place], is_dear: false }));
            }
            Some(var) if self.move_alone(var)? => return Ok(Outcome::Repaired),
            Some(_) => {}
        }
        let mut is_dear = false;
        loop {
            let touching = stack.sample(&region, end, limit);
            self.budget.spend(3 * touching.len())?;
            let is_within = |place: &usize| {
                stack.conjuncts[*place].vars.iter().all(|var| region.binary_search(var).is_ok())
            };
            let mut within: Vec<_> = touching.iter().copied().filter(is_within).collect();
            let is_closed = within.len() == touching.len();
            if within.len() > limit {
                within = ends(&within, FEW).collect();
            }
            let formulas: Vec<_> = within.iter().map(|&place| self.formula(place)).collect();
            let verdict = self.solve(&formulas, &region)?;
            if matches!(verdict, Some(Verdict::Unsat(_))) {
                return Ok(Outcome::Refuted(Conflict { places: within, is_dear }));
            } else if self.adopt(verdict, &region)? {
                return Ok(Outcome::Repaired);
            }
            for var in movable.by_ref() {
                if self.move_alone(var)? {
                    return Ok(Outcome::Repaired);
                }
            }
            if touching.len() > limit {
                return Ok(Outcome::Open);
            }
            let demands: Vec<_> = touching.iter().map(|&place| self.demand(place)).collect();
            let verdict = self.solve(&demands, &region)?;
            if self.adopt(verdict, &region)? {
                return Ok(Outcome::Repaired);
            } else if is_closed {
                return Ok(Outcome::Open);
            }
            (region, is_dear) = (self.doubled(region, limit)?, true);
        }
    }

    /// The region with its neighbours, and theirs, until it is twice as large or has no more.
    fn doubled(&self, mut region: Vec<Var>, limit: usize) -> Result<Vec<Var>, Stopped> {
        let (wanted, mut frontier) = (2 * region.len(), region.clone());
        while region.len() < wanted && !frontier.is_empty() {
            let touching = self.stack.sample(&frontier, self.place + 1, limit);
            self.budget.spend(10 + 5 * touching.len() + region.len() / 4)?;
            frontier = self.stack.vars_at(&touching);
            frontier.retain(|var| region.binary_search(var).is_err());
            region.extend(&frontier);
            region.sort();
        }
        Ok(region)
    }

    fn formula(&self, place: usize) -> Formula {
        self.stack.conjuncts[place].formula.clone()
    }

    /// The conjunct, with the zero that a model gives by default where an axiom leaves a value open.
    fn demand(&self, place: usize) -> Formula {
        let Origin::Definition(var, definition) = &self.stack.conjuncts[place].origin else {
            return self.formula(place);
        };
        let is_defined = match &**definition {
            Definition::Quotient(_, divisor) => Formula::atom(divisor.numerator(), Relation::Ne),
            Definition::Radical(radicand, radical) if !radical.is_total() => {
                Formula::atom(radicand.numerator(), Relation::Ge)
            }
            _ => return self.formula(place),
        };
        let is_zero = Formula::atom(&Poly::var(*var), Relation::Eq);
        Formula::and([self.formula(place), Formula::or([is_defined, is_zero])])
    }

    fn move_alone(&mut self, var: Var) -> Result<bool, Stopped> {
        let (stack, end, budget) = (self.stack, self.place + 1, self.budget);
        let value = if self.vars.sort(var) == Sort::Bool {
            Value::Bool(!self.witness.model.bool(var))
        } else {
            let mut feasible = Set::ALL;
            for &place in stack.places(var, end).iter().rev() {
                feasible =
                    feasible.intersect(&self.solutions(&self.demand(place), var)?, budget)?;
                if feasible.is_empty() {
                    return Ok(false);
                }
            }
            Value::Real(feasible.pick(budget)?)
        };
        self.witness.adopt(vec![(var, value)], end, stack, budget)
    }

    /// The values of `var` at which `formula` holds, with the other variables where they are.
    fn solutions(&mut self, formula: &Formula, var: Var) -> Result<Set, Stopped> {
        let (model, budget) = (&mut self.witness.model, self.budget);
        let mut of_literal = |literal: &Formula| match literal.as_atom() {
            Some(atom) => {
                model.complete(atom.poly.vars().iter().copied());
                Ok(Set::of_signs(
                    &signs_along(atom.poly, var, &model.reals, budget)?,
                    atom.relation,
                ))
            }
            None if model.holds(literal, budget)? => Ok(Set::ALL),
            None => Ok(Set::ALL.complement()),
        };
        if formula.is_literal() {
            return of_literal(formula);
        }
        let mut sets: FxHashMap<Formula, Set> = FxHashMap::default();
        let of = |sets: &FxHashMap<Formula, Set>, f: &Formula| match f.is_negated() {
            true => sets[&f.positive()].complement(),
            false => sets[f].clone(),
        };
        for part in Formula::subformulas([formula]) {
            let all = |parts: &[Formula]| {
                parts.iter().try_fold(Set::ALL, |all, part| all.intersect(&of(&sets, part), budget))
            };
            let select = |c: &Formula, a: &Formula, b: &Formula| {
                all(&[c.clone(), !a])?.complement().intersect(&all(&[!c, !b])?.complement(), budget)
            };
            let set = match part.shape() {
                Shape::And(operands) => all(operands)?,
                Shape::Iff([a, b]) => select(a, b, &!b)?,
                Shape::Ite([c, a, b]) => select(c, a, b)?,
                _ => of_literal(&part)?,
            };
            sets.insert(part, set);
        }
        Ok(of(&sets, formula))
    }

    /// Decides `formulas` with the variables outside `region` at their values, if those are rational.
    /// Those within are numbered from 0, because an engine's tables are as long as the highest number.
    fn solve(&self, formulas: &[Formula], region: &[Var]) -> Result<Option<Verdict>, Stopped> {
        let (model, budget) = (&self.witness.model, self.budget);
        let number = |var: Var| region.binary_search(&var).ok().map(Var::new);
        let mut images: FxHashMap<Formula, Formula> = FxHashMap::default();
        for part in Formula::subformulas(formulas) {
            budget.spend(40)?;
            let image = match part.shape() {
                Shape::Bool(var) => number(*var)
                    .map_or_else(|| Formula::constant(model.bool(*var)), Formula::boolean),
                Shape::Sign(poly, sign) => {
                    let value =
                        |var| model.reals.get(var).filter(|_| number(var).is_none())?.as_rational();
                    let poly = poly.specialize(value, budget)?.0;
                    if poly.vars().into_iter().any(|var| number(var).is_none()) {
                        return Ok(None);
                    }
                    Formula::atom(&poly.rename(|var| number(var).unwrap_or(var)), (*sign).into())
                }
                _ => part
                    .with_operands(part.operands().iter().map(|f| f.image_in(&images)).collect()),
            };
            images.insert(part, image);
        }
        let fact = |f: &Formula| Fact { formula: f.image_in(&images), proof: Proof::default() };
        let (facts, recorder) =
            (formulas.iter().map(fact).collect::<Vec<_>>(), Recorder::new(false));
        if facts.iter().all(|fact| is_linear(&fact.formula)) {
            return linear::relax(&facts, recorder, budget);
        }
        let options = mcsat::Options { dynamic: true, ..Default::default() };
        mcsat::solve(&facts, options, recorder, budget).map(Some)
    }

    fn adopt(&mut self, verdict: Option<Verdict>, region: &[Var]) -> Result<bool, Stopped> {
        let Some(Verdict::Sat(model)) = verdict else { return Ok(false) };
        let value = |(number, &var)| value_for(var, &model, Var::new(number), self.vars);
        let values = region.iter().enumerate().map(value).collect();
        self.witness.adopt(values, self.place + 1, self.stack, self.budget)
    }
}
