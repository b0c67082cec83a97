use super::*;
use crate::num::Rng;
use crate::poly::samples::{self, poly};
use crate::real::{Point, signs_along};
use crate::testing::{Goal, decide, random_goal};

const THESIS_EXAMPLE: &str = "vars x1 x2 x3 x4; x1*x4 + x2*x4 + x3*x2 < 0 /\\ x2 > 0 /\\ x3 > 0 \
                              /\\ x4 > 0 /\\ x3*x4 - x4^2 + x3^2 + 1 < 0";

const OPERATORS: [Operator; 4] =
    [Operator::Brown, Operator::McCallum, Operator::Lazard, Operator::CollinsHong];

fn formulas(goal: &Goal) -> Vec<Formula> {
    goal.case().formulas().cloned().collect()
}

/// The answer in the declared order, with a model checked, and the ticks that it took.
fn solve(text: &str, options: Options) -> (Answer, u64) {
    let (goal, budget) = (Goal::new(text), Budget::unlimited());
    let order = Order::Declared.arrange(&formulas(&goal), &budget).unwrap();
    let answer = Cad::new(order, options).decide(&formulas(&goal), None, None, &budget).unwrap();
    if let Answer::Sat(model) = &answer {
        goal.check_model(model);
    }
    (answer, budget.spent())
}

fn is_sat(text: &str, options: Options) -> bool {
    matches!(solve(text, options).0, Answer::Sat(_))
}

#[test]
fn every_variant_agrees_with_mcsat() {
    let variants = [
        "cad",
        "cad(projection := mccallum, equational? := false)",
        "cad(projection := lazard, order := greedy)",
        "cad(projection := collins-hong, purge? := false)",
        "cad(roots := thom, partial? := false)",
        "cad(stage := div-conq-4)",
        "smt(theory := cad)",
    ];
    for (seed, variant) in variants.iter().cycle().take(84).enumerate() {
        let goal = random_goal(&mut Rng::new(seed as u64), 2);
        assert_eq!(decide(&goal, variant), decide(&goal, "mcsat"), "{variant} on {goal}");
    }
}

#[test]
fn restricted_projection_falls_back_on_nullification() {
    // The equation vanishes over the line x = y = 0, where the other atoms leave one value of z.
    let goal = "vars x y z w; x*w + y = 0 /\\ x^2 + y^2 <= 0 /\\ w^2 + (z - 7)^2 <= 2*w - 1";
    for operator in OPERATORS {
        assert!(is_sat(goal, Options { operator, ..Options::default() }), "{operator:?}");
    }
}

#[test]
fn browns_operator_finds_the_point_over_which_a_polynomial_vanishes() {
    let goal = "vars x y z; y*z + x - 5 = 0 /\\ y = 0";
    for operator in OPERATORS {
        let options =
            Options { operator, equational: false, by_levels: true, ..Options::default() };
        assert!(is_sat(goal, options), "{operator:?}");
    }
}

#[test]
fn equations_and_bounds_make_the_work_smaller() {
    let goal = "vars x y z; x^2 + y^2 + z^2 = 1 /\\ x*z >= 1 /\\ z^2 + x*z >= y /\\ y*z <= x + 3";
    let work = |goal, options| solve(goal, Options { by_levels: true, ..options }).1;
    let plain = Options { equational: false, purge: false, ..Options::default() };
    assert!(2 * work(goal, Options { equational: true, ..plain }) < work(goal, plain));
    let goal =
        "vars x y z; x > 0 /\\ y > 0 /\\ z > 0 /\\ x*z^2 + y^2*z + x*y + 1 < 0 /\\ z^2 + x*z > y";
    assert!(2 * work(goal, Options { purge: true, ..plain }) < work(goal, plain));
}

#[test]
fn only_atoms_that_allow_zero_need_sections() {
    let kept = |text: &str| {
        let (goal, options) = (Goal::new(text), Options { by_levels: true, ..Options::default() });
        let mut cad = Cad::new(vec![goal.var("x"), goal.var("y")], options);
        cad.decide(&formulas(&goal), None, None, &Budget::unlimited()).unwrap();
        cad.cells_kept()[0]
    };
    assert_eq!([kept("x^2 + y^2 < 2"), kept("x^2 + y^2 <= 2")], [3, 5]);
    assert!(is_sat("vars x y; (x^2 - 2)^2 + (y - x)^2 <= 0 /\\ y^3 > x", Options::default()));
}

#[test]
fn the_strategies_of_the_thesis_prove_a_weak_inequality() {
    let goal = "a >= 1 /\\ b >= 1 /\\ c = a*b /\\ c + 1 < a + b";
    for name in ["calculemus-0", "calculemus-1", "calculemus-2", "s-rq-rl-end-no-bg-end"] {
        assert_eq!(decide(goal, name), "unsat", "{name}");
    }
}

#[test]
fn a_conflict_leaves_out_what_it_did_not_need() {
    let goal = "vars x y; x*y /= 5 /\\ x^2 + y^2 < 1 /\\ y^3 /= x /\\ x*y > 1";
    assert!(matches!(solve(goal, Options::default()).0, Answer::Unsat(core) if core == [1, 3]));
}

#[test]
fn polynomials_are_switched_off_and_on_without_new_work() {
    let goal = Goal::new("vars x y; x^4 + y^4 + x*y < 1 /\\ x*y^3 > 9 /\\ y^5 + x^2*y > x - 8");
    let (all, budget) = (formulas(&goal), Budget::unlimited());
    let mut cad = Cad::new(vec![goal.var("x"), goal.var("y")], Options::default());
    let mut project = |formulas: &[Formula]| {
        let (start, matrix) = (budget.spent(), cad.matrix(formulas, &budget).unwrap());
        cad.projection.select(&matrix, Options::default(), &[], None, &budget).unwrap();
        (cad.projection.levels[0].polys.len(), budget.spent() - start)
    };
    let (first, fewer, again) = (project(&all), project(&all[..1]), project(&all));
    assert!(fewer.0 < first.0 && again.0 == first.0);
    assert!(2 * again.1 < first.1);
}

#[test]
fn boolean_variables_get_values() {
    assert_eq!(
        decide("bools p q; (p \\/ x^2 < 0) /\\ (~p \\/ q) /\\ (~q \\/ x^2 = 2)", "cad"),
        "sat"
    );
    let goal = Goal::new("bools p; (p \\/ x^2 < 1) /\\ (~p \\/ x^2 < 2) /\\ x > 3");
    assert_eq!(goal.step("cad").answer(), "unsat");
}

#[test]
fn full_dimensional_cells_refute_only_strict_atoms() {
    for strategy in ["qepcad(open? := 1)", "apcad-fd(stage := div-conq-4, factor? := false)"] {
        assert_eq!(decide("(x - 1)^2 + (y - 3)^2 <= 0", strategy), "unknown");
        assert_eq!(decide("x^2 + y^2 < 1 /\\ x*y > 1 /\\ x = y^3", strategy), "unsat");
        assert_eq!(
            decide("(x - y)*(x + y) > 0 /\\ (x - y)*(y - 4) > 0 /\\ x^2 >= 0", strategy),
            "sat"
        );
    }
}

#[test]
fn the_four_ways_of_lifting_keep_the_cells_of_the_thesis() {
    let kept = |arguments: &str| {
        let run =
            Goal::new(THESIS_EXAMPLE).run(&format!("apcad-fd(order := declared, {arguments})"));
        assert_eq!(run.answer(), "sat");
        run.profile.notes.concat().replace("apcad-fd: cells kept at ", "")
    };
    assert_eq!(kept("partial? := false"), "x1: 2, x2: 14, x3: 40, x4: 200");
    assert_eq!(kept("partial? := true"), "x1: 2, x2: 7, x3: 10, x4: 50");
    let staged = ["partial? := false", "partial? := true"]
        .map(|p| kept(&format!("theatre := interval-theatre, {p}")));
    assert_eq!(staged, ["x1: 1, x2: 7, x3: 20, x4: 100", "x1: 1, x2: 5, x3: 7, x4: 35"]);
}

#[test]
fn a_users_theatre_has_its_own_stage_at_each_level() {
    let goal = Goal::new("vars x y z; x^2 + y^2 + z^2 < 1 /\\ x*y*z > 1").with(
        "defstage idle(width := 0) [].\n\
         defstage exact(select := each, width := all, formula := points) [mcsat].\n\
         deftheatre late {idle, exact}.",
    );
    let run = goal.run("apcad-fd(theatre := late, order := declared)");
    assert_eq!(run.answer(), "unsat");
    assert_eq!(run.profile.notes, ["apcad-fd: cells kept at x: 6, y: 0, z: 0"]);
}

#[test]
fn the_stages_in_the_manual_work() {
    let mut blocks = include_str!("../../../docs/cad.md").split("```text\n");
    let block = blocks.find(|block| block.starts_with("defstage")).unwrap();
    let goal =
        Goal::new("x^2 + y^2 + z^2 < 1 /\\ x*y*z > 1").with(block.split("```").next().unwrap());
    for strategy in ["apcad-fd(stage := quick)", "cad(theatre := mixed)"] {
        assert_eq!(goal.run(strategy).answer(), "unsat");
    }
}

#[test]
fn mistakes_in_stages_and_theatres_are_named() {
    let error = |text: &str| {
        let source = crate::problem::Source::new("test", text);
        crate::strategy::Library::shipped().load(&source, &Budget::unlimited()).unwrap_err().brief()
    };
    assert!(error("defstage s(select := thirds) [mcsat].").contains("expected `halves` or `each`"));
    assert!(error("defstage s(width := -1) [mcsat].").contains("a natural number"));
    assert!(error("defstage s(widht := 1) [mcsat].").contains("no parameter `widht`"));
    assert!(error("defstage s [mcsta].").contains("unknown tactic"));
    assert!(error("deftheatre t {}.").contains("names of stages"));
    assert!(error("deftheatre t {div-conq-5}.").contains("unknown stage"));
}

#[test]
fn thom_encodings_give_the_same_lines_as_intervals() {
    let budget = &Budget::unlimited();
    for seed in 0..40 {
        let (rng, mut thom) = (&mut Rng::new(seed), ThomPoint::default());
        for (vars, degree) in [(1, 4), (2, 2)] {
            let f = samples::random(rng, vars, degree, 4, 3) * poly(["1", "x - 1"][rng.below(2)]);
            let point: Point = thom.isolate(budget).unwrap();
            let line = signs_along(&f, Var::new(vars - 1), &point, budget).unwrap();
            let (roots, signs) = thom.roots(&f, budget).unwrap();
            assert_eq!(signs, line.signs);
            let Some(root) = roots.get(rng.below(2)) else { break };
            thom = thom.with_root(root);
            let g = samples::random(rng, vars, 3, 4, 3);
            assert_eq!(
                thom.sign(&g, budget),
                crate::real::sign_at(&g, &thom.isolate(budget).unwrap(), budget)
            );
        }
    }
}

#[test]
fn every_way_to_spare_cells_is_certified() {
    let variants = [
        "cad",
        "cad(nonzero := [mcsat], purge? := false)",
        "cad(nonzero := [mcsat], projection := lazard, equational? := false)",
        "smt(theory := [cad(nonzero := [interval-cp])], eager? := true)",
    ];
    for (seed, variant) in variants.iter().cycle().take(60).enumerate() {
        let goal = random_goal(&mut Rng::new(1000 + seed as u64), 3);
        assert_eq!(decide(&goal, variant), decide(&goal, "mcsat"), "{variant} on {goal}");
    }
}

#[test]
fn a_certificate_covers_the_sections_that_strict_atoms_spare() {
    for strategy in ["cad", "apcad-fd", "apcad-fd(stage := div-conq-4, factor? := false)"] {
        assert_eq!(decide("x^2 + y^2 + z^2 < 2 /\\ x*y*z > 1", strategy), "unsat");
    }
}

#[test]
fn a_polynomial_that_parts_solutions_from_the_rest_is_not_dropped() {
    // The discriminant x - w - 3 is zero at no solution, and without it no sample has one over it.
    let goal = "vars w x y; y^2 < x - w - 3";
    assert_eq!(decide(goal, "apcad-fd(order := declared, nonzero := [mcsat])"), "sat");
}

#[test]
fn a_polynomial_with_no_zero_under_the_lower_conjuncts_is_dropped() {
    let goal = Goal::new("vars w x y; w^2 + x^2 < 1 /\\ y^2 < x - w - 3");
    let run = goal.run("cad(order := declared, nonzero := [mcsat])");
    assert_eq!(run.answer(), "unsat");
    assert_eq!(run.profile.notes, ["cad: dropped 1 of 2 projection polynomials"]);
}

#[test]
fn kept_samples_spare_a_second_lifting() {
    let goal = Goal::new("vars x y z; x^2 + y^2 + z^2 <= 2 /\\ x*y*z >= 1");
    let second = |samples| {
        let (all, budget) = (formulas(&goal), Budget::unlimited());
        let order = Order::Declared.arrange(&all, &budget).unwrap();
        let mut cad = Cad::new(order, Options { samples, ..Options::default() });
        let spent = [(); 2].map(|()| {
            assert!(matches!(cad.decide(&all, None, None, &budget), Ok(Answer::Unsat(_))));
            budget.spent()
        });
        spent[1] - spent[0]
    };
    assert!(second(Samples::Kept) < second(Samples::Forgotten));
}
