//! Muchnik's decision procedure, as in chapter 2 of Passmore's thesis (2011).
//!
//! The signs of some polynomials along one variable follow from the signs of finitely many
//! coefficients, which have one variable fewer. So the procedure tries each sign of a coefficient as
//! the need for it comes up, and asks itself whether those signs can occur together. It isolates no
//! root and projects nothing, so its `unsat` is independent of the other complete engines.

mod diagram;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model, Relation, Shape};
use crate::num::Sign;
use crate::poly::{Poly, SharedPoly, Var};

use super::witness::{self, map_leaves, polys_of};
use diagram::{Diagram, Halt, Signs};

/// The procedure recurses once for each variable, and could never finish with this many.
pub const MAX_VARS: usize = 32;

/// A model of `formula`, or `None` if it has none.
pub fn decide(formula: &Formula, budget: &Budget) -> Result<Option<Model>, Stopped> {
    let (real, bools) = without_booleans(formula, budget)?;
    let Some(trail) = satisfy(&real, budget)? else { return Ok(None) };
    let mut model = Model::default();
    for (var, formula) in trail {
        witness::find(&mut model, var, &formula, budget)?;
    }
    for var in bools {
        model.bools.insert(var, model.real(var).sign() == Sign::Positive);
    }
    Ok(Some(model))
}

/// A formula without `vars` that holds exactly where some values of them satisfy `formula`.
pub fn eliminate(formula: &Formula, vars: &[Var], budget: &Budget) -> Result<Formula, Stopped> {
    let (mut formula, bools) = without_booleans(formula, budget)?;
    while let Some(var) = cheapest(&formula, |var| vars.contains(var)) {
        formula = project(&formula, var, budget)?;
    }
    map_leaves(&formula, budget, |leaf| {
        Ok(match leaf.as_atom().map(|atom| (atom.poly.vars()[0], atom.relation)) {
            Some((var, relation)) if bools.contains(&var) => {
                let at = |sign| Formula::constant(relation.holds(sign));
                Formula::ite(Formula::boolean(var), at(Sign::Positive), at(Sign::Zero))
            }
            _ => leaf.clone(),
        })
    })
}

/// Reads each Boolean variable as the claim that a real one is positive, and lists them.
fn without_booleans(formula: &Formula, budget: &Budget) -> Result<(Formula, Vec<Var>), Stopped> {
    let mut bools = Vec::new();
    let real = map_leaves(formula, budget, |leaf| {
        let Shape::Bool(var) = leaf.shape() else { return Ok(leaf.clone()) };
        bools.push(*var);
        Ok(Formula::atom(&Poly::var(*var), Relation::Gt))
    })?;
    Ok((real, bools))
}

fn cheapest(formula: &Formula, may_go: impl Fn(&Var) -> bool) -> Option<Var> {
    let polys = polys_of(formula);
    let cost = |&var: &Var| polys.iter().map(|p| u64::from(p.degree_in(var)).pow(2)).sum::<u64>();
    Formula::vars([formula]).into_iter().filter(may_go).min_by_key(cost)
}

/// Formulas, each of which its variable can satisfy once those before it are satisfied.
type Trail = Vec<(Var, Formula)>;

fn satisfy(formula: &Formula, budget: &Budget) -> Result<Option<Trail>, Stopped> {
    let Some(var) = cheapest(formula, |_| true) else {
        return Ok(formula.is_true().then(Vec::new));
    };
    let mut branches = vec![Signs::default()];
    while let Some(node) = visit(&mut branches, formula, var, budget)? {
        if let Node::Holds(mut trail) = node {
            trail.push((var, formula.clone()));
            return Ok(Some(trail));
        }
    }
    Ok(None)
}

/// The disjunction of the sign conditions under which the diagram satisfies `formula`. Signs that
/// lead to the same outcome share an atom.
fn project(formula: &Formula, var: Var, budget: &Budget) -> Result<Formula, Stopped> {
    let (mut branches, mut nodes) = (vec![Signs::default()], Vec::new());
    while let Some(node) = visit(&mut branches, formula, var, budget)? {
        nodes.push(node);
    }
    let mut outcomes: Vec<Option<Formula>> = Vec::new();
    for node in nodes.into_iter().rev() {
        let outcome = match node {
            Node::Impossible => None,
            Node::Fails => Some(Formula::constant(false)),
            Node::Holds(_) => Some(Formula::constant(true)),
            Node::Splits(poly) => select(&poly, &outcomes.split_off(outcomes.len() - SIGNS.len())),
        };
        outcomes.push(outcome);
    }
    Ok(Formula::or(outcomes.into_iter().flatten()))
}

/// The outcome for the sign of `poly`. A sign that cannot occur takes that of another.
fn select(poly: &SharedPoly, outcomes: &[Option<Formula>]) -> Option<Formula> {
    let any = outcomes.iter().flatten().next()?;
    let arms = || SIGNS.into_iter().zip(outcomes.iter().map(|arm| arm.as_ref().unwrap_or(any)));
    Some(Formula::or(arms().map(|(_, outcome)| {
        let alike = arms().filter(|(_, other)| *other == outcome);
        let relation = alike.fold(Relation::Never, |relation, (sign, _)| relation.or(sign.into()));
        Formula::and([Formula::primitive_atom(poly, relation), outcome.clone()])
    })))
}

/// The last is tried first.
const SIGNS: [Sign; 3] = [Sign::Zero, Sign::Negative, Sign::Positive];

/// What some signs of coefficients say of a formula.
enum Node {
    /// They cannot occur together.
    Impossible,
    Fails,
    /// The trail leads to those signs.
    Holds(Trail),
    /// There is a new branch for each sign of this coefficient.
    Splits(SharedPoly),
}

/// Takes the next of `branches`, in preorder.
fn visit(
    branches: &mut Vec<Signs>,
    formula: &Formula,
    var: Var,
    budget: &Budget,
) -> Result<Option<Node>, Stopped> {
    let Some(signs) = branches.pop() else { return Ok(None) };
    let under = |leaf: &Formula| {
        let known = leaf.as_atom().and_then(|a| Some(a.relation.holds(*signs.get(a.poly)?)));
        Ok(known.map_or(leaf.clone(), Formula::constant))
    };
    let rest = map_leaves(formula, budget, under)?;
    if rest.is_false() {
        return Ok(Some(Node::Fails));
    }
    let assumed = signs.iter().map(|(p, &sign)| Formula::primitive_atom(p, sign.into()));
    let Some(trail) = satisfy(&Formula::and(assumed), budget)? else {
        return Ok(Some(Node::Impossible));
    };
    Ok(Some(match Diagram::new(&polys_of(&rest), var, &signs, budget) {
        Ok(diagram) if diagram.satisfies(&rest)? => Node::Holds(trail),
        Ok(_) => Node::Fails,
        Err(Halt::Stopped(stopped)) => return Err(stopped),
        Err(Halt::Needs(coefficient)) => {
            branches.extend(SIGNS.map(|sign| {
                let mut more = signs.clone();
                more.insert(coefficient.clone(), sign);
                more
            }));
            Node::Splits(coefficient)
        }
    }))
}
