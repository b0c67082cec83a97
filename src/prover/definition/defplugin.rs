//! `defplugin`: another solver as a tactic.

use std::sync::Arc;

use crate::plugin::Plugin;
use crate::problem::{Definition, Diagnostic};
use crate::strategy::{Library, Payload};

use super::DefinitionKind;

pub const KIND: DefinitionKind = DefinitionKind {
    keyword: "defplugin",
    noun: "plugin",
    usage: "defplugin NAME \"COMMAND\"",
    help: "Makes an SMT-LIB solver a tactic\n\n\
           The command runs without a shell, and gets each case on its standard input. Its models \
           are checked, and its `unsat` is a trusted step. It must pass a self-test when it is \
           first used; if it fails, it warns once and does nothing until `refresh-plugins`.",
    read,
    admit: |name, library, _| {
        let plugin = library.definition("plugin", name).and_then(|d| d.get::<Arc<Plugin>>());
        plugin.cloned().into_iter().for_each(|plugin| library.register(plugin));
        Ok(())
    },
};

fn read(Definition { name, body, .. }: Definition, _: &Library) -> Result<Payload, Diagnostic> {
    let plugin = Plugin::new(name.text, body.inner().text).ok_or_else(|| {
        body.error("expected a command between double quotes")
            .help("write it as in `defplugin z3 \"z3 -in\"`, with single quotes around any spaces")
    })?;
    Ok(Arc::new(Arc::new(plugin)))
}

impl Library {
    pub fn plugins(&self) -> impl Iterator<Item = &Arc<Plugin>> {
        self.of_kind("plugin").filter_map(|definition| definition.get())
    }
}
