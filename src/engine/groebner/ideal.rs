//! The ideal of some equations that are facts: what a basis finds, with proofs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::derivation::{Derived, Origin, collapse};
use super::table::Table;
use super::{Basis, Checkpoint, Options, Reduction};
use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Constraint, Formula, Relation};
use crate::num::{Int, Rational};
use crate::poly::Poly;
use crate::proof::{Identity, Product, Proof, Recorder};

/// The ticks that go into making one conflict flat, and as many into making it small.
const CONFLICT_TICKS: u64 = 200_000;

/// A basis, and the facts that its inputs are zero.
pub struct Ideal {
    pub basis: Basis,
    recorder: Recorder,
    equations: Vec<Fact>,
    /// Before each batch of equations: their number, and the state of the basis.
    levels: Vec<(usize, Checkpoint)>,
    proved: FxHashMap<Derived, Fact>,
    table: Option<Table>,
}

/// Products that are zero, and the facts that say so.
#[derive(Default)]
struct Vanishing {
    products: Vec<Product>,
    premises: Vec<Proof>,
}

impl Ideal {
    pub fn new(options: Options, recorder: Recorder) -> Self {
        Ideal {
            basis: Basis::new(options),
            recorder,
            equations: Vec::new(),
            levels: Vec::new(),
            proved: FxHashMap::default(),
            table: None,
        }
    }

    /// Says whether the normal forms of atoms are kept from one [`update`](Self::update) to the next.
    pub fn keep_table(&mut self, keep: bool) {
        self.table = keep.then(|| self.table.take().unwrap_or_default());
    }

    /// Adds an equation, and leaves the basis to be completed. Ignores any other fact.
    pub fn add(&mut self, equation: &Fact, budget: &Budget) -> Result<(), Stopped> {
        if let Some(poly) = equated(equation) {
            self.basis.add(poly, budget)?;
            self.equations.push(equation.clone());
        }
        Ok(())
    }

    /// Makes this the ideal of the equations among `facts`, with a complete basis. The work done
    /// for the earliest equations is kept, as far as they are all still there (Junges, 2013).
    pub fn update(
        &mut self,
        facts: &[Fact],
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        budget.spend(10 * (facts.len() + self.equations.len()))?;
        self.recorder = recorder;
        self.proved.clear();
        let equations = facts.iter().filter(|fact| equated(fact).is_some());
        let mut missing: FxHashMap<&Formula, &Fact> =
            equations.clone().map(|fact| (&fact.formula, fact)).collect();
        let mut dropped = Vec::new();
        if let Some(gone) = self.equations.iter().position(|e| !missing.contains_key(&e.formula)) {
            self.levels.truncate(self.levels.partition_point(|level| level.0 <= gone));
            let (count, checkpoint) =
                self.levels.pop().unwrap_or((0, Basis::new(self.basis.options()).checkpoint()));
            self.basis.backtrack(checkpoint);
            self.table.iter_mut().for_each(|table| table.backtrack(count));
            dropped = self.equations.split_off(count);
        }
        for kept in &mut self.equations {
            missing.remove(&kept.formula).into_iter().for_each(|fact| *kept = fact.clone());
        }
        // Equations that have outlived one change get a level of their own, below the new ones.
        let lasting: Vec<_> = dropped.iter().filter_map(|e| missing.remove(&e.formula)).collect();
        let new: Vec<_> = equations.filter_map(|e| missing.remove(&e.formula)).collect();
        for batch in [lasting, new] {
            if !batch.is_empty() {
                self.levels.push((self.equations.len(), self.basis.checkpoint()));
                batch.into_iter().try_for_each(|equation| self.add(equation, budget))?;
            }
            self.basis.complete(budget)?;
        }
        Ok(())
    }

    /// The fact that `derived` is zero. Its proof has one identity for each derivation on the way.
    pub fn fact(&mut self, derived: Derived, budget: &Budget) -> Result<Fact, Stopped> {
        let (basis, ring) = (&self.basis, &self.basis.ring);
        if !self.recorder.is_on() {
            budget.spend(20 + 10 * ring.derivations[derived].weight)?;
            let formula = Formula::atom(&basis.poly(derived), Relation::Eq);
            return Ok(Fact { formula, proof: Proof::default() });
        }
        for ancestor in ring.derivations.ancestors([derived], |d| self.proved.contains_key(&d)) {
            let fact = match &ring.derivations[ancestor].origin {
                Origin::Input(number) => self.equations[*number].clone(),
                Origin::Steps { steps, content } => {
                    let (_, parents) = collapse(steps, &ring.monomials, budget)?;
                    let vanishing = self.vanishing(&parents, budget)?;
                    let goal = Constraint::new(basis.poly(ancestor), Relation::Eq);
                    let denial = Product::of(!goal.clone()).scaled(content.clone());
                    self.conclude(goal.formula(), vec![denial], &[], vanishing)
                }
            };
            self.proved.insert(ancestor, fact);
        }
        Ok(self.proved[&derived].clone())
    }

    /// A refutation, if 1 has been derived.
    pub fn refutation(&mut self, budget: &Budget) -> Result<Option<Proof>, Stopped> {
        let Some(unit) = self.basis.unit() else { return Ok(None) };
        let one = vec![Product::constant(Int::ONE)];
        self.refute(one, &[], &[(unit, Poly::one())], budget).map(Some)
    }

    /// Refutes the equations and `premises`, by which the sum of `products` cannot be zero,
    /// although it equals `combination`.
    pub fn refute(
        &mut self,
        products: Vec<Product>,
        premises: &[&Fact],
        combination: &[(Derived, Poly)],
        budget: &Budget,
    ) -> Result<Proof, Stopped> {
        let absurd =
            self.derive(Formula::constant(false), products, premises, combination, budget)?;
        Ok(self.recorder.propagate([], [&absurd.proof]))
    }

    /// As [`refute`](Self::refute), where `products` may also assume that `conclusion` is false.
    pub fn derive(
        &mut self,
        conclusion: Formula,
        products: Vec<Product>,
        premises: &[&Fact],
        combination: &[(Derived, Poly)],
        budget: &Budget,
    ) -> Result<Fact, Stopped> {
        if !self.recorder.is_on() {
            return Ok(Fact { formula: conclusion, proof: Proof::default() });
        }
        let flat = if conclusion.is_false() { self.flat(combination, budget)? } else { None };
        let vanishing = match flat {
            Some(flat) => flat,
            None => {
                for (derived, _) in combination {
                    self.fact(*derived, budget)?;
                }
                self.vanishing(combination, budget)?
            }
        };
        Ok(self.conclude(conclusion, products, premises, vanishing))
    }

    /// The fact that `poly` is zero, if it reduces to zero.
    pub fn member(&mut self, poly: &Poly, budget: &Budget) -> Result<Option<Fact>, Stopped> {
        let Reduction { scale, remainder, quotients } = self.basis.reduce(poly, budget)?;
        if !remainder.is_zero() {
            return Ok(None);
        }
        let goal = Constraint::new(poly.clone(), Relation::Eq);
        let denial = Product::of(!goal.clone()).scaled(scale);
        self.derive(goal.formula(), vec![denial], &[], &quotients, budget).map(Some)
    }

    /// The atom `fact` with its polynomial in normal form, which may be `true` or `false`.
    pub fn reduce(&mut self, fact: &Fact, budget: &Budget) -> Result<Fact, Stopped> {
        let Some(atom) = fact.atom() else { return Ok(fact.clone()) };
        let reduction = self.normal_form(atom.poly, budget)?;
        let Reduction { scale, remainder, quotients } = &*reduction;
        let reduced = Constraint::new(remainder.clone(), atom.relation);
        let formula = reduced.formula();
        if formula == fact.formula {
            return Ok(fact.clone());
        }
        if formula.is_true() {
            let proof = self.recorder.propagate([formula.clone()], []);
            return Ok(Fact { formula, proof });
        }
        let products = vec![Product::of(atom).scaled(scale.clone()), -Product::of(!reduced)];
        self.derive(formula, products, &[fact], quotients, budget)
    }

    /// The truth value of the atom `formula`, if its polynomial reduces to a number.
    pub fn value(&mut self, formula: &Formula, budget: &Budget) -> Result<Option<bool>, Stopped> {
        let Some(atom) = formula.as_atom() else { return Ok(None) };
        let number = self.normal_form(atom.poly, budget)?.remainder.as_constant();
        Ok(number.map(|number| Relation::from(number.sign()).implies(atom.relation)))
    }

    fn normal_form(&mut self, poly: &Poly, budget: &Budget) -> Result<Arc<Reduction>, Stopped> {
        match &mut self.table {
            Some(table) => table.reduce(poly, &mut self.basis, budget),
            None => self.basis.reduce(poly, budget).map(Arc::new),
        }
    }

    /// `combination` in terms of as few equations as can be found quickly.
    fn flat(
        &mut self,
        combination: &[(Derived, Poly)],
        budget: &Budget,
    ) -> Result<Option<Vanishing>, Stopped> {
        let flatten = || self.basis.certificate(combination, budget);
        let Some(mut certificate) = budget.within(CONFLICT_TICKS, flatten)? else {
            return Ok(None);
        };
        budget.within(CONFLICT_TICKS, || self.basis.minimise(&mut certificate, budget))?;
        let mut flat = Vanishing::default();
        for (number, cofactor) in certificate.cofactors {
            let equation = &self.equations[number];
            let fraction = Rational::new(Int::ONE, cofactor.denominator().clone());
            let product = |atom| Product::of(atom).times_any(cofactor.numerator().clone());
            flat.products.extend(equation.atom().map(|atom| product(atom).scaled(fraction)));
            flat.premises.push(equation.proof.clone());
        }
        Ok(Some(flat))
    }

    /// `combination` as it stands. Its polynomials must have been proved.
    fn vanishing(
        &self,
        combination: &[(Derived, Poly)],
        budget: &Budget,
    ) -> Result<Vanishing, Stopped> {
        let mut vanishing = Vanishing::default();
        for (derived, multiple) in combination {
            budget.spend(50 + 10 * self.basis.ring.derivations[*derived].weight)?;
            let equation = Constraint::new(self.basis.poly(*derived), Relation::Eq);
            vanishing.products.push(Product::of(equation).times_any(multiple.clone()));
            vanishing.premises.push(self.proved[derived].proof.clone());
        }
        Ok(vanishing)
    }

    /// Proves `formula` by the identity `products - vanishing = 0`.
    fn conclude(
        &self,
        formula: Formula,
        products: Vec<Product>,
        premises: &[&Fact],
        vanishing: Vanishing,
    ) -> Fact {
        let negated = vanishing.products.into_iter().map(|product| -product);
        let lemma = self.recorder.lemma(|| Identity::new(products.into_iter().chain(negated)));
        let premises = premises.iter().map(|fact| &fact.proof).chain(&vanishing.premises);
        Fact {
            proof: self.recorder.propagate([formula.clone()], premises.chain([&lemma])),
            formula,
        }
    }
}

/// The polynomial that `fact` says is zero.
fn equated(fact: &Fact) -> Option<&Poly> {
    fact.atom().filter(|atom| atom.relation == Relation::Eq).map(|atom| &**atom.poly)
}
