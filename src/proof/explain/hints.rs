//! What the prover's proof has found that a shorter one can use.

use crate::poly::Poly;

use super::super::{Lemma, Outline, Rule};

/// The most hints, and the most terms that one may have.
const MAX_HINTS: usize = 200;
const MAX_TERMS: usize = 24;

/// The short polynomials that its identities square.
pub fn squares(outline: &Outline) -> Vec<Poly> {
    let identities = outline.lines.iter().filter_map(|line| match &line.step().rule {
        Rule::Lemma(lemma) if let Lemma::Identity(identity) = &**lemma => Some(identity),
        _ => None,
    });
    let factors = identities.flat_map(|identity| &identity.products).flat_map(|p| &p.factors);
    let squared =
        factors.filter(|(c, power)| power % 2 == 0 && (2..=MAX_TERMS).contains(&c.poly.len()));
    let mut seen = std::collections::BTreeSet::new();
    let polys = squared.map(|(constraint, _)| constraint.poly.primitive().1);
    polys.filter(|poly| seen.insert(poly.clone())).take(MAX_HINTS).collect()
}
