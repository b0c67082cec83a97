//! A failure as a disjunction of systems of sign conditions, each of which must be contradictory.

use crate::budget::{Budget, Stopped};
use crate::engine::simplex::{Feasibility, LinearConstraint, feasibility};
use crate::logic::{Constraint, Formula, Relation, Shape};
use crate::poly::{Poly, Var};

/// Beyond this many choices among its disjunctions, a failure is not taken apart.
const MAX_BRANCHES: usize = 2_000;
/// An equation is solved only if its degree, times that of its variable elsewhere, is at most this.
const MAX_SOLVED_DEGREE: u32 = 24;

/// Conditions on states and parameters that no state may meet.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conflict {
    /// Literals on the parameters alone. If one is false, nothing else has to be shown.
    pub guards: Vec<Formula>,
    /// Each is `= 0`, `>= 0` or `> 0`, and has a state in it.
    pub(super) conditions: Vec<Constraint>,
    /// Ascending.
    pub(super) states: Vec<Var>,
}

/// The disjunctive normal form of `failure`, or `None` if it is too long. Literals on Boolean states
/// are left out, which only asks for more. `states` must ascend.
pub fn conflicts(
    failure: &Formula,
    states: &[Var],
    budget: &Budget,
) -> Result<Option<Vec<Conflict>>, Stopped> {
    let empty = Conflict { guards: Vec::new(), conditions: Vec::new(), states: states.to_vec() };
    let (mut open, mut done, mut branches) = (vec![(empty, vec![failure.clone()])], Vec::new(), 0);
    while let Some((mut conflict, mut pending)) = open.pop() {
        budget.spend(100)?;
        let Some(formula) = pending.pop() else {
            done.push(conflict.simplified(budget)?);
            continue;
        };
        let signed = |operand: &Formula| operand.clone().negated_if(formula.is_negated());
        let has_state = || Formula::vars([&formula]).iter().any(|var| conflict.is_state(*var));
        let ways: Vec<Vec<Formula>> = match (formula.shape(), formula.as_atom()) {
            (Shape::And(all), _) if !formula.is_negated() => vec![all.to_vec()],
            (Shape::And(all), _) => all.iter().map(|operand| vec![!operand]).collect(),
            (Shape::Iff([a, b]), _) => vec![vec![a.clone(), signed(b)], vec![!a, !signed(b)]],
            (Shape::Ite([c, a, b]), _) => vec![vec![c.clone(), signed(a)], vec![!c, signed(b)]],
            _ if formula.is_false() => Vec::new(),
            _ if !has_state() => {
                conflict.guards.push(formula);
                vec![Vec::new()]
            }
            (_, Some(atom)) if atom.relation == Relation::Ne => [Relation::Lt, Relation::Gt]
                .map(|relation| vec![Formula::primitive_atom(atom.poly, relation)])
                .into(),
            (_, atom) => {
                conflict.conditions.extend(atom.map(|atom| upright(atom.into())));
                vec![Vec::new()]
            }
        };
        branches += ways.len().saturating_sub(1);
        if branches > MAX_BRANCHES {
            return Ok(None);
        }
        let states = std::iter::repeat_n((conflict, pending), ways.len());
        for ((conflict, mut pending), way) in states.zip(ways) {
            pending.extend(way.into_iter().rev());
            open.push((conflict, pending));
        }
    }
    Ok(Some(done))
}

pub(super) fn upright(Constraint { poly, relation }: Constraint) -> Constraint {
    match relation {
        Relation::Lt | Relation::Le => Constraint::new(-poly, relation.mirrored()),
        _ => Constraint::new(poly, relation),
    }
}

impl Conflict {
    pub(super) fn is_state(&self, var: Var) -> bool {
        self.states.binary_search(&var).is_ok()
    }

    pub(super) fn has_parameter(&self, poly: &Poly) -> bool {
        poly.vars().into_iter().any(|var| !self.is_state(var))
    }

    /// The total degree in the states.
    pub(super) fn degree_of(&self, poly: &Poly) -> u32 {
        let degrees = poly.terms().iter().map(|(monomial, _)| {
            let powers = monomial.powers().filter(|&(var, _)| self.is_state(var));
            powers.fold(0, |sum: u32, (_, exponent)| sum.saturating_add(exponent))
        });
        degrees.max().unwrap_or(0)
    }

    /// The conditions that have no parameter.
    pub fn fixed_part(&self) -> Formula {
        let fixed = self.conditions.iter().filter(|c| !self.has_parameter(&c.poly));
        Formula::and(fixed.map(Constraint::formula))
    }

    /// Whether a condition has a parameter.
    pub fn is_parametric(&self) -> bool {
        self.conditions.iter().any(|condition| self.has_parameter(&condition.poly))
    }

    /// The same conflict with fewer states and conditions, since products of them multiply.
    fn simplified(mut self, budget: &Budget) -> Result<Self, Stopped> {
        loop {
            self.merge(budget)?;
            let Some((var, value, scale)) = self.solution(budget)? else { break };
            for Constraint { poly, relation } in std::mem::take(&mut self.conditions) {
                let new = Formula::atom(&poly.substitute(var, &value, &scale, budget)?, relation);
                match new.as_atom().filter(|atom| self.degree_of(atom.poly) > 0) {
                    Some(atom) => self.conditions.push(upright(atom.into())),
                    None => self.guards.push(new),
                }
            }
        }
        for index in (0..self.conditions.len()).rev() {
            if self.is_implied(index, budget)? {
                self.conditions.remove(index);
            }
        }
        let mut used: Vec<Var> = self.conditions.iter().flat_map(|c| c.poly.vars()).collect();
        used.sort_unstable();
        self.states.retain(|state| used.binary_search(state).is_ok());
        Ok(self)
    }

    /// Drops repeats, and makes an equation of two opposite inequalities.
    fn merge(&mut self, budget: &Budget) -> Result<(), Stopped> {
        for new in std::mem::take(&mut self.conditions) {
            budget.spend(new.poly.weight() + 2 * self.conditions.len())?;
            let opposite = Constraint::new(-&new.poly, Relation::Ge);
            match self.conditions.iter().position(|old| *old == opposite) {
                Some(old) if new.relation == Relation::Ge => {
                    self.conditions[old].relation = Relation::Eq;
                }
                _ if self.conditions.contains(&new) => {}
                _ => self.conditions.push(new),
            }
        }
        Ok(())
    }

    /// A state that an equation without parameters gives, as a polynomial over a positive number.
    fn solution(&self, budget: &Budget) -> Result<Option<(Var, Poly, Poly)>, Stopped> {
        let mut solutions = Vec::new();
        for Constraint { poly, relation } in &self.conditions {
            if *relation != Relation::Eq || self.has_parameter(poly) {
                continue;
            }
            for (var, _) in poly.degrees().into_iter().filter(|&(_, degree)| degree == 1) {
                budget.spend(self.conditions.iter().map(|c| c.poly.len()).sum())?;
                let Some(factor) = poly.coefficient_in(var, 1).as_constant() else { continue };
                let degree = self.conditions.iter().map(|c| c.poly.degree_in(var)).max();
                let growth = poly.degree().saturating_mul(degree.unwrap_or(0));
                let (rest, is_negative) = (poly.coefficient_in(var, 0), factor < 0.into());
                let (value, scale) = if is_negative { (rest, -factor) } else { (-rest, factor) };
                solutions.push((growth, (var, value, Poly::constant(scale))));
            }
        }
        let best = solutions.into_iter().min_by_key(|(growth, _)| *growth);
        Ok(best.filter(|(growth, _)| *growth <= MAX_SOLVED_DEGREE).map(|(_, solution)| solution))
    }

    /// Whether this condition is linear in the states alone, and follows from the others that are.
    fn is_implied(&self, index: usize, budget: &Budget) -> Result<bool, Stopped> {
        let linear = |Constraint { poly, relation }: &Constraint| {
            let terms = poly.terms().iter().filter_map(|(monomial, coefficient)| {
                let state = self.states.binary_search(&monomial.powers().next()?.0).ok()?;
                Some((state, coefficient.clone()))
            });
            (poly.is_linear() && !self.has_parameter(poly)).then(|| LinearConstraint {
                terms: terms.collect(),
                constant: poly.constant_term(),
                relation: *relation,
            })
        };
        let own = linear(&self.conditions[index]).filter(|own| own.relation != Relation::Eq);
        let Some(own) = own else { return Ok(false) };
        let others = self.conditions.iter().enumerate().filter(|(other, _)| *other != index);
        let mut system: Vec<_> = others.filter_map(|(_, other)| linear(other)).collect();
        system.push(LinearConstraint { relation: !own.relation, ..own });
        Ok(matches!(feasibility(self.states.len(), &system, budget)?, Feasibility::Farkas(_)))
    }
}
