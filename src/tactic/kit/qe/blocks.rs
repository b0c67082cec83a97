//! Joins quantifiers of one kind into blocks, and removes the variables that equations fix.

use rustc_hash::FxHashMap;

use crate::budget::Stopped;
use crate::engine::cad::quantify::conjuncts;
use crate::logic::{Exists, Formula, Relation, Sort};
use crate::poly::{Poly, Var};
use crate::tactic::Context;

/// Quantifiers that nest deeper than this are left as they are, which bounds the recursion.
const MAX_DEPTH: usize = 64;

/// Rebuilds `formula` from its leaves up. `step` sees each atom, and each quantifier over its new body.
pub fn rebuild(
    formula: &Formula,
    cx: &Context,
    mut step: impl FnMut(Formula) -> Result<Formula, Stopped>,
) -> Result<Formula, Stopped> {
    let mut images = FxHashMap::default();
    for old in Formula::all_subformulas([formula]) {
        cx.budget.spend(30 + 10 * old.operands().len())?;
        let new = match old.as_exists() {
            Some(Exists { bound, body, .. }) => {
                let body = body.image_in(&images);
                let new = cx.vars.exists(bound, body.clone());
                if new == body { new } else { step(new)? }
            }
            None if old.is_literal() => step(old.clone())?,
            None => old.with_operands(old.operands().iter().map(|f| f.image_in(&images)).collect()),
        };
        images.insert(old, new);
    }
    Ok(formula.image_in(&images))
}

/// `formula` with `image` of each polynomial that has one of `vars`.
pub fn map_polys(
    formula: &Formula,
    vars: &[Var],
    cx: &Context,
    image: impl Fn(&Poly) -> Result<Poly, Stopped>,
) -> Result<Formula, Stopped> {
    rebuild(formula, cx, |leaf| match leaf.as_atom() {
        Some(atom) if atom.poly.vars().iter().any(|var| vars.contains(var)) => {
            cx.budget.spend(20 * atom.poly.weight())?;
            Ok(Formula::atom(&image(atom.poly)?, atom.relation))
        }
        _ => Ok(leaf),
    })
}

/// New variables for `vars`, and `body` at them.
fn copy(vars: &[Var], body: &Formula, cx: &Context) -> Result<(Vec<Var>, Formula), Stopped> {
    let new: Vec<_> = vars.iter().map(|_| cx.vars.bind("", Sort::Real)).collect();
    let pairs: FxHashMap<_, _> = vars.iter().copied().zip(new.iter().copied()).collect();
    let rename = |poly: &Poly| Ok(poly.rename(|var| *pairs.get(&var).unwrap_or(&var)));
    Ok((new, map_polys(body, vars, cx, rename)?))
}

/// `exists vars. body`, over new variables.
pub fn bind(vars: &[Var], body: &Formula, cx: &Context) -> Result<Formula, Stopped> {
    let (new, body) = copy(vars, body, cx)?;
    Ok(cx.vars.exists(&new, body))
}

/// `exists vars` over the conjuncts that need it, beside the others.
pub fn narrowly(vars: &[Var], body: &Formula, cx: &Context) -> Formula {
    let is_free = |f: &Formula| Formula::vars([f]).iter().all(|var| !vars.contains(var));
    let (free, bound): (Vec<_>, Vec<_>) = conjuncts(body).into_iter().partition(is_free);
    Formula::and(free.into_iter().chain([cx.vars.exists(vars, Formula::and(bound))]))
}

/// An equivalent formula, from the outermost quantifiers in.
pub fn arrange(formula: &Formula, cx: &Context) -> Result<Formula, Stopped> {
    within(formula, MAX_DEPTH, cx)
}

fn within(formula: &Formula, depth: usize, cx: &Context) -> Result<Formula, Stopped> {
    crate::engine::witness::map_leaves(formula, cx.budget, |leaf| {
        let Some(exists) = leaf.as_exists().filter(|_| depth > 0) else { return Ok(leaf.clone()) };
        let (mut vars, mut pending) = (exists.bound.to_vec(), conjuncts(&exists.body));
        let mut parts = Vec::new();
        while let Some(part) = pending.pop() {
            match part.as_exists().filter(|_| !part.is_negated()) {
                Some(inner) => {
                    let (new, body) = copy(&inner.bound, &inner.body, cx)?;
                    vars.extend(new);
                    pending.extend(conjuncts(&body));
                }
                None => parts.push(part),
            }
        }
        let mut body = Formula::and(parts.into_iter().rev());
        while let Some((var, value, divisor)) = solution(&vars, &body, cx)? {
            let substitute = |poly: &Poly| poly.substitute(var, &value, &divisor, cx.budget);
            body = map_polys(&body, &[var], cx, substitute)?;
        }
        Ok(narrowly(&vars, &within(&body, depth - 1, cx)?, cx))
    })
}

/// One of `vars` that a conjunct makes a polynomial over a positive number, if that raises no degree.
fn solution(
    vars: &[Var],
    body: &Formula,
    cx: &Context,
) -> Result<Option<(Var, Poly, Poly)>, Stopped> {
    let parts = conjuncts(body);
    cx.budget.spend(20 * parts.len())?;
    let equations = parts.iter().filter_map(Formula::as_atom);
    let linear = equations.filter(|atom| atom.relation == Relation::Eq && atom.poly.is_linear());
    let choices = linear.flat_map(|atom| {
        atom.poly.vars().iter().filter(|var| vars.contains(var)).map(move |&var| (atom.poly, var))
    });
    Ok(choices.min_by_key(|(poly, _)| poly.len()).map(|(poly, var)| {
        let [rest, divisor] = [0, 1].map(|exponent| poly.coefficient_in(var, exponent));
        match divisor.leading_coefficient().sign() {
            crate::num::Sign::Negative => (var, rest, -divisor),
            _ => (var, -rest, divisor),
        }
    }))
}
