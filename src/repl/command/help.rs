//! The `help` command.

use super::prelude::*;
use crate::repl::reference;

pub const COMMANDS: &[Command] = &[Command {
    usage: "help [SUBJECT]",
    help: "Lists the commands, or explains a command, tactic, strategy or option\n\n\
           `help formulas`, `help language` and `help measures` sum up the language.",
    topic: Topic::Session,
    takes: Takes::Subject,
    run: |session, subject| {
        let (subject, width) = (subject.without_stop(), session.width());
        if subject.is_empty() {
            session.say(reference::overview(width));
            return Ok(());
        }
        let pages = reference::pages(subject.text, session.library(), width);
        if pages.is_empty() {
            let error = subject.error("there is no help on this").help("`help` lists the commands");
            return Err(error.suggest(subject.text, reference::subjects(session.library())));
        }
        session.say(pages.join("\n\n"));
        Ok(())
    },
}];
