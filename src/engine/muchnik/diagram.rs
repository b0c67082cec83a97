//! Sign diagrams: the signs of polynomials at their roots and between them, built a row at a time.
//!
//! The rows are a Muchnik sequence: they ascend by degree, and each one's derivative and
//! remainders come before it. Of the remainders, only those that a root calls for are added.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::witness::map_leaves;
use crate::logic::Formula;
use crate::num::{Int, Sign};
use crate::poly::{Monomial, Poly, SharedPoly, Var};

/// The signs of some primitive polynomials in the other variables. They must be able to occur together.
pub type Signs = BTreeMap<SharedPoly, Sign>;

pub enum Halt {
    /// The diagram depends on the sign of this polynomial.
    Needs(SharedPoly),
    Stopped(Stopped),
}

impl From<Stopped> for Halt {
    fn from(stopped: Stopped) -> Self {
        Halt::Stopped(stopped)
    }
}

/// A sign times a row, or a sign alone.
type Multiple = (Sign, Option<SharedPoly>);

#[derive(Clone, Default)]
struct Column {
    /// For a root, the first row that is zero at it. Roots and intervals take turns.
    root_of: Option<usize>,
    signs: Vec<Sign>,
}

pub struct Diagram<'a> {
    var: Var,
    signs: &'a Signs,
    budget: &'a Budget,
    /// Their leading coefficients are positive. The columns cover the first few.
    rows: Vec<SharedPoly>,
    columns: Vec<Column>,
    inputs: FxHashMap<SharedPoly, Multiple>,
    remainders: FxHashMap<(SharedPoly, SharedPoly), Multiple>,
}

impl<'a> Diagram<'a> {
    pub fn new(
        polys: &[SharedPoly],
        var: Var,
        signs: &'a Signs,
        budget: &'a Budget,
    ) -> Result<Self, Halt> {
        let (inputs, remainders) = Default::default();
        let (rows, columns) = (Vec::new(), vec![Column::default()]);
        let mut diagram = Diagram { var, signs, budget, rows, columns, inputs, remainders };
        let mut polys = polys.to_vec();
        polys.sort_by_key(|poly| poly.degree_in(var));
        for poly in polys {
            let multiple = diagram.admit(Poly::clone(&poly))?;
            diagram.inputs.insert(poly, multiple);
        }
        while diagram.filled() < diagram.rows.len() {
            diagram.fill_next_row()?;
        }
        Ok(diagram)
    }

    /// Whether some column satisfies a formula over the polynomials that it was made for.
    pub fn satisfies(&self, formula: &Formula) -> Result<bool, Stopped> {
        for column in &self.columns {
            let truth = map_leaves(formula, self.budget, |leaf| {
                let Some(atom) = leaf.as_atom() else { return Ok(leaf.clone()) };
                let sign = self.sign_in(column, &self.inputs[atom.poly]);
                Ok(Formula::constant(atom.relation.holds(sign)))
            })?;
            if truth.is_true() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn filled(&self) -> usize {
        self.columns[0].signs.len()
    }

    fn sign_in(&self, column: &Column, (sign, row): &Multiple) -> Sign {
        let row = self.rows.iter().position(|other| Some(other) == row.as_ref());
        row.map_or(*sign, |row| *sign * column.signs[row])
    }

    fn coefficient_sign(&self, coefficient: &Poly) -> Result<Sign, Halt> {
        if let Some(constant) = coefficient.as_constant() {
            return Ok(constant.sign());
        }
        let (unit, primitive) = coefficient.primitive();
        let primitive = SharedPoly::new(primitive);
        self.signs.get(&primitive).map(|&sign| unit.sign() * sign).ok_or(Halt::Needs(primitive))
    }

    /// Drops the leading terms that vanish, and gives what is left a row, with its derivatives.
    fn admit(&mut self, mut poly: Poly) -> Result<Multiple, Halt> {
        let (degree, sign) = loop {
            self.budget.spend(20 + 8 * poly.weight())?;
            let degree = poly.degree_in(self.var);
            let leading = poly.coefficient_in(self.var, degree);
            match self.coefficient_sign(&leading)? {
                sign if degree == 0 => return Ok((sign, None)),
                Sign::Zero => {
                    poly -= leading.mul_term(&Monomial::power(self.var, degree), &Int::ONE)
                }
                sign => break (degree, sign),
            }
        };
        let without_content = |poly: &Poly| {
            let content = poly.content();
            SharedPoly::new(poly.map_coefficients(|c| c / &content))
        };
        let first = without_content(&if sign == Sign::Negative { -poly } else { poly });
        let mut row = first.clone();
        for degree in (1..=degree).rev() {
            if self.rows.contains(&row) {
                break;
            }
            self.budget.spend(self.rows.len() + 10 * row.weight())?;
            let place = self.rows.partition_point(|other| other.degree_in(self.var) <= degree);
            self.forget_from(place);
            self.rows.insert(place, row.clone());
            row = without_content(&row.derivative(self.var));
        }
        Ok((sign, Some(first)))
    }

    /// Clears the rows from `first` on, with the roots that only they have.
    fn forget_from(&mut self, first: usize) {
        let mut after_lost_root = false;
        self.columns.retain_mut(|column| {
            column.signs.truncate(first);
            let lost = column.root_of.is_some_and(|row| row >= first);
            !std::mem::replace(&mut after_lost_root, lost) && !lost
        });
    }

    /// Fills in the next row, or else adds a remainder that it needs.
    fn fill_next_row(&mut self) -> Result<(), Halt> {
        let next = self.filled();
        let poly = self.rows[next].clone();
        self.budget.spend(self.columns.len() * (10 + next / 2))?;
        // Its signs at minus infinity, at each root so far, and at infinity.
        let mut ends = vec![Sign::Negative.pow(poly.degree_in(self.var))];
        for index in (1..self.columns.len()).step_by(2) {
            let Some(row) = self.columns[index].root_of else { continue };
            // At a root of the divisor, a polynomial has the sign of its remainder.
            let pair = (poly.clone(), self.rows[row].clone());
            if !self.remainders.contains_key(&pair) {
                let remainder = poly.pseudo_divide(&pair.1, self.var, self.budget)?.remainder;
                let rows = self.rows.len();
                let multiple = self.admit(remainder)?;
                self.remainders.insert(pair.clone(), multiple);
                if self.rows.len() > rows {
                    return Ok(());
                }
            }
            ends.push(self.sign_in(&self.columns[index], &self.remainders[&pair]));
        }
        ends.push(Sign::Positive);
        let mut columns = Vec::new();
        for (index, column) in std::mem::take(&mut self.columns).into_iter().enumerate() {
            let mut push = |root_of, sign| {
                columns.push(Column { root_of, signs: [&column.signs[..], &[sign]].concat() });
            };
            // The roots of its derivative are columns already, so it is monotonic in an interval.
            match (ends[index / 2], ends[index / 2 + 1]) {
                (_, sign) if column.root_of.is_some() => push(column.root_of, sign),
                (Sign::Zero, sign) | (sign, Sign::Zero) => push(None, sign),
                (below, above) if below == above => push(None, below),
                (below, above) => {
                    push(None, below);
                    push(Some(next), Sign::Zero);
                    push(None, above);
                }
            }
        }
        self.columns = columns;
        Ok(())
    }
}
