use std::collections::BTreeMap;

use num_integer::Integer;
use num_traits::One;

use crate::engine::Fact;
use crate::logic::{Atom, Constraint, Definition, Formula, Relation};
use crate::poly::{Monomial, Poly, Var};
use crate::proof::{Identity, Product};
use crate::tactic::Replacement;
use crate::tactic::kit::signs::product_of;
use crate::tactic::prelude::*;

/// Dolzmann's degree shift.
pub struct DegreeShift;

impl Tactic for DegreeShift {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "degree-shift",
            aliases: &[],
            summary: "Replaces x^d by a new variable where d divides every exponent of x",
            help: "For an even `d` the new variable is not negative. A model gives `x` the `d`th \
                   root of its value (Dolzmann 2000).",
            example: Example { goal: "a*x^2 + b < 0", strategy: "degree-shift" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut divisors: BTreeMap<Var, u32> = BTreeMap::new();
        for atom in Formula::subformulas(case.formulas()).iter().filter_map(Formula::as_atom) {
            cx.budget.spend(3 * atom.poly.weight())?;
            for (var, exponent) in
                atom.poly.terms().iter().flat_map(|(monomial, _)| monomial.powers())
            {
                let divisor = divisors.entry(var).or_default();
                *divisor = exponent.gcd(divisor);
            }
        }
        let mut shifts = divisors.into_iter().filter(|&(_, divisor)| divisor > 1);
        shifts
            .try_fold(case.clone(), |case, (var, d)| shift(&case, var, d, cx))
            .map(Outcome::Rewritten)
    }
}

fn shift(case: &Case, old: Var, degree: u32, cx: &Context) -> Result<Case, Stopped> {
    let power = Poly::term(Monomial::power(old, degree), One::one());
    let (new, axiom) = cx.define(Definition::Poly(power.clone().into()));
    let equation = Constraint::new(&power - &Poly::var(new), Relation::Eq);
    let lower = |(var, n)| if var == old { (new, n / degree) } else { (var, n) };
    let mut facts = cx.rewrite(case.facts(), |leaf| {
        let Some(atom) = leaf.as_atom().filter(|atom| atom.poly.contains(old)) else {
            return Ok(None);
        };
        cx.budget.spend(20 * atom.poly.weight())?;
        let terms = atom.poly.terms().iter();
        let image = Poly::from_terms(
            terms.map(|(m, c)| (Monomial::from_powers(m.powers().map(lower)), c.clone())),
        );
        congruent(atom, image, &equation, &axiom, cx).map(Some)
    })?;
    if degree.is_multiple_of(2) {
        let sign = Constraint::new(Poly::var(new), Relation::Ge);
        facts.push(cx.derive(sign.formula(), [&axiom], || {
            let square = product_of(&One::one(), [(Constraint::any(Poly::var(old)), degree)]);
            Identity::new([square, -Product::of(!sign), -Product::of(equation.clone())])
        }));
    }
    let shifted = case.with_facts(facts, cx.recorder);
    Ok(shifted.with_repair(move |model, budget| model.solve_for(old, &equation.poly, budget)))
}

/// Puts `image` for the polynomial of `atom`. They differ by a multiple of the equation.
fn congruent(
    atom: Atom,
    image: Poly,
    equation: &Constraint,
    axiom: &Fact,
    cx: &Context,
) -> Result<Replacement, Stopped> {
    let mut lemmas = vec![axiom.proof.clone()];
    if cx.recorder.is_on() {
        let difference = &**atom.poly - &image;
        let cofactor =
            difference.divide_exact(&equation.poly, cx.budget)?.expect("they agree where it holds");
        lemmas.extend([atom.relation, !atom.relation].map(|relation| {
            let before = Product::of(Constraint::new(Poly::clone(atom.poly), relation));
            let after = Product::of(Constraint::new(image.clone(), !relation));
            let multiple = Product::of(equation.clone()).times_any(cofactor.clone());
            cx.recorder.lemma(|| Identity::new([before, -after, -multiple]))
        }));
    }
    Ok(Replacement { formula: Formula::atom(&image, atom.relation), lemmas })
}
