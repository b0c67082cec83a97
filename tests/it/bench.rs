//! `bench` and `tune`.

use crate::support::{Folder, pigeonhole};

const OPTIONS: &str = "--strategy mcsat --strategy elim-ite --timeout 100";

fn problems() -> Folder {
    Folder::new()
        .with("p/a.goal", "prove x^2 >= 0")
        .with("p/more/b.smt2", "(declare-const x Real) (assert (> x 0)) (check-sat)")
        .with("p/more/<i>,c.goal", "x^3 = 2")
        .with("p/notes.txt", "not a problem")
}

/// The rows of the totals, without their times.
fn totals(table: &str) -> Vec<String> {
    let rows = table.lines().skip_while(|line| !line.starts_with("strategy"));
    let rows = rows.take_while(|line| !line.is_empty());
    rows.map(|row| row.split_whitespace().take(7).collect::<Vec<_>>().join(" ")).collect()
}

const TOTALS: [&str; 3] = [
    "strategy problems solved sat unsat unique errors",
    "mcsat 3 3 2 1 3 0",
    "elim-ite 3 0 0 0 0 0",
];

#[test]
fn the_reports_hold_every_result_and_keep_names_as_text() {
    let folder = problems();
    let table = folder.run(&format!("bench p {OPTIONS} --csv a.csv --html a.html")).success();
    assert_eq!(totals(&table), TOTALS);
    let (csv, html) = (folder.read("a.csv"), folder.read("a.html"));
    assert_eq!(csv.lines().count(), 7);
    assert!(csv.contains("\n\"p/more/<i>,c.goal\",mcsat,sat,"), "{csv}");
    assert_eq!((html.matches("<polyline").count(), html.matches("<circle").count()), (2, 3));
    assert!(html.contains("&lt;i&gt;") && !html.contains("<i>") && !html.contains("http"));
}

#[test]
fn a_run_resumes_with_what_is_missing_or_has_changed() {
    let (folder, line) = (problems(), format!("bench p {OPTIONS} --jobs 1 -o a.jsonl"));
    folder.run(&line).success();
    let log = folder.read("a.jsonl");
    let folder = folder.with("a.jsonl", &log[..log.len() - 30]).with("p/a.goal", "x^2 < -1");
    let run = folder.run(&line);
    assert!(run.err.contains("resuming: 3 of 6 are done"), "{run:?}");
    assert_eq!(totals(&run.success()), TOTALS);
    assert!(folder.run(&line).err.contains("6 of 6"));
}

#[test]
fn shards_merge_into_the_whole() {
    let folder = problems();
    for part in 1..=4 {
        folder.run(&format!("bench p {OPTIONS} --shard {part}/4 -o {part}.jsonl")).success();
    }
    let table = folder.run("bench --merge 1.jsonl 2.jsonl 3.jsonl 4.jsonl").success();
    assert_eq!(totals(&table), TOTALS);
    assert!(folder.run("bench p --shard 0/4").failure(2).contains("1 <= I <= N"));
}

#[test]
fn answers_that_disagree_are_an_error() {
    let folder = problems();
    let line = folder.run("bench p/a.goal --strategy mcsat --json").success();
    let wrong = line.replace("\"unsat\"", "\"sat\"").replace("mcsat", "liar");
    let error = folder.with("a.jsonl", line + &wrong).run("bench --merge a.jsonl").failure(1);
    assert!(error.contains("disagree on p/a.goal: `mcsat` says unsat, and `liar` says sat"));
}

#[test]
fn a_file_that_holds_no_results_is_left_alone() {
    let folder = problems();
    assert!(folder.run("bench p -o p/notes.txt").failure(1).contains("not a result"));
    assert_eq!(folder.read("p/notes.txt"), "not a problem");
}

#[test]
fn tune_writes_a_strategy_that_loads_and_decides() {
    let folder = problems();
    let report = folder.run("tune p --budget 2 -o t.strat").success();
    assert!(report.contains("defstrat tuned") && report.contains("On 1 held back"), "{report}");
    assert_eq!(
        folder.run("check -f 'x^2 < 0' --load t.strat --strategy tuned").success(),
        "unsat\n"
    );
}

#[test]
fn an_answer_that_contradicts_the_status_is_an_error_also_after_merging() {
    let twice = "(set-info :status sat) (check-sat)
        (set-info :status sat) (assert false) (check-sat)";
    let folder = Folder::new()
        .with("p/once.smt2", "(set-info :status unsat) (check-sat)")
        .with("p/right.smt2", "(set-info :status sat) (check-sat) (assert false) (check-sat)")
        .with("p/twice.smt2", twice);
    for line in ["bench p --timeout 100 -o a.jsonl", "bench --merge a.jsonl"] {
        insta::allow_duplicates! {
            insta::assert_snapshot!(folder.run(&format!("{line} --html a.html")).failure(1), @r"
            error: `auto` says sat on p/once.smt2, whose `:status` is unsat
            error: `auto` says unsat on check 2 of p/twice.smt2, whose `:status` is sat
            ");
        }
        assert_eq!(folder.read("a.html").matches("<td class='wrong'>").count(), 2);
    }
}

#[test]
fn the_reports_state_the_limits_and_mark_timeouts() {
    let folder = Folder::new().with("a.smt2", pigeonhole() + "(check-sat)");
    let table = folder.run("bench a.smt2 -s mcsat -t 0.05 --memory 900 --html a.html").success();
    let limits = "The limit is 0.05 s and 900 MiB for each problem. Timeouts: 1 by `mcsat`.";
    assert!(table.contains(limits), "{table}");
    let html = folder.read("a.html");
    for part in [limits, "<td class='timeout'>timeout at 0.05 s", ">limit, 0.05 s</text>"] {
        assert!(html.contains(part), "{part} is not in {html}");
    }
}
