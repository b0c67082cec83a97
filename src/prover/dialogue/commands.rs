//! The commands of a script or a pipe, one at a time, also after one that is refused.

use std::ops::Range;

use crate::problem::smtlib::Command;
use crate::problem::smtlib::lexer::Lexer;
use crate::problem::smtlib::scope::Scope;
use crate::problem::smtlib::term::Parser;
use crate::problem::{Diagnostic, Source};
use crate::prover::Stream;

use super::input::Input;

/// Gives the commands of a script in turn. A command that is refused changes nothing.
pub struct Commands<'a> {
    input: Input<'a>,
    scope: Scope,
    latest: Range<usize>,
}

impl<'a> Commands<'a> {
    pub fn of_source(source: Source) -> Self {
        Self::new(Input::new(source, None))
    }

    pub fn of_stream(stream: Stream<'a>) -> Self {
        Self::new(Input::new(Source::new(stream.name(), ""), Some(stream)))
    }

    fn new(input: Input<'a>) -> Self {
        Commands { input, scope: Scope::default(), latest: 0..0 }
    }

    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    pub(super) fn scope_mut(&mut self) -> &mut Scope {
        &mut self.scope
    }

    pub fn is_stream(&self) -> bool {
        self.input.stream.is_some()
    }

    /// The text that is at hand, and the place of the latest command in it.
    pub fn latest(&self) -> (&str, Range<usize>) {
        (self.input.text(), self.latest.clone())
    }

    /// Reads the latest command again in some other way. No name that it gives is kept.
    pub fn reread<T>(&mut self, read: impl FnOnce(&mut Parser) -> T) -> T {
        let (mark, lexer) = (self.scope.mark(), Lexer::new(self.input.text(), self.latest.clone()));
        let result = read(&mut Parser::new(lexer, &mut self.scope));
        self.scope.forget_names(mark);
        result
    }

    /// Points `error` at the latest command.
    pub fn locate(&self, error: Diagnostic) -> Diagnostic {
        self.input.locate(error.at(self.latest.clone()))
    }

    fn command(&mut self) -> Result<Command, Diagnostic> {
        let mark = self.scope.mark();
        let lexer = Lexer::new(self.input.text(), self.latest.clone());
        let result = Parser::new(lexer, &mut self.scope).command();
        result.map_err(|refusal| {
            self.scope.forget_names(mark);
            self.locate(refusal.diagnostic)
        })
    }
}

impl Iterator for Commands<'_> {
    type Item = Result<Command, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.input.next_command().transpose()?.and_then(|span| {
            self.latest = span;
            self.command()
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_dialogue_keeps_count_of_its_lines() {
        let script = "(set-info :a \"(;\")\n".repeat(10_000) + "(oops)";
        let error =
            Commands::of_stream(Stream::new("-", script.as_bytes())).find_map(Result::err).unwrap();
        assert_eq!(error.position(), Some((10_001, 2)));
    }
}
