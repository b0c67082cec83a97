//! Where incremental engines keep their state from one call to the next.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

use super::Case;

/// The states that are not in use. A tactic takes one out to work on it, so the arms of a `par`
/// never wait for each other.
#[derive(Default)]
pub struct Memory(Mutex<Vec<Box<dyn Any + Send>>>);

impl Case {
    /// This case with a new memory, which every case that is made from it shares.
    pub(crate) fn with_memory(&self) -> Case {
        let mut case = self.clone();
        case.memory = Some(Arc::default());
        case
    }

    /// Whether a state that is left now can be [resumed](Self::resume).
    pub(crate) fn has_memory(&self) -> bool {
        self.memory.is_some()
    }

    /// Runs `work` on the state that an earlier call left, if the case has a memory with one that
    /// `fits`, and else on a `fresh` one.
    ///
    /// That state may have been made for any other case, and by a call that was stopped. Its
    /// facts' proofs may rest on hypotheses that no longer hold: take proofs from this case alone.
    pub(crate) fn resume<S: Any + Send, R>(
        &self,
        fits: impl Fn(&S) -> bool,
        fresh: impl FnOnce() -> S,
        work: impl FnOnce(&mut S) -> R,
    ) -> R {
        let Some(memory) = &self.memory else { return work(&mut fresh()) };
        let states = || memory.0.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = states().extract_if(.., |state| state.downcast_ref().is_some_and(&fits)).next();
        let mut state = kept.and_then(|s| s.downcast().ok()).unwrap_or_else(|| Box::new(fresh()));
        let result = work(&mut state);
        states().push(state);
        result
    }
}
