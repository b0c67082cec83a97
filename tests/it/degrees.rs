//! Polynomials of high degree.

use crate::support::{Folder, Run, budan};

#[test]
fn a_trinomial_of_degree_9999_is_decided_in_little_memory() {
    let check = |formula| budan(&format!("check --memory 64 --model -f '{formula}'")).success();
    assert_eq!(check("x^9999 + x = 3"), "sat\nx = 1.000069… (root 1 of x^9999 + x - 3)\n");
    assert_eq!(check("x^9999 + x = 3 and x > 1.00007"), "unsat\n");
    assert_eq!(budan("check --certified -f 'x^999 + x = 3 and x > 1.0007'").success(), "unsat\n");
}

#[test]
fn the_toplevel_decides_it_under_a_timeout() {
    let out =
        Folder::new().feed("--timeout 600", "assert x^9999 + x = 3\ncheck\nmodel\n").success();
    assert!(out.contains("sat\n") && out.contains("root 1 of x^9999 + x - 3"), "{out}");
}

/// Checks that `x` may be the root with this index, of the polynomial with these terms.
fn verify(formula: &str, terms: &[(usize, i32)], index: usize) -> Run {
    let mut coefficients = vec!["0".to_owned(); terms[0].0 + 1];
    terms.iter().for_each(|&(degree, c)| coefficients[degree] = c.to_string());
    let reals = format!(r#"[["x", {{"root": [{coefficients:?}, {index}]}}]]"#);
    let entry = format!(r#"{{"sat": {{"reals": {reals}, "bools": [], "by-zero": []}}}}"#);
    let file = format!(r#"{{"format": "budan-certificate", "version": 1, "entries": [{entry}]}}"#);
    Folder::new().with("a.json", file).run(&format!("verify -f '{formula}' a.json"))
}

#[test]
fn a_forged_root_of_a_sparse_polynomial_is_rejected() {
    let (simple, double) = ([(301, 1), (1, -3), (0, 1)], [(300, 1), (150, -4), (0, 4)]);
    verify("x^301 + 1 = 3*x and x > 1", &simple, 2).success();
    verify("x^150 = 2 and x > 0", &double, 1).success();
    verify("x = 0", &[(301, 1), (2, -2)], 0).success();
    for (formula, terms, index, cause) in [
        ("x^301 + 1 = 3*x and x > 1", &simple, 1, "is false"),
        ("x^301 + 2 = 3*x", &simple, 2, "is false"),
        ("3*x = 1", &simple, 1, "is false"),
        ("x = 0", &simple, 1, "is false"),
        ("x > 0", &simple, 3, "no root with that index"),
        ("x > 0", &double, 2, "no root with that index"),
        ("x >= 0", &[(300, 1), (150, -4), (0, 5)], 0, "no root with that index"),
    ] {
        let error = verify(formula, terms, index).failure(1);
        assert!(error.contains(cause), "{formula}: {error}");
    }
}
