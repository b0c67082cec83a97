//! The rules that name a term by a new variable, which is lower than all others.
//!
//! The *direct* applications read their term off one member, and run out: a term is of no higher
//! degree than the first complete basis, its monomials are named together only once, and few terms
//! hold names themselves. The *speculative* applications need a bound.

use num_traits::Signed;
use rustc_hash::FxHashSet;

use super::pairs;
use super::state::State;
use crate::budget::Stopped;
use crate::logic::{Constraint, Relation};
use crate::num::Int;
use crate::poly::{Monomial, Poly, Var};
use crate::proof::Product;

#[derive(Default)]
pub struct Extender {
    named: FxHashSet<Poly>,
    /// The terms that have been named, with 1 for each coefficient.
    supports: FxHashSet<Poly>,
    names: FxHashSet<Var>,
    max_degree: Option<u32>,
    /// How many more bases of squares may hold names.
    nestings: usize,
    /// Counts the speculative applications, so that the rules take turns.
    turn: usize,
}

impl Extender {
    /// The number of names so far.
    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// Applies Extend-2 or Extend-1 to one member of a complete basis. False if neither applies.
    /// With `nest`, the base of a square may hold names.
    pub fn direct(&mut self, state: &mut State, nest: bool) -> Result<bool, Stopped> {
        let polys = state.ideal.basis.polys();
        state.budget.spend(polys.iter().map(|poly| 10 * poly.weight()).sum())?;
        let max_degree = *self.max_degree.get_or_insert_with(|| {
            // A quadratic form is diagonal after one square for each of its variables.
            self.nestings = polys.iter().map(|poly| poly.vars().len()).max().unwrap_or(0);
            polys.iter().map(Poly::degree).max().unwrap_or(0)
        });
        let is_nested = |term: &Poly| term.vars().iter().any(|var| self.names.contains(var));
        let is_new =
            |term: &Poly| term.degree() <= max_degree && !self.supports.contains(&support(term));
        let fits = |base: &Poly| is_new(base) && (nest && self.nestings > 0 || !is_nested(base));
        let mut square = None;
        for poly in &polys {
            state.budget.spend(poly.len().pow(2))?;
            square = square.or_else(|| square_bases(poly).find(fits));
        }
        let lead = || signed_leads(state).into_iter().find(|m| is_new(m) && !is_nested(m));
        let Some(term) = square.or_else(lead) else { return Ok(false) };
        self.nestings -= usize::from(is_nested(&term));
        self.name(term, state).map(|()| true)
    }

    /// Applies Extend-3, Extend-2 or Extend-1, in turn, to any term that has no name yet. False if
    /// none applies.
    pub fn speculative(&mut self, state: &mut State) -> Result<bool, Stopped> {
        for _ in 0..3 {
            self.turn += 1;
            let term = match self.turn % 3 {
                1 => self.half_of_pair(state)?,
                2 => self.binomial(state)?,
                // Naming a variable only changes the order, and all orders have been tried.
                _ => signed_leads(state).into_iter().find(|m| m.degree() > 1 && self.is_new(m)),
            };
            if let Some(term) = term {
                return self.name(term, state).map(|()| true);
            }
        }
        Ok(false)
    }

    fn is_new(&self, term: &Poly) -> bool {
        !self.named.contains(term)
    }

    /// Extend-3: a monomial of a pair, of degree two or more. It needs no partner and no `α`.
    fn half_of_pair(&self, state: &State) -> Result<Option<Poly>, Stopped> {
        let monomials = pairs::occurring(state)?.into_iter().flat_map(|pair| pair.monomials);
        let mut terms = monomials.filter(|m| m.degree() > 1).map(|m| Poly::term(m, Int::ONE));
        Ok(terms.find(|term| self.is_new(term)))
    }

    /// Extend-2, for a pair whose three terms need not be in one member.
    fn binomial(&self, state: &mut State) -> Result<Option<Poly>, Stopped> {
        for pair in pairs::occurring(state)? {
            if let Some(base) = pair.binomials(state)?.into_iter().find(|base| self.is_new(base)) {
                return Ok(Some(base));
            }
        }
        Ok(None)
    }

    fn name(&mut self, term: Poly, state: &mut State) -> Result<(), Stopped> {
        let name = if term.len() == 1 {
            let mut spelt = state.signs.spell(&term);
            let premises: Vec<_> = spelt.premises.iter().map(|fact| fact.proof.clone()).collect();
            let product = spelt.products.remove(0);
            state.name(&term, product, &premises)?
        } else {
            state.name(&term, Product::of(Constraint::any(term.clone())), &[])?
        };
        self.names.insert(name);
        self.supports.insert(support(&term));
        self.named.insert(term);
        Ok(())
    }
}

fn support(poly: &Poly) -> Poly {
    poly.map_coefficients(|_| Int::ONE)
}

/// Extend-1 names a leading monomial of known sign. That is Ext-A if it may be zero and Ext-B if
/// not, or Ext-ICP-A and Ext-ICP-B if interval propagation found the sign.
fn signed_leads(state: &State) -> Vec<Poly> {
    let basis = &state.ideal.basis;
    let leads = basis.members().into_iter().map(|member| basis.lead(member));
    let signed = leads.filter(|lead| !Relation::Ne.implies(state.signs.of(lead)));
    signed.map(|lead| Poly::term(lead.clone(), Int::ONE)).collect()
}

/// Extend-2: where `poly` has the terms `a*m^2`, `b*m*n` and `c*n^2`, with `a*c > 0`, the base
/// `2*a*m + b*n` of the square that takes up the first two. The rule would next add each further
/// such `n` to that name, so the base takes them all at once.
fn square_bases(poly: &Poly) -> impl Iterator<Item = Poly> {
    let root = |(monomial, coefficient): &(Monomial, Int)| {
        let halves = monomial.powers().map(|(var, n)| (n % 2 == 0).then_some((var, n / 2)));
        Some((Monomial::from_powers(halves.collect::<Option<Vec<_>>>()?), coefficient.clone()))
    };
    let roots: Vec<_> = poly.terms().iter().filter_map(root).collect();
    (0..roots.len()).filter_map(move |first| {
        let (m, a) = &roots[first];
        let partners = roots[first + 1..].iter().filter_map(|(n, c)| {
            let cross = m.mul(n);
            let place = poly.terms().binary_search_by(|term| cross.cmp(&term.0)).ok()?;
            (a.is_positive() == c.is_positive()).then(|| (n.clone(), poly.terms()[place].1.clone()))
        });
        let base = Poly::from_terms(partners.chain([(m.clone(), a + a)]));
        (base.len() > 1).then(|| base.primitive().1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::engine::groebner::Order;
    use crate::proof::Recorder;
    use crate::testing::Goal;

    /// Example 6.3.7 of Passmore's thesis, whose witness is the square of `2*a*x + b`.
    #[test]
    fn the_root_criterion_has_a_pair_for_extend_3_and_an_alpha_for_extend_2() {
        let goal = Goal::new("vars a b c x; a*x^2 + b*x + c = 0 /\\ b^2 < 4*a*c");
        let budget = Budget::unlimited();
        let mut state = State::new(Order::default(), goal.vars(), Recorder::new(true), &budget);
        goal.facts().iter().for_each(|fact| assert!(state.assume(fact).unwrap()));
        state.ideal.basis.complete(&budget).unwrap();
        let mut extender = Extender::default();
        let (mut halves, mut bases) = (Vec::new(), Vec::new());
        while let Some(half) = extender.half_of_pair(&state).unwrap() {
            extender.named.insert(half.clone());
            halves.push(half);
        }
        while let Some(base) = extender.binomial(&mut state).unwrap() {
            extender.named.insert(base.clone());
            bases.push(base);
        }
        assert!(halves.contains(&goal.poly("a*x")) && halves.iter().all(|m| m.degree() > 1));
        assert!(bases.contains(&goal.poly("2*a*x + b")));
    }
}
