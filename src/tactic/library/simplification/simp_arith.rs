use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use crate::logic::{Op, Term};
use crate::num::Rational;
use crate::tactic::kit::written::{Rebuilder, as_number, evaluate};
use crate::tactic::prelude::*;

/// The light-weight rewrite rules of section 6.4.2.1 of Passmore's thesis.
pub struct SimpArith;

impl Tactic for SimpArith {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "simp-arith",
            aliases: &[],
            summary: "Tidies terms without multiplying them out",
            help: "Evaluates ground subterms, cancels `p - p` and pairs of minus signs, and removes \
                   `+ 0`, `* 1`, `* 0`, `^ 1` and `^ 0`. The rest keeps the form that it was written in.",
            example: Example { goal: "1*(x + y)^2 + 0*z + (y - y) > 2", strategy: "simp-arith" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut rebuilder = Rebuilder::new(|term| evaluate(term, cx).map(tidy));
        case.rewrite_written(cx, |term| rebuilder.rebuild(term, cx).map(Some))
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }
}

/// Rewrites a term whose operands are tidy.
fn tidy(term: Term) -> Term {
    match (term.op(), term.operands()) {
        (Op::Add, summands) => join(Op::Add, cancel(summands), Rational::zero()),
        (Op::Mul, factors) => product(factors),
        (Op::Neg, [operand]) => negative(operand),
        (Op::Pow(0), _) => Term::number(Rational::one()),
        (Op::Pow(1), [base]) => base.clone(),
        (Op::Div, [dividend, divisor]) if as_number(divisor).is_some_and(One::is_one) => {
            dividend.clone()
        }
        _ => term,
    }
}

fn negative(term: &Term) -> Term {
    match (term.op(), term.operands()) {
        (Op::Neg, [operand]) => operand.clone(),
        (Op::Number(value), _) => Term::number(-value),
        _ => Term::new(Op::Neg, [term.clone()]),
    }
}

/// The summands without the pairs that cancel.
fn cancel(summands: &[Term]) -> Vec<Term> {
    let mut kept: Vec<Option<Term>> = Vec::new();
    let mut places: FxHashMap<&Term, Vec<usize>> = FxHashMap::default();
    for summand in summands {
        if let Some(opposite) = places.get_mut(&negative(summand)).and_then(Vec::pop) {
            kept[opposite] = None;
        } else {
            places.entry(summand).or_default().push(kept.len());
            kept.push(Some(summand.clone()));
        }
    }
    kept.into_iter().flatten().collect()
}

fn product(factors: &[Term]) -> Term {
    if let Some(zero) = factors.iter().find(|factor| as_number(factor).is_some_and(Zero::is_zero)) {
        return zero.clone();
    }
    let mut factors = factors.to_vec();
    let mut negated: Vec<_> = factors.iter_mut().filter(|factor| *factor.op() == Op::Neg).collect();
    negated.truncate(negated.len() / 2 * 2);
    negated.into_iter().for_each(|factor| *factor = negative(factor));
    join(Op::Mul, factors, Rational::one())
}

fn join(op: Op, mut operands: Vec<Term>, neutral: Rational) -> Term {
    operands.retain(|operand| as_number(operand) != Some(&neutral));
    match operands.len() {
        0 => Term::number(neutral),
        1 => operands.remove(0),
        _ => Term::new(op, operands),
    }
}
