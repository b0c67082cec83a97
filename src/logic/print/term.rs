//! Prints terms in our language. A term that is printed reads back.

use std::borrow::Cow;

use num_traits::Signed;
use rustc_hash::FxHashMap;

use crate::logic::{Op, Relation, Sort, Term, Vars};
use crate::poly::Var;

use super::{Pattern, Precedence, quoted};

/// Shared subterms are printed at each use, so the text of a small term can be endless.
const DEFAULT_LIMIT: usize = 1 << 20;

/// Prints over one table of variables.
#[derive(Clone)]
pub struct Printer<'a> {
    pub(super) vars: Cow<'a, Vars>,
    /// The variables that print as the subterms that they stand for.
    pub(super) inlined: FxHashMap<Var, Term>,
    patterns: Vec<Pattern>,
    limit: usize,
}

/// What is still to be printed.
enum Piece<'t> {
    Text(&'static str),
    Owned(String),
    /// In brackets, if it binds less tightly than this.
    Term(&'t Term, Precedence),
}

impl<'a> Printer<'a> {
    pub fn new(vars: &'a Vars) -> Self {
        Self::over(Cow::Borrowed(vars))
    }

    pub fn over(vars: Cow<'a, Vars>) -> Self {
        Printer { vars, inlined: FxHashMap::default(), patterns: Vec::new(), limit: DEFAULT_LIMIT }
    }

    /// Cuts each text at about this many bytes, and ends it with `…`.
    pub fn with_limit(self, limit: usize) -> Self {
        Printer { limit, ..self }
    }

    /// Prints an instance of a pattern by the name of the first that fits.
    pub fn abbreviating(self, patterns: Vec<Pattern>) -> Self {
        Printer { patterns, ..self }
    }

    pub fn var(&self, var: Var) -> String {
        quoted(&self.vars.name(var))
    }

    pub fn term(&self, term: &Term) -> String {
        match self.vars.without_capture(term) {
            Some(vars) => {
                let mut printer = Printer { vars: Cow::Owned(vars), ..self.clone() };
                let subterms = Term::subterms([term]);
                for &var in subterms.iter().filter_map(|part| part.bound()).flatten() {
                    printer.patterns.retain(|pattern| *pattern.name != *printer.vars.name(var));
                }
                printer.plain_term(term)
            }
            None => self.plain_term(term),
        }
    }

    fn plain_term(&self, term: &Term) -> String {
        let (mut text, mut stack) =
            (String::new(), vec![Piece::Term(term, Precedence::Quantifier)]);
        while let Some(piece) = stack.pop() {
            if text.len() > self.limit {
                text.truncate(text.floor_char_boundary(self.limit));
                return text + "…";
            }
            match piece {
                Piece::Text(part) => text += part,
                Piece::Owned(part) => text += &part,
                Piece::Term(term, needed) => {
                    let (pieces, precedence) = self.layout(term);
                    let bracketed = precedence < needed;
                    stack.extend(bracketed.then_some(Piece::Text(")")));
                    stack.extend(pieces.into_iter().rev());
                    stack.extend(bracketed.then_some(Piece::Text("(")));
                }
            }
        }
        text
    }

    fn layout<'t>(&self, term: &'t Term) -> (Vec<Piece<'t>>, Precedence) {
        use Precedence::*;
        if let Some((pattern, arguments)) =
            self.patterns.iter().find_map(|p| Some((p, p.arguments(term)?)))
        {
            let mut pieces = vec![Piece::Owned(quoted(&pattern.name))];
            for (index, argument) in arguments.iter().enumerate() {
                pieces.extend([
                    Piece::Text(if index == 0 { "(" } else { ", " }),
                    Piece::Term(argument, Iff),
                ]);
            }
            pieces.extend((!arguments.is_empty()).then_some(Piece::Text(")")));
            return (pieces, Primary);
        }
        let (sign, precedence) = (symbol(term.op()), Precedence::of(term.op()));
        let joined = |first: Precedence, others: Precedence, separator| {
            let operands = term.operands().iter().enumerate();
            let pieces = operands.flat_map(move |(index, operand)| match index {
                0 => [Piece::Text(""), Piece::Term(operand, first)],
                _ => [Piece::Text(separator), Piece::Term(operand, others)],
            });
            pieces.collect::<Vec<_>>()
        };
        let pieces = match (term.op(), term.operands()) {
            (Op::Number(n), _) => {
                let precedence = if n.is_negative() { Negation } else { Primary };
                let precedence = if n.is_integer() { precedence } else { Product };
                return (vec![Piece::Owned(n.to_string())], precedence);
            }
            (Op::Var(var, _), _) => vec![Piece::Owned(self.var(*var))],
            (Op::Truth(_) | Op::Compare(Relation::Any | Relation::Never), _) => {
                vec![Piece::Text(sign)]
            }
            (Op::Add, []) => return (vec![Piece::Text("0")], Primary),
            (Op::Mul, []) => return (vec![Piece::Text("1")], Primary),
            (Op::And, []) => return (vec![Piece::Text("true")], Primary),
            (Op::Or, []) => return (vec![Piece::Text("false")], Primary),
            (Op::Add | Op::Mul | Op::And | Op::Or, [only]) => {
                return (vec![Piece::Term(only, lone(term))], lone(term));
            }
            (Op::Add, [first, rest @ ..]) => {
                [Piece::Term(first, Sum)].into_iter().chain(rest.iter().flat_map(summand)).collect()
            }
            (Op::Neg, [operand]) if matches!(operand.op(), Op::Mul | Op::Div) => {
                return (vec![Piece::Text(sign), Piece::Term(operand, Product)], Product);
            }
            (Op::Neg | Op::Not, [operand]) => vec![Piece::Text(sign), Piece::Term(operand, Power)],
            (Op::Pow(exponent), [base]) => {
                vec![Piece::Term(base, Primary), Piece::Owned(format!("^{exponent}"))]
            }
            (Op::Radical(radical), [base]) => {
                vec![Piece::Term(base, Primary), Piece::Owned(format!("^(1/{})", radical.index))]
            }
            (Op::Algebraic(root), _) => {
                let poly = root.poly(Var::new(0));
                let terms = poly.terms().iter().map(|(m, c)| format!("{c}*x^{}", m.degree()));
                let sum = terms.collect::<Vec<_>>().join(" + ").replace("*x^0", "");
                vec![Piece::Owned(format!("(root {} of {sum})", root.index + 1))]
            }
            (Op::Exists(bound) | Op::Forall(bound), [body]) => {
                let names: Vec<_> = bound.iter().map(|&var| self.var(var)).collect();
                vec![
                    Piece::Owned(format!("{sign}{}. ", names.join(" "))),
                    Piece::Term(body, Quantifier),
                ]
            }
            (Op::Mul | Op::Div, _) => joined(Product, Power, sign),
            (Op::Compare(_), _) => joined(Sum, Sum, sign),
            (Op::And, _) => joined(And, And, sign),
            (Op::Or, _) => joined(Or, Or, sign),
            (Op::Implies, _) => joined(Or, Implies, sign),
            (Op::Iff, _) => joined(Or, Or, sign),
            _ => {
                let name = [Piece::Text(sign), Piece::Text("(")];
                name.into_iter().chain(joined(Iff, Iff, ", ")).chain([Piece::Text(")")]).collect()
            }
        };
        (pieces, precedence)
    }
}

/// How an operator is written, with the spaces around it.
pub fn symbol(op: &Op) -> &'static str {
    match op {
        Op::Exists(_) => "exists ",
        Op::Forall(_) => "forall ",
        Op::Iff => " <=> ",
        Op::Implies => " ==> ",
        Op::Or => " \\/ ",
        Op::And => " /\\ ",
        Op::Not => "~",
        Op::Compare(Relation::Lt) => " < ",
        Op::Compare(Relation::Le) => " <= ",
        Op::Compare(Relation::Gt) => " > ",
        Op::Compare(Relation::Ge) => " >= ",
        Op::Compare(Relation::Eq) => " = ",
        Op::Compare(Relation::Ne) => " /= ",
        Op::Add => " + ",
        Op::Mul => "*",
        Op::Div => "/",
        Op::Neg => "-",
        Op::Pow(_) | Op::Radical(_) => "^",
        Op::Sqrt => "sqrt",
        Op::Abs => "abs",
        Op::Min => "min",
        Op::Max => "max",
        Op::Ite => "ite",
        Op::Truth(true) | Op::Compare(Relation::Any) => "true",
        Op::Truth(false) | Op::Compare(Relation::Never) => "false",
        Op::Number(_) | Op::Var(..) | Op::Algebraic(_) => "",
    }
}

/// The loosest binding that a term of this sort can have.
fn lone(term: &Term) -> Precedence {
    if term
        .operands()
        .first()
        .is_some_and(|only| Precedence::of(only.op()) == Precedence::Quantifier)
    {
        Precedence::Quantifier
    } else if term.sort() == Sort::Bool {
        Precedence::Iff
    } else {
        Precedence::Sum
    }
}

/// A summand after the first, with its sign.
fn summand(term: &Term) -> [Piece<'_>; 2] {
    match (term.op(), term.operands()) {
        (Op::Neg, [operand]) => [Piece::Text(" - "), Piece::Term(operand, Precedence::Product)],
        (Op::Number(n), _) if n.is_negative() => {
            [Piece::Text(" - "), Piece::Owned((-n).to_string())]
        }
        _ => [Piece::Text(" + "), Piece::Term(term, Precedence::Sum)],
    }
}
