//! The exact semidefinite program: Gram matrices `Xₖ ⪰ 0` for which `Σ wₖ · bₖᵀ Xₖ bₖ` is zero
//! modulo the equations. Each weight `wₖ` is a product of hypotheses, and `bₖ` a vector of
//! polynomials.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, RationalExt, Sign};
use crate::poly::Monomial;

use super::ansatz::Summand;
use super::quotient::Quotient;

/// The row of the constant term.
const CONSTANT_ROW: usize = 0;

/// The entries that are not zero, by ascending position.
pub type Vector = Vec<(usize, Rational)>;

/// The sum of the vectors, each times its number.
pub fn combine<'a>(parts: impl IntoIterator<Item = (Rational, &'a Vector)>) -> Vector {
    let mut sum: BTreeMap<usize, Rational> = BTreeMap::new();
    for (factor, vector) in parts {
        for (at, value) in vector {
            *sum.entry(*at).or_insert_with(Rational::zero) += &factor * value;
        }
    }
    sum.into_iter().filter(|(_, value)| !value.is_zero()).collect()
}

pub struct Program {
    pub blocks: Vec<Block>,
    /// The number of coefficients that must vanish.
    pub rows: usize,
}

pub struct Block {
    /// The numbers of the hypotheses whose product, times `scale`, is the weight.
    pub factors: Vec<usize>,
    pub scale: Rational,
    pub monomials: Vec<Monomial>,
    /// Vectors over `monomials`. Each has a monomial with coefficient 1 that no other has.
    pub basis: Vec<Vector>,
    /// The weight times each product of two monomials, as a vector over the rows.
    pub images: Vec<Vector>,
    cells: Vec<usize>,
}

impl Block {
    /// Which of `images` belongs to these two monomials.
    pub fn cell(&self, a: usize, b: usize) -> usize {
        self.cells[a * self.monomials.len() + b]
    }

    /// The monomials that the basis mentions, ascending.
    pub fn used_monomials(&self) -> Vec<usize> {
        let mut used: Vec<usize> = self.basis.iter().flatten().map(|(at, _)| *at).collect();
        used.sort_unstable();
        used.dedup();
        used
    }

    /// What a unit in entry `(i, j)` of the Gram matrix, and in its mirror image, adds to the rows.
    pub fn column(&self, i: usize, j: usize, budget: &Budget) -> Result<Vector, Stopped> {
        let count = Rational::int(if i == j { 1 } else { 2 });
        let mut parts = Vec::new();
        for (a, left) in &self.basis[i] {
            for (b, right) in &self.basis[j] {
                let image = &self.images[self.cell(*a, *b)];
                budget.spend(20 * (1 + image.len()))?;
                parts.push((left * right * &count, image));
            }
        }
        Ok(combine(parts))
    }
}

impl Program {
    pub fn new(
        summands: Vec<Summand>,
        quotient: &Quotient,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut rows = FxHashMap::from_iter([(Monomial::one(), CONSTANT_ROW)]);
        let mut blocks = Vec::new();
        for Summand { factors, weight, monomials } in summands {
            let scale = Rational::dyadic(Int::ONE, 1 - weight.bits() as i64);
            let mut known: FxHashMap<Monomial, usize> = FxHashMap::default();
            let (mut images, mut cells) = (Vec::new(), Vec::new());
            for a in &monomials {
                budget.spend(4 * monomials.len())?;
                for b in &monomials {
                    let product = a.mul(b);
                    if let Some(&cell) = known.get(&product) {
                        cells.push(cell);
                        continue;
                    }
                    let multiple = weight.mul_term(&product, &Int::ONE);
                    let mut image = Vector::new();
                    for (monomial, value) in quotient.normal_form(&multiple, budget)? {
                        let next = rows.len();
                        image.push((*rows.entry(monomial).or_insert(next), value * &scale));
                    }
                    image.sort_unstable_by_key(|(row, _)| *row);
                    known.insert(product, images.len());
                    cells.push(images.len());
                    images.push(image);
                }
            }
            let basis = (0..monomials.len()).map(|at| vec![(at, Rational::one())]).collect();
            blocks.push(Block { factors, scale, monomials, basis, images, cells });
        }
        let mut program = Program { blocks, rows: rows.len() };
        while program.drop_zero_diagonals(budget)? {}
        Ok(program)
    }

    /// Adds a block that is just a positive number.
    pub fn add_constant(&mut self) {
        self.blocks.push(Block {
            factors: Vec::new(),
            scale: Rational::one(),
            monomials: vec![Monomial::one()],
            basis: vec![vec![(0, Rational::one())]],
            images: vec![vec![(CONSTANT_ROW, Rational::one())]],
            cells: vec![0],
        });
    }

    /// If only diagonal entries add to a row, all with one sign, then they are zero and their
    /// monomials can go. For a lone polynomial this leaves at most half its Newton polytope
    /// (Seiler, Zheng and Balas). The bases must still be monomials.
    fn drop_zero_diagonals(&mut self, budget: &Budget) -> Result<bool, Stopped> {
        const BOTH: u8 = 3;
        let mut signs = vec![0; self.rows];
        for block in &self.blocks {
            let used = block.used_monomials();
            let mut mixed = vec![None; block.images.len()];
            for (i, &a) in used.iter().enumerate() {
                mixed[block.cell(a, a)].get_or_insert(false);
                used[..i].iter().for_each(|&b| mixed[block.cell(a, b)] = Some(true));
            }
            for (image, mixed) in block.images.iter().zip(mixed) {
                let Some(mixed) = mixed else { continue };
                budget.spend(2 + image.len() / 4)?;
                for (row, value) in image {
                    let sign = if value.sign() == Sign::Positive { 1 } else { 2 };
                    signs[*row] |= if mixed { BOTH } else { sign };
                }
            }
        }
        let mut dropped = false;
        for block in &mut self.blocks {
            let mut basis = std::mem::take(&mut block.basis);
            let before = basis.len();
            basis.retain(|vector| {
                let image = &block.images[block.cell(vector[0].0, vector[0].0)];
                // A square that vanishes all by itself says nothing that the equations do not.
                let idle = image.is_empty() && !block.factors.is_empty();
                !idle && image.iter().all(|(row, _)| signs[*row] == BOTH)
            });
            dropped |= basis.len() < before;
            block.basis = basis;
        }
        self.blocks.retain(|block| !block.basis.is_empty());
        Ok(dropped)
    }
}
