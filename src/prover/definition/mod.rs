//! Definitions: their kinds, the files of them that ship with Budan, and how one is made.
//!
//! To add a kind, write a [`DefinitionKind`] in a file here and list it in [`DEFINITION_KINDS`].
//! A tactic receives one through a parameter of type `Kind::Defined(noun)`.

mod defplugin;
mod defrule;
mod defstage;
mod defstrat;

use crate::budget::Budget;
use crate::problem::{
    self, COMPARISONS, Definitions, Diagnostic, Passage, Source, Text, read_definitions,
};
use crate::strategy::{Definition, Library, Payload};
use crate::tactic::Registry;

use super::Prover;

pub const DEFINITION_KINDS: &[&DefinitionKind] = &[
    // Each is also a command of the toplevel.
    &defstrat::KIND,
    &defplugin::KIND,
    &defrule::RULE,
    &defrule::RULESET,
    &defstage::STAGE,
    &defstage::THEATRE,
];

const SHIPPED: &[&str] = &[
    // A definition may use those before it. A test checks that this is all of `strategies/`.
    include_str!("../../../strategies/force-sign.strat"),
    include_str!("../../../strategies/stable-simp.strat"),
    include_str!("../../../strategies/waterfall.strat"),
    include_str!("../../../strategies/stages.strat"),
    include_str!("../../../strategies/calculemus.strat"),
    include_str!("../../../strategies/templates.strat"),
    include_str!("../../../strategies/inequalities.strat"),
    include_str!("../../../strategies/auto.strat"),
    include_str!("../../../strategies/identities.strat"),
];

/// A statement of the form `keyword name ….`
pub struct DefinitionKind {
    pub keyword: &'static str,
    /// What it defines, such as `strategy`.
    pub noun: &'static str,
    pub usage: &'static str,
    /// One line, then after a blank line the details.
    pub help: &'static str,
    /// Builds what it stands for, given the definitions before it.
    pub read: fn(problem::Definition, &Library) -> Result<Payload, Diagnostic>,
    /// Checks or proves the definition of this name, which the library now holds, and may register
    /// tactics. A shipped definition goes through this in a test, and not at each start.
    pub admit: fn(&str, &mut Library, &Budget) -> Result<(), Diagnostic>,
}

fn kind_of(keyword: &str) -> &'static DefinitionKind {
    let kind = DEFINITION_KINDS.iter().find(|kind| kind.keyword == keyword);
    kind.expect("each keyword of the reader has a kind")
}

/// The definitions of a shipped file, where each starts a line that follows a blank one. The reader of
/// users' files finds the same, but would take a third of a short run.
fn paragraphs(file: &str) -> impl Iterator<Item = Text<'_>> {
    let mut next = 0;
    let ends = file.match_indices("\n\n").map(|(at, _)| at + 2);
    ends.filter(|&end| !file[end..].starts_with(' ')).chain([file.len()]).filter_map(move |end| {
        let paragraph = &file[next..end];
        let comments = paragraph.split_inclusive('\n').take_while(|line| line.starts_with('#'));
        let (comment, body) = paragraph.split_at(comments.map(str::len).sum());
        let body = Passage { text: body.trim_end(), start: next + comment.len() };
        next = end;
        (!body.is_empty()).then_some(Text { comment, body })
    })
}

impl Library {
    /// The built-in tactics and the shipped definitions, each to be parsed when it is first used.
    pub fn shipped() -> Self {
        let mut library = Library::new(Registry::builtin());
        for file in SHIPPED {
            for Text { comment, body } in paragraphs(file) {
                let (keyword, rest) = body.text.split_once(' ').expect("a name follows a keyword");
                let name = rest.split(['(', ' ', '\n']).next().unwrap_or(rest);
                let (kind, earlier) = (kind_of(keyword), library.clone());
                let read = move || {
                    problem::Definition::split(Text { comment, body })
                        .and_then(|(definition, _)| (kind.read)(definition, &earlier))
                        .map_err(|error| error.brief())
                };
                let text = &file[body.start - comment.len()..body.span().end];
                library.define(Definition::shipped(kind.noun, name, text, read));
            }
        }
        library
    }

    /// Makes one definition, and gives its kind and name. An error leaves the library as it was.
    pub fn read_definition<'a>(
        &mut self,
        definition: problem::Definition<'a>,
        budget: &Budget,
    ) -> Result<(&'static DefinitionKind, &'a str), Diagnostic> {
        let (Text { comment, body }, name) = (definition.whole, definition.name);
        let kind = kind_of(definition.keyword);
        let payload = (kind.read)(definition, self)?;
        let text =
            format!("{comment}{}{}", body.text, if body.text.ends_with('.') { "" } else { "." });
        let mut extended = self.clone();
        extended.define(Definition::new(kind.noun, name.text, text, payload));
        (kind.admit)(name.text, &mut extended, budget).map_err(|error| error.at(name.span()))?;
        *self = extended;
        Ok((kind, name.text))
    }

    /// The user's definitions, as the text of a file.
    pub fn user_text(&self) -> String {
        let own = self.definitions().filter(|definition| !definition.shipped);
        own.map(|definition| format!("{}\n", definition.text)).collect::<Vec<_>>().join("\n")
    }

    /// Makes the definitions of a file, and of those that it loads. An error leaves the library as
    /// it was.
    pub fn load(&mut self, source: &Source, budget: &Budget) -> Result<(), Diagnostic> {
        let mut extended = Loading(self.clone(), budget);
        read_definitions(source, 0, &mut extended)?;
        *self = extended.0;
        Ok(())
    }
}

struct Loading<'a>(Library, &'a Budget);

impl Definitions for Loading<'_> {
    fn callable(&self) -> Vec<&str> {
        self.0.names()
    }

    fn define(&mut self, definition: problem::Definition) -> Result<(), Diagnostic> {
        self.0.read_definition(definition, self.1).map(drop)
    }
}

impl Definitions for Prover {
    fn callable(&self) -> Vec<&str> {
        self.library.names()
    }

    fn define(&mut self, definition: problem::Definition) -> Result<(), Diagnostic> {
        self.library.read_definition(definition, &self.options.budget()).map(drop)
    }

    /// A formula with a slip in it must not pass for a strategy, as `sos(x < 0)` would.
    fn inspect(&self, text: Passage) -> Result<(), Diagnostic> {
        let strategy = crate::strategy::parse_strategy(text)?;
        if text.text.contains(COMPARISONS) { self.library.check(&strategy) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_of_strategies_is_shipped() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/strategies");
        for entry in std::fs::read_dir(folder).into_iter().flatten() {
            let path = entry.unwrap().path();
            let text = std::fs::read_to_string(&path).unwrap();
            assert!(SHIPPED.contains(&text.as_str()), "{} is not listed", path.display());
        }
    }

    #[test]
    fn every_shipped_definition_passes_the_checks_of_a_users() {
        let mut library = Library::new(Registry::builtin());
        for text in SHIPPED {
            let loaded = library.load(&Source::new("shipped", text), &Budget::unlimited());
            loaded.unwrap_or_else(|error| panic!("{error}"));
        }
        for definition in library.of_kind("strategy") {
            let recipe: &crate::strategy::Recipe = definition.get().unwrap();
            if recipe.parameters.iter().all(|parameter| parameter.value.is_some()) {
                library.check(&crate::strategy::Strategy::named(&definition.name)).unwrap();
            }
        }
        let shipped = Library::shipped();
        assert!(shipped.definitions().all(|definition| definition.payload().is_ok()));
        let listed = |all: &Library| -> Vec<_> {
            all.definitions()
                .map(|one| (one.kind, one.name.clone(), one.text.to_string()))
                .collect()
        };
        assert_eq!(listed(&shipped), listed(&library));
    }
}
