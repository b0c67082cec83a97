//! Proves that no solution is missing, by the checker's ordinary rules.
//!
//! The equations of the parametrisation are shown to be in the ideal of the system, by a Gröbner
//! basis over the rationals. What remains is a question on the roots of one polynomial.

use crate::budget::{Budget, Stopped};
use crate::engine::groebner::{self, Ideal};
use crate::engine::{Fact, Verdict, mcsat};
use crate::logic::{Formula, Relation};
use crate::num::Rational;
use crate::poly::{Poly, Var};
use crate::proof::{Proof, Recorder};

use super::powers::Powers;
use super::{Solutions, System};

/// The listed points are those at which the equations hold and the parameter is in a closed range.
pub struct Description {
    pub equations: Vec<Poly>,
    pub ranges: Vec<(Rational, Rational)>,
}

impl System {
    fn parametric_equations(&self, parameter: Var) -> Vec<Poly> {
        let denominator = self.form.denominator.to_poly(parameter);
        let coordinates = self.vars.iter().zip(&self.form.numerators);
        let coordinates = coordinates
            .map(|(&var, numerator)| &denominator * Poly::var(var) - numerator.to_poly(parameter));
        [self.form.eliminant.to_poly(parameter)].into_iter().chain(coordinates).collect()
    }
}

impl Solutions {
    /// A linear form that tells the solutions apart, if they are those of one system.
    pub fn parameter(&self) -> Option<Poly> {
        self.system.as_ref().map(|system| system.restored(&system.form.parameter))
    }

    /// `parameter` stands for [that form](Self::parameter).
    pub fn description(&self, parameter: Var) -> Option<Description> {
        let ranges = self.real.iter().map(|solution| solution.parameter.bounds()).collect();
        Some(Description {
            equations: self.system.as_ref()?.parametric_equations(parameter),
            ranges,
        })
    }

    /// Refutes `facts`, which define `parameter`, state the problem, and exclude any listed points.
    /// `None` if they have a model, or if the equations have a multiple solution.
    pub fn refute_others(
        &self,
        facts: &[Fact],
        parameter: Var,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Option<Proof>, Stopped> {
        let (Some(system), Some(form)) = (&self.system, self.parameter()) else { return Ok(None) };
        let (mut given, mut others) = (Vec::new(), facts.to_vec());
        let equations = system.equations.iter().map(|poly| system.restored(poly));
        for poly in equations.chain([form - Poly::var(parameter)]) {
            let formula = Formula::atom(&poly, Relation::Eq);
            given.push(match others.iter().position(|fact| fact.formula == formula) {
                Some(at) => others.remove(at),
                None => match mcsat::prove(&formula, facts, recorder, budget)? {
                    Some(proof) => Fact { formula, proof },
                    None => return Ok(None),
                },
            });
        }
        let mut ideal = Ideal::new(groebner::Options::default(), recorder);
        ideal.update(&given, recorder, budget)?;
        if let Some(proof) = ideal.refutation(budget)? {
            return Ok(Some(proof));
        }
        let mut powers = Powers::new(ideal, parameter);
        for poly in system.parametric_equations(parameter) {
            let Some(fact) = powers.member(&poly.primitive().1, budget)? else { return Ok(None) };
            others.push(fact);
        }
        Ok(match mcsat::solve(&others, mcsat::Options::default(), recorder, budget)? {
            Verdict::Unsat(proof) => Some(proof),
            Verdict::Sat(_) => None,
        })
    }
}
