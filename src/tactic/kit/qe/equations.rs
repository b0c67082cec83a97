//! Rewrites a quantifier so that its equations say more: with squares as variables, and with what
//! their ideal says of the free variables.

use rustc_hash::FxHashMap;

use crate::budget::Stopped;
use crate::engine::cad::quantify::conjuncts;
use crate::engine::groebner::{Basis, Options, Order};
use crate::logic::{Exists, Formula, Relation};
use crate::num::Int;
use crate::poly::{Monomial, Poly, Var};
use crate::tactic::Context;

use super::blocks::map_polys;

/// For each Gröbner basis.
const BASIS_TICKS: u64 = 20_000_000;

/// `body` with a variable of `vars` for its own square, if there is one whose sign does not matter
/// or is given. It has a solution in `vars` exactly if `body` has.
pub fn halve_degree(
    vars: &[Var],
    body: &Formula,
    cx: &Context,
) -> Result<Option<Formula>, Stopped> {
    let (leaves, given) = (Formula::all_subformulas([body]), conjuncts(body));
    let atoms: Vec<_> = leaves.iter().filter_map(Formula::as_atom).collect();
    for &var in vars {
        cx.budget.spend(atoms.iter().map(|atom| atom.poly.len()).sum())?;
        let itself = Poly::var(var);
        let [positive, natural] = [Relation::Gt, Relation::Ge].map(|r| Formula::atom(&itself, r));
        let is_signed = given.contains(&positive) || given.contains(&natural);
        let (mut occurs, mut is_even) = (false, true);
        for atom in atoms.iter().filter(|atom| atom.poly.vars().contains(&var)) {
            if **atom.poly == itself {
                is_even &= is_signed || matches!(atom.relation, Relation::Eq | Relation::Ne);
            } else {
                occurs = true;
                is_even &= atom.poly.layers(var).iter().all(|(power, _)| power % 2 == 0);
            }
        }
        if occurs && is_even {
            // The only odd power is the variable alone, which keeps its sign.
            let halve = |(power, layer): (u32, Poly)| {
                layer.mul_term(&Monomial::power(var, power.div_ceil(2)), &Int::ONE)
            };
            let halved = map_polys(body, &[var], cx, |poly| {
                Ok(poly.layers(var).into_iter().map(halve).sum())
            })?;
            return Ok(Some(Formula::and([halved, natural])));
        }
    }
    Ok(None)
}

/// Equations in the free variables that follow from those of `exists`, as far as they come quickly.
pub fn consequences(exists: &Exists, cx: &Context) -> Result<Vec<Formula>, Stopped> {
    let parts = conjuncts(&exists.body);
    let atoms = parts.iter().filter_map(Formula::as_atom);
    let equations: Vec<_> = atoms.filter(|atom| atom.relation == Relation::Eq).collect();
    // A basis removes the variables with low numbers first.
    let vars: Vec<_> = exists.bound.iter().chain(exists.free.iter()).copied().collect();
    let places: FxHashMap<_, _> = vars.iter().copied().zip((0..).map(Var::new)).collect();
    for order in [Order::GradedReverseLex, Order::Lex] {
        let mut basis = Basis::new(Options { order, ..Options::default() });
        cx.budget.within(BASIS_TICKS, || {
            for equation in &equations {
                basis.add(&equation.poly.rename(|var| places[&var]), cx.budget)?;
            }
            basis.complete(cx.budget)
        })?;
        let members = basis.polys().into_iter().map(|poly| poly.rename(|var| vars[var.index()]));
        let is_free = |poly: &Poly| poly.vars().iter().all(|var| !exists.bound.contains(var));
        let found: Vec<_> = members.filter(is_free).collect();
        if !found.is_empty() {
            // An unfinished basis has needlessly large members, which would show in the answer.
            let reduce = || Basis::of(&found, Options::default(), cx.budget);
            let reduced =
                cx.budget.within(BASIS_TICKS, reduce)?.map_or(found, |basis| basis.polys());
            return Ok(reduced.iter().map(|poly| Formula::atom(poly, Relation::Eq)).collect());
        }
    }
    Ok(Vec::new())
}
