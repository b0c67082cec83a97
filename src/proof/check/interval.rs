//! One step of exact interval arithmetic: the range of an expression, taken term by term over the
//! bounds on its operands, misses the bounds on the whole.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Relation};
use crate::num::{Bound, Int, Interval, Rational, RationalExt, Sign};
use crate::poly::{Poly, Var};
use crate::proof::format::{Id, Powers, Text};

use super::table::{Table, polynomial};
use super::{Checked, require};

pub fn check(
    clause: &[Formula],
    operands: &[Id],
    shape: &[(Text<Int>, Powers)],
    table: &Table,
    budget: &Budget,
) -> Checked {
    let operand_var = |id: Id| {
        require(id.get() <= operands.len(), "the shape mentions an operand that is not listed")?;
        Ok(Var::new(id.get() - 1))
    };
    let shape = polynomial(shape, operand_var, budget)?;
    let bounds = Bounds::denied_by(clause, budget)?;
    if clause.iter().any(Formula::is_true) || bounds.0.values().any(Interval::is_empty) {
        return Ok(());
    }
    let operands = operands.iter().map(|&id| {
        let operand = table.poly(id)?;
        Ok((operand, bounds.of(operand, budget)?))
    });
    let operands: Vec<_> = operands.collect::<Checked<_>>()?;
    let (mut whole, mut range) = (Vec::new(), Interval::point(Rational::int(0)));
    for (monomial, coefficient) in shape.terms() {
        let mut term = Poly::constant(coefficient.clone());
        let mut term_range = Interval::point(Rational::int(coefficient.clone()));
        for (var, exponent) in monomial.powers() {
            let (operand, operand_range) = &operands[var.index()];
            pay(bits(operand_range).saturating_mul(exponent.into()) + bits(&term_range), budget)?;
            term = term.times(&operand.pow(exponent, budget)?, budget)?;
            term_range = term_range.mul(&operand_range.pow(exponent));
        }
        pay(bits(&range) + bits(&term_range), budget)?;
        whole.extend_from_slice(term.terms());
        range = range.add(&term_range);
    }
    let allowed = bounds.of(&Poly::from_terms(whole), budget)?;
    require(range.intersect(&allowed).is_empty(), "the range meets the bounds on the whole")
}

/// Bounds on primitive polynomials that have no constant term.
struct Bounds(FxHashMap<Poly, Interval>);

impl Bounds {
    fn denied_by(clause: &[Formula], budget: &Budget) -> Result<Self, Stopped> {
        let mut atoms: Vec<_> = clause.iter().filter_map(Formula::as_atom).collect();
        // A disequation can only open an end, so it comes after the atoms that make ends.
        atoms.sort_by_key(|atom| atom.relation == Relation::Eq);
        let mut bounds: FxHashMap<Poly, Interval> = FxHashMap::default();
        for atom in atoms {
            let (scale, base, constant) = split(atom.poly, budget)?;
            let relation = !atom.relation * scale.sign().into();
            let zero = Rational::new(-constant, scale);
            let known = bounds.entry(base).or_insert_with(Interval::all);
            let part = |sign| {
                known.intersect(&match sign {
                    Sign::Negative => Interval::new(Bound::Unbounded, Bound::Open(zero.clone())),
                    Sign::Zero => Interval::point(zero.clone()),
                    Sign::Positive => Interval::new(Bound::Open(zero.clone()), Bound::Unbounded),
                })
            };
            *known =
                relation.signs().map(part).fold(Interval::empty(), |all, part| all.hull(&part));
        }
        Ok(Bounds(bounds))
    }

    fn of(&self, poly: &Poly, budget: &Budget) -> Result<Interval, Stopped> {
        let (scale, base, constant) = split(poly, budget)?;
        let base = self.0.get(&base).cloned().unwrap_or_else(Interval::all);
        Ok(base.scale(&Rational::int(scale)).add(&Interval::point(Rational::int(constant))))
    }
}

/// `(a, p, b)` with `poly = a*p + b`, where `p` is primitive and has no constant term.
fn split(poly: &Poly, budget: &Budget) -> Result<(Int, Poly, Int), Stopped> {
    budget.spend(50 + 6 * poly.weight())?;
    let constant = poly.constant_term();
    let (scale, base) = (poly - &Poly::constant(constant.clone())).primitive();
    Ok((scale, base, constant))
}

/// About the length of the ends. 0, 1 and -1 count for nothing, since their powers do not grow.
pub fn bits(interval: &Interval) -> u64 {
    let ends = [&interval.lower, &interval.upper].into_iter().filter_map(Bound::value);
    ends.map(|end| end.bits().saturating_sub(2)).max().unwrap_or(0)
}

pub fn pay(bits: u64, budget: &Budget) -> Result<(), Stopped> {
    Int::check_size(bits)?;
    let words = bits as usize / 64 + 1;
    budget.spend(100 + 20 * Int::product_cost(words, words))
}
