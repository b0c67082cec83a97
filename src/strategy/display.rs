//! Prints strategies in a form that reads back.

use std::convert::Infallible;
use std::fmt::{self, Display, Formatter};

use num_traits::Signed;

use crate::logic::Op;

use super::{Binding, Call, Expression, Form, Item, Precedence, Strategy, Unit, Value, symbol};

/// A variable's name as it is written in a formula: in backquotes unless it is a plain word.
pub fn quoted(name: &str) -> String {
    const RESERVED: [&str; 5] = ["and", "or", "not", "true", "false"];
    let starts = |c: char| c.is_alphabetic() || c == '_';
    let continues = |c: char| starts(c) || matches!(c, '0'..='9' | '\'' | '₀'..='₉');
    if name.starts_with(starts) && name.chars().all(continues) && !RESERVED.contains(&name) {
        return name.to_owned();
    }
    format!("`{}`", name.replace('`', "``").replace(char::is_control, "\u{fffd}"))
}

type Printed = (String, Precedence);

fn at_least(needed: Precedence, (text, precedence): &Printed) -> String {
    if *precedence < needed { format!("({text})") } else { text.clone() }
}

fn print(item: &Item, operands: &[Printed]) -> Printed {
    let above = |precedence, (text, own): &Printed| {
        if *own > precedence { text.clone() } else { format!("({text})") }
    };
    match item {
        Item::Name(name) => (quoted(name), Precedence::Primary),
        Item::Number(n) if n.is_integer() && !n.is_negative() => {
            (n.to_string(), Precedence::Primary)
        }
        Item::Number(n) => (n.to_string(), Precedence::Product),
        Item::Power => {
            let [base, exponent] = [0, 1].map(|i| at_least(Precedence::Primary, &operands[i]));
            (format!("{base}^{exponent}"), Precedence::Power)
        }
        Item::Chain(relations) => {
            let mut text = at_least(Precedence::Sum, &operands[0]);
            for (relation, operand) in relations.iter().zip(&operands[1..]) {
                text += symbol(&Op::Compare(*relation)).0;
                text += &at_least(Precedence::Sum, operand);
            }
            (text, Precedence::Comparison)
        }
        Item::Apply(op, _) => {
            let (sign, precedence) = symbol(op);
            let text = match operands {
                [] => sign.to_owned(),
                _ if precedence == Precedence::Primary => {
                    let texts: Vec<_> = operands.iter().map(|(text, _)| text.as_str()).collect();
                    format!("{sign}({})", texts.join(", "))
                }
                [only] => format!("{sign}{}", at_least(Precedence::Power, only)),
                _ => {
                    let texts: Vec<_> = operands.iter().map(|o| above(precedence, o)).collect();
                    texts.join(sign).replace(" + -", " - ")
                }
            };
            (text, precedence)
        }
    }
}

impl Expression {
    fn printed(&self) -> Printed {
        let Ok(printed) =
            self.fold(|item, _, operands| Ok::<_, Infallible>(print(item, &operands)));
        printed
    }
}

impl Display for Expression {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&self.printed().0)
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match (&self.word, &self.expression, &self.strategy) {
            (Some(word), None, _) => f.write_str(word),
            (Some(word), _, Some(_)) => f.write_str(word),
            (_, Some(expression), _) => expression.fmt(f),
            (_, _, Some(strategy)) => write!(f, "[{strategy}]"),
            _ => f.write_str("?"),
        }
    }
}

impl Display for Binding {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let parts = self.name.iter().cloned().chain(self.value.iter().map(Value::to_string));
        f.write_str(&parts.collect::<Vec<_>>().join(" := "))
    }
}

impl Display for Call {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}{}", if self.is_run { "run " } else { "" }, self.name)?;
        if !self.arguments.is_empty() {
            let arguments: Vec<_> = self.arguments.iter().map(Binding::to_string).collect();
            write!(f, "({})", arguments.join(", "))?;
        }
        Ok(())
    }
}

/// A strategy where the grammar wants one step.
struct Step<'a>(&'a Strategy);

impl Display for Step<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.0.form() {
            Form::Call(call) => call.fmt(f),
            Form::Sequence(steps) if steps.is_empty() => f.write_str("[]"),
            _ => write!(f, "[{}]", self.0),
        }
    }
}

impl Display for Strategy {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let primary =
            |expression: &Expression| at_least(Precedence::Primary, &expression.printed());
        match self.form() {
            Form::Call(call) => return call.fmt(f),
            Form::Sequence(steps) if steps.is_empty() => return f.write_str("[]"),
            Form::Sequence(steps) => {
                let steps: Vec<_> = steps.iter().map(Strategy::to_string).collect();
                return f.write_str(&steps.join("; "));
            }
            Form::Into(body, then) => return write!(f, "{} into {}", Step(body), Step(then)),
            Form::If(condition, _, None) => write!(f, "when ({condition})"),
            Form::If(condition, _, Some(_)) => write!(f, "if ({condition})"),
            Form::Repeat(_) => f.write_str("repeat"),
            Form::Try(_) => f.write_str("try"),
            Form::First(_) => f.write_str("first"),
            Form::Par(_) => f.write_str("par"),
            Form::Within(amount, Unit::Steps, _) => write!(f, "within {} steps", primary(amount)),
            Form::Within(amount, Unit::Milliseconds, _) => {
                write!(f, "within {} ms", primary(amount))
            }
            Form::Within(amount, Unit::Seconds, _) => write!(f, "within {} s", primary(amount)),
            Form::Trace(label) => write!(f, "print-trace {}", primary(label)),
        }?;
        self.parts().into_iter().try_for_each(|part| write!(f, " {}", Step(part)))
    }
}
