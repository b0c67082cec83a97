//! Commands that show the parts of a decomposition. They leave the goal as it is.

use super::prelude::*;
use crate::budget::{Budget, Stopped};
use crate::engine::cad::Order;
use crate::logic::{Formula, Printer};
use crate::num::{Rational, RationalExt, Sign};
use crate::poly::{UPoly, Var};
use crate::real::{Algebraic, ThomPoint, real_roots};
use crate::repl::describe::count;

const PLACES: u32 = 10;

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "roots POLYNOMIAL",
        help: "Prints the real roots of a polynomial in one variable\n\n\
               Each comes as a decimal, as an interval that holds no other root, and as its Thom \
               encoding: the signs there of the first, second and further derivatives.",
        topic: Topic::Algebra,
        takes: Takes::Formula,
        run: roots,
    },
    Command {
        usage: "proj-order",
        help: "Prints the goal's variables in the greedy order of projection\n\n\
               At each step it takes the variable whose projection has the least sum of total \
               degrees. `cad(order := greedy)` and `apcad-fd(proj-order-greedy? := true)` use it.",
        topic: Topic::Algebra,
        takes: Takes::Nothing,
        run: projection_order,
    },
];

fn roots(session: &mut Session, text: Passage) -> Result<(), Diagnostic> {
    let (text, budget) = (text.without_stop(), session.budget());
    let poly = session.polynomial(text, &budget)?.numerator().clone();
    if poly.vars().len() > 1 {
        let found = count(poly.vars().len(), "variable");
        return Err(
            text.error(format!("expected a polynomial in one variable, but this has {found}"))
        );
    }
    let values = real_roots(&UPoly::from_poly(&poly)?, &budget)?;
    if values.is_empty() {
        session.say(if poly.is_zero() { "Every number is a root." } else { "No real roots." });
        return Ok(());
    }
    let (encodings, _) = ThomPoint::default().roots(&poly.rename(|_| Var(0)), &budget)?;
    let mut rows = vec![["root", "interval", "Thom encoding"].map(String::from)];
    for (i, (value, root)) in values.iter().zip(&encodings).enumerate() {
        let neighbours = values[i.saturating_sub(1)..values.len().min(i + 2)].iter();
        let (decimal, interval) = match value.as_rational() {
            Some(exact) => (value.to_decimal(PLACES, &budget)?, format!("[{exact}, {exact}]")),
            None => {
                let interval =
                    isolating(value, neighbours.filter(|other| *other != value), &budget)?;
                (value.to_decimal(PLACES, &budget)?, interval)
            }
        };
        let symbol = |sign: &Sign| ["-", "0", "+"][*sign as usize];
        rows.push([
            decimal,
            interval,
            root.encoding().iter().map(symbol).collect::<Vec<_>>().join(" "),
        ]);
    }
    let [left, middle] = [0, 1].map(|i| rows.iter().map(|row| row[i].len()).max().unwrap_or(0));
    let lines: Vec<_> =
        rows.iter().map(|[a, b, c]| format!("{a:>left$}  {b:middle$}  {c}")).collect();
    session.say(lines.join("\n"));
    Ok(())
}

/// The widest interval between neighbouring multiples of a power of 1/2 that holds the irrational
/// `value`, and has none of the `others` in it or at its ends.
fn isolating<'a>(
    value: &Algebraic,
    others: impl Iterator<Item = &'a Algebraic> + Clone,
    budget: &Budget,
) -> Result<String, Stopped> {
    value.refine_to(0, budget)?;
    let mut width = Rational::int(1);
    let mut low = value.bounds().0.floor();
    'halving: loop {
        if value.compare(&(&low + &width).into(), budget)?.is_gt() {
            low += &width;
        }
        let ends = [Algebraic::from(low.clone()), (&low + &width).into()];
        for other in others.clone() {
            if other.compare(&ends[0], budget)?.is_ge() && other.compare(&ends[1], budget)?.is_le()
            {
                width /= Rational::int(2);
                continue 'halving;
            }
        }
        return Ok(format!("({low}, {})", &low + width));
    }
}

fn projection_order(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    no_argument(argument)?;
    let budget = session.budget();
    let problem = session.problem(&budget)?;
    let defined = problem.vars.definitions_under(Formula::vars(&problem.assertions));
    let axioms = defined.iter().map(|(var, definition)| definition.axiom(*var));
    let formulas: Vec<_> = problem.assertions.iter().cloned().chain(axioms).collect();
    let order = Order::Greedy.arrange(&formulas, &budget)?;
    let vars = session.visible_vars().naming(problem.subterms.to_vec());
    let names: Vec<_> = order.iter().rev().map(|&var| Printer::new(&vars).var(var)).collect();
    session.say(if names.is_empty() {
        "The goal has no real variables.".into()
    } else {
        names.join(" ")
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::repl::tests::transcript;

    #[test]
    fn roots_come_as_decimals_intervals_and_encodings() {
        insta::assert_snapshot!(transcript(
            "roots x^3 - 3*x + 1
             roots (x^2 - 2)*(2*x - 3)^2
             roots x^2 + 1
             roots 0
             roots x*y"
        ));
    }

    #[test]
    fn the_greedy_order_projects_the_simplest_variable_first() {
        let shown = transcript("assert x^4*y^2 + y^3*x + z > 0\nproj-order");
        assert!(shown.lines().last().unwrap().starts_with("z "), "{shown}");
    }
}
