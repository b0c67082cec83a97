//! What was written for version 0.1.0, or by it, works unchanged. The files in `tests/released` are
//! frozen: add to them, and never edit one.

use std::path::Path;

use crate::support::Folder;

/// A library user's program. It brings its own test, and its allocator serves all the tests here.
#[rustfmt::skip]
#[expect(dead_code, reason = "its `main` is only compiled")]
#[path = "../released/own_tactic.rs"]
mod own_tactic;

fn released() -> Folder {
    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").read_dir().unwrap();
    files.map(Result::unwrap).fold(Folder::new(), |folder, file| {
        folder.with(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap())
    })
}

#[test]
fn goals_get_the_same_answers() {
    let folder = released();
    for (line, out) in [
        ("prove hypotheses.goal", "valid\n"),
        ("prove provisos.goal", "valid\nassuming x >= 0, y /= 0\n"),
        ("check exploration.goal", "unsat\n"),
        ("check numbered-names.goal", "unsat\n"),
        ("check irrational.smt2", "sat\n"),
        ("check by-zero.smt2", "sat\nunsat\n"),
    ] {
        assert_eq!(folder.run(line).success(), out, "{line}");
    }
}

#[test]
fn explorations_replay() {
    let folder = released();
    for (script, step) in [
        ("exploration.goal", "Goal 0.0: 3 cases, all refuted."),
        ("numbered-names.goal", "into goal 0.0.0 (3 cases"),
    ] {
        let out = folder.run(&format!("run --jobs 1 {script}")).success();
        assert!(out.contains(step) && out.ends_with("\nunsat\n"), "{script}: {out}");
    }
}

#[test]
fn every_kind_of_definition_loads_and_decides() {
    let folder = released();
    let disc = "x^2 + y^2 < 1 and x*y > 1";
    let mut uses = vec![
        ("careful", disc),
        ("cut(pt := 1) into mcsat", disc),
        ("by-stages", disc),
        ("by-rules", "x > 0 and y > 0 and x*y < 0"),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(crate::support::BUDAN, folder.path("solver")).unwrap();
        uses.push(("itself", disc));
    }
    for (strategy, formula) in uses {
        let run = folder.run(&format!("check -l definitions.strat -s '{strategy}' -f '{formula}'"));
        assert_eq!(run.success(), "unsat\n", "{strategy}");
    }
}

#[test]
fn certificates_of_version_1_verify() {
    let folder = released();
    let problems = [
        "irrational.smt2",
        "by-zero.smt2",
        "identity.smt2",
        "interval.smt2",
        "cell.smt2",
        "hypotheses.goal",
        "provisos.goal",
    ];
    let verdicts = problems.map(|problem| {
        let (name, _) = problem.split_once('.').unwrap();
        folder.run(&format!("verify {problem} {name}.json")).success()
    });
    insta::assert_snapshot!(verdicts.concat(), @r"
    verified sat: the model holds
    check-sat 1: verified sat: the model holds
    check-sat 2: verified unsat: every step of 12 checks
    verified unsat: every step of 5 checks
    verified unsat: every step of 22 checks
    verified unsat: every step of 46 checks
    verified valid: every step of 9 checks
    verified valid: every step of 25 checks
    ");
}

#[test]
fn bench_results_open_and_are_written_back_alike() {
    let folder = released();
    let table = folder.run("bench --merge results.jsonl -o again.jsonl --html a.html").success();
    let totals = "strategy  problems  solved  sat  unsat  unique  errors  mean ms\n\
                  auto             3       3    1      2       3       0     24.4\n\
                  elim-ite         3       0    0      0       0       0  20000.0\n";
    assert!(table.starts_with(totals), "{table}");
    assert_eq!(folder.read("again.jsonl"), folder.read("results.jsonl"));
}
