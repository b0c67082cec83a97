use crate::budget::{Budget, Stopped};
use crate::engine::{Fact, Verdict};
use crate::logic::{Formula, Model};
use crate::num::Rng;
use crate::poly::Var;
use crate::proof::Recorder;

use super::{Check, Rewind, Solver, Theory};

struct Propositional;

impl Theory for Propositional {
    fn rewind(&mut self, _: Rewind) {}

    fn check(&mut self, _: &mut Solver, complete: bool, _: &Budget) -> Result<Check, Stopped> {
        Ok(if complete { Check::Satisfied(Model::default()) } else { Check::Passed })
    }
}

fn model_of(formula: &Formula) -> Option<Model> {
    let (budget, recorder) = (Budget::unlimited(), Recorder::new(true));
    let mut solver = Solver::new(recorder);
    solver.assert(&[Fact::assumed(formula.clone(), recorder)], &budget).unwrap();
    match solver.solve(&mut Propositional, &budget).unwrap().unwrap() {
        Verdict::Sat(model) => Some(model),
        Verdict::Unsat(_) => None,
    }
}

fn random_formula(rng: &mut Rng, depth: usize) -> Formula {
    let kind = if depth == 0 { 4 } else { rng.below(4) };
    let mut operand = || random_formula(rng, depth - 1);
    let formula = match kind {
        0 | 1 => Formula::and([operand(), operand(), operand()]),
        2 => Formula::iff(operand(), operand()),
        3 => Formula::ite(operand(), operand(), operand()),
        _ => Formula::boolean(Var::new(rng.below(5))),
    };
    formula.negated_if(rng.below(2) == 0)
}

#[test]
fn verdicts_agree_with_truth_tables() {
    let (budget, mut rng) = (Budget::unlimited(), Rng::new(1));
    for _ in 0..200 {
        let formula = Formula::and([random_formula(&mut rng, 3), random_formula(&mut rng, 2)]);
        let satisfiable = (0..32).any(|row| {
            let bools = (0..5).map(|index| (Var::new(index), row >> index & 1 == 1)).collect();
            Model { bools, ..Model::default() }.holds(&formula, &budget).unwrap()
        });
        let found = model_of(&formula).map(|mut model| model.holds(&formula, &budget).unwrap());
        assert_eq!(found, satisfiable.then_some(true));
    }
}

#[test]
fn eight_pigeons_do_not_fit_seven_holes() {
    let sits = |pigeon: usize, hole: usize| Formula::boolean(Var::new(7 * pigeon + hole));
    let mut clauses: Vec<_> =
        (0..8).map(|p| Formula::or((0..7).map(|hole| sits(p, hole)))).collect();
    for hole in 0..7 {
        for p in 0..8 {
            clauses.extend((0..p).map(|q| Formula::or([!sits(p, hole), !sits(q, hole)])));
        }
    }
    assert!(model_of(&Formula::and(clauses)).is_none());
}

#[test]
fn restarts_by_glue_keep_the_verdict() {
    let (budget, recorder, mut rng) = (Budget::unlimited(), Recorder::new(true), Rng::new(2));
    let mut satisfiable = 0;
    for _ in 0..30 {
        let mut literal =
            || Formula::boolean(Var::new(rng.below(80))).negated_if(rng.below(2) == 0);
        let formula =
            Formula::and((0..345).map(|_| Formula::or([literal(), literal(), literal()])));
        let mut solver = Solver::new(recorder);
        solver.restart_by_glue();
        solver.assert(&[Fact::assumed(formula.clone(), recorder)], &budget).unwrap();
        match solver.solve(&mut Propositional, &budget).unwrap().unwrap() {
            Verdict::Sat(mut model) => {
                assert!(model.holds(&formula, &budget).unwrap());
                satisfiable += 1;
            }
            Verdict::Unsat(_) => assert!(model_of(&formula).is_none()),
        }
    }
    assert!((5..25).contains(&satisfiable), "{satisfiable}");
}
