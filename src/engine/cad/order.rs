//! Orders of projection.

use std::collections::BTreeSet;

use crate::budget::{Budget, Stopped};
use crate::engine::mcsat;
use crate::logic::Formula;
use crate::poly::{Poly, SharedPoly, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Brown's rule: project first the variable of lowest degree.
    Brown,
    /// Project first the variable whose projection has the least sum of total degrees (Dolzmann,
    /// Seidl and Sturm, 2004).
    Greedy,
    /// Project first the variable that was declared last.
    Declared,
}

impl Order {
    /// The real variables of `formulas`, from the base line up.
    pub fn arrange(self, formulas: &[Formula], budget: &Budget) -> Result<Vec<Var>, Stopped> {
        let atoms = Formula::subformulas(formulas);
        let polys: Vec<_> = atoms.iter().filter_map(|f| Some(f.as_atom()?.poly)).collect();
        budget.spend(polys.iter().map(|poly| 4 * poly.weight()).sum())?;
        let mut order = mcsat::Order::Brown.arrange(polys.iter().copied());
        match self {
            Order::Brown => {}
            Order::Declared => order.sort_unstable(),
            Order::Greedy => return greedy(order, &polys, budget),
        }
        Ok(order)
    }
}

type Basis = BTreeSet<SharedPoly>;

fn greedy(mut open: Vec<Var>, polys: &[&SharedPoly], budget: &Budget) -> Result<Vec<Var>, Stopped> {
    let mut basis = Basis::new();
    polys.iter().try_for_each(|poly| add(&mut basis, Poly::clone(poly), budget))?;
    let mut projected = Vec::new();
    while open.len() > 1 {
        let mut best: Option<(u64, usize, Basis)> = None;
        // A candidate that takes far longer than the first is not going to be the smallest.
        let mut allowance = u64::MAX;
        for (place, &var) in open.iter().enumerate().rev() {
            let start = budget.spent();
            let Some(next) = budget.within(allowance, || project(&basis, var, budget))? else {
                continue;
            };
            allowance = allowance.min(100_000 + 10 * (budget.spent() - start));
            let size = next.iter().flat_map(|p| p.terms()).map(|t| u64::from(t.0.degree())).sum();
            if best.as_ref().is_none_or(|best| size < best.0) {
                best = Some((size, place, next));
            }
        }
        let (_, place, next) = best.ok_or(Stopped::TooLarge)?;
        projected.push(open.remove(place));
        basis = next;
    }
    open.extend(projected.into_iter().rev());
    Ok(open)
}

fn add(basis: &mut Basis, poly: Poly, budget: &Budget) -> Result<(), Stopped> {
    basis.extend(SharedPoly::new(poly).factors(budget)?.factors.into_iter().map(|factor| factor.0));
    Ok(())
}

/// Leading coefficients, discriminants and resultants.
fn project(basis: &Basis, var: Var, budget: &Budget) -> Result<Basis, Stopped> {
    budget.spend(20 * basis.len())?;
    let (with, without): (Vec<_>, Vec<_>) = basis.iter().cloned().partition(|p| p.contains(var));
    let mut next: Basis = without.into_iter().collect();
    for (i, p) in with.iter().enumerate() {
        add(&mut next, p.leading_coefficient_in(var), budget)?;
        add(&mut next, p.discriminant(var, budget)?, budget)?;
        for q in &with[..i] {
            add(&mut next, p.resultant(q, var, budget)?, budget)?;
        }
    }
    Ok(next)
}
