//! When to restart, and when to forget clauses.

const RESTART_UNIT: u64 = 100;
const FIRST_REDUCTION: u64 = 1000;
const REDUCTION_GROWTH: u64 = 200;

pub struct Schedule {
    pub conflicts: u64,
    restart_at: u64,
    /// Knuth's reluctant doubling, whose second part is the Luby sequence.
    luby: (u64, u64),
    reduce_at: u64,
    reductions: u64,
}

impl Default for Schedule {
    fn default() -> Self {
        Schedule {
            conflicts: 0,
            restart_at: RESTART_UNIT,
            luby: (1, 1),
            reduce_at: FIRST_REDUCTION,
            reductions: 0,
        }
    }
}

impl Schedule {
    pub fn take_restart(&mut self) -> bool {
        if self.conflicts < self.restart_at {
            return false;
        }
        let (u, v) = self.luby;
        self.luby = if u & u.wrapping_neg() == v { (u + 1, 1) } else { (u, 2 * v) };
        self.restart_at = self.conflicts + RESTART_UNIT * self.luby.1;
        true
    }

    pub fn take_reduction(&mut self) -> bool {
        if self.conflicts < self.reduce_at {
            return false;
        }
        self.reductions += 1;
        self.reduce_at = self.conflicts + FIRST_REDUCTION + REDUCTION_GROWTH * self.reductions;
        true
    }
}
