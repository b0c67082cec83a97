//! `budan verify` as a program of its own, built from the trusted base and nothing else.
//!
//! ```text
//! cargo run --example checker -- [--prove] PROBLEM CERTIFICATE
//! ```
//!
//! The modules below are the list of what is trusted. This program does not use the library, so it
//! compiles only while the list is closed. It has no limits on time or memory, and knows no
//! tactic's name, so a script's strategies must stand after `e`. `fuzz/` builds it as a library.

#![allow(dead_code, unused_imports, reason = "the library uses more of these files")]
#![allow(clippy::should_implement_trait, reason = "these types are not exported by the library")]
#![allow(
    clippy::mutable_key_type,
    reason = "clippy.toml exempts these types by their paths in the library"
)]

#[path = "../../src/budget"]
pub mod budget {
    mod counter;
    pub use counter::*;
}

#[path = "../../src/intern.rs"]
mod intern;

#[path = "../../src/num"]
mod num {
    mod gcd;
    mod int;
    mod int_ops;
    mod interval;
    mod rational;
    mod sign;
    pub use {int::*, interval::*, rational::*, sign::*};
}

#[path = "../../src/poly"]
mod poly {
    mod arithmetic;
    mod monomial;
    mod packing;
    mod product;
    mod shared;
    mod sparse;
    mod specialize;
    pub use {monomial::*, shared::*, sparse::*};
}

#[path = "../../src/logic"]
pub mod logic {
    mod atom;
    mod dag;
    mod formula;
    mod lower;
    mod print {
        mod notation;
        pub use notation::*;
    }
    mod problem;
    mod quantifier;
    mod root;
    mod scaled;
    mod term;
    mod vars;
    pub use {atom::*, dag::*, formula::*, lower::*, print::*};
    pub use {problem::*, quantifier::*, root::*, scaled::*, term::*, vars::*};
}

#[path = "../../src/problem/mod.rs"]
pub mod problem;

#[path = "../../src/proof"]
pub mod proof {
    mod check;
    mod format;
    mod projection;
    pub use {check::*, projection::*};
}

use std::process::ExitCode;

use budget::Budget;
use problem::{Diagnostic, Input, Source};

/// Gives whether every answer is checked in full.
fn run(arguments: &[String]) -> Result<bool, Diagnostic> {
    let (as_claim, problem, certificate) = match arguments {
        [problem, certificate] => (false, problem, certificate),
        [flag, problem, certificate] if flag == "--prove" => (true, problem, certificate),
        _ => return Err(Diagnostic::new("usage: checker [--prove] PROBLEM CERTIFICATE")),
    };
    let input = Input::read(Source::read(problem.as_ref())?, &mut Vec::new())?;
    let (certificate, mut is_complete) = (Source::read(certificate.as_ref())?, true);
    proof::verify(input, as_claim, &certificate, &Budget::unlimited(), |finding| {
        println!("{}", finding.text);
        if !finding.assumed.is_empty() {
            eprintln!("assuming that each quotient and root in the goal is defined");
        }
        is_complete &= finding.is_complete;
    })?;
    Ok(is_complete)
}

fn main() -> ExitCode {
    match run(&std::env::args().skip(1).collect::<Vec<_>>()) {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => eprintln!("error: not every answer is checked in full"),
        Err(error) => {
            let place = error.position().map(|(line, column)| format!("{line}:{column}: "));
            eprintln!("error: {}{}", place.unwrap_or_default(), error.message());
        }
    }
    ExitCode::FAILURE
}
