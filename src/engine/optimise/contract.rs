//! Narrows a region by interval arithmetic, forwards and backwards through each sum and product.
//!
//! Every operation is rounded outwards, but zeros stay exact, since signs rest on them.

use crate::budget::Budget;
use crate::num::FloatInterval;

use super::lifting::Link;
use super::region::{Halt, LOWER, Limit, Region, Through, UPPER, sign};

const MAX_ROUNDS: usize = 10;
/// The share of its width by which a node must narrow.
const LEAST_GAIN: f64 = 0.02;
/// A bound is never this close to zero without being zero.
const TINY: f64 = 1e-60;

pub fn contract(region: &mut Region, budget: &Budget) -> Result<(), Halt> {
    let lifting = region.lifting.clone();
    for _ in 0..MAX_ROUNDS {
        let mut is_new = vec![false; lifting.nodes.len()];
        if region.narrowed.is_empty() {
            break;
        }
        region.narrowed.drain(..).for_each(|node| is_new[node] = true);
        for &link in &lifting.links {
            if is_new[link.whole] || link.factors.iter().any(|&node| is_new[node]) {
                budget.spend(15)?;
                if link.is_square() {
                    square(region, link)?
                } else {
                    product(region, link)?
                }
                region.narrowed.iter().rev().take(6).for_each(|&node| is_new[node] = true);
            }
        }
        for (at, node) in lifting.nodes.iter().enumerate().filter(|(_, node)| node.column.is_none())
        {
            if is_new[at] || node.terms.iter().any(|(term, _)| is_new[*term]) {
                budget.spend(10 + 4 * node.terms.len())?;
                [LOWER, UPPER].into_iter().try_for_each(|side| sum(region, at, side))?;
            }
        }
    }
    region.narrowed.clear();
    Ok(())
}

/// At most `a + b`, where neither is positive infinity.
fn add_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum - a == b && sum - b == a { sum } else { sum.next_down() }
}

fn mul_down(a: f64, b: f64) -> f64 {
    match a * b {
        _ if a == 0.0 || b == 0.0 => 0.0,
        product if a.abs() == 1.0 || b.abs() == 1.0 => product,
        product => product.next_down(),
    }
}

fn div_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b.abs() == 1.0 || b.is_infinite() { a / b } else { (a / b).next_down() }
}

fn least_product(a: [f64; 2], b: [f64; 2]) -> f64 {
    mul_down(a[0], b[0])
        .min(mul_down(a[0], b[1]))
        .min(mul_down(a[1], b[0]))
        .min(mul_down(a[1], b[1]))
}

/// The range of the node if `side` is the lower one, and else that of its negative.
fn seen_from(region: &Region, node: usize, side: usize) -> [f64; 2] {
    let [low, high] = region.ranges[node];
    if side == LOWER { [low, high] } else { [-high, -low] }
}

/// The limit that puts the node, seen from `side`, at or above `least`, if that is a gain.
fn gain(region: &Region, node: usize, side: usize, least: f64) -> Option<Limit> {
    let least = if least.abs() >= TINY || least.is_nan() {
        least
    } else if least >= 0.0 {
        0.0
    } else {
        -TINY
    };
    Some(Limit { node, side, value: sign(side) * least })
        .filter(|&limit| region.gains(limit, LEAST_GAIN))
}

fn both(node: usize) -> [(usize, usize); 2] {
    [(node, LOWER), (node, UPPER)]
}

fn product(region: &mut Region, link: Link) -> Result<(), Halt> {
    let (Link { whole, factors: [a, b] }, through) = (link, Through::Link(link));
    for side in [LOWER, UPPER] {
        let least = least_product(seen_from(region, a, side), region.ranges[b]);
        if let Some(limit) = gain(region, whole, side, least) {
            region.derive(limit, [both(a), both(b)].as_flattened(), through)?;
        }
        for (node, other) in [(a, b), (b, a)] {
            // Seen from this side, the other factor is not negative.
            let Some(facing) = (0..2).find(|&at| seen_from(region, other, at)[0] >= 0.0) else {
                continue;
            };
            let ([near, far], from) = (seen_from(region, other, facing), side ^ facing);
            let dividend = seen_from(region, whole, from)[0];
            let divisor = if dividend > 0.0 { far } else { near };
            if divisor > 0.0
                && let Some(limit) = gain(region, node, side, div_down(dividend, divisor))
            {
                region.derive(limit, &[(other, LOWER), (other, UPPER), (whole, from)], through)?;
            }
        }
    }
    Ok(())
}

fn square(region: &mut Region, link: Link) -> Result<(), Halt> {
    let (Link { whole, factors: [base, _] }, through) = (link, Through::Link(link));
    let [low, high] = region.ranges[base];
    let (near, far) = (low.max(-high).max(0.0), high.max(-low));
    for (side, least) in [(LOWER, mul_down(near, near)), (UPPER, mul_down(-far, far))] {
        if let Some(limit) = gain(region, whole, side, least) {
            region.derive(limit, &both(base), through)?;
        }
    }
    let [inner, outer] = region.ranges[whole].map(f64::sqrt);
    let (inner, outer) = (inner.next_down(), if outer > 0.0 { outer.next_up() } else { outer });
    for side in [LOWER, UPPER] {
        if let Some(limit) = gain(region, base, side, -outer) {
            region.derive(limit, &[(whole, UPPER)], through)?;
        }
        let is_past_gap = inner > 0.0 && seen_from(region, base, side)[0] > -inner;
        if is_past_gap && let Some(limit) = gain(region, base, side, inner) {
            region.derive(limit, &[(whole, LOWER), (base, side)], through)?;
        }
    }
    Ok(())
}

/// The terms of a sum, less the sum, are zero. Seen from `side`, each is at most what the others lack.
fn sum(region: &mut Region, at: usize, side: usize) -> Result<(), Halt> {
    let lifting = region.lifting.clone();
    let (terms, constant) = &lifting.nodes[at].floats;
    let facing = |c: FloatInterval| if side == LOWER { [c.low, c.high] } else { [-c.high, -c.low] };
    let terms = || terms.iter().map(|&(n, c)| (n, facing(c))).chain([(at, [-sign(side); 2])]);
    let used = |factor: [f64; 2]| usize::from(factor[0] < 0.0);
    let (mut total, mut unbounded) = (facing(*constant)[0], 0);
    for (node, factor) in terms() {
        match least_product(factor, region.ranges[node]) {
            f64::NEG_INFINITY => unbounded += 1,
            least => total = add_down(total, least),
        }
    }
    for (node, factor) in terms().filter(|_| unbounded < 2) {
        let others = match (least_product(factor, region.ranges[node]), unbounded) {
            (f64::NEG_INFINITY, _) => total,
            (least, 0) => add_down(total, -least),
            _ => continue,
        };
        let least = div_down(others, factor[0].abs()).min(div_down(others, factor[1].abs()));
        if let Some(limit) = gain(region, node, 1 - used(factor), least) {
            let from = terms().filter(|term| term.0 != node && region.recorder.is_on());
            let from: Vec<_> = from.map(|(other, factor)| (other, used(factor))).collect();
            region.derive(limit, &from, Through::Sum(at))?;
        }
    }
    Ok(())
}
