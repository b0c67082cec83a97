//! Commands that compute with polynomials. They leave the goal as it is.

use num_traits::{One, Signed};

use crate::budget::{Budget, Stopped};
use crate::engine::groebner::{Algorithm, Basis, Options, Order};
use crate::logic::{Formula, Printer};
use crate::num::{Int, Rational};
use crate::poly::{Poly, SharedPoly};
use crate::proof::Recorder;
use crate::tactic::Case;

use super::prelude::*;

const SETTINGS: &[&str] = &["grevlex", "grlex", "lex", "buchberger", "otter", "discount"];

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "groebner [ORDER] [LOOP] [CASE]",
        help: "Prints the reduced Gröbner basis of the goal's equations\n\n\
               The order is grevlex, grlex or lex, and variables that were declared earlier are \
               greater. The loop is buchberger, otter or discount. Equations under a disjunction \
               do not count; give the number of a case to have its own. In a subgoal, the first \
               open case is taken. `e groebner` runs the tactic of this name.",
        topic: Topic::Algebra,
        takes: Takes::Words(SETTINGS),
        run: groebner,
    },
    Command {
        usage: "reduce POLYNOMIAL",
        help: "Prints the normal form of a polynomial modulo the goal's equations\n\n\
               It divides by the basis that `groebner` prints. The result is 0 just when the \
               polynomial is in the ideal of the equations.",
        topic: Topic::Algebra,
        takes: Takes::Formula,
        run: reduce,
    },
    Command {
        usage: "factor POLYNOMIAL",
        help: "Prints a polynomial as a product of factors that are irreducible over the rationals",
        topic: Topic::Algebra,
        takes: Takes::Formula,
        run: factor,
    },
];

fn groebner(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let (mut options, mut number) = (Options::default(), None);
    for word in argument.without_stop().fields() {
        match word.text {
            "grevlex" => options.order = Order::GradedReverseLex,
            "grlex" => options.order = Order::GradedLex,
            "lex" => options.order = Order::Lex,
            "buchberger" => options.algorithm = Some(Algorithm::Buchberger),
            "otter" => options.algorithm = Some(Algorithm::Otter),
            "discount" => options.algorithm = Some(Algorithm::Discount),
            text if text.starts_with(|c: char| c.is_ascii_digit()) => number = Some(word),
            text => {
                let error = word.error("expected a monomial order, a loop or the number of a case");
                let help = format!("the orders and loops are {}", SETTINGS.join(", "));
                return Err(error.help(help).suggest(text, SETTINGS));
            }
        }
    }
    let budget = session.budget();
    let case = conjuncts(session, number, &budget)?;
    let basis = basis(&case, options, &budget)?;
    let printer = session.printer_in_full(&case);
    let mut lines = Vec::new();
    for poly in basis.polys() {
        budget.spend(100 * poly.weight())?;
        lines.push(in_order(&poly, &Int::ONE, options.order, &printer));
    }
    if !lines.is_empty() {
        session.say(lines.join("\n"));
    }
    Ok(())
}

fn reduce(session: &mut Session, text: Passage) -> Result<(), Diagnostic> {
    let (budget, options) = (session.budget(), Options::default());
    let value = session.polynomial(text, &budget)?;
    let case = conjuncts(session, None, &budget)?;
    let mut basis = basis(&case, options, &budget)?;
    let reduction = basis.reduce(value.numerator(), &budget)?;
    let printer = session.printer_in_full(&case);
    let denominator = reduction.scale * value.denominator();
    session.say(in_order(&reduction.remainder, &denominator, options.order, &printer));
    Ok(())
}

fn factor(session: &mut Session, text: Passage) -> Result<(), Diagnostic> {
    let budget = session.budget();
    let value = session.polynomial(text, &budget)?;
    if let Some(number) = value.as_constant() {
        session.say(number);
        return Ok(());
    }
    let poly = SharedPoly::new(value.numerator().clone());
    let product = session.punctually(&budget, move |budget| poly.factors(budget))??;
    let unit = Rational::new(product.unit.clone(), value.denominator().clone());
    let printer = session.printer().with_limit(usize::MAX);
    let is_alone = unit.is_one() && matches!(product.factors[..], [(_, 1)]);
    let mut factors = product.factors.to_vec();
    factors.sort_by(|(a, _), (b, _)| (a.len(), a.degree(), b).cmp(&(b.len(), b.degree(), a)));
    let powers = factors.iter().map(|(factor, exponent)| {
        let base = printer.poly(factor);
        let base = if factor.len() == 1 || is_alone { base } else { format!("({base})") };
        if *exponent == 1 { base } else { format!("{base}^{exponent}") }
    });
    let size = (!unit.abs().is_one()).then(|| unit.abs().to_string());
    let sign = if unit.is_negative() { "-" } else { "" };
    session.say(format!("{sign}{}", size.into_iter().chain(powers).collect::<Vec<_>>().join("*")));
    Ok(())
}

impl Session {
    /// Cuts no polynomial short. Inlined definitions share subterms and can be endless, so a case
    /// that has them keeps the usual limit.
    fn printer_in_full(&self, case: &Case) -> Printer<'_> {
        let printer = Printer::for_case(&self.visible_vars(), case);
        if case.opaque_vars().is_empty() { printer.with_limit(usize::MAX) } else { printer }
    }
}

/// The case with this number. Without one, goal 0 unexpanded, or a subgoal's first open case.
fn conjuncts(
    session: &Session,
    number: Option<Passage>,
    budget: &Budget,
) -> Result<Case, Diagnostic> {
    let in_subgoal = session.context.work.as_ref().is_some_and(|work| !work.active.is_empty());
    match number.or(in_subgoal.then(|| "".into())) {
        Some(number) => Ok(session.case(number)?.1.case),
        None => Ok(Case::of_problem(&*session.problem(budget)?, Recorder::new(false))),
    }
}

/// An equation between different numbers has become `false`, which stands for `1 = 0` here.
fn basis(case: &Case, options: Options, budget: &Budget) -> Result<Basis, Stopped> {
    let one = case.formulas().any(Formula::is_false).then(Poly::one);
    Basis::of(case.equations().map(|(_, atom)| &**atom.poly).chain(&one), options, budget)
}

/// `poly / denominator`, from its leading term in `order` down.
fn in_order(poly: &Poly, denominator: &Int, order: Order, printer: &Printer) -> String {
    let mut terms = poly.terms().to_vec();
    terms.sort_by(|a, b| order.compare(&b.0, &a.0));
    printer.sum(&terms, denominator)
}

#[cfg(test)]
mod tests {
    use crate::repl::tests::transcript;

    #[test]
    fn the_session_in_the_manual_is_true() {
        let session = include_str!("../../../docs/groebner.md").split("```\n").nth(1).unwrap();
        let typed: Vec<_> = session.lines().filter_map(|l| l.strip_prefix("budan> ")).collect();
        assert_eq!(transcript(&typed.join("\n")), session);
    }

    #[test]
    fn a_basis_over_nested_definitions_is_cut_short() {
        assert!(transcript("assert (x + y + z + w + 1)^999 = x\ngroebner").ends_with("…\n"));
    }

    #[test]
    fn a_false_equation_between_numbers_has_the_basis_one() {
        assert!(transcript("assert x = y /\\ x - x = 8\ngroebner").ends_with("groebner\n1\n"));
    }

    #[test]
    fn bases_normal_forms_and_factors_print_as_polynomials() {
        insta::assert_snapshot!(transcript(
            "groebner
             vars x y z
             assert x^2 + y^2 = 1 /\\ x*y = z /\\ z > 0 /\\ (x = 1/2 \\/ y = 0)
             groebner
             groebner lex discount
             groebner 0
             groebner lexx
             reduce x^3/2 + y
             reduce (x*y - z)*x
             reduce x/y
             factor x^4*y - y^5
             factor (2 - 2*x)^2*(y + 1)/-3
             factor x^2 + 1
             factor 6/4
             factor 0
             factor"
        ));
    }
}
