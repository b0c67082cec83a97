use super::certificate::Certificate;
use super::*;
use crate::budget::Budget;
use crate::num::{Int, Rng};
use crate::poly::{Monomial, Poly, Var};

const ALGORITHMS: [Algorithm; 3] = [Algorithm::Buchberger, Algorithm::Otter, Algorithm::Discount];
const ORDERS: [Order; 3] = [Order::Lex, Order::GradedLex, Order::GradedReverseLex];

fn x(index: usize) -> Poly {
    Poly::var(Var::new(index))
}

fn int(value: i64) -> Poly {
    Poly::constant(value.into())
}

fn cyclic(n: usize) -> Vec<Poly> {
    let run = |start: usize, len| (0..len).fold(int(1), |p, i| p * x((start + i) % n));
    let sums = (1..n).map(|len| (0..n).map(|start| run(start, len)).sum());
    sums.chain([run(0, n) - int(1)]).collect()
}

fn katsura(n: i64) -> Vec<Poly> {
    let u = |i: i64| if i.abs() <= n { x(i.unsigned_abs() as usize) } else { Poly::zero() };
    let sums = (0..n).map(|m| (-n..=n).map(|l| u(l) * u(m - l)).sum::<Poly>() - u(m));
    sums.chain([(-n..=n).map(u).sum::<Poly>() - int(1)]).collect()
}

fn random_poly(rng: &mut Rng) -> Poly {
    Poly::from_terms((0..2 + rng.below(2)).map(|_| {
        let powers: Vec<_> = (0..rng.below(3)).map(|_| (Var::new(rng.below(4)), 1)).collect();
        (Monomial::from_powers(powers), rng.between(-4, 4).into())
    }))
}

fn random_system(rng: &mut Rng) -> Vec<Poly> {
    (0..2 + rng.below(4)).map(|_| random_poly(rng)).collect()
}

fn basis(polys: &[Poly], options: Options) -> Basis {
    Basis::of(polys, options, &Budget::unlimited()).unwrap()
}

fn with(algorithm: Algorithm, order: Order) -> Options {
    Options { algorithm: Some(algorithm), order, ..Options::default() }
}

fn certificate(basis: &Basis, derived: Derived) -> Certificate {
    basis.certificate(&[(derived, int(1))], &Budget::unlimited()).unwrap()
}

fn certifies(certificate: &Certificate, inputs: &[Poly], member: &Poly) -> bool {
    let common: Int = certificate.cofactors.values().map(|c| c.denominator().clone()).product();
    let parts = certificate.cofactors.iter().map(|(&number, cofactor)| {
        (cofactor.numerator() * &inputs[number]).scale(&(&common / cofactor.denominator()))
    });
    parts.sum::<Poly>() == member.scale(&common)
}

fn hypotheses(certificate: &Certificate) -> Vec<usize> {
    certificate.cofactors.keys().copied().collect()
}

fn flat(cofactors: impl IntoIterator<Item = (usize, Poly)>) -> Certificate {
    Certificate { cofactors: cofactors.into_iter().map(|(n, poly)| (n, poly.into())).collect() }
}

/// Checks the definition: the same ideal, every S-polynomial reduces to zero, nothing to simplify.
fn assert_reduced_basis(basis: &mut Basis, inputs: &[Poly]) {
    let members = basis.members();
    let mut must_vanish = inputs.to_vec();
    for &a in &members {
        assert!(certifies(&certificate(basis, a), inputs, &basis.poly(a)));
        for &b in members.iter().filter(|&&b| b != a) {
            assert!(basis.poly(a).terms().iter().all(|term| !basis.lead(b).divides(&term.0)));
            let lcm = basis.lead(a).lcm(basis.lead(b));
            let half = |own, other| {
                let poly = basis.poly(other);
                let leading = poly.terms().iter().find(|t| t.0 == *basis.lead(other)).unwrap();
                basis.poly(own).mul_term(&lcm.divide(basis.lead(own)).unwrap(), &leading.1)
            };
            must_vanish.push(half(a, b) - half(b, a));
        }
    }
    for poly in must_vanish {
        assert!(basis.reduce(&poly, &Budget::unlimited()).unwrap().remainder.is_zero());
    }
}

#[test]
fn every_loop_and_selection_gives_the_reduced_basis() {
    let mut rng = Rng::new(1);
    for round in 0..90 {
        let (inputs, order) = (random_system(&mut rng), ORDERS[round % 3]);
        let mut expected = basis(&inputs, Options { order, ..Options::default() });
        assert_reduced_basis(&mut expected, &inputs);
        for algorithm in ALGORITHMS {
            for selection in [Selection::Sugar, Selection::Degree, Selection::Normal].map(Some) {
                let options = Options { selection, ..with(algorithm, order) };
                assert_eq!(basis(&inputs, options).polys(), expected.polys(), "{inputs:?}");
            }
        }
    }
}

#[test]
fn the_classical_systems_have_bases_of_the_known_sizes() {
    for (inputs, size) in [(cyclic(4), 7), (cyclic(5), 20), (katsura(4), 13)] {
        for algorithm in ALGORITHMS {
            assert_eq!(basis(&inputs, with(algorithm, Order::default())).members().len(), size);
        }
    }
}

#[test]
fn the_orders_differ_as_defined() {
    let poly = [x(0) * x(2) * x(2) + x(1) * x(1) * x(2) + x(0) * x(0)];
    let leads = ORDERS.map(|order| {
        let basis = basis(&poly, Options { order, ..Options::default() });
        format!("{:?}", basis.lead(basis.members()[0]))
    });
    assert_eq!(leads, ["x0^2", "x0*x2^2", "x1^2*x2"]);
}

#[test]
fn a_reduction_is_an_identity() {
    let mut rng = Rng::new(2);
    for _ in 0..50 {
        let mut basis = basis(&random_system(&mut rng), Options::default());
        let poly = random_poly(&mut rng) * random_poly(&mut rng);
        let Reduction { scale, remainder, quotients } =
            basis.reduce(&poly, &Budget::unlimited()).unwrap();
        let multiples: Poly = quotients.iter().map(|(rule, q)| basis.poly(*rule) * q).sum();
        assert!(scale > Int::ZERO);
        assert_eq!(poly.scale(&scale), multiples + remainder);
    }
}

#[test]
fn a_run_that_is_stopped_again_and_again_ends_in_the_same_basis() {
    let (mut rng, budget) = (Rng::new(3), Budget::unlimited());
    for round in 0..60 {
        let (inputs, options) = (random_system(&mut rng), with(ALGORITHMS[round % 3], ORDERS[2]));
        let mut stopped = Basis::new(options);
        inputs.iter().for_each(|poly| stopped.add(poly, &budget).unwrap());
        let mut ticks = 40;
        while budget.within(ticks, || stopped.complete(&budget)).unwrap().is_none() {
            ticks += 7;
        }
        assert_eq!(stopped.polys(), basis(&inputs, options).polys());
    }
}

#[test]
fn backtracking_forgets_the_later_inputs() {
    let (mut rng, budget) = (Rng::new(4), Budget::unlimited());
    for algorithm in ALGORITHMS {
        let options = with(algorithm, Order::default());
        let (mut incremental, mut inputs, mut stack) = (Basis::new(options), vec![], vec![]);
        for _ in 0..150 {
            if rng.below(5) < inputs.len() {
                incremental.backtrack(stack.pop().unwrap());
                inputs.pop();
            } else {
                stack.push(incremental.checkpoint());
                inputs.push(random_poly(&mut rng));
                incremental.add(&inputs[inputs.len() - 1], &budget).unwrap();
            }
            if rng.below(3) > 0 {
                incremental.complete(&budget).unwrap();
                assert_eq!(incremental.polys(), basis(&inputs, options).polys());
            }
        }
    }
}

#[test]
fn chains_and_stars_of_equations_take_linear_work() {
    let shapes: [fn(usize) -> Poly; 2] = [|i| x(i) - x(i + 1) + int(1), |i| x(0) - x(i + 1)];
    for (shape, algorithm) in
        shapes.into_iter().flat_map(|s| [(s, None), (s, Some(Algorithm::Otter))])
    {
        let [small, large] = [200, 2000].map(|count| {
            let (inputs, budget) = ((0..count).map(shape).collect::<Vec<_>>(), Budget::unlimited());
            Basis::of(&inputs, Options { algorithm, ..Options::default() }, &budget).unwrap();
            budget.spent()
        });
        assert!(large < 11 * small, "{small} then {large}");
    }
}

/// Junges's example 4.1.1.
#[test]
fn a_member_knows_the_inputs_that_it_came_from() {
    let basis = basis(&[x(0), x(1) * x(1) + x(2), x(1)], Options::default());
    assert_eq!(basis.polys(), [x(2), x(1), x(0)]);
    let reasons: Vec<_> = basis.members().into_iter().map(|m| basis.hypotheses(m)).collect();
    assert_eq!(reasons, [vec![1, 2], vec![2], vec![0]]);
}

/// Example 4.2.6 of Passmore's thesis.
#[test]
fn proofs_of_different_sizes_can_both_be_locally_minimal() {
    let xy = x(0) * x(1);
    let inputs = [&xy * &xy - int(1), &xy * x(0), xy, x(0) + int(1), x(1) + int(1)];
    let mut basis = basis(&inputs, Options::default());
    let alpha = flat([(0, int(-1)), (1, x(1))]);
    let beta = flat([(2, int(1)), (3, -x(1)), (4, int(1))]);
    for proof in [alpha, beta, certificate(&basis, basis.unit().unwrap())] {
        let mut minimal = proof.clone();
        basis.minimise(&mut minimal, &Budget::unlimited()).unwrap();
        assert!(certifies(&proof, &inputs, &int(1)));
        assert_eq!(minimal, proof);
    }
}

/// Example 4.4.5 of Passmore's thesis.
#[test]
fn cofactor_subsumption_drops_an_equation_that_only_renamed() {
    let inputs = [
        x(1) - x(2),
        x(1) * x(3) * x(3) - x(1) * x(4) * x(4) + int(1),
        x(5) * x(4) - x(3),
        x(5) * x(3) - x(4),
    ];
    let mut basis = basis(&inputs, Options::default());
    let mut proof = certificate(&basis, basis.unit().unwrap());
    let printed = [x(4) * x(4) - x(3) * x(3), int(1), x(2) * x(3), -(x(2) * x(4))];
    assert_eq!(proof, flat(printed.into_iter().enumerate()));
    basis.minimise(&mut proof, &Budget::unlimited()).unwrap();
    assert_eq!(hypotheses(&proof), [1, 2, 3]);
    assert!(certifies(&proof, &inputs, &int(1)));
}

#[test]
fn basis_subsumption_drops_an_equation_that_follows_from_the_others() {
    let inputs = [x(0) - x(2), x(0) - x(1), x(1) - x(2)];
    let mut basis = basis(&inputs, Options::default());
    let mut proof = flat([(0, x(3)), (1, int(1)), (2, int(2))]);
    basis.minimise(&mut proof, &Budget::unlimited()).unwrap();
    assert_eq!(proof, flat([(1, x(3) + int(1)), (2, x(3) + int(2))]));
}

#[test]
fn minimising_keeps_a_proof_valid() {
    let mut rng = Rng::new(5);
    let mut shortened = 0;
    for _ in 0..150 {
        let inputs: Vec<_> = (0..6).map(|_| random_poly(&mut rng)).collect();
        let mut basis = basis(&inputs, Options::default());
        let Some(unit) = basis.unit() else { continue };
        let mut proof = certificate(&basis, unit);
        let before = proof.cofactors.len();
        basis.minimise(&mut proof, &Budget::unlimited()).unwrap();
        assert!(certifies(&proof, &inputs, &int(1)));
        shortened += usize::from(proof.cofactors.len() < before);
    }
    assert!(shortened > 0);
}
