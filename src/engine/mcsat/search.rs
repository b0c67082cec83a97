//! The loop of the search: propagate, narrow the feasible sets, explain or decide.

use crate::budget::{Budget, Stopped};
use crate::engine::Verdict;
use crate::engine::cell::{self, Generalised, Projector, Sample, Set};
use crate::engine::sat::{Activity, BoolVar, Level, Lit, Solver};
use crate::logic::{Formula, Model, Shape};
use crate::num::Rational;
use crate::poly::Var;
use crate::proof::Recorder;

mod given;

use super::atoms::{Atoms, poly_of};
use super::feasible::{Feasible, Restriction};
use super::{Options, identities};

/// After this many cells with rational bounds, cells are exact, so that the search ends.
const MAX_INEXACT_CELLS: usize = 2000;

pub struct Search<'a> {
    options: Options,
    recorder: Recorder,
    budget: &'a Budget,
    solver: Solver,
    sample: Sample,
    projector: Projector,
    atoms: Atoms,
    feasible: Feasible,
    /// The real variables in their first order, and each one's place there.
    reals: Vec<Var>,
    places: Vec<usize>,
    /// The open real variables, by their places.
    queue: Activity,
    /// The solver's level for each value of the sample.
    levels: Vec<Level>,
    /// How much of the trail has narrowed the feasible sets.
    read: usize,
    /// True literals that the last value left with one open variable.
    ripe: Vec<Lit>,
    cells: usize,
    /// Variables that have been left with one value, if those go first.
    forced: Vec<Var>,
    /// The variables whose values are not its to choose, and those values.
    given: Option<(Vec<Var>, Model)>,
    /// A literal that it makes true if it can.
    wish: Option<Lit>,
}

impl<'a> Search<'a> {
    pub fn new(
        solver: Solver,
        options: Options,
        recorder: Recorder,
        budget: &'a Budget,
    ) -> Result<Self, Stopped> {
        let polys = || solver.vars().filter_map(|var| poly_of(solver.meaning(var)));
        budget.spend(polys().map(|poly| 4 * poly.weight()).sum())?;
        let reals = options.order.arrange(polys());
        Ok(Self::in_order(solver, reals, options, recorder, budget))
    }

    /// `reals` must hold every variable of an atom.
    pub fn in_order(
        solver: Solver,
        reals: Vec<Var>,
        options: Options,
        recorder: Recorder,
        budget: &'a Budget,
    ) -> Self {
        let width = reals.iter().map(|var| var.index() + 1).max().unwrap_or(0);
        let (mut places, mut queue) = (vec![0; width], Activity::default());
        for (place, var) in reals.iter().enumerate() {
            places[var.index()] = place;
            queue.insert(place);
        }
        let mut search = Search {
            options,
            recorder,
            budget,
            solver,
            sample: Sample::default(),
            projector: Projector::frugal(),
            atoms: Atoms::new(width),
            feasible: Feasible::new(width),
            reals,
            places,
            queue,
            levels: Vec::new(),
            read: 0,
            ripe: Vec::new(),
            cells: 0,
            forced: Vec::new(),
            given: None,
            wish: None,
        };
        search.solver.vars().for_each(|var| search.track(var));
        search
    }

    /// Makes `value` the first to be tried for `var`.
    pub fn suggest(&mut self, var: Var, value: Rational) {
        if self.places.get(var.index()).is_some_and(|&place| self.reals[place] == var) {
            self.sample.push(var, value.into());
            self.sample.pop();
        }
    }

    /// With an `assumption`, the proof of `Unsat` may conclude its negation.
    pub fn run(&mut self, assumption: Option<Lit>) -> Result<Verdict, Stopped> {
        loop {
            self.solver.settle(self.budget)?;
            if let Some(proof) =
                self.solver.refutation().or_else(|| self.solver.proof_of(!assumption?))
            {
                return Ok(Verdict::Unsat(proof.clone()));
            }
            self.follow_solver()?;
            if let Some(var) = self.narrow()? {
                self.explain(var)?;
            } else if self.solver.restart_if_due() {
                self.follow_solver()?;
                self.forget();
            } else if self.given.is_some() && self.solver.level() == 0 {
                self.give()?;
            } else if let Some(lit) = assumption.or(self.wish)
                && self.solver.value(lit).is_none()
            {
                self.solver.decide(lit);
            } else if !self.decide()? {
                let model = Model { reals: self.sample.point().clone(), ..Model::default() };
                return Ok(Verdict::Sat(self.solver.with_booleans(model)));
            }
        }
    }

    fn track(&mut self, var: BoolVar) {
        if let (None, Some(poly)) = (self.atoms.open(var), poly_of(self.solver.meaning(var))) {
            self.atoms.track(var, poly, &self.sample);
            self.solver.never_decide(var);
        }
    }

    /// Catches up with the solver's conflicts: goes back as far as it did.
    fn follow_solver(&mut self) -> Result<(), Stopped> {
        let Some(rewind) = self.solver.take_rewind() else { return Ok(()) };
        while self.levels.pop_if(|level| *level > rewind.level).is_some()
            && let Some(var) = self.sample.pop()
        {
            self.budget.spend(5 + self.atoms.containing(var).len() / 4)?;
            self.atoms.update(var, false);
            self.queue.insert(self.places[var.index()]);
        }
        self.feasible.backtrack(rewind.level);
        self.read = self.read.min(rewind.kept);
        self.ripe.clear();
        if self.options.dynamic {
            let involved = self.solver.take_involved();
            let polys = involved.iter().filter_map(|&atom| poly_of(self.solver.meaning(atom)));
            polys
                .flat_map(|poly| poly.vars())
                .for_each(|var| self.queue.bump(self.places[var.index()], 1.0));
            self.queue.decay();
        }
        Ok(())
    }

    /// Drops stale clauses, and the atoms that only they used.
    fn forget(&mut self) {
        if self.solver.reduce_if_due() {
            let mut wanted = vec![false; self.solver.vars().len()];
            let in_clauses = self.solver.clauses().flat_map(|(lits, _)| lits);
            in_clauses.chain(self.solver.trail()).for_each(|lit| wanted[lit.var().index()] = true);
            self.atoms.retain(&wanted);
        }
    }

    /// Applies the new literals that have one open variable. Gives a variable with no value left.
    fn narrow(&mut self) -> Result<Option<Var>, Stopped> {
        let new = self.solver.trail()[self.read..]
            .iter()
            .filter(|lit| self.atoms.open(lit.var()) == Some(1));
        let mut lits = std::mem::take(&mut self.ripe);
        lits.extend(new);
        self.read = self.solver.trail().len();
        for lit in lits {
            let formula = self.solver.formula(lit);
            let poly = poly_of(&formula).expect("only atoms are tracked");
            let mut open = poly.vars().iter().filter(|&&var| self.sample.rank(var).is_none());
            let var = *open.next().expect("one variable is open");
            let allowed = match (formula.shape(), formula.as_atom()) {
                (_, Some(atom)) => {
                    Set::of_signs(&*self.sample.line(poly, var, self.budget)?, atom.relation)
                }
                (Shape::Root(atom), _) if atom.var == var => Set::of_root(
                    &*self.sample.line(poly, var, self.budget)?,
                    atom,
                    !lit.is_negated(),
                ),
                // A root atom from another order of the variables says nothing in this one.
                _ => continue,
            };
            let degree = poly.degree_in(var) + u32::from(formula.as_atom().is_none());
            let by = Restriction { lit, allowed, cost: (degree, self.solver.level_of(lit)) };
            let left = self.feasible.restrict(var, by, self.solver.level(), self.budget)?;
            if left.is_empty() {
                return Ok(Some(var));
            }
            if self.options.forced_first && left.is_point() {
                self.forced.push(var);
            }
        }
        Ok(None)
    }

    /// Learns why no value is left for `var`.
    fn explain(&mut self, var: Var) -> Result<(), Stopped> {
        let core = self.feasible.core(var, self.budget)?;
        let core: Vec<Formula> = core.into_iter().map(|lit| self.solver.formula(lit)).collect();
        let cheap = identities::explain(&core, var, &mut self.sample, self.recorder, self.budget)?;
        let Generalised { clause, proof } = match cheap {
            Some(explanation) => explanation,
            None => {
                self.cells += 1;
                let exact = self.cells > MAX_INEXACT_CELLS;
                let bounding = if exact { cell::Bounding::Exact } else { self.options.bounding };
                let memory = (&mut self.sample, &mut self.projector);
                cell::generalise(&core, var, bounding, memory, self.recorder, self.budget)?
            }
        };
        let mut lits = Vec::new();
        for formula in &clause {
            let lit = self.solver.literal(formula);
            self.track(lit.var());
            if self.solver.value(lit).is_none() {
                debug_assert_eq!(self.sample.holds(formula, self.budget), Ok(false));
                let rank = poly_of(formula).and_then(|poly| self.sample.top_rank(poly));
                self.solver.evaluate(!lit, self.levels[rank.expect("its variables have values")]);
            }
            // Learning from a clause that is not false would be unsound.
            assert_eq!(
                self.solver.value(lit),
                Some(false),
                "an explanation disagrees with the trail"
            );
            lits.push(lit);
        }
        self.solver.add_conflict(&lits, &proof);
        Ok(())
    }

    /// Gives a value to some variable, unless all have one.
    fn decide(&mut self) -> Result<bool, Stopped> {
        while let Some(var) = self.forced.pop() {
            if self.sample.rank(var).is_none() && self.feasible.of(var).is_point() {
                return self.assign(var).map(|()| true);
            }
        }
        let real = self.queue.best(|place| self.sample.rank(self.reals[place]).is_none());
        match (self.solver.candidate(), real) {
            (None, None) => return Ok(false),
            (Some((lit, _)), None) => self.solver.decide(lit),
            (Some((lit, score)), Some((_, rival))) if !self.options.dynamic || score >= rival => {
                self.solver.decide(lit);
            }
            (_, Some((place, _))) => self.assign(self.reals[place])?,
        }
        Ok(true)
    }

    fn assign(&mut self, var: Var) -> Result<(), Stopped> {
        let feasible = self.feasible.of(var);
        let value = match self.sample.point().get(var) {
            Some(last)
                if last.as_rational().is_some() && feasible.contains(last, self.budget)? =>
            {
                last.clone()
            }
            _ => feasible.pick(self.budget)?,
        };
        self.solver.open_level();
        self.levels.push(self.solver.level());
        self.sample.push(var, value);
        self.atoms.update(var, true);
        self.budget.spend(20 + self.atoms.containing(var).len())?;
        for &atom in self.atoms.containing(var) {
            match (self.atoms.open(atom), self.solver.value(atom.is(true))) {
                (Some(1), Some(truth)) => self.ripe.push(atom.is(truth)),
                (Some(0), None) => {
                    let formula = self.solver.meaning(atom);
                    if !matches!(formula.shape(), Shape::Root(root) if root.var != var) {
                        let truth = self.sample.holds(formula, self.budget)?;
                        self.solver.evaluate(atom.is(truth), self.solver.level());
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}
