//! A polynomial identity with signs, in the form of Stengle's Positivstellensatz: a sum of products
//! is the zero polynomial, although the signs of the factors say that its value is not zero.

use num_integer::Integer;

use crate::budget::Budget;
use crate::logic::{Formula, Relation};
use crate::num::Int;
use crate::poly::Poly;
use crate::proof::format::{Summand, Text};

use super::steps::Literals;
use super::table::Table;
use super::{Checked, require};

pub fn check(clause: &Literals, summands: &[Summand], table: &Table, budget: &Budget) -> Checked {
    let mut denominator = Int::ONE;
    for (Text(coefficient), _) in summands {
        budget.spend(4 * Int::product_cost(denominator.words(), coefficient.denom().words()))?;
        denominator = denominator.lcm(coefficient.denom());
    }
    let (mut terms, mut total) = (Vec::new(), Relation::Eq);
    for (Text(coefficient), factors) in summands {
        let mut product = Poly::one();
        let mut signs = Relation::from(coefficient.numer().sign());
        for &(id, Text(relation), exponent) in factors {
            let factor = table.poly(id)?;
            budget.spend(10 + 4 * factor.weight())?;
            let assumed = Formula::atom(factor, relation);
            if !assumed.is_true() && !clause.contains(&!assumed) {
                return Err(format!("the clause does not deny the sign given to row {id}").into());
            }
            let known = factor.as_constant().map_or(Relation::Any, |value| value.sign().into());
            signs = signs * relation.and(known).pow(exponent);
            product = product.times(&factor.pow(exponent, budget)?, budget)?;
        }
        total = sum(total, signs);
        let scale = Poly::constant(coefficient.numer() * (&denominator / coefficient.denom()));
        terms.extend_from_slice(product.times(&scale, budget)?.terms());
    }
    require(total.is_strict(), "the signs of the factors allow the sum to be zero")?;
    require(Poly::from_terms(terms).is_zero(), "the sum is not the zero polynomial")
}

/// The signs that a sum can have.
fn sum(a: Relation, b: Relation) -> Relation {
    let pairs = a.signs().flat_map(|a| b.signs().map(move |b| (a.into(), b.into())));
    let sums = pairs.map(|pair| match pair {
        (Relation::Eq, other) | (other, Relation::Eq) => other,
        (a, b) if a == b => a,
        _ => Relation::Any,
    });
    sums.fold(Relation::Never, Relation::or)
}
