//! `decide` checks every model, and puts every refutation through the checker.

use crate::testing::decide;

const VARIANTS: [&str; 6] = [
    "mcsat",
    "mcsat(order := reverse)",
    "mcsat(order := brown, round-from := 2)",
    "mcsat(order := sum, hints? := true)",
    "mcsat(dynamic? := true)",
    "mcsat(dynamic? := true, forced-first? := true)",
];

#[track_caller]
fn assert_all(answer: &str, goals: &[&str]) {
    for goal in goals {
        for variant in VARIANTS {
            assert_eq!(decide(goal, variant), answer, "{goal} by {variant}");
        }
    }
}

#[test]
fn linear_conflicts_are_explained_whatever_the_coefficients() {
    assert_all(
        "unsat",
        &[
            "x < y /\\ y < z /\\ z < x",
            "x <= y /\\ y <= z /\\ z <= x /\\ y /= z",
            "a > 0 /\\ a*x > b /\\ a*x < c /\\ c <= b",
            "a*x = 1 /\\ a*y = 1 /\\ x^3 > y^3",
            "a*x = b /\\ a^2 + b^2 > 0 /\\ a*b*x < 0",
        ],
    );
}

#[test]
fn a_quadratic_needs_a_discriminant_that_is_not_negative() {
    assert_all("unsat", &["a*x^2 + b*x + c = 0 /\\ b^2 < 4*a*c"]);
    assert_all("sat", &["a*x^2 + b*x + c <= 0 /\\ a > 0 /\\ b > 0 /\\ b^2 <= 4*a*c"]);
}

#[test]
fn curves_that_touch_meet_in_one_point() {
    assert_all("sat", &["x^2 + y^2 <= 1 /\\ 2*x*y >= 1", "x^3 = 2 /\\ y^2 = x /\\ y^6 >= 2"]);
    assert_all("unsat", &["x^2 + y^2 <= 1 /\\ 2*x*y > 1", "x^3 = 2 /\\ y^2 = x /\\ y^6 > 2"]);
}

#[test]
fn a_polynomial_may_vanish_over_a_whole_cell() {
    assert_all(
        "unsat",
        &[
            "x^2 + y^2 = 0 /\\ w^4 + w^2 + (x*z + y)^2 < x*z^3 + y",
            "x^2 = 2 /\\ y = x /\\ (x^2 - 2)*z^3 + (x - y)*z > 0",
        ],
    );
    assert_all("sat", &["w^4 + w^2 < x*z^3 + y /\\ x^2 + y^2 < 1 /\\ x*y = 0"]);
}
