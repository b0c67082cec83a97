//! Conditions on the sign of any polynomial, as engines and lemmas state them.

use std::ops::Not;

use crate::poly::Poly;

use super::{Atom, Formula, Relation};

/// `poly relation 0` for any polynomial. Its [`formula`](Self::formula) is the normal form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub poly: Poly,
    pub relation: Relation,
}

impl Constraint {
    pub fn new(poly: Poly, relation: Relation) -> Self {
        Constraint { poly, relation }
    }

    /// Says nothing of `poly`: a cofactor, or the base of a square.
    pub fn any(poly: Poly) -> Self {
        Constraint { poly, relation: Relation::Any }
    }

    pub fn formula(&self) -> Formula {
        Formula::atom(&self.poly, self.relation)
    }
}

impl Not for Constraint {
    type Output = Constraint;

    fn not(self) -> Constraint {
        Constraint { poly: self.poly, relation: !self.relation }
    }
}

impl From<Atom<'_>> for Constraint {
    fn from(atom: Atom) -> Self {
        Constraint::new(Poly::clone(atom.poly), atom.relation)
    }
}

impl Relation {
    pub(crate) fn implies(self, other: Self) -> bool {
        self.and(other) == self
    }

    /// The relation of `-p`, where `p` has this one.
    pub(crate) fn mirrored(self) -> Self {
        self * Relation::Lt
    }
}
