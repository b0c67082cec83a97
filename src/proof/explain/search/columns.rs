//! The summands that a search may use.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::poly::{Monomial, Poly};

use super::super::algebra::Powers;
use super::super::means;
use super::super::symmetry::Symmetry;
use super::block::{Base, Block, Label};
use super::fit::normalize;
use super::space::{Point, Space};
use super::{Kind, Task, Weight};

const MAX_PRODUCTS: usize = 130;

pub enum Source {
    /// The number of a block, and what is squared.
    Square(usize, Base),
    Other(Kind, Powers),
}

pub struct Column {
    pub source: Source,
    /// Of length 1.
    pub vector: Vec<f64>,
    pub length: f64,
    /// Grows with the length of its text.
    pub cost: f64,
}

pub struct Columns {
    pub space: Space,
    pub blocks: Vec<Block>,
    pub all: Vec<Column>,
    seen: FxHashSet<Vec<i64>>,
}

impl Columns {
    pub fn new(task: &Task, space: Space, budget: &Budget) -> Option<Self> {
        let zeros = space.zeros(task, budget)?;
        let blocks = blocks(task, &space, &zeros, budget);
        let mut columns = Columns { space, blocks, all: Vec::new(), seen: FxHashSet::default() };
        for equation in &task.equations {
            let Some(spare) = columns.space.degree.checked_sub(equation.degree()) else { continue };
            for monomial in columns.space.monomials(spare)?.into_iter().rev() {
                let cofactor = Poly::term(monomial, 1.into());
                columns.add_other(
                    Kind::Multiple(equation.clone()),
                    vec![cofactor],
                    equation,
                    budget,
                );
            }
        }
        let shapes = shapes(task);
        for at in 0..columns.blocks.len() {
            for base in columns.blocks[at].seeds(&shapes, budget)? {
                columns.add_square(at, base, budget)?;
            }
        }
        columns.add_schur(task, budget);
        let is_signed = |monomial: &Monomial| {
            monomial
                .powers()
                .all(|(var, e)| e % 2 == 0 || task.weights.iter().any(|w| w.poly == Poly::var(var)))
        };
        // Squares are plainer, so means serve only where squares would need a multiplier or a root.
        if task.uses_means {
            budget.spend(1_000_000).ok()?;
            for instance in means::instances(&task.target, &task.equations, is_signed) {
                columns.add_other(Kind::Signed, vec![instance], &Poly::one(), budget);
            }
        }
        Some(columns)
    }

    fn add(&mut self, source: Source, mut vector: Vec<f64>, cost: f64) {
        let length = normalize(&mut vector);
        if length > 0.0
            && self.seen.insert(vector.iter().map(|x| (x * 1e9).round() as i64).collect())
        {
            self.all.push(Column { source, vector, length, cost });
        }
    }

    pub fn add_square(&mut self, block: usize, base: Base, budget: &Budget) -> Option<()> {
        let sizes = base.iter().filter(|x| **x != 0.0).map(|x| 1.0 + x.abs().ln() / 2.0);
        let cost = 3.0 + sizes.sum::<f64>();
        budget.spend(50 + 2 * self.space.len() + (cost * cost) as usize).ok()?;
        let vector = self.blocks[block].column(&base, self.space.len());
        self.add(Source::Square(block, base), vector, cost);
        Some(())
    }

    fn add_other(
        &mut self,
        kind: Kind,
        factors: Vec<Poly>,
        times: &Poly,
        budget: &Budget,
    ) -> Option<()> {
        let product = factors.iter().try_fold(times.clone(), |all, f| all.times(f, budget).ok())?;
        let mut powers = Powers::new();
        factors
            .into_iter()
            .filter(|f| !f.is_constant())
            .for_each(|f| *powers.entry(f).or_default() += 1);
        self.add(Source::Other(kind, powers), self.space.vector(&product)?, 7.0);
        Some(())
    }

    /// Schur's sums in three variables or in their products, times cyclic sums of monomials.
    fn add_schur(&mut self, task: &Task, budget: &Budget) -> Option<()> {
        let [a, b, c] = <[_; 3]>::try_from(&task.symmetry.vars[..]).ok()?.map(Poly::var);
        let is_signed = |x: &&Poly| task.weights.iter().any(|weight| weight.poly == **x);
        (task.vars.len() == 3 && [&a, &b, &c].iter().all(is_signed)).then_some(())?;
        let cycle = Symmetry::cyclic(&task.symmetry.vars);
        for [x, y, z] in [[&b * &c, &a * &c, &a * &b], [a, b, c]] {
            for power in 1..self.space.degree {
                let Some(spare) = self.space.degree.checked_sub((power + 2) * x.degree()) else {
                    break;
                };
                for monomial in self.space.monomials(spare)? {
                    let monomial = Poly::term(monomial, 1.into());
                    let sum = if task.symmetry.is_full { &task.symmetry } else { &cycle }
                        .total(&monomial);
                    let factors = vec![x.pow(power, budget).ok()?, &x - &y, &x - &z];
                    self.add_other(
                        Kind::Schur(sum.primitive().1),
                        factors,
                        &sum.primitive().1,
                        budget,
                    );
                }
            }
        }
        Some(())
    }
}

/// What people square: differences, their products, and the hypotheses. Then what the proof squares.
fn shapes(task: &Task) -> Vec<Poly> {
    let xs: Vec<_> = task.vars.iter().map(|&var| Poly::var(var)).collect();
    let mut linear: Vec<_> = xs.iter().map(|x| x - Poly::one()).collect();
    let mut others = vec![Poly::one()];
    for (at, x) in xs.iter().enumerate() {
        for y in &xs[..at] {
            linear.push(y - x);
            others.push(x + y);
            for z in xs.iter().filter(|z| *z != x && *z != y) {
                let lean = x + y - z;
                others.extend([
                    &lean - z,
                    (x - y) * &lean,
                    (x - y) * (&lean - z),
                    (z - x) * (z - y),
                ]);
                others.extend([(x - y) * (y - z) * (z - x), (x - y) * (x + y + z), lean]);
            }
        }
    }
    let weights = || task.weights.iter().map(|weight| &weight.poly).filter(|poly| poly.len() > 1);
    others.extend(weights().cloned().chain(weights().flat_map(|a| weights().map(move |b| a * b))));
    others.extend(linear.iter().flat_map(|a| [a * a, a * a * a]));
    let all = linear.into_iter().chain(others).chain(task.hints.iter().cloned());
    let mut seen = BTreeSet::new();
    all.map(|shape| shape.primitive().1)
        .filter(|shape| shape.bits() < 40 && seen.insert(shape.clone()))
        .collect()
}

/// One block for each orbit of the products of distinct hypotheses, each also times what is left
/// of the denominator by one or two of its factors.
fn blocks(task: &Task, space: &Space, zeros: &[Point], budget: &Budget) -> Vec<Block> {
    let mut products: Vec<Vec<&Weight>> = vec![Vec::new()];
    let degree =
        |product: &[&Weight]| product.iter().map(|weight| weight.poly.degree()).sum::<u32>();
    let mut at = 0;
    while at < products.len() && products.len() < MAX_PRODUCTS {
        let last = products[at]
            .last()
            .and_then(|&last| task.weights.iter().position(|w| std::ptr::eq(w, last)));
        let longer = task.weights[last.map_or(0, |last| last + 1)..]
            .iter()
            .map(|w| [&products[at][..], &[w]].concat());
        products
            .extend(longer.filter(|product| degree(product) <= space.degree).collect::<Vec<_>>());
        at += 1;
    }
    let mut partial: Vec<Vec<&Weight>> = Vec::new();
    let sums: Vec<_> = task.divisors.iter().filter(|divisor| divisor.poly.len() > 1).collect();
    for (i, j) in
        (0..sums.len()).flat_map(|i| (0..=i).map(move |j| (i, j))).filter(|_| sums.len() <= 7)
    {
        let rest = sums.iter().filter(|d| d.poly != sums[i].poly && d.poly != sums[j].poly);
        partial.push(rest.copied().collect());
    }
    partial.extend((sums.len() > 1).then(|| sums.clone()));
    let with = |part: &Vec<_>| {
        products.iter().take(16).map(|p| [&part[..], &p[..]].concat()).collect::<Vec<_>>()
    };
    let mixed: Vec<_> = partial.iter().flat_map(with).collect();
    let (mut seen, members) = (BTreeSet::new(), task.symmetry.members());
    let bounds = newton_bounds(task);
    let block = |weights: &Vec<&Weight>| {
        let spare = space
            .degree
            .checked_sub(degree(weights))
            .filter(|d| d % 2 == 0 || !space.is_homogeneous)?;
        let product =
            weights.iter().try_fold(Poly::one(), |all, w| all.times(&w.poly, budget).ok())?;
        (!seen.contains(&product)).then_some(())?;
        seen.extend(members.iter().map(|member| task.symmetry.apply(member, &product)));
        let mut monomials = space.monomials(spare / 2)?;
        for (direction, most) in &bounds {
            let room = most - reach(&product, direction, task);
            monomials.retain(|monomial| 2 * along(monomial, direction, task) <= room);
        }
        let mut factors = Powers::new();
        weights.iter().for_each(|weight| *factors.entry(weight.shown.clone()).or_default() += 1);
        let is_strict = weights.iter().all(|weight| weight.is_strict);
        let times = weights.iter().map(|weight| &weight.times).product();
        Block::new(Label { factors, times, is_strict }, &product, monomials, space, zeros, budget)
    };
    products.iter().chain(&mixed).filter_map(block).collect()
}

fn along(monomial: &Monomial, direction: &[i64], task: &Task) -> i64 {
    task.vars.iter().zip(direction).map(|(&var, w)| w * i64::from(monomial.degree_in(var))).sum()
}

fn reach(poly: &Poly, direction: &[i64], task: &Task) -> i64 {
    poly.terms().iter().map(|(monomial, _)| along(monomial, direction, task)).max().unwrap_or(0)
}

/// Half-spaces around the target's Newton polytope. Where the hypotheses are only signs of
/// variables, nothing outside it could cancel.
fn newton_bounds(task: &Task) -> Vec<(Vec<i64>, i64)> {
    let count = task.vars.len() as u32;
    if count > 5 || !task.equations.is_empty() || task.weights.iter().any(|w| w.poly.len() > 1) {
        return Vec::new();
    }
    let side: i64 = if count <= 3 { 5 } else { 3 };
    let direction =
        |n: i64| (0..count).map(|at| n / side.pow(at) % side - side / 2).collect::<Vec<_>>();
    (0..side.pow(count))
        .map(direction)
        .map(|d| (d.clone(), reach(&task.target, &d, task)))
        .collect()
}
