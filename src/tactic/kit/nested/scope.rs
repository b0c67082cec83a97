//! Joins quantifiers into blocks, and gives each block as little as it needs.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::cad::quantify::conjuncts;
use crate::engine::{Classes, Fact};
use crate::logic::Formula;
use crate::poly::Var;
use crate::proof::Instance;
use crate::tactic::{Case, Context};

use super::deduction::Deduction;
use super::{Equivalence, Rewriter, Rules, Step, bind, fixed, own, variables};

/// The rules stop after this much work, and this much more for each term and operand of the case.
/// A conjunct can otherwise be moved once for each quantifier above it.
const BASE_TICKS: u64 = 2_000_000;
const TICKS_PER_PART: u64 = 3_000;

/// `case` with its quantifiers pushed in, and without the variables that equations fix in them.
pub fn miniscope(case: &Case, cx: &Context) -> Result<Case, Stopped> {
    let size = |f: &Formula| 1 + f.operands().len() + f.as_atom().map_or(0, |atom| atom.poly.len());
    let size: usize = Formula::all_subformulas(case.formulas()).iter().map(size).sum();
    let rules = Scopes { cx, limit: cx.budget.spent() + BASE_TICKS + TICKS_PER_PART * size as u64 };
    let (mut rewriter, mut case) = (Rewriter::new(&rules, cx), case.clone());
    loop {
        case = case.with_facts(rewriter.facts(case.facts())?, cx.recorder);
        if rules.is_spent() {
            return Ok(case);
        }
        match fixed::free(&case, cx)? {
            Some(smaller) => case = smaller,
            None => return Ok(case),
        }
    }
}

struct Scopes<'a> {
    cx: &'a Context<'a>,
    limit: u64,
}

impl Rules for Scopes<'_> {
    fn before(&self, block: &Instance) -> Step {
        if self.is_spent() { Ok(None) } else { join(block, self.cx) }
    }

    fn after(&self, block: &Instance) -> Step {
        if self.is_spent() {
            return Ok(None);
        }
        if block.body.disjuncts().is_some() {
            return self.distribute(block);
        }
        split(block, self.cx)?.map_or_else(|| fixed::bound(block, self.cx), |step| Ok(Some(step)))
    }
}

impl Scopes<'_> {
    fn is_spent(&self) -> bool {
        self.cx.budget.spent() > self.limit
    }

    /// `exists x. A \/ B` is `(exists x. A) \/ (exists x. B)`.
    fn distribute(&self, block: &Instance) -> Step {
        let (recorder, vars, mut parts) = (self.cx.recorder, variables(block), Vec::new());
        for denial in Fact::flatten([Fact::assumed(!&block.body, recorder)], recorder) {
            if self.is_spent() {
                return Ok(None);
            }
            let implies_body = recorder.discharge(&!&block.body, &denial.proof);
            parts.push((bind(&vars, !denial.formula, self.cx)?, implies_body));
        }
        let new = Formula::or(parts.iter().map(|(part, _)| part.of.clone()));
        let from_body = Deduction::prove(&!&new, &!&block.body, recorder, |deduction| {
            for (part, _) in &parts {
                deduction.infer(&!&part.of, &!&part.body, &recorder.instance(part));
            }
        });
        let back = Deduction::prove(&!&block.of, &!&new, recorder, |deduction| {
            let whole = recorder.instance(block);
            for (part, implies_body) in &parts {
                let clause = [!&part.body, block.of.clone()];
                let implies_whole = recorder.propagate(clause, [implies_body, &whole]);
                deduction.infer(&!&block.of, &!&part.of, &recorder.witness(part, &implies_whole));
            }
        });
        Ok(Some(Equivalence { new, onwards: recorder.witness(block, &from_body), back }))
    }
}

/// `exists x. A /\ exists y. B` is `exists x y. A /\ B`, unless `y` is in use there.
pub(super) fn join(block: &Instance, cx: &Context) -> Step {
    let (mut vars, free) = (variables(block), cx.vars.support(Formula::vars([&block.of])));
    cx.budget.spend(10 * (vars.len() + free.len()))?;
    let (mut pending, mut seen) = (vec![block.body.clone()], FxHashSet::default());
    let (mut inner, mut parts) = (Vec::new(), Vec::new());
    while let Some(part) = pending.pop() {
        cx.budget.spend(20)?;
        if !seen.insert(part.clone()) {
            continue;
        }
        let is_apart = |nested: &Instance| {
            !part.is_negated() && nested.at.iter().all(|v| !vars.contains(v) && !free.contains(v))
        };
        if let Some(operands) = part.conjuncts() {
            pending.extend(operands.iter().rev().cloned());
        } else if let Some(nested) = own(&part).filter(is_apart) {
            vars.extend(&nested.at);
            pending.push(nested.body.clone());
            inner.push(nested);
        } else {
            parts.push(part);
        }
    }
    if inner.is_empty() {
        return Ok(None);
    }
    let joined = bind(&vars, Formula::and(parts), cx)?;
    inner.insert(0, block.clone());
    Ok(Some(regroup(&block.of, &inner, joined.of.clone(), &[joined], cx)))
}

/// `exists x y. A /\ B(x) /\ C(y)` is `A /\ (exists x. B(x)) /\ (exists y. C(y))`.
fn split(block: &Instance, cx: &Context) -> Step {
    let groups = groups(block, &conjuncts(&block.body), cx)?;
    if groups.len() < 2 {
        return Ok(None);
    }
    let vars = variables(block);
    let parts = groups.into_iter().map(|group| bind(&vars, Formula::and(group), cx));
    let parts: Vec<_> = parts.collect::<Result<_, _>>()?;
    let new = Formula::and(parts.iter().map(|part| part.of.clone()));
    Ok(Some(regroup(&block.of, std::slice::from_ref(block), new, &parts, cx)))
}

/// For two formulas that have the same conjuncts once these quantifiers are open, outermost first.
fn regroup(
    old: &Formula,
    of_old: &[Instance],
    new: Formula,
    of_new: &[Instance],
    cx: &Context,
) -> Equivalence {
    let prove = |from, opened: &[Instance], to, offered: &[Instance]| {
        Deduction::prove(from, to, cx.recorder, |deduction| {
            opened.iter().for_each(|instance| deduction.open(instance));
            offered.iter().for_each(|instance| deduction.offer(instance));
        })
    };
    let (onwards, back) = (prove(old, of_old, &new, of_new), prove(&new, of_new, old, of_old));
    Equivalence { new, onwards, back }
}

/// The smallest groups of `parts` of which no two depend on the same variable of `block`.
fn groups(block: &Instance, parts: &[Formula], cx: &Context) -> Result<Vec<Vec<Formula>>, Stopped> {
    let mut classes = Classes::new(block.at.len());
    let mut of_var: FxHashMap<Var, usize> = block.at.iter().copied().zip(0..).collect();
    for (var, definition) in cx.vars.definitions_under(Formula::vars(parts)) {
        cx.budget.spend(50)?;
        let class =
            classes.merge(definition.vars().iter().filter_map(|part| of_var.get(part)).copied());
        of_var.extend(class.map(|class| (var, class)));
    }
    let mut of_formula: FxHashMap<Formula, usize> = FxHashMap::default();
    for formula in Formula::subformulas(parts) {
        let vars = if formula.is_literal() { Formula::vars([&formula]) } else { Vec::new() };
        cx.budget.spend(50 + 10 * (vars.len() + formula.operands().len()))?;
        let operands = formula.operands().iter().filter_map(|f| of_formula.get(&f.positive()));
        let class =
            classes.merge(vars.iter().filter_map(|var| of_var.get(var)).chain(operands).copied());
        of_formula.extend(class.map(|class| (formula, class)));
    }
    let (mut groups, mut places) = (Vec::<Vec<Formula>>::new(), FxHashMap::default());
    for part in parts {
        let place = match of_formula.get(&part.positive()) {
            Some(&class) => *places.entry(classes.find(class)).or_insert(groups.len()),
            None => groups.len(),
        };
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(part.clone());
    }
    Ok(groups)
}
