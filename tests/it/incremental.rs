//! Scripts of many questions, which are answered from what earlier ones have left.

use insta::assert_snapshot;

use crate::support::Folder;

const PATH: &str = "(declare-const x Real) (declare-const y Real) (declare-const z Real)
    (assert (! (> x 1) :named big)) (assert (! (< z 0) :named apart)) (check-sat)
    (push 1) (assert (! (= (* x y) 1) :named inverse)) (check-sat)
    (push 1) (assert (! (> y 2) :named bigger)) (check-sat)";
const REST: &str = "(pop 1) (check-sat-assuming ((< y 0))) (pop 1) (check-sat-assuming ((< y 0)))";
const ANSWERS: &str = "sat\nsat\nunsat\nunsat\nsat\n";

#[test]
fn later_questions_have_cores_and_values() {
    let script = format!(
        "{PATH} (get-unsat-core) (pop 1) (check-sat-assuming ((> z -5) (< y 0)))
        (get-unsat-assumptions) (check-sat-assuming ((= (* x x) 2))) (get-value (y (< z 0)))"
    );
    assert_snapshot!(Folder::new().feed("check --jobs 1 -", script).success(), @r"
    sat
    sat
    unsat
    (big inverse bigger)
    unsat
    ((< y 0))
    sat
    ((y (root-obj (+ (* 2 (^ x 2)) (- 1)) 2))
     ((< z 0) true))
    ");
}

#[test]
fn every_question_has_its_entry_in_a_certificate() {
    let folder = Folder::new().with("a.smt2", format!("{PATH}{REST}"));
    for options in ["", "--certified", "--strategy mcsat", "--certificate a.json"] {
        assert_eq!(folder.run(&format!("check --jobs 1 {options} a.smt2")).success(), ANSWERS);
    }
    assert_eq!(folder.run("verify a.smt2 a.json").success().matches(": verified").count(), 5);
}

#[test]
fn a_chosen_strategy_gives_every_answer() {
    let folder = Folder::new().with("a.smt2", format!("{PATH}{REST}"));
    assert_eq!(folder.run("check --strategy '[]' a.smt2").success(), "unknown\n".repeat(5));
}

#[test]
fn later_answers_have_models_in_json() {
    let script = "(declare-const x Real) (check-sat) (assert (= x 3)) (check-sat)
        (assert (< x 0)) (check-sat)";
    assert_snapshot!(Folder::new().feed("check --json --model -", script).success(), @r#"
    {"answer":"sat","model":{"x":{"approximate":0.0,"exact":"0"}},"version":1}
    {"answer":"sat","model":{"x":{"approximate":3.0,"exact":"3"}},"version":1}
    {"answer":"unsat","version":1}
    "#);
}
