//! Strict inequalities stay true near a point. So if they force a variable onto finitely many roots,
//! they have no solution (Strzeboński, 2000).

use crate::logic::{Formula, Relation, Shape, Vars};
use crate::num::Sign;
use crate::poly::Var;

use super::steps::Literals;
use super::{Checked, require};

/// Checks that `clause` follows from a `premise` that rests on `hypotheses` and on no assertion.
pub fn check(
    var: Var,
    premise: &[Formula],
    hypotheses: &Literals,
    clause: &Literals,
    vars: &Vars,
) -> Checked {
    let mut others = Formula::vars(premise.iter().chain(hypotheses));
    others.retain(|&other| other != var);
    let is_free = vars.definition(var).is_none() && !vars.support(others).contains(&var);
    require(is_free, "the variable cannot move alone")?;
    let is_section = |literal: &&Formula| matches!(literal.shape(), Shape::Root(atom) if atom.var == var && atom.sign == Sign::Zero && !literal.is_negated());
    let kept = premise.iter().filter(|literal| !is_section(literal));
    require(kept.clone().all(|literal| clause.contains(literal)), "the clause lacks a literal")?;
    let stays_true = |assumed: Formula| match assumed.as_atom() {
        _ if !Formula::vars([&assumed]).contains(&var) => true,
        Some(atom) => {
            atom.relation.is_strict()
                || clause.contains(&Formula::primitive_atom(atom.poly, Relation::Eq))
        }
        None => false,
    };
    require(
        kept.map(|literal| !literal).chain(hypotheses.iter().cloned()).all(stays_true),
        "an assumption is not open",
    )
}
