//! The text of `help`, and of the reference pages that are made from the same tables.

use colored::Colorize;

use crate::prover::DEFINITION_KINDS;
use crate::strategy::{Library, MEASURES, describe};
use crate::tactic::{Kind, Param, Spec};

use super::command::{self, Topic, command_names};
use super::options::SETTINGS;

const FORMULAS: &[(&str, &str)] = &[
    ("+  -  *  /  ^", "arithmetic; decimals are exact, and an exponent is an integer"),
    ("abs min max sqrt ite", "functions, as in max(x, 0) and ite(x > 0, x, 1)"),
    ("=  /=  <  <=  >  >=", "comparisons, which may be chained: 0 < x <= 1"),
    ("~  /\\  \\/  ==>  <=>", "connectives, tightest first; also not, and, or"),
    ("( )  [ ]", "grouping"),
    ("`any text`", "a name that is not a plain word"),
];

const FORMS: &[(&str, &str)] = &[
    ("tactic(p := v, …)", "runs a tactic; a number may use measures, as in nl^2"),
    ("run name(p := v, …)", "runs a defined strategy; `run` may be left out"),
    ("S; T", "runs S, then T"),
    ("[S]", "groups; [] does nothing"),
    ("when c S", "runs S on the cases where the condition on measures holds"),
    ("if c S T", "runs S where it holds, and T elsewhere"),
    ("repeat S", "runs S until it changes nothing"),
    ("try S", "keeps what S did only if that decides the case"),
    ("first S T …", "stops at the first that changes the case"),
    ("par S T …", "runs them side by side, and takes the first decision"),
    ("within 5000 steps S", "limits S; also within 200ms S and within 2s S"),
    ("S into T", "runs T, not the whole strategy, on the subgoals that S makes"),
    ("print-trace n", "prints n and the case"),
];

/// A command or a kind of definition.
pub struct Entry {
    pub topic: Topic,
    pub usage: &'static str,
    pub summary: &'static str,
    pub details: &'static str,
}

impl Entry {
    pub fn name(&self) -> &'static str {
        self.usage.split(' ').next().unwrap_or_default()
    }
}

pub fn entries() -> impl Iterator<Item = Entry> {
    let commands = command::all().map(|command| (command.topic, command.usage, command.help));
    let kinds = DEFINITION_KINDS.iter().map(|kind| (Topic::Define, kind.usage, kind.help));
    kinds.chain(commands).map(|(topic, usage, help)| {
        let (summary, details) = help.split_once("\n\n").unwrap_or((help, ""));
        Entry { topic, usage, summary, details }
    })
}

/// Fills lines of `width` columns. Those after the first start with `indent` spaces, and so is the
/// first taken to.
pub fn wrap(text: &str, indent: usize, width: usize) -> String {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for word in paragraph.split_inclusive(' ') {
            if !line.is_empty()
                && indent + line.chars().count() + word.trim_end().chars().count() > width
            {
                lines.push(std::mem::take(&mut line).trim_end().to_owned());
            }
            line += word;
        }
        lines.push(line);
    }
    lines.join(&format!("\n{:indent$}", ""))
}

/// Names on the left and their descriptions on the right.
pub fn columns(rows: impl IntoIterator<Item = (String, String)>, width: usize) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let left = rows.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0).min(width / 2);
    let line = |(name, text): &(String, String)| match text.as_str() {
        "" => format!("  {}", name.bold()),
        _ => format!("  {:left$}  {}", name.bold(), wrap(text, left + 4, width)),
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

pub fn overview(width: usize) -> String {
    let row = |&(topic, title): &(Topic, &str)| {
        let names: Vec<_> = entries().filter(|e| e.topic == topic).map(|e| e.name()).collect();
        (!names.is_empty()).then(|| (title.to_owned(), names.join("  ")))
    };
    let advice = "Try `assert x^2 + y^2 < 1 /\\ x*y > 1`, then `suggest`, `plot` or `check`. A tactic's \
                  name runs it. `help NAME` explains a command, tactic or strategy, and `help formulas`, \
                  `help language` and `help measures` sum up the language.";
    format!(
        "{}\n\n{}",
        columns(Topic::TITLES.iter().filter_map(row), width),
        wrap(advice, 0, width)
    )
}

/// All that `help` can explain.
pub fn subjects(library: &Library) -> Vec<String> {
    let fixed = command_names().into_iter().chain(["formulas", "language", "measures"]);
    let fixed = fixed.chain(SETTINGS.iter().map(|setting| setting.name)).map(str::to_owned);
    let tactics = library.tactics().iter().map(|tactic| tactic.spec().name.to_owned());
    fixed.chain(tactics).chain(library.definitions().map(|d| d.name.clone())).collect()
}

/// A page for each thing of this name.
pub fn pages(subject: &str, library: &Library, width: usize) -> Vec<String> {
    let table =
        |rows: &[(&str, &str)]| columns(rows.iter().map(|&(a, b)| (a.into(), b.into())), width);
    let name = command::named(subject).map_or(subject, |command| command.name());
    let mut pages: Vec<_> = (entries().filter(|entry| entry.name() == name))
        .map(|Entry { usage, summary, details, .. }| {
            let text = format!("{summary}. {details}");
            format!("{}\n  {}", usage.bold(), wrap(text.trim_end(), 2, width))
        })
        .collect();
    pages.extend(library.tactics().get(subject).map(|tactic| tactic_page(tactic.spec(), width)));
    pages.extend(library.definitions().filter(|d| d.name == subject).map(|d| d.text.to_string()));
    let settings = SETTINGS.iter().filter(|setting| setting.name == subject);
    pages.extend(settings.map(|s| format!("The option {}: {}.", s.name.bold(), s.help)));
    let measures: Vec<_> = MEASURES.iter().map(|measure| (measure.name, measure.meaning)).collect();
    if subject == "formulas" {
        pages.push(table(FORMULAS));
    } else if ["language", "into"].contains(&subject)
        || crate::problem::STRATEGY_WORDS.contains(&subject)
    {
        pages.push(table(FORMS));
    } else if subject == "measures" || measures.iter().any(|(name, _)| *name == subject) {
        pages.push(table(&measures));
    }
    pages
}

/// `name(parameter, …)`.
pub fn signature(spec: &Spec) -> String {
    let names: Vec<_> = spec.params.iter().map(|param| param.name).collect();
    if names.is_empty() { spec.name.into() } else { format!("{}({})", spec.name, names.join(", ")) }
}

pub fn default_of(param: &Param) -> Option<String> {
    match param.kind {
        Kind::Natural(default) => default.map(|number| number.to_string()),
        Kind::Flag(default) => Some(default.to_string()),
        Kind::Choice(words) => words.first().map(|word| word.to_string()),
        Kind::StrategyOr(name) => Some(format!("[run {name}]")),
        _ => None,
    }
}

fn tactic_page(spec: &Spec, width: usize) -> String {
    let text = format!("{}. {}", spec.summary, spec.help);
    let mut page = format!("{}\n  {}\n", signature(spec).bold(), wrap(&text, 2, width));
    if !spec.aliases.is_empty() {
        page += &format!("  Also written {}.\n", spec.aliases.join(", "));
    }
    if !spec.params.is_empty() {
        let row = |param: &Param| {
            let default =
                default_of(param).map_or(String::new(), |value| format!(", by default {value}"));
            let help = param.help.trim_end_matches('.');
            (param.name.to_owned(), format!("{help} ({}{default})", describe(&param.kind)))
        };
        page += &format!("Parameters:\n{}\n", columns(spec.params.iter().map(row), width));
    }
    format!("{page}Example:\n  assert {}\n  e1 {}", spec.example.goal, spec.example.strategy)
}
