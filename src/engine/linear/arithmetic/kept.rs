//! Linear arithmetic for one conjunction after another, with one tableau and one store of clauses.
//!
//! Each formula is implied by a Boolean variable of its own, its switch, and a question gives the
//! switches their values. So whatever is learned holds for every later question too.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::sat::{Check, Lifetime, Lit, Rewind, Solver, Theory};
use crate::engine::{Fact, Verdict};
use crate::logic::{Formula, Model};
use crate::poly::Var;
use crate::proof::{Proof, Recorder};

use super::Arithmetic;

/// Switches are numbered down from here, far from any variable.
const LAST_SWITCH: usize = u32::MAX as usize >> 1;

/// What is found of a conjunction.
pub enum Finding {
    /// It also has values for the switches.
    Model(Model),
    /// The formulas at these places, ascending, cannot all hold.
    Conflict(Vec<usize>),
    /// There is a solution, but its products are not the products of their factors.
    Spurious,
}

/// Decides conjunctions as [`relax`](crate::engine::linear::relax) does, and records no proof.
pub struct KeptSolver {
    solver: Solver,
    theory: Switched,
    numbers: FxHashMap<Formula, usize>,
}

struct Switched {
    arithmetic: Arithmetic,
    /// Each switch, and its formula's place in the question if it has one.
    switches: Vec<(Lit, Option<usize>)>,
}

impl KeptSolver {
    pub fn new(budget: &Budget) -> Result<Self, Stopped> {
        let (solver, arithmetic) = Arithmetic::new(&[], Recorder::new(false), budget)?;
        let theory = Switched { arithmetic, switches: Vec::new() };
        Ok(KeptSolver { solver, theory, numbers: FxHashMap::default() })
    }

    /// The number of formulas that it has been asked about.
    pub fn size(&self) -> usize {
        self.numbers.len()
    }

    /// A solver that has been stopped must not be asked again.
    pub fn decide<'a>(
        &mut self,
        formulas: impl Iterator<Item = &'a Formula>,
        budget: &Budget,
    ) -> Result<Finding, Stopped> {
        let KeptSolver { solver, theory, numbers } = self;
        solver.forget_given();
        theory.switches.iter_mut().for_each(|(_, place)| *place = None);
        let mut new = Vec::new();
        for (place, formula) in formulas.enumerate() {
            budget.spend(3)?;
            let number = numbers.get(formula).copied().unwrap_or_else(|| {
                let switch = Formula::boolean(Var::new(LAST_SWITCH - numbers.len()));
                theory.switches.push((solver.literal(&switch), None));
                new.push(Fact {
                    formula: Formula::implies(switch, formula.clone()),
                    proof: Proof::default(),
                });
                numbers.insert(formula.clone(), numbers.len());
                numbers.len() - 1
            });
            theory.switches[number].1.get_or_insert(place);
        }
        if !new.is_empty() {
            solver.assert(&new, budget)?;
            theory.arithmetic.register(solver, budget)?;
            for (clause, _) in solver.clauses().filter(|(_, kind)| *kind == Lifetime::Input) {
                clause.iter().for_each(|&lit| theory.arithmetic.need(lit, solver));
            }
        }
        Ok(match solver.solve(theory, budget)? {
            Some(Verdict::Sat(model)) => Finding::Model(model),
            Some(Verdict::Unsat(_)) => {
                let mut blamed: Vec<_> =
                    solver.blame().iter().map(|f| solver.literal(&!f)).collect();
                blamed.sort_unstable();
                let used =
                    theory.switches.iter().filter(|(on, _)| blamed.binary_search(on).is_ok());
                let mut places: Vec<_> = used.filter_map(|(_, place)| *place).collect();
                assert!(
                    !places.is_empty() && places.len() == blamed.len(),
                    "only switches are given"
                );
                places.sort_unstable();
                Finding::Conflict(places)
            }
            None => Finding::Spurious,
        })
    }
}

impl Theory for Switched {
    fn rewind(&mut self, to: Rewind) {
        self.arithmetic.rewind(to);
    }

    fn check(&mut self, solver: &mut Solver, all: bool, budget: &Budget) -> Result<Check, Stopped> {
        if solver.level() > 0 {
            return self.arithmetic.check(solver, all, budget);
        }
        if self.arithmetic.passes(solver, budget)? {
            budget.spend(2 * self.switches.len())?;
            solver.open_level();
            for &(on, place) in &self.switches {
                solver.give(if place.is_some() { on } else { !on });
            }
        }
        Ok(Check::Refined)
    }

    fn phase(&mut self, saved: Lit) -> Lit {
        self.arithmetic.phase(saved)
    }
}
