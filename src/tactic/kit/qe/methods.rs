//! The ways to share the work between virtual substitution and coverings, and the race among them.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use crate::budget::{Budget, Cores, Stopped};
use crate::engine::Fact;
use crate::engine::cad::quantify::{self, Steering, conjuncts};
use crate::engine::mcsat::Order;
use crate::logic::Formula;
use crate::poly::Var;
use crate::tactic::kit::vts::{Eliminated, Limits, eliminate, size};
use crate::tactic::{Case, Context};

use super::blocks::{arrange, narrowly, rebuild};
use super::equations::{consequences, halve_degree};
use super::shorten::shorten;

/// For making the result of an inner quantifier short.
const INNER_TICKS: u64 = 3_000_000;
/// For fitting a formula to the cells of an answer that `vts` has found alone.
const POLISH_TICKS: u64 = 15_000_000;

/// How often `vts` starts again on a branch, after a degree was halved.
const MAX_HALVINGS: usize = 16;

#[derive(Clone, Copy)]
struct Method {
    /// The highest degree that `vts` takes, or 0.
    degree: u32,
    equations_only: bool,
    steering: Steering,
}

const METHODS: [Method; 4] = [
    Method::new(1, false, Order::Brown, false),
    Method::new(2, false, Order::Brown, false),
    Method::new(0, false, Order::Brown, true),
    Method::new(2, true, Order::Sum, true),
];
/// Runs beside those, if the equations have consequences for the free variables.
const AFTER_IDEALS: Method = METHODS[2];

/// The first answer of any method, for a formula in plain real variables. `case` lends its context.
pub fn race(formula: &Formula, case: &Case, jobs: usize, cx: &Context) -> Result<Formula, Stopped> {
    let (formula, outcome) = (arrange(formula, cx)?, Mutex::new(Err(Stopped::TooLarge)));
    let (vars, recorder) = (cx.vars, cx.recorder);
    cx.budget.race(&Cores::new(jobs), METHODS.len() + 1, &|index, budget: &Budget| {
        let cx = &Context { budget, vars, recorder, notes: None };
        let found = match METHODS.get(index) {
            Some(method) => method.run(&formula, case, cx).map(Some),
            None => with_ideals(&formula, case, cx),
        };
        let mut outcome = outcome.lock().unwrap_or_else(PoisonError::into_inner);
        match found {
            Ok(Some(answer)) if outcome.is_err() => *outcome = Ok(answer),
            Err(Stopped::Memory) if outcome.is_err() => *outcome = Err(Stopped::Memory),
            _ => {}
        }
        if outcome.is_ok() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let outcome = outcome.into_inner().unwrap_or_else(PoisonError::into_inner);
    outcome.map_err(|cause| cx.budget.check().err().unwrap_or(cause))
}

/// `None` if the ideals say nothing, so that it would repeat another method's work.
fn with_ideals(formula: &Formula, case: &Case, cx: &Context) -> Result<Option<Formula>, Stopped> {
    let richer = rebuild(formula, cx, |leaf| {
        let found = leaf.as_exists().map(|exists| consequences(exists, cx)).transpose()?;
        Ok(Formula::and(found.into_iter().flatten().chain([leaf])))
    })?;
    (richer != *formula).then(|| AFTER_IDEALS.run(&richer, case, cx)).transpose()
}

impl Method {
    const fn new(degree: u32, equations_only: bool, order: Order, follows_equations: bool) -> Self {
        Method { degree, equations_only, steering: Steering { order, follows_equations } }
    }

    fn run(self, formula: &Formula, case: &Case, cx: &Context) -> Result<Formula, Stopped> {
        let cover = |formula: &Formula| quantify::eliminate(formula, self.steering, cx.budget);
        // A variable of each outermost quantifier. The covering of the whole takes those.
        let outer = Formula::subformulas([formula])
            .iter()
            .filter_map(Formula::as_exists)
            .map(|e| e.bound[0])
            .collect::<Vec<_>>();
        let formula = rebuild(formula, cx, |leaf| {
            let Some(exists) = leaf.as_exists().filter(|_| self.degree > 0) else {
                return Ok(leaf);
            };
            let rest = self.substitute(&exists.bound, &exists.body, MAX_HALVINGS, cx)?;
            if outer.iter().any(|var| exists.bound.contains(var)) {
                return Ok(rest);
            }
            let short = cx.budget.within(INNER_TICKS, || cover(&rest))?;
            Ok(short
                .filter(|short| rest.is_quantified() || size(short) <= size(&rest))
                .unwrap_or(rest))
        })?;
        if formula.is_quantified() {
            return cover(&formula);
        }
        match cx.budget.within(POLISH_TICKS, || cover(&formula))? {
            Some(short) => Ok(short),
            None => shorten(&formula, case, cx),
        }
    }

    /// What `vts` leaves of a quantifier, unless that is far larger.
    fn substitute(
        self,
        bound: &[Var],
        body: &Formula,
        halvings: usize,
        cx: &Context,
    ) -> Result<Formula, Stopped> {
        const MAX_SIZE: usize = 20_000;
        let inner = Formula::subformulas([body]);
        let held = Formula::vars(inner.iter().filter(|f| f.as_exists().is_some()));
        let mut vars = bound.to_vec();
        vars.retain(|var| !held.contains(var));
        vars.sort_unstable();
        let (max_degree, equations_only) = (self.degree, self.equations_only);
        let limits = Limits { vars: &vars, max_degree, equations_only, max_size: MAX_SIZE };
        let facts = conjuncts(body).into_iter().map(|f| Fact::assumed(f, cx.recorder));
        let leaves = match eliminate(&facts.collect::<Vec<_>>(), &limits, cx)? {
            Eliminated::Satisfiable(_) => return Ok(Formula::constant(true)),
            Eliminated::TooLarge => vec![body.clone()],
            Eliminated::Residue(leaves, _) => leaves.into_iter().map(|leaf| leaf.formula).collect(),
        };
        let rests = leaves.iter().map(|leaf| match halve_degree(&vars, leaf, cx)? {
            Some(halved) if halvings > 0 => self.substitute(bound, &halved, halvings - 1, cx),
            _ => Ok(narrowly(bound, leaf, cx)),
        });
        Ok(Formula::or(rests.collect::<Result<Vec<_>, _>>()?))
    }
}
