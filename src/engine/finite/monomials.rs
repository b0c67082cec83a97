//! Numbered monomials, in the graded reverse lexicographic order.

use std::cmp::Ordering;

use hashbrown::HashTable;

use crate::num::Rng;

pub type Id = u32;

pub struct Monomials {
    pub vars: usize,
    exponents: Vec<u32>,
    degrees: Vec<u32>,
    /// Linear in the exponents, so a product's is a sum.
    hashes: Vec<u64>,
    weights: Vec<u64>,
    table: HashTable<Id>,
}

impl Monomials {
    pub const ONE: Id = 0;

    pub fn new(vars: usize) -> Self {
        let mut rng = Rng::new(0);
        let weights = (0..vars).map(|_| rng.next_u64()).collect();
        let (exponents, degrees, hashes, table) = Default::default();
        let mut monomials = Monomials { vars, exponents, degrees, hashes, weights, table };
        monomials.with(|_, _| 0);
        monomials
    }

    pub fn len(&self) -> usize {
        self.degrees.len()
    }

    pub fn exponents(&self, id: Id) -> &[u32] {
        &self.exponents[id as usize * self.vars..][..self.vars]
    }

    pub fn degree(&self, id: Id) -> u32 {
        self.degrees[id as usize]
    }

    /// The monomial that has `exponent` for each variable.
    pub fn with(&mut self, exponent: impl Fn(&Self, usize) -> u32) -> Id {
        let new: smallvec::SmallVec<[u32; 16]> =
            (0..self.vars).map(|i| exponent(self, i)).collect();
        let weigh = |sum: u64, (&e, w): (&u32, &u64)| sum.wrapping_add(w.wrapping_mul(e.into()));
        let hash = new.iter().zip(&self.weights).fold(0, weigh);
        if let Some(&id) = self.table.find(hash, |&id| *self.exponents(id) == *new) {
            return id;
        }
        let id = self.len() as Id;
        self.exponents.extend(&new);
        self.degrees.push(new.iter().sum());
        self.hashes.push(hash);
        self.table.insert_unique(hash, id, |&id| self.hashes[id as usize]);
        id
    }

    pub fn var(&mut self, var: usize) -> Id {
        self.with(|_, i| u32::from(i == var))
    }

    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        let hash = self.hashes[a as usize].wrapping_add(self.hashes[b as usize]);
        let sums = || self.exponents(a).iter().zip(self.exponents(b)).map(|(a, b)| a + b);
        match self.table.find(hash, |&id| sums().zip(self.exponents(id)).all(|(a, &b)| a == b)) {
            Some(&id) => id,
            None => self.with(|all, i| all.exponents(a)[i] + all.exponents(b)[i]),
        }
    }

    pub fn quotient(&mut self, a: Id, b: Id) -> Id {
        self.with(|all, i| all.exponents(a)[i] - all.exponents(b)[i])
    }

    pub fn lcm(&mut self, a: Id, b: Id) -> Id {
        self.with(|all, i| all.exponents(a)[i].max(all.exponents(b)[i]))
    }

    pub fn divides(&self, a: Id, b: Id) -> bool {
        self.exponents(a).iter().zip(self.exponents(b)).all(|(a, b)| a <= b)
    }

    pub fn compare(&self, a: Id, b: Id) -> Ordering {
        let backwards = |id| self.exponents(id).iter().rev();
        self.degree(a).cmp(&self.degree(b)).then_with(|| backwards(b).cmp(backwards(a)))
    }
}
