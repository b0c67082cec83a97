//! Standard output for answers, standard error for the rest, and the ways to end.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};

use crate::problem::Diagnostic;
use crate::prover::Channel;

/// Where answers go, and where the rest does. Only an SMT-LIB script changes them.
static CHANNELS: Mutex<[Channel; 2]> = Mutex::new([Channel::Stdout, Channel::Stderr]);

/// The exit status. The parser of arguments exits with 2 on bad usage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    BadInput = 1,
    /// Every step of a certificate is right or trusted, and some are trusted.
    Trusted = 3,
    /// Budan has a fault. It is `EX_SOFTWARE` in `sysexits.h`.
    Internal = 70,
    Interrupted = 130,
}

/// Ends the process at once: freeing a large search can take longer than the search did.
pub fn exit(status: Status) -> ! {
    crate::plugin::stop_children();
    std::process::exit(status as i32)
}

/// Prints a line of the answer. If nobody reads it, the work is over.
pub fn answer(text: impl Display) {
    let [channel, _] = channels();
    match write(&channel, &format!("{text}\n")) {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => exit(Status::Success),
        Err(error) => {
            report(&Diagnostic::new(format!("cannot write the answer: {error}")));
            exit(Status::BadInput)
        }
    }
}

/// Prints a line that is not part of the answer.
pub fn remark(text: impl Display) {
    let [_, channel] = channels();
    let text = match channel {
        // As comments, so that the output is still SMT-LIB.
        Channel::Stdout => text.to_string().lines().map(|line| format!("; {line}\n")).collect(),
        _ => format!("{text}\n"),
    };
    // There is nowhere left to report a failure.
    let _ = write(&channel, &text);
}

pub fn redirect(channels: [Channel; 2]) {
    *CHANNELS.lock().unwrap_or_else(PoisonError::into_inner) = channels;
}

fn channels() -> [Channel; 2] {
    CHANNELS.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

fn write(channel: &Channel, text: &str) -> io::Result<()> {
    let send = |out: &mut dyn Write| out.write_all(text.as_bytes()).and_then(|()| out.flush());
    match channel {
        Channel::Stdout => send(&mut io::stdout().lock()),
        Channel::Stderr => send(&mut io::stderr().lock()),
        Channel::File(file) => send(&mut &**file),
    }
}

pub fn report(error: &Diagnostic) {
    let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_terminal = matches!(channels(), [_, Channel::Stderr]) && io::stderr().is_terminal();
    remark(error.render(is_terminal && !plain));
}
