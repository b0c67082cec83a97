//! The line editor: history, completion, hints, highlighting and input over several lines.

mod complete;
mod highlight;
mod history;

use std::borrow::Cow;

use colored::Colorize;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter, HistoryHinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Context, Editor, Helper};

use crate::problem::{Diagnostic, Draft, Source, texts};

use super::Session;
use super::session::busy;
use complete::Vocabulary;

const HISTORY_LINES: usize = 2000;

/// Reads and runs commands until the user quits.
pub fn edit(session: &mut Session) -> Result<(), Diagnostic> {
    let failed =
        |error: ReadlineError| Diagnostic::new(format!("cannot read the terminal: {error}"));
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .color_mode(if session.console.has_colour {
            ColorMode::Enabled
        } else {
            ColorMode::Disabled
        })
        .max_history_size(HISTORY_LINES)
        .map_err(failed)?
        .build();
    let (mut editor, file) = (Editor::with_config(config).map_err(failed)?, history::file());
    // A history that cannot be read or written is no reason to refuse the session.
    let mended = || file.iter().inspect(|file| _ = history::mend(file));
    mended().for_each(|file| _ = editor.load_history(file));
    let version = env!("CARGO_PKG_VERSION");
    session.note(format!("Budan {version}. `help` lists the commands, and Tab completes them."));
    busy(|| {
        while !session.has_quit {
            editor.set_helper(Some(Assistant::new(session)));
            match editor.readline(&session.prompt()) {
                Ok(line) => {
                    if !line.trim().is_empty() && editor.add_history_entry(&line).unwrap_or(false) {
                        mended().for_each(|file| _ = editor.append_history(file));
                    }
                    run(session, &line);
                }
                Err(ReadlineError::Interrupted) if session.stepper.is_some() => {
                    run(session, "stop")
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => break,
                Err(ReadlineError::Io(error))
                    if error.kind() == std::io::ErrorKind::InvalidData =>
                {
                    session
                        .console
                        .error(&Diagnostic::new("the terminal sent text that is not UTF-8"));
                }
                Err(error) => return Err(failed(error)),
            }
        }
        Ok(())
    })
}

/// A pasted text may hold several statements. An error drops those after it.
fn run(session: &mut Session, line: &str) {
    let is_next = line.trim().is_empty() && session.stepper.is_some();
    let source = Source::new("<input>", if is_next { "next" } else { line });
    for statement in texts(&source.text) {
        if let Err(error) = session.execute(statement, &source) {
            return session.console.error(&error.in_source(&source));
        }
        if session.has_quit || session.prover.interrupt().is_raised() {
            return;
        }
    }
}

struct Assistant {
    vocabulary: Vocabulary,
    /// Without colour a hint would look like typed text.
    gives_hints: bool,
}

impl Assistant {
    fn new(session: &Session) -> Self {
        Assistant { vocabulary: Vocabulary::of(session), gives_hints: session.console.has_colour }
    }
}

impl Helper for Assistant {}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let completions = self.vocabulary.complete(&line[..at]);
        let pair =
            |word: &String| Pair { display: word.trim_end().into(), replacement: word.clone() };
        let words: Vec<_> = completions.words.iter().map(pair).collect();
        match completions.paths && words.is_empty() {
            true => FilenameCompleter::new().complete_path(line, at),
            false => Ok((completions.start, words)),
        }
    }
}

/// Text after the cursor. The right arrow accepts it, unless it only describes what is to come.
struct Suggestion {
    text: String,
    can_be_accepted: bool,
}

impl Hint for Suggestion {
    fn display(&self) -> &str {
        &self.text
    }

    fn completion(&self) -> Option<&str> {
        self.can_be_accepted.then_some(&self.text)
    }
}

impl Hinter for Assistant {
    type Hint = Suggestion;

    fn hint(&self, line: &str, at: usize, context: &Context) -> Option<Suggestion> {
        if !self.gives_hints || line.is_empty() || at < line.len() {
            return None;
        }
        if let Some(text) = self.vocabulary.usage(line) {
            return Some(Suggestion { text, can_be_accepted: false });
        }
        let earlier =
            HistoryHinter::new().hint(line, at, context).filter(|rest| !rest.contains('\n'));
        let text = earlier.or_else(|| self.vocabulary.rest_of_word(line))?;
        Some(Suggestion { text, can_be_accepted: true })
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        highlight::highlight(line, cursor, &self.vocabulary).into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        highlight::prompt(prompt).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        hint.dimmed().to_string().into()
    }

    /// Each key would redraw the whole line, which is slow for a long one.
    fn highlight_char(&self, line: &str, _: usize, _: CmdKind) -> bool {
        line.len() < 2000
    }
}

impl Validator for Assistant {
    /// An empty line ends a statement in any state, so that there is always a way out.
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let text = context.input();
        let is_unfinished = |last: crate::problem::Text| Draft::of(last.body.text).is_unfinished();
        let goes_on = !self.vocabulary.is_walking
            && !text.ends_with('\n')
            && texts(text).last().is_some_and(is_unfinished);
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}
