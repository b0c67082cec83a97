//! What is known so far of an objective, seen as one to minimise.

use std::cmp::Ordering;

use num_traits::Zero;

use crate::budget::{Budget, Stopped};
use crate::logic::Model;
use crate::num::{Int, Rational, RationalExt};
use crate::problem::smtlib::Query;
use crate::proof::{Cube, Proof};
use crate::real::Algebraic;

#[derive(Clone)]
pub enum Point {
    Exact(Model),
    /// A solution lies in this box.
    Near(Cube),
}

/// The value of an exact point, or a bound on the values in a box.
#[derive(Clone)]
pub struct Reached {
    pub value: Algebraic,
    pub point: Point,
}

/// No solution is lower, or if it is `strict` as low.
#[derive(Clone)]
pub struct Bound {
    pub value: Algebraic,
    pub strict: bool,
    pub proof: Proof,
}

/// Solutions come arbitrarily close to `value`, or if there is none, pass every number.
#[derive(Clone)]
pub struct Approach {
    pub value: Option<Algebraic>,
    /// `None` while a proof is wanted and has not been found.
    pub proof: Option<Proof>,
    /// What the proof refutes, if it was recorded. Each such question has variables of its own.
    pub question: Option<Query>,
}

#[derive(Clone, Default)]
pub struct Standing {
    pub reached: Option<Reached>,
    pub bound: Option<Bound>,
    /// Below what has been reached.
    pub approach: Option<Approach>,
    /// That there is no solution.
    pub refutation: Option<Proof>,
}

impl Standing {
    /// An exact point is preferred to a box whose bound is no lower. Gives whether it was taken.
    pub fn reach(&mut self, new: Reached, budget: &Budget) -> Result<bool, Stopped> {
        if let Some(old) = &self.reached {
            let is_sharper = matches!((&old.point, &new.point), (Point::Near(_), Point::Exact(_)));
            match new.value.compare(&old.value, budget)? {
                Ordering::Less => {}
                Ordering::Equal if is_sharper => {}
                _ => return Ok(false),
            }
        }
        if let Some(Approach { value: Some(limit), .. }) = &self.approach
            && matches!(new.point, Point::Exact(_))
            && new.value.compare(limit, budget)?.is_le()
        {
            self.approach = None;
        }
        self.reached = Some(new);
        Ok(true)
    }

    pub fn approach(&mut self, new: Approach, budget: &Budget) -> Result<(), Stopped> {
        let reached = self.exact_value().cloned();
        let mut known = self.approach.iter().map(|old| old.value.clone()).chain(reached.map(Some));
        let is_lower = known.try_fold(true, |all, old| match (&new.value, old) {
            (Some(new), Some(old)) => Ok(all && new.compare(&old, budget)?.is_lt()),
            (_, old) => Ok::<_, Stopped>(all && old.is_some()),
        })?;
        if is_lower {
            self.approach = Some(new);
        }
        Ok(())
    }

    pub fn bound(&mut self, new: Bound, budget: &Budget) -> Result<(), Stopped> {
        let order =
            self.bound.as_ref().map(|old| new.value.compare(&old.value, budget)).transpose()?;
        if order.is_none_or(|order| order.is_gt() || order.is_eq() && new.strict) {
            self.bound = Some(new);
        }
        Ok(())
    }

    pub fn exact_value(&self) -> Option<&Algebraic> {
        let is_exact = |reached: &&Reached| matches!(reached.point, Point::Exact(_));
        self.reached.as_ref().filter(is_exact).map(|reached| &reached.value)
    }

    pub fn is_attained(&self) -> bool {
        self.bound.as_ref().is_some_and(|bound| Some(&bound.value) == self.exact_value())
    }

    /// Whether the approach is all the way to the bound, or to no bound.
    pub fn is_approached(&self) -> bool {
        let limit = self.bound.as_ref().filter(|bound| bound.strict).map(|bound| &bound.value);
        self.approach.as_ref().is_some_and(|approach| approach.value.as_ref() == limit)
    }

    pub fn is_settled(&self) -> bool {
        let is_proved = self.approach.as_ref().is_some_and(|approach| approach.proof.is_some());
        self.refutation.is_some() || self.is_attained() || self.is_approached() && is_proved
    }
}

/// A decimal at or `above`, or at or below, a number. It has so many `places` beyond the number's
/// first digit, or beyond the point if the number is small.
pub fn decimal(value: &Algebraic, places: u32, above: bool) -> Rational {
    // It is not budgeted, since bounds are still printed at a limit.
    let _ = value.refine_to(4 * i64::from(places) + 10, &Budget::unlimited());
    let (low, high) = value.bounds();
    let end = if above { high } else { low };
    let whole =
        if end.is_zero() { 0 } else { (end.to_integer().bits().saturating_sub(1) * 3 / 10) as u32 };
    let unit = Rational::int(Int::from(10).pow(places.saturating_sub(whole)));
    let scaled = end * &unit;
    (if above { scaled.ceil() } else { scaled.floor() }) / unit
}
