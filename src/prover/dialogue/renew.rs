//! Moves a scope to a new table of variables. A table only grows, so that is how a long dialogue
//! gets rid of the variables that it has popped.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::logic::{Model, Op, Role, Sort, Term, Vars};
use crate::poly::Var;
use crate::problem::smtlib::scope::{Function, Meaning, Scope};
use crate::prover::Incremental;

use super::Dialogue;

/// The table of variables may hold this many that are of no more use, beside a share of its size.
const SPARE_VARS: usize = 4096;

impl Dialogue<'_> {
    /// Takes a new table if the old one is mostly waste. Of what is kept, only the model then stays.
    pub(super) fn renew_if_due(&mut self) {
        let scope = self.reader.scope_mut();
        let size = scope.vars.all().len();
        if size < self.renew_at.max(SPARE_VARS) {
            return;
        }
        let mut incremental = self.kept.as_mut().map(|kept| &mut kept.incremental);
        let in_use = scope.declared().len() + incremental.as_ref().map_or(0, |kept| kept.width());
        self.renew_at = SPARE_VARS + 4 * in_use;
        if size > 2 * in_use {
            let old = incremental.as_mut().map(|kept| std::mem::take(kept.model()));
            let (model, work) = renew(scope, &mut self.assumed, &old.unwrap_or_default());
            self.renew_at += work;
            if let Some(incremental) = incremental {
                *incremental = Incremental::new(scope.vars.clone(), model);
            }
        }
    }
}

/// Rewrites `scope` and `others` over a table of just their variables, in the same order. Gives the
/// values that `model` has for those, and the number of terms that were rewritten.
fn renew(scope: &mut Scope, others: &mut [Term], model: &Model) -> (Model, usize) {
    let meaning = |name: &str| Some((name.to_owned(), scope.symbols.get(name)?.clone()));
    let mut symbols: Vec<_> = scope.symbols.names().filter_map(meaning).collect();
    let named = symbols.iter().filter_map(|(_, meaning)| match meaning {
        Meaning::Variable(_, term) | Meaning::Constant(term) | Meaning::Named(term) => Some(term),
        Meaning::Function(function) => Some(&function.body),
        Meaning::Foreign(_) => None,
    });
    let asserted = scope.assertions.iter().map(|assertion| &assertion.term);
    let asserted = asserted.chain(scope.objectives.iter().map(|objective| &objective.term));
    let roots: Vec<Term> = named.chain(asserted).chain(&*others).cloned().collect();
    let terms = Term::subterms(&roots);

    let (vars, mut values, mut numbers) = (Vars::default(), Model::default(), FxHashMap::default());
    for old in vars_of(&terms, &scope.vars) {
        let new = match scope.vars.role(old) {
            Role::Declared(name, sort) => vars.declare(&name, sort),
            Role::Bound(name, sort) => vars.bind(&name, sort),
            role => unreachable!("{role:?} is in no term that was read"),
        };
        match vars.sort(new) {
            Sort::Real => values.reals.set(new, model.real(old)),
            Sort::Bool => _ = values.bools.insert(new, model.bool(old)),
        }
        numbers.insert(old, new);
    }

    let number = |var: &Var| numbers.get(var).copied().unwrap_or(*var);
    let mut images: FxHashMap<&Term, Term> = FxHashMap::default();
    for &term in &terms {
        let op = match term.op() {
            Op::Var(var, sort) => Op::Var(number(var), *sort),
            Op::Exists(bound) => Op::Exists(bound.iter().map(number).collect()),
            Op::Forall(bound) => Op::Forall(bound.iter().map(number).collect()),
            op => op.clone(),
        };
        let image = Term::new(op, term.operands().iter().map(|operand| images[operand].clone()));
        images.insert(term, image);
    }

    let rewrite = |term: &mut Term| *term = images[&*term].clone();
    for (name, meaning) in &mut symbols {
        match meaning {
            Meaning::Variable(var, term) => {
                *var = number(var);
                rewrite(term);
            }
            Meaning::Constant(term) | Meaning::Named(term) => rewrite(term),
            Meaning::Function(function) => {
                let (parameters, body) =
                    (function.parameters.clone(), images[&function.body].clone());
                *function = Arc::new(Function { parameters, body });
            }
            Meaning::Foreign(_) => {}
        }
        scope.symbols.add(name, meaning.clone());
    }
    scope
        .assertions
        .iter_mut()
        .map(|assertion| &mut assertion.term)
        .chain(scope.objectives.iter_mut().map(|objective| &mut objective.term))
        .chain(others)
        .for_each(rewrite);
    scope.vars = vars;
    (values, terms.len())
}

/// The variables of `table` at the heads of `terms`, ascending. A function's parameters are in no table.
fn vars_of(terms: &[&Term], table: &Vars) -> Vec<Var> {
    let mut vars: Vec<Var> = Vec::new();
    for term in terms {
        match term.op() {
            Op::Var(var, _) => vars.push(*var),
            Op::Exists(bound) | Op::Forall(bound) => vars.extend(bound.iter()),
            _ => {}
        }
    }
    vars.sort_unstable();
    vars.dedup();
    vars.truncate(vars.partition_point(|var| var.index() < table.all().len()));
    vars
}
