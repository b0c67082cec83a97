//! Forgeries of what version 2 adds: radicals, and numbered roots of polynomials.

use serde_json::{Value, json};

use crate::budget::Budget;
use crate::logic::Problem;
use crate::problem::Source;
use crate::problem::smtlib::Reader;

use super::Certificate;

/// Why the checker rejects `entry` as evidence about `formula`, if it does.
fn rejection(formula: &str, version: u32, entry: Value) -> Option<String> {
    let script = format!("(declare-const x Real) (declare-const y Real) (assert {formula})");
    let query = Reader::of_source(Source::new("a.smt2", &script)).first_query().unwrap();
    let budget = Budget::unlimited();
    let problem = Problem::new(&query.vars, &query.assertions, &budget).unwrap();
    let file = json!({"format": "budan-certificate", "version": version, "entries": [entry]});
    match Certificate::from_json(file.to_string().as_bytes()) {
        Ok(read) => read.entries[0].verify(&problem, &budget).err().map(|e| e.to_string()),
        Err(error) => Some(error.to_string()),
    }
}

#[test]
fn a_model_chooses_a_radical_only_at_negative_numbers() {
    let number = |text: &str| json!({"rational": text});
    let model = |x, radicals: &[(u32, u32, &str)]| {
        let radicals: Vec<_> =
            radicals.iter().map(|(n, k, v)| json!([n, k, number(x), number(v)])).collect();
        let by_zero = [[number(x), number("5")]];
        json!({"sat": {"reals": [["x", number(x)]], "bools": [], "by-zero": by_zero, "radicals": radicals}})
    };
    let formula = "(= (^ x 0.5) 5)";
    assert_eq!(rejection(formula, 2, model("-1", &[(2, 1, "5")])), None);
    assert!(rejection(formula, 1, model("-1", &[(2, 1, "5")])).unwrap().contains("version 1"));
    for forged in [
        model("4", &[(2, 1, "5")]),
        model("0", &[(2, 1, "5")]),
        model("-1", &[]),
        model("-1", &[(2, 3, "5"), (3, 1, "5")]),
        model("-1", &[(2, 1, "4"), (2, 1, "5")]),
    ] {
        assert!(rejection(formula, 2, forged).unwrap().contains("assertion 1 is false"));
    }
}

/// Refutes `false` beside a step about the variables in rows 5 and 6, which have these meanings.
fn with_step(meanings: [Value; 2], rows: &[Value], clause: i64, by: Value) -> Option<String> {
    let [first, second] = meanings;
    let mut table = vec![
        json!({"declared": "x"}),
        json!({"declared": "y"}),
        json!({"poly": [["1", [[1, 1]]]]}),
        json!({"poly": [["1", [[2, 1]]]]}),
        json!({"fresh": first}),
        json!({"fresh": second}),
        json!("true"),
    ];
    table.extend_from_slice(rows);
    let steps = json!([
        {"clause": [clause], "by": by},
        {"clause": [-7], "by": {"assertion": 1}},
        {"clause": [], "by": {"propagate": [1, 2]}},
    ]);
    rejection("false", 2, json!({"unsat": {"table": table, "steps": steps}}))
}

#[test]
fn congruence_holds_only_within_one_radical() {
    let rows = [
        json!({"poly": [["1", [[1, 1]]], ["-1", [[2, 1]]]]}),
        json!({"poly": [["1", [[5, 1]]], ["-1", [[6, 1]]]]}),
        json!({"sign": [3, "<"]}),
        json!({"sign": [8, "="]}),
        json!({"sign": [9, "="]}),
        json!({"and": [10, 11, -12]}),
    ];
    let check = |other, clause| {
        let meanings = [json!({"radical": [[3, "1"], 2, 1]}), other];
        with_step(meanings, &rows, clause, json!({"congruence": [5, 6]}))
    };
    assert_eq!(check(json!({"radical": [[4, "1"], 2, 1]}), -13), None);
    assert!(check(json!({"radical": [[4, "1"], 2, 1]}), 12).unwrap().contains("congruence"));
    for other in [
        json!({"radical": [[4, "1"], 2, 3]}),
        json!({"radical": [[4, "1"], 3, 1]}),
        json!({"quotient": [[4, "1"], [4, "1"]]}),
    ] {
        assert!(check(other, -13).unwrap().contains("uses of one radical"));
    }
}

#[test]
fn a_meaning_with_no_value_is_refused() {
    for (meaning, cause) in [
        (json!({"radical": [[3, "1"], 0, 1]}), "out of range"),
        (json!({"radical": [[3, "1"], u32::MAX, 1]}), "out of range"),
        (json!({"algebraic": [["1", "0", "1"], 0]}), "no root"),
        (json!({"algebraic": [["1", "-2", "1"], 1]}), "no root"),
        (json!({"algebraic": [["1", "0"], 0]}), "no root"),
        (json!({"algebraic": [[], 0]}), "no root"),
        (json!({"algebraic": [["-2", "0", "1"], 1]}), "not the definition's axiom"),
    ] {
        let found = with_step([meaning.clone(), meaning], &[], -7, json!({"define": 5})).unwrap();
        assert!(found.contains(cause), "{found}");
    }
}
