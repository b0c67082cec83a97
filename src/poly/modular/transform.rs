//! Products of integer polynomials by number-theoretic transforms modulo three primes.
//!
//! The words of each coefficient lie side by side, with room for those of a product (Kronecker's
//! substitution). A sum of products of words is far below the product of the primes.

use super::Field;
use crate::budget::{Budget, Stopped};
use crate::num::Int;
use crate::poly::planes::{Columns, Planes};

/// The greatest primes below `2^62` that are 1 modulo `2^40`.
const PRIMES: [u64; 3] = [4611615649683210241, 4611613450659954689, 4611549678985543681];

/// About how many ticks a product of this many words takes.
pub fn cost(words: usize) -> f64 {
    let size = words.next_power_of_two();
    size as f64 * (f64::from(size.ilog2()) + 5.0) + 500.0
}

/// The coefficients of the product.
pub fn product(a: &Planes, b: &Planes, budget: &Budget) -> Result<Vec<Int>, Stopped> {
    let (stride, length) = (a.planes.len() + b.planes.len() - 1, a.length + b.length - 1);
    let size = (stride * length).next_power_of_two();
    budget.reserve(48 * size)?;
    let fields = PRIMES.map(Field::new);
    let image = |field: Field| {
        let transform = Transform::new(field, size, budget);
        let (mut x, y) = (transform.forward(a, stride)?, transform.forward(b, stride)?);
        let share = field.invert(field.word(size as u64));
        x.iter_mut().zip(y).for_each(|(x, y)| *x = field.mul(field.mul(*x, y), share));
        transform.backward(x)
    };
    let images = [image(fields[0])?, image(fields[1])?, image(fields[2])?];

    // Garner's algorithm writes each sum as `u + p v + p q w`.
    let ([f, g, h], [p, q, _]) = (fields, PRIMES.map(|prime| prime as i64));
    let both = i128::from(p) * i128::from(q);
    let (low, high) = (both as i64, ((both - i128::from(both as i64)) >> 64) as i64);
    let inverses = [g.invert(g.signed(p)), h.invert(h.signed(p)), h.invert(h.signed(q))];
    let mut sum = Columns::default();
    let coefficient = |k: usize| {
        budget.spend(8 + 3 * stride)?;
        sum.reset(stride + 2);
        for place in 0..stride {
            let [x, y, z] = images.each_ref().map(|image| image[k * stride + place]);
            let u = f.least(x);
            let v = g.least(g.mul(g.sub(y, g.signed(u)), inverses[0]));
            let rest = h.mul(h.sub(z, h.signed(u)), inverses[1]);
            let w = h.least(h.mul(h.sub(rest, h.signed(v)), inverses[2]));
            sum.add_product(place, u, 1);
            sum.add_product(place, v, p);
            sum.add_product(place, w, low);
            sum.add_product(place + 1, w, high);
        }
        Ok(sum.value())
    };
    (0..length).map(coefficient).collect()
}

struct Transform<'a> {
    field: Field,
    /// From index `n`, a power of two, the first `n` powers of a root of unity of order `2n`.
    roots: Vec<u64>,
    budget: &'a Budget,
}

impl Transform<'_> {
    fn new(field: Field, size: usize, budget: &Budget) -> Transform<'_> {
        let is_square = |&x: &u64| field.pow(x, field.prime / 2) == field.one;
        let base = (2..).map(|n| field.word(n)).find(|x| !is_square(x)).expect("half are not");
        let root = field.pow(base, (field.prime - 1) / size as u64);
        let mut roots = vec![field.one; size];
        (size / 2 + 1..size).for_each(|i| roots[i] = field.mul(roots[i - 1], root));
        (1..size / 2).rev().for_each(|i| roots[i] = roots[2 * i]);
        Transform { field, roots, budget }
    }

    /// The values at the roots of unity, in bit-reversed order.
    fn forward(&self, poly: &Planes, stride: usize) -> Result<Vec<u64>, Stopped> {
        let (field, mut values) = (self.field, vec![0; self.roots.len()]);
        for (place, plane) in poly.planes.iter().enumerate() {
            let slots = values[place..].iter_mut().step_by(stride);
            slots.zip(plane).for_each(|(slot, &word)| *slot = field.signed(word));
        }
        for level in (0..values.len().ilog2()).rev() {
            self.pass(&mut values, 1 << level, |x, y, root| {
                (field.add(x, y), field.mul(field.sub(x, y), root))
            })?;
        }
        Ok(values)
    }

    /// Undoes [`forward`](Self::forward), but for a factor of the size.
    fn backward(&self, mut values: Vec<u64>) -> Result<Vec<u64>, Stopped> {
        let field = self.field;
        for level in 0..values.len().ilog2() {
            self.pass(&mut values, 1 << level, |x, y, root| {
                let y = field.mul(y, root);
                (field.add(x, y), field.sub(x, y))
            })?;
        }
        values[1..].reverse();
        Ok(values)
    }

    fn pass(
        &self,
        values: &mut [u64],
        half: usize,
        butterfly: impl Fn(u64, u64, u64) -> (u64, u64),
    ) -> Result<(), Stopped> {
        self.budget.spend(values.len() / 8)?;
        for block in values.chunks_exact_mut(2 * half) {
            let (left, right) = block.split_at_mut(half);
            for ((x, y), &root) in left.iter_mut().zip(right).zip(&self.roots[half..]) {
                (*x, *y) = butterfly(*x, *y, root);
            }
        }
        Ok(())
    }
}
