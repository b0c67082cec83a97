//! Forgeries against the rule that moves a variable off its roots.

use crate::budget::Budget;
use crate::logic::{Formula, RootAtom};
use crate::num::Sign;
use crate::testing::Goal;

use super::*;

/// Takes on trust that the goal's conjuncts put `x` on the root of `x - 1`, and drops that literal.
/// Gives the checker's objection, up to that step.
fn moved(text: &str, is_asserted: bool, more: &[&str]) -> String {
    let (goal, on, budget) = (Goal::new(text), Recorder::new(true), Budget::unlimited());
    let (x, facts) = (goal.var("x"), goal.facts());
    let section = Formula::root(RootAtom {
        var: x,
        poly: goal.poly("x - 1").into(),
        index: 0,
        sign: Sign::Zero,
    });
    let given =
        facts.iter().map(|f| if is_asserted { f.proof.clone() } else { on.hypothesis(&f.formula) });
    let premise = on.trusted([section], &given.collect::<Vec<_>>());
    let step = on.step(more.iter().map(|text| goal.formula(text)), [&premise], || Rule::Perturb(x));
    let failure = Entry::refutation(&goal.problem, &step, &budget)
        .verify(&goal.problem, &budget)
        .unwrap_err()
        .to_string();
    failure.split_once("(perturb): ").map_or("none", |(_, why)| why).into()
}

#[test]
fn only_open_assumptions_let_a_variable_move() {
    assert_eq!(moved("x > 0 /\\ x*y /= 1 /\\ y = 2", false, &[]), "none");
    assert_eq!(moved("x >= 1 /\\ x < y", false, &["x = 1"]), "none");
    assert_eq!(moved("x >= 1 /\\ x <= 1", false, &[]), "an assumption is not open");
    assert_eq!(moved("x = 1 \\/ y > 0", false, &["x = 1"]), "an assumption is not open");
    assert_eq!(moved("exists z. z^2 + (x - 1)^2 = 0", false, &[]), "an assumption is not open");
    assert_eq!(moved("ite(x = 1, 1, 0) > 0", false, &[]), "the variable cannot move alone");
    assert_eq!(moved("x = 1", true, &[]), "the premise rests on an assertion");
}
