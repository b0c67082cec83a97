//! Eliminates variables that equations give as polynomials in the others.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::{Constraint, Formula, Relation};
use crate::num::{Int, Sign};
use crate::poly::{Poly, Var};
use crate::proof::{Identity, Product, Proof};
use crate::tactic::{Case, Context, Replacement};

/// An equation that is linear in `var`, with a number as the coefficient.
#[derive(Clone)]
pub struct Solution {
    var: Var,
    equation: Fact,
    /// The equation's polynomial, with the sign that makes `coefficient` positive.
    poly: Poly,
    coefficient: Int,
}

impl Solution {
    /// `None` unless `equation` has that form.
    pub fn new(equation: &Fact, var: Var) -> Option<Self> {
        let atom =
            equation.atom().filter(|a| a.relation == Relation::Eq && a.poly.degree_in(var) == 1)?;
        let coefficient = atom.poly.coefficient_in(var, 1).as_constant()?;
        let (poly, coefficient) = match coefficient.sign() {
            Sign::Negative => (-&**atom.poly, -coefficient),
            _ => (Poly::clone(atom.poly), coefficient),
        };
        Some(Solution { var, equation: equation.clone(), poly, coefficient })
    }

    /// A polynomial without the variable that has the sign of `poly`. Adds to `lemmas` the clauses
    /// that say so for `relation`.
    fn apply(
        &self,
        poly: Poly,
        relation: Relation,
        lemmas: &mut Vec<Proof>,
        cx: &Context,
    ) -> Result<Poly, Stopped> {
        let division = poly.pseudo_divide(&self.poly, self.var, cx.budget)?;
        if cx.recorder.is_on() {
            lemmas.push(self.equation.proof.clone());
            lemmas.extend([relation, !relation].map(|relation| {
                let zero = Product::of(Constraint::new(self.poly.clone(), Relation::Eq));
                let old = Product::of(Constraint::new(poly.clone(), relation));
                let new = Product::of(Constraint::new(division.remainder.clone(), !relation));
                let scale = self.coefficient.pow(division.power);
                cx.recorder.lemma(|| {
                    Identity::new([
                        -old.scaled(scale),
                        zero.times_any(division.quotient.clone()),
                        new,
                    ])
                })
            }));
        }
        Ok(division.remainder)
    }
}

impl Context<'_> {
    /// Substitutes `solutions` throughout `case`, and drops their equations. No solved variable
    /// may occur in another's equation.
    pub(crate) fn substitute(
        &self,
        case: &Case,
        solutions: Vec<Solution>,
    ) -> Result<Case, Stopped> {
        let by_var: FxHashMap<Var, &Solution> = solutions.iter().map(|s| (s.var, s)).collect();
        let used: FxHashSet<&Formula> = solutions.iter().map(|s| &s.equation.formula).collect();
        let others: Vec<_> =
            case.facts().iter().filter(|f| !used.contains(&f.formula)).cloned().collect();
        let facts = self.rewrite(&others, |leaf| {
            let Some(atom) = leaf.as_atom() else { return Ok(None) };
            let mut relevant = atom.poly.vars().iter().filter_map(|var| by_var.get(var)).peekable();
            if relevant.peek().is_none() {
                return Ok(None);
            }
            let mut lemmas = Vec::new();
            let poly = relevant.try_fold(Poly::clone(atom.poly), |poly, solution| {
                solution.apply(poly, atom.relation, &mut lemmas, self)
            })?;
            Ok(Some(Replacement { formula: Formula::atom(&poly, atom.relation), lemmas }))
        })?;
        Ok(case.with_facts(facts, self.recorder).with_repair(move |model, budget| {
            solutions
                .iter()
                .try_for_each(|solution| model.solve_for(solution.var, &solution.poly, budget))
        }))
    }
}

/// The variables that occur only as a term of degree one, with their coefficients.
pub fn lone_terms(poly: &Poly) -> Vec<(Var, &Int)> {
    let (linear, nonlinear): (Vec<_>, Vec<_>) =
        poly.terms().iter().partition(|(monomial, _)| monomial.degree() == 1);
    let entangled: FxHashSet<_> =
        nonlinear.iter().flat_map(|(m, _)| m.powers()).map(|(var, _)| var).collect();
    let terms = linear
        .into_iter()
        .flat_map(|(monomial, c)| monomial.powers().map(move |(var, _)| (var, c)));
    terms.filter(|(var, _)| !entangled.contains(var)).collect()
}
