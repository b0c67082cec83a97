//! The rules for `exists`, which are those of Gentzen's sequent calculus, and the question that
//! decides whether quantified assertions hold in a model.

use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::logic::{Formula, Op, Problem, Relation, Role, Shape, Sort, Term};
use crate::num::Rational;
use crate::poly::Var;
use crate::proof::format::{Assignment, Id, Literal, Number, Text};

use super::model::values;
use super::steps::Literals;
use super::table::{Table, isolate};
use super::{Checked, require};

/// The quantified formula, the variables `at`, and its body at them.
pub fn instance(
    of: Literal,
    at: &[Id],
    table: &Table,
    budget: &Budget,
) -> Checked<(Formula, Vec<Var>, Formula)> {
    let formula = table.formula(of)?.positive();
    let Shape::Exists(exists) = formula.shape() else {
        return Err("the formula has no quantifier".into());
    };
    require(at.len() == exists.bound.len(), "there must be one variable for each that is bound")?;
    let at: Vec<Var> = at.iter().map(|&id| table.var(id)).collect::<Checked<_>>()?;
    let body = table.vars.instance(exists, &at, budget)?.ok_or("a variable would be captured")?;
    Ok((formula, at, body))
}

/// From a `premise` that denies the body at variables of which nothing else is known, `clause` may
/// deny the quantified formula. `asserted` holds all that the assertions depend on.
pub fn witness(
    (formula, at, body): (Formula, Vec<Var>, Formula),
    (premise, hypotheses): (&[Formula], &Literals),
    clause: &Literals,
    asserted: &FxHashSet<Var>,
    table: &Table,
) -> Checked {
    let (denial, body) = (!formula, !body);
    let kept = premise.iter().filter(|&literal| *literal != body).chain([&denial]);
    require(
        kept.clone().all(|l| l.is_false() || clause.contains(l)),
        "the clause lacks a literal",
    )?;
    let mut known = table.vars.support(Formula::vars(kept.chain(hypotheses)));
    let is_new = |&var: &Var| {
        table.vars.definition(var).is_none() && !asserted.contains(&var) && known.insert(var)
    };
    require(at.iter().all(is_new), "a witness is not a new variable")
}

pub fn has_quantifier(term: &Term) -> bool {
    Term::subterms([term]).iter().any(|term| matches!(term.op(), Op::Exists(_) | Op::Forall(_)))
}

pub fn number(number: &Number, budget: &Budget) -> Checked<Term> {
    Ok(match number {
        Number::Tower(_) => return Err("a number of the tower is out of place".into()),
        Number::Rational(Text(value)) => Term::number(value.clone()),
        Number::Root(poly, index) => Term::new(Op::Algebraic(isolate(poly, *index, budget)?), []),
    })
}

/// The problem of one assertion, with no free variable, that says that some quantified assertion of
/// `problem` is false in the model.
pub fn denial(model: &Assignment, problem: &Problem, budget: &Budget) -> Checked<Problem> {
    let number = |value: &Number| number(value, budget);
    let (reals, bools) = values(model, problem)?;
    let zero = Term::number(Rational::zero());
    let claim =
        Term::new(Op::And, problem.terms.iter().filter(|term| has_quantifier(term)).cloned());
    let mut images: FxHashMap<&Term, Term> = FxHashMap::default();
    for term in Term::subterms([&claim]) {
        budget.spend(50)?;
        let operands: Vec<_> =
            term.operands().iter().map(|operand| images[operand].clone()).collect();
        let same = Term::new(term.op().clone(), operands.clone());
        let compare =
            |relation, a: &Term, b: &Term| Term::new(Op::Compare(relation), [a.clone(), b.clone()]);
        // Where it is unspecified, the first pair that fits decides, and with none the value is zero.
        let chosen = |is_unspecified, pairs: Vec<(&Number, &Number)>| -> Checked<Term> {
            let mut table = zero.clone();
            for (argument, value) in pairs.into_iter().rev() {
                let fits = compare(Relation::Eq, &operands[0], &number(argument)?);
                table = Term::new(Op::Ite, [fits, number(value)?, table]);
            }
            Ok(Term::new(Op::Ite, [is_unspecified, table, same.clone()]))
        };
        let image = match *term.op() {
            Op::Var(var, _) if matches!(problem.vars.role(var), Role::Bound(..)) => same,
            Op::Var(var, Sort::Real) => {
                reals.get(&var).map_or(Ok(zero.clone()), |&value| number(value))?
            }
            Op::Var(var, Sort::Bool) => Term::new(Op::Truth(bools.get(&var) == Some(&true)), []),
            Op::Div => {
                let pairs = model.by_zero.iter().map(|(argument, value)| (argument, value));
                chosen(compare(Relation::Eq, &operands[1], &zero), pairs.collect())?
            }
            Op::Radical(f) if !f.is_total() => {
                let own =
                    model.radicals.iter().filter(|pair| (pair.0, pair.1) == (f.index, f.numerator));
                chosen(
                    compare(Relation::Lt, &operands[0], &zero),
                    own.map(|pair| (&pair.2, &pair.3)).collect(),
                )?
            }
            _ => same,
        };
        images.insert(term, image);
    }
    Ok(Problem::new(&problem.vars, &[Term::new(Op::Not, [images[&claim].clone()])], budget)?)
}
