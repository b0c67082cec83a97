//! Faugère's F4 modulo primes. The first run chooses the matrices, and leaves a trace by which
//! other primes skip that choice and every row that reduces to zero (Traverso, 1988).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rng};
use crate::poly::{Poly, Var};

use super::lanes::{Modular, Ring, Setback};
use super::matrix::{Coefficients, Matrix, Row};
use super::monomials::{Id, Monomials};

/// The shape of a Gröbner basis, and the way to its coefficients.
pub struct Basis {
    pub monomials: Monomials,
    /// The monomials of each equation and then of each polynomial found, from the greatest down.
    supports: Vec<Vec<Id>>,
    /// The polynomials whose leading monomials are minimal, shortest first.
    active: Vec<usize>,
    pairs: Vec<Pair>,
    inputs: Vec<Vec<Int>>,
    /// Each matrix that gave something new, with the columns of that.
    trace: Vec<(Matrix, Vec<Vec<u32>>)>,
}

#[derive(Clone, Copy)]
struct Pair {
    lcm: Id,
    polys: [usize; 2],
}

impl Basis {
    /// The equations are not zero, and their variables are numbered below `vars`.
    pub fn learn(
        equations: &[Poly],
        vars: usize,
        ring: &Ring,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Modular<(Basis, Coefficients)> {
        budget.spend(vars * equations.iter().map(Poly::len).sum::<usize>())?;
        let mut monomials = Monomials::new(vars);
        let sorted = |equation: &Poly| -> (Vec<Id>, Vec<Int>) {
            let terms = equation.terms().iter();
            let mut terms: Vec<_> = terms
                .map(|(m, c)| (monomials.with(|_, i| m.degree_in(Var::new(i))), c.clone()))
                .collect();
            terms.sort_by(|a, b| monomials.compare(b.0, a.0));
            terms.into_iter().unzip()
        };
        let (supports, inputs) = equations.iter().map(sorted).unzip();
        let (active, pairs, trace) = Default::default();
        let mut basis = Basis { monomials, supports, active, pairs, inputs, trace };
        let mut polys = basis.images(ring);
        let mut rows: Vec<_> = (0..polys.len()).map(|poly| (poly, Monomials::ONE)).collect();
        let mut reducers = Vec::new();
        while !rows.is_empty() {
            let (mut matrix, columns) = basis.matrix(&rows, &reducers, &[], budget)?;
            let echelon = matrix.echelon(&polys, ring, rng, budget)?;
            let mut needed = echelon.needed.into_iter();
            matrix.rows.retain(|_| needed.next() == Some(true));
            let mut shapes = Vec::new();
            for row in echelon.found {
                basis
                    .insert(row.columns.iter().map(|&at| columns[at as usize]).collect(), budget)?;
                polys.push(row.values);
                shapes.push(row.columns);
            }
            basis.trace.extend((!shapes.is_empty()).then_some((matrix, shapes)));
            [rows, reducers] = basis.select();
        }
        Ok((basis, polys))
    }

    /// The coefficients modulo other primes.
    pub fn replay(&self, ring: &Ring, rng: &mut Rng, budget: &Budget) -> Modular<Coefficients> {
        let mut polys = self.images(ring);
        for (matrix, shapes) in &self.trace {
            let found = matrix.echelon(&polys, ring, rng, budget)?.found;
            if !found.iter().map(|row| &row.columns).eq(shapes) {
                return Err(Setback::Unlucky);
            }
            polys.extend(found.into_iter().map(|row| row.values));
        }
        Ok(polys)
    }

    fn images(&self, ring: &Ring) -> Coefficients {
        self.inputs.iter().map(|poly| poly.iter().map(|c| ring.image(c)).collect()).collect()
    }

    fn lead(&self, poly: usize) -> Id {
        self.supports[poly][0]
    }

    /// A polynomial whose leading monomial divides `monomial`.
    pub fn reducer(&self, monomial: Id) -> Option<usize> {
        self.active.iter().copied().find(|&poly| self.monomials.divides(self.lead(poly), monomial))
    }

    /// Whether the equations have finitely many complex solutions.
    pub fn is_finite(&self) -> bool {
        let is_power =
            |lead, var| self.monomials.exponents(lead)[var] == self.monomials.degree(lead);
        let is_bounded = |var| self.active.iter().any(|&poly| is_power(self.lead(poly), var));
        (0..self.monomials.vars).all(is_bounded)
    }

    /// Adds a polynomial, with the pairs that Gebauer and Möller's criteria leave.
    fn insert(&mut self, support: Vec<Id>, budget: &Budget) -> Result<(), Stopped> {
        let tests = self.pairs.len() + self.active.len() * (10 + self.active.len() / 8);
        budget.spend(tests * (1 + self.monomials.vars / 16))?;
        let (new, lead) = (self.supports.len(), support[0]);
        self.supports.push(support);
        let Basis { monomials, supports, active, pairs, .. } = self;
        pairs.retain(|pair| {
            !monomials.divides(lead, pair.lcm)
                || pair.polys.iter().any(|&old| monomials.lcm(supports[old][0], lead) == pair.lcm)
        });
        let pair = |&old: &usize| {
            let lcm = monomials.lcm(supports[old][0], lead);
            let sum = monomials.degree(supports[old][0]) + monomials.degree(lead);
            (monomials.degree(lcm), monomials.degree(lcm) < sum, Pair { lcm, polys: [old, new] })
        };
        let mut candidates: Vec<_> = active.iter().map(pair).collect();
        candidates.sort_by_key(|&(degree, overlaps, _)| (degree, overlaps));
        let mut minimal = Vec::new();
        for (_, overlaps, pair) in candidates {
            if !minimal.iter().any(|&lcm| monomials.divides(lcm, pair.lcm)) {
                minimal.push(pair.lcm);
                pairs.extend(overlaps.then_some(pair));
            }
        }
        active.retain(|&old| !monomials.divides(lead, supports[old][0]));
        active.push(new);
        active.sort_by_key(|&poly| supports[poly].len());
        if lead == Monomials::ONE {
            pairs.clear();
        }
        Ok(())
    }

    /// Takes the pairs of least degree, as multiples to reduce and multiples to reduce by.
    fn select(&mut self) -> [Vec<(usize, Id)>; 2] {
        let degree = |pair: &Pair| self.monomials.degree(pair.lcm);
        let least = self.pairs.iter().map(degree).min();
        let taken = self.pairs.extract_if(.., |pair| Some(degree(pair)) == least);
        let mut halves: Vec<_> = taken.flat_map(|p| p.polys.map(|poly| (p.lcm, poly))).collect();
        let size = |poly: usize| (self.supports[poly].len(), poly);
        halves.sort_by(|a, b| self.monomials.compare(a.0, b.0).then(size(a.1).cmp(&size(b.1))));
        halves.dedup();
        let mut multiples = [Vec::new(), Vec::new()];
        for (at, &(lcm, poly)) in halves.iter().enumerate() {
            let is_first = at == 0 || halves[at - 1].0 != lcm;
            let factor = self.monomials.quotient(lcm, self.lead(poly));
            multiples[usize::from(is_first)].push((poly, factor));
        }
        multiples
    }

    /// The matrix of these multiples and of the `wanted` monomials, with a reducer for every
    /// monomial that has one. Gives its columns too.
    pub fn matrix(
        &mut self,
        rows: &[(usize, Id)],
        reducers: &[(usize, Id)],
        wanted: &[Id],
        budget: &Budget,
    ) -> Result<(Matrix, Vec<Id>), Stopped> {
        let mut seen = FxHashSet::default();
        let mut columns: Vec<Id> = wanted.iter().copied().filter(|&id| seen.insert(id)).collect();
        let mut multiply = |basis: &mut Basis,
                            columns: &mut Vec<Id>,
                            (poly, factor): (usize, Id)| {
            let Basis { monomials, supports, .. } = basis;
            budget.spend(supports[poly].len() * (2 + monomials.vars / 8))?;
            let row: Vec<Id> = supports[poly].iter().map(|&id| monomials.mul(id, factor)).collect();
            columns.extend(row.iter().filter(|&&id| seen.insert(id)));
            Ok::<_, Stopped>(Row { poly, columns: row })
        };
        let rows = rows.iter().map(|&multiple| multiply(self, &mut columns, multiple));
        let mut rows = rows.collect::<Result<Vec<_>, _>>()?;
        let mut by_lead = FxHashMap::default();
        for &multiple in reducers {
            let row = multiply(self, &mut columns, multiple)?;
            by_lead.insert(row.columns[0], row);
        }
        let mut done = 0;
        while let Some(&monomial) = columns.get(done) {
            budget.spend((15 + self.active.len() / 4) * (1 + self.monomials.vars / 16))?;
            done += 1;
            if !by_lead.contains_key(&monomial)
                && let Some(poly) = self.reducer(monomial)
            {
                let factor = self.monomials.quotient(monomial, self.lead(poly));
                by_lead.insert(monomial, multiply(self, &mut columns, (poly, factor))?);
            }
        }
        columns.sort_unstable_by(|&a, &b| self.monomials.compare(b, a));
        let mut places = vec![0; self.monomials.len()];
        columns.iter().zip(0..).for_each(|(&id, at)| places[id as usize] = at);
        let mut reducers: Vec<_> = columns.iter().map(|id| by_lead.remove(id)).collect();
        for row in rows.iter_mut().chain(reducers.iter_mut().flatten()) {
            row.columns.iter_mut().for_each(|id| *id = places[*id as usize]);
        }
        Ok((Matrix { reducers, rows }, columns))
    }
}
