//! Guesses that are simple and have room to spare, and counterexamples that rule out many guesses.
//!
//! A solver returns points on the edge of what it was asked for. Were they used as they come, each
//! round would move the next guess by a hair, and its numbers would grow without end.

use num_traits::{Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Formula, Model, Relation};
use crate::num::{Int, Rational, RationalExt, Sign, simplest_between};
use crate::poly::{Poly, Var};
use crate::real::Algebraic;

use super::conjuncts;

/// The binary places to which a point is rounded, in the order tried.
const PLACES: [i64; 7] = [0, 1, 2, 4, 8, 16, 32];
/// A coordinate of at most this many bits is as good as any.
const SHORT: u64 = 24;
/// How many times as far out a point moves when the failure grows that way.
const LEAP: i64 = 16;

/// `formula` with room to spare: each inequality must survive a change of `2^-places` in every monomial.
pub fn tightened(formula: &Formula, places: u32, budget: &Budget) -> Result<Formula, Stopped> {
    let mut disjuncts = Vec::new();
    for denied in conjuncts(&!formula) {
        let literal = !denied;
        let inequality =
            literal.as_atom().filter(|a| !matches!(a.relation, Relation::Eq | Relation::Ne));
        let Some(atom) = inequality else {
            disjuncts.push(literal);
            continue;
        };
        budget.spend(50 + 4 * atom.poly.weight())?;
        let varying = atom.poly.terms().iter().filter(|(monomial, _)| !monomial.is_one());
        let norm = varying.fold(Int::zero(), |sum, (_, coefficient)| sum + coefficient.abs());
        let margin = if atom.relation.holds(Sign::Positive) { norm } else { -norm };
        let poly = &atom.poly.scale(&Int::from(2).pow(places)) - &Poly::constant(margin);
        disjuncts.push(Formula::atom(&poly, atom.relation));
    }
    Ok(Formula::or(disjuncts))
}

fn round(value: &Rational, places: i64) -> Rational {
    let unit = Rational::dyadic(Int::ONE, -places);
    (value / &unit).round() * unit
}

/// The number itself if it is rational, and otherwise a simple one close to it.
fn nearby(value: &Algebraic, budget: &Budget) -> Result<Rational, Stopped> {
    value.refine_to(40, budget)?;
    let (low, high) = value.bounds();
    Ok(if low == high { low } else { simplest_between(&low, &high) })
}

/// `model` with rational values for `vars`: the coarsest rounding at which `formulas` hold, or else
/// the closest values. Says whether they hold.
pub fn rounded(
    mut model: Model,
    vars: &[Var],
    formulas: &[Formula],
    budget: &Budget,
) -> Result<(Model, bool), Stopped> {
    let values = vars.iter().map(|&var| nearby(&model.real(var), budget));
    let values: Vec<Rational> = values.collect::<Result<_, _>>()?;
    let bits = values.iter().map(|value| value.denom().bits()).max().unwrap_or(0);
    let coarser = PLACES.into_iter().filter(|&places| places + 1 < bits as i64);
    'rounding: for places in coarser.map(Some).chain([None]) {
        for (&var, value) in vars.iter().zip(&values) {
            budget.spend(100)?;
            model.reals.set(var, places.map_or(value.clone(), |p| round(value, p)).into());
        }
        for formula in formulas.iter().rev() {
            if !model.holds(formula, budget)? {
                continue 'rounding;
            }
        }
        return Ok((model, true));
    }
    Ok((model, false))
}

/// A search for a better point at which a claim fails under one guess.
pub struct Counterexample<'a> {
    failure: &'a Formula,
    states: &'a [Var],
    /// It grows with the amount by which the claim fails.
    depth: Poly,
    budget: &'a Budget,
}

impl<'a> Counterexample<'a> {
    /// `failure` is `general` at `guess`. Its last inequality that has a parameter is taken for the
    /// denied conclusion.
    pub fn new(
        (general, failure): (&Formula, &'a Formula),
        guess: &Model,
        states: &'a [Var],
        budget: &'a Budget,
    ) -> Result<Self, Stopped> {
        let conjuncts = conjuncts(general);
        let mut atoms = conjuncts.iter().filter_map(Formula::as_atom).map(Constraint::from);
        let conclusion = atoms.rfind(|Constraint { poly, relation }| {
            !matches!(relation, Relation::Eq | Relation::Ne)
                && poly.vars().iter().any(|var| !states.contains(var))
        });
        let depth = conclusion.map_or(Poly::zero(), |Constraint { poly, relation }| {
            if relation.holds(Sign::Positive) { poly } else { -poly }
        });
        let depth = guess.reals.put_rationals(&depth, None, budget)?;
        Ok(Counterexample { failure, states, depth, budget })
    }

    /// Moves a rational `point`, outwards and then along each axis, to where its coordinates are
    /// short and the claim fails by more. That is most often a corner of the premises.
    pub fn strengthen(&self, point: &mut Model) -> Result<(), Stopped> {
        let far = self.states.iter().map(|&var| (var, value(point, var) * Int::from(LEAP)));
        let far: Vec<_> = far.collect();
        self.try_move(point, &far)?;
        for may_leap in [true, false] {
            for &var in self.states {
                for candidate in self.candidates(point, var, may_leap)? {
                    self.try_move(point, &[(var, candidate)])?;
                }
            }
        }
        Ok(())
    }

    fn try_move(&self, point: &mut Model, to: &[(Var, Rational)]) -> Result<(), Stopped> {
        let before = self.merit(point)?;
        let old: Vec<_> = to.iter().map(|&(var, _)| (var, point.real(var))).collect();
        to.iter().for_each(|(var, new)| point.reals.set(*var, new.clone().into()));
        if self.merit(point)? <= before || !point.holds(self.failure, self.budget)? {
            old.into_iter().for_each(|(var, old)| point.reals.set(var, old));
        }
        Ok(())
    }

    fn merit(&self, point: &Model) -> Result<impl Ord + use<>, Stopped> {
        use std::cmp::Reverse;
        self.budget.spend(50 + 10 * self.states.len())?;
        let values: Vec<_> = self.states.iter().map(|&var| value(point, var)).collect();
        let excess: u64 = values.iter().map(|value| value.bits().saturating_sub(SHORT)).sum();
        let at = |var| &values[self.states.binary_search(&var).expect("it is a state")];
        let bits: u64 = values.iter().map(RationalExt::bits).sum();
        Ok((Reverse(excess), self.depth.evaluate(at, self.budget)?, Reverse(bits)))
    }

    /// Values for `var`: simple ones, and those where an atom changes or the depth is greatest.
    fn candidates(&self, point: &Model, var: Var, leap: bool) -> Result<Vec<Rational>, Stopped> {
        let now = value(point, var);
        let mut candidates = vec![Rational::zero()];
        candidates.extend(PLACES[..5].iter().map(|&places| round(&now, places)));
        let far = (now.abs().ceil() + Int::ONE) * Int::from(LEAP);
        candidates.extend([-&far, far].into_iter().filter(|_| leap));
        let (leaves, slope) = (Formula::subformulas([self.failure]), self.depth.derivative(var));
        let polys = leaves.iter().filter_map(Formula::as_atom).map(|atom| &**atom.poly);
        for poly in polys.chain([&slope]).filter(|poly| poly.degree_in(var) == 1) {
            let line = point.reals.put_rationals(poly, Some(var), self.budget)?;
            if line.degree() == 1 {
                let root = Rational::new(-line.constant_term(), line.leading_coefficient().clone());
                candidates.extend([root.floor(), root.ceil()]);
                candidates.extend(Some(root).filter(|root| root.denom().bits() <= 4));
            }
        }
        candidates.sort_unstable();
        candidates.dedup();
        Ok(candidates)
    }
}

fn value(point: &Model, var: Var) -> Rational {
    point.reals.get(var).and_then(Algebraic::as_rational).cloned().unwrap_or_else(Rational::zero)
}
