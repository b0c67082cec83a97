//! Cuts a script or a file of definitions into statements.
//!
//! A statement ends with its line, unless it is plainly unfinished or the next line plainly
//! continues it.

use super::Passage;
use super::grammar::is_binder;
use super::is_blank;
use super::vocabulary::{self, Shape};

/// Every comparison is written with one of these.
pub const COMPARISONS: [char; 10] = ['<', '>', '=', '≤', '≥', '≠', '⩽', '⩾', '≦', '≧'];

/// What stands between two parts of a statement.
const INFIX: &str = "+-*/\\^<>=,;∧∨≤≥≠⩽⩾≦≧−‐‑‒–—×·⋅∗÷⁄∕⇒→⟹⇔↔⟺";

/// The text of one statement.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    /// The comment lines just before it.
    pub comment: &'a str,
    pub body: Passage<'a>,
}

/// What is known of a statement from its lines so far.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    open_brackets: isize,
    ends_in_operator: bool,
    is_definition: bool,
    has_body: bool,
    is_started: bool,
    /// Of its first line.
    indent: usize,
}

impl Draft {
    pub fn add(&mut self, line: &str) {
        let code = Passage::from(line).trim();
        if code.is_empty() {
            return;
        }
        if !std::mem::replace(&mut self.is_started, true) {
            self.indent = indent(line);
            // A path or a subject may hold anything.
            let (word, rest) = code.word();
            if let Some((_, Shape::Line | Shape::Path)) = vocabulary::command(word.text)
                && !vocabulary::is_operand(word, rest)
            {
                return;
            }
            self.is_definition = is_definition(code.text);
        }
        for (_, c) in code.code() {
            self.open_brackets += isize::from("([{".contains(c)) - isize::from(")]}".contains(c));
        }
        let last_word = code.text.rsplit(is_blank).next().unwrap_or_default();
        self.ends_in_operator = code.text.ends_with(|c| INFIX.contains(c) || "~¬".contains(c))
            || last_word != code.text && ["and", "or", "not", "into"].contains(&last_word)
            || ends_in_binder(code.text)
            || code.text.strip_suffix(" implies").is_some_and(ends_in_comparison);
        self.has_body |= code.text.ends_with([']', '}', '.', '"']);
    }

    /// Whether more lines must follow.
    pub fn is_unfinished(&self) -> bool {
        self.open_brackets > 0
            || (self.open_brackets == 0 && self.ends_in_operator)
            || (self.open_brackets == 0 && self.is_definition && !self.has_body)
    }

    /// Whether `line` starts with an operator, and is not a formula of its own such as `-y > 1`.
    /// Joined to `x > 0`, that would make a chain that means something else.
    pub fn is_continued_by(&self, line: &str) -> bool {
        let code = Passage::from(line).trim().text;
        let is_formula = code.starts_with(|c| "-−‐‑‒–—.".contains(c)) && code.contains(COMPARISONS);
        if is_formula && indent(line) <= self.indent {
            return false;
        }
        code.starts_with(|c| INFIX.contains(c) || c == '.')
            || code
                .split_once(is_blank)
                .is_some_and(|(word, _)| ["and", "or", "into"].contains(&word))
    }
}

/// Whether a word after the line is an operator, and not a variable.
fn ends_in_comparison(line: &str) -> bool {
    let last = line.split_whitespace().next_back().unwrap_or_default();
    line.contains(COMPARISONS)
        && last.ends_with(|c: char| c.is_alphanumeric() || ")]|".contains(c))
        && !last
            .rsplit(|c: char| !c.is_alphabetic())
            .take(1)
            .any(|word| ["and", "or", "not"].contains(&word))
}

/// Whether the line ends with the dot of a quantifier.
fn ends_in_binder(line: &str) -> bool {
    let Some(head) = line.strip_suffix('.') else { return false };
    let is_dot =
        |&(at, _): &(usize, &str)| !head[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    let start = head.rmatch_indices('.').find(is_dot).map_or(0, |(at, _)| at);
    head[start..].char_indices().any(|(at, _)| is_binder(&head[start + at..]))
}

fn indent(line: &str) -> usize {
    line.chars().take_while(|c| c.is_whitespace()).count()
}

/// The lines of `text`, with their ends. Unicode's own line ends count outside comments and quotes.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let is_end =
            |&(_, c): &(usize, char)| matches!(c, '\n' | '\u{85}' | '\u{2028}' | '\u{2029}');
        let end = Passage::from(rest).code().find(is_end).map(|(at, c)| at + c.len_utf8());
        let line;
        (line, rest) = rest.split_at(end.unwrap_or(rest.len()));
        (!line.is_empty()).then_some(line)
    })
}

/// The statements of `text`, in order.
pub fn texts(text: &str) -> impl Iterator<Item = Text<'_>> {
    let mut lines = lines(text).peekable();
    let mut end = 0;
    std::iter::from_fn(move || {
        let mut comment_start = end;
        while let Some(line) = lines.next_if(|line| Passage::from(*line).trim().is_empty()) {
            end += line.len();
            if line.trim().is_empty() {
                comment_start = end;
            }
        }
        let (start, mut draft) = (end, Draft::default());
        let belongs = |draft: &Draft, line: &str| {
            !draft.is_started
                || draft.is_continued_by(line)
                || draft.is_unfinished() && !is_definition(line)
        };
        while let Some(line) = lines.next_if(|line| belongs(&draft, line)) {
            draft.add(line);
            end += line.len();
        }
        let body = Passage { text: &text[start..end], start }.trim();
        draft.is_started.then(|| Text { comment: &text[comment_start..start], body })
    })
}

/// A definition always starts a statement, so one missing bracket does not swallow the file.
fn is_definition(line: &str) -> bool {
    line.starts_with("def") && vocabulary::definition(Passage::from(line).word().0.text).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bodies(text: &str) -> Vec<&str> {
        texts(text).map(|statement| statement.body.text).collect()
    }

    #[test]
    fn a_formula_with_a_leading_minus_continues_a_line_only_if_it_is_indented() {
        assert_eq!(bodies("x > 0\n-y > 1\n.5 < z"), ["x > 0", "-y > 1", ".5 < z"]);
        assert_eq!(bodies(" vars x\n -1 < x"), ["vars x", "-1 < x"]);
        assert_eq!(bodies("0 < x\n  - y < 1").len(), 1);
        assert_eq!(bodies("0 < x\n- y # < 1").len(), 1);
    }

    #[test]
    fn every_arrow_joins_two_lines() {
        assert_eq!(bodies("p ⇔\nq\n→ r ↔\ns").len(), 1);
    }

    #[test]
    fn a_variable_that_starts_like_a_definition_does_not_swallow_the_next_line() {
        assert_eq!(bodies("deficit > 0\ncheck"), ["deficit > 0", "check"]);
    }

    #[test]
    fn a_statement_runs_over_lines_only_where_it_must() {
        let text = "vars x # (\n\n# one\n# two\ndefstrat s\n  [a; # ]\n b].\nassert x > 0 /\\\n x < 1\n\
                    \\/ x = 2\n  load a(b/\ncheck";
        let found: Vec<_> = texts(text).map(|s| (s.comment, s.body.text)).collect();
        assert_eq!(
            found,
            [
                ("", "vars x"),
                ("# one\n# two\n", "defstrat s\n  [a; # ]\n b]."),
                ("", "assert x > 0 /\\\n x < 1\n\\/ x = 2"),
                ("", "load a(b/"),
                ("", "check"),
            ]
        );
    }
}
