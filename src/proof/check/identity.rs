//! A polynomial identity with signs, in the form of Stengle's Positivstellensatz: a sum of products
//! is the zero polynomial, although the signs of the factors say that its value is not zero.

use std::cmp::Reverse;

use num_integer::Integer;

use crate::budget::Budget;
use crate::logic::{Formula, Relation};
use crate::num::Int;
use crate::poly::Poly;
use crate::proof::format::{Id, Summand, Text};

use super::steps::Literals;
use super::table::Table;
use super::{Checked, require};

pub fn check(clause: &Literals, summands: &[Summand], table: &Table, budget: &Budget) -> Checked {
    let mut denominator = Int::ONE;
    for (Text(coefficient), _) in summands {
        budget.spend(4 * Int::product_cost(denominator.words(), coefficient.denom().words()))?;
        denominator = denominator.lcm(coefficient.denom());
    }
    let (mut products, mut total) = (Vec::new(), Relation::Eq);
    for (Text(coefficient), factors) in summands {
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
        }
        total = sum(total, signs);
        products.push((coefficient.numer() * (&denominator / coefficient.denom()), &factors[..]));
    }
    require(total.is_strict(), "the signs of the factors allow the sum to be zero")?;
    require(expand(products, 8, table, budget)?.is_zero(), "the sum is not the zero polynomial")
}

/// A number times powers of rows.
type Product<'a> = (Int, &'a [(Id, Text<Relation>, u32)]);

/// The sum. To this `depth`, products that start with the same row go by Horner's rule.
fn expand(mut products: Vec<Product>, depth: u32, table: &Table, budget: &Budget) -> Checked<Poly> {
    let first = |(_, factors): &Product| factors.first().map(|&(id, _, exponent)| (id, exponent));
    let row = |product: &Product| first(product).map(|(id, _)| id).filter(|_| depth > 0);
    products.sort_by_key(|product| Reverse(first(product)));
    let mut terms = Vec::new();
    for group in products.chunk_by(|a, b| row(a).is_some() && row(a) == row(b)) {
        let (mut value, mut factors) = (Poly::constant(group[0].0.clone()), group[0].1);
        if group.len() > 1 {
            let (base, mut above) = (table.poly(factors[0].0)?, factors[0].2);
            value = Poly::zero();
            for layer in group.chunk_by(|a, b| first(a) == first(b)) {
                let (rest, exponent) =
                    (layer.iter().map(|(c, f)| (c.clone(), &f[1..])), layer[0].1[0].2);
                let shifted = value.times(&base.pow(above - exponent, budget)?, budget)?;
                value = &shifted + &expand(rest.collect(), depth - 1, table, budget)?;
                above = exponent;
            }
            // The least power of the row is still to come.
            factors = &group[group.len() - 1].1[..1];
        }
        for &(id, _, exponent) in factors {
            value = value.times(&table.poly(id)?.pow(exponent, budget)?, budget)?;
        }
        terms.extend_from_slice(value.terms());
    }
    Ok(Poly::from_terms(terms))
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
