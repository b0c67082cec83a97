//! The parts of SMT-LIB that lie outside quantifier-free real arithmetic, by the words that show them.

use std::ops::Range;

use crate::problem::Diagnostic;

use super::lexer::abridged;

/// Why a command was refused.
#[derive(Debug)]
pub struct Refusal {
    pub diagnostic: Diagnostic,
    /// Whether it may be good SMT-LIB, so that going on without it would answer another question.
    pub unsupported: bool,
}

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Self {
        Refusal { diagnostic, unsupported: false }
    }
}

impl Refusal {
    pub fn feature(feature: &str, word: &str, span: Range<usize>) -> Self {
        let diagnostic =
            Diagnostic::new(format!("{feature} are not supported: `{}`", abridged(word)))
                .at(span)
                .help("Budan reads quantifier-free real arithmetic, the logics QF_NRA and QF_LRA");
        Refusal { diagnostic, unsupported: true }
    }

    /// The input passes one of the reader's limits.
    pub fn limit(diagnostic: Diagnostic) -> Self {
        Refusal { diagnostic, unsupported: true }
    }
}

/// The feature to which a sort, a function or a command belongs.
pub fn feature_of(word: &str) -> Option<&'static str> {
    Some(match word {
        "Int" | "to_int" | "is_int" | "div" | "mod" | "rem" | "divisible" => "integers",
        "forall" | "exists" => "quantifiers",
        "sin" | "cos" | "tan" | "cot" | "sec" | "csc" | "asin" | "acos" | "atan" | "arcsin"
        | "arccos" | "arctan" | "sinh" | "cosh" | "tanh" | "exp" | "log" | "ln" | "pi"
        | "real.pi" => "transcendental functions",
        "sqrt" | "root-obj" => "roots as terms",
        "Array" | "select" | "store" => "arrays",
        "String" | "RegLan" | "Seq" => "strings",
        "declare-sort" => "uninterpreted sorts",
        "declare-datatype" | "declare-datatypes" | "match" => "datatypes",
        "define-fun-rec" | "define-funs-rec" => "recursive functions",
        "lambda" => "higher-order functions",
        "minimize" | "maximize" | "assert-soft" => "optimisation commands",
        "FloatingPoint" | "Float16" | "Float32" | "Float64" | "Float128" | "RoundingMode"
        | "fp" | "to_fp" => "floating-point numbers",
        _ if word == "BitVec" || word.starts_with("bv") => "bit-vectors",
        _ => return None,
    })
}

/// What a logic has in the place of real numbers. Any logic with the reals is let in, since a
/// script need not use the rest of it.
pub fn feature_of_logic(logic: &str) -> Option<&'static str> {
    let has = |parts: &[&str]| parts.iter().any(|part| logic.contains(part));
    match logic {
        _ if has(&["RA", "RDL"]) => None,
        _ if has(&["IA", "IDL"]) => Some("integers"),
        _ if has(&["FP"]) => Some("floating-point numbers"),
        _ if has(&["BV"]) => Some("bit-vectors"),
        "QF_S" => Some("strings"),
        "QF_AX" => Some("arrays"),
        _ => None,
    }
}
