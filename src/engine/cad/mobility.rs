//! Which variables of a conjunction of atoms can move a little, while the others stay.

use rustc_hash::FxHashMap;

use crate::engine::Fact;
use crate::logic::{Formula, Relation};
use crate::poly::Var;

/// For each variable that can move, its walls: the equations at which a weak atom would stop it.
#[derive(Default)]
pub struct Mobility(FxHashMap<Var, Vec<Formula>>);

impl Mobility {
    /// A wall must belong to the variable's own level, so that it is a few points of each line.
    pub fn new(atoms: &[Fact], levels: &FxHashMap<Var, usize>) -> Self {
        let atoms = || atoms.iter().filter_map(Fact::atom);
        let strict = atoms().filter(|atom| atom.relation.is_strict() && atom.poly.vars().len() > 1);
        let mut walls: FxHashMap<_, _> =
            strict.flat_map(|a| a.poly.vars()).map(|&var| (var, Vec::new())).collect();
        for atom in atoms().filter(|atom| !atom.relation.is_strict()) {
            let top = atom.poly.vars().iter().max_by_key(|var| levels[var]);
            for var in atom.poly.vars() {
                match walls.get_mut(var) {
                    Some(own) if Some(var) == top && atom.relation != Relation::Eq => {
                        own.push(Formula::primitive_atom(atom.poly, Relation::Eq));
                    }
                    _ => drop(walls.remove(var)),
                }
            }
        }
        Mobility(walls)
    }

    pub fn is_none(&self) -> bool {
        self.0.is_empty()
    }

    /// `None` if it cannot move.
    pub fn walls(&self, var: Var) -> Option<&[Formula]> {
        self.0.get(&var).map(Vec::as_slice)
    }
}
