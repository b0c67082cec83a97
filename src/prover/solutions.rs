//! The answer of `solve`, as the library gives it and as a table.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::finite;
use crate::logic::{self, Formula, Printer, Relation, Sort, print_real};
use crate::num::{Approximate, Rational};
use crate::poly::{Poly, Var};
use crate::problem::Inquiry;
use crate::problem::smtlib::Query;
use crate::real::{Algebraic, rational_between, real_roots};

use super::{Model, Prover, Reason};

const PLACES: u32 = 6;
/// Far more than the relative error of a value's float.
const CLOSE: f64 = 1e-12;
/// Minimal polynomials are sought unasked in fields up to this degree, for this long.
const MAX_FIELD_DEGREE: usize = 16;
const EXACT_TICKS: u64 = 20_000_000;
/// The most coordinates for which they are sought.
const MAX_EXACT_VALUES: usize = 128;
/// A longer list would take gigabytes.
const MAX_VALUES: usize = 1 << 23;

/// The real solutions of a formula. It prints as `budan solve` does.
#[derive(Clone, Debug)]
pub enum Solutions {
    /// Finitely many, or none.
    Finite {
        /// Distinct, sorted by their leading digits, and each checked in exact arithmetic.
        list: Vec<Solution>,
        /// Whether it is proved that there are no others. If not, it is highly probable.
        is_proved: bool,
    },
    /// Infinitely many.
    Infinite,
    /// The question is still open.
    Unknown(Reason),
}

/// One of finitely many solutions.
#[derive(Clone)]
pub struct Solution {
    /// Its declared variables are the unknowns.
    query: Arc<Query>,
    values: Vec<Coordinate>,
    /// Where the exact values come from, while some are not known.
    sources: Vec<Arc<Source>>,
}

/// A solution of one part of the question, and the unknowns of that part.
type Source = (finite::Solution, Arc<Query>);

#[derive(Clone, PartialEq)]
pub(crate) enum Coordinate {
    Truth(bool),
    Exact(Algebraic),
    /// It has the same digits as far as they are shown.
    Near(Rational),
}

impl Inquiry {
    /// The query, with only the variables that a model would show.
    pub(crate) fn unknowns(&self) -> Query {
        Query { declared: self.shown(&logic::Model::default()), ..self.query() }
    }
}

fn unknowns_of(query: &Query) -> Arc<Query> {
    let (vars, declared) = (query.vars.clone(), query.declared.clone());
    Arc::new(Query {
        objectives: Vec::new(),
        vars,
        declared,
        assertions: Vec::new(),
        names: Vec::new(),
    })
}

impl Solutions {
    pub(super) fn parametric(
        found: &[finite::Solution],
        is_proved: bool,
        query: &Query,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (query, mut list) = (unknowns_of(query), Vec::new());
        for source in found {
            let value = |&var: &Var| {
                if source.degree() == 1 || source.is_univariate() {
                    return source.value(&Poly::var(var), budget).map(Coordinate::Exact);
                }
                let [low, high] = source.digits(var, PLACES, budget)?;
                Ok(if low == high { Coordinate::Exact(low.into()) } else { Coordinate::Near(low) })
            };
            let values = query.declared.iter().map(value).collect::<Result<_, _>>()?;
            list.push(Solution {
                query: query.clone(),
                values,
                sources: vec![Arc::new((source.clone(), query.clone()))],
            });
        }
        if found.len() * query.declared.len() <= MAX_EXACT_VALUES
            && found.iter().all(|solution| solution.degree() <= MAX_FIELD_DEGREE)
        {
            let all = || list.iter().map(|solution| solution.exact(budget)).collect();
            list = budget.within(EXACT_TICKS, all)?.unwrap_or(list);
        }
        Self::sorted(list, is_proved, budget)
    }

    /// Every combination of one solution from each list. The lists have separate unknowns.
    pub(super) fn product(
        lists: &[Vec<Solution>],
        is_proved: bool,
        query: &Query,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (query, width) = (unknowns_of(query), query.declared.len());
        let count = lists.iter().map(Vec::len).fold(1, usize::saturating_mul);
        if count.saturating_mul(width) > MAX_VALUES {
            return Err(Stopped::Memory);
        }
        let places: FxHashMap<_, _> = query.declared.iter().copied().zip(0..).collect();
        let mut list = Vec::new();
        for mut number in 0..count {
            budget.spend(20 * (1 + width))?;
            let (mut values, mut sources) = (vec![Coordinate::Truth(false); width], Vec::new());
            for choices in lists {
                let part = &choices[number % choices.len()];
                number /= choices.len();
                for (var, value) in part.query.declared.iter().zip(&part.values) {
                    values[places[var]] = value.clone();
                }
                sources.extend(part.sources.iter().cloned());
            }
            list.push(Solution { query: query.clone(), values, sources });
        }
        let list = ranked(list, budget)?.into_iter().map(|(_, solution)| solution).collect();
        Ok(Solutions::Finite { list, is_proved })
    }

    /// Drops repeats, which differed only in the value of a division by zero.
    pub(super) fn sorted(
        list: Vec<Solution>,
        is_proved: bool,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (keyed, mut list) = (ranked(list, budget)?, Vec::new());
        for run in keyed.chunk_by(|a, b| a.0 == b.0) {
            let start = list.len();
            for (_, solution) in run {
                let solution =
                    if run.len() > 1 { solution.exact(budget)? } else { solution.clone() };
                if !list[start..].iter().any(|other: &Solution| other.values == solution.values) {
                    list.push(solution);
                }
            }
        }
        Ok(Solutions::Finite { list, is_proved })
    }

    /// Seeks minimal polynomials now, within the limits, since printing has none.
    pub(super) fn prepare_to_print(&self, budget: &Budget) {
        let Solutions::Finite { list, .. } = self else { return };
        for value in list.iter().flat_map(|solution| &solution.values) {
            if let Coordinate::Exact(number) = value {
                number.prepare_to_print(budget);
            }
        }
    }

    /// The same, with the minimal polynomial of every value.
    pub(crate) fn exact(mut self, budget: &Budget) -> Result<Self, Stopped> {
        if let Solutions::Finite { list, .. } = &mut self {
            *list = list.iter().map(|solution| solution.exact(budget)).collect::<Result<_, _>>()?;
        }
        Ok(self)
    }
}

/// In ascending order, each with the ranks of its values. Equal values can have different floats, so
/// values that are very close share a rank, unless they are fractions.
fn ranked(list: Vec<Solution>, budget: &Budget) -> Result<Vec<(Vec<usize>, Solution)>, Stopped> {
    let mut keys = vec![Vec::new(); list.len()];
    for column in 0..list.first().map_or(0, |first| first.values.len()) {
        let mut cells = Vec::new();
        for (row, value) in list.iter().map(|solution| &solution.values[column]).enumerate() {
            budget.spend(50)?;
            cells.push((value.to_f64(), value.as_rational(), row));
        }
        cells.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut rank = 0;
        for close in cells.chunk_by_mut(|a, b| a.0 == b.0 || b.0 - a.0 <= CLOSE * b.0.abs()) {
            let are_fractions = close.iter().all(|cell| cell.1.is_some());
            close.sort_by_key(|cell| cell.1);
            for equal in close.chunk_by(|a, b| !are_fractions || a.1 == b.1) {
                equal.iter().for_each(|cell| keys[cell.2].push(rank));
                rank += 1;
            }
        }
    }
    let mut keyed: Vec<_> = keys.into_iter().zip(list).collect();
    keyed.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(keyed)
}

impl Solution {
    pub(super) fn of_model(model: &logic::Model, query: &Query) -> Self {
        let value = |&var: &Var| match query.vars.sort(var) {
            Sort::Bool => Coordinate::Truth(model.bool(var)),
            Sort::Real => Coordinate::Exact(model.real(var)),
        };
        let values = query.declared.iter().map(value).collect();
        Solution { query: unknowns_of(query), values, sources: Vec::new() }
    }

    /// Each variable's name, and a float close to its value. A Boolean value is 0 or 1.
    pub fn approximate(&self) -> Vec<(String, f64)> {
        self.coordinates().map(|(name, value)| (name, value.to_f64())).collect()
    }

    /// The exact values. Where their degree is high that is slow, so it obeys `prover`'s limits.
    pub fn model(&self, prover: &Prover) -> Result<Model, Reason> {
        let mut model = logic::Model::default();
        for (&var, value) in
            self.query.declared.iter().zip(self.exact(&prover.options.budget())?.values)
        {
            match value {
                Coordinate::Truth(truth) => drop(model.bools.insert(var, truth)),
                Coordinate::Exact(number) => model.reals.set(var, number),
                Coordinate::Near(_) => unreachable!("every value is exact"),
            }
        }
        Ok(Model::new(model, &self.query))
    }

    pub(crate) fn coordinates(&self) -> impl Iterator<Item = (String, &Coordinate)> {
        self.query
            .declared
            .iter()
            .map(|&var| self.query.vars.name(var).to_string())
            .zip(&self.values)
    }

    /// It holds at this point alone.
    pub(super) fn formula(&self, budget: &Budget) -> Result<Formula, Stopped> {
        let mut parts = Vec::new();
        for (&var, value) in self.query.declared.iter().zip(self.exact(budget)?.values) {
            parts.push(match value {
                Coordinate::Truth(truth) => Formula::boolean(var).negated_if(!truth),
                Coordinate::Exact(number) => has_value(var, &number, budget)?,
                Coordinate::Near(_) => unreachable!("every value is exact"),
            });
        }
        Ok(Formula::and(parts))
    }

    fn exact(&self, budget: &Budget) -> Result<Self, Stopped> {
        let mut exact = self.clone();
        for source in std::mem::take(&mut exact.sources) {
            for (&var, value) in self.query.declared.iter().zip(&mut exact.values) {
                if matches!(value, Coordinate::Near(_)) && source.1.declared.contains(&var) {
                    *value = Coordinate::Exact(source.0.value(&Poly::var(var), budget)?);
                }
            }
        }
        Ok(exact)
    }

    fn names(&self) -> Vec<String> {
        self.query.declared.iter().map(|&var| Printer::new(&self.query.vars).var(var)).collect()
    }

    fn cells(&self) -> Vec<String> {
        self.values.iter().zip(self.names()).map(|(value, name)| value.text(&name)).collect()
    }
}

/// The number's polynomial is zero, between short fractions that leave out its other roots.
fn has_value(var: Var, number: &Algebraic, budget: &Budget) -> Result<Formula, Stopped> {
    let poly = number.minimal_poly();
    let mut parts = vec![Formula::atom(&poly.to_poly(var), Relation::Eq)];
    let (roots, index) = (real_roots(&poly, budget)?, number.root_index(budget)?);
    for (at, pair) in roots.windows(2).enumerate().filter(|(at, _)| *at == index || at + 1 == index)
    {
        let cut = rational_between(pair.first(), pair.last(), budget)?;
        let offset = Poly::var(var).scale(cut.denom()) - Poly::constant(cut.numer().clone());
        parts.push(Formula::atom(&offset, if at < index { Relation::Gt } else { Relation::Lt }));
    }
    Ok(Formula::and(parts))
}

impl Coordinate {
    fn as_rational(&self) -> Option<&Rational> {
        if let Coordinate::Exact(number) = self { number.as_rational() } else { None }
    }

    pub(crate) fn to_f64(&self) -> f64 {
        match self {
            Coordinate::Truth(truth) => u8::from(*truth).into(),
            Coordinate::Exact(number) => number.to_f64(),
            Coordinate::Near(number) => number.to_f64(),
        }
    }

    fn text(&self, name: &str) -> String {
        match self {
            Coordinate::Truth(truth) => truth.to_string(),
            Coordinate::Exact(number) => print_real(number, name),
            Coordinate::Near(number) => {
                let digits =
                    Algebraic::from(number.clone()).to_decimal(PLACES, &Budget::unlimited());
                digits.unwrap_or_else(|_| number.to_f64().to_string()) + "…"
            }
        }
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_map().entries(self.names().iter().zip(self.cells())).finish()
    }
}

impl fmt::Display for Solutions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (list, is_proved) = match self {
            Solutions::Finite { list, is_proved: true } if list.is_empty() => {
                return f.write_str("unsat");
            }
            Solutions::Finite { list, is_proved } => (list, is_proved),
            Solutions::Infinite => return f.write_str("infinitely many solutions"),
            Solutions::Unknown(_) => return f.write_str("unknown"),
        };
        write!(f, "{} solution{}", list.len(), if list.len() == 1 { "" } else { "s" })?;
        if let Some(names) = list.first().map(Solution::names).filter(|names| !names.is_empty()) {
            write_table(f, [names].into_iter().chain(list.iter().map(Solution::cells)).collect())?;
        }
        if !is_proved {
            let claim = if list.is_empty() { "is none" } else { "are no others" };
            write!(f, "\nThat there {claim} is highly probable, but not proved.")?;
        }
        Ok(())
    }
}

/// Each row on a new line. A minus sign hangs to the left of its column.
fn write_table(f: &mut fmt::Formatter, mut rows: Vec<Vec<String>>) -> fmt::Result {
    for column in 0..rows[0].len() {
        if rows.iter().any(|row| row[column].starts_with('-')) {
            let cells = rows.iter_mut().map(|row| &mut row[column]);
            cells.filter(|cell| !cell.starts_with('-')).for_each(|cell| cell.insert(0, ' '));
        }
        let length = |row: &Vec<String>| row[column].chars().count();
        let width = rows.iter().map(length).max().unwrap_or(0);
        for row in &mut rows {
            let padding = " ".repeat(width - length(row));
            row[column] += &padding;
        }
    }
    rows.iter().try_for_each(|row| write!(f, "\n{}", row.join("  ").trim_end()))
}
