//! Adds up the cuts of a relaxation exactly, and draws bounds from the sum.
//!
//! What the floating-point multipliers leave of a column is cancelled by one of its bounds
//! (Neumaier and Shcherbina, 2004). Where it has none, the multipliers are corrected.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_integer::Integer;
use num_traits::float::FloatCore;
use num_traits::{Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::num::{Approximate, FloatInterval, Int, Rational, RationalExt, Sign};
use crate::proof::{Identity, Product};

use super::cut::Cut;
use super::lifting::Lifting;
use super::region::{Halt, LOWER, Limit, Region, UPPER, sign};

/// An integer times a power of two.
#[derive(Clone, Default)]
struct Dyadic(Int, i64);

impl Dyadic {
    fn of(x: f64) -> Self {
        let (mantissa, exponent, sign) = x.integer_decode();
        let zeros = mantissa.trailing_zeros() % 64;
        Dyadic(
            Int::from((mantissa >> zeros) as i64 * i64::from(sign)),
            i64::from(exponent) + i64::from(zeros),
        )
    }

    fn times(&self, other: &Dyadic) -> Self {
        Dyadic(&self.0 * &other.0, self.1 + other.1)
    }

    fn add(&mut self, other: Dyadic) {
        if self.0.is_zero() {
            *self = other;
        } else if !other.0.is_zero() {
            let low = self.1.min(other.1);
            *self = Dyadic(
                (&self.0 << (self.1 - low) as u64) + (other.0 << (other.1 - low) as u64),
                low,
            );
        }
    }

    fn rational(&self) -> Rational {
        Rational::dyadic(self.0.clone(), self.1)
    }

    fn enclosure(&self) -> FloatInterval {
        (&self.rational()).into()
    }
}

/// The slacks of the cuts, times positive multipliers, are identically `total`.
pub struct Combination {
    cuts: Vec<(Cut, Dyadic)>,
    total: Dyadic,
    /// The first cut, if it is not known to hold. Then only that cut can be concluded on.
    is_first_unknown: bool,
}

type Residual = (BTreeMap<usize, Dyadic>, Dyadic);

fn residual(
    cuts: &[(Cut, Dyadic)],
    lifting: &Lifting,
    budget: &Budget,
) -> Result<Residual, Stopped> {
    let (mut nodes, mut total) = (BTreeMap::<usize, Dyadic>::new(), Dyadic::default());
    for (cut, multiplier) in cuts {
        let (terms, [a, b]) = cut.slack();
        budget.spend(40 * (1 + terms.len()))?;
        total.add(multiplier.times(&Dyadic::of(a)).times(&Dyadic::of(b)));
        terms.iter().for_each(|&(node, c)| {
            nodes.entry(node).or_default().add(multiplier.times(&Dyadic::of(c)))
        });
    }
    let mut columns = BTreeMap::<usize, Dyadic>::new();
    for (node, Dyadic(factor, shift)) in nodes {
        let node = &lifting.nodes[node];
        budget.spend(20 * (1 + node.terms.len()))?;
        total.add(Dyadic(&factor * &node.constant, shift));
        node.terms.iter().for_each(|(part, c)| {
            columns.entry(*part).or_default().add(Dyadic(&factor * c, shift))
        });
    }
    columns.retain(|_, left| !left.0.is_zero());
    Ok((columns, total))
}

/// The bound whose slack cancels this much of a column.
fn cancelling(region: &Region, node: usize, left: &Dyadic) -> Option<Limit> {
    region.limit(node, if left.0.is_positive() { UPPER } else { LOWER })
}

impl Combination {
    /// With a `target`, the multipliers make up that node as seen from that side.
    pub fn new(
        multipliers: &[(Cut, f64)],
        target: Option<(usize, usize)>,
        region: &Region,
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let lifting = &*region.lifting;
        let known = target.map(|(node, side)| {
            (region.limit(node, 1 - side), Limit { node, side: 1 - side, value: 0.0 })
        });
        let first = known.map(|(known, made_up)| (Cut::Bound(known.unwrap_or(made_up)), 1.0));
        let on_column = |cut: &Cut| match cut {
            Cut::Bound(limit) => lifting.nodes[limit.node].column.map(|_| limit.node),
            _ => None,
        };
        // A bound that has since been tightened has lost its proof.
        let is_current =
            |cut: &Cut| cut.limits().iter().all(|l| region.limit(l.node, l.side) == Some(*l));
        let kept = multipliers
            .iter()
            .filter(|(cut, y)| on_column(cut).is_none() && y.is_finite() && is_current(cut));
        let mut cuts: Vec<_> =
            first.iter().chain(kept).map(|&(cut, y)| (cut, Dyadic::of(y))).collect();
        let (mut columns, mut total) = residual(&cuts, lifting, budget)?;
        if columns.iter().any(|(&node, left)| cancelling(region, node, left).is_none()) {
            let is_held = |node: usize| {
                let has_room =
                    columns.get(&node).is_some_and(|left| cancelling(region, node, left).is_some());
                has_room && multipliers.iter().any(|(cut, _)| on_column(cut) == Some(node))
            };
            let loose = lifting
                .columns
                .iter()
                .copied()
                .filter(|&n| region.width(n).is_infinite() && !is_held(n));
            let (loose, fixed) = (loose.collect::<Vec<_>>(), usize::from(first.is_some()));
            let Some(corrected) = correct(&cuts, fixed, &loose, lifting, budget)? else {
                return Ok(None);
            };
            (columns, total) = residual(&corrected, lifting, budget)?;
            cuts = corrected;
        }
        for (node, left) in columns {
            let Some(limit) = cancelling(region, node, &left) else { return Ok(None) };
            total.add(left.times(&Dyadic::of(limit.value)));
            cuts.push((Cut::Bound(limit), Dyadic(left.0.abs(), left.1)));
        }
        Ok(Some(Combination { cuts, total, is_first_unknown: matches!(known, Some((None, _))) }))
    }

    /// Refutes the region if the total is negative. Otherwise no slack exceeds the total over its
    /// multiplier, which bounds the target, and each node that is held at a bound.
    pub fn apply(self, region: &mut Region, budget: &Budget) -> Result<(), Halt> {
        let (this, total) = (Arc::new(self), Dyadic::clone);
        let limits = |skipped: Option<usize>| -> Vec<Limit> {
            let others = this.cuts.iter().enumerate().filter(|(at, _)| Some(*at) != skipped);
            others
                .filter(|_| region.recorder.is_on())
                .flat_map(|(_, (cut, _))| cut.limits())
                .copied()
                .collect()
        };
        if this.total.0.sign() == Sign::Negative && !this.is_first_unknown {
            let sum = this.clone();
            return Err(Halt::Empty(
                region.by_lemma(None, &limits(None), move |l| sum.identity(None, l).into()),
            ));
        }
        let (rough, mut found) = (this.total.enclosure().high, Vec::new());
        for (at, (cut, multiplier)) in
            this.cuts.iter().enumerate().filter(|(at, _)| *at == 0 || !this.is_first_unknown)
        {
            let &Cut::Bound(Limit { node, side, value }) = cut else { continue };
            let (by, share) = (multiplier.enclosure(), if at == 0 { 1e-4 } else { 0.05 });
            budget.spend(30)?;
            let guess = Limit { node, side: 1 - side, value: value + sign(side) * rough / by.high };
            if by.low <= 0.0 || !region.gains(guess, share) {
                continue;
            }
            // Seen from the side of the cut, the node is at most `top / multiplier`.
            let mut top = total(&this.total);
            top.add(multiplier.times(&Dyadic::of(sign(side) * value)));
            let top = top.enclosure().high;
            let most = if top == 0.0 { 0.0 } else { (top / by.low).max(top / by.high).next_up() };
            let limit = Limit { value: sign(side) * most, ..guess };
            if region.gains(limit, share) {
                let sum = this.clone();
                let lemma =
                    move |lifting: &Lifting| sum.identity(Some((at, limit)), lifting).into();
                found.push((limit, region.by_lemma(Some(limit), &limits(Some(at)), lemma)));
            }
        }
        found.into_iter().try_for_each(|(limit, proof)| region.set(limit, proof))
    }

    /// The sum as an identity. One cut may give way to the denial of a limit that it implies.
    fn identity(&self, denied: Option<(usize, Limit)>, lifting: &Lifting) -> Identity {
        let (mut products, mut constant) = (Vec::new(), -self.total.rational());
        for (at, (cut, multiplier)) in self.cuts.iter().enumerate() {
            let mut product = cut.product(lifting);
            if let (Some((_, new)), Cut::Bound(old)) = (denied.filter(|denied| denied.0 == at), cut)
            {
                product = -Cut::Bound(new).product(lifting);
                product.factors[0].0.relation = !product.factors[0].0.relation;
                let value = |limit: &Limit| Dyadic::of(sign(old.side) * limit.value).rational();
                constant += multiplier.rational() * (value(&new) - value(old));
            }
            products.push(product.scaled(multiplier.rational()));
        }
        Identity::new(products.into_iter().chain([Product::constant(constant)]))
    }
}

/// Multipliers near those of `cuts`, but for a common factor, that leave nothing of the `loose`
/// columns. The first `fixed` of them only take that factor.
fn correct(
    cuts: &[(Cut, Dyadic)],
    fixed: usize,
    loose: &[usize],
    lifting: &Lifting,
    budget: &Budget,
) -> Result<Option<Vec<(Cut, Dyadic)>>, Stopped> {
    // Each equation is in the factors by which the multipliers change.
    let mut equations = vec![BTreeMap::<usize, Rational>::new(); loose.len()];
    for (at, cut) in cuts.iter().enumerate() {
        for (node, part) in residual(std::slice::from_ref(cut), lifting, budget)?.0 {
            loose
                .binary_search(&node)
                .into_iter()
                .for_each(|row| _ = equations[row].insert(at, part.rational()));
        }
    }
    equations.sort_by_key(|equation| std::cmp::Reverse(equation.len()));
    let mut solved = Vec::new();
    while let Some(equation) = equations.pop() {
        let size = |at: &usize| equation[at].to_f64().abs();
        let Some(pivot) = equation
            .keys()
            .copied()
            .filter(|&at| at >= fixed)
            .max_by(|a, b| size(a).total_cmp(&size(b)))
        else {
            if equation.is_empty() { continue } else { return Ok(None) }
        };
        for other in &mut equations {
            let Some(factor) = other.get(&pivot).map(|entry| entry / &equation[&pivot]) else {
                continue;
            };
            budget.spend(equation.len() * (200 + factor.bits() as usize))?;
            equation
                .iter()
                .for_each(|(&at, entry)| *other.entry(at).or_default() -= &factor * entry);
            other.retain(|_, entry| !entry.is_zero());
        }
        solved.push((pivot, equation));
    }
    let mut factors = vec![Rational::int(1); cuts.len()];
    for (pivot, equation) in solved.into_iter().rev() {
        budget.spend(300 * equation.len())?;
        let others = equation
            .iter()
            .filter(|(at, _)| **at != pivot)
            .map(|(&at, entry)| entry * &factors[at]);
        factors[pivot] = -others.sum::<Rational>() / &equation[&pivot];
    }
    let common = factors.iter().fold(Int::ONE, |lcm, factor| lcm.lcm(factor.denom()));
    let shift = -(common.bits() as i64);
    let scaled = cuts.iter().zip(&factors).filter(|(_, factor)| !factor.is_zero());
    let scaled = scaled
        .map(|((cut, y), factor)| (*cut, y.times(&Dyadic((factor * &common).to_integer(), shift))));
    Ok((!factors.iter().any(Signed::is_negative)).then(|| scaled.collect()))
}
