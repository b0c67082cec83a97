//! Takes a procedure that eliminates existential quantifiers to any prefix, from the innermost out.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use crate::engine::cad::quantify::conjuncts;
use crate::engine::{Fact, game};
use crate::logic::{Definition, Formula, Relation, Scaled};
use crate::poly::Var;
use crate::proof::{Instance, Proof};
use crate::tactic::kit::opening::Opening;
use crate::tactic::prelude::*;
use crate::tactic::{run, with_axioms};

use super::deduction::Deduction;
use super::{Equivalence, Rewriter, Rules, Step, bind, scope, variables};

/// A quantifier stays if it stands in more conditions of `ite` terms than this. It bounds the recursion.
const MAX_DEPTH: usize = 32;

/// A tactic for cases with no quantifier, whose method can also eliminate variables.
pub trait Eliminator: Tactic {
    /// A formula that `facts` imply, and that implies them for some values of `vars`, which ascend.
    /// It comes with the proof from `facts`, if the method gives one.
    fn eliminate(
        &self,
        facts: &[Fact],
        vars: &[Var],
        args: &Arguments,
        cx: &Context,
    ) -> Result<Option<(Formula, Option<Proof>)>, Stopped>;
}

/// The tactic that first frees a case of the quantifiers within its reach.
pub struct AnyPrefix<T>(pub T);

impl<T: Eliminator> Tactic for AnyPrefix<T> {
    fn spec(&self) -> &Spec {
        self.0.spec()
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        if !case.is_quantified(cx.vars) {
            return self.0.apply(case, args, cx);
        }
        let (opening, progress) = (Opening::new(case, cx)?, &Cell::new(false));
        let mut case = with_axioms(&opening.case, cx)?;
        let rules = Innermost { method: &self.0, args, cx, progress, depth: 0 };
        let facts = Rewriter::new(&rules, cx).facts(case.facts())?;
        if progress.get() {
            case = case.with_facts(facts, cx.recorder);
        }
        let outcome = match run(&self.0, &case, args, cx)? {
            Outcome::Unchanged if progress.get() => Outcome::Rewritten(case),
            Outcome::Satisfied(model) => Outcome::Satisfied(case.carry_back(model, cx.budget)?),
            outcome => outcome,
        };
        opening.enclose(outcome, cx)
    }

    fn takes_quantifiers(&self) -> bool {
        true
    }
}

#[derive(Clone, Copy)]
struct Innermost<'a> {
    method: &'a dyn Eliminator,
    args: &'a Arguments,
    cx: &'a Context<'a>,
    /// Whether a variable has gone.
    progress: &'a Cell<bool>,
    depth: usize,
}

impl Rules for Innermost<'_> {
    fn before(&self, block: &Instance) -> Step {
        scope::join(block, self.cx)
    }

    fn after(&self, block: &Instance) -> Step {
        let (cx, recorder) = (self.cx, self.cx.recorder);
        if block.body.is_quantified() {
            return Ok(None);
        }
        let Some((vars, mut facts)) = self.with_terms(block)? else { return Ok(None) };
        facts.push(Fact::assumed(block.body.clone(), recorder));
        let Some((rest, proof)) = self.method.eliminate(&facts, &vars, self.args, cx)? else {
            return Ok(None);
        };
        let new = bind(&variables(block), rest, cx)?;
        // What is left of an axiom does not define its term, so then every variable must go.
        let most = if vars.len() == block.at.len() { vars.len() - 1 } else { 0 };
        if new.at.len() > most {
            return Ok(None);
        }
        self.progress.set(true);
        let onwards = match proof {
            Some(proof) => Deduction::prove(&block.of, &new.of, recorder, |deduction| {
                deduction.open(block);
                deduction.learn(Fact { formula: new.body.clone(), proof });
                deduction.offer(&new);
            }),
            None => by_search(&block.of, &new.of, cx),
        };
        Ok(Some(Equivalence { back: by_search(&new.of, &block.of, cx), new: new.of, onwards }))
    }
}

/// Variables in ascending order, and the axioms of the defined ones.
type Terms = (Vec<Var>, Vec<Fact>);

impl Innermost<'_> {
    /// The variables of `block` and the terms over them. `None` unless the axioms and the body fix
    /// the value of each term without a quantifier.
    fn with_terms(&self, block: &Instance) -> Result<Option<Terms>, Stopped> {
        let cx = self.cx;
        let given: FxHashSet<_> = conjuncts(&block.body).into_iter().collect();
        let says = |value: &Scaled, relations: &[Relation]| {
            let mut atoms = relations.iter().map(|&r| Formula::atom(value.numerator(), r));
            atoms.any(|atom| atom.is_true() || given.contains(&atom))
        };
        let (mut vars, mut axioms) = (variables(block), Vec::new());
        for (var, definition) in cx.vars.definitions_under(Formula::vars([&block.body])) {
            cx.budget.spend(200)?;
            if !definition.vars().iter().any(|part| vars.contains(part)) {
                continue;
            }
            let is_unique = match &*definition {
                Definition::Quotient(_, b) => says(b, &[Relation::Ne, Relation::Lt, Relation::Gt]),
                Definition::Radical(a, _) => says(a, &[Relation::Ge, Relation::Gt]),
                _ => true,
            };
            if !is_unique {
                return Ok(None);
            }
            let (formula, proof) = cx.recorder.define(var, cx.vars);
            vars.insert(var);
            axioms.push(Fact { formula, proof });
        }
        let is_quantified = |facts: &[Fact]| facts.iter().any(|fact| fact.formula.is_quantified());
        if is_quantified(&axioms) && self.depth < MAX_DEPTH {
            let deeper = Innermost { depth: self.depth + 1, progress: &Cell::new(false), ..*self };
            axioms = Rewriter::new(&deeper, cx).facts(&axioms)?;
        }
        let mut vars: Vec<Var> = vars.into_iter().collect();
        vars.sort_unstable();
        Ok((!is_quantified(&axioms)).then_some((vars, axioms)))
    }
}

/// The valid clause `~from \/ to`, which the complete search proves if a certificate needs it.
fn by_search(from: &Formula, to: &Formula, cx: &Context) -> Proof {
    let (clause, vars) = ([!from, to.clone()], cx.vars.clone());
    if clause.iter().any(Formula::is_true) {
        return cx.recorder.propagate(clause, []);
    }
    cx.recorder.defer(clause.clone(), [], move |recorder, budget| {
        let proof = game::prove(&clause, &vars, recorder, budget)?;
        Ok(proof.unwrap_or_else(|| recorder.trusted(clause.clone(), [])))
    })
}
