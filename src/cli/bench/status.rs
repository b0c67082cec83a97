//! The answers that a problem's author expects. They are compared with ours, and no search sees them.

use std::path::Path;

use crate::problem::Source;
use crate::problem::smtlib::lexer::{Lexer, Token};

/// A word for each `check-sat`, if the file gives a `:status` of `sat` or `unsat` for any.
pub fn stated_in(problem: &Path) -> Option<String> {
    stated(&Source::read(problem).ok().filter(Source::is_smtlib)?.text)
}

/// A `:status` speaks of the next check alone.
fn stated(text: &str) -> Option<String> {
    let mut lexer = Lexer::new(text, 0..text.len());
    let (mut words, mut next) = (Vec::new(), None);
    while let Some(command) = first_tokens(&mut lexer) {
        match command[..] {
            [Token::Symbol("set-info"), Token::Keyword(":status"), value] => {
                next = match value {
                    Token::Symbol(word) | Token::Quoted(word) | Token::String(word) => Some(word),
                    _ => None,
                };
            }
            [Token::Symbol("reset")] => next = None,
            [Token::Symbol("check-sat" | "check-sat-assuming" | "check-sat-using"), ..] => {
                let word = next.take().filter(|word| matches!(*word, "sat" | "unsat"));
                words.push(word.unwrap_or("unknown"));
            }
            _ => {}
        }
    }
    words.iter().any(|&word| word != "unknown").then(|| words.join(" "))
}

/// Passes over a command, and gives up to three tokens from inside it.
fn first_tokens<'t>(lexer: &mut Lexer<'t>) -> Option<Vec<Token<'t>>> {
    lexer.open().ok()?;
    let (mut tokens, mut depth) = (Vec::new(), 0_usize);
    loop {
        let token = lexer.next().ok()?;
        match token {
            Token::End => return None,
            Token::Close if depth == 0 => return Some(tokens),
            Token::Close => depth -= 1,
            Token::Open => depth += 1,
            _ => {}
        }
        if tokens.len() < 3 {
            tokens.push(token);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::stated;

    #[test]
    fn a_status_holds_for_the_next_check_alone() {
        let script = "(set-info :status sat) (assert (> 1 0)) (check-sat) (check-sat)
            (set-info :status unsat) (check-sat-assuming ((not p)))";
        assert_eq!(stated(script).as_deref(), Some("sat unknown unsat"));
    }

    #[test]
    fn comments_and_quotations_state_nothing() {
        let script = "; (set-info :status sat)
            (set-info :source |(set-info :status sat)|) (check-sat)";
        assert_eq!(stated(script), None);
    }
}
