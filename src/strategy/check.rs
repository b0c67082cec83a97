//! Finds unknown names and ill-typed arguments before a strategy runs.

use rustc_hash::FxHashSet;

use crate::num::Rational;
use crate::problem::{Diagnostic, Expression};
use crate::tactic::Param;

use super::arguments::{self, Typed};
use super::library::Callee;
use super::{Call, Form, Library, Recipe, Strategy, Value, measure};

impl Library {
    /// Checks `strategy` and the user's definitions that it reaches.
    pub fn check(&self, strategy: &Strategy) -> Result<(), Diagnostic> {
        let mut checker = Checker::new(self, Vec::new(), false);
        checker.strategy(strategy)?;
        // Each body is paired with the call in `strategy` that leads to it.
        let mut pending: Vec<_> =
            checker.reached.drain(..).map(|r| (r.0.span.clone(), r)).collect();
        let mut instances: FxHashSet<String> = FxHashSet::default();
        let mut names: FxHashSet<String> = FxHashSet::default();
        while let Some((span, (call, body))) = pending.pop() {
            // A recursive call can have new arguments each time, so not all instances can be seen.
            let is_new = names.insert(call.name.clone());
            if is_new | (instances.len() < 64 && instances.insert(call.to_string())) {
                checker.strategy(&body).map_err(|mistake| mistake.within(&call.name, &span))?;
                pending.extend(checker.reached.drain(..).map(|reached| (span.clone(), reached)));
            }
        }
        Ok(())
    }

    /// Checks a definition by itself. It may `run` strategies that are yet to be defined.
    pub fn check_recipe(&self, recipe: &Recipe) -> Result<(), Diagnostic> {
        let mut names = Vec::new();
        for parameter in &recipe.parameters {
            let name = parameter.name.as_deref().unwrap_or_default();
            if names.contains(&name) {
                return Err(Diagnostic::placed(
                    format!("`{name}` is declared twice"),
                    &parameter.span,
                ));
            }
            names.push(name);
        }
        Checker::new(self, names, true).strategy(&recipe.body)
    }
}

struct Checker<'a> {
    library: &'a Library,
    /// Parameters, whose values are not known yet.
    open: Vec<&'a str>,
    is_definition: bool,
    reached: Vec<(Call, Strategy)>,
}

impl<'a> Checker<'a> {
    fn new(library: &'a Library, open: Vec<&'a str>, is_definition: bool) -> Self {
        Checker { library, open, is_definition, reached: Vec::new() }
    }

    fn strategy(&mut self, strategy: &Strategy) -> Result<(), Diagnostic> {
        match strategy.form() {
            Form::Call(call) => self.call(call)?,
            Form::If(number, ..) | Form::Within(number, ..) | Form::Trace(number) => {
                self.number(number)?;
            }
            _ => {}
        }
        strategy.parts().into_iter().try_for_each(|part| self.strategy(part))
    }

    /// Gives the value, if it is a constant.
    fn number(&self, expression: &Expression) -> Result<Option<Rational>, Diagnostic> {
        for (name, span) in expression.names().filter(|(name, _)| !self.open.contains(name)) {
            measure::find(name, span)?;
        }
        if expression.names().next().is_some() {
            return Ok(None);
        }
        expression.evaluate(|_, _| Ok(Rational::default())).map(Some)
    }

    fn call(&mut self, call: &Call) -> Result<(), Diagnostic> {
        if self.open.contains(&call.name.as_str()) {
            return Ok(());
        }
        match self.library.callee(call) {
            Ok(Callee::Tactic(tactic)) => {
                let params = tactic.spec().params;
                let names: Vec<_> = params.iter().map(|param| param.name).collect();
                let pairs = arguments::pair(call, &names)?;
                pairs.into_iter().try_for_each(|(at, value)| self.argument(&params[at], value))
            }
            Ok(Callee::Strategy(definition, recipe)) => {
                let body = arguments::instantiate(recipe, call, |value| value)?;
                if !definition.shipped || !call.arguments.is_empty() {
                    self.reached.push((call.clone(), body));
                }
                Ok(())
            }
            Err(_) if self.is_definition && call.is_run => Ok(()),
            Err(mistake) => Err(mistake),
        }
    }

    fn argument(&mut self, param: &Param, value: &Value) -> Result<(), Diagnostic> {
        if value.word.as_deref().is_some_and(|word| self.open.contains(&word)) {
            return Ok(());
        }
        match arguments::typed(param, value)? {
            Typed::Number(expression) => match self.number(expression)? {
                Some(number) => arguments::number(param, number, &value.span).map(drop),
                None => Ok(()),
            },
            Typed::Strategy(strategy) => self.strategy(strategy),
            Typed::Defined(kind, name) if !self.is_definition => {
                self.library.lookup(kind, name, &value.span).map(drop)
            }
            Typed::Defined(..) | Typed::Choice(_) | Typed::Term(_) => Ok(()),
        }
    }
}
