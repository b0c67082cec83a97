//! Runs every tactic in the registry ahead of `mcsat` on random goals. The checker verifies each
//! model and each refutation, so a wrong answer or a wrong step fails the test.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::num::Rng;
use crate::testing::{Goal, random_goal};

use super::Registry;

/// Set `BUDAN_GOALS` for a longer run.
const GOALS_PER_TACTIC: u64 = 12;

#[test]
fn every_tactic_gives_answers_that_verify() {
    let count = std::env::var("BUDAN_GOALS").map_or(GOALS_PER_TACTIC, |n| n.parse().unwrap());
    let mut failures = Vec::new();
    for tactic in Registry::builtin().iter() {
        let spec = tactic.spec();
        let strategy = format!("[when (gd = 0) within 20000 steps {}; mcsat]", spec.name);
        // Seeding by name keeps a tactic's goals the same when another is added.
        let mut rng = Rng::new(spec.name.bytes().map(u64::from).sum());
        let random = (0..count).map(|_| random_goal(&mut rng, 3));
        for goal in random.chain([spec.example.goal.to_owned()]) {
            let answer =
                catch_unwind(AssertUnwindSafe(|| Goal::new(&goal).run(&strategy).answer()));
            if !matches!(answer, Ok("sat" | "unsat")) {
                failures.push(format!("{}: {goal}", spec.name));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
