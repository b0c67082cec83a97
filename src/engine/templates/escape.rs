//! Conditions on the parameters under which a claim fails somewhere along a curve.
//!
//! No finite set of states refutes a ranking function for a loop that runs for ever: it only makes
//! the function start higher. Two facts about polynomials do, and both are linear in the
//! coefficients. The leading one gives the sign at late times; and a polynomial that starts at zero
//! or above and ends below it has a last root, after which it is negative.

use num_traits::Zero;

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Formula, Relation};
use crate::num::{Int, Rational};
use crate::poly::{Poly, Var};

use super::conflict::upright;
use super::conjuncts;
use super::curve::{Curve, eventually, evidently_always, shifted};

/// The highest degree, in the states or the time, of a condition that is followed along a curve.
const MAX_DEGREE: u32 = 4;
/// An orbit is followed back for less than two to the power of this many steps.
const HISTORY: u32 = 24;

/// A conjunction of atoms that makes a claim fail.
pub struct Breach {
    bound: Vec<Var>,
    /// The conditions without parameters.
    fixed: Vec<Constraint>,
    parametric: Vec<Constraint>,
}

/// If `condition` holds, the claim fails on `curve` at `moment`.
#[derive(Clone)]
pub struct Escape {
    pub curve: Curve,
    pub moment: Moment,
    /// On the parameters.
    pub condition: Formula,
    /// What the breach says of the time and the parameters, apart from the invariant of an exit.
    pub restrictions: Vec<Constraint>,
}

#[derive(Clone)]
pub enum Moment {
    /// Beyond every root.
    Late,
    /// At the last root of this invariant, which is `>= 0` then and not one step later. Its degree
    /// in the time is at most two.
    Exit(Poly),
}

/// Says that `invariant >= 0` at time zero, and not at late times.
pub fn exits(invariant: &Poly, time: Var) -> Formula {
    let starts = Formula::atom(&invariant.coefficient_in(time, 0), Relation::Ge);
    Formula::and([starts, eventually(&Constraint::new(invariant.clone(), Relation::Lt), time)])
}

/// The ways in which `failure` can hold, if it is a conjunction of atoms and at most one clause.
pub fn breaches(failure: &Formula, bound: &[Var]) -> Vec<Breach> {
    let (atoms, others): (Vec<_>, Vec<_>) =
        conjuncts(failure).into_iter().partition(|f| f.as_atom().is_some());
    let ways = match &others[..] {
        [] => vec![None],
        [clause] => clause.disjuncts().unwrap_or_default().into_iter().map(Some).collect(),
        _ => Vec::new(),
    };
    let breach = |way: Option<Formula>| {
        let conditions = atoms.iter().chain(&way).map(|f| Some(upright(f.as_atom()?.into())));
        let (fixed, parametric): (Vec<_>, Vec<_>) = (conditions.collect::<Option<Vec<_>>>()?)
            .into_iter()
            .partition(|c| c.poly.vars().iter().all(|var| bound.contains(var)));
        let mut all = fixed.iter().chain(&parametric);
        let is_low = all.all(|c| bound.iter().all(|&var| c.poly.degree_in(var) <= MAX_DEGREE));
        (is_low && !parametric.is_empty()).then(|| Breach {
            bound: bound.to_vec(),
            fixed,
            parametric,
        })
    };
    ways.into_iter().filter_map(breach).collect()
}

impl Breach {
    /// The escape at late times on `curve`, unless there can be none.
    pub fn late(&self, curve: &Curve, budget: &Budget) -> Result<Option<Escape>, Stopped> {
        if curve.coordinates.len() != self.bound.len() {
            return Ok(None);
        }
        let (mut restrictions, mut parts) = (Vec::new(), Vec::new());
        for condition in self.fixed.iter().chain(&self.parametric) {
            let restriction = curve.restrict(condition, &self.bound, budget)?;
            let part = eventually(&restriction, curve.time);
            if part.is_false() || restriction.poly.degree_in(curve.time) > MAX_DEGREE {
                return Ok(None);
            }
            restrictions.push(restriction);
            parts.push(part);
        }
        let (curve, condition) = (curve.clone(), Formula::and(parts));
        Ok(Some(Escape { curve, moment: Moment::Late, condition, restrictions }))
    }

    /// If the claim is that a step keeps an invariant, and the steps from `point` go on for ever
    /// along a curve: the escapes on it from `point`, and from as far back as it can be followed.
    pub fn exits(
        &self,
        point: &[Rational],
        time: Var,
        budget: &Budget,
    ) -> Result<Vec<Escape>, Stopped> {
        let [a, b] = &self.parametric[..] else { return Ok(Vec::new()) };
        let (before, after) = if a.relation == Relation::Ge { (a, b) } else { (b, a) };
        if (before.relation, after.relation) != (Relation::Ge, Relation::Gt)
            || point.len() != self.bound.len()
        {
            return Ok(Vec::new());
        }
        let step = |from: &[Rational]| self.step(&before.poly, &after.poly, from, budget);
        let second = step(point)?;
        let curve = Curve::through(time, [point, &second, &step(&second)?]);
        let exit = |start| self.exit(curve.starting_at(start, budget)?, [before, after], budget);
        let Some(own) = exit(0)? else { return Ok(Vec::new()) };
        let mut earliest = 0;
        for place in (0..HISTORY).rev() {
            if self
                .guards_on(&curve.starting_at(earliest - (1 << place), budget)?, budget)?
                .is_some()
            {
                earliest -= 1 << place;
            }
        }
        let has_start = earliest < 0 && earliest > 1 - (1 << HISTORY);
        Ok(exit(earliest)?.filter(|_| has_start).into_iter().chain([own]).collect())
    }

    /// The fixed conditions on `curve`, if they hold from time zero on.
    fn guards_on(
        &self,
        curve: &Curve,
        budget: &Budget,
    ) -> Result<Option<Vec<Constraint>>, Stopped> {
        let guards = self.fixed.iter().map(|guard| curve.restrict(guard, &self.bound, budget));
        let guards: Vec<_> = guards.collect::<Result<_, _>>()?;
        Ok(guards.iter().all(evidently_always).then_some(guards))
    }

    fn exit(
        &self,
        curve: Curve,
        [before, after]: [&Constraint; 2],
        budget: &Budget,
    ) -> Result<Option<Escape>, Stopped> {
        let Some(restrictions) = self.guards_on(&curve, budget)? else { return Ok(None) };
        let invariant = curve.restrict(before, &self.bound, budget)?.poly;
        let broken = Formula::atom(&shifted(&invariant, curve.time, 1, budget)?, Relation::Lt);
        let is_step = (1..=2).contains(&invariant.degree_in(curve.time))
            && curve.restrict(after, &self.bound, budget)?.formula() == broken;
        let condition = exits(&invariant, curve.time);
        Ok(is_step.then(|| Escape {
            curve,
            moment: Moment::Exit(invariant),
            condition,
            restrictions,
        }))
    }

    /// A guess at the state after `from`. A parameter that multiplies just one state in the
    /// invariant `before` multiplies its next value in the negated invariant `after`.
    fn step(
        &self,
        before: &Poly,
        after: &Poly,
        from: &[Rational],
        budget: &Budget,
    ) -> Result<Vec<Rational>, Stopped> {
        budget.spend(before.weight() + after.weight())?;
        let place = |var| self.bound.iter().position(|&state| state == var);
        let (mut next, mut scale) = (from.to_vec(), Rational::from(Int::from(-1)));
        let mut moved = Vec::new();
        for parameter in before.vars().into_iter().filter(|&var| place(var).is_none()) {
            let (old, new) =
                (before.coefficient_in(parameter, 1), after.coefficient_in(parameter, 1));
            let is_fixed = new.vars().into_iter().all(|var| place(var).is_some());
            if old.len() != 1 || !old.is_linear() || !is_fixed {
                continue;
            }
            let value = new.evaluate(|var| &from[place(var).expect("it is a state")], budget)?;
            let ratio = value / old.leading_coefficient();
            match old.vars().pop().map(place) {
                None if !ratio.is_zero() => scale = ratio,
                Some(Some(state)) => moved.push((state, ratio)),
                _ => {}
            }
        }
        moved.into_iter().for_each(|(state, value)| next[state] = value / &scale);
        Ok(next)
    }
}
