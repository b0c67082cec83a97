//! The table of commands. Help, completion and the reference page all come from it.
//!
//! To add commands, write their `COMMANDS` in a file here and list it in [`TABLE`]. Each kind of
//! definition in `prover` is a command too, and `problem/vocabulary.rs` has the syntax of each.

mod algebra;
mod bounds;
mod decompose;
mod definitions;
mod evidence;
mod files;
mod help;
mod inspect;
mod keep;
mod navigate;
pub mod optimise;
pub mod plot;
mod qe;
pub mod run;
mod settings;
mod solve;
pub mod state;
mod suggest;
mod tree;

use crate::problem::{Diagnostic, Passage};
use crate::prover::DEFINITION_KINDS;

use super::Session;

const TABLE: &[&[Command]] = &[
    state::COMMANDS,
    run::COMMANDS,
    solve::COMMANDS,
    optimise::COMMANDS,
    inspect::COMMANDS,
    evidence::COMMANDS,
    qe::COMMANDS,
    tree::COMMANDS,
    navigate::COMMANDS,
    suggest::COMMANDS,
    algebra::COMMANDS,
    plot::COMMANDS,
    decompose::COMMANDS,
    definitions::COMMANDS,
    bounds::COMMANDS,
    keep::COMMANDS,
    files::COMMANDS,
    settings::COMMANDS,
    help::COMMANDS,
];

/// What a command's file needs.
mod prelude {
    pub(super) use super::{Command, Takes, Topic, no_argument};
    pub(super) use crate::problem::{Diagnostic, Passage};
    pub(super) use crate::repl::Session;
    pub(super) use crate::repl::page::without_all;
}

pub struct Command {
    /// The name, then its arguments in capitals, with the optional ones in brackets.
    pub usage: &'static str,
    /// One line, then after a blank line the details.
    pub help: &'static str,
    pub topic: Topic,
    pub takes: Takes,
    /// Gets the text after the name. If it fails, it must leave the session as it was.
    pub run: fn(&mut Session, Passage) -> Result<(), Diagnostic>,
}

/// The heading under which `help` lists a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    State,
    Run,
    Inspect,
    Navigate,
    Algebra,
    Define,
    Files,
    Session,
}

impl Topic {
    pub const TITLES: [(Topic, &str); 8] = [
        (Topic::State, "State a goal"),
        (Topic::Run, "Work on it"),
        (Topic::Inspect, "Look at it"),
        (Topic::Navigate, "Move about"),
        (Topic::Algebra, "Compute"),
        (Topic::Define, "Define"),
        (Topic::Files, "Files"),
        (Topic::Session, "The session"),
    ];
}

/// What is offered when a command's argument is completed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    /// A formula, a term or variables.
    Formula,
    Strategy,
    Path,
    Goal,
    Option,
    /// Whatever `help` can explain.
    Subject,
    /// The name of a definition of this kind.
    Defined(&'static str),
    Words(&'static [&'static str]),
}

impl Command {
    pub fn name(&self) -> &'static str {
        self.usage.split(' ').next().unwrap_or_default()
    }
}

pub fn all() -> impl Iterator<Item = &'static Command> {
    TABLE.iter().copied().flatten()
}

pub fn named(name: &str) -> Option<&'static Command> {
    let name = match name {
        "exit" => "quit",
        "tactics" => "cmfs",
        "?" => "help",
        name => name,
    };
    all().find(|command| command.name() == name)
}

/// The words that can start a statement, other than those of strategies.
pub fn command_names() -> Vec<&'static str> {
    all().map(Command::name).chain(DEFINITION_KINDS.iter().map(|kind| kind.keyword)).collect()
}

fn no_argument(argument: Passage) -> Result<(), Diagnostic> {
    match argument.without_stop() {
        rest if rest.is_empty() => Ok(()),
        rest => Err(rest.error("this command takes no argument")),
    }
}
