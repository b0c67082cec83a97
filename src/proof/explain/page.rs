//! Sentences of words and mathematics, and their layout as text.

use crate::logic::{Op, Printer, Relation, Term, symbol};

use super::expr::Expr;

pub const WIDTH: usize = 100;
/// How much further the rest of a long sentence is indented.
const HANG: usize = 4;

#[derive(Clone, Debug)]
pub enum Piece {
    Words(String),
    /// Each expression after the first has its relation to the one before.
    Math(Expr, Vec<(Relation, Expr)>),
}

#[derive(Clone, Debug, Default)]
pub struct Sentence {
    /// The number of cases that it stands in.
    pub depth: usize,
    pub pieces: Vec<Piece>,
}

pub fn say(words: impl Into<String>) -> Sentence {
    Sentence::default().words(words)
}

impl Sentence {
    pub fn words(mut self, words: impl Into<String>) -> Self {
        self.pieces.push(Piece::Words(words.into()));
        self
    }

    pub fn math(self, expr: impl Into<Expr>) -> Self {
        self.chain(expr.into(), Vec::new())
    }

    pub fn chain(mut self, first: Expr, links: Vec<(Relation, Expr)>) -> Self {
        self.pieces.push(Piece::Math(first, links));
        self
    }

    pub fn then(mut self, other: Sentence) -> Self {
        self.pieces.extend(other.pieces);
        self
    }

    /// `a, b and c`.
    pub fn list(mut self, items: Vec<Sentence>) -> Self {
        let count = items.len();
        for (at, item) in items.into_iter().enumerate() {
            let joint = if at + 1 == count { " and " } else { ", " };
            self = self.words(if at == 0 { "" } else { joint }).then(item);
        }
        self
    }

    pub fn terms(self, terms: impl IntoIterator<Item = Term>) -> Self {
        self.list(terms.into_iter().map(|term| Sentence::default().math(term)).collect())
    }

    pub fn indented(self) -> Self {
        Sentence { depth: self.depth + 1, ..self }
    }

    pub fn text(&self, printer: &Printer) -> String {
        let pieces = self.pieces.iter().map(|piece| match piece {
            Piece::Words(words) => words.clone(),
            Piece::Math(first, links) => {
                links.iter().fold(first.text(printer), |text, (r, next)| {
                    text + symbol(&Op::Compare(*r)) + &next.text(printer)
                })
            }
        });
        wrapped(&pieces.collect::<String>(), 2 * self.depth)
    }
}

/// Breaks lines outside as many brackets as it can, and before an operator rather than after.
fn wrapped(text: &str, indent: usize) -> String {
    let chars: Vec<char> = text.chars().collect();
    let (mut depth, mut is_quoted, mut breaks) = (0_usize, false, Vec::new());
    for (at, &c) in chars.iter().enumerate() {
        match c {
            '`' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            ' ' if at > 0 => {
                let cost = match (chars[at - 1], chars.get(at + 1)) {
                    ('+' | '-' | '=' | '<' | '>', _) => 90,
                    (',', _) if chars[at..].starts_with(&[' ', 's', 'i', 'n', 'c', 'e']) => 5,
                    (',', _) => 70,
                    (':', _) if depth > 0 => 70,
                    (_, Some('=')) | (':' | '.', _) => 0,
                    _ => 30,
                };
                breaks.push((at, cost + 20 * depth));
            }
            '*' | '/' if at > 0 && chars[at - 1] == ')' => {
                breaks.push((at, if c == '/' { 15 } else { 35 } + 20 * depth));
            }
            _ => {}
        }
    }
    let (mut lines, mut start) = (Vec::new(), 0);
    while start < chars.len() {
        let margin = indent + if start == 0 { 0 } else { HANG };
        let last = start + WIDTH.saturating_sub(margin);
        let later = || breaks.iter().filter(|(at, _)| *at > start);
        let best =
            later().take_while(|(at, _)| *at <= last).min_by_key(|(at, cost)| cost + last - at);
        let end =
            best.or(later().next()).filter(|_| last < chars.len()).map_or(chars.len(), |b| b.0);
        lines.push(" ".repeat(margin) + &chars[start..end].iter().collect::<String>());
        start = end + usize::from(chars.get(end) == Some(&' '));
    }
    lines.join("\n")
}

pub fn times(number: usize) -> String {
    if number == 1 { "once".into() } else { format!("{number} times") }
}

pub fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}
