//! Standard output for answers, standard error for the rest, and the ways to end.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use crate::syntax::Diagnostic;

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
    crate::budget::stop_children();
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

/// Writes a file whole or not at all, by way of a neighbour that takes its place.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    replace_file(path, |draft| std::fs::write(draft, bytes))
}

pub fn replace_file(
    path: &Path,
    write: impl FnOnce(&Path) -> io::Result<()>,
) -> Result<(), Diagnostic> {
    // A link, a pipe or a device has to be written through.
    if path.symlink_metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return write(path).map_err(|error| unwritable(path, &error));
    }
    let draft = path.with_added_extension(format!("{}.part", std::process::id()));
    write(&draft).and_then(|()| std::fs::rename(&draft, path)).map_err(|error| {
        let _ = std::fs::remove_file(&draft);
        unwritable(path, &error)
    })
}

/// Fails before the work, and not after it, if `path` is in no folder or is one of the `inputs`.
pub fn check_target<'a>(
    path: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Diagnostic> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let real = path.canonicalize().ok();
    let cause = if path.is_dir() {
        "it is a folder"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "its folder does not exist"
    } else if real.is_some() && inputs.into_iter().any(|input| input.canonicalize().ok() == real) {
        "it is also an input"
    } else {
        return Ok(());
    };
    Err(unwritable(path, &cause))
}

pub fn unwritable(path: &Path, cause: &dyn Display) -> Diagnostic {
    Diagnostic::new(format!("cannot write {}: {cause}", path.display()))
}
