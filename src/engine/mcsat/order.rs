//! Orders of the variables, read off the polynomials. Ties go to the first occurrence.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::poly::{SharedPoly, Var};

/// Which variables get their values first. They are the last to be eliminated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Those of highest degree, then those in the most polynomials.
    Degree,
    /// Brown's: those of highest degree, then in terms of highest total degree, then in most terms.
    Brown,
    /// Those whose degrees in the polynomials have the highest sum.
    Sum,
    /// The reverse of `Degree`.
    Reverse,
}

#[derive(Default)]
struct Features {
    first_seen: usize,
    degree: usize,
    degree_sum: usize,
    polys: usize,
    term_degree: usize,
    terms: usize,
}

impl Order {
    /// The order that a tactic's parameter names.
    pub fn named(name: &str) -> Self {
        match name {
            "brown" => Order::Brown,
            "sum" => Order::Sum,
            "reverse" => Order::Reverse,
            _ => Order::Degree,
        }
    }

    pub fn arrange<'a>(self, polys: impl IntoIterator<Item = &'a SharedPoly>) -> Vec<Var> {
        let mut table: FxHashMap<Var, Features> = FxHashMap::default();
        for poly in polys {
            for (var, degree) in poly.degrees() {
                let first_seen = table.len();
                let features =
                    table.entry(var).or_insert(Features { first_seen, ..Features::default() });
                features.degree = features.degree.max(degree as usize);
                features.degree_sum += degree as usize;
                features.polys += 1;
            }
            for (monomial, _) in poly.terms() {
                let degree = monomial.degree() as usize;
                for (var, _) in monomial.powers() {
                    let features = table.entry(var).or_default();
                    features.term_degree = features.term_degree.max(degree);
                    features.terms += 1;
                }
            }
        }
        let key = |f: &Features| match self {
            Order::Degree | Order::Reverse => [f.degree, f.polys, f.term_degree, f.terms],
            Order::Brown => [f.degree, f.term_degree, f.terms, f.polys],
            Order::Sum => [f.degree_sum, f.degree, f.terms, f.term_degree],
        };
        let mut vars: Vec<_> =
            table.iter().map(|(&var, f)| (Reverse(key(f)), f.first_seen, var)).collect();
        vars.sort_unstable();
        if self == Order::Reverse {
            vars.reverse();
        }
        vars.into_iter().map(|(.., var)| var).collect()
    }
}
