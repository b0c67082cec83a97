//! The words that start a statement, and what may follow each.

use super::Passage;
use super::is_blank;
use super::lines::COMPARISONS;

/// The syntax of what follows a command, or the name in a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Nothing,
    /// Names and numbers.
    Words,
    /// The rest of the line.
    Line,
    Path,
    Term,
    Formula,
    /// Variables, and after a colon a formula.
    Elimination,
    Strategy,
    /// Parameters and a strategy.
    Recipe,
    /// Names between braces.
    List,
    /// Text between double quotes.
    Quoted,
}

const COMMANDS: [(Shape, &str); 8] = [
    (Shape::Formula, "assert claim prove solve"),
    (Shape::Strategy, "e e1 step default-strategy"),
    (Shape::Term, "reduce factor roots verbosity minimize maximize"),
    (Shape::Elimination, "qe"),
    (Shape::Path, "load save export certificate"),
    (Shape::Line, "help ? lisp plot"),
    (
        Shape::Nothing,
        "let reset clvars cmfs tactics refresh-plugins strategies up status goal profile \
         options quit exit proof proj-order",
    ),
    (
        Shape::Words,
        "vars bools check build-gs groebner extract strategy cg cguc undo redo bounds rules \
         rulesets opens goalset pc goals watch unwatch set set? unset core suggest tree show model",
    ),
];

const DEFINITIONS: [(Shape, &str); 4] = [
    (Shape::Recipe, "defstrat defstage"),
    (Shape::Formula, "defrule"),
    (Shape::List, "defruleset deftheatre"),
    (Shape::Quoted, "defplugin"),
];

/// The words that start a form of the strategy language.
pub const STRATEGY_WORDS: [&str; 9] =
    ["if", "when", "repeat", "try", "first", "par", "within", "run", "print-trace"];

type Entry = (&'static str, Shape);

fn entries(table: &'static [(Shape, &str)]) -> impl Iterator<Item = Entry> {
    table.iter().flat_map(|&(shape, words)| words.split(' ').map(move |word| (word, shape)))
}

pub fn command(word: &str) -> Option<Entry> {
    entries(&COMMANDS).find(|&(name, _)| name == word)
}

pub fn definition(word: &str) -> Option<Entry> {
    entries(&DEFINITIONS).find(|&(name, _)| name == word)
}

/// Every command, and every keyword of a definition.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    entries(&COMMANDS).chain(entries(&DEFINITIONS)).map(|(name, _)| name)
}

/// Whether `rest` starts with an operator that takes `word` as its operand, as in `e >= 0`.
/// Neither `--force` nor a path such as `/tmp/a` does.
pub fn is_operand(word: Passage, rest: Passage) -> bool {
    let is_path = |after: &str| rest.start > word.span().end && !after.starts_with(is_blank);
    let is_argument = rest.text.starts_with("--force")
        || rest.text.strip_prefix('/').is_some_and(|s| is_path(s) && !s.starts_with(['=', '\\']));
    let is_operator =
        |c| COMPARISONS.contains(&c) || "+-*/\\^!−‐‑‒–—×·⋅∗÷⁄∕⁻⁰¹²³⁴⁵⁶⁷⁸⁹∧∨⇒→⟹⇔↔⟺".contains(c);
    rest.text.starts_with(is_operator) && !is_argument || matches!(rest.word().0.text, "and" | "or")
}
