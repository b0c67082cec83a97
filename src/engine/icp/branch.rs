//! Branch and prune: a depth-first search through boxes (Van Hentenryck, McAllester and Kapur 1997).
//!
//! A box is contracted by propagation, and then each atom is tested by its Bernstein coefficients.
//! An atom that holds on a box is not looked at again inside it.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_traits::Signed;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Atom, Formula, Relation, Scaled};
use crate::num::{Approximate, Bound, FloatInterval, Interval, Rational, RationalExt};
use crate::poly::{Poly, Var};
use crate::proof::{Proof, Recorder};

use super::bernstein::{self, Enclosure, Form, Guess};
use super::{Contractor, Side, samples};

/// Propagation through a longer polynomial costs more than it finds.
const MAX_PROPAGATED_TERMS: usize = 10;
/// The search gives up at a box that has been split this often for each variable.
const MAX_SPLITS_PER_VAR: usize = 24;
/// With equations, one box in this many is searched for a model.
const DIVE_PERIOD: usize = 16;

type Values = BTreeMap<Var, Rational>;

/// How a search ended.
pub enum Found {
    Refutation(Proof),
    /// It satisfies the atoms.
    Point(Values),
    Nothing,
}

/// Whether the contractor that is given to [`branch_and_prune`] should have this atom.
pub fn is_worth_propagating(atom: Atom) -> bool {
    atom.poly.len() <= MAX_PROPAGATED_TERMS || atom.poly.is_linear() || !bernstein::fits(atom.poly)
}

/// Searches the box of `contractor` for a solution of the atoms among `facts`. Each box takes one
/// from `boxes`.
pub fn branch_and_prune(
    contractor: Contractor,
    facts: &[Fact],
    boxes: &mut usize,
    recorder: Recorder,
    budget: &Budget,
) -> Result<Found, Stopped> {
    let atoms: Vec<_> = facts.iter().filter_map(|fact| Some((fact, fact.atom()?))).collect();
    let vars = Formula::vars(atoms.iter().map(|(fact, _)| &fact.formula));
    let is_bound = |atom: &Atom| atom.poly.is_linear() && atom.poly.vars().len() == 1;
    let mut open: Rc<[usize]> = (0..atoms.len()).filter(|&n| !is_bound(&atoms[n].1)).collect();
    let mut search = Search { contractor, atoms, vars, recorder, budget };
    let mut stack: Vec<Branch> = Vec::new();
    while *boxes > 0 && stack.len() <= MAX_SPLITS_PER_VAR * search.vars.len() {
        *boxes -= 1;
        let mut proof =
            match search.visit(&open, boxes.is_multiple_of(DIVE_PERIOD) || stack.is_empty())? {
                Visit::Ended(Found::Refutation(proof)) => proof,
                Visit::Ended(found) => return Ok(found),
                Visit::Split(branch) => {
                    open = search.enter(&branch, Side::Upper);
                    stack.push(branch);
                    continue;
                }
            };
        loop {
            let Some(mut branch) = stack.pop() else { return Ok(Found::Refutation(proof)) };
            let Some(below) = branch.refuted_below.take() else {
                open = search.enter(&branch, Side::Lower);
                stack.push(Branch { refuted_below: Some(proof), ..branch });
                break;
            };
            let either = recorder.propagate([branch.below.clone(), !branch.below], []);
            proof = recorder.split(&either, &[below, proof]);
        }
    }
    Ok(Found::Nothing)
}

struct Search<'a> {
    contractor: Contractor,
    atoms: Vec<(&'a Fact, Atom<'a>)>,
    vars: Vec<Var>,
    recorder: Recorder,
    budget: &'a Budget,
}

/// A box that is split on `var < cut`.
struct Branch {
    checkpoint: usize,
    var: Var,
    cut: Rational,
    below: Formula,
    /// The atoms that are not known to hold on it.
    open: Rc<[usize]>,
    refuted_below: Option<Proof>,
}

enum Visit {
    Ended(Found),
    Split(Branch),
}

impl Search<'_> {
    /// Moves to the half of a box that has the cut as this end.
    fn enter(&mut self, branch: &Branch, side: Side) -> Rc<[usize]> {
        let is_above = side == Side::Lower;
        let half = Fact::assumed(branch.below.clone().negated_if(is_above), self.recorder);
        self.contractor.backtrack(branch.checkpoint);
        self.contractor.restrict(branch.var, side, Bound::new(branch.cut.clone(), is_above), half);
        branch.open.clone()
    }

    fn visit(&mut self, open: &[usize], dive: bool) -> Result<Visit, Stopped> {
        self.contractor.propagate(usize::MAX, self.budget)?;
        if let Some(proof) = self.contractor.refutation(self.recorder, self.budget)? {
            return Ok(Visit::Ended(Found::Refutation(proof)));
        }
        self.budget.spend(200 * self.vars.len())?;
        let sample =
            |&var: &Var| Some((var, samples::spread(&self.contractor.interval(var), 1).pop()?));
        let centre: Values = self.vars.iter().filter_map(sample).collect();
        let (mut undecided, mut candidates) = (Vec::new(), vec![centre.clone()]);
        for &number in open {
            let (fact, atom) = self.atoms[number];
            self.budget.spend(100 * atom.poly.vars().len() + atom.poly.weight())?;
            let form = bernstein::fits(atom.poly)
                .then(|| Form::new(atom.poly, |var| self.contractor.interval(var)));
            let Some(form) = form.flatten() else {
                undecided.push((number, None));
                continue;
            };
            let guess = form.guess(self.budget)?;
            if guess.signs != Relation::Ne
                && let Some(enclosure) = form.enclosure(self.budget)?
            {
                if enclosure.relation.implies(!atom.relation) {
                    return Ok(Visit::Ended(Found::Refutation(
                        self.refute(fact, atom, &enclosure)?,
                    )));
                } else if enclosure.relation.implies(atom.relation) {
                    continue;
                }
            }
            if candidates.len() < 3 {
                let best = guess.extremes[usize::from(atom.relation.implies(Relation::Ge))];
                candidates
                    .push(centre.clone().into_iter().chain(form.control_point(best)).collect());
            }
            undecided.push((number, Some(guess)));
        }
        if dive
            && undecided.iter().any(|(number, _)| self.atoms[*number].1.relation == Relation::Eq)
        {
            candidates.extend(self.dive()?);
        }
        for point in candidates {
            if self.holds_at(&point)? {
                return Ok(Visit::Ended(Found::Point(point)));
            }
        }
        let Some((var, cut)) = self.choose(&undecided) else {
            return Ok(Visit::Ended(Found::Nothing));
        };
        Ok(Visit::Split(Branch {
            checkpoint: self.contractor.checkpoint(),
            below: Formula::atom(
                &Scaled::from(&cut).subtracted_from(&Poly::var(var)),
                Relation::Lt,
            ),
            open: undecided.iter().map(|(number, _)| *number).collect(),
            refuted_below: None,
            var,
            cut,
        }))
    }

    fn refute(&self, fact: &Fact, atom: Atom, enclosure: &Enclosure) -> Result<Proof, Stopped> {
        if !self.recorder.is_on() {
            return Ok(Proof::default());
        }
        let identity = enclosure.identity(atom.into());
        self.budget.spend(
            identity.products.iter().map(|product| 100 + 100 * product.factors.len()).sum(),
        )?;
        let lemma = self.recorder.lemma(|| identity);
        let ends = self.contractor.box_clauses(atom.poly.vars(), self.recorder, self.budget)?;
        Ok(self.recorder.propagate([], ends.iter().chain([&fact.proof, &lemma])))
    }

    /// Fixes one variable after another, and lets propagation solve for the rest.
    fn dive(&mut self) -> Result<Option<Values>, Stopped> {
        let (checkpoint, mut point) = (self.contractor.checkpoint(), Values::new());
        for &var in &self.vars {
            let Some(value) = samples::spread(&self.contractor.interval(var), 1).pop() else {
                break;
            };
            self.contractor.fix(var, &value);
            self.contractor.propagate(usize::MAX, self.budget)?;
            if self.contractor.is_refuted() {
                break;
            }
            point.insert(var, value);
        }
        self.contractor.backtrack(checkpoint);
        Ok((point.len() == self.vars.len()).then_some(point))
    }

    fn holds_at(&self, point: &Values) -> Result<bool, Stopped> {
        let near: BTreeMap<Var, FloatInterval> =
            point.iter().map(|(var, value)| (*var, value.into())).collect();
        for (_, atom) in &self.atoms {
            self.budget.spend(3 * atom.poly.weight())?;
            let terms = atom.poly.terms().iter().map(|(monomial, coefficient)| {
                monomial
                    .powers()
                    .fold(coefficient.into(), |term, (var, n)| term * near[&var].pow(n))
            });
            let sign = match terms.reduce(|a: FloatInterval, b| a + b).and_then(FloatInterval::sign)
            {
                Some(sign) => sign,
                None => atom.poly.evaluate(|var| &point[&var], self.budget)?.sign(),
            };
            if !atom.relation.holds(sign) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Where to split: along the variable that has the largest shares in the variation of the
    /// undecided atoms. If one atom is left, only its curvature keeps it undecided.
    fn choose(&self, undecided: &[(usize, Option<Guess>)]) -> Option<(Var, Rational)> {
        let slope = if undecided.len() == 1 { 0.01 } else { 0.5 };
        let mut scores: BTreeMap<Var, f64> = BTreeMap::new();
        for (number, guess) in undecided {
            let shares: Vec<_> = match guess {
                Some(guess) => guess
                    .variation
                    .iter()
                    .map(|(var, [first, second])| (*var, slope * first + second))
                    .collect(),
                None => self.atoms[*number]
                    .1
                    .poly
                    .vars()
                    .iter()
                    .map(|&var| (var, width(&self.contractor.interval(var))))
                    .collect(),
            };
            let total: f64 = shares.iter().map(|(_, share)| share).sum();
            for (var, share) in shares {
                *scores.entry(var).or_default() +=
                    if total.is_normal() { share / total } else { 0.0 };
            }
        }
        let mut ranked: Vec<_> = scores.into_iter().collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let intervals = ranked.iter().map(|&(var, _)| (var, self.contractor.interval(var)));
        let choices: Vec<_> = intervals
            .filter_map(|(var, range)| Some((var, samples::cut(&range)?, range)))
            .collect();
        let infinite_ends = |range: &Interval| {
            Side::BOTH.iter().filter(|side| side.of(range).value().is_none()).count()
        };
        // Half-lines recede together: the variation along one that ran ahead would only grow.
        let nearest = choices
            .iter()
            .filter(|(.., range)| infinite_ends(range) == 1)
            .min_by_key(|(_, cut, _)| cut.abs());
        let free = choices.iter().find(|(.., range)| infinite_ends(range) == 2);
        let best = choices.first().filter(|(.., range)| infinite_ends(range) == 0);
        free.or(best).or(nearest).map(|(var, cut, _)| (*var, cut.clone()))
    }
}

/// A half-line counts as wide while its end is near zero.
fn width(interval: &Interval) -> f64 {
    match (interval.lower.value(), interval.upper.value()) {
        (Some(lower), Some(upper)) => (upper - lower).to_f64(),
        (Some(end), None) | (None, Some(end)) => 1.0 + end.to_f64().abs(),
        (None, None) => 1.0,
    }
}
