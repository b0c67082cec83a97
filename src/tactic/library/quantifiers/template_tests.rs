use crate::testing::{decide, progresses};

/// A ranking function `a*x + b` for `while x >= 0: x := x + step`, from `0 <= x <= 10`, with the
/// invariant `c*x + d >= 0`.
fn ranking(step: &str) -> String {
    format!(
        "(forall x. 0 <= x <= 10 ==> c*x + d >= 0) \
         /\\ (forall x. x >= 0 /\\ c*x + d >= 0 ==> c*(x + {step}) + d >= 0) \
         /\\ (forall x. x >= 0 /\\ c*x + d >= 0 ==> a*x + b >= 0) \
         /\\ (forall x. x >= 0 /\\ c*x + d >= 0 ==> a*x >= a*(x + {step}) + 1)"
    )
}

#[test]
fn refinement_finds_parameters_or_refutes_their_instances() {
    for (goal, answer) in [
        ("forall x. x^2 - 5*x + a >= 0", "sat"),
        ("a < 6 /\\ forall x. x^2 - 5*x + a >= 0", "unsat"),
        ("forall x. 0 <= x <= 10 ==> x^2 <= a*x + b <= 100", "sat"),
        ("exists a b. forall x. 0 <= x <= 10 ==> x^2 <= a*x + b <= 99", "unsat"),
        ("forall x. x >= 1 ==> a > 1/x", "sat"),
        ("a < 1 /\\ forall x. x >= 0 ==> a + x >= 2*sqrt(x)", "unsat"),
        ("forall p x. (p <=> x > a) ==> (p \\/ x < 3)", "sat"),
        ("a < 0 /\\ forall x. a > 1 \\/ x^2 > a^2", "unsat"),
    ] {
        assert_eq!(decide(goal, "cegis"), answer, "{goal}");
    }
    assert_eq!(decide("forall x. x^2 - 5*x + a >= 0", "cegis(rounds := 1)"), "unknown");
}

#[test]
fn each_method_finds_the_identities_of_its_form() {
    let product = "a <= 0 /\\ forall x y. x >= 0 /\\ y >= 0 ==> x*y + a >= 0";
    let square = "a <= 1 /\\ forall x. x^2 - 2*x + a >= 0";
    for (goal, method, answer) in [
        (&*ranking("-1"), "farkas", "sat"),
        (product, "farkas", "unknown"),
        (product, "handelman", "sat"),
        (square, "handelman", "unknown"),
        (square, "putinar", "sat"),
    ] {
        let strategy = format!("multipliers(method := {method})");
        assert_eq!(decide(goal, &strategy), answer, "{method}: {goal}");
    }
}

#[test]
fn multipliers_claim_nothing_of_a_false_template() {
    for goal in ["a <= 0 /\\ forall x. x >= 0 ==> x + a > 0", "forall x. a*x > 0", &ranking("1")] {
        assert_eq!(decide(goal, "multipliers"), "unknown", "{goal}");
    }
}

#[test]
fn the_schedule_decides_templates_and_leaves_other_cases_alone() {
    assert_eq!(decide(&ranking("-1"), "auto-templates"), "sat");
    assert_eq!(decide(&ranking("0"), "auto-templates"), "unsat");
    for goal in ["x^2 < 0", "exists x. x > a", "forall x. exists y. y > x + a"] {
        assert!(!progresses(goal, "auto-templates"), "{goal}");
    }
}

#[test]
fn a_curve_refutes_what_no_finite_set_of_states_does() {
    let quadratic = "c >= 0 /\\ (forall x. x >= 0 /\\ a*x^2 + b*x + c >= 0 \
                     ==> a*(x + 1)^2 + b*(x + 1) + c >= 0) /\\ a < 0";
    let parabola = "c >= 0 /\\ b < 0 /\\ forall x y. x >= 0 /\\ a*x + b*y + c >= 0 \
                    ==> a*(x + 1) + b*(y + x) + c >= 0";
    for goal in [
        "forall x. x >= 0 ==> a*x + b >= x^2",
        "forall x y. x >= y ==> a*x + b*y + c >= x^3 /\\ c > y",
        "a > 0 /\\ forall x. a*x^4 + b*x^3 + c*x < 1",
        &ranking("1/2"),
        quadratic,
        parabola,
    ] {
        assert_eq!(decide(goal, "cegis(rounds := 30)"), "unsat", "{goal}");
    }
}

#[test]
fn a_loop_that_a_guard_ends_gives_no_lemma() {
    let goal =
        "b >= 0 /\\ a < 0 /\\ forall x. 0 <= x <= 50 /\\ a*x + b >= 0 ==> a*(x + 1) + b >= 0";
    assert_eq!(decide(goal, "cegis"), "sat");
}
