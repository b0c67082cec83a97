//! Polynomials as linear forms, in which each monomial is an unknown of the simplex.

use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::sat::Lit;
use crate::engine::simplex::{Simplex, Unknown};
use crate::logic::Model;
use crate::num::{Int, Rational};
use crate::poly::{Monomial, Poly, Var};

/// Above this degree, a monomial is split in halves.
const MAX_CHAIN: u32 = 16;

/// Why an unknown has a bound: the literal is about it, or fixes a factor of its polynomial.
pub type Reason = (Lit, Unknown);

/// Three monomials, of which the first is the product of the others.
#[derive(Clone, Copy, Debug)]
pub struct Factoring {
    pub whole: Unknown,
    pub left: Unknown,
    pub right: Unknown,
}

#[derive(Default)]
pub struct Forms {
    pub simplex: Simplex<Reason>,
    /// What each unknown stands for. It has no constant term.
    polys: Vec<Poly>,
    monomials: FxHashMap<Monomial, Unknown>,
    sums: FxHashMap<Poly, Unknown>,
    factorings: FxHashMap<Unknown, Vec<Factoring>>,
    /// For each monomial, its known multiples, each with the other factor.
    multiples: FxHashMap<Unknown, Vec<(Unknown, Unknown)>>,
}

impl Forms {
    pub fn poly(&self, unknown: Unknown) -> &Poly {
        &self.polys[unknown.index()]
    }

    pub fn len(&self) -> usize {
        self.polys.len()
    }

    pub fn find(&self, monomial: &Monomial) -> Option<Unknown> {
        self.monomials.get(monomial).copied()
    }

    /// The monomials, oldest first.
    pub fn monomials(&self) -> impl Iterator<Item = (Unknown, &Monomial)> {
        self.polys.iter().enumerate().filter_map(|(index, poly)| match poly.terms() {
            [(monomial, _)] => Some((Unknown::new(index), monomial)),
            _ => None,
        })
    }

    pub fn monomial(&mut self, monomial: &Monomial) -> Unknown {
        self.find(monomial).unwrap_or_else(|| {
            let unknown = self.simplex.add_unknown();
            self.polys.push(Poly::term(monomial.clone(), Int::ONE));
            self.monomials.insert(monomial.clone(), unknown);
            unknown
        })
    }

    /// Writes `poly`, which is not constant, as a multiple of `unknown - value`.
    pub fn threshold(&mut self, poly: &Poly) -> (Unknown, Rational) {
        let constant = poly.constant_term();
        let (content, form) = if constant.is_zero() {
            poly.primitive()
        } else {
            (poly - &Poly::constant(constant.clone())).primitive()
        };
        let value = Rational::new(-constant, content);
        if let [(monomial, _)] = form.terms() {
            return (self.monomial(monomial), value);
        }
        if let Some(&unknown) = self.sums.get(&form) {
            return (unknown, value);
        }
        let terms = form.terms().iter().map(|(m, c)| (self.monomial(m), c.clone())).collect();
        let unknown = self.simplex.add_sum(terms);
        self.polys.push(form.clone());
        self.sums.insert(form, unknown);
        (unknown, value)
    }

    /// Writes each nonlinear monomial as its variable of least `rank` times the rest, and also as
    /// any other variable times a monomial that occurs.
    pub fn factor<K: Ord>(
        &mut self,
        rank: impl Fn(Var) -> K,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let mut pending: Vec<Monomial> = self.monomials().map(|(_, m)| m.clone()).collect();
        let mut next = 0;
        while let Some(monomial) = pending.get(next).cloned() {
            next += 1;
            budget.spend(20 + 20 * monomial.powers().count())?;
            let mut vars: Vec<_> = monomial.powers().map(|power| power.0).collect();
            vars.sort_by_key(|&var| rank(var));
            let mut splits: Vec<Monomial> = vars.into_iter().map(Monomial::var).collect();
            let root = Monomial::from_powers(monomial.powers().map(|(var, e)| (var, e / 2)));
            match monomial.degree() {
                1 => continue,
                2 => splits.truncate(1),
                // Halving keeps the chain of factors short, however high the degree is.
                degree if degree > MAX_CHAIN && !root.is_one() => splits = vec![root],
                degree if degree == 2 * root.degree() => splits.insert(1, root),
                _ => {}
            }
            for (place, left) in splits.iter().enumerate() {
                let right = monomial.divide(left).expect("it is a factor");
                let is_needed = place == 0 || *left == right;
                if is_needed || self.find(&right).is_some() {
                    let [whole, left, right] = [&monomial, left, &right].map(|part| {
                        pending.extend(self.find(part).is_none().then(|| part.clone()));
                        self.monomial(part)
                    });
                    self.add_factoring(Factoring { whole, left, right });
                }
            }
        }
        Ok(())
    }

    fn add_factoring(&mut self, factoring: Factoring) {
        let Factoring { whole, left, right } = factoring;
        self.factorings.entry(whole).or_default().push(factoring);
        self.multiples.entry(left).or_default().push((whole, right));
        if left != right {
            self.multiples.entry(right).or_default().push((whole, left));
        }
    }

    pub fn factorings(&self, whole: Unknown) -> &[Factoring] {
        self.factorings.get(&whole).map_or(&[], Vec::as_slice)
    }

    /// The products that have `factor`, each with its other factor.
    pub fn multiples(&self, factor: Unknown) -> &[(Unknown, Unknown)] {
        self.multiples.get(&factor).map_or(&[], Vec::as_slice)
    }

    /// The forms that are zero because `factor` is `value`.
    pub fn vanishing_with(&mut self, factor: Unknown, value: &Rational) -> Vec<Unknown> {
        let multiples = self.multiples(factor).to_vec();
        let vanishing = |(whole, other): (Unknown, Unknown)| {
            if value.is_zero() {
                return whole;
            }
            let form =
                self.poly(whole).scale(value.denom()) - self.poly(other).scale(value.numer());
            self.threshold(&form).0
        };
        multiples.into_iter().map(vanishing).collect()
    }

    /// A positive multiple of what `unknown - value` stands for.
    pub fn offset(&self, unknown: Unknown, value: &Rational) -> Poly {
        self.poly(unknown).scale(value.denom()) - Poly::constant(value.numer().clone())
    }

    /// The variables' part of a solution of the simplex.
    pub fn model(&self, values: &[Rational]) -> Model {
        let mut model = Model::default();
        for (unknown, monomial) in self.monomials().filter(|(_, m)| m.degree() == 1) {
            for (var, _) in monomial.powers() {
                model.reals.set(var, values[unknown.index()].clone().into());
            }
        }
        model
    }
}
