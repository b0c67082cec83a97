//! Reads strategies and `defstrat`.

use pest::iterators::Pair;

use crate::problem::grammar::{self, Rule};
use crate::problem::{Diagnostic, Expression, Passage, Scope, infix};

use super::{Binding, Call, Form, Recipe, Strategy, Unit, Value};

/// Reads a strategy, which may end in a full stop. Its names are checked by the library.
pub fn parse_strategy<'a>(text: impl Into<Passage<'a>>) -> Result<Strategy, Diagnostic> {
    Builder { passage: text.into().without_stop(), parameters: &[] }.parse()
}

/// Reads `defstrat name(parameters) whole [body].`
pub fn parse_recipe(passage: Passage) -> Result<Recipe, Diagnostic> {
    grammar::parse(Rule::only_definition, passage, |pairs| {
        let find = |rule| pairs.clone().find(|pair| pair.as_rule() == rule);
        let listed: Vec<_> = find(Rule::parameters).into_iter().flat_map(parts).collect();
        let name = |pair: &Pair<Rule>| Some(pair.clone().into_inner().next()?.as_str().to_owned());
        let names: Vec<_> = listed.iter().filter_map(name).collect();
        let builder = Builder { passage, parameters: &names };
        Ok(Recipe {
            parameters: listed.into_iter().map(|p| builder.binding(p)).collect::<Result<_, _>>()?,
            whole: find(Rule::whole).is_some(),
            body: builder.strategy(find(Rule::sequence).expect("the rule has a sequence"))?,
        })
    })
}

/// Reads `defrule name(parameters) formula.`, and leaves the formula as text.
pub fn parse_rule(passage: Passage) -> Result<(Vec<Binding>, Passage), Diagnostic> {
    grammar::parse(Rule::only_definition, passage, |mut pairs| {
        let listed = pairs.find(|pair| pair.as_rule() == Rule::parameters);
        let listed = listed.expect("the rule has parameters");
        let formula = passage.split_at(listed.as_span().end()).1.without_stop();
        let builder = Builder { passage, parameters: &[] };
        Ok((parts(listed).map(|p| builder.binding(p)).collect::<Result<_, _>>()?, formula))
    })
}

/// The parts of a pair that are not punctuation or keywords.
fn parts(pair: Pair<Rule>) -> impl Iterator<Item = Pair<Rule>> {
    use Rule::*;
    pair.into_inner().filter(|part| {
        let rule = part.as_rule();
        !matches!(rule, comma | semicolon | close_round | close_square | into | keyword_run)
            && !matches!(rule, keyword_if | keyword_when | keyword_repeat | keyword_try)
            && !matches!(rule, keyword_first | keyword_par | keyword_within | keyword_trace)
    })
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    passage: Passage<'a>,
    parameters: &'a [String],
}

impl Builder<'_> {
    fn parse(self) -> Result<Strategy, Diagnostic> {
        grammar::parse(Rule::only_strategy, self.passage, |mut pairs| {
            self.strategy(pairs.next().expect("the rule has a sequence"))
        })
    }

    fn strategy(self, pair: Pair<Rule>) -> Result<Strategy, Diagnostic> {
        let rule = pair.as_rule();
        match rule {
            Rule::call => return self.call(pair, false),
            Rule::run => return self.call(parts(pair).next().expect("the rule has a call"), true),
            _ => {}
        }
        let (mut steps, mut number, mut unit) = (Vec::new(), None, Unit::Steps);
        for part in parts(pair) {
            match (part.as_rule(), part.as_str()) {
                (Rule::condition, _) => number = Some(self.expression(part)?),
                (Rule::unit, "ms") => unit = Unit::Milliseconds,
                (Rule::unit, "s") => unit = Unit::Seconds,
                (Rule::unit, _) => {}
                _ => steps.push(self.strategy(part)?),
            }
        }
        Ok(Strategy::from(match (rule, number, &steps[..]) {
            (Rule::piped, _, [body, then]) => Form::Into(body.clone(), then.clone()),
            (Rule::branch | Rule::guard, Some(condition), [then, otherwise @ ..]) => {
                Form::If(condition, then.clone(), otherwise.first().cloned())
            }
            (Rule::repeat, _, [body]) => Form::Repeat(body.clone()),
            (Rule::attempt, _, [body]) => Form::Try(body.clone()),
            (Rule::within, Some(amount), [body]) => Form::Within(amount, unit, body.clone()),
            (Rule::trace, Some(label), _) => Form::Trace(label),
            (Rule::first, ..) => Form::First(steps),
            (Rule::par, ..) => Form::Par(steps),
            _ => return Ok(Strategy::sequence(steps)),
        }))
    }

    fn expression(self, pair: Pair<Rule>) -> Result<Expression, Diagnostic> {
        infix::build(pair, self.passage, self.parameters, &Scope::default())
    }

    fn call(self, pair: Pair<Rule>, is_run: bool) -> Result<Strategy, Diagnostic> {
        let mut parts = parts(pair);
        let word = parts.next().expect("the rule has a word");
        let (name, span) = (word.as_str().to_owned(), grammar::span(&word, self.passage));
        let arguments = parts.map(|part| self.binding(part)).collect::<Result<_, _>>()?;
        Ok(Form::Call(Call { name, span, is_run, arguments }).into())
    }

    fn binding(self, pair: Pair<Rule>) -> Result<Binding, Diagnostic> {
        let find = |rule| parts(pair.clone()).find(|part| part.as_rule() == rule);
        let word = find(Rule::word);
        Ok(Binding {
            span: grammar::span(word.as_ref().unwrap_or(&pair), self.passage),
            name: word.map(|word| word.as_str().to_owned()),
            value: find(Rule::value).map(|value| self.value(&value)).transpose()?,
        })
    }

    fn value(self, pair: &Pair<Rule>) -> Result<Value, Diagnostic> {
        let start = grammar::span(pair, self.passage).start;
        let passage = Passage { text: pair.as_str(), start }.trim();
        let is_word = passage.word().1.is_empty()
            && passage.text.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let word = is_word.then(|| passage.text.to_owned());
        let readings = (
            infix::parse_with(passage, self.parameters, &Scope::default()),
            Builder { passage, ..self }.parse(),
        );
        match readings {
            (Err(a), Err(b)) if !is_word => {
                let reach = |error: &Diagnostic| error.span().map(|span| span.start);
                Err(if reach(&b) > reach(&a) || passage.text.starts_with('[') { b } else { a })
            }
            (expression, strategy) => {
                let (expression, strategy) = (expression.ok(), strategy.ok());
                Ok(Value { span: passage.span(), word, expression, strategy })
            }
        }
    }
}
