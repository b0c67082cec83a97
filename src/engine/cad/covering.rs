//! Turns the tree of a decomposition into cell lemmas.
//!
//! The walk goes up the tree's samples, and on its way back widens each to the interval over which
//! the refutation above it holds, as in the coverings of Ábrahám, Davenport, England and Kremer
//! (2021). One lemma for each two neighbours says that no solution lies between them.
//!
//! A section that only strict atoms account for is left out, as in the decomposition, if its variable
//! can move alone. Over any other cell that the decomposition spared itself, the walk lifts itself.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::engine::cell::{Nest, Set};
use crate::logic::{Formula, Relation, RootAtom, Shape};
use crate::num::{RationalExt, Sign};
use crate::poly::{SharedPoly, Var};
use crate::proof::{CellBounds, Proof, Recorder, RootOf, Rule, Source};
use crate::real::Algebraic;

use super::known::{Known, solves_for};
use super::mobility::Mobility;
use super::tree::{MAX_HEIGHT, Tree};

/// The cofactors of a resultant can be far larger than it is, and the walk can do without it.
const MAX_ELIMINATION_TICKS: u64 = 5_000_000;

/// Why the line over a sample holds no solution.
#[derive(Default)]
struct Covering {
    /// Ascending.
    parts: Vec<Part>,
    /// Each is some literals that no point of the line satisfies.
    gaps: Vec<Vec<Formula>>,
    /// What proves the atoms among those.
    premises: Vec<Proof>,
    /// The factors that must be invariant around the sample for all that to hold.
    needs: Vec<SharedPoly>,
}

/// An interval of a line, with the refutation over its sample.
struct Part {
    sample: Algebraic,
    bounds: CellBounds,
    /// The atoms that say so.
    atoms: Vec<Formula>,
    inside: Set,
    /// Literals that hold together just on the line below it, unless nothing is there.
    before: Vec<Limit>,
    after: Option<Limit>,
    above: Covering,
    /// Whether it is a section that a solution could be moved off, so that nothing is above it.
    is_skipped: bool,
}

/// A literal, and where on the line it holds.
#[derive(Clone)]
struct Limit {
    literal: Formula,
    set: Set,
}

pub struct Walk<'a> {
    nest: Nest<'a>,
    order: &'a [Var],
    levels: FxHashMap<Var, usize>,
    /// The lowest level whose equations gave one for a level below.
    derived_from: usize,
    recorder: Recorder,
    mobility: Mobility,
}

impl<'a> Walk<'a> {
    pub fn new(nest: Nest<'a>, order: &'a [Var], derived_from: usize, recorder: Recorder) -> Self {
        Walk {
            nest,
            order,
            levels: order.iter().copied().zip(0..).collect(),
            derived_from,
            recorder,
            mobility: Mobility::default(),
        }
    }

    /// Refutes atoms, unless they have a solution. Unless their variables `are_independent`, none moves.
    pub fn refute(
        &mut self,
        atoms: &[Fact],
        are_independent: bool,
        tree: Option<&Tree>,
    ) -> Result<Option<Proof>, Stopped> {
        let recorder = self.recorder;
        self.mobility =
            if are_independent { Mobility::new(atoms, &self.levels) } else { Mobility::default() };
        // A step that moves a variable may rest on hypotheses, but on no assertion.
        let assumed: Vec<_> =
            atoms.iter().map(|fact| Fact::assumed(fact.formula.clone(), recorder)).collect();
        let given = if self.mobility.is_none() { atoms } else { &assumed };
        let mut known: Vec<Known> = given.iter().map(Known::from).collect();
        self.add_resultants(&mut known)?;
        let Some(covering) = self.cover(&known, tree)? else { return Ok(None) };
        let mut proof = self.write(&covering, &mut Vec::new(), &mut Vec::new())?;
        for fact in atoms.iter().filter(|_| !self.mobility.is_none()) {
            proof = recorder.split(&fact.proof, &[proof]);
        }
        Ok(Some(proof))
    }

    /// Derives the equations that the projection took from the resultants of others.
    fn add_resultants(&self, known: &mut Vec<Known>) -> Result<(), Stopped> {
        let budget = self.nest.budget;
        for level in (self.derived_from..self.order.len()).rev() {
            budget.spend(10 * known.len())?;
            let var = self.order[level];
            let is_here = |k: &&Known| k.equation().is_some() && self.level(k) == Some(level);
            let mut here: Vec<Known> = known.iter().filter(is_here).cloned().collect();
            here.sort_by_key(|known| cost(poly_of(&known.formula), var));
            for other in here.iter().skip(1) {
                let eliminate = || here[0].eliminate(other, var, self.recorder, budget);
                let found = budget.within(MAX_ELIMINATION_TICKS, eliminate)?.flatten();
                let found = found.filter(|new| known.iter().all(|old| old.formula != new.formula));
                known.extend(found);
            }
        }
        Ok(())
    }

    fn height(&self) -> usize {
        self.nest.sample.order().len()
    }

    fn level(&self, known: &Known) -> Option<usize> {
        known.formula.as_atom()?.poly.vars().iter().map(|var| self.levels[var]).max()
    }

    fn limit(&mut self, literal: Formula, var: Var) -> Result<Limit, Stopped> {
        let line = self.nest.sample.line(poly_of(&literal), var, self.nest.budget)?;
        let set = match (literal.shape(), literal.as_atom()) {
            (Shape::Root(atom), _) => Set::of_root(&line, atom, !literal.is_negated()),
            (_, atom) => Set::of_signs(&line, atom.map_or(Relation::Any, |atom| atom.relation)),
        };
        Ok(Limit { literal, set })
    }

    /// Covers the line over the present sample, at which the atoms of the lower levels hold.
    fn cover(&mut self, known: &[Known], tree: Option<&Tree>) -> Result<Option<Covering>, Stopped> {
        let (height, budget) = (self.height(), self.nest.budget);
        budget.spend(20 + 10 * known.len())?;
        if let Some(absurd) = known.iter().find(|known| known.formula.is_false()) {
            return Ok(Some(Covering { premises: absurd.premises.clone(), ..Covering::default() }));
        }
        let Some(&var) = self.order.get(height) else { return Ok(None) };
        if height > MAX_HEIGHT {
            return Err(Stopped::TooLarge);
        }
        let mut here: Vec<&Known> =
            known.iter().filter(|k| self.level(k) == Some(height)).collect();
        here.sort_by_key(|known| cost(poly_of(&known.formula), var));
        let (mut limits, mut allowed) = (Vec::new(), Set::ALL);
        for known in &here {
            if !allowed.is_empty() {
                let limit = self.limit(known.formula.clone(), var)?;
                allowed = allowed.intersect(&limit.set, budget)?;
                limits.push(limit);
            }
        }
        let mut sectors = tree.map(Tree::sectors).unwrap_or_default();
        // A short sample makes short numbers all the way up.
        sectors
            .sort_by_key(|sector| std::cmp::Reverse(sector.0.as_rational().map(RationalExt::bits)));
        let (mut parts, mut left) = (Vec::<Part>::new(), allowed.clone());
        while !left.is_empty() {
            let part = if let Some(inner) = left.inner_point(budget)? {
                match sectors.pop() {
                    Some((sample, _)) if !left.contains(&sample, budget)? => continue,
                    Some((sample, above)) => self.part(sample, None, known, Some(&above))?,
                    None => self.part(inner.into(), None, known, None)?,
                }
            } else {
                let sample = left.pick(budget)?;
                let atoms = parts.iter().flat_map(|part| &part.atoms);
                let ends = limits.iter().map(|limit| &limit.literal).chain(atoms);
                let root = self.root_at(&sample, var, ends.map(poly_of))?;
                match root {
                    Some(root) if self.can_leave(var, &sample)? => {
                        Some(self.skipped(sample, root)?)
                    }
                    root => {
                        let above = tree.and_then(|tree| tree.section(&sample));
                        self.part(sample, root, known, above.as_ref())?
                    }
                }
            };
            let Some(part) = part else { return Ok(None) };
            left = left.intersect(&part.inside.complement(), budget)?;
            parts.push(part);
        }
        let mut covering = self.join(parts, allowed, &limits, var)?;
        let used: FxHashSet<&Formula> = covering.gaps.iter().flatten().collect();
        let premises = here.iter().filter(|k| used.contains(&k.formula)).flat_map(|k| &k.premises);
        covering.premises = premises.cloned().collect();
        covering.gaps.retain(|gap| !is_evident(gap.iter()));
        for gap in &covering.gaps {
            covering.needs.extend(self.nest.needs(gap, var)?);
        }
        for part in covering.parts.iter().filter(|part| part.is_skipped) {
            for wall in self.mobility.walls(var).unwrap_or_default() {
                covering
                    .needs
                    .extend(self.nest.needs(&[wall.clone(), part.atoms[0].clone()], var)?);
            }
        }
        let mut seen = FxHashSet::default();
        covering.needs.retain(|factor| seen.insert(factor.clone()));
        Ok(Some(covering))
    }

    /// `value` as a root of the cheapest factor of `polys` that has it.
    fn root_at<'p>(
        &mut self,
        value: &Algebraic,
        var: Var,
        polys: impl Iterator<Item = &'p SharedPoly>,
    ) -> Result<Option<RootOf>, Stopped> {
        let Nest { sample, projector, budget, .. } = &mut self.nest;
        let mut factors = Vec::new();
        for poly in polys {
            let projection = projector.project(Source::Plain(poly.clone()), budget)?;
            factors
                .extend(projection.factors.iter().map(|f| f.0.clone()).filter(|f| f.contains(var)));
        }
        factors.sort_by_cached_key(|factor| (!solves_for(factor, var), cost(factor, var)));
        for poly in factors {
            if let Some(index) =
                sample.line(&poly, var, budget)?.roots.iter().position(|r| r == value)
            {
                return Ok(Some(RootOf { poly, index }));
            }
        }
        Ok(None)
    }

    /// Whether a solution with this value for `var` would have others beside it.
    fn can_leave(&mut self, var: Var, value: &Algebraic) -> Result<bool, Stopped> {
        let Some(walls) = self.mobility.walls(var).map(<[_]>::to_vec) else { return Ok(false) };
        for wall in walls {
            if self.limit(wall, var)?.set.contains(value, self.nest.budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The section of `root`, with no refutation over it.
    fn skipped(&mut self, sample: Algebraic, root: RootOf) -> Result<Part, Stopped> {
        let var = self.order[self.height()];
        let on = Formula::root(RootAtom {
            var,
            poly: root.poly.clone(),
            index: root.index,
            sign: Sign::Zero,
        });
        let beyond = self.nest.side(var, &root, Sign::Positive)?;
        Ok(Part {
            sample,
            bounds: CellBounds::Section(root),
            inside: self.limit(on.clone(), var)?.set,
            before: vec![self.limit(!&on, var)?, self.limit(!&beyond, var)?],
            after: Some(self.limit(beyond, var)?),
            atoms: vec![on],
            above: Covering::default(),
            is_skipped: true,
        })
    }

    /// Refutes the atoms over `sample`, which is `root` if it is all that is left to cover there.
    fn part(
        &mut self,
        sample: Algebraic,
        root: Option<RootOf>,
        known: &[Known],
        tree: Option<&Tree>,
    ) -> Result<Option<Part>, Stopped> {
        let var = self.order[self.height()];
        self.nest.push(var, sample.clone(), root.as_ref());
        let solved = root.as_ref().filter(|root| solves_for(&root.poly, var));
        let reduced = solved.map(|root| self.on_section(known, &root.poly, var)).transpose()?;
        let Some(mut above) = self.cover(reduced.as_deref().unwrap_or(known), tree)? else {
            self.nest.pop();
            return Ok(None);
        };
        let section = root.map(CellBounds::Section);
        let (bounds, needs) = self.nest.enclose(&above.needs, section.as_ref())?;
        above.needs = needs;
        self.nest.pop();
        let bounds = section.filter(|_| reduced.is_some()).unwrap_or(bounds);
        let mut denied = |root, sign| {
            let atom = self.nest.side(var, root, sign)?;
            self.limit(!atom, var)
        };
        let (outside, before, after) = match &bounds {
            CellBounds::Section(root) => {
                let (off, up_to) = (denied(root, Sign::Zero)?, denied(root, Sign::Positive)?);
                let after = Limit { literal: !&up_to.literal, set: up_to.set.complement() };
                (vec![off.clone()], vec![off, up_to], Some(after))
            }
            CellBounds::Sector(lower, upper) => {
                let lower = lower.as_ref().map(|root| denied(root, Sign::Positive)).transpose()?;
                let upper = upper.as_ref().map(|root| denied(root, Sign::Negative)).transpose()?;
                (lower.iter().chain(&upper).cloned().collect(), Vec::from_iter(lower), upper)
            }
        };
        let mut inside = Set::ALL;
        for limit in &outside {
            inside = inside.intersect(&limit.set.complement(), self.nest.budget)?;
        }
        let atoms = outside.iter().map(|limit| !&limit.literal).collect();
        Ok(Some(Part { sample, bounds, atoms, inside, before, after, above, is_skipped: false }))
    }

    /// The atoms of the higher levels, with `var` put in from `equation`. Polynomials vanish
    /// identically over such sections more than anywhere else, and a lemma would then have to
    /// project their derivatives.
    fn on_section(
        &mut self,
        known: &[Known],
        equation: &SharedPoly,
        var: Var,
    ) -> Result<Vec<Known>, Stopped> {
        let (height, mut reduced) = (self.height(), Vec::new());
        for atom in known {
            if self.level(atom).is_none_or(|level| level < height) {
                continue;
            }
            let image = atom.on_section(equation, var, self.recorder, self.nest.budget)?;
            if self.level(&image).is_none_or(|level| level >= height) {
                reduced.push(image);
            } else if !self.nest.sample.holds(&image.formula, self.nest.budget)? {
                // The image belongs to a line that the walk has passed.
                reduced.push(atom.clone());
            }
        }
        Ok(reduced)
    }

    /// Chooses parts from left to right until nothing that the `limits` allow is left.
    fn join(
        &mut self,
        mut parts: Vec<Part>,
        mut left: Set,
        limits: &[Limit],
        var: Var,
    ) -> Result<Covering, Stopped> {
        let budget = self.nest.budget;
        let (mut covering, mut reached) = (Covering::default(), None::<Limit>);
        while !left.is_empty() {
            let mut next = None;
            for (place, part) in parts.iter().enumerate().rev() {
                if !left.intersect(&part.inside, budget)?.is_empty()
                    && (part.before.is_empty() || self.meet(&left, &part.before)?.is_empty())
                {
                    next = Some(place);
                    break;
                }
            }
            let mut part = parts.remove(next.expect("the parts cover what the atoms allow"));
            if !part.before.is_empty() {
                let own = reached.iter().chain(&part.before).collect();
                covering.gaps.push(self.core(own, limits, var)?);
            }
            // Without its upper side, the gap's lemma leaves only the section itself.
            let is_alone = matches!((&part.before[..], covering.gaps.last()),
                ([_, up_to], Some(gap)) if !gap.contains(&up_to.literal));
            reached = part.after.take().filter(|_| !is_alone);
            covering.needs.append(&mut part.above.needs);
            covering.parts.push(part);
            let Some(reached) = &reached else { return Ok(covering) };
            left = left.intersect(&reached.set, budget)?;
        }
        covering.gaps.push(self.core(reached.iter().collect(), limits, var)?);
        Ok(covering)
    }

    fn meet<'l>(
        &self,
        set: &Set,
        limits: impl IntoIterator<Item = &'l Limit>,
    ) -> Result<Set, Stopped> {
        limits.into_iter().try_fold(set.clone(), |set, l| set.intersect(&l.set, self.nest.budget))
    }

    /// Cheap literals among `own` and `limits` that hold nowhere together, with none to spare.
    fn core<'l>(
        &self,
        own: Vec<&'l Limit>,
        limits: &'l [Limit],
        var: Var,
    ) -> Result<Vec<Formula>, Stopped> {
        let mut candidates: Vec<&Limit> = own.iter().copied().chain(limits).collect();
        for first in &own {
            let poly = poly_of(&first.literal);
            let same = candidates.iter().map(|l| &l.literal).filter(|l| poly_of(l) == poly);
            if is_evident(same.clone()) {
                return Ok(same.cloned().collect());
            }
        }
        candidates.sort_by_key(|limit| cost(poly_of(&limit.literal), var));
        let (mut core, mut left) = (Vec::new(), Set::ALL);
        while !left.is_empty() {
            // The candidate that leaves nothing is needed, and no dearer one is.
            let (mut trial, mut used) = (left.clone(), 0);
            while !trial.is_empty() {
                trial = self.meet(&trial, [candidates[used]])?;
                used += 1;
            }
            left = self.meet(&left, [candidates[used - 1]])?;
            core.push(candidates[used - 1].literal.clone());
            candidates.truncate(used - 1);
        }
        Ok(core)
    }

    /// Proves the `clause` that denies the `bounds` around the present sample.
    fn write(
        &mut self,
        covering: &Covering,
        bounds: &mut Vec<CellBounds>,
        clause: &mut Vec<Formula>,
    ) -> Result<Proof, Stopped> {
        self.nest.budget.spend(50 + 5 * clause.len())?;
        let (height, length) = (self.height(), clause.len());
        let mut premises = covering.premises.clone();
        for gap in &covering.gaps {
            premises.push(self.nest.lemma(gap, self.order[height], bounds, self.recorder)?);
        }
        let (skipped, lifted): (Vec<_>, Vec<_>) =
            covering.parts.iter().partition(|part| part.is_skipped);
        for part in lifted {
            let root = if let CellBounds::Section(root) = &part.bounds { Some(root) } else { None };
            self.nest.push(self.order[height], part.sample.clone(), root);
            bounds.push(part.bounds.clone());
            clause.extend(part.atoms.iter().map(|atom| !atom));
            premises.push(self.write(&part.above, bounds, clause)?);
            clause.truncate(length);
            bounds.pop();
            self.nest.pop();
        }
        let (recorder, sections) =
            (self.recorder, skipped.iter().map(|part| part.atoms[0].clone()));
        let with = |more: Vec<Formula>| clause.iter().cloned().chain(more);
        let on_section = recorder.propagate(with(sections.clone().collect()), &premises);
        if skipped.is_empty() {
            return Ok(on_section);
        }
        let var = self.order[height];
        let walls = self.mobility.walls(var).unwrap_or_default();
        let mut cases =
            vec![recorder.step(with(walls.to_vec()), [&on_section], || Rule::Perturb(var))];
        for wall in walls {
            let mut premises = vec![on_section.clone()];
            for section in sections.clone() {
                premises.push(self.nest.lemma(&[wall.clone(), section], var, bounds, recorder)?);
            }
            cases.push(recorder.propagate(with(vec![!wall]), &premises));
        }
        Ok(recorder.propagate(with(Vec::new()), &cases))
    }
}

fn poly_of(literal: &Formula) -> &SharedPoly {
    match literal.shape() {
        Shape::Sign(poly, _) => poly,
        Shape::Root(atom) => &atom.poly,
        shape => unreachable!("{shape:?} is no atom"),
    }
}

/// The lower it is, the cheaper the polynomial's projections.
fn cost(poly: &SharedPoly, var: Var) -> (bool, u32, usize) {
    (poly.vars().len() > 1, poly.degree_in(var), poly.len())
}

/// Whether unit propagation sees that the literals cannot all hold, so that they need no lemma.
fn is_evident<'f>(literals: impl Iterator<Item = &'f Formula> + Clone) -> bool {
    literals.clone().any(|literal| match literal.as_atom() {
        Some(atom) => {
            let same =
                literals.clone().filter_map(Formula::as_atom).filter(|a| a.poly == atom.poly);
            same.fold(Relation::Any, |left, a| left.and(a.relation)) == Relation::Never
        }
        None => literals.clone().any(|other| *other == !literal),
    })
}
