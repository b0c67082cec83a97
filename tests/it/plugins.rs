//! Other solvers as tactics. Budan itself and small scripts stand in for them.

use crate::support::{BUDAN, Folder, Run};

/// Passes the self-test, and then gives the reply in its first argument.
const MOCK: &str = r#"
case "$(cat)" in
  *get-value*) eval "$1" ;;
  *4.0*) echo sat ;;
  *) echo unsat ;;
esac
"#;

fn with_plugin(command: &str) -> Folder {
    let definitions = format!("defplugin other \"{command}\"\ndefstrat twice [other; other].\n");
    Folder::new().with("a.strat", definitions).with("mock.sh", MOCK)
}

fn check(folder: &Folder, options: &str) -> Run {
    folder.run(&format!("check --load a.strat --strategy twice {options}"))
}

#[test]
fn a_plugins_algebraic_model_is_carried_back() {
    for arguments in ["check -", "check"] {
        let folder = with_plugin(&format!("'{BUDAN}' {arguments}"));
        let out =
            check(&folder, "--model -f 'x^2 = 2 and x > 0 and abs(y) = 1/3 and y < 0'").success();
        assert_eq!(out, "sat\nx = 1.414213… (root 2 of x^2 - 2)\ny = -1/3\n");
    }
}

#[test]
fn a_plugins_unsat_is_a_trusted_step() {
    let folder = with_plugin("sh mock.sh 'echo unsat'").with("a.goal", "x^3 > y");
    assert_eq!(check(&folder, "a.goal --certificate a.json").success(), "unsat\n");
    let verified = folder.run("verify a.goal a.json");
    assert!(verified.status == 3 && verified.out.contains("is trusted: other"), "{verified:?}");
    let certified = check(&folder, "a.goal --certified");
    assert!(certified.out == "unknown\n" && certified.err.contains("by `other`"), "{certified:?}");
}

#[test]
fn a_false_model_is_not_believed() {
    let folder = with_plugin("sh mock.sh 'echo sat; cat model'").with("model", "((x 1.0))");
    assert_eq!(check(&folder, "-f 'x^2 = 1'").success(), "sat\n");
    assert_eq!(check(&folder, "-f 'x^2 = 4'").success(), "unknown\n");
}

#[test]
fn a_missing_or_broken_plugin_warns_once_and_changes_nothing() {
    for command in ["./no-such-solver", "echo sat", "true", "sh mock.sh 'echo pardon'"] {
        let run = check(&with_plugin(command), "-f 'x^3 > y or x^5 < y'");
        assert_eq!(run.err.matches("warning: the plugin `other`").count(), 1, "{run:?}");
        assert_eq!(run.success(), "unknown\n");
    }
    let run = with_plugin("echo sat").run("--load a.strat -self-test");
    assert!(run.status == 1 && run.out.contains("it answered sat where unsat is right"));
}

#[test]
fn a_failing_plugins_standard_error_is_shown_as_text() {
    let complaint = r"printf 'no licence\n\033[2Jcaf\351\n' >&2; exit 3";
    for command in ["sh fail.sh", "sh mock.sh '. ./fail.sh'"] {
        let run = check(&with_plugin(command).with("fail.sh", complaint), "-f 'x^3 > y'");
        let shown = "it ended without an answer (exit status: 3); its standard error is:\n  \
                     | no licence\n  | \\u{1b}[2Jcaf\u{fffd}\n";
        assert!(run.err.contains(shown), "{run:?}");
    }
}

#[test]
fn a_flood_on_standard_error_is_cut_short_and_shown_only_on_failure() {
    let run = check(&with_plugin("sh mock.sh 'seq 100000 >&2'"), "-f 'x^3 > y'");
    assert!(run.err.contains("error ends:\n  | 99989\n") && run.err.len() < 500, "{run:?}");
    let run = check(&with_plugin("sh mock.sh 'seq 100000 >&2; echo unsat'"), "-f 'x^2 < 0'");
    assert_eq!((run.out.as_str(), run.err.as_str()), ("unsat\n", ""));
}

#[test]
fn the_toplevel_defines_plugins_and_tests_them_again() {
    let script = "defplugin good \"sh mock.sh 'echo unsat'\"\ndefplugin bad \"true\"\n\
                  refresh-plugins\nassert x^2 < 0\ne [bad; good]\n";
    let run = with_plugin("true").feed("", script);
    assert_eq!(run.err, "");
    let out = run.success();
    assert!(
        out.contains("`good` works\nthe plugin `bad` is left out") && out.contains("unsat"),
        "{out}"
    );
}

#[test]
fn no_shell_reads_the_command() {
    let folder = with_plugin("echo sat > made; touch made");
    assert_eq!(check(&folder, "-f 'x > 0'").success(), "unknown\n");
    assert!(!folder.path("made").exists());
}

#[test]
fn a_plugin_is_held_to_the_strategys_budget() {
    let folder = with_plugin("sh mock.sh 'sleep 1000'");
    let run =
        folder.run("check --load a.strat --strategy 'within 300ms other; mcsat' -f 'x^2 < 0'");
    assert_eq!(run.success(), "unsat\n");
}

#[test]
fn z3_works_as_a_plugin_where_it_is_installed() {
    if std::process::Command::new("z3").arg("-version").output().is_err() {
        return eprintln!("skipped: z3 is not on the path");
    }
    for command in ["z3 -in", "z3"] {
        let folder = with_plugin(command);
        assert_eq!(check(&folder, "-f 'x^2 = 2 and y^3 = x'").success(), "sat\n");
        assert_eq!(check(&folder, "-f 'x^2 + y^2 < 1 and x*y > 1'").success(), "unsat\n");
    }
}
