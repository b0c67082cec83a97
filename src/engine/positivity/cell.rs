//! A region on which some linear forms are not negative, and atoms rewritten in those forms.

use std::collections::BTreeMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Relation, Scaled};
use crate::num::{Int, Rational};
use crate::poly::{Monomial, Poly, Var};
use crate::proof::Product;

/// What each variable of a rewritten polynomial stands for. By default that is itself, of any sign.
#[derive(Clone, Default)]
pub struct Coordinates(BTreeMap<Var, Constraint>);

impl Coordinates {
    pub fn set(&mut self, var: Var, form: Constraint) {
        self.0.insert(var, form);
    }

    pub fn form(&self, var: Var) -> Constraint {
        self.0.get(&var).cloned().unwrap_or_else(|| Constraint::any(Poly::var(var)))
    }

    pub fn relation(&self, var: Var) -> Relation {
        self.0.get(&var).map_or(Relation::Any, |form| form.relation)
    }

    /// The polynomial that `rewritten` stands for.
    pub fn expand(&self, rewritten: &Poly, budget: &Budget) -> Result<Poly, Stopped> {
        let Some(&var) = rewritten.vars().first() else { return Ok(rewritten.clone()) };
        let (form, mut sum) = (self.form(var).poly, Poly::zero());
        for coefficient in rewritten.coefficients_in(var).iter().rev() {
            sum = sum.times(&form, budget)? + self.expand(coefficient, budget)?;
        }
        Ok(sum)
    }

    /// The signs that `poly` can have, as far as the signs of its terms tell.
    pub fn signs(&self, poly: &Poly, budget: &Budget) -> Result<Relation, Stopped> {
        let mut total = Relation::Eq;
        for (monomial, coefficient) in poly.terms() {
            budget.spend(4 + 4 * monomial.powers().len())?;
            let factors = monomial.powers().map(|(var, exponent)| self.relation(var).pow(exponent));
            let term =
                factors.fold(coefficient.sign().into(), |sign: Relation, factor| sign * factor);
            total = match (total, term) {
                (Relation::Eq, other) | (other, Relation::Eq) => other,
                _ if total.or(term).implies(Relation::Ge) => total.and(term),
                _ if total.or(term).implies(Relation::Le) => total.and(term),
                _ => return Ok(Relation::Any),
            };
        }
        Ok(total)
    }

    /// The products that say that `whole` is `rewritten`.
    pub fn identity(&self, whole: Product, rewritten: &Poly) -> Vec<Product> {
        let product = |(monomial, coefficient): &(Monomial, Int)| {
            monomial.powers().fold(Product::constant(-coefficient), |product, (var, exponent)| {
                let form = self.form(var);
                match form.poly.as_constant() {
                    Some(value) => product.scaled(value.pow(exponent)),
                    None => product.times_power(form, exponent),
                }
            })
        };
        [whole].into_iter().chain(rewritten.terms().iter().map(product)).collect()
    }
}

/// An atom that the region has not decided yet.
#[derive(Clone)]
pub struct Open<'a> {
    pub atom: &'a Constraint,
    /// The atom's polynomial times `scale`, which is positive, in the coordinates.
    pub poly: Poly,
    pub scale: Rational,
}

/// One of the corners that span a cell. It is where its coordinate alone is not zero.
#[derive(Clone)]
pub struct Corner {
    /// A cell is a product of simplices, and this is the number of the corner's.
    pub simplex: usize,
    /// The size of the corner's homogeneous position, which tells where the middle of an edge is.
    pub weight: f64,
    /// Its barycentric coordinates in the first cell.
    position: BTreeMap<Var, f64>,
}

impl Corner {
    pub fn distance(&self, other: &Corner) -> f64 {
        let excess = |(var, share): (&Var, &f64)| share - other.position.get(var).unwrap_or(&0.0);
        self.position.iter().map(excess).filter(|&excess| excess > 0.0).sum()
    }

    /// Moves along the edge to `other`, by adding a multiple of it that has this weight.
    pub fn approach(&mut self, other: &Corner, weight: f64) {
        self.weight += weight;
        let share = weight / self.weight;
        self.position.values_mut().for_each(|own| *own *= 1.0 - share);
        for (var, theirs) in &other.position {
            *self.position.entry(*var).or_default() += share * theirs;
        }
    }
}

/// The atoms are homogeneous in the coordinates of each simplex. So their coefficients are, up to
/// positive numbers, their Bernstein coefficients.
#[derive(Clone, Default)]
pub struct Cell<'a> {
    pub coordinates: Coordinates,
    pub corners: BTreeMap<Var, Corner>,
    pub open: Vec<Open<'a>>,
    /// Homogeneous polynomials in the coordinates, whose values are wanted for something else.
    pub carried: Vec<Scaled>,
}

impl Cell<'_> {
    /// The coordinates that matter, with repeats.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        let carried = self.carried.iter().map(Scaled::numerator);
        self.open.iter().map(|open| &open.poly).chain(carried).flat_map(Poly::vars)
    }

    /// The same, ascending.
    pub fn distinct_vars(&self) -> Vec<Var> {
        self.vars().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    pub fn add_corner(&mut self, var: Var, simplex: usize, weight: f64) {
        self.corners.insert(var, Corner { simplex, weight, position: [(var, 1.0)].into() });
    }

    /// Puts `numerator / denominator` for `var`. The denominator has the constant `value`, above zero.
    pub fn substitute(
        &mut self,
        var: Var,
        [numerator, denominator]: [&Poly; 2],
        value: &Int,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        for carried in self.carried.iter_mut().filter(|carried| carried.numerator().contains(var)) {
            let growth = value.power(carried.numerator().degree_in(var), budget)?;
            let poly = carried.numerator().substitute(var, numerator, denominator, budget)?;
            *carried = Scaled::new(poly, carried.denominator() * growth);
        }
        for open in self.open.iter_mut().filter(|open| open.poly.contains(var)) {
            let growth = value.power(open.poly.degree_in(var), budget)?;
            let poly = open.poly.substitute(var, numerator, denominator, budget)?;
            budget.spend(100 + 2 * poly.weight())?;
            let content = poly.content().max(Int::ONE);
            open.scale *= Rational::new(growth, content.clone());
            open.poly =
                if content == Int::ONE { poly } else { poly.map_coefficients(|c| c / &content) };
        }
        Ok(())
    }

    /// Makes `form`, which is `linear / scale` in the coordinates, the coordinate `var`.
    pub fn replace(
        &mut self,
        var: Var,
        form: Constraint,
        linear: &Poly,
        scale: &Rational,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let slope = linear.coefficient_in(var, 1).constant_term() * scale.denom();
        let rest = linear.coefficient_in(var, 0).scale(scale.denom());
        let numerator = Poly::var(var).scale(scale.numer()) - rest;
        let (numerator, slope) =
            if slope < Int::ZERO { (-numerator, -slope) } else { (numerator, slope) };
        self.coordinates.set(var, form);
        self.substitute(var, [&numerator, &Poly::constant(slope.clone())], &slope, budget)
    }
}

/// `constraint` as `p >= 0` or `p > 0`, if it is a linear inequality.
pub fn half_space(constraint: &Constraint) -> Option<Constraint> {
    match constraint.relation {
        _ if !constraint.poly.is_linear() => None,
        Relation::Ge | Relation::Gt => Some(constraint.clone()),
        Relation::Le | Relation::Lt => {
            Some(Constraint::new(-&constraint.poly, constraint.relation.mirrored()))
        }
        _ => None,
    }
}
