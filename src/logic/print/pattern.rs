//! Finds the instances of an abbreviation among the terms that are printed.

use rustc_hash::FxHashMap;

use crate::logic::Term;

#[derive(Clone, Debug)]
pub struct Pattern {
    pub name: String,
    /// The variables of the body that match any term.
    pub parameters: Vec<Term>,
    pub body: Term,
}

impl Pattern {
    /// The arguments with which it gives `term`.
    pub(super) fn arguments<'t>(&self, term: &'t Term) -> Option<Vec<&'t Term>> {
        if self.parameters.is_empty() || self.body.op() != term.op() {
            return (self.body == *term).then(Vec::new);
        }
        let (mut images, mut stack) = (FxHashMap::default(), vec![(&self.body, term)]);
        while let Some((part, image)) = stack.pop() {
            match images.insert(part, image) {
                Some(earlier) if earlier != image => return None,
                None if !self.parameters.contains(part) => {
                    if (part.op(), part.operands().len()) != (image.op(), image.operands().len()) {
                        return None;
                    }
                    stack.extend(part.operands().iter().zip(image.operands()));
                }
                _ => {}
            }
        }
        self.parameters.iter().map(|parameter| images.get(parameter).copied()).collect()
    }
}
