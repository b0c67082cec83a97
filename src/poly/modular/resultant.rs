//! Resultants by evaluation and interpolation modulo primes (Collins, 1971).
//!
//! Each image is the determinant of the specialised Sylvester matrix, even where a degree drops,
//! so no prime and no point is unlucky. The primes cover a proven bound on the coefficients.

use num_traits::{Signed, Zero};

use super::{Field, Remainders, Residues, Ring, large_fields};
use crate::budget::{Budget, Stopped};
use crate::num::Int;
use crate::poly::{Monomial, Poly, Var};

const MAX_POINTS: usize = 1 << 22;

/// One of the variables that remain.
struct Axis {
    var: Var,
    /// One more than the degree of each operand.
    lengths: [usize; 2],
    /// More than the degree of the resultant.
    points: usize,
}

/// A plan for one resultant, whose cost is known beforehand.
pub struct Interpolation<'a> {
    operands: [&'a Poly; 2],
    var: Var,
    degrees: [usize; 2],
    axes: Vec<Axis>,
    points: usize,
    bits: u64,
}

impl<'a> Interpolation<'a> {
    /// The plan for operands of positive degree in `var`, unless the grid would be too large.
    pub fn new(operands: [&'a Poly; 2], var: Var) -> Option<Interpolation<'a>> {
        let degrees = operands.map(|p| p.degree_in(var) as usize);
        let [m, n] = degrees;
        let [d, e] = operands.map(|p| p.degree() as usize);
        let total = (n * d + m * e) - m * n;
        let (mut axes, mut points) = (Vec::new(), 1usize);
        for (other, _) in operands[0].envelope().lcm(&operands[1].envelope()).without(var).powers()
        {
            let [a, b] = operands.map(|p| p.degree_in(other) as usize);
            let axis =
                Axis { var: other, lengths: [a + 1, b + 1], points: total.min(n * a + m * b) + 1 };
            points = points.checked_mul(axis.points).filter(|&points| points <= MAX_POINTS)?;
            axes.push(axis);
        }
        // Hadamard's bound on the torus (Goldstein and Graham, 1974).
        let [f, g] = operands.map(|p| {
            let norm = |p: &Poly| p.terms().iter().map(|term| term.1.abs()).sum::<Int>();
            p.layers(var).iter().map(|layer| norm(&layer.1).pow(2)).sum::<Int>().bits()
        });
        let bits = (f * n as u64 + g * m as u64) / 2 + 3;
        let plan = Interpolation { operands, var, degrees, axes, points, bits };
        (plan.size(0).max(plan.size(1)) <= MAX_POINTS).then_some(plan)
    }

    /// The length of an operand as a dense array.
    fn size(&self, side: usize) -> usize {
        let lengths = self.axes.iter().map(|axis| axis.lengths[side]);
        lengths.fold(self.degrees[side] + 1, usize::saturating_mul)
    }

    /// About how many ticks [`run`](Self::run) takes.
    pub fn cost(&self) -> u64 {
        let [m, n] = self.degrees;
        let primes = self.bits / Field::LARGE_BITS + 1;
        let sides: usize = self.axes.iter().map(|axis| axis.points).sum();
        let each = (m * n / 4 + 5 * (m + n) + sides / 4) as u64 + primes / 2;
        primes.saturating_mul(each.saturating_mul(self.points as u64) + 100)
    }

    pub fn run(&self, budget: &Budget) -> Result<Poly, Stopped> {
        Int::check_size(self.bits)?;
        budget.reserve(self.points * 64)?;
        let mut result = Remainders::new(self.points);
        for field in large_fields() {
            let ring = Ring { field, budget };
            let mut grid =
                Grid { ring, numerators: vec![], denominators: vec![], rows: [vec![], vec![]] };
            grid.evaluate(&self.axes, [&self.image(0, &ring)?, &self.image(1, &ring)?])?;
            result.add(&field, &grid.interpolate(&self.axes)?, budget)?;
            if result.modulus.bits() > self.bits {
                break;
            }
        }
        let terms = result.values.into_iter().enumerate().rev().filter(|term| !term.1.is_zero());
        Ok(Poly { terms: terms.map(|(index, c)| (self.monomial(index), c)).collect() })
    }

    /// An operand as a dense array, in which the first axis varies slowest and `var` fastest.
    fn image(&self, side: usize, ring: &Ring) -> Result<Vec<u64>, Stopped> {
        ring.budget.spend(2 * self.operands[side].weight() + self.size(side) / 8)?;
        let mut array = vec![0; self.size(side)];
        for (m, c) in self.operands[side].terms() {
            let digit =
                |index, axis: &Axis| index * axis.lengths[side] + m.degree_in(axis.var) as usize;
            let row = self.axes.iter().fold(0, digit);
            array[row * (self.degrees[side] + 1) + m.degree_in(self.var) as usize] =
                ring.field.image(c);
        }
        Ok(array)
    }

    fn monomial(&self, mut index: usize) -> Monomial {
        Monomial::from_powers(self.axes.iter().rev().map(|axis| {
            let exponent = index % axis.points;
            index /= axis.points;
            (axis.var, exponent as u32)
        }))
    }
}

/// The values of the resultant where each variable is 0, 1, 2 and so on, as fractions.
struct Grid<'a> {
    ring: Ring<'a>,
    numerators: Vec<u64>,
    denominators: Vec<u64>,
    rows: [Residues; 2],
}

impl Grid<'_> {
    fn evaluate(&mut self, axes: &[Axis], operands: [&[u64]; 2]) -> Result<(), Stopped> {
        let field = self.ring.field;
        let Some((axis, inner)) = axes.split_first() else {
            let (numerator, denominator) = self.determinant(operands)?;
            self.numerators.push(numerator);
            self.denominators.push(denominator);
            return Ok(());
        };
        let mut values = [0, 1].map(|side| vec![0; operands[side].len() / axis.lengths[side]]);
        for point in 0..axis.points {
            let x = field.word(point as u64);
            for (value, operand) in values.iter_mut().zip(operands) {
                self.ring.budget.spend(1 + operand.len() / 6)?;
                let (lower, top) = operand.split_at(operand.len() - value.len());
                value.copy_from_slice(top);
                for layer in lower.rchunks(top.len()) {
                    for (sum, &c) in value.iter_mut().zip(layer) {
                        *sum = field.add(field.mul(*sum, x), c);
                    }
                }
            }
            self.evaluate(inner, [&values[0], &values[1]])?;
        }
        Ok(())
    }

    /// Sylvester's determinant of two rows, which may end in zeros, by Euclid's algorithm.
    fn determinant(&mut self, operands: [&[u64]; 2]) -> Result<(u64, u64), Stopped> {
        let field = &self.ring.field;
        for (row, operand) in self.rows.iter_mut().zip(operands) {
            row.clear();
            row.extend(&operand[..operand.iter().rposition(|&c| c != 0).map_or(0, |i| i + 1)]);
        }
        let [mut m, mut n] = operands.map(|row| row.len() as u64 - 1);
        let [a, b] = &mut self.rows;
        let (mut top, mut bottom, mut negated) = (field.one, field.one, false);
        if b.len() as u64 <= n {
            std::mem::swap(a, b);
            (m, n, negated) = (n, m, m * n % 2 == 1);
            if b.len() as u64 <= n {
                return Ok((0, field.one));
            }
        }
        // Here `b` has degree `n`, and `a` at most `m`.
        while n > 0 {
            let power = self.ring.pseudo_reduce(a, b)?;
            let Some(degree) = (a.len() as u64).checked_sub(1) else { return Ok((0, field.one)) };
            let (gained, lost) = (m - degree, power * n);
            let side = if gained > lost { &mut top } else { &mut bottom };
            *side = field.mul(*side, field.pow(b[n as usize], gained.abs_diff(lost)));
            negated ^= m * n % 2 == 1;
            std::mem::swap(a, b);
            (m, n) = (n, degree);
        }
        top = field.mul(top, field.pow(b[0], m));
        Ok((if negated { field.sub(0, top) } else { top }, bottom))
    }

    /// The coefficients, by Newton's forward differences along each axis in turn.
    fn interpolate(self, axes: &[Axis]) -> Result<Vec<u64>, Stopped> {
        let Grid { ring: Ring { field, budget }, numerators: mut values, mut denominators, .. } =
            self;
        field.invert_all(&mut denominators);
        values.iter_mut().zip(denominators).for_each(|(x, y)| *x = field.mul(*x, y));
        let mut stride = 1;
        for &Axis { points, .. } in axes.iter().rev() {
            let mut weights = vec![field.one; points];
            for k in 1..points {
                weights[k] = field.mul(weights[k - 1], field.word(k as u64));
            }
            field.invert_all(&mut weights);
            for block in values.chunks_mut(points * stride) {
                for k in 1..points {
                    budget.spend(1 + block.len() / 24)?;
                    for i in (k * stride..block.len()).rev() {
                        block[i] = field.sub(block[i], block[i - stride]);
                    }
                }
                for (layer, &weight) in block.chunks_mut(stride).zip(&weights) {
                    layer.iter_mut().for_each(|x| *x = field.mul(*x, weight));
                }
                for k in (1..points - 1).rev() {
                    budget.spend(1 + block.len() / 12)?;
                    let node = field.word(k as u64);
                    for i in k * stride..block.len() - stride {
                        block[i] = field.sub(block[i], field.mul(node, block[i + stride]));
                    }
                }
            }
            stride *= points;
        }
        Ok(values)
    }
}
