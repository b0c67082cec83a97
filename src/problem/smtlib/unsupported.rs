//! The parts of SMT-LIB that lie outside real arithmetic, by the words that show them.

use crate::problem::Diagnostic;

/// The name of a part of SMT-LIB, in the plural.
pub type Feature = &'static str;

/// Why a command was refused.
#[derive(Debug)]
pub struct Refusal {
    pub diagnostic: Diagnostic,
    /// The part of SMT-LIB that it would take, if that is the cause.
    pub feature: Option<Feature>,
}

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Self {
        Refusal { diagnostic, feature: None }
    }
}

/// The feature to which a sort, a function or a command belongs.
pub fn feature_of(word: &str) -> Option<Feature> {
    Some(match word {
        "Int" | "to_int" | "is_int" | "div" | "mod" | "rem" | "divisible" => "integers",
        "sin" | "cos" | "tan" | "cot" | "sec" | "csc" | "asin" | "acos" | "atan" | "arcsin"
        | "arccos" | "arctan" | "sinh" | "cosh" | "tanh" | "exp" | "log" | "ln" | "pi"
        | "real.pi" => "transcendental functions",
        "Array" | "select" | "store" => "arrays",
        "String" | "RegLan" | "Seq" => "strings",
        "match" => "datatypes",
        "define-funs-rec" => "mutually recursive functions",
        "lambda" => "higher-order functions",
        "assert-soft" => "soft constraints",
        "FloatingPoint" | "Float16" | "Float32" | "Float64" | "Float128" | "RoundingMode"
        | "fp" | "to_fp" => "floating-point numbers",
        _ if word == "BitVec" || word.starts_with("bv") => "bit-vectors",
        _ => return None,
    })
}
