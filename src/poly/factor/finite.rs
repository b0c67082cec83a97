//! Factoring over a prime field: distinct degrees first, then Cantor and Zassenhaus's splitting.

use crate::budget::Stopped;
use crate::num::Rng;
use crate::poly::modular::{Residues, Ring};

/// The product of all the irreducible factors of one degree.
pub struct Block {
    pub degree: usize,
    pub product: Residues,
}

impl Block {
    /// The number of factors.
    pub fn count(&self) -> usize {
        (self.product.len() - 1) / self.degree
    }
}

/// The linear map `h -> h^p` modulo a polynomial. Each row is stored backwards.
struct Frobenius(Vec<Vec<u64>>);

impl Frobenius {
    fn new(modulus: &[u64], ring: &Ring) -> Result<Frobenius, Stopped> {
        let degree = modulus.len() - 1;
        ring.budget.reserve(8 * degree * degree)?;
        let step = ring.pow_mod(&[0, ring.field.one], ring.field.prime, modulus)?;
        let row = |_| ring.budget.spend(degree).map(|()| vec![0; degree]);
        let mut rows: Vec<Vec<u64>> = (0..degree).map(row).collect::<Result<_, _>>()?;
        let mut power = vec![ring.field.one];
        for column in (0..degree).rev() {
            rows.iter_mut().zip(&power).for_each(|(row, &c)| row[column] = c);
            power = ring.mul_mod(&power, &step, modulus)?;
        }
        Ok(Frobenius(rows))
    }

    fn apply(&self, h: &[u64], ring: &Ring) -> Result<Residues, Stopped> {
        ring.budget.spend(self.0.len() * (1 + h.len() / 12))?;
        let entry = |row: &Vec<u64>| ring.field.convolve(h, &row[row.len() - h.len()..]);
        Ok(Ring::trim(self.0.iter().map(entry).collect()))
    }
}

/// The blocks of a monic square-free polynomial, by ascending degree.
pub fn distinct_degrees(poly: Residues, ring: &Ring) -> Result<Vec<Block>, Stopped> {
    let frobenius = Frobenius::new(&poly, ring)?;
    let x = [0, ring.field.one];
    let (mut rest, mut power, mut blocks) = (poly, x.to_vec(), Vec::new());
    let mut degree = 1;
    while 2 * degree < rest.len() {
        power = frobenius.apply(&power, ring)?;
        let [_, reduced] = ring.divide(ring.sub(power.clone(), &x), &rest)?;
        let product = ring.gcd(rest.clone(), reduced)?;
        if product.len() > 1 {
            [rest, _] = ring.divide(rest, &product)?;
            blocks.push(Block { degree, product });
        }
        degree += 1;
    }
    if rest.len() > 1 {
        blocks.push(Block { degree: rest.len() - 1, product: rest });
    }
    Ok(blocks)
}

/// The monic irreducible factors of a block.
pub fn split(block: Block, ring: &Ring) -> Result<Vec<Residues>, Stopped> {
    if block.count() == 1 {
        return Ok(vec![block.product]);
    }
    let (field, modulus) = (&ring.field, &block.product);
    let frobenius = Frobenius::new(modulus, ring)?;
    let mut rng = Rng::new(field.prime);
    let mut factors = vec![modulus.clone()];
    while factors.len() < block.count() {
        // Modulo each factor the trace lies in the prime field, and is a square half the time.
        let mut power =
            Ring::trim(modulus[1..].iter().map(|_| field.word(rng.next_u64())).collect());
        let mut trace = Vec::new();
        for _ in 0..block.degree {
            trace = ring.sub(trace, &power);
            power = frobenius.apply(&power, ring)?;
        }
        let test = ring.sub(ring.pow_mod(&trace, field.prime / 2, modulus)?, &[field.one]);
        for i in 0..factors.len() {
            if factors[i].len() > block.degree + 1 {
                let divisor = ring.gcd(test.clone(), factors[i].clone())?;
                if (2..factors[i].len()).contains(&divisor.len()) {
                    [factors[i], _] = ring.divide(factors[i].clone(), &divisor)?;
                    factors.push(divisor);
                }
            }
        }
    }
    Ok(factors)
}
