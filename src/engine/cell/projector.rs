//! Factored resultants, discriminants and coefficients, each computed once.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::poly::{Poly, SharedPoly, Var};
use crate::proof::{Projection, Source};

/// The most ticks' worth of polynomials that are remembered.
const MAX_WEIGHT: usize = 1 << 22;

/// A coefficient in some variable.
pub enum Coefficient {
    Constant,
    /// Primitive, with a positive leading coefficient.
    Varying(SharedPoly),
}

#[derive(Default)]
pub struct Projector {
    projections: FxHashMap<Source, Arc<Projection>>,
    coefficients: FxHashMap<(SharedPoly, Var), Rc<[Coefficient]>>,
    weight: usize,
    is_frugal: bool,
}

impl Projector {
    /// One that takes only the [affordable](SharedPoly::affordable_factors) factors. They are enough
    /// to build a cell, which asks for no resultant of two polynomials in one variable.
    pub fn frugal() -> Self {
        Projector { is_frugal: true, ..Projector::default() }
    }

    /// The polynomial of `source`, which must not be zero, in factors. They are irreducible, unless
    /// this projector is [frugal](Self::frugal).
    pub fn project(&mut self, source: Source, budget: &Budget) -> Result<Arc<Projection>, Stopped> {
        budget.spend(5)?;
        if let Some(known) = self.projections.get(&source) {
            return Ok(known.clone());
        }
        let poly = match &source {
            Source::Plain(poly) => poly.clone(),
            Source::Discriminant(poly, var) => normal(&poly.discriminant(*var, budget)?),
            Source::Resultant(p, q, var) => normal(&p.resultant(q, *var, budget)?),
        };
        let factors = if poly.is_constant() {
            Vec::new()
        } else if self.is_frugal {
            poly.affordable_factors(budget)?
        } else {
            poly.factors(budget)?.factors.to_vec()
        };
        self.make_room(&poly);
        let projection = Arc::new(Projection { source: source.clone(), factors });
        self.projections.insert(source, projection.clone());
        Ok(projection)
    }

    /// Takes a projection that was computed elsewhere.
    pub fn adopt(&mut self, projection: Arc<Projection>) {
        self.projections.insert(projection.source.clone(), projection);
    }

    /// The coefficients in `var` that are not zero, the leading one first.
    pub fn coefficients(&mut self, poly: &SharedPoly, var: Var) -> Rc<[Coefficient]> {
        if let Some(known) = self.coefficients.get(&(poly.clone(), var)) {
            return known.clone();
        }
        let classify = |c: &Poly| {
            if c.is_constant() { Coefficient::Constant } else { Coefficient::Varying(normal(c)) }
        };
        let coefficients: Rc<[_]> = poly.layers(var).iter().map(|(_, c)| classify(c)).collect();
        self.make_room(poly);
        self.coefficients.insert((poly.clone(), var), coefficients.clone());
        coefficients
    }

    fn make_room(&mut self, poly: &Poly) {
        self.weight += 4 + poly.weight();
        if self.weight > MAX_WEIGHT {
            *self = Projector { is_frugal: self.is_frugal, ..Projector::default() };
        }
    }
}

/// The primitive part, with a positive leading coefficient.
pub fn normal(poly: &Poly) -> SharedPoly {
    SharedPoly::new(poly.primitive().1)
}
