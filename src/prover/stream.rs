//! Text that is decoded as it arrives, for dialogues and pipes.

use std::io::{self, Read};

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::problem::Diagnostic;
use crate::problem::source::{
    MAX_SOURCE_BYTES, not_text, too_large, unreadable, wide_encoding, with_plain_line_ends,
};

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

/// The input holds a zero character.
#[derive(Debug)]
struct NotText;

/// Decodes as [`Source`](crate::problem::Source) does, a block at a time.
#[derive(Default)]
struct Decoder {
    /// Set once the input is known not to be UTF-8.
    other: Option<encoding_rs::Decoder>,
    started: bool,
    /// Bytes that cannot be decoded until more follow.
    held: Vec<u8>,
    after_return: bool,
}

impl Decoder {
    fn feed(&mut self, bytes: &[u8], last: bool, out: &mut String) -> Result<(), NotText> {
        let mut joined = std::mem::take(&mut self.held);
        let bytes = if joined.is_empty() {
            bytes
        } else {
            joined.extend_from_slice(bytes);
            &joined
        };
        if !self.started {
            if bytes.len() < 2 && !last {
                self.held = bytes.to_vec();
                return Ok(());
            }
            self.other = wide_encoding(bytes).map(Encoding::new_decoder);
            self.started = true;
        }
        let mut decoded = String::new();
        let text = match (&self.other, std::str::from_utf8(bytes)) {
            (None, Ok(text)) => text,
            (None, Err(error)) if error.error_len().is_none() && !last => {
                self.held = bytes[error.valid_up_to()..].to_vec();
                bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())
            }
            _ => {
                let decoder = self.other.get_or_insert_with(|| WINDOWS_1252.new_decoder());
                decoded.reserve(decoder.max_utf8_buffer_length(bytes.len()).ok_or(NotText)?);
                let _ = decoder.decode_to_string(bytes, &mut decoded, last);
                &decoded
            }
        };
        if text.contains('\0') {
            return Err(NotText);
        }
        self.normalize(text, out);
        Ok(())
    }

    fn normalize(&mut self, mut text: &str, out: &mut String) {
        if out.is_empty() {
            text = text.trim_start_matches('\u{feff}');
        }
        let rest = text.strip_prefix('\n').filter(|_| self.after_return).unwrap_or(text);
        out.push_str(&with_plain_line_ends(rest));
        self.after_return = text.ends_with('\r') || text.is_empty() && self.after_return;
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
