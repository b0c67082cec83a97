//! Reads a term, with an explicit stack in the place of recursion.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::logic::{Op, Relation, Sort, Term};
use crate::num::Rational;
use crate::problem::Diagnostic;

use super::lexer::{Lexer, Token, abridged};
use super::operator::{Operator, count};
use super::root::{root_object, unknown};
use super::scope::{Function, Meaning, Scope};
use super::unsupported::{Feature, Refusal, feature_of};

/// Reads one command against a scope.
pub struct Parser<'t, 's> {
    pub lexer: Lexer<'t>,
    pub scope: &'s mut Scope,
    /// What `let` and a function's parameters bind, innermost last.
    pub locals: FxHashMap<&'t str, SmallVec<[Term; 1]>>,
    /// The parameters of the function whose body this is, and of each open binder but `let`.
    pub parameters: Vec<Term>,
    /// The name that `:named` gave to the whole of the latest term.
    pub label: Option<Arc<str>>,
    frames: Vec<Frame<'t>>,
    values: Vec<Term>,
    /// The names of the `let`s that are open.
    bound: Vec<&'t str>,
}

/// A list whose closing parenthesis has not come yet.
struct Frame<'t> {
    start: usize,
    /// Where its own entries in `values` start.
    base: usize,
    kind: Kind<'t>,
}

enum Kind<'t> {
    /// With the sort that `as` gives to the result.
    Apply(&'t str, Callee, Option<Sort>),
    /// A `let`, and where its own entries in `bound` start.
    Bindings(usize),
    Body(usize),
    Annotated,
    Ascribed,
    /// A `root-obj`, whose polynomial binds `x`.
    Root,
    /// With where its own entries in `bound` start.
    Quantifier(Op, usize),
}

enum Callee {
    Operator(Operator),
    Function(Arc<Function>),
    Count(Relation, Term),
}

impl<'t, 's> Parser<'t, 's> {
    pub fn new(lexer: Lexer<'t>, scope: &'s mut Scope) -> Self {
        Parser {
            lexer,
            scope,
            locals: FxHashMap::default(),
            parameters: Vec::new(),
            label: None,
            frames: Vec::new(),
            values: Vec::new(),
            bound: Vec::new(),
        }
    }

    pub fn term_of(&mut self, sort: Sort) -> Result<Term, Refusal> {
        let start = self.lexer.next_start()?;
        let term = self.term()?;
        self.check_sort(&term, sort, start)?;
        Ok(term)
    }

    pub fn term(&mut self) -> Result<Term, Refusal> {
        self.label = None;
        loop {
            let token = self.lexer.next()?;
            let mut start = self.lexer.span().start;
            let mut term = match token {
                Token::Open => {
                    self.open_list(start)?;
                    continue;
                }
                Token::Close => self.close_application(&mut start)?,
                Token::Number(text) => Term::number(self.lexer.number(text)?),
                Token::Symbol(name) => self.constant(name, true)?,
                Token::Quoted(name) => self.constant(name, false)?,
                Token::Bits => return Err(self.unsupported("bit-vectors")),
                Token::String(_) => return Err(self.unsupported("strings")),
                Token::Keyword(_) => return Err(self.lexer.expected("a term").into()),
                Token::End => return Err(self.unclosed().into()),
            };
            loop {
                if self.frames.is_empty() {
                    return Ok(term);
                }
                match self.deliver(term, &mut start)? {
                    Some(whole) => term = whole,
                    None => break,
                }
            }
        }
    }

    fn open_list(&mut self, start: usize) -> Result<(), Refusal> {
        let kind = match self.lexer.next()? {
            Token::Symbol("let") => {
                self.lexer.open()?;
                let first = self.bound.len();
                if self.open_binding()? { Kind::Bindings(first) } else { Kind::Body(first) }
            }
            Token::Symbol("!") => Kind::Annotated,
            Token::Symbol("as") => Kind::Ascribed,
            Token::Symbol("_") => return Err(self.indexed()),
            Token::Symbol("root-obj") if self.scope.symbols.get("root-obj").is_none() => {
                self.locals.entry("x").or_default().push(unknown());
                self.parameters.push(unknown());
                Kind::Root
            }
            Token::Symbol(word @ ("forall" | "exists"))
                if self.scope.symbols.get(word).is_none() =>
            {
                let (first, mut vars) = (self.bound.len(), Vec::new());
                self.lexer.open()?;
                while self.open_binding()? {
                    let (name, sort) = (self.bound[self.bound.len() - 1], self.sort()?);
                    vars.push(self.scope.vars.bind(name, sort));
                    self.parameters.push(Term::var(vars[vars.len() - 1], sort));
                    self.locals.entry(name).or_default().extend(self.parameters.last().cloned());
                    self.lexer.close()?;
                }
                Kind::Quantifier(
                    if word == "forall" { Op::Forall } else { Op::Exists }(vars.into()),
                    first,
                )
            }
            Token::Symbol(f) | Token::Quoted(f) => Kind::Apply(f, self.callee(f)?, None),
            Token::Open => self.qualified()?,
            _ => return Err(self.lexer.expected("the name of a function").into()),
        };
        self.frames.push(Frame { start, base: self.values.len(), kind });
        Ok(())
    }

    /// Reads the rest of `(as f S)` or `(_ f k)` in the place of a function.
    fn qualified(&mut self) -> Result<Kind<'t>, Refusal> {
        let kind = match (self.lexer.next()?, self.lexer.peek()?) {
            (Token::Symbol("as"), _) => {
                let name = self.lexer.symbol()?;
                Kind::Apply(name, self.callee(name)?, Some(self.sort()?))
            }
            (Token::Symbol("_"), Token::Symbol(name @ ("at-most" | "at-least"))) => {
                self.lexer.next()?;
                let relation = if name == "at-most" { Relation::Le } else { Relation::Ge };
                let bound = Rational::from_integer(self.lexer.natural("a bound")?.into());
                Kind::Apply(name, Callee::Count(relation, Term::number(bound)), None)
            }
            (Token::Symbol("_"), _) => return Err(self.indexed()),
            _ => return Err(self.lexer.expected("`as` or `_` after `((`").into()),
        };
        self.lexer.close()?;
        Ok(kind)
    }

    /// Reads up to the term of a `let`'s next binding, if it has another.
    fn open_binding(&mut self) -> Result<bool, Diagnostic> {
        match self.lexer.next()? {
            Token::Close => Ok(false),
            Token::Open => self.lexer.symbol().map(|name| self.bound.push(name)).map(|()| true),
            _ => Err(self.lexer.expected("a binding such as `(a 1)`")),
        }
    }

    /// Hands a term to the innermost list. If that ends the list, gives its value and its start.
    fn deliver(&mut self, mut term: Term, start: &mut usize) -> Result<Option<Term>, Refusal> {
        let top = self.frames.len() - 1;
        let Frame { start: list_start, base, ref kind } = self.frames[top];
        match *kind {
            Kind::Apply(_, ref callee, _) => {
                let before = &self.values[base..];
                let sort = match callee {
                    Callee::Operator(operator) => operator.next_sort(before),
                    Callee::Function(f) => f.parameters.get(before.len()).map(Term::sort),
                    Callee::Count(..) => Some(Sort::Bool),
                };
                sort.map_or(Ok(()), |sort| self.check_sort(&term, sort, *start))?;
                self.values.push(term);
                return Ok(None);
            }
            Kind::Bindings(first) => {
                self.values.push(term);
                self.lexer.close()?;
                if !self.open_binding()? {
                    self.bind(first, base, list_start)?;
                    self.frames[top].kind = Kind::Body(first);
                }
                return Ok(None);
            }
            Kind::Body(first) | Kind::Quantifier(_, first) => {
                if let Kind::Quantifier(op, _) = kind {
                    self.check_sort(&term, Sort::Bool, *start)?;
                    self.parameters.truncate(self.parameters.len() - (self.bound.len() - first));
                    term = Term::new(op.clone(), [term]);
                }
                self.lexer.close()?;
                for name in self.bound.drain(first..) {
                    self.locals.get_mut(name).and_then(SmallVec::pop);
                }
            }
            Kind::Annotated => self.attributes(&term)?,
            Kind::Ascribed => {
                let sort = self.sort()?;
                self.check_sort(&term, sort, list_start)?;
                self.lexer.close()?;
            }
            Kind::Root => {
                self.locals.get_mut("x").and_then(SmallVec::pop);
                self.parameters.pop();
                let number = self.lexer.natural("the number of a root")?;
                self.lexer.close()?;
                let span = self.lexer.span_from(list_start);
                term = root_object(&term, number).map_err(|error| error.at(span))?;
            }
        }
        self.frames.pop();
        *start = list_start;
        Ok(Some(term))
    }

    /// Brings all the bindings of a `let` into force at once.
    fn bind(&mut self, first: usize, base: usize, start: usize) -> Result<(), Diagnostic> {
        for (name, value) in self.bound[first..].iter().zip(self.values.drain(base..)) {
            self.locals.entry(name).or_default().push(value);
        }
        let names = &mut self.bound[first..];
        names.sort_unstable();
        match names.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(Diagnostic::new(format!("`{}` is bound twice", abridged(pair[0])))
                .at(self.lexer.span_from(start))),
            None => Ok(()),
        }
    }

    fn attributes(&mut self, term: &Term) -> Result<(), Refusal> {
        while self.lexer.has_more()? {
            if self.lexer.keyword()? != ":named" {
                self.lexer.skip_value()?;
                continue;
            }
            let name = self.new_name()?;
            let is_parameter = |term: &&Term| self.parameters.contains(term);
            if !self.parameters.is_empty() && Term::subterms([term]).iter().any(is_parameter) {
                return Err(self
                    .lexer
                    .error("a term with parameters or bound variables cannot be named")
                    .into());
            }
            self.scope.symbols.add(name, Meaning::Named(term.clone()));
            if self.frames.iter().rev().all(|f| matches!(f.kind, Kind::Annotated | Kind::Body(_))) {
                self.label = Some(name.into());
            }
        }
        Ok(())
    }

    fn close_application(&mut self, start: &mut usize) -> Result<Term, Refusal> {
        let Some(Frame { start: list_start, base, kind: Kind::Apply(name, callee, sort) }) =
            self.frames.pop()
        else {
            return Err(self.lexer.expected("a term").into());
        };
        *start = list_start;
        let (operands, span) = (&self.values[base..], self.lexer.span_from(list_start));
        let (fewest, more) = match &callee {
            Callee::Operator(operator) => operator.arity(),
            Callee::Function(function) => (function.parameters.len(), false),
            Callee::Count(..) => (0, true),
        };
        if operands.len() < fewest || (operands.len() > fewest && !more) {
            return Err(wrong_count(name, fewest, more, operands.len()).at(span).into());
        }
        let term = match callee {
            Callee::Operator(operator) => operator.apply(operands).map_err(|e| e.at(span))?,
            Callee::Count(relation, bound) => count(operands, relation, &bound),
            Callee::Function(function) => {
                let pairs = function.parameters.iter().cloned().zip(operands.iter().cloned());
                function.body.substitute(&pairs.collect())
            }
        };
        sort.map_or(Ok(()), |sort| self.check_sort(&term, sort, list_start))?;
        self.values.truncate(base);
        Ok(term)
    }

    /// Other solvers take `-1` for a number, if it is `bare` of bars.
    fn constant(&self, name: &str, bare: bool) -> Result<Term, Refusal> {
        if let Some(term) = self.locals.get(name).and_then(|values| values.last()) {
            return Ok(term.clone());
        }
        match (self.scope.symbols.get(name), name.as_bytes()) {
            (Some(Meaning::Variable(_, term)), _) => Ok(term.clone()),
            (Some(Meaning::Constant(term) | Meaning::Named(term)), _) => Ok(term.clone()),
            (Some(Meaning::Foreign(feature)), _) => Err(self.unsupported(feature)),
            (None, b"true" | b"false") => Ok(Term::new(Op::Truth(name == "true"), [])),
            (None, [b'-', b'0'..=b'9', ..]) if bare => Ok(Term::number(self.lexer.number(name)?)),
            (None, _) if Operator::standard(name).is_none() => Err(self.unknown("name", name)),
            _ => {
                let error = self.lexer.error(format!("`{}` needs arguments", abridged(name)));
                Err(error.help("a function stands first in its list, as in `(+ x 1)`").into())
            }
        }
    }

    fn callee(&self, name: &str) -> Result<Callee, Refusal> {
        if let Some(operator) = Operator::standard(name) {
            return Ok(Callee::Operator(operator));
        }
        match (self.scope.symbols.get(name), Operator::extension(name)) {
            (Some(Meaning::Foreign(feature)), _) => Err(self.unsupported(feature)),
            (Some(Meaning::Function(function)), _) => Ok(Callee::Function(function.clone())),
            (_, Some(operator)) => Ok(Callee::Operator(operator)),
            _ if self.constant(name, true).is_ok() => {
                let error = self.lexer.error(format!("`{}` is not a function", abridged(name)));
                Err(error.help("a function stands first in its list, as in `(+ x 1)`").into())
            }
            _ => Err(self.unknown("function", name)),
        }
    }

    fn unknown(&self, what: &str, name: &str) -> Refusal {
        if let Some(feature) = feature_of(name) {
            return self.unsupported(feature);
        }
        let error = self.lexer.error(format!("unknown {what} `{}`", abridged(name)));
        let error = match name {
            "assert" | "check-sat" | "declare-fun" | "declare-const" | "define-fun" => {
                return error.help("is a `)` missing before this command?").into();
            }
            "sqrt" => return error.help("write a square root as `(^ t 0.5)`").into(),
            _ if what == "name" => {
                error.help(format!("declare it with `(declare-const {} Real)`", abridged(name)))
            }
            _ => error,
        };
        let known = self.scope.symbols.names().chain(self.bound.iter().copied());
        error.suggest(name, known.chain(Operator::WORDS.split(' '))).into()
    }

    /// Refuses the latest token.
    pub fn unsupported(&self, feature: Feature) -> Refusal {
        let message = format!("{feature} are not supported: `{}`", abridged(self.lexer.token()));
        let help = "Budan reads real arithmetic: NRA and LRA, with or without QF_";
        Refusal { diagnostic: self.lexer.error(message).help(help), feature: Some(feature) }
    }

    /// Refuses what follows `(_`. The reals have no indexed name.
    pub fn indexed(&mut self) -> Refusal {
        match self.lexer.symbol() {
            Ok(name) => self.unsupported(feature_of(name).unwrap_or("indexed names")),
            Err(error) => error.into(),
        }
    }

    fn unclosed(&self) -> Diagnostic {
        match self.frames.last() {
            Some(&Frame { start, .. }) => {
                Diagnostic::new("this `(` is never closed").at(start..start + 1)
            }
            None => self.lexer.expected("a term"),
        }
    }

    fn check_sort(&self, term: &Term, sort: Sort, start: usize) -> Result<(), Diagnostic> {
        if term.sort() == sort {
            return Ok(());
        }
        let message = format!("expected a term of sort {sort:?}, found {:?}", term.sort());
        Err(Diagnostic::new(message).at(self.lexer.span_from(start)))
    }
}

pub fn wrong_count(name: &str, fewest: usize, more: bool, found: usize) -> Diagnostic {
    let (bound, plural) = (if more { "at least " } else { "" }, if fewest == 1 { "" } else { "s" });
    let name = abridged(name);
    Diagnostic::new(format!("`{name}` takes {bound}{fewest} argument{plural}, not {found}"))
}
