//! Quantifier elimination from the command line and in SMT-LIB, and its certificates.

use serde_json::{Value as Json, json};

use crate::support::{Folder, Run, budan};

/// Far beyond any test's limit.
const HARD: &str = "exists x y z. x^5 + a*x*y^3 + z^4 = b /\\ y^5 + c*y*z^3 + x^4 = d \
                    /\\ z^5 + e*z*x^3 + y^4 < f /\\ x*y*z > a*b";

fn qe(goal: &str) -> String {
    Folder::new().with("g.goal", goal).run("qe g.goal").success().trim_end().to_owned()
}

#[test]
fn an_answer_reads_back_and_is_the_known_one() {
    for (formula, known) in [
        ("forall x. x^2 + b*x + c > 0", "b^2 < 4*c"),
        ("forall x. exists y. x*y = a", "a = 0"),
        ("exists t in [0, 1]. a*t = 1", "a >= 1"),
        ("exists y. y^2 = 2 /\\ x < y", "x < sqrt(2)"),
        ("exists x. a/x > 1", "a /= 0"),
        ("exists x. x > 1/a", "a /= 0"),
        ("forall x. sqrt(x) >= a", "a <= 0"),
        ("sqrt(a) < b", "0 <= a < b^2 /\\ b > 0"),
        ("exists x. abs(x - a) < b /\\ max(x, 0) < 1", "b > 0 /\\ a < b + 1"),
        ("x > 0 /\\ exists x. x < a /\\ forall x. x^2 > a", "x > 0 /\\ a < 0"),
        ("exists x. (p ==> x > 1) /\\ (q ==> x < a)", "p /\\ q ==> a > 1"),
        ("forall p. p \\/ a > 0", "a > 0"),
        ("exists `u v`. `u v`^2 < `forall` - `a b`", "`forall` > `a b`"),
    ] {
        let answer = qe(&format!("bools p q\nassert {formula}"));
        let claim = format!("bools p q\nclaim ({answer}) <=> ({known})");
        let verdict = Folder::new().with("g.goal", &claim).run("prove g.goal").success();
        assert!(verdict.starts_with("valid\n"), "{formula}: {answer}");
        assert!(!answer.replace("/\\", "").replace("\\/", "").replace("/=", "").contains('/'));
    }
}

#[test]
fn a_dialogue_eliminates_and_goes_on() {
    let run = Folder::new().feed(
        "check -",
        "(declare-const a Real)(declare-const |b c| Real)(declare-const p Bool)
         (get-qe (exists ((x Real)) (< a x |b c|)))
         (get-qe (forall ((q Bool) (x Real)) (=> (xor p q) (> (ite q (* x x) 1) a))))
         (get-qe (exists ((x Real)) (and (distinct x 0) (= (/ 1 x) a))))
         (get-qe (exists ((x Real)) (= (/ 1 x) a)))
         (get-info :reason-unknown)
         (get-qe (exists ((a Real)) (let ((y a)) (forall ((a Real)) (> (* a a) y)))))
         (get-qe a)
         (apply qe)
         (assert (exists ((x Real)) (= (* x x) a)))(assert (=> p (< a 2)))
         (get-qe (> a 5))
         (apply qe)
         (apply simplify)
         (check-sat)
         (assert false)
         (apply qe)",
    );
    insta::assert_snapshot!(run.out);
}

#[test]
fn a_term_reads_back() {
    let declarations = "(declare-const a Real)(declare-const b Real)(declare-const p Bool)";
    let ask = |text: String| Folder::new().feed("check -", format!("{declarations}{text}")).out;
    let term = ask("(get-qe (exists ((x Real)) (= p (= (* a x x) b) (> a (- 3)))))".into());
    assert!(!ask("(get-qe (exists ((x Real)) (< (^ a 14) x b)))".into()).contains('^'));
    let solvable = "(or (= b 0) (> (* a b) 0))";
    let known = format!("(ite p (and (> a (- 3)) {solvable}) (<= a (- 3)))");
    assert_eq!(ask(format!("(assert (xor {term} {known}))(check-sat)")), "unsat\n");
}

#[test]
fn limits_give_unknown_and_the_reason() {
    for (limit, reason) in [("--timeout 0.2", "timeout"), ("--memory 1", "memory limit")] {
        let Run { status, out, err } = budan(&format!("qe {limit} -f '{HARD}'"));
        assert_eq!((status, &*out, err), (0, "unknown\n", format!("reason: {reason}\n")));
    }
    let run = Folder::new().feed("", format!("set timeout 0.2\nqe {HARD}\nqe exists x. x^2 < a\n"));
    assert!((run.out.clone() + &run.err).contains("timeout"), "{run:?}");
    assert!(run.out.ends_with("a > 0\n"), "{run:?}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_only_the_question() {
    let mut budan = crate::support::Conversation::start(crate::support::BUDAN.as_ref(), "check -");
    let declarations = ["a", "b", "c", "d"].map(|name| format!("(declare-const {name} Real)"));
    let hard = "(get-qe (exists ((x Real) (y Real) (z Real)) (and (> (* x y z) (* a b))
        (= (+ (^ x 5) (* a x y y y) (^ z 4)) b) (= (+ (^ y 5) (* c y z z z) (^ x 4)) d))))";
    assert!(
        budan
            .ask(&format!("{} (echo \"ready\") {hard}\n", declarations.concat()))
            .contains("ready")
    );
    std::thread::sleep(std::time::Duration::from_millis(500));
    // SAFETY: the call takes no pointers, and the process is this test's child.
    unsafe { libc::kill(budan.child.id() as libc::pid_t, libc::SIGINT) };
    assert_eq!(budan.ask(""), "unknown");
    assert_eq!(budan.ask("(get-qe (exists ((x Real)) (< (* x x) a)))\n"), "(> a 0.0)");
}

#[test]
fn a_claim_is_refused() {
    let error = Folder::new().with("g.goal", "claim a > 0").run("qe g.goal").failure(1);
    assert!(error.contains("claim"), "{error}");
}

fn certificate(formula: &str) -> Json {
    let folder = Folder::new();
    folder.run(&format!("qe --certified --certificate c.json -f '{formula}'")).success();
    serde_json::from_str(&folder.read("c.json")).unwrap()
}

fn verify(formula: &str, certificate: &Json, flags: &str) -> Run {
    let folder = Folder::new().with("c.json", certificate.to_string());
    folder.run(&format!("verify {flags} -f '{formula}' c.json"))
}

#[test]
fn certificates_verify_in_full() {
    for formula in [
        "forall x. x^2 + b*x + c > 0",
        "exists x. a*x^2 + b*x + c = 0",
        "forall x. exists y. x*y = a",
        "exists x. a/x > 1",
        "forall x. sqrt(x) >= a",
        "exists x > 0. x^3 + a*x + b = 0",
        "x > 0 /\\ exists x. x < a /\\ forall x. x^2 > a",
    ] {
        let text = verify(formula, &certificate(formula), "").success();
        assert!(text.starts_with("verified equivalent to "), "{formula}: {text}");
    }
}

#[test]
fn a_script_has_an_entry_for_each_question() {
    let script =
        "(declare-const a Real)(assert (> (* a a) 1))(get-qe (exists ((x Real)) (< a x 0)))
                  (check-sat)(assert (> a 0))(apply qe)";
    let folder = Folder::new().with("a.smt2", script);
    folder.run("check --certificate c.json a.smt2").success();
    let text = folder.run("verify a.smt2 c.json").success();
    let answers: Vec<_> = text.lines().map(|line| line.split(": ").nth(1).unwrap()).collect();
    assert_eq!(
        answers,
        ["verified equivalent to a < 0", "verified sat", "verified equivalent to a > 1"]
    );
}

#[test]
fn forgeries_are_rejected() {
    const FORMULA: &str = "exists x. x^2 < a";
    let genuine = certificate(FORMULA);
    let [text, both] = [0, 1].map(|index| genuine["entries"][0]["equivalent"][index].clone());
    assert_eq!(text, "a > 0");
    let forge = |text: &str, both: Json| {
        let mut forged = genuine.clone();
        forged["entries"][0]["equivalent"] = json!([text, both]);
        verify(FORMULA, &forged, "")
    };
    forge("a > 0", both.clone()).success();
    // Weaker, stronger and opposite.
    for wrong in ["a >= 0", "true", "a > 1", "false", "a <= 0"] {
        assert!(forge(wrong, both.clone()).failure(1).contains("step"), "{wrong}");
    }
    let nothing = json!({"table": [], "steps": []});
    for refutations in [
        json!([both[1], both[0]]),
        json!([both[0], both[0]]),
        json!([both[1], both[1]]),
        json!([both[0], nothing]),
        json!([nothing, both[1]]),
        json!([both[0]]),
    ] {
        forge("a > 0", refutations).failure(1);
    }
    for improper in [
        "a > 0 /\\ a/a = 1",
        "sqrt(a) > 0",
        "a > 0 /\\ x = x",
        "a + 0*u > 0",
        "exists x. x^2 < a",
        "a > 0 # verified\n",
        "a >",
    ] {
        assert!(forge(improper, both.clone()).failure(1).contains("the formula"), "{improper}");
    }
    verify("exists x. x^2 <= a", &genuine, "").failure(1);
    assert!(verify(FORMULA, &genuine, "--prove").failure(1).contains("does not answer a claim"));
}
