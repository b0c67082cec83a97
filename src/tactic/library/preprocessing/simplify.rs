use rustc_hash::FxHashMap;

use crate::engine::Fact;
use crate::logic::{Atom, Formula, Relation, Shape};
use crate::num::{Int, Rational};
use crate::poly::{Poly, SharedPoly};
use crate::proof::{Identity, Product};
use crate::tactic::Replacement;
use crate::tactic::prelude::*;

/// A long chain of implications is left to the engines, which follow it in linear time.
const MAX_ROUNDS: usize = 30;

/// Propagates the literals of a case through it.
pub struct Simplify;

impl Tactic for Simplify {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "simplify",
            aliases: &[],
            summary: "Propagates known literals and keeps only the tightest bounds",
            help: "Atoms on one polynomial are merged, and of the bounds on one term only the \
                   tightest stay. Inside other conjuncts, a Boolean variable or an atom whose truth \
                   follows from one of those literals is replaced by it.",
            example: Example { goal: "x*y >= 1 /\\ x*y <= 1 /\\ x*y < 2", strategy: "simplify" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut case = case.clone();
        for _ in 0..MAX_ROUNDS {
            let next = round(&case, cx)?;
            if next.same_facts(&case) {
                break;
            }
            case = next;
        }
        Ok(Outcome::Rewritten(case))
    }
}

fn round(case: &Case, cx: &Context) -> Result<Case, Stopped> {
    let mut known = Known::default();
    let mut rest = Vec::new();
    for fact in case.facts() {
        match fact.formula.shape() {
            Shape::Sign(poly, _) => cx.budget.spend(20 + 3 * poly.weight())?,
            Shape::Bool(_) if !known.booleans.contains_key(&fact.formula.positive()) => {
                known.booleans.insert(fact.formula.positive(), fact.clone());
                continue;
            }
            _ => {
                rest.push(fact.clone());
                continue;
            }
        }
        known.learn(fact.clone(), cx)?;
    }
    let rest = cx.rewrite(&rest, |leaf| known.evaluate(leaf, cx))?;
    let mut atoms: Vec<_> = known.bounds.into_values().flatten().collect();
    atoms.sort_by_key(|(place, _)| *place);
    let simpler = case.with_facts(atoms.into_iter().map(|(_, fact)| fact).chain(rest), cx.recorder);
    let value = |fact: &Fact| match fact.formula.shape() {
        Shape::Bool(var) => Some((*var, !fact.formula.is_negated())),
        _ => None,
    };
    let values: Vec<_> = known.booleans.values().filter_map(value).collect();
    if values.is_empty() {
        return Ok(simpler);
    }
    Ok(simpler.with_repair(move |model, _| {
        model.bools.extend(values.iter().copied());
        Ok(())
    }))
}

/// The literals of a case.
#[derive(Default)]
struct Known {
    booleans: FxHashMap<Formula, Fact>,
    /// By [`term_of`], atoms of which none implies another, each with its place in the case.
    bounds: FxHashMap<Poly, Vec<(usize, Fact)>>,
    count: usize,
}

impl Known {
    fn learn(&mut self, mut new: Fact, cx: &Context) -> Result<(), Stopped> {
        let Some(atom) = new.atom() else { return Ok(()) };
        let group = self.bounds.entry(term_of(atom.poly)).or_default();
        cx.budget.spend(30 * group.len())?;
        self.count += 1;
        for (_, old) in group.iter() {
            let (Some(a), Some(b)) = (old.atom(), new.atom()) else { continue };
            if excludes(a, negation(b)) {
                return Ok(());
            }
            if excludes(a, b) {
                new = cx.derive(Formula::constant(false), [old, &new], || exclusion(a, b));
            } else if a.poly == b.poly && !b.relation.implies(a.relation) {
                let both = Formula::primitive_atom(a.poly, a.relation.and(b.relation));
                new = cx.derive(both, [old, &new], || Identity::trichotomy(a.poly));
            }
        }
        group.retain(|(_, old)| {
            !new.atom().zip(old.atom()).is_some_and(|(a, b)| excludes(a, negation(b)))
        });
        group.push((self.count, new));
        Ok(())
    }

    fn evaluate(&self, leaf: &Formula, cx: &Context) -> Result<Option<Replacement>, Stopped> {
        let Some(atom) = leaf.as_atom() else {
            return Ok(self.booleans.get(leaf).map(|fact| Replacement {
                formula: Formula::constant(!fact.formula.is_negated()),
                lemmas: vec![fact.proof.clone()],
            }));
        };
        let group = self.bounds.get(&term_of(atom.poly)).map_or(&[][..], Vec::as_slice);
        cx.budget.spend(3 * atom.poly.weight() + 30 * group.len())?;
        for (fact, bound) in group.iter().filter_map(|(_, fact)| Some((fact, fact.atom()?))) {
            for (truth, denied) in [(false, atom), (true, negation(atom))] {
                if excludes(bound, denied) {
                    let lemmas =
                        vec![fact.proof.clone(), cx.recorder.lemma(|| exclusion(bound, denied))];
                    return Ok(Some(Replacement { formula: Formula::constant(truth), lemmas }));
                }
            }
        }
        Ok(None)
    }
}

/// The polynomial without its constant, made primitive.
fn term_of(poly: &SharedPoly) -> Poly {
    (&**poly - &Poly::constant(poly.constant_term())).primitive().1
}

fn negation(atom: Atom) -> Atom {
    Atom { relation: !atom.relation, ..atom }
}

/// For atoms on one term, the number `n*b - m*a` that is left when the term cancels.
fn offset(a: Atom, b: Atom) -> Int {
    a.poly.leading_coefficient() * &b.poly.constant_term()
        - b.poly.leading_coefficient() * &a.poly.constant_term()
}

/// Whether two atoms on one term cannot both hold.
fn excludes(a: Atom, b: Atom) -> bool {
    let signs = [a.relation, b.relation.mirrored(), offset(a, b).sign().into()];
    let one_sided = |side| signs.iter().all(|sign| sign.implies(side));
    let zeros = signs.iter().filter(|&&sign| sign == Relation::Eq).count();
    signs.iter().any(|sign| sign.is_strict())
        && (one_sided(Relation::Ge) || one_sided(Relation::Le) || zeros == 2)
}

fn exclusion(a: Atom, b: Atom) -> Identity {
    let scaled = |atom, by: Atom| {
        Product::of(atom).scaled(Rational::from(by.poly.leading_coefficient().clone()))
    };
    Identity::new([scaled(a, b), -scaled(b, a), Product::constant(offset(a, b))])
}
