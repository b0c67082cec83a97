//! Taking a formula apart at its connective, and putting it together over other operands.

use std::ops::Not;

use rustc_hash::FxHashMap;

use super::{Exists, Formula, Shape, postorder};

impl Formula {
    /// Whether a quantifier stands in it, other than within the definition of a variable.
    pub fn is_quantified(&self) -> bool {
        self.quantified
    }

    /// Its quantifier, whatever its polarity.
    pub fn as_exists(&self) -> Option<&Exists> {
        if let Shape::Exists(exists) = self.shape() { Some(exists) } else { None }
    }

    /// The positive subformulas of `roots`, once each, operands first.
    pub fn subformulas<'a>(roots: impl IntoIterator<Item = &'a Formula>) -> Vec<Formula> {
        Self::nodes(roots).into_iter().map(Self::positive).collect()
    }

    /// As [`subformulas`](Self::subformulas), with those under quantifiers too.
    pub fn all_subformulas<'a>(roots: impl IntoIterator<Item = &'a Formula>) -> Vec<Formula> {
        postorder(roots.into_iter().map(Self::positive), |formula| {
            let body = formula.as_exists().map(|exists| &exists.body);
            formula.operands().iter().chain(body).map(Self::positive).collect::<Vec<_>>()
        })
    }

    pub fn implies(premise: Formula, conclusion: Formula) -> Self {
        Self::or([!premise, conclusion])
    }

    /// Whether it has no connective but negation.
    pub fn is_literal(&self) -> bool {
        self.operands().is_empty()
    }

    /// The operands, if this is a conjunction.
    pub fn conjuncts(&self) -> Option<&[Formula]> {
        (matches!(self.shape(), Shape::And(_)) && !self.is_negated()).then(|| self.operands())
    }

    /// The operands, if this is a disjunction.
    pub fn disjuncts(&self) -> Option<Vec<Formula>> {
        (matches!(self.shape(), Shape::And(_)) && self.is_negated())
            .then(|| self.operands().iter().map(Not::not).collect())
    }

    /// The same connective and polarity over other operands.
    pub fn with_operands(&self, operands: Vec<Formula>) -> Self {
        let rebuilt = match (self.shape(), &operands[..]) {
            (Shape::And(_), _) => Self::and(operands),
            (Shape::Iff(_), [a, b]) => Self::iff(a.clone(), b.clone()),
            (Shape::Ite(_), [c, a, b]) => Self::ite(c.clone(), a.clone(), b.clone()),
            _ => self.positive(),
        };
        rebuilt.negated_if(self.is_negated())
    }

    /// This formula's entry in a table that is keyed by positive formulas, with its polarity.
    pub fn image_in(&self, images: &FxHashMap<Formula, Formula>) -> Formula {
        match images.get(&self.positive()) {
            Some(image) => image.clone().negated_if(self.is_negated()),
            None => self.clone(),
        }
    }
}
