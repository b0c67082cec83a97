//! Non-negative least squares (Lawson and Hanson), which takes columns in one at a time. Being
//! greedy, it tends to use few. It only guesses: what it finds is rounded and checked exactly.

use crate::budget::Budget;

/// A residue this small is zero. The target has the length 1.
const EXACT: f64 = 1e-11;

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(t, s)| *t += factor * s);
}

/// Scales a vector to the length 1, and gives the length that it had.
pub fn normalize(vector: &mut [f64]) -> f64 {
    let length = dot(vector, vector).sqrt();
    vector.iter_mut().for_each(|x| *x /= length.max(f64::MIN_POSITIVE));
    length
}

#[derive(Clone)]
struct Member {
    number: usize,
    column: Vec<f64>,
    is_free: bool,
    value: f64,
    /// Its part that is orthogonal to the members before it, and its coordinates along theirs.
    axis: Vec<f64>,
    coordinates: Vec<f64>,
}

#[derive(Clone)]
pub struct Fit {
    target: Vec<f64>,
    members: Vec<Member>,
    pub residue: Vec<f64>,
}

impl Fit {
    pub fn new(target: Vec<f64>) -> Self {
        Fit { residue: target.clone(), target, members: Vec::new() }
    }

    pub fn is_exact(&self) -> bool {
        dot(&self.residue, &self.residue).sqrt() < EXACT
    }

    /// The columns that it uses, with their multipliers.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.members.iter().filter(|m| m.value.abs() > 1e3 * EXACT).map(|m| (m.number, m.value))
    }

    /// The length of the part of a column that the members do not span.
    pub fn novelty(&self, column: &[f64]) -> f64 {
        let spanned: f64 = self.members.iter().map(|m| dot(&m.axis, column).powi(2)).sum();
        (1.0 - spanned).max(1e-14).sqrt()
    }

    pub fn cost(&self) -> usize {
        self.target.len() * (1 + self.members.len())
    }

    /// Adds a column of length 1, and drops those that would get a negative multiplier. A free
    /// column may have one. Gives whether the column was independent of the members.
    pub fn add(
        &mut self,
        number: usize,
        column: &[f64],
        is_free: bool,
        budget: &Budget,
    ) -> Option<bool> {
        let (axis, coordinates) = Default::default();
        if !self.push(Member {
            number,
            column: column.to_vec(),
            is_free,
            value: 0.0,
            axis,
            coordinates,
        }) {
            return Some(false);
        }
        loop {
            budget.spend(self.cost()).ok()?;
            let best = self.least_squares();
            let blocked = self.members.iter().zip(&best).enumerate();
            let blocked = blocked.filter(|(_, (member, best))| !member.is_free && **best <= 0.0);
            let steps = blocked
                .map(|(at, (m, best))| (at, m.value / (m.value - best).max(f64::MIN_POSITIVE)));
            let first = steps.min_by(|a, b| a.1.total_cmp(&b.1));
            let step = first.map_or(1.0, |(_, step)| step);
            self.members
                .iter_mut()
                .zip(best)
                .for_each(|(m, best)| m.value += step * (best - m.value));
            let Some((at, _)) = first else { return Some(true) };
            for member in self.members.split_off(at).into_iter().skip(1) {
                budget.spend(self.cost() / 3).ok()?;
                self.push(member);
            }
        }
    }

    fn push(&mut self, mut new: Member) -> bool {
        (new.axis, new.coordinates) = (new.column.clone(), vec![0.0; self.members.len()]);
        // Twice is enough, for Gram and Schmidt's method.
        for _ in 0..2 {
            for (member, coordinate) in self.members.iter().zip(&mut new.coordinates) {
                let along = dot(&member.axis, &new.axis);
                add_multiple(&mut new.axis, -along, &member.axis);
                *coordinate += along;
            }
        }
        let length = normalize(&mut new.axis);
        new.coordinates.push(length);
        let is_independent = length > 1e-9;
        self.members.extend(is_independent.then_some(new));
        is_independent
    }

    fn least_squares(&mut self) -> Vec<f64> {
        self.residue.clone_from(&self.target);
        let mut values = vec![0.0; self.members.len()];
        for _ in 0..2 {
            for (member, value) in self.members.iter().zip(&mut values) {
                let along = dot(&member.axis, &self.residue);
                add_multiple(&mut self.residue, -along, &member.axis);
                *value += along;
            }
        }
        for (at, member) in self.members.iter().enumerate().rev() {
            values[at] /= member.coordinates[at];
            let value = values[at];
            add_multiple(&mut values[..at], -value, &member.coordinates);
        }
        values
    }
}
