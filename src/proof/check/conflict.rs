//! The top of a cell lemma: the assumptions on the last variable have no solution over the sample,
//! and the roots that decide that keep their order over the cell. For the same reason, a solution
//! over the sample gives one over the whole cell, so the clause may say that one exists instead.

use crate::logic::{Formula, Relation, Shape};
use crate::num::Sign;
use crate::poly::{SharedPoly, Var};
use crate::proof::RootOf;

use super::cell::Cell;
use super::projection::Behaviour;
use super::remainders::dense;
use super::stack::Stack;
use super::{Checked, require};

/// An assumption on the last variable.
struct Condition {
    poly: SharedPoly,
    /// The factors of `poly` that mention the last variable.
    factors: Vec<SharedPoly>,
    /// With a root, `relation` is that of the variable minus the root, and otherwise that of `poly`.
    root: Option<usize>,
    relation: Relation,
    /// Whether it is true where its root does not exist.
    negated: bool,
}

/// `top` holds the listed factors that mention `last`.
pub fn check(cell: &Cell, clause: &[Formula], last: Var, top: &[&SharedPoly]) -> Checked {
    let claimed = clause.iter().find_map(|literal| match literal.shape() {
        Shape::Exists(exists) if !literal.is_negated() && *exists.bound == [last] => Some(exists),
        _ => None,
    });
    let assumed: Vec<Formula> = match claimed.map(|exists| &exists.body) {
        Some(body) if matches!(body.shape(), Shape::And(_)) && !body.is_negated() => {
            body.operands().to_vec()
        }
        Some(body) => vec![body.clone()],
        None => clause.iter().map(|literal| !literal).collect(),
    };
    let conditions = assumed.iter().filter_map(|l| condition(cell, l, last, top).transpose());
    let conditions: Vec<Condition> = conditions.collect::<Checked<_>>()?;
    if let Some(exists) = claimed {
        // No other variable of the body may depend on the last one.
        let is_plain =
            Formula::vars(&assumed).iter().all(|v| *v == last || exists.free.contains(v));
        require(
            is_plain && conditions.len() == assumed.len(),
            "the body is not a list of conditions",
        )?;
    }
    let (mut factors, mut unknown, mut nullified) = (Vec::new(), Vec::new(), Vec::new());
    for &p in top.iter().filter(|p| conditions.iter().any(|c| c.factors.contains(p))) {
        cell.sample.budget.spend(conditions.len())?;
        match cell.listed.behaviour(p, last, &cell.sample)? {
            Behaviour::Nullified => nullified.push(p),
            Behaviour::Delineable => factors.push(p),
            Behaviour::Unknown => {
                factors.push(p);
                unknown.push(p);
            }
        }
    }
    let stack = Stack::new(&factors, last, &cell.sample)?;
    let why = if claimed.is_some() {
        "there is no solution over the sample"
    } else {
        "there is a solution over the sample"
    };
    require(has_solution(cell, &conditions, &stack, last)? == claimed.is_some(), why)?;
    if unknown.is_empty() && is_chained(cell, &stack, last)? {
        return Ok(());
    }
    // Every solution lies on a section of an equation. On each such section the resultants keep the
    // sign of every other factor (McCallum, 1999, theorem 2.2), and the order of delineable roots.
    let delineable = |p: &SharedPoly| !unknown.contains(&p);
    let pivots = |e: &SharedPoly| {
        let has_root = stack.values.iter().any(|value| value.polys.contains(e));
        let linked = || factors.iter().all(|p| cell.listed.links(e, p, last));
        delineable(e) && !nullified.contains(&e) && (!has_root || linked())
    };
    let mut pivoted = false;
    for equation in conditions.iter().filter(|c| c.relation == Relation::Eq && !c.negated) {
        cell.sample.budget.spend(10 * factors.len())?;
        pivoted =
            pivoted || equation.factors.iter().all(pivots) && !vanishes(cell, equation, last)?;
    }
    let ordered = conditions.iter().all(|c| c.root.is_none() || delineable(&c.poly));
    require(pivoted && ordered, "the projections do not keep the last variable's roots in order")
}

fn condition(
    cell: &Cell,
    assumption: &Formula,
    last: Var,
    top: &[&SharedPoly],
) -> Checked<Option<Condition>> {
    if let Some(atom) = assumption.as_atom().filter(|atom| atom.poly.contains(last)) {
        let factors = cell.listed.factors_of(atom.poly)?;
        let factors = factors.ok_or("the polynomial of a literal is not kept")?;
        let factors =
            factors.iter().map(|(p, _)| p).filter(|p| p.contains(last)).cloned().collect();
        let (poly, relation) = (atom.poly.clone(), atom.relation);
        return Ok(Some(Condition { poly, factors, root: None, relation, negated: false }));
    }
    match assumption.shape() {
        Shape::Root(atom) if atom.var == last => {
            require(top.contains(&&atom.poly), "the polynomial of a root is not a listed factor")?;
            let negated = assumption.is_negated();
            Ok(Some(Condition {
                poly: atom.poly.clone(),
                factors: vec![atom.poly.clone()],
                root: Some(atom.index),
                relation: if negated { !Relation::from(atom.sign) } else { atom.sign.into() },
                negated,
            }))
        }
        _ => Ok(None),
    }
}

/// Whether the polynomial is zero on the whole line over the sample.
fn vanishes(cell: &Cell, condition: &Condition, last: Var) -> Checked<bool> {
    for (_, coefficient) in condition.poly.layers(last) {
        if cell.sample.sign(&coefficient)? != Sign::Zero {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Tries each region of the line: region `2i + 1` is value `i`, and region `2i` lies just below it.
fn has_solution(cell: &Cell, conditions: &[Condition], stack: &Stack, last: Var) -> Checked<bool> {
    let Cell { sample, .. } = cell;
    let gaps = (0..=stack.values.len()).map(|gap| stack.sample(gap, sample));
    let gaps: Vec<_> = gaps.collect::<Checked<_>>()?;
    let mut regions: Vec<usize> = (0..=2 * stack.values.len()).collect();
    for Condition { poly, factors, root, relation, negated } in conditions {
        let line = dense(&sample.simplify(poly, Some(last))?, last, sample.budget)?;
        let place = root.map(|index| stack.place(&RootOf { poly: poly.clone(), index }));
        let is_root = |value: usize| stack.values[value].polys.iter().any(|p| factors.contains(p));
        let mut left = Vec::new();
        for region in regions {
            sample.budget.spend(5)?;
            let holds = match place {
                Some(None) => *negated,
                Some(Some(value)) => relation.holds(region.cmp(&(2 * value + 1)).into()),
                None if region % 2 == 1 && is_root(region / 2) => relation.holds(Sign::Zero),
                None => relation.holds(sample.sign_at(&line, &gaps[region / 2])?),
            };
            left.extend(holds.then_some(region));
        }
        regions = left;
    }
    Ok(!regions.is_empty())
}

/// Whether links hold equal roots together, and each value apart from the next.
fn is_chained(cell: &Cell, stack: &Stack, last: Var) -> Checked<bool> {
    for value in &stack.values {
        if !cell.tie(&mut value.polys[..1].to_vec(), &value.polys, last)? {
            return Ok(false);
        }
    }
    Ok(stack.values.windows(2).all(|pair| {
        pair[0].polys.iter().any(|p| pair[1].polys.iter().any(|q| cell.listed.links(p, q, last)))
    }))
}
