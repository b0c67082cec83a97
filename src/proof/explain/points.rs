//! What is said of single points: a counterexample, and a point where equality holds.

use num_traits::{One, Zero};

use crate::budget::Budget;
use crate::logic::{Model, Op, Relation, Term, Value, Vars, print_real};
use crate::num::{Int, Rational};
use crate::poly::{Poly, Var};
use crate::real::Algebraic;

use super::super::has_quantifier;
use super::algebra::Algebra;
use super::expr::{Expr, compare, difference, variable, variables};
use super::page::{Sentence, say};
use super::statement::{Literal, claims, negation};

/// The most comparisons that are evaluated for the reader.
const MAX_SHOWN: usize = 8;
const HOLDS: &str = " holds here";
const SIMPLE: [(i64, i64); 10] =
    [(1, 1), (0, 1), (2, 1), (1, 2), (1, 3), (3, 1), (-1, 1), (1, 4), (4, 1), (2, 3)];

/// The values of the sides of each comparison at a model, the denied claim last.
pub fn at_model(
    literals: &[Literal],
    model: &Model,
    vars: &Vars,
    budget: &Budget,
) -> Vec<Sentence> {
    let claim = claims(literals).first().copied().filter(|&at| literals[at].is_denial);
    let mut model = model.clone();
    let is_bound = |var: &Var| matches!(vars.role(*var), crate::logic::Role::Bound(..));
    let mut line = |term: &Term, verdict: &str| {
        (!has_quantifier(term)).then_some(())?;
        // A model need not give the witnesses of the outer quantifiers.
        let bound: Vec<_> = variables([term]).into_iter().filter(is_bound).collect();
        if !bound.is_empty() {
            bound.iter().all(|&var| model.reals.get(var).is_some()).then_some(())?;
            let truth = model.value(term, vars, budget).ok()?;
            matches!(truth, Value::Bool(holds) if holds == (verdict == HOLDS)).then_some(())?;
        }
        let atoms = Term::subterms([term]).into_iter().filter(|t| matches!(t.op(), Op::Compare(_)));
        let sides = atoms.flat_map(Term::operands).filter(|side| !side.operands().is_empty());
        let sides = sides.filter(|_| !matches!((term.op(), term.operands()), (Op::Compare(Relation::Eq), [_, right]) if verdict == HOLDS && matches!(right.op(), Op::Number(_))));
        let values = sides.take(MAX_SHOWN).map(|side| {
            let Value::Real(value) = model.value(side, vars, budget).ok()? else { return None };
            Some(match value.as_rational() {
                Some(number) => Sentence::default().math(compare(
                    side.clone(),
                    Relation::Eq,
                    Term::number(number.clone()),
                )),
                None => {
                    let decimal = print_real(&value, "x");
                    Sentence::default()
                        .math(side.clone())
                        .words(format!(" is about {}", decimal.split('…').next()?))
                }
            })
        });
        let values: Vec<_> = values.collect::<Option<_>>()?;
        let sentence = Sentence::default().math(term.clone()).words(verdict);
        Some((
            !values.is_empty(),
            if values.is_empty() { sentence } else { sentence.words(": ").list(values) }.words("."),
        ))
    };
    let given = literals.iter().enumerate().filter(|(at, _)| Some(*at) != claim);
    let evaluated = given.take(100).filter_map(|(_, literal)| line(&literal.term, HOLDS));
    let mut sentences: Vec<_> =
        evaluated.filter(|(has_values, _)| *has_values).map(|(_, s)| s).take(MAX_SHOWN).collect();
    let others = literals.len() - usize::from(claim.is_some()) - sentences.len();
    if others > 0 {
        let other = if sentences.is_empty() { "" } else { "other " };
        let kind = if claim.is_some() { "hypotheses" } else { "conditions" };
        sentences.push(say(format!("The {other}{kind} hold here.")));
    }
    if let Some(claim) = claim.map(|at| negation(&literals[at].term)) {
        let plain = || Sentence::default().math(claim.clone()).words(" is false.");
        sentences.push(line(&claim, " is false here").map_or_else(plain, |(_, sentence)| sentence));
    }
    sentences
}

/// Those on the diagonal come first.
fn simple_points(count: usize) -> impl Iterator<Item = Vec<Rational>> {
    let number = |&(a, b): &(i64, i64)| Rational::new(Int::from(a), Int::from(b));
    let digits = move |n: usize| {
        (0..count)
            .map(|at| number(&SIMPLE[n.checked_shr(2 * at as u32).unwrap_or(0) % 4]))
            .collect()
    };
    let diagonal = SIMPLE.iter().map(move |value| vec![number(value); count]);
    diagonal.chain((0..4_usize.pow(count.min(3) as u32)).map(digits))
}

fn value_at(term: &Term, vars: &[Var], point: &[Rational], algebra: &Algebra) -> Option<Value> {
    let mut model = Model::default();
    for (&var, value) in vars.iter().zip(point) {
        model.reals.set(var, Algebraic::from(value.clone()));
    }
    model.value(term, algebra.vars, algebra.budget).ok()
}

fn holds_at<'t>(
    mut terms: impl Iterator<Item = &'t Term>,
    vars: &[Var],
    point: &[Rational],
    algebra: &Algebra,
) -> bool {
    terms.all(|term| matches!(value_at(term, vars, point, algebra), Some(Value::Bool(true))))
}

/// Whether a point is found where `equation` and the hypotheses hold. It tries simple points, and
/// from those one secant step on an equation, along an axis or the diagonal.
pub fn is_met(equation: &Term, given: &[Term], algebra: &Algebra) -> bool {
    let all = || [equation].into_iter().chain(given);
    let vars = variables(all());
    let step = |start: &[Rational], axis: usize, gap: &Term| {
        let moved = |by: &Rational| -> Vec<_> {
            let is_moved = |at| axis == at || axis == vars.len();
            start
                .iter()
                .enumerate()
                .map(|(at, x)| if is_moved(at) { x + by } else { x.clone() })
                .collect()
        };
        let height = |point: &[Rational]| match value_at(gap, &vars, point, algebra)? {
            Value::Real(value) => value.as_rational().cloned(),
            Value::Bool(_) => None,
        };
        let (here, next) = (height(start)?, height(&moved(&Rational::one()))?);
        (here != next).then(|| moved(&(&here / (&here - next))))
    };
    let equations = all().filter(|term| *term.op() == Op::Compare(Relation::Eq));
    let gaps: Vec<_> = equations.map(|e| difference(&e.operands()[0], &e.operands()[1])).collect();
    let fits = |point: &[Rational]| holds_at(all(), &vars, point, algebra);
    let leads_there = |start: Vec<Rational>| {
        let along = |axis| gaps.iter().any(|gap| step(&start, axis, gap).is_some_and(|p| fits(&p)));
        fits(&start) || (0..=vars.len()).any(along)
    };
    !all().any(has_quantifier) && simple_points(vars.len()).any(leads_there)
}

/// Looks among a few simple points for one where the hypotheses hold and the sides are equal.
pub fn equality(claim: &Term, given: &[Term], algebra: &Algebra) -> Option<Sentence> {
    let (Op::Compare(Relation::Ge | Relation::Le), [left, right]) = (claim.op(), claim.operands())
    else {
        return None;
    };
    let vars = Some(variables(given.iter().chain([claim])))
        .filter(|vars| (1..=6).contains(&vars.len()))?;
    let equal = compare(left.clone(), Relation::Eq, right.clone());
    (!given.iter().chain([claim]).any(has_quantifier)).then_some(())?;
    let point = simple_points(vars.len()).find(|point| {
        let is_trivial = point.iter().all(Rational::is_zero) && vars.len() > 1;
        !is_trivial && holds_at(given.iter().chain([&equal]), &vars, point, algebra)
    })?;
    if vars.len() == 1 || point.iter().any(|x| *x != point[0]) {
        let values = vars
            .iter()
            .zip(point)
            .map(|(&var, x)| compare(variable(var), Relation::Eq, Term::number(x)));
        return Some(say("Equality holds at ").terms(values).words("."));
    }
    let mut links: Vec<(Relation, Expr)> =
        vars[1..].iter().map(|&var| (Relation::Eq, variable(var).into())).collect();
    let on_diagonal =
        |top: &Poly| top.rename(|var| if vars.contains(&var) { vars[0] } else { var }).is_zero();
    let always =
        algebra.value(&difference(left, right)).is_some_and(|value| on_diagonal(&value.top));
    links.extend((!always).then(|| (Relation::Eq, Expr::number(point[0].clone()))));
    Some(
        say(if always { "Equality holds when " } else { "Equality holds at " })
            .chain(variable(vars[0]).into(), links)
            .words("."),
    )
}
