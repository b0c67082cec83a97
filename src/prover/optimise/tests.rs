use crate::budget::Budget;
use crate::num::Rng;
use crate::problem::{GoalFile, Intent, Scope, Source};
use crate::prover::Prover;

use super::{Aim, Attainment, DEFAULT_GAP, Extent, doubt};

/// What is found with evidence, which the checker must accept.
fn certified(term: &str, formula: &str, maximize: bool, gap: f64) -> super::Finding {
    let goal = GoalFile::of_formula(Scope::default(), &Source::new("formula", formula)).unwrap();
    let inquiry = goal.inquiry(Intent::Check).unwrap();
    let (query, text) = inquiry.with_objective(&Source::new("objective", term), maximize).unwrap();
    let (aim, budget) =
        (Aim { term: Some(&text), gap, record: true, progress: &|_| {} }, Budget::unlimited());
    let mut all = Prover::new().optimise(&query, aim, &budget).unwrap();
    assert_eq!(
        all.reason.or(doubt(&all.entry, &inquiry.query(), &budget)).map(|why| why.to_string()),
        None,
        "{term}, {formula}"
    );
    all.outcomes.swap_remove(0).finding
}

#[test]
fn known_optima_are_found_with_and_without_evidence() {
    for (term, formula, maximize, known) in [
        ("x*y", "x^2 + y^2 <= 1", true, "maximum = 1/2"),
        ("x + y", "x^2 + y^2 = 1", true, "maximum = 1.414213… (root 2 of x^2 - 2)"),
        (
            "3*x + 2*y",
            "x + y <= 4 and x + 3*y <= 6 and 0 <= x <= 3 and y >= 0",
            true,
            "maximum = 11",
        ),
        ("x", "x > 1", false, "infimum = 1"),
        ("x", "x*y = 1 and y > 0", false, "infimum = 0"),
        ("x^2 + (x*y - 1)^2", "true", false, "infimum = 0"),
        ("6*y^2 - x^2", "true", false, "unbounded"),
        ("x", "x^2 < 0", false, "unsat"),
        ("x + 1/x", "x > 0", false, "minimum = 2"),
        ("x", "x^2 = 4 or (x^2 < 9 and x < 1)", true, "maximum = 2"),
        ("abs(x - 1) + abs(x + 2)", "true", false, "minimum = 3"),
        ("k", "forall a, b. a^2 + b^2 >= k*a*b", true, "maximum = 2"),
        ("k", "forall x. x^2 + 1 > k*x", true, "supremum = 2"),
        ("a^2 + b^2 + c^2 + d^2 + e^2 + f^2 + g^2", "a > 0", false, "infimum = 0"),
        ("7", "x > 0", false, "minimum = 7"),
    ] {
        let prover = Prover::new();
        let plain =
            if maximize { prover.maximize(term, formula) } else { prover.minimize(term, formula) };
        assert_eq!(plain.unwrap().to_string(), known, "{term}, {formula}");
        assert_eq!(
            certified(term, formula, maximize, DEFAULT_GAP).to_string(),
            known,
            "{term}, {formula}"
        );
    }
}

/// A sum of shifted squares has its least value over a box at the nearest point, side by side.
#[test]
fn a_separable_objective_has_the_sum_of_its_minima() {
    let mut rng = Rng::new(16);
    for _ in 0..6 {
        let (mut terms, mut bounds, mut least) = (Vec::new(), Vec::new(), 0);
        for index in 0..3 {
            let [centre, low] = [(); 2].map(|()| rng.below(9) as i64 - 4);
            terms.push(format!("(x{index} - ({centre}))^2"));
            bounds.push(format!("{low} <= x{index} <= {}", low + 2));
            least += (centre.clamp(low, low + 2) - centre).pow(2);
        }
        let finding = certified(&terms.join(" + "), &bounds.join(" and "), false, 0.0);
        assert_eq!(finding.to_string(), format!("minimum = {least}"));
    }
}

#[test]
fn branch_and_bound_encloses_what_is_too_dear_to_know() {
    let term = "a*b + b*c + c*d + d*e - e*a + a^3";
    let sides = "a^2 + b^2 <= 1 and b^2 + c^2 <= 2 and c^2 + d^2 <= 3 and d^2 + e^2 <= 2";
    let finding = certified(term, sides, false, 0.05);
    let [Some(lower), Some(upper)] = finding.bounds() else { panic!("{finding}") };
    assert!(matches!(finding.extent, Extent::Between(_)) && upper - lower <= 0.05 * upper.abs());
    let below = format!("{sides} and {term} < {upper} + 1/1000");
    assert_eq!(Prover::new().check(&below).unwrap().to_string(), "sat");
}

#[test]
fn the_library_gives_the_value_the_point_and_the_bounds() {
    let optimum = Prover::new().maximize("x*(3 - x)", "true").unwrap();
    assert_eq!(
        (optimum.attainment(), optimum.bounds()),
        (Attainment::Attained, (Some(2.25), Some(2.25)))
    );
    assert_eq!(optimum.model().unwrap().to_string(), "x = 3/2");
    assert!(Prover::new().minimize("x > 0", "true").is_err());
}
