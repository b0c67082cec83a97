//! The flags of RAHD.

use std::path::Path;

use crate::support::{BUDAN, Conversation, Folder, budan};

#[test]
fn a_formula_is_checked_over_its_variables() {
    let out = budan(r"-v 'x y' -f 'X = 2 /\ ~[y /= x * x]' -print-model -verbosity 1/2").success();
    assert_eq!(out, "sat\nx = 2\ny = 4\n");
    assert!(budan("-v x -f 'y > 0'").failure(1).contains("unknown variable `y`"));
}

#[test]
fn a_strategy_is_run_by_its_name_or_its_number() {
    let folder = Folder::new().with("a.strat", "# Does nothing.\ndefstrat idle [].");
    let listing = folder.run("--load a.strat -strategies").success();
    let own = listing.lines().find(|line| line.contains("idle")).unwrap();
    assert!(own.ends_with("Does nothing"), "{listing}");
    for name in ["idle", own.split_whitespace().next().unwrap()] {
        let run =
            folder.run(&format!("--load a.strat -v x -f 'x > 0' -run-strat {name} -print-fail"));
        assert_eq!(run.success(), "unknown\ngoal 0, case 0: x > 0\n");
    }
    assert!(budan("-f 'x > 0' -run-strat 999").failure(1).contains("no strategy has the number"));
}

#[test]
fn verbosity_2_names_the_tactics_that_make_progress() {
    let run = budan("-f 'x^2 < 0' -run-strat 'elim-ite; mcsat' -verbosity 2");
    assert!(run.err.contains("mcsat") && !run.err.contains("elim-ite"), "{run:?}");
    assert!(budan("-f 'x > 0' -verbosity 1/0").failure(2).contains("from 0 to 10"));
}

#[test]
fn the_batch_evaluator_gives_a_line_for_each_problem_as_it_arrives() {
    let mut budan = Conversation::start(Path::new(BUDAN), "-ip");
    assert_eq!(budan.ask("x y\nx*y > 0.5\n /\\ x = 0.\n"), "unsat");
    assert_eq!(budan.ask("\nx\nx > > 1.\n"), "error");
    assert_eq!(budan.ask("z\nz > 1.5.\n"), "sat");
}

#[test]
fn the_self_test_passes() {
    let out = budan("-self-test").success();
    assert!(out.lines().count() > 1 && out.lines().all(|line| line.starts_with("ok")));
}

#[test]
fn strategies_keep_their_released_numbers() {
    let folder = crate::support::Folder::new().with("own.strat", "defstrat own [mcsat].");
    let listing = folder.run("--load own.strat --strategies").out;
    let name = |number| listing.lines().nth(number).unwrap().split_whitespace().nth(1).unwrap();
    assert_eq!([9, 14, 15].map(name), ["auto-tidy", "auto", "own"]);
}
