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

#[test]
fn qsat_decides_any_prefix_with_evidence() {
    for (goal, answer) in [
        ("forall x. exists y. x < y < x + 1", "sat"),
        ("exists x. forall y. x <= y \\/ y = a", "unsat"),
        ("forall x y. x < y ==> exists z. x < z < y /\\ z /= a", "sat"),
        ("forall x. exists y. x*y = 1", "unsat"),
        ("forall x. x /= 0 ==> exists y. x*y = 1", "sat"),
        ("forall x. exists y. y^3 + x*y + 1 = 0", "sat"),
        ("b^2 > 4*c /\\ forall x. x^2 + b*x + c > 0", "unsat"),
        ("forall x. exists y z. y^2 + z^2 = x^2 + 1 /\\ y*z > 0", "sat"),
        ("forall x > 0. exists y. sqrt(y) > 1/x", "sat"),
        ("forall p. exists q. forall x. (p <=> ~q) /\\ abs(x) >= x", "sat"),
        ("ite((forall x. x^2 > a), 1, 2) = 1 /\\ a > 0", "unsat"),
        ("forall x. ite((exists y. y^2 < x), x, -x) >= 0", "sat"),
        ("(exists x. x^2 < a) <=> a <= 0", "unsat"),
        ("forall e > 0. exists d > 0. forall y. abs(a - y) < d ==> abs(a^2 - y^2) < e", "sat"),
    ] {
        assert_eq!(decide(goal, "qsat"), answer, "{goal}");
    }
}
