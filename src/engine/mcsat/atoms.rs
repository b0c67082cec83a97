//! The atoms that the search tracks, and how many of each one's variables are still open.

use crate::engine::cell::Sample;
use crate::engine::sat::BoolVar;
use crate::logic::{Formula, Shape};
use crate::poly::{SharedPoly, Var};

/// The polynomial of a sign atom or a root atom.
pub fn poly_of(formula: &Formula) -> Option<&SharedPoly> {
    match formula.shape() {
        Shape::Sign(poly, _) => Some(poly),
        Shape::Root(atom) => Some(&atom.poly),
        _ => None,
    }
}

pub struct Atoms {
    /// By real variable.
    occurrences: Vec<Vec<BoolVar>>,
    /// By Boolean variable, for those that are tracked.
    open: Vec<Option<u32>>,
}

impl Atoms {
    pub fn new(width: usize) -> Self {
        Atoms { occurrences: vec![Vec::new(); width], open: Vec::new() }
    }

    /// How many of its variables have no value, if it is tracked.
    pub fn open(&self, atom: BoolVar) -> Option<u32> {
        *self.open.get(atom.index())?
    }

    pub fn track(&mut self, atom: BoolVar, poly: &SharedPoly, sample: &Sample) {
        if self.open.len() <= atom.index() {
            self.open.resize(atom.index() + 1, None);
        }
        let open = poly.vars().iter().filter(|&&var| sample.rank(var).is_none());
        self.open[atom.index()] = Some(open.count() as u32);
        poly.vars().iter().for_each(|var| self.occurrences[var.index()].push(atom));
    }

    /// Stops tracking the atoms that are not `wanted`.
    pub fn retain(&mut self, wanted: &[bool]) {
        for (open, _) in self.open.iter_mut().zip(wanted).filter(|(_, wanted)| !**wanted) {
            *open = None;
        }
        self.occurrences.iter_mut().for_each(|atoms| atoms.retain(|atom| wanted[atom.index()]));
    }

    pub fn containing(&self, var: Var) -> &[BoolVar] {
        &self.occurrences[var.index()]
    }

    /// Notes that `var` has got a value, or lost it.
    pub fn update(&mut self, var: Var, has_value: bool) {
        for atom in &self.occurrences[var.index()] {
            if let Some(open) = &mut self.open[atom.index()] {
                *open = if has_value { *open - 1 } else { *open + 1 };
            }
        }
    }
}
