//! "Without loss of generality": orders the variables of a case that some permutations leave as it is.
//!
//! The ordered case is refuted once, at variables of its own. That makes it a theorem about all values,
//! and each permutation of the case's variables is an instance.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::{Formula, Relation};
use crate::poly::{Poly, Var};
use crate::proof::Instance;
use crate::tactic::{Case, Context, Goalset};

use super::{Root, roots};

/// The most variables, other than roots, whose permutations are tried.
const MAX_VARS: usize = 5;

type Renaming = FxHashMap<Var, Var>;

fn renamed(formula: &Formula, renaming: &Renaming) -> Formula {
    let atom = formula.as_atom().expect("all conjuncts are atoms");
    Formula::atom(&atom.poly.rename(|var| *renaming.get(&var).unwrap_or(&var)), atom.relation)
}

fn permutations(vars: &[Var]) -> Vec<Vec<Var>> {
    vars.iter().fold(vec![Vec::new()], |shorter, &var| {
        let longer = |order: &Vec<Var>, at| [&order[..at], &[var], &order[at..]].concat();
        shorter
            .iter()
            .flat_map(|order| (0..=order.len()).map(move |at| longer(order, at)))
            .collect()
    })
}

/// `renaming` with an image for each root: the root whose equation is the image of its own.
fn extended(mut renaming: Renaming, roots: &[Root]) -> Option<Renaming> {
    for root in roots {
        let image = roots.iter().find(|other| {
            renaming.insert(root.var, other.var);
            let is_free = renaming.values().filter(|&&image| image == other.var).count() == 1;
            is_free && renamed(&root.equation, &renaming) == other.equation
        });
        image?;
    }
    Some(renaming)
}

/// `None` if the case has no symmetry, or a conjunct that is no atom.
pub fn order_variables(case: &Case, cx: &Context) -> Result<Option<Goalset>, Stopped> {
    let (roots, vars, recorder) = (roots(case, cx)?, case.vars(), cx.recorder);
    let mut plain = vars.clone();
    plain.retain(|&var| roots.iter().all(|root| root.var != var));
    if plain.len() > MAX_VARS || case.atoms().count() < case.facts().len() {
        return Ok(None);
    }
    let (known, mut group) = (case.formulas().collect::<FxHashSet<_>>(), Vec::new());
    for order in permutations(&plain) {
        cx.budget.spend(case.atoms().map(|(_, atom)| 10 * atom.poly.weight()).sum())?;
        let renaming = extended(plain.iter().copied().zip(order).collect(), &roots);
        group.extend(renaming.filter(|r| case.formulas().all(|f| known.contains(&renamed(f, r)))));
    }
    // Each variable is the greatest of those that it can still be exchanged with.
    let (mut order, mut stabiliser) = (Vec::new(), group.iter().collect::<Vec<_>>());
    for &var in &plain {
        let rivals = plain
            .iter()
            .filter(|&&other| other != var && stabiliser.iter().any(|r| r[&var] == other));
        order.extend(
            rivals.map(|&other| Formula::atom(&(Poly::var(var) - Poly::var(other)), Relation::Ge)),
        );
        stabiliser.retain(|renaming| renaming[&var] == var);
    }
    if order.is_empty() {
        return Ok(None);
    }
    let copies: Vec<Var> = vars
        .iter()
        .map(|&var| cx.vars.bind(&case.named(cx.vars).name(var), cx.vars.sort(var)))
        .collect();
    let to_copies: Renaming = vars.iter().copied().zip(copies.iter().copied()).collect();
    let body = Formula::and(case.formulas().chain(&order).map(|f| renamed(f, &to_copies)));
    let (exists, mut unordered) = (cx.vars.exists(&copies, body.clone()), Vec::new());
    let Some(quantified) = exists.as_exists() else { return Ok(None) };
    for renaming in group.iter().filter(|_| recorder.is_on()) {
        let at: Vec<Var> = vars.iter().map(|var| renaming[var]).collect();
        let body = cx.vars.instance(quantified, &at, cx.budget)?.expect("an atom captures nothing");
        let formula = !Formula::and(order.iter().map(|atom| renamed(atom, renaming)));
        let mut premises = vec![recorder.hypothesis(&!&exists)];
        for connective in [&body, &formula] {
            premises.extend(
                connective.defining_clauses().into_iter().map(|c| recorder.clausify(connective, c)),
            );
        }
        premises.push(recorder.instance(&Instance { of: exists.clone(), at, body }));
        let proof = recorder.propagate(
            [formula.clone()],
            premises.iter().chain(case.facts().iter().map(|f| &f.proof)),
        );
        unordered.push(Fact { formula, proof });
    }
    let holds =
        recorder.discharge(&!&exists, &cx.entail(Formula::constant(false), &unordered).proof);
    let ordered =
        case.with_facts([Fact::assumed(body.clone(), recorder)], recorder).with_introduced(&copies);
    let ordered = ordered.with_repair(move |model, _| {
        to_copies.iter().for_each(|(&var, &copy)| model.reals.set(var, model.real(copy)));
        Ok(())
    });
    Ok(Some(Goalset::whole(ordered, recorder).closed_by(move |proof| {
        let fails =
            recorder.witness(&Instance::own(&exists, &body), &recorder.discharge(&body, &proof));
        recorder.propagate([], [&holds, &fails])
    })))
}
