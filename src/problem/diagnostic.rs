//! Errors in what the user wrote: the cause, the place and what to try. `write` shows them.

use std::ops::Range;

use super::Source;

/// Bytes of the text that was read.
pub type Span = Range<usize>;

/// An error in the input. It prints with its line and a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(pub(crate) Box<Details>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Details {
    pub message: String,
    /// Shown when no known name is close to the unknown one.
    pub help: Option<String>,
    /// An unknown name, and the names that are known.
    pub slip: Option<(String, Vec<String>)>,
    pub fault: Option<Fault>,
    pub span: Option<Span>,
    pub place: Option<Place>,
}

/// The kinds of error for which `write` guesses what was meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Syntax,
    NoOperator,
    Ambiguity,
    UnknownFunction,
    UnknownCommand,
}

/// A line of a source, and the bytes of it that are meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub name: String,
    pub number: usize,
    pub line: String,
    pub span: Span,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Diagnostic(Box::new(Details { message: message.into(), ..Details::default() }))
    }

    /// A new one that points [`at`](Self::at) `span`.
    pub(crate) fn placed(message: impl Into<String>, span: &Span) -> Self {
        Self::new(message).at(span.clone())
    }

    /// Points at these bytes of a text that [`in_source`](Self::in_source) will supply, unless it
    /// points somewhere already.
    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        (self.0.help, self.0.slip) = (Some(help.into()), None);
        self
    }

    pub(crate) fn of(mut self, fault: Fault) -> Self {
        self.0.fault = Some(fault);
        self
    }

    /// Offers the name among `known` that `word` is most likely a slip for, if there is one.
    pub(crate) fn suggest(
        mut self,
        word: &str,
        known: impl IntoIterator<Item: AsRef<str>>,
    ) -> Self {
        let known = known.into_iter().map(|name| name.as_ref().to_owned());
        self.0.slip = Some((word.to_owned(), known.collect()));
        self
    }

    /// Copies the line that it points at out of `source`, unless it has a line already.
    pub(crate) fn in_source(self, source: &Source) -> Self {
        self.in_text(&source.name, &source.text, 1)
    }

    /// As [`in_source`](Self::in_source), for a part of a file that starts at `first_line`.
    pub(crate) fn in_text(mut self, name: &str, text: &str, first_line: usize) -> Self {
        let (Some(span), None) = (&self.0.span, &self.0.place) else { return self };
        // The end of the input is shown as the end of its last line.
        let start = text.floor_char_boundary(span.start.min(text.trim_end_matches('\n').len()));
        let from = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let to = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let number = first_line + text[..start].matches('\n').count();
        let span = start - from..span.end.clamp(start, to) - from;
        self.0.place = Some(Place { name: name.into(), number, line: text[from..to].into(), span });
        self
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line and the column, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        let Place { number, line, span, .. } = self.0.place.as_ref()?;
        Some((*number, 1 + line[..span.start].chars().count()))
    }
}
