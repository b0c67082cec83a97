//! The end of what a child writes on standard error, kept to say why it failed.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const MAX_BYTES: usize = 2000;
const MAX_LINES: usize = 12;

/// Clones share their text.
#[derive(Clone, Default)]
pub struct Complaints(Arc<Mutex<Tail>>);

#[derive(Default)]
struct Tail {
    bytes: Vec<u8>,
    is_cut: bool,
}

impl Complaints {
    /// `fault`, and under it the last lines, with nothing in them that a terminal would obey.
    pub fn explain(&self, fault: String) -> String {
        let tail = self.tail();
        let text = String::from_utf8_lossy(&tail.bytes);
        let lines: Vec<_> = text.lines().map(str::trim_end).filter(|l| !l.is_empty()).collect();
        if lines.is_empty() {
            return fault;
        }
        let hidden = lines.len().saturating_sub(MAX_LINES);
        let verb = if tail.is_cut || hidden > 0 { "ends" } else { "is" };
        let shown: String =
            lines[hidden..].iter().map(|line| format!("\n  | {}", printable(line))).collect();
        format!("{fault}; its standard error {verb}:{shown}")
    }

    fn tail(&self) -> MutexGuard<'_, Tail> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Complaints {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut tail = self.tail();
        tail.bytes.extend(bytes);
        let excess = tail.bytes.len().saturating_sub(MAX_BYTES);
        tail.bytes.drain(..excess);
        tail.is_cut |= excess > 0;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn printable(line: &str) -> String {
    let shown = |c: char| match c {
        '\t' => " ".to_owned(),
        _ if c.is_control() => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    line.chars().map(shown).collect()
}
