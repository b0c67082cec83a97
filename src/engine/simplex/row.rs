//! One equation of a tableau, over the integers and without a common factor.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Delta, Unknown};
use crate::num::{Approximate, Int};

/// `scale * basic = Σ coefficient * unknown`. The tableau knows which unknown is the basic one.
#[derive(Clone, Debug)]
pub struct Row {
    /// Positive.
    pub scale: Int,
    /// Ascending, with no zero coefficient.
    pub terms: Vec<(Unknown, Int)>,
    /// The present value of the right side.
    pub sum: Delta,
}

impl Default for Row {
    fn default() -> Self {
        Row { scale: Int::ONE, terms: Vec::new(), sum: Delta::zero() }
    }
}

/// What a substitution did to the unknowns of a row.
pub trait Changes {
    fn entered(&mut self, _: Unknown) {}
    fn left(&mut self, _: Unknown) {}
}

impl Changes for () {}

impl Row {
    #[inline]
    pub fn coefficient(&self, unknown: Unknown) -> Option<&Int> {
        self.position(unknown).map(|at| &self.terms[at].1)
    }

    #[inline]
    pub fn position(&self, unknown: Unknown) -> Option<usize> {
        self.terms.binary_search_by_key(&unknown, |term| term.0).ok()
    }

    /// The ticks that one pass over it takes.
    pub fn weight(&self) -> usize {
        let words = self.terms.first().map_or(1, |term| term.1.words()).max(self.scale.words());
        (self.terms.len() + 4) * if words == 1 { 1 } else { 4 * Int::product_cost(words, words) }
    }

    /// About the reciprocal of the distance from the present values to those where the basic
    /// unknown is `target`. It only orders rows, so an overflow does no harm.
    pub fn nearness(&self, target: &Delta) -> f64 {
        let scale = self.scale.approximate();
        let squares: f64 = self.terms.iter().map(|term| term.1.approximate()).map(|c| c * c).sum();
        let gap = self.sum.real.to_f64() - scale * target.real.to_f64();
        // `min` also replaces a NaN, whose bits differ between processors.
        ((squares + scale * scale).sqrt() / gap.abs()).min(1e9)
    }

    /// Turns the row of `basic` into the row of `unknown`, but for its sum.
    pub fn solve_for(&mut self, unknown: Unknown, basic: Unknown) {
        let at = self.position(unknown).expect("a pivot is not zero");
        let pivot = self.terms.remove(at).1;
        let scale = std::mem::replace(&mut self.scale, pivot.abs());
        let at = self.terms.partition_point(|term| term.0 < basic);
        self.terms.insert(at, (basic, -scale));
        if pivot.is_positive() {
            self.terms.iter_mut().for_each(|term| term.1 = -std::mem::take(&mut term.1));
        }
    }

    /// Replaces `unknown` by its `definition`, while its value grows by `shift / definition.scale`.
    /// `spare` is an empty vector that lends its storage.
    pub fn substitute(
        &mut self,
        unknown: Unknown,
        definition: &Row,
        shift: &Delta,
        spare: &mut Vec<(Unknown, Int)>,
        changes: &mut impl Changes,
    ) {
        let Some(at) = self.position(unknown) else { return };
        let mut theirs = self.terms.remove(at).1;
        let mut mine = definition.scale.clone();
        if !mine.is_one() {
            let common = mine.gcd(&theirs);
            mine /= &common;
            theirs /= &common;
        }
        if !mine.is_one() {
            self.terms.iter_mut().for_each(|term| term.1 *= &mine);
            self.scale *= &mine;
            self.sum = self.sum.times(&mine);
        }
        self.sum.add_multiple(&theirs, shift);

        let (mut at, mut has_zero) = (0, false);
        let terms = &mut self.terms[..];
        for (other, coefficient) in &definition.terms {
            while at < terms.len() && terms[at].0 < *other {
                at += 1;
            }
            match terms.get_mut(at) {
                Some((own, sum)) if own == other => {
                    sum.add_product(&theirs, coefficient);
                    if sum.is_zero() {
                        changes.left(*other);
                        has_zero = true;
                    }
                }
                _ => {
                    changes.entered(*other);
                    spare.push((*other, &theirs * coefficient));
                }
            }
        }
        if has_zero {
            self.terms.retain(|term| !term.1.is_zero());
        }
        self.merge(spare);
        self.remove_content();
    }

    /// Takes in ascending terms on other unknowns, from the far end, so that each term moves once.
    fn merge(&mut self, new: &mut Vec<(Unknown, Int)>) {
        let mut end = self.terms.len();
        self.terms.resize_with(end + new.len(), || (Unknown(0), Int::ZERO));
        let terms = &mut self.terms[..];
        while let Some(term) = new.pop() {
            while end > 0 && terms[end - 1].0 > term.0 {
                terms.swap(end - 1, end + new.len());
                end -= 1;
            }
            terms[end + new.len()] = term;
        }
    }

    fn remove_content(&mut self) {
        let mut content = self.scale.clone();
        for (_, coefficient) in &self.terms {
            if content.is_one() {
                return;
            }
            content = content.gcd(coefficient);
        }
        if !content.is_one() {
            self.terms.iter_mut().for_each(|term| term.1 /= &content);
            self.scale /= &content;
            self.sum.divide(&content);
        }
    }
}
