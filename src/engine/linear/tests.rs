use super::{guess_and_solve, linearize, relax};
use crate::budget::{Budget, Stopped};
use crate::engine::{Fact, Verdict, local, subtropical};
use crate::logic::{Formula, Problem, Relation, Sort, Vars};
use crate::num::{Int, Rng};
use crate::poly::{Monomial, Poly, Var};
use crate::proof::{Entry, Recorder};

const TICKS: u64 = 1_000_000;

fn random_poly(unknowns: &[Var], degree: usize, rng: &mut Rng) -> Poly {
    let mut term = || {
        let factors = (0..rng.below(degree + 1)).map(|_| unknowns[rng.below(unknowns.len())]);
        let monomial = factors.collect::<Vec<_>>().into_iter().map(Monomial::var);
        (monomial.fold(Monomial::one(), |a, b| a.mul(&b)), Int::from(rng.between(-3, 3)))
    };
    Poly::from_terms([term(), term(), term()])
}

/// Clauses over four variables, of which the first `finite` take two values each.
fn random_problem(degree: usize, clauses: usize, finite: usize, rng: &mut Rng) -> Problem {
    use Relation::*;
    let vars = Vars::default();
    let unknowns = ["a", "b", "c", "d"].map(|name| vars.declare(name, Sort::Real));
    let mut assertions = Vec::new();
    for &var in &unknowns[..finite] {
        let mut offset =
            || Poly::var(var).scale(&2.into()) - Poly::constant(rng.between(-3, 3).into());
        assertions.push(Formula::or([offset(), offset()].map(|p| Formula::atom(&p, Eq))));
    }
    while assertions.len() < clauses {
        let width = 1 + rng.below(3);
        let clause = Formula::or((0..width).map(|_| {
            Formula::atom(
                &random_poly(&unknowns, degree, rng),
                [Lt, Le, Eq, Ne, Ge, Gt][rng.below(6)],
            )
        }));
        assertions.extend(clause.as_constant().is_none().then_some(clause));
    }
    Problem {
        vars,
        assertions,
        terms: Default::default(),
        written: Default::default(),
        subterms: Default::default(),
    }
}

/// How many of 100 problems `decide` satisfies and refutes. The checker confirms each answer.
fn tally(
    problem: impl Fn(&mut Rng) -> Problem,
    decide: impl Fn(&[Fact], Recorder, &Budget) -> Result<Option<Verdict>, Stopped>,
) -> (usize, usize) {
    let (budget, mut rng, mut counts) = (Budget::unlimited(), Rng::new(7), (0, 0));
    for _ in 0..100 {
        let problem = problem(&mut rng);
        let run = |recorder: Recorder| {
            let fact = |(number, formula): (usize, &Formula)| Fact {
                formula: formula.clone(),
                proof: recorder.assertion(number, formula),
            };
            let facts: Vec<_> = problem.assertions.iter().enumerate().map(fact).collect();
            budget.within(TICKS, || decide(&facts, recorder, &budget)).unwrap().flatten()
        };
        // Without proofs the simplex takes short cuts, so both ways must agree.
        match (run(Recorder::new(true)), run(Recorder::new(false))) {
            (Some(Verdict::Sat(mut first)), Some(Verdict::Sat(mut second))) => {
                assert_eq!(first.first_failure(&problem, &budget), Ok(None));
                assert_eq!(second.first_failure(&problem, &budget), Ok(None));
                counts.0 += 1;
            }
            (Some(Verdict::Unsat(proof)), Some(Verdict::Unsat(_))) => {
                let certificate = Entry::refutation(&problem, &proof, &budget);
                assert_eq!(certificate.verify(&problem, &budget).unwrap().trusted, []);
                counts.1 += 1;
            }
            (Some(_), Some(_)) => panic!("opposite answers to {:?}", problem.assertions),
            _ => {}
        }
    }
    counts
}

fn formulas(facts: &[Fact]) -> Vec<Formula> {
    facts.iter().map(|fact| fact.formula.clone()).collect()
}

#[test]
fn the_simplex_decides_every_linear_problem() {
    let (sat, unsat) = tally(|rng| random_problem(1, 14, 0, rng), relax);
    assert!(sat + unsat == 100 && sat > 20 && unsat > 20, "{sat} {unsat}");
}

#[test]
fn many_atoms_on_few_unknowns_are_ordered_with_proofs() {
    let (sat, unsat) = tally(|rng| random_problem(1, 14, 2, rng), relax);
    assert!(sat + unsat == 100 && sat > 10 && unsat > 10, "{sat} {unsat}");
}

#[test]
fn listed_values_of_a_cover_decide_a_problem_without_lemmas() {
    let decide = |facts: &[Fact], recorder, budget: &Budget| linearize(facts, 0, recorder, budget);
    let (sat, unsat) = tally(|rng| random_problem(3, 9, 4, rng), decide);
    assert!(sat + unsat == 100 && sat > 20 && unsat > 20, "{sat} {unsat}");
}

#[test]
fn lemmas_decide_most_small_problems() {
    let decide = |facts: &[Fact], recorder, budget: &Budget| linearize(facts, 50, recorder, budget);
    let (sat, unsat) = tally(|rng| random_problem(2, 12, 0, rng), decide);
    assert!(sat + unsat > 70 && sat > 15 && unsat > 15, "{sat} {unsat}");
}

#[test]
fn guesses_find_models_and_refute_only_with_a_proof() {
    let decide =
        |facts: &[Fact], recorder, budget: &Budget| guess_and_solve(facts, 8, 2, recorder, budget);
    let (sat, unsat) = tally(|rng| random_problem(2, 10, 1, rng), decide);
    assert!(sat > 30 && unsat > 5, "{sat} {unsat}");
}

#[test]
fn subtropical_models_are_exact() {
    let (sat, _) = tally(
        |rng| random_problem(5, 4, 0, rng),
        |facts, _, budget| Ok(subtropical::search(&formulas(facts), budget)?.map(Verdict::Sat)),
    );
    assert!(sat > 60, "{sat}");
}

#[test]
fn local_search_models_are_exact() {
    let (sat, _) = tally(
        |rng| random_problem(4, 6, 0, rng),
        |facts, _, budget| Ok(local::search(&formulas(facts), 1000, 0, budget)?.map(Verdict::Sat)),
    );
    assert!(sat > 70, "{sat}");
}
