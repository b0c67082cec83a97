//! Rocq's notation for one operation of a term.

use std::fmt;

use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::logic::{Op, Relation, Sort, Term};
use crate::num::{Int, Rational};
use crate::poly::Var;

use super::{Obstacle, Written};

/// Rocq writes an exponent in unary.
const MAX_EXPONENT: u32 = 2000;
/// Rocq reads decimals in quadratic time, so longer numbers are written in hexadecimal.
const MAX_DECIMAL_BITS: u64 = 128;

// Rocq's levels, of which the lowest binds tightest.
const ATOM: u8 = 0;
const APPLICATION: u8 = 10;
const POWER: u8 = 30;
const OPPOSITE: u8 = 35;
const PRODUCT: u8 = 40;
const SUM: u8 = 50;
const COMPARISON: u8 = 70;
const NOT: u8 = 75;
const AND: u8 = 80;
const OR: u8 = 85;
const IFF: u8 = 95;
const IMPLIES: u8 = 99;
const BINDER: u8 = 200;

/// Text, and how tightly it binds. It displays as an argument: in brackets unless it is an atom.
#[derive(Clone)]
pub struct Phrase {
    pub text: String,
    level: u8,
    /// What a sum may subtract in its place.
    opposite: Option<String>,
}

impl Phrase {
    fn new(text: impl Into<String>, level: u8) -> Self {
        Phrase { text: text.into(), level, opposite: None }
    }

    pub fn atom(text: impl Into<String>) -> Self {
        Phrase::new(text, ATOM)
    }

    pub fn applied(head: &str, arguments: impl IntoIterator<Item = impl fmt::Display>) -> Self {
        let tail: String = arguments.into_iter().map(|argument| format!(" {argument}")).collect();
        Phrase::new(format!("{head}{tail}"), if tail.is_empty() { ATOM } else { APPLICATION })
    }

    pub fn integer(value: &Int) -> Self {
        Phrase::number(&Rational::from(value.clone()))
    }

    pub fn number(value: &Rational) -> Self {
        let numerator = digits(&value.numer().abs());
        let (size, level) = match value.is_integer() {
            true => (numerator, ATOM),
            false => (format!("{numerator} / {}", digits(value.denom())), PRODUCT),
        };
        match value.numer().is_negative() {
            true => Phrase {
                text: format!("-{size}"),
                level: level.max(OPPOSITE),
                opposite: Some(size),
            },
            false => Phrase::new(size, level),
        }
    }

    /// As it stands before `->`.
    pub fn premise(&self) -> String {
        self.at(IFF)
    }

    fn at(&self, level: u8) -> String {
        if self.level <= level { self.text.clone() } else { format!("({})", self.text) }
    }

    /// `term`, given its operands and the names of variables.
    pub fn of(term: &Term, operands: &[Phrase], name: impl Fn(Var) -> String) -> Written<Self> {
        let infix = |symbol, level: u8, left, right| {
            let (a, b) = (operands[0].at(left), operands[1].at(right));
            Phrase::new(format!("{a} {symbol} {b}"), level)
        };
        let chain = |symbol, level: u8, unit| match operands {
            [] => Phrase::atom(unit),
            [only] => Phrase { opposite: None, ..only.clone() },
            _ => {
                let link = |(index, operand): (usize, &Phrase)| match &operand.opposite {
                    _ if index == 0 => operand.at(if level <= SUM { level } else { level - 1 }),
                    Some(opposite) if level == SUM => format!(" - {opposite}"),
                    _ => format!(" {symbol} {}", operand.at(level - 1)),
                };
                Phrase::new(operands.iter().enumerate().map(link).collect::<String>(), level)
            }
        };
        Ok(match term.op() {
            Op::Number(value) => Phrase::number(value),
            Op::Truth(true) | Op::Compare(Relation::Any) => Phrase::atom("True"),
            Op::Truth(false) | Op::Compare(Relation::Never) => Phrase::atom("False"),
            Op::Var(var, _) => Phrase::atom(name(*var)),
            Op::Add => chain("+", SUM, "0"),
            Op::Mul => chain("*", PRODUCT, "1"),
            Op::And => chain("/\\", AND, "True"),
            Op::Or => chain("\\/", OR, "False"),
            // Rocq reads `- 0` as the numeral 0.
            Op::Neg if operands[0].text == "0" => Phrase::applied("Ropp", operands),
            Op::Neg => Phrase {
                text: format!("- {}", operands[0].at(POWER)),
                level: OPPOSITE,
                opposite: Some(operands[0].at(PRODUCT)),
            },
            Op::Div => infix("/", PRODUCT, PRODUCT, OPPOSITE),
            Op::Pow(n) => {
                Phrase::new(format!("{} ^ {}", operands[0].at(APPLICATION), exponent(*n)?), POWER)
            }
            Op::Sqrt => Phrase::applied("sqrt", operands),
            Op::Radical(f) => Phrase::applied(&format!("root {}", exponent(f.index)?), operands),
            Op::Algebraic(_) => return Err(Obstacle::Uses("an algebraic number")),
            Op::Abs => Phrase::applied("Rabs", operands),
            Op::Min => Phrase::applied("Rmin", operands),
            Op::Max => Phrase::applied("Rmax", operands),
            Op::Ite if term.sort() == Sort::Real => Phrase::applied("ite", operands),
            Op::Ite => {
                let (test, denied) = (operands[0].premise(), operands[0].at(NOT));
                let (then, otherwise) = (&operands[1].text, &operands[2].text);
                Phrase::new(format!("({test} -> {then}) /\\ (~ {denied} -> {otherwise})"), AND)
            }
            Op::Compare(relation) => infix(symbol(*relation), COMPARISON, SUM, SUM),
            Op::Not => Phrase::new(format!("~ {}", operands[0].at(NOT)), NOT),
            Op::Implies => infix("->", IMPLIES, IFF, IMPLIES),
            Op::Iff => infix("<->", IFF, OR, OR),
            Op::Exists(_) | Op::Forall(_) => unreachable!("`quantified` writes binders"),
        })
    }

    /// A quantified `term`, given its variables as binders and its body.
    pub fn quantified(term: &Term, binders: &str, body: &Phrase) -> Self {
        let word = if matches!(term.op(), Op::Exists(_)) { "exists" } else { "forall" };
        Phrase::new(format!("{word}{binders}, {}", body.text), BINDER)
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.at(ATOM))
    }
}

/// Such as ` (x y : R) (p : Prop)`.
pub fn binders(vars: impl IntoIterator<Item = (String, Sort)>) -> String {
    let vars: Vec<_> = vars.into_iter().collect();
    let groups = vars.chunk_by(|a, b| a.1 == b.1).map(|group| {
        let names: Vec<_> = group.iter().map(|(name, _)| name.as_str()).collect();
        format!(" ({} : {})", names.join(" "), if group[0].1 == Sort::Real { "R" } else { "Prop" })
    });
    groups.collect()
}

/// Some value of this sort.
pub fn anything(sort: Sort) -> &'static str {
    if sort == Sort::Real { "0" } else { "True" }
}

/// `(head a (head b c))`, or `None` of no items.
pub fn nested(head: &str, items: &[String]) -> Option<String> {
    let (last, others) = items.split_last()?;
    let opening: String = others.iter().map(|item| format!("({head} {item} ")).collect();
    Some(format!("{opening}{last}{}", ")".repeat(others.len())))
}

pub fn exponent(n: u32) -> Written<u32> {
    if n <= MAX_EXPONENT { Ok(n) } else { Err(Obstacle::TooLarge) }
}

fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Lt => "<",
        Relation::Le => "<=",
        Relation::Gt => ">",
        Relation::Ge => ">=",
        Relation::Eq => "=",
        _ => "<>",
    }
}

fn digits(size: &Int) -> String {
    if size.bits() <= MAX_DECIMAL_BITS {
        return size.to_string();
    }
    let (mut rest, mut words) = (size.clone(), Vec::new());
    while !rest.is_zero() {
        words.push(format!("{:08x}", rest.residue(1 << 32)));
        rest = rest.div_floor(&Int::from(1_i64 << 32));
    }
    words.reverse();
    format!("0x{}", words.concat().trim_start_matches('0'))
}
