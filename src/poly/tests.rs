use num_traits::Zero;

use super::modular::Interpolation;
use super::pseudo_division::PseudoDivision;
use super::samples::{dense, poly, random};
use super::*;
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, Rng};

const X: Var = Var(0);

fn for_seeds(count: u64, test: impl Fn(&mut Rng, &Budget) -> Result<(), Stopped>) {
    (0..count).for_each(|seed| test(&mut Rng::new(seed), &Budget::unlimited()).unwrap());
}

fn any(rng: &mut Rng, degree: usize) -> Poly {
    let (vars, terms, bits) = (1 + rng.below(3), 2 + rng.below(4), [2, 4, 70][rng.below(3)]);
    random(rng, vars, degree, terms, bits)
}

fn product(factors: &Factors) -> Poly {
    let powers = factors.factors.iter().flat_map(|(p, k)| std::iter::repeat_n(p, *k as usize));
    powers.fold(Poly::constant(factors.unit.clone()), |product, p| product * &**p)
}

fn factors(poly: &Poly) -> Factors {
    poly.factorize(&Budget::unlimited()).unwrap()
}

/// By Bareiss's elimination.
fn determinant(mut rows: Vec<Vec<Poly>>, budget: &Budget) -> Result<Poly, Stopped> {
    let (mut previous, mut negated) = (Poly::one(), false);
    for k in 0..rows.len() {
        let Some(pivot) = (k..rows.len()).find(|&i| !rows[i][k].is_zero()) else {
            return Ok(Poly::zero());
        };
        rows.swap(k, pivot);
        negated ^= k != pivot;
        let size = rows.len();
        for (i, j) in (k + 1..size).flat_map(|i| (k + 1..size).map(move |j| (i, j))) {
            let minor = &rows[k][k] * &rows[i][j] - &rows[i][k] * &rows[k][j];
            rows[i][j] = minor.divided_by(&previous, budget)?;
        }
        previous = rows[k][k].clone();
    }
    Ok(if negated { -previous } else { previous })
}

/// The principal subresultant coefficient of index `j`, from its definition.
fn sylvester(f: &Poly, g: &Poly, j: u32, budget: &Budget) -> Result<Poly, Stopped> {
    let (m, n) = (f.degree_in(X), g.degree_in(X));
    let row = |p: &Poly, shift: u32| -> Vec<Poly> {
        let shifted = p.mul_term(&Monomial::power(X, shift), &Int::ONE);
        (j..m + n - j).rev().map(|exponent| shifted.coefficient_in(X, exponent)).collect()
    };
    let upper = (0..n - j).rev().map(|shift| row(f, shift));
    determinant(upper.chain((0..m - j).rev().map(|shift| row(g, shift))).collect(), budget)
}

#[test]
fn evaluation_respects_sums_products_and_substitution() {
    for_seeds(60, |rng, budget| {
        let (terms, bits) = (1 + rng.below(20), [3, 60, 130][rng.below(3)]);
        let degree = [2, 40][rng.below(2)];
        let (f, g) = (random(rng, 3, degree, terms + 1, bits), random(rng, 3, 2, 9, bits));
        let point =
            [(); 3].map(|()| Rational::new(rng.between(-9, 9).into(), rng.between(1, 5).into()));
        let value = |p: &Poly| p.evaluate(|var| &point[var.index()], budget);
        assert_eq!(value(&(&f * &g))?, value(&f)? * value(&g)?);
        assert_eq!(value(&(&f - &g))?, value(&f)? - value(&g)?);
        let inner = value(&f)?;
        let moved =
            g.evaluate(|var| if var == X { &inner } else { &point[var.index()] }, budget)?;
        assert!(
            degree > 2 || terms > 8 || value(&g.substitute(X, &f, &Poly::one(), budget)?)? == moved
        );
        Ok(())
    });
}

#[test]
fn division_undoes_multiplication() {
    for_seeds(100, |rng, budget| {
        let (f, g) = (any(rng, 4), any(rng, 3));
        assert_eq!((&f * &g).divide_exact(&g, budget)?.as_ref(), Some(&f));
        assert_eq!((&f * &g + Poly::one()).divide_exact(&g, budget)?, None);
        let PseudoDivision { power, quotient, remainder } = f.pseudo_divide(&g, X, budget)?;
        assert_eq!(g.leading_coefficient_in(X).pow(power, budget)? * f, quotient * g + remainder);
        Ok(())
    });
}

#[test]
fn the_gcd_holds_a_planted_factor_and_agrees_with_subresultants() {
    for_seeds(120, |rng, budget| {
        let common = any(rng, 2);
        let (f, g) = (any(rng, 2) * &common, any(rng, 2) * &common);
        let divisor = f.gcd(&g, budget)?;
        assert!(divisor.divide_exact(&common, budget)?.is_some());
        let (a, b) = (f.divided_by(&divisor, budget)?, g.divided_by(&divisor, budget)?);
        assert_eq!(a.gcd(&b, budget)?, Poly::one());
        if f.len() + g.len() < 16 {
            assert_eq!(gcd::by_subresultants(&f, &g, X, budget)?, divisor.primitive().1);
        }
        Ok(())
    });
}

#[test]
fn resultants_and_subresultants_are_sylvesters_determinants() {
    for_seeds(150, |rng, budget| {
        let mut operand = || {
            let (vars, terms) = (1 + rng.below(2), 2 + rng.below(3));
            random(rng, vars, 7 - 2 * vars, terms, 3)
        };
        let (f, g) = (operand(), operand());
        assert_eq!(f.resultant(&g, X, budget)?, sylvester(&f, &g, 0, budget)?);
        for (c, j) in f.principal_subresultant_coefficients(&g, X, budget)?.into_iter().zip(0..) {
            assert_eq!(c, sylvester(&f, &g, j, budget)?);
        }
        Ok(())
    });
}

#[test]
fn interpolation_gives_the_same_resultant_where_degrees_drop() {
    for_seeds(80, |rng, budget| {
        let (f, g) = (any(rng, 3), any(rng, 2));
        if f.contains(X) && g.contains(X) {
            let plan = Interpolation::new([&f, &g], X).unwrap();
            assert_eq!(plan.run(budget)?, f.subresultants(&g, X, budget)?[0]);
        }
        Ok(())
    });
}

#[test]
fn the_discriminant_is_the_resultant_with_the_derivative() {
    for_seeds(60, |rng, budget| {
        let f = random(rng, 2, 4, 4, 4);
        let degree = f.degree_in(X);
        if degree >= 2 {
            let scaled = f.discriminant(X, budget)? * f.leading_coefficient_in(X);
            let signed = if (degree * (degree - 1) / 2) % 2 == 1 { -scaled } else { scaled };
            assert_eq!(signed, f.resultant(&f.derivative(X), X, budget)?);
        }
        Ok(())
    });
}

#[test]
fn the_factors_of_a_product_are_those_of_its_parts() {
    for_seeds(150, |rng, budget| {
        let mut parts: Vec<Poly> = (0..2 + rng.below(2)).map(|_| any(rng, 2)).collect();
        if parts.len() == 2 && rng.below(3) == 0 {
            parts.push(parts[0].clone());
        }
        let whole = parts.iter().fold(Poly::one(), |product, part| product * part);
        let found = factors(&whole);
        assert_eq!(product(&found), whole);
        let listed = |factors: Factors| {
            factors.factors.into_iter().flat_map(|(p, k)| std::iter::repeat_n(p, k as usize))
        };
        let mut expected: Vec<_> = parts.iter().map(factors).flat_map(listed).collect();
        expected.sort();
        assert_eq!(listed(found).collect::<Vec<_>>(), expected);
        let square_free = whole.square_free(budget)?;
        assert_eq!(product(&square_free), whole);
        let distinct = square_free.factors.iter().map(|part| factors(&part.0).factors.len());
        expected.dedup();
        assert_eq!(distinct.sum::<usize>(), expected.len());
        Ok(())
    });
}

#[test]
fn long_univariate_products_come_apart() {
    for_seeds(15, |rng, _| {
        let parts = [(); 3].map(|()| random(rng, 1, 9, 12, 90));
        let whole = &parts[0] * &parts[1] * &parts[2];
        let count = |p: &Poly| factors(p).factors.iter().map(|factor| factor.1).sum::<u32>();
        assert_eq!(product(&factors(&whole)), whole);
        assert_eq!(count(&whole), parts.iter().map(count).sum::<u32>());
        Ok(())
    });
}

#[test]
fn a_binomial_has_a_cyclotomic_factor_for_each_divisor() {
    for n in [1, 2, 12, 17, 30, 48] {
        let divisors = (1..=n).filter(|d| n % d == 0).count();
        assert_eq!(factors(&poly(&format!("x^{n} - 1"))).factors.len(), divisors);
    }
    assert_eq!(factors(&poly("x^12 - y^12")).factors.len(), 6);
}

#[test]
fn a_polynomial_that_splits_modulo_every_prime_can_be_irreducible() {
    let swinnerton_dyer = dense("x^8 - 40 x^6 + 352 x^4 - 960 x^2 + 576");
    let found = swinnerton_dyer.factors(&Budget::unlimited()).unwrap();
    assert_eq!(found, [(swinnerton_dyer, 1)]);
}

#[test]
fn constants_have_no_factors() {
    assert_eq!(factors(&poly("-6")), Factors { unit: Int::from(-6), factors: vec![] });
    assert!(factors(&Poly::zero()).unit.is_zero());
}

#[test]
fn factors_are_worked_out_once() {
    let (shared, budget) = (SharedPoly::new(poly("7 x^6 y^3 - 7 z^9")), Budget::unlimited());
    let first = shared.factors(&budget).unwrap();
    let spent = budget.spent();
    assert_eq!(shared.factors(&budget).unwrap(), first);
    assert_eq!(first.factors[0].0.factors(&budget).unwrap().factors, first.factors[..1]);
    assert!(budget.spent() < spent + 10);
}

#[test]
fn work_grows_only_with_the_terms_when_variables_are_many() {
    let pair = |i| (Monomial::from_powers([(Var(i), 1), (Var(i + 1), 1)]), Int::ONE);
    let (wide, budget) = (Poly::from_terms((0..20_000).map(pair)), Budget::unlimited());
    assert_eq!(wide.factorize(&budget).unwrap().factors.len(), 1);
    assert!(budget.spent() < 50 * 20_000);
}

#[test]
fn a_limit_stops_resultants_and_factoring() {
    let (rng, budget) = (&mut Rng::new(1), Budget::unlimited());
    let (f, g) = (random(rng, 3, 12, 200, 60), random(rng, 3, 12, 200, 60));
    assert_eq!(budget.within(100_000, || f.resultant(&g, X, &budget)), Ok(None));
    assert_eq!(budget.within(100_000, || poly("x^720 - 1").factorize(&budget)), Ok(None));
    assert!(budget.spent() < 250_000);
}

#[test]
fn long_products_and_quotients_agree_with_the_schoolbook() {
    for_seeds(60, |rng, budget| {
        let mut long = || {
            let bits = [1, 40, 63, 64, 65, 128, 300][rng.below(7)];
            let extremes = [Int::ONE << bits, -(Int::ONE << bits), (Int::ONE << bits) - Int::ONE];
            let lower = (0..6 + rng.below(30)).map(|_| match extremes.get(rng.below(9)) {
                Some(extreme) => extreme.clone(),
                None => samples::integer(rng, bits),
            });
            UPoly::new(lower.chain([Int::from(-3)]).collect())
        };
        let (f, g) = (long(), long());
        let (product, expected) = (f.times(&g, budget)?, f.to_poly(X) * g.to_poly(X));
        assert_eq!(product.to_poly(X), expected);
        assert_eq!(f.to_poly(X).long_times(&g.to_poly(X), budget)?, expected);
        let [a, b] = [&f, &g].map(|poly| planes::Planes::new(poly.coefficients()));
        assert_eq!(modular::transform::product(&a, &b, budget)?, product.coefficients());
        assert_eq!(product.divide_exact(&g, budget)?, Some(f.clone()));
        assert_eq!((&product + &UPoly::one()).divide(&g, budget)?, Some([f, UPoly::one()]));
        Ok(())
    });
}

#[test]
fn a_long_product_in_several_variables_agrees_with_the_schoolbook() {
    for_seeds(10, |rng, budget| {
        let (f, g) = (random(rng, 2, 6, 90, 100), random(rng, 2, 5, 90, 70));
        assert_eq!(f.long_times(&g, budget)?, f * g);
        Ok(())
    });
}

#[test]
fn the_resultant_of_cubics_is_sylvesters_determinant() {
    for_seeds(20, |rng, budget| {
        let [f, g] = [(); 2].map(|()| random(rng, 3, 2, 5, 4) + poly("x^3 y + 2 x^3"));
        assert_eq!(f.resultant(&g, X, budget)?, sylvester(&f, &g, 0, budget)?);
        Ok(())
    });
}
