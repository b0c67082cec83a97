//! Forgeries against the cell lemma's short cut for polynomials in fixed variables.

use serde_json::{Value, json};

use crate::testing::Goal;

use super::tests::{lemma_alone, verify};

// The rows of the table.
const X: i64 = 1;
const Y: i64 = 2;
const Z: i64 = 3;

/// Coefficients, each with its exponents of `x`, `y` and `z`.
type Terms = &'static [(i64, [u32; 3])];

const JUST_X: Terms = &[(1, [1, 0, 0])];
const JUST_Y: Terms = &[(1, [0, 1, 0])];
const Y_MINUS_X: Terms = &[(1, [0, 1, 0]), (-1, [1, 0, 0])];
const Z_SQUARED_PLUS_Y: Terms = &[(1, [0, 0, 2]), (1, [0, 1, 0])];

/// The checker's objection to the lemma that leaves no `z` for these atoms. The `levels` of `x` and
/// `y` are the zero of the atom with that index, or else the whole line. Only the atoms' polynomials
/// are listed, with no coefficient, discriminant or resultant.
fn objection(atoms: &[(Terms, &str)], levels: [Option<usize>; 2]) -> String {
    let mut table = Vec::from(["x", "y", "z"].map(|name| json!({"declared": name})));
    let mut add = |row: Value| {
        table.push(row);
        table.len() as i64
    };
    let (mut polys, mut clause, mut projections) = (Vec::new(), Vec::new(), Vec::new());
    for (terms, sign) in atoms {
        let terms = terms.iter().map(|(coefficient, exponents)| {
            let powers = [X, Y, Z].into_iter().zip(exponents).filter(|(_, e)| **e > 0);
            json!([coefficient.to_string(), powers.collect::<Vec<_>>()])
        });
        let poly = add(json!({"poly": terms.collect::<Vec<_>>()}));
        polys.push(poly);
        clause.push(-add(json!({"sign": [poly, sign]})));
        projections.push(add(json!({"factors": {"of": poly, "factors": [[poly, 1]]}})));
    }
    let levels = [X, Y].into_iter().zip(levels).map(|(var, level)| match level {
        Some(atom) => json!({"section": {"var": var, "root": [polys[atom], 0]}}),
        None => json!({"sector": {"var": var, "lower": null, "upper": null}}),
    });
    let cell = json!({"levels": levels.collect::<Vec<_>>(), "last": Z, "projections": projections});
    let entry = lemma_alone(table.into(), json!(clause), json!({"cell": cell}));
    verify(&Goal::new("x^2 < 0"), &entry).map_or_else(|why| why.to_string(), |_| "none".into())
}

#[track_caller]
fn assert_objects(atoms: &[(Terms, &str)], levels: [Option<usize>; 2], expected: &str) {
    let why = objection(atoms, levels);
    assert!(why.contains(expected), "{why}");
}

#[test]
fn a_section_fixes_its_variable_only_over_fixed_variables() {
    let atoms = [(Y_MINUS_X, "="), (Z_SQUARED_PLUS_Y, "<"), (JUST_X, "=")];
    assert_eq!(objection(&atoms, [Some(2), Some(0)]), "none");
    // Each forgery holds over the sample x = y = 0, and fails at y = -1.
    assert_objects(&atoms[..2], [None, Some(0)], "do not keep the last");
    assert_objects(&atoms[1..], [Some(1), None], "do not keep the last");
}

#[test]
fn a_fixed_variable_may_stand_above_one_that_moves() {
    assert_eq!(objection(&[(JUST_Y, "="), (Z_SQUARED_PLUS_Y, "<")], [None, Some(0)]), "none");
    // It fails at x = -1.
    let moving: Terms = &[(1, [0, 0, 2]), (1, [0, 1, 0]), (1, [1, 0, 0])];
    assert_objects(&[(JUST_Y, "="), (moving, "<")], [None, Some(0)], "do not keep the last");
}

#[test]
fn a_rigid_polynomial_needs_its_resultant_with_one_that_moves() {
    let above: Terms = &[(1, [0, 0, 1]), (-1, [1, 0, 0])];
    let below: Terms = &[(1, [0, 0, 1]), (-1, [0, 1, 0])];
    let atoms = [(JUST_X, "="), (above, ">"), (below, "<"), (JUST_Y, "=")];
    assert_eq!(objection(&atoms, [Some(0), Some(3)]), "none");
    // It fails at y = 1.
    assert_objects(&atoms[..3], [Some(0), None], "do not keep the last");
    let atoms = [(JUST_Y, "="), (Y_MINUS_X, "="), (Z_SQUARED_PLUS_Y, "<")];
    assert_objects(&atoms, [None, Some(0)], "no resultant with the section");
}

#[test]
fn a_rigid_polynomial_that_vanishes_fixes_nothing() {
    // Over x = 0, `xy` is zero at y = -1 too.
    let product: Terms = &[(1, [1, 1, 0])];
    let atoms = [(JUST_X, "="), (product, "="), (Z_SQUARED_PLUS_Y, "<")];
    assert_objects(&atoms, [Some(0), Some(1)], "not a delineable factor");
}

#[test]
fn a_rigid_polynomial_keeps_its_roots_where_its_degree_drops() {
    let dropping: Terms = &[(1, [1, 0, 2]), (1, [0, 0, 1]), (-1, [0, 0, 0])];
    let z: Terms = &[(1, [0, 0, 1])];
    let with = |sign| [(JUST_X, "="), (dropping, "="), (z, sign)];
    assert_eq!(objection(&with("<"), [Some(0), None]), "none");
    assert_objects(&with(">"), [Some(0), None], "there is a solution over the sample");
}
