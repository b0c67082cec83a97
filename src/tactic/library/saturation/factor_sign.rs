use crate::engine::Fact;
use crate::logic::{Constraint, Formula, Relation};
use crate::num::{Int, Sign};
use crate::proof::{Identity, Product};
use crate::tactic::kit::signs::{Known, Signs, product_of};
use crate::tactic::prelude::*;

/// The rule of signs, forwards and backwards through the factors of each atom.
pub struct FactorSign;

impl Tactic for FactorSign {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "factor-sign",
            aliases: &[],
            summary: "Factors the atoms, and deduces signs by the rule of signs",
            help: "A factor's sign comes from an even power, from an atom on it, or from the signs \
                   of its terms. The sign of the product is added to the case, and so is the sign \
                   of a factor that follows from the product and the other factors.",
            example: Example { goal: "x^4 - 2*x^3*y + x^2*y^2 < 0", strategy: "factor-sign" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut signs = Signs::of(case, cx)?;
        for (_, atom) in case.atoms().filter(|(_, atom)| !atom.poly.is_linear()) {
            let product = atom.poly.factors(cx.budget)?;
            let mut factors = Vec::new();
            for (factor, exponent) in &product.factors {
                factors.push((signs.of_poly(factor)?, *exponent));
            }
            let whole = signs.of_poly(atom.poly)?;
            let factored = Factored { whole, unit: &product.unit, factors };
            factored.whole.fact.iter().for_each(|fact| signs.learn(fact.clone()));
            for fact in factored.forwards(cx).into_iter().chain(factored.backwards(cx)?) {
                signs.learn(fact);
            }
        }
        Ok(signs.into_outcome())
    }
}

struct Factored<'a> {
    whole: Known,
    unit: &'a Int,
    factors: Vec<(Known, u32)>,
}

impl Factored<'_> {
    fn product(&self) -> Product {
        product_of(self.unit, self.factors.iter().map(|(known, n)| (known.constraint.clone(), *n)))
    }

    fn premises(&self) -> impl Iterator<Item = &Fact> {
        self.factors.iter().filter_map(|(known, _)| known.fact.as_ref())
    }

    fn forwards(&self, cx: &Context) -> Option<Fact> {
        let product = self.product();
        let sign = Constraint::new(self.whole.constraint.poly.clone(), product.relation());
        (!self.whole.relation().implies(sign.relation)).then(|| {
            cx.derive(sign.formula(), self.premises(), || {
                Identity::new([product, -Product::of(!sign)])
            })
        })
    }

    /// For each factor, rules out the signs that would give the product a sign that it cannot have.
    fn backwards(&self, cx: &Context) -> Result<Vec<Fact>, Stopped> {
        let mut facts = Vec::new();
        for (place, (known, _)) in self.factors.iter().enumerate() {
            cx.budget.spend(
                self.factors.iter().map(|(known, _)| 30 * known.constraint.poly.weight()).sum(),
            )?;
            let supposing = |relation| {
                let mut product = self.product();
                product.factors[place].0.relation = relation;
                product
            };
            let clashes = |sign: &Sign| {
                supposing((*sign).into()).relation().and(self.whole.relation()) == Relation::Never
            };
            let excluded: Relation = Relation::Any.signs().filter(clashes).collect();
            if known.relation().and(excluded) != Relation::Never && excluded != Relation::Any {
                let conclusion = Formula::atom(&known.constraint.poly, !excluded);
                facts.push(cx.derive(conclusion, self.premises().chain(&self.whole.fact), || {
                    Identity::new([
                        supposing(excluded),
                        -Product::of(self.whole.constraint.clone()),
                    ])
                }));
            }
        }
        Ok(facts)
    }
}
