//! Any bytes, read as SMT-LIB, give problems and perhaps an error that has a place.

#![no_main]

use trusted::budget::Budget;
use trusted::logic::Problem;
use trusted::problem::Source;
use trusted::problem::smtlib::Reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::read_from("input.smt2".into(), bytes) else { return };
    let (mut reader, budget) = (Reader::of_source(source), Budget::of_ticks(200_000));
    loop {
        match reader.next_query() {
            Ok(Some(query)) => drop(Problem::new(&query.vars, &query.assertions, &budget)),
            Ok(None) => return,
            Err(error) => return assert!(error.position().is_some()),
        }
    }
});
