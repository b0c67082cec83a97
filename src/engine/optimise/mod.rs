//! Global minimisation: local descent for points, and spatial branch and bound for lower bounds.
//!
//! Floating point finds points and multipliers. A point counts once an exact test puts a solution
//! near it, and a relaxation once its cuts have been added up exactly. The method follows Tawarmalani
//! and Sahinidis (2005) and Belotti, Lee, Liberti, Margot and Wächter (2009).

mod active;
mod branch;
mod confirm;
mod contract;
mod critical;
mod cut;
mod descent;
mod divide;
mod dual;
mod enclose;
mod lifting;
mod linear;
mod part;
mod polish;
mod program;
mod reformulate;
mod region;
mod relax;
mod tree;
mod units;

use num_traits::{Signed, Zero};

use crate::budget::{Budget, Cores, Stopped};
use crate::engine::Fact;
use crate::logic::{Constraint, Formula, Lowering, Model, Problem, Relation, Scaled, Term};
use crate::num::{Approximate, Int, Rational};
use crate::proof::{Cube, Identity, Product, Proof, Recorder};

use part::Part;
pub use polish::polish;

/// Each part's tree stops this share of its tolerance below the best point.
const CUTOFF_SHARE: f64 = 0.6;

/// A search that can be run a little at a time.
pub struct Search {
    parts: Vec<Part>,
    objective: Scaled,
    /// The objective, less those of the parts.
    constant: Rational,
    /// Whether the atoms say all that the problem does.
    pub is_conjunction: bool,
    recorder: Recorder,
    turn: usize,
}

impl Search {
    /// `problem` has no quantifier. It fails as too large if the problem is beyond dense methods.
    pub fn new(
        problem: &Problem,
        objective: &Term,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (vars, lowered) =
            (&problem.vars, Lowering::new(&problem.vars, budget).real(objective)?);
        let asserted = problem
            .assertions
            .iter()
            .enumerate()
            .map(|(at, f)| (f.clone(), recorder.assertion(at, f)));
        let defined = vars.definitions_under(
            [Formula::vars(&problem.assertions), lowered.numerator().vars()].concat(),
        );
        let facts = asserted.chain(defined.iter().map(|(var, _)| recorder.define(*var, vars)));
        let facts = units::atoms(
            facts.map(|(formula, proof)| Fact { formula, proof }).collect(),
            recorder,
            budget,
        )?;
        let is_conjunction = facts[1].is_empty();
        let (pieces, constant) = divide::pieces(facts, objective, vars, budget)?;
        let written = divide::written(problem.terms.iter().chain([objective]), vars, budget)?;
        let parts =
            pieces.into_iter().map(|piece| Part::new(piece, &written, vars, recorder, budget));
        let parts = parts.collect::<Result<_, _>>()?;
        Ok(Search { parts, objective: lowered, constant, is_conjunction, recorder, turn: 0 })
    }

    /// Does a little work towards bounds that are `gap` apart, relatively or absolutely. `reached` is
    /// a value that some solution is known to have. Gives whether there may be more to do.
    pub fn step(
        &mut self,
        gap: f64,
        reached: Option<&Rational>,
        cores: &Cores,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let upper = self.upper().into_iter().chain(reached.cloned()).min();
        let is_alone = self.parts.len() == 1;
        // The parts keep their cutoffs, so those must suit any value that the sum may yet take.
        let size = match (self.lower(), &upper) {
            (_, Some(upper)) if is_alone => upper.abs(),
            (Some(lower), Some(upper)) => lower.max(-upper),
            _ => Rational::zero(),
        };
        let tolerance = gap * size.to_f64().clamp(1.0, 1e100) / self.parts.len() as f64;
        let below = Rational::from_f64(CUTOFF_SHARE * tolerance).unwrap_or_default();
        for part in &mut self.parts {
            let best = part.best.as_ref().map(|best| best.value.clone());
            let best =
                if is_alone { upper.as_ref().map(|upper| upper - &self.constant) } else { best };
            best.into_iter().for_each(|best| part.cut_off(&(best - &below)));
        }
        let count = self.parts.len();
        let next = (1..=count)
            .map(|by| (self.turn + by) % count)
            .find(|&at| !self.parts[at].is_finished());
        let Some(next) = next.filter(|_| !self.has_no_solution()) else { return Ok(false) };
        self.turn = next;
        self.parts[next].step(tolerance, cores, budget).map(|()| true)
    }

    pub fn has_no_solution(&self) -> bool {
        self.parts.iter().any(Part::has_no_solution)
    }

    /// No solution has a lower value.
    pub fn lower(&self) -> Option<Rational> {
        self.parts.iter().try_fold(self.constant.clone(), |sum, part| Some(sum + part.lower()?))
    }

    /// The solution in the [`cube`](Self::cube) has no higher value.
    pub fn upper(&self) -> Option<Rational> {
        self.parts
            .iter()
            .try_fold(self.constant.clone(), |sum, part| Some(sum + &part.best.as_ref()?.value))
    }

    pub fn cube(&self) -> Option<Cube> {
        let mut whole = Cube::default();
        for part in &self.parts {
            let Cube { sides, equations, inverse } = part.best.as_ref()?.cube.clone();
            let before = vec![Rational::zero(); whole.equations.len()];
            whole
                .inverse
                .extend(inverse.into_iter().map(|(var, row)| (var, [&before[..], &row].concat())));
            whole.sides.extend(sides);
            whole.equations.extend(equations);
        }
        Some(whole)
    }

    /// The critical point near the best one. It may well fail the problem.
    pub fn critical_point(
        &self,
        problem: &Problem,
        budget: &Budget,
    ) -> Result<Option<Model>, Stopped> {
        let mut whole = Model::default();
        for part in &self.parts {
            let Some(best) = &part.best else { return Ok(None) };
            let Some(model) = critical::point(&part.program, &best.near, &problem.vars, budget)?
            else {
                return Ok(None);
            };
            if self.parts.len() == 1 {
                return Ok(Some(model));
            }
            part.program.vars.iter().for_each(|&var| whole.reals.set(var, model.real(var)));
        }
        Ok(Some(whole))
    }

    /// Refutes the problem if it [has no solution](Self::has_no_solution).
    pub fn refutation(&self) -> Option<Proof> {
        self.parts.iter().find(|part| part.has_no_solution()).map(|part| part.refute(None))
    }

    /// Refutes the problem with a further assertion, which has this `number`: that the objective is
    /// below `value`. That must be at most the [`lower`](Self::lower) bound.
    pub fn refute_below(&self, value: &Rational, number: usize) -> Proof {
        let recorder = self.recorder;
        let difference = |objective: &Scaled, value: &Rational, relation| {
            let by = Rational::new(Int::ONE, objective.denominator() * value.denom());
            (Constraint::new(objective.minus(&value.into()), relation), by)
        };
        let (below, by) = difference(&self.objective, value, Relation::Lt);
        let mut known = vec![recorder.assertion(number, &below.formula())];
        let (mut products, mut slack) =
            (vec![-Product::of(below).scaled(by)], &self.constant - value);
        for part in &self.parts {
            let lower = part.lower().unwrap_or_default();
            let (above, by) = difference(&part.program.objective, &lower, Relation::Ge);
            let cases =
                [!above.formula(), above.formula()].map(|formula| Fact::assumed(formula, recorder));
            let either = recorder.propagate(cases.iter().map(|fact| fact.formula.clone()), []);
            let premises = [&either, &part.refute(Some(&cases[0])), &cases[1].proof];
            known.push(recorder.step([above.formula()], premises, || crate::proof::Rule::Split));
            products.push(Product::of(above).scaled(by));
            slack += lower;
        }
        known.push(
            recorder
                .lemma(|| Identity::new(products.into_iter().chain([Product::constant(slack)]))),
        );
        recorder.propagate([], &known)
    }
}
