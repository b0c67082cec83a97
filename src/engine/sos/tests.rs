use crate::budget::Budget;
use crate::num::Rng;
use crate::proof::{Entry, Recorder};
use crate::testing::Goal;

/// Whether the goal is refuted. Panics unless the proof verifies in full.
#[track_caller]
fn refutes(text: &str, spare_degree: u32) -> bool {
    let (goal, budget) = (Goal::new(text), Budget::unlimited());
    let found = super::refute(&goal.facts(), spare_degree, Recorder::new(true), &budget);
    let Some(proof) = found.unwrap() else { return false };
    let verified = Entry::refutation(&goal.problem, &proof, &budget).verify(&goal.problem, &budget);
    assert_eq!(verified.map(|verified| verified.trusted), Ok(Vec::new()), "{text}");
    true
}

#[test]
fn a_polynomial_with_a_positive_minimum_has_no_zero() {
    assert!(refutes("x^4 + y^4 - 3*x*y + x + 3 <= 0", 0));
}

#[test]
fn sharp_inequalities_are_proved_on_a_face() {
    assert!(refutes("(a*x + b*y)^2 > (a^2 + b^2) * (x^2 + y^2)", 0));
    assert!(refutes("(x - 2/3)^2 + (x*y - 5)^2 < 0", 0));
    assert!(refutes("(x^2 - 2)^2 + (y - x)^2 < 0", 0));
}

#[test]
fn hypotheses_are_multiplied() {
    assert!(refutes("a >= 0 and b >= 0 and c >= 0 and (a + b + c)^3 < 27*a*b*c", 0));
}

#[test]
fn motzkins_form_needs_a_multiplier() {
    let motzkin = "x^4*y^2 + x^2*y^4 + z^6 < 3*x^2*y^2*z^2";
    assert!(!refutes(motzkin, 0));
    assert!(refutes(motzkin, 2));
}

#[test]
fn equations_alone_have_a_real_nullstellensatz_witness() {
    assert!(refutes("x - y = z and x^2 - 2*x*y + y^2 + z^2 + 1 = 0", 0));
}

#[test]
fn vanishing_squares_give_equations() {
    assert!(refutes("(x - y)^2 + (y - z)^2 <= 0 and x /= z", 0));
    assert!(refutes("x >= 0 and y >= 0 and x + y <= 0 and x*z + y /= 0", 0));
}

#[test]
fn a_barely_false_inequality_is_not_proved() {
    assert!(!refutes("x^2 - 2*x*y + y^2 < 1/10^14 and x > 1", 2));
    assert!(!refutes("x^2 + y^2 <= 2*x*y", 2));
}

#[test]
fn random_sums_of_squares_are_never_negative() {
    let mut rng = Rng::new(4);
    for _ in 0..8 {
        let mut square = || {
            let terms = ["x^2", "x*y", "y^2", "x", "y", "1"];
            format!("({})^2", terms.map(|m| format!("({})*{m}", rng.between(-3, 3))).join(" + "))
        };
        let sum: Vec<_> = (0..7).map(|_| square()).collect();
        assert!(refutes(&format!("{} < 0", sum.join(" + ")), 0));
    }
}
