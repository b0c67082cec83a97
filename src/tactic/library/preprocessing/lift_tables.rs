//! Recovers the 0-1 variables of an integer program that was written with Booleans, so that the
//! simplex sees its linear relaxation.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::Fact;
use crate::logic::{Definition, Formula, Relation, Shape};
use crate::num::{Int, Rational};
use crate::poly::{Poly, Var};
use crate::tactic::prelude::*;

/// The most Booleans in one table.
const MAX_BOOLEANS: usize = 8;

/// Replaces a table of the values of a variable by one linear equation.
pub struct LiftTables;

impl Tactic for LiftTables {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "lift-tables",
            aliases: &[],
            summary: "Turns a table of values, indexed by Booleans, into a linear equation",
            help: "Conjuncts such as `p /\\ ~q ==> x = 3` may give x a number for every choice of \
                   up to 8 Booleans. If each Boolean adds a fixed amount to it, they become one \
                   equation, in a new variable for each Boolean that is 1 or 0. The simplex can \
                   then bound x before the Booleans have values.",
            example: Example {
                goal: "vars x y; bools p; (p ==> x = 3) /\\ (~p ==> x = 1) /\\ x*y > 2",
                strategy: "lift-tables",
            },
            params: &[],
        }
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut tables: BTreeMap<Var, Vec<Entry>> = BTreeMap::new();
        for fact in case.facts() {
            cx.budget.spend(10)?;
            if let Some((var, entry)) = Entry::read(fact) {
                tables.entry(var).or_default().push(entry);
            }
        }
        let mut indicators: FxHashMap<Var, (Var, Fact)> = FxHashMap::default();
        let (mut new, mut dropped) = (Vec::new(), FxHashSet::default());
        for (var, entries) in &tables {
            cx.budget.spend(entries.len() << MAX_BOOLEANS)?;
            let Some(Affine { base, steps }) = Affine::fit(entries) else { continue };
            let mut premises: Vec<Fact> = entries.iter().map(|entry| entry.fact.clone()).collect();
            let mut terms = vec![(Poly::var(*var), -Rational::one()), (Poly::one(), base)];
            for (boolean, step) in steps {
                let (indicator, axiom) = indicators.entry(boolean).or_insert_with(|| {
                    let (indicator, axiom) = indicate(boolean, cx);
                    new.extend(bounds(boolean, indicator).map(|f| cx.entail(f, [&axiom])));
                    (indicator, axiom)
                });
                terms.push((Poly::var(*indicator), step));
                premises.push(axiom.clone());
            }
            new.push(cx.entail(Formula::atom(&whole_sum(&terms), Relation::Eq), &premises));
            dropped.extend(entries.iter().map(|entry| &entry.fact.formula));
        }
        if new.is_empty() {
            return Ok(Outcome::Unchanged);
        }
        let kept = case.facts().iter().filter(|fact| !dropped.contains(&fact.formula)).cloned();
        Ok(Outcome::rewritten(case, kept.chain(new), cx))
    }
}

/// A variable that is 1 where `boolean` holds and 0 elsewhere, with its axiom.
fn indicate(boolean: Var, cx: &Context) -> (Var, Fact) {
    cx.define(Definition::Ite(Formula::boolean(boolean), Poly::one().into(), Poly::zero().into()))
}

/// The axiom of an indicator, as bounds of which two always hold.
fn bounds(boolean: Var, indicator: Var) -> [Formula; 4] {
    let (holds, value) = (Formula::boolean(boolean), Poly::var(indicator));
    let excess = &value - &Poly::one();
    [
        Formula::atom(&value, Relation::Ge),
        Formula::atom(&excess, Relation::Le),
        Formula::or([!&holds, Formula::atom(&excess, Relation::Ge)]),
        Formula::or([holds, Formula::atom(&value, Relation::Le)]),
    ]
}

/// A positive multiple of a sum with fractions for coefficients.
fn whole_sum(terms: &[(Poly, Rational)]) -> Poly {
    let scale =
        terms.iter().fold(Int::ONE, |lcm, term| num_integer::lcm(lcm, term.1.denom().clone()));
    terms.iter().fold(Poly::zero(), |sum, (poly, factor)| {
        sum + poly.scale(&(&scale / factor.denom() * factor.numer()))
    })
}

/// A conjunct that gives a variable a value when some Booleans have theirs.
struct Entry<'a> {
    fact: &'a Fact,
    condition: Vec<(Var, bool)>,
    value: Rational,
}

impl<'a> Entry<'a> {
    fn read(fact: &'a Fact) -> Option<(Var, Self)> {
        let (mut condition, mut equation) = (Vec::new(), None);
        let mut disjuncts = vec![(&fact.formula, false)];
        for _ in 0..4 * MAX_BOOLEANS {
            let Some((formula, flipped)) = disjuncts.pop() else { break };
            match (formula.shape(), formula.is_negated() != flipped) {
                (Shape::Bool(var), negated) => condition.push((*var, negated)),
                (Shape::And(operands), true) if operands.len() <= MAX_BOOLEANS + 1 => {
                    disjuncts.extend(operands.iter().map(|operand| (operand, true)));
                }
                (Shape::Sign(poly, sign), false)
                    if equation.is_none() && Relation::from(*sign) == Relation::Eq =>
                {
                    equation = Some(poly);
                }
                _ => return None,
            }
        }
        let poly = equation.filter(|poly| poly.is_linear() && disjuncts.is_empty())?;
        let [var] = poly.vars()[..] else { return None };
        let slope = poly.leading_coefficient_in(var).as_constant()?;
        let value = Rational::new(-poly.constant_term(), slope);
        (!condition.is_empty()).then_some((var, Entry { fact, condition, value }))
    }
}

/// A value that is `base`, plus the step of each Boolean that holds.
struct Affine {
    base: Rational,
    steps: Vec<(Var, Rational)>,
}

impl Affine {
    /// The function that `entries` are equivalent to: every choice of their Booleans has an entry,
    /// and every entry agrees with it.
    fn fit(entries: &[Entry]) -> Option<Self> {
        let mut booleans: Vec<Var> =
            entries.iter().flat_map(|e| &e.condition).map(|c| c.0).collect();
        booleans.sort_unstable();
        booleans.dedup();
        if booleans.len() > MAX_BOOLEANS {
            return None;
        }
        let mut cells = vec![None; 1 << booleans.len()];
        for entry in entries {
            let mut masks = [0, 0];
            for (boolean, truth) in &entry.condition {
                masks[usize::from(*truth)] |= 1 << booleans.binary_search(boolean).ok()?;
            }
            for (choice, cell) in cells.iter_mut().enumerate() {
                let applies = choice & masks[0] == 0 && !choice & masks[1] == 0;
                if applies && *cell.get_or_insert(&entry.value) != &entry.value {
                    return None;
                }
            }
        }
        let cells: Vec<&Rational> = cells.into_iter().collect::<Option<_>>()?;
        let steps: Vec<_> = (0..booleans.len()).map(|bit| cells[1 << bit] - cells[0]).collect();
        let adds_up = |choice: usize| {
            *cells[choice]
                == cells[choice & (choice - 1)] + &steps[choice.trailing_zeros() as usize]
        };
        (1..cells.len()).all(adds_up).then(|| Affine {
            base: cells[0].clone(),
            steps: booleans.into_iter().zip(steps).filter(|step| !step.1.is_zero()).collect(),
        })
    }
}
