//! The tactics and the definitions that a strategy can name.

use std::any::Any;
use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use crate::problem::{Diagnostic, Span};
use crate::tactic::{Registry, Tactic};

use super::{Call, Form, Recipe, Strategy};

/// What a definition stands for: a [`Recipe`] for a strategy, and a type of its own for each
/// other kind.
pub type Payload = Arc<dyn Any + Send + Sync>;

type Read = Box<dyn FnOnce() -> Result<Payload, String> + Send>;

/// A named strategy, rule, stage or the like.
pub struct Definition {
    /// The noun for it, such as `strategy`.
    pub kind: &'static str,
    pub name: String,
    /// As it was written, with the comment before it.
    pub text: Cow<'static, str>,
    /// Whether it comes with Budan.
    pub shipped: bool,
    payload: LazyLock<Result<Payload, String>, Read>,
}

impl Definition {
    pub fn new(kind: &'static str, name: &str, text: String, payload: Payload) -> Self {
        let payload = LazyLock::new(Box::new(|| Ok(payload)) as Read);
        Definition { kind, name: name.into(), text: text.into(), shipped: false, payload }
    }

    /// One that `read` parses when it is first used, which keeps starting up quick.
    pub fn shipped(
        kind: &'static str,
        name: &str,
        text: &'static str,
        read: impl FnOnce() -> Result<Payload, String> + Send + 'static,
    ) -> Self {
        let payload = LazyLock::new(Box::new(read) as Read);
        Definition { kind, name: name.into(), text: text.into(), shipped: true, payload }
    }

    pub fn payload(&self) -> Result<&Payload, &String> {
        self.payload.as_ref()
    }

    /// The payload, if it has this type.
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.payload().ok()?.downcast_ref()
    }

    /// The first sentence of the comment before it.
    pub fn summary(&self) -> String {
        let lines = self.text.lines().map_while(|line| line.trim().strip_prefix('#'));
        let comment = lines.map(str::trim).collect::<Vec<_>>().join(" ");
        comment.split(". ").next().unwrap_or_default().trim_end_matches('.').to_owned()
    }
}

/// Clones are cheap, and do not see each other's later definitions.
#[derive(Clone)]
pub struct Library {
    tactics: Arc<Registry>,
    definitions: Arc<Vec<Arc<Definition>>>,
}

/// What a call names.
pub(super) enum Callee<'a> {
    Tactic(&'a dyn Tactic),
    Strategy(&'a Definition, &'a Recipe),
}

impl Library {
    pub fn new(tactics: Registry) -> Self {
        Library { tactics: Arc::new(tactics), definitions: Arc::default() }
    }

    pub fn tactics(&self) -> &Registry {
        &self.tactics
    }

    /// Adds a tactic, in the place of any other of its name.
    pub fn register(&mut self, tactic: Arc<dyn Tactic>) {
        Arc::make_mut(&mut self.tactics).register(tactic);
    }

    /// Adds a definition, in the place of any other of its kind and name.
    pub fn define(&mut self, new: Definition) {
        let definitions = Arc::make_mut(&mut self.definitions);
        definitions.retain(|old| old.kind != new.kind || old.name != new.name);
        definitions.push(Arc::new(new));
    }

    /// In the order in which they were made.
    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.definitions.iter().map(|definition| &**definition)
    }

    pub fn of_kind<'a>(&'a self, kind: &str) -> impl Iterator<Item = &'a Definition> {
        self.definitions().filter(move |definition| definition.kind == kind)
    }

    pub fn definition(&self, kind: &str, name: &str) -> Option<&Definition> {
        self.of_kind(kind).find(|definition| definition.name == name)
    }

    /// The payload of a definition, or an error at `span` with a suggestion.
    pub fn lookup(&self, kind: &str, name: &str, span: &Span) -> Result<&Payload, Diagnostic> {
        let Some(definition) = self.definition(kind, name) else {
            let known = self.of_kind(kind).map(|definition| &definition.name);
            return Err(
                Diagnostic::placed(format!("unknown {kind} `{name}`"), span).suggest(name, known)
            );
        };
        definition
            .payload()
            .map_err(|cause| Diagnostic::placed(format!("in `{name}`: {cause}"), span))
    }

    /// The names of all tactics and strategies.
    pub fn callable(&self) -> impl Iterator<Item = &str> {
        let tactics = self.tactics.iter().map(|tactic| tactic.spec().name);
        let strategies = self.of_kind("strategy").map(|definition| definition.name.as_str());
        tactics.map(|name| -> &str { name }).chain(strategies)
    }

    /// As [`callable`](Self::callable), with the tactics' other names.
    pub fn names(&self) -> Vec<&str> {
        let aliases = self.tactics.iter().flat_map(|tactic| tactic.spec().aliases);
        self.callable().chain(aliases.map(|name| -> &str { name })).collect()
    }

    /// Whether `strategy` takes a goal unexpanded, because it starts by running one that does.
    pub fn is_whole(&self, strategy: &Strategy) -> bool {
        match strategy.form() {
            Form::Call(call) => {
                matches!(self.callee(call), Ok(Callee::Strategy(_, recipe)) if recipe.whole)
            }
            Form::If(..) => false,
            _ => strategy.parts().first().is_some_and(|first| self.is_whole(first)),
        }
    }

    pub(super) fn callee(&self, call: &Call) -> Result<Callee<'_>, Diagnostic> {
        let Call { name, span, is_run, .. } = call;
        match (self.tactics.get(name), self.definition("strategy", name)) {
            (_, Some(definition)) if *is_run || self.tactics.gives_way(name) => {
                let recipe = self.lookup("strategy", name, span)?.downcast_ref();
                Ok(Callee::Strategy(definition, recipe.expect("a strategy's payload is a recipe")))
            }
            (Some(tactic), _) => Ok(Callee::Tactic(&**tactic)),
            _ => {
                let noun = if *is_run { "strategy" } else { "tactic or strategy" };
                Err(Diagnostic::placed(format!("unknown {noun} `{name}`"), span)
                    .help("`cmfs` lists the tactics, and `strategies` the strategies")
                    .suggest(name, self.callable()))
            }
        }
    }
}
