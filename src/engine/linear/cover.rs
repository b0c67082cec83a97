//! Sets of variables whose values make every product linear.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Arithmetic;
use crate::budget::{Budget, Stopped};
use crate::engine::sat::Solver;
use crate::engine::simplex::Unknown;
use crate::logic::Relation;
use crate::poly::{Monomial, Var};

/// The unknowns that a clause, or a literal at the root, confines to a few values.
pub fn finite_unknowns(arithmetic: &Arithmetic, solver: &Solver) -> FxHashSet<Unknown> {
    let units = solver.trail().iter().map(std::slice::from_ref);
    let confined = solver.clauses().map(|clause| clause.0).chain(units).filter_map(|clause| {
        let mut fixed = clause
            .iter()
            .map(|&lit| arithmetic.threshold(lit).filter(|t| t.1 == Relation::Eq).map(|t| t.0));
        let first = fixed.next()?;
        if fixed.all(|other| other == first) { first } else { None }
    });
    confined.collect()
}

/// Variables that leave each of `monomials` a degree of at most one in the others. It starts with
/// those that `merit` calls `None`, and then greedily takes the one whose merit, times the number
/// of products that it helps, is greatest.
pub fn cover(
    monomials: &[Monomial],
    merit: impl Fn(Var) -> Option<u64>,
    budget: &Budget,
) -> Result<Vec<Var>, Stopped> {
    let mut products: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
    let mut degrees: Vec<u32> = monomials.iter().map(Monomial::degree).collect();
    for (number, monomial) in monomials.iter().enumerate().filter(|(_, m)| m.degree() > 1) {
        budget.spend(10)?;
        monomial.powers().for_each(|(var, _)| products.entry(var).or_default().push(number));
    }
    let score = |var: Var, degrees: &[u32]| {
        let open = products[&var].iter().filter(|&&number| degrees[number] > 1);
        let is_forced = open.clone().any(|&number| monomials[number].degree_in(var) > 1);
        match (open.count() as u64, merit(var)) {
            (0, _) => 0,
            (count, Some(merit)) if !is_forced => count * merit,
            _ => u64::MAX,
        }
    };
    let mut queue: BinaryHeap<_> =
        products.keys().map(|&var| (score(var, &degrees), Reverse(var))).collect();
    let mut chosen = Vec::new();
    while let Some((old, Reverse(var))) = queue.pop() {
        budget.spend(10 + 2 * products[&var].len())?;
        match score(var, &degrees) {
            0 => {}
            new if new < old => queue.push((new, Reverse(var))),
            _ => {
                products[&var].iter().for_each(|&n| degrees[n] -= monomials[n].degree_in(var));
                chosen.push(var);
            }
        }
    }
    Ok(chosen)
}

/// The key by which [`Forms::factor`](super::forms::Forms::factor) splits off `cover` first.
pub fn ranking(cover: &[Var]) -> impl Fn(Var) -> (usize, Var) + use<> {
    let places: FxHashMap<Var, usize> = cover.iter().copied().zip(0..).collect();
    move |var| (places.get(&var).copied().unwrap_or(usize::MAX), var)
}
