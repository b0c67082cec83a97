//! Roots that are isolated without factoring, against those of the factors.

use super::*;
use crate::budget::{Budget, Stopped};
use crate::num::{Rng, Sign};
use crate::poly::samples::{dense, poly, random};
use crate::poly::{Poly, UPoly, Var};

const X: Var = Var(0);
const Y: Var = Var(1);

fn roots(poly: &Poly) -> Vec<Algebraic> {
    real_roots(&UPoly::from_poly(poly).unwrap(), &Budget::unlimited()).unwrap()
}

/// The roots of the product are those of the factors, and it has the right sign between them.
fn assert_roots_of_product(factors: &[Poly], budget: &Budget) -> Result<(), Stopped> {
    let product = factors.iter().fold(Poly::one(), |product, factor| product * factor);
    let mut expected: Vec<_> = factors.iter().flat_map(roots).collect();
    expected.sort_by(|a, b| a.compare(b, budget).unwrap());
    expected.dedup();
    let SignLine { roots, signs } = signs_along(&product, X, &Point::new(), budget)?;
    assert_eq!(roots, expected, "{product:?}");
    for (i, sign) in signs.iter().enumerate() {
        let x = rational_between(i.checked_sub(1).map(|i| &roots[i]), roots.get(i), budget)?;
        assert_eq!(UPoly::from_poly(&product)?.sign_at(&x, budget)?, *sign);
    }
    Ok(())
}

#[test]
fn a_sparse_product_has_the_roots_of_its_factors() -> Result<(), Stopped> {
    let (rng, budget) = (&mut Rng::new(1), &Budget::unlimited());
    for _ in 0..25 {
        let long = poly(&format!("x^{} - {}", 250 + rng.below(6), 1 + rng.below(3)));
        let short = random(rng, 1, 9, 3, 3);
        let other = if rng.below(2) == 0 { short.clone() } else { random(rng, 1, 9, 2, 3) };
        assert_roots_of_product(&[long, short, other], budget)?;
    }
    Ok(())
}

#[test]
fn a_dense_product_has_the_roots_of_its_factors() -> Result<(), Stopped> {
    let positive = (0..=128).map(|k| poly(&format!("{} x^{}", 1 + k % 3, 2 * k))).sum();
    let factors = [positive, poly("x - 1"), poly("3 x + 1"), poly("x^3 - 2"), poly("x^2 - 3")];
    assert_roots_of_product(&factors, &Budget::unlimited())
}

#[test]
fn a_trinomial_of_degree_9999_takes_little_work() -> Result<(), Stopped> {
    let (budget, f) = (Budget::unlimited(), "x^9999 - 3 x + 1");
    let found = real_roots(&dense(f), &budget)?;
    let decimals = found.iter().map(|root| root.to_decimal(6, &budget).unwrap());
    assert_eq!(decimals.collect::<Vec<_>>(), ["-1.000138", "0.333333", "1.000069"]);
    assert!(budget.spent() < 2_000_000, "{}", budget.spent());

    let mut point = Point::new();
    point.set(X, found[1].clone());
    assert_eq!(sign_at(&poly(f), &point, &budget)?, Sign::Zero);
    assert_eq!(sign_at(&poly("3 x - 1"), &point, &budget)?, Sign::Positive);
    Ok(())
}

#[test]
fn a_root_finds_its_minimal_polynomial_when_it_is_asked() -> Result<(), Stopped> {
    let budget = Budget::unlimited();
    for (factors, expected) in [
        (["x^270 - 2", "x^2 - 3"], [(1, 0), (0, 0), (0, 1), (1, 1)].as_slice()),
        (["x^3001 + x - 3", "x^2 - 2"], &[(1, 0), (0, 0), (1, 1)]),
        (["x^2001 + x - 3", "x^2 + x + 1"], &[(0, 0)]),
        (["x^1500 - 2", "x^1500 + 2"], &[(0, 0), (0, 1)]),
        (["x^255 + 2 x - 2", "x^2 - x - 1"], &[(1, 0), (0, 0), (1, 1)]),
    ] {
        let found = roots(&(poly(factors[0]) * poly(factors[1])));
        assert_eq!(found.len(), expected.len());
        for (root, &(factor, index)) in found.iter().zip(expected) {
            assert_eq!(root.minimal_poly(), dense(factors[factor]));
            assert_eq!(root.root_index(&budget)?, index);
            assert_eq!(root.neg().neg(), *root);
        }
    }
    Ok(())
}

#[test]
fn a_search_without_time_keeps_the_whole_polynomial() -> Result<(), Stopped> {
    let product = poly("x^301 - 5") * poly("x^2 - 7");
    let root = roots(&product).pop().unwrap();
    root.prepare_to_print(&Budget::unlimited().with_timeout(Some(std::time::Duration::ZERO)));
    assert_eq!(root.minimal_poly().to_poly(X), product);
    assert_eq!(root.root_index(&Budget::unlimited())?, 2);
    Ok(())
}

#[test]
fn a_coordinate_with_a_reducible_polynomial_has_exact_signs_and_roots_over_it()
-> Result<(), Stopped> {
    let (budget, mut point) = (Budget::unlimited(), Point::new());
    point.set(X, roots(&(poly("x^257 + 3") * poly("x^2 - 2"))).pop().unwrap());
    assert_eq!(sign_at(&poly("x^4 - 4"), &point, &budget)?, Sign::Zero);
    let over = roots_at(&poly("y - x"), Y, &point, &budget)?.unwrap();
    assert_eq!(over, roots(&poly("x^2 - 2"))[1..]);
    point.set(Y, over[0].clone());
    assert_eq!(sign_at(&poly("x y - 2"), &point, &budget)?, Sign::Zero);
    Ok(())
}
