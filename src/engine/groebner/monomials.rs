//! Monomial orders, and a table that gives each monomial a number.
//!
//! Sparse exponents keep a monomial small among half a million variables. Numbering them makes a
//! product one look-up, and lets a sum of polynomials be an array.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::Stopped;
use crate::num::Int;
use crate::poly::{Monomial, Poly};

/// The products that are remembered at one time.
const MAX_PRODUCTS: usize = 1 << 20;

/// An admissible order on monomials.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    Lex,
    GradedLex,
    #[default]
    GradedReverseLex,
}

impl Order {
    pub fn compare(self, a: &Monomial, b: &Monomial) -> Ordering {
        let graded = || a.degree().cmp(&b.degree());
        match self {
            Order::Lex => a.cmp(b),
            Order::GradedLex => graded().then_with(|| a.cmp(b)),
            Order::GradedReverseLex => {
                graded().then_with(|| b.powers().rev().cmp(a.powers().rev()))
            }
        }
    }

    /// A number that settles most comparisons: a lower rank means a lower monomial.
    fn rank(self, monomial: &Monomial) -> u64 {
        let mut powers = monomial.powers();
        let decisive =
            if self == Order::GradedReverseLex { powers.next_back() } else { powers.next() };
        let (high, low) = match decisive {
            None => (0, 0),
            Some((var, exponent)) if self == Order::Lex => (!var.0, exponent),
            Some((var, _)) => (monomial.degree(), !var.0),
        };
        u64::from(high) << 32 | u64::from(low)
    }
}

/// The number of a monomial in its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mono(u32);

impl Mono {
    pub const ONE: Mono = Mono(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A polynomial's terms, in descending order.
pub type Terms = Vec<(Mono, Int)>;

/// Bits that a monomial shares with all its multiples.
#[derive(Clone, Copy)]
pub struct Mask(u64);

impl Mask {
    /// Each variable has four bits, for exponents of at least 1, 2, 3 and 4.
    fn of(monomial: &Monomial) -> Mask {
        let bits = monomial.powers().map(|(var, e)| ((1 << e.min(4)) - 1) << (var.0 % 16 * 4));
        Mask(bits.fold(0, |mask, bits: u64| mask | bits))
    }

    pub fn may_divide(self, other: Mask) -> bool {
        self.0 & !other.0 == 0
    }
}

struct Entry {
    monomial: Monomial,
    mask: Mask,
    rank: u64,
    degree: u32,
}

pub struct Monomials {
    order: Order,
    entries: Vec<Entry>,
    /// Each number with its monomial's hash, so that the table grows without reading `entries`.
    numbers: HashTable<(Mono, u32)>,
    products: FxHashMap<(Mono, Mono), Mono>,
}

impl Monomials {
    pub fn new(order: Order) -> Self {
        let mut table = Monomials {
            order,
            entries: Vec::new(),
            numbers: HashTable::new(),
            products: FxHashMap::default(),
        };
        table.number(Monomial::one());
        table
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn number(&mut self, monomial: Monomial) -> Mono {
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = FxBuildHasher.hash_one(&monomial) as u32;
        let same = |known: &(Mono, u32)| known.1 == hash && self[known.0] == monomial;
        if let Some(known) = self.numbers.find(spread(hash), same) {
            return known.0;
        }
        let mono = Mono(self.entries.len() as u32);
        self.numbers.insert_unique(spread(hash), (mono, hash), |known| spread(known.1));
        self.entries.push(Entry {
            mask: Mask::of(&monomial),
            rank: self.order.rank(&monomial),
            degree: monomial.degree(),
            monomial,
        });
        mono
    }

    pub fn degree(&self, mono: Mono) -> u32 {
        self.entries[mono.index()].degree
    }

    pub fn mask(&self, mono: Mono) -> Mask {
        self.entries[mono.index()].mask
    }

    pub fn rank(&self, mono: Mono) -> u64 {
        self.entries[mono.index()].rank
    }

    pub fn compare(&self, a: Mono, b: Mono) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        self.rank(a).cmp(&self.rank(b)).then_with(|| self.order.compare(&self[a], &self[b]))
    }

    pub fn divides(&self, a: Mono, b: Mono) -> bool {
        a == b || self.mask(a).may_divide(self.mask(b)) && self[a].divides(&self[b])
    }

    #[inline]
    pub fn product(&mut self, a: Mono, b: Mono) -> Result<Mono, Stopped> {
        if a == Mono::ONE {
            return Ok(b);
        }
        match self.products.get(&(a, b)) {
            Some(&product) => Ok(product),
            None => self.new_product(a, b),
        }
    }

    fn new_product(&mut self, a: Mono, b: Mono) -> Result<Mono, Stopped> {
        check_degree(self.degree(a).saturating_add(self.degree(b)))?;
        if self.products.len() >= MAX_PRODUCTS {
            self.products.clear();
        }
        let product = self.number(self[a].mul(&self[b]));
        self.products.insert((a, b), product);
        Ok(product)
    }

    /// `divisor` must divide `mono`.
    pub fn quotient(&mut self, mono: Mono, divisor: Mono) -> Mono {
        if mono == divisor {
            return Mono::ONE;
        }
        self.number(self[mono].divide(&self[divisor]).expect("the divisor divides"))
    }

    pub fn lcm(&mut self, a: Mono, b: Mono) -> Mono {
        self.number(self[a].lcm(&self[b]))
    }

    pub fn import(&mut self, poly: &Poly) -> Result<Terms, Stopped> {
        check_degree(poly.degree())?;
        let mut terms: Terms =
            poly.terms().iter().map(|(m, c)| (self.number(m.clone()), c.clone())).collect();
        terms.sort_by(|a, b| self.compare(b.0, a.0));
        Ok(terms)
    }

    pub fn export(&self, terms: &[(Mono, Int)]) -> Poly {
        Poly::from_terms(terms.iter().map(|(m, c)| (self[*m].clone(), c.clone())))
    }
}

/// Leaves room for the degree of a least common multiple.
fn check_degree(degree: u32) -> Result<(), Stopped> {
    if degree < u32::MAX / 2 { Ok(()) } else { Err(Stopped::TooLarge) }
}

impl std::ops::Index<Mono> for Monomials {
    type Output = Monomial;

    fn index(&self, mono: Mono) -> &Monomial {
        &self.entries[mono.index()].monomial
    }
}
