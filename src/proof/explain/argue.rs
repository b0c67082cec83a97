//! Argues from the hypotheses to the claim as a person would: by cases, by bounding or squaring
//! roots, and at last by an identity.

use rustc_hash::FxHashMap;

use crate::logic::{Op, Relation, Term};
use crate::poly::Poly;

use super::algebra::Algebra;
use super::expr::{difference, zero};
use super::identity::{self, as_equation};
use super::known::{Known, Used};
use super::order::by_order;
use super::page::{Sentence, WIDTH, say};
use super::roots;
use super::setting::Setting;
use super::statement::{first_choice, literals};
use super::symmetry::Symmetry;

/// How deeply cases may nest.
const MAX_DEPTH: usize = 3;
/// Beyond this, putting the variables in order is easier to follow than an identity.
const READABLE: usize = 6 * WIDTH;

#[derive(Default)]
pub struct Argument {
    pub sentences: Vec<Sentence>,
    /// Exactly where equality holds.
    pub equality: Option<Term>,
}

impl From<Vec<Sentence>> for Argument {
    fn from(sentences: Vec<Sentence>) -> Self {
        Argument { sentences, equality: None }
    }
}

pub fn argue(
    claim: &Term,
    given: &[Term],
    hints: &[Poly],
    algebra: &Algebra,
    depth: usize,
) -> Option<Argument> {
    let known = Known::new(given, algebra);
    if *claim.op() == Op::And {
        let parts = claim.operands().iter().map(|part| argue(part, given, hints, algebra, depth));
        let parts: Vec<_> = parts.collect::<Option<_>>()?;
        return Some(parts.into_iter().flat_map(|part| part.sentences).collect::<Vec<_>>().into());
    }
    let (Op::Compare(relation), [left, right]) = (claim.op(), claim.operands()) else {
        return None;
    };
    if first_choice([claim]).is_none() {
        let prover = Reasoner { known: &known, hints };
        let direct = match relation {
            Relation::Lt | Relation::Le => {
                prover.show(&difference(right, left), relation.mirrored())
            }
            Relation::Ne => prover
                .show(&difference(left, right), Relation::Gt)
                .or_else(|| prover.show(&difference(right, left), Relation::Gt)),
            _ => prover.show(&difference(left, right), *relation),
        };
        if direct.is_some() {
            return direct;
        }
    }
    let cases: Vec<(Term, FxHashMap<Term, Term>)> =
        match first_choice([claim].into_iter().chain(given)) {
            Some((choice, cases)) => cases
                .map(|(test, value)| (test, FxHashMap::from_iter([(choice.clone(), value)])))
                .into(),
            None => {
                let either = given.iter().find(|hypothesis| *hypothesis.op() == Op::Or)?;
                either
                    .operands()
                    .iter()
                    .map(|part| {
                        (part.clone(), FxHashMap::from_iter([(either.clone(), part.clone())]))
                    })
                    .collect()
            }
        };
    let is_possible = |test: &Term| {
        let known = Known::new(&[given, std::slice::from_ref(test)].concat(), algebra);
        known.facts.iter().all(|fact| known.sign(&fact.poly, &mut Used::new()) != Relation::Never)
    };
    let cases: Vec<_> = cases.into_iter().filter(|(test, _)| is_possible(test)).collect();
    let is_split = cases.len() > 1;
    (!cases.is_empty() && cases.len() <= 4 && depth + usize::from(is_split) <= MAX_DEPTH)
        .then_some(())?;
    let mut sentences = Vec::new();
    for (test, replacement) in cases {
        let all: Vec<_> =
            given.iter().map(|term| term.substitute(&replacement)).chain([test.clone()]).collect();
        let given: Vec<_> = literals(&all).into_iter().map(|literal| literal.term).collect();
        let mut inner = argue(
            &claim.substitute(&replacement),
            &given,
            hints,
            algebra,
            depth + usize::from(is_split),
        )?
        .sentences;
        match inner.len() {
            _ if !is_split => sentences.extend(inner),
            1 => sentences.push(say("If ").math(test).words(": ").then(inner.remove(0))),
            _ => sentences.extend(
                [say("If ").math(test).words(":")]
                    .into_iter()
                    .chain(inner.into_iter().map(Sentence::indented)),
            ),
        }
    }
    Some(sentences.into())
}

/// Whether a comparison follows at a glance.
fn is_plain(test: &Term, known: &Known) -> bool {
    let (Op::Compare(relation), [left, right]) = (test.op(), test.operands()) else { return false };
    let (term, used) = (difference(left, right), &mut Used::new());
    let value = known.algebra.value(&term).filter(|_| known.is_defined(&term, used));
    value.is_some_and(|value| known.of_value(&value, used).implies(*relation))
}

/// Shows signs of terms that have no cases.
pub struct Reasoner<'a> {
    pub known: &'a Known<'a>,
    pub hints: &'a [Poly],
}

impl Reasoner<'_> {
    /// That `term` has `relation` to zero, which is `>`, `>=` or `=`.
    pub fn show(&self, term: &Term, relation: Relation) -> Option<Argument> {
        let algebra = self.known.algebra;
        let value = algebra.value(term)?;
        let mut sentences = self.divisors(term)?;
        if value.is_zero() {
            let identity = Sentence::default()
                .chain(algebra.folded(term), vec![(Relation::Eq, zero().into())]);
            sentences.push(identity.words(", on multiplying out."));
            return (relation != Relation::Gt).then(|| sentences.into());
        }
        let has_roots = value
            .bottom
            .keys()
            .chain([&value.top])
            .flat_map(Poly::vars)
            .any(|var| algebra.root(var).is_some());
        let rooted = (has_roots && relation != Relation::Eq).then(|| {
            roots::by_powers(term, relation, self)
                .or_else(|| roots::by_weights(term, relation, self))
        });
        let rest = rooted.flatten().or_else(|| self.by_identity(term, relation))?;
        sentences.extend(rest.sentences);
        Some(Argument { sentences, ..rest })
    }

    /// As `show`, with nothing to say if the sign is plain.
    pub fn aside(&self, term: &Term, relation: Relation) -> Option<Vec<Sentence>> {
        match is_plain(&super::expr::compare(term.clone(), relation, zero()), self.known) {
            true => Some(Vec::new()),
            false => Some(self.show(term, relation)?.sentences),
        }
    }

    /// That the term is defined.
    fn divisors(&self, term: &Term) -> Option<Vec<Sentence>> {
        let (known, algebra, mut sentences) = (self.known, self.known.algebra, Vec::new());
        for part in Term::subterms([term]) {
            match (part.op(), part.operands()) {
                (Op::Div, [_, divisor]) => {
                    for factor in algebra.factors(&algebra.value(divisor)?.top)?.into_keys() {
                        if !known.is_nonzero(&factor, &mut Used::new()) {
                            sentences.extend(self.signed(&factor, Relation::Gt)?.1);
                        }
                    }
                }
                (op @ (Op::Sqrt | Op::Radical(_)), [radicand]) => {
                    match self.aside(radicand, Relation::Ge) {
                        Some(why) => {
                            sentences.extend(why);
                            known.radicands.borrow_mut().extend(algebra.value(radicand));
                        }
                        None if matches!(op, Op::Radical(radical) if radical.is_total()) => {}
                        None => return None,
                    }
                }
                _ => {}
            }
        }
        Some(sentences)
    }

    /// Whichever of a polynomial and its negative has `relation` to zero, and why.
    fn signed(&self, poly: &Poly, relation: Relation) -> Option<(Poly, Vec<Sentence>)> {
        let both = || [poly.clone(), -poly].into_iter();
        let plain = both().find(|poly| self.known.sign(poly, &mut Used::new()).implies(relation));
        plain.map(|poly| (poly, Vec::new())).or_else(|| {
            both().find_map(|poly| {
                let term = self.known.algebra.written(&poly).term();
                Some((poly, self.by_identity(&term, relation)?.sentences))
            })
        })
    }

    fn by_identity(&self, term: &Term, relation: Relation) -> Option<Argument> {
        let (known, algebra) = (self.known, self.known.algebra);
        let (mut positive, mut asides) = (Vec::new(), Vec::new());
        let bottom = algebra.value(term)?.bottom.into_iter().rev();
        let odd = bottom.filter(|(_, power)| power % 2 == 1).map(|(factor, _)| factor);
        let is_signed = |poly: &Poly| {
            let sign = known.sign(poly, &mut Used::new());
            sign.implies(Relation::Ge) || sign.implies(Relation::Le)
        };
        // The hypotheses may give the sign of a product alone, as `x*y > 0` does.
        let mut odd: Vec<_> = odd.collect();
        let open = odd.iter().filter(|factor| !is_signed(factor));
        if let Some(product) = algebra.expand(open.map(|factor| (factor, &1)))
            && !product.is_constant()
            && is_signed(&product)
        {
            odd.retain(is_signed);
            odd.push(product);
        }
        for factor in odd {
            let (factor, why) = if relation == Relation::Eq {
                (factor, Vec::new())
            } else {
                self.signed(&factor, Relation::Ge)?
            };
            asides.extend((!why.is_empty()).then(|| (factor.clone(), why)));
            positive.push(factor);
        }
        let setting = Setting::new(term, relation, &positive, self.hints, known)?;
        let mut sentences = once_each(asides, &setting.task.symmetry);
        let identity = identity::find(term, relation, &setting, known);
        let is_readable = identity.as_ref().is_some_and(|identity| identity.width <= READABLE);
        let mut equality = None;
        match (relation == Relation::Ge && !is_readable)
            .then(|| by_order(term, &setting, known))
            .flatten()
        {
            Some(ordered) => sentences.extend(ordered),
            None => {
                let identity = identity?;
                equality = identity.zero.map(|poly| as_equation(&poly, known));
                sentences.push(identity.sentence);
            }
        }
        Some(Argument { sentences, equality })
    }
}

/// The arguments about one polynomial of each orbit.
fn once_each(asides: Vec<(Poly, Vec<Sentence>)>, symmetry: &Symmetry) -> Vec<Sentence> {
    let (mut seen, mut sentences, count) = (Vec::new(), Vec::new(), asides.len());
    let mut kept = 0;
    for (poly, why) in asides {
        if !seen.contains(&poly) {
            seen.extend(symmetry.members().iter().map(|member| symmetry.apply(member, &poly)));
            sentences.extend(why);
            kept += 1;
        }
    }
    if kept < count
        && let Some(last) = sentences.pop()
    {
        sentences.push(last.words(" Likewise for the other denominators."));
    }
    sentences
}
