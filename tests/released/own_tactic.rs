//! A `budan` command with one more tactic.
//!
//! ```sh
//! cargo run --example own_tactic -- check --strategy diagonal --model -f 'x*y*z = 8'
//! ```

use budan::{Case, Metered, Prover, Step};

#[global_allocator]
static ALLOCATOR: Metered<std::alloc::System> = Metered(std::alloc::System);

/// Looks for a solution among the small whole points of the diagonal `x = y = …`.
fn diagonal<'a>(case: &Case<'a>) -> Option<Step<'a>> {
    let constraints = case.constraints();
    let is_promising = |t: f64| {
        constraints.iter().all(|constraint| {
            let terms = constraint.terms.iter().map(|(coefficient, powers)| {
                let degree: u32 = powers.iter().map(|(_, exponent)| exponent).sum();
                coefficient.to_f64() * t.powf(degree.into())
            });
            terms.sum::<f64>().partial_cmp(&0.0).is_some_and(|sign| constraint.allows(sign))
        })
    };
    let mut points = (-100..=100).take_while(|_| case.spend(constraints.len()).is_ok());
    let t = points.find(|&t| is_promising(t.into()))?;
    // Floating point only guesses. Budan checks the point exactly.
    case.guess(case.variables().iter().map(|name| (name, t.to_string()))).ok()
}

fn prover() -> Prover {
    let mut prover = Prover::new();
    prover.register("diagonal", "Tries points whose coordinates are all equal.", diagonal);
    prover
}

fn main() {
    budan::run_command_line(prover())
}

#[test]
fn it_finds_a_point_on_the_diagonal_and_no_other() {
    let mut prover = prover();
    prover.set_strategy("diagonal").unwrap();
    assert_eq!(prover.check("x*y*z = 8").unwrap().to_string(), "sat");
    assert_eq!(prover.check("x > y").unwrap().to_string(), "unknown");
}
