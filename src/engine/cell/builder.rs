//! The construction of one cell, from the conflict's variable downwards.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Relation, RootAtom, Shape};
use crate::num::Sign;
use crate::poly::{Poly, SharedPoly, Var};
use crate::proof::{
    Cell, CellBounds, CellLevel, Lemma, Projection, Proof, Recorder, RootOf, Source,
};
use crate::real::{Algebraic, SignLine, rational_between};

use super::projector::{Coefficient, normal};
use super::{Projector, Sample};

/// What bounds a sector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bounding {
    /// The nearest roots. There are finitely many such cells.
    Exact,
    /// A rational number in place of a root whose polynomial has at least this degree. The cell is
    /// smaller and its resultants are only substitutions (Promies, Nalbach, Ábrahám and Wagner, 2025).
    Rational(u32),
}

/// A clause that is false at the sample, and its proof.
pub struct Generalised {
    pub clause: Vec<Formula>,
    pub proof: Proof,
}

/// Generalises the fact that `literals` have no common solution in `last` over `sample`.
pub fn generalise(
    literals: &[Formula],
    last: Var,
    bounding: Bounding,
    memory: (&mut Sample, &mut Projector),
    recorder: Recorder,
    budget: &Budget,
) -> Result<Generalised, Stopped> {
    Builder::new(last, bounding, memory, budget).finish(literals, &[], recorder)
}

/// The atom that gives this `sign` to `var` minus `root`, whose polynomial has this `line`.
pub(super) fn side_of(root: &RootOf, line: &SignLine, var: Var, sign: Sign) -> Formula {
    if root.poly.degree_in(var) == 1 {
        Formula::primitive_atom(&root.poly, Relation::from(sign * line.signs[1]))
    } else {
        Formula::root(RootAtom { var, poly: root.poly.clone(), index: root.index, sign })
    }
}

/// Whether `poly` is one polynomial in `var`, wherever the `fixed` variables have their values.
pub(super) fn is_rigid(poly: &SharedPoly, var: Var, fixed: &[Var]) -> bool {
    poly.vars().iter().all(|other| *other == var || fixed.contains(other))
}

/// The rank of the conflict's variable, above all that have values.
const TOP: usize = usize::MAX;

/// A factor that is not nullified, with its roots over the sample.
#[derive(Clone)]
struct Fibre {
    poly: SharedPoly,
    line: Rc<SignLine>,
    /// Its degree in the level's variable and its size: the lower, the cheaper its resultants.
    cost: (u32, usize),
}

#[derive(Clone)]
struct Root {
    fibre: Fibre,
    index: usize,
}

impl Root {
    fn value(&self) -> &Algebraic {
        &self.fibre.line.roots[self.index]
    }

    fn name(&self) -> RootOf {
        RootOf { poly: self.fibre.poly.clone(), index: self.index }
    }
}

pub(super) struct Builder<'a> {
    sample: &'a mut Sample,
    projector: &'a mut Projector,
    budget: &'a Budget,
    last: Var,
    bounding: Bounding,
    /// The variables whose given sections are single numbers.
    pub fixed: &'a [Var],
    clause: Vec<Formula>,
    sources: FxHashSet<Source>,
    factors: FxHashSet<SharedPoly>,
    projections: Vec<Arc<Projection>>,
    /// By the rank of their highest variable, the factors still to be made invariant. Every
    /// variable that a factor mentions has an entry.
    waiting: BTreeMap<usize, Vec<SharedPoly>>,
}

impl<'a> Builder<'a> {
    pub fn new(
        last: Var,
        bounding: Bounding,
        (sample, projector): (&'a mut Sample, &'a mut Projector),
        budget: &'a Budget,
    ) -> Self {
        Builder {
            sample,
            projector,
            budget,
            last,
            bounding,
            fixed: &[],
            clause: Vec::new(),
            sources: FxHashSet::default(),
            factors: FxHashSet::default(),
            projections: Vec::new(),
            waiting: BTreeMap::new(),
        }
    }

    /// Builds the whole cell. The ranks that have `given` bounds take those.
    pub fn finish(
        self,
        literals: &[Formula],
        given: &[CellBounds],
        recorder: Recorder,
    ) -> Result<Generalised, Stopped> {
        self.prove(literals.iter().map(|literal| !literal).collect(), literals, given, recorder)
    }

    /// Builds a cell in which `claim`, a clause on the solutions of `literals`, holds as at the sample.
    pub fn prove(
        mut self,
        claim: Vec<Formula>,
        literals: &[Formula],
        given: &[CellBounds],
        recorder: Recorder,
    ) -> Result<Generalised, Stopped> {
        self.clause = claim;
        self.top(literals)?;
        let mut levels = Vec::new();
        while let Some((&rank, _)) = self.waiting.last_key_value() {
            levels.push(self.level(rank, given.get(rank))?);
        }
        levels.reverse();
        let Builder { clause, projections, last, .. } = self;
        let cell = || Lemma::Cell(Cell { clause: clause.clone(), levels, last, projections });
        Ok(Generalised { proof: recorder.lemma(cell), clause })
    }

    /// The factors that are still to be made invariant.
    pub fn into_waiting(self) -> Vec<SharedPoly> {
        self.waiting.into_values().flatten().collect()
    }

    /// Leaves a `factor` of a projection for its level to make invariant.
    pub fn wait_for(&mut self, factor: &SharedPoly) -> Result<(), Stopped> {
        if !self.factors.insert(factor.clone()) {
            return Ok(());
        }
        self.budget.spend(10 + 3 * factor.vars().len())?;
        let mut highest = 0;
        for &var in factor.vars() {
            let rank = self.sample.rank(var).filter(|_| var != self.last).unwrap_or(TOP);
            self.waiting.entry(rank).or_default();
            highest = highest.max(rank);
        }
        self.waiting.entry(highest).or_default().push(factor.clone());
        Ok(())
    }

    /// Makes the polynomial of `source` order-invariant on the cell.
    fn keep(&mut self, source: Source) -> Result<(), Stopped> {
        if !self.sources.insert(source.clone()) {
            return Ok(());
        }
        let projection = self.projector.project(source, self.budget)?;
        projection.factors.iter().try_for_each(|(factor, _)| self.wait_for(factor))?;
        self.projections.push(projection);
        Ok(())
    }

    /// Keeps the number and the multiplicities of the roots of `poly` constant.
    fn delineate(&mut self, poly: &SharedPoly, var: Var) -> Result<(), Stopped> {
        if is_rigid(poly, var, self.fixed) {
            return Ok(());
        }
        let coefficients = self.projector.coefficients(poly, var);
        if let Coefficient::Varying(leading) = &coefficients[0] {
            self.keep(Source::Plain(leading.clone()))?;
            // Given the discriminant, one coefficient that does not vanish fixes the degree (Brown).
            if !coefficients.iter().any(|c| matches!(c, Coefficient::Constant)) {
                for coefficient in coefficients.iter() {
                    if let Coefficient::Varying(c) = coefficient
                        && self.sample.sign(c, self.budget)? != Sign::Zero
                    {
                        self.keep(Source::Plain(c.clone()))?;
                        break;
                    }
                }
            }
        }
        if poly.degree_in(var) > 1 {
            self.keep(Source::Discriminant(poly.clone(), var))?;
        }
        Ok(())
    }

    /// Keeps the roots of `p` from meeting or leaving those of `q`.
    fn link(&mut self, p: &SharedPoly, q: &SharedPoly, var: Var) -> Result<(), Stopped> {
        if p == q || (is_rigid(p, var, self.fixed) && is_rigid(q, var, self.fixed)) {
            return Ok(());
        }
        self.keep(Source::Resultant(p.min(q).clone(), p.max(q).clone(), var))
    }

    /// Takes the factors of a level, and deals with those that are nullified.
    fn fibres(&mut self, rank: usize, var: Var) -> Result<Vec<Fibre>, Stopped> {
        let mut fibres = Vec::new();
        while let Some(poly) = self.waiting.get_mut(&rank).and_then(Vec::pop) {
            let line = self.sample.line(&poly, var, self.budget)?;
            if line.signs[0] != Sign::Zero {
                fibres.push(Fibre { cost: (poly.degree_in(var), poly.len()), poly, line });
                continue;
            }
            for coefficient in self.projector.coefficients(&poly, var).iter() {
                if let Coefficient::Varying(c) = coefficient {
                    self.keep(Source::Plain(c.clone()))?;
                }
            }
            if rank != TOP {
                self.keep_order(&poly)?;
            }
        }
        self.waiting.remove(&rank);
        fibres.sort_by_key(|fibre| fibre.cost);
        Ok(fibres)
    }

    /// Where a polynomial vanishes, its order is one more than the least among its derivatives'.
    fn keep_order(&mut self, poly: &SharedPoly) -> Result<(), Stopped> {
        let mut derivatives: Vec<_> =
            poly.vars().iter().map(|&v| normal(&poly.derivative(v))).collect();
        derivatives.sort_by_key(|derivative| derivative.len());
        for derivative in &derivatives {
            if derivative.is_constant() {
                return Ok(());
            }
            if self.sample.sign(derivative, self.budget)? != Sign::Zero {
                return self.keep(Source::Plain(derivative.clone()));
            }
        }
        derivatives.into_iter().try_for_each(|derivative| self.keep(Source::Plain(derivative)))
    }

    /// Keeps `literals` with a solution, or without one.
    pub fn top(&mut self, literals: &[Formula]) -> Result<(), Stopped> {
        let (mut indexed, mut equations) = (Vec::new(), Vec::new());
        for literal in literals {
            let (poly, sign) = match literal.shape() {
                Shape::Sign(poly, sign) => (poly, sign),
                Shape::Root(RootAtom { poly, sign, .. }) => {
                    indexed.push(poly);
                    (poly, sign)
                }
                shape => unreachable!("{shape:?} is no atom"),
            };
            self.keep(Source::Plain(poly.clone()))?;
            let vanishes = self.sample.line(poly, self.last, self.budget)?.signs[0] == Sign::Zero;
            if *sign == Sign::Zero && !literal.is_negated() && !vanishes {
                equations.push(poly);
            }
        }
        let fibres = self.fibres(TOP, self.last)?;
        let Some(equation) =
            equations.into_iter().min_by_key(|e| (e.degree_in(self.last), e.len()))
        else {
            return self.chain(&fibres);
        };
        // The equation leaves only its own roots, so the others matter only there.
        let pivot = self.projector.project(Source::Plain(equation.clone()), self.budget)?;
        for fibre in &fibres {
            let in_pivot = pivot.factors.iter().any(|(factor, _)| *factor == fibre.poly);
            if in_pivot || indexed.contains(&&fibre.poly) {
                self.delineate(&fibre.poly, self.last)?;
            }
            if in_pivot && !fibre.line.roots.is_empty() {
                fibres
                    .iter()
                    .try_for_each(|other| self.link(&fibre.poly, &other.poly, self.last))?;
            }
        }
        Ok(())
    }

    /// Keeps all the roots of the top factors in their order.
    fn chain(&mut self, fibres: &[Fibre]) -> Result<(), Stopped> {
        // The cheapest root at each value stands for the others there.
        let mut leaders: Vec<Root> = Vec::new();
        for fibre in fibres {
            self.delineate(&fibre.poly, self.last)?;
            let mut place = 0;
            for (index, value) in fibre.line.roots.iter().enumerate() {
                let mut order = Ordering::Less;
                while let Some(leader) = leaders.get(place) {
                    order = value.compare(leader.value(), self.budget)?;
                    if order.is_le() {
                        break;
                    }
                    place += 1;
                }
                match order {
                    Ordering::Equal => {
                        self.link(&fibre.poly, &leaders[place].fibre.poly, self.last)?
                    }
                    _ => leaders.insert(place, Root { fibre: fibre.clone(), index }),
                }
            }
        }
        leaders
            .windows(2)
            .try_for_each(|pair| self.link(&pair[0].fibre.poly, &pair[1].fibre.poly, self.last))
    }

    /// Bounds the variable of this rank so that the factors waiting there are order-invariant.
    /// If bounds are `given`, it takes those of them that it needs. No factor may have a root inside.
    pub fn level(&mut self, rank: usize, given: Option<&CellBounds>) -> Result<CellLevel, Stopped> {
        let var = self.sample.order()[rank];
        let sample = self.sample.point().get(var).expect("a ranked variable has a value").clone();
        let mut fibres = self.fibres(rank, var)?;
        if let Some(CellBounds::Sector(lower, upper)) = given {
            self.add_ends(&mut fibres, [lower, upper], var)?;
        }
        let (mut below, mut through, mut above) = (Vec::new(), Vec::new(), Vec::new());
        for fibre in &fibres {
            let root = |index| Root { fibre: fibre.clone(), index };
            match self.sample.place(var, &fibre.line.roots, self.budget)? {
                Ok(index) => through.push(root(index)),
                Err(gap) => {
                    below.extend(gap.checked_sub(1).map(root));
                    above.extend((gap < fibre.line.roots.len()).then(|| root(gap)));
                }
            }
        }
        let (mut lower, mut upper) = (None, None);
        match given {
            Some(CellBounds::Section(root)) if !fibres.is_empty() || self.fixed.contains(&var) => {
                through.insert(0, self.root(root, var)?);
            }
            Some(CellBounds::Sector(low, high)) => (lower, upper) = (low.as_ref(), high.as_ref()),
            _ => {}
        }
        let bounds = if let Some(section) = through.first() {
            through.iter().try_for_each(|root| self.delineate(&root.fibre.poly, var))?;
            fibres.iter().try_for_each(|other| self.link(&section.fibre.poly, &other.poly, var))?;
            CellBounds::Section(self.bound(section, var, Sign::Zero)?)
        } else {
            fibres.iter().try_for_each(|fibre| self.delineate(&fibre.poly, var))?;
            let lower = self.side(&below, lower, var, &sample, Sign::Positive)?;
            let upper = self.side(&above, upper, var, &sample, Sign::Negative)?;
            if let (Some(lower), Some(upper)) = (&lower, &upper) {
                self.link(&lower.poly, &upper.poly, var)?;
            }
            CellBounds::Sector(lower, upper)
        };
        // A rational bound comes back here as a factor, and needs nothing more.
        self.waiting.remove(&rank);
        Ok(CellLevel { var, bounds })
    }

    /// Adds to `fibres` each given end that has a root of theirs beyond it. Its own polynomial may
    /// have a root beyond the other end, so the lower end is looked at again.
    fn add_ends(
        &mut self,
        fibres: &mut Vec<Fibre>,
        [lower, upper]: [&Option<RootOf>; 2],
        var: Var,
    ) -> Result<(), Stopped> {
        for (end, is_lower) in [(lower, true), (upper, false), (lower, true)] {
            let Some(end) = end.as_ref().filter(|end| fibres.iter().all(|f| f.poly != end.poly))
            else {
                continue;
            };
            let mut is_needed = false;
            for Fibre { line, .. } in fibres.iter() {
                let (Ok(gap) | Err(gap)) = self.sample.place(var, &line.roots, self.budget)?;
                is_needed |= if is_lower { gap > 0 } else { gap < line.roots.len() };
            }
            if is_needed {
                fibres.push(self.root(end, var)?.fibre);
            }
        }
        Ok(())
    }

    /// Lists the polynomial of a given bound.
    fn root(&mut self, root: &RootOf, var: Var) -> Result<Root, Stopped> {
        let (poly, index) = (root.poly.clone(), root.index);
        self.keep(Source::Plain(poly.clone()))?;
        self.delineate(&poly, var)?;
        let line = self.sample.line(&poly, var, self.budget)?;
        Ok(Root { fibre: Fibre { cost: (poly.degree_in(var), poly.len()), poly, line }, index })
    }

    /// One end of a sector, with `roots` kept beyond it. The sample minus each root has this `sign`.
    fn side(
        &mut self,
        roots: &[Root],
        given: Option<&RootOf>,
        var: Var,
        sample: &Algebraic,
        sign: Sign,
    ) -> Result<Option<RootOf>, Stopped> {
        let Some(mut nearest) = roots.first().cloned() else { return Ok(None) };
        if let Some(given) = given {
            nearest = self.root(given, var)?;
        }
        for root in roots[1..].iter().filter(|_| given.is_none()) {
            if Sign::from(root.value().compare(nearest.value(), self.budget)?) == sign {
                nearest = root.clone();
            }
        }
        if matches!(self.bounding, Bounding::Rational(degree) if nearest.fibre.cost.0 >= degree)
            && roots.iter().any(|root| root.fibre.poly.vars().len() > 1)
        {
            nearest = self.rational_near(nearest.value(), var, sample, sign)?;
        }
        roots.iter().try_for_each(|root| self.link(&nearest.fibre.poly, &root.fibre.poly, var))?;
        self.bound(&nearest, var, sign).map(Some)
    }

    /// A simple rational between the sample and `root`, in the part that is nearer to the root.
    fn rational_near(
        &mut self,
        root: &Algebraic,
        var: Var,
        sample: &Algebraic,
        sign: Sign,
    ) -> Result<Root, Stopped> {
        let between = |inner: &Algebraic| {
            let (low, high) = if sign == Sign::Positive { (root, inner) } else { (inner, root) };
            rational_between(Some(low), Some(high), self.budget)
        };
        let value = between(&between(sample)?.into())?;
        let poly =
            normal(&(Poly::var(var).scale(value.denom()) - Poly::constant(value.numer().clone())));
        self.keep(Source::Plain(poly.clone()))?;
        let line = self.sample.line(&poly, var, self.budget)?;
        Ok(Root { fibre: Fibre { poly, line, cost: (1, 2) }, index: 0 })
    }

    /// Assumes that `var` minus `root` has this sign.
    fn bound(&mut self, root: &Root, var: Var, sign: Sign) -> Result<RootOf, Stopped> {
        let name = root.name();
        self.clause.push(!side_of(&name, &root.fibre.line, var, sign));
        Ok(name)
    }
}
