//! The tokens of one command.

use std::ops::Range;

use crate::num::{Int, Rational};
use crate::problem::{Diagnostic, is_blank};

const MAX_DIGITS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'t> {
    Open,
    Close,
    /// Anything that starts with a digit.
    Number(&'t str),
    /// `#x…` or `#b…`
    Bits,
    Symbol(&'t str),
    /// What stands between the bars.
    Quoted(&'t str),
    /// With its colon.
    Keyword(&'t str),
    /// What stands between the quotes, in which a quote is still doubled.
    String(&'t str),
    End,
}

#[derive(Clone)]
pub struct Lexer<'t> {
    text: &'t str,
    /// Where the latest token starts.
    start: usize,
    position: usize,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, command: Range<usize>) -> Self {
        Lexer { text: &text[..command.end], start: command.start, position: command.start }
    }

    /// The place of the latest token.
    pub fn span(&self) -> Range<usize> {
        self.start..self.position
    }

    /// From `start` to the end of the latest token.
    pub fn span_from(&self, start: usize) -> Range<usize> {
        start..self.position
    }

    /// The text of the latest token.
    pub fn token(&self) -> &'t str {
        &self.text[self.span()]
    }

    pub fn next(&mut self) -> Result<Token<'t>, Diagnostic> {
        let first = loop {
            self.start = self.position;
            let Some(&byte) = self.text.as_bytes().get(self.position) else {
                return Ok(Token::End);
            };
            self.position += 1;
            match byte {
                b';' => self.skip_while(|byte| byte != b'\n'),
                _ if byte.is_ascii_whitespace() => {}
                b'!'..=b'~' => break byte,
                _ => match blank_at(self.text, self.start) {
                    Some(length) => self.position = self.start + length,
                    None => break byte,
                },
            }
        };
        Ok(match first {
            b'(' => Token::Open,
            b')' => Token::Close,
            b'|' => Token::Quoted(self.quoted(b'|')?),
            b'"' => Token::String(self.quoted(b'"')?),
            b'0'..=b'9' => Token::Number(self.word()),
            b':' => Token::Keyword(self.word()),
            b'#' => {
                self.word();
                Token::Bits
            }
            _ if is_symbol_byte(first) || !first.is_ascii() => Token::Symbol(self.word()),
            _ => {
                let shown = char::from(first).escape_default();
                return Err(self.error(format!("the character `{shown}` cannot stand here")));
            }
        })
    }

    pub fn peek(&self) -> Result<Token<'t>, Diagnostic> {
        self.clone().next()
    }

    /// Where the next token starts.
    pub fn next_start(&self) -> Result<usize, Diagnostic> {
        let mut ahead = self.clone();
        ahead.next().map(|_| ahead.start)
    }

    /// Whether a list goes on. If it does not, this takes its closing parenthesis.
    pub fn has_more(&mut self) -> Result<bool, Diagnostic> {
        match self.peek()? {
            Token::Close | Token::End => self.close().map(|()| false),
            _ => Ok(true),
        }
    }

    pub fn open(&mut self) -> Result<(), Diagnostic> {
        if self.next()? == Token::Open { Ok(()) } else { Err(self.expected("`(`")) }
    }

    pub fn close(&mut self) -> Result<(), Diagnostic> {
        if self.next()? == Token::Close { Ok(()) } else { Err(self.expected("`)`")) }
    }

    pub fn symbol(&mut self) -> Result<&'t str, Diagnostic> {
        match self.next()? {
            Token::Symbol(name) | Token::Quoted(name) => Ok(name),
            _ => Err(self.expected("a name")),
        }
    }

    pub fn keyword(&mut self) -> Result<&'t str, Diagnostic> {
        match self.next()? {
            Token::Keyword(keyword) => Ok(keyword),
            _ => Err(self.expected("a keyword such as `:name`")),
        }
    }

    pub fn natural(&mut self, wanted: &str) -> Result<u32, Diagnostic> {
        let text = if let Token::Number(text) = self.next()? { text } else { "" };
        text.parse().map_err(|_| self.expected(wanted))
    }

    pub fn optional_natural(&mut self, wanted: &str) -> Result<Option<u32>, Diagnostic> {
        (self.peek()? != Token::Close).then(|| self.natural(wanted)).transpose()
    }

    /// Passes over a value, if one comes next, unless a misplaced `)` has put a command in it.
    pub fn skip_value(&mut self) -> Result<(), Diagnostic> {
        if matches!(self.peek()?, Token::Close | Token::Keyword(_)) {
            return Ok(());
        }
        let mut depth = 0_usize;
        loop {
            match self.next()? {
                Token::Open if !matches!(self.peek()?, Token::Symbol("assert" | "check-sat")) => {
                    depth += 1
                }
                Token::Close => depth -= 1,
                Token::Open | Token::End => return Err(self.expected("`)`")),
                _ => {}
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// The value of the latest token, which is a numeral or a decimal, perhaps with a minus sign.
    pub fn number(&self, text: &str) -> Result<Rational, Diagnostic> {
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let mut digits = whole.strip_prefix('-').unwrap_or(whole).bytes().chain(fraction.bytes());
        let malformed = || {
            self.error(format!("`{}` is not a number", abridged(text)))
                .help("write numbers as `12`, `0.001` or `(/ 1 3)`")
        };
        if !digits.all(|byte| byte.is_ascii_digit()) {
            return Err(malformed());
        }
        if text.len() > MAX_DIGITS {
            return Err(self.error(format!("a number may have at most {MAX_DIGITS} digits")));
        }
        Ok(match fraction.trim_end_matches('0') {
            "" => Rational::from_integer(whole.parse().map_err(|_| malformed())?),
            fraction => {
                let numerator = [whole, fraction].concat().parse().map_err(|_| malformed())?;
                Rational::new(numerator, Int::from(10).pow(fraction.len() as u32))
            }
        })
    }

    /// An error at the latest token.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(self.span())
    }

    /// Says that the latest token is not what was `wanted`.
    pub fn expected(&self, wanted: &str) -> Diagnostic {
        match self.token() {
            "" => self.error(format!("expected {wanted}, but the input ends")),
            found => self.error(format!("expected {wanted}, found `{}`", abridged(found))),
        }
    }

    #[inline]
    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.position..];
        self.position += rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
    }

    fn word(&mut self) -> &'t str {
        let in_word = |byte| is_symbol_byte(byte) || byte == b'#';
        self.skip_while(in_word);
        if self.text.as_bytes().get(self.position).is_some_and(|byte| !byte.is_ascii()) {
            // An invisible mark inside a word stays in it, so that it never makes two words of one.
            let ends = |c: char| c.is_whitespace() || (c.is_ascii() && !in_word(c as u8));
            let from = self.text.ceil_char_boundary(self.position);
            let end = self.text[from..].find(ends).map_or(self.text.len(), |length| from + length);
            self.position = self.text[..end].trim_end_matches(is_blank).len();
        }
        self.token()
    }

    fn quoted(&mut self, quote: u8) -> Result<&'t str, Diagnostic> {
        loop {
            self.skip_while(|byte| byte != quote);
            match &self.text.as_bytes()[self.position..] {
                [] => {
                    let message = format!("this `{}` is never closed", char::from(quote));
                    return Err(Diagnostic::new(message).at(self.start..self.start + 1));
                }
                [b'"', b'"', ..] => self.position += 2,
                _ => break,
            }
        }
        self.position += 1;
        Ok(&self.text[self.start + 1..self.position - 1])
    }
}

/// The length of the character at `place`, if it is blank.
pub fn blank_at(text: &str, place: usize) -> Option<usize> {
    text[place..].chars().next().filter(|&c| is_blank(c)).map(char::len_utf8)
}

/// Whether the standard allows it in a symbol without bars.
#[inline]
pub fn is_symbol_byte(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'?'..=b'Z' | b'-'..=b'9' | b'<'..=b'>' | b'$'..=b'&')
        || matches!(byte, b'~' | b'!' | b'^' | b'*' | b'_' | b'+')
}

/// The start of a text that may be too long for a message.
pub fn abridged(text: &str) -> String {
    let end = text.floor_char_boundary(text.find('\n').unwrap_or(usize::MAX).min(60));
    format!("{}{}", &text[..end], if end < text.len() { "..." } else { "" })
}
