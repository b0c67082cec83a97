//! Sets of variables whose values make every product linear.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Arithmetic;
use super::forms::Forms;
use super::lemmas::sign_of_product;
use crate::budget::{Budget, Stopped};
use crate::engine::sat::Solver;
use crate::engine::simplex::Unknown;
use crate::logic::{Constraint, Relation};
use crate::num::{Rational, Rng};
use crate::poly::{Monomial, Var};
use crate::proof::Identity;

/// Which variables go into a cover, beside those that have finitely many values.
#[derive(Clone, Copy)]
pub enum Preference {
    /// Those with a bound, such as the multipliers in Farkas's lemma.
    Bounded,
    /// As few as can be.
    Few,
    /// With this seed.
    Random(u64),
}

pub fn random_merit(seed: u64, var: Var) -> u64 {
    1 + Rng::new(seed << 32 | u64::from(var.0)).below(8) as u64
}

/// What the clauses say outright about the values of single unknowns.
pub struct Ranges {
    /// Those that a clause confines to a few values.
    finite: FxHashSet<Unknown>,
    limits: FxHashMap<Unknown, Vec<(Relation, Rational)>>,
}

impl Ranges {
    /// The solver must have made no decision.
    pub fn new(arithmetic: &Arithmetic, solver: &Solver) -> Self {
        let units = solver.trail().iter().map(std::slice::from_ref);
        let confined = solver.clauses().map(|clause| clause.0).chain(units).filter_map(|clause| {
            let open = clause.iter().filter(|&&lit| solver.value(lit) != Some(false));
            let mut fixed = open
                .map(|&lit| arithmetic.threshold(lit).filter(|t| t.1 == Relation::Eq).map(|t| t.0));
            let first = fixed.next()?;
            if fixed.all(|other| other == first) { first } else { None }
        });
        let mut limits: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (unknown, relation, value) in
            solver.trail().iter().filter_map(|&lit| arithmetic.threshold(lit))
        {
            limits.entry(unknown).or_default().push((relation, value.clone()));
        }
        Ranges { finite: confined.collect(), limits }
    }

    pub fn limits(&self, unknown: Unknown) -> &[(Relation, Rational)] {
        self.limits.get(&unknown).map_or(&[], Vec::as_slice)
    }

    /// Chooses a cover and factors the monomials by it. Gives the variables of the cover that may
    /// have infinitely many values.
    pub fn factor(
        &self,
        preference: Preference,
        arithmetic: &mut Arithmetic,
        solver: &mut Solver,
        budget: &Budget,
    ) -> Result<Vec<Unknown>, Stopped> {
        let forms = &mut arithmetic.forms;
        let monomials: Vec<_> = forms.monomials().map(|(_, monomial)| monomial.clone()).collect();
        let merit = |var| match (forms.find(&Monomial::var(var)), preference) {
            (Some(unknown), _) if self.finite.contains(&unknown) => None,
            (Some(unknown), Preference::Bounded) if self.limits.contains_key(&unknown) => {
                Some(1 << 20)
            }
            (_, Preference::Random(seed)) => Some(random_merit(seed, var)),
            _ => Some(1),
        };
        let cover = cover(&monomials, merit, budget)?;
        let places: FxHashMap<Var, usize> = cover.iter().copied().zip(0..).collect();
        forms.factor(|var| (places.get(&var).copied().unwrap_or(usize::MAX), var), budget)?;
        let unknowns = cover.into_iter().map(|var| forms.monomial(&Monomial::var(var)));
        let (finite, infinite): (Vec<_>, _) =
            unknowns.partition(|unknown| self.finite.contains(unknown));
        for lemma in finite
            .into_iter()
            .flat_map(|factor| self.envelopes(factor, &arithmetic.forms))
            .collect::<Vec<_>>()
        {
            arithmetic.add_lemma(lemma, solver, budget)?;
        }
        Ok(infinite)
    }

    /// The products of the limits of `factor` with those of its cofactors. With them, a conflict
    /// need not say which of its few values the factor has.
    fn envelopes(&self, factor: Unknown, forms: &Forms) -> Vec<Identity> {
        let bounds = |unknown| {
            let limits =
                self.limits(unknown).iter().filter(|l| !matches!(l.0, Relation::Eq | Relation::Ne));
            limits.take(2).map(move |(relation, value)| {
                Constraint::new(forms.offset(unknown, value), *relation)
            })
        };
        let others = forms.multiples(factor).iter().flat_map(|&(_, other)| bounds(other));
        others
            .flat_map(|other| bounds(factor).map(move |own| sign_of_product(own, other.clone())))
            .collect()
    }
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
