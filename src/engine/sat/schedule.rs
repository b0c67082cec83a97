//! When to restart, and when to forget clauses.

const RESTART_UNIT: u64 = 100;
/// The fewest and the most conflicts between restarts by glue.
const GLUE_RESTARTS: [u64; 2] = [50, 2000];
const FIRST_REDUCTION: u64 = 1000;
const REDUCTION_GROWTH: u64 = 200;

/// Moving averages of the glue of learned clauses.
#[derive(Default)]
struct Trend {
    recent: f64,
    usual: f64,
}

pub struct Schedule {
    pub conflicts: u64,
    restart_at: u64,
    /// Knuth's reluctant doubling, whose second part is the Luby sequence.
    luby: (u64, u64),
    reduce_at: u64,
    reductions: u64,
    /// If there is one, restarts follow it and not the Luby sequence.
    trend: Option<Trend>,
}

impl Default for Schedule {
    fn default() -> Self {
        Schedule {
            conflicts: 0,
            restart_at: RESTART_UNIT,
            luby: (1, 1),
            reduce_at: FIRST_REDUCTION,
            reductions: 0,
            trend: None,
        }
    }
}

impl Schedule {
    pub fn follow_glue(&mut self) {
        self.trend = Some(Trend::default());
    }

    /// Takes the glue of the latest conflict's clause into account.
    pub fn note_glue(&mut self, glue: u32) {
        if let Some(Trend { recent, usual }) = &mut self.trend {
            *recent += (f64::from(glue) - *recent) / self.conflicts.min(32) as f64;
            *usual += (f64::from(glue) - *usual) / self.conflicts.min(4096) as f64;
        }
    }

    /// Whether a restart may keep the decisions that it would make again.
    pub fn allows_partial_restart(&self) -> bool {
        self.trend.is_some() && self.conflicts < self.reduce_at
    }

    pub fn take_restart(&mut self) -> bool {
        if self.conflicts < self.restart_at {
            return false;
        }
        if let Some(Trend { recent, usual }) = self.trend {
            let [fewest, most] = GLUE_RESTARTS;
            let due = recent > 1.1 * usual || self.conflicts + fewest >= self.restart_at + most;
            if due {
                self.restart_at = self.conflicts + fewest;
            }
            return due;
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
