use proptest::prelude::*;

use crate::budget::Budget;
use crate::logic::{Formula, Op, Problem, Sort, Term, Vars};
use crate::problem::Source;
use crate::prover::Commands;
use crate::write::Script;

use super::*;

const DECLARATIONS: &str = "(declare-const x Real) (declare-const y Real) (declare-const z Real)
    (declare-const p Bool) (declare-const q Bool) (declare-const r Bool)\n";

fn reader(script: &str) -> Reader {
    Reader::of_source(Source::new("a.smt2", &format!("{DECLARATIONS}{script}")))
}

fn commands(script: &str) -> Commands<'static> {
    Commands::of_source(reader(script).source)
}

fn formulas(script: &str) -> Vec<Formula> {
    let query = reader(script).first_query().unwrap();
    Problem::new(&query.vars, &query.assertions, &Budget::unlimited()).unwrap().assertions
}

fn error(script: &str) -> String {
    reader(script).first_query().unwrap_err().brief()
}

#[test]
fn derived_forms_mean_what_they_abbreviate() {
    for (short, long) in [
        ("(< x y z)", "(and (< x y) (< y z))"),
        ("(= p q r)", "(and (= p q) (= q r))"),
        ("(distinct x y z)", "(and (not (= x y)) (not (= x z)) (not (= y z)))"),
        ("(=> p q r)", "(or (not p) (or (not q) r))"),
        ("(xor p q r)", "(not (= (not (= p q)) r))"),
        ("(< (- x y z) 0)", "(< x (+ y z))"),
        ("(< (/ x 2 4) -1.50)", "(< x (- 12))"),
        ("(= (^ |x| 2) (to_real 2))", "(= (* x (as x Real)) 2.0)"),
        ("(let ((x y) (y x)) (< x y))", "(< y x)"),
        ("(and (let ((x 1)) (let ((x (+ x x))) (< x y))) (< x 0))", "(and (< 2 y) (< x 0))"),
        ("(= (pow x (+ 1 1)) (^ y (- 2)))", "(= (* x x) (/ 1 (* y y)))"),
        ("(= (^ x 1.5) (^ y -0.5))", "(= (^ x (/ 6 4)) (/ 1 (^ y (/ 1.0 2.0))))"),
        ("(< ((as + Real) x y) 0)", "(< (+ x y) 0)"),
        ("((_ at-least 2) p q)", "(>= (+ (ite p 1 0) (ite q 1 0)) 2)"),
        ("(\u{feff}<\u{a0}x\u{2028}y\u{200b} \u{1a}z\u{2060})", "(< x y z)"),
        ("(! p :weight (1 (2)) :named n)", "p"),
    ] {
        let both = formulas(&format!("(assert {short}) (assert {long})"));
        assert_eq!(both[0], both[1], "{short}");
    }
}

#[test]
fn a_function_takes_its_arguments_all_at_once() {
    let both = formulas(
        "(define-sort Second (A B) B) (define-sort R () (Second Bool Real))
        (define-fun less ((a R) (b R)) Bool (< (+ a z) b))
        (define-fun more ((a R) (b R)) Bool (less b a))
        (assert (let ((z 5)) (more x y))) (assert (< (+ y z) x))",
    );
    assert_eq!(both[0], both[1]);
}

#[test]
fn pop_forgets_names_unless_they_are_global() {
    let script = "(push 3) (declare-const w Real) (assert p) (pop 1) (assert (> w 0)) (pop 2)";
    assert!(error(script).contains("unknown name `w`"));
    assert_eq!(formulas(&format!("(set-option :global-declarations true) {script}")), []);
}

#[test]
fn a_refused_command_changes_nothing() {
    let mut reader =
        commands("(assert (! p :named n) q) (declare-const w Real 1) (push 1 1) (pop 1)");
    assert_eq!(reader.by_ref().filter(Result::is_err).count(), 4);
    let query = reader.scope().query(&[]);
    assert_eq!(
        (query.declared.len(), query.assertions.len(), reader.scope().symbols.names().count()),
        (6, 0, 6)
    );
}

#[test]
fn errors_give_the_place_and_the_cause() {
    let scripts = [
        "(declare-const n Int) (assert (> n 0))",
        "(assert (forall ((a Int)) p))",
        "(assert (forall ((a Real)) (! (> a 0) :named n)))",
        "(assert (exists ((a Real)) a))",
        "(declare-fun pow (Real Real) Real) (assert (> (pow x 2) 0))",
        "(assert (> (sin x) 0))",
        "(declare-const b (_ BitVec 8)) (assert (= b b))",
        "(declare-sort S 0) (declare-const s S) (assert (= s s))",
        "(declare-datatype D ((abs (of Real)))) (assert (= (abs 1) (abs -1)))",
        "(define-fun f ((a Real)) Real (sin a)) (assert (> (f x) 0))",
        "(define-fun f ((n Int)) Int n (assert false)",
        "(define-fun-rec f ((a Real)) Real (+ 1 (f a)))",
        "(define-fun f ((a Real)) Bool (! (> a 0) :named n))",
        "(get-model (assert false))",
        "(assert ((as + Bool) x y))",
        "(assert (> |-1| 0))",
        "(assert (> x 1\u{200b}000))",
        "(assert (> (sqrt x) 0))",
        "(assert (> y (root-obj (+ (^ x 2) 1) 1)))",
        "(assert (> y (root-obj (- x 1) 0)))",
        "(assert (> y (root-obj (- x y) 1)))",
        "(assert (> y (root-obj (! x :named n) 1)))",
        "(assert (> (^ x y) 0))",
        "(assert (> (^ x 1000001) 0))",
        "(assert (> x p))",
        "(assert (not p q))",
        "(assert (+ x 1))",
        "(assert (x > 1))",
        "(assert (> x 1e3))",
        "(assert (dstinct x y))",
        "(assert (let ((a 1) (a 2)) p))",
        "(assert (> x 0) (check-sat)",
        "(assert (and p",
        "(assert |p)",
        "(chek-sat)",
        "(declare-const x Real)",
        "(declare-const w real)",
        "(pop 1)",
        "x > 0",
    ];
    insta::assert_snapshot!(
        scripts.map(|script| format!("{script}\n  {}", error(script))).join("\n")
    );
}

#[test]
fn terms_nest_a_hundred_thousand_deep() {
    let depth = 100_000;
    let script = format!("(assert {}p{})", "(not ".repeat(depth), ")".repeat(depth));
    let query = reader(&script).first_query().unwrap();
    assert_eq!(
        Script::of_terms(&query.assertions, &query.vars).to_string().matches("not").count(),
        depth
    );
}

#[test]
fn shared_subterms_stay_shared_when_read_and_written() {
    let script =
        format!("(assert {}(> x 0){})", "(let ((x (+ x x))) ".repeat(200), ")".repeat(200));
    let query = reader(&script).first_query().unwrap();
    assert_eq!(Term::subterms(&query.assertions).len(), 203);
    assert!(Script::of_terms(&query.assertions, &query.vars).to_string().len() < 10_000);
}

#[test]
fn written_formulas_read_back_the_same() {
    let query = reader("(assert (ite (xor p q) (<= (^ x 21) (* -1.5 y)) (or r (distinct z 1))))");
    let query = query.first_query().unwrap();
    let problem = Problem::new(&query.vars, &query.assertions, &Budget::unlimited()).unwrap();
    let text = Script::of_formulas(&problem.assertions, &query.vars).to_string();
    let body: Vec<_> = text.lines().filter(|line| !line.starts_with("(declare")).collect();
    assert_eq!(formulas(&body.join("\n")), problem.assertions);
}

#[test]
fn awkward_names_are_written_as_distinct_symbols() {
    let vars = Vars::default();
    let names = ["and", "let", "a b", "a|b", "a_b", "x'", "x'"];
    let terms = names.map(|name| Term::var(vars.declare(name, Sort::Bool), Sort::Bool));
    let text = Script::of_terms(&[Term::new(Op::Or, terms)], &vars).to_string();
    let query = Reader::of_source(Source::new("a", &text)).first_query().unwrap();
    assert_eq!(query.declared.len(), names.len());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_error_in_a_jumble_of_tokens_has_a_place(
        script in "(\\((assert|define-fun f|define-sort S|get-value|set-info :a) \
            (\\(|\\)|\\(let \\(|\\(! |\\(as |\\(_ |\\(ite |\\(\\^ |\\(- |x |p |1 |Real |:named |\\||\"|é){0,14}\\)){1,4}"
    ) {
        for error in commands(&script).filter_map(Result::err) {
            prop_assert!(error.to_string().contains("a.smt2:3:"));
        }
        // Cutting the script into commands first changes nothing up to the first error.
        let (cut, whole) = (commands(&script).find_map(Result::err), reader(&script).first_query());
        prop_assert_eq!(cut.map(|e| e.brief()), whole.err().map(|e| e.brief()));
    }
}
