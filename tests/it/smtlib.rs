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

/// The replies of a dialogue on one line, with `error` for each error.
fn replies(text: &str) -> String {
    let run = Folder::new().feed("check --jobs 1 -", format!("(declare-const x Real)\n{text}\n"));
    let lines = run.out.lines().map(|line| if line.starts_with("(error") { "error" } else { line });
    lines.collect::<Vec<_>>().join(" ")
}

#[test]
fn no_verdict_depends_on_a_lost_command() {
    // What is lost; the verdicts without and with `false`; and the verdict after `pop`.
    for (lost, expected) in [
        ("(assert (< y 0))", "error unsat sat"),
        ("(assert (< x 1e3))", "error unsat sat"),
        ("(asert false)", "error unsat sat"),
        ("(define-fun-rec f () Real (+ f 1))", "error unsat sat"),
        ("(get-value (x) (assert false))", "error unsat sat"),
        ("(echo \"a) (assert false) (echo \"b)", "error unsat sat"),
        ("foo (assert false)", "error error sat"),
        ("(frobnicate)", "error error sat"),
        ("(define-fun x () Real 1)", "error error sat"),
        ("(define-fun abs ((a Real)) Real b)", "error error sat"),
        ("(push x)", "error error error"),
        ("(pop 2)", "error error error"),
        ("(psh 1)", "error error error"),
        ("foo (pop 1)", "error error error"),
        ("(assert true (pop 1))", "error error error"),
        (")", "sat unsat sat"),
        ("(declare-const y real)", "sat unsat sat"),
        ("(declare-const x Real)", "sat unsat sat"),
        ("(get-value ((sin x)))", "sat unsat sat"),
        ("(get-objectives)", "sat unsat sat"),
        ("(check-sat-assuming (y))", "sat unsat sat"),
        ("(set-option :global-declarations 1)", "sat unsat sat"),
    ] {
        let rest = "(check-sat) (check-sat false) (pop 1) (check-sat) (reset) (check-sat)";
        let text = format!("(push 1)\n{lost}\n{rest}");
        assert_eq!(replies(&text), format!("error {expected} sat"), "{lost}");
    }
}

#[test]
fn a_failing_option_changes_nothing() {
    let text = "(set-option :global-declarations true) (set-option :global-declarations 1)
        (push) (declare-const y Real) (pop) (check-sat (< (* y y) 0)) (get-option :produce-proofs)";
    assert_eq!(replies(text), "error unsat false");
}

#[test]
fn a_file_that_is_told_of_immediate_exit_ends_at_any_error() {
    for error in ["(get-model)", "(get-value ((sin 1)))"] {
        assert!(script(&format!("{error} (check-sat)")).out.ends_with("\nsat\n"));
        let out = script(&format!("(get-info :error-behavior) {error} (check-sat)")).out;
        assert!(out.starts_with("(:error-behavior immediate-exit)") && !out.contains("\nsat"));
    }
}

#[test]
fn powers_and_roots_are_decided_with_certificates_that_verify() {
    let root = |number| format!("(root-obj (* (- x 1) (- x 1) (- (^ x 2) 2)) {number})");
    for (formula, verdict, version) in [
        ("(= x 8) (distinct (^ x (/ 2 3)) 4)", "unsat", 2),
        ("(= x 4) (= (^ x 1.5) 8) (= (^ x -0.5) 0.5)", "sat", 1),
        ("(>= x 0) (< (^ x (/ 1 3)) 0)", "unsat", 2),
        ("(= x -8) (= (^ x (/ 1 3)) 5) (= (^ x (/ 2 3)) -1) (= (/ x 0) 7)", "sat", 2),
        ("(= x y -1) (distinct (^ x 1.5) (^ y 1.5))", "unsat", 2),
        ("(< x y 0) (distinct (^ x 0.5) (^ y 0.5))", "sat", 2),
        ("(= x 0) (distinct (^ x -1) (/ 1 0))", "unsat", 1),
        (&format!("(= x {}) (distinct x 1)", root(2)), "unsat", 2),
        (&format!("(= x {}) (= x (^ 2 0.5) (- {}))", root(3), root(1)), "sat", 1),
    ] {
        let text = format!(
            "(declare-const x Real) (declare-const y Real) (assert (and {formula})) (check-sat)"
        );
        let folder = Folder::new().with("a.smt2", text);
        let out = folder.run("check --certified --certificate c.json a.smt2").success();
        assert_eq!(out.trim(), verdict, "{formula}");
        assert!(folder.read("c.json").contains(&format!("\"version\":{version}")), "{formula}");
        assert!(folder.run("verify a.smt2 c.json").success().starts_with("verified"));
    }
}

#[test]
fn a_model_reads_back() {
    let assertion =
        "(assert (and (= (* x x) 2) (< x 0) (= (/ x 0) 3) (= (^ x 1.5) |check-sat| 1)))";
    let names = "(declare-const x Real) (declare-const |check-sat| Real)";
    let out = script(&format!("{names} {assertion} (check-sat) (get-model)")).success();
    assert_snapshot!(out, @r"
    sat
    (
      (define-fun x () Real (root-obj (+ (^ x 2) (- 2)) 1))
      (define-fun |check-sat| () Real 1.0)
      (define-fun /0 ((x!0 Real)) Real (ite (= x!0 (root-obj (+ (^ x 2) (- 2)) 1)) 3.0 0.0))
      (define-fun ^3/2 ((x!0 Real)) Real (ite (= x!0 (root-obj (+ (^ x 2) (- 2)) 1)) 1.0 0.0))
    )
    ");
    let model = &out["sat\n(".len()..out.len() - 2];
    assert_eq!(script(&format!("{model} {assertion} (check-sat)")).success(), "sat\n");
}

#[test]
fn the_spellings_of_z3_are_understood() {
    let run = script(
        "(declare-const x Real) (declare-const p Bool) (declare-const n Int)
        (declare-sort S 0) (declare-fun f (S) (Array Int S)) (define-fun two () Int (+ 1 1))
        (define-fun-rec sq ((a Real)) Real (* a a))
        (define-fun g ((a Real)) Bool (and (< a 0) (! (= (sq x) (to_real two)) :named closed)))
        (assert (g x)) (push) (assert  ((_ at-most 1) p ; which
          closed)) (get-assertions) (check-sat p) (get-unsat-assumptions) (pop) (get-assertions)
        (check-sat-using (then simplify qfnra-nlsat)) (check-sat-using mcsat :x 1)
        (set-option :pp.decimal true) (set-option :pp.decimal_precision 3)
        (get-value (x (/ 1 4) (/ 1 3))) (eval (pow x 2) :completion true)
        (simplify (* (+ x 1) (- x 1))) (simplify (^ 27 (/ 2 3))) (simplify (/ 1 0))",
    );
    assert_snapshot!(run.success(), @r"
    ((g x)
     ((_ at-most 1) p closed))
    unsat
    (p)
    ((g x))
    sat
    sat
    ((x (- 1.414?))
     ((/ 1 4) 0.25)
     ((/ 1 3) 0.333?))
    2.0
    (+ (* x x) (- 1.0))
    9.0
    (/ 1 0)
    ");
}

#[test]
fn values_after_unknown_come_with_a_warning() {
    let run = script(
        "(declare-const x Real) (assert (= (* x x x) (+ x 1))) (check-sat-using elim-ite) (get-value (x))",
    );
    assert_eq!(run.out, "unknown\n((x 0.0))\n");
    assert!(run.err.contains("need not satisfy the assertions"), "{run:?}");
}

#[test]
fn output_follows_the_channels() {
    let text =
        "(set-option :diagnostic-output-channel \"stdout\") (set-logic QF_NRA) (set-logic FOO)
        (set-option :regular-output-channel \"log\") (check-sat) (reset) (check-sat false)";
    let folder = Folder::new().with("a.smt2", text).with("log", "kept\n");
    assert_snapshot!(folder.run("check a.smt2").success(), @r"
    ; warning: line 1 column 69: the logic is already set, and this `set-logic` has no effect
    ; warning: line 1 column 69: unknown logic `FOO`: reading the script as QF_NRA
    unsat
    ");
    assert_eq!(folder.read("log"), "kept\nsat\n");
}

#[test]
fn odd_spaces_neither_end_comments_nor_merge_symbols() {
    for c in ['\u{85}', '\u{a0}', '\u{2028}', '\u{2029}', '\u{200b}', '\u{feff}'] {
        let text = format!(
            "; a note{c}(assert false)\n{c}(declare-const |a b| Real) (declare-const ab Real){c}
            (assert (let ((|a{c}b| 0)) (> |a b|{c}ab 0))) (check-sat{c}) (echo \"{c}\")"
        );
        assert_eq!(script(&text).success(), format!("sat\n\"{c}\"\n"));
    }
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
