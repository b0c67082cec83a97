//! Any bytes, read as a `.goal` file, give a problem or an error that has a sound place.

#![no_main]

use trusted::budget::Budget;
use trusted::logic::Problem;
use trusted::problem::{GoalFile, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::read_from("input.goal".into(), bytes) else { return };
    // It would open whatever file the bytes name.
    if source.text.contains("load") {
        return;
    }
    let mut tactics = vec!["simplify".to_owned(), "mcsat".to_owned()];
    match GoalFile::read(&source, &mut tactics).and_then(|goal| goal.inquiry(goal.intent())) {
        Ok(inquiry) => {
            let query = inquiry.query();
            let _ = Problem::new(&query.vars, &query.assertions, &Budget::of_ticks(200_000));
        }
        Err(error) => assert!(error.position().is_none_or(|(line, _)| line <= bytes.len() + 1)),
    }
});
