//! A session that another program drives. It goes on after an error, so it keeps track of what
//! the goal may be missing.

use crate::logic::Sort;
use crate::problem::{
    COMPARISONS, Diagnostic, Draft, Passage, Source, Statement, Text, keywords, lines, texts,
};
use crate::prover::Stream;
use crate::strategy::Status;
use crate::write::closest;

use super::Session;
use super::work::Question;

/// The lines of refused statements that may have been part of the goal.
#[derive(Clone, Copy, Default)]
pub struct Losses {
    assertion: Option<usize>,
    claim: Option<usize>,
    /// A command that takes assertions away.
    retraction: Option<usize>,
    /// Without it, its name may be taken for a variable.
    abbreviation: Option<usize>,
}

impl Losses {
    /// Fails if the goal might have had another status without these losses.
    pub fn permit(self, status: Status, question: &Question) -> Result<(), Diagnostic> {
        // More hypotheses keep a refutation, and more claims a counterexample.
        let at_risk =
            if matches!(question, Question::Valid) { Status::Refuted } else { Status::Satisfied };
        let assertion = self
            .assertion
            .filter(|_| status == at_risk)
            .map(|line| (line, "an assertion", "`reset` starts afresh"));
        let claim = self
            .claim
            .filter(|_| status != Status::Open)
            .map(|line| (line, "a claim", "state the claim again"));
        let retraction = self
            .retraction
            .filter(|_| status != Status::Open)
            .map(|line| (line, "`reset` or `undo`", "`reset` starts afresh"));
        let abbreviation = self
            .abbreviation
            .filter(|_| status != Status::Open)
            .map(|line| (line, "an abbreviation", "`reset` starts afresh"));
        let Some((line, what, help)) = assertion.or(claim).or(retraction).or(abbreviation) else {
            return Ok(());
        };
        Err(Diagnostic::new(format!(
            "no verdict: line {line} was refused, and may have been {what}"
        ))
        .help(help))
    }
}

impl Session {
    /// Answers each statement as soon as it has arrived. Gives `false` if one failed.
    pub(super) fn read_pipe(&mut self, mut input: Stream) -> Result<bool, Diagnostic> {
        let (mut text, mut first_line, mut is_clean) = (String::new(), 1, true);
        let source = Source { name: input.name().into(), text: String::new() };
        let mut previous = None;
        loop {
            let has_more = input.read_more(&mut text)?;
            let arrived =
                if has_more { text.rfind('\n').map_or(0, |at| at + 1) } else { text.len() };
            let (mut statements, mut done) = (texts(&text[..arrived]).peekable(), 0);
            while let Some(statement) = statements.next() {
                let (span, is_last) = (statement.body.span(), statements.peek().is_none());
                let line_start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
                let lines = &text[line_start..span.end];
                if has_more && is_last && self.may_go_on(statement) {
                    break;
                }
                // It must not mean something else for having arrived late.
                let is_torn =
                    previous.take().is_some_and(|draft: Draft| draft.is_continued_by(lines));
                let result = match is_torn {
                    true => Err(statement
                        .body
                        .error("this continues a statement that has been run")
                        .help("end the line before it with the operator")),
                    false => self.execute_piped(statement, &source),
                };
                if let Err(error) = result {
                    self.note_loss(
                        statement,
                        first_line + text[..span.start].matches('\n').count(),
                    );
                    self.console.error(&error.in_text(input.name(), &text, first_line));
                    is_clean = false;
                }
                if self.has_quit {
                    return Ok(is_clean);
                }
                previous = (is_last && self.stepper.is_none()).then(|| Draft::of(lines));
                done = text[span.end..].find('\n').map_or(text.len(), |at| span.end + at + 1);
            }
            drop(statements);
            if !has_more {
                return Ok(is_clean);
            }
            first_line += text.drain(..done).filter(|&c| c == '\n').count();
        }
    }

    fn execute_piped(&mut self, text: Text, source: &Source) -> Result<(), Diagnostic> {
        // These put a question of their own, in the place of any claim.
        if self.context.losses.claim.is_some()
            && let Ok(Statement::Claim(_) | Statement::Prove(_) | Statement::Command("check", _)) =
                self.read(text)
        {
            self.context.losses.claim = None;
        }
        self.execute(text, source)
    }

    /// Whether to wait for the next line. An assertion has no reply, so it can always wait.
    fn may_go_on(&self, text: Text) -> bool {
        Draft::of(text.body.text).is_unfinished()
            || !self.options.echo
                && self.watched.is_empty()
                && matches!(self.read(text), Ok(Statement::Assert(_) | Statement::Let(_)))
    }

    fn note_loss(&mut self, text: Text, line: usize) {
        let (word, rest) = text.body.word();
        let is_bool = |name: Passage| {
            let name = name.text.trim_matches(|c: char| !c.is_alphanumeric() && c != '_');
            self.context.scope.get(name).is_some_and(|var| self.vars().sort(var) == Sort::Bool)
        };
        let has_formula = text.body.code().any(|(_, c)| COMPARISONS.contains(&c))
            || text.body.fields().into_iter().any(is_bool);
        let has_bools =
            self.context.scope.declared().iter().any(|&v| self.vars().sort(v) == Sort::Bool);
        let is_retraction = self.read(text).is_err()
            && closest(word.text, keywords())
                .is_some_and(|name| ["reset", "clvars", "undo"].contains(&name));
        let is_one_line = !text.body.text.contains('\n');
        let (assertion, claim) = match (self.read(text), word.text) {
            (Ok(Statement::Assert(_)), _) | (Err(_), "assert") => (true, false),
            (Ok(Statement::Load(_)), _) => (!rest.text.contains(".strat"), false),
            // A `prove` that read well failed only in its run.
            (Ok(Statement::Prove(formula)), _) => {
                (false, self.context.scope.clone().read(&formula.expression, Sort::Bool).is_err())
            }
            (_, "claim" | "prove") if !rest.is_empty() => (!is_one_line, true),
            (Ok(_), _) => (false, false),
            (Err(_), _) if !is_one_line => (true, false),
            (Err(_), keyword) if keywords().any(|known| known == keyword) => {
                (has_formula && !keyword.starts_with("def"), false)
            }
            (Err(_), name) if self.library().names().contains(&name) => (has_formula, false),
            // A word alone is a formula only if it is a Boolean variable, perhaps misspelt.
            (Err(_), name) => (!rest.is_empty() || name.is_empty() || has_bools, false),
        };
        let losses = &mut self.context.losses;
        losses.assertion = losses.assertion.or(assertion.then_some(line));
        losses.abbreviation = losses.abbreviation.or((word.text == "let").then_some(line));
        losses.claim = losses.claim.or(claim.then_some(line));
        losses.retraction = losses.retraction.or(is_retraction.then_some(line));
    }
}

impl Draft {
    pub(super) fn of(text: &str) -> Self {
        let mut draft = Draft::default();
        lines(text).for_each(|line| draft.add(line));
        draft
    }
}
