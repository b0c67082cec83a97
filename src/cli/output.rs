//! Standard output for answers, standard error for the rest, and the ways to end.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use crate::problem::Diagnostic;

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
    let mut stdout = io::stdout().lock();
    match stdout.write_all(format!("{text}\n").as_bytes()).and_then(|()| stdout.flush()) {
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
    // There is nowhere left to report a failure.
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn report(error: &Diagnostic) {
    let plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    remark(error.render(io::stderr().is_terminal() && !plain));
}
