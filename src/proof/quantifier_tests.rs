//! Forgeries against the rules for `exists`. Each goal is satisfiable, and each "proof" refutes it.

use std::sync::Arc;

use crate::budget::Budget;
use crate::logic::{Definition, Formula, Model, Sort};
use crate::poly::{Poly, Var};
use crate::testing::Goal;

use super::*;

fn on() -> Recorder {
    Recorder::new(true)
}

fn verdict(goal: &Goal, proof: &Proof) -> String {
    let budget = Budget::unlimited();
    let verified = Entry::refutation(&goal.problem, proof, &budget).verify(&goal.problem, &budget);
    verified.map_or_else(|failure| failure.to_string(), |_| "accepted".into())
}

fn at(goal: &Goal, formula: &Formula, vars: &[Var]) -> Instance {
    let body = goal.vars().instance(formula.as_exists().unwrap(), vars, &Budget::unlimited());
    Instance { of: formula.positive(), at: vars.to_vec(), body: body.unwrap().unwrap() }
}

/// Refutes the first two conjuncts with the body of the first at `vars`, by propagation.
fn by_witness(goal: &Goal, vars: &[Var], more: &[Proof]) -> String {
    let facts = goal.facts();
    let instance = at(goal, &facts[0].formula, vars);
    let premise =
        on().propagate([!&instance.body], facts[1..].iter().map(|f| &f.proof).chain(more));
    verdict(goal, &on().propagate([], [&on().witness(&instance, &premise), &facts[0].proof]))
}

#[test]
fn a_witness_is_no_variable_of_an_assertion() {
    let goal = Goal::new("(exists x. x > 0) /\\ a < 0");
    assert!(by_witness(&goal, &[goal.var("a")], &[]).ends_with("a witness is not a new variable"));
}

#[test]
fn a_witness_is_not_defined() {
    let goal = Goal::new("exists x. x > 0");
    let zero = goal.vars().fresh(Definition::Poly(Poly::zero().into()));
    let axiom = on().define(zero, goal.vars()).1;
    assert!(by_witness(&goal, &[zero], &[axiom]).ends_with("a witness is not a new variable"));
}

#[test]
fn a_witness_does_not_stand_for_two_variables() {
    let goal = Goal::new("exists x y. x > y");
    let w = goal.vars().bind("w", Sort::Real);
    assert!(by_witness(&goal, &[w, w], &[]).ends_with("a witness is not a new variable"));
}

#[test]
fn a_witness_is_not_used_twice() {
    let goal = Goal::new("(exists x. x > 0) /\\ exists y. y < 0");
    let (facts, w) = (goal.facts(), goal.vars().bind("w", Sort::Real));
    let [first, second] = [0, 1].map(|n| at(&goal, &facts[n].formula, &[w]));
    let both = on().propagate([!&first.body, !&second.body], []);
    let denied = on().witness(&second, &on().witness(&first, &both));
    let proof = on().propagate([], [&denied, &facts[0].proof, &facts[1].proof]);
    assert!(verdict(&goal, &proof).ends_with("a witness is not a new variable"));

    // Nor may the other use hide in a hypothesis.
    let inner = on().propagate([!&first.body], [&on().hypothesis(&second.body)]);
    let inner = on().propagate([], [&on().witness(&first, &inner), &facts[0].proof]);
    let outer = on().witness(&second, &on().discharge(&second.body, &inner));
    let proof = on().propagate([], [&outer, &facts[1].proof]);
    assert!(verdict(&goal, &proof).ends_with("a witness is not a new variable"));
}

#[test]
fn a_witness_does_not_depend_on_itself() {
    let goal = Goal::new("forall x. exists y. y > x");
    let (fact, w) = (goal.facts().remove(0), goal.vars().bind("w", Sort::Real));
    let outer = at(&goal, &fact.formula, &[w]);
    let inner = at(&goal, &outer.body, &[w]);
    let denied = on().witness(&inner, &on().propagate([!&inner.body], []));
    let proof = on().propagate([], [&denied, &on().instance(&outer), &fact.proof]);
    assert!(verdict(&goal, &proof).ends_with("a witness is not a new variable"));
}

#[test]
fn an_instance_captures_no_variable() {
    let goal = Goal::new("forall x. exists y. y > x");
    let fact = goal.facts().remove(0);
    let y = fact.formula.as_exists().unwrap().body.as_exists().unwrap().bound[0];
    let beyond = goal.vars().fresh(Definition::Poly((Poly::var(y) + Poly::one()).into()));
    for var in [y, beyond] {
        let forged = Instance { of: !&fact.formula, at: vec![var], body: Formula::constant(true) };
        let proof = on().propagate([], [&on().instance(&forged), &fact.proof]);
        assert!(verdict(&goal, &proof).ends_with("a variable would be captured"));
    }
}

#[test]
fn an_instance_has_one_polarity() {
    let goal = Goal::new("(exists x. x > 0) /\\ a < 0");
    let facts = goal.facts();
    let instance = at(&goal, &facts[0].formula, &[goal.var("a")]);
    let clause = [!&instance.of, instance.body.clone()];
    let forged = on().step(clause, [], || Rule::Instance(instance));
    let proof = on().propagate([], [&forged, &facts[0].proof, &facts[1].proof]);
    assert!(verdict(&goal, &proof).ends_with("the clause is not that of the instance"));
}

#[test]
fn an_instance_reaches_into_quotients_and_inner_quantifiers() {
    let goal = Goal::new("(forall x. abs(x) < 1 \\/ exists y. y > abs(x)/2) /\\ a > 0");
    let instance = at(&goal, &goal.facts()[0].formula, &[goal.var("a")]);
    let defined = goal.vars().definitions_under(Formula::vars([&instance.body]));
    let printer = goal.printer().inlining(&defined.iter().map(|d| d.0).collect::<Vec<_>>());
    let text = printer.formula(&instance.body);
    assert!(text.matches("abs(a)").count() == 2 && !text.contains("(x)"), "{text}");
}

/// Claims by a cell with no level that the goal's one quantified formula holds.
fn by_cell(text: &str) -> String {
    let goal = Goal::new(text);
    let fact = goal.facts().remove(0);
    let exists = fact.formula.as_exists().unwrap();
    let atoms = Formula::subformulas([&exists.body]);
    let kept = atoms.iter().filter_map(Formula::as_atom).map(|atom| {
        Arc::new(Projection {
            source: Source::Plain(atom.poly.clone()),
            factors: vec![(atom.poly.clone(), 1)],
        })
    });
    let (clause, last) = (vec![fact.formula.positive()], exists.bound[0]);
    let cell = Cell { clause, levels: Vec::new(), last, projections: kept.collect() };
    verdict(&goal, &on().propagate([], [&on().lemma(|| Lemma::Cell(cell)), &fact.proof]))
}

#[test]
fn a_cell_shows_only_a_solution_that_exists() {
    assert_eq!(by_cell("~exists x. x^2 = 2 /\\ x > 1"), "accepted");
    assert!(
        by_cell("~exists x. x^2 = 2 /\\ x > 2").ends_with("there is no solution over the sample")
    );
    assert!(
        by_cell("~exists x. x > 0 /\\ (x^2 < 0 \\/ x < 0)").ends_with("not a list of conditions")
    );
    assert_ne!(by_cell("~exists x. x > abs(x)"), "accepted");
}

#[test]
fn a_model_needs_a_refutation_for_its_quantified_assertions() {
    let (goal, budget) = (Goal::new("forall x. x^2 + a > 0"), Budget::unlimited());
    let model = |value: i32| {
        let mut model = Model::default();
        model
            .reals
            .set(goal.var("a"), crate::num::Rational::from(crate::num::Int::from(value)).into());
        model
    };
    let bare = |value| Entry::model(&goal.problem, &model(value), &budget).unwrap();
    assert!(bare(1).verify(&goal.problem, &budget).is_err());
    let denial = Entry::denial(&goal.problem, &model(1), &budget).unwrap();
    let strategy = crate::strategy::parse_strategy("free-exists; mcsat").unwrap();
    let run = goal.library.decide(&denial, &strategy, &budget, on(), &goal.settings).unwrap();
    let Some(crate::engine::Verdict::Unsat(proof)) = run.verdict else { panic!() };
    let check = |value| {
        bare(value).with_refutation(&denial, &proof, &budget).verify(&goal.problem, &budget)
    };
    assert_eq!(check(1).unwrap().trusted, []);
    assert!(check(0).is_err());
}
