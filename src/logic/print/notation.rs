//! How operators and names are spelled, for the reader and the printer alike.

use crate::logic::{Op, Relation};

/// How tightly an operator binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Quantifier,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    /// What follows a minus sign in a sum.
    Summand,
    Product,
    Negation,
    Power,
    Primary,
}

impl Precedence {
    /// A function binds as a `Primary`.
    pub fn of(op: &Op) -> Self {
        match op {
            Op::Exists(_) | Op::Forall(_) => Self::Quantifier,
            Op::Iff => Self::Iff,
            Op::Implies => Self::Implies,
            Op::Or => Self::Or,
            Op::And => Self::And,
            Op::Not => Self::Not,
            Op::Compare(Relation::Any | Relation::Never) => Self::Primary,
            Op::Compare(_) => Self::Comparison,
            Op::Add => Self::Sum,
            Op::Mul | Op::Div => Self::Product,
            Op::Neg => Self::Negation,
            Op::Pow(_) | Op::Radical(_) => Self::Power,
            _ => Self::Primary,
        }
    }
}

/// A variable's name as it is written in a formula: in backquotes unless it is a plain word.
pub fn quoted(name: &str) -> String {
    const RESERVED: [&str; 5] = ["and", "or", "not", "true", "false"];
    let starts = |c: char| c.is_alphabetic() || c == '_';
    let continues = |c: char| starts(c) || matches!(c, '0'..='9' | '\'' | '₀'..='₉');
    if name.starts_with(starts) && name.chars().all(continues) && !RESERVED.contains(&name) {
        return name.to_owned();
    }
    format!("`{}`", name.replace('`', "``").replace(char::is_control, "\u{fffd}"))
}

/// A name without its backquotes.
pub fn unquoted(name: &str) -> String {
    match name.strip_prefix('`').and_then(|name| name.strip_suffix('`')) {
        Some(inner) => inner.replace("``", "`"),
        None => name.to_owned(),
    }
}
