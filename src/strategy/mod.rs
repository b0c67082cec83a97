//! Strategies: their syntax tree, the library of definitions, the goal tree and the interpreter.
//!
//! The language extends that of Passmore's RAHD (*Combined Decision Procedures for Nonlinear
//! Arithmetics, Real and Complex*, 2011, section 8.4).

mod arguments;
mod blame;
mod check;
mod display;
mod evaluate;
mod goal;
mod interpreter;
mod library;
mod measure;
mod observer;
mod profile;
mod read;
mod stage;
#[cfg(test)]
mod tests;
mod tree;

pub use arguments::describe;
pub use goal::{Goal, Node, State, Status};
pub use interpreter::{Halt, Interpreter, Settings};
pub use library::{Definition, Library, Payload};
pub use measure::{MEASURES, Place};
pub use observer::{Event, Observer};
pub use profile::{Counters, Profile};
pub use read::{parse_recipe, parse_rule, parse_strategy};
pub use stage::{Program, Scene, Script, Stage};
pub use tree::{Binding, Call, Form, Recipe, Strategy, Unit, Value};
