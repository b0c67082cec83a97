use std::cmp::Ordering;

use super::*;
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, Rng, Sign};
use crate::poly::samples::{dense, poly, random};
use crate::poly::{Poly, UPoly, Var};

const X: Var = Var(0);
const Y: Var = Var(1);
const Z: Var = Var(2);

fn for_seeds(count: u64, test: impl Fn(&mut Rng, &Budget) -> Result<(), Stopped>) {
    (0..count).for_each(|seed| test(&mut Rng::new(seed), &Budget::unlimited()).unwrap());
}

fn roots(text: &str) -> Vec<Algebraic> {
    real_roots(&dense(text), &Budget::unlimited()).unwrap()
}

/// The point whose coordinates are the greatest roots of these polynomials.
fn point(coordinates: &[&str]) -> Point {
    let mut point = Point::new();
    for (i, text) in coordinates.iter().enumerate() {
        point.set(Var::new(i), roots(text).pop().unwrap());
    }
    point
}

fn sign(text: &str, point: &Point) -> Sign {
    sign_at(&poly(text), point, &Budget::unlimited()).unwrap()
}

/// The number of distinct real roots, by Sturm's theorem.
fn sturm_count(poly: &Poly, budget: &Budget) -> Result<usize, Stopped> {
    let (mut a, mut b, mut count) = (poly.clone(), poly.derivative(X), 0);
    while !b.is_zero() {
        if (a.degree() - b.degree()) % 2 == 1 {
            count += if a.leading_coefficient().sign() == b.leading_coefficient().sign() {
                1
            } else {
                -1
            };
        }
        let rest = a.pseudo_divide(&b.primitive().1, X, budget)?.remainder;
        let content = rest.content();
        a = std::mem::replace(&mut b, rest.map_coefficients(|c| -c / &content));
    }
    Ok(count as usize)
}

#[test]
fn isolation_finds_as_many_roots_as_sturms_theorem_counts() {
    for_seeds(200, |rng, budget| {
        let (bits, degree) = ([2, 8, 80, 600][rng.below(4)], 2 + rng.below(4));
        let mut f = random(rng, 1, degree, 6, bits);
        if rng.below(2) == 0 {
            f = f * random(rng, 1, 3, 3, 2).pow(1 + rng.below(2) as u32, budget)?;
        }
        let found = real_roots(&UPoly::from_poly(&f)?, budget)?;
        assert_eq!(found.len(), sturm_count(&f, budget)?);
        for pair in found.windows(2) {
            assert_eq!(pair[0].compare(&pair[1], budget)?, Ordering::Less);
        }
        for root in found.iter().filter(|root| root.degree() > 1) {
            let ((low, high), minimal) = (root.bounds(), root.minimal_poly());
            assert_eq!(minimal.sign_at(&low, budget)?, -minimal.sign_at(&high, budget)?);
            assert!(f.divide_exact(&minimal.to_poly(X), budget)?.is_some());
        }
        Ok(())
    });
}

#[test]
fn mignottes_close_roots_are_told_apart() {
    let (found, budget) = (roots("x^15 - 2000000 x^2 + 4000 x - 2"), Budget::unlimited());
    assert_eq!(found.len(), 3);
    let between = rational_between(Some(&found[0]), Some(&found[1]), &budget).unwrap();
    assert_eq!(between, Rational::new(1.into(), 1000.into()));
}

#[test]
fn decimals_are_exact_to_the_last_place() {
    let digits = roots("x^2 - 2")[0].to_decimal(30, &Budget::unlimited()).unwrap();
    assert_eq!(digits, "-1.414213562373095048801688724209");
    assert_eq!(roots("x^2 - 2")[0].neg(), roots("x^4 - 4")[1]);
}

#[test]
fn the_rational_between_two_numbers_is_the_simplest() {
    let between = |low: &str, high: &str| {
        let end = |text: &str| (!text.is_empty()).then(|| roots(text).pop().unwrap());
        rational_between(end(low).as_ref(), end(high).as_ref(), &Budget::unlimited())
            .unwrap()
            .to_string()
    };
    assert_eq!(between("", ""), "0");
    assert_eq!(between("x + 5", "x^2 - 2"), "0");
    assert_eq!(between("x", ""), "1");
    assert_eq!(between("", "x"), "-1");
    assert_eq!(between("", "x^3 + 9"), "-3");
    assert_eq!(between("x^2 - 2", "x - 100"), "2");
    assert_eq!(between("x^2 - 2", "x^2 - 3"), "3/2");
    assert_eq!(between("x^2 - 2", "2 x - 3"), "10/7");
}

#[test]
fn relations_between_independently_made_coordinates_are_exact() {
    let at = point(&["x^2 - 2", "x^2 - 3", "x^2 - 6", "x^4 - 10 x^2 + 1"]);
    assert_eq!(sign("x y - z", &at), Sign::Zero);
    assert_eq!(sign("x + y - w", &at), Sign::Zero);
    let huge = Int::from(10).pow(60);
    assert_eq!(sign(&format!("{huge} x y - {huge} z + 1"), &at), Sign::Positive);
    assert_eq!(
        sign(&format!("{} x y - {0} z", huge.pow(9)), &point(&["x^3 - 2", "x^3 - 3", "x^3 - 6"])),
        Sign::Zero
    );
}

#[test]
fn roots_are_found_when_the_eliminant_vanishes() {
    let (at, budget) = (point(&["x^2 - 2", "x^2 - 2"]), Budget::unlimited());
    let found = roots_at(&poly("x z^2 + y z^2 - 3 x - 3 y"), Z, &at, &budget).unwrap();
    assert_eq!(found, Some(roots("x^2 - 3")));
    assert_eq!(roots_at(&poly("x z - y z + x y - 2"), Z, &at, &budget), Ok(None));
}

#[test]
fn a_double_root_is_kept_and_its_conjugate_is_not() {
    let (at, budget) = (point(&["x^2 - 2"]), Budget::unlimited());
    let line = signs_along(&poly("y^2 - 2 x y + 2"), Y, &at, &budget).unwrap();
    assert_eq!(
        line,
        SignLine { roots: roots("x^2 - 2")[1..].into(), signs: vec![Sign::Positive; 2] }
    );
    // The conjugate root is too close for floats to reject.
    let huge = Int::from(10).pow(30);
    let square = poly(&format!("{huge} y - {huge} - x")).pow(2, &budget).unwrap();
    assert_eq!(signs_along(&square, Y, &at, &budget).unwrap().roots.len(), 1);
}

#[test]
fn signs_along_a_line_agree_with_signs_at_its_points() {
    for_seeds(120, |rng, budget| {
        let mut at = Point::new();
        for var in [X, Y, Z] {
            let mut f = random(rng, var.index() + 1, 2, 4, 3);
            if var == Y && rng.below(3) == 0 {
                f = f.pow(2, budget)?;
            }
            let line = signs_along(&f, var, &at, budget)?;
            for (i, &expected) in line.signs.iter().enumerate() {
                let below = i.checked_sub(1).map(|i| &line.roots[i]);
                at.set(var, rational_between(below, line.roots.get(i), budget)?.into());
                assert_eq!(sign_at(&f, &at, budget)?, expected);
            }
            for root in &line.roots {
                // Negating twice forgets the origin, so the zero must be proved afresh.
                for value in [root.neg().neg(), root.clone()] {
                    at.set(var, value);
                    assert_eq!(sign_at(&f, &at, budget)?, Sign::Zero);
                }
            }
            if var == Y {
                let once = roots_at(&(&f * &f), var, &at, budget)?;
                assert_eq!(once.unwrap_or_default(), line.roots);
            }
        }
        Ok(())
    });
}
