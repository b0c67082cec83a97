//! The commands that led to the present goal, and the script that repeats them.
//!
//! What a replay would do otherwise is written in another way: a run that was cut short as the
//! steps that it took, and a variable's number, such as `_3`, as its name or its definition.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::problem::Passage;
use crate::strategy::{Goal, Library};

use super::Session;
use super::extract::Plan;
use super::work::Entry;

impl Session {
    pub(super) fn journal(&mut self, command: impl Into<String>) {
        let entry = self.entry(self.without_numbers(command.into()));
        self.context.journal.push(Arc::new(entry));
    }

    fn entry(&self, command: String) -> Entry {
        Entry {
            command,
            library: self.library().clone(),
            default_strategy: self.prover.strategy_text().into(),
            max_cases: self.options.max_cases,
        }
    }

    /// `command`, with the definition of each variable that it gives by number.
    fn without_numbers(&self, mut command: String) -> String {
        let vars = self.vars();
        for span in numbers(&command).into_iter().rev() {
            let var = self.context.scope.get(&command[span.clone()]);
            let defined = vars.definitions_under(var.into_iter().collect());
            if let Some((_, definition)) = defined.last() {
                let all: Vec<_> = defined.iter().map(|(var, _)| *var).collect();
                let text = self.printer().inlining(&all).definition(definition);
                command.replace_range(span, &format!("({text})"));
            }
        }
        command
    }

    /// Whether the text of a strategy, or a definition that it may call, gives a variable by number.
    pub(super) fn may_use_numbers(&self, strategy: &str) -> bool {
        let own = self.library().definitions().filter(|definition| !definition.shipped);
        let mut texts = own.map(|definition| &*definition.text).chain([strategy]);
        let is_introduced = |name: &str| self.vars().numbered(name).is_some();
        texts.any(|text| numbers(text).into_iter().any(|span| is_introduced(&text[span])))
    }

    /// Follows the entry for a run of the default strategy. If another run may go otherwise, it
    /// gives the entry the steps that were taken as its strategy.
    pub(super) fn journal_steps(&mut self, is_cut_short: bool) {
        let is_needed = is_cut_short || self.may_use_numbers(self.prover.strategy_text());
        let Some(work) = self.context.work.as_ref().filter(|_| is_needed) else { return };
        let default_strategy = Plan::between(&work.start, &work.tree, &[]).guarded();
        let max_cases = if work.is_whole { 1 } else { self.options.max_cases };
        if let Some(last) = self.context.journal.pop() {
            let entry = Entry { default_strategy, max_cases, ..self.entry(last.command.clone()) };
            self.context.journal.push(Arc::new(entry));
        }
    }

    /// Each command comes after the definitions and options that it ran under.
    pub(super) fn exploration(&self) -> String {
        let (mut lines, mut library) = (Vec::new(), Library::shipped());
        let (mut strategy, mut max_cases) = ("auto", Goal::MAX_CASES);
        let entries = self.context.journal.iter();
        let states = entries
            .map(|e| (&e.library, e.default_strategy.as_str(), e.max_cases, Some(&e.command)));
        let now = (self.library(), self.prover.strategy_text(), self.options.max_cases, None);
        for (new_library, new_strategy, new_max_cases, command) in states.chain([now]) {
            lines.extend(new_definitions(new_library, &library).map(str::to_owned));
            lines.extend(
                (new_strategy != strategy).then(|| format!("default-strategy {new_strategy}")),
            );
            lines.extend(
                (new_max_cases != max_cases).then(|| format!("set max-cases {new_max_cases}")),
            );
            lines.extend(command.cloned());
            (library, strategy, max_cases) = (new_library.clone(), new_strategy, new_max_cases);
        }
        lines.iter().map(|line| format!("{line}\n")).collect()
    }
}

/// The texts of the user's definitions that `old` lacks.
pub(super) fn new_definitions<'a>(
    new: &'a Library,
    old: &'a Library,
) -> impl Iterator<Item = &'a str> {
    let known: FxHashSet<_> = old.definitions().map(std::ptr::from_ref).collect();
    let added =
        new.definitions().filter(move |d| !d.shipped && !known.contains(&std::ptr::from_ref(*d)));
    added.map(|definition| &*definition.text)
}

/// The places in `text` of the names that are `_` and a number.
fn numbers(text: &str) -> Vec<Range<usize>> {
    let is_part = |c: char| c.is_alphanumeric() || "_'".contains(c);
    let starts =
        Passage::from(text).code().filter(|&(at, c)| c == '_' && !text[..at].ends_with(is_part));
    let name = |(at, _): (usize, char)| {
        at..text[at..].find(|c| !is_part(c)).map_or(text.len(), |length| at + length)
    };
    starts
        .map(name)
        .filter(|span| text[span.start + 1..span.end].parse::<usize>().is_ok())
        .collect()
}
