//! Budan decides whether polynomial equations and inequalities have a real solution.
#![allow(dead_code)]

mod budget;
mod intern;
mod num;
mod poly;
mod real;
