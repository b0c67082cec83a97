//! The library's public interface.

use budan::{Answer, Prover, Reason, Stopped};

fn answer(prover: &Prover, formula: &str) -> String {
    prover.check(formula).unwrap().to_string()
}

#[test]
fn a_script_gives_an_answer_for_each_check() {
    let script = "(declare-const p Bool) (declare-const x Real) (assert (and p (= (* 3 x) 1)))
        (check-sat) (check-sat-assuming ((not p)))";
    let answers = Prover::new().check_smtlib(script).unwrap();
    let [Answer::Sat(model), Answer::Unsat] = &answers[..] else { panic!("{answers:?}") };
    assert_eq!(model.real("x").unwrap().to_string(), "1/3");
    assert_eq!((model.truth("p"), model.truth("x"), model.real("y")), (Some(true), None, None));
}

#[test]
fn an_error_has_a_place_and_changes_nothing() {
    let mut prover = Prover::new();
    let error = prover.define("defstrat a [mcsat].\ndefstrat b [nonesuch].").unwrap_err();
    assert_eq!(error.position(), Some((2, 13)));
    assert!(prover.set_strategy("a").is_err());
    assert_eq!(answer(&prover, "x^2 < 0"), "unsat");
}

#[test]
fn an_interrupt_holds_until_it_is_cleared() {
    let prover = Prover::new();
    prover.interrupt().raise();
    let stopped = prover.check("x^2 < 0").unwrap();
    assert!(matches!(stopped, Answer::Unknown(Reason::Stopped(Stopped::Interrupted))));
    prover.interrupt().clear();
    assert_eq!(answer(&prover, "x^2 < 0"), "unsat");
}

#[test]
fn a_registered_split_keeps_both_sides_and_is_certified() {
    let mut prover = Prover::new();
    prover.register("by-sign", "Splits on the sign of x.", |case| case.split("x >= 0").ok());
    prover.set_strategy("by-sign into mcsat").unwrap();
    prover.set_certified(true);
    assert_eq!(answer(&prover, "x^3 = 2"), "sat");
    assert_eq!(answer(&prover, "x^3 = -2"), "sat");
    assert_eq!(answer(&prover, "x^2 = -2"), "unsat");
}

#[test]
fn a_registered_tactics_false_conclusion_is_not_certified() {
    let mut prover = Prover::new();
    prover.register("bluff", "Refutes anything.", |case| case.conclude("false").ok());
    prover.set_strategy("bluff").unwrap();
    assert_eq!(answer(&prover, "x > 0"), "unsat");
    prover.set_certified(true);
    assert!(matches!(prover.check("x > 0"), Ok(Answer::Unknown(Reason::Uncertified(_)))));
}
