//! The names of logics. They have no bearing on an answer, so all that comes of one is advice.

use crate::problem::smtlib::unsupported::Feature;

/// What a logic has in the place of real numbers. Any logic with the reals is let in, since a
/// script need not use the rest of it.
pub fn foreign_feature(logic: &str) -> Option<Feature> {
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

/// Whether the name is made up as the standard's are.
pub fn is_meaningful(logic: &str) -> bool {
    let theories = ["QF_", "AX", "A", "UF", "BV", "FP", "DT", "S"];
    let rest = theories.iter().fold(logic, |rest, part| rest.strip_prefix(part).unwrap_or(rest));
    let arithmetic = ["LRA", "NRA", "LIRA", "NIRA", "RDL", "NRAT"];
    matches!(logic, "ALL" | "QF_ALL" | "ALL_SUPPORTED")
        || arithmetic.contains(&rest)
        || (rest.is_empty() && !matches!(logic, "" | "QF_"))
}
