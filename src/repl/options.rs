//! The options that `set` changes.

use std::time::Duration;

use crate::problem::{Diagnostic, Passage};
use crate::strategy::Goal;

use super::Session;

#[derive(Clone)]
pub struct Options {
    pub print_model: bool,
    pub print_proof: bool,
    pub print_fail: bool,
    pub profile: bool,
    pub timing: bool,
    pub echo: bool,
    pub max_cases: usize,
    pub verbosity: f64,
}

impl Options {
    pub fn new(is_live: bool) -> Self {
        Options {
            print_model: false,
            print_proof: false,
            print_fail: false,
            profile: false,
            timing: is_live,
            echo: false,
            max_cases: Goal::MAX_CASES,
            verbosity: 1.0,
        }
    }
}

pub struct Setting {
    pub name: &'static str,
    pub help: &'static str,
    access: Access,
}

enum Access {
    Flag(fn(&mut Session) -> &mut bool),
    /// With the value that `unset` gives it.
    Count(fn(&mut Session) -> &mut usize, usize),
    Timeout,
    Memory,
    Gap,
}

const fn flag(
    name: &'static str,
    help: &'static str,
    at: fn(&mut Session) -> &mut bool,
) -> Setting {
    Setting { name, help, access: Access::Flag(at) }
}

pub const SETTINGS: &[Setting] = &[
    flag("print-model", "print the model after `sat`", |s| &mut s.options.print_model),
    flag("print-proof", "print the proof after `unsat`", |s| &mut s.options.print_proof),
    flag("print-fail", "print the open cases after `unknown`", |s| &mut s.options.print_fail),
    flag("profile", "print each run's profile", |s| &mut s.options.profile),
    flag("timing", "print each run's time; on in a terminal", |s| &mut s.options.timing),
    flag("echo", "print each command after its prompt", |s| &mut s.options.echo),
    flag("certified", "check each answer's certificate", |s| &mut s.prover.options.certified),
    Setting {
        name: "max-cases",
        help: "the most cases that a goal is expanded into",
        access: Access::Count(|s| &mut s.options.max_cases, Goal::MAX_CASES),
    },
    Setting {
        name: "jobs",
        help: "the most threads that work at once",
        access: Access::Count(|s| &mut s.prover.options.jobs, 1),
    },
    Setting {
        name: "timeout",
        help: "the seconds that a command may take",
        access: Access::Timeout,
    },
    Setting { name: "memory", help: "the MiB that Budan may hold", access: Access::Memory },
    Setting { name: "gap", help: "how close bounds on an optimum must be", access: Access::Gap },
];

impl Setting {
    pub fn named(name: Passage) -> Result<&'static Setting, Diagnostic> {
        SETTINGS.iter().find(|setting| setting.name == name.text).ok_or_else(|| {
            let error = match name.text {
                "" => name.error("expected the name of an option"),
                word => name.error(format!("unknown option `{word}`")),
            };
            error.help("`options` lists them").suggest(name.text, SETTINGS.iter().map(|s| s.name))
        })
    }

    pub fn value(&self, session: &mut Session) -> String {
        let limits = &session.prover.options;
        let limit = |value: Option<String>| value.unwrap_or("none".into());
        match self.access {
            Access::Flag(at) => if *at(session) { "on" } else { "off" }.into(),
            Access::Count(at, _) => at(session).to_string(),
            Access::Timeout => limit(limits.timeout.map(|time| time.as_secs_f64().to_string())),
            Access::Gap => limits.gap().to_string(),
            Access::Memory => limit(limits.memory.map(|bytes| (bytes >> 20).to_string())),
        }
    }

    pub fn set(&self, session: &mut Session, value: Passage) -> Result<(), Diagnostic> {
        let expected = |what| value.error(format!("`{}` takes {what}", self.name));
        let count = || {
            let count = value.text.parse::<usize>().ok().filter(|&count| count > 0);
            count.ok_or_else(|| expected("a positive whole number"))
        };
        match (&self.access, value.text) {
            (Access::Flag(at), "" | "on" | "true" | "1") => *at(session) = true,
            (Access::Flag(_), "off" | "false" | "0") => self.unset(session),
            (Access::Flag(_), _) => return Err(expected("`on` or `off`")),
            (Access::Timeout | Access::Memory, "none") => self.unset(session),
            (Access::Count(at, _), _) => *at(session) = count()?,
            (Access::Memory, _) => {
                session.prover.set_memory_limit(Some(count()?.saturating_mul(1 << 20)));
            }
            (Access::Gap, text) => {
                let gap = text.parse().ok().filter(|gap| (0.0..=1.0).contains(gap));
                session.prover.set_gap(gap.ok_or_else(|| expected("a number from 0 to 1"))?);
            }
            (Access::Timeout, text) => {
                let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
                let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
                let time = time.ok_or_else(|| expected("a positive number of seconds"))?;
                session.prover.set_timeout(Some(time));
            }
        }
        Ok(())
    }

    pub fn unset(&self, session: &mut Session) {
        match self.access {
            Access::Flag(at) => *at(session) = false,
            Access::Count(at, default) => *at(session) = default,
            Access::Timeout => session.prover.set_timeout(None),
            Access::Gap => session.prover.options.gap = None,
            Access::Memory => session.prover.set_memory_limit(None),
        }
    }
}
