use crate::budget::Budget;
use crate::num::{Int, Rng};
use crate::poly::{UPoly, Var};
use crate::real::{Algebraic, real_roots};

use super::point::Point;

#[test]
fn both_methods_find_the_roots_that_the_prover_finds() {
    let (mut rng, budget) = (Rng::new(3), Budget::unlimited());
    let (point, x) = (Point::new(&budget), Var::new(0));
    for _ in 0..150 {
        let mut poly = UPoly::one();
        for _ in 0..1 + rng.below(4) {
            let lower = (0..1 + rng.below(4)).map(|_| Int::from(rng.between(-300, 300)));
            let factor = UPoly::new(lower.chain([Int::from(-3)]).collect());
            for _ in 0..1 + rng.below(8) / 7 {
                poly = poly.times(&factor, &budget).unwrap();
            }
        }
        let found = point.roots(&poly.to_poly(x), x).unwrap();
        let expected = real_roots(&poly, &budget).unwrap();
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(expected) {
            (0..10).for_each(|_| point.bisect(found).unwrap());
            let order = |end| Algebraic::from(end).compare(&expected, &budget).unwrap();
            assert!(order(found.bounds().0).is_le() && order(found.bounds().1).is_ge());
        }
    }
}

#[test]
fn rolles_theorem_finds_the_roots_that_the_prover_finds() {
    let (mut rng, budget) = (Rng::new(4), Budget::unlimited());
    let (point, x) = (Point::new(&budget), Var::new(0));
    let special =
        ["x^90 - 2 x^45 + 1", "x^90 - 4 x^45 + 4", "x^99 - 2 x^3", "x^40", "x^80 - 80 x + 79"];
    let random = (0..25).map(|_| {
        let [a, b, c] = [(); 3].map(|()| rng.between(-5, 5));
        let [n, j, k] = [130 + rng.below(9), 1 + rng.below(4), rng.below(3)];
        format!("-2 x^{n} + {a} x^{} + {b} x^{j} + {c} x^{k}", n - j)
    });
    for text in special.map(String::from).into_iter().chain(random) {
        let poly = crate::poly::samples::dense(&text);
        let found = point.roots(&poly.to_poly(x), x).unwrap();
        let expected = real_roots(&poly, &budget).unwrap();
        assert_eq!(found.len(), expected.len(), "{text}");
        for (found, expected) in found.iter().zip(expected) {
            (0..10).for_each(|_| point.bisect(found).unwrap());
            let order = |end| Algebraic::from(end).compare(&expected, &budget).unwrap();
            assert!(order(found.bounds().0).is_le() && order(found.bounds().1).is_ge(), "{text}");
        }
    }
}
