use crate::num::Rng;
use crate::proof::{Lemma, Outline, Rule};
use crate::testing::{Goal, cases, decide, progresses, random_goal};

#[test]
fn vts_agrees_with_mcsat_and_decides_most_random_goals() {
    let (mut rng, mut decided) = (Rng::new(6), 0);
    for _ in 0..100 {
        let goal = random_goal(&mut rng, 3);
        let answer = decide(&goal, "vts");
        assert!([decide(&goal, "mcsat"), "unknown"].contains(&answer), "{goal}");
        decided += usize::from(answer != "unknown");
    }
    assert!(decided >= 90, "{decided}");
}

#[test]
fn muchnik_agrees_with_mcsat() {
    let mut rng = Rng::new(7);
    for _ in 0..40 {
        let goal = random_goal(&mut rng, 2);
        let answer = decide(&goal, "within 20000 steps muchnik");
        assert!([decide(&goal, "mcsat"), "unknown"].contains(&answer), "{goal}");
    }
}

#[test]
fn muchnik_decides_tangency_and_boolean_structure() {
    assert_eq!(decide("x^2 + y^2 <= 2 /\\ x + y >= 2", "muchnik"), "sat");
    assert_eq!(decide("x^2 + y^2 <= 2 /\\ x + y > 2", "muchnik"), "unsat");
    assert_eq!(decide("x^5 - x - 1 = 0 /\\ x < 1", "muchnik"), "unsat");
    assert_eq!(cases("bools p; vars x; (p <=> x^3 = 2) /\\ (p \\/ x^2 < 0)", "muchnik"), ["sat"]);
}

#[test]
fn vts_shifts_degrees_and_factors() {
    assert_eq!(decide("x^6 - 3*x^3 + 1 < 0", "vts"), "sat");
    assert_eq!(decide("x^4 + 3*x^2 + 1 < x^2", "vts"), "unsat");
    assert_eq!(decide("x > 0 /\\ x^8 - 3*x^4 + 1 = 0", "vts"), "sat");
    assert_eq!(decide("(x^2 - 2)*(x^2 - x - 3)*(x - 1) > 0 /\\ x < 0", "vts"), "sat");
}

#[test]
fn vts_leaves_a_case_alone_when_no_variable_can_go() {
    assert!(!progresses("x^3 + y^3 + x*y^4 + x^4*y = 1 /\\ x^2 >= 0", "vts"));
    assert!(!progresses("x^2 + x = 1", "vts(quadratic? := false)"));
    assert!(!progresses("x > y", "vts(inequalities? := false)"));
}

#[test]
fn vts_leaves_what_it_cannot_eliminate_and_carries_models_back() {
    let goal = "y^2 + y < x /\\ x^5 - x - 1 = 0";
    assert_eq!(cases(goal, "redlog-vts"), ["x > -1/4 /\\ x^5 - x = 1"]);
    assert_eq!(decide(goal, "[vts; mcsat]"), "sat");
}

#[test]
fn a_bound_on_growth_stops_a_costly_substitution() {
    let goal = "x = y^3 + y^4 + y + 1 /\\ x^5 + x^3 + y^3 + x*y^4 < 0";
    assert!(progresses(goal, "vts"));
    assert!(!progresses(goal, "vts(max-growth := 3/2)"));
}

#[test]
fn a_refutation_by_test_points_needs_no_cell() {
    let mut rng = Rng::new(8);
    let count = std::env::var("BUDAN_GOALS").map_or(60, |n| n.parse().unwrap());
    let chosen = [
        "a > 0 /\\ b > 0 /\\ a*x + b^3 + 1 = 0 /\\ x^3 > a^3*b^5",
        "a*x^2 + b*x + c = 0 /\\ b^2 < 4*a*c",
        "x^2 + y^2 < 1 /\\ x*y > 1",
        "a*x^2 + b*x + c < 0 /\\ a > 0 /\\ b^2 <= 4*a*c",
        "x^4 + 3*x^2 + 1 < x^2",
        "x^6 + y^6 < x^3*y^3",
        "(x^2 - 2)*(x - y)*(x + 3) < 0 /\\ x^2 > 2 /\\ x > y /\\ y > 0",
        "(x^2 - 2)*(x^2 - 3) <= 0 /\\ (x^2 - 2)*(x^2 - 5)*(x - 1) > 0 /\\ x > 0",
        "bools p; vars x y; (p <=> x > y) /\\ (p <=> x < y) /\\ x /= y",
    ];
    let random: Vec<_> = (0..count).map(|_| random_goal(&mut rng, 3)).collect();
    for text in chosen.into_iter().chain(random.iter().map(String::as_str)) {
        let run = Goal::new(text).step("vts");
        assert!(run.proof().is_some() || !chosen.contains(&text), "{text}");
        let Some(proof) = run.proof() else { continue };
        let outline = Outline::new(proof, &crate::budget::Budget::unlimited());
        let is_cell = |rule: &Rule| matches!(rule, Rule::Lemma(l) if matches!(**l, Lemma::Cell(_)));
        assert!(!outline.lines.iter().any(|line| is_cell(&line.step().rule)), "{text}");
    }
}
