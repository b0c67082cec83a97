//! Turns the bytes of a file or a pipe into clean text, the same for every reader.
//!
//! The encoding is UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. In the
//! text, every line ends in `\n`. No other character is replaced: the readers pass over those that
//! are [blank](is_blank), but only between tokens.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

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
        Source {
            name: name.into(),
            text: with_plain_line_ends(text.trim_start_matches('\u{feff}')),
        }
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
        for limit in [1 << 16, MAX_SOURCE_BYTES + 1 - (1 << 16)] {
            let read = input.by_ref().take(limit).read_to_end(&mut bytes);
            let is_complete = read.map_err(|error| unreadable(&name, &error))? < limit as usize;
            let narrow = || if str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
            let text =
                wide_encoding(&bytes).unwrap_or_else(narrow).decode_without_bom_handling(&bytes).0;
            if text.contains('\0') {
                return Err(not_text(&name));
            } else if is_complete {
                return Ok(Source::new(name, &text));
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

/// The kind of UTF-16 that the first two bytes show, if any.
pub fn wide_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => Some(UTF_16BE),
        _ => None,
    }
}

pub fn with_plain_line_ends(text: &str) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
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
