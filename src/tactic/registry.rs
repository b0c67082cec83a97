//! The one list of tactics.

use std::sync::Arc;

use super::Tactic;

/// The tactics that strategies can name.
#[derive(Clone)]
pub struct Registry {
    tactics: Vec<Arc<dyn Tactic>>,
}

impl Registry {
    /// The names of `tactics` must differ.
    pub(super) fn new(tactics: Vec<Arc<dyn Tactic>>) -> Self {
        Registry { tactics }
    }

    /// Adds a tactic, in the place of any other of its name.
    pub fn register(&mut self, tactic: Arc<dyn Tactic>) {
        self.tactics.retain(|other| other.spec().name != tactic.spec().name);
        self.tactics.push(tactic);
    }

    pub fn get(&self, name: &str) -> Option<&Arc<dyn Tactic>> {
        self.iter()
            .find(|tactic| tactic.spec().name == name || tactic.spec().aliases.contains(&name))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<dyn Tactic>> {
        self.tactics.iter()
    }
}
