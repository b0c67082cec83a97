//! How much work each way to an answer may take.

use crate::budget::{Budget, Stopped, TICKS_PER_STEP};

use super::Found;

/// After this many misses in a row, an attempt is cut short.
const PATIENCE: u64 = 2;
/// It then gets one part in this many of its ticks, and all of them once in this many times.
const THRIFT: u64 = 8;

/// In steps.
pub struct Allowance {
    pub base: u64,
    /// For each conjunct.
    pub each: u64,
}

impl Allowance {
    pub fn ticks(&self, conjuncts: usize) -> u64 {
        (self.base + self.each * conjuncts as u64) * TICKS_PER_STEP
    }
}

/// How often an attempt has run out of ticks since it last answered. One that does not suit the
/// questions of a dialogue should not slow each of them down.
#[derive(Clone, Copy, Default)]
pub struct Misses(u64);

impl Misses {
    /// Runs `work` for at most `ticks`, or for fewer if it keeps running out of them.
    pub fn attempt(
        &mut self,
        ticks: u64,
        budget: &Budget,
        work: impl FnOnce() -> Result<Option<Found>, Stopped>,
    ) -> Result<Option<Found>, Stopped> {
        let is_full = self.0 < PATIENCE || self.0.is_multiple_of(THRIFT);
        let outcome = budget.within(if is_full { ticks } else { ticks / THRIFT }, work);
        match outcome {
            Ok(Some(Some(_))) => self.0 = 0,
            Ok(Some(None)) => {}
            Ok(None) | Err(_) => self.0 += 1,
        }
        Ok(outcome?.flatten())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_attempt_that_keeps_missing_costs_less_until_it_answers() {
        let mut misses = Misses::default();
        let mut run = |needed: usize| {
            let budget = Budget::unlimited();
            let work = || (0..needed).try_for_each(|_| budget.spend(1)).map(|()| Some(Found::Sat));
            (misses.attempt(800, &budget, work).unwrap().is_some(), budget.spent())
        };
        assert_eq!([1000; 3].map(&mut run), [(false, 800), (false, 800), (false, 100)]);
        assert_eq!([500; 5].map(&mut run), [(false, 100); 5]);
        assert_eq!([500; 2].map(&mut run), [(true, 500); 2]);
    }
}
