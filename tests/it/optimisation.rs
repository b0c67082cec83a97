//! Minima and maxima from the command line and in SMT-LIB, and their certificates.

use serde_json::{Value as Json, json};

use crate::support::{Folder, budan};

const XY: &str = "(declare-const x Real)(declare-const y Real)";

fn dialogue(text: &str) -> String {
    Folder::new().feed("check --jobs 1 -", format!("{XY}\n{text}")).out
}

#[test]
fn objectives_are_lexicographic_and_follow_the_stack() {
    insta::assert_snapshot!(dialogue(
        "(assert (<= (+ (* x x) (* y y)) 1))
         (push)(maximize (* x y))(minimize x)(check-sat)(get-objectives)(get-value (y))(pop)
         (check-sat)(get-objectives)
         (reset-assertions)(declare-const z Real)
         (push)(assert (< z 3))(maximize z)(check-sat)(get-objectives)(pop)
         (push)(minimize (* z z z))(check-sat)(get-objectives)
         (assert (< z z))(check-sat)"
    ));
}

#[test]
fn bad_objectives_are_named() {
    let errors =
        ["(minimize (> x 0))", "(maximize (+ x w))", "(minimize x)(get-objectives)"].map(dialogue);
    let lines = ["minimize -f 'x > 0'", "maximize -f w p.smt2", "minimize -f x --gap=-1"];
    let folder = Folder::new().with("p.smt2", format!("{XY}(check-sat)"));
    insta::assert_snapshot!(errors.concat() + &lines.map(|line| folder.run(line).err).concat());
}

#[test]
fn json_has_the_bounds_and_the_exact_value() {
    let answer: Json =
        serde_json::from_str(&budan("minimize --json -f 'x^2 - x'").success()).unwrap();
    assert_eq!(
        answer["objectives"],
        json!([{"lower": -0.25, "upper": -0.25, "exact": "-1/4", "attained": true}])
    );
    assert_eq!(answer["model"]["x"]["exact"], "1/2");
}

/// A folder with the constraints, and the certificate for a maximum under them.
fn certified(term: &str, constraints: &str) -> (Folder, Json) {
    let folder = Folder::new().with("g.goal", constraints);
    folder.run(&format!("maximize -f '{term}' g.goal --certificate c.json")).success();
    folder.run("verify g.goal c.json").success();
    let certificate = serde_json::from_str(&folder.read("c.json")).unwrap();
    (folder, certificate)
}

/// What `verify` says of `certificate` with a part of its optimum replaced, if it accepts that.
fn forged(folder: &Folder, certificate: &Json, part: &str, value: Json) -> Option<String> {
    let mut forgery = certificate.clone();
    *forgery.pointer_mut(&format!("/entries/0/optimal/0{part}")).expect(part) = value;
    std::fs::write(folder.path("forged.json"), forgery.to_string()).unwrap();
    let run = folder.run("verify g.goal forged.json");
    let is_partial = run.out.contains("objectives that lack");
    assert!(run.status == 1 || run.status == if is_partial { 3 } else { 0 }, "{run:?}");
    (run.status != 1).then_some(run.out)
}

#[test]
fn a_forged_optimum_is_refused_and_a_weakened_one_says_less() {
    let (folder, certificate) = certified("x*y", "x^2 + y^2 <= 2");
    let forge = |part, value| forged(&folder, &certificate, part, value);
    for (part, value) in [
        ("/term", json!("x*y + 1")),
        ("/term", json!("x*y\n")),
        ("/term", json!("x*y # + 1")),
        ("/term", json!(null)),
        ("/maximize", json!(false)),
        ("/reached/0", json!({"rational": "2"})),
        ("/bound/value", json!({"rational": "1/2"})),
        ("/bound/value", json!(null)),
        ("/bound/strict", json!(true)),
        ("/approach", certificate["entries"][0]["optimal"][0]["bound"]["refutation"].clone()),
    ] {
        assert_eq!(forge(part, value.clone()), None, "{part} = {value}");
    }
    assert!(
        forge("/reached", json!(null)).unwrap().starts_with("verified always <= 1, and no point")
    );
    assert!(
        forge("/bound", json!(null))
            .unwrap()
            .starts_with("verified no bound, and at some point >= 1")
    );

    let (folder, certificate) = certified("x", "x < 1");
    assert_eq!(forged(&folder, &certificate, "/bound", json!(null)), None);
    assert_eq!(forged(&folder, &certificate, "/bound/value", json!({"rational": "2"})), None);
}

/// A box around a solution of `x^2 + c = 0`, with an inverse slope.
fn enclosure(c: &str, [centre, radius]: [&str; 2], factors: &[&str], equations: &[u32]) -> Json {
    let table = json!([{"declared": "x"}, {"poly": [["1", [[1, 2]]], [c, []]]}]);
    let cube =
        json!({"table": table, "equations": equations, "sides": [[1, centre, radius, factors]]});
    json!([{"rational": "-2"}, {"box": cube}])
}

#[test]
fn a_box_counts_only_if_it_must_hold_a_solution() {
    let (folder, mut certificate) = certified("x", "x^2 = 2");
    certificate["entries"][0]["optimal"][0]["bound"] = json!(null);
    let holds = |goal: &str, reached| {
        std::fs::write(folder.path("g.goal"), goal).unwrap();
        forged(&folder, &certificate, "/reached", reached).is_some()
    };
    let around = ["7/5", "1/10"];
    assert!(holds("x^2 = 2", enclosure("-2", around, &["1/3"], &[2])));
    assert!(!holds("x^2 = 2", enclosure("-2", ["1", "1/10"], &["1/2"], &[2])), "no root inside");
    assert!(!holds("x^2 = 2", enclosure("-2", around, &["0"], &[2])), "a singular inverse");
    assert!(!holds("x^2 = 2", enclosure("-2", ["7/5", "0"], &[], &[2])), "a point that misses");
    assert!(!holds("x^2 = 2", enclosure("-2", around, &["1/3"], &[])), "no equation");
    assert!(!holds("x^2 = 3", enclosure("-2", around, &["1/3"], &[2])), "another equation");
    assert!(!holds("x^2 = -2", enclosure("2", ["0", "1"], &["1/100"], &[2])), "no root at all");
    assert!(
        !holds("x^2 = 2 and x < 1.41", enclosure("-2", around, &["1/3"], &[2])),
        "an open sign"
    );
    assert!(
        !holds("x^2 = 2 and y^2 < 0", enclosure("-2", around, &["1/3"], &[2])),
        "a missing side"
    );
}

#[test]
fn verify_counts_the_objectives_that_a_certificate_leaves_out() {
    let script = format!("{XY}(assert (<= 0 x y 1))(minimize x)(maximize y)(check-sat)");
    let folder =
        Folder::new().with("p.smt2", script).with("plain.smt2", format!("{XY}(check-sat)"));
    folder.run("check p.smt2 --certificate c.json").success();
    folder.run("verify p.smt2 c.json").success();
    let mut certificate: Json = serde_json::from_str(&folder.read("c.json")).unwrap();
    certificate["entries"][0]["optimal"].as_array_mut().unwrap().pop();
    let folder = folder.with("short.json", certificate.to_string());
    folder.run("check plain.smt2 --certificate model.json").success();
    for (file, open) in [("short.json", 1), ("model.json", 2)] {
        let run = folder.run(&format!("verify p.smt2 {file}"));
        assert!(run.status == 3 && run.out.ends_with(&format!("a point: {open}\n")), "{run:?}");
    }
}
