//! Writes the irrational values of a model as roots over one another. Nothing here is trusted.
//!
//! Given apart, numbers of degrees `d` and `e` make the checker's test for zero work in degree
//! `d * e`, even where one is a polynomial in the other, as with the corners of a regular polygon.

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model, Problem, Sort};
use crate::poly::Var;
use crate::real::Algebraic;

use super::check::named_vars;
use super::export::terms;
use super::format::{Entry, Id, Number};

/// Up to this product of the degrees in any one atom, the values are given apart.
const PLAIN_DEGREE: usize = 64;

/// The checker bounds the length of a chain of roots.
const MAX_HEIGHT: usize = 150;

impl Entry {
    /// Gives a tower to the [evidence](Self::model) for `model`, if that makes it quicker to check.
    /// The problem has no quantifier.
    pub fn add_tower(
        &mut self,
        problem: &Problem,
        model: &Model,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let degree = |&var: &Var| model.reals.get(var).map_or(1, Algebraic::degree);
        let named = named_vars(problem).into_iter().filter(|((_, is_bound), _)| !is_bound);
        let reals = named.map(|(_, var)| var).filter(|&var| problem.vars.sort(var) == Sort::Real);
        let reals: Vec<Var> = reals.collect();
        let irrational: Vec<Var> = reals.iter().copied().filter(|var| degree(var) > 1).collect();
        let is_dear = |formula: &Formula| {
            let vars = formula.as_atom().map_or(&[][..], |atom| atom.poly.vars());
            vars.iter().map(degree).fold(1, usize::saturating_mul) > PLAIN_DEGREE
        };
        if let Entry::Sat(assignment) = self
            && irrational.len() > 1
            && Formula::subformulas(&problem.assertions).into_iter().any(|part| is_dear(&part))
            && let Some(tower) = model.reals.tower(&irrational, MAX_HEIGHT, budget)?
            && tower.iter().any(|storey| storey.poly.vars().len() > 1)
        {
            let id = |var| Id::new(1 + tower.iter().position(|storey| storey.var == var)?);
            let known = |var| id(var).expect("a tower has all the variables of its polynomials");
            assignment.tower = tower.iter().map(|s| (terms(&s.poly, known), s.index)).collect();
            for (&var, (_, number)) in reals.iter().zip(&mut assignment.reals) {
                if let Some(id) = id(var) {
                    *number = Number::Tower(id);
                }
            }
        }
        Ok(())
    }
}
