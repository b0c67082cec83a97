//! `defstage` and `deftheatre`: the parameters of Abstract Partial CAD.
//!
//! Both stand for a theatre. A stage is the theatre that has it at every level.

use std::sync::Arc;

use crate::engine::cad::Theatre;
use crate::problem::{Definition, Diagnostic};
use crate::strategy::{Binding, Library, Payload, Recipe, Script, Stage, parse_recipe};

use super::DefinitionKind;

pub const STAGE: DefinitionKind = DefinitionKind {
    keyword: "defstage",
    noun: "stage",
    usage: "defstage NAME(select := halves, width := 3, formula := box) [STRATEGY].",
    help: "Defines a stage for `apcad-fd` and `cad`\n\n\
           At each step a stage selects samples, and runs its strategy on the case within a region. \
           If that refutes the case, the cells whose samples lie in the region are dropped.\n\
           `width` is the number of steps: `all`, or an expression over the measures, `level` and \
           `samples`. `select` is `halves` (all cells, then each half, then each quarter and so on), \
           `each` (one at a time), or a condition that may also use `step`, `position` and the \
           coordinates: `var` at this level, `var1` on the base line, or a variable's name. \
           `formula` is `box` (the least box around the selected samples), `points` (the samples \
           themselves), or a formula over the variables and the least and greatest selected \
           coordinates: `low` and `high`, `low1`, or `low_x` for a variable `x`.",
    read: read_stage,
    admit: |name, library, _| {
        let theatre = library.definition("stage", name).and_then(|d| d.get::<Theatre<Stage>>());
        let recipe = |t: &Theatre<Stage>| Recipe {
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
    let mut script = Script::default();
    for Binding { name, span, value } in &parameters {
        let set = match name.as_deref().unwrap_or_default() {
            "select" => Script::set_select,
            "width" => Script::set_width,
            "formula" => Script::set_formula,
            other => {
                let mistake =
                    Diagnostic::placed(format!("a stage has no parameter `{other}`"), span);
                let known = ["select", "width", "formula"];
                return Err(mistake.help(format!("write `{}`", STAGE.usage)).suggest(other, known));
            }
        };
        let place = value.as_ref().map_or(span, |value| &value.span);
        let expression = value.as_ref().and_then(|value| value.expression.as_ref());
        let missing = || Diagnostic::placed("expected an expression", place);
        set(&mut script, expression.ok_or_else(missing)?)?;
    }
    let (name, program) = (definition.name.text.into(), Arc::new(script));
    Ok(Arc::new(Theatre(vec![Stage { name, program, procedure: body }])))
}

fn read_theatre(definition: Definition, library: &Library) -> Result<Payload, Diagnostic> {
    let list = definition.body;
    let mut stages: Vec<Stage> = Vec::new();
    for name in list.inner().fields() {
        let stage = library.lookup(STAGE.noun, name.text, &name.span())?.downcast_ref();
        stages.extend(stage.map(|theatre: &Theatre<Stage>| theatre.stage(0).clone()));
    }
    if stages.is_empty() {
        let error = list.error("expected the names of stages between braces");
        return Err(error.help(format!("write `{}`", THEATRE.usage)));
    }
    Ok(Arc::new(Theatre(stages)))
}
