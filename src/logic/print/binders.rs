//! Names for bound variables under which no quantifier captures another variable.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Op, Term, Vars, View};
use crate::poly::Var;

impl Vars {
    /// The same table with primes on the bound variables of `term` that need them, if any does.
    pub fn without_capture(&self, term: &Term) -> Option<Vars> {
        let subterms = Term::subterms([term]);
        let binders: Vec<_> =
            subterms.iter().filter_map(|term| Some((term.bound()?, term))).collect();
        if binders.is_empty() {
            return None;
        }
        let mut counts: FxHashMap<Arc<str>, usize> = FxHashMap::default();
        variables(&subterms).for_each(|var| *counts.entry(self.name(var)).or_default() += 1);
        let mut view =
            View { in_scope: self.view.in_scope.clone(), names: self.view.names.clone() };
        for (bound, binder) in binders {
            if bound.iter().all(|&var| counts.get(&self.name(var)) <= Some(&1)) {
                continue;
            }
            let within = Term::subterms([*binder]);
            let inner: FxHashSet<_> =
                within.iter().filter_map(|term| term.bound()).flatten().collect();
            let free = variables(&within).filter(|var| !inner.contains(var));
            let mut taken: FxHashSet<_> = free.map(|var| self.name(var)).collect();
            for &var in bound {
                let mut name = self.name(var);
                if !taken.insert(name.clone()) {
                    while counts.contains_key(&name) {
                        name = format!("{name}'").into();
                    }
                    counts.insert(name.clone(), 1);
                    view.names.insert(var, name);
                }
            }
        }
        let mut vars = self.clone();
        vars.view = Arc::new(view);
        Some(vars)
    }
}

impl Term {
    /// The variables that it binds, if it is a quantifier.
    pub fn bound(&self) -> Option<&[Var]> {
        if let Op::Exists(bound) | Op::Forall(bound) = self.op() { Some(bound) } else { None }
    }
}

fn variables<'a>(terms: &'a [&Term]) -> impl Iterator<Item = Var> + 'a {
    terms.iter().filter_map(|term| if let Op::Var(var, _) = term.op() { Some(*var) } else { None })
}
