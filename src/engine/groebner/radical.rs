//! Members of the real radical that come from equal powers: the rules RRI-GE, RRI-GO, RRI-VE and
//! RRI-VO in section 6.4.1.2 of Passmore's thesis.
//!
//! Powers of variables whose normal forms are proportional give a binomial `x^j - q*y^k` in the
//! ideal, where `k` may be zero. Over the reals, a root can be taken of both its terms.

use num_integer::Integer;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::Basis;
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational};
use crate::poly::{Monomial, Poly, Var};

/// A member of the ideal, and what it says of real solutions.
pub struct Consequence {
    pub binomial: Poly,
    pub zeros: Zeros,
}

pub enum Zeros {
    All(Vec<Poly>),
    Either([Poly; 2]),
}

/// A monomial that is congruent to `ratio` times some primitive normal form.
struct Power {
    monomial: Monomial,
    ratio: Rational,
}

/// What follows from the powers of `vars`, up to `max_degree`.
pub fn consequences(
    basis: &mut Basis,
    vars: &[Var],
    max_degree: u32,
    budget: &Budget,
) -> Result<Vec<Consequence>, Stopped> {
    let one = Power { monomial: Monomial::one(), ratio: Int::ONE.into() };
    let mut classes: FxHashMap<Poly, Vec<Power>> = [(Poly::one(), vec![one])].into_iter().collect();
    let mut found = Vec::new();
    for &var in vars {
        let (mut form, mut ratio) = (Poly::one(), Rational::from(Int::ONE));
        for exponent in 1..=max_degree {
            let reduction = basis.reduce(&form.mul_term(&Monomial::var(var), &Int::ONE), budget)?;
            let monomial = Monomial::power(var, exponent);
            if reduction.remainder.is_zero() {
                let zeros = Zeros::All(vec![Poly::var(var)]);
                found.push(Consequence { binomial: Poly::term(monomial, Int::ONE), zeros });
                break;
            }
            let content;
            (content, form) = reduction.remainder.primitive();
            ratio *= Rational::new(content, reduction.scale);
            let power = Power { monomial, ratio: ratio.clone() };
            let class = classes.entry(form.clone()).or_default();
            budget.spend(50 * class.len() * ratio.numer().words())?;
            let others = class.iter().filter(|other| other.monomial.degree_in(var) == 0);
            // The higher powers would only say the same again.
            if let Some(consequence) = others.filter_map(|other| take_root(&power, other)).next() {
                found.push(consequence);
                break;
            }
            class.push(power);
        }
    }
    Ok(found)
}

/// Takes the highest root that keeps the coefficients rational. Variables that are already
/// proportional need none.
fn take_root(left: &Power, right: &Power) -> Option<Consequence> {
    let ratio = &left.ratio / &right.ratio;
    let common = left.monomial.degree().gcd(&right.monomial.degree());
    let term = |power: &Power, coefficient: Int, index: u32| {
        let root = power.monomial.powers().map(|(var, exponent)| (var, exponent / index));
        Poly::term(Monomial::from_powers(root), coefficient)
    };
    let binomial = term(left, ratio.denom().clone(), 1) - term(right, ratio.numer().clone(), 1);
    if common.is_even() && ratio.is_negative() {
        let bases =
            [left, right].map(|power| term(power, Int::ONE, power.monomial.degree().max(1)));
        return Some(Consequence { binomial, zeros: Zeros::All(bases.into()) });
    }
    let lowest = if binomial.is_linear() { 1 } else { 2 };
    let zeros =
        (lowest..=common).rev().filter(|&i| common.is_multiple_of(i)).find_map(|index| {
            let root = |n: &Int| Some(n.nth_root(index)).filter(|root| root.pow(index) == *n);
            let (a, b) =
                (term(left, root(ratio.denom())?, index), term(right, root(ratio.numer())?, index));
            Some(if index.is_even() {
                Zeros::Either([&a - &b, a + b])
            } else {
                Zeros::All(vec![a - b])
            })
        })?;
    Some(Consequence { binomial, zeros })
}
