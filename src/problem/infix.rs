//! Reads terms and formulas, by Dijkstra's shunting-yard algorithm on the grammar's rows of
//! operators.

use pest::iterators::Pair;

use crate::logic::{Op, Precedence, Relation, unquoted};
use crate::num::{Int, Rational, RationalExt};

use super::grammar::{self, Rule};
use super::{Diagnostic, Expression, Item, MAX_EXPONENT, Passage, Span};

const MAX_DIGITS: usize = 100_000;

/// Reads a term or a formula, and leaves its names unresolved.
pub fn parse_expression<'a>(passage: impl Into<Passage<'a>>) -> Result<Expression, Diagnostic> {
    parse_with(passage.into(), &[])
}

/// As [`parse_expression`], where each of `names` is one name even if it holds a hyphen.
pub fn parse_with(passage: Passage, names: &[String]) -> Result<Expression, Diagnostic> {
    grammar::parse(Rule::only_expression, passage, |mut pairs| {
        build(pairs.next().expect("the rule has an expression"), passage, names)
    })
}

pub fn build(
    pair: Pair<Rule>,
    passage: Passage,
    names: &[String],
) -> Result<Expression, Diagnostic> {
    let mut builder =
        Builder { passage, names, items: Vec::new(), operands: Vec::new(), bound: Vec::new() };
    builder.expression(pair)?;
    Ok(Expression(builder.items))
}

struct Builder<'a> {
    passage: Passage<'a>,
    names: &'a [String],
    items: Vec<(Item, Span)>,
    /// The places of the subexpressions that no operator has taken yet.
    operands: Vec<Span>,
    /// The variables of the quantifiers that are open, innermost last.
    bound: Vec<(usize, String)>,
}

/// An operator that waits for its last operand.
struct Pending {
    item: Item,
    precedence: Precedence,
    span: Span,
}

impl Builder<'_> {
    fn emit(&mut self, item: Item, mut span: Span) {
        for operand in self.operands.drain(self.operands.len() - item.arity()..) {
            span = span.start.min(operand.start)..span.end.max(operand.end);
        }
        self.operands.push(span.clone());
        self.items.push((item, span));
    }

    fn expression(&mut self, pair: Pair<Rule>) -> Result<(), Diagnostic> {
        let mut pending: Vec<Pending> = Vec::new();
        let mut read_to = 0;
        for pair in pair.into_inner() {
            let span = grammar::span(&pair, self.passage);
            if span.start < read_to {
                continue;
            }
            let prefix = |op: Op, precedence| Pending {
                item: Item::Apply(op, 1),
                precedence,
                span: span.clone(),
            };
            match pair.as_rule() {
                Rule::expression => self.expression(pair)?,
                Rule::close_round | Rule::close_square => self.take_in_brackets(span.end),
                Rule::application => self.application(pair, span)?,
                Rule::quantified => self.quantified(pair, span)?,
                Rule::interval => {
                    while let Some(top) =
                        pending.pop_if(|top| top.precedence > Precedence::Comparison)
                    {
                        self.emit(top.item, top.span);
                    }
                    let parts: Vec<_> = pair.into_inner().collect();
                    [2, 4].into_iter().try_for_each(|end| self.expression(parts[end].clone()))?;
                    let relation = |at: usize| {
                        if "()".contains(parts[at].as_str()) { Relation::Lt } else { Relation::Le }
                    };
                    self.emit(Item::Within([relation(1), relation(5)]), span);
                }
                Rule::number => {
                    let number = number(pair.as_str()).map_err(|e| e.at(span.clone()))?;
                    self.emit(Item::Number(number), span);
                }
                Rule::name => read_to = self.name(&pair, span),
                Rule::superscript => {
                    let digits: String = pair.as_str().chars().map(lowered).collect();
                    let exponent = digits.parse::<i64>().unwrap_or(i64::MAX);
                    self.emit(Item::Number(Rational::int(exponent)), span.clone());
                    self.emit(Item::Power, span);
                }
                Rule::positive => {}
                Rule::not => pending.push(prefix(Op::Not, Precedence::Not)),
                Rule::negative => pending.push(prefix(Op::Neg, Precedence::Negation)),
                rule => {
                    self.infix(infix(rule, span.clone()), &mut pending);
                    if rule == Rule::minus {
                        pending.push(prefix(Op::Neg, Precedence::Summand));
                    }
                }
            }
        }
        pending.into_iter().rev().for_each(|operator| self.emit(operator.item, operator.span));
        Ok(())
    }

    fn quantified(&mut self, pair: Pair<Rule>, span: Span) -> Result<(), Diagnostic> {
        let is_universal = pair.as_str().starts_with(['f', '∀']);
        let (outer, mut ranges) = (self.bound.len(), 0);
        for part in pair.into_inner().skip(1) {
            if part.as_rule() == Rule::expression {
                self.expression(part)?;
                continue;
            }
            let (range, names): (Vec<_>, Vec<_>) =
                part.into_inner().partition(|p| p.as_rule() == Rule::range);
            for name in names {
                let (span, name) = (grammar::span(&name, self.passage), unquoted(name.as_str()));
                self.bound.push((span.start, name.clone()));
                for range in &range {
                    self.emit(Item::Bound(span.start, name.clone()), span.clone());
                    self.expression(range.clone())?;
                    ranges += 1;
                }
            }
        }
        let link = if is_universal { Op::Implies } else { Op::And };
        (0..ranges).for_each(|_| self.emit(Item::Apply(link.clone(), 2), span.clone()));
        let bound = self.bound.split_off(outer);
        self.emit(Item::Quantifier(is_universal, bound), span);
        Ok(())
    }

    fn take_in_brackets(&mut self, end: usize) {
        let Some(span) = self.operands.last_mut() else { return };
        let before = &self.passage.text[..span.start - self.passage.start];
        let opener = before.trim_end().strip_suffix(['(', '[']);
        *span = opener.map_or(span.start, |text| self.passage.start + text.len())..end;
    }

    fn infix(&mut self, new: Pending, pending: &mut Vec<Pending>) {
        let groups_right = matches!(new.precedence, Precedence::Implies | Precedence::Power);
        while let Some(top) = pending.last_mut() {
            match (&mut top.item, &new.item) {
                (Item::Chain(relations), Item::Chain(more)) => return relations.extend(more),
                (Item::Apply(op @ (Op::Add | Op::Mul | Op::And | Op::Or), arity), next)
                    if *next == Item::Apply(op.clone(), 2) =>
                {
                    return *arity += 1;
                }
                _ if top.precedence < new.precedence => break,
                _ if top.precedence == new.precedence && groups_right => break,
                _ => pending.pop().into_iter().for_each(|top| self.emit(top.item, top.span)),
            }
        }
        pending.push(new);
    }

    /// Gives the end of the name, which for a parameter such as `max-degree` is beyond the pair.
    fn name(&mut self, pair: &Pair<Rule>, span: Span) -> usize {
        let rest = &self.passage.text[pair.as_span().start()..];
        let is_here = |name: &&String| {
            let after = rest.strip_prefix(name.as_str()).filter(|_| name.contains('-'));
            after.is_some_and(|after| !after.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
        };
        let long = self.names.iter().filter(is_here).max_by_key(|name| name.len());
        let text = long.map_or(pair.as_str(), String::as_str);
        let item = match text {
            "true" | "false" => Item::Apply(Op::Truth(text == "true"), 0),
            _ => match self.bound.iter().rfind(|(_, name)| *name == unquoted(text)) {
                Some((place, name)) => Item::Bound(*place, name.clone()),
                None => Item::Name(unquoted(text)),
            },
        };
        self.emit(item, span.start..span.start + text.len());
        span.start + text.len()
    }

    fn application(&mut self, pair: Pair<Rule>, span: Span) -> Result<(), Diagnostic> {
        let mut parts = pair.into_inner();
        let name = parts.next().map_or("", |function| function.as_str());
        let mut count = 0;
        for operand in parts.filter(|part| part.as_rule() == Rule::expression) {
            self.expression(operand)?;
            count += 1;
        }
        let (op, fits, wanted) = match name {
            "abs" => (Op::Abs, count == 1, "one argument"),
            "sqrt" => (Op::Sqrt, count == 1, "one argument"),
            "min" => (Op::Min, count >= 2, "two or more arguments"),
            "max" => (Op::Max, count >= 2, "two or more arguments"),
            _ => (Op::Ite, count == 3, "a condition and two values"),
        };
        if !fits {
            return Err(Diagnostic::new(format!("`{name}` takes {wanted}")).at(span));
        }
        self.emit(Item::Apply(op, count), span);
        Ok(())
    }
}

fn infix(rule: Rule, span: Span) -> Pending {
    let op = match rule {
        Rule::iff => Op::Iff,
        Rule::implies => Op::Implies,
        Rule::and => Op::And,
        Rule::or => Op::Or,
        Rule::at_most => Op::Compare(Relation::Le),
        Rule::at_least => Op::Compare(Relation::Ge),
        Rule::unequal => Op::Compare(Relation::Ne),
        Rule::less => Op::Compare(Relation::Lt),
        Rule::greater => Op::Compare(Relation::Gt),
        Rule::equal => Op::Compare(Relation::Eq),
        Rule::plus | Rule::minus => Op::Add,
        Rule::times => Op::Mul,
        Rule::over => Op::Div,
        Rule::power => return Pending { item: Item::Power, precedence: Precedence::Power, span },
        _ => unreachable!("{rule:?} is not an infix operator"),
    };
    let precedence = Precedence::of(&op);
    let item = if let Op::Compare(r) = op { Item::Chain(vec![r]) } else { Item::Apply(op, 2) };
    Pending { item, precedence, span }
}

fn lowered(superscript: char) -> char {
    let mut pairs = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9');
    pairs.find(|(raised, _)| *raised == superscript).map_or('-', |(_, digit)| digit)
}

/// The exact value of a decimal number.
fn number(text: &str) -> Result<Rational, Diagnostic> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if mantissa.len() > MAX_DIGITS {
        return Err(Diagnostic::new(format!("a number may have up to {MAX_DIGITS} digits")));
    }
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= MAX_EXPONENT);
    let too_large = || Diagnostic::new(format!("an exponent may be up to {MAX_EXPONENT}"));
    let shift = exponent.ok_or_else(too_large)? - fraction.len() as i32;
    let digits: Int = format!("{whole}{fraction}").parse().expect("the grammar admits only digits");
    let scale = Int::from(10).pow(shift.unsigned_abs());
    Ok(if shift < 0 { Rational::new(digits, scale) } else { Rational::int(digits * scale) })
}
