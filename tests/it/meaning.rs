//! Provisos, claims and statements mean the same to every front end.

use crate::support::{Folder, Run};

fn on(script: &str, line: &str) -> Run {
    Folder::new().with("g.goal", script).run(&format!("{line} g.goal"))
}

/// Standard output, and then standard error.
fn said(script: &str, line: &str) -> String {
    let run = on(script, line);
    format!("{}--\n{}", run.out, run.err)
}

#[test]
fn a_proviso_of_a_branch_holds_only_where_the_branch_is_taken() {
    let claim = "x*ite(x >= 0, sqrt(x), -sqrt(-x)) <= 0";
    assert!(said(claim, "prove --certified").starts_with("invalid\n"));
    assert_eq!(said("ite(x = 0, 0, 1/x) = 0", "check -m"), "sat\nx = 0\n--\n");
    assert_eq!(said("ite(x = 0, 1, x/x) = 1", "prove"), "valid\n--\n");
    assert_eq!(said("ite(y > 0, x/x, 1) = 1", "prove"), "valid\nassuming y > 0 ==> x /= 0\n--\n");
}

#[test]
fn each_claim_keeps_its_own_provisos_and_variables() {
    let claims = "prove y^2 >= 0\nprove x >= 0 or x < -1 or x > -1\nprove sqrt(x)^2 = x";
    assert_eq!(
        said(claims, "prove"),
        "invalid\nx = -1\n--\nclaim 2 is false: x >= 0 \\/ x < -1 \\/ x > -1\n"
    );
    assert!(said("x /= 0\nx/x = 1", "prove").starts_with("invalid\nx = 0\n"));
    assert_eq!(said("prove x^2 >= 0\nprove y /= 1", "run"), "valid\ninvalid\ny = 1\n--\n");
}

#[test]
fn a_refutation_says_what_it_assumed_unless_the_hypotheses_imply_it() {
    let goal = "(x/y = 1 or y = 0) and y^2 <= 0";
    assert_eq!(said(goal, "check"), "unsat\n--\nassuming y /= 0\n");
    assert_eq!(said(&format!("{goal}\ncheck"), "run"), "unsat\n--\nassuming y /= 0\n");
    assert_eq!(said("a > 0 and b > 0 ==> a/(a + b) < 1", "prove"), "valid\n--\n");
    assert_eq!(said("sqrt(x) > 1\nprove x > 1", "prove"), "valid\nassuming x >= 0\n--\n");
    let folder = Folder::new().with("g.goal", "x > 0 ==> x/x = 1");
    folder.run("prove g.goal --certificate c.json").success();
    assert_eq!(folder.run("verify --prove g.goal c.json").err, "assuming x /= 0\n");
}

#[test]
fn a_rule_has_its_provisos_as_hypotheses() {
    for rule in ["x*y + sqrt(y) > sqrt(y) ==> x > 0", "x^2 + 1/x > 1/x"] {
        let goal = if rule.contains('y') { "a*b > 0 and a < 0" } else { "a^2 <= 0" };
        let script =
            format!("defrule r {rule}.\ndefault-strategy [apply-rule(name := r); auto]\n{goal}");
        assert_eq!(on(&script, "check").success(), "sat\n");
    }
}

#[test]
fn verify_proves_no_rule() {
    let folder = Folder::new().with("g.goal", "x^2 < 0");
    folder.run("check g.goal --certificate c.json").success();
    let folder = folder.with("g.goal", "defrule wrong x > 0.\ndefstrat s [nothing].\ns\nx^2 < 0");
    assert!(folder.run("verify g.goal c.json").success().starts_with("verified unsat"));
}

#[test]
fn text_that_is_no_statement_is_an_error_everywhere() {
    let folder = Folder::new().with("g.goal", "x > 0");
    folder.run("check g.goal --certificate c.json").success();
    let certificate = folder.read("c.json");
    for middle in [
        "e [simplify; mcsat",
        "e (x + 1) < 0",
        "show x < 0",
        "defstrat s [cad",
        "mcsat x < 0",
        "plot x < 0",
        "asert(x < 0)",
        "check\n  -x > 0",
        "bools up\nup",
    ] {
        let script = format!("assert x > 0\n{middle}\nassert x < 1\n");
        let folder = Folder::new().with("g.goal", &script).with("c.json", &certificate);
        for line in ["check g.goal", "prove g.goal", "run g.goal", "verify g.goal c.json"] {
            assert!(folder.run(line).failure(1).contains("g.goal:"), "{line}: {script}");
        }
    }
}

#[test]
fn a_formula_may_start_like_a_command_in_every_front_end() {
    for formula in
        ["e -x > 0", "load / 2 > x", "factor - 1 = x", "mcsat*x > 1", "bools e\ne or x > 0"]
    {
        let script = format!("{formula}\nshow\n");
        assert_eq!(on(&script, "check").success(), "sat\n");
        assert!(on(&script, "run").success().contains('x'), "{formula}");
    }
}

#[test]
fn a_pipe_gives_no_verdict_that_a_lost_statement_could_change() {
    let last = |script: &str| {
        let run = Folder::new().feed("", script);
        (run.out.lines().last().unwrap_or_default().to_owned(), run.err.contains("no verdict"))
    };
    assert_eq!(last("x > 0\nasert x < 0\ncheck"), ("".into(), true));
    assert_eq!(last("x > 0\nasert x < 0\nprove x > 1"), ("".into(), true));
    assert_eq!(last("x^2 >= 0\nclaim x >> 0\nprove"), ("".into(), true));
    assert_eq!(last("x > 0\nasert x < 0\nprove x > -1"), ("valid".into(), false));
    assert_eq!(last("asert x < 0\nreset\nx > 0\nshwo\ncheck"), ("sat".into(), false));
}

#[test]
fn slips_in_a_goal_get_warnings() {
    let warnings = [
        ("x > 1\nx < 0\nprove x = 42", "its hypotheses contradict"),
        ("prove x > 1 and x < 0 ==> x = 42", "its hypotheses contradict"),
        ("prove sqrt(-1 - x^2) = 5", "its provisos contradict"),
        ("prove x^2 + y^2 >= 2*xy", "the product is `x*y`"),
        ("abc = 1\na > 0\nb > 0\nprove c > 0", "the product is `a*b*c`"),
    ];
    for line in ["prove", "run"] {
        for (script, warning) in warnings {
            assert_eq!(on(script, line).err.matches(warning).count(), 1, "{line}: {script}");
        }
        for script in
            ["x > 1\nx < 0\nprove false", "vars x y xy\nprove xy = x*y", "x > 1\nprove x > 0"]
        {
            assert_eq!(on(script, line).err, "", "{line}: {script}");
        }
    }
}

#[test]
fn odd_spaces_and_line_ends_count_only_between_tokens() {
    assert_eq!(on("x > 0 # a note\u{2028}x < 0\n", "check").success(), "sat\n");
    assert_eq!(on("x\u{a0}>\u{200b} 0\u{2028}x <\u{3000}0\n", "check").success(), "unsat\n");
    assert_eq!(on("`a b` > `a\u{a0}b`", "check").success(), "sat\n");
}

#[test]
fn a_formula_is_never_the_argument_of_a_command_or_a_tactic() {
    let commands = ["help (x + 1) < 0", "save(x) < 0", "export (x+1) < 0", "plot (x + 1) = 0"];
    let tactics = ["lisp (x+1) < 0", "sos(x + 1 < 0)", "when x < 0 y", "if (x > 0) y z"];
    for line in commands.into_iter().chain(tactics) {
        let script = format!("x > 0\n{line}\ncheck\n");
        assert_eq!(on(&script, "check").status, 1, "{line}");
        assert_eq!(Folder::new().feed("", script).out, "", "{line}");
    }
}

#[test]
fn any_line_that_cannot_be_read_may_have_been_part_of_the_goal() {
    for line in ["x ＜ 0", "deficit + x < $", "asert false", "rest", "reset 1"] {
        let run = Folder::new().feed("", format!("x > 0\n{line}\ncheck\n"));
        assert!(run.out.is_empty() && run.err.contains("no verdict"), "{line}: {}", run.err);
    }
    assert_eq!(Folder::new().feed("", "x > 0\nchekc\ncheck\n").out, "sat\n");
    assert!(on("x ＜ 0", "check").err.contains("expected an operator, found `＜`"));
}

#[test]
fn a_declaration_that_is_passed_over_swallows_no_assertion() {
    let starts =
        ["declare-fun f (Real)", "define-fun c () Real (sin x", "declare-datatypes () ((L nil)"];
    for (start, end) in starts.into_iter().zip([")", "))", "))"]) {
        let script = format!("(declare-const x Real)({start} (assert (< x x)){end}(check-sat)");
        let folder = Folder::new().with("a.smt2", &script);
        for run in [folder.run("check a.smt2"), folder.feed("check -", &script)] {
            assert!(!run.out.lines().any(|line| line == "sat"), "{script}");
        }
    }
    let harmless = "(define-fun-rec g ((i Int)) Int (+ i 1))(check-sat)";
    assert_eq!(Folder::new().feed("check -", harmless).out, "sat\n");
}

#[test]
fn a_rule_may_have_a_proviso_in_a_branch() {
    on("defrule r x > 0 ==> x + 0*ite(x > 1, 1/x, 2) > 0.\nx > 0", "check").success();
}

#[test]
fn save_keeps_the_comments_of_a_file_from_the_command_line() {
    let folder = Folder::new().with("a.strat", "# head\n\ndefstrat a [simplify]. # why\n");
    folder.feed("-l a.strat", "defstrat b [mcsat].\nsave a.strat\n").success();
    assert!(["# head", "# why", "defstrat b"].iter().all(|t| folder.read("a.strat").contains(t)));
}
