//! Sessions as a user sees them.

use std::sync::{Arc, Mutex};

use crate::prover::{Prover, Stream};

use super::{Console, Session};

pub fn play(script: &str) -> (Session, String) {
    let buffer = Arc::new(Mutex::default());
    let mut session = Session::with_console(Prover::new(), Console::buffered(&buffer));
    session.options.echo = true;
    let lines: Vec<_> = script.lines().map(str::trim_start).collect();
    session.read_pipe(Stream::new("<stdin>", lines.join("\n").as_bytes())).unwrap();
    let output = buffer.lock().unwrap().clone();
    (session, output)
}

/// Each command of `script` after its prompt, with what it prints, errors included.
pub fn transcript(script: &str) -> String {
    play(script).1
}

pub fn session_after(script: &str) -> Session {
    play(script).0
}

/// What the last command of `script` prints.
fn reply(script: &str) -> String {
    let all = transcript(script);
    let last = all.rfind("\nbudan").unwrap_or(0);
    all[last + 1..].split_once('\n').map_or("", |(_, reply)| reply).trim_end().to_owned()
}

#[test]
fn a_goal_is_stepped_through_by_hand() {
    insta::assert_snapshot!(transcript(
        r"vars x y
        assert x^2 + y^2 < 1 /\ (X*y >= 1 \/ x + y = 3)
        show
        build-gs
        watch 1
        demod-lin
        unwatch
        e1 split-ineqs
        simp-gls
        goals
        cguc
        goal
        pc 1
        verbosity 3
        print-trace cid; simp-gls; when (cid = 0) mcsat
        verbosity 1
        mcsat
        up
        goalset
        status
        undo 2
        redo
        cg 0
        mcsat
        tree
        mcsat
        reset
        vars
        clvars
        vars"
    ));
}

#[test]
fn prove_gives_a_counterexample_or_says_what_it_assumed() {
    insta::assert_snapshot!(transcript(
        r"assert x^2 = 2
        prove x > 0
        prove sqrt(x)/x < 1
        claim x^4 = 4
        show
        mcsat
        set print-model
        assert x > 0
        check
        reset
        x^2 >= 0
        prove"
    ));
}

#[test]
fn a_claim_outlasts_new_assertions_and_checks() {
    assert!(reply("claim x > 5\nassert x^2 >= 0\nprove").starts_with("invalid"));
    assert_eq!(reply("prove x > 5\nassert x > 6\ncheck\nprove"), "valid");
    assert!(reply("claim x > 5\nassert x > 6\nmcsat").ends_with("\nvalid"));
    assert_eq!(reply("x^2 >= 0\nclaim x > 5\nundo\nprove"), "valid");
}

#[test]
fn a_formula_may_start_with_a_variable_that_is_named_like_a_command() {
    assert_eq!(reply("e >= 0\nup^2 < e\nshow"), "e >= 0\nup^2 < e");
}

#[test]
fn directions_are_offered_and_taken_only_during_a_walk() {
    assert!(reply("next").starts_with("error: no walk is under way"));
    assert_eq!(reply("x > 0\nmcsat\nstep cad"), "Goal 0 is already decided.");
}

#[test]
fn a_strategy_that_a_tactic_hides_says_how_to_call_it() {
    assert!(reply("defstrat mcsat [cad].").ends_with("`run mcsat`."));
}

#[test]
fn a_watched_case_is_not_printed_with_an_error() {
    assert!(!reply("x > 0\nbuild-gs\nwatch 0\nup").contains("watching"));
}

#[test]
fn mistakes_get_a_caret_and_advice() {
    insta::assert_snapshot!(transcript(
        r"check
        undo
        vars width 2x
        vars width
        assert widht > 0
        asert width > 0
        width > 0
        pc 4
        cg 0.1
        up
        model
        extract s
        set timeout soon
        set prnt-model
        verbosity 11
        plot width=1
        help mscat
        save notes.txt
        lisp (+ 1 2)"
    ));
}

#[test]
fn a_bad_line_leaves_the_state_as_it_was() {
    let state = |bad: &str| {
        let script =
            format!("assert x >= 0 \\/ x < -1\ndefstrat loop [split-ineqs; loop].\n{bad}\n");
        transcript(&(script + "vars\nshow\nstatus\ndefault-strategy\nstrategy loop\nundo\nundo"))
    };
    let wanted = state("");
    let wanted = &wanted[wanted.find("budan> vars").unwrap()..];
    for bad in [
        "assert y > 0 /\\ z",
        "prove y",
        "vars a b 3",
        "loop",
        "defstrat loop [no].",
        "default-strategy no",
    ] {
        let after = state(bad);
        assert!(after.contains(&format!("{bad}\nerror")), "{after}");
        assert_eq!(after.lines().last(), wanted.lines().last());
        assert!(after.ends_with(wanted), "{after}");
    }
}

#[test]
fn undoing_an_assertion_takes_back_its_variables_and_restores_the_goalset() {
    let script = "assert x > 0 \\/ x < -1\nbuild-gs\nassert y > x\nassert z > y\nundo 2\n";
    assert_eq!(reply(&format!("{script}vars")), "x");
    assert_eq!(reply(&format!("{script}goals")), "* goal 0: 2 cases, all open");
    assert_eq!(reply(&format!("{script}redo 2\nundo\nshow")), "x > 0 \\/ x < -1\ny > x");
}

#[test]
fn step_waits_before_each_call_and_enters_strategies_on_request() {
    insta::assert_snapshot!(transcript(
        r"defstrat tidy [demod-num; simp-gls].
        defstrat all [tidy; demod-lin; tidy; mcsat].
        assert x = 2 /\ y = x*z /\ y^2 < z - 1
        step all
        into
        next
        pc
        next
        check
        next
        next
        stop
        opens
        step all
        continue"
    ));
}

#[test]
fn extract_has_guards_only_where_cases_were_treated_differently() {
    let goal = r"assert x^2 + y^2 < 1 /\ (x*y >= 1 \/ x + y = 3 \/ x*y >= 2)";
    let extracted = |steps: &str| reply(&format!("{goal}\n{steps}\nextract s"));
    insta::assert_snapshot!(
        [
            "demod-lin\nsimp-gls\ninterval-split\nundo\nmcsat",
            "when (cid = 1) mcsat\ninterval-cp",
            "when (cid = 0) mcsat\ninterval-cp",
            "e1 split-ineqs\ncguc\nwhen (cid = 0) interval-cp\nmcsat\nup\ndemod-lin\nmcsat\ncguc\nmcsat",
            "when (cid = 2) mcsat",
            "build-gs whole\nmcsat",
        ]
        .map(extracted)
        .join("\n\n")
    );
}

#[test]
fn suggest_ranks_decisions_first_and_changes_nothing() {
    let script = "assert x + y = 3 /\\ x^2 + y^2 < 1\nsuggest";
    let ranking = reply(script);
    let [refutes, shrinks, splits] =
        ["refutes it", "dim 2 → 1", "splits it"].map(|s| ranking.find(s).unwrap());
    assert!(refutes < shrinks && shrinks < splits, "{ranking}");
    assert!(session_after(script).context.work.is_none());
}

#[test]
fn a_plot_has_the_curves_the_region_the_bounds_and_the_model() {
    insta::assert_snapshot!(transcript(
        r"assert x^2 + y^2 + z^2 < 4 /\ y > x^2 - 1 /\ z = 1
        plot
        reset
        assert x = 1/2 /\ y = 1/4 \/ (y - x^2)^2 = 0 /\ abs(x) < 1
        mcsat
        plot x = -2..2 y=-1..2"
    ));
}

#[test]
fn a_goal_of_8192_cases_is_listed_and_drawn_in_a_screenful() {
    let atoms: Vec<_> = (0..13).map(|i| format!("x{i} >= 0")).collect();
    let script = format!(
        "assert {} /\\ x0*x1 < 0\ne1 split-ineqs(max-splits := 13)\ncguc\nwhen (cid < 40) mcsat
         opens\ntree\nundo\ntree",
        atoms.join(" /\\ ")
    );
    let output = transcript(&script);
    assert!(output.contains("and 8132 more") && output.contains("cases 40–8191: open"), "{output}");
    assert!(output.lines().count() < 50 && output.contains("cases 0–8191: open"), "{output}");
}

#[test]
fn help_has_a_page_for_all_that_it_offers() {
    let session = session_after("");
    for subject in super::reference::subjects(session.library()) {
        assert!(!super::reference::pages(&subject, session.library(), 80).is_empty(), "{subject}");
    }
    let mut names = super::command::command_names();
    names.sort_unstable();
    assert!(names.windows(2).all(|pair| pair[0] != pair[1]));
    names.extend(["exit", "tactics", "?"]);
    names.sort_unstable();
    let mut keywords: Vec<_> = crate::problem::keywords().chain(["explain"]).collect();
    keywords.sort_unstable();
    assert_eq!(names, keywords);
}
