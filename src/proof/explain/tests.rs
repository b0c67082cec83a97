use crate::budget::Budget;
use crate::num::Rng;
use crate::testing::{Goal, decide};

use super::Explanation;
use super::page::WIDTH;

fn explanation(claim: &str) -> Explanation {
    let (goal, budget) = (Goal::new(&format!("not ({claim})")), Budget::unlimited());
    let run = goal.run("run auto");
    match (run.proof(), run.model()) {
        (Some(proof), _) => Explanation::of_proof(&goal.problem, proof, &budget),
        (_, model) => Explanation::of_model(&goal.problem, model.expect("it is decided"), &budget),
    }
}

fn pages(claims: &[&str], write: fn(&Explanation) -> String) -> String {
    claims.iter().map(|claim| format!("# {claim}\n{}\n\n", write(&explanation(claim)))).collect()
}

#[test]
fn classical_inequalities_read_as_on_paper() {
    insta::assert_snapshot!(pages(
        &[
            "x > 0 ==> x + 1/x >= 2",
            "(a^2 + b^2)*(c^2 + d^2) >= (a*c + b*d)^2",
            "a, b, c > 0 ==> a/(b + c) + b/(c + a) + c/(a + b) >= 3/2",
            "a, b, c >= 0 ==> cyc(a, b, c: a^3 + a*b*c) >= sym(a, b, c: a^2*b)",
            "a, b, c > 0 and a*b*c = 1 ==> a + b + c >= 3",
            "a, b > 0 ==> sqrt(a*b) <= (a + b)/2",
            "a, b, c > 0 and a + b + c = 3 ==> sqrt(a) + sqrt(b) + sqrt(c) <= 3",
            "x + y = 1 ==> x^2 + y^2 >= 1/2",
            "x^2 + x + 1 > 0",
            "x > 1 and y > x ==> y^2 > 1",
            "1/(x^2 - x + 1) <= 4/3",
            "abs(x + y) <= abs(x) + abs(y)",
            "x + y = 3 and x*y = 2 ==> x^2 + y^2 = 5",
            "r >= 0 and r^2 = x ==> 2*r <= x + 1",
        ],
        Explanation::text
    ));
}

#[test]
fn other_answers_get_values_lemmas_or_an_outline() {
    insta::assert_snapshot!(pages(
        &[
            "x > 0 and x^2 = 2 ==> x^3 > 3",
            "x*y = 0 ==> x = 0 or y = 0",
            "forall x. exists y. y > x^2",
        ],
        Explanation::text
    ));
}

#[test]
fn what_is_supposed_or_named_is_announced() {
    insta::assert_snapshot!(pages(
        &[
            "r^3 = x and x <= -1 ==> r < 0",
            "r^2 = x and r >= 0 ==> x >= 0",
            "x*y > 0 and x > 0 ==> y > 0",
            "a + b > 2 ==> a > 1 or b > 1",
            "forall a, b, c > 0. cyc(a, b, c: a/(b + c)) > 3/2",
        ],
        Explanation::text
    ));
}

#[test]
fn equality_is_claimed_only_where_the_hypotheses_allow_it() {
    insta::assert_snapshot!(pages(
        &[
            "x > 2 ==> x^2 + 1 >= 2x",
            "x >= 2 ==> (x - 1)^2*(x + 1) >= 0",
            "x^2 + 2x + 1 >= 0",
            "x > 0 ==> x + 49/x >= 14",
            "x + y = 10 ==> x*y <= 25",
            "x^4 + 4 >= 4x^2",
        ],
        Explanation::text
    ));
}

#[test]
fn odd_roots_and_textbook_lines_get_an_argument() {
    insta::assert_snapshot!(pages(
        &[
            "cbrt(x^3 + 1) > x",
            "x <= 0 ==> cbrt(x) <= 0",
            "x /= y ==> x^2 + y^2 > 2x*y",
            "forall a, b > 0. a /= b ==> (a + b)/2 > sqrt(ab)",
            "x*y > 0 ==> x/y + y/x >= 2",
            "x*y < 0 ==> x/y + y/x <= -2",
            "a, b, c > 0 and a*b*c = 8 ==> a + b + c >= 6",
            "forall a, b > 0. cbrt(a) + cbrt(b) <= cbrt(4(a + b))",
            "forall a, b, c > 0. cyc(a, b, c: a/sqrt(a^2 + 8bc)) >= 1",
            "x > 1 ==> x^3 > x",
        ],
        Explanation::text
    ));
}

#[test]
fn a_false_claim_gets_no_argument() {
    for claim in [
        "cbrt(x) >= 0",
        "cbrt(x)*cbrt(y) + 1 > 0",
        "x*y < 0 ==> x/y + y/x >= 2",
        "x^2 + y^2 > 2x*y",
        "a, b, c > 0 and a*b*c = 8 ==> a + b + c >= 7",
        "a, b, c > 0 and 8a*b*c = 1 ==> a + b + c >= 3",
    ] {
        let (goal, proof) = (Goal::new(&format!("not ({claim})")), crate::proof::Proof::default());
        let budget = Budget::unlimited();
        let outline = crate::proof::Outline::new(&proof, &budget);
        let algebra = super::Algebra::new(&goal.problem.vars, &budget);
        assert!(super::afresh(&goal.problem, &outline, &algebra).is_none(), "{claim}");
    }
}

#[test]
fn latex_sets_greek_letters_indices_and_primes() {
    insta::assert_snapshot!(pages(
        &["α^2 + x_1^2 >= 2α*x_1", "x₁^2 + x'^2 >= 2x₁*x'", "x1^2 + x_1^2 >= 2x1*x_1"],
        Explanation::latex
    ));
}

#[test]
fn names_stay_text_in_latex() {
    insta::assert_snapshot!(pages(
        &[
            "a, b, c > 0 ==> a/(b + c) + b/(c + a) + c/(a + b) >= 3/2",
            "x1^2 + `\\input{a_b}$%`^2 >= 2*x1*`\\input{a_b}$%`",
        ],
        Explanation::latex
    ));
}

#[test]
fn without_budget_there_is_still_an_outline() {
    let goal = Goal::new("x^4 + y^4 < x^3*y + x*y^3");
    let run = goal.run("mcsat");
    let budget = Budget::unlimited().with_timeout(Some(std::time::Duration::ZERO));
    let text = Explanation::of_proof(&goal.problem, run.proof().unwrap(), &budget).text();
    assert!(text.starts_with("In outline"), "{text}");
}

#[test]
fn printed_identities_read_back_and_hold() {
    let (mut rng, mut checked) = (Rng::new(7), 0);
    for _ in 0..24 {
        let mut summand = || {
            let weight = ["1", "a", "b", "a*c"][rng.below(4)];
            let [i, j] = [(); 2].map(|()| rng.between(-2, 2));
            format!("{weight}*(a + {i}*b + {j}*c)^2")
        };
        let sum = format!("{} + {}", summand(), summand());
        let sum = if rng.below(2) == 0 { format!("cyc(a, b, c: {sum})") } else { sum };
        let divisor = ["1", "a", "(a + b)", "(a + b + c)"][rng.below(4)];
        let goal = Goal::new(&format!("a, b, c > 0 and not (({sum})/{divisor} >= 0)"));
        // Any proof will do, since the argument is made afresh.
        let proof = crate::proof::Proof::default();
        let text = Explanation::of_proof(&goal.problem, &proof, &Budget::unlimited()).text();
        assert!(text.lines().all(|line| line.len() <= WIDTH), "{text}");
        let joined = text.replace("\n    ", " ");
        let Some((identity, _)) = joined.split_once(" >= 0") else { continue };
        let Some((left, right)) = identity.split_once(" = ") else { continue };
        let denial = format!("a, b, c > 0 and ({left})*{divisor} /= ({right})*{divisor}");
        let goal = Goal::new(&denial);
        for _ in 0..3 {
            let [a, b, c] = [(); 3].map(|()| rng.between(1, 1000));
            let at = format!("a = {a} and b = {b} and c = {c} and {denial}");
            assert_eq!(decide(&at, "run auto"), "unsat", "{text}");
        }
        assert_eq!(goal.vars().in_scope().len(), 3, "{text}");
        checked += 1;
    }
    assert!(checked >= 18, "{checked}");
}
