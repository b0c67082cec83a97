//! No bytes are a certificate for a wrong answer.

#![no_main]

use trusted::budget::Budget;
use trusted::problem::{Input, Source};
use trusted::proof::verify;

/// Problems that have certificates to start from, each with an edit that turns its answer round.
const PROBLEMS: [(&str, &str, &str, &str); 4] = [
    (include_str!("../../tests/released/cell.smt2"), "y y y) 1)", "y y y) 0.5)", "unsat"),
    (include_str!("../../tests/released/identity.smt2"), "(* 2 x y)", "(* 3 x y)", "unsat"),
    (include_str!("../../tests/released/interval.smt2"), "13", "11", "unsat"),
    (include_str!("../../tests/released/irrational.smt2"), "(> x 0)", "(> x 2)", "sat"),
];

/// The answer that the certificate shows in full, if any.
fn shown(problem: &str, certificate: &Source) -> Option<&'static str> {
    let input = Input::read(Source::new("problem.smt2", problem), &mut Vec::new()).unwrap();
    let mut answer = None;
    let _ = verify(input, false, certificate, &Budget::of_ticks(2_000_000), |finding| {
        let word = if finding.text.contains("unsat") { "unsat" } else { "sat" };
        answer = finding.is_complete.then_some(word);
    });
    answer
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(certificate) = Source::read_from("proof.json".into(), bytes) else { return };
    for (problem, from, to, answer) in PROBLEMS {
        assert!(shown(problem, &certificate).is_none_or(|shown| shown == answer));
        assert_ne!(shown(&problem.replace(from, to), &certificate), Some(answer));
    }
});
