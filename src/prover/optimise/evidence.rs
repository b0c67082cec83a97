//! From the end of a run to its outcome and its certificate.

use crate::budget::{Budget, Stopped};
use crate::logic::{Problem, Relation};
use crate::problem::smtlib::Query;
use crate::proof::{Entry, Limit, Optimum, Proof, Refutation, Witness, number};
use crate::prover::evidence::model_entry;
use crate::real::Algebraic;

use super::outcome::{Extent, Finding, Outcome};
use super::rounds::Run;
use super::standing::{Approach, Point, decimal};

impl Run<'_> {
    fn own(&self, value: &Algebraic) -> Algebraic {
        if self.objective.maximize { value.neg() } else { value.clone() }
    }

    /// The bounds so far.
    pub fn between(&self) -> Finding {
        let ([lower, upper], maximize) = (self.range(), self.objective.maximize);
        let ends =
            if maximize { [upper, lower].map(|end| end.map(|end| -end)) } else { [lower, upper] };
        Finding { maximize, extent: Extent::Between(ends) }
    }

    pub fn outcome(&self) -> Outcome {
        let standing = &self.standing;
        let extent = match &standing.bound {
            _ if !standing.is_settled() => self.between().extent,
            _ if standing.refutation.is_some() => Extent::Empty,
            Some(bound) if standing.is_attained() => Extent::Attained(self.own(&bound.value)),
            Some(bound) => Extent::Approached(self.own(&bound.value)),
            None => Extent::Unbounded,
        };
        Outcome {
            finding: Finding { maximize: self.objective.maximize, extent },
            point: standing.reached.as_ref().map(|reached| reached.point.clone()),
            refuted: self.record.then(|| self.refuted().ok().flatten()).flatten(),
        }
    }

    fn lower(&self, query: &Query) -> Result<Problem, Stopped> {
        Problem::new(&query.vars, &query.assertions, self.budget)
    }

    /// The problem that the bound refutes, and the proof.
    fn refuted(&self) -> Result<Option<(Problem, Proof)>, Stopped> {
        Ok(match (&self.standing.refutation, &self.standing.bound) {
            (Some(proof), _) => Some((self.problem.clone(), proof.clone())),
            (_, Some(bound)) => {
                let beyond = if bound.strict { Relation::Le } else { Relation::Lt };
                Some((self.lower(&self.compared(beyond, &bound.value)?)?, bound.proof.clone()))
            }
            _ => None,
        })
    }

    /// Deferred steps that the budget does not cover are left on trust.
    pub fn optimum(&self, term: Option<&str>) -> Result<Optimum, Stopped> {
        let (standing, budget, maximize) = (&self.standing, self.budget, self.objective.maximize);
        let mut optimum = Optimum { term: term.map(Into::into), maximize, ..Optimum::default() };
        let is_approached = standing.is_settled() && standing.is_approached();
        if let Some(Approach { proof: Some(proof), question: Some(question), .. }) =
            &standing.approach
            && is_approached
        {
            optimum.approach = refutation(&self.lower(question)?, proof, budget);
        } else if let Some(reached) = &standing.reached {
            let value = match standing.is_attained() {
                true => reached.value.clone(),
                false => decimal(&reached.value, self.places(), true).into(),
            };
            let problem = self.lower(&self.compared(Relation::Le, &value)?)?;
            let witness = match &reached.point {
                Point::Near(cube) => Witness::of_cube(&problem, cube),
                Point::Exact(model) => match model_entry(&problem, model, budget)? {
                    Entry::Sat(assignment) => Witness::Model(assignment),
                    _ => return Err(Stopped::TooLarge),
                },
            };
            optimum.reached = Some((number(&self.own(&value), budget)?, witness));
        }
        if let Some((problem, proof)) = self.refuted()? {
            let bound = standing.bound.as_ref().filter(|_| standing.refutation.is_none());
            let value = bound.map(|bound| number(&self.own(&bound.value), budget)).transpose()?;
            let strict = bound.is_some_and(|bound| bound.strict);
            optimum.bound = refutation(&problem, &proof, budget).map(|refutation| Limit {
                value,
                strict,
                refutation,
            });
        }
        Ok(optimum)
    }

    /// Whether the checker accepts the evidence in full.
    pub fn is_certified(&self) -> Result<bool, Stopped> {
        let query = Query { objectives: vec![self.objective.clone()], ..self.query.clone() };
        let verified = Entry::Optimal(vec![self.optimum(None)?]).check(&query, self.budget);
        Ok(verified.is_ok_and(|verified| verified.trusted.is_empty()))
    }
}

fn refutation(problem: &Problem, proof: &Proof, budget: &Budget) -> Option<Refutation> {
    let Entry::Unsat(refutation) = Entry::refutation(problem, proof, budget) else { return None };
    Some(refutation)
}
