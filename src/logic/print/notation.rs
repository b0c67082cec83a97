//! How operators and names are spelled, for the reader and the printer alike.

use crate::logic::{Op, Relation};

/// How tightly an operator binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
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

/// How an operator is written, with the spaces around it, and how tightly it binds. A function
/// binds as a `Primary`.
pub fn symbol(op: &Op) -> (&'static str, Precedence) {
    use Precedence::*;
    match op {
        Op::Iff => (" <=> ", Iff),
        Op::Implies => (" ==> ", Implies),
        Op::Or => (" \\/ ", Or),
        Op::And => (" /\\ ", And),
        Op::Not => ("~", Not),
        Op::Compare(Relation::Lt) => (" < ", Comparison),
        Op::Compare(Relation::Le) => (" <= ", Comparison),
        Op::Compare(Relation::Gt) => (" > ", Comparison),
        Op::Compare(Relation::Ge) => (" >= ", Comparison),
        Op::Compare(Relation::Eq) => (" = ", Comparison),
        Op::Compare(Relation::Ne) => (" /= ", Comparison),
        Op::Add => (" + ", Sum),
        Op::Mul => ("*", Product),
        Op::Div => ("/", Product),
        Op::Neg => ("-", Negation),
        Op::Pow(_) | Op::Radical(_) => ("^", Power),
        Op::Sqrt => ("sqrt", Primary),
        Op::Abs => ("abs", Primary),
        Op::Min => ("min", Primary),
        Op::Max => ("max", Primary),
        Op::Ite => ("ite", Primary),
        Op::Truth(true) | Op::Compare(Relation::Any) => ("true", Primary),
        Op::Truth(false) | Op::Compare(Relation::Never) => ("false", Primary),
        Op::Number(_) | Op::Var(..) | Op::Algebraic(_) => ("", Primary),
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
