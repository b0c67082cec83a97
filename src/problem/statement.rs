//! The one reader of statements, for the toplevel, `run`, `check`, `prove` and `verify` alike.
//!
//! A command is read in full even where it will be passed over. So text that is no statement is an
//! error everywhere, and no formula is lost inside something else.

use crate::logic::{Op, Sort};

use super::grammar::{self, Rule};
use super::lines::lines;
use super::vocabulary::{self, STRATEGY_WORDS, Shape, is_operand};
use super::{COMPARISONS, Diagnostic, Expression, Fault, Item, Passage, Scope, Shorthand, Text};

pub enum Statement<'a> {
    /// `vars` or `bools`, with at least one name.
    Declare(Sort, Passage<'a>),
    /// `assert`, or a formula that stands alone.
    Assert(Written<'a>),
    Claim(Written<'a>),
    Prove(Written<'a>),
    /// The whole of a `let`, which [`Scope::abbreviate`] reads.
    Let(Passage<'a>),
    Load(Passage<'a>),
    Define(Definition<'a>),
    /// A strategy that stands alone.
    Run(Passage<'a>),
    /// Any other command, with its argument.
    Command(&'static str, Passage<'a>),
}

/// A formula, and its text.
pub struct Written<'a> {
    pub text: &'a str,
    pub expression: Expression,
}

/// `keyword name body.`
#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub keyword: &'static str,
    pub name: Passage<'a>,
    pub body: Passage<'a>,
    pub whole: Text<'a>,
}

/// Whoever keeps a script's definitions. They have no bearing on its goal.
pub trait Definitions {
    /// The names of the tactics and strategies.
    fn callable(&self) -> Vec<&str>;

    fn define(&mut self, definition: Definition) -> Result<(), Diagnostic>;

    /// May refuse a strategy for its names and arguments.
    fn inspect(&self, strategy: Passage) -> Result<(), Diagnostic> {
        parses(Rule::only_strategy, strategy)
    }
}

impl<'a> Statement<'a> {
    /// `scope` tells which names are formulas by themselves.
    pub fn read(
        text: Text<'a>,
        scope: &Scope,
        known: &dyn Definitions,
    ) -> Result<Self, Diagnostic> {
        let (body, (word, rest)) = (text.body, text.body.word());
        let mut command = vocabulary::command(word.text);
        if word.text == "let" {
            let is_name = rest.text.starts_with(|c: char| c.is_alphabetic() || "_`".contains(c));
            if is_name && !is_operand(word, rest) && rest.text.contains('=') {
                return Ok(Statement::Let(body));
            }
            command.take_if(|_| scope.get("let").is_some() || known.callable().contains(&"let"));
        } else if matches!(word.text, "solve" | "minimize" | "maximize") {
            let is_formula =
                Written::read(body, scope).is_ok_and(|f| f.expression.is_formula(scope));
            command.take_if(|_| is_formula || known.callable().contains(&word.text));
        }
        match command {
            Some((name, Shape::Formula)) => {
                match Self::command(name, Shape::Formula, rest, scope) {
                    Err(_) if is_operand(word, rest) && Written::read(body, scope).is_ok() => {}
                    statement => return statement,
                }
            }
            Some((name @ ("vars" | "bools"), shape)) if rest.word().0.text == "implies" => {
                return Self::command(name, shape, rest, scope);
            }
            None if vocabulary::definition(word.text).is_some() && !is_operand(word, rest) => {
                return Definition::read(text).map(Statement::Define);
            }
            _ => {}
        }
        let first = Passage::from(body.text.trim_start_matches(['[', ' '])).word().0.text;
        let is_callable = || STRATEGY_WORDS.contains(&first) || known.callable().contains(&first);
        let formula = match Written::read(body, scope) {
            Ok(formula) if formula.expression.is_formula(scope) => {
                let is_apart = lines(body.text).next().is_some_and(|line| {
                    Passage::from(line).without_stop().text == word.text && !word.is_empty()
                });
                if is_apart && (command.is_some() || is_callable())
                    || command.is_some() && !is_operand(word, rest)
                {
                    let error =
                        word.error(format!("`{}` may be a command or a variable", word.text));
                    return Err(
                        error.help("put `assert` before a formula, and quotes around a path")
                    );
                }
                return Ok(Statement::Assert(formula));
            }
            other => other,
        };
        let has_comparison = body.text.contains(COMPARISONS) && !body.text.contains(":=");
        let is_slip = word.text.len() > 2 && rest.text.starts_with(char::is_alphanumeric);
        let is_sign = |c: char| c == '/' || c == '\\' || !c.is_ascii() && !c.is_alphanumeric();
        match command {
            _ if is_operand(word, rest) && has_comparison && !STRATEGY_WORDS.contains(&first) => {}
            Some((name, shape)) if !(rest.text.starts_with(['(', ';']) && is_callable()) => {
                return Self::command(name, shape, rest, scope);
            }
            _ if is_callable()
                || body.text.starts_with('[') && !has_comparison && first.is_empty() =>
            {
                return known.inspect(body.without_stop()).map(|()| Statement::Run(body));
            }
            _ if has_comparison && !is_slip
                || grammar::is_binder(body.text)
                || has_comparison && ["forall", "exists"].contains(&word.text)
                || rest.text.starts_with(is_sign) => {}
            _ => return Err(unknown_command(if word.is_empty() { body } else { word }, known)),
        }
        // It was meant as a formula, so that reading has the error.
        formula.map(Statement::Assert)
    }

    fn command(
        name: &'static str,
        shape: Shape,
        rest: Passage<'a>,
        scope: &Scope,
    ) -> Result<Self, Diagnostic> {
        let is_bare = rest.without_stop().is_empty();
        match name {
            "assert" => return Written::read(rest, scope).map(Statement::Assert),
            "claim" => return Written::read(rest, scope).map(Statement::Claim),
            "prove" if !is_bare => return Written::read(rest, scope).map(Statement::Prove),
            "vars" if !rest.is_empty() => return Ok(Statement::Declare(Sort::Real, rest)),
            "bools" if !rest.is_empty() => return Ok(Statement::Declare(Sort::Bool, rest)),
            _ if is_bare => {}
            _ => check_shape(name, shape, rest, scope)?,
        }
        Ok(if name == "load" { Statement::Load(rest) } else { Statement::Command(name, rest) })
    }
}

impl<'a> Written<'a> {
    /// It may end in a full stop.
    pub fn read(text: Passage<'a>, scope: &Scope) -> Result<Self, Diagnostic> {
        Ok(Written { text: text.text, expression: scope.parse(text)? })
    }
}

impl Expression {
    pub fn is_formula(&self, scope: &Scope) -> bool {
        match self.0.last().map(|(item, _)| item) {
            Some(Item::Expand(Shorthand::Instance { reading, .. }, _)) => {
                reading.term.sort() == Sort::Bool
            }
            Some(Item::Name(name)) => {
                scope.get(name).is_some_and(|v| scope.vars().sort(v) == Sort::Bool)
            }
            Some(Item::Apply(op, _)) => {
                matches!(
                    op,
                    Op::Truth(_) | Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::Ite
                )
            }
            item => matches!(item, Some(Item::Chain(_) | Item::Within(_) | Item::Quantifier(..))),
        }
    }
}

impl<'a> Definition<'a> {
    /// Finds its parts, and leaves the body unread.
    pub fn split(whole: Text<'a>) -> Result<(Self, Shape), Diagnostic> {
        let (word, rest) = whole.body.word();
        let (keyword, shape) = vocabulary::definition(word.text).ok_or_else(|| {
            let error = word.error("expected a definition, such as `defstrat name [tactic].`");
            error.suggest(word.text, vocabulary::keywords().filter(|k| k.starts_with("def")))
        })?;
        let (name, body) = rest.word();
        if !name.text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err(name.error("expected a name").help(format!("`help {keyword}` shows how")));
        }
        Ok((Definition { keyword, name, body: body.without_stop(), whole }, shape))
    }

    pub fn has_parameters(&self) -> bool {
        self.body.code().any(|(at, _)| self.body.text[at..].starts_with(":="))
    }

    pub fn read(whole: Text<'a>) -> Result<Self, Diagnostic> {
        let (definition, shape) = Self::split(whole)?;
        if shape == Shape::Recipe || shape == Shape::Formula && definition.has_parameters() {
            return parses(Rule::only_definition, whole.body).map(|()| definition);
        }
        check_shape(definition.keyword, shape, definition.body, &Scope::default())
            .map(|()| definition)
    }
}

fn check_shape(name: &str, shape: Shape, rest: Passage, scope: &Scope) -> Result<(), Diagnostic> {
    let is_word = |c: char| c.is_alphanumeric() || c.is_whitespace() || "_-+'?.,`".contains(c);
    let are_words = |text: Passage| {
        text.code().all(|(_, c)| is_word(c) || !c.is_ascii() && !COMPARISONS.contains(&c))
    };
    let (is_one_line, text) = (lines(rest.text).count() <= 1, rest.without_stop());
    let is_formula = |text| scope.parse(text).map(|read| read.is_formula(&Scope::default()));
    let within = |open, close| {
        text.text.len() > 1 && text.text.starts_with(open) && text.text.ends_with(close)
    };
    // `z=1` is an argument of `plot`, and may be a path.
    let has_formula = || match name == "plot" && !text.text.starts_with(['(', '[']) {
        true => rest.code().any(|(_, c)| c != '=' && COMPARISONS.contains(&c)),
        false => text.text.contains([' ', '(']) && is_formula(rest) == Ok(true),
    };
    let (fits, wanted) = match shape {
        Shape::Strategy | Shape::Recipe => return parses(Rule::only_strategy, text),
        Shape::Formula => return scope.parse(text).map(drop),
        Shape::Term => (!is_formula(rest)?, "a term"),
        Shape::Elimination => match rest.colon() {
            Some(colon) => scope
                .parse(rest.split_at(colon + 1).1)
                .map(|_| (are_words(rest.split_at(colon).0), "variables before the colon"))?,
            None if are_words(rest) && is_one_line => return Ok(()),
            None => return scope.parse(text).map(drop),
        },
        Shape::Nothing if name == "let" => (false, "a name, `=` and a term or a formula"),
        Shape::Nothing => return Err(text.error("this command takes no argument")),
        Shape::Words if name == "check" && !are_words(rest) => {
            return Err(rest.error("`check` takes no formula").help("`assert` it, then `check`"));
        }
        Shape::Words => (are_words(rest) && is_one_line, "only names and numbers"),
        Shape::Line | Shape::Path if has_formula() => (false, "no formula"),
        Shape::Line | Shape::Path => (is_one_line, "one line"),
        Shape::List => (within('{', '}') && are_words(text.inner()), "names between braces"),
        Shape::Quoted => (within('"', '"') && is_one_line, "a command between double quotes"),
    };
    let refusal =
        || rest.error(format!("`{name}` takes {wanted}")).help(format!("`help {name}` shows how"));
    fits.then_some(()).ok_or_else(refusal)
}

fn parses(rule: Rule, text: Passage) -> Result<(), Diagnostic> {
    grammar::parse(rule, text, |_| Ok(()))
}

fn unknown_command(word: Passage, known: &dyn Definitions) -> Diagnostic {
    let shown: String = word.text.chars().take(40).filter(|c| !c.is_control()).collect();
    let commands = vocabulary::keywords().map(|name| -> &str { name });
    let error = word.error(format!("unknown command `{shown}`")).help("`help` lists the commands");
    error
        .suggest(word.text.trim_start_matches('['), commands.chain(known.callable()))
        .of(Fault::UnknownCommand)
}
