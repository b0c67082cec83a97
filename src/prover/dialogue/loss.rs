//! What a refused command may have been, and so which verdicts must wait until it is taken back.

use crate::problem::Diagnostic;
use crate::problem::smtlib::lexer::{Lexer, Token};
use crate::problem::smtlib::operator::Operator;
use crate::problem::smtlib::scope::{Meaning, Scope};
use crate::problem::smtlib::{ASIDES, COMMANDS};
use crate::write::closest;

/// The verdicts that could depend on a lost command.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    /// One more assertion would leave `unsat` as it is.
    Sat,
    Any,
}

/// What takes a lost command back, from the soonest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Until {
    Pop,
    ResetAssertions,
    Reset,
}

struct Loss {
    doubt: Doubt,
    until: Until,
    depth: u64,
    line: usize,
}

#[derive(Default)]
pub struct Losses(Vec<Loss>);

impl Losses {
    /// Takes note of a refused command. Gives whether any verdict could depend on it.
    pub fn note(&mut self, command: &str, scope: &Scope, error: &Diagnostic) -> bool {
        let Some((doubt, until)) = judge(command, scope) else { return false };
        let line = error.position().map_or(0, |(line, _)| line);
        self.0.push(Loss { doubt, until, depth: scope.depth, line });
        true
    }

    /// Forgets what `command` has taken back by leaving the stack at this depth.
    pub fn follow(&mut self, command: &str, depth: u64) {
        self.0.retain(|loss| match loss.until {
            Until::Reset => true,
            _ if head(command) == Some("reset-assertions") => false,
            Until::ResetAssertions => true,
            Until::Pop => loss.depth <= depth,
        });
    }

    /// The gravest doubt, and the error that stands in for a verdict under it.
    pub fn doubt(&self) -> Option<(Doubt, Diagnostic)> {
        let loss = self.0.iter().rev().max_by_key(|loss| loss.doubt)?;
        let remedy = match loss.until {
            Until::Pop if loss.depth > 0 => "`pop` or `reset`",
            Until::Reset => "`reset`",
            _ => "`reset-assertions` or `reset`",
        };
        let message =
            format!("no verdict: it could depend on the refused command at line {}", loss.line);
        Some((
            loss.doubt,
            Diagnostic::new(message).help(format!("{remedy} takes that command back")),
        ))
    }
}

/// The name of a command.
pub fn head(command: &str) -> Option<&str> {
    let mut lexer = Lexer::new(command, 0..command.len());
    lexer.open().and_then(|()| lexer.symbol()).ok()
}

fn judge(command: &str, scope: &Scope) -> Option<(Doubt, Until)> {
    let mut lexer = Lexer::new(command, 0..command.len());
    let tokens = std::iter::repeat_with(|| lexer.next()).take_while(|t| *t != Ok(Token::End));
    let tokens: Vec<_> = tokens.flatten().collect();
    let own = match (&tokens[..], head(command)) {
        ([Token::Close], _) => None,
        (_, Some(word)) => effect(intended(word), tokens.get(2), scope).unwrap_or(Some(UNKNOWN)),
        ([Token::Symbol(word), ..], _) => effect(word, None, scope).flatten().max(Some(UNKNOWN)),
        _ => Some(UNKNOWN),
    };
    // A misplaced parenthesis or quote makes one command swallow the next.
    let swallowed = (1..tokens.len()).filter_map(|at| match tokens[at..] {
        [Token::Open, Token::Symbol(word), ..] if scope.symbols.get(word).is_none() => {
            effect(word, tokens.get(at + 2), scope).flatten()
        }
        [Token::String(text) | Token::Quoted(text), ..] if text.contains('(') => {
            let heads = text.match_indices('(').filter_map(|(at, _)| head(&text[at..]));
            heads.filter_map(|word| effect(word, None, scope).flatten()).max()
        }
        _ => None,
    });
    swallowed.chain(own).max()
}

const UNKNOWN: (Doubt, Until) = (Doubt::Any, Until::Pop);

/// The command that `word` is, or is a slip for.
fn intended(word: &str) -> &str {
    closest(word, COMMANDS.split(' ').chain(ASIDES.split(' '))).unwrap_or(word)
}

/// What comes of losing the command `word`, whose first argument is `name`, if it is one that we know.
fn effect(word: &str, name: Option<&Token>, scope: &Scope) -> Option<Option<(Doubt, Until)>> {
    let starts = |starts: &[&str]| starts.iter().any(|start| word.starts_with(start));
    Some(match word {
        "assert" => Some((Doubt::Sat, Until::Pop)),
        // The levels are now out of step with the client's, so no `pop` can be relied on.
        "push" | "pop" | "reset-assertions" => Some((Doubt::Any, Until::ResetAssertions)),
        "reset" => Some((Doubt::Any, Until::Reset)),
        _ if starts(&["declare-", "define-"]) => {
            let until = if scope.global { Until::Reset } else { Until::Pop };
            match name {
                Some(Token::Symbol(name) | Token::Quoted(name)) if !misleads(word, name, scope) => {
                    (word == "define-fun-rec").then_some((Doubt::Sat, until))
                }
                _ => Some((Doubt::Any, until)),
            }
        }
        "exit" | "apply" | "display" | "help" | "labels" => None,
        _ if starts(&["get-", "check-sat"]) || ASIDES.split(' ').any(|w| w == word) => None,
        _ => return None,
    })
}

/// Whether later commands could use `name` with no error, in a sense other than `command` gave it.
fn misleads(command: &str, name: &str, scope: &Scope) -> bool {
    if command.ends_with("-sort") {
        return scope.sorts.get(name).is_some_and(Result::is_ok);
    }
    match scope.symbols.get(name) {
        Some(Meaning::Variable(..)) => command.starts_with("define"),
        Some(Meaning::Foreign(_)) => false,
        Some(Meaning::Constant(_) | Meaning::Named(_) | Meaning::Function(_)) => true,
        None => {
            Operator::standard(name).or(Operator::extension(name)).is_some()
                || matches!(name, "true" | "false" | "root-obj")
        }
    }
}
