//! Prints strategies in a form that reads back.

use std::convert::Infallible;
use std::fmt::{self, Display, Formatter};

use num_traits::Signed;

use crate::logic::quoted;
use crate::logic::{Op, Precedence, symbol};
use crate::problem::{Expression, Item, Shorthand};

use super::{Binding, Call, Form, Strategy, Unit, Value};

type Printed = (String, Precedence);

fn at_least(needed: Precedence, (text, precedence): &Printed) -> String {
    if *precedence < needed { format!("({text})") } else { text.clone() }
}

fn print(item: &Item, operands: &[Printed]) -> Printed {
    let above = |precedence, (text, own): &Printed| {
        if *own > precedence { text.clone() } else { format!("({text})") }
    };
    match item {
        Item::Within([above, below]) => {
            let open = if above.is_strict() { '(' } else { '[' };
            let close = if below.is_strict() { ')' } else { ']' };
            let term = at_least(Precedence::Sum, &operands[0]);
            (
                format!("{term} in {open}{}, {}{close}", operands[1].0, operands[2].0),
                Precedence::Comparison,
            )
        }
        Item::Quantifier(is_universal, bound) => {
            let names: Vec<_> = bound.iter().map(|(_, name)| quoted(name)).collect();
            let word = if *is_universal { "forall" } else { "exists" };
            (format!("{word} {}. {}", names.join(" "), operands[0].0), Precedence::Quantifier)
        }
        Item::Name(name) | Item::Bound(_, name) => (quoted(name), Precedence::Primary),
        Item::Number(n) if n.is_integer() && !n.is_negative() => {
            (n.to_string(), Precedence::Primary)
        }
        Item::Number(n) => (n.to_string(), Precedence::Product),
        Item::Expand(Shorthand::Sum { is_cyclic }, _) => {
            let names: Vec<_> = operands[1..].iter().map(|(text, _)| text.as_str()).collect();
            let word = if *is_cyclic { "cyc" } else { "sym" };
            (format!("{word}({}: {})", names.join(", "), operands[0].0), Precedence::Primary)
        }
        // No abbreviation is in scope in a strategy.
        Item::Expand(..) => {
            (format!("diff({}, {})", operands[0].0, operands[1].0), Precedence::Primary)
        }
        Item::Apply(Op::Radical(radical), _) => {
            let base = at_least(Precedence::Primary, &operands[0]);
            (format!("{base}^(1/{})", radical.index), Precedence::Power)
        }
        Item::Power => {
            let [base, exponent] = [0, 1].map(|i| at_least(Precedence::Primary, &operands[i]));
            (format!("{base}^{exponent}"), Precedence::Power)
        }
        Item::Chain(relations) => {
            let mut text = at_least(Precedence::Sum, &operands[0]);
            for (relation, operand) in relations.iter().zip(&operands[1..]) {
                text += symbol(&Op::Compare(*relation));
                text += &at_least(Precedence::Sum, operand);
            }
            (text, Precedence::Comparison)
        }
        Item::Apply(op, _) => {
            let (sign, precedence) = (symbol(op), Precedence::of(op));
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
            // `s(n + 1)` is a call or a product, and must read back as both.
            (_, Some(expression), Some(strategy))
                if let Form::Call(call) = strategy.form()
                    && expression.to_string().starts_with(&format!("{}*", call.name)) =>
            {
                call.fmt(f)
            }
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
        match self.form() {
            Form::Call(call) => call.fmt(f),
            Form::Sequence(steps) if steps.is_empty() => f.write_str("[]"),
            Form::Sequence(steps) => {
                let steps: Vec<_> = steps.iter().map(Strategy::to_string).collect();
                f.write_str(&steps.join("; "))
            }
            _ => {
                let (head, parts) = self.head_and_parts();
                f.write_str(&head)?;
                parts.into_iter().try_for_each(|part| write!(f, " {}", Step(part)))
            }
        }
    }
}

impl Strategy {
    /// The words that start a form other than a sequence, and the steps that follow them.
    fn head_and_parts(&self) -> (String, Vec<&Strategy>) {
        let primary = |number: &Expression| at_least(Precedence::Primary, &number.printed());
        let head = match self.form() {
            Form::Into(body, then) => return (format!("{} into", Step(body)), vec![then]),
            Form::Call(_) | Form::Sequence(_) => return (self.to_string(), Vec::new()),
            Form::If(condition, _, None) => format!("when ({condition})"),
            Form::If(condition, _, Some(_)) => format!("if ({condition})"),
            Form::Repeat(_) => "repeat".into(),
            Form::Try(_) => "try".into(),
            Form::First(_) => "first".into(),
            Form::Par(_) => "par".into(),
            Form::Within(amount, Unit::Steps, _) => format!("within {} steps", primary(amount)),
            Form::Within(amount, Unit::Milliseconds, _) => format!("within {} ms", primary(amount)),
            Form::Within(amount, Unit::Seconds, _) => format!("within {} s", primary(amount)),
            Form::Trace(label) => format!("print-trace {}", primary(label)),
        };
        (head, self.parts())
    }

    /// Its text, starting at column `indent`, and broken into lines where it would pass `width`.
    pub fn layout(&self, indent: usize, width: usize) -> String {
        let flat = self.to_string();
        if indent + flat.len() + 2 <= width || indent > width / 2 {
            return flat;
        }
        let Form::Sequence(steps) = self.form() else {
            let (head, parts) = self.head_and_parts();
            let inner = indent + 2;
            let line =
                |part: &Strategy| format!("\n{:inner$}[{}]", "", part.layout(inner + 1, width));
            return head + &parts.into_iter().map(line).collect::<String>();
        };
        let (mut lines, mut is_row_of_calls) = (Vec::<String>::new(), false);
        for step in steps {
            let (text, is_call) =
                (step.layout(indent, width), matches!(step.form(), Form::Call(_)));
            match lines.last_mut().filter(|_| is_call && is_row_of_calls) {
                Some(line) if indent + line.len() + text.len() + 4 <= width => {
                    *line += &format!("; {text}")
                }
                _ => lines.push(text),
            }
            is_row_of_calls = is_call;
        }
        lines.join(&format!(";\n{:indent$}", ""))
    }
}
