//! The rules that name a term by a new variable, which is lower than all others.
//!
//! Names are given only to terms without names, each once, and of no higher degree than the first
//! complete basis. So the rules run out.

use num_traits::Signed;
use rustc_hash::FxHashSet;

use super::state::State;
use crate::budget::Stopped;
use crate::logic::{Constraint, Relation};
use crate::num::Int;
use crate::poly::{Monomial, Poly, Var};
use crate::proof::Product;

#[derive(Default)]
pub struct Extender {
    named: FxHashSet<Poly>,
    names: FxHashSet<Var>,
    max_degree: Option<u32>,
}

impl Extender {
    /// Applies one rule to a state with a complete basis. False if none applies.
    pub fn extend(&mut self, state: &mut State) -> Result<bool, Stopped> {
        let basis = &state.ideal.basis;
        let (members, polys) = (basis.members(), basis.polys());
        state.budget.spend(polys.iter().map(|poly| 10 * poly.weight()).sum())?;
        let max_degree =
            *self.max_degree.get_or_insert(polys.iter().map(Poly::degree).max().unwrap_or(0));
        let is_new = |term: &Poly| {
            term.degree() <= max_degree
                && !self.named.contains(term)
                && term.vars().iter().all(|var| !self.names.contains(var))
        };

        let mut square = None;
        for poly in &polys {
            state.budget.spend(poly.len().pow(2))?;
            square = square.or_else(|| square_bases(poly).find(is_new));
        }
        // Extend-1 names a leading monomial of known sign. That is Ext-A if it may be zero and Ext-B
        // if not, or Ext-ICP-A and Ext-ICP-B if interval propagation found the sign.
        let signed = || {
            let leads = members.iter().map(|&member| basis.lead(member));
            let signed = leads.filter(|lead| !Relation::Ne.implies(state.signs.of(lead)));
            signed.map(|lead| Poly::term(lead.clone(), Int::ONE)).find(is_new)
        };
        let Some(term) = square.or_else(signed) else { return Ok(false) };
        let name = if term.len() == 1 {
            let mut spelt = state.signs.spell(&term);
            let premises: Vec<_> = spelt.premises.iter().map(|fact| fact.proof.clone()).collect();
            let product = spelt.products.remove(0);
            state.name(&term, product, &premises)?
        } else {
            state.name(&term, Product::of(Constraint::any(term.clone())), &[])?
        };
        self.names.insert(name);
        self.named.insert(term);
        Ok(true)
    }
}

/// Extend-2: where `poly` has the terms `a*m^2`, `b*m*n` and `c*n^2`, with `a*c > 0`, the base
/// `2*a*m + b*n` of the square that takes up the first two.
fn square_bases(poly: &Poly) -> impl Iterator<Item = Poly> {
    let root = |(monomial, coefficient): &(Monomial, Int)| {
        let halves = monomial.powers().map(|(var, n)| (n % 2 == 0).then_some((var, n / 2)));
        Some((Monomial::from_powers(halves.collect::<Option<Vec<_>>>()?), coefficient.clone()))
    };
    let roots: Vec<_> = poly.terms().iter().filter_map(root).collect();
    let pairs = (0..roots.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    pairs.filter_map(move |(first, second)| {
        let ((m, a), (n, c)) = (&roots[first], &roots[second]);
        let cross = m.mul(n);
        let place = poly.terms().binary_search_by(|term| cross.cmp(&term.0)).ok()?;
        let terms = [(m.clone(), a + a), (n.clone(), poly.terms()[place].1.clone())];
        (a.is_positive() == c.is_positive()).then(|| Poly::from_terms(terms).primitive().1)
    })
}
