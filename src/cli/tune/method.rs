//! The things that a schedule may attempt: short sequences of calls, made from what tactics declare.

use std::collections::BTreeMap;
use std::fmt;

use crate::num::Rng;
use crate::strategy::{Library, Recipe};
use crate::tactic::{Kind, Param};

/// What most tactics do better after.
const PREPARATION: [&str; 2] = ["simplify", "solve-eqs"];
const MAX_CALLS: usize = 5;

#[derive(Clone, Debug)]
pub struct Method(Vec<Call>);

#[derive(Clone, Debug)]
struct Call {
    name: String,
    params: &'static [Param],
    arguments: BTreeMap<&'static str, String>,
}

impl Call {
    fn new(name: impl Into<String>, params: &'static [Param]) -> Self {
        Call { name: name.into(), params, arguments: BTreeMap::new() }
    }

    fn vary(&mut self, rng: &mut Rng) -> Option<()> {
        let param = pick(self.params, rng)?;
        let old = self.arguments.get(param.name);
        let value = match param.kind {
            Kind::Flag(default) => {
                (old.and_then(|old| old.parse().ok()).unwrap_or(default) ^ true).to_string()
            }
            Kind::Choice(words) => pick(words, rng)?.to_string(),
            Kind::Natural(default) => {
                let old: u64 = old.and_then(|old| old.parse().ok()).or(default).unwrap_or(4);
                let near = [old / 4, old / 2, old.saturating_add(1), old.saturating_mul(3)];
                pick(&near, rng)?.to_string()
            }
            _ => return None,
        };
        self.arguments.insert(param.name, value);
        Some(())
    }
}

impl Method {
    /// Each tactic after the usual preparation, and each strategy that needs no argument. The
    /// registry lists the complete engines last, and they are the likeliest to help.
    pub fn plain(library: &Library) -> Vec<Method> {
        let preparation = PREPARATION.iter().filter_map(|name| library.tactics().get(name));
        let preparation: Vec<_> =
            preparation.map(|t| Call::new(t.spec().name, t.spec().params)).collect();
        let prepared = |call| Method(preparation.iter().cloned().chain([call]).collect());
        let strategies = library.of_kind("strategy").filter(|definition| {
            let is_ready = |recipe: &Recipe| recipe.parameters.iter().all(|p| p.value.is_some());
            !["auto", "tuned"].contains(&definition.name.as_str())
                && definition.get().is_some_and(is_ready)
        });
        let strategies =
            strategies.map(|d| Method(vec![Call::new(format!("run {}", d.name), &[])]));
        tactics(library).into_iter().rev().map(prepared).chain(strategies).collect()
    }

    /// With another argument, or with a call added, dropped or moved. It may be no different.
    pub fn variation(&self, library: &Library, rng: &mut Rng) -> Method {
        let mut calls = self.0.clone();
        let (place, last) = (rng.below(calls.len()), calls.len() - 1);
        match rng.below(8) {
            0 | 1 if calls.len() < MAX_CALLS => {
                let added = pick(&tactics(library), rng).cloned();
                added.into_iter().for_each(|call| calls.insert(place, call));
            }
            2 | 3 if place < last => drop(calls.remove(place)),
            4 if place + 1 < last => calls.swap(place, place + 1),
            5 => _ = calls[place].vary(rng),
            _ => _ = calls[last].vary(rng),
        }
        Method(calls)
    }
}

fn tactics(library: &Library) -> Vec<Call> {
    library
        .tactics()
        .iter()
        .map(|tactic| Call::new(tactic.spec().name, tactic.spec().params))
        .collect()
}

pub fn pick<'a, T>(items: &'a [T], rng: &mut Rng) -> Option<&'a T> {
    items.get(rng.below(items.len().max(1)))
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let calls = self.0.iter().map(|Call { name, arguments, .. }| {
            let pairs: Vec<_> =
                arguments.iter().map(|(key, value)| format!("{key} := {value}")).collect();
            if pairs.is_empty() { name.clone() } else { format!("{name}({})", pairs.join(", ")) }
        });
        f.write_str(&calls.collect::<Vec<_>>().join("; "))
    }
}
