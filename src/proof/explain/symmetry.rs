//! The groups that `cyc` and `sym` sum over.

use rustc_hash::FxHashMap;

use crate::logic::Term;
use crate::poly::{Poly, Var};

use super::expr::variable;

const MAX_PERMUTED: usize = 5;

/// The rotations, or all the permutations, of some variables.
#[derive(Clone, Debug, Default)]
pub struct Symmetry {
    pub vars: Vec<Var>,
    pub is_full: bool,
}

impl Symmetry {
    pub fn cyclic(vars: &[Var]) -> Self {
        Symmetry { vars: vars.to_vec(), is_full: false }
    }

    /// The largest such group, on all of `vars` or all but one, that maps each set to itself.
    pub fn of(vars: &[Var], sets: &[&[Poly]]) -> Self {
        let mut choices = vec![vars.to_vec()];
        choices.extend((0..vars.len()).rev().map(|at| [&vars[..at], &vars[at + 1..]].concat()));
        for vars in choices.into_iter().filter(|vars| vars.len() > 1) {
            let group = Symmetry::cyclic(&vars);
            let keeps = |image: &[Var]| {
                sets.iter().all(|set| set.iter().all(|p| set.contains(&group.apply(image, p))))
            };
            if keeps(&[&vars[1..], &vars[..1]].concat()) {
                let swap = [&[vars[1], vars[0]], &vars[2..]].concat();
                let is_full = (3..=MAX_PERMUTED).contains(&vars.len()) && keeps(&swap);
                return Symmetry { vars, is_full };
            }
        }
        Symmetry::default()
    }

    pub fn word(&self) -> &'static str {
        if self.is_full { "sym" } else { "cyc" }
    }

    /// Each member as the images of the variables, the identity first.
    pub fn members(&self) -> Vec<Vec<Var>> {
        if self.is_full {
            return permutations(&self.vars);
        }
        let rotation = |by| [&self.vars[by..], &self.vars[..by]].concat();
        (0..self.vars.len().max(1)).map(rotation).collect()
    }

    pub fn image(&self, member: &[Var], var: Var) -> Var {
        self.vars.iter().position(|&own| own == var).map_or(var, |at| member[at])
    }

    pub fn apply(&self, member: &[Var], poly: &Poly) -> Poly {
        poly.rename(|var| self.image(member, var))
    }

    /// The sum of the images of `poly`.
    pub fn total(&self, poly: &Poly) -> Poly {
        self.members().iter().fold(Poly::zero(), |sum, member| sum + self.apply(member, poly))
    }

    pub fn images(&self, term: &Term) -> Vec<Term> {
        let image = |member: Vec<Var>| {
            let pairs = self.vars.iter().zip(member).map(|(&a, b)| (variable(a), variable(b)));
            term.substitute(&pairs.collect::<FxHashMap<_, _>>())
        };
        self.members().into_iter().map(image).collect()
    }
}

pub fn permutations(vars: &[Var]) -> Vec<Vec<Var>> {
    if vars.is_empty() {
        return vec![Vec::new()];
    }
    let starting = |at: usize| {
        let rest = permutations(&[&vars[..at], &vars[at + 1..]].concat());
        rest.into_iter().map(move |rest| [vec![vars[at]], rest].concat())
    };
    (0..vars.len()).flat_map(starting).collect()
}
