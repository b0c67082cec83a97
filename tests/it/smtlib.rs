//! SMT-LIB scripts and dialogues.

use std::path::Path;

use insta::assert_snapshot;

use crate::support::{BUDAN, Conversation, Folder, Run, variants};

fn script(text: &str) -> Run {
    Folder::new().with("a.smt2", text).run("check --jobs 1 a.smt2")
}

#[test]
fn models_and_values_are_exact() {
    let run = script(
        "(declare-const x Real) (declare-fun |a b| () Real) (declare-const p Bool)
        (assert (and (= (^ x 2) 2) (< x 0) (= |a b| -1.5) (! p :named q)))
        (check-sat) (get-model) (get-value ((* x x) (+  x 1) (> x 0))) (get-assignment)",
    );
    assert_snapshot!(run.success(), @r"
    sat
    (
      (define-fun x () Real (root-obj (+ (^ x 2) (- 2)) 1))
      (define-fun |a b| () Real (- (/ 3.0 2.0)))
      (define-fun p () Bool true)
    )
    (((* x x) 2.0)
     ((+ x 1) (root-obj (+ (^ x 2) (* (- 2) x) (- 1)) 1))
     ((> x 0) false))
    ((q true))
    ");
}

#[test]
fn division_by_zero_is_some_fixed_function_of_the_dividend() {
    let run = script(
        "(declare-const x Real) (declare-const y Real)
        (assert (= y 0)) (assert (= (/ x y) 7)) (check-sat) (get-value ((/ x 0)))
        (assert (= (/ x 0) 8)) (check-sat)",
    );
    assert_eq!(run.success(), "sat\n(((/ x 0) 7.0))\nunsat\n");
}

#[test]
fn cores_name_only_what_the_refutation_uses() {
    for options in ["(set-option :produce-unsat-cores true)", ""] {
        let run = script(&format!(
            "{options} (declare-const x Real) (declare-const y Real)
            (declare-const p Bool) (declare-const q Bool)
            (assert (! (> x 2) :named big)) (assert (! (> y 0) :named other))
            (assert (=> (not p) (< (* x x) 1)))
            (check-sat-assuming (q (not p))) (get-unsat-assumptions) (get-unsat-core) (check-sat)"
        ));
        assert_eq!(run.success(), "unsat\n((not p))\n(big (not p))\nsat\n");
    }
}

#[test]
fn a_dialogue_answers_each_command_as_it_arrives() {
    let mut budan = Conversation::start(Path::new(BUDAN), "check -");
    for (command, reply) in [
        ("(set-option :print-success true)", "success"),
        ("(set-option :frobnicate 1)", "unsupported"),
        ("(declare-const x Real)\n", "success"),
        ("(assert (= (* 4 x x x) 32))", "success"),
        ("(push 1)", "success"),
        ("(assert (< y 0))", "(error \"line 2 column 47: unknown name `y`; did you mean `x`?\")"),
        ("(assert (< x 0))", "success"),
        ("(check-sat)", "unsat"),
        ("(get-info :assertion-stack-levels)", "(:assertion-stack-levels 1)"),
        ("(pop 1)", "success"),
        ("(check-sat)", "sat"),
        ("(get-value (x))", "((x 2.0))"),
        ("(echo \"a \"\"b\"\"\")", "\"a \"\"b\"\"\""),
        ("(reset-assertions)", "success"),
        ("(declare-const x Bool)", "success"),
        ("(reset)", "success"),
        ("(get-option :print-success)", "false"),
    ] {
        assert_eq!(budan.ask(command), reply, "{command}");
    }
}

#[test]
fn an_unsupported_feature_gives_an_error_and_no_verdict() {
    let text = "(declare-const x Real)\n(assert (> (sin x) 2))\n(check-sat)\n";
    for run in [script(text), Folder::new().feed("check -", text)] {
        assert!(run.out.lines().all(|line| line.starts_with("(error \"")), "{run:?}");
        assert!(run.out.contains("transcendental functions are not supported"));
        assert!(run.failure(1).contains("2 | (assert (> (sin x) 2))"));
    }
}

#[test]
fn a_model_asked_for_after_unsat_does_not_end_the_script() {
    let out = script("(assert false) (check-sat) (get-model) (echo \"on\")").success();
    assert!(out.starts_with("unsat\n(error \"") && out.ends_with("\"on\"\n"), "{out}");
}

#[test]
fn scripts_read_alike_in_every_encoding_from_a_file_or_a_pipe() {
    for bytes in variants("; é\n(declare-const x Real)\n(assert (< (* x x) 0))\n(check-sat)\n") {
        let folder = Folder::new().with("a.txt", &bytes);
        assert_eq!(folder.run("check a.txt").success(), "unsat\n");
        assert_eq!(folder.feed("check -", &bytes).success(), "unsat\n");
    }
}

#[test]
fn a_term_nested_a_hundred_thousand_deep_is_decided() {
    let sum = format!("{}x{}", "(+ 1 ".repeat(100_000), ")".repeat(100_000));
    let run =
        script(&format!("(declare-const x Real) (assert (= 0 {sum})) (check-sat) (get-value (x))"));
    assert_eq!(run.success(), "sat\n((x (- 100000.0)))\n");
}
