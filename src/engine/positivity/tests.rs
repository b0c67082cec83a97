use crate::budget::Budget;
use crate::num::Rng;
use crate::proof::Entry;
use crate::testing::{Goal, decide};

/// Whether the goal is refuted. Panics unless the proof verifies in full.
#[track_caller]
fn refutes(text: &str, method: &str) -> bool {
    let (goal, budget) = (Goal::new(text), Budget::unlimited());
    let run = goal.run(&format!("positivity(method := {method}, cells := 150)"));
    let Some(proof) = run.proof() else { return false };
    let verified = Entry::refutation(&goal.problem, proof, &budget).verify(&goal.problem, &budget);
    assert_eq!(verified.map(|verified| verified.trusted), Ok(Vec::new()), "{text}");
    true
}

#[test]
fn terms_of_one_sign_cannot_cancel() {
    assert!(refutes("x > 0 and y < 0 and x^2*z^2 - 3*x*y + y^2 = 0", "signs"));
    assert!(!refutes("x >= 0 and y < 0 and x^2*z^2 - 3*x*y = 0", "signs"));
}

#[test]
fn ordering_the_variables_proves_schurs_inequality() {
    let schur = "a^3*(a - b)*(a - c) + b^3*(b - a)*(b - c) + c^3*(c - a)*(c - b) < 0";
    assert!(refutes(&format!("a >= 0 and b >= 0 and c >= 0 and {schur}"), "orderings"));
}

#[test]
fn the_sides_of_a_triangle_become_coordinates() {
    let triangle = "a + b > c and b + c > a and c + a > b";
    assert!(refutes(
        &format!("{triangle} and a^2 + b^2 + c^2 >= 2*(a*b + b*c + c*a)"),
        "simplices"
    ));
}

#[test]
fn a_box_is_subdivided() {
    let goal = "-1 <= x <= 2 and 1/3 < y <= 3/2 and x^2 - x*y + y^3 < 1/200";
    assert!(refutes(goal, "boxes"));
    assert!(refutes(goal, "simplices"));
}

#[test]
fn products_of_nonlinear_hypotheses_cancel() {
    assert!(refutes("x^2 + y >= 0 and y < 0 and y^2 > x^4", "products"));
}

#[test]
fn a_polya_multiplier_is_found() {
    assert!(refutes("x > 0 and y > 0 and x^2 - x*y + y^2 <= 0", "products"));
}

#[test]
fn what_is_refuted_has_no_solution() {
    let (mut rng, mut refuted) = (Rng::new(7), 0);
    for round in 0..60 {
        let mut atom = |terms: &[&str]| {
            let terms: Vec<_> =
                terms.iter().map(|m| format!("({})*{m}", rng.between(-3, 3))).collect();
            format!("{} {} 0", terms.join(" + "), ["<", "<=", ">", ">="][rng.below(4)])
        };
        let shapes = [
            &["x", "1"][..],
            &["x", "1"],
            &["y", "1"],
            &["x", "y", "1"],
            &["x^2", "x*y", "y^3", "1"],
        ];
        let goal = shapes.map(&mut atom).join(" and ");
        if refutes(&goal, ["boxes", "orderings", "simplices"][round % 3]) {
            assert_eq!(decide(&goal, "mcsat"), "unsat", "{goal}");
            refuted += 1;
        }
    }
    assert!(refuted >= 15, "{refuted}");
}
