//! The linear part of every search here: literals become bounds, and Farkas conflicts clauses.
//!
//! A literal that fixes a factor also makes its products linear: `x = 3` bounds `x*y - 3*y` on both
//! sides by zero, with no literal of its own.

mod given;
mod kept;
mod order;

use num_traits::Zero;
use smallvec::SmallVec;

use super::epoch::Epoch;
use super::forms::{Forms, Reason};
use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::sat::{BoolVar, Lifetime, Lit, Solver};
use crate::engine::simplex::{Bound, Delta, Farkas, Side, Unknown, bounds_of};
use crate::logic::{Constraint, Formula, Model, Relation};
use crate::num::{Int, Rational, RationalExt, Sign};
use crate::poly::Poly;
use crate::proof::{Identity, Lemma, Product, Proof, Recorder};

use given::Given;
pub use given::Inquirer;
pub use kept::{Finding, KeptSolver};

/// An atom, as `unknown relation value`.
struct Threshold {
    unknown: Unknown,
    value: Rational,
    relation: Relation,
    /// Whether a clause that a model must satisfy has the atom, and whether one has its negation.
    /// A literal that none has need not be a bound.
    needed: [bool; 2],
    /// For an equation that has been true, the forms that it makes zero.
    vanishing: Option<Vec<Unknown>>,
    /// Where it last stood on the trail.
    place: usize,
    /// Whether clauses already say what it implies of the other atoms on its unknown.
    is_ordered: bool,
}

impl Threshold {
    fn new(unknown: Unknown, relation: Relation, value: Rational) -> Self {
        let (needed, vanishing, place, is_ordered) = Default::default();
        Threshold { unknown, value, relation, needed, vanishing, place, is_ordered }
    }

    fn relation(&self, lit: Lit) -> Relation {
        if lit.is_negated() { !self.relation } else { self.relation }
    }
}

pub struct Arithmetic {
    pub forms: Forms,
    pub recorder: Recorder,
    /// By Boolean variable.
    thresholds: Vec<Option<Threshold>>,
    /// By unknown.
    atoms: Vec<SmallVec<[BoolVar; 2]>>,
    /// For each literal of the trail that has been read, the simplex's mark before it.
    marks: Vec<usize>,
    epoch: Epoch,
    given: Option<Given>,
}

impl Arithmetic {
    /// A solver that holds `facts`, and its theory.
    pub fn new(
        facts: &[Fact],
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<(Solver, Self), Stopped> {
        let mut solver = Solver::new(recorder);
        solver.assert(facts, budget)?;
        let theory = Self::of(&solver, None, recorder, budget)?;
        Ok((solver, theory))
    }

    fn of(
        solver: &Solver,
        given: Option<Given>,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (forms, thresholds, atoms, marks, epoch) = Default::default();
        let mut theory = Arithmetic { forms, recorder, thresholds, atoms, marks, epoch, given };
        theory.register(solver, budget)?;
        for (clause, _) in solver.clauses() {
            clause.iter().for_each(|&lit| theory.need(lit, solver));
        }
        Ok(theory)
    }

    /// Sets a search up for clauses that no lemma about products will join.
    pub fn specialise(&mut self, solver: &mut Solver, budget: &Budget) -> Result<(), Stopped> {
        self.epoch = Epoch::endless();
        self.forms.simplex.prefer_steep_rows();
        solver.restart_by_glue();
        solver.settle(budget)?;
        self.order_atoms(solver, budget)
    }

    fn register(&mut self, solver: &Solver, budget: &Budget) -> Result<(), Stopped> {
        for var in solver.vars().skip(self.thresholds.len()) {
            let is_open = |poly| !self.given.as_ref().is_some_and(|given| given.fixes(poly));
            let Some(atom) = solver.meaning(var).as_atom().filter(|atom| is_open(atom.poly)) else {
                self.thresholds.push(None);
                continue;
            };
            budget.spend(50 + 12 * atom.poly.weight())?;
            let (unknown, value) = self.forms.threshold(atom.poly);
            self.atoms.resize(self.forms.len(), SmallVec::new());
            self.atoms[unknown.index()].push(var);
            self.thresholds.push(Some(Threshold::new(unknown, atom.relation, value)));
        }
        Ok(())
    }

    fn need(&mut self, lit: Lit, solver: &Solver) {
        let Some(threshold) = &mut self.thresholds[lit.var().index()] else { return };
        let known = std::mem::replace(&mut threshold.needed[usize::from(lit.is_negated())], true);
        let place = threshold.place;
        if !known && solver.trail().get(place) == Some(&lit) && solver.level_of(lit) > 0 {
            self.unread(place);
        }
    }

    /// The literal as `unknown relation value`, if it is an atom.
    pub fn threshold(&self, lit: Lit) -> Option<(Unknown, Relation, &Rational)> {
        let threshold = self.thresholds[lit.var().index()].as_ref()?;
        Some((threshold.unknown, threshold.relation(lit), &threshold.value))
    }

    /// Of a literal and its negation, one that will cost the simplex no pivot.
    pub fn effortless(&self, lit: Lit) -> Option<Lit> {
        let var = lit.var();
        let Threshold { unknown, value, relation, needed, .. } =
            self.thresholds[var.index()].as_ref()?;
        if *relation == Relation::Eq && self.epoch.prefers_zero() {
            return Some(var.is(value.is_zero()));
        }
        match self.forms.simplex.sign_against(*unknown, value) {
            Some(sign) => (*relation != Relation::Eq).then(|| var.is(relation.holds(sign))),
            None => (needed[0] != needed[1]).then(|| var.is(needed[1])),
        }
    }

    /// Forgets the literals of the trail from `place` on.
    pub fn unread(&mut self, place: usize) {
        if let Some(&mark) = self.marks.get(place) {
            self.forms.simplex.backtrack(mark);
            self.marks.truncate(place);
        }
    }

    /// Adds a valid clause that later solutions must satisfy.
    pub fn add_clause(
        &mut self,
        clause: &[Formula],
        proof: Proof,
        solver: &mut Solver,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let lits: Vec<_> = clause.iter().map(|formula| solver.literal(formula)).collect();
        self.register(solver, budget)?;
        lits.iter().for_each(|&lit| self.need(lit, solver));
        solver.add_clause(lits, proof, Lifetime::Kept);
        Ok(())
    }

    pub fn add_lemma(
        &mut self,
        identity: Identity,
        solver: &mut Solver,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        budget.spend(identity.constraints().map(|c| 60 + 10 * c.poly.weight()).sum())?;
        let lemma = Lemma::from(identity);
        let clause = lemma.clause();
        if clause.iter().any(Formula::is_true) {
            return Ok(());
        }
        self.add_clause(&clause, self.recorder.lemma(|| lemma), solver, budget)
    }

    /// Reads the new literals of the trail. Says whether they are consistent as linear bounds, with
    /// nothing added to the solver.
    pub fn passes(&mut self, solver: &mut Solver, budget: &Budget) -> Result<bool, Stopped> {
        let (start, end) = (self.marks.len(), solver.trail().len());
        for place in start..end {
            let lit = solver.trail()[place];
            self.marks.push(self.forms.simplex.mark());
            if let Some(conflict) = self.assert(lit, place, solver.level_of(lit) == 0, budget)? {
                self.unread(place);
                return self.learn(conflict, solver, budget).map(|()| false);
            }
        }
        for place in start..end {
            self.imply_neighbours(solver.trail()[place], solver, budget)?;
        }
        if solver.trail().len() > end {
            return Ok(false);
        }
        if solver.level() == 0 && !self.recorder.is_on() && self.given.is_none() {
            self.forms.simplex.commit();
        }
        match self.forms.simplex.check(budget)? {
            Some(conflict) => self.learn(conflict, solver, budget).map(|()| false),
            None => Ok(true),
        }
    }

    fn assert(
        &mut self,
        lit: Lit,
        place: usize,
        at_root: bool,
        budget: &Budget,
    ) -> Result<Option<Farkas<Reason>>, Stopped> {
        let Some(threshold) = &mut self.thresholds[lit.var().index()] else {
            return Ok(self.assert_given(lit));
        };
        let (unknown, relation) = (threshold.unknown, threshold.relation(lit));
        threshold.place = place;
        if !at_root && !threshold.needed[usize::from(lit.is_negated())] {
            return Ok(None);
        }
        let mut vanishing: &[Unknown] = &[];
        if relation == Relation::Eq {
            let compute = || self.forms.vanishing_with(unknown, &threshold.value);
            vanishing = threshold.vanishing.get_or_insert_with(compute);
        }
        budget.spend(5 + 6 * vanishing.len())?;
        let own = bounds_of(relation, &threshold.value).map(|(side, value)| (unknown, side, value));
        let zeros = vanishing
            .iter()
            .flat_map(|&form| [Side::Lower, Side::Upper].map(|side| (form, side, Delta::zero())));
        Ok(own.chain(zeros).find_map(|(unknown, side, value)| {
            self.forms.simplex.assert(unknown, side, Bound { value, reason: (lit, unknown) })
        }))
    }

    /// Gives values to the atoms on the same unknown as `lit` that it decides. The binary clauses
    /// stay, so that each pair is compared only once.
    fn imply_neighbours(
        &self,
        lit: Lit,
        solver: &mut Solver,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let Some(threshold) = self.thresholds[lit.var().index()].as_ref().filter(|t| !t.is_ordered)
        else {
            return Ok(());
        };
        let (unknown, relation, value) =
            (threshold.unknown, threshold.relation(lit), &threshold.value);
        let neighbours = &self.atoms[unknown.index()];
        budget.spend(1 + neighbours.len() / 2)?;
        for &var in neighbours.iter().filter(|_| relation != Relation::Ne) {
            if solver.value(var.is(true)).is_some() {
                continue;
            }
            let Some((_, asked, other)) = self.threshold(var.is(true)) else { continue };
            let gap = Relation::from(Sign::from(value.compare(other)));
            let known = match gap {
                Relation::Eq => relation,
                _ if relation.implies(gap.or(Relation::Eq)) => gap,
                _ => continue,
            };
            if known.implies(asked) || known.implies(!asked) {
                let implied = var.is(known.implies(asked));
                let proof = self.recorder.lemma(|| self.exclusion(lit, !implied));
                solver.add_implication(&[implied, !lit][..], proof, Lifetime::Learned);
            }
        }
        Ok(())
    }

    /// Why two literals on one unknown cannot both hold.
    fn exclusion(&self, first: Lit, second: Lit) -> Identity {
        let [(first, a), (second, b)] = [first, second].map(|lit| self.distance(lit));
        Identity::new([first, -second, Product::constant(a - b)])
    }

    /// The literal's `unknown - value` as a product, and that value.
    fn distance(&self, lit: Lit) -> (Product, Rational) {
        let (unknown, relation, value) = self.threshold(lit).expect("only atoms give bounds");
        let constraint = Constraint::new(self.forms.offset(unknown, value), relation);
        let scale = Rational::new_raw(Int::ONE, value.denom().clone());
        (Product::of(constraint).scaled(scale), value.clone())
    }

    fn learn(
        &mut self,
        conflict: Farkas<Reason>,
        solver: &mut Solver,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        budget.spend(conflict.len() * if self.recorder.is_on() { 100 } else { 4 })?;
        if self.interpolate(&conflict, solver, budget)? {
            return Ok(());
        }
        let mut lits: Vec<Lit> = conflict.iter().map(|((lit, _), _)| !*lit).collect();
        lits.sort_unstable();
        lits.dedup();
        solver.add_conflict(&lits, &self.recorder.lemma(|| self.identity(&conflict)));
        self.epoch.count_conflict(solver);
        Ok(())
    }

    fn identity(&self, conflict: &Farkas<Reason>) -> Identity {
        let (mut products, mut constant) = (Vec::new(), Rational::zero());
        for ((lit, bounded), multiplier) in conflict {
            let (distance, value) = self.distance(*lit);
            let (own, form) = (&distance.factors[0].0.poly, self.forms.poly(*bounded));
            if self.threshold(*lit).is_some_and(|threshold| threshold.0 == *bounded) {
                constant += value * multiplier;
                products.push(distance.scaled(multiplier.clone()));
            } else {
                // The form is the literal's polynomial times a monomial, and both are primitive.
                let cofactor =
                    form.terms()[0].0.divide(&own.terms()[0].0).expect("it is a multiple");
                let product = Product::of(distance.factors[0].0.clone());
                products.push(product.times_any(Poly::term(cofactor, multiplier.clone())));
            }
        }
        products.push(Product::constant(constant));
        Identity::new(products)
    }

    /// Judges a complete assignment that [`passes`](Self::passes).
    pub fn judge(&mut self, solver: &mut Solver, budget: &Budget) -> Result<Judgement, Stopped> {
        let values = self.forms.simplex.solution(budget)?;
        let mut model = self.forms.model(&values);
        let implicant = solver.implicant();
        budget.spend(8 * solver.vars().len())?;
        let (mut broken, mut splits) = (Vec::new(), Vec::new());
        for &lit in &implicant {
            let Some((unknown, relation, value)) = self.threshold(lit) else { continue };
            let poly = || self.forms.offset(unknown, value);
            if relation == Relation::Ne && values[unknown.index()] == *value {
                splits.push(Identity::trichotomy(&poly()));
            } else if !self.forms.poly(unknown).is_linear()
                && !relation.holds(model.sign(&poly(), budget)?)
            {
                broken.push(lit);
            }
        }
        if !splits.is_empty() {
            splits.into_iter().try_for_each(|split| self.add_lemma(split, solver, budget))?;
            return Ok(Judgement::Refined);
        }
        Ok(if broken.is_empty() {
            Judgement::Model(model)
        } else {
            Judgement::Spurious(Spurious { values, implicant, broken })
        })
    }
}

pub enum Judgement {
    Model(Model),
    /// A disequation has been split.
    Refined,
    Spurious(Spurious),
}

/// A solution in which some products are not the products of their factors.
pub struct Spurious {
    /// By unknown.
    pub values: Vec<Rational>,
    /// Literals that imply the input.
    pub implicant: Vec<Lit>,
    /// Those of them that are false at the values of the variables.
    pub broken: Vec<Lit>,
}
