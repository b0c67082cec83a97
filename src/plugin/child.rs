//! Another program, run under a budget. It and whatever it starts end when the budget does.

use std::io::{self, Read, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::budget::{Budget, Stopped};

use super::complaints::Complaints;
use super::family::{self, Family};

const POLL: Duration = Duration::from_millis(5);
/// How long a process that has escaped its family may keep us waiting for its standard error.
const LINGER: Duration = Duration::from_millis(500);
/// Weighing the children reads every process of the system, so it gets only this part of the time.
const WEIGHING_SHARE: u32 = 10;
const NANOS_PER_TICK: u128 = 10;
const MAX_OUTPUT_BYTES: u64 = 64 << 20;

/// What a program left when it ended.
pub struct Finished {
    pub status: ExitStatus,
    pub output: String,
    pub wall: Duration,
    /// The processor time that it used, where the system tells.
    pub cpu: Option<Duration>,
}

/// Runs `command` with `input` as its standard input, and `complaints` as its standard error. Its
/// time counts as work and, on Linux, the memory of its family as ours.
pub fn run_child(
    command: &mut Command,
    input: String,
    complaints: &Complaints,
    budget: &Budget,
) -> Result<io::Result<Finished>, Stopped> {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut family = match Family::start(command) {
        Ok(family) => family,
        Err(error) => return Ok(Err(error)),
    };
    let head = &mut family.head;
    let (stdin, stdout, stderr) = (head.stdin.take(), head.stdout.take(), head.stderr.take());
    let mut complaints = complaints.clone();
    in_background(move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes())));
    let copied = in_background(move || stderr.map(|mut pipe| io::copy(&mut pipe, &mut complaints)));
    let output = in_background(move || {
        let mut bytes = Vec::new();
        let _ = stdout.map(|stdout| stdout.take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes));
        String::from_utf8_lossy(&bytes).into_owned()
    });
    let finished = wait(family, &output, budget)?;
    let _ = copied.recv_timeout(LINGER);
    Ok(finished)
}

fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(work()));
    receiver
}

/// Waits for the end of the output and of the head, and then ends the rest of the family.
fn wait(
    mut family: Family,
    receiver: &Receiver<String>,
    budget: &Budget,
) -> Result<io::Result<Finished>, Stopped> {
    let (mut output, mut pause) = (None, Duration::from_micros(50));
    let mut next_weighing = Instant::now() + POLL;
    loop {
        let start = Instant::now();
        if output.is_none() {
            match receiver.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) => {}
                received => output = Some(received.unwrap_or_default()),
            }
        } else if let Some(ending) = family.try_wait().transpose() {
            let (output, wall) = (output.unwrap_or_default(), family.started.elapsed());
            return Ok(ending.map(|(status, cpu)| Finished { status, output, wall, cpu }));
        } else {
            std::thread::sleep(pause);
            pause = POLL.min(2 * pause);
        }
        let now = Instant::now();
        if budget.limits_memory() && now >= next_weighing {
            budget.reserve(family::resident_bytes())?;
            next_weighing = now + WEIGHING_SHARE * now.elapsed().min(2 * POLL);
        }
        budget.spend((start.elapsed().as_nanos() / NANOS_PER_TICK) as usize)?;
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_child_may_write_while_its_input_is_still_coming() {
        let input = "0123456789\n".repeat(100_000);
        let (complaints, budget) = (Complaints::default(), Budget::unlimited());
        let finished = run_child(&mut Command::new("cat"), input.clone(), &complaints, &budget);
        assert_eq!(finished.unwrap().unwrap().output, input);
    }

    #[test]
    fn a_child_ends_with_its_budget() {
        let budget = Budget::unlimited().with_timeout(Some(Duration::ZERO));
        let complaints = Complaints::default();
        let result =
            run_child(Command::new("sleep").arg("1000"), String::new(), &complaints, &budget);
        assert_eq!(result.err(), Some(Stopped::Time));
    }
}
