//! The names that the expressions of a stage can use.

use crate::problem::Span;
use crate::strategy::MEASURES;
use crate::strategy::measure::Measure;

#[derive(Clone, Copy)]
pub enum Word<'a> {
    Measure(&'static Measure),
    Level,
    Samples,
    Step,
    Position,
    Halves,
    Each,
    Box,
    Points,
    Variable(Axis<'a>),
    Low(Axis<'a>),
    High(Axis<'a>),
}

/// One of the coordinates.
#[derive(Clone, Copy)]
pub enum Axis<'a> {
    /// That of the level at hand.
    Last,
    /// Counted from 1.
    Numbered(usize),
    /// That of a variable of the goal.
    Named(&'a str),
}

impl<'a> Word<'a> {
    /// A name between backquotes, which its place shows by being longer, is always the goal's.
    pub fn read(name: &'a str, span: &Span) -> Self {
        let axis = |prefix| match name.strip_prefix(prefix)? {
            "" => Some(Axis::Last),
            rest => match rest.strip_prefix('_') {
                Some(variable) if prefix != "var" => Some(Axis::Named(variable)),
                _ => rest.parse().ok().filter(|&number| number > 0).map(Axis::Numbered),
            },
        };
        let own = Word::Variable(Axis::Named(name));
        match name {
            _ if span.len() > name.len() => own,
            "level" => Word::Level,
            "samples" => Word::Samples,
            "step" => Word::Step,
            "position" => Word::Position,
            "halves" => Word::Halves,
            "each" => Word::Each,
            "box" => Word::Box,
            "points" => Word::Points,
            _ => (MEASURES.iter().find(|measure| measure.name == name).map(Word::Measure))
                .or_else(|| axis("var").map(Word::Variable))
                .or_else(|| axis("low").map(Word::Low))
                .or_else(|| axis("high").map(Word::High))
                .unwrap_or(own),
        }
    }
}
