//! Gets rid of roots: by comparing powers of the two sides, after Hölder's inequality for a sum.

use num_integer::Integer;

use crate::logic::{Op, Relation, Term};
use crate::num::{Rational, RationalExt};
use crate::poly::{Poly, Var};

use super::algebra::Fraction;
use super::argue::{Argument, Reasoner};
use super::expr::{Expr, difference, sum_of, summands, variables, zero};
use super::known::{Known, Used};
use super::page::say;
use super::sample;
use super::symmetry::Symmetry;

const MAX_POWER: u32 = 12;
/// How many weights that pass a numerical test are tried.
const MAX_TRIES: usize = 3;

fn index(term: &Term) -> Option<u32> {
    match term.op() {
        Op::Sqrt => Some(2),
        Op::Radical(radical) => Some(radical.index),
        _ => None,
    }
}

fn has_root(term: &Term) -> bool {
    Term::subterms([term]).into_iter().any(|part| index(part).is_some())
}

/// The least power of a product that has no outer root, if it is a product of roots and of terms
/// without any.
fn clearing_power(term: &Term) -> Option<u32> {
    match term.op() {
        _ if !has_root(term) => Some(1),
        Op::Mul | Op::Div | Op::Pow(_) => term
            .operands()
            .iter()
            .try_fold(1, |all, part| Some(all.lcm(&clearing_power(part)?)))
            .filter(|&k| k <= MAX_POWER),
        _ => index(term),
    }
}

fn raised(term: &Term, power: u32) -> Term {
    match (index(term), term.op()) {
        (Some(index), _) if power.is_multiple_of(index) => {
            Expr::from(term.operands()[0].clone()).power(power / index).term()
        }
        (_, Op::Number(n)) => {
            Term::number(Rational::new(n.numer().pow(power), n.denom().pow(power)))
        }
        _ => Expr::from(term.clone()).power(power).term(),
    }
}

/// For a term whose roots stand in one summand, or in its only two.
pub fn by_powers(term: &Term, relation: Relation, reasoner: &Reasoner) -> Option<Argument> {
    let (mut rooted, mut rest): (Vec<_>, Vec<_>) =
        summands(term).into_iter().partition(|(t, _)| has_root(t));
    if rooted.len() == 2 && rest.is_empty() {
        rest = rooted.split_off(1);
    }
    let [(single, minus)] = &rooted[..] else { return None };
    let other = sum_of(rest.iter().map(|(term, own)| (term.clone(), own == minus)));
    let power = clearing_power(single)?.lcm(&clearing_power(&other)?);
    (power <= MAX_POWER && !rest.is_empty()).then_some(())?;
    let (large, small) = if *minus { (&other, single) } else { (single, &other) };
    let algebra = reasoner.known.algebra;
    let mut sentences =
        if power % 2 == 0 { reasoner.aside(large, Relation::Ge)? } else { Vec::new() };
    let powers =
        if power == 2 { "squares".to_owned() } else { format!("powers of exponent {power}") };
    sentences.push(match power % 2 {
        0 => say("Since ")
            .chain(algebra.folded(large), vec![(Relation::Ge, zero().into())])
            .words(format!(", it is enough to compare {powers}:")),
        _ => say(format!("It is enough to compare {powers}:")),
    });
    sentences.extend(
        reasoner
            .show(&difference(&raised(large, power), &raised(small, power)), relation)?
            .sentences,
    );
    Some(sentences.into())
}

/// A cyclic sum of roots, and what it is compared with.
struct RootSum {
    cycle: Symmetry,
    summand: Term,
    /// The power that clears the summand and the other side of roots.
    power: u32,
    other: Term,
    /// Whether the sum is to be the smaller side.
    is_below: bool,
}

impl RootSum {
    fn new(term: &Term, known: &Known) -> Option<Self> {
        let (algebra, mut rest) = (known.algebra, summands(term));
        let cycle = Symmetry::cyclic(&variables([term]));
        let (summand, is_below) =
            rest.clone().into_iter().filter(|(t, _)| has_root(t)).find(|(summand, minus)| {
                let mut left = rest.clone();
                let is_whole = cycle.images(summand).iter().all(|image| {
                    let at = left
                        .iter()
                        .position(|(t, m)| m == minus && algebra.value(t) == algebra.value(image));
                    at.map(|at| left.remove(at)).is_some()
                });
                if is_whole {
                    rest = left;
                }
                is_whole
            })?;
        let other = sum_of(rest.into_iter().map(|(term, minus)| (term, minus == is_below)));
        let power = clearing_power(&summand)?;
        let is_signed = |term: &Term| {
            algebra
                .value(term)
                .is_some_and(|v| known.of_value(&v, &mut Used::new()).implies(Relation::Ge))
        };
        let fits = cycle.vars.len() > 1 && power.is_multiple_of(clearing_power(&other)?);
        (fits && cycle.images(&summand).iter().all(is_signed)).then_some(RootSum {
            cycle,
            summand,
            power,
            other,
            is_below,
        })
    }

    fn total(&self, term: &Term) -> Expr {
        if variables([term]).is_empty()
            && let Op::Number(n) = term.op()
        {
            return Expr::number(n * Rational::int(self.cycle.vars.len() as i64));
        }
        Expr::Fold(self.cycle.clone(), Box::new(term.clone().into()))
    }

    /// Hölder's second sequence for a weight, as it follows from the summand.
    fn partner(&self, weight: &Term) -> Term {
        let (weight, power) =
            (Expr::from(weight.clone()), Expr::from(self.summand.clone()).power(self.power));
        match self.is_below {
            true => power.over(vec![weight.power(self.power - 1)]).term(),
            false => weight.power(self.power + 1).over(vec![power]).term(),
        }
    }

    /// What Hölder's inequality makes of the power of the sum.
    fn bound(&self, weight: &Term, partner: &Term) -> Expr {
        match self.is_below {
            true => {
                let mut factors =
                    vec![self.total(weight).power(self.power - 1), self.total(partner)];
                factors.sort_by_key(|factor| matches!(factor, Expr::Fold(..)));
                Expr::product(factors)
            }
            false => self.total(weight).power(self.power + 1).over(vec![self.total(partner)]),
        }
    }

    /// What must then not be negative.
    fn remainder(&self, weight: &Term, partner: &Term) -> Term {
        let other = raised(&self.other, self.power);
        if self.is_below {
            return difference(&other, &self.bound(weight, partner).term());
        }
        let other = Some(other).filter(|other| *other != Term::number(Rational::int(1)));
        let product =
            Expr::product(other.map(Expr::from).into_iter().chain([self.total(partner)]).collect());
        difference(&self.total(weight).power(self.power + 1).term(), &product.term())
    }

    /// Linear forms with small coefficients, each also times a factor of the summand's power.
    fn weights(&self, known: &Known) -> Option<Vec<Term>> {
        let (algebra, vars) = (known.algebra, &self.cycle.vars);
        let Fraction { top, bottom, .. } = algebra.value(&raised(&self.summand, self.power))?;
        let (above, whole) = (algebra.factors(&top)?, algebra.expand(&bottom)?);
        let half = above
            .iter()
            .map(|(factor, power)| (factor.clone(), u32::div_ceil(*power, self.power)))
            .collect::<Vec<_>>();
        let half = algebra.expand(half.iter().map(|(factor, power)| (factor, power)))?;
        let mut stems = vec![Poly::one(), half, top, whole];
        stems.extend(above.into_keys().chain(bottom.into_keys()));
        let side: usize = if vars.len() <= 3 { 5 } else { 2 };
        let form = |n: usize| {
            let term = |(at, &var): (usize, &Var)| {
                Poly::var(var).scale(&((n / side.pow(at as u32) % side) as i64).into())
            };
            vars.iter()
                .enumerate()
                .map(term)
                .fold(Poly::zero(), |sum, term| sum + term)
                .primitive()
                .1
        };
        let forms: Vec<_> = [Poly::one()]
            .into_iter()
            .chain((1..side.pow(vars.len().min(6) as u32)).map(form))
            .collect();
        // A factor that all the weights share cancels.
        let members = self.cycle.members();
        let counts = |poly: &&Poly| {
            poly.is_constant() || members.iter().any(|m| self.cycle.apply(m, poly) != **poly)
        };
        let stems: Vec<_> = stems.iter().filter(counts).collect();
        let mut seen = std::collections::BTreeSet::new();
        let pairs = forms
            .iter()
            .filter(counts)
            .flat_map(|form| stems.iter().map(move |&stem| (stem, form)));
        let written =
            pairs.filter(|(stem, form)| seen.insert(*stem * *form)).map(|(stem, form)| {
                Expr::product(
                    [stem, form]
                        .into_iter()
                        .filter(|p| !p.is_constant())
                        .map(|p| algebra.written(p))
                        .collect(),
                )
                .term()
            });
        Some(written.collect())
    }
}

/// For a cyclic sum of roots. Its summands `t` are weighted by `w`: their sum to the power `k` is at
/// most `cyc(w)^(k - 1) * cyc(t^k / w^(k - 1))`, and at least `cyc(w)^(k + 1) / cyc(w^(k + 1) / t^k)`.
pub fn by_weights(term: &Term, relation: Relation, reasoner: &Reasoner) -> Option<Argument> {
    let (known, algebra) = (reasoner.known, reasoner.known.algebra);
    let sum = RootSum::new(term, known)?;
    let points = sample::points(&sum.cycle.vars, known)?;
    let sign = |term: &Term| {
        let value = algebra.value(term).filter(|_| known.is_defined(term, &mut Used::new()));
        value.map_or(Relation::Any, |value| known.of_value(&value, &mut Used::new()))
    };
    let is_signed =
        |term: &Term| sum.cycle.images(term).iter().all(|t| sign(t).implies(Relation::Ge));
    let weights = sum.weights(known)?.into_iter();
    let likely = weights.filter(|w| {
        sample::seems_signed(&sum.remainder(w, &sum.partner(w)), &points, algebra.budget)
    });
    let mut choices: Vec<_> = likely
        .take(12 * MAX_TRIES)
        .filter_map(|weight| {
            let partner = algebra.factored(&algebra.value(&sum.partner(&weight))?)?.term();
            let total = sum.total(&partner).term();
            (is_signed(&weight)
                && is_signed(&partner)
                && (sum.is_below || sign(&total) == Relation::Gt))
                .then_some(())?;
            let size = algebra.value(&total)?.top.degree();
            Some((size, algebra.width(&partner.clone().into()), weight, partner))
        })
        .collect();
    choices.sort_by_key(|choice| (choice.0, choice.1));
    choices.into_iter().take(MAX_TRIES).find_map(|(_, _, weight, partner)| {
        let rest = reasoner.show(&sum.remainder(&weight, &partner), relation)?.sentences;
        let mut sentences =
            if sum.is_below { reasoner.aside(&sum.other, Relation::Ge)? } else { Vec::new() };
        let name = if sum.is_below && sum.power == 2 { "the Cauchy-Schwarz" } else { "Hölder's" };
        let bound =
            (if sum.is_below { Relation::Le } else { Relation::Ge }, sum.bound(&weight, &partner));
        let applied = say(format!("By {name} inequality, "))
            .chain(sum.total(&sum.summand).power(sum.power), vec![bound]);
        sentences.push(
            applied
                .words(". It remains to compare that with ")
                .math(algebra.folded(&raised(&sum.other, sum.power)))
                .words(":"),
        );
        Some([sentences, rest].concat().into())
    })
}
