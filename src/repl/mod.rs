//! The toplevel: a session in which a goal is stated, explored and decided.
//!
//! A [`Session`] runs one statement at a time, from the line editor, a pipe or a script. Its
//! commands are listed in [`command`], a file for each family.

#[cfg(test)]
mod agreement_tests;
mod command;
mod comments;
mod console;
mod describe;
mod editor;
mod exploration;
mod extract;
mod journal;
#[cfg(test)]
mod manual;
mod monitor;
mod options;
mod page;
mod pipe;
mod plot;
mod punctual;
mod reference;
#[cfg(test)]
mod replay_tests;
mod session;
mod stepper;
#[cfg(test)]
mod tests;
mod work;

use std::io::{self, IsTerminal};

use crate::problem::Diagnostic;
use crate::prover::{Prover, Stream};

pub use exploration::{Goal, OpenCase};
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
}
