//! Moves an error in a strategy to a place that the user can see.

use crate::problem::{Diagnostic, Span};

impl Diagnostic {
    /// For a mistake in a text other than the one being read.
    pub(crate) fn without_place(mut self) -> Self {
        self.0.span = None;
        self
    }

    /// Moves it from the text of the definition `name` to a call of that definition.
    pub(super) fn within(mut self, name: &str, call: &Span) -> Self {
        if !self.message().starts_with("in `") {
            self.0.message = format!("in `{name}`: {}", self.message());
        }
        self.without_place().at(call.clone())
    }
}
