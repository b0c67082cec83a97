//! A part of a source text that remembers where it starts, so that errors can point at it.

use super::{Diagnostic, Span, is_blank};

#[derive(Clone, Copy, Debug)]
pub struct Passage<'a> {
    pub text: &'a str,
    /// Its offset in the source.
    pub start: usize,
}

impl<'a> From<&'a str> for Passage<'a> {
    fn from(text: &'a str) -> Self {
        Passage { text, start: 0 }
    }
}

impl<'a> Passage<'a> {
    pub fn span(self) -> Span {
        self.start..self.start + self.text.len()
    }

    pub fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    /// Cuts it at a byte of its own text.
    pub fn split_at(self, at: usize) -> (Self, Self) {
        let (before, after) = self.text.split_at(at);
        (Passage { text: before, ..self }, Passage { text: after, start: self.start + at })
    }

    /// Without the spaces and comments at either end.
    pub fn trim(self) -> Self {
        let mut code = self.code().filter(|(_, c)| !is_blank(*c));
        let Some(first) = code.next() else { return self.split_at(self.text.len()).1 };
        let (last, c) = code.last().unwrap_or(first);
        self.split_at(last + c.len_utf8()).0.split_at(first.0).1
    }

    /// Without a full stop at its end.
    pub fn without_stop(self) -> Self {
        let trimmed = self.trim();
        Passage { text: trimmed.text.strip_suffix('.').unwrap_or(trimmed.text), ..trimmed }.trim()
    }

    /// Without its first and last bytes, which are brackets or quotes.
    pub fn inner(self) -> Self {
        self.split_at(self.text.len() - 1).0.split_at(1).1
    }

    /// The first word, and the rest. A word is a name in the strategy language.
    pub fn word(self) -> (Self, Self) {
        let trimmed = self.trim();
        let is_part = |c: char| c.is_alphanumeric() || "_'-?".contains(c);
        let end = trimmed.text.find(|c| !is_part(c)).unwrap_or(trimmed.text.len());
        let (word, rest) = trimmed.split_at(end);
        (word, rest.trim())
    }

    /// The parts between spaces and commas. Quoted text stays in one part, with its quotes.
    pub fn fields(self) -> Vec<Self> {
        let (mut fields, mut start, mut end) = (Vec::new(), None, 0);
        for (at, c) in self.code().chain([(self.text.len(), ' ')]) {
            if !is_blank(c) && c != ',' {
                start.get_or_insert(at);
                end = at + c.len_utf8();
            } else if let Some(start) = start.take() {
                fields.push(self.split_at(end).0.split_at(start).1);
            }
        }
        fields
    }

    /// Its characters with their offsets, less comments and what stands between quotes.
    pub fn code(self) -> impl Iterator<Item = (usize, char)> + 'a {
        let mut until = None;
        self.text.char_indices().filter(move |&(_, c)| {
            match (until, c) {
                (Some(end), _) if c == end || c == '\n' => until = None,
                (Some(_), _) => return false,
                (None, '#') => until = Some('\n'),
                (None, '`' | '"') => until = Some(c),
                _ => {}
            }
            c != '#'
        })
    }

    /// The offset of a colon that no bracket comes before.
    pub fn colon(self) -> Option<usize> {
        self.code()
            .find(|&(_, c)| c == ':' || c == '(')
            .filter(|&(_, c)| c == ':')
            .map(|(at, _)| at)
    }

    /// An error that points at it.
    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(self.span())
    }
}
