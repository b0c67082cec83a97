//! Lowers one batch of assertions after another, without going again through what they share.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};

use super::{Formula, Lowering, Scaled, Term, Vars, postorder};

enum Image {
    Formula(Formula),
    Real(Scaled),
    /// A real term is kept only once a later batch uses it, because the polynomials of all the
    /// partial sums of a long sum are much larger than the sum.
    Met,
}

/// What terms have been lowered to, over one table of variables.
#[derive(Default)]
pub struct Lowered {
    images: FxHashMap<Term, Image>,
    /// The keys of `images`, oldest first.
    order: Vec<Term>,
}

impl Lowered {
    /// The number of terms that it holds.
    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// Forgets all but the oldest `len` terms.
    pub fn truncate(&mut self, len: usize) {
        self.order.drain(len..).for_each(|term| _ = self.images.remove(&term));
    }

    /// Lowers Boolean terms, to the formulas that a new [`Lowering`] would give.
    pub fn formulas(
        &mut self,
        terms: &[Term],
        vars: &Vars,
        budget: &Budget,
    ) -> Result<Vec<Formula>, Stopped> {
        let (mut lowering, mut roots) = (Lowering::new(vars, budget), terms.to_vec());
        let is_met = |term: &&Term| matches!(self.images.get(*term), Some(Image::Met));
        let reached = postorder(terms, |&term| {
            let is_kept = matches!(self.images.get(term), Some(Image::Formula(_) | Image::Real(_)));
            let operands = if is_kept { &[] } else { term.operands() };
            operands.iter().filter(|operand| !operand.operands().is_empty())
        });
        budget.spend(10 * reached.len())?;
        let mut new = Vec::new();
        for term in reached {
            match self.images.get(term) {
                Some(Image::Formula(f)) => _ = lowering.formulas.insert(term.clone(), f.clone()),
                Some(Image::Real(value)) => _ = lowering.reals.insert(term.clone(), value.clone()),
                Some(Image::Met) => {}
                None => {
                    roots.extend(term.operands().iter().filter(is_met).cloned());
                    new.push(term);
                }
            }
        }
        lowering.lower_all(&roots)?;
        for term in roots.drain(terms.len()..) {
            if let Some(value) = lowering.reals.remove(&term) {
                self.images.insert(term, Image::Real(value));
            }
        }
        for term in new {
            let image = lowering.formulas.get(term).cloned().map_or(Image::Met, Image::Formula);
            self.images.insert(term.clone(), image);
            self.order.push(term.clone());
        }
        Ok(terms.iter().map(|term| lowering.formulas[term].clone()).collect())
    }
}
