//! Definitions: their kinds, the files of them that ship with Budan, and how one is made.
//!
//! To add a kind, write a [`DefinitionKind`] in a file here and list it in [`DEFINITION_KINDS`].
//! A tactic receives one through a parameter of type `Kind::Defined(noun)`.

mod defplugin;
mod defrule;
mod defstage;
mod defstrat;

use crate::budget::Budget;
use crate::problem::{Diagnostic, Passage, Source, Statement, statements};
use crate::strategy::{Definition, Library, Payload};
use crate::tactic::Registry;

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
    include_str!("../../../strategies/auto.strat"),
];

/// A statement of the form `keyword name ….`
pub struct DefinitionKind {
    pub keyword: &'static str,
    /// What it defines, such as `strategy`.
    pub noun: &'static str,
    pub usage: &'static str,
    /// One line, then after a blank line the details.
    pub help: &'static str,
    /// Reads the whole statement, keyword included, given the definitions before it.
    pub read: fn(Passage, &Library) -> Result<Payload, Diagnostic>,
    /// Checks or proves the definition of this name, which the library now holds, and may register
    /// tactics. A shipped definition goes through this in a test, and not at each start.
    pub admit: fn(&str, &mut Library, &Budget) -> Result<(), Diagnostic>,
}

pub fn definition_kind(keyword: &str) -> Option<&'static DefinitionKind> {
    DEFINITION_KINDS.iter().copied().find(|kind| kind.keyword == keyword)
}

impl Library {
    /// The built-in tactics and the shipped definitions, each to be parsed when it is first used.
    pub fn shipped() -> Self {
        let mut library = Library::new(Registry::builtin());
        for file in SHIPPED {
            for Statement { comment, body } in statements(file) {
                let Ok((kind, name)) = heading(body) else { continue };
                let indent = body.start - file[..body.start].trim_end_matches(' ').len();
                let text = &file[body.start - indent - comment.len()..body.span().end];
                let earlier = library.clone();
                let read = move || (kind.read)(body, &earlier).map_err(|error| error.brief());
                library.define(Definition::shipped(kind.noun, name.text, text, read));
            }
        }
        library
    }

    /// Makes one definition, and gives its kind and name. An error leaves the library as it was.
    pub fn read_definition<'a>(
        &mut self,
        Statement { comment, body }: Statement<'a>,
        budget: &Budget,
    ) -> Result<(&'static DefinitionKind, &'a str), Diagnostic> {
        let (kind, name) = heading(body)?;
        let payload = (kind.read)(body, self)?;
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
        let mut extended = self.clone();
        extended.load_within(source, 0, budget)?;
        *self = extended;
        Ok(())
    }

    fn load_within(
        &mut self,
        source: &Source,
        depth: usize,
        budget: &Budget,
    ) -> Result<(), Diagnostic> {
        statements(&source.text).try_for_each(|statement| {
            let result = match statement.body.word() {
                (word, path) if word.text == "load" => {
                    crate::problem::read_loaded(path, source, depth)
                        .and_then(|loaded| self.load_within(&loaded, depth + 1, budget))
                }
                _ => self.read_definition(statement, budget).map(drop),
            };
            result.map_err(|error| error.in_source(source))
        })
    }
}

fn heading(body: Passage<'_>) -> Result<(&'static DefinitionKind, Passage<'_>), Diagnostic> {
    let (keyword, rest) = body.word();
    let kind = definition_kind(keyword.text).ok_or_else(|| {
        let error = keyword.error("expected a definition, such as `defstrat name [tactic].`");
        error.suggest(keyword.text, DEFINITION_KINDS.iter().map(|kind| kind.keyword))
    })?;
    let name = rest.word().0;
    if !name.text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        let error = name.error(format!("expected the name of the {}", kind.noun));
        return Err(error.help(format!("write `{}`", kind.usage)));
    }
    Ok((kind, name))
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
        assert_eq!(shipped.definitions().count(), library.definitions().count());
    }
}
