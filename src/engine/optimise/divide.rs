//! Divides a problem into pieces that share no variable, each with its summands of the objective.

use std::collections::BTreeMap;

use num_traits::One;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Formula, Lowering, Op, Relation, Scaled, Term, Vars};
use crate::num::Rational;
use crate::poly::{SharedPoly, Var};

use super::part::Piece;
use super::reformulate::is_number;

const MAX_SUMMANDS: usize = 10_000;

/// The pieces, and the number that the objective has beyond theirs. The objective is not constant.
pub fn pieces(
    [atoms, rest]: [Vec<Fact>; 2],
    objective: &Term,
    vars: &Vars,
    budget: &Budget,
) -> Result<(Vec<Piece>, Rational), Stopped> {
    let mut lowering = Lowering::new(vars, budget);
    let whole = lowering.real(objective)?;
    let summands = summands(objective)
        .into_iter()
        .map(|term| Ok((lowering.real(&term)?.numerator().vars(), term)));
    let summands = summands.collect::<Result<Vec<_>, Stopped>>()?;
    let support =
        |fact: &Fact| vars.support(Formula::vars([&fact.formula])).into_iter().collect::<Vec<_>>();
    let groups = summands.iter().map(|(used, _)| vars.support(used.clone()).into_iter().collect());
    let mut leaders: BTreeMap<Var, Var> = BTreeMap::new();
    for group in groups.chain(atoms.iter().chain(&rest).map(support)) {
        let group: Vec<Var> = group;
        budget.spend(50 + leaders.len())?;
        let joined: Vec<Var> =
            group.iter().map(|&var| *leaders.entry(var).or_insert(var)).collect();
        let least = joined.iter().min().copied();
        leaders
            .values_mut()
            .filter(|leader| joined.contains(leader))
            .for_each(|l| *l = least.unwrap_or(*l));
    }
    let mut sums: BTreeMap<Var, Vec<Term>> = BTreeMap::new();
    for (used, term) in summands.into_iter().filter(|(used, _)| !used.is_empty()) {
        sums.entry(leaders[&used[0]]).or_default().push(term);
    }
    let (mut pieces, mut places, mut left) = (Vec::new(), BTreeMap::new(), whole);
    for (leader, terms) in sums {
        let written = Term::new(Op::Add, terms);
        let objective = lowering.real(&written)?;
        if objective.as_constant().is_none() {
            left =
                Scaled::new(left.minus(&objective), left.denominator() * objective.denominator());
            places.insert(leader, pieces.len());
            pieces.push(Piece {
                vars: vec![],
                atoms: vec![],
                rest: vec![],
                objective,
                written: Some(written),
            });
        }
    }
    let constant = left.as_constant().filter(|_| !pieces.is_empty()).ok_or(Stopped::TooLarge)?;
    // What the objective does not reach goes with the first piece.
    let place =
        |var: Option<&Var>| var.and_then(|var| places.get(&leaders[var])).copied().unwrap_or(0);
    leaders.keys().for_each(|var| pieces[place(Some(var))].vars.push(*var));
    atoms.into_iter().for_each(|fact| pieces[place(support(&fact).first())].atoms.push(fact));
    rest.into_iter().for_each(|fact| pieces[place(support(&fact).first())].rest.push(fact.formula));
    Ok((pieces, constant))
}

/// Terms whose sum is `term`. It looks through negation and through factors that are numbers.
fn summands(term: &Term) -> Vec<Term> {
    let (mut found, mut stack) = (Vec::new(), vec![(term.clone(), Term::number(Rational::one()))]);
    while let Some((term, factor)) = stack.pop() {
        let (numbers, others): (Vec<_>, Vec<_>) = match term.op() {
            Op::Mul => term.operands().iter().cloned().partition(is_number),
            _ => Default::default(),
        };
        match (term.op(), &others[..]) {
            _ if found.len() + stack.len() > MAX_SUMMANDS => {
                found.push(Term::new(Op::Mul, [factor, term]))
            }
            (Op::Add, _) => {
                stack.extend(term.operands().iter().map(|part| (part.clone(), factor.clone())))
            }
            (Op::Neg, _) => stack.push((term.operands()[0].clone(), Term::new(Op::Neg, [factor]))),
            (Op::Mul, [only]) => {
                stack.push((only.clone(), Term::new(Op::Mul, numbers.into_iter().chain([factor]))))
            }
            _ => found.push(Term::new(Op::Mul, [factor, term])),
        }
    }
    found
}

/// For the polynomial of each comparison in `roots`, and of the equation that defines each quotient
/// and square root, how it is written.
pub fn written<'a>(
    roots: impl IntoIterator<Item = &'a Term>,
    vars: &Vars,
    budget: &Budget,
) -> Result<FxHashMap<SharedPoly, Term>, Stopped> {
    let (mut lowering, mut written) = (Lowering::new(vars, budget), FxHashMap::default());
    for term in Term::subterms(roots) {
        let equals =
            |left, right: &Term| Term::new(Op::Compare(Relation::Eq), [left, right.clone()]);
        let comparison = match (term.op(), term.operands()) {
            (Op::Compare(_), _) => term.clone(),
            (Op::Div, [dividend, by]) => {
                equals(Term::new(Op::Mul, [term.clone(), by.clone()]), dividend)
            }
            (Op::Sqrt, [radicand]) => equals(Term::new(Op::Pow(2), [term.clone()]), radicand),
            _ => continue,
        };
        if let Some(atom) = lowering.formula(&comparison)?.as_atom() {
            written.insert(atom.poly.clone(), comparison);
        }
    }
    Ok(written)
}
