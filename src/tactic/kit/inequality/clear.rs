//! Eliminates quotients: multiplies each atom by its denominators, as far as their signs are known,
//! and by their squares otherwise.

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::engine::hypothesis::conclude;
use crate::logic::{Atom, Constraint, Definition, Formula, Relation};
use crate::num::{Int, Sign};
use crate::poly::{Poly, SharedPoly, Var};
use crate::proof::Product;
use crate::tactic::{Case, Context, Procedure};

use super::Ledger;

/// With `solves`, an equation of two terms also gives a variable that is linear in it as a quotient.
pub fn clear_denominators(
    case: &Case,
    solves: bool,
    by: &dyn Procedure,
    cx: &Context,
) -> Result<Case, Stopped> {
    let is_quotient =
        |var: &Var| matches!(cx.vars.definition(*var).as_deref(), Some(Definition::Quotient(..)));
    let (quotients, others): (Vec<_>, Vec<_>) = case.vars().into_iter().partition(is_quotient);
    let (mut case, mut factors) = (case.clone(), Vec::new());
    for var in quotients.iter().copied().chain(others.into_iter().rev().filter(|_| solves)) {
        cx.budget.spend(20 * case.facts().len())?;
        let defines = |(_, atom): &(&Fact, Atom)| {
            let is_last =
                || !atom.poly.vars().iter().any(|other| *other > var && is_quotient(other));
            atom.poly.degree_in(var) == 1
                && if is_quotient(&var) { is_last() } else { atom.poly.len() == 2 }
        };
        let compound = Formula::vars(case.formulas().filter(|formula| formula.as_atom().is_none()));
        let equations = case.equations().filter(defines).filter(|_| !compound.contains(&var));
        let Some((equation, _)) = equations.min_by_key(|(_, atom)| atom.poly.len()) else {
            continue;
        };
        if let Some(new) =
            eliminate(&case, equation, var, &mut factors, Ledger::new(&case, by, cx))?
        {
            case = new;
        }
    }
    Ok(case)
}

/// `factors` gains those of the denominator, each positive or else not zero.
fn eliminate(
    case: &Case,
    equation: &Fact,
    var: Var,
    factors: &mut Vec<Constraint>,
    mut ledger: Ledger,
) -> Result<Option<Case>, Stopped> {
    let (cx, poly) = (ledger.cx, equation.atom().expect("it is an equation").poly.clone());
    let (mut unit, denominator) = poly.coefficient_in(var, 1).primitive();
    factors.retain(|factor| !factor.poly.contains(var));
    let mut own = Vec::new();
    if !denominator.is_constant() {
        for (factor, exponent) in &SharedPoly::new(denominator).factors(cx.budget)?.factors {
            let factor = if ledger.shows_positive(factor)? {
                Constraint::new(Poly::clone(factor), Relation::Gt)
            } else if ledger.shows_positive(&-&**factor)? {
                unit = if exponent % 2 == 1 { -unit } else { unit };
                Constraint::new(-&**factor, Relation::Gt)
            } else if ledger.establish(factor)? {
                Constraint::new(Poly::clone(factor), Relation::Gt)
            } else if ledger.shows_nonzero(factor)? {
                Constraint::new(Poly::clone(factor), Relation::Ne)
            } else {
                return Ok(None);
            };
            own.push((factor, *exponent));
        }
    }
    let new: Vec<_> =
        own.iter().map(|(factor, _)| factor.clone()).filter(|f| !factors.contains(f)).collect();
    factors.extend(new);
    factors.retain(|factor| ledger.follows(factor));
    let mut facts = Vec::new();
    for fact in ledger.facts.iter().filter(|fact| fact.formula != equation.formula) {
        let Some(atom) = fact.atom().filter(|atom| atom.poly.contains(var)) else {
            facts.push(fact.clone());
            continue;
        };
        let division = atom.poly.pseudo_divide(&poly, var, cx.budget)?;
        let scale = unit.pow(division.power);
        let sign = if scale.sign() == Sign::Negative { -Int::ONE } else { Int::ONE };
        let (mut rest, mut cofactor) =
            (division.remainder.scale(&sign), division.quotient.scale(&sign));
        let (mut before, mut after) =
            (Product::of(atom).scaled(scale * sign), Product::constant(Int::ONE));
        for factor in factors.iter() {
            let exponent = own.iter().find(|(own, _)| own == factor).map_or(0, |own| own.1);
            let (mut left, mut right) = (exponent * division.power, 0);
            // Only a square of a factor of unknown sign keeps the side that an atom is on.
            let step =
                if factor.relation == Relation::Ne && atom.relation != atom.relation.mirrored() {
                    2
                } else {
                    1
                };
            if left % step == 1 {
                (rest, cofactor) = (
                    rest.times(&factor.poly, cx.budget)?,
                    cofactor.times(&factor.poly, cx.budget)?,
                );
                left += 1;
            }
            let divisor = factor.poly.pow(step, cx.budget)?;
            while !rest.is_constant()
                && let Some(quotient) = rest.divide_exact(&divisor, cx.budget)?
            {
                (rest, right) = (quotient, right + step);
            }
            for (product, power) in [(&mut before, left), (&mut after, right)] {
                product.factors.extend((power > 0).then(|| (factor.clone(), power)));
            }
        }
        let cleared = Constraint::new(rest, atom.relation);
        let (formula, zero) =
            (cleared.formula(), Constraint::new(Poly::clone(&poly), Relation::Eq));
        let products =
            || vec![before, -Product::of(zero).times_any(cofactor), -after.times(!cleared)];
        if !formula.is_true() {
            facts.push(Fact {
                proof: conclude([formula.clone()], &ledger.facts, cx.recorder, products),
                formula,
            });
        }
    }
    let implied = |fact: &Fact| {
        let stronger = |atom: Atom| {
            factors.iter().map(Constraint::formula).any(|f| {
                f.as_atom().is_some_and(|own| {
                    own.poly == atom.poly
                        && f != fact.formula
                        && own.relation.implies(atom.relation)
                })
            })
        };
        fact.atom().is_some_and(stronger)
    };
    facts.retain(|fact| !implied(fact));
    let repair =
        move |model: &mut crate::logic::Model, budget: &_| model.solve_for(var, &poly, budget);
    Ok(Some(case.with_facts(facts, cx.recorder).with_repair(repair)))
}
