//! The questions that a search puts to the strategy, and what it makes of the answers.

use num_traits::{One, Signed};

use crate::budget::Stopped;
use crate::engine::Verdict;
use crate::engine::optimise::polish;
use crate::logic::{IsolatedRoot, Model, Op, Relation, Role, Term, Value};
use crate::num::{Approximate, Int, Rational, RationalExt, simplest_between};
use crate::poly::Var;
use crate::problem::smtlib::Query;
use crate::proof::{Cube, Proof};
use crate::prover::Reason;
use crate::prover::evidence::value_at;
use crate::real::Algebraic;

use super::Halt;
use super::rounds::Run;
use super::standing::{Approach, Bound, Point, Reached, decimal};

/// A fraction with a longer denominator lies between close bounds only by chance.
const SIMPLE_BITS: u64 = 7;

impl Run<'_> {
    /// The objective's own value, as a term, where it is `value` as one to minimise.
    pub fn term_for(&self, value: &Algebraic) -> Result<Term, Stopped> {
        let value = if self.objective.maximize { value.neg() } else { value.clone() };
        if let Some(rational) = value.as_rational() {
            return Ok(Term::number(rational.clone()));
        }
        let poly = value.minimal_poly().to_poly(Var::new(0));
        let root = IsolatedRoot::new(poly, value.root_index(self.budget)?, self.budget)?;
        Ok(Term::new(Op::Algebraic(root.ok_or(Stopped::TooLarge)?.into()), []))
    }

    /// The assertions, and that the objective has `relation` to `value`.
    pub fn compared(&self, relation: Relation, value: &Algebraic) -> Result<Query, Stopped> {
        Ok(self.query.clone().and([self.objective.compared(relation, &self.term_for(value)?)]))
    }

    /// What an approach to `limit` refutes.
    fn stalls(&self, limit: Option<&Algebraic>) -> Result<Query, Stopped> {
        let limit = limit.map(|limit| self.term_for(limit)).transpose()?;
        let query = Query { assertions: Vec::new(), ..self.query.clone() };
        Ok(query.and(self.objective.stalls(&self.query, limit.as_ref())))
    }

    /// `None` if the strategy gives up. A limit is an error.
    fn ask(&self, query: &Query) -> Result<Option<Verdict>, Halt> {
        match self.prover.decide(query, self.record, self.budget).map_err(Halt::Mistake)?.verdict {
            Ok(verdict) => Ok(Some(verdict)),
            Err(reason @ Reason::Internal(_)) => Err(Halt::Unknown(reason)),
            Err(_) => Ok(self.budget.check().map(|()| None)?),
        }
    }

    /// Asks for a solution that has `relation` to `value`. Gives whether there was an answer.
    fn look(&mut self, relation: Relation, value: Algebraic) -> Result<bool, Halt> {
        match self.ask(&self.compared(relation, &value)?)? {
            Some(Verdict::Sat(model)) => self.improve(model)?,
            Some(Verdict::Unsat(proof)) => {
                self.standing
                    .bound(Bound { value, strict: relation == Relation::Le, proof }, self.budget)?;
            }
            None => return Ok(false),
        }
        Ok(true)
    }

    /// Asks what would settle most. With `exactly`, that is about the best value itself, and else
    /// about a number a little below it. Gives whether there was an answer.
    pub fn ask_next(&mut self, exactly: bool) -> Result<bool, Halt> {
        match (&self.standing.approach, &self.standing.reached) {
            (Some(Approach { value: Some(limit), .. }), _) if !self.standing.is_approached() => {
                self.look(Relation::Le, limit.clone())
            }
            (Some(approach), _) => self.ask_approach(approach.value.clone()),
            (None, None) => {
                match self.ask(&self.query)? {
                    Some(Verdict::Sat(model)) => self.improve(model)?,
                    Some(Verdict::Unsat(proof)) => self.standing.refutation = Some(proof),
                    None => return Ok(false),
                }
                Ok(true)
            }
            (None, Some(Reached { value, point: Point::Exact(_) })) if exactly => {
                self.look(Relation::Lt, value.clone())
            }
            (None, Some(Reached { value, .. })) if exactly => {
                self.look(Relation::Le, value.clone())
            }
            (None, Some(Reached { value, .. })) => {
                let best = decimal(value, self.places(), true);
                let tolerance = best.abs().max(Rational::one())
                    * Rational::from_f64(self.gap()).unwrap_or_default();
                let [far, near] = [4, 2]
                    .map(|fifths| &best - &tolerance * Rational::new(fifths.into(), 5.into()));
                self.look(Relation::Lt, simplest_between(&far, &near).into())
            }
        }
    }

    /// Asks about a value half way to the lower bound, or if there is none, far below the best.
    pub fn ask_far(&mut self) -> Result<bool, Halt> {
        let [lower, Some(upper)] = self.range() else { return Ok(false) };
        let size = upper.abs() + Rational::one();
        let [far, near] = match lower {
            Some(lower) if lower == upper => return Ok(false),
            Some(lower) => [3, 2]
                .map(|fifths| &upper - (&upper - &lower) * Rational::new(fifths.into(), 5.into())),
            None => [9, 3].map(|times| &upper - &size * Int::from(times)),
        };
        self.look(Relation::Lt, simplest_between(&far, &near).into())
    }

    /// Takes a simple fraction between the bounds for the optimum, and asks whether it is.
    pub fn ask_simplest(&mut self) -> Result<(), Halt> {
        let [Some(lower), Some(upper)] = self.range() else { return Ok(()) };
        if lower >= upper || self.standing.approach.is_some() {
            return Ok(());
        }
        let guess = match self
            .standing
            .bound
            .as_ref()
            .filter(|bound| bound.strict)
            .and_then(|bound| bound.value.as_rational())
        {
            Some(excluded) => excluded.clone(),
            None => simplest_between(&lower, &upper),
        };
        let is_simple = guess.denom().bits() <= SIMPLE_BITS;
        let guess = Algebraic::from(guess);
        let Some(Reached { value, .. }) = &self.standing.reached else { return Ok(()) };
        if is_simple
            && guess.compare(value, self.budget)?.is_lt()
            && self.look(Relation::Le, guess.clone())?
            && self.standing.bound.as_ref().is_some_and(|bound| bound.value == guess)
        {
            self.ask_approach(Some(guess))?;
        }
        Ok(())
    }

    /// Asks whether solutions come arbitrarily close to `limit`, or pass every number.
    pub fn ask_approach(&mut self, value: Option<Algebraic>) -> Result<bool, Halt> {
        let question = self.stalls(value.as_ref())?;
        let Some(Verdict::Unsat(proof)) = self.ask(&question)? else { return Ok(false) };
        self.standing.approach =
            Some(Approach { value, proof: Some(proof), question: Some(question) });
        Ok(true)
    }

    /// Takes an approach that is certain. Its proof is still to be found if one is wanted.
    pub fn approach(&mut self, value: Option<Algebraic>) -> Result<(), Stopped> {
        let proof = (!self.record).then(Proof::default);
        self.standing.approach(Approach { value, proof, question: None }, self.budget)
    }

    fn value(&self, model: &mut Model) -> Result<Algebraic, Stopped> {
        match value_at(model, &self.minimised, &self.query.vars, self.budget)? {
            Value::Real(value) => Ok(value),
            Value::Bool(_) => unreachable!("an objective is real"),
        }
    }

    /// Takes a solution from the strategy, and the local minimum that it leads to.
    fn improve(&mut self, mut model: Model) -> Result<(), Stopped> {
        let value = self.value(&mut model)?;
        self.standing.reach(Reached { value, point: Point::Exact(model.clone()) }, self.budget)?;
        if self.is_quantified || model.first_failure(&self.problem, self.budget)?.is_some() {
            return Ok(());
        }
        let polished =
            polish(&self.problem, &self.lowered, &mut model, self.ticks / 4, self.budget)?;
        if let Some(cube) = polished.cube
            && cube.has_solution(&self.problem.assertions, &self.query.vars, self.budget)?
        {
            self.take_cube(cube)?;
        }
        if polished.is_unbounded {
            self.approach(None)?;
        }
        for mut model in polished.models {
            let limit = polished
                .is_limit
                .then(|| model.evaluate(&self.lowered, self.budget))
                .transpose()?;
            self.take_model(model)?;
            limit.into_iter().try_for_each(|limit| self.approach(Some(limit)))?;
        }
        Ok(())
    }

    /// Takes a point if it is a solution.
    pub fn take_model(&mut self, mut model: Model) -> Result<(), Stopped> {
        if model.first_failure(&self.problem, self.budget)?.is_none() {
            let value = self.value(&mut model)?;
            self.standing.reach(Reached { value, point: Point::Exact(model) }, self.budget)?;
        }
        Ok(())
    }

    /// Takes a box. It is tested here in full, with the objective's own definitions.
    pub fn take_cube(&mut self, cube: Cube) -> Result<(), Stopped> {
        let vars = &self.query.vars;
        let declared =
            || cube.sides.iter().filter(|(var, _)| matches!(vars.role(**var), Role::Declared(..)));
        if declared().all(|(_, (_, radius))| radius.numer().bits() == 0) {
            let mut model = Model::default();
            declared().for_each(|(&var, (centre, _))| model.reals.set(var, centre.clone().into()));
            return self.take_model(model);
        }
        let range = cube.range(self.lowered.numerator(), true, self.budget)?;
        let Some(top) = range.upper.value() else { return Ok(()) };
        let top = top / self.lowered.denominator() + Rational::dyadic(Int::ONE, -100);
        let value = decimal(&top.into(), self.places() + 3, true);
        let below =
            crate::logic::Formula::atom(&self.lowered.minus(&(&value).into()), Relation::Le);
        if cube.has_solution(
            &[&self.problem.assertions[..], &[below]].concat(),
            vars,
            self.budget,
        )? {
            self.standing
                .reach(Reached { value: value.into(), point: Point::Near(cube) }, self.budget)?;
        }
        Ok(())
    }
}
