use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::*;

/// Numbers near the edges of a word, and long ones.
fn integer(rng: &mut Rng) -> Int {
    let magnitude = match rng.below(3) {
        0 => (Int::ONE << [0, 31, 63, 64][rng.below(4)]) + Int::from(rng.between(-2, 2)),
        _ => (0..rng.below(6))
            .fold(Int::ONE, |n, _| (n << rng.below(65)) + Int::from(rng.next_u64())),
    };
    if rng.below(2) == 0 { magnitude } else { -magnitude }
}

fn fraction(rng: &mut Rng) -> Rational {
    Rational::new(rng.between(-12, 12).into(), rng.between(1, 4).into())
}

#[test]
fn integer_arithmetic_agrees_with_num_bigint() {
    let rng = &mut Rng::new(0);
    for _ in 0..2000 {
        let common = integer(rng);
        let (a, b) = (
            integer(rng) * &common,
            integer(rng) * if rng.below(2) == 0 { common } else { Int::ONE },
        );
        let (x, y): (BigInt, BigInt) = (a.big().into_owned(), b.big().into_owned());
        assert_eq!(&a + &b, Int::from_big(&x + &y));
        assert_eq!(a.clone() - &b, Int::from_big(&x - &y));
        assert_eq!(a.clone() * &b, Int::from_big(&x * &y));
        assert_eq!(a.gcd(&b), Int::from_big(x.gcd(&y)));
        let mut sum = -(&a * &b) + &b;
        sum.add_product(&a, &b);
        assert_eq!(sum, b);
        assert_eq!(a.cmp(&b), x.cmp(&y));
        assert_eq!(&a >> 7, Int::from_big(&x >> 7));
        assert_eq!(a.to_string().parse(), Ok(a.clone()));
        assert_eq!((&a * &a).exact_sqrt().map(|root| root.pow(2)), Some(&a * &a));
        if !b.is_zero() {
            assert_eq!(&a / &b, Int::from_big(&x / &y));
            assert_eq!(a.mod_floor(&b), Int::from_big(x.mod_floor(&y)));
        }
    }
}

#[test]
fn float_intervals_hold_the_exact_result() {
    let rng = &mut Rng::new(1);
    for _ in 0..300 {
        let mut number = || Rational::new(integer(rng).pow(3), integer(rng).pow(2) + Int::ONE);
        let (a, b) = (number(), number());
        let (x, y) = (FloatInterval::from(&a), FloatInterval::from(&b));
        for (exact, near) in [(&a * &b, x * y), (&a - &b, x - y), (&a * &a * &a, x.pow(3))] {
            assert!(Rational::from_f64(near.low).is_none_or(|low| low.compare(&exact).is_le()));
            assert!(Rational::from_f64(near.high).is_none_or(|high| high.compare(&exact).is_ge()));
        }
    }
}

#[test]
fn exact_intervals_hold_the_results_of_their_members() {
    let rng = &mut Rng::new(2);
    for _ in 0..1000 {
        let mut around = || {
            let x = fraction(rng);
            let mut end = |side: i32| match rng.below(4) {
                0 => Bound::Unbounded,
                1 => Bound::Closed(x.clone()),
                k => Bound::new(&x + Rational::int(side), k == 2),
            };
            (Interval::new(end(-1), end(1)), x)
        };
        let ((i, x), (j, y)) = (around(), around());
        assert!(i.add(&j).contains(&(&x + &y)) && i.mul(&j).contains(&(&x * &y)));
        assert!(i.pow(2).contains(&(&x * &x)) && i.scale(&y).contains(&(&x * &y)));
    }
}

#[test]
fn nothing_between_two_fractions_has_a_smaller_denominator_than_the_simplest() {
    let rng = &mut Rng::new(3);
    for _ in 0..300 {
        let low = fraction(rng);
        let high = &low + Rational::new(Int::ONE, rng.between(1, 30).into());
        let simplest = simplest_between(&low, &high);
        assert!(low < simplest && simplest < high);
        for denominator in (1..).map(Rational::int).take_while(|d| d.numer() < simplest.denom()) {
            assert!((&low * &denominator).floor() + Rational::int(1) >= &high * &denominator);
        }
    }
}
