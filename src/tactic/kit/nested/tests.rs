use crate::budget::Budget;
use crate::num::Rng;
use crate::testing::{Goal, cases, decide, progresses, random_sentence};

#[test]
fn miniscope_joins_distributes_splits_and_solves() {
    let goals = [
        "forall x. forall y. x^2 + y^2 > a*x*y",
        "forall x. x^2 > a /\\ b < x^4 + x",
        "forall x y. a > 0 \\/ x^2 > b \\/ y^2 > c",
        "forall x y. 2*y = x + a ==> exists z. z^2 < x*y",
        "forall x. exists y. y = x^2 /\\ y > a",
        "forall x y. y = 2*x ==> abs(y) > a",
        "a = 2*b /\\ forall x. x^2 > a*x + b",
        "exists x. forall y. y = x ==> y^2 < a",
    ];
    let shown = goals.map(|goal| format!("{goal}\n  {}\n", cases(goal, "miniscope").join(" | ")));
    insta::assert_snapshot!(shown.concat());
    assert!(!progresses("forall x. exists y. x*y > a", "miniscope"));
    assert!(!progresses("forall y. y = abs(y) ==> y > a", "miniscope"));
}

#[test]
fn miniscope_proves_both_directions() {
    for claim in [
        "(exists x. exists y. x = a /\\ 2*y = x /\\ y > 1) <=> a > 2",
        "(forall x y. 3*y = x + a ==> x < 3*y) <=> a > 0",
        "(exists x. x = a \\/ b > 0 \\/ x = 1 /\\ x < a)",
        "(exists x y. x = a /\\ b > 0 /\\ y = b /\\ x > 0 /\\ y < 1) <=> a > 0 /\\ 0 < b < 1",
        "(exists x. x = a /\\ forall y. y = x + 1 ==> y > 0) <=> a > -1",
    ] {
        assert_eq!(decide(&format!("~({claim})"), "miniscope; mcsat"), "unsat", "{claim}");
    }
}

#[test]
fn the_work_of_miniscope_grows_with_the_size_alone() {
    let work = |depth: usize, link: &dyn Fn(usize) -> String| {
        let goal = Goal::new(&((1..=depth).map(link).collect::<String>() + "x0 > 0"));
        let budget = Budget::unlimited();
        let run = goal.try_run("when (gd = 0) miniscope", &goal.settings, &budget).unwrap();
        assert!(run.progressed());
        budget.spent()
    };
    let chain = |i: usize| format!("forall x{i}. x{i} = x{} + 1 ==> ", i - 1);
    let rising = |i: usize| {
        let (quantifier, connective) = [("exists", "/\\"), ("forall", "\\/")][i % 2];
        format!("{quantifier} x{i}. x{i}^2 > {i} {connective} ")
    };
    for link in [&chain as &dyn Fn(usize) -> String, &rising] {
        assert!(work(480, link) < 3 * work(240, link));
    }
}

#[test]
fn vts_and_muchnik_decide_any_prefix() {
    for (goal, answer) in [
        ("forall x. exists y. y > x", "sat"),
        ("exists y. forall x. y > x", "unsat"),
        ("forall x. x^2 + b*x + 1 > 0", "sat"),
        ("b > 2 /\\ forall x. x^2 + b*x + 1 > 0", "unsat"),
        ("forall x. exists y. x*y = 1", "unsat"),
        ("forall x. exists y. forall z. z > y ==> z > x", "sat"),
        ("forall x. abs(x) > 0", "unsat"),
        ("forall x. x/x = 1", "sat"),
        ("forall x. sqrt(x) < 2", "unsat"),
        ("forall p. exists x. p <=> x > 0", "sat"),
        ("bools p; vars a; ~p /\\ forall x. p \\/ x > a", "unsat"),
        ("forall x. ite((exists y. y^2 < x), 1, 0) = 1", "unsat"),
    ] {
        for tactic in ["vts", "muchnik"] {
            assert_eq!(decide(goal, tactic), answer, "{tactic}: {goal}");
        }
    }
    assert_eq!(decide("forall x. exists y. y^3 + y = x", "muchnik"), "sat");
    assert!(!progresses("forall x. exists y. y^3 + y = x", "vts"));
}

/// Set `BUDAN_GOALS` for a longer run.
#[test]
fn the_tactics_agree_on_random_sentences() {
    let count = std::env::var("BUDAN_GOALS").map_or(40, |n| n.parse().unwrap());
    let strategies = ["qsat", "[when (gd = 0) miniscope; qsat]", "vts", "muchnik", "auto"];
    let (mut rng, mut decided, mut failures) = (Rng::new(13), [0; 5], Vec::new());
    for _ in 0..count {
        let (goal, mut agreed) = (random_sentence(&mut rng), None);
        for (strategy, decided) in strategies.iter().zip(&mut decided) {
            let limited = format!("within 5000 steps {strategy}");
            match std::panic::catch_unwind(|| decide(&goal, &limited)) {
                Ok("unknown") => {}
                Ok(answer) if *agreed.get_or_insert(answer) == answer => *decided += 1,
                _ => failures.push(format!("{strategy}: {goal}")),
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(decided.iter().all(|&decided| 2 * decided > count), "{decided:?}");
}
