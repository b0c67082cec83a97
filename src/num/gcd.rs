//! Greatest common divisors: Stein's binary method for words, and Lehmer's method for long numbers
//! (Knuth, TAOCP 2, algorithm 4.5.2L).

use num_bigint::BigUint;

pub(super) fn of_words(a: u64, b: u64) -> u64 {
    let (mut a, mut b) = (a.min(b), a.max(b));
    if a != 0 {
        b %= a;
    }
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

pub(super) fn lehmer(a: &BigUint, b: &BigUint) -> BigUint {
    let (mut a, mut b) = (a.max(b).to_u64_digits(), a.min(b).to_u64_digits());
    while b.len() > 1 {
        match cofactors(&a, &b) {
            Some(matrix) => transform(&mut a, &mut b, matrix),
            None => {
                let remainder = (from_digits(&a) % from_digits(&b)).to_u64_digits();
                a = std::mem::replace(&mut b, remainder);
            }
        }
    }
    let Some(&word) = b.first() else { return from_digits(&a) };
    let fold = |rest: u128, &digit| (rest << 64 | u128::from(digit)) % u128::from(word);
    of_words(word, a.iter().rev().fold(0, fold) as u64).into()
}

/// The product of the steps of Euclid's algorithm that the top 62 bits of `a >= b` determine.
fn cofactors(a: &[u64], b: &[u64]) -> Option<[i64; 4]> {
    let top = a.len() - 1;
    let head = |n: &[u64]| {
        let digit = |i: usize| u128::from(n.get(i).copied().unwrap_or(0));
        ((digit(top) << 64 | digit(top - 1)) << a[top].leading_zeros() >> 66) as i64
    };
    let (mut x, mut y) = (head(a), head(b));
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r > 0 && y + s > 0 {
        let quotient = (x + p) / (y + r);
        if quotient != (x + q) / (y + s) {
            break;
        }
        (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
        (x, y) = (y, x - quotient * y);
    }
    (q != 0).then_some([p, q, r, s])
}

fn transform(a: &mut Vec<u64>, b: &mut Vec<u64>, matrix: [i64; 4]) {
    let [p, q, r, s] = matrix.map(i128::from);
    b.resize(a.len(), 0);
    let (mut carry_a, mut carry_b) = (0, 0);
    for (x, y) in a.iter_mut().zip(b.iter_mut()) {
        carry_a += p * i128::from(*x) + q * i128::from(*y);
        carry_b += r * i128::from(*x) + s * i128::from(*y);
        (*x, *y) = (carry_a as u64, carry_b as u64);
        carry_a >>= 64;
        carry_b >>= 64;
    }
    for digits in [a, b] {
        while digits.pop_if(|digit| *digit == 0).is_some() {}
    }
}

fn from_digits(digits: &[u64]) -> BigUint {
    BigUint::new(digits.iter().flat_map(|&digit| [digit as u32, (digit >> 32) as u32]).collect())
}
