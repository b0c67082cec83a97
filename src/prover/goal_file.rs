//! The goal that a `.goal` file states, for front ends that answer it and do not run it.

use crate::logic::{Op, Sort, Term, quoted, unquoted};
use crate::problem::smtlib::{Query, Reader};
use crate::problem::{
    Diagnostic, Expression, Passage, Reading, Scope, Source, Statement, parse_expression,
    read_loaded, statements,
};
use crate::prover::definition_kind;

use super::Prover;

const OPERATORS: [char; 17] =
    ['+', '-', '*', '/', '\\', '^', '<', '>', '=', '!', '≤', '≥', '≠', '−', '×', '·', '²'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    /// Is there a point at which it holds?
    Check,
    /// Is there a point at which it fails?
    Prove,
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

    /// Makes the file's definitions in `prover`. It passes over the `commands` that only explore.
    pub fn read(
        source: &Source,
        prover: &mut Prover,
        commands: &[&str],
    ) -> Result<Self, Diagnostic> {
        let mut goal = GoalFile::default();
        Script { goal: &mut goal, prover, commands }.read(source, 0)?;
        if goal.assertions.is_empty() && goal.claims.is_empty() {
            let error = Diagnostic::new(format!("{} states no goal", source.name));
            return Err(error.help("write a formula, or lines such as `assert x^2 < 2`"));
        }
        Ok(goal)
    }

    /// What it asks by itself.
    pub fn intent(&self) -> Intent {
        if self.has_claim() { Intent::Prove } else { Intent::Check }
    }

    fn has_claim(&self) -> bool {
        !self.claims.is_empty()
    }

    /// To prove a file is to prove its claims from its assertions or, if it has none, the assertions.
    pub fn query(&self, intent: Intent) -> Result<Query, Diagnostic> {
        let asserted = self.assertions.iter().map(Reading::asserted);
        let assertions: Vec<Term> = match intent {
            Intent::Check if self.has_claim() => {
                let error = Diagnostic::new("this goal is a claim to prove");
                return Err(error.help("use `budan prove` or `budan run`"));
            }
            Intent::Check => asserted.collect(),
            Intent::Prove if self.has_claim() => asserted.chain([self.claim().denied()]).collect(),
            Intent::Prove => vec![self.claim().denied()],
        };
        let (vars, declared) = (self.scope.vars().clone(), self.scope.declared().to_vec());
        Ok(Query { vars, declared, names: vec![None; assertions.len()], assertions })
    }

    /// What a proof of it takes for granted: that the claim is defined.
    pub fn provisos(&self) -> Vec<Term> {
        self.claim().conditions
    }

    fn assert(&mut self, formula: Passage) -> Result<(), Diagnostic> {
        let reading = self.scope.formula(formula)?;
        if self.has_claim() {
            let error = formula.error("an assertion after a claim starts another goal");
            return Err(error.help("use `budan run`"));
        }
        self.assertions.push(reading);
        Ok(())
    }

    /// An SMT-LIB problem takes the place of the goal, as it does at the toplevel.
    fn replace(&mut self, query: Query) {
        let mut scope = Scope::new(&query.vars);
        query.declared.iter().for_each(|&var| scope.adopt(var));
        let reading = |term| Reading { term, conditions: Vec::new() };
        self.assertions = query.assertions.into_iter().map(reading).collect();
        (self.scope, self.claims) = (scope.closed(), Vec::new());
    }

    fn claim(&self) -> Reading {
        let parts = if self.has_claim() { &self.claims } else { &self.assertions };
        let conditions = parts.iter().flat_map(|part| part.conditions.clone()).collect();
        let term = match &parts[..] {
            [only] => only.term.clone(),
            _ => Term::new(Op::And, parts.iter().map(|part| part.term.clone())),
        };
        Reading { term, conditions }
    }
}

struct Script<'a> {
    goal: &'a mut GoalFile,
    prover: &'a mut Prover,
    commands: &'a [&'a str],
}

impl Script<'_> {
    /// Commands after which the goal depends on what was run.
    const HISTORY: [&'static str; 4] = ["undo", "redo", "reset", "clvars"];

    fn read(&mut self, source: &Source, depth: usize) -> Result<(), Diagnostic> {
        let mut lines = statements(&source.text)
            .take_while(|statement| !matches!(statement.body.text, "quit" | "exit"));
        lines.try_for_each(|s| self.statement(s, source, depth).map_err(|e| e.in_source(source)))
    }

    fn statement(
        &mut self,
        line: Statement,
        source: &Source,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        let ((word, rest), goal) = (line.body.word(), &mut *self.goal);
        let is_known = |word| {
            self.commands.contains(&word) || self.prover.library.callable().any(|name| name == word)
        };
        match word.text {
            "vars" | "bools" => {
                let sort = if word.text == "vars" { Sort::Real } else { Sort::Bool };
                declare(&mut goal.scope, rest, sort)?;
            }
            "assert" => goal.assert(rest)?,
            "prove" | "claim" if !rest.without_stop().is_empty() => {
                goal.claims.push(goal.scope.formula(rest)?);
            }
            "load" => match read_loaded(rest, source, depth)? {
                loaded if loaded.is_smtlib() => {
                    goal.replace(Reader::of_source(loaded).first_query()?)
                }
                loaded => self.read(&loaded, depth + 1)?,
            },
            "default-strategy" if !rest.is_empty() => {
                goal.strategy = Some(Source::new("default-strategy", rest.text));
            }
            keyword if definition_kind(keyword).is_some() => {
                self.prover.library.read_definition(line, &self.prover.options.budget())?;
            }
            keyword if Self::HISTORY.contains(&keyword) => {
                let error = word.error(format!("with `{keyword}`, a file does not state one goal"));
                return Err(error.help("use `budan run`"));
            }
            keyword => match goal.assert(line.body) {
                Ok(()) => {}
                // A formula with a mistake in it may start with a variable such as `e`.
                Err(_) if is_known(keyword) && !rest.text.starts_with(OPERATORS) => {}
                Err(error) if keyword.len() > 2 => {
                    return Err(error.suggest(keyword, self.commands));
                }
                Err(error) => return Err(error),
            },
        }
        Ok(())
    }
}

/// Declares the names in a list such as `x y` or `x, y`.
pub fn declare(scope: &mut Scope, names: Passage, sort: Sort) -> Result<(), Diagnostic> {
    for field in names.without_stop().fields() {
        let name = unquoted(field.text);
        // Most names are plain, and running the parser on each would dominate a long list.
        let is_plain = field.text.is_ascii() && quoted(field.text) == field.text;
        let is_named = |e: Expression| e.names().next().is_some_and(|(first, _)| first == name);
        if !is_plain && !parse_expression(field).is_ok_and(is_named) {
            return Err(field.error("expected the name of a variable"));
        }
        let var = scope.declare(&name, sort);
        if scope.vars().sort(var) != sort {
            return Err(field.error(format!("`{name}` is declared with another sort")));
        }
    }
    Ok(())
}
