//! `--rocq`. Rocq itself judges the problems of `tests/rocq` in `.ci/run`.

use crate::support::Folder;

const PROBLEMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rocq");

/// What follows the prelude.
fn written(folder: &Folder) -> String {
    folder.read("p.v").split_once("End Rules.\n").unwrap().1.to_owned()
}

fn statements(text: &str) -> Vec<&str> {
    text.split("\nTheorem ").skip(1).map(|rest| rest.split_once("\nProof.").unwrap().0).collect()
}

#[test]
fn a_proof_has_a_lemma_for_each_step() {
    let folder = Folder::new();
    let run = folder.run("prove -f 'x > 0 ==> x + 1/x >= 2' --jobs 1 --rocq p.v");
    assert_eq!(run.success(), "valid\n");
    insta::assert_snapshot!(written(&folder));
}

#[test]
fn theorems_state_what_was_written() {
    let mut paths: Vec<_> =
        std::fs::read_dir(PROBLEMS).unwrap().map(|e| e.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some());
    paths.sort();
    let mut shown = String::new();
    for path in paths {
        let name = path.file_name().unwrap().to_str().unwrap();
        let folder = Folder::new().with(name, std::fs::read(&path).unwrap());
        let command = if name.ends_with(".goal") { "prove" } else { "check" };
        folder.run(&format!("{command} {name} --jobs 1 --rocq p.v")).success();
        for word in ["Admitted", "admit", "Axiom", "Parameter", "nra", "psatz"] {
            assert!(!folder.read("p.v").contains(word), "{name} has {word}");
        }
        shown += &format!("== {name}\n{}\n", statements(&written(&folder)).join("\n"));
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn without_a_proof_the_answer_stands_and_nothing_is_written() {
    for (line, answer, cause) in [
        ("prove -f 'x^2 > 0'", "invalid", "nothing was proved"),
        ("prove -s cad -f 'x^4 + y^4 + 1 > x*y'", "valid", "uses cell lemmas"),
        ("prove -f 'x^4000 >= 0'", "valid", "too large for Rocq"),
    ] {
        let folder = Folder::new();
        let run = folder.run(&format!("{line} --jobs 1 --rocq p.v"));
        assert!(run.err.contains("no Rocq proof") && run.err.contains(cause), "{run:#?}");
        assert_eq!(run.success().lines().next(), Some(answer));
        assert!(!folder.path("p.v").exists());
    }
}

#[test]
fn a_name_that_rocq_would_refuse_is_an_error() {
    for name in ["my-proof.v", "1.v", "proof", "a.b.v"] {
        let error = Folder::new().run(&format!("prove -f 'x^2 >= 0' --rocq {name}")).failure(1);
        assert!(error.contains("Rocq would not take"), "{error}");
    }
}

#[test]
fn shared_subterms_are_not_multiplied_out() {
    let lets: String = (0..60).map(|_| "(let ((x (+ x x))) ").collect();
    let script = format!(
        "(declare-const x Real) (assert (> x 0)) (assert {lets}(< x 0){}) (check-sat)",
        ")".repeat(60)
    );
    let folder = Folder::new().with("a.smt2", script);
    assert_eq!(folder.run("check a.smt2 --rocq p.v").success(), "unsat\n");
    assert!(written(&folder).len() < 30_000);
}
