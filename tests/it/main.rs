//! Tests of the program and the library as users meet them.

mod bench;
mod certificates;
mod check;
mod compile;
mod degrees;
#[cfg(unix)]
mod docs;
mod elimination;
mod evaluation;
mod examples;
mod geometry;
mod incremental;
mod layering;
mod library;
mod limits;
#[cfg(unix)]
mod meaning;
mod notation;
mod optimisation;
mod plugins;
mod quantifiers;
mod rahd;
mod released;
mod rocq;
mod smtlib;
mod solve;
mod support;
#[cfg(target_os = "linux")]
mod system;
#[cfg(unix)]
mod terminal;
mod toplevel;
mod trusted;
