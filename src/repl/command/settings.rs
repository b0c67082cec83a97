//! Commands about the session itself.

use crate::num::Approximate;
use crate::problem::{Diagnostic, parse_expression};
use crate::repl::options::{SETTINGS, Setting};
use crate::repl::reference::columns;

use super::prelude::*;

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "options",
        help: "Lists the options and their values",
        topic: Topic::Session,
        takes: Takes::Nothing,
        run: |session, argument| {
            no_argument(argument)?;
            let row = |s: &Setting| (format!("{:11} {}", s.name, s.value(session)), s.help.into());
            let rows: Vec<_> = SETTINGS.iter().map(row).collect();
            session.say(columns(rows, session.width()));
            Ok(())
        },
    },
    Command {
        usage: "set OPTION [VALUE]",
        help: "Turns an option on, or gives it a value",
        topic: Topic::Session,
        takes: Takes::Option,
        run: |session, argument| {
            let (name, value) = argument.word();
            Setting::named(name)?.set(session, value)
        },
    },
    Command {
        usage: "set? OPTION",
        help: "Prints the value of an option",
        topic: Topic::Session,
        takes: Takes::Option,
        run: |session, name| {
            let value = Setting::named(name)?.value(session);
            session.say(value);
            Ok(())
        },
    },
    Command {
        usage: "unset OPTION",
        help: "Turns an option off, lifts a limit, or puts a number back",
        topic: Topic::Session,
        takes: Takes::Option,
        run: |session, name| Setting::named(name).map(|setting| setting.unset(session)),
    },
    Command {
        usage: "verbosity [LEVEL]",
        help: "Sets how much a run prints, from 0 to 10, or prints the level\n\n\
               0 gives answers alone, 1 also what each command changed, 2 each tactic that changes \
               a case as it happens, and 3 or more every tactic that is tried.",
        topic: Topic::Session,
        takes: Takes::Nothing,
        run: |session, text| {
            if text.is_empty() {
                session.say(session.options.verbosity);
                return Ok(());
            }
            let refusal = || Diagnostic::placed("expected a number from 0 to 10", &text.span());
            let level = parse_expression(text)?.evaluate(|_, _| Err(refusal()))?;
            let level =
                Some(Approximate::to_f64(&level)).filter(|level| (0.0..=10.0).contains(level));
            session.options.verbosity = level.ok_or_else(refusal)?;
            Ok(())
        },
    },
    Command {
        usage: "lisp",
        help: "Says what to use in the place of RAHD's `lisp`",
        topic: Topic::Session,
        takes: Takes::Nothing,
        run: |session, _| {
            session.say(
                "Budan has no Lisp. Combine tactics with `defstrat`, add lemmas with `defrule`, call\n\
                 another solver with `defplugin`, or write a tactic in Rust with the `budan` crate.",
            );
            Ok(())
        },
    },
    Command {
        usage: "quit",
        help: "Ends the session, as `exit` and Ctrl-D do",
        topic: Topic::Session,
        takes: Takes::Nothing,
        run: |session, argument| no_argument(argument).map(|()| session.has_quit = true),
    },
];
