//! The model that is kept. It changes only here, and every conjunct that a change could affect is
//! then evaluated exactly.

use crate::budget::{Budget, Stopped};
use crate::logic::{Definition, Model, Sort, Value, Vars};
use crate::poly::Var;

use super::stack::{Conjunct, Origin, Stack};

#[derive(Default)]
pub struct Witness {
    pub model: Model,
    /// This many conjuncts, from the bottom of the stack, are true in the model.
    satisfied: usize,
}

impl Witness {
    /// A model of which nothing is known.
    pub fn new(model: Model) -> Self {
        Witness { model, satisfied: 0 }
    }

    pub fn satisfied(&self) -> usize {
        self.satisfied
    }

    /// Notes that the stack has gone down to `len` conjuncts.
    pub fn truncate(&mut self, len: usize) {
        self.satisfied = self.satisfied.min(len);
    }

    /// Passes the conjuncts that are true, and gives the place of the first that is not.
    pub fn advance(&mut self, stack: &Stack, budget: &Budget) -> Result<Option<usize>, Stopped> {
        while let Some(conjunct) = stack.conjuncts.get(self.satisfied) {
            if let Origin::Definition(var, definition) = &conjunct.origin {
                // No conjunct below has this variable.
                self.model.define(*var, definition, budget)?;
            }
            if !self.holds(conjunct, budget)? {
                return Ok(Some(self.satisfied));
            }
            self.satisfied += 1;
        }
        Ok(None)
    }

    pub fn holds(&mut self, conjunct: &Conjunct, budget: &Budget) -> Result<bool, Stopped> {
        let holds = match conjunct.formula.as_atom() {
            Some(atom) => atom.relation.holds(self.model.sign(atom.poly, budget)?),
            None => self.model.holds(&conjunct.formula, budget)?,
        };
        match &conjunct.origin {
            // These axioms leave the value open at some points, where the model's own choice counts.
            Origin::Definition(var, definition)
                if holds
                    && matches!(
                        **definition,
                        Definition::Quotient(..) | Definition::Radical(..)
                    ) =>
            {
                let claimed = self.model.real(*var);
                let defined = self.model.define(*var, definition, budget);
                let value = self.model.real(*var);
                self.model.reals.set(*var, claimed.clone());
                Ok(defined.and_then(|()| value.compare(&claimed, budget))?.is_eq())
            }
            _ => Ok(holds),
        }
    }

    /// Takes these values, each for a different variable, if the first `end` conjuncts then hold.
    /// Those must include all that hold now. Otherwise nothing changes.
    pub fn adopt(
        &mut self,
        mut values: Vec<(Var, Value)>,
        end: usize,
        stack: &Stack,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        budget.spend(3 * values.len())?;
        values.retain(|(var, value)| match value {
            Value::Real(value) => self.model.reals.get(*var) != Some(value),
            Value::Bool(truth) => self.model.bool(*var) != *truth,
        });
        let affected = stack.touching(values.iter().map(|(var, _)| *var), self.satisfied);
        self.exchange(&mut values);
        let verdict = (self.satisfied..end)
            .chain(affected.into_iter().rev())
            .map(|place| self.holds(&stack.conjuncts[place], budget))
            .find(|holds| *holds != Ok(true));
        match verdict {
            None => self.satisfied = end,
            Some(_) => self.exchange(&mut values),
        }
        verdict.unwrap_or(Ok(true))
    }

    fn exchange(&mut self, values: &mut [(Var, Value)]) {
        for (var, value) in values {
            match value {
                Value::Real(value) => {
                    let old = self.model.real(*var);
                    self.model.reals.set(*var, std::mem::replace(value, old));
                }
                Value::Bool(truth) => *truth = self.model.bools.insert(*var, *truth) == Some(true),
            }
        }
    }
}

/// The value that `model` has at `place`, for a variable of the sort of `var`.
pub fn value_for(var: Var, model: &Model, place: Var, vars: &Vars) -> (Var, Value) {
    match vars.sort(var) {
        Sort::Real => (var, Value::Real(model.real(place))),
        Sort::Bool => (var, Value::Bool(model.bool(place))),
    }
}
