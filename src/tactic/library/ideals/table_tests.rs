//! Junges's table of inequalities, and the deductions that `smt` gets from it.

use crate::budget::Budget;
use crate::engine::Fact;
use crate::engine::groebner::{Ideal, Options};
use crate::num::Rng;
use crate::proof::Recorder;
use crate::testing::{Goal, decide};

/// Example 4.1.2 of Junges's thesis.
#[test]
fn going_back_keeps_the_normal_forms_under_the_equations_that_stay() {
    let goal = Goal::new("vars x y z; x = 0");
    let (budget, recorder) = (Budget::unlimited(), Recorder::new(false));
    let fact = |text: &str| Fact::assumed(goal.formula(text), recorder);
    let (equations, row) = (["x = 0", "y = 0", "z = 0"].map(fact), fact("x + y >= 0"));
    let mut ideal = Ideal::new(Options::default(), recorder);
    ideal.keep_table(true);
    let mut reduce = |count: usize| {
        ideal.update(&equations[..count], recorder, &budget).unwrap();
        let before = budget.spent();
        (ideal.reduce(&row, &budget).unwrap().formula, budget.spent() - before)
    };
    let [first, second, third, back] = [1, 2, 3, 1].map(&mut reduce);
    assert_eq!([&first.0, &back.0], [&goal.formula("y >= 0"); 2]);
    assert!(second.0.is_true() && third.0.is_true());
    assert!(back.1 < first.1 / 2 && third.1 == back.1);
}

#[test]
fn deductions_spare_the_search_a_conflict_for_each_atom() {
    let goal = "x = 1 /\\ y = 2 /\\ (x*y > 2 \\/ x + y > 3 \\/ x > y \\/ x^2 > y)";
    let steps = |table: bool| {
        let (goal, budget) = (Goal::new(goal), Budget::unlimited());
        let strategy = format!("smt(theory := groebner(table? := {table}), eager? := true)");
        let settings = crate::strategy::Settings { max_cases: 0, ..goal.settings.clone() };
        assert_eq!(goal.try_run(&strategy, &settings, &budget).unwrap().answer(), "unsat");
        budget.spent()
    };
    assert!(steps(true) < steps(false));
}

fn random_clauses(rng: &mut Rng) -> String {
    let mut pick = |from: &[&'static str]| from[rng.below(from.len())];
    let mut clauses = Vec::new();
    for var in ["x", "y", "z"] {
        let [a, b] = [(); 2].map(|()| pick(&["0", "1", "-1", "2", "x*y", "y + 1", "2*z"]));
        clauses.push(format!("({var} = {a} \\/ 2*{var} = {b})"));
    }
    for _ in 0..4 {
        let [a, b] = [(); 2].map(|()| {
            let left = pick(&["x*y", "x + z", "y*z", "x^2", "x - y"]);
            format!("{left} {} {}", pick(&["<", "<=", ">", ">=", "/="]), pick(&["0", "1", "z"]))
        });
        clauses.push(format!("({a} \\/ {b})"));
    }
    clauses.join(" /\\ ")
}

/// `BUDAN_GOALS` sets the number of goals.
#[test]
fn deductions_keep_answers_right_and_proofs_checkable() {
    let mut rng = Rng::new(14);
    for _ in 0..std::env::var("BUDAN_GOALS").map_or(15, |count| count.parse().unwrap()) {
        let goal = random_clauses(&mut rng);
        let expected = decide(&goal, "mcsat");
        for theory in
            ["groebner; mcsat", "[split-ineqs(max-splits := 1) into [groebner; mcsat]]; mcsat"]
        {
            for eager in [false, true] {
                let strategy = format!("smt(theory := [{theory}], eager? := {eager})");
                assert_eq!(Goal::new(&goal).step(&strategy).answer(), expected, "{goal}");
            }
        }
    }
}
