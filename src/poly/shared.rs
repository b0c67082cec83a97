//! Hash-consed polynomials, which remember what is costly to work out about them.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::OnceLock;

use super::{Poly, Var};
use crate::intern::{Interned, Table};
use crate::num::Int;

static POLYS: Table<Entry> = Table::new();

/// A polynomial as `unit` times a product of powers. Zero has the unit 0 and no factors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factors {
    /// The content, with the sign of the leading coefficient.
    pub unit: Int,
    /// Ascending, coprime and primitive, with positive leading coefficients.
    pub factors: Vec<(SharedPoly, u32)>,
}

pub(super) struct Entry {
    poly: Poly,
    vars: OnceLock<Box<[Var]>>,
    /// `None` if the polynomial is its own only factor: an entry that held itself would never go.
    /// The checker never reads it.
    pub factors: OnceLock<Option<Factors>>,
}

impl PartialEq for Entry {
    fn eq(&self, other: &Entry) -> bool {
        self.poly == other.poly
    }
}

impl Eq for Entry {}

impl Hash for Entry {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.poly.hash(state);
    }
}

/// A polynomial that is cloned, hashed and tested for equality in constant time.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SharedPoly(pub(super) Interned<Entry>);

impl SharedPoly {
    /// The one handle to `poly`.
    pub fn new(mut poly: Poly) -> SharedPoly {
        poly.terms.shrink_to_fit();
        SharedPoly(POLYS.intern(Entry { poly, vars: OnceLock::new(), factors: OnceLock::new() }))
    }

    /// The variables that occur, in ascending order.
    pub fn vars(&self) -> &[Var] {
        self.0.vars.get_or_init(|| self.0.poly.vars().into())
    }

    /// Whether `var` occurs.
    pub fn contains(&self, var: Var) -> bool {
        self.vars().binary_search(&var).is_ok()
    }
}

impl From<Poly> for SharedPoly {
    fn from(poly: Poly) -> SharedPoly {
        SharedPoly::new(poly)
    }
}

impl Deref for SharedPoly {
    type Target = Poly;

    fn deref(&self) -> &Poly {
        &self.0.poly
    }
}

impl fmt::Debug for SharedPoly {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.poly.fmt(f)
    }
}
