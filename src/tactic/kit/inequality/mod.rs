//! What the tactics for inequalities share: roots read off their equations, and the signs of
//! denominators.

mod clear;
mod homogenise;
mod symmetry;

use crate::budget::{Stopped, TICKS_PER_STEP};
use crate::engine::Fact;
use crate::engine::hypothesis::conclude;
use crate::engine::positivity::{Cover, by_signs, by_subdivision};
use crate::logic::{Constraint, Formula, Relation};
use crate::num::Sign;
use crate::poly::{Poly, Var};
use crate::proof::{Product, Proof};
use crate::tactic::{Case, Context, Outcome, Procedure};

pub use clear::clear_denominators;
pub use homogenise::radical_sum;
pub use symmetry::order_variables;

/// What the strategy gets for a side question.
const SIDE_TICKS: u64 = 30_000 * TICKS_PER_STEP;

/// A variable that is not negative, with `bottom * var^index = top`.
#[derive(Clone)]
pub struct Root {
    pub var: Var,
    pub index: u32,
    pub top: Poly,
    pub bottom: Poly,
    pub equation: Formula,
}

/// The roots of a case, whether the reader or the user gave them variables. An equation that treats
/// two variables alike, such as that of a sphere, makes a root of neither.
pub fn roots(case: &Case, cx: &Context) -> Result<Vec<Root>, Stopped> {
    let mut roots: Vec<Root> = Vec::new();
    for (fact, atom) in case.equations() {
        cx.budget.spend((atom.poly.weight() + 5 * case.facts().len()) * atom.poly.vars().len())?;
        let mut shapes = Vec::new();
        for &var in atom.poly.vars() {
            if let [(index @ 2.., bottom), (0, rest)] = &atom.poly.layers(var)[..] {
                let (top, bottom) = match bottom.leading_coefficient().sign() {
                    Sign::Negative => (rest.clone(), -bottom),
                    _ => (-rest, bottom.clone()),
                };
                shapes.push(Root {
                    var,
                    index: *index,
                    top,
                    bottom,
                    equation: fact.formula.clone(),
                });
            }
        }
        let own = |root: &Root| atom.poly.coefficient_in(root.var, root.index);
        let is_alone =
            |root: &Root| shapes.iter().all(|o| o.var == root.var || own(o) != own(root));
        let has_sign = |root: &Root| {
            let signs =
                [Relation::Ge, Relation::Gt].map(|r| Formula::atom(&Poly::var(root.var), r));
            case.formulas().any(|formula| signs.contains(formula))
        };
        let uses =
            |root: &Root| case.equations().filter(|(_, e)| e.poly.contains(root.var)).count();
        let is_new = |root: &Root| roots.iter().all(|old| old.var != root.var);
        let candidates = shapes.iter().rev().filter(|r| is_alone(r) && has_sign(r) && is_new(r));
        roots.extend(candidates.min_by_key(|root| uses(root)).cloned());
    }
    Ok(roots)
}

/// The facts of a case, and those that have been derived from them.
pub struct Ledger<'a> {
    pub facts: Vec<Fact>,
    case: &'a Case,
    by: &'a dyn Procedure,
    cx: &'a Context<'a>,
}

impl<'a> Ledger<'a> {
    pub fn new(case: &'a Case, by: &'a dyn Procedure, cx: &'a Context<'a>) -> Self {
        Ledger { facts: case.facts().to_vec(), case, by, cx }
    }

    fn has(&self, formula: &Formula) -> bool {
        formula.is_true() || self.facts.iter().any(|fact| fact.formula == *formula)
    }

    /// Adds `claim`, whose negation `products` refute.
    fn derive(&mut self, claim: &Constraint, products: impl FnOnce() -> Vec<Product>) {
        let formula = claim.formula();
        if !self.has(&formula) {
            let proof = conclude([formula.clone()], &self.facts, self.cx.recorder, products);
            self.facts.push(Fact { formula, proof });
        }
    }

    /// Adds `claim` if the atoms on its polynomial imply it.
    fn follows(&mut self, claim: &Constraint) -> bool {
        let formula = claim.formula();
        let Some(own) = formula.as_atom().filter(|_| !self.has(&formula)) else {
            return !formula.is_false();
        };
        let same =
            || self.facts.iter().filter(|fact| fact.atom().is_some_and(|a| a.poly == own.poly));
        let known = same().filter_map(Fact::atom).fold(Relation::Any, |all, a| all.and(a.relation));
        if !known.implies(own.relation) {
            return false;
        }
        let proof = self.cx.recorder.propagate([formula.clone()], same().map(|fact| &fact.proof));
        self.facts.push(Fact { formula, proof });
        true
    }

    /// Adds that `poly` is not zero, if it divides a polynomial that is not.
    fn shows_nonzero(&mut self, poly: &Poly) -> Result<bool, Stopped> {
        let (claim, primitive) = (Constraint::new(poly.clone(), Relation::Ne), poly.primitive().1);
        if self.follows(&claim) {
            return Ok(true);
        }
        for fact in self.facts.clone() {
            let Some(atom) = fact.atom().filter(|atom| atom.relation.is_strict()) else { continue };
            if let Some(cofactor) = atom.poly.divide_exact(&primitive, self.cx.budget)? {
                let zero =
                    Product::of(Constraint::new(primitive, Relation::Eq)).times_any(cofactor);
                self.derive(&claim, || vec![Product::of(atom), -zero]);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds `claim` if `refute` can refute its negation, which it gets as the last fact.
    fn shows(
        &mut self,
        claim: &Constraint,
        refute: impl FnOnce(&Self, Fact) -> Result<Option<Proof>, Stopped>,
    ) -> Result<bool, Stopped> {
        let (formula, recorder) = (claim.formula(), self.cx.recorder);
        if self.follows(claim) || formula.is_false() {
            return Ok(!formula.is_false());
        }
        let Some(proof) = refute(self, Fact::assumed(!&formula, recorder))? else {
            return Ok(false);
        };
        self.facts.push(Fact { proof: recorder.discharge(&!&formula, &proof), formula });
        Ok(true)
    }

    /// Adds `claim` if the linear inequalities imply it, as the signs of coefficients show.
    fn shows_plainly(&mut self, claim: &Constraint) -> Result<bool, Stopped> {
        self.shows(claim, |ledger, denial| {
            let (Context { recorder, budget, .. }, own) = (ledger.cx, claim.poly.vars());
            let is_relevant = |fact: &&Fact| {
                fact.atom().is_some_and(|a| {
                    a.poly.is_linear() && a.poly.vars().iter().any(|v| own.contains(v))
                })
            };
            let facts: Vec<_> =
                ledger.facts.iter().filter(is_relevant).cloned().chain([denial]).collect();
            match by_signs(&facts, *recorder, budget)? {
                None => by_subdivision(&facts, Cover::Simplices, 30, *recorder, budget),
                found => Ok(found),
            }
        })
    }

    /// Adds that `poly` is positive, if that is plain.
    fn shows_positive(&mut self, poly: &Poly) -> Result<bool, Stopped> {
        let with = |relation| Constraint::new(poly.clone(), relation);
        Ok(self.follows(&with(Relation::Gt))
            || self.shows_nonzero(poly)?
                && self.shows_plainly(&with(Relation::Ge))?
                && self.follows(&with(Relation::Gt))
            || self.shows_plainly(&with(Relation::Gt))?)
    }

    /// Adds that `poly` is positive, if need be by the strategy.
    fn establish(&mut self, poly: &Poly) -> Result<bool, Stopped> {
        let claim = Constraint::new(poly.clone(), Relation::Gt);
        Ok(self.shows_positive(poly)?
            || self.shows(&claim, |ledger, denial| ledger.refute(&[denial]))?)
    }

    /// Has the strategy refute the case together with `more`, if it can do so quickly.
    pub fn refute(&self, more: &[Fact]) -> Result<Option<Proof>, Stopped> {
        let is_linear = |fact: &&Fact| fact.atom().is_some_and(|atom| atom.poly.is_linear());
        let more = self.facts.iter().filter(is_linear).chain(more).cloned();
        let case = self.case.and(more, self.cx.recorder).detached();
        Ok(match self.cx.budget.within(SIDE_TICKS, || self.by.run(&case, self.cx))? {
            Some(Outcome::Refuted(proof)) => Some(proof),
            _ => None,
        })
    }
}
