use crate::logic::{Atom, Constraint, Formula, Relation};
use crate::poly::Poly;
use crate::proof::{Identity, Product};
use crate::tactic::kit::signs::product_of;
use crate::tactic::prelude::*;

/// Splits `x * y = 0` into `x = 0 \/ y = 0`: the reals have no zero divisors.
pub struct IdmZpb;

/// As [`IdmZpb`], for factors that are any polynomials.
pub struct IdmZpbGen;

impl Tactic for IdmZpb {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "idm-zpb",
            aliases: &["int-dom-zpb"],
            summary: "Splits on a product of variables that is zero",
            help: "Takes the first equation that sets a monomial to zero, and makes a case for each \
                   of its variables.",
            example: Example { goal: "x*y*z = 0 /\\ x + y > z", strategy: "idm-zpb" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        split_product(case, |atom| atom.poly.len() == 1, cx)
    }
}

impl Tactic for IdmZpbGen {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "idm-zpb-gen",
            aliases: &["int-dom-zpb-gen"],
            summary: "Splits on the factors of an equation",
            help: "Takes the first equation whose polynomial factors over the rationals, and makes \
                   a case for each irreducible factor.",
            example: Example { goal: "x^2 = y^2 /\\ x > 0", strategy: "idm-zpb-gen" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        split_product(case, |_| true, cx)
    }
}

fn split_product(
    case: &Case,
    eligible: fn(&Atom) -> bool,
    cx: &Context,
) -> Result<Outcome, Stopped> {
    for (fact, atom) in
        case.equations().filter(|(_, atom)| eligible(atom) && !atom.poly.is_linear())
    {
        let product = atom.poly.factors(cx.budget)?;
        if let [(_, 1)] = product.factors[..] {
            continue;
        }
        let zeros = product.factors.iter().map(|(factor, _)| Formula::atom(factor, Relation::Eq));
        if zeros.clone().any(|zero| case.formulas().any(|known| *known == zero)) {
            return Ok(Outcome::rewritten(case, case.others(fact), cx));
        }
        let lemma = cx.recorder.lemma(|| {
            let factors = product
                .factors
                .iter()
                .map(|(f, n)| (Constraint::new(Poly::clone(f), Relation::Ne), *n));
            Identity::new([product_of(&product.unit, factors), -Product::of(atom)])
        });
        let some_zero = cx.by_cases(Formula::or(zeros), vec![fact.proof.clone(), lemma]);
        return if some_zero.formula.is_literal() {
            Ok(Outcome::rewritten(case, case.others(fact).chain([some_zero]), cx))
        } else {
            Outcome::split(case, case.others(fact), vec![some_zero], cx)
        };
    }
    Ok(Outcome::Unchanged)
}
