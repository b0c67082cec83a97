//! The facts of arithmetic that a proof may use. Each shows that some literals cannot all hold.

use std::sync::Arc;

use num_traits::One;

use crate::logic::{Constraint, Formula, Relation};
use crate::num::{Int, Rational};
use crate::poly::{Poly, Var};

use super::{Projection, RootOf};

/// Why a clause holds for all real values of its variables.
#[derive(Clone, Debug)]
pub enum Lemma {
    Identity(Identity),
    Interval(IntervalBound),
    Cell(Cell),
}

impl Lemma {
    /// The clause that it proves.
    pub fn clause(&self) -> Vec<Formula> {
        let denied: Vec<Formula> = match self {
            Lemma::Identity(identity) => identity.constraints().map(Constraint::formula).collect(),
            Lemma::Interval(bound) => bound.constraints.iter().map(Constraint::formula).collect(),
            Lemma::Cell(cell) => return cell.clause.clone(),
        };
        let mut seen = rustc_hash::FxHashSet::default();
        denied.into_iter().filter(|f| !f.is_true() && seen.insert(f.clone())).map(|f| !f).collect()
    }
}

impl From<Identity> for Lemma {
    fn from(identity: Identity) -> Self {
        Lemma::Identity(identity)
    }
}

impl From<IntervalBound> for Lemma {
    fn from(bound: IntervalBound) -> Self {
        Lemma::Interval(bound)
    }
}

/// A sum of products that is the zero polynomial, although the signs of the factors say that it
/// cannot be zero: all products are on one side of zero and one of them strictly, or one is not
/// zero and all the others are. So the constraints on the factors cannot all hold.
///
/// To derive a constraint, put its negation among the factors.
#[derive(Clone, Debug, Default)]
pub struct Identity {
    pub products: Vec<Product>,
}

impl Identity {
    pub fn new(products: impl IntoIterator<Item = Product>) -> Self {
        Identity { products: products.into_iter().collect() }
    }

    /// `poly` is negative, zero or positive: if it is not zero, its square is positive.
    pub fn trichotomy(poly: &Poly) -> Self {
        let with = |relation| Constraint::new(poly.clone(), relation);
        let square = Product::constant(Int::one()).times_power(with(Relation::Ne), 2);
        Identity::new([square, -Product::of(with(Relation::Ge)).times(with(Relation::Le))])
    }

    /// The constraints that it refutes, with repeats.
    pub fn constraints(&self) -> impl Iterator<Item = &Constraint> {
        let factors = self.products.iter().flat_map(|product| &product.factors);
        factors.map(|(constraint, _)| constraint).filter(|c| c.relation != Relation::Any)
    }
}

/// A number times powers of polynomials, each with what is assumed of its sign.
#[derive(Clone, Debug)]
pub struct Product {
    pub coefficient: Rational,
    pub factors: Vec<(Constraint, u32)>,
}

impl Product {
    pub fn constant(coefficient: impl Into<Rational>) -> Self {
        Product { coefficient: coefficient.into(), factors: Vec::new() }
    }

    pub fn of(constraint: impl Into<Constraint>) -> Self {
        Self::constant(Int::one()).times(constraint)
    }

    pub fn times(self, constraint: impl Into<Constraint>) -> Self {
        self.times_power(constraint, 1)
    }

    pub fn times_power(mut self, constraint: impl Into<Constraint>, exponent: u32) -> Self {
        self.factors.push((constraint.into(), exponent));
        self
    }

    /// Times a polynomial of unknown sign, as the cofactor of an equation is.
    pub fn times_any(self, poly: Poly) -> Self {
        self.times(Constraint::any(poly))
    }

    pub fn times_square(self, poly: Poly) -> Self {
        self.times_power(Constraint::any(poly), 2)
    }

    pub fn scaled(mut self, factor: impl Into<Rational>) -> Self {
        self.coefficient *= factor.into();
        self
    }

    /// The signs that it can have.
    pub fn relation(&self) -> Relation {
        let signs = self.factors.iter().map(|(factor, exponent)| factor.relation.pow(*exponent));
        signs.fold(self.coefficient.numer().sign().into(), |product, factor| product * factor)
    }
}

impl std::ops::Neg for Product {
    type Output = Product;

    fn neg(self) -> Product {
        self.scaled(-Int::one())
    }
}

/// Interval arithmetic refutes `constraints`.
///
/// `shape` is a polynomial in which variable number `i` stands for `operands[i]`. A constraint on
/// `a*p + b`, for numbers `a` and `b`, bounds `p`. The interval of `shape`, taken term by term over
/// the bounds on the operands, misses the bounds on the whole. A step backwards through an
/// operation is this step forwards, from the negation of the new bound.
#[derive(Clone, Debug)]
pub struct IntervalBound {
    pub constraints: Vec<Constraint>,
    pub operands: Vec<Poly>,
    pub shape: Poly,
}

/// Some literals have no solution in the last variable at any point of a cylindrical cell.
///
/// The negation of `clause` implies the bounds of every level. Its literals that mention the last
/// variable have no common solution over a point of the cell. `docs/certificates.md` gives the conditions
/// under which that carries over to the whole cell.
#[derive(Clone, Debug)]
pub struct Cell {
    pub clause: Vec<Formula>,
    /// Every variable that a polynomial mentions but the last, lowest first.
    pub levels: Vec<CellLevel>,
    pub last: Var,
    /// The polynomials that the cell keeps invariant.
    pub projections: Vec<Arc<Projection>>,
}

#[derive(Clone, Debug)]
pub struct CellLevel {
    pub var: Var,
    pub bounds: CellBounds,
}

/// Where a variable lies, over the levels below it.
#[derive(Clone, Debug)]
pub enum CellBounds {
    Section(RootOf),
    Sector(Option<RootOf>, Option<RootOf>),
}
