//! Local search for a rational model, by cell jumps and clause weights (Li, Xia and Zhao, "Local
//! search for solving satisfiability of polynomial formulas", 2023).
//!
//! A move takes one variable to a simple fraction in another cell of its line. Floating point ranks
//! the moves; the point is exact, and exact signs decide whether it is a model.

mod instance;
mod line;
mod state;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Model};
use crate::num::Rng;

use instance::{Instance, Origin};
use line::Fraction;
use state::{Cell, State};

/// The weight of a bound on a variable, which no other clause will outgrow.
const HARD: i64 = 1 << 32;
/// The number of variables whose lines one move compares.
const SAMPLED_VARIABLES: usize = 12;
/// The moves of the shortest run between restarts.
const RUN_MOVES: usize = 200;

/// Searches for a model of `formulas`, for at most `moves` moves.
pub fn search(
    formulas: &[Formula],
    moves: usize,
    seed: u64,
    budget: &Budget,
) -> Result<Option<Model>, Stopped> {
    let instance = &Instance::new(formulas, budget)?;
    let (mut rng, mut left) = (Rng::new(seed), moves);
    for run in 1usize.. {
        let length = left.min((RUN_MOVES + 2 * instance.variables.len()) << run.trailing_zeros());
        let mut walk = Walk::new(instance, run, &mut rng);
        for _ in 0..length {
            if walk.state.falsified.is_empty() {
                let mut model = walk.model();
                if model.truths(formulas, budget)?.into_iter().all(|holds| holds) {
                    return Ok(Some(model));
                }
                walk.correct_signs(&mut model, budget)?;
            }
            walk.step();
            budget.spend(10 + std::mem::take(&mut walk.state.ticks))?;
        }
        left -= length;
        if left == 0 {
            break;
        }
    }
    Ok(None)
}

#[derive(Clone, Copy)]
struct Move {
    variable: usize,
    value: Fraction,
    gain: i64,
}

/// One run, from a fresh point and fresh weights.
struct Walk<'a> {
    instance: &'a Instance,
    state: State<'a>,
    rng: &'a mut Rng,
    time: usize,
    /// For each variable, the time until which only a forced move may change it.
    tabu: Vec<usize>,
    cells: Vec<Cell>,
}

impl<'a> Walk<'a> {
    fn new(instance: &'a Instance, run: usize, rng: &'a mut Rng) -> Self {
        let (low, high) = [(-2, 2), (0, 0), (1, 1), (0, 1), (0, 2)][run % 5];
        let values = instance.variables.iter().map(|_| Fraction::integer(rng.between(low, high)));
        let weights = 0..instance.clauses.len();
        let weights = weights.map(|clause| if instance.is_bound(clause) { HARD } else { 1 });
        let state = State::new(instance, values.collect(), weights.collect());
        let tabu = vec![0; instance.variables.len()];
        Walk { instance, state, rng, time: 0, tabu, cells: Vec::new() }
    }

    fn model(&self) -> Model {
        let mut model = Model::default();
        for (variable, value) in self.instance.variables.iter().zip(&self.state.values) {
            if let Origin::Real(var) = variable.origin {
                model.reals.set(var, value.exact().into());
            } else if let Some(var) = variable.origin.boolean() {
                model.bools.insert(var, value.top > 0.0);
            }
        }
        model
    }

    /// Puts exact signs in the place of those that rounding got wrong.
    fn correct_signs(&mut self, model: &mut Model, budget: &Budget) -> Result<(), Stopped> {
        for (number, polynomial) in self.instance.polynomials.iter().enumerate() {
            if let Some(poly) = &polynomial.exact {
                self.state.set_sign(number, model.sign(poly, budget)?);
            }
        }
        Ok(())
    }

    /// Makes the best move that gains weight. At a local optimum, the false clauses grow heavier
    /// and one of them is made true whatever that costs.
    fn step(&mut self) {
        if self.state.falsified.is_empty() {
            return;
        }
        self.time += 1;
        let chosen = self.greedy_move().or_else(|| {
            self.reweigh();
            self.forced_move()
        });
        if let Some(Move { variable, value, .. }) = chosen {
            self.tabu[variable] = self.time + 2 + self.rng.below(4);
            self.state.assign(variable, value);
        }
    }

    fn false_clause(&mut self) -> usize {
        self.state.falsified[self.rng.below(self.state.falsified.len())]
    }

    fn variable_of(&mut self, clause: usize) -> usize {
        let literals = &self.instance.clauses[clause];
        let slots = &self.instance.polynomials[literals[self.rng.below(literals.len())].0].slots;
        slots[self.rng.below(slots.len())].variable
    }

    fn greedy_move(&mut self) -> Option<Move> {
        let mut tried = [usize::MAX; SAMPLED_VARIABLES];
        let mut best: Option<Move> = None;
        for turn in 0..SAMPLED_VARIABLES {
            let clause = self.false_clause();
            let variable = self.variable_of(clause);
            if self.tabu[variable] < self.time && !tried.contains(&variable) {
                tried[turn] = variable;
                let least = best.map_or(0, |best| best.gain) + 1;
                best = self.best_jump(variable, clause, |cell| cell.gain >= least).or(best);
            }
        }
        best
    }

    fn forced_move(&mut self) -> Option<Move> {
        let clause = self.false_clause();
        let mut best: Option<Move> = None;
        for _ in 0..3 {
            let variable = self.variable_of(clause);
            let least = best.map_or(-HARD / 2, |best| best.gain + 1);
            best = self.best_jump(variable, clause, |c| c.satisfies && c.gain >= least).or(best);
        }
        best.or_else(|| self.random_move(clause))
    }

    /// For a clause that no one variable can make true: any small change within the bounds.
    fn random_move(&mut self, clause: usize) -> Option<Move> {
        let variable = self.variable_of(clause);
        let old = self.state.values[variable];
        let value = match self.rng.below(4) {
            0 => Fraction::integer(0),
            1 => Fraction::integer(self.rng.between(-2, 3)),
            _ => {
                let x = old.approximate() + (2.0 * self.rng.unit() - 1.0) / old.bottom;
                Fraction::between(x.min(old.approximate()), x.max(old.approximate()))
                    .unwrap_or(Fraction::integer(1))
            }
        };
        self.state.sweep(variable, clause, &mut self.cells);
        let x = value.approximate();
        let inside =
            |cell: &&Cell| cell.low < x && x < cell.high || cell.low == x && x == cell.high;
        let gain = self.cells.iter().find(inside)?.gain;
        (gain > -HARD / 2).then_some(Move { variable, value, gain })
    }

    /// The jump of most gain to an `allowed` cell, and among those the one to the simplest value.
    fn best_jump(
        &mut self,
        variable: usize,
        clause: usize,
        allowed: impl Fn(&Cell) -> bool,
    ) -> Option<Move> {
        if !self.instance.variables[variable].movable {
            return None;
        }
        self.state.sweep(variable, clause, &mut self.cells);
        let mut best: Option<Move> = None;
        for cell in self.cells.iter().filter(|cell| allowed(cell)) {
            if best.is_some_and(|best| best.gain > cell.gain) {
                continue;
            }
            self.state.ticks += 5;
            let Some(value) = cell.sample() else { continue };
            let height = |value: Fraction| value.top.abs() + value.bottom;
            if best.is_none_or(|best| best.gain < cell.gain || height(value) < height(best.value)) {
                best = Some(Move { variable, value, gain: cell.gain });
            }
        }
        best
    }

    fn reweigh(&mut self) {
        self.state.ticks += self.state.falsified.len() / 4;
        for &clause in &self.state.falsified {
            self.state.weights[clause] += 1;
        }
    }
}
