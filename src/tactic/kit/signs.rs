//! What a case says of the signs of polynomials, and the lemmas that relate signs.

use rustc_hash::FxHashMap;

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::{Constraint, Formula, Relation};
use crate::num::Int;
use crate::poly::{Poly, SharedPoly};
use crate::proof::{Identity, Product, Proof};
use crate::tactic::{Case, Context, Outcome};

/// The strongest atom on each polynomial of a case, and what has been learnt since.
pub struct Signs<'a> {
    case: &'a Case,
    cx: &'a Context<'a>,
    known: FxHashMap<SharedPoly, Fact>,
    learnt: Vec<Fact>,
}

/// A constraint that holds, and the fact that says so unless it is trivial.
#[derive(Clone)]
pub struct Known {
    pub constraint: Constraint,
    pub fact: Option<Fact>,
}

impl Known {
    pub fn relation(&self) -> Relation {
        self.constraint.relation
    }
}

impl<'a> Signs<'a> {
    pub fn of(case: &'a Case, cx: &'a Context) -> Result<Self, Stopped> {
        cx.budget.spend(10 * case.facts().len())?;
        let mut signs = Signs { case, cx, known: FxHashMap::default(), learnt: Vec::new() };
        case.atoms().for_each(|(fact, _)| signs.learn(fact.clone()));
        signs.learnt.retain(|fact| fact.formula.is_false());
        Ok(signs)
    }

    /// Adds a fact, unless an atom on the same polynomial implies it.
    pub fn learn(&mut self, mut fact: Fact) {
        if let Some(atom) = fact.atom() {
            let poly = atom.poly.clone();
            if let Some(old) = self.known.get(&poly)
                && let Some(before) = old.atom().map(|old| old.relation)
            {
                let both = before.and(atom.relation);
                if both == before {
                    return;
                }
                if both != atom.relation {
                    let premises = [old.proof.clone(), fact.proof.clone()].into_iter();
                    let premises = premises.chain(self.cx.trichotomy(&poly)).collect();
                    fact = self.cx.by_cases(Formula::primitive_atom(&poly, both), premises);
                }
            }
            if fact.atom().is_some() {
                self.known.insert(poly, fact.clone());
            }
        }
        if !fact.formula.is_true() {
            self.learnt.push(fact);
        }
    }

    /// How many conjuncts the case would have with what has been learnt, at most.
    pub fn size(&self) -> usize {
        self.case.facts().len() + self.learnt.len()
    }

    /// The case with what has been learnt, which takes the place of weaker atoms.
    pub fn into_outcome(self) -> Outcome {
        if self.learnt.is_empty() {
            return Outcome::Unchanged;
        }
        let strongest = |fact: &Fact| {
            fact.atom().and_then(|atom| self.known.get(atom.poly)).unwrap_or(fact).clone()
        };
        Outcome::rewritten(
            self.case,
            self.case.facts().iter().chain(&self.learnt).map(strongest),
            self.cx,
        )
    }

    /// What an atom says of `poly`, or of a multiple of it.
    fn stated(&self, poly: &Poly) -> Known {
        let known =
            |relation, fact| Known { constraint: Constraint::new(poly.clone(), relation), fact };
        if let Some(constant) = poly.as_constant() {
            return known(constant.sign().into(), None);
        }
        let (unit, primitive) = poly.primitive();
        let fact = self.known.get(&SharedPoly::new(primitive));
        let relation = fact.and_then(Fact::atom).map_or(Relation::Any, |atom| atom.relation);
        known(relation * unit.sign().into(), fact.cloned())
    }

    /// The signs that `poly` can have, by an atom on it or by the signs of its terms.
    pub fn of_poly(&self, poly: &Poly) -> Result<Known, Stopped> {
        self.cx.budget.spend(30 + 5 * poly.weight())?;
        let stated = self.stated(poly);
        if stated.relation().signs().count() == 1 {
            return Ok(stated);
        }
        let (mut sum, mut terms, mut premises) = (Relation::Eq, Vec::new(), Vec::new());
        for (monomial, coefficient) in poly.terms() {
            self.cx.budget.spend(50 * monomial.powers().len())?;
            let mut term = Product::constant(coefficient.clone());
            for (var, exponent) in monomial.powers() {
                let sign = self.stated(&Poly::var(var));
                term = term.times_power(sign.constraint, exponent);
                premises.extend(sign.fact);
            }
            sum = sum_of(sum, term.relation());
            if sum == Relation::Any {
                return Ok(stated);
            }
            terms.push(term);
        }
        if !sum.implies(stated.relation()) && stated.relation().implies(sum) {
            return Ok(stated);
        }
        let constraint = Constraint::new(poly.clone(), sum);
        let denied = -Product::of(!constraint.clone());
        let fact = self.cx.derive(constraint.formula(), &premises, || {
            Identity::new(terms.into_iter().chain([denied]))
        });
        Ok(Known { constraint, fact: Some(fact) })
    }
}

/// The signs that a sum can have.
pub fn sum_of(a: Relation, b: Relation) -> Relation {
    let (either, has_zero) = (a.or(b), !a.is_strict() && !b.is_strict());
    match (a, b) {
        (Relation::Eq, other) | (other, Relation::Eq) => other,
        _ if !either.implies(Relation::Ge) && !either.implies(Relation::Le) => Relation::Any,
        _ if has_zero => either,
        _ => either.and(Relation::Ne),
    }
}

impl Context<'_> {
    /// The clauses that say that `poly` has exactly one sign.
    pub(crate) fn trichotomy(&self, poly: &Poly) -> Vec<Proof> {
        use Relation::{Eq, Gt, Lt};
        if !self.recorder.is_on() {
            return Vec::new();
        }
        let is = |relation| Constraint::new(poly.clone(), relation);
        let apart =
            [(Gt, Lt), (Gt, Eq), (Eq, Lt)].map(|(a, b)| [Product::of(is(a)), -Product::of(is(b))]);
        let identities = apart.map(Identity::new).into_iter().chain([Identity::trichotomy(poly)]);
        identities.map(|identity| self.recorder.lemma(|| identity)).collect()
    }

    /// The clause that says that `multiple` is zero where `divisor` is.
    pub(crate) fn zero_spreads(&self, divisor: &Poly, multiple: &Poly) -> Result<Proof, Stopped> {
        if !self.recorder.is_on() {
            return Ok(Proof::default());
        }
        let cofactor = multiple.divide_exact(divisor, self.budget)?.expect("it is a multiple");
        let zero = Product::of(Constraint::new(divisor.clone(), Relation::Eq)).times_any(cofactor);
        let not_zero = Product::of(Constraint::new(multiple.clone(), Relation::Ne));
        Ok(self.recorder.lemma(|| Identity::new([not_zero, -zero])))
    }

    /// Derives `conclusion` from a few clauses by propositional logic.
    pub(crate) fn by_cases(&self, conclusion: Formula, clauses: Vec<Proof>) -> Fact {
        let unfold = Formula::subformulas([&conclusion]);
        let proof = self.recorder.by_cases(vec![conclusion.clone()], clauses, unfold);
        Fact { formula: conclusion, proof }
    }
}

/// `unit` times the powers of the factors.
pub fn product_of(unit: &Int, factors: impl IntoIterator<Item = (Constraint, u32)>) -> Product {
    Product { coefficient: unit.clone().into(), factors: factors.into_iter().collect() }
}
