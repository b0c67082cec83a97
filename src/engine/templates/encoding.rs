//! Constraints on parameters and multipliers that make a conflict contradictory, by the theorems of
//! Farkas, Handelman and Putinar (Chatterjee and others, "PolyQEnt", 2025).
//!
//! They say that a sum of the conditions, each times a weight, is the zero polynomial in the states.
//! No summand can be negative where the conditions hold, and one is positive, so they hold nowhere.
//! The denied conclusion has the weight 1, or 0 where the premises contradict each other.

use std::collections::BTreeMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Formula, Relation, Sort, Vars};
use crate::num::Int;
use crate::poly::{Monomial, Poly, Var};

use super::Conflict;

/// Products of more factors, or monomials of a higher degree, are left out once there are this many.
const MAX_PRODUCTS: usize = 400;
const MAX_SQUARED_MONOMIALS: usize = 15;
/// The most conditions with parameters whose weights are chosen by cases.
const MAX_CHOSEN: usize = 3;

/// The sums of squares that weight the conditions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Squares {
    /// Only numbers.
    None,
    /// Those whose Gram matrix is diagonally dominant, which is a linear condition.
    Dominant,
    /// All, by an unknown Cholesky factor.
    Any,
}

/// The form of the sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    /// Whether it has products of conditions.
    pub products: bool,
    pub squares: Squares,
    /// Whether a premise with parameters has an unknown weight. If not, its weight is 0 or 1, or
    /// also -1 for an equation, so that no parameter is multiplied by an unknown.
    pub bilinear: bool,
    /// Its degree in the states, where that of the conditions is not higher.
    pub degree: u32,
}

/// A polynomial in states, parameters and multipliers, as it is built.
struct Sum<'a> {
    terms: Vec<(Monomial, Int)>,
    /// What must hold of the multipliers.
    signs: Vec<Formula>,
    /// The multipliers of the summands that are positive.
    strict: Vec<Var>,
    vars: &'a Vars,
    budget: &'a Budget,
}

impl Sum<'_> {
    fn unknown(&self) -> Var {
        self.vars.bind("multiplier", Sort::Real)
    }

    fn add(&mut self, poly: &Poly, weight: &Poly) -> Result<(), Stopped> {
        self.budget.spend(100 + 10 * poly.len())?;
        self.terms.extend_from_slice(poly.times(weight, self.budget)?.terms());
        Ok(())
    }

    /// Adds an unknown multiple of `condition` that is not negative.
    fn add_multiple(&mut self, condition: &Constraint) -> Result<(), Stopped> {
        let multiplier = self.unknown();
        if condition.relation != Relation::Eq {
            self.signs.push(Formula::atom(&Poly::var(multiplier), Relation::Ge));
        }
        self.strict.extend(condition.relation.is_strict().then_some(multiplier));
        self.add(&condition.poly, &Poly::var(multiplier))
    }

    /// Adds `poly` times an unknown sum of squares of polynomials over `basis`.
    fn add_squares(&mut self, poly: &Poly, basis: &[Poly], kind: Squares) -> Result<(), Stopped> {
        for (index, first) in basis.iter().enumerate().filter(|_| basis.len() > 1) {
            if kind == Squares::Any {
                let term = |monomial: &Poly| monomial * &Poly::var(self.unknown());
                let root = basis[..=index].iter().fold(Poly::zero(), |sum, m| &sum + &term(m));
                self.add(poly, &root.pow(2, self.budget)?)?;
                continue;
            }
            let pairs = basis[..index].iter().flat_map(|other| [first + other, first - other]);
            for root in pairs.chain([first.clone()]) {
                let product = poly.times(&(&root * &root), self.budget)?;
                self.add_multiple(&Constraint::new(product, Relation::Ge))?;
            }
        }
        Ok(())
    }
}

impl Encoding {
    /// A formula on the parameters and some new variables, under which no state is in `conflict`.
    pub fn encode(
        &self,
        conflict: &Conflict,
        vars: &Vars,
        budget: &Budget,
    ) -> Result<Formula, Stopped> {
        let degrees = conflict.conditions.iter().map(|c| conflict.degree_of(&c.poly));
        let degree = degrees.fold(self.degree, u32::max);
        let (mut chosen, mut weighted): (Vec<_>, Vec<_>) =
            conflict.conditions.iter().partition(|c| conflict.has_parameter(&c.poly));
        // The denied conclusion comes last, and a conclusion is seldom strict.
        chosen.sort_by_key(|condition| condition.relation.is_strict());
        let kept = if self.bilinear { 1 } else { MAX_CHOSEN };
        let others = chosen.drain(..chosen.len().saturating_sub(kept));
        weighted.extend(others.filter(|_| self.bilinear));

        let mut sum =
            Sum { terms: Vec::new(), signs: Vec::new(), strict: Vec::new(), vars, budget };
        let (equations, inequalities): (Vec<_>, Vec<_>) =
            weighted.into_iter().partition(|condition| condition.relation == Relation::Eq);
        let room = |poly: &Poly| degree - conflict.degree_of(poly);
        for product in self.products_of(&inequalities, conflict, degree, budget)? {
            sum.add_multiple(&product)?;
        }
        for Constraint { poly, .. } in equations {
            for monomial in monomials(&conflict.states, room(poly), MAX_PRODUCTS) {
                sum.add_multiple(&Constraint::new(poly * &monomial, Relation::Eq))?;
            }
        }
        if self.squares != Squares::None {
            for poly in inequalities.iter().map(|c| &c.poly).chain([&Poly::one()]) {
                let basis = monomials(&conflict.states, room(poly) / 2, MAX_SQUARED_MONOMIALS);
                sum.add_squares(poly, &basis, self.squares)?;
            }
        }

        let strict = sum.strict.iter().map(|&var| (Monomial::var(var), Int::ONE));
        let is_positive = Formula::atom(&Poly::from_terms(strict), Relation::Gt);
        let mut ways = Vec::new();
        for choice in choices(&chosen).into_iter().skip(usize::from(!self.bilinear)) {
            let terms = sum.terms.iter().chain(choice.poly.terms());
            let equations = coefficients(terms, conflict, budget)?;
            let equations = equations.iter().map(|poly| Formula::atom(poly, Relation::Eq));
            let positive = (!choice.relation.is_strict()).then(|| is_positive.clone());
            ways.push(Formula::and(equations.chain(positive)));
        }
        sum.signs.push(Formula::or(ways));
        Ok(Formula::or([!Formula::and(conflict.guards.clone()), Formula::and(sum.signs)]))
    }

    /// The products of `factors` up to `degree`, the empty one included.
    fn products_of(
        &self,
        factors: &[&Constraint],
        conflict: &Conflict,
        degree: u32,
        budget: &Budget,
    ) -> Result<Vec<Constraint>, Stopped> {
        let one = Constraint::new(Poly::one(), Relation::Gt);
        let (mut all, mut layer) = (vec![one.clone()], vec![(0, one)]);
        for length in 1..=if self.products { degree } else { 1 } {
            let mut next = Vec::new();
            for (first, product) in &layer {
                let room = degree - conflict.degree_of(&product.poly);
                let is_parametric = conflict.has_parameter(&product.poly);
                for (index, Constraint { poly, relation }) in
                    factors.iter().enumerate().skip(*first)
                {
                    budget.spend(20 + poly.weight())?;
                    if conflict.degree_of(poly) > room
                        || is_parametric && conflict.has_parameter(poly)
                    {
                        continue;
                    }
                    if length > 1 && all.len() + next.len() >= MAX_PRODUCTS {
                        return Ok(all);
                    }
                    let poly = product.poly.times(poly, budget)?;
                    next.push((index, Constraint::new(poly, product.relation * *relation)));
                }
            }
            if next.is_empty() {
                break;
            }
            all.extend(next.iter().map(|(_, product)| product.clone()));
            layer = next;
        }
        Ok(all)
    }
}

/// The sums of `conditions` with weights 0 and 1, and -1 for equations. The empty sum is first.
fn choices(conditions: &[&Constraint]) -> Vec<Constraint> {
    let mut sums = vec![Constraint::new(Poly::zero(), Relation::Ge)];
    for Constraint { poly, relation } in conditions.iter().rev() {
        for sum in sums.clone() {
            let sign = if relation.is_strict() { Relation::Gt } else { sum.relation };
            sums.push(Constraint::new(&sum.poly + poly, sign));
            if *relation == Relation::Eq {
                sums.push(Constraint::new(&sum.poly - poly, sign));
            }
        }
    }
    sums
}

/// The coefficients of a sum of terms, as a polynomial in the states.
fn coefficients<'a>(
    terms: impl Iterator<Item = &'a (Monomial, Int)>,
    conflict: &Conflict,
    budget: &Budget,
) -> Result<Vec<Poly>, Stopped> {
    let mut groups: BTreeMap<Monomial, Vec<(Monomial, Int)>> = BTreeMap::new();
    for (monomial, coefficient) in terms {
        budget.spend(30)?;
        let part = |of_states| {
            let powers = monomial.powers().filter(|&(var, _)| conflict.is_state(var) == of_states);
            Monomial::from_powers(powers)
        };
        groups.entry(part(true)).or_default().push((part(false), coefficient.clone()));
    }
    Ok(groups.into_values().map(Poly::from_terms).collect())
}

/// The monomials in `vars` up to `degree`, or up to the last degree that keeps them within `most`.
fn monomials(vars: &[Var], degree: u32, most: usize) -> Vec<Poly> {
    let (mut all, mut layer) = (vec![Monomial::one()], vec![(0, Monomial::one())]);
    for _ in 0..degree {
        let multiples = layer.iter().flat_map(|(first, monomial)| {
            (*first..vars.len()).map(move |at| (at, monomial.mul(&Monomial::var(vars[at]))))
        });
        layer = multiples.take(most).collect();
        if layer.is_empty() || all.len() + layer.len() > most {
            break;
        }
        all.extend(layer.iter().map(|(_, monomial)| monomial.clone()));
    }
    all.into_iter().map(|monomial| Poly::term(monomial, Int::ONE)).collect()
}
