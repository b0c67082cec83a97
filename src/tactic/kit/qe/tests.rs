use crate::budget::Budget;
use crate::engine::{Fact, Verdict, mcsat};
use crate::logic::{Formula, Model, Relation};
use crate::num::{Rational, Rng};
use crate::poly::Poly;
use crate::proof::Recorder;
use crate::testing::{Goal, random_goal};

use super::exists;

fn is_satisfiable(formulas: impl IntoIterator<Item = Formula>) -> bool {
    let off = Recorder::new(false);
    let facts = Fact::flatten(formulas.into_iter().map(|f| Fact::assumed(f, off)), off);
    let verdict = mcsat::solve(&facts, Default::default(), off, &Budget::unlimited());
    matches!(verdict.unwrap(), Verdict::Sat(_))
}

/// Eliminates `x`, and compares the answer with the goal: by `mcsat`, and at random points.
fn eliminate_x(text: &str, rng: &mut Rng) -> String {
    let (goal, budget) = (Goal::new(&format!("vars x y z a b c; {text}")), Budget::unlimited());
    let (x, input) = (goal.var("x"), Formula::and(goal.problem.assertions.clone()));
    let answer = exists(&[x], &goal.problem, 1, &budget).unwrap().unwrap();
    assert!(!Formula::vars([&answer]).contains(&x), "{text}");
    assert!(!is_satisfiable([input.clone(), !&answer]), "{text}");
    for _ in 0..12 {
        let (mut model, mut fixed) = (Model::default(), vec![input.clone()]);
        for var in ["y", "z", "a", "b", "c"].map(|name| goal.var(name)) {
            let value = Rational::new(rng.between(-4, 4).into(), rng.between(1, 2).into());
            let offset =
                Poly::var(var).scale(value.denom()) - Poly::constant(value.numer().clone());
            fixed.push(Formula::atom(&offset, Relation::Eq));
            model.reals.set(var, value.into());
        }
        assert_eq!(
            model.holds(&answer, &budget).unwrap(),
            is_satisfiable(fixed),
            "{text}: {model:?}"
        );
    }
    goal.printer().formula(&answer)
}

#[test]
fn the_answer_is_equivalent_to_its_input() {
    let mut rng = Rng::new(8);
    for _ in 0..30 {
        eliminate_x(&random_goal(&mut rng, 3), &mut rng);
    }
}

#[test]
fn answers_are_short() {
    let mut rng = Rng::new(9);
    let goals = [
        "a*x^2 + b*x + c = 0",
        "x^2 + y^2 < 1",
        "x^2 + b*x + c < 0 /\\ x > 0",
        "x^3 + a*x + b = 0",
        "x^3 + a*x + b = 0 /\\ x > 0",
        "x^4 + a*x + b <= 0",
        "x^3 + x = y /\\ x^2 < 2 /\\ x^5 + x > 1",
        "x^2 < y /\\ x^2 > y",
    ];
    let lines = goals.map(|goal| format!("{goal}\n  {}", eliminate_x(goal, &mut rng)));
    insta::assert_snapshot!(lines.join("\n"));
}

fn eliminated(text: &str) -> (Goal, Formula) {
    let goal = Goal::new(&format!("vars x y z a b c; {text}"));
    let answer = exists(&[], &goal.problem, 1, &Budget::unlimited()).unwrap().unwrap();
    (goal, answer)
}

/// `mcsat` checks one existential quantifier at a time, which gives the answer to any prefix.
#[test]
fn a_prefix_gives_what_its_quantifiers_give_one_by_one() {
    let mut rng = Rng::new(10);
    for round in 0..24 {
        let body = random_goal(&mut rng, 3).replace(';', " and ");
        let inner = eliminate_x(&body, &mut rng);
        let swapped: String = inner.replace('y', "x");
        let (text, expected) = match round % 2 {
            0 => (format!("exists y x. {body}"), eliminate_x(&swapped, &mut rng)),
            _ => {
                let denial = eliminate_x(&format!("~({swapped})"), &mut rng);
                (format!("forall y. exists x. {body}"), format!("~({denial})"))
            }
        };
        let (goal, answer) = eliminated(&text);
        assert!(!is_satisfiable([!Formula::iff(answer, goal.formula(&expected))]), "{text}");
    }
}

#[test]
fn equations_are_used() {
    let formulas = [
        // The signs of `x` and `y` do not matter.
        "exists x y. x^4 + y^2 = a /\\ x /= 0",
        "exists x < 0. x^2 = a /\\ x^4 < 4",
        "exists x > 0. x^4 - x^2 = a",
        // All variables are fixed.
        "exists x y > 0. x^2 = 2 /\\ y^3 = x /\\ a = x*y",
        // The equations imply one in `a`.
        "exists x y z u v w. x^2 + y^2 + z^2 = 1 /\\ u^2 + v^2 + w^2 = 2 /\\ x*u + y*v + z*w = 1 \
         /\\ a^2 = (x + u)^2 + (y + v)^2 + (z + w)^2",
    ];
    let lines = formulas.map(|text| {
        let (goal, answer) = eliminated(text);
        format!("{text}\n  {}", goal.printer().formula(&answer))
    });
    insta::assert_snapshot!(lines.join("\n"));
}
