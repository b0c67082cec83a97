//! `check` and `prove` on formulas and on `.goal` files.

use insta::assert_snapshot;

use crate::support::{Folder, budan, variants};

#[test]
fn check_prints_the_verdict_alone_and_a_model_on_request() {
    assert_eq!(budan("check -f '-x^2 > 0'").success(), "unsat\n");
    assert_eq!(budan("check -f 'x^2 = 2 and x > 0'").success(), "sat\n");
    assert_snapshot!(budan("check --model -f 'x^2 = 2 and x > 0 and 3*y = 1'").success(), @r"
    sat
    x = 1.414213… (root 2 of x^2 - 2)
    y = 1/3
    ");
}

#[test]
fn prove_prints_what_it_assumes_or_a_counterexample() {
    assert_eq!(budan("prove -f 'x/y * y = x'").success(), "valid\nassuming y /= 0\n");
    assert_eq!(budan("prove -f '(x - 3)^2 > 0'").success(), "invalid\nx = 3\n");
}

#[test]
fn json_carries_a_version_and_exact_values() {
    let line = budan("check --json --model -f '2*x = 1'").success();
    let wanted = serde_json::json!({
        "version": 1, "answer": "sat", "model": {"x": {"exact": "1/2", "approximate": 0.5}},
    });
    assert_eq!(line.parse::<serde_json::Value>().unwrap(), wanted);
}

#[test]
fn a_strategy_that_decides_nothing_gives_unknown_and_the_reason() {
    let run = budan("check --strategy elim-ite --print-fail --profile -f 'x^3 > y'");
    assert!(run.err.starts_with("reason: the strategy left the goal open\ntactic"), "{run:?}");
    assert!(run.success().starts_with("unknown\ngoal 0, case 0: x^3"));
}

#[test]
fn a_goal_file_gives_its_assertions_definitions_and_strategy() {
    let goal = "vars x e\nload \"a.strat\"\nassert x > 1\ne^2 = -x\nbuild-gs\ne [simplify]\n\
                default-strategy idle\ncheck\n";
    let folder = Folder::new().with("d/a.goal", goal).with("d/a.strat", "defstrat idle [].");
    assert_eq!(folder.run("check d/a.goal").success(), "unknown\n");
    assert_eq!(folder.run("check d/a.goal --strategy auto").success(), "unsat\n");
}

#[test]
fn a_claim_is_proved_from_the_assertions_before_it() {
    let folder = Folder::new().with("a.goal", "assert x > 1\nprove x^2 > x\n");
    assert_eq!(folder.run("prove a.goal").success(), "valid\n");
    assert!(folder.run("check a.goal").failure(1).contains("budan prove"));
}

#[test]
fn a_goal_file_may_load_an_smtlib_problem() {
    let problem = "(declare-const x Real) (assert (= (/ x 0) x 2)) (check-sat)";
    let folder = Folder::new().with("a.smt2", problem).with("a.goal", "load a.smt2\nprove x > 1");
    assert_eq!(folder.run("prove a.goal").success(), "valid\n");
}

#[test]
fn a_formula_with_a_leading_minus_is_an_assertion_of_its_own() {
    let folder = Folder::new().with("a.goal", "x^2 < 1\n-x^2 > 0\n");
    assert_eq!(folder.run("check a.goal").success(), "unsat\n");
}

#[test]
fn a_trace_goes_to_standard_error() {
    let run = budan("check --strategy 'print-trace dim; mcsat' -f 'x > y'");
    assert_eq!((&*run.out, &*run.err), ("sat\n", "trace 2: case 0\n"));
}

#[test]
fn a_certificate_never_overwrites_a_problem() {
    let folder = Folder::new().with("a.goal", "x > 0").with("b.goal", "x < 0");
    assert!(folder.run("check --certificate a.goal b.goal").failure(1).contains("holds a problem"));
    assert_eq!(folder.read("a.goal"), "x > 0");
}

#[test]
fn a_misspelled_command_is_an_error_and_never_passed_over() {
    let folder = Folder::new().with("a.goal", "assert x > 1\nasert x < 0\n");
    let error = folder.run("check a.goal").failure(1);
    assert!(error.contains("a.goal:2:") && error.contains("did you mean `assert`?"), "{error}");
}

#[test]
fn goals_and_definitions_read_alike_in_every_encoding() {
    let (goal, strat) = ("vars x\nassert x² × 2 < 0\n", "# é\ndefstrat s\n  [mcsat].\n");
    for (goal, strat) in variants(goal).into_iter().zip(variants(strat)) {
        let folder = Folder::new().with("a.goal", goal).with("a.strat", strat);
        assert_eq!(folder.run("check a.goal --load a.strat --strategy s").success(), "unsat\n");
    }
}

#[test]
fn bad_input_exits_1_and_bad_usage_2() {
    assert_snapshot!(budan("check --strategy 'simplify; mcsta' -f 'x > 0'").failure(1), @r"
    error: unknown tactic or strategy `mcsta`
     --> --strategy:1:11
      |
    1 | simplify; mcsta
      |           ^^^^^
      |
      = help: did you mean `mcsat`?
    ");
    assert!(budan("check none.smt2").failure(1).contains("there is no such file"));
    assert!(budan("check .").failure(1).contains("it is a folder"));
    for line in ["check", "check a -f b", "check a --timeout nan", "check a --jobs 0", "chekc a"] {
        assert!(budan(line).failure(2).starts_with("error:"));
    }
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = budan(&format!("completions {shell}")).success();
        assert!(script.contains("verify") && script.contains("certificate"));
    }
}
