//! Ends a command on time when its work does not notice the limit.
//!
//! One multiplication of huge numbers, or the freeing of a long search, can outlast a timeout. So
//! under a timeout the work has a thread of its own, which is left behind if it is late. It stops
//! when it next looks at its budget.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::budget::{Budget, Stopped};

use super::Session;

/// How long the work has to stop by itself.
const GRACE: Duration = Duration::from_millis(60);
const STACK_BYTES: usize = 64 << 20;

impl Session {
    /// Does `work` in the time that `budget` has left.
    pub(super) fn punctually<T: Send + 'static>(
        &self,
        budget: &Budget,
        work: impl FnOnce(&Budget) -> T + Send + 'static,
    ) -> Result<T, Stopped> {
        if self.prover.options.timeout.is_none() {
            return Ok(work(budget));
        }
        let (options, left) = (self.prover.options.clone(), budget.time_left());
        let (result, arrival) = mpsc::channel();
        let work = move || _ = result.send(work(&options.budget().with_timeout(Some(left))));
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
        let thread = thread.map_err(|_| Stopped::Memory)?;
        match arrival.recv_timeout(left.saturating_add(GRACE)) {
            Ok(value) => Ok(value),
            Err(RecvTimeoutError::Timeout) => Err(Stopped::Time),
            Err(RecvTimeoutError::Disconnected) => {
                resume_unwind(thread.join().expect_err("only a panic sends nothing"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prover::Prover;
    use crate::repl::console::Console;

    fn session(timeout: Duration) -> Session {
        let mut prover = Prover::new();
        prover.set_timeout(Some(timeout));
        Session::with_console(prover, Console::buffered(&Default::default()))
    }

    #[test]
    fn work_that_ignores_its_budget_is_left_behind_and_then_finds_it_spent() {
        let session = session(Duration::from_millis(1));
        let ((release, released), (report, reported)) = (mpsc::channel(), mpsc::channel());
        let work = move |budget: &Budget| {
            released.recv().unwrap();
            std::thread::sleep(Duration::from_millis(1));
            report.send(budget.check()).unwrap();
        };
        assert_eq!(session.punctually(&session.budget(), work), Err(Stopped::Time));
        release.send(()).unwrap();
        assert_eq!(reported.recv(), Ok(Err(Stopped::Time)));
    }

    #[test]
    fn work_that_is_on_time_gives_its_result() {
        let session = session(Duration::from_secs(3600));
        assert_eq!(session.punctually(&session.budget(), Budget::check), Ok(Ok(())));
    }
}
