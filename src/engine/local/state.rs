//! A point, the clauses that are false there, and the worth of each move along one axis.

use super::instance::{Instance, Slot};
use super::line::{Fraction, TOLERANCE, crossings, sign_of};
use crate::num::Sign;

/// The values of one variable over which no literal changes: a point if the ends are equal, and
/// else an open interval.
#[derive(Clone, Copy)]
pub struct Cell {
    pub low: f64,
    pub high: f64,
    /// The weight of the clauses that a jump here makes true, less that of those it makes false.
    pub gain: i64,
    /// Whether the clause that was asked about holds here.
    pub satisfies: bool,
}

impl Cell {
    pub fn sample(&self) -> Option<Fraction> {
        if self.low == self.high {
            Fraction::near(self.low)
        } else {
            Fraction::between(self.low, self.high)
        }
    }
}

pub struct State<'a> {
    instance: &'a Instance,
    pub values: Vec<Fraction>,
    floats: Vec<f64>,
    /// Each polynomial as a polynomial in each of its variables, with the others at their values.
    coefficients: Vec<f64>,
    /// For each coefficient, the sum of the magnitudes of its terms.
    sizes: Vec<f64>,
    signs: Vec<Sign>,
    true_literals: Vec<u32>,
    pub weights: Vec<i64>,
    pub falsified: Vec<usize>,
    places: Vec<usize>,
    events: Vec<(f64, usize, Sign)>,
    /// The work done and not yet charged to a budget.
    pub ticks: usize,
}

impl<'a> State<'a> {
    pub fn new(instance: &'a Instance, values: Vec<Fraction>, weights: Vec<i64>) -> Self {
        let holds_at_zero = |clause: &super::instance::Clause| {
            clause.iter().filter(|literal| literal.1.holds(Sign::Zero)).count() as u32
        };
        let mut state = State {
            instance,
            floats: values.iter().map(|value| value.approximate()).collect(),
            values,
            coefficients: vec![0.0; instance.width],
            sizes: vec![0.0; instance.width],
            signs: vec![Sign::Zero; instance.polynomials.len()],
            true_literals: instance.clauses.iter().map(holds_at_zero).collect(),
            weights,
            falsified: Vec::new(),
            places: vec![0; instance.clauses.len()],
            events: Vec::new(),
            ticks: instance.width,
        };
        for clause in 0..instance.clauses.len() {
            if state.true_literals[clause] == 0 {
                state.list(clause);
            }
        }
        (0..instance.polynomials.len()).for_each(|polynomial| state.evaluate(polynomial));
        state
    }

    fn list(&mut self, clause: usize) {
        self.places[clause] = self.falsified.len();
        self.falsified.push(clause);
    }

    pub fn assign(&mut self, variable: usize, value: Fraction) {
        self.values[variable] = value;
        self.floats[variable] = value.approximate();
        for &(polynomial, _) in &self.instance.variables[variable].occurrences {
            self.evaluate(polynomial);
        }
    }

    fn evaluate(&mut self, number: usize) {
        let polynomial = &self.instance.polynomials[number];
        let (first, last) = (polynomial.slots[0], polynomial.slots[polynomial.slots.len() - 1]);
        self.coefficients[first.start..=last.start + last.degree].fill(0.0);
        self.sizes[first.start..=last.start + last.degree].fill(0.0);
        let (mut sum, mut size, mut rest) = (0.0, 0.0, &polynomial.factors[..]);
        for &(coefficient, count) in &polynomial.terms {
            let factors = rest.split_off(..count).unwrap_or_default();
            let (mut product, mut vanishing) = (coefficient, (0, 0));
            for factor in factors {
                match self.floats[factor.variable as usize] {
                    0.0 => vanishing = (vanishing.0 + 1, factor.target as usize),
                    x => product *= power(x, factor.exponent),
                }
            }
            let mut add = |target: usize, part: f64| {
                self.coefficients[target] += part;
                self.sizes[target] += part.abs();
            };
            match vanishing {
                (0, _) => {
                    (sum, size) = (sum + product, size + product.abs());
                    for factor in factors {
                        let own = power(self.floats[factor.variable as usize], factor.exponent);
                        add(factor.target as usize, product / own);
                    }
                }
                (1, target) => add(target, product),
                _ => {}
            }
        }
        let snapped = |x: f64, size: f64| if x.abs() <= TOLERANCE * size { 0.0 } else { x };
        for &Slot { variable, start, degree } in &polynomial.slots {
            let mut varying = 0.0;
            for at in (start + 1..=start + degree).rev() {
                self.coefficients[at] = snapped(self.coefficients[at], self.sizes[at]);
                varying = (varying + self.coefficients[at]) * self.floats[variable];
            }
            self.coefficients[start] = snapped(sum - varying, size);
        }
        self.ticks += 3 + polynomial.factors.len() / 2 + polynomial.slots.len();
        self.set_sign(number, sign_of(snapped(sum, size)));
    }

    pub fn set_sign(&mut self, polynomial: usize, sign: Sign) {
        let old = std::mem::replace(&mut self.signs[polynomial], sign);
        for &(clause, relation) in &self.instance.polynomials[polynomial].uses {
            let before = self.true_literals[clause];
            let after = before + u32::from(relation.holds(sign)) - u32::from(relation.holds(old));
            self.true_literals[clause] = after;
            if before > 0 && after == 0 {
                self.list(clause);
            } else if before == 0 && after > 0 {
                let place = self.places[clause];
                self.falsified.swap_remove(place);
                if let Some(&moved) = self.falsified.get(place) {
                    self.places[moved] = place;
                }
            }
        }
    }

    /// Changes a sign for a moment, without listing clauses. Gives the weight gained.
    fn suppose(&mut self, polynomial: usize, sign: Sign) -> i64 {
        let old = std::mem::replace(&mut self.signs[polynomial], sign);
        let mut gain = 0;
        for &(clause, relation) in &self.instance.polynomials[polynomial].uses {
            let before = self.true_literals[clause];
            let after = before + u32::from(relation.holds(sign)) - u32::from(relation.holds(old));
            self.true_literals[clause] = after;
            gain += self.weights[clause] * (i64::from(after > 0) - i64::from(before > 0));
            self.ticks += 1;
        }
        gain
    }

    /// Fills `cells` with those of the line along `variable`, from left to right.
    pub fn sweep(&mut self, variable: usize, clause: usize, cells: &mut Vec<Cell>) {
        let mut events = std::mem::take(&mut self.events);
        let mut present = smallvec::SmallVec::<[(usize, Sign); 32]>::new();
        let mut gain = 0;
        for &(polynomial, slot) in &self.instance.variables[variable].occurrences {
            let Slot { start, degree, .. } = self.instance.polynomials[polynomial].slots[slot];
            let (left, roots) = crossings(&self.coefficients[start..=start + degree]);
            self.ticks += if degree <= 2 { 2 } else { 4 * degree * degree * (1 + roots.len()) };
            if !roots.is_empty() && roots.iter().all(|root| root.0.is_finite()) {
                present.push((polynomial, self.signs[polynomial]));
                gain += self.suppose(polynomial, left);
                events.extend(roots.into_iter().map(|(root, above)| (root, polynomial, above)));
            }
        }
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.ticks += 5 + 3 * events.len();
        cells.clear();
        let mut low = f64::NEG_INFINITY;
        let mut add = |state: &Self, low, high, gain| {
            cells.push(Cell { low, high, gain, satisfies: state.true_literals[clause] > 0 });
        };
        for group in events.chunk_by(|a, b| b.0 - a.0 <= 10.0 * TOLERANCE * a.0.abs()) {
            let root = group[0].0;
            add(self, low, root, gain);
            gain += group.iter().map(|event| self.suppose(event.1, Sign::Zero)).sum::<i64>();
            add(self, root, root, gain);
            gain += group.iter().map(|event| self.suppose(event.1, event.2)).sum::<i64>();
            low = root;
        }
        add(self, low, f64::INFINITY, gain);
        for (polynomial, sign) in present {
            self.suppose(polynomial, sign);
        }
        events.clear();
        self.events = events;
    }
}

#[inline]
fn power(x: f64, exponent: u32) -> f64 {
    match exponent {
        1 => x,
        2 => x * x,
        _ => x.powi(exponent.min(i32::MAX as u32) as i32),
    }
}
