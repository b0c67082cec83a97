//! Reads terms and formulas, by Dijkstra's shunting-yard algorithm on the grammar's rows of
//! operators.

use pest::iterators::Pair;

use crate::logic::{Op, Precedence, Radical, Relation, unquoted};
use crate::num::{Int, Rational, RationalExt};

use super::grammar::{self, Rule};
use super::{Diagnostic, Expression, Fault, Item, MAX_EXPONENT, Passage, Scope, Span, is_blank};

const MAX_DIGITS: usize = 100_000;
/// What lists of names may add to an expression, by repeating their ranges.
const MAX_REPEATED_ITEMS: usize = 1 << 20;
const FRACTIONS: &str = "¼1/4 ½1/2 ¾3/4 ⅐1/7 ⅑1/9 ⅒1/10 ⅓1/3 ⅔2/3 ⅕1/5 ⅖2/5 ⅗3/5 ⅘4/5 ⅙1/6 ⅚5/6 \
                         ⅛1/8 ⅜3/8 ⅝5/8 ⅞7/8";

/// Reads a term or a formula, and leaves its names unresolved.
pub fn parse_expression<'a>(passage: impl Into<Passage<'a>>) -> Result<Expression, Diagnostic> {
    parse_with(passage.into(), &[], &Scope::default())
}

/// As [`parse_expression`], where each of `names` is one name even if it holds a hyphen. `scope`
/// tells which names are abbreviations, and which are products.
pub fn parse_with(
    passage: Passage,
    names: &[String],
    scope: &Scope,
) -> Result<Expression, Diagnostic> {
    grammar::parse(Rule::only_expression, passage, |mut pairs| {
        build(pairs.next().expect("the rule has an expression"), passage, names, scope)
    })
}

pub fn build(
    pair: Pair<Rule>,
    passage: Passage,
    names: &[String],
    scope: &Scope,
) -> Result<Expression, Diagnostic> {
    let mut builder = Builder::new(passage, names, scope);
    builder.expression(pair)?;
    Ok(Expression(builder.items))
}

pub(super) struct Builder<'a> {
    pub passage: Passage<'a>,
    pub names: &'a [String],
    pub scope: &'a Scope,
    pub items: Vec<(Item, Span)>,
    /// The places of the subexpressions that no operator has taken yet.
    operands: Vec<Span>,
    /// The variables of the quantifiers that are open, innermost last.
    pub bound: Vec<(usize, String)>,
    /// The names that the open `cyc` and `sym` list.
    pub permuted: Vec<String>,
    /// Of the `let` that is being read.
    pub parameters: Vec<String>,
}

/// An operator that waits for its last operand.
pub(super) struct Pending {
    item: Item,
    precedence: Precedence,
    span: Span,
}

impl<'a> Builder<'a> {
    pub fn new(passage: Passage<'a>, names: &'a [String], scope: &'a Scope) -> Self {
        let (items, operands, bound, permuted, parameters) = Default::default();
        Builder { passage, names, scope, items, operands, bound, permuted, parameters }
    }

    pub fn emit(&mut self, item: Item, mut span: Span) {
        for operand in self.operands.drain(self.operands.len() - item.arity()..) {
            span = span.start.min(operand.start)..span.end.max(operand.end);
        }
        self.operands.push(span.clone());
        self.items.push((item, span));
    }

    pub fn expression(&mut self, pair: Pair<Rule>) -> Result<(), Diagnostic> {
        self.row(pair.into_inner())
    }

    fn row<'p>(&mut self, pairs: impl Iterator<Item = Pair<'p, Rule>>) -> Result<(), Diagnostic> {
        if self.items.len() > 2 * self.passage.text.len() + MAX_REPEATED_ITEMS {
            return Err(self.passage.error("this is too large to write out"));
        }
        let mut pending: Vec<Pending> = Vec::new();
        let (mut read_to, mut previous) = (0, Rule::EOI);
        for pair in pairs {
            let span = grammar::span(&pair, self.passage);
            if span.start < read_to {
                continue;
            }
            let prefix = |op: Op, precedence| Pending {
                item: Item::Apply(op, 1),
                precedence,
                span: span.clone(),
            };
            let follows_name = std::mem::replace(&mut previous, pair.as_rule()) == Rule::name;
            match pair.as_rule() {
                Rule::expression => self.expression(pair)?,
                Rule::close_round | Rule::close_square => self.take_in_brackets(span.end),
                Rule::application => self.application(pair, span, &mut pending)?,
                Rule::permuted => self.permuted(pair, span)?,
                Rule::listed => self.listed(pair, span)?,
                Rule::bars => {
                    self.row(pair.into_inner().next().into_iter().flat_map(Pair::into_inner))?;
                    self.emit(Item::Apply(Op::Abs, 1), span);
                }
                Rule::beside => {
                    // A space may be all that is left of a missing `and`, and `x[1]` is an index.
                    let at = pair.as_span().start();
                    let (before, rest) = self.passage.text.split_at(at);
                    if before.ends_with(is_blank) && !rest.starts_with('(')
                        || follows_name && rest.starts_with('[')
                    {
                        return Err(grammar::unexpected("an operator", self.passage, at));
                    }
                    self.juxtapose(span.start, &mut pending)?;
                }
                Rule::fraction => {
                    let value = FRACTIONS.split(' ').find_map(|f| f.strip_prefix(pair.as_str()));
                    let value = value.and_then(|value| value.parse().ok());
                    self.emit(Item::Number(value.expect("each fraction is listed")), span);
                }
                Rule::root => pending.push(prefix(
                    match pair.as_str() {
                        "√" => Op::Sqrt,
                        sign => Op::Radical(Radical::real(if sign == "∛" { 3 } else { 4 })),
                    },
                    Precedence::Negation,
                )),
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
                Rule::name => read_to = self.name(&pair, &mut pending)?,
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

    fn listed(&mut self, pair: Pair<Rule>, span: Span) -> Result<(), Diagnostic> {
        let of = |rule| pair.clone().into_inner().filter(move |part| part.as_rule() == rule);
        let [floor, limits] = [Rule::floor, Rule::limits]
            .map(|rule| of(rule).flat_map(Pair::into_inner).collect::<Vec<_>>());
        for name in of(Rule::name) {
            self.row(
                floor.iter().chain([&name]).chain(&limits).cloned().collect::<Vec<_>>().into_iter(),
            )?;
        }
        self.emit(Item::Apply(Op::And, of(Rule::name).count()), span);
        Ok(())
    }

    /// Supplies the sign of a product before the byte `at`. Refuses `1/2x` and `√2x`.
    pub fn juxtapose(&mut self, at: usize, pending: &mut Vec<Pending>) -> Result<(), Diagnostic> {
        let (before, rest) = self.passage.text.split_at(at - self.passage.start);
        let joins_radicand = !before.ends_with([')', ']']) && rest.starts_with(char::is_alphabetic);
        let mut open = pending.iter().rev().take_while(|top| top.precedence >= Precedence::Product);
        let reaches = |top: &&Pending| match top.item {
            Item::Apply(Op::Sqrt | Op::Radical(_), _) => joins_radicand,
            _ => top.item == Item::Apply(Op::Div, 2),
        };
        if let Some(sign) = open.find(reaches) {
            let place = sign.span.start..at + rest.chars().next().map_or(0, char::len_utf8);
            return Err(
                Diagnostic::placed("this can be read in two ways", &place).of(Fault::Ambiguity)
            );
        }
        self.infix(infix(Rule::times, at..at), pending);
        Ok(())
    }

    pub fn take_in_brackets(&mut self, end: usize) {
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
