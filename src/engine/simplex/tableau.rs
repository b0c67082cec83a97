//! Linear equations in solved form, with a solution of them.
//!
//! A basic unknown that has no bound need not be followed. Its row may *sleep*: it stays a true
//! equation, over the unknowns that were not basic when it fell asleep, and costs pivots nothing.

use num_traits::{Signed, Zero};

use super::row::{Changes, Row};
use super::{Delta, Unknown};
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational};

/// Up to this length, a search of a column costs less than a later look at each of its rows.
const SHORT_COLUMN: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    NonBasic,
    Basic,
    /// Since this time. Its row mentions no row that fell asleep earlier.
    Asleep(u64),
    /// Zero for good, and left out of every row that is awake.
    Dropped,
}

/// The rows that are awake and mention one unknown.
#[derive(Clone, Debug, Default)]
struct Column {
    /// All of them, and perhaps repeats and rows that mention it no more.
    rows: Vec<Unknown>,
    len: usize,
}

impl Column {
    /// A long column keeps the entry until it is next read.
    #[inline]
    fn remove(&mut self, basic: Unknown) {
        self.len -= 1;
        if self.rows.len() <= SHORT_COLUMN
            && let Some(at) = self.rows.iter().position(|&row| row == basic)
        {
            self.rows.swap_remove(at);
        }
    }
}

/// Keeps the columns in step with a row.
struct Links<'a>(&'a mut [Column], Unknown);

impl Changes for Links<'_> {
    #[inline]
    fn entered(&mut self, unknown: Unknown) {
        let column = &mut self.0[unknown.index()];
        column.rows.push(self.1);
        column.len += 1;
    }

    #[inline]
    fn left(&mut self, unknown: Unknown) {
        self.0[unknown.index()].remove(self.1);
    }
}

/// The ticks of one operation on fractions of this length, most of which go to a gcd.
pub fn number_cost(words: usize) -> usize {
    if words == 1 { 3 } else { 20 * words + words * words }
}

/// Everything is indexed by unknown.
#[derive(Clone, Debug, Default)]
pub struct Tableau {
    states: Vec<State>,
    rows: Vec<Row>,
    columns: Vec<Column>,
    /// Of the unknowns that are not basic.
    values: Vec<Delta>,
    visited: Vec<u64>,
    clock: u64,
    spare: Vec<(Unknown, Int)>,
}

impl Tableau {
    pub fn add_unknown(&mut self) -> Unknown {
        self.states.push(State::NonBasic);
        self.rows.push(Row::default());
        self.columns.push(Column::default());
        self.values.push(Delta::zero());
        self.visited.push(0);
        Unknown::new(self.states.len() - 1)
    }

    /// A new unknown that equals a sum of distinct ones.
    pub fn add_sum(&mut self, mut terms: Vec<(Unknown, Int)>) -> Unknown {
        terms.retain(|term| !term.1.is_zero());
        terms.sort_unstable_by_key(|term| term.0);
        let sum = self.add_unknown();
        self.rows[sum.index()].terms = terms;
        // Older than any sleeper, since it may mention them all; no row mentions it yet.
        self.states[sum.index()] = State::Asleep(u64::from(u32::MAX - sum.0));
        sum
    }

    #[inline]
    pub fn state(&self, unknown: Unknown) -> State {
        self.states[unknown.index()]
    }

    #[inline]
    pub fn row(&self, basic: Unknown) -> &Row {
        &self.rows[basic.index()]
    }

    /// The value of an unknown that is not basic.
    #[inline]
    pub fn value(&self, unknown: Unknown) -> &Delta {
        &self.values[unknown.index()]
    }

    #[inline]
    pub fn column_len(&self, unknown: Unknown) -> usize {
        self.columns[unknown.index()].len
    }

    /// The basic unknowns whose rows are awake and mention `unknown`.
    pub fn column(&mut self, unknown: Unknown) -> &[Unknown] {
        self.clock += 1;
        let Tableau { states, rows, columns, visited, clock, .. } = self;
        let column = &mut columns[unknown.index()];
        if column.rows.len() > column.len {
            column.rows.retain(|basic| {
                states[basic.index()] == State::Basic
                    && std::mem::replace(&mut visited[basic.index()], *clock) != *clock
                    && rows[basic.index()].position(unknown).is_some()
            });
        }
        &column.rows
    }

    /// Moves an unknown that is not basic.
    pub fn set_value(&mut self, unknown: Unknown, value: Delta) {
        let step = value.minus(self.value(unknown));
        self.values[unknown.index()] = value;
        self.column(unknown);
        for basic in &self.columns[unknown.index()].rows {
            let row = &mut self.rows[basic.index()];
            let at = row.position(unknown).expect("the column was just cleaned");
            row.sum.add_multiple(&row.terms[at].1, &step);
        }
    }

    /// Takes an unknown that is not basic, and will always be zero, out of the rows.
    pub fn drop_unknown(&mut self, unknown: Unknown) {
        self.column(unknown);
        for basic in std::mem::take(&mut self.columns[unknown.index()]).rows {
            self.rows[basic.index()].terms.retain(|term| term.0 != unknown);
        }
        self.states[unknown.index()] = State::Dropped;
    }

    pub fn put_to_sleep(&mut self, basic: Unknown) {
        self.clock += 1;
        self.states[basic.index()] = State::Asleep(u64::from(u32::MAX) + self.clock);
        for (unknown, _) in &self.rows[basic.index()].terms {
            self.columns[unknown.index()].remove(basic);
        }
    }

    /// Brings a sleeping row up to date.
    pub fn wake(&mut self, basic: Unknown, budget: &Budget) -> Result<(), Stopped> {
        let mut row = std::mem::take(&mut self.rows[basic.index()]);
        let zero = Delta::zero();
        row.sum = Delta::zero();
        // Oldest first, so that no unknown comes back once it has been replaced.
        let age = |&(unknown, _): &(Unknown, Int)| match self.states[unknown.index()] {
            State::Asleep(since) => Some((since, unknown)),
            State::Basic => Some((u64::MAX, unknown)),
            State::NonBasic | State::Dropped => None,
        };
        while let Some((_, unknown)) = row.terms.iter().filter_map(age).min() {
            row.substitute(unknown, &self.rows[unknown.index()], &zero, &mut self.spare, &mut ());
            budget.spend(4 * row.weight())?;
        }
        row.terms.retain(|term| self.states[term.0.index()] != State::Dropped);
        for (unknown, coefficient) in &row.terms {
            row.sum.add_multiple(coefficient, &self.values[unknown.index()]);
            Links(&mut self.columns, basic).entered(*unknown);
        }
        let ticks = 3 * row.weight();
        self.rows[basic.index()] = row;
        self.states[basic.index()] = State::Basic;
        self.tidy_columns(basic);
        budget.spend(ticks)
    }

    /// Makes `entering` basic in the place of `leaving`, which takes the value `target`.
    /// If it is stopped, the tableau is of no more use.
    pub fn pivot(
        &mut self,
        leaving: Unknown,
        entering: Unknown,
        target: Delta,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        self.column(entering);
        let others = std::mem::take(&mut self.columns[entering.index()]).rows;
        let mut row = std::mem::take(&mut self.rows[leaving.index()]);
        let mut shift = target.times(&row.scale).minus(&row.sum);
        if row.coefficient(entering).is_some_and(Signed::is_negative) {
            shift = shift.times(&Int::from(-1));
        }
        row.solve_for(entering, leaving);
        row.sum = shift.clone();
        row.sum.add_multiple(&row.scale, self.value(entering));
        self.values[leaving.index()] = target;
        self.states[leaving.index()] = State::NonBasic;
        self.states[entering.index()] = State::Basic;
        for (unknown, _) in &row.terms {
            let column = &mut self.columns[unknown.index()];
            if *unknown != leaving {
                column.remove(leaving);
            }
            column.rows.push(entering);
            column.len += 1;
        }
        for basic in others.into_iter().filter(|&basic| basic != leaving) {
            let (other, links) =
                (&mut self.rows[basic.index()], &mut Links(&mut self.columns, basic));
            other.substitute(entering, &row, &shift, &mut self.spare, links);
            budget.spend(2 * other.weight() + 4 * number_cost(other.sum.words()))?;
        }
        let ticks = 4 * row.weight();
        self.rows[entering.index()] = row;
        self.tidy_columns(entering);
        budget.spend(ticks)
    }

    /// Keeps the stale entries of the columns of a row within a multiple of the live ones.
    fn tidy_columns(&mut self, basic: Unknown) {
        for at in 0..self.row(basic).terms.len() {
            let unknown = self.row(basic).terms[at].0;
            let column = &self.columns[unknown.index()];
            if column.rows.len() > 8 * column.len + 64 {
                self.column(unknown);
            }
        }
    }

    /// The value of every unknown, for a given δ.
    pub fn solution(&self, delta: &Rational, budget: &Budget) -> Result<Vec<Rational>, Stopped> {
        let mut values = Vec::with_capacity(self.states.len());
        let mut sleepers = Vec::new();
        for (index, state) in self.states.iter().enumerate() {
            let row = &self.rows[index];
            budget.spend(2 * number_cost(row.sum.words()))?;
            values.push(match state {
                State::NonBasic | State::Dropped => self.values[index].at(delta),
                State::Basic => row.sum.at(delta) / &row.scale,
                State::Asleep(since) => {
                    sleepers.push((*since, index));
                    Rational::zero()
                }
            });
        }
        sleepers.sort_unstable();
        for (_, index) in sleepers.into_iter().rev() {
            let (row, mut sum) = (&self.rows[index], Delta::zero());
            for (unknown, coefficient) in &row.terms {
                let value = &values[unknown.index()];
                if !value.is_zero() {
                    sum.add_multiple(coefficient, &Delta::new(value.clone(), 0));
                    budget.spend(3 * number_cost(sum.words()))?;
                }
            }
            values[index] = sum.real / &row.scale;
        }
        Ok(values)
    }
}
