//! Fits a formula to an atlas: takes a short one that is right at some samples, charts where it is
//! wrong, and tries again with samples from there.
//!
//! Where a true sample and a false one have the same signs, a derivative or a projection that tells
//! them apart joins the polynomials. By Thom's lemma there is one, as in Collins (1975).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::cell::Nest;
use crate::logic::Formula;
use crate::num::Sign;
use crate::poly::{Poly, SharedPoly, Var};
use crate::proof::Source;
use crate::real::{Point, rational_between, sign_at, signs_along};

use super::atlas::Atlas;
use super::line::{distinct, factors};
use super::separate::separate;
use super::truth::{Judge, Truth};

/// The signs of some polynomials at some samples.
struct Table<'a> {
    order: &'a [Var],
    polys: Vec<SharedPoly>,
    points: Vec<Point>,
    /// For each point, the truth and the signs there.
    rows: Vec<(bool, Vec<Sign>)>,
}

/// A formula that has the truth of `atlas` everywhere. It may use the `given` polynomials too.
pub fn describe<'p>(
    atlas: &Atlas,
    order: &[Var],
    given: impl Iterator<Item = &'p SharedPoly>,
    judge: &mut Judge,
) -> Result<Formula, Stopped> {
    /// More polynomials than this from the input are likelier to be the debris of `vts` than of use.
    const MAX_GIVEN: usize = 24;
    if let Atlas::Constant(holds, _) = atlas {
        return Ok(Formula::constant(*holds));
    }
    let (budget, (samples, ends)) = (judge.nest.budget, atlas.survey());
    let (mut polys, mut given) =
        (distinct(ends, budget)?, distinct(given.cloned().collect(), budget)?);
    for poly in polys.clone().iter().filter(|poly| poly.vars().len() == 1) {
        let var = poly.vars()[0];
        for pair in signs_along(poly, var, &Point::new(), budget)?.roots.windows(2) {
            let cut = rational_between(Some(&pair[0]), Some(&pair[1]), budget)?;
            polys.push(
                (Poly::var(var).scale(cut.denom()) - Poly::constant(cut.numer().clone())).into(),
            );
        }
    }
    given.sort_by_key(cost);
    polys.extend(given.into_iter().take(MAX_GIVEN));
    let polys = distinct(polys, budget)?;
    let mut table = Table { order, polys, points: Vec::new(), rows: Vec::new() };
    samples.into_iter().try_for_each(|(holds, point)| table.add(holds, point, &judge.nest))?;
    loop {
        while let Some(pair) = table.clash() {
            table.tell_apart(pair, &mut judge.nest)?;
        }
        let guess = separate(&table.polys, &table.rows, budget)?;
        let mut is_wrong = |judge: &mut Judge| {
            let Some(right) = atlas.truth(&mut judge.nest)? else { return Ok(None) };
            Ok(judge.truth(&guess)?.map(|guessed| Truth {
                holds: guessed.holds != right.holds,
                reason: [guessed.reason, right.reason].concat(),
            }))
        };
        let (errors, _) = Atlas::chart(order, judge, &mut is_wrong)?;
        if matches!(errors, Atlas::Constant(false, _)) {
            return Ok(guess);
        }
        for (is_wrong, point) in errors.survey().0 {
            let mut model = crate::logic::Model { reals: point.clone(), ..Default::default() };
            table.add(model.holds(&guess, budget)? != is_wrong, point, &judge.nest)?;
        }
        table.forget_repeats();
    }
}

pub fn cost(poly: &SharedPoly) -> (usize, u64) {
    (poly.len() + poly.degree() as usize, poly.bits())
}

impl Table<'_> {
    fn add(&mut self, holds: bool, point: &Point, nest: &Nest) -> Result<(), Stopped> {
        let signs = self.polys.iter().map(|poly| sign_at(poly, point, nest.budget));
        self.rows.push((holds, signs.collect::<Result<_, _>>()?));
        self.points.push(point.clone());
        Ok(())
    }

    /// Each round samples the cells of the last one again.
    fn forget_repeats(&mut self) {
        let (mut seen, order) = (FxHashSet::default(), self.order);
        let place = |point: &Point| -> Vec<_> {
            order.iter().map(|&var| point.get(var).map(|x| x.as_rational().cloned())).collect()
        };
        let all = self.points.drain(..).zip(self.rows.drain(..));
        let kept: Vec<_> = all.filter(|(p, row)| seen.insert((place(p), row.clone()))).collect();
        (self.points, self.rows) = kept.into_iter().unzip();
    }

    /// Two points with the same signs and different truths.
    fn clash(&self) -> Option<[usize; 2]> {
        let mut first = FxHashMap::default();
        self.rows.iter().enumerate().find_map(|(index, (holds, signs))| {
            let other = *first.entry(signs).or_insert(index);
            (self.rows[other].0 != *holds).then_some([other, index])
        })
    }

    /// Adds the simplest polynomial that differs in sign at two points, from the closure of the
    /// others under derivatives and projection.
    fn tell_apart(&mut self, pair: [usize; 2], nest: &mut Nest) -> Result<(), Stopped> {
        let (budget, mut closure) = (nest.budget, Vec::new());
        let mut seen = FxHashSet::default();
        let mut fresh: Vec<_> = self.polys.iter().cloned().map(Source::Plain).collect();
        // The polynomials before these places have given their derivatives, and their projections.
        let (mut derived, mut projected) = (0, 0);
        loop {
            let known = closure.len();
            for source in fresh.drain(..) {
                closure
                    .extend(factors(source, nest)?.into_iter().filter(|f| seen.insert(f.clone())));
            }
            closure[known..].sort_by_key(cost);
            for poly in closure[known..]
                .iter()
                .filter(|poly| !self.polys.contains(poly))
                .cloned()
                .collect::<Vec<_>>()
            {
                let [a, b] = pair.map(|index| sign_at(&poly, &self.points[index], budget));
                if a? != b? {
                    for (point, (_, signs)) in self.points.iter().zip(&mut self.rows) {
                        signs.push(sign_at(&poly, point, budget)?);
                    }
                    self.polys.push(poly);
                    return Ok(());
                }
            }
            let plain = |poly: Poly| Source::Plain(poly.primitive().1.into());
            let top = |poly: &SharedPoly| {
                *self
                    .order
                    .iter()
                    .rfind(|var| poly.vars().contains(var))
                    .expect("it has a variable")
            };
            if derived < closure.len() {
                fresh.extend(
                    closure[derived..].iter().map(|poly| plain(poly.derivative(top(poly)))),
                );
                derived = closure.len();
                continue;
            }
            let Some(poly) = closure.get(projected) else { return Err(Stopped::TooLarge) };
            let var = top(poly);
            if poly.vars().len() > 1 {
                fresh.extend(poly.layers(var).into_iter().map(|(_, layer)| plain(layer)));
                fresh.extend(
                    (poly.degree_in(var) > 1).then(|| Source::Discriminant(poly.clone(), var)),
                );
            }
            let others = closure[..projected].iter().filter(|other| top(other) == var);
            let others = others.filter(|other| other.vars().len() + poly.vars().len() > 2);
            fresh.extend(
                others.map(|q| Source::Resultant(poly.min(q).clone(), poly.max(q).clone(), var)),
            );
            projected += 1;
        }
    }
}
