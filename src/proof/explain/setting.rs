//! From the sign of a term to a task for the search: one denominator, an equation used to make the
//! numerator homogeneous, and the factors whose signs are plain set aside.

use std::collections::BTreeSet;

use num_traits::{Signed, Zero};

use crate::logic::{Relation, Term};
use crate::num::{Rational, RationalExt};
use crate::poly::Poly;

use super::algebra::{Algebra, Fraction, Powers};
use super::known::{Known, Used};
use super::layout::Quotient;
use super::means;
use super::search::{Task, Weight, is_form};
use super::symmetry::Symmetry;

const MAX_VARIABLES: usize = 10;
const MAX_WEIGHTS: usize = 16;

pub struct Setting {
    pub task: Task,
    /// The term is this, with the task's target for its sum.
    pub frame: Quotient,
    /// The whole numerator, homogeneous if it could be made so.
    pub numerator: Poly,
    /// The places of the equations among the facts.
    pub equations: Vec<usize>,
    pub is_homogenised: bool,
    pub has_roots: bool,
    pub used: Used,
}

impl Setting {
    /// `positive` has the factors of the denominator, each with the sign that makes it positive
    /// unless its exponent is even. A product may stand for its factors.
    pub fn new(
        term: &Term,
        relation: Relation,
        positive: &[Poly],
        hints: &[Poly],
        known: &Known,
    ) -> Option<Self> {
        let (algebra, mut used) = (known.algebra, Used::new());
        let Fraction { mut scale, top, bottom: mut unsigned } = algebra.value(term)?;
        for product in positive.iter().map(|poly| poly.primitive().1) {
            if !unsigned.contains_key(&product) {
                for factor in algebra.factors(&product)?.keys() {
                    *unsigned.get_mut(factor)? -= 1;
                }
                unsigned.insert(product, 1);
            }
        }
        unsigned.retain(|_, power| *power > 0);
        let (mut bottom, mut divisors) = (Powers::new(), Vec::new());
        for (factor, power) in unsigned {
            let flips = power % 2 == 1 && !positive.contains(&factor);
            let factor = if flips { -factor } else { factor };
            scale = if flips { -scale } else { scale };
            if power % 2 == 1 {
                known.sign(&factor, &mut used);
            }
            if positive.contains(&factor) || power.is_multiple_of(2) {
                divisors.extend(vec![factor.clone(); power as usize]);
            }
            bottom.insert(factor, power);
        }
        let mut numerator = if scale.is_negative() { -top } else { top };
        let mut scale = scale.abs();

        let mut vars: BTreeSet<_> = numerator.vars().into_iter().collect();
        let is_user = |poly: &Poly| poly.vars().iter().all(|&var| algebra.root(var).is_none());
        let facts = || {
            known
                .facts
                .iter()
                .enumerate()
                .filter(|(_, f)| !f.is_implied && f.relation != Relation::Ne)
        };
        let (mut rules, mut done) = (Vec::new(), BTreeSet::new());
        while let Some(&var) = vars.difference(&done).next() {
            done.insert(var);
            if let Some(root) = algebra.root(var) {
                let Fraction { scale, top, bottom } = &root.radicand;
                let power = Poly::var(var).pow(root.index, algebra.budget).ok()?;
                let rule = (power * algebra.expand(bottom)?).scale(scale.denom())
                    - top.scale(scale.numer());
                vars.extend(rule.vars());
                rules.push(rule);
            }
            facts()
                .filter(|(_, fact)| fact.poly.contains(var))
                .for_each(|(_, fact)| vars.extend(fact.poly.vars()));
        }
        let facts =
            || facts().filter(|(_, fact)| fact.poly.vars().iter().all(|var| vars.contains(var)));
        let places: Vec<_> =
            facts().filter(|(_, f)| f.relation == Relation::Eq).map(|(at, _)| at).collect();
        let mut equations: Vec<_> = places.iter().map(|&at| known.facts[at].poly.clone()).collect();
        let weight = |poly: &Poly, is_strict| Weight {
            poly: poly.clone(),
            shown: poly.clone(),
            times: Rational::int(1),
            is_strict,
        };
        let signed =
            facts().filter(|(_, fact)| fact.relation != Relation::Eq && relation != Relation::Eq);
        let mut weights: Vec<_> =
            signed.map(|(_, f)| weight(&f.poly, f.relation == Relation::Gt)).collect();
        let roots = vars.iter().map(|&var| Poly::var(var)).filter(|x| !is_user(x));
        weights.extend(roots.flat_map(|root| [-&root, root]).filter_map(|root| {
            let sign = known.sign(&root, &mut Used::new());
            sign.implies(Relation::Ge).then(|| weight(&root, sign == Relation::Gt))
        }));
        let mut divisors: Vec<_> = divisors.iter().map(|divisor| weight(divisor, true)).collect();
        (vars.len() <= MAX_VARIABLES).then_some(())?;
        weights.truncate(MAX_WEIGHTS);

        let mut is_homogenised = false;
        if let ([equation], true) = (&equations[..], rules.is_empty() && relation != Relation::Eq)
            && let Some((form, divisor)) = homogenised(&numerator, equation, algebra)
            && !form.is_zero()
        {
            let exact = |weight: Weight| {
                let (poly, divisor) = homogenised(&weight.poly, equation, algebra)?;
                (!poly.is_zero()).then(|| Weight { poly, times: divisor, ..weight })
            };
            if let Some(all) = weights.iter().cloned().map(exact).collect::<Option<Vec<_>>>() {
                (weights, divisors) = (all, divisors.into_iter().filter_map(exact).collect());
                scale = scale / divisor * Rational::int(form.content().abs());
                numerator = form
                    .divide_exact(&Poly::constant(form.content().abs()), algebra.budget)
                    .ok()??;
                (equations, is_homogenised) = (Vec::new(), true);
            }
        }

        let (mut target, mut common) = (numerator.clone(), Powers::new());
        if equations.is_empty() && rules.is_empty() && relation != Relation::Eq {
            for (factor, power) in algebra.factors(&numerator)? {
                // A long sum is shorter once it is folded.
                let is_signed = |poly: &Poly| {
                    (poly.len() <= 8 || power > 1 || vars.len() > 4)
                        && known.sign(poly, &mut Used::new()).implies(relation)
                };
                let square = known.sign(&factor, &mut Used::new()).pow(2);
                let (factor, power) = match [factor.clone(), -&factor].into_iter().find(is_signed) {
                    Some(factor) => (factor, power),
                    None if power > 1 && square.implies(relation) => (factor, power / 2 * 2),
                    None => continue,
                };
                target = target
                    .divide_exact(&factor.pow(power, algebra.budget).ok()?, algebra.budget)
                    .ok()??;
                common.insert(factor, power);
            }
        }
        let has_roots = !rules.is_empty();
        equations.extend(rules);
        let vars: Vec<_> = vars.into_iter().collect();
        let polys =
            |weights: &[Weight]| weights.iter().map(|w| w.shown.clone()).collect::<Vec<_>>();
        let unsigned: Vec<_> = equations.iter().flat_map(|e| [e.clone(), -e]).collect();
        let sets: [&[Poly]; 4] =
            [&[target.clone()], &polys(&weights), &unsigned, &[algebra.expand(&bottom)?]];
        let symmetry = if has_roots || places.len() > 1 {
            Symmetry::default()
        } else {
            Symmetry::of(&vars, &sets)
        };
        let fits = |hint: &&Poly| hint.vars().iter().all(|var| vars.contains(var));
        let hints = hints.iter().filter(fits).cloned().collect();
        let frame = Quotient { scale, common, sum: Vec::new(), bottom, symmetry: symmetry.clone() };
        let task = Task {
            target,
            is_strict: relation == Relation::Gt,
            vars,
            weights,
            divisors,
            equations,
            symmetry,
            hints,
            uses_means: false,
        };
        Some(Setting { task, frame, numerator, equations: places, is_homogenised, has_roots, used })
    }

    /// The sign of a power of a factor, in a sum that is to have the sign `wanted`.
    pub fn sign(
        &self,
        factor: &Poly,
        power: u32,
        wanted: Relation,
        known: &Known,
        used: &mut Used,
    ) -> Relation {
        if power.is_multiple_of(2) && wanted != Relation::Gt {
            return Relation::Ge;
        }
        // The odd factors of the denominator have been shown to be positive.
        if self.frame.bottom.get(factor).is_some_and(|power| power % 2 == 1) {
            return Relation::Gt;
        }
        if self.is_mean(factor, known, used) {
            return Relation::Ge;
        }
        known.sign(factor, used).pow(power)
    }

    /// Whether AM-GM is the reason why a factor is not negative.
    pub fn is_mean(&self, factor: &Poly, known: &Known, used: &mut Used) -> bool {
        let mut above = factor.terms().iter().filter(|(_, c)| c.is_positive());
        !known.sign(factor, &mut Used::new()).implies(Relation::Ge)
            && means::is_instance(factor, &self.task.equations)
            && above.all(|(m, c)| {
                known.sign(&Poly::term(m.clone(), c.clone()), used).implies(Relation::Ge)
            })
    }

    /// Whether `multiplier` is zero only at the origin, where an equation is false.
    pub fn excludes_origin(&self, multiplier: &Poly, known: &Known) -> bool {
        let fails = |&at: &usize| !known.facts[at].poly.constant_term().is_zero();
        multiplier.terms().iter().all(|(monomial, _)| monomial.powers().count() == 1)
            && self.equations.iter().any(fails)
    }
}

/// A form and a positive whole number whose quotient is `poly`, if `equation` says that a form is
/// a number.
fn homogenised(poly: &Poly, equation: &Poly, algebra: &Algebra) -> Option<(Poly, Rational)> {
    let equation =
        if equation.constant_term().is_positive() { -equation } else { equation.clone() };
    let number = -equation.constant_term();
    let unit = &equation + Poly::constant(number.clone());
    (is_form(&unit) && !number.is_zero() && !unit.is_zero()).then_some(())?;
    let lowest = poly.terms().iter().map(|(monomial, _)| monomial.degree()).min()?;
    let (step, mut form) = (unit.degree(), Poly::zero());
    let most = (poly.degree() - lowest) / step;
    for (monomial, c) in poly.terms() {
        let gap = Some(poly.degree() - monomial.degree()).filter(|gap| gap % step == 0)? / step;
        form +=
            unit.pow(gap, algebra.budget).ok()?.mul_term(monomial, &(c * &number.pow(most - gap)));
    }
    Some((form, Rational::int(number.pow(most))))
}
