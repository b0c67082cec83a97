//! Colours a line as it is typed.

use colored::{ColoredString, Colorize};

use crate::problem::{Passage, STRATEGY_WORDS};
use crate::repl::command::Takes;
use crate::repl::describe::coloured;
use crate::strategy::{MEASURES, Status};

use super::complete::Vocabulary;

const OTHER_KEYWORDS: [&str; 6] = ["into", "whole", "steps", "and", "or", "not"];

pub fn prompt(text: &str) -> String {
    let Some((name, rest)) = text.split_once('[') else { return text.bold().to_string() };
    let inside = rest.trim_end_matches("]> ");
    let status = match inside.rsplit(' ').next() {
        Some("unsat" | "valid") => Status::Refuted,
        Some("sat" | "invalid") => Status::Satisfied,
        _ => Status::Open,
    };
    format!("{}[{}]{} ", name.bold(), coloured(inside, status), ">".bold())
}

pub fn highlight(line: &str, cursor: usize, vocabulary: &Vocabulary) -> String {
    let takes = vocabulary.takes(line);
    let partner = partner(line, cursor);
    let (mut text, mut at) = (String::new(), 0);
    while let Some(c) = line[at..].chars().next() {
        let (rest, is_first) = (&line[at..], line[..at].trim().is_empty());
        let up_to = |ends: &dyn Fn(char) -> bool| &rest[..rest.find(ends).unwrap_or(rest.len())];
        let joiners = if is_first || takes != Takes::Formula { "_'-?" } else { "_'" };
        let token: ColoredString = match c {
            '#' => up_to(&|c| c == '\n').dimmed(),
            _ if !is_first && takes == Takes::Path => up_to(&|c| c == '#').normal(),
            '0'..='9' => up_to(&|c| !c.is_ascii_digit() && c != '.').magenta(),
            _ if c.is_alphabetic() => word(
                up_to(&|c| !c.is_alphanumeric() && !joiners.contains(c)),
                is_first,
                takes,
                vocabulary,
            ),
            _ if partner == Some(at) => rest[..1].bold().underline(),
            _ => rest[..c.len_utf8()].normal(),
        };
        at += token.len();
        text += &token.to_string();
    }
    text
}

fn word(word: &str, is_first: bool, takes: Takes, vocabulary: &Vocabulary) -> ColoredString {
    let in_strategy = is_first || takes == Takes::Strategy;
    if is_first && vocabulary.is_command(word) {
        word.blue().bold()
    } else if OTHER_KEYWORDS.contains(&word) || in_strategy && STRATEGY_WORDS.contains(&word) {
        word.blue()
    } else if in_strategy && vocabulary.library.callable().any(|name| name == word) {
        word.green()
    } else if vocabulary.variables.iter().any(|name| name == word)
        || takes == Takes::Strategy && MEASURES.iter().any(|measure| measure.name == word)
    {
        word.cyan()
    } else {
        word.normal()
    }
}

/// The bracket that matches the one at the cursor or just before it.
fn partner(line: &str, cursor: usize) -> Option<usize> {
    let mut open = Vec::new();
    let is_near = |at: usize| at == cursor || at + 1 == cursor;
    for (at, c) in Passage::from(line).code() {
        match c {
            '(' | '[' => open.push(at),
            ')' | ']' => match open.pop() {
                Some(opener) if is_near(at) => return Some(opener),
                Some(opener) if is_near(opener) => return Some(at),
                _ => {}
            },
            _ => {}
        }
    }
    None
}
