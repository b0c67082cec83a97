//! Budan decides whether polynomial equations and inequalities have a real solution.
#![allow(dead_code, unused_imports)]

mod budget;
mod engine;
mod intern;
mod logic;
mod num;
mod poly;
mod proof;
mod real;
mod strategy;
mod syntax;
mod tactic;
#[cfg(test)]
mod testing;
