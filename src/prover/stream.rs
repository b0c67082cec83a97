//! Text that is decoded as it arrives, for dialogues and pipes.

use std::io::{self, Read};

use crate::problem::Diagnostic;
use crate::problem::source::{Decoder, MAX_SOURCE_BYTES, not_text, too_large, unreadable};

/// A stream whose text is wanted as soon as it arrives.
pub struct Stream<'a> {
    name: String,
    input: Box<dyn Read + 'a>,
    decoder: Decoder,
    ended: bool,
}

impl<'a> Stream<'a> {
    pub fn new(name: impl Into<String>, input: impl Read + 'a) -> Self {
        let decoder = Decoder::default();
        Stream { name: name.into(), input: Box::new(input), decoder, ended: false }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Waits for more text and adds it to `text`. Gives `false` if there will be none.
    pub fn read_more(&mut self, text: &mut String) -> Result<bool, Diagnostic> {
        let (mut block, before) = ([0; 1 << 14], text.len());
        while !self.ended && text.len() == before {
            if before as u64 > MAX_SOURCE_BYTES {
                return Err(too_large(&self.name));
            }
            let count = match self.input.read(&mut block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                result => result.map_err(|error| unreadable(&self.name, &error))?,
            };
            self.ended = count == 0;
            let decoded = self.decoder.feed(&block[..count], self.ended, text);
            decoded.map_err(|_| not_text(&self.name))?;
        }
        Ok(text.len() > before)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::source::tests::{CLEAN, variants};

    #[test]
    fn a_stream_may_be_cut_between_any_two_bytes() {
        for bytes in variants() {
            for cut in 0..bytes.len() {
                let mut stream = Stream::new("f", bytes[..cut].chain(&bytes[cut..]));
                let mut text = String::new();
                while stream.read_more(&mut text).unwrap() {}
                assert_eq!(text, CLEAN);
            }
        }
    }
}
