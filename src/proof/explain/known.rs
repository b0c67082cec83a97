//! The hypotheses as signs of polynomials, and the signs that a reader sees at a glance.

use std::cell::RefCell;
use std::collections::BTreeSet;

use num_traits::Signed;

use crate::logic::{Op, Relation, Term};
use crate::num::RationalExt;
use crate::poly::{Poly, Var};

use super::algebra::{Algebra, Fraction};
use super::expr::{compare, difference, variable, zero};
use super::page::Sentence;

/// The places of the facts that an argument has used.
pub type Used = BTreeSet<usize>;

pub struct Fact {
    pub poly: Poly,
    /// One of `>`, `>=`, `=` and `/=`.
    pub relation: Relation,
    /// How to cite it.
    pub source: Term,
    /// Whether the other facts plainly imply it.
    pub is_implied: bool,
}

pub struct Known<'a> {
    pub algebra: &'a Algebra<'a>,
    pub facts: Vec<Fact>,
    /// Radicands that an argument has shown not to be negative.
    pub radicands: RefCell<Vec<Fraction>>,
}

impl<'a> Known<'a> {
    /// Takes the comparisons whose denominators have plain signs.
    pub fn new(hypotheses: &[Term], algebra: &'a Algebra<'a>) -> Self {
        let mut known = Known { algebra, facts: Vec::new(), radicands: RefCell::default() };
        let mut waiting: Vec<_> = hypotheses.iter().collect();
        for _ in 0..3 {
            waiting.retain(|hypothesis| known.learn(hypothesis).is_none());
            known.bound_variables();
        }
        for at in (0..known.facts.len()).rev() {
            let Fact { poly, relation, .. } = &known.facts[at];
            let is_plain = poly.len() > 1 || poly.degree() != 1;
            if is_plain && known.termwise(poly, &mut Used::new()).implies(relation.or(Relation::Eq))
            {
                known.facts[at].is_implied |= known.facts[at].relation != Relation::Eq;
            }
        }
        known
    }

    fn learn(&mut self, source: &Term) -> Option<()> {
        let (Op::Compare(relation), [left, right]) = (source.op(), source.operands()) else {
            return None;
        };
        let term = difference(left, right);
        let value = self.algebra.value(&term).filter(|value| !value.is_zero())?;
        self.is_defined(&term, &mut Used::new()).then_some(())?;
        let rest = self.of_value(&Fraction { top: Poly::one(), ..value.clone() }, &mut Used::new());
        let relation = *relation * rest.and(Relation::Ne);
        let (poly, relation) = match relation {
            Relation::Any | Relation::Never => return None,
            Relation::Lt | Relation::Le => (-value.top, relation.mirrored()),
            _ => (value.top, relation),
        };
        let is_implied = self.facts.iter().any(|f| f.poly == poly && f.relation.implies(relation));
        self.facts.push(Fact { poly, relation, source: source.clone(), is_implied });
        Some(())
    }

    /// Finds the signs that linear bounds give to variables, as `x > 1` and `y >= x` do.
    fn bound_variables(&mut self) {
        let (mut at, used) = (0, &mut Used::new());
        while let Some(Fact { poly, relation, .. }) = self.facts.get(at) {
            let (poly, relation) = (poly.clone(), *relation);
            at += 1;
            for var in poly.vars().into_iter().filter(|_| poly.is_linear() && poly.len() > 1) {
                let slope = poly.coefficient_in(var, 1).constant_term().sign();
                let found = plus(relation, self.termwise(&-poly.coefficient_in(var, 0), used))
                    * slope.into();
                let is_new = !self.of_variable(var, used).implies(found);
                if is_new && found.implies(Relation::Ge) && self.algebra.root(var).is_none() {
                    let source = compare(variable(var), found, zero());
                    self.facts.push(Fact {
                        poly: Poly::var(var),
                        relation: found,
                        source,
                        is_implied: true,
                    });
                }
            }
        }
    }

    /// What the facts say of this very polynomial, beyond `relation`.
    fn stated(&self, poly: &Poly, mut relation: Relation, used: &mut Used) -> Relation {
        let negative = -poly;
        for (at, fact) in self.facts.iter().enumerate() {
            let says = match &fact.poly {
                own if own == poly => fact.relation,
                own if *own == negative => fact.relation.mirrored(),
                _ => continue,
            };
            if !relation.implies(says) {
                relation = relation.and(says);
                used.insert(at);
            }
        }
        relation
    }

    fn of_variable(&self, var: Var, used: &mut Used) -> Relation {
        let own = self.algebra.root(var).map_or(Relation::Any, |root| {
            match self.of_value(&root.radicand, used) {
                Relation::Gt => Relation::Gt,
                _ if root.index % 2 == 0 => Relation::Ge,
                _ if self.radicands.borrow().contains(&root.radicand) => Relation::Ge,
                sign => sign,
            }
        });
        self.stated(&Poly::var(var), own, used)
    }

    fn termwise(&self, poly: &Poly, used: &mut Used) -> Relation {
        let mut own = Used::new();
        let sum = poly.terms().iter().fold(Relation::Eq, |sum, (monomial, c)| {
            let signs =
                monomial.powers().map(|(var, power)| self.of_variable(var, &mut own).pow(power));
            plus(sum, signs.fold(c.sign().into(), |a, b| a * b))
        });
        used.extend(own.into_iter().filter(|_| sum != Relation::Any));
        sum
    }

    /// The sign that a fact or the signs of its terms give.
    pub fn sign(&self, poly: &Poly, used: &mut Used) -> Relation {
        let plain = self.termwise(poly, used);
        self.stated(poly, plain, used)
    }

    /// Where the value is defined.
    pub fn of_value(&self, value: &Fraction, used: &mut Used) -> Relation {
        let mut top = self.sign(&value.top, used);
        if !matches!(top, Relation::Gt | Relation::Lt) && value.top.len() <= 40 {
            let factors = self.algebra.factors(&value.top);
            let product = |factors: super::algebra::Powers| {
                factors
                    .iter()
                    .fold(Relation::Gt, |all, (f, &power)| all * self.sign(f, used).pow(power))
            };
            top = top.and(factors.map_or(Relation::Any, product));
        }
        let bottom = value.bottom.iter().map(|(f, &k)| self.sign(f, used).and(Relation::Ne).pow(k));
        bottom.fold(top * value.scale.sign().into(), |a, b| a * b)
    }

    /// Whether it is plainly not zero, or divides what is said not to be.
    pub fn is_nonzero(&self, factor: &Poly, used: &mut Used) -> bool {
        let divides = |fact: &Fact| {
            fact.relation.is_strict()
                && matches!(fact.poly.divide_exact(factor, self.algebra.budget), Ok(Some(_)))
        };
        self.sign(factor, used).is_strict() || self.facts.iter().any(divides)
    }

    /// Whether no divisor in the term is zero, and no radicand negative that may not be.
    pub fn is_defined(&self, term: &Term, used: &mut Used) -> bool {
        Term::subterms([term]).into_iter().all(|part| match (part.op(), part.operands()) {
            (Op::Div, [_, divisor]) => {
                let factors =
                    self.algebra.value(divisor).and_then(|value| self.algebra.factors(&value.top));
                factors.is_some_and(|all| all.keys().all(|factor| self.is_nonzero(factor, used)))
            }
            (Op::Radical(radical), _) if radical.is_total() => true,
            (Op::Sqrt | Op::Radical(_), [radicand]) => {
                let value = self.algebra.value(radicand);
                value.is_some_and(|value| self.of_value(&value, used).implies(Relation::Ge))
            }
            _ => true,
        })
    }

    /// The inequalities among `used`, as in `a, b > 0 and a + b <= 1`.
    pub fn cited(&self, used: &Used) -> Vec<Sentence> {
        let facts = used.iter().map(|&at| &self.facts[at]);
        let all: Vec<_> = facts.filter(|fact| fact.relation != Relation::Eq).collect();
        // Beside `x > 1`, neither `x >= 1` nor `x > 0` is worth saying.
        let is_weaker = |at: usize| {
            all.iter().enumerate().any(|(place, other)| {
                let (own, gap) = (all[at].relation, (&all[at].poly - &other.poly).as_constant());
                match gap {
                    Some(gap) if gap.is_positive() => other.relation != Relation::Ne,
                    Some(gap) if gap.is_negative() => false,
                    Some(_) if other.relation == own => place < at,
                    Some(_) => other.relation.implies(own),
                    None => false,
                }
            })
        };
        let kept: Vec<_> = (0..all.len()).filter(|&at| !is_weaker(at)).map(|at| all[at]).collect();
        let facts = kept.iter().copied();
        let as_sign = |fact: &Fact| match fact.poly.vars()[..] {
            [var] if fact.poly == Poly::var(var) && self.algebra.root(var).is_none() => Some(var),
            _ => None,
        };
        let mut items = Vec::new();
        for relation in [Relation::Gt, Relation::Ge, Relation::Ne] {
            let signed = facts.clone().filter(|fact| fact.relation == relation);
            let vars: Vec<_> =
                signed.filter_map(as_sign).collect::<BTreeSet<_>>().into_iter().collect();
            if let Some((&last, others)) = vars.split_last() {
                let names = others
                    .iter()
                    .fold(Sentence::default(), |s, &v| s.math(variable(v)).words(", "));
                items.push(names.math(compare(variable(last), relation, zero())));
            }
        }
        let others = facts.filter(|fact| as_sign(fact).is_none());
        items.extend(others.map(|fact| Sentence::default().math(fact.source.clone())));
        items
    }
}

/// The signs that a sum can have.
pub fn plus(a: Relation, b: Relation) -> Relation {
    match (a, b) {
        (Relation::Eq, other) | (other, Relation::Eq) => other,
        _ if a.or(b).implies(Relation::Ge) || a.or(b).implies(Relation::Le) => a.and(b),
        _ => Relation::Any,
    }
}
