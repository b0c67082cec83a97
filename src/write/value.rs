//! Prints names, strings, values and models. Irrational numbers take Z3's `root-obj` form.

use std::borrow::Cow;
use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model, Relation, Scaled, Shape, Sort, Value, Vars};
use crate::num::{Int, Rational};
use crate::poly::Var;
use crate::problem::smtlib::lexer::is_symbol_byte;
use crate::real::Algebraic;

/// The standard reserves these words, and the name of each of its commands.
const RESERVED: &str = "_ ! as let exists forall match par lambda BINARY DECIMAL HEXADECIMAL \
    NUMERAL STRING assert check-sat check-sat-assuming declare-const declare-datatype \
    declare-datatypes declare-fun declare-sort define-const define-fun define-fun-rec \
    define-funs-rec define-sort echo exit get-assertions get-assignment get-info get-model \
    get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset \
    reset-assertions set-info set-logic set-option";

/// A power up to this one is written as a plain product.
pub(super) const MAX_PLAIN_POWER: u32 = 8;
/// The same in a formula for other solvers to read, as their logics have no `^`.
const MAX_STANDARD_POWER: u32 = 1024;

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

/// How numbers are written.
#[derive(Clone, Copy)]
pub enum Notation {
    Exact,
    /// To at most this many places. As in Z3, a `?` marks a number that has more.
    Decimal(u32),
}

impl Notation {
    pub fn value(self, value: &Value, budget: &Budget) -> Result<String, Stopped> {
        match value {
            Value::Bool(truth) => Ok(truth.to_string()),
            Value::Real(number) => self.number(number, budget),
        }
    }

    /// The reply to `get-model`. What the model makes of `(/ t 0)` is the function `/0`, and what it
    /// makes of `(^ t (/ 2 3))` for a negative `t` is `^2/3`. Z3 has its own `/0` of two arguments,
    /// and refuses a definition of that one.
    pub fn model(
        self,
        model: &Model,
        declared: &[Var],
        vars: &Vars,
        budget: &Budget,
    ) -> Result<String, Stopped> {
        let mut text = String::from("(\n");
        for &var in declared {
            let (sort, value) = match vars.sort(var) {
                Sort::Bool => ("Bool", model.bool(var).to_string()),
                Sort::Real => ("Real", self.number(&model.real(var), budget)?),
            };
            text += &format!("  (define-fun {} () {sort} {value})\n", symbol(&vars.name(var)));
        }
        let quotients = model.by_zero.iter().map(|pair| ("/0".to_owned(), pair));
        let powers =
            model.radicals.iter().map(|(f, pair)| (format!("^{}/{}", f.numerator, f.index), pair));
        let mut functions: BTreeMap<String, Vec<(String, String)>> = BTreeMap::new();
        for (name, (argument, value)) in quotients.chain(powers) {
            let pair = (self.number(argument, budget)?, self.number(value, budget)?);
            let pairs = functions.entry(name).or_default();
            pairs.extend((!pairs.contains(&pair)).then_some(pair));
        }
        for (mut name, pairs) in functions {
            while declared.iter().any(|&var| *vars.name(var) == name) {
                name.push('!');
            }
            text += &format!("  (define-fun {name} ((x!0 Real)) Real ");
            for (argument, value) in &pairs {
                text += &format!("(ite (= x!0 {argument}) {value} ");
            }
            text += &format!("0.0{})\n", ")".repeat(pairs.len()));
        }
        Ok(text + ")")
    }

    fn number(self, number: &Algebraic, budget: &Budget) -> Result<String, Stopped> {
        let Notation::Decimal(places) = self else { return algebraic_text(number, budget) };
        let (digits, unit) =
            (number.to_decimal(places, budget)?, Int::from(10).power(places, budget)?);
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        let whole = whole.trim_start_matches('-');
        let magnitude = match number.as_rational().is_some_and(|value| (value * &unit).is_integer())
        {
            true => format!("{whole}.{:0<1}", fraction.trim_end_matches('0')),
            false => format!("{}?", digits.trim_start_matches('-')),
        };
        Ok(if digits.starts_with('-') { format!("(- {magnitude})") } else { magnitude })
    }
}

/// A polynomial in declared variables, with each power written as a product if it is small.
pub fn polynomial_text(value: &Scaled, vars: &Vars) -> String {
    sum_text(value, vars, MAX_PLAIN_POWER)
}

fn sum_text(value: &Scaled, vars: &Vars, max_plain_power: u32) -> String {
    let join = |operator: &str, mut parts: Vec<String>| match parts.len() {
        0 => "0.0".into(),
        1 => parts.remove(0),
        _ => format!("({operator} {})", parts.join(" ")),
    };
    let summands = value.numerator().terms().iter().map(|(monomial, coefficient)| {
        let number = Rational::new(coefficient.clone(), value.denominator().clone());
        let number = (!number.is_one() || monomial.is_one()).then(|| rational_text(&number));
        let powers = monomial.powers().flat_map(|(var, exponent)| {
            let name = symbol(&vars.name(var)).into_owned();
            match exponent {
                _ if exponent <= max_plain_power => vec![name; exponent as usize],
                _ => vec![format!("(^ {name} {exponent})")],
            }
        });
        join("*", number.into_iter().chain(powers).collect())
    });
    join("+", summands.collect())
}

/// A formula without quantifiers or defined variables, as a term in which only variables are negated.
pub fn formula_text(formula: &Formula, vars: &Vars) -> String {
    let (mut text, mut stack) = (String::new(), vec![Some(formula.clone())]);
    while let Some(item) = stack.pop() {
        let Some(formula) = item else {
            text.push(')');
            continue;
        };
        let signed = |operand: &Formula| operand.clone().negated_if(formula.is_negated());
        let (head, operands) = match formula.shape() {
            Shape::And(all) if formula.is_negated() => {
                ("(or".into(), all.iter().map(signed).collect())
            }
            Shape::And(all) => ("(and".into(), all.to_vec()),
            Shape::Iff([a, b]) => ("(=".into(), vec![a.clone(), signed(b)]),
            Shape::Ite([c, a, b]) => ("(ite".into(), vec![c.clone(), signed(a), signed(b)]),
            Shape::Bool(_) if formula.is_negated() => ("(not".into(), vec![!&formula]),
            Shape::Bool(var) => (symbol(&vars.name(*var)).into_owned(), Vec::new()),
            _ => (atom_text(&formula, vars), Vec::new()),
        };
        text.extend((!text.is_empty()).then_some(' '));
        text.push_str(&head);
        stack.extend((!operands.is_empty()).then_some(None));
        stack.extend(operands.into_iter().rev().map(Some));
    }
    text
}

fn atom_text(formula: &Formula, vars: &Vars) -> String {
    let Some(atom) = formula.as_atom() else { return formula.is_true().to_string() };
    let relation = match atom.relation {
        Relation::Lt => "<",
        Relation::Le => "<=",
        Relation::Gt => ">",
        Relation::Ge => ">=",
        Relation::Eq => "=",
        _ => "distinct",
    };
    format!(
        "({relation} {} 0.0)",
        sum_text(&crate::poly::Poly::clone(atom.poly).into(), vars, MAX_STANDARD_POWER)
    )
}

/// One goal of the conjuncts of `formula`, as Z3 replies to `apply`.
pub fn goals_text(formula: &Formula, vars: &Vars) -> String {
    let conjuncts = formula.conjuncts().unwrap_or(std::slice::from_ref(formula));
    let lines = conjuncts.iter().filter(|conjunct| !conjunct.is_true());
    let lines: String = lines.map(|line| format!("  {}\n", formula_text(line, vars))).collect();
    format!("(goals\n(goal\n{lines}  :precision precise :depth 1)\n)")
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
    number.prepare_to_print(budget);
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
