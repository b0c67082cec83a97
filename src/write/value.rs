//! Prints names, strings, values and models. Irrational numbers take Z3's `root-obj` form.

use std::borrow::Cow;

use num_traits::{One, Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::logic::{Model, Sort, Value, Vars};
use crate::num::{Int, Rational};
use crate::poly::Var;
use crate::problem::smtlib::lexer::is_symbol_byte;
use crate::real::Algebraic;

const RESERVED: &str = "_ ! as let exists forall match par lambda BINARY DECIMAL HEXADECIMAL \
    NUMERAL STRING assert echo exit pop push reset";

/// A name, in bars if it needs them. The standard has no way to write a bar in a name.
pub fn symbol(name: &str) -> Cow<'_, str> {
    let simple = name.bytes().all(is_symbol_byte)
        && !matches!(name.as_bytes(), [] | [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..])
        && !RESERVED.split(' ').any(|word| word == name);
    if simple { name.into() } else { format!("|{}|", name.replace('|', "_")).into() }
}

pub fn string_literal(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

pub fn value_text(value: &Value, budget: &Budget) -> Result<String, Stopped> {
    match value {
        Value::Bool(truth) => Ok(truth.to_string()),
        Value::Real(number) => algebraic_text(number, budget),
    }
}

/// The reply to `get-model`. It defines `/0`, as Z3 does, if the model divides by zero.
pub fn model_text(
    model: &Model,
    declared: &[Var],
    vars: &Vars,
    budget: &Budget,
) -> Result<String, Stopped> {
    let mut text = String::from("(\n");
    for &var in declared {
        let (sort, value) = match vars.sort(var) {
            Sort::Bool => ("Bool", model.bool(var).to_string()),
            Sort::Real => ("Real", algebraic_text(&model.real(var), budget)?),
        };
        text += &format!("  (define-fun {} () {sort} {value})\n", symbol(&vars.name(var)));
    }
    if !model.by_zero.is_empty() {
        text += "  (define-fun /0 ((x!0 Real) (x!1 Real)) Real ";
        for (dividend, quotient) in &model.by_zero {
            let [dividend, quotient] = [dividend, quotient].map(|x| algebraic_text(x, budget));
            text += &format!("(ite (= x!0 {}) {} ", dividend?, quotient?);
        }
        text += &format!("0.0{})\n", ")".repeat(model.by_zero.len()));
    }
    Ok(text + ")")
}

pub(super) fn rational_text(value: &Rational) -> String {
    let (numerator, denominator) = (value.numer().abs(), value.denom());
    let magnitude = match denominator.is_one() {
        true => format!("{numerator}.0"),
        false => format!("(/ {numerator}.0 {denominator}.0)"),
    };
    if value.is_negative() { format!("(- {magnitude})") } else { magnitude }
}

fn algebraic_text(number: &Algebraic, budget: &Budget) -> Result<String, Stopped> {
    if let Some(rational) = number.as_rational() {
        return Ok(rational_text(rational));
    }
    let poly = number.minimal_poly();
    let terms = poly.coefficients().iter().enumerate().rev().filter(|(_, c)| !c.is_zero());
    let terms: Vec<_> = terms.map(|(degree, c)| monomial_text(c, degree)).collect();
    Ok(format!("(root-obj (+ {}) {})", terms.join(" "), number.root_index(budget)? + 1))
}

fn monomial_text(coefficient: &Int, degree: usize) -> String {
    let factor = match coefficient.is_negative() {
        true => format!("(- {})", coefficient.abs()),
        false => coefficient.to_string(),
    };
    let power = match degree {
        0 => return factor,
        1 => "x".to_owned(),
        _ => format!("(^ x {degree})"),
    };
    if coefficient.is_one() { power } else { format!("(* {factor} {power})") }
}
