//! Removes the variables that equations fix, where quantifiers bind or surround them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::engine::cad::quantify::conjuncts;
use crate::logic::{Definition, Formula, Relation};
use crate::poly::Var;
use crate::proof::{Instance, Proof, Rule};
use crate::tactic::kit::solved::{self, Limits, Solution};
use crate::tactic::{Case, Context};

use super::deduction::Deduction;
use super::{Equivalence, Rewriter, Rules, Step, bind, variables};

const LIMITS: Limits = Limits { max_degree: usize::MAX, max_growth: 1000 };

struct Substitution<'a> {
    solutions: FxHashMap<Var, &'a Solution>,
    cx: &'a Context<'a>,
}

impl<'a> Substitution<'a> {
    fn new(solutions: &'a [Solution], cx: &'a Context<'a>) -> Self {
        Substitution { solutions: solutions.iter().map(|s| (s.var, s)).collect(), cx }
    }

    fn uses(&self, formula: &Formula) -> bool {
        let vars = formula.as_atom().map_or(&[][..], |atom| atom.poly.vars());
        vars.iter().filter_map(|v| self.solutions.get(v)).any(|s| s.equation.formula == *formula)
    }
}

impl Rules for Substitution<'_> {
    fn leaf(&self, leaf: &Formula) -> Step {
        let replacement = solved::replace(leaf, &self.solutions, self.cx)?;
        Ok(replacement.map(|new| Equivalence::by_cases(leaf, new, self.cx.recorder)))
    }
}

/// Solutions for `candidates` that can be put into all of `parts` at once.
fn choose(
    equations: Vec<Fact>,
    parts: &[Formula],
    candidates: &FxHashSet<Var>,
    cx: &Context,
) -> Result<Vec<Solution>, Stopped> {
    let is_equation = |fact: &Fact| {
        let atom = fact.atom().filter(|atom| atom.relation == Relation::Eq);
        atom.is_some_and(|atom| atom.poly.vars().iter().any(|var| candidates.contains(var)))
    };
    let mut equations: Vec<Fact> = equations.into_iter().filter(is_equation).collect();
    if equations.is_empty() {
        return Ok(Vec::new());
    }
    let (formulas, within) = (Formula::all_subformulas(parts), cx.vars.within(parts));
    cx.budget.spend(50 * (formulas.len() + within.len()))?;
    let definitions = within.into_iter().filter_map(|var| cx.vars.definition(var));
    let held: FxHashSet<Var> = definitions.flat_map(|definition| definition.vars()).collect();
    let quantifiers = formulas.iter().filter_map(Formula::as_exists);
    let inner: FxHashSet<Var> = quantifiers.flat_map(|e| e.bound.iter().copied()).collect();
    equations.retain(|fact| cx.vars.support(Formula::vars([&fact.formula])).is_disjoint(&inner));
    let may_go = |var| candidates.contains(&var) && !held.contains(&var);
    solved::choose(&equations, &formulas, may_go, LIMITS, cx)
}

/// `case` without some free variables of its quantified conjuncts.
pub fn free(case: &Case, cx: &Context) -> Result<Option<Case>, Stopped> {
    let is_plain = |var: &Var| cx.vars.definition(*var).is_none();
    // A model need not have a value for a term that has left the case.
    let equations = case.equations().filter(|(_, atom)| atom.poly.vars().iter().all(is_plain));
    let equations = equations.map(|(fact, _)| fact.clone()).collect();
    let parts: Vec<_> = case.formulas().cloned().collect();
    let candidates = Formula::vars(parts.iter().filter(|part| part.is_quantified()));
    let solutions = choose(equations, &parts, &candidates.into_iter().collect(), cx)?;
    if solutions.is_empty() {
        return Ok(None);
    }
    let rules = Substitution::new(&solutions, cx);
    let others: Vec<_> = case.facts().iter().filter(|f| !rules.uses(&f.formula)).cloned().collect();
    let facts = Rewriter::new(&rules, cx).facts(&others)?;
    Ok(Some(solved::repaired(case.with_facts(facts, cx.recorder), solutions)))
}

/// `exists x y. c*y = t /\ B(y)` is `exists x. B(t/c)`.
pub(super) fn bound(block: &Instance, cx: &Context) -> Step {
    let (recorder, vars, parts) = (cx.recorder, variables(block), conjuncts(&block.body));
    let assumed = parts.iter().map(|part| Fact::assumed(part.clone(), recorder)).collect();
    let solutions = choose(assumed, &parts, &vars, cx)?;
    if solutions.is_empty() {
        return Ok(None);
    }
    let rules = Substitution::new(&solutions, cx);
    let rest = Formula::and(parts.into_iter().filter(|part| !rules.uses(part)));
    // It holds under the hypotheses that are the equations.
    let image = Rewriter::new(&rules, cx).formula(&rest)?.unwrap_or_else(|| {
        let either = recorder.propagate([!&rest, rest.clone()], []);
        Equivalence { new: rest.clone(), onwards: either.clone(), back: either }
    });
    let new = bind(&vars, image.new.clone(), cx)?;
    let onwards = Deduction::prove(&block.of, &new.of, recorder, |deduction| {
        deduction.open(block);
        let clause = solutions.iter().fold(image.onwards.clone(), |proof, solution| {
            let equation = deduction.derive(&solution.equation.formula);
            recorder.step([!&rest, new.body.clone()], [&equation, &proof], || Rule::Split)
        });
        deduction.infer(&rest, &new.body, &clause);
        deduction.offer(&new);
    });
    let back = Deduction::prove(&new.of, &block.of, recorder, |deduction| {
        deduction.open(&new);
        for solution in &solutions {
            let (instance, proof) = solvable(solution, cx);
            deduction.learn(Fact { formula: instance.of.clone(), proof });
            deduction.open(&instance);
        }
        deduction.infer(&new.body, &rest, &image.back);
        deduction.offer(block);
    });
    Ok(Some(Equivalence { new: new.of, onwards, back }))
}

/// `exists y. c*y = t`, which holds at a variable that is defined as `t/c`.
fn solvable(solution: &Solution, cx: &Context) -> (Instance, Proof) {
    let (equation, vars, value) = (&solution.equation.formula, cx.vars.clone(), solution.value());
    let of = vars.exists(&[solution.var], equation.clone());
    let instance = Instance::own(&of, equation);
    let proof = cx.recorder.defer([of.clone()], [], move |recorder, _| {
        let var = vars.fresh(Definition::Poly(value.clone()));
        let (body, axiom) = recorder.define(var, &vars);
        let link = recorder.instance(&Instance { of: of.clone(), at: vec![var], body });
        Ok(recorder.propagate([of.clone()], [&axiom, &link]))
    });
    (instance, proof)
}
