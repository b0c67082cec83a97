//! The syntax tree of a strategy, and the substitution of arguments for parameters.

use std::sync::Arc;

use crate::problem::{Diagnostic, Expression, Item, Span};

/// A strategy. Clones share it.
#[derive(Clone, Debug)]
pub struct Strategy(Arc<Form>);

#[derive(Debug)]
pub enum Form {
    /// Does nothing when empty.
    Sequence(Vec<Strategy>),
    Call(Call),
    If(Expression, Strategy, Option<Strategy>),
    Repeat(Strategy),
    Try(Strategy),
    First(Vec<Strategy>),
    Par(Vec<Strategy>),
    Within(Expression, Unit, Strategy),
    /// The second is for the subgoals that the first makes.
    Into(Strategy, Strategy),
    Trace(Expression),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Steps,
    Milliseconds,
    Seconds,
}

/// A use of a tactic, of a defined strategy or of a parameter.
#[derive(Clone, Debug)]
pub struct Call {
    pub name: String,
    pub span: Span,
    /// Whether it follows `run`, which prefers a strategy to a tactic of the same name.
    pub is_run: bool,
    pub arguments: Vec<Binding>,
}

/// `name := value`. An argument may leave out the name, and a parameter the value.
#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Option<String>,
    pub span: Span,
    pub value: Option<Value>,
}

/// An argument, in each way that its text can be read: `n-1` is a difference, and also a name.
#[derive(Clone, Debug)]
pub struct Value {
    pub span: Span,
    pub word: Option<String>,
    pub expression: Option<Expression>,
    pub strategy: Option<Strategy>,
}

/// What `defstrat` defines.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub parameters: Vec<Binding>,
    /// Whether it takes a goal unexpanded.
    pub whole: bool,
    pub body: Strategy,
}

impl From<Form> for Strategy {
    fn from(form: Form) -> Self {
        Strategy(Arc::new(form))
    }
}

impl Strategy {
    /// `run name`.
    pub fn named(name: &str) -> Self {
        Form::Call(Call { name: name.into(), span: 0..0, is_run: true, arguments: vec![] }).into()
    }

    pub fn sequence(mut steps: Vec<Strategy>) -> Self {
        if steps.len() == 1 { steps.remove(0) } else { Form::Sequence(steps).into() }
    }

    pub fn form(&self) -> &Form {
        &self.0
    }

    /// The strategies directly within it, other than arguments.
    pub fn parts(&self) -> Vec<&Strategy> {
        match self.form() {
            Form::Sequence(parts) | Form::First(parts) | Form::Par(parts) => parts.iter().collect(),
            Form::If(_, then, otherwise) => [then].into_iter().chain(otherwise).collect(),
            Form::Repeat(body) | Form::Try(body) | Form::Within(_, _, body) => vec![body],
            Form::Into(body, then) => vec![body, then],
            Form::Call(_) | Form::Trace(_) => Vec::new(),
        }
    }
}

/// Values for the parameters of a definition.
pub(super) struct Substitution<'a>(pub Vec<(&'a str, Value)>);

impl Substitution<'_> {
    fn get(&self, name: &str) -> Option<&Value> {
        self.0.iter().find(|(key, _)| *key == name).map(|(_, value)| value)
    }

    pub fn strategy(&self, strategy: &Strategy) -> Result<Strategy, Diagnostic> {
        if self.0.is_empty() {
            return Ok(strategy.clone());
        }
        let all = |parts: &[Strategy]| -> Result<Vec<_>, _> {
            parts.iter().map(|part| self.strategy(part)).collect()
        };
        Ok(Strategy::from(match strategy.form() {
            Form::Sequence(steps) => Form::Sequence(all(steps)?),
            Form::First(choices) => Form::First(all(choices)?),
            Form::Par(branches) => Form::Par(all(branches)?),
            Form::Repeat(body) => Form::Repeat(self.strategy(body)?),
            Form::Try(body) => Form::Try(self.strategy(body)?),
            Form::Into(body, then) => Form::Into(self.strategy(body)?, self.strategy(then)?),
            Form::Trace(label) => Form::Trace(self.expression(label)?),
            Form::Within(amount, unit, body) => {
                Form::Within(self.expression(amount)?, *unit, self.strategy(body)?)
            }
            Form::If(condition, then, otherwise) => Form::If(
                self.expression(condition)?,
                self.strategy(then)?,
                otherwise.as_ref().map(|otherwise| self.strategy(otherwise)).transpose()?,
            ),
            Form::Call(call) => return self.call(call),
        }))
    }

    fn call(&self, call: &Call) -> Result<Strategy, Diagnostic> {
        let mut call = call.clone();
        for argument in &mut call.arguments {
            argument.value = argument.value.as_ref().map(|value| self.value(value));
        }
        let Some(value) = self.get(&call.name) else { return Ok(Form::Call(call).into()) };
        match (&value.strategy, &value.word) {
            (Some(strategy), _) if call.arguments.is_empty() => Ok(strategy.clone()),
            (_, Some(word)) => Ok(Form::Call(Call { name: word.clone(), ..call }).into()),
            _ => Err(Diagnostic::placed(format!("`{}` must be a strategy", call.name), &call.span)),
        }
    }

    fn expression(&self, expression: &Expression) -> Result<Expression, Diagnostic> {
        let mut items = Vec::new();
        for (item, span) in &expression.0 {
            match item {
                Item::Name(name) if let Some(value) = self.get(name) => {
                    let wrong =
                        || Diagnostic::placed(format!("`{name}` must be a number or term"), span);
                    items.extend(value.expression.as_ref().ok_or_else(wrong)?.0.iter().cloned());
                }
                _ => items.push((item.clone(), span.clone())),
            }
        }
        Ok(Expression(items))
    }

    /// A reading in which a parameter has the wrong type is no longer a reading.
    pub fn value(&self, value: &Value) -> Value {
        if let Some(bound) = value.word.as_ref().and_then(|word| self.get(word)) {
            return bound.clone();
        }
        Value {
            span: value.span.clone(),
            word: value.word.clone(),
            expression: value.expression.as_ref().and_then(|e| self.expression(e).ok()),
            strategy: value.strategy.as_ref().and_then(|s| self.strategy(s).ok()),
        }
    }
}
