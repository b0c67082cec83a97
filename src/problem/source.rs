//! Turns the bytes of a file or a pipe into clean text, the same for every reader.
//!
//! The encoding is UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. In the
//! text, every line ends in `\n`. No other character is replaced: the readers pass over those that
//! are [blank](is_blank), but only between tokens.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Diagnostic;

/// The size of the largest file that is read.
pub const MAX_SOURCE_BYTES: u64 = 1 << 30;

/// Whether it may stand between tokens: white space, or a mark that shows as nothing.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\x1a')
}

/// A text and the name by which messages call it.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// Text that was typed or passed as an argument.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let mut clean = String::new();
        Decoder::default().normalize(text, &mut clean);
        Source { name: name.into(), text: clean }
    }

    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        if size > MAX_SOURCE_BYTES {
            return Err(too_large(&name));
        }
        Self::read_from(name, file)
    }

    /// Reads a stream to its end.
    pub fn read_from(name: String, mut input: impl Read) -> Result<Self, Diagnostic> {
        // The first block shows most input that is not text, however long it goes on.
        let mut bytes = Vec::with_capacity(1 << 14);
        for limit in [1 << 16, MAX_SOURCE_BYTES] {
            let read = input.by_ref().take(limit).read_to_end(&mut bytes);
            let complete = read.map_err(|error| unreadable(&name, &error))? < limit as usize;
            if bytes.len() as u64 > MAX_SOURCE_BYTES {
                break;
            }
            let mut text = String::new();
            Decoder::default().feed(&bytes, complete, &mut text).map_err(|_| not_text(&name))?;
            if complete {
                return Ok(Source { name, text });
            }
        }
        Err(too_large(&name))
    }

    /// Whether it is SMT-LIB, by its extension or, if that is not one of ours, by how it starts.
    pub fn is_smtlib(&self) -> bool {
        let extension = Path::new(&self.name).extension().unwrap_or_default().to_ascii_lowercase();
        let text = self.text.trim_start_matches(is_blank);
        let command = text.strip_prefix('(').unwrap_or_default().trim_start_matches(is_blank);
        let starts =
            ["set-", "declare-", "define-", "assert", "check-sat", "push", "echo", "reset"];
        extension == "smt2"
            || extension == "smt"
            || (extension != "goal"
                && (text.starts_with(';') || starts.iter().any(|start| command.starts_with(start))))
    }
}

/// The input holds a zero character.
#[derive(Debug)]
pub struct NotText;

#[derive(Default)]
pub struct Decoder {
    /// Set once the input is known not to be UTF-8.
    other: Option<encoding_rs::Decoder>,
    started: bool,
    /// Bytes that cannot be decoded until more follow.
    held: Vec<u8>,
    after_return: bool,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8], last: bool, out: &mut String) -> Result<(), NotText> {
        let mut joined = std::mem::take(&mut self.held);
        let bytes = if joined.is_empty() {
            bytes
        } else {
            joined.extend_from_slice(bytes);
            &joined
        };
        if !self.started {
            self.other = match bytes {
                [] | [_] if !last => {
                    self.held = bytes.to_vec();
                    return Ok(());
                }
                [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => Some(UTF_16LE.new_decoder()),
                [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => Some(UTF_16BE.new_decoder()),
                _ => None,
            };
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
        if !self.after_return && !text.contains('\r') {
            return out.push_str(text);
        }
        for c in text.chars() {
            match (std::mem::replace(&mut self.after_return, c == '\r'), c) {
                (true, '\n') => {}
                (_, '\r') => out.push('\n'),
                _ => out.push(c),
            }
        }
    }
}

pub fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        _ => error.to_string(),
    };
    Diagnostic::new(format!("cannot read {name}: {cause}"))
}

pub fn too_large(name: &str) -> Diagnostic {
    Diagnostic::new(format!("{name} is larger than the limit of {} GiB", MAX_SOURCE_BYTES >> 30))
}

pub fn not_text(name: &str) -> Diagnostic {
    Diagnostic::new(format!("{name} is not text: it holds a zero character"))
        .help("unpack it if it is compressed, or save it as UTF-8")
}

#[cfg(test)]
pub mod tests {
    use super::*;

    pub const CLEAN: &str = "x² > 1\ny\u{a0}× 2 < 3\n";

    pub fn variants() -> Vec<Vec<u8>> {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let marked = format!("\u{feff}{CLEAN}");
        vec![
            CLEAN.into(),
            CLEAN.replace('\n', "\r\n").into(),
            CLEAN.replace('\n', "\r").into(),
            WINDOWS_1252.encode(CLEAN).0.into(),
            utf16(CLEAN, u16::to_le_bytes),
            utf16(CLEAN, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            marked.into(),
        ]
    }

    #[test]
    fn every_encoding_and_line_end_reads_as_the_clean_text() {
        for bytes in variants() {
            assert_eq!(Source::read_from("f".into(), &bytes[..]).unwrap().text, CLEAN);
        }
    }

    #[test]
    fn only_line_ends_are_replaced() {
        let text = "a\u{85}\u{2028}\u{2029}\u{a0}\u{200b}\u{2060}\u{feff}\x1a";
        assert_eq!(Source::new("f", &format!("{text}\r\n")).text, format!("{text}\n"));
    }

    #[test]
    fn endless_binary_input_is_refused_at_once() {
        let error = Source::read_from("f".into(), io::repeat(0)).unwrap_err();
        assert_eq!(error.message(), "f is not text: it holds a zero character");
    }
}
