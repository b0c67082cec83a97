use crate::budget::Budget;
use crate::num::Rng;
use crate::problem::Source;
use crate::strategy::Library;
use crate::testing::{Goal, decide, random_goal};
use crate::{Prover, Samples};

/// Its base line has the sectors around -1, 0, 1 and 2, and it has no solution over any of them.
const GOAL: &str = "vars x y; (x + 1)*x*(x - 1)*(x - 2)*(y^2 + 1) /= 0 /\\ y^2 + 1 < y";

/// How many of the five sectors of [`GOAL`] a stage with these parameters keeps.
fn kept(parameters: &str) -> usize {
    let goal = Goal::new(GOAL).with(&format!("defstage s({parameters}) [mcsat]."));
    let run = goal.run("apcad-fd(stage := s, order := declared)");
    assert_eq!(run.answer(), "unsat");
    let note = run.profile.notes[0].strip_prefix("apcad-fd: cells kept at x: ").unwrap();
    note[..1].parse().unwrap()
}

#[test]
fn width_is_computed_again_from_the_samples_that_are_left() {
    assert_eq!(kept("select := each, width := 0"), 5);
    assert_eq!(kept("select := each, width := samples - 2"), 2);
    assert_eq!(kept("select := each, width := samples - nl - level"), 3);
    assert_eq!(kept("select := each, width := samples/4"), 3);
    assert_eq!(kept("select := each, width := -dim"), 5);
}

#[test]
fn select_sees_the_step_the_position_and_the_coordinates() {
    assert_eq!(kept("select := position = 2^step, width := 1"), 1);
    assert_eq!(kept("select := var > 1"), 3);
    assert_eq!(kept("select := each /\\ abs(x) < 1, width := all"), 3);
    assert_eq!(kept("select := var2 > 0 \\/ y > 0"), 5);
}

#[test]
fn a_refutation_drops_exactly_the_samples_in_the_region() {
    assert_eq!(kept("formula := false"), 5);
    assert_eq!(kept("formula := var > high, width := 1"), 5);
    assert_eq!(kept("formula := low < var1 < high_x, width := 1"), 2);
    assert_eq!(kept("formula := box /\\ x^2 > max(level, 1/2)"), 2);
    assert_eq!(kept("formula := x < 0 \\/ y > 0"), 3);
    assert_eq!(kept("formula := box /\\ y = 0"), 5);
}

#[test]
fn a_variable_may_have_the_name_of_a_word() {
    let goal = Goal::new("step^2 + low^2 < 1 /\\ step*low > 1")
        .with("defstage s(formula := `step`^2 + step > 0) [mcsat].");
    let run = goal.run("apcad-fd(stage := s, order := declared)");
    assert_eq!(run.profile.notes, ["apcad-fd: cells kept at step: 0, low: 0"]);
}

#[test]
fn no_stage_changes_an_answer() {
    let stages = [
        "formula := false",
        "select := each, width := all, formula := low < var < high + 1",
        "select := var^2 <= 2, formula := var^2 < 2",
        "formula := points /\\ x*y > step",
        "formula := ~(x > y) \\/ var > high",
    ];
    for (seed, stage) in stages.iter().cycle().take(60).enumerate() {
        let text = format!("vars x y z; {}", random_goal(&mut Rng::new(seed as u64), 2));
        // It only refutes, so a model has to come from the cells that are kept.
        let goal = Goal::new(&text).with(&format!("defstage s({stage}) [interval-cp]."));
        assert_eq!(goal.run("cad(stage := s)").answer(), decide(&text, "mcsat"), "{stage}: {text}");
    }
}

#[test]
fn a_word_out_of_place_is_refused_when_the_stage_is_defined() {
    for (parameters, cause) in [
        ("width := step", "`width` cannot use `step`"),
        ("width := 1/2", "a natural number"),
        ("select := low > 0", "`select` cannot use `low`"),
        ("select := step + 1", "expected a formula"),
        ("formula := position > 0", "`formula` cannot use `position`"),
        ("formula := boxes", "expected `box` or `points`"),
        ("formula := [a; b]", "expected an expression"),
        ("width", "expected an expression"),
    ] {
        let source = Source::new("test", &format!("defstage s({parameters}) [mcsat]."));
        let error = Library::shipped().load(&source, &Budget::unlimited()).unwrap_err().brief();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_mistake_that_shows_only_in_a_run_names_the_stage() {
    for (parameters, cause) in [
        ("width := 1/(level - 1)", "division by zero"),
        ("select := w > 0", "the goal has no variable `w`"),
        ("formula := sqrt(x) > 1", "`formula` must be polynomial"),
    ] {
        let mut prover = Prover::new();
        prover.define(&format!("defstage s({parameters}) [mcsat].")).unwrap();
        prover.set_strategy("apcad-fd(stage := s)").unwrap();
        let error = prover.check("x^2 + y^2 < 1 /\\ x*y > 1").unwrap_err().brief();
        assert!(error.contains(&format!("in `s`: {cause}")), "{error}");
    }
}

#[test]
fn closures_make_a_stage() {
    let with = |index: usize| {
        let mut prover = Prover::new();
        let slice = |s: &Samples| format!("{} = {}", s.variables[0], s.points[0][0]);
        prover.register_stage("s", |_| 1, move |_, _| vec![index], slice, "mcsat").unwrap();
        prover.define("deftheatre t {s}.").unwrap();
        prover.set_strategy("apcad-fd(theatre := t)").unwrap();
        prover
    };
    assert_eq!(with(0).check("x^2 + y^2 < 1 /\\ x*y > 1").unwrap().to_string(), "unsat");
    assert_eq!(with(0).check("x^2 + y^2 < 4 /\\ x*y > 1").unwrap().to_string(), "sat");
    let error = with(99).check("x^2 + y^2 < 1 /\\ x*y > 1").unwrap_err().brief();
    assert!(error.contains("`select` gave index 99"), "{error}");
}
