//! Improves a solution among those that make the same atoms true.

use crate::budget::{Budget, Stopped};
use crate::engine::game::Truths;
use crate::logic::{Constraint, Formula, Model, Problem, Scaled};
use crate::proof::{Cube, Recorder};

use super::descent::descend;
use super::enclose::Encloser;
use super::program::Program;
use super::{critical, linear};

/// The most variables that a descent takes.
const MAX_VARS: usize = 300;

/// Points that may be better. None has been checked against the problem.
#[derive(Default)]
pub struct Polished {
    pub models: Vec<Model>,
    pub cube: Option<Cube>,
    /// Whether solutions certainly come arbitrarily close to the first model.
    pub is_limit: bool,
    pub is_unbounded: bool,
}

/// `model` satisfies `problem`, which has no quantifier, and has values for the defined variables.
/// Algebraic points are looked for only for at most `exact_ticks`.
pub fn polish(
    problem: &Problem,
    objective: &Scaled,
    model: &mut Model,
    exact_ticks: u64,
    budget: &Budget,
) -> Result<Polished, Stopped> {
    let vars = &problem.vars;
    let defined = vars.definitions_under(
        [Formula::vars(&problem.assertions), objective.numerator().vars()].concat(),
    );
    let axioms = defined.iter().map(|(var, definition)| definition.axiom(*var));
    let formulas: Vec<Formula> = problem.assertions.iter().cloned().chain(axioms).collect();
    let mut truths = Truths::default();
    truths.add(&formulas, |leaf| model.holds(leaf, budget), budget)?;
    let literals = truths.implicant(formulas, Recorder::new(false)).0;
    let atoms: Vec<Constraint> =
        literals.iter().filter_map(|literal| Some(literal.as_atom()?.into())).collect();
    let mut reals: Vec<_> = atoms
        .iter()
        .map(|atom| &atom.poly)
        .chain([objective.numerator()])
        .flat_map(|p| p.vars())
        .collect();
    reals.sort_unstable();
    reals.dedup();
    let moved = |to: Model| {
        let mut moved = model.clone();
        reals.iter().for_each(|&var| moved.reals.set(var, to.real(var)));
        moved
    };
    let is_total = defined.iter().all(|(_, d)| matches!(**d, crate::logic::Definition::Ite(..)));
    if objective.numerator().is_linear()
        && atoms.iter().all(|atom| atom.poly.is_linear())
        && is_total
    {
        let least = linear::least(objective.numerator(), &atoms, &reals, budget)?;
        let (is_limit, is_unbounded) = (least.is_some(), least.is_none());
        return Ok(Polished {
            models: least.into_iter().map(moved).collect(),
            cube: None,
            is_limit,
            is_unbounded,
        });
    }
    let mut polished = Polished::default();
    if reals.len() > MAX_VARS {
        return Ok(polished);
    }
    let program = Program::new(reals.clone(), objective.clone(), &atoms);
    let start = reals.iter().map(|&var| model.real(var).to_f64()).collect();
    let Some(x) = descend(&program, start, 1e4, 0.0, budget)? else { return Ok(polished) };
    let formulas: Vec<Formula> = atoms.iter().map(Constraint::formula).collect();
    let slack = 1e-9 * program.function.value(&x).abs().max(1.0);
    polished.cube = Encloser { program: &program, formulas: &formulas, vars, budget }
        .enclose(&x, slack)?
        .map(|e| e.cube);
    let exact = budget.within(exact_ticks, || critical::point(&program, &x, vars, budget))?;
    polished.models.extend(exact.flatten().map(moved));
    Ok(polished)
}
