//! Answers `unknown` on time when the work does not notice its limit.
//!
//! The work polls its budget, but one multiplication of huge numbers, a large file or the freeing of
//! a long search can outlast the promised 100 ms. So the work runs on a thread of its own, and the
//! main thread watches a copy of its budget.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::budget::{Budget, Stopped};

use super::output::{self, Status};

const POLL: Duration = Duration::from_millis(10);
/// How long the work has to stop by itself.
const GRACE: Duration = Duration::from_millis(40);

static STATE: Mutex<State> = Mutex::new(State::Idle);
static ARMED: Condvar = Condvar::new();
/// Whether the main thread waits for [`ARMED`]. It changes only under the lock on [`STATE`].
static IS_WAITING: AtomicBool = AtomicBool::new(false);

enum State {
    Idle,
    Armed(Watch),
    /// The watchdog has answered for the work, which has yet to return.
    Answered(Stopped),
}

pub struct Watch {
    pub budget: Budget,
    /// Prints the answer in the place of the work.
    pub answer: Box<dyn FnOnce(Stopped) + Send>,
    /// How to end the process then, if it has nothing more to do. An excess of memory always ends it.
    pub exit: Option<Status>,
}

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` under watch. Fails if the watchdog has answered in its place.
pub fn guard<T>(watch: Watch, work: impl FnOnce() -> T) -> Result<T, Stopped> {
    *state() = State::Armed(watch);
    if IS_WAITING.load(Ordering::Relaxed) {
        ARMED.notify_one();
    }
    let result = work();
    match std::mem::replace(&mut *state(), State::Idle) {
        State::Answered(cause) => Err(cause),
        _ => Ok(result),
    }
}

/// Whether some work is under watch.
pub fn is_busy() -> bool {
    !matches!(*state(), State::Idle)
}

/// The main thread's part. The process ends when the work does.
pub fn keep_watch() -> ! {
    let mut overdue_since: Option<Instant> = None;
    loop {
        let unarmed = |state: &mut State| {
            let is_unarmed = !matches!(state, State::Armed(_));
            IS_WAITING.store(is_unarmed, Ordering::Relaxed);
            is_unarmed
        };
        drop(ARMED.wait_while(state(), unarmed));
        std::thread::sleep(POLL);
        let mut state = state();
        let limit = if let State::Armed(watch) = &*state { watch.budget.check() } else { Ok(()) };
        let Err(cause) = limit else {
            overdue_since = None;
            continue;
        };
        if overdue_since.get_or_insert_with(Instant::now).elapsed() >= GRACE
            && let State::Armed(watch) = std::mem::replace(&mut *state, State::Answered(cause))
        {
            overdue_since = None;
            (watch.answer)(cause);
            if let Some(status) =
                watch.exit.or((cause == Stopped::Memory).then_some(Status::Success))
            {
                output::exit(status);
            }
        }
    }
}
