//! Reads a certificate's table into the problem's own variables.
//!
//! A row sees only the rows above it, so definitions are acyclic. Each `fresh` row is a new
//! variable, so nothing is defined twice and no variable of the problem is defined at all.

use std::collections::VecDeque;
use std::sync::Arc;

use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::logic::{
    Definition, Formula, IsolatedRoot, Problem, Radical, Role, RootAtom, Scaled, Sort, Vars,
};
use crate::num::Int;
use crate::poly::{Monomial, Poly, SharedPoly, Var};
use crate::proof::format::{Fraction, Id, Literal, Meaning, Powers, Row, Text};
use crate::proof::{Projection, Source};

use super::projection::{self, normal};
use super::{Checked, Failure, Place, named_vars, require};

/// Low enough that the unbudgeted products in a definition's axiom cannot overflow an exponent.
const MAX_DEGREE: u64 = 1 << 30;

enum Item {
    Var(Var),
    Poly(SharedPoly),
    Formula(Formula),
    /// Its factors have been multiplied out.
    Projection(Projection),
}

pub struct Table {
    /// A copy of the problem's variables, and then the certificate's own.
    pub vars: Vars,
    /// The problem's variables that no row stands for yet.
    unclaimed: FxHashMap<(String, bool), VecDeque<Var>>,
    items: Vec<Item>,
}

impl Table {
    pub fn read(rows: &[Row], problem: &Problem, budget: &Budget) -> Result<Self, Failure> {
        let mut table = Table { vars: Vars::default(), unclaimed: by_name(problem), items: vec![] };
        for var in problem.vars.all() {
            match problem.vars.role(var) {
                Role::Declared(name, sort) => table.vars.declare(&name, sort),
                Role::Bound(name, sort) => table.vars.bind(&name, sort),
                Role::Subterm(definition) => table.vars.subterm(Definition::clone(&definition)),
                // No assertion mentions it. It only keeps the numbers in step.
                Role::Fresh(_) => table.vars.declare("", Sort::Real),
            };
        }
        for (number, row) in (1..).zip(rows) {
            budget.spend(30)?;
            let item = table.item(row, budget).map_err(|fault| fault.at(Place::Row(number)))?;
            table.items.push(item);
        }
        Ok(table)
    }

    fn item(&mut self, row: &Row, budget: &Budget) -> Checked<Item> {
        Ok(match row {
            Row::Declared(name) | Row::Bound(name) => {
                let key = (name.clone(), matches!(row, Row::Bound(_)));
                let known = self.unclaimed.get_mut(&key).and_then(VecDeque::pop_front);
                Item::Var(known.unwrap_or_else(|| self.vars.declare(name, Sort::Real)))
            }
            Row::Subterm(meaning) => {
                Item::Var(self.vars.subterm(self.definition(meaning, budget)?))
            }
            Row::Fresh(meaning) => Item::Var(self.vars.fresh(self.definition(meaning, budget)?)),
            Row::Poly(terms) => Item::Poly(polynomial(terms, |id| self.var(id), budget)?.into()),
            Row::Exists(bound, body) => {
                let bound: Vec<_> = bound.iter().map(|&id| self.var(id)).collect::<Checked<_>>()?;
                require(
                    bound.iter().all(|&v| self.vars.definition(v).is_none()),
                    "a defined variable is bound",
                )?;
                Item::Formula(self.vars.exists(&bound, self.formula(*body)?))
            }
            Row::True => Item::Formula(Formula::constant(true)),
            Row::Bool(var) => Item::Formula(Formula::boolean(self.var(*var)?)),
            Row::Sign(poly, Text(sign)) => {
                let poly = self.poly(*poly)?;
                budget.spend(4 * poly.weight())?;
                Item::Formula(Formula::atom(poly, (*sign).into()))
            }
            &Row::Root { var, poly, index, sign: Text(sign) } => {
                let (var, poly) = (self.var(var)?, normal(self.poly(poly)?, budget)?);
                Item::Formula(Formula::root(RootAtom { var, poly, index, sign }))
            }
            Row::And(operands) => Item::Formula(Formula::and(self.formulas(operands)?)),
            Row::Iff([a, b]) => Item::Formula(Formula::iff(self.formula(*a)?, self.formula(*b)?)),
            Row::Ite([c, a, b]) => {
                Item::Formula(Formula::ite(self.formula(*c)?, self.formula(*a)?, self.formula(*b)?))
            }
            Row::Factors { of, factors } => {
                self.factored(Source::Plain(normal(self.poly(*of)?, budget)?), factors, budget)?
            }
            Row::Discriminant { of, var, factors } => {
                let source =
                    Source::Discriminant(normal(self.poly(*of)?, budget)?, self.var(*var)?);
                self.factored(source, factors, budget)?
            }
            Row::Resultant { of: [p, q], var, factors } => {
                let (p, q) = (normal(self.poly(*p)?, budget)?, normal(self.poly(*q)?, budget)?);
                self.factored(Source::Resultant(p, q, self.var(*var)?), factors, budget)?
            }
        })
    }

    fn factored(&self, source: Source, factors: &Powers, budget: &Budget) -> Checked<Item> {
        let factors = factors.iter().map(|&(id, e)| Ok((normal(self.poly(id)?, budget)?, e)));
        let projection = Projection { source, factors: factors.collect::<Checked<_>>()? };
        projection::check(&projection, budget)?;
        Ok(Item::Projection(projection))
    }

    fn definition(&self, meaning: &Meaning, budget: &Budget) -> Checked<Definition> {
        let value = |(poly, Text(denominator)): &Fraction| -> Checked<Scaled> {
            require(!denominator.is_zero(), "a denominator is zero")?;
            Ok(Scaled::new(Poly::clone(self.poly(*poly)?), denominator.clone()))
        };
        Ok(match meaning {
            Meaning::Poly(a) => Definition::Poly(value(a)?),
            Meaning::Ite(c, a, b) => Definition::Ite(self.formula(*c)?, value(a)?, value(b)?),
            Meaning::Quotient(a, b) => Definition::Quotient(value(a)?, value(b)?),
            Meaning::Sqrt(a) => Definition::Sqrt(value(a)?),
            &Meaning::Radical(ref a, index, numerator) => {
                require((2..=Radical::MAX_INDEX).contains(&index), "an index is out of range")?;
                Definition::Radical(value(a)?, Radical { index, numerator })
            }
            Meaning::Algebraic(poly, index) => {
                Definition::Algebraic(isolate(poly, *index, budget)?)
            }
            Meaning::Formula(formula) => Definition::Formula(self.formula(*formula)?),
        })
    }

    pub fn var(&self, id: Id) -> Checked<Var> {
        match self.items.get(id.get() - 1) {
            Some(Item::Var(var)) => Ok(*var),
            _ => Err(format!("row {id} is not an earlier variable").into()),
        }
    }

    pub fn poly(&self, id: Id) -> Checked<&SharedPoly> {
        match self.items.get(id.get() - 1) {
            Some(Item::Poly(poly)) => Ok(poly),
            _ => Err(format!("row {id} is not an earlier polynomial").into()),
        }
    }

    pub fn projection(&self, id: Id) -> Checked<&Projection> {
        match self.items.get(id.get() - 1) {
            Some(Item::Projection(projection)) => Ok(projection),
            _ => Err(format!("row {id} is not a projection").into()),
        }
    }

    pub fn formula(&self, literal: Literal) -> Checked<Formula> {
        let row = literal.unsigned_abs();
        match usize::try_from(row.get() - 1).ok().and_then(|index| self.items.get(index)) {
            Some(Item::Formula(formula)) => Ok(formula.clone().negated_if(literal.is_negative())),
            _ => Err(format!("row {row} is not an earlier formula").into()),
        }
    }

    pub fn formulas(&self, literals: &[Literal]) -> Checked<Vec<Formula>> {
        literals.iter().map(|&literal| self.formula(literal)).collect()
    }
}

pub fn isolate(
    coefficients: &[Text<Int>],
    index: usize,
    budget: &Budget,
) -> Checked<Arc<IsolatedRoot>> {
    let power = |(e, Text(c)): (u32, &Text<Int>)| (Monomial::power(Var::new(0), e), c.clone());
    let root =
        IsolatedRoot::new(Poly::from_terms((0..).zip(coefficients).map(power)), index, budget)?;
    Ok(root.ok_or("a polynomial has no root with that index")?.into())
}

/// The problem's variables by name. Those that share a name are in order of declaration.
pub fn by_name(problem: &Problem) -> FxHashMap<(String, bool), VecDeque<Var>> {
    let mut vars: FxHashMap<(String, bool), VecDeque<Var>> = FxHashMap::default();
    for (name, var) in named_vars(problem) {
        vars.entry(name).or_default().push_back(var);
    }
    vars
}

pub fn polynomial(
    terms: &[(Text<Int>, Powers)],
    var: impl Fn(Id) -> Checked<Var>,
    budget: &Budget,
) -> Checked<Poly> {
    let mut read = Vec::with_capacity(terms.len());
    for (Text(coefficient), powers) in terms {
        budget.spend(10 + powers.len() + coefficient.words())?;
        let degree: u64 = powers.iter().map(|&(_, exponent)| u64::from(exponent)).sum();
        require(degree <= MAX_DEGREE, "a degree is too large")?;
        let powers = powers.iter().map(|&(id, exponent)| Ok((var(id)?, exponent)));
        let powers: Vec<_> = powers.collect::<Checked<_>>()?;
        let monomial = Monomial::from_powers(powers.into_iter().filter(|&(_, e)| e > 0));
        read.push((monomial, coefficient.clone()));
    }
    Ok(Poly::from_terms(read))
}
