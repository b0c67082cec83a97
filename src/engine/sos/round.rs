//! From floating-point Gram matrices to exact squares, after Peyrl and Parrilo: round, project
//! exactly onto the linear equations, and factor as `L D Lᵀ`.

use num_integer::Integer;
use num_traits::{One, Signed};

use crate::budget::{Budget, Stopped};
use crate::engine::dense::{Cholesky, Matrix};
use crate::num::{Approximate, Int, Rational, RationalExt};
use crate::poly::Poly;

use super::program::{Block, Program, Vector, combine};
use super::projection::Projection;
use super::quotient::primitive;
use super::sdp::Blocks;

/// Grids to round to, in bits. A coarse one gives a proof that a person can read.
const PRECISIONS: [i32; 11] = [0, 1, 2, 4, 7, 10, 14, 20, 28, 36, 46];

/// A positive number, times some hypotheses, times the square of `base`.
#[derive(Clone)]
pub struct Square {
    pub coefficient: Rational,
    pub factors: Vec<usize>,
    pub base: Poly,
}

/// Squares that add up to zero modulo the equations.
pub fn squares(
    program: &Program,
    grams: &Blocks,
    budget: &Budget,
) -> Result<Option<Vec<Square>>, Stopped> {
    let (mut rows, mut guesses, mut starts) = (vec![Vector::new(); program.rows], vec![], vec![]);
    for (block, gram) in program.blocks.iter().zip(grams) {
        starts.push(guesses.len());
        for (i, j) in (0..gram.rows()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            for (row, value) in block.column(i, j, budget)? {
                rows[row].push((guesses.len(), value));
            }
            guesses.push(gram[(i, j)]);
        }
    }
    let projection = Projection::new(rows, guesses.len(), budget)?;
    'grids: for bits in PRECISIONS {
        let round = |x: &f64| {
            Rational::dyadic(Int::from((x * 2f64.powi(bits)).round() as i64), -i64::from(bits))
        };
        let values = projection.apply(guesses.iter().map(round).collect(), budget)?;
        let entry = |b: usize, i: usize, j: usize| {
            &values[starts[b] + i.max(j) * (i.max(j) + 1) / 2 + i.min(j)]
        };
        let seems_definite = grams.iter().enumerate().all(|(b, gram)| {
            let floats = Matrix::from_fn(gram.rows(), gram.rows(), |i, j| entry(b, i, j).to_f64());
            Cholesky::new(&floats).is_some()
        });
        if !seems_definite {
            continue;
        }
        let mut squares = Vec::new();
        for (b, block) in program.blocks.iter().enumerate() {
            let Some(more) = factor(block, |i, j| entry(b, i, j), budget)? else { continue 'grids };
            squares.extend(more);
        }
        return Ok(Some(squares));
    }
    Ok(None)
}

/// The squares of a positive definite Gram matrix, by Bareiss's fraction-free elimination.
fn factor<'a>(
    block: &Block,
    entry: impl Fn(usize, usize) -> &'a Rational,
    budget: &Budget,
) -> Result<Option<Vec<Square>>, Stopped> {
    // With the constant last, the last square is a positive number, which makes the sum strict.
    let mut order: Vec<usize> = (0..block.basis.len()).collect();
    order.sort_by_key(|&i| block.basis[i].iter().all(|(at, _)| block.monomials[*at].is_one()));
    let n = order.len();
    let entries = (0..n).flat_map(|i| (0..=i).map(move |j| (i, j)));
    let common = entries.fold(Int::ONE, |lcm, (i, j)| lcm.lcm(entry(i, j).denom()));
    let cleared = |x: &Rational| x.numer() * (&common / x.denom());
    let row = |&i: &usize| order.iter().map(|&j| cleared(entry(i, j))).collect();
    let mut rows: Vec<Vec<Int>> = order.iter().map(row).collect();

    let (mut squares, mut previous) = (Vec::new(), Int::ONE);
    for k in 0..n {
        let top = std::mem::take(&mut rows[k]);
        if !top[k].is_positive() {
            return Ok(None);
        }
        let cost = 10 + 4 * Int::product_cost(top[k].words(), top[k].words());
        for i in k + 1..n {
            budget.spend(cost * (n - i + 4))?;
            for j in i..n {
                rows[i][j] = (&rows[i][j] * &top[k] - &top[i] * &top[j]) / &previous;
            }
        }
        let form = combine((k..n).map(|j| (Rational::int(top[j].clone()), &block.basis[order[j]])));
        let (unit, base) =
            primitive(form.into_iter().map(|(at, c)| (block.monomials[at].clone(), c)).collect());
        let pivot = Rational::new(Int::one(), &top[k] * &previous * &common);
        let coefficient = &unit * &unit * pivot * &block.scale;
        squares.push(Square { coefficient, factors: block.factors.clone(), base });
        previous = top[k].clone();
    }
    Ok(Some(squares))
}
