//! Lets output use the abbreviations of a scope.

use crate::logic::{Pattern, Printer, Term};
use crate::problem::{Scope, parameter};

impl Scope {
    /// A printer whose text reads back in this scope.
    pub fn printer(&self) -> Printer<'_> {
        Printer::new(self.vars()).abbreviating(self.patterns())
    }

    /// The largest first. One that is too plain, such as `1` or `t^2` for any `t`, would turn up
    /// where it was never meant.
    pub fn patterns(&self) -> Vec<Pattern> {
        let mut sized = Vec::new();
        for (name, abbreviation) in self.abbreviations.iter() {
            let body = abbreviation.reading.term.clone();
            let parts = Term::subterms([&body]);
            let size = parts.iter().filter(|part| !part.operands().is_empty()).count();
            if size > usize::from(abbreviation.arity > 0) {
                let parameters = (0..abbreviation.arity).map(parameter).collect();
                sized.push((size, Pattern { name: name.clone(), parameters, body }));
            }
        }
        sized.sort_by(|(a, first), (b, second)| (b, &first.name).cmp(&(a, &second.name)));
        sized.into_iter().map(|(_, pattern)| pattern).collect()
    }
}
