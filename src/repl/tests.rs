//! Sessions as a user sees them.

use std::sync::{Arc, Mutex};

use crate::prover::Prover;
use crate::syntax::Stream;

use super::{Console, Session};

fn play(script: &str) -> (Session, String) {
    let buffer = Arc::new(Mutex::default());
    let mut session = Session::with_console(Prover::new(), Console::buffered(&buffer));
    session.options.echo = true;
    let lines: Vec<_> = script.lines().map(str::trim_start).collect();
    session.read_pipe(Stream::new("<stdin>", lines.join("\n").as_bytes())).unwrap();
    let output = buffer.lock().unwrap().clone();
    (session, output)
}

/// Each command of `script` after its prompt, with what it prints, errors included.
pub fn transcript(script: &str) -> String {
    play(script).1
}

pub fn session_after(script: &str) -> Session {
    play(script).0
}
