//! The product of matrices, by tiles that fit in registers.

use std::ops::Range;

/// How many terms of each sum are taken at a time, so that their factors stay in the cache.
const SLICE: usize = 128;

/// The layout of `target += left * right`, where all three are stored by columns.
#[derive(Clone, Copy)]
pub struct Shape {
    /// The rows of `target` and `left`.
    pub rows: usize,
    /// How far apart their columns start.
    pub stride: usize,
    /// The columns of `left`, and the rows of `right`, whose columns have no gaps between them.
    pub depth: usize,
}

/// `target += left * right`.
pub fn add_product(target: &mut [f64], left: &[f64], right: &[f64], shape: Shape) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx") {
        // SAFETY: the processor has AVX, which is all that the function requires.
        return unsafe { with_avx(target, left, right, shape) };
    }
    by_bands(target, left, right, shape);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx")]
fn with_avx(target: &mut [f64], left: &[f64], right: &[f64], shape: Shape) {
    by_bands(target, left, right, shape);
}

// This and all that it calls are inlined, so that they use the caller's instruction set.
#[inline(always)]
fn by_bands(target: &mut [f64], left: &[f64], right: &[f64], shape: Shape) {
    for first in (0..shape.depth).step_by(SLICE) {
        let terms = first..shape.depth.min(first + SLICE);
        let mut pass = Pass { target, left, right, shape, terms, row: 0 };
        pass.bands::<8>();
        pass.bands::<4>();
        pass.bands::<2>();
        pass.bands::<1>();
    }
}

/// Some terms of every sum, which the rows above `row` already have.
struct Pass<'a> {
    target: &'a mut [f64],
    left: &'a [f64],
    right: &'a [f64],
    shape: Shape,
    terms: Range<usize>,
    row: usize,
}

impl Pass<'_> {
    /// Takes `ROWS` rows at a time, while so many are left.
    #[inline(always)]
    fn bands<const ROWS: usize>(&mut self) {
        while self.row + ROWS <= self.shape.rows {
            let mut column = 0;
            while (column + 4) * self.shape.depth <= self.right.len() {
                self.tile::<ROWS, 4>(column);
                column += 4;
            }
            while column * self.shape.depth < self.right.len() {
                self.tile::<ROWS, 1>(column);
                column += 1;
            }
            self.row += ROWS;
        }
    }

    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "`zip` is not inlined in every profile")]
    fn tile<const ROWS: usize, const COLUMNS: usize>(&mut self, column: usize) {
        let Shape { stride, depth, .. } = self.shape;
        let (first, count) = (self.terms.start, self.terms.end - self.terms.start);
        let mut factors: [&[f64]; COLUMNS] = [&[]; COLUMNS];
        for j in 0..COLUMNS {
            factors[j] = &self.right[(column + j) * depth + first..][..count];
        }
        let mut sums = [[0.0; ROWS]; COLUMNS];
        for k in 0..count {
            let left = &self.left[(first + k) * stride + self.row..][..ROWS];
            for j in 0..COLUMNS {
                for i in 0..ROWS {
                    sums[j][i] += left[i] * factors[j][k];
                }
            }
        }
        for j in 0..COLUMNS {
            let target = &mut self.target[(column + j) * stride + self.row..][..ROWS];
            for i in 0..ROWS {
                target[i] += sums[j][i];
            }
        }
    }
}
