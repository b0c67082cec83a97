//! The toplevel with scripts, pipes and files.

use std::path::Path;

use crate::support::{BUDAN, Conversation, Folder, variants};

const EXPLORATION: &str = "\
vars x y
defstrat cut(at := x) [interval-split(tm := at, pt := 0) into []].
assert x^2 + y^2 <= 1 /\\ (x*y > 1 \\/ x + y = 2)
when (cid = 0) cut
defstrat cut [].
demod-lin
undo
cguc
step simp-gls; when (cid > 0) interval-cp; mcsat
next
next
next
stop
";

#[test]
fn a_pipe_gets_each_answer_as_it_asks_and_no_prompt() {
    let mut conversation = Conversation::start(Path::new(BUDAN), "");
    assert_eq!(conversation.ask("assert (x^2 < 0\n \\/ x^4 < 0)\ncheck\n"), "unsat");
    assert_eq!(conversation.ask("reset\nprove x^2 >= 0\n"), "valid");
}

#[test]
fn a_pipe_goes_on_after_an_error_and_a_script_stops() {
    let script = "assert x > 1\nassert x <\t< 0\ncheck\nreset\nassert x > 1\ncheck\n";
    let folder = Folder::new().with("a.goal", script);
    let (piped, run) = (folder.feed("", script), folder.run("run a.goal"));
    assert_eq!((piped.status, piped.out.as_str()), (1, "sat\n"));
    assert_eq!((run.status, run.out.as_str()), (1, ""));
    assert!(piped.err.contains("<stdin>:2:12") && run.err.contains("a.goal:2:12"));
}

#[test]
fn scripts_and_definitions_read_alike_in_every_encoding() {
    let script = "load \"lib/é.strat\"\nassert x² × y < 0 /\\\n  y > 0 # é\ne mine\n";
    let definitions = "# é\ndefstrat mine\n  [simplify;\n   mcsat].\n";
    let clean = Folder::new().with("a.goal", script).with("lib/é.strat", definitions);
    let wanted = clean.run("run a.goal").success();
    assert!(wanted.ends_with("unsat\n"));
    for (script, definitions) in variants(script).into_iter().zip(variants(definitions)) {
        let folder = Folder::new().with("a.goal", &script).with("lib/é.strat", definitions);
        assert_eq!(folder.run("run a.goal").success(), wanted);
        assert_eq!(folder.feed("", script).success(), wanted);
    }
}

#[test]
fn a_saved_exploration_leads_to_the_same_tree() {
    let (folder, look) = (Folder::new(), "verbosity 0\ntree\ngoals\nopens\nstrategy cut\n");
    let first = folder.feed("", format!("{EXPLORATION}save a.goal\n{look}")).success();
    let second = folder.feed("", format!("verbosity 0\nload a.goal\n{look}")).success();
    assert!(second.contains("refuted by") && first.ends_with(&second), "{first}\n{second}");
    insta::assert_snapshot!(folder.read("a.goal"));
}

#[test]
fn save_overwrites_only_what_it_loaded_or_is_told_to() {
    let folder = Folder::new().with("a.strat", "defstrat old [].\n");
    let refusal = folder.feed("", "defstrat new [].\nsave a.strat").failure(1);
    assert!(refusal.contains("--force") && folder.read("a.strat") == "defstrat old [].\n");
    folder.feed("", "load a.strat\n# Kept.\ndefstrat new []\nsave a.strat").success();
    assert_eq!(folder.read("a.strat"), "defstrat old [].\n\n# Kept.\ndefstrat new [].\n");
    folder.feed("", "defstrat last [].\nsave --force a.strat").success();
    assert_eq!(folder.read("a.strat"), "defstrat last [].\n");
    assert!(folder.feed("", "defstrat s [].\nsave no/a.strat").failure(1).contains("cannot write"));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_load_that_fails_changes_nothing() {
    let folder = Folder::new()
        .with("bad.goal", "defstrat s [].\nassert y > 0\nassert (\n")
        .with("self.goal", "load self.goal\n");
    let run = folder.feed("", "assert x > 0\nload bad.goal\nload self.goal\nshow\nvars\ne s");
    assert_eq!(run.out.lines().skip(1).collect::<Vec<_>>(), ["x > 0", "x"]);
    for cause in ["bad.goal:3:8", "does a file load itself?", "unknown tactic or strategy `s`"] {
        assert!(run.err.contains(cause), "{}", run.err);
    }
}

#[test]
fn an_smtlib_problem_keeps_its_meaning_through_load_save_and_export() {
    let problem = "(declare-const |a b| Real)(declare-const p Bool)(declare-const y Real)
        (assert (= y 0))(assert (or (and p (not p)) (> (/ |a b| y) 1) (< (abs y) 0)))(check-sat)";
    let folder = Folder::new().with("p.smt2", problem);
    let output =
        folder.feed("", "load p.smt2\nshow\nsave p.goal\nexport q.smt2\nexport cases").success();
    assert!(output.contains("`a b`/y > 1"), "{output}");
    assert!(folder.feed("", "load p.goal\ncheck").success().ends_with("\nsat\n"));
    let answers = ["q", "cases/0-case-0", "cases/0-case-1"]
        .map(|f| folder.run(&format!("check {f}.smt2")).success());
    assert_eq!(answers, ["sat\n", "sat\n", "unsat\n"]);
    assert!(folder.feed("", "load p.smt2\nexport p.smt2").failure(1).contains("left as it was"));
}

#[test]
fn names_in_a_picture_stay_text() {
    let folder = Folder::new();
    folder
        .feed("", "assert `<script>&`^2 + y^2 < 1\ncheck\nplot a.svg\nplot a.svg y=0..1")
        .success();
    let picture = folder.read("a.svg");
    assert!(picture.contains("&lt;script&gt;&amp;") && !picture.contains("<script"));
    assert!(picture.contains("<circle") && picture.trim_end().ends_with("</svg>"));
}

#[test]
fn a_timeout_gives_unknown_and_keeps_the_goal() {
    let script =
        "verbosity 0\ndefstrat spin(n) [when (n > 0) [spin(n - 1); spin(n - 1)]].\nassert x > 0
        default-strategy spin(99)\nset timeout 0.05\ncheck\nunset timeout\nmcsat";
    assert_eq!(Folder::new().feed("", script).success(), "unknown\nreason: timeout\nsat\n");
}

#[test]
fn save_keeps_the_comments_of_what_was_loaded() {
    let rules = "# Mine\n\n# Does nothing.\ndefstrat idle []. # yet\n\n# More to come.\n";
    let goal = "# Why.\n\nx^2 < 2  # small\n# A look\nshow\n# The end\n";
    let folder = Folder::new().with("m.strat", rules).with("m.goal", goal);
    folder.feed("", "load m.strat\nsave m.strat\nsave m.strat").success();
    assert_eq!(folder.read("m.strat"), rules);
    let script = "load m.goal\nassert x > 1\nsave m.goal\nsave m.goal\nsave n.goal\nsave n.goal";
    folder.feed("", script).success();
    let wanted = "# Why.\n\nassert x^2 < 2  # small\nassert x > 1\n# A look\n# The end\n";
    assert_eq!([folder.read("m.goal"), folder.read("n.goal")], [wanted; 2]);
}
