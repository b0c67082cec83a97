//! `defstrat`: a named strategy.

use std::sync::Arc;

use crate::strategy::{Recipe, parse_recipe};

use super::DefinitionKind;

pub const KIND: DefinitionKind = DefinitionKind {
    keyword: "defstrat",
    noun: "strategy",
    usage: "defstrat NAME(PARAMETER := DEFAULT, …) [STRATEGY].",
    help: "Defines a strategy\n\n\
           Parameters are optional, and may be numbers, terms, names or strategies. With `whole` \
           before its body, the strategy gets a goal as one case, and not expanded into cases of \
           atoms.",
    read: |definition, _| Ok(Arc::new(parse_recipe(definition.whole.body)?)),
    admit: |name, library, _| {
        let recipe = library.definition("strategy", name).and_then(|d| d.get::<Recipe>());
        recipe.map_or(Ok(()), |recipe| library.check_recipe(recipe))
    },
};
