//! The order in which a player gives values to its variables. It projects them in reverse.

use rustc_hash::FxHashSet;

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::{Formula, Relation, postorder};
use crate::poly::{SharedPoly, Var};

use super::Game;

/// Beyond this many variables, equations are not followed, since that takes quadratic time.
const MAX_FOLLOWED: usize = 200;

/// `own` in order, with a defined variable after those in its definition.
pub fn arrange(own: &[Var], facts: &[Fact], game: &Game) -> Result<Vec<Var>, Stopped> {
    let leaves = Formula::all_subformulas(facts.iter().map(|fact| &fact.formula));
    let polys = || leaves.iter().filter_map(|leaf| Some(leaf.as_atom()?.poly));
    game.budget.spend(polys().map(|poly| 4 * poly.weight()).sum())?;
    let mut left: FxHashSet<Var> = own.iter().copied().collect();
    let is_own = left.clone();
    let mut order = game.rules.order.arrange(polys());
    order.extend(own);
    order.retain(|var| left.remove(var));
    if game.rules.follows_equations && !game.is_linear && order.len() <= MAX_FOLLOWED {
        let flat = Fact::flatten(facts.iter().cloned(), crate::proof::Recorder::new(false));
        let equations = flat.iter().filter_map(Fact::atom).filter(|a| a.relation == Relation::Eq);
        order = follow(order, equations.map(|atom| atom.poly.clone()).collect(), game)?;
    }
    let parts = |var: &Var| {
        let parts = game.vars.definition(*var).map_or(Vec::new(), |definition| definition.vars());
        parts.into_iter().filter(|part| is_own.contains(part)).collect::<Vec<_>>()
    };
    Ok(postorder(order, parts))
}

/// Fills the order from its end. A variable goes there if it is in few equations, and of low degree
/// in one of them, which is then used up.
fn follow(
    mut open: Vec<Var>,
    mut equations: Vec<SharedPoly>,
    game: &Game,
) -> Result<Vec<Var>, Stopped> {
    let mut last = Vec::new();
    loop {
        game.budget.spend(open.len() * equations.iter().map(|e| e.len()).sum::<usize>())?;
        let choices = open.iter().enumerate().rev().filter_map(|(place, &var)| {
            let with = || equations.iter().enumerate().filter(|(_, e)| e.contains(var));
            let cost = |e: &SharedPoly| (e.degree_in(var), e.leading_coefficient_in(var).len() > 1);
            let (index, best) = with().min_by_key(|(_, e)| (cost(e), e.len()))?;
            let is_defined = game.vars.definition(var).is_some();
            Some(((!is_defined, with().count() > 1, cost(best), with().count()), place, index))
        });
        let Some((_, place, index)) = choices.min_by_key(|(cost, ..)| *cost) else { break };
        last.push(open.remove(place));
        equations.remove(index);
    }
    open.extend(last.into_iter().rev());
    Ok(open)
}
