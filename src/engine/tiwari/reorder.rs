//! The changes of order that make a witness surface.
//!
//! Once Extend-1 has named the terms of a basis, each member is linear in the names, and any order
//! of the names is admissible. Exchanging a member's leading name for another of its names is then
//! a pivot, as Tiwari observes. So the names are only columns here, and never enter the ring.
//!
//! Terms of unknown sign go to the top, where they cancel. The others are exchanged by Bland's
//! rule, which ends: with a member whose terms have one sign, or with positive values for all
//! names, which show that no order gives such a member.

use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use super::detect::Term;
use super::state::State;
use super::witness::Signs;
use crate::budget::{Budget, Stopped};
use crate::logic::Relation;
use crate::num::Int;
use crate::poly::{Monomial, Poly, Var};

/// A member of the ideal, linear in the names.
struct Row {
    /// It is in no other row.
    lead: Var,
    poly: Poly,
}

impl Row {
    /// The names, with their coefficients.
    fn entries(&self) -> impl Iterator<Item = (Var, &Int)> {
        self.poly.terms().iter().filter_map(|(m, c)| Some((m.powers().next()?.0, c)))
    }

    fn coefficient(&self, name: Var) -> Option<&Int> {
        self.entries().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    fn lead_is_positive(&self) -> bool {
        self.coefficient(self.lead).is_some_and(Int::is_positive)
    }

    /// Whether the leading name is below an infinitesimal when all the others equal it.
    fn falls_short(&self) -> bool {
        let mut excess = self.poly.constant_term();
        if excess.is_zero() {
            excess = self.entries().fold(excess, |sum, entry| &sum + entry.1);
        }
        !excess.is_zero() && excess.is_positive() == self.lead_is_positive()
    }
}

#[derive(Default)]
struct Tableau {
    /// What each name stands for.
    terms: Vec<Term>,
    names: FxHashMap<Monomial, Var>,
    rows: Vec<Row>,
}

/// Sums of terms that are in the ideal: single terms, and at most one sum of terms of one sign.
/// They are sought among the combinations of the members of a complete basis, and of the
/// equations between each of `further` and its normal form.
pub fn surface(state: &mut State, further: Vec<Term>) -> Result<Vec<Vec<Term>>, Stopped> {
    let (basis, signs, budget) = (&mut state.ideal.basis, &state.signs, state.budget);
    let mut tableau = Tableau::default();
    for member in basis.members() {
        let poly = tableau.linear(&basis.poly(member), signs, budget)?;
        let lead = tableau.names.get(basis.lead(member));
        tableau.rows.extend(lead.map(|&lead| Row { lead, poly }));
    }
    for term in further {
        let reduction = basis.reduce(&term.poly, budget)?;
        let normal = tableau.linear(&reduction.remainder, signs, budget)?;
        let lead = Var::new(tableau.terms.len());
        tableau.terms.push(term);
        tableau.rows.push(Row { lead, poly: Poly::var(lead).scale(&reduction.scale) - normal });
    }
    let mut found: Vec<Row> = tableau.rows.extract_if(.., |row| row.poly.len() == 1).collect();
    tableau.cancel_unsigned(budget)?;
    found.extend(tableau.one_sided(budget)?);
    Ok(found.iter().map(|row| tableau.spell(row, signs)).collect())
}

impl Tableau {
    /// `poly` in terms of names.
    fn linear(&mut self, poly: &Poly, signs: &Signs, budget: &Budget) -> Result<Poly, Stopped> {
        budget.spend(20 * poly.weight())?;
        Ok(Poly::from_terms(poly.terms().iter().map(|(monomial, coefficient)| {
            if monomial.is_one() {
                return (Monomial::one(), coefficient.clone());
            }
            let name = *self.names.entry(monomial.clone()).or_insert_with(|| {
                self.terms.push(Term::monomial(monomial, signs));
                Var::new(self.terms.len() - 1)
            });
            (Monomial::var(name), coefficient * self.terms[name.index()].poly.leading_coefficient())
        })))
    }

    fn spell(&self, row: &Row, signs: &Signs) -> Vec<Term> {
        let term = |(monomial, coefficient): &(Monomial, Int)| match monomial.powers().next() {
            Some((name, _)) => self.terms[name.index()].clone().scaled(coefficient),
            None => Term::monomial(monomial, signs).scaled(coefficient),
        };
        row.poly.terms().iter().map(term).collect()
    }

    /// Leaves the combinations of the rows in which every term has a sign.
    fn cancel_unsigned(&mut self, budget: &Budget) -> Result<(), Stopped> {
        let signed: Vec<bool> =
            self.terms.iter().map(|term| term.product.relation().implies(Relation::Ge)).collect();
        self.rows.retain(|row| signed[row.lead.index()]);
        for place in (0..self.rows.len()).rev() {
            let unsigned = self.rows[place].entries().find(|entry| !signed[entry.0.index()]);
            if let Some((lead, _)) = unsigned {
                let row = self.rows.swap_remove(place);
                self.cancel(&Row { lead, ..row }, budget)?;
            }
        }
        Ok(())
    }

    /// Changes the order until the terms of a row have one sign, if any order makes it so.
    fn one_sided(&mut self, budget: &Budget) -> Result<Option<Row>, Stopped> {
        loop {
            budget.spend(self.rows.iter().map(|row| 2 * row.poly.len()).sum())?;
            let short = (0..self.rows.len()).filter(|&place| self.rows[place].falls_short());
            let Some(place) = short.min_by_key(|&place| self.rows[place].lead) else {
                return Ok(None);
            };
            let row = self.rows.swap_remove(place);
            let side = row.lead_is_positive();
            let opposed = row.entries().filter(|entry| entry.1.is_positive() != side);
            let Some(lead) = opposed.map(|entry| entry.0).min() else { return Ok(Some(row)) };
            let row = Row { lead, ..row };
            self.cancel(&row, budget)?;
            self.rows.push(row);
        }
    }

    /// Removes the leading name of `rule` from the rows.
    fn cancel(&mut self, rule: &Row, budget: &Budget) -> Result<(), Stopped> {
        let leading = rule.coefficient(rule.lead).expect("a row has its leading name");
        for row in &mut self.rows {
            budget.spend(row.poly.len())?;
            if let Some(coefficient) = row.coefficient(rule.lead) {
                let words = leading.words() + coefficient.words();
                budget.spend(5 * words * (row.poly.weight() + rule.poly.weight()))?;
                row.poly = (row.poly.scale(leading) - rule.poly.scale(coefficient)).primitive().1;
            }
        }
        Ok(())
    }
}
