//! What a name stands for where it is written: a variable, a product of letters, a function or an
//! abbreviation.

use pest::iterators::{Pair, Pairs};

use crate::logic::{Op, Radical, Term, unquoted};

use super::expansion::{Abbreviation, Shorthand, parameter};
use super::grammar::{self, Rule};
use super::infix::{Builder, Pending};
use super::{Diagnostic, Expression, Fault, Item, Passage, Scope, Span};

/// Reads `let name(parameters) = body`, and gives the name, the number of parameters and the body.
pub fn parse_let(text: Passage, scope: &Scope) -> Result<(String, usize, Expression), Diagnostic> {
    grammar::parse(Rule::only_let, text, |mut pairs| {
        let mut builder = Builder::new(text, &[], scope);
        let name = unquoted(pairs.next().expect("the rule has a name").as_str());
        builder.parameters = builder.distinct(pairs.clone())?;
        let body = pairs.find(|pair| pair.as_rule() == Rule::expression);
        builder.expression(body.expect("the rule has a body"))?;
        Ok((name, builder.parameters.len(), Expression(builder.items)))
    })
}

impl Builder<'_> {
    /// What a quantifier or a `let` makes of `name`.
    fn local(&self, name: &str) -> Option<Item> {
        let bound = self.bound.iter().rfind(|(_, bound)| bound == name);
        let index = || self.parameters.iter().position(|parameter| parameter == name);
        let bound = bound.map(|(place, name)| Item::Bound(*place, name.clone()));
        bound.or_else(|| Some(Item::Expand(Shorthand::Parameter(index()?), 0)))
    }

    fn abbreviation(&self, name: &str) -> Option<&Abbreviation> {
        self.scope.abbreviations.get(name).filter(|_| self.local(name).is_none()).map(|a| &**a)
    }

    fn is_variable(&self, name: &str) -> bool {
        self.is_declared(name) || self.scope.get(name).is_some()
    }

    /// Use alone does not count: `xy` after `x > 0` and `y > 0` is a third variable.
    fn is_declared(&self, name: &str) -> bool {
        self.local(name).is_some()
            || self.permuted.iter().any(|listed| listed == name)
            || self.scope.is_closed && self.scope.get(name).is_some()
    }

    fn is_product(&self, text: &str) -> bool {
        let is_known = |name: &str| self.is_declared(name) || self.abbreviation(name).is_some();
        let is_letter = |c: char| c.is_alphabetic() && is_known(c.encode_utf8(&mut [0; 4]));
        text.chars().all(is_letter) && !is_known(text) && self.scope.get(text).is_none()
    }

    /// Gives the end of the name, which for a parameter such as `max-degree` is beyond the pair.
    pub fn name(
        &mut self,
        pair: &Pair<Rule>,
        pending: &mut Vec<Pending>,
    ) -> Result<usize, Diagnostic> {
        let rest = &self.passage.text[pair.as_span().start()..];
        let is_here = |name: &&String| {
            let after = rest.strip_prefix(name.as_str()).filter(|_| name.contains('-'));
            after.is_some_and(|after| !after.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
        };
        let long = self.names.iter().filter(is_here).max_by_key(|name| name.len());
        let text = long.map_or(pair.as_str(), String::as_str);
        let start = grammar::span(pair, self.passage).start;
        let span = start..start + text.len();
        match text {
            "true" | "false" => self.emit(Item::Apply(Op::Truth(text == "true"), 0), span),
            _ if self.is_product(text) => {
                for (at, letter) in text.char_indices() {
                    if at > 0 {
                        self.juxtapose(start + at, pending)?;
                    }
                    self.call(&letter.to_string(), 0, start + at..start + at + letter.len_utf8())?;
                }
            }
            _ => self.call(&unquoted(text), 0, span)?,
        }
        Ok(start + text.len())
    }

    /// A variable, or an abbreviation with its `count` arguments, which have been read.
    fn call(&mut self, name: &str, count: usize, span: Span) -> Result<(), Diagnostic> {
        let Some(Abbreviation { arity, reading, free, .. }) = self.abbreviation(name) else {
            self.emit(self.local(name).unwrap_or_else(|| Item::Name(name.into())), span);
            return Ok(());
        };
        if count != *arity {
            let message =
                format!("`{name}` takes {arity} argument{}", if *arity == 1 { "" } else { "s" });
            return Err(Diagnostic::placed(message, &span));
        }
        // Its variables mean what their names mean here, so a quantifier binds them.
        let vars = self.scope.vars();
        let local = |&var| Some((Term::var(var, vars.sort(var)), self.local(&vars.name(var))?));
        let (captured, items): (Vec<_>, Vec<_>) = free.iter().filter_map(local).unzip();
        let keys: Vec<_> = (0..count).map(parameter).chain(captured).collect();
        let (arity, is_closed) = (keys.len(), free.is_empty());
        let instance = Shorthand::Instance { reading: reading.clone(), keys, is_closed };
        items.into_iter().for_each(|item| self.emit(item, span.clone()));
        self.emit(Item::Expand(instance, arity), span);
        Ok(())
    }

    pub fn application(
        &mut self,
        pair: Pair<Rule>,
        span: Span,
        pending: &mut Vec<Pending>,
    ) -> Result<(), Diagnostic> {
        let head = pair.clone().into_inner().next().expect("the rule has a name");
        let arguments: Vec<_> = pair.into_inner().filter(|p| p.as_rule() == Rule::entry).collect();
        let (name, count, start) = (unquoted(head.as_str()), arguments.len(), self.items.len());
        let (item, fits, wanted) = match head.as_str() {
            _ if self.abbreviation(&name).is_some_and(|known| known.arity > 0) => {
                arguments.into_iter().try_for_each(|argument| self.expression(argument))?;
                return self.call(&name, count, span);
            }
            "abs" => (Item::Apply(Op::Abs, 1), count == 1, "one argument"),
            "sqrt" => (Item::Apply(Op::Sqrt, 1), count == 1, "one argument"),
            "cbrt" => (Item::Apply(Op::Radical(Radical::real(3)), 1), count == 1, "one argument"),
            "min" => (Item::Apply(Op::Min, count), count >= 2, "two or more arguments"),
            "max" => (Item::Apply(Op::Max, count), count >= 2, "two or more arguments"),
            "ite" => (Item::Apply(Op::Ite, 3), count == 3, "a condition and two values"),
            "diff" => (Item::Expand(Shorthand::Derivative, 2), count == 2, "a term and a variable"),
            _ => return self.bracketed_factor(&head, &arguments, span, pending),
        };
        if !fits {
            return Err(Diagnostic::new(format!("`{name}` takes {wanted}")).at(span));
        }
        arguments.into_iter().try_for_each(|argument| self.expression(argument))?;
        if name == "diff" {
            self.refuse_hidden_variables(start, 1, &span)?;
        }
        self.emit(item, span);
        Ok(())
    }

    /// `a(b + c)` is a product. `f(x)` and `sin(x + y)` are not, unless their heads are variables.
    fn bracketed_factor(
        &mut self,
        head: &Pair<Rule>,
        arguments: &[Pair<Rule>],
        span: Span,
        pending: &mut Vec<Pending>,
    ) -> Result<(), Diagnostic> {
        let (name, place) = (unquoted(head.as_str()), grammar::span(head, self.passage));
        let is_sign = |part: Pair<Rule>| matches!(part.as_rule(), Rule::plus | Rule::minus);
        let is_letter = name.matches(char::is_alphabetic).count() == 1;
        let is_factor = self.is_variable(&name)
            || self.is_product(&name)
            || (is_letter || self.abbreviation(&name).is_some())
                && arguments[0].clone().into_inner().any(is_sign);
        if !is_factor || arguments.len() > 1 {
            let error = Diagnostic::placed(format!("`{name}` is not a function"), &place);
            return Err(error.of(Fault::UnknownFunction));
        }
        self.name(head, pending)?;
        self.juxtapose(place.end, pending)?;
        self.expression(arguments[0].clone())?;
        self.take_in_brackets(span.end);
        Ok(())
    }

    pub fn permuted(&mut self, pair: Pair<Rule>, span: Span) -> Result<(), Diagnostic> {
        let (names, start) = (self.distinct(pair.clone().into_inner())?, self.items.len());
        let sum = Shorthand::Sum { is_cyclic: pair.as_str().starts_with("cyc") };
        self.permuted.extend(names.clone());
        let body = pair.into_inner().find(|part| part.as_rule() == Rule::entry);
        self.expression(body.expect("the rule has a body"))?;
        self.permuted.truncate(self.permuted.len() - names.len());
        names.iter().try_for_each(|name| self.call(name, 0, span.clone()))?;
        self.refuse_hidden_variables(start, names.len(), &span)?;
        self.emit(Item::Expand(sum, 1 + names.len()), span);
        Ok(())
    }

    /// The items from `start` are a term and then `count` variables. The term is worked on before a
    /// parameter has its value, which would be wrong if that value held one of the variables.
    fn refuse_hidden_variables(
        &self,
        start: usize,
        count: usize,
        span: &Span,
    ) -> Result<(), Diagnostic> {
        let is_parameter =
            |(item, _): &(Item, Span)| matches!(item, Item::Expand(Shorthand::Parameter(_), _));
        let (term, variables) = self.items[start..].split_at(self.items.len() - start - count);
        if term.iter().any(is_parameter) && !variables.iter().all(is_parameter) {
            let message = "the term has a parameter, so the variables must be parameters too";
            return Err(Diagnostic::placed(message, span));
        }
        Ok(())
    }

    fn distinct(&self, pairs: Pairs<Rule>) -> Result<Vec<String>, Diagnostic> {
        let mut names = Vec::new();
        for pair in pairs.filter(|pair| pair.as_rule() == Rule::name) {
            let (name, span) = (unquoted(pair.as_str()), grammar::span(&pair, self.passage));
            if names.contains(&name) {
                return Err(Diagnostic::placed(format!("`{name}` is listed twice"), &span));
            }
            names.push(name);
        }
        Ok(names)
    }
}
