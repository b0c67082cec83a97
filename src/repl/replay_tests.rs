//! The names of introduced variables, and that a saved exploration leads to the same tree.

use crate::logic::Printer;
use crate::num::Rng;
use crate::testing::cases;

use super::Session;
use super::tests::{play, session_after};

/// Each case of each goal, with its steps.
fn tree(session: &Session) -> Vec<String> {
    let (work, vars, mut lines) = (session.work().unwrap(), session.visible_vars(), Vec::new());
    for (path, goal) in work.tree.descendants() {
        for node in (0..goal.len()).map(|index| goal.node(index)) {
            let steps: Vec<_> = node.history.iter().map(ToString::to_string).collect();
            let case = Printer::for_case(&vars, &node.case).case(&node.case);
            lines.push(format!("{path:?} {:?} {case} after {steps:?}", node.status()));
        }
    }
    lines
}

/// Gives the script that is saved.
#[track_caller]
fn replays(script: &str) -> String {
    let session = session_after(script);
    let saved = session.exploration();
    let (replay, output) = play(&saved);
    assert!(!output.contains("\nerror"), "{script}\n\n{output}");
    assert_eq!(tree(&replay), tree(&session), "{script}\n\n{saved}");
    saved
}

#[test]
fn a_name_says_what_the_variable_stands_for_and_passes_over_the_users() {
    let named = |goal, strategy| cases(goal, strategy).concat();
    assert!(named("x/y + z/x > 1", "elim-div").starts_with("q1 + q2 > 1"));
    assert!(named("Q1/y > 1", "elim-div").starts_with("q2 > 1"));
    assert!(named("abs(x) + max(x, y) < 1", "elim-ite").starts_with("x_abs + max1 < 1"));
    assert_eq!(named("x_sq*x^2 + y < 0", "degree-shift"), "x_sq*x_sq_2 + y < 0 /\\ x_sq_2 >= 0");
}

#[test]
fn a_call_leaves_alone_the_cases_that_lack_its_variable_but_some_case_must_have_it() {
    let start = "assert y*x^2 + z < 0 \\/ x*y > 1\ne1 degree-shift\n";
    let output = play(&format!("{start}e1 interval-split(tm := x_sq, pt := 1)")).1;
    assert!(output.contains("case 0: split") && !output.contains("case 1: split"), "{output}");
    let output = play(&format!("{start}e1 interval-split(tm := y_sq, pt := 1)")).1;
    assert!(output.contains("the goal has no variable `y_sq`"), "{output}");
}

#[test]
fn a_number_is_the_place_in_the_table_and_is_saved_as_a_name_or_a_definition() {
    let start = "assert y*x^2 + z < 0\ne1 degree-shift\nundo\ne1 degree-shift\n";
    let saved = replays(&format!("{start}e1 interval-split(tm := _4 - y, pt := 1)"));
    assert!(saved.contains("tm := x_sq - y"), "{saved}");
    let saved = replays(&format!("{start}defstrat s [interval-split(tm := _4)].\ne1 s"));
    assert!(saved.contains("e1 interval-split(tm := x_sq)"), "{saved}");
    let saved = session_after(&format!("{start}assert _4 > 1")).exploration();
    assert!(saved.ends_with("assert (x^2) > 1\n"), "{saved}");
}

#[test]
fn a_check_that_was_cut_short_is_saved_as_its_steps() {
    let mut session = session_after("assert x > 1 \\/ x*y > 1\ndefault-strategy mcsat\ncheck");
    session.journal_steps(true);
    let saved = session.exploration();
    assert!(saved.contains("default-strategy when (cid = 0) [mcsat]") || saved.contains("if ("));
    assert_eq!(tree(&session_after(&saved)), tree(&session), "{saved}");
}

#[test]
fn a_run_that_met_the_clock_is_saved_as_its_steps() {
    let strategy = "degree-shift; within 0 ms [cad]";
    let start = format!("assert y*x^2 + z^3*y - z < 0\ndefault-strategy {strategy}\n");
    let saved = replays(&format!("{start}e1 {strategy}"));
    assert!(saved.ends_with("\ne1 degree-shift\n"), "{saved}");
    let saved = replays(&format!("{start}check"));
    assert!(saved.contains("default-strategy degree-shift\n"), "{saved}");
}

#[test]
fn random_explorations_with_distractions_replay() {
    const GOALS: [&str; 5] = [
        "a > 0 /\\ b > 0 /\\ a^4 + b^4 + a*b*c^2 < a^2*b^2 + c^4",
        "a*b^2 + c < 0 \\/ a^2*c + b^3 > 1",
        "a/b + sqrt(c) > abs(a) /\\ c/a < 2",
        "q1/a > max(b, c) \\/ a_sq*a^2 + b*c < 1",
        "ite(a > b, a*c, b) > 1 /\\ min(a, c)*b^2 < 3",
    ];
    const STEPS: [&str; 9] = [
        "e1 degree-shift",
        "e1 dehomogenize",
        "e1 elim-div",
        "e1 elim-ite",
        "e1 split-ineqs(max-splits := 1)",
        "step elim-ite; degree-shift\nnext\nstop",
        "cguc",
        "up",
        "vars q2",
    ];
    const DISTRACTIONS: [&str; 9] = [
        "e1 degree-shift; dehomogenize; elim-div; interval-split\nundo",
        "e1 try [degree-shift; dehomogenize]",
        "set jobs 2\ne1 par [degree-shift] [dehomogenize]\nset jobs 1",
        "e1 within 1 steps [dehomogenize]",
        "factor q1^2 - a_sq^2 - r1*b_sq",
        "qe t : t^2 < r1 + abs(b)",
        "assert q3 > b_sq\nundo",
        "undo\nredo",
        "extract mine",
    ];
    let (mut rng, mut by_name) = (Rng::new(1), 0);
    for _ in 0..60 {
        let mut script = format!("assert {}\nbuild-gs\n", GOALS[rng.below(GOALS.len())]);
        for _ in 0..4 {
            script += &format!("{}\n", DISTRACTIONS[rng.below(DISTRACTIONS.len())]);
            script += &format!("{}\n", STEPS[rng.below(STEPS.len())]);
            let session = session_after(&script);
            let Ok((index, node)) = session.case("".into()) else { continue };
            let mut vars = node.case.vars();
            vars.retain(|&var| session.vars().definition(var).is_some());
            if !vars.is_empty() && rng.below(2) == 0 {
                let var = vars[rng.below(vars.len())];
                let named = node.case.named(&session.visible_vars());
                let name = [&named, session.vars()][rng.below(2)].name(var);
                script +=
                    &format!("e1 when (cid = {index}) interval-split(tm := {name}, pt := 1)\n");
            }
        }
        by_name += replays(&script).matches("tm := ").count();
    }
    assert!(by_name > 30, "{by_name}");
}
