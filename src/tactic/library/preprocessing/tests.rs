use crate::testing::{cases, decide, progresses};

#[test]
fn simplify_keeps_the_tightest_bounds_and_merges_atoms() {
    assert_eq!(cases("x*y >= 1 /\\ x*y <= 1 /\\ x*y < 2", "simplify"), ["x*y = 1"]);
    assert_eq!(cases("x >= 0 /\\ x /= 0 /\\ 2*x > -1", "simplify"), ["x > 0"]);
    assert_eq!(cases("2*x > 3 /\\ 3*x < 4", "simplify"), ["unsat"]);
}

#[test]
fn simplify_follows_literals_into_disjunctions() {
    let goal = "vars x y; bools p; p /\\ x > 2 /\\ (~p \\/ x < 1 \\/ y^2 = 2)";
    assert_eq!(cases(goal, "simplify"), ["x > 2 /\\ y^2 = 2"]);
    assert_eq!(decide(goal, "simplify; mcsat"), "sat");
}

#[test]
fn solve_eqs_carries_a_model_back_through_a_chain() {
    let goal = "2*x = y + 1 /\\ 3*y = z^2 /\\ z^3 = 2";
    assert_eq!(cases(goal, "solve-eqs"), ["z^3 = 2"]);
    assert_eq!(decide(goal, "solve-eqs; mcsat"), "sat");
}

#[test]
fn solve_eqs_keeps_to_its_limits() {
    assert!(!progresses("x = y^2 /\\ x*y > 1", "solve-eqs(max-degree := 1)"));
    assert!(!progresses("x*y = 1 /\\ x > y", "solve-eqs"));
}

#[test]
fn elim_unconstrained_needs_one_way_out_for_all_the_atoms() {
    assert_eq!(cases("x^3 > y*z /\\ x > y /\\ z^3 + y = 2", "elim-unconstrained"), ["sat"]);
    assert!(!progresses("x > y /\\ x^3 < y^3", "elim-unconstrained"));
    assert!(!progresses("x^2 = -1", "elim-unconstrained"));
}
