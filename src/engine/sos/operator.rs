//! A program's linear map from Gram matrices to coefficients, in floating point.
//!
//! It always works over monomials, where it is sparse, and changes basis on the way in and out.

use crate::budget::{Budget, Stopped};
use crate::engine::dense::{Matrix, add_multiple};
use crate::num::Approximate;

use super::program::{Block, Program};
use super::sdp::Blocks;

pub struct Operator {
    parts: Vec<Part>,
    rows: usize,
}

struct Part {
    order: usize,
    monomials: usize,
    /// The basis as columns over the monomials, and its transpose, unless it is the monomials.
    basis: Option<[Matrix; 2]>,
    cells: Vec<Cell>,
}

/// The entries of a Gram matrix that belong to one product of two monomials.
struct Cell {
    entries: Vec<(usize, usize)>,
    image: Vec<(usize, f64)>,
}

impl Part {
    fn new(block: &Block) -> Self {
        let used = block.used_monomials();
        let mut entries = vec![Vec::new(); block.images.len()];
        for (i, &a) in used.iter().enumerate() {
            for (j, &b) in used.iter().enumerate() {
                entries[block.cell(a, b)].push((i, j));
            }
        }
        let cells = entries.into_iter().zip(&block.images).filter(|(e, _)| !e.is_empty());
        let cells = cells.map(|(entries, image)| Cell {
            entries,
            image: image.iter().map(|(row, value)| (*row, value.to_f64())).collect(),
        });
        let order = block.basis.len();
        let basis = (order < used.len()).then(|| {
            let mut basis = Matrix::zeros(used.len(), order);
            for (j, vector) in block.basis.iter().enumerate() {
                for (monomial, value) in vector {
                    basis[(used.partition_point(|m| m < monomial), j)] = value.to_f64();
                }
            }
            let transposed = basis.transposed();
            [basis, transposed]
        });
        Part { order, monomials: used.len(), basis, cells: cells.collect() }
    }

    fn lift(&self, gram: &Matrix) -> Matrix {
        self.basis.as_ref().map_or_else(|| gram.clone(), |[v, vt]| v.times(gram).times(vt))
    }

    fn terms(&self) -> usize {
        self.cells.iter().map(|cell| cell.image.len()).sum()
    }
}

impl Operator {
    pub fn new(program: &Program) -> Self {
        let parts = program.blocks.iter().map(Part::new).collect();
        let mut operator = Operator { parts, rows: program.rows };
        let mut used = vec![false; program.rows];
        let cells = operator.parts.iter().flat_map(|part| &part.cells);
        cells.flat_map(|cell| &cell.image).for_each(|&(row, _)| used[row] = true);
        operator.keep_rows(&(0..program.rows).filter(|&row| used[row]).collect::<Vec<_>>());
        operator
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn orders(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().map(|part| part.order)
    }

    /// Drops every equation but these, which ascend.
    pub fn keep_rows(&mut self, kept: &[usize]) {
        for cell in self.parts.iter_mut().flat_map(|part| &mut part.cells) {
            cell.image.retain_mut(|(row, _)| kept.binary_search(row).map(|at| *row = at).is_ok());
        }
        self.rows = kept.len();
    }

    /// The ticks of one iteration, apart from the Schur complement.
    pub fn step_cost(&self) -> usize {
        let part = |p: &Part| 1200 + 25 * p.monomials.pow(2) + p.monomials.pow(3) + 3 * p.terms();
        self.parts.iter().map(part).sum()
    }

    /// The ticks of one iteration.
    pub fn cost(&self) -> usize {
        let schur = |part: &Part| part.monomials.pow(4) / 12 + part.terms() * self.rows / 25;
        self.step_cost() + self.parts.iter().map(schur).sum::<usize>() + self.rows.pow(3) / 150
    }

    pub fn apply(&self, x: &Blocks) -> Vec<f64> {
        let mut result = vec![0.0; self.rows];
        for (part, x) in self.parts.iter().zip(x) {
            let x = part.lift(x);
            for cell in &part.cells {
                let sum: f64 = cell.entries.iter().map(|&entry| x[entry]).sum();
                cell.image.iter().for_each(|&(row, value)| result[row] += sum * value);
            }
        }
        result
    }

    /// How far `x` is from a solution, in the maximum norm.
    pub fn residual(&self, x: &Blocks) -> f64 {
        self.apply(x).iter().fold(0.0, |most, entry| entry.abs().max(most))
    }

    pub fn adjoint(&self, y: &[f64]) -> Blocks {
        let moments = |part: &Part| {
            let mut z = Matrix::zeros(part.monomials, part.monomials);
            for cell in &part.cells {
                let moment = cell.image.iter().map(|&(row, value)| y[row] * value).sum();
                cell.entries.iter().for_each(|&entry| z[entry] = moment);
            }
            let Some([v, vt]) = &part.basis else { return z };
            vt.times(&z).times(v).symmetrized()
        };
        self.parts.iter().map(moments).collect()
    }

    /// The matrix of the map `y ↦ A(X A*(y) W)`.
    pub fn schur(&self, x: &Blocks, w: &Blocks, budget: &Budget) -> Result<Matrix, Stopped> {
        let mut schur = Matrix::zeros(self.rows, self.rows);
        let mut column = vec![0.0; self.rows];
        for ((part, x), w) in self.parts.iter().zip(x).zip(w) {
            let (x, w, n, terms) = (part.lift(x), part.lift(w), part.monomials, part.terms());
            for cell in &part.cells {
                let flops = (cell.entries.len() + 4) * n * n + cell.image.len() * self.rows;
                budget.spend(flops / 25 + terms / 8 + 5)?;
                let mut product = Matrix::zeros(n, n);
                for &(i, j) in &cell.entries {
                    for (k, &factor) in w.column(j).iter().enumerate() {
                        add_multiple(product.column_mut(k), factor, x.column(i));
                    }
                }
                column.fill(0.0);
                for other in &part.cells {
                    let sum: f64 = other.entries.iter().map(|&entry| product[entry]).sum();
                    other.image.iter().for_each(|&(row, value)| column[row] += sum * value);
                }
                for &(row, value) in &cell.image {
                    add_multiple(&mut schur.column_mut(row)[row..], value, &column[row..]);
                }
            }
        }
        Ok(schur)
    }
}
