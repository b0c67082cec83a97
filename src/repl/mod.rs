//! The toplevel: a session in which a goal is stated, explored and decided.
//!
//! A [`Session`] runs one statement at a time, from the line editor, a pipe or a script. Its
//! commands are listed in [`command`], a file for each family.

mod command;
mod console;
mod describe;
mod editor;
mod extract;
#[cfg(test)]
mod manual;
mod monitor;
mod options;
mod plot;
mod reference;
mod session;
mod stepper;
#[cfg(test)]
mod tests;
mod work;

use std::io::{self, IsTerminal};

use crate::problem::{Diagnostic, Draft, Source, Stream, statements};
use crate::prover::Prover;

pub use command::command_names;
pub use monitor::Tracer;
pub use session::{Session, is_busy};

use console::Console;

impl Session {
    /// A session that prints to standard output.
    pub fn new(prover: Prover) -> Self {
        Session::with_console(prover, Console::standard())
    }

    /// Takes commands from standard input until it ends. Gives `false` if they came from a pipe and
    /// one of them failed.
    pub fn interact(&mut self) -> Result<bool, Diagnostic> {
        if io::stdin().is_terminal() {
            return editor::edit(self).map(|()| true);
        }
        self.read_pipe(Stream::new("<stdin>", io::stdin()))
    }

    /// Answers each statement as soon as it has arrived, and goes on after an error.
    fn read_pipe(&mut self, mut input: Stream) -> Result<bool, Diagnostic> {
        let (mut text, mut first_line, mut is_clean) = (String::new(), 1, true);
        loop {
            let has_more = input.read_more(&mut text)?;
            let arrived =
                if has_more { text.rfind('\n').map_or(0, |at| at + 1) } else { text.len() };
            let (source, mut done) = (Source { name: input.name().into(), text: String::new() }, 0);
            for statement in statements(&text[..arrived]) {
                let is_last =
                    text[statement.body.span().end..arrived].lines().skip(1).all(is_blank);
                if has_more && is_last && Draft::of(statement.body.text).is_unfinished() {
                    break;
                }
                if let Err(error) = self.execute(statement, &source) {
                    self.console.error(&error.in_text(input.name(), &text, first_line));
                    is_clean = false;
                }
                if self.has_quit {
                    return Ok(is_clean);
                }
                let end = statement.body.span().end;
                done = text[end..].find('\n').map_or(text.len(), |at| end + at + 1);
            }
            if !has_more {
                return Ok(is_clean);
            }
            first_line += text.drain(..done).filter(|&c| c == '\n').count();
        }
    }
}

fn is_blank(line: &str) -> bool {
    line.trim_start().is_empty() || line.trim_start().starts_with('#')
}
