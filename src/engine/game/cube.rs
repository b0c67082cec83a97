//! Model-based projection: from literals that hold at a sample, literals on its lower variables that
//! hold there too, and under which the first ones still have a solution.
//!
//! A variable that is linear gets a virtual term: the root of an equation or of its nearest bound,
//! or a point between two bounds (Loos and Weispfenning, 1993). Any other goes by a cell. The cells
//! are nested, so that each level has one interval.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::cell::{Nest, Set};
use crate::engine::mcsat::explain;
use crate::logic::{Formula, Relation, Shape};
use crate::num::Sign;
use crate::poly::{Poly, SharedPoly, Var};
use crate::proof::{CellBounds, Proof, Source};
use crate::real::Algebraic;

use super::Game;
use super::node::Lesson;
use super::witness::{Stage, Witness};

pub struct Cube<'a> {
    game: &'a Game<'a>,
    nest: Nest<'a>,
    order: Vec<Var>,
    places: FxHashMap<Var, usize>,
    /// The literals by the place of their last variable.
    levels: Vec<Vec<Formula>>,
    seen: FxHashSet<Formula>,
    /// The factors that the cells so far need to be invariant, by the same places.
    needs: Vec<Vec<SharedPoly>>,
    /// By rank in the sample.
    bounds: Vec<CellBounds>,
    stages: Vec<(usize, Stage)>,
    stage: Stage,
}

/// A linear literal, as a polynomial that is positive at the sample.
struct Bound {
    poly: Poly,
    root: Algebraic,
    is_weak: bool,
}

impl<'a> Cube<'a> {
    pub fn new(order: &[Var], nest: Nest<'a>, game: &'a Game<'a>) -> Self {
        Cube {
            game,
            order: order.to_vec(),
            places: order.iter().copied().zip(0..).collect(),
            levels: vec![Vec::new(); order.len()],
            seen: FxHashSet::default(),
            needs: vec![Vec::new(); order.len()],
            bounds: vec![CellBounds::Sector(None, None); nest.sample.order().len()],
            nest,
            stages: Vec::new(),
            stage: Stage::default(),
        }
    }

    fn place(&self, vars: &[Var]) -> Option<usize> {
        vars.iter().map(|var| self.places[var]).max()
    }

    /// Adds a literal that holds at the sample.
    pub fn add(&mut self, literal: Formula) {
        if self.seen.insert(literal.clone())
            && let Some(place) = self.place(&Formula::vars([&literal]))
        {
            self.levels[place].push(literal);
        }
    }

    /// Adds clauses to the argument for the next variable that goes.
    pub fn argue(&mut self, steps: Vec<Proof>) {
        self.stage.steps.extend(steps);
    }

    pub fn mentions(&self, place: usize) -> bool {
        !(self.levels[place].is_empty() && self.needs[place].is_empty())
    }

    fn need(&mut self, factors: Vec<SharedPoly>) {
        for factor in factors {
            let place = self.place(factor.vars()).expect("a factor is not constant");
            self.needs[place].push(factor);
        }
    }

    /// Turns what the cells need at this place into literals. They stay on a section of an equation,
    /// if one is among `known`.
    fn enclose(&mut self, place: usize, known: &[Formula]) -> Result<(), Stopped> {
        let (var, budget) = (self.order[place], self.game.budget);
        let mut factors = std::mem::take(&mut self.needs[place]);
        let Some(rank) = self.nest.sample.rank(var).filter(|_| !factors.is_empty()) else {
            return Ok(());
        };
        let mut sections = Vec::new();
        for literal in known.iter().filter(|literal| !literal.is_negated()) {
            let poly = match literal.shape() {
                Shape::Sign(poly, Sign::Zero) => poly,
                Shape::Root(atom) if atom.sign == Sign::Zero => &atom.poly,
                _ => continue,
            };
            for (factor, _) in
                &self.nest.projector.project(Source::Plain(poly.clone()), budget)?.factors
            {
                if factor.contains(var)
                    && self.nest.sample.line(factor, var, budget)?.signs[0] != Sign::Zero
                    && self.nest.sample.sign(factor, budget)? == Sign::Zero
                {
                    sections.push(factor.clone());
                }
            }
        }
        factors.extend(sections.into_iter().min_by_key(|poly| (poly.degree_in(var), poly.len())));
        let (bounds, below) = self.nest.enclose_rank(rank, &factors, None)?;
        let sides = match &bounds {
            CellBounds::Section(root) => vec![(Some(root), Sign::Zero)],
            CellBounds::Sector(lower, upper) => {
                vec![(lower.as_ref(), Sign::Positive), (upper.as_ref(), Sign::Negative)]
            }
        };
        for (root, sign) in sides.into_iter().filter_map(|(root, sign)| Some((root?, sign))) {
            let side = self.nest.side(var, root, sign)?;
            self.add(side);
        }
        self.bounds[rank] = bounds;
        self.need(below);
        Ok(())
    }

    fn finish_stage(&mut self, place: usize, witness: Witness) {
        self.stages.push((place, Stage { witness, ..std::mem::take(&mut self.stage) }));
    }

    /// Takes out a variable that stands for a term, of which `known` holds. Says whether that is enough.
    pub fn follow(&mut self, place: usize, known: &[Formula]) -> Result<bool, Stopped> {
        self.enclose(place, known)?;
        let follows = self.derive(&self.levels[place].clone(), known, self.order[place])?;
        self.finish_stage(place, Witness::Term);
        Ok(follows)
    }

    /// Takes out a variable whose value is the player's choice.
    pub fn choose(&mut self, place: usize) -> Result<(), Stopped> {
        if !self.mentions(place) {
            return Ok(());
        }
        self.enclose(place, &self.levels[place].clone())?;
        let (var, literals) = (self.order[place], self.levels[place].clone());
        let witness = if literals.is_empty() {
            Witness::Term
        } else if let Shape::Bool(_) = literals[0].shape() {
            Witness::Truth(literals[0].clone())
        } else if let Some((equation, via)) = self.virtual_term(&literals, var)? {
            let root = [Formula::atom(&equation, Relation::Eq)];
            let via = if via.is_empty() { root.to_vec() } else { via };
            let holds = self.derive(&literals, &via, var)? && self.derive(&via, &root, var)?;
            assert!(holds, "a virtual term is no solution");
            self.add(Formula::atom(&equation.coefficient_in(var, 1), Relation::Ne));
            Witness::Root(equation)
        } else {
            let needs = self.nest.needs(&literals, var)?;
            self.need(needs);
            Witness::Cell(literals)
        };
        self.finish_stage(place, witness);
        Ok(())
    }

    /// A linear polynomial at whose root `literals` hold, and any strict bounds that this goes by.
    fn virtual_term(
        &mut self,
        literals: &[Formula],
        var: Var,
    ) -> Result<Option<(Poly, Vec<Formula>)>, Stopped> {
        let (sample, budget) = (&mut self.nest.sample, self.game.budget);
        let mut linear: Vec<_> = literals.iter().filter_map(Formula::as_atom).collect();
        linear.retain(|atom| atom.poly.degree_in(var) == 1);
        let is_linear = linear.len() == literals.len();
        linear.retain(|atom| is_linear || atom.relation == Relation::Eq);
        linear.sort_by_cached_key(|atom| {
            (
                atom.relation != Relation::Eq,
                atom.poly.coefficient_in(var, 1).degree(),
                atom.poly.len(),
            )
        });
        // The nearest bound below the sample, and the nearest above.
        let mut nearest: [Option<Bound>; 2] = [None, None];
        for atom in linear {
            let line = sample.line(atom.poly, var, budget)?;
            let Some(root) = line.roots.first() else { continue };
            let Err(gap) = sample.place(var, &line.roots, budget)? else {
                return Ok(Some((Poly::clone(atom.poly), Vec::new())));
            };
            let poly = if line.signs[gap] == Sign::Positive {
                Poly::clone(atom.poly)
            } else {
                -&**atom.poly
            };
            let (is_weak, best) = (atom.relation.holds(Sign::Zero), &mut nearest[1 - gap]);
            let is_nearer = match best {
                None => true,
                Some(best) => match root.compare(&best.root, budget)? {
                    std::cmp::Ordering::Equal => best.is_weak && !is_weak,
                    order => order.is_gt() == (gap == 1),
                },
            };
            if is_nearer {
                *best = Some(Bound { poly, root: root.clone(), is_weak });
            }
        }
        let bounds: Vec<Bound> = nearest.into_iter().flatten().collect();
        let strict =
            || bounds.iter().map(|bound| Formula::atom(&bound.poly, Relation::Gt)).collect();
        Ok(match &bounds[..] {
            _ if !is_linear => None,
            _ if let Some(weak) = bounds.iter().find(|bound| bound.is_weak) => {
                Some((weak.poly.clone(), Vec::new()))
            }
            [lower, upper] => Some((&lower.poly - &upper.poly, strict())),
            [only] => Some((&only.poly - &Poly::one(), strict())),
            _ => Some((Poly::var(var), Vec::new())),
        })
    }

    /// Adds what it takes for `known` to imply each of `literals`. Says whether it does at the sample.
    fn derive(
        &mut self,
        literals: &[Formula],
        known: &[Formula],
        var: Var,
    ) -> Result<bool, Stopped> {
        for literal in literals.iter().filter(|literal| !known.contains(literal)) {
            let Some(core) = self.core(!literal, known, var)? else { return Ok(false) };
            let &Game { recorder, budget, .. } = self.game;
            if let Some(found) = explain(&core, var, &mut self.nest.sample, recorder, budget)? {
                let assumed = found.clause.iter().map(|literal| !literal);
                assumed
                    .filter(|literal| !core.contains(literal))
                    .for_each(|literal| self.add(literal));
                self.stage.steps.push(found.proof);
            } else {
                let needs = self.nest.needs(&core, var)?;
                self.need(needs);
                self.stage.conflicts.push(core);
            }
        }
        Ok(true)
    }

    /// `denial` and as few of `known` as leave no value for `var`.
    fn core(
        &mut self,
        denial: Formula,
        known: &[Formula],
        var: Var,
    ) -> Result<Option<Vec<Formula>>, Stopped> {
        let budget = self.game.budget;
        let mut allowed = |literal: &Formula| -> Result<Set, Stopped> {
            Ok(match (literal.shape(), literal.as_atom()) {
                (_, Some(atom)) => {
                    Set::of_signs(&*self.nest.sample.line(atom.poly, var, budget)?, atom.relation)
                }
                (Shape::Root(atom), _) => Set::of_root(
                    &*self.nest.sample.line(&atom.poly, var, budget)?,
                    atom,
                    !literal.is_negated(),
                ),
                _ => Set::ALL,
            })
        };
        let own = allowed(&denial)?;
        if own.is_empty() {
            return Ok(Some(vec![denial]));
        }
        let mut left = own.clone();
        for literal in known {
            let set = allowed(literal)?;
            if own.intersect(&set, budget)?.is_empty() {
                return Ok(Some(vec![literal.clone(), denial]));
            }
            left = left.intersect(&set, budget)?;
        }
        Ok(left.is_empty().then(|| [known, &[denial]].concat()))
    }

    /// Once only the first `given` variables are left: the lesson that their literals imply `claim`.
    pub fn conclude(
        mut self,
        given: usize,
        claim: &Formula,
    ) -> Result<(Lesson, Nest<'a>), Stopped> {
        for place in (0..given).rev() {
            self.enclose(place, &self.levels[place].clone())?;
        }
        let below = |place: usize| -> Vec<Formula> {
            self.levels[..place]
                .iter()
                .flatten()
                .map(|literal| !literal)
                .chain([claim.clone()])
                .collect()
        };
        let mut proof = Proof::default();
        if self.game.recorder.is_on() {
            let mut earlier = None;
            for (place, mut stage) in self.stages {
                stage.steps.extend(earlier.take());
                let (var, cell) = (self.order[place], (&mut self.nest, &self.bounds[..]));
                earlier = Some(stage.prove(below(place), var, cell, self.game)?);
            }
            proof =
                self.game.recorder.propagate(below(given), earlier.iter().chain(&self.stage.steps));
        }
        Ok((Lesson { clause: below(given), proof }, self.nest))
    }
}
