//! Cuts the input into commands by counting parentheses, so that a pipe is never read past the
//! command to be answered, and a bad command can be skipped whole.

use std::ops::Range;

use crate::problem::smtlib::lexer::blank_at;
use crate::problem::{Diagnostic, Source};
use crate::prover::Stream;

/// A stream forgets the lines that it has dealt with once they are this long.
const KEPT_BYTES: usize = 1 << 16;

pub struct Input<'a> {
    source: Source,
    pub stream: Option<Stream<'a>>,
    first_line: usize,
    position: usize,
}

impl<'a> Input<'a> {
    /// `source` and then whatever comes from `stream`.
    pub fn new(source: Source, stream: Option<Stream<'a>>) -> Self {
        Input { source, stream, first_line: 1, position: 0 }
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    pub fn locate(&self, error: Diagnostic) -> Diagnostic {
        error.in_text(&self.source.name, &self.source.text, self.first_line)
    }

    /// The place in [`text`](Self::text) of the next command, or of whatever stands in for one.
    pub fn next_command(&mut self) -> Result<Option<Range<usize>>, Diagnostic> {
        self.forget_old_lines();
        let start = loop {
            match self.next_byte()? {
                None => return Ok(None),
                Some(b';') => self.skip_past(b'\n')?,
                Some(_) => match blank_at(self.text(), self.position - 1) {
                    Some(length) => self.position += length - 1,
                    None => break self.position - 1,
                },
            }
        };
        match self.text().as_bytes()[start] {
            b'(' => self.skip_list()?,
            b')' => {}
            _ => self.skip_past(b'\n')?,
        }
        Ok(Some(start..self.position))
    }

    fn skip_list(&mut self) -> Result<(), Diagnostic> {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.next_byte()? {
                None => break,
                Some(b'(') => depth += 1,
                Some(b')') => depth -= 1,
                Some(b';') => self.skip_past(b'\n')?,
                Some(quote @ (b'"' | b'|')) => self.skip_past(quote)?,
                Some(_) => {}
            }
        }
        Ok(())
    }

    fn skip_past(&mut self, end: u8) -> Result<(), Diagnostic> {
        while self.next_byte()?.is_some_and(|byte| byte != end) {}
        Ok(())
    }

    #[inline]
    fn next_byte(&mut self) -> Result<Option<u8>, Diagnostic> {
        if self.position == self.source.text.len() && !self.read_more()? {
            return Ok(None);
        }
        self.position += 1;
        Ok(Some(self.source.text.as_bytes()[self.position - 1]))
    }

    #[cold]
    fn read_more(&mut self) -> Result<bool, Diagnostic> {
        let Some(mut stream) = self.stream.take() else { return Ok(false) };
        let more = stream.read_more(&mut self.source.text);
        match more {
            Ok(_) => self.stream = Some(stream),
            Err(_) => self.position = self.source.text.len(),
        }
        more
    }

    fn forget_old_lines(&mut self) {
        if self.stream.is_some() && self.position > KEPT_BYTES {
            let recent = self.source.text.ceil_char_boundary(self.position - KEPT_BYTES / 64);
            let Some(newline) = self.source.text[recent..self.position].rfind('\n') else { return };
            let old = self.source.text.drain(..=recent + newline);
            self.first_line += old.as_str().matches('\n').count();
            self.position -= recent + newline + 1;
        }
    }
}
