//! A short formula that holds at some vectors of signs and fails at others, by greedy hitting sets
//! (after Hong, 1992, and Brown, 1999).

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Relation};
use crate::num::Sign;
use crate::poly::SharedPoly;

use super::describe::cost;

/// A set of rows.
#[derive(Clone, PartialEq)]
struct Rows(Vec<u64>);

impl Rows {
    fn of(members: impl Iterator<Item = bool>) -> Self {
        let members: Vec<_> = members.collect();
        let word = |bits: &[bool]| bits.iter().rfold(0, |word, &bit| word << 1 | u64::from(bit));
        Rows(members.chunks(64).map(word).collect())
    }

    fn and(&self, other: &Rows) -> Rows {
        Rows(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect())
    }

    fn without(&self, other: &Rows) -> Rows {
        Rows(self.0.iter().zip(&other.0).map(|(a, b)| a & !b).collect())
    }

    /// How many of them `other` lacks.
    fn outside(&self, other: &Rows) -> u64 {
        self.0.iter().zip(&other.0).map(|(a, b)| u64::from((a & !b).count_ones())).sum()
    }

    fn len(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    fn members(&self) -> impl Iterator<Item = usize> {
        (0..64 * self.0.len()).filter(|&row| self.has(row))
    }

    fn has(&self, row: usize) -> bool {
        self.0[row / 64] >> (row % 64) & 1 == 1
    }
}

/// A formula, the rows at which it holds, and its number of atoms.
#[derive(Clone)]
struct Piece {
    formula: Formula,
    rows: Rows,
    atoms: usize,
}

struct Fitter<'a> {
    /// The simplest first.
    literals: Vec<Piece>,
    all: Rows,
    budget: &'a Budget,
}

/// `rows` give a truth and the signs of `polys`. Those with the same signs have the same truth.
pub fn separate(
    polys: &[SharedPoly],
    rows: &[(bool, Vec<Sign>)],
    budget: &Budget,
) -> Result<Formula, Stopped> {
    use Relation::*;
    budget.spend(10 * rows.len() * polys.len())?;
    let mut seen = FxHashSet::default();
    let rows: Vec<_> = rows.iter().filter(|row| seen.insert(*row)).collect();
    let mut columns: Vec<_> = (0..polys.len()).collect();
    columns.sort_by_key(|&column| cost(&polys[column]));
    let literals = columns.into_iter().flat_map(|column| {
        [Eq, Gt, Lt, Ge, Le, Ne].map(|relation| Piece {
            formula: Formula::primitive_atom(&polys[column], relation),
            rows: Rows::of(rows.iter().map(|(_, signs)| relation.holds(signs[column]))),
            atoms: 1,
        })
    });
    let (all, wanted) = (Rows::of(rows.iter().map(|_| true)), Rows::of(rows.iter().map(|r| r.0)));
    let unwanted = all.without(&wanted);
    Ok(Fitter { literals: literals.collect(), all, budget }.fit(&wanted, &unwanted, 3)?.formula)
}

impl Fitter<'_> {
    fn not(&self, piece: &Piece) -> Piece {
        Piece { formula: !&piece.formula, rows: self.all.without(&piece.rows), atoms: piece.atoms }
    }

    /// The conjunction of those of `pieces` that it takes to fail at the same `unwanted` rows.
    fn and(&self, mut pieces: Vec<Piece>, unwanted: &Rows) -> Result<Piece, Stopped> {
        let meet = |pieces: &[Piece], from: &Rows| {
            pieces.iter().fold(from.clone(), |rows, piece| rows.and(&piece.rows))
        };
        let left = meet(&pieces, unwanted);
        for index in (0..pieces.len()).rev() {
            self.budget.spend(pieces.len() * (5 + self.all.0.len()))?;
            let piece = pieces.remove(index);
            if meet(&pieces, unwanted) != left {
                pieces.insert(index, piece);
            }
        }
        let (rows, atoms) = (meet(&pieces, &self.all), pieces.iter().map(|p| p.atoms).sum());
        let mut operands: Vec<_> =
            pieces.iter().flat_map(|p| super::conjuncts(&p.formula)).collect();
        operands.sort_by_key(|f| (!f.is_literal(), f.as_atom().map(|atom| cost(atom.poly))));
        Ok(Piece { formula: Formula::and(operands), rows, atoms })
    }

    /// The shortest that it finds. Up to `depth` times, it takes out what all rows of one kind share.
    fn fit(&self, wanted: &Rows, unwanted: &Rows, depth: usize) -> Result<Piece, Stopped> {
        let direct = self.fit_as_it_is(wanted, unwanted, depth)?;
        let dual = self.not(&self.fit_as_it_is(unwanted, wanted, depth)?);
        Ok(if dual.atoms < direct.atoms { dual } else { direct })
    }

    fn fit_as_it_is(&self, wanted: &Rows, unwanted: &Rows, depth: usize) -> Result<Piece, Stopped> {
        let flat = self.disjunction(wanted, unwanted)?;
        let shared: Vec<_> =
            self.literals.iter().filter(|l| wanted.outside(&l.rows) == 0).collect();
        let left = shared.iter().fold(unwanted.clone(), |rows, literal| rows.and(&literal.rows));
        if depth == 0 || left == *unwanted || flat.atoms <= 1 {
            return Ok(flat);
        }
        let rest = self.fit(wanted, &left, depth - 1)?;
        let guard = self.term(&shared, wanted, &unwanted.and(&rest.rows))?;
        let nested = self.and(vec![guard, rest], unwanted)?;
        Ok(if nested.atoms < flat.atoms { nested } else { flat })
    }

    /// Conjunctions of literals, each grown around a row that the others miss.
    fn disjunction(&self, wanted: &Rows, unwanted: &Rows) -> Result<Piece, Stopped> {
        /// How many rows are tried for each conjunction.
        const SEEDS: usize = 6;
        let (mut left, mut denials) = (wanted.clone(), Vec::new());
        while left.len() > 0 {
            let mut terms = Vec::new();
            for seed in left.members().step_by((left.len() as usize).div_ceil(SEEDS)) {
                let literals: Vec<_> = self.literals.iter().filter(|l| l.rows.has(seed)).collect();
                terms.push(self.term(&literals, &left, unwanted)?);
            }
            let best = terms.iter().min_by_key(|term| (left.outside(&term.rows), term.atoms));
            let best = best.expect("there is a seed");
            left = left.without(&best.rows);
            denials.push(self.not(best));
        }
        Ok(self.not(&self.and(denials, wanted)?))
    }

    /// Some of `literals` that together fail at all `unwanted` rows, and at few that are `wanted`.
    fn term(&self, literals: &[&Piece], wanted: &Rows, unwanted: &Rows) -> Result<Piece, Stopped> {
        let (mut kept, mut left, mut chosen) = (wanted.clone(), unwanted.clone(), Vec::new());
        while left.len() > 0 {
            self.budget.spend(literals.len() * (5 + self.all.0.len()))?;
            let count = kept.len();
            let merit = |literal: &&&Piece| {
                Reverse(left.outside(&literal.rows) * (count - kept.outside(&literal.rows)).pow(2))
            };
            let best = *literals.iter().min_by_key(merit).expect("signs tell the rows apart");
            (kept, left) = (kept.and(&best.rows), left.and(&best.rows));
            chosen.push(best.clone());
        }
        self.and(chosen, unwanted)
    }
}
