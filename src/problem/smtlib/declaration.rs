//! Reads declarations, definitions and sorts.
//!
//! A name that lies outside real arithmetic is only noted, and refused where it is used. That loses
//! no constraint: every sort has a value, and a definition that does not recur always has a solution.

use std::sync::Arc;

use crate::logic::{Sort, Term};
use crate::poly::Var;
use crate::problem::Diagnostic;

use super::lexer::{Token, abridged};
use super::operator::Operator;
use super::root::constant;
use super::scope::{Alias, Function, Meaning, SortValue};
use super::term::{Parser, wrong_count};
use super::unsupported::{Feature, Refusal};

/// A call copies its function's body, so a few definitions that call each other could fill memory.
/// This many subterms are allowed.
const MAX_BODY: usize = 1 << 17;
/// Parameters are numbered down from here, far from any variable.
pub const LAST_PARAMETER: usize = u32::MAX as usize >> 1;

impl<'t> Parser<'t, '_> {
    /// Reads the rest of a `declare-fun` or a `declare-const`.
    pub fn declare(&mut self, has_parameters: bool) -> Result<(), Refusal> {
        let name = self.new_name()?;
        let sort = self.unless_foreign(1 + usize::from(has_parameters), |parser| {
            if has_parameters && parser.lexer.open().and_then(|()| parser.lexer.has_more())? {
                return Err(parser.unsupported("uninterpreted functions"));
            }
            parser.sort()
        })?;
        let meaning = sort.map_or_else(Meaning::Foreign, |sort| {
            let var = self.scope.vars.declare(name, sort);
            Meaning::Variable(var, Term::var(var, sort))
        });
        self.scope.symbols.add(name, meaning);
        Ok(())
    }

    /// Reads the rest of a `define-const`, a `define-fun` or a `define-fun-rec`.
    pub fn define(&mut self, command: &str) -> Result<(), Refusal> {
        let (name, has_parameters) = (self.new_name()?, command != "define-const");
        let (span, read) = (self.lexer.span(), |p: &mut Self| p.definition(has_parameters));
        let meaning = if command == "define-fun-rec" && self.words_of(3)?.contains(&name) {
            // A recursive definition is an assertion, so it cannot be passed over.
            self.scope.symbols.add(name, Meaning::Foreign("recursive functions"));
            read(self)?
        } else {
            let meaning = self.unless_foreign(2 + usize::from(has_parameters), read)?;
            meaning.unwrap_or_else(Meaning::Foreign)
        };
        if matches!(self.scope.symbols.get(name), Some(Meaning::Named(_))) {
            return Err(taken(name).at(span).into());
        }
        self.scope.symbols.add(name, meaning);
        Ok(())
    }

    fn definition(&mut self, has_parameters: bool) -> Result<Meaning, Refusal> {
        if has_parameters {
            self.bind_parameters()?;
        }
        if self.parameters.is_empty() && self.lexer.peek()? == Token::Symbol("Int") {
            let refusal = self.lexer.next().map(|_| self.unsupported("integers"))?;
            let value = constant(&self.term()?).filter(|value| value.is_integer());
            return Ok(Meaning::Constant(Term::number(value.ok_or(refusal)?)));
        }
        let body = self.sort().and_then(|sort| self.term_of(sort))?;
        if self.parameters.is_empty() {
            Ok(Meaning::Constant(body))
        } else if Term::subterms([&body]).len() > MAX_BODY {
            let message = format!("a function may have at most {MAX_BODY} different subterms");
            Err(Diagnostic::new(message).into())
        } else {
            Ok(Meaning::Function(Arc::new(Function { parameters: self.parameters.clone(), body })))
        }
    }

    fn bind_parameters(&mut self) -> Result<(), Refusal> {
        self.lexer.open()?;
        while self.lexer.has_more()? {
            let name = self.lexer.open().and_then(|()| self.lexer.symbol())?;
            if self.locals.contains_key(name) {
                return Err(taken(name).at(self.lexer.span()).into());
            }
            let var = Var::new(LAST_PARAMETER - self.parameters.len());
            let parameter = Term::var(var, self.sort()?);
            self.locals.insert(name, [parameter.clone()].into());
            self.parameters.push(parameter);
            self.lexer.close()?;
        }
        Ok(())
    }

    /// Reads the rest of a `define-sort` or a `declare-sort`.
    pub fn name_sort(&mut self, is_defined: bool) -> Result<(), Refusal> {
        let name = self.lexer.symbol()?;
        if matches!(name, "Real" | "Bool") || self.scope.sorts.get(name).is_some() {
            return Err(taken(name).at(self.lexer.span()).into());
        }
        let alias = if is_defined {
            let mut parameters = Vec::new();
            self.lexer.open()?;
            while self.lexer.has_more()? {
                parameters.push(self.lexer.symbol()?);
            }
            let value = self.unless_foreign(1, |parser| parser.sort_over(&parameters))?;
            value.map(|value| Alias { arity: parameters.len(), value })
        } else {
            self.lexer.optional_natural("a number of parameters")?;
            Err("uninterpreted sorts")
        };
        self.scope.sorts.add(name, alias);
        Ok(())
    }

    /// Passes over a declaration of datatypes, and takes each new word in it for the name of a sort
    /// and of a function.
    pub fn declare_datatypes(&mut self) -> Result<(), Diagnostic> {
        for name in self.words_of(2)? {
            if self.scope.sorts.get(name).is_none() && self.scope.symbols.get(name).is_none() {
                self.scope.sorts.add(name, Err("datatypes"));
                self.scope.symbols.add(name, Meaning::Foreign("datatypes"));
            }
        }
        (0..2).try_for_each(|_| self.lexer.skip_value())
    }

    /// The symbols in the next `parts`, which are left unread.
    fn words_of(&self, parts: usize) -> Result<Vec<&'t str>, Diagnostic> {
        let (mut ahead, mut end, mut words) = (self.lexer.clone(), self.lexer.clone(), Vec::new());
        (0..parts).try_for_each(|_| end.skip_value())?;
        while ahead.span().end < end.span().end {
            let (Token::Symbol(word) | Token::Quoted(word)) = ahead.next()? else { continue };
            words.push(word);
        }
        Ok(words)
    }

    /// What `read` makes of the next `parts`, or else the feature for which they are passed over.
    fn unless_foreign<T>(
        &mut self,
        parts: usize,
        read: impl FnOnce(&mut Self) -> Result<T, Refusal>,
    ) -> Result<Result<T, Feature>, Refusal> {
        let start = self.lexer.clone();
        match read(self) {
            Err(Refusal { feature: Some(feature), .. }) => {
                self.lexer = start;
                (0..parts).try_for_each(|_| self.lexer.skip_value())?;
                Ok(Err(feature))
            }
            result => result.map(Ok),
        }
    }

    pub fn sort(&mut self) -> Result<Sort, Refusal> {
        match self.sort_over(&[])? {
            SortValue::Known(sort) => Ok(sort),
            SortValue::Parameter(_) => unreachable!("there are no parameters"),
        }
    }

    fn sort_over(&mut self, parameters: &[&str]) -> Result<SortValue, Refusal> {
        let mut open: Vec<(&str, Alias, Vec<SortValue>)> = Vec::new();
        loop {
            let (name, alias, arguments) = match self.lexer.next()? {
                Token::Symbol(name) | Token::Quoted(name) => {
                    (name, self.alias(name, parameters)?, Vec::new())
                }
                Token::Open => {
                    let name = self.lexer.symbol()?;
                    open.push((name, self.alias(name, parameters)?, Vec::new()));
                    continue;
                }
                Token::Close => open.pop().ok_or_else(|| self.lexer.expected("a sort"))?,
                _ => return Err(self.lexer.expected("a sort").into()),
            };
            if arguments.len() != alias.arity {
                let error = wrong_count(name, alias.arity, false, arguments.len());
                return Err(error.at(self.lexer.span()).into());
            }
            let value = match alias.value {
                SortValue::Parameter(index) if alias.arity > 0 => arguments[index],
                value => value,
            };
            match open.last_mut() {
                Some((.., arguments)) => arguments.push(value),
                None => return Ok(value),
            }
        }
    }

    fn alias(&mut self, name: &str, parameters: &[&str]) -> Result<Alias, Refusal> {
        let value = match (parameters.iter().position(|&p| p == name), name) {
            (Some(index), _) => SortValue::Parameter(index),
            (_, "Real") => SortValue::Known(Sort::Real),
            (_, "Bool") => SortValue::Known(Sort::Bool),
            (_, "_") => return Err(self.indexed()),
            _ => {
                let known = self.scope.sorts.names().chain(["Real", "Bool"]);
                let alias = self.scope.sorts.get(name).copied();
                let alias = alias.ok_or_else(|| self.unknown_word("sort", name, known))?;
                return alias.map_err(|feature| self.unsupported(feature));
            }
        };
        Ok(Alias { arity: 0, value })
    }

    /// Reads a name that has no meaning yet.
    pub fn new_name(&mut self) -> Result<&'t str, Diagnostic> {
        let name = self.lexer.symbol()?;
        let built_in = matches!(name, "true" | "false") || Operator::standard(name).is_some();
        if built_in || self.scope.symbols.get(name).is_some() {
            return Err(taken(name).at(self.lexer.span()));
        }
        Ok(name)
    }
}

fn taken(name: &str) -> Diagnostic {
    Diagnostic::new(format!("`{}` already has a meaning", abridged(name)))
}
