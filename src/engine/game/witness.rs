//! The proof that one variable of a projection has a value.

use crate::budget::Stopped;
use crate::engine::cell::Nest;
use crate::logic::{Definition, Formula, Relation, Scaled};
use crate::poly::{Poly, Var};
use crate::proof::{CellBounds, Instance, Proof};

use super::Game;

/// Why a variable has a value of the kind that is needed.
#[derive(Default)]
pub enum Witness {
    /// It stands for a term, or nothing is asked of it.
    #[default]
    Term,
    /// It is Boolean, and this literal can hold.
    Truth(Formula),
    /// This linear polynomial has a root.
    Root(Poly),
    /// These literals have a solution all over a cell.
    Cell(Vec<Formula>),
}

/// The argument that takes one variable out of a clause.
#[derive(Default)]
pub struct Stage {
    /// From these and the conflicts, the clause follows where the variable is its witness.
    pub steps: Vec<Proof>,
    /// Sets of literals that leave the variable no value, each by a cell.
    pub conflicts: Vec<Vec<Formula>>,
    pub witness: Witness,
}

impl Stage {
    /// Proves `clause`, which is free of `var`, and denies the `bounds` of the variables below it.
    pub fn prove(
        mut self,
        clause: Vec<Formula>,
        var: Var,
        (nest, bounds): (&mut Nest, &[CellBounds]),
        game: &Game,
    ) -> Result<Proof, Stopped> {
        let &Game { vars, recorder, budget, .. } = game;
        budget.spend(200 + 10 * clause.len())?;
        for core in &self.conflicts {
            self.steps.push(nest.lemma(core, var, bounds, recorder)?);
        }
        let body = match &self.witness {
            Witness::Term => return Ok(recorder.propagate(clause, &self.steps)),
            Witness::Truth(literal) => literal.clone(),
            Witness::Root(poly) => Formula::atom(poly, Relation::Eq),
            Witness::Cell(literals) => Formula::and(literals.iter().cloned()),
        };
        let opened = body.conjuncts().unwrap_or_default().iter();
        self.steps.extend(opened.map(|part| recorder.clausify(&body, [!&body, part.clone()])));
        let exists = vars.exists(&[var], body.clone());
        let given_value = recorder.propagate(clause.iter().cloned().chain([!&body]), &self.steps);
        let mut premises = vec![recorder.witness(&Instance::own(&exists, &body), &given_value)];
        let term = match &self.witness {
            Witness::Cell(literals) => {
                premises.push(nest.existence((literals, &exists), var, bounds, recorder)?);
                return Ok(recorder.propagate(clause, &premises));
            }
            Witness::Root(poly) => {
                match (-poly.coefficient_in(var, 0), poly.coefficient_in(var, 1)) {
                    (rest, slope) if let Some(slope) = slope.as_constant() => {
                        Definition::Poly(Scaled::new(rest, slope))
                    }
                    (rest, slope) => Definition::Quotient(rest.into(), slope.into()),
                }
            }
            _ => Definition::Formula(Formula::constant(!body.is_negated())),
        };
        let term = vars.subterm(term);
        let (axiom, defined) = recorder.define(term, vars);
        let at =
            vars.instance(exists.as_exists().expect("the body has the variable"), &[term], budget)?;
        let instance =
            Instance { of: exists, at: vec![term], body: at.expect("a literal captures nothing") };
        premises.extend([defined, recorder.instance(&instance)]);
        premises.extend(axiom.defining_clauses().into_iter().map(|c| recorder.clausify(&axiom, c)));
        Ok(recorder.propagate(clause, &premises))
    }
}
