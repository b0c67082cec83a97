//! Shows the sign of a term by one identity, which is checked as it will be printed.

use num_traits::Signed;

use crate::logic::{Printer, Relation, Term};
use crate::num::{Rational, RationalExt};
use crate::poly::Poly;

use super::algebra::Powers;
use super::expr::{Expr, compare, difference, variable, zero};
use super::known::{Known, Used, plus};
use super::layout::Quotient;
use super::page::{Sentence, WIDTH, say};
use super::search::{self, Kind, Summand, Task};
use super::setting::Setting;

/// The work for one multiplier and one degree.
const TICKS: u64 = 40_000_000;
/// An identity this short is not worth bettering, and one this long is not worth reading.
const SHORT: usize = 2 * WIDTH;
const LONG: usize = 14 * WIDTH;
/// How many guesses of one search are checked and written out.
const GUESSES: usize = 4;

/// That a term equals `value`, which plainly has the sign that is wanted.
pub struct Identity {
    pub width: usize,
    pub sentence: Sentence,
    /// The term is zero exactly where this is.
    pub zero: Option<Poly>,
}

/// `term` is to have `relation` to zero, which is `>`, `>=` or `=`.
pub fn find(term: &Term, relation: Relation, setting: &Setting, known: &Known) -> Option<Identity> {
    let (algebra, mut best) = (known.algebra, None::<Identity>);
    for (number, (multiplier, spare)) in attempts(setting, relation).into_iter().enumerate() {
        let task = Task {
            target: &setting.task.target * &multiplier,
            uses_means: number == 1 && relation != Relation::Eq,
            ..setting.task.clone()
        };
        let plain = task.target.as_constant().filter(|_| relation != Relation::Eq).map(|number| {
            let coefficient = Rational::new(number, (task.symmetry.members().len() as i64).into());
            vec![vec![Summand { kind: Kind::Signed, coefficient, factors: Powers::new() }]]
        });
        let search = || Ok(search::sums(&task, spare, algebra.budget));
        let plain = plain.filter(|_| task.target.constant_term().is_positive() && spare == 0);
        let Some(sums) = plain.or_else(|| algebra.budget.within(TICKS, search).ok()?) else {
            break;
        };
        let checked = sums
            .into_iter()
            .take(3 * GUESSES)
            .filter_map(|sum| checked(term, relation, sum, &multiplier, setting, known));
        best = best.into_iter().chain(checked.take(GUESSES)).min_by_key(|identity| identity.width);
        if best.as_ref().is_some_and(|identity| identity.width <= SHORT) {
            break;
        }
    }
    best.filter(|identity| identity.width <= LONG)
}

/// Multipliers for the target, and how far the degree of the summands may exceed the product's.
fn attempts(setting: &Setting, relation: Relation) -> Vec<(Poly, u32)> {
    let task = &setting.task;
    // The second is with AM-GM.
    let mut attempts = vec![(Poly::one(), 0); if relation == Relation::Eq { 1 } else { 2 }];
    let given = task.weights.iter().map(|weight| &weight.poly).chain(&task.equations);
    if !given.chain([&task.target]).all(search::is_form) {
        attempts.extend([(Poly::one(), 1), (Poly::one(), 2)]);
    }
    let xs = || task.vars.iter().map(|&var| Poly::var(var));
    let sum = xs().fold(Poly::zero(), |sum, x| sum + x);
    let squares = xs().fold(Poly::zero(), |sum, x| sum + &x * &x);
    if relation != Relation::Eq && !task.vars.is_empty() {
        if xs().all(|x| task.weights.iter().any(|weight| weight.poly == x)) {
            let pairs = &sum * &sum - &squares;
            attempts.push((sum, 0));
            attempts.extend((!pairs.is_zero()).then(|| (pairs.primitive().1, 0)));
        }
        attempts.push((squares, 0));
    }
    attempts
}

fn checked(
    term: &Term,
    relation: Relation,
    sum: Vec<Summand>,
    multiplier: &Poly,
    setting: &Setting,
    known: &Known,
) -> Option<Identity> {
    let (algebra, mut used) = (known.algebra, setting.used.clone());
    let symmetry = &setting.task.symmetry;
    let mut quotient = Quotient { sum: Vec::new(), ..setting.frame.clone() };
    let mut total = Relation::Eq;
    for summand in sum {
        let summand =
            if summand.kind == Kind::Signed { factored(summand, known)? } else { summand };
        let own = Relation::from(summand.coefficient.sign());
        let mut signs = Vec::new();
        for member in symmetry.members() {
            signs.push(match &summand.kind {
                Kind::Multiple(_) => Relation::Eq,
                Kind::Schur(_) => symmetry.vars.iter().fold(own * Relation::Ge, |all, &var| {
                    all * known.sign(&Poly::var(var), &mut used)
                }),
                Kind::Signed => summand.factors.iter().fold(own, |all, (factor, &power)| {
                    all * setting.sign(
                        &symmetry.apply(&member, factor),
                        power,
                        relation,
                        known,
                        &mut used,
                    )
                }),
            });
        }
        total = signs.into_iter().fold(total, plus);
        quotient.sum.push(summand);
    }
    let outer = quotient
        .common
        .iter()
        .map(|(f, &power)| setting.sign(f, power, relation, known, &mut used));
    outer.fold(total, |a, b| a * b).implies(relation).then_some(())?;

    // The reader divides by one equation unaided. Several need their cofactors.
    let is_multiple = |summand: &Summand| matches!(summand.kind, Kind::Multiple(_));
    let has_cofactors = quotient.sum.iter().any(is_multiple)
        && (setting.equations.len() > 1
            || relation == Relation::Eq
            || setting.has_roots && !setting.equations.is_empty());
    quotient.sum.retain(|summand| match &summand.kind {
        Kind::Multiple(equation) => {
            has_cofactors
                && setting
                    .equations
                    .iter()
                    .any(|&at| known.facts[at].poly.primitive().1 == equation.primitive().1)
        }
        _ => true,
    });
    let mut origin = None;
    if !multiplier.is_constant() {
        known.sign(multiplier, &mut used).implies(Relation::Ge).then_some(())?;
        if !known.is_nonzero(multiplier, &mut used) && !setting.excludes_origin(multiplier, known) {
            let is_plain = relation == Relation::Ge
                && !setting.has_roots
                && setting.numerator.constant_term() == 0.into();
            let only_there =
                multiplier.terms().iter().all(|(monomial, _)| monomial.powers().count() == 1);
            (is_plain && only_there && setting.numerator.vars() == setting.task.vars)
                .then_some(())?;
            origin = Some(&setting.task.vars);
        }
        *quotient.bottom.entry(multiplier.clone()).or_default() += 1;
    }
    let (left, right) = (algebra.folded(term), quotient.written(algebra));
    let error = algebra.value(&difference(&left.term(), &right.term()))?;
    let mut sentence = Sentence::default();
    if !error.is_zero() {
        let divides = |&&at: &&usize| {
            matches!(error.top.divide_exact(&known.facts[at].poly, algebra.budget), Ok(Some(_)))
        };
        let equation = &known.facts[*setting.equations.iter().find(divides)?];
        error.bottom.keys().all(|factor| *factor != equation.poly).then_some(())?;
        sentence = say("As ").math(equation.source.clone()).words(", ");
    }
    let width = algebra.width(&right);
    let printer = Printer::new(algebra.vars);
    let is_same = left.text(&printer) == right.text(&printer);
    let (is_same, relation) =
        if right.term() == zero() { (true, Relation::Eq) } else { (is_same, relation) };
    let links =
        (!is_same).then_some((Relation::Eq, right)).into_iter().chain([(relation, zero().into())]);
    sentence = sentence.chain(left, links.collect());
    let mut reasons = known.cited(&used);
    if has_cofactors {
        reasons.extend(
            setting
                .equations
                .iter()
                .map(|&at| Sentence::default().math(known.facts[at].source.clone())),
        );
    }
    let is_schur = quotient.sum.iter().any(|summand| matches!(summand.kind, Kind::Schur(_)));
    let signed = quotient.sum.iter().filter(|summand| summand.kind == Kind::Signed);
    let mut odd = signed.flat_map(|summand| &summand.factors).filter(|(_, power)| *power % 2 == 1);
    let is_mean = odd.any(|(factor, _)| setting.is_mean(factor, known, &mut Used::new()));
    let names =
        [(is_schur, "Schur's inequality"), (is_mean, "AM-GM")].into_iter().filter(|name| name.0);
    if is_schur || is_mean {
        sentence = sentence.words(" by ").list(names.map(|(_, name)| say(name)).collect());
    }
    if is_mean && error.is_zero() && !has_cofactors {
        reasons.extend(
            setting
                .equations
                .iter()
                .map(|&at| Sentence::default().math(known.facts[at].source.clone())),
        );
    }
    if !reasons.is_empty() {
        sentence = sentence.words(", since ").list(reasons);
    }
    sentence = sentence.words(".");
    if let Some(vars) = origin {
        let mut links: Vec<(Relation, Expr)> =
            vars[1..].iter().map(|&var| (Relation::Eq, variable(var).into())).collect();
        links.push((Relation::Eq, zero().into()));
        sentence = sentence
            .words(" At ")
            .chain(variable(vars[0]).into(), links)
            .words(" the left side is 0.");
    }
    let width = width + 25 * usize::from(is_schur || is_mean) + 45 * usize::from(origin.is_some());
    Some(Identity { width, sentence, zero: sole_zero(&quotient, known) })
}

/// Factors what is squared.
fn factored(summand: Summand, known: &Known) -> Option<Summand> {
    let (mut coefficient, mut factors) = (summand.coefficient, Powers::new());
    for (poly, power) in summand.factors {
        if power % 2 == 1 {
            *factors.entry(poly).or_default() += power;
            continue;
        }
        coefficient *= Rational::int(poly.content().pow(power));
        let parts = known.algebra.factors(&poly)?;
        // `a^3 - b^3` reads better whole.
        if parts.keys().map(Poly::len).filter(|&len| len > 1).sum::<usize>() > poly.len() + 1
            && poly.len() == 2
        {
            *factors.entry(poly.primitive().1).or_default() += power;
            continue;
        }
        parts
            .into_iter()
            .for_each(|(part, times)| *factors.entry(part).or_default() += times * power);
    }
    Some(Summand { kind: Kind::Signed, coefficient, factors })
}

/// The one factor that can be zero, if the quotient is a single product.
fn sole_zero(quotient: &Quotient, known: &Known) -> Option<Poly> {
    let [Summand { kind: Kind::Signed, factors, .. }] = &quotient.sum[..] else { return None };
    let members = quotient.symmetry.members();
    let images = factors.keys().flat_map(|f| members.iter().map(|m| quotient.symmetry.apply(m, f)));
    let all = images
        .chain(quotient.common.keys().cloned())
        .filter(|f| !known.is_nonzero(f, &mut Used::new()));
    let mut all: Vec<_> = all.map(|factor| factor.primitive().1).collect();
    all.dedup();
    let is_squared =
        |poly: &Poly| factors.get(poly).or(quotient.common.get(poly)).is_some_and(|k| k % 2 == 0);
    all.pop().filter(|poly| all.is_empty() && is_squared(poly))
}

/// `poly = 0`, with its negative terms on the right.
pub fn as_equation(poly: &Poly, known: &Known) -> Term {
    let side = |sign: bool| {
        let terms = poly.terms().iter().filter(|(_, c)| c.is_positive() == sign);
        known.algebra.written(&Poly::from_terms(terms.map(|(m, c)| (m.clone(), c.abs())))).term()
    };
    let constant = poly.constant_term();
    if side(false) == zero() && constant.is_positive() {
        let rest = known.algebra.written(&(poly - Poly::constant(constant.clone())));
        return compare(rest.term(), Relation::Eq, Term::number(Rational::int(-constant)));
    }
    compare(side(true), Relation::Eq, side(false))
}
