//! `budan compile`, and the provers that it makes.

use crate::support::{Conversation, Folder};

const DEFINITIONS: &str = "defstrat finish [].\ndefstrat mine [stable-simp; finish].\n\
                           # The second thought.\ndefstrat finish [mcsat].\n";

#[test]
fn a_compiled_prover_stands_alone() {
    let folder = Folder::new()
        .with("a.strat", DEFINITIONS)
        .with("a.smt2", "(declare-const x Real) (assert (= (* x x x) 3)) (check-sat)");
    folder.run("compile --load a.strat --strategy mine -o prover").success();
    std::fs::remove_file(folder.path("a.strat")).unwrap();
    let prover = folder.path("prover");

    let options = "a.smt2 --jobs 1 --timeout 100 --model";
    let out = folder.execute(&prover, options, "").success();
    assert!(out.starts_with("sat\n") && out.contains("root-obj"), "{out}");
    assert_eq!(folder.execute(&prover, "a.smt2 --strategy elim-ite", "").success(), "unknown\n");

    let printed = folder.execute(&prover, "--print-strategy", "").success();
    for part in ["strategy: mine", "defstrat stable-simp", "The second thought", "defstrat mine"] {
        assert!(printed.contains(part), "{printed}");
    }
    assert!(!printed.contains("defstrat auto"));

    for arguments in ["", "-"] {
        let mut dialogue = Conversation::start(&prover, arguments);
        assert_eq!(dialogue.ask("(push 1) (assert false) (check-sat)"), "unsat");
        assert_eq!(dialogue.ask("(pop 1) (check-sat)"), "sat");
    }
}

#[test]
fn a_bad_strategy_is_refused_and_nothing_is_written() {
    let folder = Folder::new().with("a.strat", "defstrat mine [run missing].");
    let error = folder.run("compile --load a.strat --strategy mine -o prover").failure(1);
    assert!(error.contains("unknown strategy `missing`"), "{error}");
    assert!(!folder.path("prover").exists());
}
