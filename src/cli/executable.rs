//! The file that this program runs from.
//!
//! Under `ld.so PROGRAM` the system names the loader as the executable. The program is then the
//! file that its own constants are mapped from.

use std::path::PathBuf;
use std::process::Command;

use crate::problem::Diagnostic;

/// Tells a compiled prover from `budan`. It lies among the program's constants, which `strip` keeps.
static STAMP: [u8; 8] = PLAIN;
const PLAIN: [u8; 8] = *b"as built";
const COMPILED: [u8; 8] = *b"compiled";

pub struct Executable {
    pub path: PathBuf,
    loader: Option<PathBuf>,
}

impl Executable {
    pub fn find() -> Result<Self, Diagnostic> {
        let started = std::env::current_exe()
            .map_err(|error| Diagnostic::new(format!("cannot find this program: {error}")))?;
        let mapped = may_be_loader().then(place_of_stamp).flatten();
        Ok(match mapped {
            Some((path, _)) if path != started => Executable { path, loader: Some(started) },
            _ => Executable { path: started, loader: None },
        })
    }

    /// Starts it again, in the way that it was started.
    pub fn command(&self) -> Command {
        let mut command = Command::new(self.loader.as_ref().unwrap_or(&self.path));
        command.args(self.loader.is_some().then_some(&self.path));
        command
    }

    /// Its bytes, changed on Linux so that [`is_stamped`] holds in a program made of them.
    pub fn stamped_copy(&self) -> Result<Vec<u8>, Diagnostic> {
        let mut bytes = std::fs::read(&self.path).map_err(|error| {
            Diagnostic::new(format!("cannot read {}: {error}", self.path.display()))
        })?;
        let stamp = place_of_stamp().and_then(|(_, at)| bytes.get_mut(at..)?.first_chunk_mut());
        if let Some(stamp) = stamp.filter(|stamp| **stamp == PLAIN) {
            *stamp = COMPILED;
        }
        Ok(bytes)
    }
}

pub fn is_stamped() -> bool {
    // SAFETY: it is a live static. The read is volatile since the compiler takes its value for known.
    unsafe { std::ptr::read_volatile(&raw const STAMP) == COMPILED }
}

/// Whether the system started this process without adding a loader to it.
#[cfg(target_os = "linux")]
fn may_be_loader() -> bool {
    // SAFETY: the call takes no pointers.
    unsafe { libc::getauxval(libc::AT_BASE) == 0 }
}

/// The file that holds the stamp, and its offset there.
#[cfg(target_os = "linux")]
fn place_of_stamp() -> Option<(PathBuf, usize)> {
    use std::os::unix::ffi::OsStrExt;
    let (maps, address) = (std::fs::read("/proc/self/maps").ok()?, (&raw const STAMP).addr());
    maps.split(|&byte| byte == b'\n').find_map(|line| {
        // START-END PERMISSIONS OFFSET DEVICE INODE PATH
        let (numbers, path) = line.split_at(line.iter().position(|&byte| byte == b'/')?);
        let mut fields = str::from_utf8(numbers).ok()?.split(' ');
        let ((start, end), offset) = (fields.next()?.split_once('-')?, fields.nth(1)?);
        let hex = |field| usize::from_str_radix(field, 16).ok();
        let (start, end, offset) = (hex(start)?, hex(end)?, hex(offset)?);
        let path = std::ffi::OsStr::from_bytes(path);
        (start..end).contains(&address).then(|| (path.into(), offset + (address - start)))
    })
}

#[cfg(not(target_os = "linux"))]
fn may_be_loader() -> bool {
    false
}

#[cfg(not(target_os = "linux"))]
fn place_of_stamp() -> Option<(PathBuf, usize)> {
    None
}
