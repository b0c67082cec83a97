//! For each open variable, the values that the literals on the trail still allow.

use crate::budget::{Budget, Stopped};
use crate::engine::cell::Set;
use crate::engine::sat::{Level, Lit};
use crate::poly::Var;

/// What one literal allows.
pub struct Restriction {
    pub lit: Lit,
    pub allowed: Set,
    /// Explanations prefer literals that cost less.
    pub cost: (u32, Level),
}

pub struct Feasible {
    /// By variable: each restriction, and what is left after it.
    stacks: Vec<Vec<(Restriction, Set)>>,
    history: Vec<(Level, Var)>,
}

static ALL: Set = Set::ALL;

impl Feasible {
    pub fn new(width: usize) -> Self {
        Feasible { stacks: (0..width).map(|_| Vec::new()).collect(), history: Vec::new() }
    }

    pub fn of(&self, var: Var) -> &Set {
        self.stacks[var.index()].last().map_or(&ALL, |(_, left)| left)
    }

    pub fn restrict(
        &mut self,
        var: Var,
        by: Restriction,
        level: Level,
        budget: &Budget,
    ) -> Result<&Set, Stopped> {
        if !by.allowed.is_all() {
            let left = self.of(var).intersect(&by.allowed, budget)?;
            self.stacks[var.index()].push((by, left));
            self.history.push((level, var));
        }
        Ok(self.of(var))
    }

    pub fn backtrack(&mut self, level: Level) {
        while let Some((_, var)) = self.history.pop_if(|(made, _)| *made > level) {
            self.stacks[var.index()].pop();
        }
    }

    /// Once nothing is left for `var`: literals that leave nothing, none of which can be spared.
    pub fn core(&self, var: Var, budget: &Budget) -> Result<Vec<Lit>, Stopped> {
        let mut candidates: Vec<_> = self.stacks[var.index()].iter().map(|(by, _)| by).collect();
        let latest = candidates.pop().expect("only a restriction empties a set");
        candidates.sort_by_key(|by| by.cost);
        let (mut core, mut left) = (vec![latest.lit], latest.allowed.clone());
        while !left.is_empty() {
            // Add candidates until nothing is left: the last one added is needed, and no later one.
            let (mut trial, mut used) = (left.clone(), 0);
            while !trial.is_empty() {
                trial = trial.intersect(&candidates[used].allowed, budget)?;
                used += 1;
            }
            let needed = candidates[used - 1];
            candidates.truncate(used - 1);
            core.push(needed.lit);
            left = left.intersect(&needed.allowed, budget)?;
        }
        Ok(core)
    }
}
