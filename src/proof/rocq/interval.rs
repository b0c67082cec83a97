//! The interval lemma: a small lemma bounds each product, and linear arithmetic does the rest.

use crate::logic::{Atom, Formula, Relation};
use crate::num::{Bound, Int, Interval, Rational, RationalExt, Sign};
use crate::poly::Poly;
use crate::proof::IntervalBound;

use super::Written;
use super::script::{PER_TACTIC, Script};
use super::steps::Labels;
use super::syntax::{Phrase, exponent};
use super::terms::polynomial;

/// An expression, and the proof that it lies in `range`.
#[derive(Clone)]
struct Bounded {
    value: String,
    range: Interval,
    proof: String,
}

/// `(a, p, b)` with `poly = a*p + b`, where `p` is primitive and has no constant term.
fn affine(poly: &Poly) -> (Int, Poly, Int) {
    let constant = poly.constant_term();
    let (scale, base) = (poly - &Poly::constant(constant.clone())).primitive();
    (scale, base, constant)
}

/// The range of `poly` where `atoms` hold, all of which have its base.
fn range(poly: &Poly, mut atoms: Vec<Atom>) -> Interval {
    // A disequation can only open an end, so it comes last.
    atoms.sort_by_key(|atom| atom.relation == Relation::Ne);
    let base = atoms.iter().fold(Interval::all(), |known, atom| {
        let (scale, _, constant) = affine(atom.poly);
        let relation = atom.relation * scale.sign().into();
        let zero = Rational::new(-constant, scale);
        let parts = relation.signs().map(|sign| match sign {
            Sign::Negative => Interval::new(Bound::Unbounded, Bound::Open(zero.clone())),
            Sign::Zero => Interval::point(zero.clone()),
            Sign::Positive => Interval::new(Bound::Open(zero.clone()), Bound::Unbounded),
        });
        parts.fold(Interval::empty(), |all, part| all.hull(&known.intersect(&part)))
    });
    let (scale, _, constant) = affine(poly);
    base.scale(&Rational::int(scale)).add(&Interval::point(Rational::int(constant)))
}

/// Says that `value` lies in `range`, in the form that the prelude's tactics take apart.
fn within(value: &str, range: &Interval) -> String {
    let side = |bound: &Bound, is_lower: bool| {
        let Some(end) = bound.value().map(|end| Phrase::number(end).to_string()) else {
            return "True".to_owned();
        };
        let (high, low) = if is_lower { (value, &*end) } else { (&*end, value) };
        format!("0 {} {high} - {low}", if bound.is_closed() { "<=" } else { "<" })
    };
    format!("{} /\\ {}", side(&range.lower, true), side(&range.upper, false))
}

impl Script<'_> {
    pub fn interval(
        &mut self,
        lemma: &IntervalBound,
        assumed: &[Formula],
        labels: &Labels,
    ) -> Written {
        let atoms = assumed.iter().filter_map(|formula| Some((formula, formula.as_atom()?)));
        let atoms: Vec<_> =
            atoms.map(|(formula, atom)| (formula, atom, affine(atom.poly).1)).collect();
        let bounds = |poly: &Poly| {
            let base = affine(poly).1;
            let related = atoms.iter().filter(|(_, _, other)| *other == base);
            let (facts, atoms): (Vec<_>, Vec<_>) = related.map(|&(f, atom, _)| (f, atom)).unzip();
            (facts, range(poly, atoms))
        };
        let mut polynomials: Vec<_> =
            atoms.iter().map(|(_, atom, _)| polynomial(atom.poly)).collect();
        let mut tactic = String::new();
        if !atoms.iter().any(|(_, atom, _)| bounds(atom.poly).1.is_empty()) {
            let mut operands = Vec::new();
            for operand in &lemma.operands {
                let (facts, range) = bounds(operand);
                operands.push(self.operand(operand, &facts, range, labels)?);
                polynomials.push(polynomial(operand));
            }
            for (monomial, _) in lemma.shape.terms() {
                let mut product: Option<Bounded> = None;
                for (var, power) in monomial.powers() {
                    let factor = self.power(&operands[var.index()], exponent(power)?)?;
                    product = Some(match product {
                        Some(product) => self.product(&product, &factor)?,
                        None => factor,
                    });
                }
                tactic.extend(product.map(|product| format!("generalize {}; ", product.proof)));
            }
        }
        self.charge(2 * PER_TACTIC)?;
        Ok(tactic + &self.expand(&polynomials)? + "lra")
    }

    fn operand(
        &mut self,
        poly: &Poly,
        facts: &[&Formula],
        range: Interval,
        labels: &Labels,
    ) -> Written<Bounded> {
        let mut polynomials = vec![polynomial(poly)];
        let value = self.name(&polynomials[0])?.to_string();
        let (mut statement, mut arguments) = (String::new(), String::new());
        for fact in facts {
            statement += &format!("{} -> ", self.formula(fact)?.premise());
            arguments += &format!(" {}", labels.of(fact));
            polynomials.extend(fact.as_atom().map(|atom| polynomial(atom.poly)));
        }
        let tactic = self.expand(&polynomials)? + "lra";
        let lemma = self.lemma(&polynomials, &(statement + &within(&value, &range)), &tactic)?;
        Ok(Bounded { value, range, proof: format!("({lemma}{arguments})") })
    }

    fn product(&mut self, a: &Bounded, b: &Bounded) -> Written<Bounded> {
        let range = a.range.mul(&b.range);
        let [first, second] = [("u", a), ("v", b)].map(|(name, of)| within(name, &of.range));
        let statement =
            format!("forall u v : R, {first} -> {second} -> {}", within("u * v", &range));
        let zero = Interval::point(Rational::int(0));
        let tactic = match [("u", a), ("v", b)].into_iter().find(|(_, of)| of.range == zero) {
            Some((name, _)) => format!("intros u v A B; replace {name} with 0 by lra; lra"),
            None => "intros u v; product".to_owned(),
        };
        let lemma = self.lemma(&[], &statement, &tactic)?;
        let proof = format!("({lemma} {} {} {} {})", a.value, b.value, a.proof, b.proof);
        Ok(Bounded { value: format!("({} * {})", a.value, b.value), range, proof })
    }

    fn power(&mut self, base: &Bounded, power: u32) -> Written<Bounded> {
        let (tactic, base, power) = match power {
            1 => return Ok(base.clone()),
            _ if power % 2 == 1 => (format!("odd_power {}%nat", power / 2), base.clone(), power),
            _ => ("squared u".to_owned(), self.power(base, power / 2)?, 2),
        };
        let range = base.range.pow(power);
        let (given, found) = (within("u", &base.range), within(&format!("u ^ {power}"), &range));
        let statement = format!("forall u : R, {given} -> {found}");
        let lemma = self.lemma(&[], &statement, &format!("intro u; {tactic}"))?;
        let proof = format!("({lemma} {} {})", base.value, base.proof);
        Ok(Bounded { value: format!("({} ^ {power})", base.value), range, proof })
    }
}
