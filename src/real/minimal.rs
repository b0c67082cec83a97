//! The search for the minimal polynomial of a root that was isolated without factoring.
//!
//! Factoring takes cubic time, so it is tried only up to a degree. Before it come the divisors that
//! a gcd shows, which leave most polynomials with few terms irreducible.

use std::cmp::Reverse;
use std::sync::Arc;

use num_integer::Integer;
use num_traits::Zero;

use super::root::{Bracket, Root};
use super::terms::Terms;
use super::unfactored::{Unfactored, is_sparse};
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Sign};
use crate::poly::{MODEST_DEGREE, UPoly};

/// The highest degree at which a factor of a sparse polynomial is factored in full. For any other
/// it is twice this.
const FULL_DEGREE: usize = 1024;

/// Above this degree even a gcd is too dear.
const GCD_DEGREE: usize = 1 << 14;

/// The most gaps between terms at which a polynomial is cut.
const MAX_CUTS: usize = 8;

/// Bounds a search whose modular factors have too many subsets.
const SEARCH_TICKS: u64 = 4_000_000_000;

/// A square-free divisor that has real roots, all of them simple roots of the whole.
#[derive(Debug)]
pub(super) struct Piece {
    poly: UPoly,
    is_irreducible: bool,
}

impl Root {
    /// This number as a root of its minimal polynomial, or else of the least multiple that is found.
    /// `None` if there is nothing to look for. The roots of one polynomial share one search.
    pub fn factored(&self, budget: &Budget) -> Result<Option<Root>, Stopped> {
        let Some(shared) = &self.unfactored else { return Ok(None) };
        if shared.pieces.get().is_none() {
            let mut search = Search::new(&self.poly, shared);
            budget.within(SEARCH_TICKS, || search.run(budget))?;
            shared.pieces.get_or_init(|| search.pieces);
        }
        for Piece { poly, is_irreducible } in shared.pieces.get().into_iter().flatten() {
            let (terms, bracket) = (Terms::new(poly), self.bracket());
            if terms.changes_sign(&bracket, budget)? {
                let brackets = brackets_of(&terms, shared, budget)?;
                let index = brackets.iter().take_while(|other| other.is_below(&bracket)).count();
                let root = Root::new(Arc::new(poly.clone()), index, brackets.len(), bracket);
                if *is_irreducible {
                    return Ok(Some(root));
                }
                let below = Sign::Negative.pow((root.count - index) as u32);
                let pieces = Vec::new().into();
                return Ok(Some(
                    root.unfactored(Unfactored { terms, brackets, pieces }.into(), below),
                ));
            }
        }
        Ok(None)
    }

    /// Makes the search in half the time that is left, and settles for what it has found by then.
    pub fn search_in_time(&self, budget: &Budget) {
        let Some(shared) = &self.unfactored else { return };
        shared.pieces.get_or_init(|| {
            let mut search = Search::new(&self.poly, shared);
            let run = || budget.within(SEARCH_TICKS, || search.run(budget));
            _ = budget.within_time(budget.time_left() / 2, run);
            search.pieces
        });
    }
}

/// The brackets of the real roots of a piece.
fn brackets_of(
    piece: &Terms,
    whole: &Unfactored,
    budget: &Budget,
) -> Result<Vec<Bracket>, Stopped> {
    let mut brackets = Vec::new();
    for bracket in &whole.brackets {
        if piece.changes_sign(bracket, budget)? {
            brackets.push(bracket.clone());
        }
    }
    Ok(brackets)
}

/// Wherever it is stopped, its pieces are coprime, and have all the simple real roots or none.
struct Search<'a> {
    poly: &'a UPoly,
    shared: &'a Unfactored,
    pieces: Vec<Piece>,
}

impl<'a> Search<'a> {
    fn new(poly: &'a UPoly, shared: &'a Unfactored) -> Self {
        Search { poly, shared, pieces: Vec::new() }
    }

    fn run(&mut self, budget: &Budget) -> Result<(), Stopped> {
        if self.poly.degree() > GCD_DEGREE {
            return Ok(());
        }
        let simple = self.poly.square_free(budget)?.into_iter().filter(|part| part.1 == 1);
        self.pieces = simple.map(|(poly, _)| Piece { poly, is_irreducible: false }).collect();
        for divisor in evident_divisors(self.poly, budget)? {
            self.refine(false, budget, |piece| {
                let common = piece.gcd(&divisor, budget)?;
                let rest = piece.divide_exact(&common, budget)?.expect("a gcd divides");
                Ok(Some(vec![common, rest]))
            })?;
        }
        let most = if is_sparse(self.poly) { FULL_DEGREE } else { 2 * FULL_DEGREE };
        for most in [MODEST_DEGREE, most] {
            self.refine(true, budget, |piece| {
                (piece.degree() <= most).then(|| piece.clone().split(budget)).transpose()
            })?;
        }
        Ok(())
    }

    /// Replaces each piece that may be reducible by those of its `parts` that have real roots.
    fn refine(
        &mut self,
        is_irreducible: bool,
        budget: &Budget,
        parts: impl Fn(&UPoly) -> Result<Option<Vec<UPoly>>, Stopped>,
    ) -> Result<(), Stopped> {
        for at in (0..self.pieces.len()).rev() {
            if !self.pieces[at].is_irreducible
                && let Some(parts) = parts(&self.pieces[at].poly)?
            {
                let mut kept = Vec::new();
                for poly in parts {
                    if !brackets_of(&Terms::new(&poly), self.shared, budget)?.is_empty() {
                        kept.push(Piece { poly, is_irreducible });
                    }
                }
                self.pieces.splice(at..=at, kept);
            }
        }
        Ok(())
    }
}

/// Divisors of a polynomial whose constant term is not zero, found without factoring it.
fn evident_divisors(poly: &UPoly, budget: &Budget) -> Result<Vec<UPoly>, Stopped> {
    let all = poly.coefficients();
    // Each cyclotomic factor divides the reciprocal too.
    let mut divisors = vec![poly.gcd(&UPoly::new(all.iter().rev().cloned().collect()), budget)?];

    // A short factor tends to divide the terms on either side of a wide gap (Lenstra, 1999).
    let degrees: Vec<usize> = (0..all.len()).filter(|&i| !all[i].is_zero()).collect();
    let mut gaps: Vec<&[usize]> = degrees[1..degrees.len() - 1].windows(2).collect();
    gaps.sort_by_key(|gap| Reverse(gap[1] - gap[0]));
    for gap in gaps.into_iter().take(MAX_CUTS).filter(|gap| gap[1] > gap[0] + 1) {
        let [low, high] = [&all[..=gap[0]], &all[gap[1]..]].map(|side| UPoly::new(side.to_vec()));
        divisors.push(low.gcd(&high, budget)?);
    }

    // A polynomial in a power of the variable has the factors that it has in that power.
    let stride = degrees.iter().fold(0, |stride: usize, degree| stride.gcd(degree));
    for step in
        (2..=stride).filter(|&step| stride.is_multiple_of(step) && poly.degree() / step <= 32)
    {
        let short = UPoly::new(all.iter().step_by(step).cloned().collect());
        for (factor, _) in short.factors(budget)? {
            let mut long = vec![Int::ZERO; factor.degree() * step + 1];
            long.iter_mut()
                .step_by(step)
                .zip(factor.coefficients())
                .for_each(|(a, b)| a.clone_from(b));
            divisors.push(UPoly::new(long));
        }
    }
    divisors.retain(|divisor| (1..poly.degree()).contains(&divisor.degree()));
    divisors.sort();
    divisors.dedup();
    Ok(divisors)
}
