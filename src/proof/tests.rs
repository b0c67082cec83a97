//! Mutation tests: the checker accepts honest certificates, and rejects each way to break one.

use serde_json::{Value, json};

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model, RootAtom};
use crate::num::Rational;
use crate::poly::{Monomial, Poly, Var};
use crate::real::Algebraic;
use crate::testing::Goal;

use super::check::Verified;
use super::format::FormatError;
use super::format::{Id, Refutation, Row, Text};
use super::{Certificate, Entry, Failure};

/// The entry for `strategy`'s answer, by way of the file's text.
fn certify(goal: &Goal, strategy: &str) -> Value {
    let (run, budget) = (goal.run(strategy), Budget::unlimited());
    let entry = match (run.proof(), run.model()) {
        (Some(proof), _) => Entry::refutation(&goal.problem, proof, &budget),
        (_, Some(model)) => Entry::model(&goal.problem, model, &budget).unwrap(),
        _ => panic!("`{strategy}` does not decide the goal"),
    };
    let text = Certificate { entries: vec![entry] }.to_json();
    serde_json::to_value(&Certificate::from_json(text.as_bytes()).unwrap().entries[0]).unwrap()
}

pub(super) fn verify(goal: &Goal, entry: &Value) -> Result<Verified, Failure> {
    let entry: Entry = serde_json::from_value(entry.clone()).unwrap();
    entry.verify(&goal.problem, &Budget::unlimited())
}

#[track_caller]
fn rejection(goal: &Goal, entry: &Value) -> String {
    verify(goal, entry).expect_err("the checker accepts it").to_string()
}

fn mutated(entry: &Value, pointer: &str, value: Value) -> Value {
    let mut entry = entry.clone();
    *entry.pointer_mut(pointer).unwrap_or_else(|| panic!("nothing is at {pointer}")) = value;
    entry
}

/// Every entry that differs from `value` in one number, sign or relation, or lacks one list item.
fn mutants(value: &Value) -> Vec<Value> {
    match value {
        Value::Number(n) => {
            let n = n.as_i64().unwrap();
            vec![json!(n + 1), json!(n - 1), json!(-n)]
        }
        Value::String(text) => match text.parse::<i64>() {
            Ok(n) => vec![json!((n + 1).to_string()), json!((-n).to_string())],
            Err(_) => ["<", "=", ">", ">=", "any"].map(Value::from).into(),
        },
        Value::Array(items) => (0..items.len())
            .flat_map(|index| {
                let with =
                    move |middle: &[Value]| [&items[..index], middle, &items[index + 1..]].concat();
                let changed = mutants(&items[index]).into_iter().map(move |item| with(&[item]));
                changed.chain([with(&[])]).map(Value::Array)
            })
            .collect(),
        Value::Object(fields) => fields
            .iter()
            .flat_map(|(key, field)| {
                mutants(field).into_iter().map(|field| {
                    let mut fields = fields.clone();
                    fields[key] = field;
                    Value::Object(fields)
                })
            })
            .collect(),
        Value::Bool(_) | Value::Null => Vec::new(),
    }
}

/// A refutation that assumes `literals` as assertions 1, 2, … would, and closes with one lemma.
fn by_lemma(table: Value, conjunction: i64, literals: &[i64], lemma: Value) -> Value {
    let mut steps = vec![json!({"clause": [conjunction], "by": {"assertion": 1}})];
    for literal in literals {
        steps.push(json!({"clause": [-conjunction, literal], "by": {"clausify": conjunction}}));
    }
    steps.push(json!({"clause": literals.iter().map(|l| -l).collect::<Vec<_>>(), "by": lemma}));
    steps.push(
        json!({"clause": [], "by": {"propagate": (1..=steps.len()).rev().collect::<Vec<_>>()}}),
    );
    json!({"unsat": {"table": table, "steps": steps}})
}

/// `x > 1 /\ x^2 < 1`.
fn square(lemma: Value) -> (Goal, Value) {
    let table = json!([
        {"declared": "x"},
        {"poly": [["1", [[1, 1]]], ["-1", []]]},
        {"poly": [["1", [[1, 2]]], ["-1", []]]},
        {"sign": [2, ">"]},
        {"sign": [3, "<"]},
        {"and": [4, 5]},
        {"poly": [["1", [[1, 1]]]]},
    ]);
    (Goal::new("x > 1 /\\ x^2 < 1"), by_lemma(table, 6, &[4, 5], lemma))
}

fn square_by_identity() -> (Goal, Value) {
    square(json!({"identity": [["1", [[2, ">", 2]]], ["2", [[2, ">", 1]]], ["-1", [[3, "<", 1]]]]}))
}

#[track_caller]
fn assert_caught(goal: &Goal, entry: &Value, mutations: &[(&str, Value, &str)]) {
    assert_eq!(verify(goal, entry).map(|verified| verified.trusted), Ok(Vec::new()));
    for (pointer, value, expected) in mutations {
        let why = rejection(goal, &mutated(entry, &format!("/unsat/{pointer}"), value.clone()));
        assert!(why.contains(expected), "with {value} at {pointer}: {why}");
    }
}

#[test]
fn a_broken_identity_is_rejected() {
    let (goal, entry) = square_by_identity();
    assert_caught(
        &goal,
        &entry,
        &[
            ("steps/3/by/identity/1/0", json!("3"), "step 4 (identity): the sum is not the zero"),
            ("steps/3/by/identity/0/1/0/2", json!(4), "the sum is not the zero"),
            ("steps/3/by/identity/1/1/0/1", json!("any"), "allow the sum to be zero"),
            ("steps/3/by/identity/2/0", json!("1"), "allow the sum to be zero"),
            ("steps/3/by/identity/2/1/0/1", json!(">"), "does not deny the sign"),
            ("steps/3/by/identity", json!([]), "allow the sum to be zero"),
            ("steps/3/clause", json!([-4]), "does not deny the sign"),
        ],
    );
}

#[test]
fn a_broken_interval_bound_is_rejected() {
    let (goal, entry) = square(json!({"interval": {"operands": [7], "shape": [["1", [[1, 2]]]]}}));
    assert_caught(
        &goal,
        &entry,
        &[
            ("steps/3/by/interval/shape/0/1/0/1", json!(3), "step 4 (interval): the range meets"),
            ("steps/3/by/interval/shape/0/1/0/0", json!(2), "an operand that is not listed"),
            ("steps/3/by/interval/operands/0", json!(2), "the range meets"),
            ("steps/3/clause", json!([-5]), "the range meets"),
            ("steps/3/clause", json!([4, -5]), "the range meets"),
        ],
    );
}

#[test]
fn broken_boolean_steps_are_rejected() {
    let (goal, entry) = square_by_identity();
    assert_caught(
        &goal,
        &entry,
        &[
            (
                "steps/0/clause/0",
                json!(-6),
                "step 1 (assertion): the problem's assertion is a different",
            ),
            ("steps/0/by/assertion", json!(2), "no such assertion"),
            ("table/1/poly/1/0", json!("-2"), "step 1 (assertion)"),
            ("table/0/declared", json!("y"), "step 1 (assertion)"),
            ("steps/1/clause", json!([-6, -4]), "step 2 (clausify)"),
            ("steps/1/clause", json!([6, -4]), "step 2 (clausify)"),
            ("steps/4/by/propagate", json!([1, 2, 4]), "step 5 (propagate): unit propagation"),
            ("steps/4/by/propagate/0", json!(5), "step 5 is not an earlier step"),
            ("steps/4/clause", json!([4]), "does not derive the empty clause"),
            ("steps/0/by", json!("hypothesis"), "rests on an open hypothesis"),
            ("table/3/sign/0", json!(7), "row 4 of the table: row 7 is not an earlier polynomial"),
            ("steps", json!([]), "there are no steps"),
        ],
    );
}

#[test]
fn a_case_discharges_only_its_own_hypothesis() {
    let goal = Goal::new("bools p q; (p \\/ q) /\\ ~p /\\ ~q");
    let entry = json!({"unsat": {
    "table": [{"declared": "p"}, {"declared": "q"}, {"bool": 1}, {"bool": 2},
              {"and": [-3, -4]}, {"and": [-5, -3, -4]}],
    "steps": [
        {"clause": [6], "by": {"assertion": 1}},
        {"clause": [-6, -3], "by": {"clausify": 6}},
        {"clause": [-6, -4], "by": {"clausify": 6}},
        {"clause": [-6, -5], "by": {"clausify": 6}},
        {"clause": [5, 3, 4], "by": {"clausify": 5}},
        {"clause": [3, 4], "by": {"propagate": [1, 4, 5]}},
        {"clause": [3], "by": "hypothesis"},
        {"clause": [], "by": {"propagate": [1, 2, 7]}},
        {"clause": [4], "by": "hypothesis"},
        {"clause": [], "by": {"propagate": [1, 3, 9]}},
        {"clause": [], "by": {"split": {"on": 6, "cases": [8, 10]}}},
    ]}});
    assert_caught(
        &goal,
        &entry,
        &[
            ("steps/10/by/split/cases", json!([8, 8]), "open hypothesis"),
            ("steps/10/by/split/cases", json!([10, 8]), "open hypothesis"),
            ("steps/10/by/split/cases", json!([8]), "one case for each literal"),
            ("steps/10/by/split/cases", json!([8, 9]), "a case concludes something else"),
            ("steps/6/clause", json!([3, 4]), "a hypothesis is one formula"),
        ],
    );
    let trusting = json!({"trusted": {"tactic": "oracle", "premises": [7]}});
    let trusted = verify(&goal, &mutated(&entry, "/unsat/steps/7/by", trusting.clone()));
    assert_eq!(trusted.unwrap().trusted, [(8, "oracle".to_owned())]);
    assert!(rejection(&goal, &mutated(&entry, "/unsat/steps/10/by", trusting)).contains("open"));
}

#[test]
fn a_definition_cannot_constrain_anything() {
    let (goal, mut entry) = square_by_identity();
    let proof = &mut entry["unsat"];
    proof["table"].as_array_mut().unwrap().extend([
        json!({"fresh": {"poly": [7, "1"]}}),
        json!({"poly": [["1", [[8, 1]]], ["-1", [[1, 1]]]]}),
        json!({"sign": [9, "="]}),
    ]);
    let steps = proof["steps"].as_array_mut().unwrap();
    steps.insert(4, json!({"clause": [10], "by": {"define": 8}}));
    assert_caught(
        &goal,
        &entry,
        &[
            ("steps/4/by/define", json!(1), "step 5 (define): the variable is not defined"),
            ("steps/4/clause/0", json!(-10), "not the definition's axiom"),
            ("table/7/fresh/poly/1", json!("2"), "not the definition's axiom"),
            ("table/7/fresh/poly/1", json!("0"), "a denominator is zero"),
            ("table/7/fresh/poly/0", json!(9), "row 9 is not an earlier polynomial"),
            ("steps/4/by", json!({"congruence": [8, 8]}), "not both quotients"),
        ],
    );
}

/// `x^2 + y^2 < 1 /\ y > x` has no solution where `x` is above the second root of `2x^2 - 1`.
fn disc() -> (Goal, Value) {
    let table = json!([
        {"declared": "x"},
        {"declared": "y"},
        {"poly": [["1", [[1, 2]]], ["1", [[2, 2]]], ["-1", []]]},
        {"poly": [["1", [[2, 1]]], ["-1", [[1, 1]]]]},
        {"poly": [["2", [[1, 2]]], ["-1", []]]},
        {"poly": [["1", [[1, 2]]], ["-1", []]]},
        {"sign": [3, "<"]},
        {"sign": [4, ">"]},
        {"root": {"var": 1, "poly": 5, "index": 1, "sign": ">"}},
        {"root": {"var": 1, "poly": 6, "index": 1, "sign": "<"}},
        {"factors": {"of": 3, "factors": [[3, 1]]}},
        {"factors": {"of": 4, "factors": [[4, 1]]}},
        {"discriminant": {"of": 3, "var": 2, "factors": [[6, 1]]}},
        {"resultant": {"of": [4, 3], "var": 2, "factors": [[5, 1]]}},
    ]);
    let sector = json!({"sector": {"var": 1, "lower": [5, 1], "upper": [6, 1]}});
    let cell = json!({"cell": {"levels": [sector], "last": 2, "projections": [11, 12, 13, 14]}});
    (Goal::new("x^2 < 0"), lemma_alone(table, json!([-7, -8, -9, -10]), cell))
}

/// Has the lemma checked, and then ends with an identity that refutes `x^2 < 0`.
pub(super) fn lemma_alone(mut table: Value, clause: Value, lemma: Value) -> Value {
    let rows = table.as_array_mut().unwrap();
    let n = rows.len() as i64;
    rows.extend([
        json!({"poly": [["1", [[1, 1]]]]}),
        json!({"poly": [["1", [[1, 2]]]]}),
        json!({"sign": [n + 2, "<"]}),
    ]);
    let square = json!({"identity": [["1", [[n + 1, "any", 2]]], ["-1", [[n + 2, "<", 1]]]]});
    json!({"unsat": {"table": table, "steps": [
        {"clause": clause, "by": lemma},
        {"clause": [n + 3], "by": {"assertion": 1}},
        {"clause": [-n - 3], "by": square},
        {"clause": [], "by": {"propagate": [2, 3]}},
    ]}})
}

#[test]
fn a_broken_cell_is_rejected() {
    let (goal, entry) = disc();
    let sector = "steps/0/by/cell/levels/0/sector";
    assert_caught(
        &goal,
        &entry,
        &[
            (&format!("{sector}/lower/1"), json!(0), "at level 1, a factor has a root inside"),
            (&format!("{sector}/lower/1"), json!(2), "a bound is no root"),
            (&format!("{sector}/upper/1"), json!(0), "the sector is empty"),
            (&format!("{sector}/upper"), json!(null), "a root inside the sector"),
            (&format!("{sector}/var"), json!(2), "a variable has two levels"),
            ("steps/0/by/cell/levels", json!([]), "a variable with no level"),
            ("steps/0/by/cell/projections", json!([12, 13, 14]), "a literal is not kept"),
            ("steps/0/clause", json!([-7, -8, -9]), "does not deny a bound"),
            ("steps/0/clause", json!([-7, 8, -9, -10]), "there is a solution over the sample"),
            ("table/8/root/index", json!(0), "does not deny a bound"),
            ("table/8/root/sign", json!("<"), "does not deny a bound"),
            ("table/4/poly/0/0", json!("3"), "row 14 of the table: the factors do not multiply"),
            ("table/12/discriminant/factors/0/1", json!(2), "row 13 of the table"),
            ("table/13/resultant/of/0", json!(3), "the projection is the zero polynomial"),
            (
                "table/12",
                json!({"factors": {"of": 6, "factors": [[6, 1]]}}),
                "do not keep the last",
            ),
            (
                "table/13",
                json!({"factors": {"of": 5, "factors": [[5, 1]]}}),
                "do not keep the last",
            ),
        ],
    );
}

#[test]
fn a_nullified_factor_needs_its_coefficients_and_derivatives() {
    // Over x = y = 0, `xz + y` vanishes for every z, and the last variable w has `w^2 < xz + y`.
    let table = json!([
        {"declared": "x"}, {"declared": "y"}, {"declared": "z"}, {"declared": "w"},
        {"poly": [["1", [[1, 1]]]]},
        {"poly": [["1", [[2, 1]]]]},
        {"poly": [["1", [[1, 1], [3, 1]]], ["1", [[2, 1]]]]},
        {"poly": [["1", [[4, 2]]], ["-1", [[1, 1], [3, 1]]], ["-1", [[2, 1]]]]},
        {"sign": [5, "="]}, {"sign": [6, "="]}, {"sign": [8, "<"]},
        {"factors": {"of": 8, "factors": [[8, 1]]}},
        {"discriminant": {"of": 8, "var": 4, "factors": [[7, 1]]}},
        {"factors": {"of": 5, "factors": [[5, 1]]}},
        {"factors": {"of": 6, "factors": [[6, 1]]}},
    ]);
    let levels = json!([
        {"section": {"var": 1, "root": [5, 0]}},
        {"section": {"var": 2, "root": [6, 0]}},
        {"sector": {"var": 3, "lower": null, "upper": null}},
    ]);
    let cell = json!({"cell": {"levels": levels, "last": 4, "projections": [12, 13, 14, 15]}});
    let entry = lemma_alone(table, json!([-9, -10, -11]), cell);
    assert_caught(
        &Goal::new("x^2 < 0"),
        &entry,
        &[
            ("table/14/factors", json!({"of": 5, "factors": [[5, 1]]}), "at level 2"),
            (
                "table/14",
                json!({"resultant": {"of": [5, 7], "var": 1, "factors": [[6, 1]]}}),
                "at level 3",
            ),
            ("steps/0/by/cell/levels/1/section/root/1", json!(1), "root does not exist"),
        ],
    );
    // With `xz + y^2`, every first derivative is zero at the sample z = 0, and `z` is not kept.
    let entry = mutated(&entry, "/unsat/table/6/poly/1/1/0/1", json!(2));
    let mut entry = mutated(&entry, "/unsat/table/7/poly/2/1/0/1", json!(2));
    let table = entry["unsat"]["table"].as_array_mut().unwrap();
    table.push(json!({"poly": [["1", [[2, 2]]]]}));
    table.push(json!({"factors": {"of": 19, "factors": [[6, 2]]}}));
    entry["unsat"]["steps"][0]["by"]["cell"]["projections"].as_array_mut().unwrap().push(json!(20));
    assert!(rejection(&Goal::new("x^2 < 0"), &entry).contains("derivatives of a nullified factor"));
}

/// An unsatisfiable goal, a satisfiable variant that differs in the text `from`, and a strategy.
const VARIANTS: [(&str, &str, &str, &str); 5] = [
    ("x^2 + y^2 < 1 /\\ x*y > 1/2", "> 1/2", ">= 0", "mcsat"),
    ("x^2 = 2 /\\ y^2 = x /\\ y^4 > 2", "> 2", ">= 2", "mcsat"),
    ("x > 1 /\\ y > 2 /\\ x*y < 2", "< 2", "< 3", "interval-cp"),
    ("abs(x) < 1 /\\ (x > 1 \\/ x < -1)", "< -1", "< 0", "mcsat"),
    ("a*x = 1 /\\ x > 0 /\\ a < 0", "a < 0", "a > 0", "vts"),
];

#[test]
fn no_mutant_of_a_certificate_refutes_a_satisfiable_variant() {
    let budget = Budget::unlimited();
    for (text, from, to, strategy) in VARIANTS {
        let (goal, variant) = (Goal::new(text), Goal::new(&text.replace(from, to)));
        let entry = certify(&goal, strategy);
        assert_eq!(verify(&Goal::new(text), &entry).unwrap().trusted, []);
        assert_eq!(variant.run("mcsat").answer(), "sat");
        assert!(rejection(&variant, &entry).contains("(assertion)"), "{text}");
        // A single change to the table can make it state the variant. The steps must then fail.
        let mutants = mutants(&entry["unsat"]["table"]).into_iter();
        for table in mutants {
            let Ok(mutant) =
                serde_json::from_value::<Entry>(mutated(&entry, "/unsat/table", table))
            else {
                continue;
            };
            assert!(mutant.verify(&variant.problem, &budget).is_err(), "{text}: {mutant:?}");
        }
    }
}

/// The first step's clause as a formula, in which the variable of row `n` has the number `n`.
fn first_clause(Refutation { table, steps }: &Refutation) -> Formula {
    let poly = |id: &Id| {
        let Row::Poly(terms) = &table[id.get() - 1] else {
            panic!("the checker read a polynomial")
        };
        Poly::from_terms(terms.iter().map(|(Text(coefficient), powers)| {
            let powers =
                powers.iter().filter(|(_, e)| *e > 0).map(|(v, e)| (Var::new(v.get()), *e));
            (Monomial::from_powers(powers), coefficient.clone())
        }))
    };
    Formula::or(steps[0].clause.iter().map(|literal| {
        let atom = match &table[literal.unsigned_abs().get() as usize - 1] {
            Row::Sign(p, Text(sign)) => Formula::atom(&poly(p), (*sign).into()),
            &Row::Root { var, poly: p, index, sign: Text(sign) } => Formula::root(RootAtom {
                var: Var::new(var.get()),
                poly: poly(&p).into(),
                index,
                sign,
            }),
            row => panic!("the clause holds {row:?}"),
        };
        atom.negated_if(literal.is_negative())
    }))
}

#[test]
fn every_mutant_of_a_cell_lemma_that_passes_is_true_on_a_grid() {
    let ((goal, entry), budget) = (disc(), Budget::unlimited());
    let mutants =
        mutants(&entry).into_iter().filter_map(|m| serde_json::from_value::<Entry>(m).ok());
    let (passed, caught): (Vec<_>, Vec<_>) =
        mutants.partition(|m| m.verify(&goal.problem, &budget).is_ok());
    assert!(caught.len() > 10 * passed.len() && !passed.is_empty());
    let tenths = |n: i64| Algebraic::from(Rational::new(n.into(), 10.into()));
    for mutant in passed {
        let Entry::Unsat(refutation) = &mutant else { panic!("a mutant keeps its answer") };
        let (clause, mut model) = (first_clause(refutation), Model::default());
        for (x, y) in (-12..=12).flat_map(|x| (-12..=12).map(move |y| (x, y))) {
            model.reals.set(Var::new(1), tenths(x));
            model.reals.set(Var::new(2), tenths(y));
            assert!(model.holds(&clause, &budget).unwrap(), "{mutant:?}");
        }
    }
}

#[test]
fn a_certificate_does_not_depend_on_the_order_of_declarations() {
    let text = "x^2 + y^2 < 1 /\\ y - x > max(x, 2)";
    let entry = certify(&Goal::new(&format!("vars x y; {text}")), "mcsat");
    assert!(verify(&Goal::new(&format!("vars u y x; {text}")), &entry).is_ok());
}

#[test]
fn a_model_is_evaluated_exactly() {
    let goal = Goal::new(
        "bools p; vars x y; p /\\ x^2 = 2 /\\ y^2 = x /\\ y > 0 /\\ sqrt(x) = y /\\ x/y = y",
    );
    let entry = certify(&goal, "mcsat");
    assert_eq!(verify(&goal, &entry), Ok(Verified::default()));
    for (pointer, value, expected) in [
        ("/sat/reals/0/1/root/1", json!(0), "assertion 1 is false"),
        ("/sat/reals/1/1/root/1", json!(2), "no root with that index"),
        ("/sat/reals/1/1/root/0/0", json!("-3"), "assertion 1 is false"),
        ("/sat/reals/0/1", json!({"rational": "665857/470832"}), "assertion 1 is false"),
        ("/sat/bools/0/1", json!(false), "assertion 1 is false"),
        ("/sat/reals/1/0", json!("x"), "no such variable"),
    ] {
        assert!(rejection(&goal, &mutated(&entry, pointer, value)).contains(expected), "{pointer}");
    }
}

#[test]
fn a_file_that_is_cut_or_of_another_version_is_refused() {
    let entries = vec![serde_json::from_value(square_by_identity().1).unwrap(), Entry::Unknown];
    let text = Certificate { entries }.to_json();
    let read = |text: &str| Certificate::from_json(text.as_bytes());
    assert_eq!(read(&text).unwrap().entries.len(), 2);
    assert!(matches!(read(&text[..text.len() / 2]), Err(FormatError::Syntax(_))));
    assert!(matches!(read(&text.replace("n\":1", "n\":3")), Err(FormatError::Version(3))));
    assert!(matches!(read(&text.replace("budan-", "")), Err(FormatError::Format)));
    assert!(matches!(read(&text.replace("\"2\"", "\"2/0\"")), Err(FormatError::Syntax(_))));
    assert!(read(&"[".repeat(100_000)).is_err());
}

#[test]
fn the_checker_obeys_its_budget() {
    let (goal, entry) = square_by_identity();
    let huge = mutated(&entry, "/unsat/steps/3/by/identity/0/1/0/2", json!(1_000_000));
    let (entry, budget): (Entry, _) = (serde_json::from_value(huge).unwrap(), Budget::unlimited());
    let result = budget.within(100_000, || Ok(entry.verify(&goal.problem, &budget)));
    assert_eq!(result, Ok(Some(Err(Failure::Stopped(Stopped::Steps)))));
}

#[test]
fn the_checker_imports_no_search_and_no_floating_point() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src/proof/check");
    let banned =
        ["engine", "tactic::", "strategy", "real::", "f64", "Float", ".factors(", "square_free("];
    let paths = std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    for path in paths.filter(|path| !path.ends_with("tests.rs")) {
        let text = std::fs::read_to_string(path).unwrap();
        assert_eq!(banned.iter().find(|word| text.contains(**word)), None);
    }
}
