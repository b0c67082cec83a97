//! Quantifiers as users state them, in both languages.

use crate::support::Folder;

fn said(script: &str, line: &str) -> String {
    let run = Folder::new().with("g.goal", script).run(&format!("{line} g.goal"));
    run.out + &run.err
}

fn smtlib(script: &str) -> String {
    Folder::new().with("a.smt2", script).run("check --certified a.smt2").out
}

#[test]
fn binders_take_ranges_and_reach_to_the_right() {
    for claim in [
        "forall a, b > 0. a + b > 0",
        "∀ t ∈ (0, 1]. t > 0 /\\ t^2 <= t",
        "forall x in [0, 1), y > x. y > 0 \\/ false",
        "forall x.\n  x^2 >= 0",
        "x > 0 ==> forall x < 0. x < 1/2",
        "forall p. p \\/ ~p",
        "forall x. x/x = 1 /\\ sqrt(x) > 0",
        "forall > exists /\\ exists > in ==> forall > in",
    ] {
        assert_eq!(said(claim, "prove --certified"), "valid\n", "{claim}");
    }
}

#[test]
fn a_proviso_without_a_bound_variable_belongs_to_the_goal() {
    assert_eq!(said("forall x. x/a*a = x", "prove"), "valid\nassuming a /= 0\n");
}

#[test]
fn a_counterexample_gives_the_outer_universal_variables() {
    assert_eq!(said("a = 1 ==> forall x. x /= a + 1", "prove"), "invalid\na = 1\nx = 2\n");
}

#[test]
fn smtlib_binders_shadow_and_capture_nothing() {
    let header =
        "(declare-const x Real)(define-fun above ((a Real)) Bool (exists ((x Real)) (> x a)))";
    for (assertion, answer) in [
        ("(and (> x 0) (exists ((x Real)) (< x 0)))", "sat"),
        ("(let ((a x)) (exists ((x Real)) (> x a)))", "sat"),
        ("(exists ((x Real)) (above x))", "sat"),
        (
            "(not (forall ((y Real) (p Bool)) (! (or p (>= (* y y) 0)) :pattern ((* y y)))))",
            "unsat",
        ),
        ("(exists ((y Real)) (and (= x y) (distinct (/ x 0) (/ y 0))))", "unsat"),
    ] {
        let script = format!("{header}(assert {assertion})(check-sat)");
        assert_eq!(smtlib(&script), format!("{answer}\n"), "{assertion}");
    }
}

#[test]
fn a_goal_with_quantifiers_is_saved_and_exported_as_it_is() {
    let problem = "(declare-const x Real)(assert (let ((a x)) (exists ((x Real)) (> x a))))";
    let folder = Folder::new().with("a.smt2", problem);
    folder
        .feed("", "load a.smt2\nassert forall y. sqrt(y) >= x\nsave b.goal\nexport b.smt2\n")
        .success();
    assert!(folder.read("b.goal").contains("exists x'. x' > x"), "{}", folder.read("b.goal"));
    assert!(folder.read("b.smt2").contains("(set-logic NRA)"));
    assert_eq!(folder.run("check -s [] b.smt2").out, "unknown\n");
}

#[test]
fn division_by_zero_is_one_function_under_quantifiers() {
    for (assertion, answer) in [
        ("(forall ((x Real)) (= (/ x x) 1))", "sat"),
        ("(forall ((x Real)) (= (/ x 0) 0))", "sat"),
        ("(forall ((x Real)) (= (/ (* x x) 0) x))", "unsat"),
        ("(forall ((x Real)) (distinct (/ 1 x) 0))", "sat"),
        ("(forall ((x Real)) (> (/ 1 x) 0))", "unsat"),
        ("(and (= (/ 0 0) 2) (forall ((x Real)) (= (/ x x) 1)))", "unsat"),
        ("(forall ((y Real)) (exists ((x Real)) (= (/ 1 x) y)))", "sat"),
        ("(forall ((y Real)) (exists ((x Real)) (and (= x 0) (= (/ 1 x) y))))", "unsat"),
    ] {
        let script = format!("(assert {assertion})(check-sat)");
        assert_eq!(smtlib(&script), format!("{answer}\n"), "{assertion}");
    }
}

#[test]
fn a_counterexample_keeps_variables_of_one_name_apart() {
    assert_eq!(said("prove x = 1 ==> forall x. x /= 2", "prove"), "invalid\nx = 1\nx' = 2\n");
    let json = said("prove x = 1 ==> forall x. x /= 2", "prove --json");
    assert!(json.contains(r#""x":"#) && json.contains(r#""x'":"#), "{json}");
    let claim = "prove (forall x. x^2 >= 0) /\\ (forall x. x /= 5)";
    assert_eq!(said(claim, "prove"), "invalid\nx = 5\n");
}

#[test]
fn a_quantified_literal_of_a_proof_is_bracketed() {
    let proof = said("prove forall x. exists y. y > x", "prove --print-proof");
    assert!(proof.contains("(exists y. y - x > 0) \\/"), "{proof}");
}

#[test]
fn a_term_has_a_value_when_its_condition_is_quantified() {
    let script = "(declare-const a Real)(assert (! (forall ((x Real)) (> (* x x) a)) :named n))\
                  (check-sat)(get-value ((ite n 1 2)))";
    assert_eq!(smtlib(script), "sat\n(((ite n 1 2) 1.0))\n");
}
