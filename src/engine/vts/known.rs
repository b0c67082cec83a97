//! What some conjuncts say about the signs of polynomials, at a glance.
//!
//! An atom on `a*p + b` bounds `p`. Any polynomial is also bounded, term by term, by the bounds on its
//! variables. Assumptions can be taken back, latest first.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::identities::Identities;
use crate::logic::{Constraint, Formula, Relation};
use crate::num::{Bound, Int, Interval, Rational, RationalExt, Sign};
use crate::poly::{Poly, SharedPoly, Var};
use crate::proof::{IntervalBound, Proof, Recorder};

/// Above this exponent only the sign of a variable is used, so that bounds stay short.
const MAX_EXACT_EXPONENT: u32 = 16;

#[derive(Default)]
pub struct Known {
    /// For a primitive polynomial with no constant term, the atoms on it, each with the bounds so far.
    atoms: FxHashMap<Poly, Vec<(Fact, Interval)>>,
    others: FxHashSet<Formula>,
    assumed: Vec<Formula>,
    /// Takes the reason for all that is found, when a proof is being worked out.
    pub(super) log: Option<RefCell<Identities>>,
}

/// `(a, p, b)` with `poly = a*p + b`, where `p` is primitive and has no constant term.
fn split(poly: &Poly) -> (Int, Poly, Int) {
    let constant = poly.constant_term();
    let (scale, base) = (poly - &Poly::constant(constant.clone())).primitive();
    (scale, base, constant)
}

/// The numbers on this side of `point`.
fn side(point: Rational, sign: Sign) -> Interval {
    match sign {
        Sign::Negative => Interval::new(Bound::Unbounded, Bound::Open(point)),
        Sign::Zero => Interval::point(point),
        Sign::Positive => Interval::new(Bound::Open(point), Bound::Unbounded),
    }
}

fn signs_in(interval: &Interval) -> Relation {
    let meets = |&sign: &Sign| !interval.intersect(&side(Rational::int(0), sign)).is_empty();
    Relation::Any.signs().filter(meets).collect()
}

impl Known {
    pub(super) fn logging(log: Identities) -> Self {
        Known { log: Some(log.into()), ..Known::default() }
    }

    pub(super) fn into_log(self) -> Identities {
        self.log.unwrap_or_default().into_inner()
    }

    pub fn assume(&mut self, fact: Fact) {
        self.assumed.push(fact.formula.clone());
        let Some(atom) = fact.atom() else {
            self.others.insert(fact.formula);
            return;
        };
        let (scale, base, constant) = split(atom.poly);
        let (before, zero) = (self.bounds(&base), Rational::new(-constant, scale));
        let parts = atom.relation.signs().map(|sign| before.intersect(&side(zero.clone(), sign)));
        let bounds = parts.fold(Interval::empty(), |all, part| all.hull(&part));
        self.atoms.entry(base).or_default().push((fact, bounds));
    }

    /// Runs `work`, and takes back what it assumed.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.assumed.len();
        let result = work(self);
        for formula in self.assumed.split_off(before) {
            match formula.as_atom() {
                Some(atom) => drop(self.atoms.get_mut(&split(atom.poly).1).and_then(Vec::pop)),
                None => _ = self.others.remove(&formula),
            }
        }
        result
    }

    fn on(&self, base: &Poly) -> &[(Fact, Interval)] {
        self.atoms.get(base).map_or(&[], Vec::as_slice)
    }

    fn bounds(&self, base: &Poly) -> Interval {
        self.on(base).last().map_or(Interval::all(), |(_, bounds)| bounds.clone())
    }

    /// The signs that `poly` can have. It is primitive, with a positive leading coefficient.
    pub fn signs(&self, poly: &SharedPoly, budget: &Budget) -> Result<Relation, Stopped> {
        let base = split(poly).1;
        let stated = self.on(&base).iter().filter_map(|(fact, _)| fact.atom());
        let stated = stated.filter(|atom| atom.poly == poly).map(|atom| atom.relation);
        if let Some(log) = &self.log {
            log.borrow_mut().lemmas.extend(self.bound_lemmas(poly, Recorder::new(true), budget)?.1);
        }
        Ok(stated.fold(self.signs_by_bounds(poly, budget)?, Relation::and))
    }

    fn signs_by_bounds(&self, poly: &SharedPoly, budget: &Budget) -> Result<Relation, Stopped> {
        budget.spend(100 + 10 * poly.weight())?;
        let mut range = Interval::point(Rational::int(0));
        for (monomial, coefficient) in poly.terms() {
            let mut term = Interval::point(Rational::int(coefficient.clone()));
            for (var, exponent) in monomial.powers() {
                budget.spend(150 + 4 * coefficient.words())?;
                let mut bounds = self.bounds(&Poly::var(var));
                if exponent > MAX_EXACT_EXPONENT {
                    let sides = signs_in(&bounds).signs().map(|s| side(Rational::int(0), s));
                    bounds = sides.fold(Interval::empty(), |all, side| all.hull(&side));
                }
                term = term.mul(&bounds.pow(exponent));
            }
            range = range.add(&term);
            if range == Interval::all() {
                break;
            }
        }
        let (scale, base, constant) = split(poly);
        let stated = self.bounds(&base).scale(&scale.into()).add(&Interval::point(constant.into()));
        Ok(signs_in(&range.intersect(&stated)))
    }

    /// The truth value of `formula` if it is evident, and otherwise `formula`.
    pub fn evaluate(&self, formula: &Formula, budget: &Budget) -> Result<Formula, Stopped> {
        let (fails, holds) = match formula.as_atom() {
            Some(atom) => {
                let signs = self.signs(atom.poly, budget)?;
                (signs.implies(!atom.relation), signs.implies(atom.relation))
            }
            None => (self.others.contains(&!formula), self.others.contains(formula)),
        };
        Ok(if fails || holds { Formula::constant(!fails) } else { formula.clone() })
    }

    /// The fact that `poly` has one of its [`signs`](Self::signs).
    pub fn justify(
        &self,
        poly: &SharedPoly,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Fact, Stopped> {
        let formula = Formula::primitive_atom(poly, self.signs(poly, budget)?);
        if !recorder.is_on() {
            return Ok(Fact::assumed(formula, recorder));
        }
        let (facts, lemmas) = self.bound_lemmas(poly, recorder, budget)?;
        let premises = facts.iter().map(|fact| &fact.proof).chain(&lemmas);
        Ok(Fact { proof: recorder.propagate([formula.clone()], premises), formula })
    }

    /// The facts that bear on `poly`, and a lemma against each sign that their bounds rule out.
    fn bound_lemmas(
        &self,
        poly: &SharedPoly,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<(Vec<&Fact>, Vec<Proof>), Stopped> {
        let vars = poly.vars();
        let operands: Vec<Poly> = vars.iter().copied().map(Poly::var).collect();
        let base = split(poly).1;
        let atoms = operands.iter().chain([&base]).flat_map(|base| self.on(base));
        let facts: Vec<&Fact> = atoms.map(|(fact, _)| fact).collect();
        let mut lemmas = Vec::new();
        for sign in (!self.signs_by_bounds(poly, budget)?).signs() {
            let denied = Constraint::new(Poly::clone(poly), sign.into());
            let bounds = facts.iter().filter_map(|fact| fact.atom()).map(Constraint::from);
            lemmas.push(recorder.lemma(|| IntervalBound {
                constraints: bounds.chain([denied]).collect(),
                operands: operands.clone(),
                shape: poly.rename(|var| Var::new(vars.partition_point(|&other| other < var))),
            }));
        }
        Ok((facts, lemmas))
    }
}
