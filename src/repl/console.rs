//! Where a session prints, and the few questions that it asks.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};

use crate::problem::Diagnostic;

/// Returns to the start of the line and clears it.
pub const CLEAR_LINE: &str = "\r\x1b[K";

/// Clones print to the same place.
#[derive(Clone)]
pub struct Console {
    /// Takes all that is printed, in the place of the standard streams.
    buffer: Option<Arc<Mutex<String>>>,
    /// Whether a person is at a terminal that can redraw a line.
    pub is_live: bool,
    pub has_colour: bool,
}

impl Console {
    pub fn standard() -> Self {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let is_live = io::stdin().is_terminal()
            && io::stdout().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let has_colour = is_live && !is_set("NO_COLOR");
        colored::control::set_override(has_colour);
        Console { buffer: None, is_live, has_colour }
    }

    #[cfg(test)]
    pub fn buffered(buffer: &Arc<Mutex<String>>) -> Self {
        colored::control::set_override(false);
        Console::capturing(buffer)
    }

    pub fn capturing(buffer: &Arc<Mutex<String>>) -> Self {
        Console { buffer: Some(buffer.clone()), is_live: false, has_colour: false }
    }

    /// Prints a line. If nobody reads it, the session is over.
    pub fn say(&self, text: impl Display) {
        let line = format!("{text}\n");
        if let Some(buffer) = &self.buffer {
            return buffer.lock().unwrap_or_else(PoisonError::into_inner).push_str(&line);
        }
        if let Err(error) = io::stdout().write_all(line.as_bytes()) {
            let is_fault = error.kind() != io::ErrorKind::BrokenPipe;
            if is_fault {
                self.error(&Diagnostic::new(format!("cannot write the output: {error}")));
            }
            std::process::exit(is_fault.into());
        }
    }

    /// Prints a line that is not part of an answer.
    pub fn remark(&self, text: impl Display) {
        match self.buffer {
            Some(_) => self.say(text),
            None => _ = writeln!(io::stderr(), "{text}"),
        }
    }

    pub fn error(&self, error: &Diagnostic) {
        self.remark(error.render(self.has_colour));
    }

    /// Writes over the current line of a live terminal.
    pub fn status(&self, text: &str) {
        let mut stdout = io::stdout().lock();
        let _ = write!(stdout, "{CLEAR_LINE}{text}").and_then(|()| stdout.flush());
    }

    /// The columns and the rows.
    pub fn size(&self) -> (usize, usize) {
        let size = self.is_live.then(terminal_size::terminal_size).flatten();
        size.map_or((80, 30), |(width, height)| (width.0.into(), height.0.into()))
    }

    /// The answer to a question, or `None` if there is nobody to ask.
    pub fn confirm(&self, question: &str) -> Option<bool> {
        if self.buffer.is_some() || !io::stdin().is_terminal() {
            return None;
        }
        let _ = write!(io::stderr(), "{question} [y/N] ");
        let mut answer = String::new();
        io::stdin().read_line(&mut answer).ok()?;
        Some(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
    }
}
