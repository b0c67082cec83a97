//! `set-option` and `get-option`.

use std::fs::File;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::problem::Diagnostic;
use crate::write::Notation;

const MAX_DECIMAL_PLACES: u32 = 100_000;

#[derive(Clone, Copy)]
enum Kind {
    Flag,
    Natural,
    Channel,
    /// Any value but the default is unsupported.
    Fixed,
}

/// Each option with its default.
const OPTIONS: [(&str, Kind, &str); 18] = [
    (":print-success", Kind::Flag, "false"),
    (":produce-models", Kind::Flag, "true"),
    (":produce-assertions", Kind::Flag, "false"),
    (":produce-assignments", Kind::Flag, "false"),
    (":produce-proofs", Kind::Fixed, "false"),
    (":produce-unsat-cores", Kind::Flag, "false"),
    (":produce-unsat-assumptions", Kind::Flag, "false"),
    (":global-declarations", Kind::Flag, "false"),
    (":incremental", Kind::Flag, "true"),
    (":interactive-mode", Kind::Flag, "false"),
    (":pp.decimal", Kind::Flag, "false"),
    (":pp.decimal-precision", Kind::Natural, "10"),
    (":timeout", Kind::Natural, "0"),
    (":random-seed", Kind::Natural, "0"),
    (":verbosity", Kind::Natural, "0"),
    (":reproducible-resource-limit", Kind::Fixed, "0"),
    (":regular-output-channel", Kind::Channel, "\"stdout\""),
    (":diagnostic-output-channel", Kind::Channel, "\"stderr\""),
];

/// Where output goes.
#[derive(Clone)]
pub enum Channel {
    Stdout,
    Stderr,
    File(Arc<File>),
}

pub struct Options {
    values: FxHashMap<&'static str, String>,
    regular: Channel,
    diagnostic: Channel,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            values: Default::default(),
            regular: Channel::Stdout,
            diagnostic: Channel::Stderr,
        }
    }
}

impl Options {
    /// Gives whether the option is supported. Unless it is, and the value good, nothing changes.
    pub fn set(&mut self, key: &str, value: String) -> Result<bool, Diagnostic> {
        let Some(&(key, kind, default)) = find(key) else { return Ok(false) };
        let wrong = |wanted: &str| Diagnostic::new(format!("the value of `{key}` is {wanted}"));
        match kind {
            Kind::Fixed if value != default => return Ok(false),
            Kind::Flag if value.parse::<bool>().is_err() => return Err(wrong("true or false")),
            Kind::Natural if key == ":pp.decimal-precision" => {
                let places =
                    value.parse().ok().filter(|places| (0..=MAX_DECIMAL_PLACES).contains(places));
                places.ok_or_else(|| {
                    wrong(&format!("a natural number up to {MAX_DECIMAL_PLACES}"))
                })?;
            }
            Kind::Natural if value.parse::<u64>().is_err() => {
                return Err(wrong("a natural number"));
            }
            Kind::Channel => {
                let name = value.strip_prefix('"').and_then(|value| value.strip_suffix('"'));
                let channel = open(&name.ok_or_else(|| wrong("a string"))?.replace("\"\"", "\""))?;
                *if key.starts_with(":regular") {
                    &mut self.regular
                } else {
                    &mut self.diagnostic
                } = channel;
            }
            _ => {}
        }
        self.values.insert(key, value);
        Ok(true)
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        let &(key, _, default) = find(key)?;
        Some(self.values.get(key).map_or(default, String::as_str))
    }

    pub fn flag(&self, key: &str) -> bool {
        self.values.get(key).is_some_and(|value| value == "true")
    }

    pub fn prints_success(&self) -> bool {
        self.flag(":print-success")
    }

    pub fn timeout(&self) -> Option<Duration> {
        self.get(":timeout")?.parse().ok().filter(|&ms| ms > 0).map(Duration::from_millis)
    }

    pub fn notation(&self) -> Notation {
        let places = self.get(":pp.decimal-precision").and_then(|places| places.parse().ok());
        places.filter(|_| self.flag(":pp.decimal")).map_or(Notation::Exact, Notation::Decimal)
    }

    /// A client that asks for `success` takes each line for a reply, so nothing else may join them.
    pub fn channels(&self) -> [Channel; 2] {
        let diagnostic = match (&self.regular, &self.diagnostic) {
            (Channel::Stdout, Channel::Stdout) if self.prints_success() => Channel::Stderr,
            _ => self.diagnostic.clone(),
        };
        [self.regular.clone(), diagnostic]
    }
}

/// Z3 takes `_` for `-`, and once had `:pp-` for `:pp.`.
fn find(key: &str) -> Option<&'static (&'static str, Kind, &'static str)> {
    let key = if key.starts_with(":pp") {
        key.replace('_', "-").replace(":pp-", ":pp.")
    } else {
        key.into()
    };
    OPTIONS.iter().find(|option| option.0 == key)
}

/// The standard has output appended to a file.
fn open(name: &str) -> Result<Channel, Diagnostic> {
    Ok(match name {
        "stdout" => Channel::Stdout,
        "stderr" => Channel::Stderr,
        _ => {
            let file = File::options().append(true).create(true).open(name);
            let file =
                file.map_err(|error| Diagnostic::new(format!("cannot write {name}: {error}")));
            Channel::File(Arc::new(file?))
        }
    })
}
