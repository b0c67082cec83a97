//! Tests of the tactics for intervals, simplification, splitting, saturation, rules and structure.

use crate::budget::Budget;
use crate::num::Rng;
use crate::problem::Source;
use crate::testing::{Goal, cases, decide, progresses};

/// The cases that one step leaves, joined by ` | `.
fn after(goal: &str, strategy: &str) -> String {
    cases(goal, strategy).join(" | ")
}

#[test]
fn each_tactic_makes_the_progress_that_it_exists_for() {
    let steps = [
        ("x^2 + y^2 + z^2 < 1 /\\ x*y*z > 1", "interval-cp"),
        ("x^2 + y^2 <= 4 /\\ y >= 1", "interval-cp"),
        ("x^2 - 2*x + y^2 <= 0", "interval-cp"),
        ("(x - y)^2 + (y*z - 1)^4 < 0", "interval-cp"),
        ("x >= 0 /\\ x /= 0 /\\ y > 0 /\\ x*y <= 0", "interval-cp"),
        ("x*y = 6 /\\ y = 2", "interval-cp"),
        ("x^2 + y^2 + z^2 < 1 /\\ x*y*z > 1", "interval-cp(max-contractions := 2)"),
        ("x*y > 1", "interval-split(tm := x + y, pt := 1/2)"),
        ("0 < x < 4 /\\ x^2 > y /\\ y > 1", "interval-split"),
        ("x*y = 6 /\\ x > y /\\ y > 1", "quick-sat"),
        ("x^2 = 2", "quick-sat"),
        ("0 < x < 1 /\\ x^3 - 3*x + 2 <= 0", "univ-sturm-ineqs"),
        ("0 < x <= 1 /\\ x^3 - 3*x + 2 <= 0", "univ-sturm-ineqs"),
        ("x^4 - x + 1 > 0 /\\ x*y > 1", "univ-sturm-ineqs"),
        ("0 <= x <= 2 /\\ 0 <= y <= 2 /\\ x^3 + y^3 - 3*x*y < -1.01", "branch-and-prune"),
        ("0 <= x <= 2 /\\ 0 <= y <= 2 /\\ x^3 + y^3 - 3*x*y < -0.9999", "branch-and-prune"),
        ("0 <= x <= 1 /\\ 0 <= y <= 1 /\\ x + y - x*y > 1", "branch-and-prune"),
        ("x^4 - 3*x^3 + x + 7 < 0 \\/ x^2 - x + y^4 - y < -1", "branch-and-prune"),
        ("x = 2 /\\ 3*y = 1 /\\ x*z^2 > y + w", "demod-num"),
        ("y = x^2 + 1 /\\ z = y + x /\\ z*w > 1", "demod-lin"),
        ("(x - y)^2 * (z + 1)^3 > 0", "simp-parity"),
        ("x^2 * y <= 0", "simp-parity"),
        ("x^2 + 2*y^4 <= 0 /\\ x + z > 0", "fert-tsos"),
        ("x^2 + y^2 > 0", "fert-tsos"),
        ("(x - y)^2 + (z - 1)^2 = 0", "fert-tsos"),
        ("x^2 - 2*x*y + y^2 < 0 \\/ x^2*y^2 + 1 = 0", "fert-tsos"),
        ("x >= 0 /\\ x*y <= 1", "split-ineqs"),
        ("x > 1 /\\ y >= 0 /\\ z <= 0", "split-ineqs(atom := 1)"),
        ("x >= 1 /\\ y >= 0 /\\ z <= 0", "split-ineqs(max-splits := 1)"),
        ("(x > 0 \\/ y > 0) /\\ (z = 1 \\/ z = 2 \\/ z = 3)", "split-cases(max-cases := 4)"),
        ("x*y^2*z = 0 /\\ x + y > z", "idm-zpb"),
        ("x^2 = y^2", "int-dom-zpb"),
        ("x^2 = y^2", "int-dom-zpb-gen"),
        ("z > x*y + 1 /\\ z < x*y - w^2", "satur-lin"),
        ("x > 0 /\\ x*y - x*z < 0", "factor-sign"),
        ("x^2 + x*y + y^2 = 1", "satur-quad"),
        ("a*x^2 + b*x + 1 < 0", "satur-quad"),
        ("2*x^5 - 3*x^4 + x = 7", "satur-root-bounds"),
        ("x^3 + a*x^2 + b*x + c = 0", "satur-root-bounds"),
        ("x^4 + a*x^3 + b*x^2 + c*x + d = 0", "satur-root-bounds"),
        ("b > 0 /\\ x^6 + a*x^5 + b*x^4 + c*x^3 + d*x^2 + e*x + f = 0", "satur-root-bounds"),
        ("y > 0 /\\ w > 0 /\\ x*y > 0 /\\ w*z + y*x = 0", "apply-ruleset(name := force-sign)"),
        ("a > b /\\ c > 0 /\\ c*(a - b) < d + e", "apply-rule(name := force-sign-iii)"),
        ("x*y > 1 /\\ a^2 + b^2 < a*b", "split-parts"),
        ("x^2 = 2 /\\ a*b*c > a + 1", "split-parts(keep-largest? := true)"),
        ("a > 0 /\\ b > 0 /\\ a^3 + b^3 < a^2*b + a*b^2", "dehomogenize"),
        ("x^2 + y^2 < x*y", "dehomogenize"),
        ("x^3 > y", "dehomogenize"),
    ];
    let lines = steps
        .map(|(goal, strategy)| format!("{goal}\n  {strategy}\n  {}\n", after(goal, strategy)));
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn simplifiers_of_terms_change_what_is_written() {
    let written = |goal: &str, strategy: &str| {
        let goal = Goal::new(goal);
        let case = &goal.step(strategy).open_cases()[0];
        goal.printer().as_written(&case.facts()[0].formula, case)
    };
    assert_eq!(written("(x + 1)^2 > y/2", "canon-tms"), "2*x^2 + 4*x - y > -2");
    assert_eq!(written("(x + 1)^2 > y", "simp-zrhs"), "(x + 1)^2 - y > 0");
    assert_eq!(written("(x + 0)^2 > (2 + 3)*4", "simp-gls"), "(x + 0)^2 > 20");
    assert_eq!(written("1*(x + y)^2 + 0*z + (y - y) > 2", "simp-arith"), "(x + y)^2 > 2");
    assert_eq!(
        written("a = 0 /\\ b = 1 /\\ (x + a)*(y - x)^2*b > a*z", "run stable-simp"),
        "x*(y - x)^2 > 0"
    );
}

#[test]
fn the_examples_of_chapter_six_come_out_as_printed() {
    // 6.3.2 and 6.3.7.
    let quadratic = "a*x^2 + b*x + c = 0 /\\ b^2 - 4*a*c < 0";
    assert_eq!(decide(quadratic, "satur-quad"), "unsat");
    assert_eq!(decide(quadratic, "bounded-gbrni(saturate-by := satur-quad)"), "unsat");
    // 6.4.5.
    assert_eq!(decide("4*x^2 - 8*x*y + 4*y^2 + 1 <= 0", "satur-quad"), "unsat");
    // 6.4.1.5, multiplied out.
    assert_eq!(decide("(k - (x - 2*z + 3*w))^2 * x^2 < 0", "canon-tms; factor-sign"), "unsat");
    // 6.4.14: the equation of one half reduces the strict inequalities.
    let halves = cases("x*y <= 1 /\\ x^2*y^2 + z > 3", "split-ineqs into rcr-ineqs");
    assert_eq!(halves, ["x^2*y^2 + z > 3 /\\ x*y < 1", "z > 2 /\\ x*y = 1"]);
    // 6.4.16.
    assert_eq!(after("y1*x^2 + y2 < 0", "degree-shift"), "y1*x_sq + y2 < 0 /\\ x_sq >= 0");
}

#[test]
fn kennedys_bounds_as_printed_are_refused_and_the_corrected_ones_are_proved() {
    let define = |text: &str| {
        let mut library = Goal::new("x > 0").library;
        library
            .load(&Source::new("test", text), &Budget::unlimited())
            .map_err(|error| error.brief())
    };
    let quartic = "defrule k4 x^4 + x^3 - x^2 + a1*x + a0 = 0 /\\ a1 = 1 ==> 4*x^3 <=";
    let refusal = define(&format!("{quartic} 1 + a1^2 - 4*a0.")).unwrap_err();
    assert!(refusal.contains("rule `k4` is false at x = "), "{refusal}");
    assert_eq!(define(&format!("{quartic} 4 + a1^2 - 4*a0.")), Ok(()));
}

#[test]
fn faulty_rules_get_errors() {
    let texts = [
        "defrule r x > 0 ==> x > 1.",
        "defrule r x > 0 \\/ x < 0 ==> x^2 > 0.",
        "defrule r x > 0 ==> 1/x > 0.",
        "defrule r.",
        "defruleset s force-sign-i.",
        "defruleset s {force-sign-i, force-sing-ii}.",
    ];
    let errors = texts.map(|text| {
        let mut library = Goal::new("x > 0").library;
        library.load(&Source::new("rules", text), &Budget::unlimited()).unwrap_err().to_string()
    });
    insta::assert_snapshot!(errors.join("\n\n"));
}

#[test]
fn rules_match_modulo_the_order_of_sums_and_products() {
    let rule = "defrule am-gm x*y > z ==> x^2 + y^2 > 2*z.";
    for goal in ["b*a > c + d", "d + c - a*b < 0", "(a + 1)*b > c + d"] {
        let goal = Goal::new(goal).with(rule);
        let case = &goal.step("apply-rule(name := am-gm)").open_cases()[0];
        let found =
            ["a^2 + b^2 > 2*(c + d)", "(a + 1)^2 + b^2 > 2*(c + d)"].map(|text| goal.formula(text));
        assert!(case.formulas().any(|formula| found.contains(formula)));
    }
    assert!(!progresses("a >= 0 /\\ b > 0 /\\ c > a*b", "apply-rule(name := force-sign-iii)"));
}

#[test]
fn a_variable_of_a_rule_matches_a_number_written_or_not() {
    let rules = "defrule qds a*x^2 + b*x + c = 0 ==> b^2 >= 4*a*c.\n\
                 defrule above x*y > z + 1 ==> x^2 + y^2 > 2*z + 2.";
    for (goal, rule) in [
        ("y^2 + v*y + w = 0 /\\ v^2 < 4*w", "qds"),
        ("2*y^2 + y + 5 = 0", "qds"),
        ("u*y^2 + w = 0 /\\ u*w > 0", "qds"),
        ("u + v + w = 0 /\\ v^2 < 4*u*w", "qds"),
        ("a*b > 3 /\\ a^2 + b^2 < 6", "above"),
    ] {
        let run = Goal::new(goal).with(rules).run(&format!("apply-rule(name := {rule})"));
        assert_eq!(run.answer(), "unsat", "{goal}");
    }
}

#[test]
fn a_rule_takes_numbers_for_coefficients_before_it_takes_one_for_their_variable() {
    for (goal, conclusion) in [
        ("y^2 + 3*y + w = 0", "9 >= 4*w"),
        ("y^2 + w = 0", "w <= 0"),
        ("w*y^2 + 3*y + 1 = 0", "9 >= 4*w"),
        ("2*y^2 + w*y + 1 = 0", "w^2 >= 8"),
    ] {
        let goal = Goal::new(goal).with("defrule qds a*x^2 + b*x + c = 0 ==> b^2 >= 4*a*c.");
        let case = &goal.step("apply-rule(name := qds)").open_cases()[0];
        assert!(case.formulas().any(|f| *f == goal.formula(conclusion)), "{conclusion}");
    }
}

#[test]
fn a_rule_is_proved_by_the_strategy_that_it_names_and_never_by_itself() {
    let define = |text: &str| crate::Prover::new().define(text).map_err(|error| error.brief());
    assert_eq!(define("defrule r(by := [simplify; cad])\n  (x > y) ==> x^3 > y^3."), Ok(()));
    for (text, cause) in [
        ("defrule r(by := simplex) x > y ==> x^3 > y^3.", "could not be proved"),
        ("defrule r(by := mcsat) x > 0 ==> x > 1.", "is false"),
        ("defrule r(by := mcsta) x^2 >= 0.", "unknown tactic"),
        ("defrule r(with := mcsat) x^2 >= 0.", "one parameter"),
        (
            "defstrat own [apply-rule(name := r)].\ndefrule r(by := own) x > 0 ==> x > 1.",
            "unknown rule",
        ),
        (
            "defrule r x^2 >= 0.\ndefrule r(by := apply-rule(name := r)) x > 0 ==> x > 1.",
            "could not be proved",
        ),
    ] {
        assert!(define(text).unwrap_err().contains(cause), "{text}");
    }
}

#[test]
fn sums_and_products_of_sums_of_squares_are_seen() {
    let (p, q) = ("((x - y)^2 + 1)", "((y - z)^2 + 2)");
    for goal in [
        format!("{p}*{q} <= 0"),
        format!("-{p}^3*{q}/2 >= (x - z)^2"),
        format!("{p}*({p}*{q} + x*x) + 3 = 2"),
        format!("{p}*((x - z)^2 + y^2) < 0"),
    ] {
        assert_eq!(Goal::new(&goal).run("fert-tsos").answer(), "unsat", "{goal}");
    }
    assert!(!progresses(&format!("{p}*((y - z)^2 - 2) <= 0"), "fert-tsos"));
}

#[test]
fn a_variable_that_is_only_in_a_conclusion_takes_each_variable() {
    let goal = Goal::new("a^2 + b^2 < 2*a*b").with("defrule square x^2 + y^2 >= 2*x*y.");
    assert_eq!(goal.run("apply-rule(name := square)").answer(), "unsat");
}

fn sum_of_squares(count: usize) -> String {
    (0..count).map(|n| format!("x{n}^2")).collect::<Vec<_>>().join(" + ")
}

#[test]
fn intervals_prove_hongs_problems() {
    for count in [1, 2, 7, 20] {
        let product = (0..count).map(|n| format!("x{n}")).collect::<Vec<_>>().join("*");
        assert_eq!(
            decide(&format!("{} < 1 /\\ {product} > 1", sum_of_squares(count)), "interval-cp"),
            "unsat"
        );
    }
}

#[test]
fn the_work_of_intervals_on_a_sum_of_squares_grows_linearly() {
    let work = |count| {
        let (goal, budget) =
            (Goal::new(&format!("{} < 0", sum_of_squares(count))), Budget::unlimited());
        assert_eq!(goal.try_run("interval-cp", &goal.settings, &budget).unwrap().answer(), "unsat");
        budget.spent()
    };
    assert!(work(2000) < 11 * work(200));
}

#[test]
fn a_sum_that_several_atoms_share_has_an_interval() {
    for goal in [
        "x + y > 2 /\\ x + y < 1 - z^2",
        "x + y > 1 + w^2 /\\ z^2 + 3*y + 3*x < 0",
        "x*y - z > 1 /\\ u + v > 1 /\\ 2*x*y + u - 2*z + v + w^2 < 3",
        "x + y + z + w^2 < 0 /\\ x + y > u^2 /\\ z >= 0",
    ] {
        assert_eq!(decide(goal, "interval-cp"), "unsat", "{goal}");
    }
    assert_eq!(decide("x + y > 2 /\\ x + 2*y < 1 - z^2", "interval-cp"), "unknown");
}

#[test]
fn repeated_propagation_ends_where_it_would_converge_for_ever() {
    for goal in [
        "0 <= x <= 1 /\\ x <= y/2 /\\ y <= x/2",
        "x >= 1 /\\ y >= x^2 + 1 /\\ x >= y^2",
        "x^2 = 2 /\\ x*y = 1",
    ] {
        assert_ne!(decide(goal, "repeat interval-cp"), "sat");
    }
}

#[test]
fn thirteen_weak_inequalities_make_8192_cases() {
    let goal = (0..13).map(|n| format!("x{n} >= 0")).collect::<Vec<_>>().join(" /\\ ");
    let run = Goal::new(&goal).step("split-ineqs");
    assert_eq!(run.tree.descendants().iter().map(|(_, goal)| goal.len()).max(), Some(8192));
}

#[test]
fn the_waterfall_decides_goals_at_each_of_its_levels() {
    for (goal, answer) in [
        ("x^2 + y^2 < 1 /\\ x*y > 1", "unsat"),
        ("a*x^2 + b*x + c = 0 /\\ b^2 < 4*a*c", "unsat"),
        ("x^4 = y^4 /\\ x > y /\\ x + y > 0", "unsat"),
        ("a > 0 /\\ b > 0 /\\ a^3 + b^3 < a^2*b + a*b^2", "unsat"),
        ("x^2 = 2 /\\ abs(y - x) < 1/10 /\\ u^3 + u = 1", "sat"),
    ] {
        assert_eq!(decide(goal, "run waterfall"), answer, "{goal}");
    }
}

#[test]
fn models_are_carried_back() {
    for (goal, strategy) in [
        ("x^4 + y^3 = 3 /\\ y^3 < 0 /\\ x^8 > 5", "degree-shift; mcsat"),
        ("y = x^2 + 1 /\\ z = y + x /\\ z^2 = 5", "demod-lin; mcsat"),
        ("x < 0 /\\ x^2*z = 2*y^2*z /\\ z > 0", "repeat dehomogenize; mcsat"),
        ("x^2 = 2 /\\ a*b > 1 /\\ u/v = 3", "split-parts(keep-largest? := true); mcsat"),
    ] {
        assert_eq!(decide(goal, strategy), "sat", "{goal}");
    }
}

/// A few atoms over three variables: bounds, products of short sums, and powers.
fn random_goal(rng: &mut Rng) -> String {
    let pick = |rng: &mut Rng, from: &[&'static str]| from[rng.below(from.len())];
    let factor = |rng: &mut Rng| {
        let (x, y) = (pick(rng, &["x", "y", "z"]), pick(rng, &["x", "y", "z", "1", "1/3"]));
        let base = if rng.below(2) == 0 {
            x.to_owned()
        } else {
            format!("({x} + {}*{y})", rng.between(-2, 2))
        };
        base + pick(rng, &["", "", "", "^2"])
    };
    let atom = |rng: &mut Rng| {
        let left = match rng.below(4) {
            0 => pick(rng, &["x", "y", "z"]).to_owned(),
            1 => format!("{}*{}", factor(rng), factor(rng)),
            _ => format!("{} + {}*{}", factor(rng), rng.between(-2, 3), factor(rng)),
        };
        format!(
            "{left} {} {}",
            pick(rng, &["<", "<=", "=", ">=", ">", "/="]),
            pick(rng, &["0", "0", "0", "1", "-1", "2"])
        )
    };
    (0..2 + rng.below(4)).map(|_| atom(rng)).collect::<Vec<_>>().join(" /\\ ")
}

#[test]
fn every_step_keeps_the_answer_and_has_a_proof() {
    let tactics = [
        "interval-cp",
        "interval-split",
        "branch-and-prune(max-boxes := 30)",
        "quick-sat(max-tries := 5)",
        "univ-sturm-ineqs",
        "demod-num",
        "demod-lin",
        "simp-parity",
        "fert-tsos",
        "degree-shift",
        "split-ineqs",
        "idm-zpb-gen",
        "satur-lin",
        "factor-sign",
        "satur-quad",
        "satur-root-bounds",
        "split-parts",
        "dehomogenize",
        "apply-ruleset(name := force-sign)",
    ];
    let mut rng = Rng::new(5);
    for _ in 0..25 {
        let text = random_goal(&mut rng);
        let goal = Goal::new(&text);
        let expected = goal.run("mcsat").answer();
        for tactic in tactics {
            let run = goal.run(&format!("when (gd = 0) {tactic}; mcsat"));
            assert_eq!(run.answer(), expected, "{tactic} on {text}");
        }
    }
}
