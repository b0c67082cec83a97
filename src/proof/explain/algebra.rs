//! Terms as quotients of polynomials in lowest terms, by which identities are checked.
//!
//! Here and in the rest of `explain`, `None` means that a method does not apply or has run out of
//! budget. Either way the next method is tried, and the last needs no budget.

use std::cell::RefCell;
use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::logic::{Op, Printer, Term, Vars};
use crate::num::{Int, Rational, RationalExt};
use crate::poly::{Poly, Var};

use super::expr::{Expr, sum_of, summands, variable, variables};
use super::symmetry::Symmetry;

const MAX_TERMS: usize = 5000;
const MAX_EXPONENT: u32 = 64;

/// Polynomials with their exponents.
pub type Powers = BTreeMap<Poly, u32>;

/// `scale * top / bottom`. The polynomials are primitive, with positive leading coefficients, and
/// those of `bottom` are irreducible. Zero has the scale 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction {
    pub scale: Rational,
    pub top: Poly,
    pub bottom: Powers,
}

impl Fraction {
    pub fn constant(scale: Rational) -> Self {
        Fraction { scale, top: Poly::one(), bottom: Powers::new() }
    }

    pub fn of(poly: &Poly) -> Self {
        if poly.is_zero() {
            return Fraction::constant(Rational::zero());
        }
        let (unit, top) = poly.primitive();
        Fraction { scale: Rational::int(unit), top, bottom: Powers::new() }
    }

    pub fn is_zero(&self) -> bool {
        self.scale.is_zero()
    }
}

/// A root, which the polynomials hold as a variable.
#[derive(Clone)]
pub struct Root {
    pub var: Var,
    pub index: u32,
    pub radicand: Fraction,
    pub term: Term,
}

pub struct Algebra<'a> {
    pub vars: &'a Vars,
    pub budget: &'a Budget,
    /// Roots are numbered from here, beyond the table's variables.
    first_root: usize,
    roots: RefCell<Vec<Root>>,
    values: RefCell<FxHashMap<Term, Fraction>>,
}

impl<'a> Algebra<'a> {
    pub fn new(vars: &'a Vars, budget: &'a Budget) -> Self {
        let (roots, values) = Default::default();
        Algebra { vars, budget, first_root: vars.all().len(), roots, values }
    }

    pub fn root(&self, var: Var) -> Option<Root> {
        self.roots.borrow().get(var.index().checked_sub(self.first_root)?).cloned()
    }

    /// The value wherever the term is defined. No root has a power as high as its index.
    pub fn value(&self, term: &Term) -> Option<Fraction> {
        if let Some(known) = self.values.borrow().get(term) {
            return Some(known.clone());
        }
        self.budget.spend(100).ok()?;
        let parts: Vec<_> = term.operands().iter().map(|t| self.value(t)).collect::<Option<_>>()?;
        let constant = |n: i64| Fraction::constant(Rational::int(n));
        let value = match term.op() {
            Op::Number(n) => Fraction::constant(n.clone()),
            Op::Var(var, _) => Fraction::of(&Poly::var(*var)),
            Op::Add => parts.iter().try_fold(constant(0), |a, b| self.add(&a, b))?,
            Op::Mul => parts.iter().try_fold(constant(1), |a, b| self.times(&a, b))?,
            Op::Neg => self.times(&constant(-1), &parts[0])?,
            Op::Div => self.times(&parts[0], &self.inverse(&parts[1])?)?,
            Op::Pow(exponent) => self.power(&parts[0], *exponent)?,
            Op::Sqrt => self.name_root(term, 2, &parts[0]),
            Op::Radical(radical) => self.name_root(term, radical.index, &parts[0]),
            _ => return None,
        };
        let value = self.reduced(value)?;
        self.values.borrow_mut().insert(term.clone(), value.clone());
        Some(value)
    }

    fn name_root(&self, term: &Term, index: u32, radicand: &Fraction) -> Fraction {
        let mut roots = self.roots.borrow_mut();
        let known = roots.iter().position(|r| r.index == index && r.radicand == *radicand);
        let var = Var::new(self.first_root + known.unwrap_or(roots.len()));
        if known.is_none() {
            roots.push(Root { var, index, radicand: radicand.clone(), term: term.clone() });
        }
        Fraction::of(&Poly::var(var))
    }

    /// Replaces the high powers of roots by their radicands.
    fn reduced(&self, mut value: Fraction) -> Option<Fraction> {
        for Root { var, index, radicand, .. } in self.roots.borrow().iter().rev() {
            let root = Poly::var(*var);
            if let Some(&power) = value.bottom.get(&root).filter(|&power| power >= index) {
                value.bottom.insert(root.clone(), power % index);
                value =
                    self.times(&value, &self.power(&self.inverse(radicand)?, power / index)?)?;
            }
            if value.top.degree_in(*var) >= *index {
                let mut sum = Fraction::of(&Poly::zero());
                for (power, layer) in value.top.layers(*var) {
                    let kept = Fraction::of(&(layer * root.pow(power % index, self.budget).ok()?));
                    let part = self.times(&kept, &self.power(radicand, power / index)?)?;
                    sum = self.add(&sum, &part)?;
                }
                value = self.times(&Fraction { top: Poly::one(), ..value }, &sum)?;
            }
        }
        Some(value)
    }

    pub fn expand<'p>(
        &self,
        powers: impl IntoIterator<Item = (&'p Poly, &'p u32)>,
    ) -> Option<Poly> {
        powers.into_iter().try_fold(Poly::one(), |product, (factor, &power)| {
            product.times(&factor.pow(power, self.budget).ok()?, self.budget).ok()
        })
    }

    fn lowest(&self, scale: Rational, top: &Poly, mut bottom: Powers) -> Option<Fraction> {
        let Fraction { scale: unit, mut top, .. } = Fraction::of(top);
        if unit.is_zero() || scale.is_zero() {
            return Some(Fraction::of(&Poly::zero()));
        }
        for (factor, power) in &mut bottom {
            while *power > 0
                && let Some(quotient) = top.divide_exact(factor, self.budget).ok()?
            {
                (top, *power) = (quotient, *power - 1);
            }
        }
        bottom.retain(|_, power| *power > 0);
        (top.len() <= MAX_TERMS).then(|| Fraction { scale: scale * unit, top, bottom })
    }

    fn add(&self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        let mut bottom = a.bottom.clone();
        for (factor, &power) in &b.bottom {
            let own = bottom.entry(factor.clone()).or_default();
            *own = power.max(*own);
        }
        let widened = |own: &Fraction, other: &Fraction| {
            let lacking =
                |(f, power): (&Poly, &u32)| (f.clone(), power - own.bottom.get(f).unwrap_or(&0));
            let lacking: Powers = bottom.iter().map(lacking).collect();
            let top = own.top.scale(&(own.scale.numer() * other.scale.denom()));
            top.times(&self.expand(&lacking)?, self.budget).ok()
        };
        let top = widened(a, b)? + widened(b, a)?;
        self.lowest(Rational::int(a.scale.denom() * b.scale.denom()).recip(), &top, bottom)
    }

    fn times(&self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        let mut bottom = a.bottom.clone();
        b.bottom
            .iter()
            .for_each(|(factor, power)| *bottom.entry(factor.clone()).or_default() += power);
        self.budget.spend((a.scale.bits() + b.scale.bits()).pow(2) as usize / 1024).ok()?;
        self.lowest(&a.scale * &b.scale, &a.top.times(&b.top, self.budget).ok()?, bottom)
    }

    fn power(&self, base: &Fraction, exponent: u32) -> Option<Fraction> {
        let degrees = base.bottom.values().copied().chain([base.top.degree(), 1]);
        let is_low = degrees.max()?.checked_mul(exponent)? <= MAX_EXPONENT;
        let one = is_low.then(|| Fraction::constant(Rational::one()))?;
        (0..exponent).try_fold(one, |product, _| self.times(&product, base))
    }

    fn inverse(&self, value: &Fraction) -> Option<Fraction> {
        let scale = (!value.is_zero()).then(|| value.scale.recip())?;
        Some(Fraction {
            scale,
            top: self.expand(&value.bottom)?,
            bottom: self.factors(&value.top)?,
        })
    }

    /// The irreducible factors, without the unit.
    pub fn factors(&self, poly: &Poly) -> Option<Powers> {
        if poly.is_constant() {
            return Some(Powers::new());
        }
        let factors = poly.factorize(self.budget).ok()?.factors;
        Some(factors.iter().map(|(factor, power)| (Poly::clone(factor), *power)).collect())
    }

    /// A polynomial as a person writes it: with no minus sign first, if that can be helped.
    pub fn written(&self, poly: &Poly) -> Expr {
        let mut terms = poly.terms().to_vec();
        if let Some(first) = terms.iter().position(|(_, c)| c.is_positive()) {
            terms[..=first].rotate_right(1);
        }
        let summands = terms.into_iter().map(|(monomial, c)| {
            let number = (!c.abs().is_one()).then(|| Expr::number(Rational::int(c.abs())));
            let powers = monomial.powers().map(|(var, power)| {
                Expr::from(self.root(var).map_or_else(|| variable(var), |r| r.term)).power(power)
            });
            Expr::product(number.into_iter().chain(powers).collect()).negated_if(c.is_negative())
        });
        Expr::sum(summands.collect())
    }

    /// With its numerator and denominator factored.
    pub fn factored(&self, value: &Fraction) -> Option<Expr> {
        let side = |number: &Int, powers: &Powers| {
            let number = (!number.is_one()).then(|| Expr::number(Rational::int(number.clone())));
            let factors =
                powers.iter().rev().map(|(factor, &power)| self.written(factor).power(power));
            number.into_iter().chain(factors).collect::<Vec<_>>()
        };
        let top = Expr::product(side(value.scale.numer(), &self.factors(&value.top)?));
        Some(top.over(side(value.scale.denom(), &value.bottom)))
    }

    pub fn width(&self, expr: &Expr) -> usize {
        expr.text(&Printer::new(self.vars)).len()
    }

    /// The user's term, with its long cyclic sums folded.
    pub fn folded(&self, term: &Term) -> Expr {
        self.fold(term, &Symmetry::cyclic(&variables([term])))
    }

    fn fold(&self, term: &Term, symmetry: &Symmetry) -> Expr {
        if matches!(term.op(), Op::Mul | Op::Div | Op::Pow(_) | Op::Sqrt) {
            let operands = term.operands().iter().map(|t| self.fold(t, symmetry));
            return Expr::Apply(term.op().clone(), operands.collect());
        }
        if !matches!(term.op(), Op::Add | Op::Neg) {
            return term.clone().into();
        }
        let (mut left, mut parts) = (summands(term), Vec::new());
        while !left.is_empty() {
            let (first, minus) = left[0].clone();
            let mut rest = left.clone();
            let is_whole = symmetry.vars.len() > 2
                && symmetry.images(&first).iter().all(|image| {
                    let value = self.value(image);
                    let is_it = |(t, m): &(Term, bool)| *m == minus && self.value(t) == value;
                    value.is_some()
                        && rest.iter().position(is_it).map(|at| rest.remove(at)).is_some()
                });
            let fold = Expr::Fold(symmetry.clone(), Box::new(first.clone().into()));
            let unfolded = || {
                self.width(&sum_of(symmetry.images(&first).into_iter().map(|t| (t, false))).into())
            };
            if is_whole && let Some(Expr::Fold(_, body)) = parts.last_mut() {
                **body = Term::new(Op::Add, [body.term(), sum_of([(first, minus)])]).into();
                left = rest;
            } else if is_whole
                && self.width(&fold) + 4 < unfolded() + if left.len() > 9 { 20 } else { 0 }
            {
                parts.push(fold.negated_if(minus));
                left = rest;
            } else {
                parts.push(self.fold(&left.remove(0).0, symmetry).negated_if(minus));
            }
        }
        Expr::sum(parts)
    }
}
