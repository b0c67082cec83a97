//! Another program, run under a budget. It and whatever it starts end when the budget does.

use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::budget::{Budget, Stopped};

const POLL: Duration = Duration::from_millis(5);
const NANOS_PER_TICK: u128 = 10;
const MAX_OUTPUT_BYTES: u64 = 64 << 20;

static RUNNING: Mutex<Vec<u32>> = Mutex::new(Vec::new());

/// What a program left when it ended.
pub struct Finished {
    pub status: ExitStatus,
    pub output: String,
    /// The processor time that it used, where the system tells.
    pub cpu: Option<Duration>,
}

/// Runs `command` with `input` as its standard input, and discards its standard error. Its time
/// counts as work and, on Linux, its memory as ours.
pub fn run_child(
    command: &mut Command,
    input: String,
    budget: &Budget,
) -> Result<io::Result<Finished>, Stopped> {
    let mut guard = match Guard::spawn(command) {
        Ok(guard) => guard,
        Err(error) => return Ok(Err(error)),
    };
    let (stdin, stdout) = (guard.child.stdin.take(), guard.child.stdout.take());
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes())));
    std::thread::spawn(move || {
        let mut bytes = Vec::new();
        let _ = stdout.map(|stdout| stdout.take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes));
        sender.send(String::from_utf8_lossy(&bytes).into_owned())
    });
    let (mut output, mut pause) = (None, Duration::from_micros(50));
    loop {
        let start = Instant::now();
        if output.is_none() {
            match receiver.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) => {}
                received => output = Some(received.unwrap_or_default()),
            }
        } else if let Some(ending) = guard.try_wait().transpose() {
            let output = output.unwrap_or_default();
            return Ok(ending.map(|(status, cpu)| Finished { status, output, cpu }));
        } else {
            std::thread::sleep(pause);
            pause = POLL.min(2 * pause);
        }
        budget.spend((start.elapsed().as_nanos() / NANOS_PER_TICK) as usize)?;
        budget.reserve(resident_bytes(guard.child.id()).unwrap_or(0))?;
    }
}

/// Ends every child, for a process that is about to exit without unwinding.
pub fn stop_children() {
    running().drain(..).for_each(kill_group);
}

fn running() -> MutexGuard<'static, Vec<u32>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Guard {
    child: Child,
    ended: bool,
}

impl Guard {
    fn spawn(command: &mut Command) -> io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut running = running();
        let child = command.spawn()?;
        running.push(child.id());
        Ok(Guard { child, ended: false })
    }

    #[cfg(unix)]
    fn try_wait(&mut self) -> io::Result<Option<(ExitStatus, Option<Duration>)>> {
        use std::os::unix::process::ExitStatusExt;
        // SAFETY: `rusage` holds only integers, and the call writes only to these two locals.
        let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
        let id = self.child.id() as libc::pid_t;
        match unsafe { libc::wait4(id, &mut status, libc::WNOHANG, &mut usage) } {
            0 => return Ok(None),
            -1 => return Err(io::Error::last_os_error()),
            _ => self.ended = true,
        }
        let time = |t: libc::timeval| Duration::new(t.tv_sec as u64, 1000 * t.tv_usec as u32);
        Ok(Some((ExitStatus::from_raw(status), Some(time(usage.ru_utime) + time(usage.ru_stime)))))
    }

    #[cfg(not(unix))]
    fn try_wait(&mut self) -> io::Result<Option<(ExitStatus, Option<Duration>)>> {
        Ok(self.child.try_wait()?.map(|status| (status, None)))
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        running().retain(|&id| id != self.child.id());
        if !self.ended {
            kill_group(self.child.id());
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}

#[cfg(unix)]
fn kill_group(leader: u32) {
    // SAFETY: the call takes no pointers, and the group is one that `Guard::spawn` made.
    unsafe { libc::killpg(leader as libc::pid_t, libc::SIGKILL) };
}

#[cfg(not(unix))]
fn kill_group(_leader: u32) {}

fn resident_bytes(id: u32) -> Option<usize> {
    let status = std::fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    line.split_whitespace().next()?.parse::<usize>().ok()?.checked_mul(1024)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_child_may_write_while_its_input_is_still_coming() {
        let input = "0123456789\n".repeat(100_000);
        let finished = run_child(&mut Command::new("cat"), input.clone(), &Budget::unlimited());
        assert_eq!(finished.unwrap().unwrap().output, input);
    }

    #[test]
    fn a_child_ends_with_its_budget() {
        let budget = Budget::unlimited().with_timeout(Some(Duration::ZERO));
        let result = run_child(Command::new("sleep").arg("1000"), String::new(), &budget);
        assert_eq!(result.err(), Some(Stopped::Time));
    }
}
