//! The tactics that rest on Gröbner bases, and `smt`. The checker sees every refutation.

use crate::budget::Budget;
use crate::engine::Fact;
use crate::engine::groebner::{Ideal, Options};
use crate::logic::Formula;
use crate::num::Rng;
use crate::proof::{Recorder, Rule};
use crate::tactic::prelude::*;
use crate::testing::{Goal, cases, decide, progresses};

/// The atoms in the lemmas by which `strategy` refutes the goal.
fn conflict(goal: &str, strategy: &str) -> Vec<String> {
    let goal = Goal::new(goal);
    let run = goal.run(strategy);
    let steps = run.proof().expect("the goal is refuted").steps();
    let lemmas = steps.iter().filter_map(|p| p.step()).filter(|s| matches!(s.rule, Rule::Lemma(_)));
    let mut used: Vec<_> =
        lemmas.flat_map(|s| &s.clause).map(|l| goal.printer().formula(&!l)).collect();
    used.sort();
    used
}

#[test]
fn groebner_replaces_equations_by_the_basis_and_reduces_inequalities() {
    let goal = "x^2 + y^2 = 1 /\\ x = y /\\ x*y*z > 1";
    assert_eq!(cases(goal, "groebner"), ["x - y = 0 /\\ z > 2 /\\ y^2 = 1/2"]);
    assert_eq!(cases(goal, "groebner; groebner"), cases(goal, "groebner"));
    assert!(!progresses("x > 0 /\\ x*y = 1", "groebner"));
}

#[test]
fn groebner_refutes_under_every_loop_and_order() {
    for algorithm in ["auto", "buchberger", "otter", "discount"] {
        for order in ["grevlex", "grlex", "lex"] {
            let strategy = format!("groebner(algorithm := {algorithm}, order := {order})");
            assert_eq!(decide("x^2 = y /\\ x*y = 1 /\\ y^3 > 1", &strategy), "unsat");
            assert_eq!(decide("x*y = 1 /\\ y*z = 1 /\\ x = z + 1", &strategy), "unsat");
        }
    }
}

#[test]
fn inequalities_become_equations_in_new_variables() {
    let transform = "groebner(inequalities := transform)";
    assert_eq!(
        cases("x >= 0 /\\ y /= 0 /\\ z < 0", transform),
        ["x - r1^2 = 0 /\\ y*q1 = 1 /\\ z*r2^2 = -1"]
    );
    assert_eq!(decide("x >= 1 /\\ x <= 0", "groebner"), "unknown");
    assert_eq!(
        decide("x >= 1 /\\ x <= 0", "groebner(inequalities := transform, order := lex)"),
        "unsat"
    );
    assert_eq!(decide("x^2 = 0 /\\ x > 0", transform), "unsat");
    assert_eq!(decide("x^3 = 0 /\\ x*y /= 0", transform), "unsat");
    assert_eq!(decide("x*y > 1 /\\ x < 0", &format!("{transform}; mcsat")), "sat");
}

/// Example 4.4.5 of Passmore's thesis.
#[test]
fn a_conflict_leaves_out_a_subsumed_equation() {
    let goal = "a = b /\\ a*c^2 - a*d^2 + 1 = 0 /\\ e*d = c /\\ e*c = d";
    assert_eq!(conflict(goal, "triv-ideals"), ["a*c^2 - a*d^2 = -1", "c - d*e = 0", "c*e - d = 0"]);
}

#[test]
fn triv_ideals_sees_complex_solutions() {
    assert!(!progresses("x^2 + 1 = 0", "triv-ideals"));
}

/// Example 6.4.14 of Passmore's thesis, with polynomials filled in.
#[test]
fn rcr_ineqs_enriches_the_strict_inequalities_of_an_equational_branch() {
    let goal = "x*y = z /\\ x^2*y^2 > z^2 + w";
    assert_eq!(cases(goal, "rcr-ineqs"), ["x*y - z = 0 /\\ w < 0"]);
    assert_eq!(decide("x*y = z /\\ x^2*y^2 > z^2", "rcr-ineqs"), "unsat");
}

#[test]
fn rcr_svars_applies_each_rule_for_the_real_radical() {
    let rules = [
        ("x^4 = 16", vec!["x^4 = 16 /\\ x = 2", "x^4 = 16 /\\ x = -2"]),
        ("8*x^3 = -27", vec!["x^3 = -27/8 /\\ x = -3/2"]),
        ("x^4 = y^2", vec!["x^4 - y^2 = 0 /\\ x^2 - y = 0", "x^4 - y^2 = 0 /\\ x^2 + y = 0"]),
        ("x^9 = z /\\ y^3 = z", vec!["x^9 - z = 0 /\\ z - y^3 = 0 /\\ x^3 - y = 0"]),
        ("x^2 = y /\\ y^2 = 0", vec!["x^2 - y = 0 /\\ y^2 = 0 /\\ x = 0 /\\ y = 0"]),
        ("x^2 = y /\\ y^2 = -1", vec!["unsat"]),
    ];
    for (goal, expected) in rules {
        assert_eq!(cases(goal, "rcr-svars"), expected);
    }
    assert!(!progresses("x^2 = 2", "rcr-svars"));
    assert_eq!(decide("x^4 = 16 /\\ x^2 /= 4", "rcr-svars; rcr-ineqs"), "unsat");
    assert_eq!(decide("x^5 = y^5 /\\ x > y", "rcr-svars; rcr-ineqs"), "unsat");
}

/// The polynomials of section 6.3.2.1 of Passmore's thesis.
#[test]
fn simp_real_null_reads_only_the_signs_of_terms() {
    assert_eq!(decide("x^2*y^4 + 2*z^2 + 1 = 0", "simp-real-null"), "unsat");
    assert_eq!(decide("x*y + z^2 = 0 /\\ x > 0 /\\ y >= 2", "simp-real-null"), "unsat");
    assert_eq!(decide("x*y = 1 /\\ x > 1 /\\ y > 1", "simp-real-null"), "unsat");
    assert!(!progresses("x^2 - 2*x*y + y^2 + 1 = 0", "simp-real-null"));
}

/// Section 6.3.2.2 of Passmore's thesis.
#[test]
fn naming_a_monomial_exposes_a_cancellation() {
    let goal = "vars v u a b; v > 0 /\\ u >= 0 /\\ a >= 0 /\\ b >= 0 \
                /\\ v^2 - a*b + 1 = 0 /\\ u^2 + a*b + u - 1 = 0";
    assert_eq!(decide(goal, "groebner"), "unknown");
    assert_eq!(decide(goal, "full-gbrni"), "unsat");
    assert_eq!(decide(goal, "bounded-gbrni"), "unsat");
}

/// Sections 6.3.2.1 and 6.3.2.2 of Passmore's thesis.
#[test]
fn naming_a_binomial_completes_a_square() {
    assert_eq!(decide("x^2 - 2*x + 2 = 0", "full-gbrni"), "unsat");
    assert_eq!(decide("x^2 - 2*x*w + w^2 + v = 0 /\\ w >= 0 /\\ v > 0", "full-gbrni"), "unsat");
}

/// Example 6.3.7 of Passmore's thesis.
#[test]
fn saturation_by_discriminants_proves_the_root_criterion() {
    let goal = "a*x^2 + b*x + c = 0 /\\ b^2 - 4*a*c < 0";
    assert_eq!(decide(goal, "bounded-gbrni(gb-bound := 5)"), "unknown");
    assert_eq!(decide(goal, "bounded-gbrni(gb-bound := 5, saturate-by := satur-quad)"), "unsat");
}

#[test]
fn the_case_and_sums_of_members_help_propagation() {
    let hong = "x^2 + y^2 + z^2 < 1 /\\ x*y*z > 1";
    assert_eq!(decide(hong, "bounded-gbrni(gb-bound := 0, union-case := true)"), "unsat");
    let cancelling = "x^4 + a + b + 1 = 0 /\\ y^4 - a - b = 0";
    assert_eq!(decide(cancelling, "bounded-gbrni(gb-bound := 0)"), "unknown");
    assert_eq!(decide(cancelling, "bounded-gbrni(gb-bound := 0, summand-level := 1)"), "unsat");
}

#[test]
fn smt_decides_with_any_strategy_as_its_theory() {
    let unsat = "(x*y = 1 \\/ x*z = 1) /\\ (x^2 = 0 \\/ y^2 + z^2 < 0)";
    let sat = "bools p; vars x; (p ==> x^2 = 2) /\\ (p \\/ x^2 < 0) /\\ x < 0";
    for smt in ["smt", "smt(theory := [groebner; mcsat])", "smt(theory := mcsat, eager? := true)"] {
        assert_eq!(cases(unsat, smt), ["unsat"]);
        assert_eq!(cases(sat, smt), ["sat"]);
    }
}

#[test]
fn smt_refutes_nothing_after_an_undecided_assignment() {
    assert!(!progresses("(x = 1 \\/ x = 2) /\\ x*y > 1", "smt(theory := groebner)"));
    let goal = "(x^2 = 2 \\/ x = 3 \\/ x^2 = 5) /\\ x > 1";
    assert_eq!(cases(goal, "smt(theory := [demod-num; simp-gls])"), ["sat"]);
}

#[test]
fn smt_learns_only_the_atoms_that_a_refutation_used() {
    let choices: String = (0..30).map(|i| format!("(y{i} = 1 \\/ y{i} = 2) /\\ ")).collect();
    let goal = format!("{choices} (x*z = 1 \\/ x*w = 1) /\\ x^2 = 0");
    assert_eq!(cases(&goal, "smt(theory := groebner)"), ["unsat"]);
}

#[test]
fn a_memory_hands_a_state_to_the_next_call() {
    let count = |case: &Case| {
        case.resume(
            |_| true,
            || 0,
            |calls: &mut u32| {
                *calls += 1;
                *calls
            },
        )
    };
    let plain = Goal::new("x > 0").case();
    let remembering = plain.with_memory();
    let derived = remembering.with_facts([], Recorder::new(false));
    assert_eq!([&plain, &plain, &remembering, &derived].map(count), [1, 1, 1, 2]);
}

#[test]
fn an_ideal_keeps_the_work_on_equations_that_stay() {
    let goal = Goal::new(
        "a+b+c+d = 0 /\\ a*b+b*c+c*d+d*a = 0 /\\ a*b*c*d = 1 /\\ u = 1 /\\ u = 2 /\\ u = 3",
    );
    let (facts, budget, recorder) = (goal.facts(), Budget::unlimited(), Recorder::new(true));
    let has_u = |fact: &Fact| Formula::vars([&fact.formula]).contains(&goal.var("u"));
    let (varying, lasting): (Vec<_>, Vec<_>) = facts.into_iter().partition(has_u);
    let mut ideal = Ideal::new(Options::default(), recorder);
    let mut work = Vec::new();
    for equation in varying {
        let now = [lasting.clone(), vec![equation]].concat();
        ideal.update(&now, recorder, &budget).unwrap();
        let mut fresh = Ideal::new(Options::default(), recorder);
        fresh.update(&now, recorder, &budget).unwrap();
        assert_eq!(ideal.basis.polys(), fresh.basis.polys());
        work.push(ideal.basis.superpositions());
    }
    assert!(work[0] > 0 && work[1] == work[2], "{work:?}");
}

fn random_goal(rng: &mut Rng) -> String {
    let mut atom = |_| {
        let mut pick = |from: &[&'static str]| from[rng.below(from.len())];
        let monomials = ["1", "2", "x", "y", "z", "x^2", "y^2", "x*y", "y*z", "x^3"];
        let relations = ["=", "=", "=", "<", "<=", "/="];
        let [a, b, c] = [(); 3].map(|()| pick(&monomials));
        format!("{a} {} {b} {} {}{c}", pick(&["+", "-"]), pick(&relations), pick(&["0*", "", "-"]))
    };
    let [a, b, c, d, e] = [0; 5].map(&mut atom);
    format!("{a} /\\ {b} /\\ {c} /\\ ({d} \\/ {e})")
}

#[test]
fn every_answer_on_random_goals_comes_with_evidence_that_checks() {
    let mut rng = Rng::new(6);
    for strategy in [
        "groebner; mcsat",
        "groebner(algorithm := otter, inequalities := transform); within 3000 steps mcsat",
        "rcr-svars; rcr-ineqs; simp-real-null; mcsat",
        "bounded-gbrni(gb-bound := 12, summand-level := 1, saturate-by := satur-quad); mcsat",
        "within 2000 steps full-gbrni; mcsat",
        "try smt(theory := [groebner; mcsat], eager? := true)",
    ] {
        for _ in 0..15 {
            let goal = random_goal(&mut rng);
            let answer = Goal::new(&goal).step(strategy).answer();
            assert!(["unknown", decide(&goal, "mcsat")].contains(&answer), "{strategy} on {goal}");
        }
    }
}
