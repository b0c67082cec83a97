//! Positivstellensatz refutations by semidefinite programming (Parrilo), made exact.
//!
//! It looks for a sum of squares times products of hypotheses that is zero modulo the equations,
//! with as many squares as possible. If a summand is strictly positive, that is a refutation.
//! Otherwise every summand is zero, which gives new equations, and the search starts again. That is
//! how a multiplier with zeros, as Motzkin's polynomial needs, refutes a strict inequality. With
//! equations alone it is Junges's search for a real Nullstellensatz witness.

mod ansatz;
mod face;
mod operator;
mod program;
mod projection;
mod quotient;
mod round;
mod sdp;
mod support;
mod system;
#[cfg(test)]
mod tests;

use crate::budget::{Budget, Stopped};
use crate::proof::{Proof, Recorder};

use super::Fact;
use super::dense::Matrix;
use ansatz::Shapes;
use operator::Operator;
use program::Program;
use round::Square;
use sdp::Solution;
use system::{Consequence, System};

/// How often the search may start again with new equations.
const MAX_ROUNDS: usize = 6;
const MAX_FACIAL_REDUCTIONS: usize = 8;
/// One factorisation of the Schur complement cannot be interrupted, so it must be short.
const MAX_ROWS: usize = 1_100;
const MAX_ITERATION_TICKS: usize = 40_000_000;

/// Refutes the atoms among `facts`, by identities whose degree is at most `spare_degree` above theirs.
pub fn refute(
    facts: &[Fact],
    spare_degree: u32,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let mut facts: Vec<Fact> = facts.iter().filter(|fact| fact.atom().is_some()).cloned().collect();
    for _ in 0..MAX_ROUNDS {
        let system = System::new(facts, recorder, budget)?;
        match search(&system, spare_degree, budget)? {
            Some(Consequence::Contradiction(proof)) => return Ok(Some(proof)),
            Some(Consequence::Equations(new)) => facts = [system.facts, new].concat(),
            None => break,
        }
    }
    Ok(None)
}

fn search(system: &System, spare: u32, budget: &Budget) -> Result<Option<Consequence>, Stopped> {
    if let Some(proof) = system.evident_refutation(budget)? {
        return Ok(Some(Consequence::Contradiction(proof)));
    }
    let Some(mut shapes) = Shapes::new(&system.hypotheses, &system.quotient, spare) else {
        return Ok(None);
    };
    while let Some(summands) = shapes.next(budget)? {
        let program = Program::new(summands, &system.quotient, budget)?;
        if let Some(squares) = solve(program, budget)?
            && let Some(consequence) = system.consequence(&squares, budget)?
        {
            return Ok(Some(consequence));
        }
    }
    Ok(None)
}

/// Reduces the program to a face on which it has a definite solution, and rounds that.
fn solve(mut program: Program, budget: &Budget) -> Result<Option<Vec<Square>>, Stopped> {
    for _ in 0..MAX_FACIAL_REDUCTIONS {
        let operator = Operator::new(&program);
        let too_large = operator.rows() > MAX_ROWS || operator.cost() > MAX_ITERATION_TICKS;
        if program.blocks.is_empty() || too_large {
            break;
        }
        match sdp::solve(operator, budget)? {
            Solution::Interior(mut grams) => {
                if let Some(squares) = round::squares(&program, &grams, budget)? {
                    return Ok(Some(squares));
                }
                // A bound that is a hair's breadth from sharp looks sharp in floating point.
                program.add_constant();
                grams.push(Matrix::zeros(1, 1));
                return round::squares(&program, &grams, budget);
            }
            Solution::Boundary(limit) if face::reduce(&mut program, &limit, budget)? => {}
            _ => break,
        }
    }
    Ok(None)
}
