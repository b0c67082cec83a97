//! The goal that a script states, for front ends that answer it and do not run it.

use crate::logic::Sort;

use super::smtlib::{Query, Reader};
use super::{
    Definition, Definitions, Diagnostic, Inquiry, Intent, Reading, Scope, Source, Statement, Text,
    read_loaded, texts,
};

/// A problem in either language.
pub enum Input {
    Smtlib(Box<Reader>),
    Goal(GoalFile),
}

impl Input {
    pub fn read(source: Source, definitions: &mut dyn Definitions) -> Result<Self, Diagnostic> {
        if source.is_smtlib() {
            return Ok(Input::Smtlib(Box::new(Reader::of_source(source))));
        }
        GoalFile::read(&source, definitions).map(Input::Goal)
    }
}

#[derive(Default)]
pub struct GoalFile {
    scope: Scope,
    /// From `assert`, and formulas that stand alone.
    assertions: Vec<Reading>,
    /// From `prove FORMULA` and `claim FORMULA`.
    claims: Vec<Reading>,
    /// From `default-strategy`.
    pub strategy: Option<Source>,
}

impl GoalFile {
    pub fn of_formula(mut scope: Scope, source: &Source) -> Result<Self, Diagnostic> {
        let reading = scope.formula(source.text.as_str()).map_err(|e| e.in_source(source))?;
        Ok(GoalFile { scope, assertions: vec![reading], ..GoalFile::default() })
    }

    /// Hands over the file's definitions, and passes over the commands that only explore.
    pub fn read(source: &Source, definitions: &mut dyn Definitions) -> Result<Self, Diagnostic> {
        let mut goal = GoalFile::default();
        goal.script(source, 0, definitions)?;
        if goal.assertions.is_empty() && goal.claims.is_empty() {
            let error = Diagnostic::new(format!("{} states no goal", source.name));
            return Err(error.help("write a formula, or lines such as `assert x^2 < 2`"));
        }
        Ok(goal)
    }

    /// What it asks by itself.
    pub fn intent(&self) -> Intent {
        if self.claims.is_empty() { Intent::Check } else { Intent::Prove }
    }

    /// To prove a file is to prove its claims from its assertions or, if it has none, the assertions.
    pub fn inquiry(&self, intent: Intent) -> Result<Inquiry, Diagnostic> {
        let (hypotheses, claims) = match (intent, self.intent()) {
            (Intent::Check, Intent::Prove) => {
                let error = Diagnostic::new("this goal is a claim to prove");
                return Err(error.help("use `budan prove` or `budan run`"));
            }
            (Intent::Prove, Intent::Check) => (Vec::new(), self.assertions.clone()),
            _ => (self.assertions.clone(), self.claims.clone()),
        };
        Ok(Inquiry { scope: self.scope.clone(), hypotheses, claims })
    }

    fn script(
        &mut self,
        source: &Source,
        depth: usize,
        definitions: &mut dyn Definitions,
    ) -> Result<(), Diagnostic> {
        for text in texts(&source.text) {
            let goes_on = self.statement(text, source, depth, definitions);
            if !goes_on.map_err(|error| error.in_source(source))? {
                break;
            }
        }
        Ok(())
    }

    /// Gives whether the script goes on.
    fn statement(
        &mut self,
        text: Text,
        source: &Source,
        depth: usize,
        definitions: &mut dyn Definitions,
    ) -> Result<bool, Diagnostic> {
        match Statement::read(text, &self.scope, definitions)? {
            Statement::Declare(sort, names) => self.scope.declare_all(names, sort)?,
            Statement::Assert(formula) => {
                self.assertions.push(self.scope.read(&formula.expression, Sort::Bool)?);
                if !self.claims.is_empty() {
                    let error = Diagnostic::new("an assertion after a claim starts another goal");
                    return Err(error.at(formula.expression.span()).help("use `budan run`"));
                }
            }
            Statement::Claim(formula) | Statement::Prove(formula) => {
                self.claims.push(self.scope.read(&formula.expression, Sort::Bool)?);
            }
            Statement::Let(statement) => self.scope.abbreviate(statement)?,
            Statement::Load(path) => match read_loaded(path, source, depth)? {
                loaded if loaded.is_smtlib() => {
                    self.replace(Reader::of_source(loaded).first_query()?)
                }
                loaded => self.script(&loaded, depth + 1, definitions)?,
            },
            Statement::Define(definition) => definitions.define(definition)?,
            Statement::Command("quit" | "exit", _) => return Ok(false),
            Statement::Command("default-strategy", strategy) if !strategy.is_empty() => {
                self.strategy = Some(Source::new("default-strategy", strategy.text));
            }
            // After these, the goal depends on what was run.
            Statement::Command(name @ ("undo" | "redo" | "reset" | "clvars"), _) => {
                let message = format!("with `{name}`, a file does not state one goal");
                return Err(text.body.word().0.error(message).help("use `budan run`"));
            }
            Statement::Command(..) | Statement::Run(_) => {}
        }
        Ok(true)
    }

    /// An SMT-LIB problem takes the place of the goal, as it does at the toplevel.
    fn replace(&mut self, query: Query) {
        self.scope = Scope::new(&query.vars);
        query.declared.iter().for_each(|&var| self.scope.adopt(var));
        let reading = |term| Reading { term, conditions: Vec::new() };
        self.assertions = query.assertions.into_iter().map(reading).collect();
        (self.scope.is_closed, self.claims) = (true, Vec::new());
    }
}

/// Hands over the definitions of a `.strat` file that is within `depth` loads, and of those that
/// it loads.
pub fn read_definitions(
    source: &Source,
    depth: usize,
    definitions: &mut dyn Definitions,
) -> Result<(), Diagnostic> {
    texts(&source.text).try_for_each(|text| {
        let result = match text.body.word() {
            (word, path) if word.text == "load" => read_loaded(path, source, depth)
                .and_then(|loaded| read_definitions(&loaded, depth + 1, definitions)),
            _ => Definition::read(text).and_then(|definition| definitions.define(definition)),
        };
        result.map_err(|error| error.in_source(source))
    })
}

/// Keeps only the names of what is defined, so nothing is proved or run.
impl Definitions for Vec<String> {
    fn callable(&self) -> Vec<&str> {
        self.iter().map(String::as_str).collect()
    }

    fn define(&mut self, definition: Definition) -> Result<(), Diagnostic> {
        let is_callable = matches!(definition.keyword, "defstrat" | "defplugin");
        self.extend(is_callable.then(|| definition.name.text.to_owned()));
        Ok(())
    }
}
