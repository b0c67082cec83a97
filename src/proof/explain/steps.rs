//! The prover's own proof, for when no shorter one is found: its lemmas if they are few and short,
//! and otherwise an outline and its size.

use num_traits::{One, Signed};

use crate::logic::{Formula, Op, Printer, Relation, Shape, Term};
use crate::poly::Poly;

use super::super::{Identity, Lemma, Outline, Rule};
use super::algebra::Algebra;
use super::expr::{Expr, is_printable, zero};
use super::page::{Sentence, WIDTH, count, say, times};
use super::statement::negation;

const MAX_LEMMAS: usize = 8;
const MAX_LINES: usize = 14;
/// The most case splits and instances that an outline names.
const MAX_NAMED: usize = 3;

pub struct Steps<'a> {
    pub outline: &'a Outline,
    /// It writes defined variables as the terms that they stand for.
    pub printer: &'a Printer<'a>,
    pub algebra: &'a Algebra<'a>,
}

impl Steps<'_> {
    fn lemmas(&self) -> impl Iterator<Item = (&Lemma, &[Formula])> {
        self.outline.lines.iter().filter_map(|line| match &line.step().rule {
            Rule::Lemma(lemma) => Some((&**lemma, &line.step().clause[..])),
            _ => None,
        })
    }

    /// A formula, if it is short and can be read back.
    fn short(&self, formula: &Formula) -> Option<Term> {
        let is_plain = |f: &Formula| {
            f.as_atom().is_none_or(|atom| atom.poly.len() <= WIDTH)
                && !matches!(f.shape(), Shape::Root(_))
        };
        Formula::subformulas([formula]).iter().all(is_plain).then_some(())?;
        Some(self.printer.formula_term(formula))
            .filter(|t| is_printable(t) && self.printer.term(t).len() <= WIDTH)
    }

    /// A polynomial, with the user's terms for its defined variables.
    fn poly(&self, poly: &Poly) -> Option<Term> {
        let meaning = |var| {
            self.short(&Formula::atom(&Poly::var(var), Relation::Gt))?.operands().first().cloned()
        };
        let pairs =
            poly.vars().into_iter().map(|var| Some((super::expr::variable(var), meaning(var)?)));
        (poly.len() <= WIDTH).then_some(())?;
        Some(self.algebra.written(poly).term().substitute(&pairs.collect::<Option<_>>()?))
    }

    /// Each lemma in a sentence, if together they are short.
    pub fn in_full(&self) -> Option<Vec<Sentence>> {
        let mut sentences = Vec::new();
        for line in &self.outline.lines {
            let step = line.step();
            match &step.rule {
                Rule::Trusted(_) | Rule::Deferred(..) | Rule::Perturb(_) => return None,
                Rule::Instance(_) | Rule::Witness(_) | Rule::Congruence(..) => return None,
                Rule::Lemma(lemma) => sentences.extend(self.lemma(lemma, &step.clause)?),
                _ => {}
            }
            (sentences.len() <= MAX_LEMMAS).then_some(())?;
        }
        sentences.push(say(match sentences.is_empty() {
            true => "This follows by logic and the meaning of the terms alone.",
            false => "The rest is logic and the meaning of the terms.",
        }));
        let lines: usize = sentences.iter().map(|s| s.text(self.printer).lines().count()).sum();
        (lines <= MAX_LINES).then_some(sentences)
    }

    /// No sentence is needed for a lemma that only compares signs of one polynomial.
    fn lemma(&self, lemma: &Lemma, clause: &[Formula]) -> Option<Option<Sentence>> {
        let polys: Vec<_> =
            clause.iter().map(|f| f.as_atom().map(|atom| atom.poly)).collect::<Option<_>>()?;
        if polys.len() > 1 && polys.iter().all(|poly| *poly == polys[0]) {
            return Some(None);
        }
        let mut terms: Vec<_> = clause.iter().map(|f| self.short(f)).collect::<Option<_>>()?;
        let last = terms.pop()?;
        let claim = match terms.is_empty() {
            true => say("Always ").math(last),
            false => say("If ").terms(terms.iter().map(negation)).words(", then ").math(last),
        };
        Some(Some(match lemma {
            Lemma::Cell(_) => return None,
            Lemma::Interval(_) => claim.words("."),
            Lemma::Identity(_)
                if polys.iter().all(|poly| poly.is_linear())
                    || polys.iter().all(|poly| poly.len() == 1) =>
            {
                claim.words(".")
            }
            Lemma::Identity(identity) => claim
                .words(", by the signs in ")
                .chain(self.sum(identity)?, vec![(Relation::Eq, zero().into())])
                .words("."),
        }))
    }

    fn sum(&self, identity: &Identity) -> Option<Expr> {
        let (mut summands, mut check) = (Vec::new(), Vec::new());
        for product in &identity.products {
            let (mut number, mut factors, mut plain) =
                (product.coefficient.clone(), Vec::new(), Vec::new());
            for (constraint, power) in product.factors.iter().filter(|(_, power)| *power > 0) {
                if let Some(constant) = constraint.poly.as_constant() {
                    number *= constant.pow(*power);
                    continue;
                }
                factors.push(Expr::from(self.poly(&constraint.poly)?).power(*power));
                plain.push(self.algebra.written(&constraint.poly).power(*power));
            }
            check.push(Expr::product([vec![Expr::number(number.clone())], plain].concat()));
            if !number.abs().is_one() {
                factors.insert(0, Expr::number(number.abs()));
            }
            // A lone sum keeps its brackets, since its sign is the point.
            let whole = if factors.is_empty() {
                Expr::product(factors)
            } else {
                Expr::Apply(Op::Mul, factors)
            };
            summands.extend(
                (number.is_positive() || number.is_negative())
                    .then(|| whole.negated_if(number.is_negative())),
            );
        }
        self.algebra.value(&Expr::sum(check).term())?.is_zero().then(|| Expr::sum(summands))
    }

    /// What kind of proof it is, and how large.
    pub fn in_outline(&self) -> Vec<Sentence> {
        let steps = || self.outline.lines.iter().map(|line| line.step());
        let mut sentences = vec![say(format!(
            "In outline, the proof has {}:",
            count(steps().count(), "step", "steps")
        ))];
        let mut add = |sentence: Sentence| sentences.push(sentence.indented());
        let mut instances = Vec::new();
        for step in steps() {
            if let Rule::Instance(instance) = &step.rule {
                let at =
                    instance.at.iter().filter(|&&var| self.algebra.vars.definition(var).is_some());
                instances.extend(at.filter_map(|&var| self.poly(&Poly::var(var))).take(MAX_NAMED));
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        instances.retain(|term| seen.insert(term.clone()));
        let uses = steps()
            .filter(|step| matches!(step.rule, Rule::Instance(_) | Rule::Witness(_)))
            .count();
        if uses > 0 {
            let sentence = say(format!("It opens or instantiates a quantifier {}", times(uses)));
            let more = if instances.len() > MAX_NAMED { ", among others." } else { "." };
            add(match instances.is_empty() {
                true => sentence.words("."),
                false => sentence
                    .words(", and takes as a value ")
                    .terms(instances.into_iter().take(MAX_NAMED))
                    .words(more),
            });
        }
        let splits: Vec<_> =
            self.outline.lines.iter().filter(|l| matches!(l.step().rule, Rule::Split)).collect();
        if let Some(outer) = splits.last() {
            let cases = &self.outline.lines[outer.premises[0]].step().clause;
            let named = cases
                .iter()
                .map(|case| case.as_atom().and(self.short(case)))
                .collect::<Option<Vec<_>>>();
            let sentence = say(format!("It splits into cases {}", times(splits.len())));
            add(match named.filter(|cases| cases.len() <= MAX_NAMED) {
                Some(cases) => sentence.words(". The outermost are ").terms(cases).words("."),
                None => sentence.words("."),
            });
        }
        let (mut identities, mut intervals, mut cells) = (Vec::new(), 0, Vec::new());
        for (lemma, _) in self.lemmas() {
            match lemma {
                Lemma::Identity(identity) => identities.push(identity),
                Lemma::Interval(_) => intervals += 1,
                Lemma::Cell(cell) => cells.push(cell),
            }
        }
        if let Some(largest) = identities.iter().max_by_key(|identity| identity.products.len()) {
            let degree = |p: &super::super::Product| {
                p.factors
                    .iter()
                    .map(|(c, k)| u64::from(c.poly.degree()) * u64::from(*k))
                    .sum::<u64>()
            };
            add(say(format!(
                "It reads signs off {}. The longest is a sum of {}, of degree {}.",
                count(identities.len(), "identity", "identities"),
                count(
                    largest.products.len(),
                    "product of hypotheses and squares",
                    "products of hypotheses and squares"
                ),
                largest.products.iter().map(degree).max().unwrap_or(0),
            )));
        }
        if intervals > 0 {
            add(say(format!(
                "It takes {} from interval arithmetic.",
                count(intervals, "bound", "bounds")
            )));
        }
        if let Some(most) = cells.iter().map(|cell| cell.levels.len() + 1).max() {
            let (cells, most) =
                (count(cells.len(), "cell", "cells"), count(most, "variable", "variables"));
            add(say(format!(
                "It rules out {cells} in up to {most}. Signs are constant on a cell, so one point decides it."
            )));
        }
        let trusted = steps()
            .filter(|step| matches!(step.rule, Rule::Trusted(_) | Rule::Deferred(..)))
            .count();
        if trusted > 0 {
            add(say(format!("It leaves {} on trust.", count(trusted, "step", "steps"))));
        }
        sentences
    }
}
