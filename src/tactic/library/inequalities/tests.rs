use crate::testing::{cases, decide, progresses};

const OPEN: &str = "elim-ite; elim-div; simplify; clear-denominators";

#[test]
fn denominators_go_by_their_signs_or_their_squares() {
    assert_eq!(
        cases("a > 0 /\\ b < 0 /\\ 1/a + 1/(a*b) < 2", OPEN),
        ["a > 0 /\\ b < 0 /\\ 2*a*b - b < 1 /\\ a*b /= 0"]
    );
    assert_eq!(cases("1/x < 1", OPEN), ["x^2 - x > 0 /\\ x /= 0"]);
    assert_eq!(decide("1/x + 1/(x*y - 1) = 3 /\\ x/y < -2", &format!("{OPEN}; mcsat")), "sat");
}

#[test]
fn sharp_inequalities_among_roots_are_proved_and_false_ones_are_not() {
    for (hypotheses, left, right) in [
        ("a + b + c = 3", "sqrt(a) + sqrt(b) + sqrt(c)", "3"),
        ("true", "1", "a/sqrt(a^2 + 8*b*c) + b/sqrt(b^2 + 8*c*a) + c/sqrt(c^2 + 8*a*b)"),
        ("true", "sqrt(2)*(a + b + c)", "sqrt(a^2 + b^2) + sqrt(b^2 + c^2) + sqrt(c^2 + a^2)"),
        ("a^2 + b^2 + c^2 = 3", "a + b + c", "3"),
        ("r >= 0 /\\ r^3 = a*b*c", "3*r", "a + b + c"),
    ] {
        for (slack, answer) in [("1", "unsat"), ("0.99", "unknown")] {
            let goal = format!(
                "a > 0 /\\ b > 0 /\\ c > 0 /\\ {hypotheses} /\\ {left} > {slack}*({right})"
            );
            assert_eq!(
                decide(&goal, &format!("{OPEN}; wlog into bound-roots(cells := 60)")),
                answer,
                "{goal}"
            );
        }
    }
}

#[test]
fn only_a_symmetric_case_is_ordered() {
    assert!(!progresses("a + 2*b = 3 /\\ a*b > 1", "wlog"));
    assert_eq!(decide("a + b + c = 3 /\\ a*b + b*c + c*a > 3", "wlog into mcsat"), "unsat");
    assert_eq!(decide("a + b + c = 3 /\\ a*b^2 + b*c^2 + c*a^2 > 30", "wlog into mcsat"), "sat");
}

/// The inequality is Vasile Cîrtoaje's. Its cuts give the size of a cell a denominator.
#[test]
fn a_cell_that_is_cut_unevenly_has_a_proof_that_checks() {
    let hypotheses = "a >= b /\\ b >= c /\\ c >= 0 /\\ r >= 0 /\\ r^3 = a*b*c";
    let goal = format!("{hypotheses} /\\ a + b + c - 3*r < 64*(a - b)^2/(7*(11*a + 24*b))");
    assert_eq!(decide(&goal, &format!("{OPEN}; bound-roots")), "unsat");
}
