//! Matches a call's arguments to parameters, and gives each the parameter's type.

use std::cell::LazyCell;

use num_traits::{One, Signed, Zero};

use crate::logic::{Printer, Sort, Term, Vars};
use crate::num::Rational;
use crate::poly::Poly;
use crate::problem::{Diagnostic, Expression, Passage, Span, parse_expression};
use crate::tactic::{Argument, Case, Kind, Param};
use crate::write::looks_introduced;

use super::tree::Substitution;
use super::{Binding, Call, Form, MEASURES, Recipe, Strategy, Value};

/// The arguments of `call`, each with the position of its parameter among `names`.
pub fn pair<'a>(call: &'a Call, names: &[&str]) -> Result<Vec<(usize, &'a Value)>, Diagnostic> {
    let mut pairs: Vec<(usize, &Value)> = Vec::new();
    for (position, argument) in call.arguments.iter().enumerate() {
        let refuse = |message: String| {
            Diagnostic::placed(message, &argument.span).help(match names {
                [] => "it takes no arguments".to_owned(),
                _ => format!("its parameters are {}", names.join(", ")),
            })
        };
        let index = match &argument.name {
            None if let Some(name) = equated(argument, names) => {
                let error = refuse(format!("`=` compares, and does not give `{name}` a value"));
                return Err(error.help(format!("write `{name} := …`")));
            }
            None if position < names.len() => position,
            None => return Err(refuse(format!("too many arguments for `{}`", call.name))),
            Some(name) => names.iter().position(|known| known == name).ok_or_else(|| {
                refuse(format!("`{}` has no parameter `{name}`", call.name)).suggest(name, names)
            })?,
        };
        if pairs.iter().any(|(earlier, _)| *earlier == index) {
            return Err(Diagnostic::placed(
                format!("`{}` is given twice", names[index]),
                &argument.span,
            ));
        }
        pairs.extend(argument.value.as_ref().map(|value| (index, value)));
    }
    Ok(pairs)
}

/// The parameter on the left, if `argument` is an equation such as `depth = 3`.
fn equated<'a>(argument: &Binding, names: &[&'a str]) -> Option<&'a str> {
    let text = argument.value.as_ref()?.expression.as_ref()?.to_string();
    let left = text.split_once(" = ")?.0.replace(" - ", "-");
    let is_measure = MEASURES.iter().any(|measure| measure.name == left);
    names.iter().copied().find(|&name| name == left && !is_measure)
}

/// The body of `recipe` for this call. `settle` may simplify each argument first.
pub fn instantiate(
    recipe: &Recipe,
    call: &Call,
    settle: impl Fn(Value) -> Value,
) -> Result<Strategy, Diagnostic> {
    let names: Vec<_> = recipe.parameters.iter().filter_map(|p| p.name.as_deref()).collect();
    let given = pair(call, &names)?;
    let mut substitution = Substitution(Vec::new());
    for (index, (parameter, name)) in recipe.parameters.iter().zip(names).enumerate() {
        let value = match (given.iter().find(|(at, _)| *at == index), &parameter.value) {
            (Some((_, value)), _) => (*value).clone(),
            (None, Some(default)) => substitution.value(default),
            (None, None) => {
                let message = format!("`{}` needs a value for `{name}`", call.name);
                return Err(Diagnostic::placed(message, &call.span));
            }
        };
        if is_overgrown(&value) {
            return Err(Diagnostic::placed(
                "endless recursion: an argument keeps growing",
                &call.span,
            ));
        }
        substitution.0.push((name, settle(value)));
    }
    substitution.strategy(&recipe.body).map_err(|mistake| mistake.within(&call.name, &call.span))
}

/// Whether `value` is far larger or deeper than anything that is written by hand. A recursive call
/// can double an argument each time.
fn is_overgrown(value: &Value) -> bool {
    const MAX_SIZE: usize = 20_000;
    const MAX_DEPTH: usize = 500;
    let length = |value: &Value| value.expression.as_ref().map_or(0, |e| e.0.len());
    let (mut size, mut stack) = (length(value), Vec::from_iter(value.strategy.iter().zip([0])));
    while let Some((strategy, depth)) = stack.pop() {
        size += 1;
        if size > MAX_SIZE || depth > MAX_DEPTH {
            return true;
        }
        let mut parts = strategy.parts();
        if let Form::Call(call) = strategy.form() {
            for value in call.arguments.iter().flat_map(|argument| &argument.value) {
                size += length(value);
                parts.extend(&value.strategy);
            }
        }
        stack.extend(parts.into_iter().map(|part| (part, depth + 1)));
    }
    size > MAX_SIZE
}

/// The reading of an argument that its parameter's type chooses.
pub enum Typed<'a> {
    Number(&'a Expression),
    Choice(&'static str),
    Term(&'a Expression),
    Strategy(&'a Strategy),
    /// The kind and the name.
    Defined(&'static str, &'a str),
}

pub fn typed<'a>(param: &Param, value: &'a Value) -> Result<Typed<'a>, Diagnostic> {
    let word = value.word.as_deref();
    let typed = match param.kind {
        Kind::Natural(_) | Kind::Number | Kind::Flag(_) => {
            value.expression.as_ref().map(Typed::Number)
        }
        Kind::Choice(words) => {
            words.iter().copied().find(|known| Some(*known) == word).map(Typed::Choice)
        }
        Kind::Term => value.expression.as_ref().map(Typed::Term),
        Kind::Strategy | Kind::StrategyOr(_) => value.strategy.as_ref().map(Typed::Strategy),
        Kind::Defined(kind) => word.map(|name| Typed::Defined(kind, name)),
    };
    typed.ok_or_else(|| mistyped(param, &value.span))
}

/// `number` as the argument for `param`.
pub fn number(param: &Param, number: Rational, span: &Span) -> Result<Argument, Diagnostic> {
    let fits = match param.kind {
        Kind::Natural(_) => number.is_integer() && !number.is_negative(),
        Kind::Flag(_) => number.is_zero() || number.is_one(),
        _ => true,
    };
    if fits { Ok(Argument::Number(number)) } else { Err(mistyped(param, span)) }
}

fn mistyped(param: &Param, span: &Span) -> Diagnostic {
    Diagnostic::placed(format!("`{}` must be {}", param.name, describe(&param.kind)), span)
}

/// The values of a type, in words.
pub fn describe(kind: &Kind) -> String {
    match kind {
        Kind::Natural(_) => "a natural number".into(),
        Kind::Number => "a number".into(),
        Kind::Flag(_) => "true or false".into(),
        Kind::Choice(words) => format!("one of {}", words.join(", ")),
        Kind::Term => "a term".into(),
        Kind::Strategy | Kind::StrategyOr(_) => "a strategy".into(),
        Kind::Defined(kind) => format!("the name of a {kind}"),
    }
}

/// Why an argument is no term of a case.
pub enum Unread {
    Wrong(Diagnostic),
    /// It has a name that another case may have for a variable that a tactic introduced.
    Elsewhere(Diagnostic),
}

/// The real term that `expression` is in `case`. The user's names come first, each for its latest
/// variable, then those that the case has for introduced variables, then numbers such as `_3`.
pub fn term(expression: &Expression, case: &Case, vars: &Vars) -> Result<Term, Unread> {
    let (declared, named) = (vars.in_scope(), LazyCell::new(|| case.named(vars)));
    let users = |name: &str| declared.iter().copied().rfind(|&var| *vars.name(var) == *name);
    let mut unread: fn(Diagnostic) -> Unread = Unread::Wrong;
    let reading = expression.read(None, Sort::Real, |name, _, span| {
        let var = (users(name).max(vars.numbered(name)))
            .or_else(|| users(&name.to_lowercase()))
            .or_else(|| named.introduced_as(name));
        let Some(var) = var else {
            if looks_introduced(name) {
                unread = Unread::Elsewhere;
            }
            let known = declared.iter().copied().chain(case.vars()).map(|var| named.name(var));
            let mistake = Diagnostic::placed(format!("the goal has no variable `{name}`"), span);
            return Err(mistake.suggest(name, known));
        };
        Ok(Term::var(var, vars.sort(var)))
    });
    reading.map(|reading| reading.term).map_err(unread)
}

/// `call` as it can be made again, if it gives a variable by number: with the name that `case` has
/// for the variable, or else with its definition.
pub fn without_numbers(call: &Call, case: &Case, vars: &Vars) -> Option<Strategy> {
    let in_words = |value: &Value| {
        let mut substitution = Substitution(Vec::new());
        for (name, span) in value.expression.as_ref()?.names() {
            let Some(var) = vars.numbered(name) else { continue };
            let named = case.named(vars);
            let below = vars.definitions_under(vec![var]).into_iter().map(|(var, _)| var);
            let foreign: Vec<_> = below.filter(|var| !named.view.names.contains_key(var)).collect();
            let text = Printer::new(&named).inlining(&foreign).poly(&Poly::var(var));
            let expression = Some(parse_expression(Passage::from(text.as_str())).ok()?);
            substitution
                .0
                .push((name, Value { span: span.clone(), word: None, expression, strategy: None }));
        }
        let new = (!substitution.0.is_empty()).then(|| substitution.value(value))?;
        Some(Value { word: None, strategy: None, ..new })
    };
    let mut new = None;
    for (index, argument) in call.arguments.iter().enumerate() {
        if let Some(value) = argument.value.as_ref().and_then(in_words) {
            new.get_or_insert_with(|| call.clone()).arguments[index].value = Some(value);
        }
    }
    new.map(|call| Form::Call(call).into())
}
