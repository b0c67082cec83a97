use crate::testing::{Goal, cases, decide, progresses};

#[test]
fn outer_existentials_become_free_with_a_proof_or_a_model() {
    for (goal, answer) in [
        ("~(forall x y. x^2 + y^2 >= x*y)", "unsat"),
        ("a > 0 /\\ ((exists x. x^2 < -a) \\/ exists x y. x > y /\\ exists z. y > z > x)", "unsat"),
        ("exists x. x*ite(x > a, 1, -1) < 0 /\\ abs(a) < 0", "unsat"),
        ("exists x. sqrt(x) + 1/x < 0", "unsat"),
        ("exists p. (p <=> a > 0) /\\ (p <=> a < 1) /\\ a > 2", "unsat"),
    ] {
        assert_eq!(decide(goal, "free-exists; mcsat"), answer, "{goal}");
    }
    assert_eq!(cases("x > 0 /\\ exists x. x < 0", "free-exists"), ["x > 0 /\\ x_2 < 0"]);
    assert!(!progresses("a > 0 <=> exists x. x^2 < a", "free-exists"));
}

#[test]
fn other_tactics_carry_a_quantified_conjunct_along() {
    let goal = "a = 1 /\\ a < 2 /\\ forall x. x^2 > a";
    for tactic in ["mcsat", "solve-eqs", "elim-unconstrained", "simplex", "quick-sat"] {
        assert_eq!(decide(goal, tactic), "unknown", "{tactic}");
    }
    assert!(cases(goal, "simplify")[0].starts_with("a = 1 /\\ (forall x. "));
    assert_eq!(decide("a^2 < 0 /\\ forall x. x > a", "mcsat"), "unsat");
    assert_eq!(decide("ite((forall x. x > a), 1, 2) = 1", "mcsat"), "unknown");
}

#[test]
fn a_users_strategy_wins_over_a_later_tactic_of_its_name() {
    let goal = Goal::new("x^2 < 0").with("defstrat free-exists [mcsat].\ndefstrat mcsat [].");
    assert_eq!(goal.run("free-exists").answer(), "unsat");
}
