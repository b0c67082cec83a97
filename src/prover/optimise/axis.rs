//! The least value of an objective, by eliminating all variables but one that bounds it.

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model, Op, Problem, Relation, Role, Sort, Term};
use crate::num::Rational;
use crate::poly::{UPoly, Var};
use crate::real::{Algebraic, rational_between, real_roots};
use crate::tactic::exists;

pub enum Least {
    Attained(Algebraic),
    Approached(Algebraic),
    Unbounded,
}

/// Of `objective` where `problem` holds. `around` has a number below all of its values, and one
/// above some. `None` if there is no solution, or it depends on what a division by zero gives.
pub fn least(
    problem: &Problem,
    objective: &Term,
    around: [Option<Rational>; 2],
    jobs: usize,
    budget: &Budget,
) -> Result<Option<Least>, Stopped> {
    let vars = &problem.vars;
    let axis = vars.declare("value", Sort::Real);
    let compare = |term: Term, relation| {
        Term::new(Op::Compare(relation), [term, Term::var(axis, Sort::Real)])
    };
    let ends = around.into_iter().zip([Relation::Lt, Relation::Gt]);
    let ends = ends.filter_map(|(end, relation)| Some(compare(Term::number(end?), relation)));
    let terms: Vec<_> = problem
        .terms
        .iter()
        .cloned()
        .chain(ends)
        .chain([compare(objective.clone(), Relation::Le)])
        .collect();
    let whole = Problem::new(vars, &terms, budget)?;
    let mut others: Vec<Var> = vars.within(&whole.assertions);
    others.retain(|&var| var != axis && matches!(vars.role(var), Role::Declared(..)));
    let Some(formula) = exists(&others, &whole, jobs, budget)? else { return Ok(None) };
    if Formula::vars([&formula]).iter().any(|&var| var != axis) {
        return Ok(None);
    }
    let mut roots: Vec<Algebraic> = Vec::new();
    for part in Formula::subformulas([&formula]) {
        let Some(atom) = part.as_atom() else { continue };
        for root in real_roots(&UPoly::from_poly(atom.poly)?, budget)? {
            let lower = roots.iter().try_fold(0, |count, other| {
                Ok::<_, Stopped>(count + usize::from(other.compare(&root, budget)?.is_lt()))
            })?;
            if roots.get(lower) != Some(&root) {
                roots.insert(lower, root);
            }
        }
    }
    let holds = |value: Algebraic| {
        let mut model = Model::default();
        model.reals.set(axis, value);
        model.holds(&formula, budget)
    };
    for at in 0..=roots.len() {
        let (below, above) = (at.checked_sub(1).map(|at| &roots[at]), roots.get(at));
        if holds(rational_between(below, above, budget)?.into())? {
            return Ok(Some(below.cloned().map_or(Least::Unbounded, Least::Approached)));
        } else if let Some(root) = above
            && holds(root.clone())?
        {
            return Ok(Some(Least::Attained(root.clone())));
        }
    }
    Ok(None)
}
