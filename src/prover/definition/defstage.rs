//! `defstage` and `deftheatre`: the parameters of Abstract Partial CAD.
//!
//! Both stand for a theatre of strategies. A stage is the theatre that has it at every level.

use std::sync::Arc;

use crate::engine::cad::{Construction, Selection, Stage, Theatre};
use crate::problem::{Definition, Diagnostic};
use crate::strategy::{Binding, Library, Payload, Recipe, Strategy, parse_recipe};

use super::DefinitionKind;

pub const STAGE: DefinitionKind = DefinitionKind {
    keyword: "defstage",
    noun: "stage",
    usage: "defstage NAME(select := halves, width := 3, formula := box) [STRATEGY].",
    help: "Defines a stage for `apcad-fd` and `cad`\n\n\
           A stage selects cells, and runs its strategy on the case within a region around their \
           samples. If that refutes the case, the cells are dropped.\n\
           `select` is `halves` (all cells, then each half, then each quarter and so on) or `each` \
           (one at a time). `width` is how many selections are tried, or `all`. `formula` is `box` \
           (the least box around the samples) or `points` (the samples themselves).",
    read: read_stage,
    admit: |name, library, _| {
        let theatre = library.definition("stage", name).and_then(|d| d.get::<Theatre<Strategy>>());
        let recipe = |t: &Theatre<Strategy>| Recipe {
            parameters: vec![],
            whole: false,
            body: t.stage(0).procedure.clone(),
        };
        theatre.map_or(Ok(()), |theatre| library.check_recipe(&recipe(theatre)))
    },
};

pub const THEATRE: DefinitionKind = DefinitionKind {
    keyword: "deftheatre",
    noun: "theatre",
    usage: "deftheatre NAME {STAGE, …}.",
    help: "Defines a stage for each level of a decomposition\n\n\
           The first stage works on the base line, and the last also on every level above its own. \
           The theatre holds the stages as they are now.",
    read: read_theatre,
    admit: |_, _, _| Ok(()),
};

fn read_stage(definition: Definition, _: &Library) -> Result<Payload, Diagnostic> {
    let statement = definition.whole.body;
    let Recipe { parameters, body, whole } = parse_recipe(statement)?;
    if whole {
        return Err(statement.word().0.error("a stage cannot be `whole`"));
    }
    let mut stage = Stage {
        selection: Selection::Halves,
        width: 3,
        construction: Construction::Box,
        procedure: body,
    };
    for Binding { name, span, value } in &parameters {
        let place = value.as_ref().map_or(span, |value| &value.span);
        let text = value
            .as_ref()
            .map_or("", |_| &statement.text[place.start - statement.start..][..place.len()]);
        let refuse = |expected| Diagnostic::placed(format!("expected {expected}"), place);
        match (name.as_deref().unwrap_or_default(), text) {
            ("select", "halves") => stage.selection = Selection::Halves,
            ("select", "each") => stage.selection = Selection::Each,
            ("select", _) => return Err(refuse("`halves` or `each`")),
            ("formula", "box") => stage.construction = Construction::Box,
            ("formula", "points") => stage.construction = Construction::Points,
            ("formula", _) => return Err(refuse("`box` or `points`")),
            ("width", "all") => stage.width = usize::MAX,
            ("width", _) => {
                stage.width = text.parse().map_err(|_| refuse("a natural number or `all`"))?
            }
            (other, _) => {
                let mistake =
                    Diagnostic::placed(format!("a stage has no parameter `{other}`"), span);
                let known = ["select", "width", "formula"];
                return Err(mistake.help(format!("write `{}`", STAGE.usage)).suggest(other, known));
            }
        }
    }
    Ok(Arc::new(Theatre(vec![stage])))
}

fn read_theatre(definition: Definition, library: &Library) -> Result<Payload, Diagnostic> {
    let list = definition.body;
    let mut stages: Vec<Stage<Strategy>> = Vec::new();
    for name in list.inner().fields() {
        let stage = library.lookup(STAGE.noun, name.text, &name.span())?.downcast_ref();
        stages.extend(stage.map(|theatre: &Theatre<Strategy>| theatre.stage(0).clone()));
    }
    if stages.is_empty() {
        let error = list.error("expected the names of stages between braces");
        return Err(error.help(format!("write `{}`", THEATRE.usage)));
    }
    Ok(Arc::new(Theatre(stages)))
}
