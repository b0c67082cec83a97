//! Takes a question apart before it is solved: a sum of squares that vanishes becomes equations, and
//! assertions that share no variable become questions of their own.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::engine::Classes;
use crate::logic::{Op, Relation, Term};
use crate::num::{Rational, RationalExt, Sign};
use crate::poly::Var;
use crate::problem::smtlib::Query;

/// Questions in separate variables. The solutions of `query` are all the combinations of theirs.
pub fn independent(query: &Query, budget: &Budget) -> Result<Vec<Query>, Stopped> {
    let conjuncts = conjuncts(&query.assertions, budget)?;
    // A division by zero or a root of a negative number is one function wherever it stands.
    let is_partial = |term: &&Term| match term.op() {
        Op::Div => sign(&term.operands()[1]).is_none_or(|sign| sign == Sign::Zero),
        Op::Radical(radical) => !radical.is_total(),
        _ => false,
    };
    let mut groups = Classes::default();
    let (mut homes, mut of_var) = (FxHashMap::<&Term, usize>::default(), FxHashMap::default());
    let mut of_functions = None;
    for term in Term::subterms(&conjuncts) {
        budget.spend(10 + term.operands().len())?;
        let own = match term.op() {
            Op::Var(var, _) if query.vars.definition(*var).is_some() => {
                return Ok(vec![query.clone()]);
            }
            Op::Var(var, _) => Some(*of_var.entry(*var).or_insert_with(|| groups.add())),
            _ if is_partial(&term) => Some(*of_functions.get_or_insert_with(|| groups.add())),
            _ => None,
        };
        let below = term.operands().iter().filter_map(|operand| homes.get(operand).copied());
        let home = groups.merge(own.into_iter().chain(below));
        homes.extend(home.map(|home| (term, home)));
    }
    // Closed assertions, and variables that none mentions, are under `None`.
    let (mut places, mut parts) = (FxHashMap::default(), Vec::<(Vec<Var>, Vec<Term>)>::new());
    let mut place = |home: Option<&usize>, parts: &mut Vec<_>| {
        *places.entry(home.map(|&home| groups.find(home))).or_insert_with(|| {
            parts.push(Default::default());
            parts.len() - 1
        })
    };
    for conjunct in &conjuncts {
        let at = place(homes.get(conjunct), &mut parts);
        parts[at].1.push(conjunct.clone());
    }
    for var in &query.declared {
        let at = place(of_var.get(var), &mut parts);
        parts[at].0.push(*var);
    }
    let question = |(declared, assertions): (_, Vec<_>)| Query {
        vars: query.vars.clone(),
        names: vec![None; assertions.len()],
        objectives: Vec::new(),
        declared,
        assertions,
    };
    Ok(parts.into_iter().map(question).collect())
}

fn conjuncts(assertions: &[Term], budget: &Budget) -> Result<Vec<Term>, Stopped> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut stack: Vec<_> = assertions.iter().rev().cloned().collect();
    while let Some(term) = stack.pop() {
        budget.spend(10 + term.operands().len())?;
        if !seen.insert(term.clone()) {
            continue;
        } else if *term.op() == Op::And {
            stack.extend(term.operands().iter().rev().cloned());
        } else if let Some(bases) = vanishing_squares(&term) {
            let is_zero = |base: Term| {
                Term::new(Op::Compare(Relation::Eq), [base, Term::number(Rational::default())])
            };
            stack.extend(bases.into_iter().rev().map(is_zero));
        } else {
            found.push(term);
        }
    }
    Ok(found)
}

/// The bases of even powers with positive weights, if the formula says that their sum is at most 0.
fn vanishing_squares(formula: &Term) -> Option<Vec<Term>> {
    let is_zero = |term| sign(term) == Some(Sign::Zero);
    let sum = match (formula.op(), formula.operands()) {
        (Op::Compare(Relation::Eq | Relation::Le), [sum, zero]) if is_zero(zero) => sum,
        (Op::Compare(Relation::Eq | Relation::Ge), [zero, sum]) if is_zero(zero) => sum,
        _ => return None,
    };
    let (mut bases, mut stack, mut seen) = (Vec::new(), vec![sum], FxHashSet::default());
    while let Some(term) = stack.pop() {
        match (term.op(), term.operands()) {
            _ if !seen.insert(term) => {}
            (Op::Add, summands) => stack.extend(summands.iter().rev()),
            (Op::Pow(exponent), [base]) if *exponent > 0 && exponent % 2 == 0 => {
                bases.push(base.clone());
            }
            (Op::Mul, [a, b]) if a == b => bases.push(a.clone()),
            (Op::Mul, [weight, rest]) if sign(weight) == Some(Sign::Positive) => stack.push(rest),
            _ => return None,
        }
    }
    Some(bases)
}

/// Of a term that is a number.
fn sign(term: &Term) -> Option<Sign> {
    if let Op::Number(value) = term.op() { Some(value.sign()) } else { None }
}
