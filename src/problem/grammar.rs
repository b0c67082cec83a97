//! Runs the parser that pest generates from `grammar/`, and words its errors.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::{Pair, Pairs};

use super::{Diagnostic, Fault, Passage, Span, is_blank};

/// How deep brackets and strategy forms may nest.
pub const MAX_NESTING: usize = 500;

/// The longest formula or strategy, in bytes.
pub const MAX_LENGTH: usize = 16 << 20;

/// Any thread has the stack for this much nesting.
const SHALLOW_NESTING: usize = 16;
const STACK_PER_LEVEL: usize = 64 << 10;

#[derive(pest_derive::Parser)]
#[grammar = "grammar/formula.pest"]
#[grammar = "grammar/strategy.pest"]
struct Grammar;

/// Parses `passage` by `rule`, and gives the result to `build`, which may recurse on its nesting.
pub fn parse<T>(
    rule: Rule,
    passage: Passage,
    build: impl FnOnce(Pairs<Rule>) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    if passage.text.len() > MAX_LENGTH {
        let message = format!("this is longer than the limit of {} MiB", MAX_LENGTH >> 20);
        return Err(passage.error(message).help("large problems are best written in SMT-LIB"));
    }
    let depth = nesting(passage, !matches!(rule, Rule::only_expression | Rule::only_let))?;
    let run = || match Grammar::parse(rule, passage.text) {
        Ok(pairs) => build(pairs),
        Err(error) => Err(explain(&error, passage)),
    };
    if depth <= SHALLOW_NESTING {
        return run();
    }
    stacker::maybe_grow(depth * STACK_PER_LEVEL, (depth + 16) * STACK_PER_LEVEL, run)
}

/// The place of `pair` in the source of which `passage` was parsed.
pub fn span(pair: &Pair<Rule>, passage: Passage) -> Span {
    passage.start + pair.as_span().start()..passage.start + pair.as_span().end()
}

/// Whether `text` starts with a quantifier, and not with a variable of its name.
pub fn is_binder(text: &str) -> bool {
    let rest = ["forall ", "exists ", "∀", "∃"].iter().find_map(|word| text.strip_prefix(word));
    let is_name = |c: char| c.is_alphabetic() || c == '_' || c == '`';
    rest.map(str::trim_start)
        .is_some_and(|r| r.starts_with(is_name) && !r.starts_with("and ") && !r.starts_with("or "))
}

/// Checks that brackets match, and gives a bound on the depth of the parser's recursion.
fn nesting(passage: Passage, count_forms: bool) -> Result<usize, Diagnostic> {
    const FORMS: [&str; 8] = ["if", "when", "repeat", "try", "first", "par", "within", "into"];
    let at = |offset: usize, message: String| {
        Diagnostic::new(message).at(passage.start + offset..passage.start + offset + 1)
    };
    // Each open bracket, with the depth just within it.
    let mut open: Vec<(usize, char, usize)> = Vec::new();
    let (mut depth, mut deepest, mut in_word) = (0, 0, false);
    let mut previous = ' ';
    for (offset, c) in passage.code() {
        // A bar that is never closed is left to the parser.
        while ")]".contains(c) && open.pop_if(|top| top.1 == '|').is_some() {}
        let ends_operand = previous.is_alphanumeric() || ")]`_'".contains(previous);
        previous = if is_blank(c) { previous } else { c };
        match c {
            '|' => match open.pop_if(|top| top.1 == '|' && ends_operand) {
                Some((.., within)) => (depth, previous) = (within - 1, ')'),
                None => {
                    depth += 1;
                    open.push((offset, c, depth));
                }
            },
            '(' | '[' => {
                // An interval may be open at one end alone.
                let before = passage.text[..offset].trim_end();
                depth += 1;
                open.push((
                    offset,
                    if before.ends_with(" in") || before.ends_with('∈') { ' ' } else { c },
                    depth,
                ));
            }
            ')' | ']' => match open.pop() {
                Some((_, opener, within)) if opener == ' ' || (opener == '(') == (c == ')') => {
                    depth = within - 1
                }
                Some((_, opener, _)) => {
                    return Err(at(
                        offset,
                        format!("this `{c}` does not match the open `{opener}`"),
                    ));
                }
                None => return Err(at(offset, format!("this `{c}` closes nothing"))),
            },
            ';' => depth = open.last().map_or(0, |&(.., within)| within),
            '∀' | '∃' => depth += 1,
            'a'..='z' if !in_word => {
                let word = passage.text[offset..].split(|c: char| !c.is_alphabetic()).next();
                let nests = |word| {
                    count_forms && FORMS.contains(&word) || is_binder(&passage.text[offset..])
                };
                depth += usize::from(word.is_some_and(nests));
            }
            _ => {}
        }
        in_word = c.is_alphabetic();
        deepest = deepest.max(depth);
        if depth > MAX_NESTING {
            return Err(at(offset, format!("this nests deeper than the limit of {MAX_NESTING}")));
        }
    }
    match open.into_iter().rfind(|top| top.1 != '|') {
        Some((offset, ..)) => {
            Err(at(offset, format!("this `{}` is never closed", &passage.text[offset..=offset])))
        }
        None => Ok(deepest),
    }
}

/// What to call the rules that could have come next. The first row that has one of them counts.
const WANTED: [(&[Rule], &str); 10] = [
    (&[Rule::unit], "`steps`, `ms` or `s`"),
    (&[Rule::range], "a name, a range or `.`"),
    (&[Rule::value, Rule::argument], "an argument"),
    (&[Rule::semicolon], "`;`"),
    (&[Rule::block, Rule::piped, Rule::sequence, Rule::call], "a tactic or a strategy"),
    (&[Rule::word, Rule::parameter], "a name"),
    (&[Rule::limits], "a comparison"),
    (
        &[Rule::number, Rule::expression, Rule::entry, Rule::condition, Rule::inside],
        "a number, a variable or a bracket",
    ),
    (&[Rule::close_bar], "`|`"),
    (&[Rule::plus], "an operator"),
];

fn explain(error: &pest::error::Error<Rule>, passage: Passage) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let expected = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => &positives[..],
        ErrorVariant::CustomError { .. } => &[],
    };
    let is_wanted =
        |(rules, _): &&(&[Rule], &str)| rules.iter().any(|rule| expected.contains(rule));
    unexpected(WANTED.iter().find(is_wanted).map_or("`,` or `)`", |(_, words)| words), passage, at)
}

/// Says what was `wanted` at a byte of `passage`, and what stands there.
pub fn unexpected(wanted: &str, passage: Passage, at: usize) -> Diagnostic {
    let (before, rest) = passage.split_at(at);
    let rest = rest.trim();
    let word = rest.word().0;
    let starts_word = rest.text.starts_with(char::is_alphanumeric);
    let length = rest.text.chars().next().map_or(0, char::len_utf8);
    let found = if starts_word { word } else { rest.split_at(length).0 };
    if found.is_empty() {
        let end = before.trim().span().end;
        let error = Diagnostic::new(format!("expected {wanted}, but the text ends"));
        return error.at(end..end).of(Fault::Syntax);
    }
    let shown: String = found.text.chars().take(40).flat_map(char::escape_debug).collect();
    let error = found.error(format!("expected {wanted}, found `{}`", shown.replace("\\\\", "\\")));
    error.of(if wanted == "an operator" { Fault::NoOperator } else { Fault::Syntax })
}
