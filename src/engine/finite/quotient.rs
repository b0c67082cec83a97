//! From a Gröbner basis to a parametrisation modulo primes, by sparse FGLM.
//!
//! For a linear form `t` and a random functional `l` on the quotient algebra, the series of
//! `l(v * t^k)` is a fraction over the minimal polynomial of `t`. At a root of that, the numerators
//! for `v` and for 1 have the value of `v` as their ratio, also at a multiple solution (Bostan,
//! Salvy and Schost, 2003). That needs a form that is general enough, which the caller tests.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rng};

use super::f4::Basis;
use super::kernel::sparse_dot;
use super::lanes::{Lanes, Modular, Setback};
use super::matrix::{Coefficients, Matrix};
use super::monomials::{Id, Monomials};
use super::univariate::{Dense, Polynomials};

/// With more complex solutions than this, the lifting would never end.
const MAX_DIMENSION: usize = 20_000;

/// The monomials that no leading monomial divides, with 1 first. `None` if there are too many.
pub fn staircase(basis: &mut Basis, budget: &Budget) -> Result<Option<Vec<Id>>, Stopped> {
    let vars: Vec<Id> = (0..basis.monomials.vars).map(|var| basis.monomials.var(var)).collect();
    let (mut stairs, mut pending, mut seen) = (vec![], vec![Monomials::ONE], FxHashSet::default());
    while let Some(monomial) = pending.pop() {
        budget.spend(20)?;
        if seen.insert(monomial) && basis.reducer(monomial).is_none() {
            stairs.push(monomial);
            pending.extend(vars.iter().map(|&var| basis.monomials.mul(monomial, var)));
        }
        if stairs.len() > MAX_DIMENSION {
            return Ok(None);
        }
    }
    Ok(Some(stairs))
}

/// How the last few variables multiply the staircase. All numbers are columns of `matrix`.
pub struct Quotient {
    matrix: Matrix,
    stairs: Vec<usize>,
    /// For each stair, its products with those variables.
    products: Vec<Vec<usize>>,
    /// 1, and then every variable.
    watched: Vec<usize>,
}

/// The solutions are `x[i] = numerators[i](t) / eliminant'(t)`, at the roots of the eliminant.
pub struct Image {
    /// Monic and square-free.
    pub eliminant: Dense,
    pub numerators: Vec<Dense>,
}

impl Quotient {
    /// For forms in the last `count` variables.
    pub fn new(
        basis: &mut Basis,
        stairs: &[Id],
        count: usize,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let monomials = &mut basis.monomials;
        let vars = (0..monomials.vars).map(|var| monomials.var(var));
        let watched: Vec<Id> = [Monomials::ONE].into_iter().chain(vars).collect();
        let last = &watched[watched.len() - count..];
        let times = |&stair: &Id| last.iter().map(|&var| monomials.mul(stair, var)).collect();
        let products: Vec<Vec<Id>> = stairs.iter().map(times).collect();
        let wanted = [stairs, &watched, &products.concat()].concat();
        let (matrix, columns) = basis.matrix(&[], &[], &wanted, budget)?;
        let places: FxHashMap<Id, usize> = columns.into_iter().zip(0..).collect();
        let place = |ids: &[Id]| ids.iter().map(|id| places[id]).collect::<Vec<_>>();
        let products = products.iter().map(|ids| place(ids)).collect();
        Ok(Quotient { matrix, stairs: place(stairs), products, watched: place(&watched) })
    }

    /// `form` has a coefficient for each of the last variables.
    pub fn image(
        &self,
        form: &[Int],
        polys: &Coefficients,
        over: Polynomials,
        rng: &mut Rng,
    ) -> Modular<Image> {
        let sequences = self.sequences(form, polys, over, rng)?;
        let minimal = over.recurrence(&sequences[0])?;
        let [repeated, _] = over.gcd(&minimal, &over.derivative(&minimal))?;
        let [eliminant, _] = over.divide(&minimal, &repeated)?;
        let [common, inverse] = over.gcd(&eliminant, &over.numerator(&sequences[0], &minimal)?)?;
        if common.len() > 1 {
            return Err(Setback::Unlucky);
        }
        let scale = over.mul_mod(&inverse, &over.derivative(&eliminant), &eliminant)?;
        let numerator = |sequence: &Vec<Lanes>| {
            over.mul_mod(&over.numerator(sequence, &minimal)?, &scale, &eliminant)
        };
        let numerators = sequences[1..].iter().map(numerator).collect::<Modular<_>>()?;
        Ok(Image { eliminant, numerators })
    }

    /// `l(v * t^k)` for each watched `v`. A functional is zero on every reducer, and that extends
    /// it from the staircase to the other columns.
    fn sequences(
        &self,
        form: &[Int],
        polys: &Coefficients,
        Polynomials { ring, budget }: Polynomials,
        rng: &mut Rng,
    ) -> Result<Vec<Vec<Lanes>>, Stopped> {
        let is_variable = form == [Int::ONE];
        let form: Vec<Lanes> = form.iter().map(|c| ring.image(c)).collect();
        let mut values = vec![Lanes::ZERO; self.matrix.reducers.len()];
        let mut functional: Vec<Lanes> = self.stairs.iter().map(|_| ring.random(rng)).collect();
        let mut sequences = vec![Vec::new(); self.watched.len()];
        for _ in 0..2 * self.stairs.len() {
            self.stairs.iter().zip(&functional).for_each(|(&at, &value)| values[at] = value);
            for row in self.matrix.reducers.iter().rev().flatten() {
                budget.spend(2 + row.columns.len() / 8)?;
                let sum = sparse_dot(&row.columns[1..], &polys[row.poly][1..], &values, ring);
                values[row.columns[0] as usize] = ring.neg(sum);
            }
            sequences.iter_mut().zip(&self.watched).for_each(|(all, &at)| all.push(values[at]));
            budget.spend(2 * self.stairs.len())?;
            for (next, products) in functional.iter_mut().zip(&self.products) {
                *next = match products[..] {
                    [at] if is_variable => values[at],
                    _ => ring.dot(products.iter().map(|&at| &values[at]).zip(&form)),
                };
            }
        }
        Ok(sequences)
    }
}
