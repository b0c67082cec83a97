//! The search on some variables that share no atom with the others.

use std::sync::Arc;

use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Cores, Stopped};
use crate::engine::Fact;
use crate::logic::{Constraint, Formula, Relation, Scaled, Term, Vars};
use crate::num::{Approximate, FloatInterval, Int, Rational, RationalExt, Rng, Sign};
use crate::poly::{SharedPoly, Var};
use crate::proof::{Proof, Recorder};

use super::contract::contract;
use super::descent::descend;
use super::enclose::{Enclosed, Encloser};
use super::lifting::{Lifting, Linear};
use super::program::{Function, Program};
use super::reformulate::{form, ties};
use super::region::{LOWER, Limit, Region, Through, UPPER};
use super::tree::Tree;

/// The descents that come before the first region.
const FIRST_STARTS: usize = 4;
const DESCENT_TICKS: u64 = 5_000_000;

/// What a part is made of.
pub struct Piece {
    pub vars: Vec<Var>,
    pub atoms: Vec<Fact>,
    /// The facts that are not atoms. Only a point has to satisfy them.
    pub rest: Vec<Formula>,
    pub objective: Scaled,
    pub written: Option<Term>,
}

pub struct Part {
    pub program: Program,
    formulas: Vec<Formula>,
    vars: Vars,
    tree: Tree,
    /// The objective is the first times its node, plus the second.
    scale: (Rational, Rational),
    pub best: Option<Enclosed>,
    /// The nodes at the best point.
    at_best: Option<Vec<f64>>,
    /// The values of local minima that have been tried.
    tried: Vec<f64>,
    /// Where the next descent starts, unless at random.
    lead: Option<Arc<[f64]>>,
    starts: usize,
    /// The ticks that have gone to descents, and to regions.
    spent: [u64; 2],
    rng: Rng,
}

impl Part {
    pub fn new(
        piece: Piece,
        written: &FxHashMap<SharedPoly, Term>,
        vars: &Vars,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut lifting = Lifting::new(&piece.vars)?;
        let goal =
            form(&mut lifting, piece.objective.numerator(), piece.written.as_ref(), vars, budget)?;
        let goal = goal.times(&Rational::new(Int::ONE, piece.objective.denominator().clone()));
        let (objective, factor) =
            lifting.node(&Linear { constant: Rational::zero(), ..goal.clone() }, budget)?;
        let (mut limits, mut equations, mut constraints) = (Vec::new(), Vec::new(), Vec::new());
        for (fact, atom) in piece.atoms.iter().filter_map(|fact| Some((fact, fact.atom()?))) {
            constraints.push(Constraint::from(atom));
            if atom.relation == Relation::Ne {
                continue;
            }
            let mut linear = form(&mut lifting, atom.poly, written.get(atom.poly), vars, budget)?;
            let is_whole = atom.relation == Relation::Eq && linear.terms.len() > 1;
            let constant =
                if is_whole { Rational::zero() } else { std::mem::take(&mut linear.constant) };
            equations.extend((is_whole && atom.poly.is_linear()).then(|| linear.clone()));
            let (node, scale) = lifting.shared_node(&linear, budget)?;
            let (value, relation) =
                (enclose(&(-constant / &scale)), atom.relation * scale.sign().into());
            for (side, beyond, value) in
                [(LOWER, Sign::Negative, value.low), (UPPER, Sign::Positive, value.high)]
            {
                let holds = !relation.holds(beyond) && value.abs() < 1e200;
                limits.extend(holds.then_some((fact, Limit { node, side, value })));
            }
        }
        let zeros = ties(&mut lifting, &equations, budget)?;
        let mut root = Region::new(Arc::new(lifting), recorder);
        let mut zeros = zeros
            .into_iter()
            .flat_map(|node| [LOWER, UPPER].map(|side| Limit { node, side, value: 0.0 }));
        let narrowed = zeros
            .try_for_each(|limit| root.derive(limit, &[], Through::Nothing))
            .and_then(|()| {
                limits
                    .into_iter()
                    .try_for_each(|(fact, limit)| root.set(limit, root.weaken(fact, limit)))
            })
            .and_then(|()| contract(&mut root, budget));
        Ok(Part {
            tree: Tree::new(root, narrowed, objective)?,
            formulas: piece
                .atoms
                .iter()
                .map(|fact| fact.formula.clone())
                .chain(piece.rest)
                .collect(),
            program: Program::new(piece.vars, piece.objective, &constraints),
            vars: vars.clone(),
            scale: (factor, goal.constant),
            best: None,
            at_best: None,
            tried: Vec::new(),
            lead: None,
            starts: 0,
            spent: [0; 2],
            rng: Rng::new(1),
        })
    }

    pub fn has_no_solution(&self) -> bool {
        self.tree.bound() == f64::INFINITY
    }

    pub fn lower(&self) -> Option<Rational> {
        Rational::from_f64(self.tree.bound()).map(|bound| bound * &self.scale.0 + &self.scale.1)
    }

    /// Refutes an atom that puts the objective below [`lower`](Self::lower).
    pub fn refute(&self, below: Option<&Fact>) -> Proof {
        self.tree.refute(below)
    }

    /// Whether more work would be of no use.
    pub fn is_finished(&self) -> bool {
        self.has_no_solution()
            || self.tree.is_finished() && (self.best.is_some() || self.starts > 200)
    }

    /// Looks no further for points that are not below `value`.
    pub fn cut_off(&mut self, value: &Rational) {
        self.tree.cut_off(enclose(&((value - &self.scale.1) / &self.scale.0)).high);
    }

    /// One descent, or one batch of regions. A point counts only if it gains a part of `tolerance`.
    pub fn step(&mut self, tolerance: f64, cores: &Cores, budget: &Budget) -> Result<(), Stopped> {
        let (before, share) = (budget.spent(), if self.best.is_some() { 8 } else { 1 });
        let is_early =
            self.starts < FIRST_STARTS || self.starts < 2 * FIRST_STARTS && self.lead.is_some();
        let descends = is_early || self.tree.is_finished() || share * self.spent[0] < self.spent[1];
        if descends {
            budget.within(DESCENT_TICKS * (1 + self.starts as u64 / 8), || {
                self.descend(tolerance, budget)
            })?;
        } else {
            let lead = self.tree.step(self.at_best.as_deref(), cores, budget)?;
            self.lead = lead.or(self.lead.take());
        }
        self.spent[usize::from(!descends)] += budget.spent() - before;
        Ok(())
    }

    fn descend(&mut self, tolerance: f64, budget: &Budget) -> Result<(), Stopped> {
        self.starts += 1;
        let lead = self.lead.take().filter(|_| !self.starts.is_multiple_of(3));
        let penalty = if lead.is_some() && self.starts.is_multiple_of(2) {
            1e4
        } else {
            [1e1, 1e2, 1e3][self.rng.below(3)]
        };
        let count = self.program.vars.len();
        let start = lead.map_or_else(
            || (0..count).map(|at| self.random(at)).collect(),
            |x| x[..count].to_vec(),
        );
        let Some(x) = descend(&self.program, start, penalty, 0.0, budget)? else { return Ok(()) };
        let value = self.program.function.value(&x);
        let gains =
            self.best.as_ref().is_none_or(|best| value < best.value.to_f64() - tolerance / 50.0);
        if !gains
            || self.tried.iter().filter(|&other| (other - value).abs() < tolerance / 100.0).count()
                > 3
        {
            return Ok(());
        }
        self.tried.push(value);
        let encloser =
            Encloser { program: &self.program, formulas: &self.formulas, vars: &self.vars, budget };
        let found = encloser.enclose(&x, tolerance / 100.0)?;
        if let Some(found) =
            found.filter(|new| self.best.as_ref().is_none_or(|old| new.value < old.value))
        {
            let nodes = self.tree.root.lifting.nodes.iter();
            let at_best = nodes
                .map(|node| Function::new(&node.poly, &Int::ONE, &self.program.vars).value(&x));
            (self.at_best, self.best) = (Some(at_best.collect()), Some(found));
        }
        Ok(())
    }

    /// Small numbers are as likely as large ones in a range that is very wide.
    fn random(&mut self, at: usize) -> f64 {
        let [low, high] = self.tree.root.ranges[at];
        let reach = match self.rng.below(3) {
            0 if self.starts > 1 && (high - low).is_finite() => high - low,
            _ => (2.0 + low.max(-high).max(0.0)) * 10f64.powi((self.starts % 8 / 3) as i32),
        };
        let near = low.max(high.min(0.0));
        let (low, high) = (low.max(near - reach), high.min(near + reach));
        low + (high - low) * self.rng.unit()
    }
}

/// Floats around `value`, which are one if it is a float.
fn enclose(value: &Rational) -> FloatInterval {
    let is_float = Rational::from_f64(value.to_f64()).is_some_and(|near| near == *value);
    if is_float { FloatInterval::point(value.to_f64()) } else { value.into() }
}
