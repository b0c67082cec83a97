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

/// The table of `x` over `p` and `q`, with `p` as the low bit.
fn table(values: [&str; 4]) -> String {
    let conditions = ["~p /\\ ~q", "p /\\ ~q", "~p /\\ q", "p /\\ q"];
    let entries = conditions.iter().zip(values).map(|(c, value)| format!("({c} ==> x = {value})"));
    format!("vars x y; bools p q; {}", entries.collect::<Vec<_>>().join(" /\\ "))
}

#[test]
fn a_lifted_table_allows_its_values_and_no_others() {
    let table = table(["1", "-1/2", "4", "5/2"]);
    assert!(progresses(&table, "lift-tables"));
    for (more, answer) in [
        ("x = 5/2", "sat"),
        ("x < 0", "sat"),
        ("x > 3 /\\ ~p", "sat"),
        ("x > 3 /\\ p", "unsat"),
        ("1 < x < 5/2", "unsat"),
        ("x + y > 5 /\\ y < 1", "unsat"),
    ] {
        assert_eq!(
            decide(&format!("{table} /\\ {more}"), "lift-tables; simplex"),
            answer,
            "{more}"
        );
    }
}

#[test]
fn a_table_must_be_full_consistent_and_additive_to_be_lifted() {
    for goal in [
        table(["0", "1", "2", "4"]),
        table(["0", "1", "2", "y"]),
        table(["0", "1", "2", "3 \\/ x = 4"]),
        table(["0", "1", "2", "3"]) + " /\\ (p ==> x = 1)",
        "vars x; bools p; (p ==> x /= 1) /\\ (~p ==> x = 0)".to_owned(),
        "vars x; bools p; (p ==> x^2 = 1) /\\ (~p ==> x = 0)".to_owned(),
    ] {
        assert!(!progresses(&goal, "lift-tables"), "{goal}");
    }
}
