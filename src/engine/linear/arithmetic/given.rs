//! Linear arithmetic under given values for some variables, asked again and again.
//!
//! The values are bounds of the simplex. Where a conflict uses them, the sum of its other bounds is
//! an atom on the given variables alone, and that atom stands in the clause for them.

use num_integer::Integer;

use crate::budget::{Budget, Stopped};
use crate::engine::Verdict;
use crate::engine::linear::forms::Reason;
use crate::engine::sat::{Check, Lifetime, Lit, Rewind, Solver, Theory};
use crate::engine::simplex::{Bound, Delta, Farkas, Side, Unknown};
use crate::logic::{Constraint, Formula, Model, Relation, Shape};
use crate::num::{Int, Rational};
use crate::poly::{Monomial, Poly, SharedPoly, Var};
use crate::proof::{Identity, Product, Proof, Recorder};

use super::Arithmetic;

pub struct Given {
    /// Ascending.
    vars: Vec<Var>,
    /// It stands on the trail for the bounds, and is in no clause.
    anchor: Lit,
    bounds: Vec<(Unknown, Rational)>,
}

impl Given {
    pub fn fixes(&self, poly: &SharedPoly) -> bool {
        poly.vars().iter().all(|var| self.vars.binary_search(var).is_ok())
    }
}

/// Decides linear clauses at one value of the given variables after another.
pub struct Inquirer {
    pub solver: Solver,
    theory: Under,
}

struct Under {
    arithmetic: Arithmetic,
    model: Model,
}

impl Inquirer {
    pub fn new(
        mut solver: Solver,
        given: &[Var],
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (mut vars, anchor) = (given.to_vec(), solver.literal(&Formula::constant(true)));
        vars.sort_unstable();
        let given = Some(Given { vars, anchor, bounds: Vec::new() });
        let arithmetic = Arithmetic::of(&solver, given, recorder, budget)?;
        Ok(Inquirer { solver, theory: Under { arithmetic, model: Model::default() } })
    }

    /// The given values must be rational. The proof of `Unsat` concludes [`Solver::blame`].
    pub fn run_at(&mut self, model: &Model, budget: &Budget) -> Result<Verdict, Stopped> {
        self.solver.forget_given();
        self.theory.model = model.clone();
        Ok(self.solver.solve(&mut self.theory, budget)?.expect("the simplex decides linear atoms"))
    }

    /// Adds a valid clause for good.
    pub fn learn(
        &mut self,
        clause: &[Formula],
        proof: Proof,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let Inquirer { solver, theory: Under { arithmetic, .. } } = self;
        solver.forget_given();
        let lits: Vec<_> = clause.iter().map(|formula| solver.literal(formula)).collect();
        arithmetic.register(solver, budget)?;
        lits.iter().for_each(|&lit| arithmetic.need(lit, solver));
        solver.add_clause(lits, proof, Lifetime::Input);
        Ok(())
    }
}

impl Theory for Under {
    fn rewind(&mut self, to: Rewind) {
        self.arithmetic.rewind(to);
    }

    fn check(&mut self, solver: &mut Solver, all: bool, budget: &Budget) -> Result<Check, Stopped> {
        if solver.level() > 0 {
            return self.arithmetic.check(solver, all, budget);
        }
        if self.arithmetic.passes(solver, budget)? {
            self.give(solver, budget)?;
        }
        Ok(Check::Refined)
    }

    fn phase(&mut self, saved: Lit) -> Lit {
        self.arithmetic.phase(saved)
    }
}

impl Under {
    /// Opens level 1 with all the given values.
    fn give(&mut self, solver: &mut Solver, budget: &Budget) -> Result<(), Stopped> {
        let Arithmetic { given: Some(given), forms, .. } = &mut self.arithmetic else {
            return Ok(());
        };
        let bound = |&var: &Var| {
            Some((forms.find(&Monomial::var(var))?, self.model.real(var).as_rational()?.clone()))
        };
        given.bounds = given.vars.iter().filter_map(bound).collect();
        solver.open_level();
        solver.give(given.anchor);
        budget.spend(30 * given.vars.len() + 4 * solver.vars().len())?;
        for var in solver.vars() {
            let is_fixed = match solver.meaning(var).shape() {
                Shape::Sign(poly, _) => given.fixes(poly),
                Shape::Bool(var) => given.vars.binary_search(var).is_ok(),
                _ => false,
            };
            if is_fixed {
                solver.give(var.is(self.model.holds(solver.meaning(var), budget)?));
            }
        }
        Ok(())
    }
}

impl Arithmetic {
    /// Asserts the given values, if `lit` stands for them.
    pub(super) fn assert_given(&mut self, lit: Lit) -> Option<Farkas<Reason>> {
        let given = self.given.as_ref().filter(|given| given.anchor == lit)?;
        given.bounds.iter().find_map(|(unknown, value)| {
            [Side::Lower, Side::Upper].into_iter().find_map(|side| {
                let bound = Bound { value: Delta::new(value.clone(), 0), reason: (lit, *unknown) };
                self.forms.simplex.assert(*unknown, side, bound)
            })
        })
    }

    /// Learns from `conflict` if it uses a given value, and says whether it does.
    pub(super) fn interpolate(
        &mut self,
        conflict: &Farkas<Reason>,
        solver: &mut Solver,
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let Some(Given { anchor, .. }) = self.given else { return Ok(false) };
        let own: Vec<_> = conflict.iter().filter(|((lit, _), _)| *lit != anchor).collect();
        if own.len() == conflict.len() {
            return Ok(false);
        }
        let weighted =
            |((lit, _), weight): &&(Reason, Int)| self.distance(*lit).0.scaled(weight.clone());
        let products: Vec<Product> = own.iter().map(weighted).collect();
        let scale = products.iter().fold(Int::ONE, |scale, p| scale.lcm(p.coefficient.denom()));
        let (mut sum, mut relation) = (Poly::zero(), Relation::Eq);
        for product in &products {
            let poly = &product.factors[0].0.poly;
            budget.spend(50 + 10 * poly.weight() + sum.weight())?;
            sum += poly.scale(&(&product.coefficient * &scale).to_integer());
            if product.relation().is_strict() || relation == Relation::Eq {
                relation = product.relation();
            }
        }
        let interpolant = Constraint::new(sum, relation);
        let mut lits: Vec<Lit> = own.iter().map(|((lit, _), _)| !*lit).collect();
        if !interpolant.poly.is_constant() {
            let lit = solver.literal(&interpolant.formula());
            self.register(solver, budget)?;
            solver.give(!lit);
            lits.push(lit);
        }
        lits.sort_unstable();
        lits.dedup();
        let proof = self.recorder.lemma(|| {
            let scaled = products.into_iter().map(|product| product.scaled(scale.clone()));
            Identity::new(scaled.chain([-Product::of(!interpolant)]))
        });
        solver.add_conflict(&lits, &proof);
        Ok(true)
    }
}
