//! The variables that a formula in our language can name.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Op, Sort, Term, Vars, quoted, unquoted};
use crate::poly::Var;

use super::infix::parse_with;
use super::notation::parse_let;
use super::{Abbreviation, Diagnostic, Expression, Passage, Reading, Span, parse_expression};

/// Until a variable has been declared outright, use declares one. After that, an unknown name is
/// an error, unless it differs from one declared name in case alone.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    vars: Vars,
    names: Arc<Names>,
    /// Whether names must be declared before use.
    pub is_closed: bool,
    /// No variable in scope has one of their names.
    pub abbreviations: Arc<FxHashMap<String, Arc<Abbreviation>>>,
}

#[derive(Clone, Debug, Default)]
struct Names {
    in_order: Vec<Var>,
    by_name: FxHashMap<Arc<str>, Var>,
    /// The names that are not in lower case, by their lower case.
    by_lowercase: FxHashMap<String, Vec<Var>>,
}

impl Scope {
    /// An empty scope whose variables go in `vars`.
    pub fn new(vars: &Vars) -> Self {
        Scope { vars: vars.clone(), ..Scope::default() }
    }

    pub fn vars(&self) -> &Vars {
        &self.vars
    }

    /// The variables that have names here, in the order of their declaration.
    pub fn declared(&self) -> &[Var] {
        &self.names.in_order
    }

    /// Brings a variable of the table into scope, in the place of any other of its name.
    pub fn adopt(&mut self, var: Var) {
        let (names, name) = (Arc::make_mut(&mut self.names), self.vars.name(var));
        let old = names.by_name.insert(name.clone(), var);
        if let Some(old) = old {
            names.in_order.retain(|&other| other != old);
        }
        let lowercase = name.to_lowercase();
        if lowercase != *name {
            let alike = names.by_lowercase.entry(lowercase).or_default();
            alike.retain(|&other| Some(other) != old);
            alike.push(var);
        }
        names.in_order.push(var);
    }

    /// Declares a variable outright. If the name is in scope, gives the variable that has it.
    pub fn declare(&mut self, name: &str, sort: Sort) -> Var {
        self.is_closed |= sort == Sort::Real;
        self.names.by_name.get(name).copied().unwrap_or_else(|| self.add(name, sort))
    }

    /// Declares the names in a list such as `x y` or `x, y`.
    pub fn declare_all(&mut self, names: Passage, sort: Sort) -> Result<(), Diagnostic> {
        for field in names.without_stop().fields() {
            let name = unquoted(field.text);
            // Most names are plain, and running the parser on each would dominate a long list.
            let is_plain = field.text.is_ascii() && quoted(field.text) == field.text;
            let is_named = |e: Expression| e.names().next().is_some_and(|(first, _)| first == name);
            if !is_plain && !parse_expression(field).is_ok_and(is_named) {
                return Err(field.error("expected the name of a variable"));
            }
            if self.abbreviations.contains_key(&name) {
                return Err(field.error(format!("`{name}` is an abbreviation")));
            }
            let var = self.declare(&name, sort);
            if self.vars().sort(var) != sort {
                return Err(field.error(format!("`{name}` is declared with another sort")));
            }
        }
        Ok(())
    }

    fn add(&mut self, name: &str, sort: Sort) -> Var {
        let var = self.vars.declare(name, sort);
        self.adopt(var);
        var
    }

    /// The variable that `name` stands for. `_7` is a variable that the prover introduced.
    pub fn get(&self, name: &str) -> Option<Var> {
        let introduced = || {
            let var = self.vars.all().nth(name.strip_prefix('_')?.parse().ok()?)?;
            self.vars.definition(var).map(|_| var)
        };
        let in_other_case = || {
            let lowercase = name.to_lowercase();
            let mixed = self.names.by_lowercase.get(&lowercase).into_iter().flatten();
            let mut alike = mixed.chain(self.names.by_name.get(&*lowercase));
            alike.next().copied().filter(|_| alike.next().is_none())
        };
        let exact = self.names.by_name.get(name).copied().or_else(introduced);
        exact.or_else(|| self.is_closed.then(in_other_case)?)
    }

    /// Runs a `let`. An error leaves the scope as it was.
    pub fn abbreviate(&mut self, statement: Passage) -> Result<(), Diagnostic> {
        let (name, arity, body) = parse_let(statement.without_stop(), self)?;
        if self.names.by_name.contains_key(&*name) || body.names().any(|(used, _)| used == name) {
            return Err(statement.word().1.word().0.error(format!("`{name}` is a variable")));
        }
        let reading = match self.read(&body, Sort::Real) {
            Err(_) if body.is_formula(self) => self.read(&body, Sort::Bool),
            term => term,
        }?;
        let whole = reading.asserted();
        let used: FxHashSet<_> = Term::subterms([&whole]).into_iter().map(Term::op).collect();
        let is_used = |&var: &Var| used.contains(&Op::Var(var, self.vars.sort(var)));
        let free = self.declared().iter().copied().filter(is_used).collect();
        let abbreviation = Abbreviation { arity, reading: reading.into(), free };
        Arc::make_mut(&mut self.abbreviations).insert(name, abbreviation.into());
        Ok(())
    }

    /// The text may end in a full stop.
    pub fn parse(&self, text: Passage) -> Result<Expression, Diagnostic> {
        parse_with(text.without_stop(), &[], self)
    }

    /// Reads a formula, which may end in a full stop. An error leaves the scope as it was.
    pub fn formula<'a>(&mut self, text: impl Into<Passage<'a>>) -> Result<Reading, Diagnostic> {
        self.read(&self.parse(text.into())?, Sort::Bool)
    }

    /// Reads a real term. An error leaves the scope as it was.
    pub fn term<'a>(&mut self, text: impl Into<Passage<'a>>) -> Result<Reading, Diagnostic> {
        self.read(&self.parse(text.into())?, Sort::Real)
    }

    /// What `expression` means here. An error leaves the scope as it was.
    pub fn read(&mut self, expression: &Expression, sort: Sort) -> Result<Reading, Diagnostic> {
        // The table of variables only grows, so names are added once all else is known to be right.
        let is_new = |(name, _): &(&str, &Span)| !self.is_closed && self.get(name).is_none();
        let new: Vec<&str> = expression.names().filter(is_new).map(|(name, _)| name).collect();
        if !new.is_empty() {
            expression.read(Some(&Vars::default()), sort, |name, _, span| {
                match self.get(name) {
                    None => Ok(Term::var(Var::new(0), Sort::Real)),
                    Some(_) => self.resolve(name, span),
                }
            })?;
        }
        for name in new {
            if !self.names.by_name.contains_key(name) {
                self.add(name, Sort::Real);
            }
        }
        let mut reading =
            expression.read(Some(&self.vars), sort, |name, _, span| self.resolve(name, span))?;
        let mut seen = FxHashSet::default();
        reading.conditions.retain(|condition| seen.insert(condition.clone()));
        Ok(reading)
    }

    fn resolve(&self, name: &str, span: &Span) -> Result<Term, Diagnostic> {
        let var = self.get(name).ok_or_else(|| {
            Diagnostic::placed(format!("unknown variable `{name}`"), span)
                .help(format!("declare it with `vars {name}`"))
                .suggest(name, self.names.by_name.keys().filter(|_| name.chars().count() > 1))
        })?;
        Ok(Term::var(var, self.vars.sort(var)))
    }
}
