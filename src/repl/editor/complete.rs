//! What can come next in a line.

use crate::logic::Sort;
use crate::problem::{Passage, STRATEGY_WORDS};
use crate::prover::DEFINITION_KINDS;
use crate::repl::Session;
use crate::repl::command::{self, Takes, command_names};
use crate::repl::describe::goal_name;
use crate::repl::options::SETTINGS;
use crate::repl::reference::{entries, subjects};
use crate::repl::stepper::DIRECTIONS;
use crate::strategy::{Library, MEASURES, Recipe, describe};
use crate::tactic::{Kind, Param};

const FUNCTIONS: [&str; 5] = ["abs(", "min(", "max(", "sqrt(", "ite("];
const MAX_GOALS: usize = 1000;

/// The names that a session knows at one prompt.
pub struct Vocabulary {
    pub library: Library,
    pub variables: Vec<String>,
    goals: Vec<String>,
    pub is_walking: bool,
}

pub struct Completions {
    /// Where the word that they would replace starts.
    pub start: usize,
    pub words: Vec<String>,
    /// Whether a path can stand here.
    pub paths: bool,
}

/// What the place of the cursor calls for.
enum Wanted<'a> {
    Text,
    Argument(Takes),
    Measure,
    /// Of this tactic or strategy.
    Parameter(&'a str),
    Value(Option<&'a Param>),
}

impl Vocabulary {
    pub fn of(session: &Session) -> Self {
        let goals = session.context.work.iter().flat_map(|work| work.tree.descendants());
        Vocabulary {
            library: session.library().clone(),
            variables: [Sort::Real, Sort::Bool].map(|sort| session.declared(sort)).concat(),
            goals: goals.take(MAX_GOALS).map(|(path, _)| goal_name(&path)).collect(),
            is_walking: session.stepper.is_some(),
        }
    }

    /// What the statement that starts with `line` takes after its first word.
    pub fn takes(&self, line: &str) -> Takes {
        let (word, rest) = Passage::from(line).word();
        let is_callable = self.library.tactics().get(word.text).is_some()
            || self.library.definition("strategy", word.text).is_some();
        match (
            command::named(word.text),
            DEFINITION_KINDS.iter().find(|kind| kind.keyword == word.text),
        ) {
            _ if is_callable && rest.text.starts_with(['(', ';']) => Takes::Strategy,
            (Some(command), _) => command.takes,
            (_, Some(kind)) if kind.noun == "rule" => Takes::Formula,
            (_, Some(_)) => Takes::Strategy,
            _ if is_callable || STRATEGY_WORDS.contains(&word.text) => Takes::Strategy,
            _ if line.trim_start().starts_with('[') => Takes::Strategy,
            _ => Takes::Formula,
        }
    }

    /// The completions of the word at the end of `line`.
    pub fn complete(&self, line: &str) -> Completions {
        let start_of = |extra: &str| {
            line.trim_end_matches(|c: char| {
                c.is_alphanumeric() || "_'".contains(c) || extra.contains(c)
            })
            .len()
        };
        let wanted = self.wanted(&line[..start_of("-?")]);
        let start = match wanted {
            Wanted::Measure | Wanted::Argument(Takes::Formula) => start_of(""),
            Wanted::Value(Some(Param { kind: Kind::Term | Kind::Natural(_), .. })) => start_of(""),
            Wanted::Argument(Takes::Goal) => start_of("."),
            Wanted::Argument(Takes::Path) => line.rfind(' ').map_or(0, |at| at + 1),
            _ => start_of("-?"),
        };
        let paths = matches!(wanted, Wanted::Argument(Takes::Path));
        let mut words = match paths && line.starts_with("plot") && start < line.len() {
            true => self.variables.clone(),
            false => self.words(&wanted),
        };
        words.retain(|word| word.starts_with(&line[start..]));
        words.sort_unstable();
        words.dedup_by(|a, b| a.trim_end() == b.trim_end());
        Completions { start, words, paths }
    }

    /// `before` is the line up to the word that is being typed.
    fn wanted<'a>(&'a self, before: &'a str) -> Wanted<'a> {
        if before.trim().is_empty() {
            return Wanted::Text;
        }
        let takes = self.takes(before);
        if takes != Takes::Strategy {
            return Wanted::Argument(takes);
        }
        let mut open = Vec::new();
        for (at, c) in Passage::from(before).code() {
            match c {
                '(' | '[' => open.push((at, c)),
                ')' | ']' => _ = open.pop(),
                _ => {}
            }
        }
        let Some(&(at, '(')) = open.last() else { return Wanted::Argument(Takes::Strategy) };
        let callee = last_word(&before[..at]);
        if callee.is_empty() || STRATEGY_WORDS.contains(&callee) {
            return Wanted::Measure;
        }
        let argument = before[at + 1..].rsplit(',').next().unwrap_or_default();
        let Some((name, _)) = argument.split_once(":=") else { return Wanted::Parameter(callee) };
        let params =
            self.library.tactics().get(callee).map_or(&[][..], |tactic| tactic.spec().params);
        Wanted::Value(params.iter().find(|param| param.name == name.trim()))
    }

    fn words(&self, wanted: &Wanted) -> Vec<String> {
        fn owned<'a>(words: impl IntoIterator<Item = &'a str>) -> Vec<String> {
            words.into_iter().map(str::to_owned).collect()
        }
        let like = |takes| self.words(&Wanted::Argument(takes));
        match wanted {
            Wanted::Text if self.is_walking => owned(DIRECTIONS),
            Wanted::Text => {
                let commands = entries().map(|e| {
                    format!("{}{}", e.name(), if e.usage.contains(' ') { " " } else { "" })
                });
                commands.chain(like(Takes::Strategy)).collect()
            }
            Wanted::Measure => owned(MEASURES.iter().map(|measure| measure.name)),
            Wanted::Parameter(callee) => {
                self.parameters(callee).iter().map(|p| format!("{p} := ")).collect()
            }
            Wanted::Value(param) => match param.map(|param| &param.kind) {
                Some(Kind::Natural(_) | Kind::Number) => self.words(&Wanted::Measure),
                Some(Kind::Flag(_)) => owned(["true", "false"]),
                Some(Kind::Choice(words)) => owned(words.iter().copied()),
                Some(Kind::Term) => like(Takes::Formula),
                Some(Kind::Defined(kind)) => like(Takes::Defined(kind)),
                Some(Kind::Strategy | Kind::StrategyOr(_)) => like(Takes::Strategy),
                None => [like(Takes::Strategy), self.variables.clone()].concat(),
            },
            Wanted::Argument(takes) => match takes {
                Takes::Nothing | Takes::Path => Vec::new(),
                Takes::Formula => [self.variables.clone(), owned(FUNCTIONS)].concat(),
                Takes::Strategy => {
                    let forms =
                        STRATEGY_WORDS.iter().chain(&["into"]).map(|word| format!("{word} "));
                    forms.chain(owned(self.library.callable())).collect()
                }
                Takes::Goal => self.goals.clone(),
                Takes::Option => owned(SETTINGS.iter().map(|setting| setting.name)),
                Takes::Subject => subjects(&self.library),
                Takes::Defined(kind) => {
                    self.library.of_kind(kind).map(|d| d.name.clone()).collect()
                }
                Takes::Words(words) => owned(words.iter().copied()),
            },
        }
    }

    fn parameters(&self, callee: &str) -> Vec<&str> {
        if let Some(tactic) = self.library.tactics().get(callee) {
            return tactic.spec().params.iter().map(|param| param.name).collect();
        }
        let recipe = self.library.definition("strategy", callee).and_then(|d| d.get::<Recipe>());
        recipe.iter().flat_map(|r| &r.parameters).filter_map(|p| p.name.as_deref()).collect()
    }

    /// A description of what comes next, where nothing of it has been typed yet.
    pub fn usage(&self, line: &str) -> Option<String> {
        if let Some(entry) = entries().find(|entry| line.strip_suffix(' ') == Some(entry.name())) {
            return entry.usage.get(line.len()..).map(str::to_owned);
        }
        match self.wanted(line) {
            Wanted::Parameter(callee) if line.ends_with('(') => {
                Some(self.parameters(callee).join(", ")).filter(|names| !names.is_empty())
            }
            Wanted::Value(Some(param)) if line.ends_with(":= ") => Some(describe(&param.kind)),
            _ => None,
        }
    }

    /// The rest of the word that is being typed, if only one fits.
    pub fn rest_of_word(&self, line: &str) -> Option<String> {
        match self.complete(line) {
            Completions { start, words, .. } if words.len() == 1 && start < line.len() => {
                Some(words[0][line.len() - start..].to_owned())
            }
            _ => None,
        }
    }

    pub fn is_command(&self, word: &str) -> bool {
        match self.is_walking {
            true => DIRECTIONS.contains(&word),
            false => command::named(word).is_some() || command_names().contains(&word),
        }
    }
}

fn last_word(text: &str) -> &str {
    let text = text.trim_end();
    &text[text.trim_end_matches(|c: char| c.is_alphanumeric() || "_-?".contains(c)).len()..]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::repl::tests::session_after;

    #[test]
    fn each_place_in_a_line_has_its_own_completions() {
        let script = "assert width*height >= 1\ndefstrat mine(depth := 2) []\ne1 split-ineqs";
        let vocabulary = Vocabulary::of(&session_after(script));
        for (line, word) in [
            ("sugg", "suggest "),
            ("build-", "build-gs "),
            ("interval-c", "interval-cp"),
            ("e [simp-gls; try mcs", "mcsat"),
            ("e interval-cp(max-", "max-contractions := "),
            ("e run mine(", "depth := "),
            ("e when (gd = 0 /\\ 1 < nl-bounde", "bounded"),
            ("interval-split(tm := 1-wi", "width"),
            ("assert 1-hei", "height"),
            ("plot wi", "width"),
            ("strategy mi", "mine"),
            ("cg 0.", "0.0"),
            ("set print-m", "print-model"),
            ("help meas", "measures"),
        ] {
            assert_eq!(vocabulary.complete(line).words, [word], "{line}");
        }
        assert!(vocabulary.complete("load exam").paths);
        assert_eq!(vocabulary.usage("extract ").as_deref(), Some("NAME"));
        assert_eq!(vocabulary.usage("e interval-split(").as_deref(), Some("tm, pt"));
    }
}
