//! Models whose coordinates are algebraic numbers that depend on one another.

use crate::support::{Folder, Run};

/// The first corners of a regular nonagon on the unit circle, and the length of a diagonal.
fn nonagon() -> String {
    let turn = |k: usize| {
        let j = k - 1;
        format!("x{k} = x{j}*x1 - y{j}*y1 and y{k} = x{j}*y1 + y{j}*x1")
    };
    let turns: Vec<String> = (2..=4).map(turn).collect();
    let first = "8*x1^3 - 6*x1 + 1 = 0 and x1^2 + y1^2 = 1";
    format!("{first} and {} and d > 0 and d^2 = (x4 - x1)^2 + (y4 - y2)^2", turns.join(" and "))
}

#[test]
fn a_regular_polygon_is_certified_by_a_tower() {
    let (folder, formula) = (Folder::new(), nonagon());
    assert_eq!(
        folder.run(&format!("check --certificate a.json -f '{formula}'")).success(),
        "sat\n"
    );
    let file = folder.read("a.json");
    assert!(file.contains(r#""version":2"#) && file.contains(r#""tower":[["#), "{file}");
    folder.run(&format!("verify -f '{formula}' a.json")).success();
    let other = formula.replace("d > 0", "d < 0");
    assert!(folder.run(&format!("verify -f '{other}' a.json")).failure(1).contains("is false"));
}

/// Checks a model in which `x` and `y` are these entries of a tower.
fn verify(formula: &str, [x, y]: [usize; 2], tower: &[&str]) -> Run {
    let reals = format!(r#"[["x", {{"tower": {x}}}], ["y", {{"tower": {y}}}]]"#);
    let tower = tower.join(", ");
    let model = format!(r#"{{"reals": {reals}, "bools": [], "by-zero": [], "tower": [{tower}]}}"#);
    let entries = format!(r#""entries": [{{"sat": {model}}}]"#);
    let file = format!(r#"{{"format": "budan-certificate", "version": 2, {entries}}}"#);
    Folder::new().with("a.json", file).run(&format!("verify -f '{formula}' a.json"))
}

const ROOT_OF_TWO: &str = r#"[[["1", [[1, 2]]], ["-2", []]], 1]"#;
const LOWER_ROOT_OF_FIRST: &str = r#"[[["1", [[2, 2]]], ["-1", [[1, 1]]]], 0]"#;

#[test]
fn a_tower_gives_values_over_earlier_ones() {
    verify("x^2 = 2 and y^2 = x and y < 0", [1, 2], &[ROOT_OF_TWO, LOWER_ROOT_OF_FIRST]).success();
    let product = r#"[[["1", [[3, 1]]], ["-1", [[1, 1], [2, 1]]]], 0]"#;
    verify("x^3 = y and y < 0", [2, 3], &[ROOT_OF_TWO, LOWER_ROOT_OF_FIRST, product]).success();
}

#[test]
fn a_forged_tower_is_rejected() {
    let none = r#"[[["1", [[2, 2]]], ["1", [[1, 1]]]], 0]"#;
    let vanishing = r#"[[["1", [[1, 2], [2, 1]]], ["-2", [[2, 1]]]], 0]"#;
    for (formula, places, tower, cause) in [
        ("y^2 = x and y > 0", [1, 2], [ROOT_OF_TWO, LOWER_ROOT_OF_FIRST], "is false"),
        ("y^2 = x", [2, 1], [ROOT_OF_TWO, LOWER_ROOT_OF_FIRST], "is false"),
        ("y^2 = x", [2, 1], [LOWER_ROOT_OF_FIRST, ROOT_OF_TWO], "out of order"),
        ("y < x", [1, 1], [ROOT_OF_TWO, LOWER_ROOT_OF_FIRST], "out of place"),
        ("y < x", [1, 3], [ROOT_OF_TWO, LOWER_ROOT_OF_FIRST], "out of place"),
        ("y^2 = -x", [1, 2], [ROOT_OF_TWO, none], "does not exist"),
        ("y < x", [1, 2], [ROOT_OF_TWO, vanishing], "does not exist"),
    ] {
        let error = verify(formula, places, &tower).failure(1);
        assert!(error.contains(cause), "{formula}: {error}");
    }
}

#[test]
fn a_product_of_many_dependent_square_roots_is_certified() {
    let roots = (1..=6).map(|k| format!("d{k}^2 = {k}^2*(a + b + 3) and d{k} > 0"));
    let roots = roots.collect::<Vec<_>>().join(" and ");
    let formula = format!("a^2 = 2 and b^2 = a + 2 and {roots} and m = d1*d2*d3*d4*d5*d6");
    let run = Folder::new().run(&format!("check --certified --strategy mcsat -f '{formula}'"));
    assert_eq!(run.success(), "sat\n");
}
