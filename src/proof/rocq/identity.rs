//! The identity lemma: the prelude's rules of signs show that a sum is not zero, and `ring` that it is.

use std::time::Duration;

use num_integer::Integer;
use num_traits::{One, Zero};

use crate::logic::{Formula, Relation, Term};
use crate::num::{Int, Rational};
use crate::poly::Poly;
use crate::proof::{Identity, Product};

use super::script::{PER_TACTIC, Script};
use super::steps::{FAULTY, Labels};
use super::syntax::{Phrase, exponent};
use super::terms::polynomial;
use super::{Written, squares};

/// Rocq multiplies numbers bit by bit, and takes about this long for each pair of bits.
const SECONDS_PER_BIT_PAIR: f64 = 4e-8;
/// What each term of a polynomial costs beside its coefficient.
const BITS_PER_TERM: f64 = 12.0;

/// A product whose polynomials are primitive, as those of the assumptions are.
#[derive(Clone)]
pub struct Summand {
    pub coefficient: Rational,
    pub factors: Vec<(Poly, Relation, u32)>,
}

impl Summand {
    fn new(product: &Product) -> Written<Self> {
        let mut summand = Summand { coefficient: product.coefficient.clone(), factors: Vec::new() };
        for (factor, power) in product.factors.iter().filter(|(_, power)| *power > 0) {
            let power = exponent(*power)?;
            let unit = factor.poly.as_constant().unwrap_or_else(|| {
                let (unit, primitive) = factor.poly.primitive();
                summand.factors.push((primitive, factor.relation * unit.sign().into(), power));
                unit
            });
            summand.coefficient *= Rational::from(unit.pow(power));
        }
        Ok(summand)
    }
}

impl Script<'_> {
    pub fn identity(&mut self, identity: &Identity, labels: &Labels) -> Written {
        let mut summands: Vec<_> =
            identity.products.iter().map(Summand::new).collect::<Written<_>>()?;
        summands.retain(|summand| !summand.coefficient.is_zero());
        let summands = squares::shorten(summands, self.budget)?;
        let denominator = summands.iter().fold(Int::one(), |all, s| all.lcm(s.coefficient.denom()));
        let (mut products, mut polynomials) = (Vec::new(), Vec::<Term>::new());
        for Summand { coefficient, factors } in &summands {
            let scale = coefficient.numer() * (&denominator / coefficient.denom());
            self.charge_for_product(&scale, factors)?;
            let mut parts = Vec::new();
            for (poly, relation, power) in factors {
                let term = polynomial(poly);
                let name = self.name(&term)?;
                let leaf = match Formula::atom(poly, *relation) {
                    known if known.is_true() => format!("(Free {name})"),
                    known => format!("(Known {relation:?} {name} {})", labels.of(&known)),
                };
                parts.push(raised(&leaf, *power));
                polynomials.push(term);
            }
            let number = format!("(Num {})", Phrase::integer(&scale));
            products.push(match parts.into_iter().reduce(|a, b| format!("(Mul {a} {b})")) {
                Some(product) if scale.is_one() => product,
                Some(product) => format!("(Mul {number} {product})"),
                None => number,
            });
        }
        if products.is_empty() {
            return Err(FAULTY);
        }
        self.charge(PER_TACTIC)?;
        let (sum, expand) = (sum(&products), self.expand(&polynomials)?);
        Ok(format!("by_signs\n  {sum};\n  {expand}ring"))
    }

    fn charge_for_product(
        &mut self,
        scale: &Int,
        factors: &[(Poly, Relation, u32)],
    ) -> Written<()> {
        let size = |poly: &Poly| -> f64 {
            poly.terms().iter().map(|(_, c)| c.bits() as f64 + BITS_PER_TERM).sum()
        };
        let (mut product, mut pairs) = (Poly::one(), 0.0);
        for (poly, _, power) in factors {
            for _ in 0..*power {
                pairs += size(&product) * size(poly);
                product = product.times(poly, self.budget)?;
            }
        }
        pairs += size(&product) * scale.bits() as f64;
        self.charge(
            Duration::try_from_secs_f64(pairs * SECONDS_PER_BIT_PAIR).unwrap_or(Duration::MAX),
        )
    }
}

fn raised(base: &str, power: u32) -> String {
    match power {
        1 => base.to_owned(),
        _ if power.is_multiple_of(2) => format!("(Square {})", raised(base, power / 2)),
        _ => format!("(Mul {} {base})", raised(base, power - 1)),
    }
}

/// As a balanced tree.
fn sum(summands: &[String]) -> String {
    if let [only] = summands {
        return only.clone();
    }
    let (left, right) = summands.split_at(summands.len() / 2);
    format!("(Add {}\n  {})", sum(left), sum(right))
}
