//! `--certificate`, `verify`, `--certified` and `--print-proof`.

use crate::support::{Folder, budan, variants};

const SCRIPT: &str = "(declare-const x Real) (declare-const y Real)
    (assert (< (+ (* x x) (* y y)) 1)) (check-sat) (assert (> (* x y) 1)) (check-sat)";

fn certified() -> Folder {
    let folder = Folder::new().with("a.smt2", SCRIPT);
    assert_eq!(folder.run("check a.smt2 --certificate a.json").success(), "sat\nunsat\n");
    folder
}

#[test]
fn each_check_sat_gets_an_entry_that_verifies() {
    let out = certified().run("verify a.smt2 a.json").success();
    assert!(
        out.starts_with("check-sat 1: verified sat: the model holds\ncheck-sat 2: verified unsat")
    );
}

#[test]
fn a_certificate_reads_alike_in_every_encoding() {
    let folder = certified();
    for bytes in variants(&folder.read("a.json")) {
        std::fs::write(folder.path("b.json"), bytes).unwrap();
        assert!(folder.run("verify a.smt2 b.json").success().contains("verified unsat"));
    }
}

#[test]
fn a_cut_or_mismatched_certificate_exits_1() {
    let folder = certified();
    let json = folder.read("a.json");
    let folder = folder
        .with("cut.json", &json[..json.len() / 2])
        .with("sat.smt2", SCRIPT.replace("(> (* x y) 1)", "(> (* x y) 0)"))
        .with("more.smt2", format!("{SCRIPT} (check-sat)"));
    assert!(folder.run("verify a.smt2 cut.json").failure(1).contains("not a certificate"));
    assert!(folder.run("verify sat.smt2 a.json").failure(1).contains("check-sat 2: step"));
    assert!(folder.run("verify more.smt2 a.json").failure(1).contains("does not match"));
}

#[test]
fn a_proof_of_a_claim_is_no_refutation_of_it() {
    let folder = Folder::new().with("a.goal", "x^2 + 1 > x\n");
    assert_eq!(folder.run("prove a.goal --certificate a.json").success(), "valid\n");
    assert!(folder.run("verify --prove a.goal a.json").success().starts_with("verified valid"));
    assert!(folder.run("verify --prove -f 'x^2 + 1 > x' a.json").success().starts_with("verified"));
    assert!(folder.run("verify a.goal a.json").failure(1).contains("step"));
}

#[test]
fn an_unknown_answer_is_not_verified() {
    let folder = Folder::new().with("a.goal", "x^3 > y\n");
    assert_eq!(folder.run("check a.goal -s '[]' --certificate a.json").success(), "unknown\n");
    assert_eq!(folder.run("verify a.goal a.json").status, 3);
}

#[test]
fn a_certificate_never_takes_the_place_of_its_problem() {
    let folder = Folder::new().with("a.smt2", SCRIPT);
    assert!(folder.run("check a.smt2 --certificate ./a.smt2").failure(1).contains("also an input"));
    assert_eq!(folder.read("a.smt2"), SCRIPT);
}

#[test]
fn a_certified_proof_prints_after_its_verdict() {
    let out = budan("check --certified --print-proof -f 'x > 1 and x^2 < 1'").success();
    assert!(out.starts_with("unsat\n") && out.contains("x^2"), "{out}");
}

#[test]
fn equal_dividends_over_zero_give_equal_quotients() {
    let script = "(declare-const x Real) (declare-const y Real) (declare-const z Real)
        (assert (distinct (/ x z) (/ y z))) (assert (= z 0)) (check-sat)
        (assert (= x y)) (check-sat)";
    let folder = Folder::new().with("a.smt2", script);
    assert_eq!(folder.run("check a.smt2 --certified").success(), "sat\nunsat\n");
}
