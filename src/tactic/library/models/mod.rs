//! Tactics that look for a model, and never refute.

mod guess_and_solve;
mod local_search;
mod numeric_sat;
mod subtropical;

use std::sync::Arc;

use crate::tactic::Tactic;

pub fn tactics() -> Vec<Arc<dyn Tactic>> {
    vec![
        Arc::new(guess_and_solve::GuessAndSolve),
        Arc::new(subtropical::Subtropical),
        Arc::new(local_search::LocalSearch),
        Arc::new(numeric_sat::NumericSat),
    ]
}
