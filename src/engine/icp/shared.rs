//! Gives an interval to each sum that several polynomials share, however they were written.
//!
//! Two polynomials share the terms whose coefficients are in one ratio: `x + y - z^2` and
//! `2*x + 2*y + w` share `x + y`. Each polynomial is then linked to the shared sums within it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::num::Int;
use crate::poly::{Monomial, Poly};

use super::network::{Network, Node};

/// The most ways in which one polynomial is written as a sum of shared parts.
const MAX_COVERS: usize = 4;

/// For each monomial, the sums that have it, with its coefficient there.
type Index = FxHashMap<Monomial, Vec<(Node, Int)>>;

impl Network {
    /// Each link is an identity, so the network stays sound if the budget stops this halfway.
    pub fn add_shared_sums(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let (sums, index) = self.sums(budget)?;
        let mut shared = Vec::new();
        for &sum in &sums {
            let common = self.common_terms(sum, &index, budget)?.into_iter();
            shared.extend(common.filter(|&(other, _)| other < sum).map(|(_, terms)| terms));
        }
        if shared.is_empty() {
            return Ok(());
        }
        for terms in shared {
            budget.spend(20 * terms.weight())?;
            self.expand(terms.primitive().1, budget)?;
        }
        let (sums, index) = self.sums(budget)?;
        for sum in sums {
            let common = self.common_terms(sum, &index, budget)?.into_iter();
            let whole = common.filter(|(part, terms)| terms.len() == self.polys[*part].len());
            let mut parts: Vec<_> = whole.collect();
            parts.sort_by_key(|(_, terms)| Reverse(terms.len()));
            let mut used = FxHashSet::default();
            for _ in 0..MAX_COVERS {
                let Some(first) = parts.iter().find(|(part, _)| !used.contains(part)) else {
                    break;
                };
                used.extend(self.cover(sum, [first].into_iter().chain(&parts), budget)?);
            }
        }
        Ok(())
    }

    /// The nodes of several terms and no constant.
    fn sums(&self, budget: &Budget) -> Result<(Vec<Node>, Index), Stopped> {
        let (mut sums, mut index) = (Vec::new(), Index::default());
        for (node, poly) in self.polys.iter().enumerate() {
            if poly.len() > 1 && poly.constant_term().is_zero() {
                budget.spend(10 * poly.len())?;
                sums.push(node);
                for (monomial, coefficient) in poly.terms() {
                    index.entry(monomial.clone()).or_default().push((node, coefficient.clone()));
                }
            }
        }
        Ok((sums, index))
    }

    /// Other sums, each with two or more terms of `sum` that are in one ratio to its own.
    fn common_terms(
        &self,
        sum: Node,
        index: &Index,
        budget: &Budget,
    ) -> Result<Vec<(Node, Poly)>, Stopped> {
        let mut overlaps: BTreeMap<Node, Vec<_>> = BTreeMap::new();
        for term in self.polys[sum].terms() {
            for (other, theirs) in index[&term.0].iter().filter(|(other, _)| *other != sum) {
                budget.spend(25)?;
                overlaps.entry(*other).or_default().push((term, theirs));
            }
        }
        let mut found = Vec::new();
        for (other, overlap) in overlaps.into_iter().filter(|(_, overlap)| overlap.len() > 1) {
            // Each ratio has a positive denominator, and is dear to reduce.
            let ratio =
                |(term @ (_, ours), theirs): (&(Monomial, Int), &Int)| match theirs.is_negative() {
                    true => (-ours, -theirs, term.clone()),
                    false => (ours.clone(), theirs.clone(), term.clone()),
                };
            let mut ratios: Vec<_> = overlap.into_iter().map(ratio).collect();
            ratios.sort_by(|a, b| (&a.0 * &b.1).cmp(&(&b.0 * &a.1)));
            let groups = ratios.chunk_by(|a, b| &a.0 * &b.1 == &b.0 * &a.1);
            let sum_of = |group: &[(_, _, (Monomial, Int))]| {
                Poly::from_terms(group.iter().map(|part| part.2.clone()))
            };
            found
                .extend(groups.filter(|group| group.len() > 1).map(|group| (other, sum_of(group))));
        }
        Ok(found)
    }

    /// Writes `sum` as those of `parts` that overlap none before them, and a rest. Gives those parts.
    fn cover<'p>(
        &mut self,
        sum: Node,
        parts: impl Iterator<Item = &'p (Node, Poly)>,
        budget: &Budget,
    ) -> Result<Vec<Node>, Stopped> {
        let (mut rest, mut summands) = (Poly::clone(&self.polys[sum]), Vec::new());
        for (part, terms) in parts {
            budget.spend(5 * rest.len() + 20)?;
            let left = &rest - terms;
            if left.len() + terms.len() == rest.len() {
                summands.push((*part, terms.primitive().0));
                rest = left;
            }
        }
        let taken = summands.iter().map(|&(part, _)| part).collect();
        if !rest.is_zero() {
            let (unit, rest) = rest.primitive();
            summands.push((self.expand(rest, budget)?, unit));
        }
        self.link_sum((sum, Int::one()), summands, Int::zero());
        Ok(taken)
    }
}
