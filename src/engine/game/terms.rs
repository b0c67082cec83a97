//! What a player knows of the variables that stand for terms: an `ite`, a quotient or a root.

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::{Definition, Formula, Model, Relation, Scaled, Shape};
use crate::poly::{Poly, Var};
use crate::proof::{Proof, Rule};

use super::Game;
use super::implicant::Truths;

/// Where the axiom of a term fixes its value.
pub fn is_specified(definition: &Definition) -> Formula {
    match definition {
        Definition::Quotient(_, divisor) => Formula::atom(divisor.numerator(), Relation::Ne),
        Definition::Radical(radicand, f) if !f.is_total() => {
            Formula::atom(radicand.numerator(), Relation::Ge)
        }
        _ => Formula::constant(true),
    }
}

impl Game<'_> {
    /// The axiom of `var`, and what ties it to the table and to the `earlier` terms.
    pub fn axioms(&self, var: Var, earlier: &[Var]) -> Result<Vec<Fact>, Stopped> {
        let Some(definition) = self.vars.definition(var) else { return Ok(Vec::new()) };
        let (formula, proof) = self.recorder.define(var, self.vars);
        let mut facts = vec![Fact { formula, proof }];
        if !is_specified(&definition).is_true() {
            self.budget.spend(200 * (earlier.len() + self.rules.table.len()))?;
            for &other in earlier.iter().chain(&self.rules.table) {
                facts.extend(self.vars.congruence(var, other).map(|formula| Fact {
                    proof:
                        self.recorder.step([formula.clone()], [], || Rule::Congruence(var, other)),
                    formula,
                }));
            }
        }
        facts.extend(self.default_value(var));
        Ok(facts)
    }

    /// That `var` is zero where nothing fixes it, if the rules assume so.
    pub fn default_value(&self, var: Var) -> Option<Fact> {
        let definition = self.vars.definition(var).filter(|_| self.rules.assumes_zero)?;
        let is_listed = |entry: &Var| {
            let difference = match (&*definition, &*self.vars.definition(*entry)?) {
                (Definition::Quotient(a, _), Definition::Quotient(b, _)) => a.minus(b),
                (Definition::Radical(a, f), Definition::Radical(b, g)) if f == g => a.minus(b),
                _ => return None,
            };
            Some(Formula::atom(&difference, Relation::Eq))
        };
        let ways = [is_specified(&definition), Formula::atom(&Poly::var(var), Relation::Eq)];
        let formula = Formula::or(self.rules.table.iter().filter_map(is_listed).chain(ways));
        Some(Fact { formula, proof: Proof::default() })
    }

    /// A term of free variables that has the value that `var` leaves unspecified in `model`.
    pub fn table_entry(&self, var: Var, model: &mut Model) -> Result<Option<Definition>, Stopped> {
        let definition = self.vars.definition(var);
        let (argument, radical) = match definition.as_deref() {
            Some(Definition::Quotient(dividend, _)) => (dividend, None),
            Some(Definition::Radical(radicand, radical)) => (radicand, Some(*radical)),
            _ => return Ok(None),
        };
        let is_free =
            argument.numerator().vars().iter().all(|v| self.free.binary_search(v).is_ok());
        let value = model.evaluate(argument, self.budget)?.as_rational().map(Scaled::from);
        Ok(if is_free { Some(argument.clone()) } else { value }.map(|argument| match radical {
            Some(radical) => Definition::Radical(argument, radical),
            None => Definition::Quotient(argument, Poly::zero().into()),
        }))
    }
}

/// What a true axiom says of `var` at the sample.
#[derive(Default)]
pub struct Consequences {
    /// True formulas without `var`.
    pub conditions: Vec<Formula>,
    /// Literals on `var` that follow from the axiom and those.
    pub literals: Vec<Formula>,
    /// The connectives that this goes through.
    pub connectives: Vec<Formula>,
}

impl Consequences {
    pub fn add(&mut self, axiom: &Formula, var: Var, truths: &Truths) {
        let mentions = |formula: &Formula| Formula::vars([formula]).contains(&var);
        let (conditions, parts): (Vec<_>, Vec<_>) = match axiom.shape() {
            _ if !mentions(axiom) => return,
            Shape::And(operands) if axiom.is_negated() => {
                let (own, others): (Vec<_>, Vec<_>) = operands.iter().cloned().partition(mentions);
                if own.len() > 1 || !others.iter().all(|other| truths.holds(other)) {
                    return;
                }
                (others, vec![!&own[0]])
            }
            Shape::And(operands) => (Vec::new(), operands.to_vec()),
            Shape::Iff([own, other]) => (vec![truths.signed(other)], vec![truths.signed(own)]),
            Shape::Ite([c, a, b]) => {
                (vec![truths.signed(c)], vec![if truths.holds(c) { a } else { b }.clone()])
            }
            _ => return self.literals.push(axiom.clone()),
        };
        self.conditions.extend(conditions);
        self.connectives.push(axiom.clone());
        parts.iter().for_each(|part| self.add(part, var, truths));
    }
}
