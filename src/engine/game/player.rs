//! A search for values that is asked again and again: by `mcsat`, or by the simplex if all is linear.

use crate::budget::{Budget, Stopped};
use crate::engine::cell::Sample;
use crate::engine::linear::Inquirer;
use crate::engine::mcsat::{Options, Search};
use crate::engine::sat::{Lit, Solver};
use crate::engine::{Fact, Verdict};
use crate::logic::{Formula, Model, Sort};
use crate::poly::Var;
use crate::proof::Proof;

use super::Game;

pub struct Player<'a> {
    engine: Engine<'a>,
    given: Vec<Var>,
    /// The real variables, the given ones first.
    reals: Vec<Var>,
    budget: &'a Budget,
}

enum Engine<'a> {
    /// With a literal that it makes true if it can.
    Cells(Box<Search<'a>>, Option<Lit>),
    Simplex(Box<Inquirer>, Sample),
}

impl<'a> Player<'a> {
    /// Of the variables in `order`, the first `given` are not its to choose.
    pub fn new(
        facts: &[Fact],
        wish: &Formula,
        (order, given): (&[Var], usize),
        game: &Game<'a>,
    ) -> Result<Self, Stopped> {
        let &Game { vars, recorder, budget, .. } = game;
        let (given, mut reals) = (order[..given].to_vec(), order.to_vec());
        reals.retain(|&var| vars.sort(var) == Sort::Real);
        let mut solver = Solver::new(recorder);
        solver.assert(facts, budget)?;
        let engine = if game.is_linear {
            Engine::Simplex(
                Inquirer::new(solver, &given, recorder, budget)?.into(),
                Sample::default(),
            )
        } else {
            let wish = wish.as_constant().is_none().then(|| solver.introduce(wish, budget));
            let wish = wish.transpose()?;
            let search =
                Search::in_order(solver, reals.clone(), Options::default(), recorder, budget);
            Engine::Cells(search.into(), wish)
        };
        Ok(Player { engine, given, reals, budget })
    }

    /// A model has all its variables. A refutation concludes [`Solver::blame`].
    pub fn play(&mut self, outer: &Model) -> Result<Verdict, Stopped> {
        let mut verdict = match &mut self.engine {
            Engine::Cells(search, wish) => search.run_at(&self.given, outer, *wish)?,
            Engine::Simplex(inquirer, _) => inquirer.run_at(outer, self.budget)?,
        };
        let Verdict::Sat(model) = &mut verdict else { return Ok(verdict) };
        self.budget.spend(20 * self.reals.len())?;
        for &var in &self.given {
            model.reals.set(var, outer.real(var));
            model.bools.insert(var, outer.bool(var));
        }
        if let Engine::Simplex(_, sample) = &mut self.engine {
            while sample.pop().is_some() {}
            self.reals.iter().for_each(|&var| sample.push(var, model.real(var)));
        }
        Ok(verdict)
    }

    /// Adds a valid clause for good.
    pub fn learn(&mut self, clause: &[Formula], proof: Proof) -> Result<(), Stopped> {
        match &mut self.engine {
            Engine::Cells(search, _) => search.learn(clause, proof),
            Engine::Simplex(inquirer, _) => inquirer.learn(clause, proof, self.budget),
        }
    }

    /// The trail and the sample of its last move.
    pub fn state(&mut self) -> (&Solver, &mut Sample) {
        match &mut self.engine {
            Engine::Cells(search, _) => search.state(),
            Engine::Simplex(inquirer, sample) => (&inquirer.solver, sample),
        }
    }
}
