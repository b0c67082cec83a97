//! Muchnik's decision procedure, as in chapter 2 of Passmore's thesis (2011).
//!
//! The signs of some polynomials along one variable follow from the signs of finitely many
//! coefficients, which have one variable fewer. So the procedure tries each sign of a coefficient as
//! the need for it comes up, and asks itself whether those signs can occur together. It isolates no
//! root and projects nothing, so its `unsat` is independent of the other complete engines.

mod diagram;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model, Relation, Shape};
use crate::num::Sign;
use crate::poly::{Poly, Var};

use super::witness::{self, map_leaves, polys_of};
use diagram::{Diagram, Halt, Signs};

/// The procedure recurses once for each variable, and could never finish with this many.
pub const MAX_VARS: usize = 32;

/// A model of `formula`, or `None` if it has none.
pub fn decide(formula: &Formula, budget: &Budget) -> Result<Option<Model>, Stopped> {
    // A Boolean variable is read as the claim that a real one is positive.
    let mut bools = Vec::new();
    let real = map_leaves(formula, budget, |leaf| {
        let Shape::Bool(var) = leaf.shape() else { return Ok(leaf.clone()) };
        bools.push(*var);
        Ok(Formula::atom(&Poly::var(*var), Relation::Gt))
    })?;
    let Some(trail) = satisfy(&real, budget)? else { return Ok(None) };
    let mut model = Model::default();
    for (var, formula) in trail {
        witness::find(&mut model, var, &formula, budget)?;
    }
    for var in bools {
        model.bools.insert(var, model.real(var).sign() == Sign::Positive);
    }
    Ok(Some(model))
}

/// Formulas, each of which its variable can satisfy once those before it are satisfied.
type Trail = Vec<(Var, Formula)>;

fn satisfy(formula: &Formula, budget: &Budget) -> Result<Option<Trail>, Stopped> {
    let polys = polys_of(formula);
    let cost = |&var: &Var| polys.iter().map(|p| u64::from(p.degree_in(var)).pow(2)).sum::<u64>();
    let Some(var) = Formula::vars([formula]).into_iter().min_by_key(cost) else {
        return Ok(formula.is_true().then(Vec::new));
    };
    let mut branches = vec![Signs::default()];
    while let Some(signs) = branches.pop() {
        let assumed = signs.iter().map(|(p, &sign)| Formula::primitive_atom(p, sign.into()));
        let assumed = Formula::and(assumed);
        let under = |leaf: &Formula| {
            let known = leaf.as_atom().and_then(|a| Some(a.relation.holds(*signs.get(a.poly)?)));
            Ok(known.map_or(leaf.clone(), Formula::constant))
        };
        let rest = map_leaves(formula, budget, under)?;
        if rest.is_false() {
            continue;
        }
        let Some(mut trail) = satisfy(&assumed, budget)? else { continue };
        match Diagram::new(&polys_of(&rest), var, &signs, budget) {
            Ok(diagram) => {
                if diagram.satisfies(&rest)? {
                    trail.push((var, formula.clone()));
                    return Ok(Some(trail));
                }
            }
            Err(Halt::Stopped(stopped)) => return Err(stopped),
            Err(Halt::Needs(coefficient)) => {
                for sign in [Sign::Zero, Sign::Negative, Sign::Positive] {
                    let mut more = signs.clone();
                    more.insert(coefficient.clone(), sign);
                    branches.push(more);
                }
            }
        }
    }
    Ok(None)
}
