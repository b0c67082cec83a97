//! The rules of Tiwari's calculus, with examples from section 6.3 of Passmore's thesis. The checker
//! sees every refutation.

use crate::num::Rng;
use crate::testing::{decide, random_goal};

#[track_caller]
fn refutes(goal: &str) {
    assert_eq!(decide(goal, "within 500000 steps full-gbrni"), "unsat", "{goal}");
}

/// Examples 6.3.2 and 6.3.7.
#[test]
fn a_pair_across_two_members_proves_the_root_criterion() {
    for order in ["grevlex", "grlex", "lex"] {
        let goal = "vars a b c x; a*x^2 + b*x + c = 0 /\\ 4*a*c - b^2 > 0";
        assert_eq!(decide(goal, &format!("full-gbrni(order := {order})")), "unsat");
    }
    refutes("a*x^2 + b*x + c = 0 /\\ b^2 - 4*a*c < 0");
}

/// Section 6.3.2.1.
#[test]
fn the_signs_of_its_terms_make_a_witness() {
    refutes("x^2*y^4 + 2*z^2 + 1 = 0");
}

#[test]
fn a_change_of_order_exposes_a_cancellation() {
    let goal = "v > 0 /\\ a >= 0 /\\ b >= 0 /\\ v + a - 1 = 0 /\\ a*b - a + 1 = 0";
    assert_eq!(decide(goal, "full-gbrni(gb-bound := 1)"), "unsat");
}

#[test]
fn squares_of_many_terms_are_completed() {
    refutes("(x + y + z)^2 + 1 = 0");
    refutes("(x*y - 2*z + 3)^2 + 1 = 0");
    refutes("(a + b - c + 2*d)^2 + (3*b + c - d)^2 + (c + 5*d - 1)^2 < 0");
}

#[test]
fn a_square_may_have_a_factor_of_known_sign() {
    refutes("w > 0 /\\ w*(x - 3*y)^2 < 0");
}

#[test]
fn terms_of_one_sign_that_add_up_to_zero_are_zero() {
    refutes("x^2 + y^4 = 0 /\\ x*z + y = 1");
    refutes("v > 0 /\\ v*x^3 = 0 /\\ x*y = 1");
    refutes("x >= y /\\ y >= z /\\ z >= x /\\ x /= z");
}

#[test]
fn the_search_ends_on_goals_that_have_solutions() {
    for goal in ["x*y > 1 /\\ x > 0", "a*x^2 + b*x + c = 0 /\\ b^2 > 4*a*c", "x^2 + y^2 < 1"] {
        assert_eq!(decide(goal, "full-gbrni"), "unknown");
    }
}

fn count(usual: usize) -> usize {
    std::env::var("BUDAN_GOALS").map_or(usual, |count| count.parse().expect("it is a number"))
}

fn linear_system(rng: &mut Rng) -> String {
    let vars = &["x", "y", "z", "w"][..1 + rng.below(4)];
    let (atoms, size) = (2 + rng.below(9), rng.between(1, 4));
    let atom = |_| {
        let mut terms = vars.iter().map(|var| format!("({})*{var} + ", rng.between(-size, size)));
        let sum: String = terms.by_ref().collect();
        let relation = ["<", "<=", "<=", ">", ">=", ">=", "=", "/="][rng.below(8)];
        format!("{sum}({}) {relation} 0", rng.between(1 - size, size - 1))
    };
    (0..atoms).map(atom).collect::<Vec<_>>().join(" /\\ ")
}

/// `BUDAN_GOALS` sets the number of systems.
#[test]
fn full_gbrni_refutes_the_linear_systems_that_simplex_does() {
    let (mut rng, mut refuted) = (Rng::new(12), 0);
    for _ in 0..count(60) {
        let goal = linear_system(&mut rng);
        let unsat = decide(&goal, "simplex") == "unsat";
        assert_eq!(decide(&goal, "full-gbrni") == "unsat", unsat, "{goal}");
        refuted += usize::from(unsat);
    }
    println!("{refuted} refuted");
    assert!(refuted > 0);
}

#[test]
fn no_rule_refutes_a_random_goal_that_has_a_solution() {
    let mut rng = Rng::new(13);
    for _ in 0..count(20) {
        let goal = random_goal(&mut rng, 3);
        for strategy in ["within 5000 steps full-gbrni", "within 2000 steps bounded-gbrni"] {
            if decide(&goal, strategy) == "unsat" {
                assert_eq!(decide(&goal, "mcsat"), "unsat", "{strategy} on {goal}");
            }
        }
    }
}
