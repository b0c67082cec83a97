//! Which variables a picture has for its axes, and where the others get their values.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::logic::{Definition, Formula, Op, Relation, Term, Vars, postorder};
use crate::poly::{Poly, SharedPoly, Var};
use crate::tactic::Case;

/// The equations beyond these are drawn, and not followed.
const MAX_FOLLOWED: usize = 64;

pub struct Plane {
    /// Across, then up. With one alone, the picture is a graph.
    pub vars: Vec<Var>,
    /// A Boolean variable is 1 or 0, and a missing one 0.
    pub fixed: FxHashMap<Var, f64>,
    /// Variables with the equations that give their values, in which they are linear.
    pub followed: Vec<(Var, SharedPoly)>,
}

/// The variables `v` for which the user wrote a conjunct `v = t`, with no `v` in `t`.
pub fn named_by_equations(case: &Case) -> Vec<(Var, SharedPoly)> {
    let named = equations(case).filter_map(|(formula, poly)| {
        let [left, right] = case.written(formula)?.operands() else { return None };
        let &Op::Var(var, _) = left.op() else { return None };
        (poly.degree_in(var) == 1 && !Term::subterms([right]).contains(&left))
            .then(|| (var, poly.clone()))
    });
    named.collect()
}

fn equations(case: &Case) -> impl Iterator<Item = (&Formula, &SharedPoly)> {
    case.formulas().filter_map(|formula| {
        let atom = formula.as_atom().filter(|atom| atom.relation == Relation::Eq)?;
        Some((formula, atom.poly))
    })
}

impl Plane {
    /// Solves equations of `case` for the `open` variables, first those that are written as
    /// definitions, so that no value depends on itself. An equation in one variable only fixes it.
    pub fn follow(&mut self, case: &Case, open: &[Var], vars: &Vars) {
        let linear = equations(case).flat_map(|(_, poly)| {
            let own = poly.vars().iter().rev().filter(|&&var| poly.degree_in(var) == 1);
            own.map(|&var| (var, poly.clone()))
        });
        for (var, poly) in named_by_equations(case).into_iter().chain(linear) {
            let is_taken = self.followed.iter().any(|(v, p)| *v == var || *p == poly);
            if self.followed.len() < MAX_FOLLOWED
                && open.contains(&var)
                && !is_taken
                && poly.vars().len() > 1
            {
                let others = poly.vars().iter().copied().filter(|&other| other != var).collect();
                if !self.reached(others, vars).contains(&var) {
                    self.followed.push((var, poly));
                }
            }
        }
    }

    pub fn follows(&self, poly: &SharedPoly) -> bool {
        self.followed.iter().any(|(_, equation)| equation == poly)
    }

    /// What `roots` depend on that is worked out at each point, each after its own parts.
    pub fn definitions(&self, roots: Vec<Var>, vars: &Vars) -> Vec<(Var, Arc<Definition>)> {
        let defined = |var| Some((var, self.definition(var, vars)?));
        self.reached(roots, vars).into_iter().filter_map(defined).collect()
    }

    fn reached(&self, roots: Vec<Var>, vars: &Vars) -> Vec<Var> {
        postorder(roots, |&var| self.definition(var, vars).map_or(Vec::new(), |d| d.vars()))
    }

    fn definition(&self, var: Var, vars: &Vars) -> Option<Arc<Definition>> {
        let Some((_, poly)) = self.followed.iter().find(|(own, _)| *own == var) else {
            let is_given = self.vars.contains(&var) || self.fixed.contains_key(&var);
            return vars.definition(var).filter(|_| !is_given);
        };
        let rest = &Poly::zero() - &poly.coefficient_in(var, 0);
        Some(Definition::Quotient(rest.into(), poly.coefficient_in(var, 1).into()).into())
    }
}
