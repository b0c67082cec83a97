//! The assertions read back as a person states them: hypotheses, and a claim that was denied.

use rustc_hash::FxHashMap;

use crate::logic::{Op, Radical, Relation, Sort, Term};
use crate::poly::Poly;

use super::algebra::{Algebra, Fraction};
use super::expr::{
    Expr, compare, difference, is_printable, sum_of, summands, variable, variables, zero,
};
use super::page::{Piece, Sentence};

/// A formula that is asserted, and whether the user wrote its negation.
#[derive(Clone)]
pub struct Literal {
    pub term: Term,
    pub is_denial: bool,
}

/// The parts of a conjunction, with the outer existential quantifiers dropped. A part that is too
/// large to print is left out.
pub fn literals(assertions: &[Term]) -> Vec<Literal> {
    let (mut found, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    let mut stack: Vec<_> = assertions.iter().rev().map(|term| (term, false)).collect();
    while let Some((term, denied)) = stack.pop() {
        match (term.op(), denied, term.operands()) {
            _ if !seen.insert((term, denied)) => {}
            (Op::Not, _, [inner]) => stack.push((inner, !denied)),
            (Op::And, false, parts)
            | (Op::Or, true, parts)
            | (Op::And | Op::Or, _, parts @ [_]) => {
                stack.extend(parts.iter().rev().map(|part| (part, denied)));
            }
            (Op::Implies, true, [given, claim]) => stack.extend([(claim, true), (given, false)]),
            (Op::Exists(_), false, [body]) | (Op::Forall(_), true, [body]) => {
                stack.push((body, denied))
            }
            _ if !is_printable(term) => {}
            _ => {
                let term = if denied { negation(term) } else { term.clone() };
                found.push(Literal { term, is_denial: denied });
            }
        }
    }
    found
}

/// Writes `a*a` as `a^2`, as SMT-LIB cannot, and `t - 1 = 0` as `t = 1`.
pub fn tidied(term: &Term) -> Term {
    let operands: Vec<_> = term.operands().iter().map(tidied).collect();
    match (term.op(), &operands[..]) {
        (Op::Mul, _) => {
            let mut powers: Vec<(Term, u32)> = Vec::new();
            let flat = operands.iter().flat_map(|t| {
                if *t.op() == Op::Mul { t.operands() } else { std::slice::from_ref(t) }
            });
            for factor in flat.filter(|factor| **factor != Expr::product(Vec::new()).term()) {
                let (base, power) = match (factor.op(), factor.operands()) {
                    (Op::Pow(power), [base]) => (base, *power),
                    _ => (factor, 1),
                };
                match powers.last_mut().filter(|(last, _)| last == base) {
                    Some((_, total)) => *total = total.saturating_add(power),
                    None => powers.push((base.clone(), power)),
                }
            }
            Expr::product(
                powers.into_iter().map(|(base, power)| Expr::from(base).power(power)).collect(),
            )
            .term()
        }
        (Op::Compare(Relation::Eq), [left, right]) if *right == zero() => {
            match summands(left).split_last() {
                Some(((last, true), rest))
                    if !rest.is_empty() && matches!(last.op(), Op::Number(_)) =>
                {
                    compare(sum_of(rest.to_vec()), Relation::Eq, last.clone())
                }
                _ => compare(left.clone(), Relation::Eq, zero()),
            }
        }
        (op, _) => Term::new(op.clone(), operands),
    }
}

pub fn negation(term: &Term) -> Term {
    match (term.op(), term.operands()) {
        (Op::Compare(relation), sides) => Term::new(Op::Compare(!*relation), sides.to_vec()),
        (Op::Not, [inner]) => inner.clone(),
        _ => Term::new(Op::Not, [term.clone()]),
    }
}

/// The places of the literals that may be the denied claim, the likeliest first.
pub fn claims(literals: &[Literal]) -> Vec<usize> {
    let rank = |&at: &usize| {
        let Literal { term, is_denial } = &literals[at];
        // Provisos and the signs of variables compare with zero.
        let is_aside = match (term.op(), term.operands()) {
            (Op::Compare(Relation::Ne), [_, right]) => *right == zero(),
            (Op::Compare(_), [left, right]) => left.operands().is_empty() && *right == zero(),
            _ => false,
        };
        (is_aside, !is_denial, std::cmp::Reverse(at))
    };
    let is_equation = |&at: &usize| *literals[at].term.op() == Op::Compare(Relation::Eq);
    let mut places: Vec<_> =
        (0..literals.len()).filter(|at| literals[*at].is_denial || !is_equation(at)).collect();
    places.sort_by_key(rank);
    places
}

/// Replaces each variable that the hypotheses `r >= 0` and `r^k = t` define by the root, if it is
/// used elsewhere. Gives the replacements.
pub fn name_roots(literals: &mut Vec<Literal>, algebra: &Algebra) -> FxHashMap<Term, Term> {
    let mut roots = FxHashMap::default();
    for at in 0..literals.len() {
        let (Op::Compare(Relation::Eq), [power, radicand]) =
            (literals[at].term.op(), literals[at].term.operands())
        else {
            continue;
        };
        let [var] = variables([power])[..] else { continue };
        let Some(value) = algebra.value(power) else { continue };
        let index = value.top.degree();
        let is_power =
            Poly::var(var).pow(index, algebra.budget).is_ok_and(|p| Fraction::of(&p) == value);
        let sign = compare(variable(var), Relation::Ge, zero());
        let is_sign = |literal: &Literal| literal.term == sign && !literal.is_denial;
        let Some(signed) = literals.iter().position(is_sign) else { continue };
        let others = (0..literals.len()).filter(|other| ![at, signed].contains(other));
        let is_used = variables(others.map(|other| &literals[other].term)).contains(&var);
        let defines = is_power && !literals[at].is_denial && !variables([radicand]).contains(&var);
        if index < 2 || !defines || !is_used {
            continue;
        }
        let op = if index == 2 { Op::Sqrt } else { Op::Radical(Radical::real(index)) };
        let root = FxHashMap::from_iter([(variable(var), Term::new(op, [radicand.clone()]))]);
        literals[at].term = compare(radicand.clone(), Relation::Ge, zero());
        literals[signed].term = Term::new(Op::Truth(true), []);
        for term in literals.iter_mut().map(|literal| &mut literal.term).chain(roots.values_mut()) {
            *term = term.substitute(&root);
        }
        roots.extend(root);
    }
    literals.retain(|literal| *literal.term.op() != Op::Truth(true) && is_printable(&literal.term));
    roots
}

/// Lets the difference of the claim's sides be printed with each side whole, as abbreviations need.
pub fn keep_sides(sentences: &mut [Sentence], claim: &Term, algebra: &Algebra) {
    let (Op::Compare(relation), [left, right]) = (claim.op(), claim.operands()) else { return };
    let (large, small) = if relation.implies(Relation::Le) && *relation != Relation::Eq {
        (right, left)
    } else {
        (left, right)
    };
    let flat = algebra.folded(&difference(large, small)).term();
    let sides = [(large.clone(), false), (small.clone(), true)];
    let whole = sum_of(sides.into_iter().filter(|(side, _)| *side != zero()));
    for piece in sentences.iter_mut().flat_map(|sentence| &mut sentence.pieces) {
        if let Piece::Math(first, _) = piece
            && first.term() == flat
        {
            *first = Expr::Sides(whole.clone(), Box::new(first.clone()));
        }
    }
}

/// The first `abs`, `min`, `max` or `ite` of some terms that has none inside, with the condition and
/// the value of each of its cases.
pub fn first_choice<'a>(
    terms: impl IntoIterator<Item = &'a Term>,
) -> Option<(Term, [(Term, Term); 2])> {
    Term::subterms(terms).into_iter().find_map(|term| {
        let pick = |relation: Relation, a: &Term, b: &Term, values: [Term; 2]| {
            let [first, second] = values;
            [
                (compare(a.clone(), relation, b.clone()), first),
                (compare(a.clone(), !relation, b.clone()), second),
            ]
        };
        let cases = match (term.op(), term.operands()) {
            (Op::Abs, [a]) => {
                pick(Relation::Ge, a, &zero(), [a.clone(), Term::new(Op::Neg, [a.clone()])])
            }
            (Op::Max, [a, b]) => pick(Relation::Ge, a, b, [a.clone(), b.clone()]),
            (Op::Min, [a, b]) => pick(Relation::Le, a, b, [a.clone(), b.clone()]),
            (Op::Ite, [test, a, b]) if term.sort() == Sort::Real => {
                [(test.clone(), a.clone()), (negation(test), b.clone())]
            }
            _ => return None,
        };
        Some((term.clone(), cases))
    })
}
