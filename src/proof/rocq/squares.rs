//! Trades a sum of squares with long coefficients for one with short ones.
//!
//! An exact factorisation of a Gram matrix gives each square a long denominator of its own, and Rocq
//! multiplies bit by bit. The matrix itself is short. So it is factored again in integers, with
//! rounding, and what is left over is diagonally dominant: a sum of squares of binomials.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::budget::{Budget, Stopped};
use crate::logic::Relation;
use crate::num::{Int, Rational, RationalExt, Sign};
use crate::poly::{Monomial, Poly};

use super::identity::Summand;

/// Squares whose denominators have no more bits than this in all are left alone.
const SHORT_BITS: u64 = 200;
/// The number of binomials grows as the square of this.
const MAX_RANK: usize = 100;
/// The lengths to try for the entries of the matrix. An ill-conditioned one needs more.
const PRECISIONS: [u64; 5] = [24, 40, 64, 96, 160];

/// A weight, and a polynomial to square.
type Square = (Rational, Poly);

/// Squares with one sign and the same other factors.
struct Block {
    sign: Sign,
    multiplier: Vec<(Poly, Relation, u32)>,
    squares: Vec<Square>,
}

/// Summands with the same sum, which is strictly on one side of zero if that of `summands` is.
pub fn shorten(summands: Vec<Summand>, budget: &Budget) -> Result<Vec<Summand>, Stopped> {
    if summands.iter().map(|summand| summand.coefficient.denom().bits()).sum::<u64>() <= SHORT_BITS
    {
        return Ok(summands);
    }
    let mut blocks: Vec<Block> = Vec::new();
    for Summand { coefficient, mut factors } in summands {
        budget.spend(50 + 10 * blocks.len())?;
        let place = factors.iter().position(|factor| matches!(factor, (_, Relation::Any, 2)));
        let base = place.map_or_else(Poly::one, |place| factors.remove(place).0);
        let (sign, square) = (coefficient.sign(), (coefficient.abs(), base));
        match blocks.iter_mut().find(|block| block.sign == sign && block.multiplier == factors) {
            Some(block) => block.squares.push(square),
            None => blocks.push(Block { sign, multiplier: factors, squares: vec![square] }),
        }
    }
    let mut shorter = Vec::new();
    for Block { sign, multiplier, squares } in blocks {
        for (weight, base) in refactor(&squares, budget)?.unwrap_or(squares) {
            let (unit, base) = base.primitive();
            let weight = weight * Rational::int(&unit * &unit);
            let square = (!base.is_constant()).then_some((base, Relation::Any, 2));
            shorter.push(Summand {
                coefficient: if sign == Sign::Negative { -weight } else { weight },
                factors: square.into_iter().chain(multiplier.iter().cloned()).collect(),
            });
        }
    }
    Ok(shorter)
}

/// Other squares with the same sum and one short denominator. A constant stays among them.
fn refactor(squares: &[Square], budget: &Budget) -> Result<Option<Vec<Square>>, Stopped> {
    let length = common_denominator(squares.iter().map(|(weight, _)| weight)).bits();
    if length <= SHORT_BITS || !(3..=MAX_RANK).contains(&squares.len()) {
        return Ok(None);
    }
    let basis = echelon(squares, budget)?;
    let gram = gram(squares, &basis, budget)?;
    let denominator = common_denominator(gram.iter().flatten());
    if 2 * denominator.bits() > length {
        return Ok(None);
    }
    let whole = |entry: &Rational| entry.numer() * (&denominator / entry.denom());
    let bits = gram.iter().flatten().map(|entry| whole(entry).bits()).max().unwrap_or(0);
    for precision in PRECISIONS {
        let shift = precision.saturating_sub(bits);
        let matrix = gram.iter().map(|row| row.iter().map(|e| whole(e) << shift).collect());
        budget.spend(20 * basis.len().pow(3))?;
        if let Some(found) = factor(matrix.collect(), &basis) {
            let weighted = |(weight, base)| (Rational::new(weight, &denominator << shift), base);
            return Ok(Some(found.into_iter().map(weighted).collect()));
        }
    }
    Ok(None)
}

fn common_denominator<'a>(numbers: impl Iterator<Item = &'a Rational>) -> Int {
    numbers.fold(Int::one(), |all, number| all.lcm(number.denom()))
}

fn pivot(poly: &Poly) -> &Monomial {
    poly.terms().iter().map(|(monomial, _)| monomial).max().expect("it is not zero")
}

fn coefficient(poly: &Poly, of: &Monomial) -> Int {
    poly.terms().iter().find(|(monomial, _)| monomial == of).map_or(Int::zero(), |(_, c)| c.clone())
}

/// A basis of the polynomials that are squared, in which no element has the pivot of another.
fn echelon(squares: &[Square], budget: &Budget) -> Result<Vec<Poly>, Stopped> {
    let reduce = |poly: Poly, by: &Poly| {
        budget.spend(20 * (poly.weight() + by.weight()))?;
        let (share, lead) = (coefficient(&poly, pivot(by)), coefficient(by, pivot(by)));
        Ok(if share.is_zero() { poly } else { &poly.scale(&lead) - &by.scale(&share) })
    };
    let mut basis: Vec<Poly> = Vec::new();
    // The last squares of a triangular factorisation have the fewest terms.
    for (_, base) in squares.iter().rev() {
        let new = basis.iter().try_fold(base.clone(), reduce)?.primitive().1;
        if !new.is_zero() {
            let reduced = basis.into_iter().map(|old| Ok(reduce(old, &new)?.primitive().1));
            basis = reduced.collect::<Result<_, Stopped>>()?;
            basis.push(new);
        }
    }
    Ok(basis)
}

/// The lower triangle of the sum's matrix over `basis`.
fn gram(
    squares: &[Square],
    basis: &[Poly],
    budget: &Budget,
) -> Result<Vec<Vec<Rational>>, Stopped> {
    let mut gram: Vec<_> = (1..=basis.len()).map(|length| vec![Rational::zero(); length]).collect();
    for (weight, base) in squares {
        let share = |b| Rational::new(coefficient(base, pivot(b)), coefficient(b, pivot(b)));
        let shares: Vec<_> = basis.iter().map(share).collect();
        for (row, first) in gram.iter_mut().zip(&shares).filter(|(_, first)| !first.is_zero()) {
            budget.spend(row.len() * (50 + weight.bits() as usize))?;
            let scaled = weight * first;
            row.iter_mut().zip(&shares).for_each(|(entry, second)| *entry += &scaled * second);
        }
    }
    Ok(gram)
}

/// Integer multiples of squares that sum to the form whose lower triangle is `matrix`. Each element
/// of `basis` is among them.
fn factor(mut matrix: Vec<Vec<Int>>, basis: &[Poly]) -> Option<Vec<(Int, Poly)>> {
    let size = basis.len();
    // Rounding leaves less than the root of a diagonal entry in each place beside the diagonal.
    let roots = (0..size).map(|i| matrix[i][i].sqrt() + Int::one());
    let margin = roots.fold(Int::one(), |sum, root| sum + root);
    let mut squares = Vec::new();
    for i in (0..size).rev() {
        let root = Some(&matrix[i][i] - &margin).filter(Int::is_positive)?.sqrt();
        let mut row: Vec<Int> = matrix[i][..i].iter().map(|entry| entry / &root).collect();
        row.push(root);
        for (entries, first) in matrix.iter_mut().zip(&row) {
            entries.iter_mut().zip(&row).for_each(|(entry, second)| *entry -= first * second);
        }
        let base = basis.iter().zip(&row).fold(Poly::zero(), |sum, (b, c)| &sum + &b.scale(c));
        squares.push((Int::one(), base));
    }
    for i in 0..size {
        for j in 0..i {
            let entry = matrix[i][j].clone();
            if !entry.is_zero() {
                matrix[i][i] -= entry.abs();
                matrix[j][j] -= entry.abs();
                squares.push((entry.abs(), &basis[i] + &basis[j].scale(&entry.signum())));
            }
        }
    }
    for (i, element) in basis.iter().enumerate() {
        squares.push((Some(matrix[i][i].clone()).filter(Int::is_positive)?, element.clone()));
    }
    Some(squares)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::num::Rng;
    use crate::poly::Var;

    /// The exact factorisation of a random positive definite form over `basis`.
    fn long_squares(basis: &[Poly], rng: &mut Rng) -> Vec<Square> {
        let size = basis.len();
        let mut matrix = vec![vec![Rational::zero(); size]; size];
        for (i, j) in (0..size).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let entry = rng.below(2000) as i64 + if i == j { 20_000 } else { -1000 };
            (matrix[i][j], matrix[j][i]) = (Rational::int(entry), Rational::int(entry));
        }
        let squares = (0..size).map(|i| {
            let row = matrix[i].clone();
            for (entries, first) in matrix.iter_mut().zip(&row) {
                entries.iter_mut().zip(&row).for_each(|(e, second)| *e -= first * second / &row[i]);
            }
            let scale = Rational::int(common_denominator(row.iter()));
            let parts = basis.iter().zip(&row).map(|(b, c)| b.scale((c * &scale).numer()));
            (
                (&row[i] * &scale * &scale).recip(),
                parts.fold(Poly::zero(), |sum, part| &sum + &part),
            )
        });
        squares.collect()
    }

    #[test]
    fn the_sum_and_its_constant_are_kept_with_short_numbers() {
        let var = |index| Poly::var(Var::new(index));
        let mut basis: Vec<_> = (1..10).map(|i| &var(i) - &var(0).scale(&Int::from(2))).collect();
        basis.push(Poly::one());
        for seed in 0..10 {
            let long = long_squares(&basis, &mut Rng::new(seed));
            let short = refactor(&long, &Budget::unlimited()).unwrap().unwrap();
            let scale = common_denominator(long.iter().chain(&short).map(|(weight, _)| weight));
            let sum = |squares: &[Square]| {
                squares.iter().fold(Poly::zero(), |sum, (weight, base)| {
                    &sum + &(base * base).scale((weight * &scale).numer())
                })
            };
            assert_eq!(sum(&short), sum(&long));
            assert!(short.iter().all(|(w, base)| w.is_positive() && w.bits() + base.bits() < 64));
            assert!(short.iter().any(|(_, base)| base.is_constant()));
        }
    }
}
