//! The truth of a formula at a sample, and its reason.
//!
//! A reason mentions only variables that have values. So each branch of the search may take the
//! bound variables in an order of its own, and conjuncts that share no open variable go separately.
//!
//! A variable is *fixed* if its interval is one number. A reason need hold only where the fixed
//! variables have their values, so nothing is projected onto those.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::cell::Nest;
use crate::logic::{Formula, Relation, Shape};
use crate::num::Sign;
use crate::poly::Var;
use crate::proof::{RootOf, Source};

use super::line::{Gap, Interval, Line, Reason, distinct, factors};

/// The most connectives and variables on one path of the recursion.
const MAX_DEPTH: usize = 400;

#[derive(Clone)]
pub struct Truth {
    pub holds: bool,
    pub reason: Reason,
}

impl Truth {
    fn negated_if(self, negate: bool) -> Self {
        Truth { holds: self.holds != negate, ..self }
    }
}

/// Some open variables, and the conjuncts that have them.
type Part = (Vec<Var>, Vec<Formula>);

/// What a search must give if it succeeds. A failure always has a reason.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    Reason,
    /// Nothing, as the search began where all that it depends on is fixed.
    Success,
}

pub struct Judge<'a> {
    pub nest: Nest<'a>,
    places: FxHashMap<Var, usize>,
    follows_equations: bool,
    /// For each height of the sample, what is known of positive formulas, with or without a look
    /// under their quantifiers.
    memos: Vec<FxHashMap<(Formula, bool), Option<Truth>>>,
    vars: FxHashMap<Formula, Rc<[Var]>>,
    depth: usize,
}

impl<'a> Judge<'a> {
    pub fn new(order: &[Var], follows_equations: bool, budget: &'a Budget) -> Self {
        Judge {
            nest: Nest {
                sample: Default::default(),
                projector: Default::default(),
                fixed: Default::default(),
                budget,
            },
            places: order.iter().copied().zip(0..).collect(),
            follows_equations,
            memos: vec![FxHashMap::default()],
            vars: FxHashMap::default(),
            depth: 0,
        }
    }

    /// Runs `work` with one more coordinate.
    pub fn at<T>(
        &mut self,
        Gap { var, value, root }: Gap,
        work: impl FnOnce(&mut Self, Option<RootOf>) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        self.nest.budget.spend(100)?;
        self.nest.push(var, value, root.as_ref());
        self.memos.push(FxHashMap::default());
        let result = self.deeper(|judge| work(judge, root));
        self.memos.pop();
        self.nest.pop();
        result
    }

    fn deeper<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        if self.depth == MAX_DEPTH {
            return Err(Stopped::TooLarge);
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    /// `None` if the values so far do not settle it.
    pub fn truth(&mut self, formula: &Formula) -> Result<Option<Truth>, Stopped> {
        match self.evaluate(formula, false)? {
            None if formula.is_quantified() => self.evaluate(formula, true),
            found => Ok(found),
        }
    }

    /// The height at which the last of `vars` got its value, if all have one.
    fn height(&self, vars: &[Var]) -> Option<usize> {
        vars.iter().try_fold(0, |height, &var| Some(height.max(self.nest.sample.rank(var)? + 1)))
    }

    fn evaluate(&mut self, formula: &Formula, is_deep: bool) -> Result<Option<Truth>, Stopped> {
        self.nest.budget.spend(10)?;
        let height = match formula.shape() {
            Shape::Sign(poly, _) => self.height(poly.vars()),
            Shape::Exists(exists) => self.height(&exists.free).filter(|_| is_deep),
            _ => Some(self.memos.len() - 1),
        };
        let Some(height) = height else { return Ok(None) };
        let key = (formula.positive(), is_deep);
        let found = match self.memos[height].get(&key) {
            Some(found) => found.clone(),
            None => {
                let found = self.deeper(|judge| judge.positive(&key.0, is_deep))?;
                self.memos[height].insert(key, found.clone());
                found
            }
        };
        Ok(found.map(|truth| truth.negated_if(formula.is_negated())))
    }

    fn positive(&mut self, formula: &Formula, is_deep: bool) -> Result<Option<Truth>, Stopped> {
        let select = |c: &Formula, a: Formula, b: Formula| {
            Formula::or([Formula::and([c.clone(), a]), Formula::and([!c, b])])
        };
        Ok(match formula.shape() {
            Shape::True => Some(Truth { holds: true, reason: Vec::new() }),
            Shape::Sign(poly, sign) => {
                let (found, mut reason) = (
                    self.nest.sample.sign(poly, self.nest.budget)?,
                    factors(Source::Plain(poly.clone()), &mut self.nest)?,
                );
                // One factor that is zero is reason enough.
                while found == Sign::Zero && reason.len() > 1 {
                    match self.nest.sample.sign(&reason[0], self.nest.budget)? {
                        Sign::Zero => reason.truncate(1),
                        _ => drop(reason.remove(0)),
                    }
                }
                Some(Truth { holds: found == *sign, reason })
            }
            Shape::And(operands) => match self.conjunction(operands, is_deep)? {
                (truth, open) if !truth.holds || open.is_empty() => Some(truth),
                _ => None,
            },
            Shape::Iff([a, b]) => self.evaluate(&select(a, b.clone(), !b), is_deep)?,
            Shape::Ite([c, a, b]) => self.evaluate(&select(c, a.clone(), b.clone()), is_deep)?,
            Shape::Exists(exists) => Some(self.satisfy(&conjuncts(&exists.body), Need::Reason)?),
            Shape::Bool(_) | Shape::Root(_) => unreachable!("all atoms are signs"),
        })
    }

    /// The truth of the conjuncts that are settled, and the others. Of the false ones, that with
    /// the lowest and simplest reason counts.
    fn conjunction(
        &mut self,
        conjuncts: &[Formula],
        is_deep: bool,
    ) -> Result<(Truth, Vec<Formula>), Stopped> {
        let (mut reason, mut failures, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for conjunct in conjuncts {
            match self.evaluate(conjunct, false)? {
                Some(truth) if truth.holds => reason.extend(truth.reason),
                Some(truth) => failures.push(truth),
                None => open.push(conjunct.clone()),
            }
        }
        let cost = |truth: &Truth| {
            let top = truth.reason.iter().map(|poly| self.nest.sample.top_rank(poly)).max();
            (
                top,
                truth.reason.iter().map(|poly| poly.len() * poly.degree() as usize).sum::<usize>(),
            )
        };
        if let Some(failure) = failures.into_iter().min_by_key(cost) {
            return Ok((failure, Vec::new()));
        }
        let quantified: Vec<_> = open.extract_if(.., |f| is_deep && f.is_quantified()).collect();
        for conjunct in quantified {
            match self.evaluate(&conjunct, true)? {
                Some(truth) if truth.holds => reason.extend(truth.reason),
                Some(truth) => return Ok((truth, Vec::new())),
                None => open.push(conjunct),
            }
        }
        Ok((Truth { holds: true, reason: distinct(reason, self.nest.budget)? }, open))
    }

    /// Whether the open variables have values that satisfy `conjuncts`.
    fn satisfy(&mut self, conjuncts: &[Formula], need: Need) -> Result<Truth, Stopped> {
        let (mut truth, open) = self.conjunction(conjuncts, true)?;
        for (vars, part) in self.parts(open)? {
            let is_still = |var: &Var| vars.contains(var) || self.nest.fixed.contains(var);
            let need = match part.iter().all(|conjunct| self.vars[conjunct].iter().all(is_still)) {
                true => Need::Success,
                false => need,
            };
            let found = match &part[..] {
                [only] if let Some(disjuncts) = only.disjuncts() => {
                    self.deeper(|judge| judge.satisfy_any(&disjuncts, need))?
                }
                _ => self.satisfy_along(self.next_var(&vars, &part), &part, need)?,
            };
            if !found.holds {
                return Ok(found);
            }
            truth.reason.extend(found.reason);
        }
        Ok(truth)
    }

    fn satisfy_any(&mut self, disjuncts: &[Formula], need: Need) -> Result<Truth, Stopped> {
        let mut reason = Vec::new();
        for disjunct in disjuncts {
            match self.satisfy(&conjuncts(disjunct), need)? {
                truth if truth.holds => return Ok(truth),
                truth => reason.extend(truth.reason),
            }
        }
        Ok(Truth { holds: false, reason: distinct(reason, self.nest.budget)? })
    }

    fn satisfy_along(
        &mut self,
        var: Var,
        conjuncts: &[Formula],
        need: Need,
    ) -> Result<Truth, Stopped> {
        let (mut line, budget) = (Line::new(var), self.nest.budget);
        while let Some(gap) = line.gap(&self.nest)? {
            let interval = self.at(gap, |judge, root| {
                let Truth { holds, reason } = judge.satisfy(conjuncts, need)?;
                let is_needed = !holds || need == Need::Reason;
                is_needed
                    .then(|| Interval::around(&mut judge.nest, &reason, root, holds))
                    .transpose()
            })?;
            match interval {
                Some(interval) if !interval.found => line.add(interval, budget)?,
                _ => {
                    let reason = interval.map(|interval| interval.below).unwrap_or_default();
                    return Ok(Truth { holds: true, reason });
                }
            }
        }
        Ok(Truth { holds: false, reason: line.chain(&mut self.nest)?.1 })
    }

    /// Groups of conjuncts that share no open variable, small ones first.
    fn parts(&mut self, conjuncts: Vec<Formula>) -> Result<Vec<Part>, Stopped> {
        let mut parts: Vec<Part> = Vec::new();
        for conjunct in conjuncts {
            let all = self.vars.entry(conjunct.clone());
            let mut vars = all.or_insert_with(|| Formula::vars([&conjunct]).into()).to_vec();
            self.nest.budget.spend(20 + vars.len() * (1 + parts.len()))?;
            vars.retain(|&var| self.nest.sample.rank(var).is_none());
            let meets = |part: &mut (Vec<Var>, _)| part.0.iter().any(|var| vars.contains(var));
            let (others, members): (Vec<_>, Vec<_>) = parts.extract_if(.., meets).unzip();
            vars.extend(others.into_iter().flatten());
            vars.sort_unstable();
            vars.dedup();
            parts.push((vars, members.into_iter().flatten().chain([conjunct]).collect()));
        }
        parts.sort_by_key(|(vars, _)| vars.len());
        Ok(parts)
    }

    /// One that an equation leaves finitely many values, if there is any.
    fn next_var(&self, vars: &[Var], conjuncts: &[Formula]) -> Var {
        let atoms = conjuncts.iter().filter_map(Formula::as_atom);
        let mut nearest: FxHashMap<Var, (usize, u32)> = FxHashMap::default();
        for equation in atoms.filter(|atom| atom.relation == Relation::Eq) {
            let open = || equation.poly.vars().iter().filter(|var| vars.contains(var));
            let count = open().count();
            for &var in open().filter(|_| count == 1 || self.follows_equations) {
                let distance = (count, if count == 1 { equation.poly.degree_in(var) } else { 0 });
                nearest.entry(var).and_modify(|d| *d = distance.min(*d)).or_insert(distance);
            }
        }
        let key = |var: &&Var| (*nearest.get(var).unwrap_or(&(usize::MAX, 0)), self.places[var]);
        *vars.iter().min_by_key(key).expect("what is not settled has an open variable")
    }
}

/// The conjuncts of `formula`, at any depth.
pub fn conjuncts(formula: &Formula) -> Vec<Formula> {
    let mut reached =
        crate::logic::postorder([formula.clone()], |f| f.conjuncts().unwrap_or_default().to_vec());
    reached.retain(|f| f.conjuncts().is_none() && !f.is_true());
    reached
}
