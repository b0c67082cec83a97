use crate::testing::decide;

/// `decide` checks the model against the goal.
fn finds_model(goal: &str) -> bool {
    decide(goal, "numeric-sat(starts := 60)") == "sat"
}

#[test]
fn a_barely_false_inequality_has_a_counterexample() {
    assert!(finds_model("a > 0 and b > 0 and c > 0 and (a + b + c)^3 < 27.001*a*b*c"));
}

#[test]
fn equations_are_solved_exactly() {
    assert!(finds_model("x^2 = 2 and y^3 = x + 1 and z > x*y"));
    assert!(finds_model("x^2 + y^2 = 5 and x^3 - y^3 + x*y = 1"));
}

#[test]
fn a_rigid_configuration_is_turned_into_a_simple_position() {
    let on_circle = (0..6).map(|i| format!("x{i}^2 + y{i}^2 = 1"));
    let pairs = (0..6).flat_map(|i| (0..i).map(move |j| (i, j)));
    let apart = pairs.map(|(i, j)| format!("(x{i} - x{j})^2 + (y{i} - y{j})^2 >= 1"));
    assert!(finds_model(&on_circle.chain(apart).collect::<Vec<_>>().join(" and ")));
}

#[test]
fn disjunctions_and_boolean_variables_are_followed() {
    let clauses = "(p or x^2 < 0) and (not p or x*y > 4 or y^2 < 0) and (q or x /= y) and not q";
    let goal = crate::testing::Goal::new(&format!("vars x y; bools p q; {clauses}"));
    assert_eq!(goal.step("numeric-sat").answer(), "sat");
}

#[test]
fn a_solution_up_to_rounding_is_no_model() {
    assert!(!finds_model("x^2 = 2 and x*y = 1 and 2*y^2 = 1 + 1/10^15"));
    assert!(!finds_model("x^2 - 2*x*y + y^2 < 0"));
}

#[test]
fn numbers_beyond_floating_point_do_no_harm() {
    assert!(!finds_model("10^400*x^2 + y^4000 + 1 < 0"));
}
