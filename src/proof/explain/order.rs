//! Shows a sign by putting the variables in order: in the least of them and the gaps between them,
//! the numerator has no negative coefficient.

use num_traits::Signed;

use crate::logic::{Relation, Term};
use crate::poly::{Poly, Var};

use super::expr::{Expr, difference, variable, zero};
use super::known::Known;
use super::page::{Sentence, count, say};
use super::search::is_form;
use super::setting::Setting;
use super::symmetry::permutations;

const MAX_VARIABLES: usize = 5;

pub fn by_order(term: &Term, setting: &Setting, known: &Known) -> Option<Vec<Sentence>> {
    let (algebra, task) = (known.algebra, &setting.task);
    let mut used = setting.used.clone();
    let is_signed = |&var: &Var| known.sign(&Poly::var(var), &mut used).implies(Relation::Ge);
    let applies =
        !task.is_strict && !setting.has_roots && (2..=MAX_VARIABLES).contains(&task.vars.len());
    (applies && task.vars.iter().all(is_signed)).then_some(())?;
    let at_least =
        |a: Var, b: Var| task.weights.iter().any(|w| w.poly == Poly::var(a) - Poly::var(b));
    let is_possible =
        |order: &Vec<Var>| (0..order.len()).all(|i| (0..i).all(|j| !at_least(order[i], order[j])));
    // Where two variables are equal, an order that the hypotheses allow covers the point too.
    let orders: Vec<_> = permutations(&task.vars).into_iter().filter(is_possible).collect();
    let mut most = 0;
    for order in &orders {
        let mut poly = setting.numerator.clone();
        for pair in order.windows(2) {
            poly = poly
                .substitute(
                    pair[0],
                    &(Poly::var(pair[0]) + Poly::var(pair[1])),
                    &Poly::one(),
                    algebra.budget,
                )
                .ok()?;
        }
        poly.terms().iter().all(|(_, c)| c.is_positive()).then_some(())?;
        most = most.max(poly.len());
    }
    let first = orders.first()?;
    let bottom =
        setting.frame.bottom.iter().rev().map(|(f, &power)| algebra.written(f).power(power));
    let whole = Expr::product([algebra.folded(term)].into_iter().chain(bottom).collect());
    let mut cleared = say("Multiplied out, ").math(whole);
    let degree = setting.numerator.degree();
    cleared = match setting.equations.first().filter(|_| setting.is_homogenised) {
        Some(&at) => cleared
            .words(" becomes, by ")
            .math(known.facts[at].source.clone())
            .words(format!(", a form of degree {degree}.")),
        None => cleared.words(format!(
            " is a {} of degree {degree}.",
            if is_form(&setting.numerator) { "form" } else { "polynomial" }
        )),
    };
    let links = first[1..]
        .iter()
        .map(|&var| variable(var))
        .chain([zero()])
        .map(|t| (Relation::Ge, t.into()));
    let is_general = orders.len() == 1 || task.symmetry.is_full && task.symmetry.vars == task.vars;
    let opening = if is_general && orders.len() > 1 {
        "By symmetry, let "
    } else if is_general {
        "We have "
    } else {
        "Let "
    };
    let gaps = first.windows(2).map(|pair| difference(&variable(pair[0]), &variable(pair[1])));
    let terms = count(most, "term", "terms");
    let ordered = say(opening).chain(variable(first[0]).into(), links.collect()).words(". In ");
    let ordered = ordered.terms(gaps.chain([variable(*first.last()?)])).words(match is_general {
        true => format!(" it has {terms}, all with positive coefficients."),
        false => format!(" it has only positive coefficients, on at most {terms}. So it has for every other order of the variables."),
    });
    Some(vec![cleared, ordered])
}
