//! Tests of the program and the library as users meet them.

mod bench;
mod certificates;
mod check;
mod compile;
mod docs;
mod examples;
mod layering;
mod library;
mod limits;
#[cfg(unix)]
mod plugins;
mod rahd;
mod smtlib;
mod support;
