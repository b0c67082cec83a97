//! The proof that a solution in a variable gives one at a test point.
//!
//! It is Weispfenning's own argument. Let `m` be the greatest root that the test points name and
//! that the solution has reached. No literal turns true between `m` and the solution, so each true
//! one holds at `m`, just above it, or, if there is no such root, at minus infinity. Which root `m`
//! is gives the cases. Each step is an identity of polynomials, and is worked out only if it is used.

mod calculus;
mod greatest;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::identities::Identities;
use crate::engine::witness::{map_leaves, polys_of};
use crate::logic::{Definition, Formula, Relation, Vars};
use crate::num::Sign;
use crate::poly::{Poly, Var};
use crate::proof::{Proof, Recorder};

use super::points::{Origin, Root, TestPoint, literals};
use super::{Elimination, Known, simplify};
use calculus::Calculus;
use greatest::Greatest;

/// A fact whose proof is put off. It follows from `premises` by the identities that `supply` adds.
pub fn by_identities(
    conclusion: Formula,
    premises: Vec<Fact>,
    recorder: Recorder,
    supply: impl Fn(&mut Identities, &Budget) -> Result<(), Stopped> + Send + Sync + 'static,
) -> Fact {
    let proofs: Vec<_> = premises.iter().map(|fact| fact.proof.clone()).collect();
    let clause = [conclusion.clone()];
    let proof = recorder.defer(clause.clone(), &proofs, move |recorder, budget| {
        let mut identities = Identities::default();
        supply(&mut identities, budget)?;
        // An empty proof leaves the step on trust.
        Ok(identities.prove(&clause, &premises, recorder, budget)?.unwrap_or_default())
    });
    Fact { formula: conclusion, proof }
}

/// Adds the identities and bounds by which `formula` is simplified where `facts` hold.
pub fn supply_simplification(
    formula: &Formula,
    facts: &[Fact],
    identities: &mut Identities,
    budget: &Budget,
) -> Result<(), Stopped> {
    let mut known = Known::logging(std::mem::take(identities));
    facts.iter().for_each(|fact| known.assume(fact.clone()));
    simplify(formula, &mut known, budget)?;
    *identities = known.into_log();
    Ok(())
}

/// What the search made of an elimination.
pub struct Cases {
    pub elimination: Elimination,
    /// The conjunction that it eliminates from, and the part of that without the variable.
    pub facts: Vec<Fact>,
    pub rest: Vec<Fact>,
    /// The disjunct of each test point, simplified under `rest`.
    pub outcomes: Vec<Formula>,
}

impl Cases {
    /// Proves `clause`, which holds the outcomes that are not false. For an equation it also holds
    /// that the leading coefficient is zero.
    pub fn prove(self, clause: Vec<Formula>, vars: &Vars, recorder: Recorder) -> Proof {
        let proofs: Vec<_> = self.facts.iter().map(|fact| fact.proof.clone()).collect();
        let vars = vars.clone();
        recorder.defer(clause.clone(), &proofs, move |recorder, budget| {
            let (identities, premises) = self.argument(&vars, recorder, budget)?;
            Ok(identities.prove(&clause, &premises, recorder, budget)?.unwrap_or_default())
        })
    }

    fn argument(
        &self,
        vars: &Vars,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<(Identities, Vec<Fact>), Stopped> {
        let Elimination { var, formula, points, impossible, origin } = &self.elimination;
        let all: Vec<_> = points.iter().chain(impossible).cloned().collect();
        let (mut identities, mut premises) = (Identities::default(), self.facts.clone());
        let (solution, is_solved) = self.solution(vars, recorder, budget)?;
        let greatest = match origin {
            Origin::Power(..) => Some(Greatest::new(&all, *var, solution, vars, recorder, budget)?),
            _ => None,
        };
        let m = greatest.as_ref().map_or(*var, |greatest| greatest.var);
        let calculus = Calculus { var: *var, max_degree: origin.max_degree() };
        let has_var = |literal: &Formula| literal.as_atom().is_some_and(|a| a.poly.contains(*var));
        let literals: Vec<_> = literals(formula).into_iter().filter(has_var).collect();
        // For each literal, why it holds at minus infinity, at `m` and just above `m`.
        let mut moves = Vec::new();
        if let Some(greatest) = &greatest {
            for literal in &literals {
                moves.push(greatest.moves(literal, calculus, recorder, budget)?);
            }
            premises.extend(greatest.attained.iter().cloned());
        }
        for (place, (guard, point)) in all.iter().enumerate() {
            let mut given = [&self.facts[..], std::slice::from_ref(&is_solved)].concat();
            let chosen = match (&greatest, point) {
                (Some(greatest), _) => greatest.chooses(place, &mut given),
                (None, TestPoint::At(root)) => calculus.is_root(guard, root, m),
                (None, TestPoint::Truth(truth)) => Formula::boolean(*var).negated_if(!truth),
                (None, _) => unreachable!("only a bound has such a point"),
            };
            let Some(outcome) = self.outcomes.get(place) else {
                premises.push(self.rules_out(guard, recorder));
                continue;
            };
            let kind = usize::from(point.root().is_some()) + usize::from(point.is_above());
            given.extend(moves.iter().map(|facts: &[Fact; 3]| facts[kind].clone()));
            for literal in literals.iter().filter(|_| point.root().is_some()) {
                given.push(calculus.substitution(literal, (guard, point), m, recorder, budget)?);
            }
            let disjunct = Formula::and([guard.clone(), point.substitute(formula, *var, budget)?]);
            let (rest, conclusion) = (self.rest.clone(), Formula::implies(chosen, outcome.clone()));
            premises.push(by_identities(conclusion, given, recorder, move |identities, budget| {
                supply_simplification(&disjunct, &rest, identities, budget)
            }));
        }
        if let Origin::Equation(equation) = origin {
            calculus.at_one_point(equation, m, &mut identities, budget)?;
        }
        Ok((identities, premises))
    }

    /// The variable of which the elimination's formula speaks, and the fact that it is a solution.
    fn solution(
        &self,
        vars: &Vars,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<(Var, Fact), Stopped> {
        let Elimination { var, ref formula, ref origin, .. } = self.elimination;
        let x = Poly::var(var);
        let (sign, shift) = match *origin {
            Origin::Power(sign, shift, _) if (sign, shift) != (Sign::Positive, 1) => (sign, shift),
            _ => return Ok((var, Fact::assumed(Formula::constant(true), Recorder::new(false)))),
        };
        let power = x.pow(shift, budget)?;
        let value = if sign == Sign::Negative { -power } else { power };
        let image = vars.fresh(Definition::Poly(value.clone().into()));
        let (axiom, proof) = recorder.define(image, vars);
        let premises = [&self.facts[..], &[Fact { formula: axiom, proof }]].concat();
        let conclusion = renamed(formula, var, image, budget)?;
        let (polys, equation) = (polys_of(formula), Poly::var(image) - &value);
        let fact = by_identities(conclusion, premises, recorder, move |identities, budget| {
            identities.product(&vec![&x; shift as usize], budget)?;
            for poly in polys.iter().filter(|poly| poly.contains(var)) {
                let (new, old) =
                    (at(poly, var, image), poly.substitute(var, &value, &Poly::one(), budget)?);
                identities.zero_modulo(&[(1, vec![&new]), (-1, vec![&old])], &equation, budget)?;
            }
            Ok(())
        });
        Ok((image, fact))
    }

    /// The fact that a test point does not exist, as the facts show at a glance.
    fn rules_out(&self, guard: &Formula, recorder: Recorder) -> Fact {
        let (facts, polys) = (self.facts.clone(), polys_of(guard));
        by_identities(!guard, facts.clone(), recorder, move |identities, budget| {
            let mut known = Known::logging(Identities::default());
            facts.iter().for_each(|fact| known.assume(fact.clone()));
            polys.iter().try_for_each(|poly| known.signs(poly, budget).map(drop))?;
            *identities = known.into_log();
            Ok(())
        })
    }
}

/// `poly` with `point` for `var`.
fn at(poly: &Poly, var: Var, point: Var) -> Poly {
    poly.rename(|other| if other == var { point } else { other })
}

fn renamed(formula: &Formula, var: Var, point: Var, budget: &Budget) -> Result<Formula, Stopped> {
    map_leaves(formula, budget, |leaf| {
        let moved = leaf.as_atom().map(|a| Formula::atom(&at(a.poly, var, point), a.relation));
        Ok(moved.unwrap_or_else(|| leaf.clone()))
    })
}

/// Says that `literal` holds at the value of `point`, or else just `above` it.
fn holds_at(
    literal: &Formula,
    (var, point): (Var, Var),
    above: bool,
    budget: &Budget,
) -> Result<Formula, Stopped> {
    // With no root at all, `m` is the solution itself, and nothing is asked of what lies above it.
    if !above || point == var {
        return renamed(literal, var, point, budget);
    }
    let root = Root { poly: Poly::var(var) - Poly::var(point), slope: Sign::Zero };
    TestPoint::Above(root).substitute(literal, var, budget)
}

fn compare(a: Var, relation: Relation, b: Var) -> Formula {
    Formula::atom(&(Poly::var(a) - Poly::var(b)), relation)
}
