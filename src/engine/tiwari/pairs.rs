//! The pairs of monomials that occur in a basis, and the binomials that Extend-2 makes of them.
//!
//! A pair `m`, `n` occurs with a factor `f`, a product of distinct variables of known sign, if
//! `f*m^2`, `f*m*n` and `f*n^2` are multiples of monomials of the basis. The rule names `m + α*n`
//! and leaves `α` open. Each coefficient in the normal form of `f*(m + α*n)^2` is then a polynomial
//! in `α`, and `α` becomes a zero of a linear one, so that a term drops out.

use std::collections::BTreeSet;

use num_traits::Zero;

use super::detect::Term;
use super::state::State;
use crate::budget::Stopped;
use crate::logic::Relation;
use crate::num::Int;
use crate::poly::{Monomial, Poly};

/// Pairs are formed among this many monomials, those of least degree.
const MAX_ROOTS: usize = 24;

pub struct Pair {
    pub factor: Monomial,
    pub monomials: [Monomial; 2],
}

/// The pairs that occur in the basis, lowest first.
pub fn occurring(state: &State) -> Result<Vec<Pair>, Stopped> {
    let polys = state.ideal.basis.polys();
    state.budget.spend(polys.iter().map(|poly| 40 * poly.weight()).sum())?;
    let direct: BTreeSet<&Monomial> = polys.iter().flat_map(Poly::terms).map(|t| &t.0).collect();
    let has_sign = |var| {
        let relation = state.signs.relation(var);
        relation.implies(Relation::Ge) || relation.implies(Relation::Le)
    };
    // The least `m` such that `f*m^2` is a multiple of a monomial, with and without a factor.
    let mut roots = BTreeSet::from([(0, Monomial::one(), Monomial::one())]);
    for &monomial in &direct {
        let odd = monomial.powers().filter(|&(var, n)| n % 2 == 1 && has_sign(var));
        for factor in [Monomial::one(), Monomial::from_powers(odd.map(|(var, _)| (var, 1)))] {
            let halves = monomial.powers().map(|(v, n)| (v, (n - factor.degree_in(v)).div_ceil(2)));
            let root = Monomial::from_powers(halves.filter(|power| power.1 > 0));
            roots.insert((2 * root.degree() + factor.degree(), root, factor));
        }
    }
    let roots: Vec<_> = roots.into_iter().take(MAX_ROOTS).collect();
    let (mut pairs, mut seen) = (Vec::new(), BTreeSet::new());
    for (place, (_, m, f)) in roots.iter().enumerate() {
        for (_, n, g) in roots[..place].iter().filter(|root| root.1 != *m) {
            state.budget.spend(20 + direct.len())?;
            let factor = f.lcm(g);
            let cross = factor.mul(m).mul(n);
            if direct.iter().any(|known| !known.is_one() && known.divides(&cross))
                && seen.insert((factor.clone(), m.min(n), m.max(n)))
            {
                pairs.push(Pair { factor, monomials: [m.clone(), n.clone()] });
            }
        }
    }
    Ok(pairs)
}

impl Pair {
    /// `m + α*n` without fractions, for each `α` that makes a term of the square drop out. Where
    /// the basis leaves `α` open, it is 1 or -1.
    pub fn binomials(&self, state: &mut State) -> Result<Vec<Poly>, Stopped> {
        let [m, n] = &self.monomials;
        let mut normal = |a: &Monomial, b| {
            let product = Poly::term(self.factor.mul(a).mul(b), Int::ONE);
            state.ideal.basis.reduce(&product, state.budget)
        };
        let (first, cross, second) = (normal(m, m)?, normal(m, n)?, normal(n, n)?);
        let binomial = |a, b| Poly::from_terms([(m.clone(), a), (n.clone(), b)]).primitive().1;
        let mut binomials = Vec::new();
        for (monomial, b) in cross.remainder.terms() {
            state.budget.spend(20 + first.remainder.len() + second.remainder.len())?;
            let coefficient = |poly: &Poly| {
                poly.terms().iter().find(|t| t.0 == *monomial).map_or(Int::zero(), |t| t.1.clone())
            };
            // The coefficient is `a + 2*b*α + c*α^2`, each part over its own scale.
            let (a, b, c) = (coefficient(&first.remainder), b + b, coefficient(&second.remainder));
            let found = match (a.is_zero(), c.is_zero()) {
                (false, true) => binomial(&b * &first.scale, -(&a * &cross.scale)),
                (true, false) => binomial(&c * &cross.scale, -(&b * &second.scale)),
                _ => continue,
            };
            if !binomials.contains(&found) {
                binomials.push(found);
            }
        }
        if binomials.is_empty() {
            binomials.extend([Int::ONE, -Int::ONE].map(|alpha| binomial(Int::ONE, alpha)));
        }
        Ok(binomials)
    }
}

/// The terms of known sign that the rules could name next, at most about `count`: the squares of
/// the binomials, and the products of two variables of known sign.
pub fn prospects(state: &mut State, count: usize) -> Result<Vec<Term>, Stopped> {
    let mut terms = Vec::new();
    for pair in occurring(state)? {
        if terms.len() >= count / 2 {
            break;
        }
        for base in pair.binomials(state)? {
            terms.push(Term::monomial(&pair.factor, &state.signs).times_square(&base));
        }
    }
    let vars = state.signs.vars();
    let pairs = (0..vars.len()).flat_map(|b| (0..=b).map(move |a| (a, b)));
    let products = pairs.map(|(a, b)| Monomial::var(vars[a]).mul(&Monomial::var(vars[b])));
    terms.extend(products.take(count / 2).map(|product| Term::monomial(&product, &state.signs)));
    Ok(terms)
}
