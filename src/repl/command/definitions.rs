//! Commands that list and show tactics and strategies.

use crate::problem::Source;
use crate::repl::reference::columns;
use crate::strategy::parse_strategy;

use super::prelude::*;

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "cmfs",
        help: "Lists the tactics\n\nRAHD calls them case manipulation functions. `tactics` does the same.",
        topic: Topic::Define,
        takes: Takes::Nothing,
        run: |session, argument| {
            no_argument(argument)?;
            let specs = session.library().tactics().iter().map(|tactic| tactic.spec());
            session.say(columns(
                specs.map(|spec| (spec.name.into(), spec.summary.into())),
                session.width(),
            ));
            Ok(())
        },
    },
    Command {
        usage: "refresh-plugins",
        help: "Runs the self-test of each plugin again",
        topic: Topic::Define,
        takes: Takes::Nothing,
        run: |session, argument| {
            no_argument(argument)?;
            if session.library().plugins().next().is_none() {
                session.say("There are none.");
            }
            for plugin in session.library().plugins() {
                session.say(plugin.refresh(&session.budget())?.1);
            }
            Ok(())
        },
    },
    Command {
        usage: "strategies",
        help: "Lists the defined strategies",
        topic: Topic::Define,
        takes: Takes::Nothing,
        run: |session, argument| session.list_definitions("strategy", argument),
    },
    Command {
        usage: "strategy NAME",
        help: "Prints the definition of a strategy",
        topic: Topic::Define,
        takes: Takes::Defined("strategy"),
        run: |session, name| {
            let name = name.without_stop();
            if name.is_empty() {
                return Err(name
                    .error("expected the name of a strategy")
                    .help("`strategies` lists them"));
            }
            session.library().lookup("strategy", name.text, &name.span())?;
            session
                .library()
                .definition("strategy", name.text)
                .iter()
                .for_each(|d| session.say(&d.text));
            Ok(())
        },
    },
    Command {
        usage: "default-strategy [STRATEGY]",
        help: "Sets the strategy of `check` and `prove`, or prints it",
        topic: Topic::Define,
        takes: Takes::Strategy,
        run: |session, text| {
            if text.is_empty() {
                session.say(session.prover.strategy_text());
                return Ok(());
            }
            session.library().check(&parse_strategy(text)?)?;
            session.prover.choose_strategy(Source::new("default-strategy", text.text))
        },
    },
];

impl Session {
    /// Lists the definitions of a kind, each with the first sentence of its comment.
    pub(super) fn list_definitions(&self, kind: &str, argument: Passage) -> Result<(), Diagnostic> {
        no_argument(argument)?;
        let rows: Vec<_> =
            self.library().of_kind(kind).map(|d| (d.name.clone(), d.summary())).collect();
        self.say(if rows.is_empty() {
            "There are none.".into()
        } else {
            columns(rows, self.width())
        });
        Ok(())
    }

    /// The columns that text is wrapped to.
    pub(super) fn width(&self) -> usize {
        if self.console.is_live { self.console.size().0.clamp(40, 100) } else { 100 }
    }
}
