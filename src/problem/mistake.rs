//! What is wrong with a strategy or an expression.

use std::ops::Range;

/// Bytes of the text that was read.
pub type Span = Range<usize>;

/// An error, with the makings of a suggestion. Front ends show it as a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Mistake {
    pub message: String,
    pub span: Option<Span>,
    /// Shown when no name is close to the unknown one.
    pub help: Option<String>,
    /// An unknown name, and the names that are known.
    pub slip: Option<Box<(String, Vec<String>)>>,
}

impl Mistake {
    pub fn new(message: impl Into<String>, span: &Span) -> Self {
        Mistake { message: message.into(), span: Some(span.clone()), help: None, slip: None }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Mistake { help: Some(help.into()), ..self }
    }

    pub fn suggest<S: ToString>(self, word: &str, known: impl IntoIterator<Item = S>) -> Self {
        let known = known.into_iter().map(|name| name.to_string()).collect();
        Mistake { slip: Some(Box::new((word.to_owned(), known))), ..self }
    }

    /// For a mistake in a text other than the one being read.
    pub fn without_place(self) -> Self {
        Mistake { span: None, ..self }
    }

    /// Moves it from the text of the definition `name` to a call of that definition.
    pub fn within(mut self, name: &str, call: &Span) -> Self {
        if !self.message.starts_with("in `") {
            self.message = format!("in `{name}`: {}", self.message);
        }
        Mistake { span: Some(call.clone()), ..self }
    }
}
