//! The cell lemma: a conflict over one sample holds over a whole cylindrical cell.
//!
//! The cell is checked a level at a time, after Nalbach, Ábrahám, Specht, Brown, Davenport and
//! England (2024). The invariant: the levels so far bound a connected analytic submanifold that holds
//! every solution of the assumptions, and each listed factor in their variables is order-invariant
//! on it. The checker picks its own sample, since the conditions are the same all over such a cell.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;
use crate::logic::{Formula, RootAtom};
use crate::num::Sign;
use crate::poly::{SharedPoly, Var};
use crate::proof::RootOf;
use crate::proof::format::{Id, IndexedRoot, Level};

use super::point::Point;
use super::projection::{Behaviour, Listed, normal};
use super::stack::Stack;
use super::table::Table;
use super::{Checked, Fault, conflict, require};

/// A cell, as far as it has been checked.
pub struct Cell<'a> {
    /// The negations of the clause's literals.
    pub assumptions: FxHashSet<Formula>,
    pub listed: Listed<'a>,
    pub sample: Point<'a>,
}

pub fn check(
    clause: &[Formula],
    levels: &[Level],
    last: Var,
    projections: &[Id],
    table: &Table,
    budget: &Budget,
) -> Checked {
    budget.spend(20 * (projections.len() + levels.len()))?;
    let projections: Vec<_> =
        projections.iter().map(|&id| table.projection(id)).collect::<Checked<_>>()?;
    let mut cell = Cell {
        assumptions: clause.iter().map(|literal| !literal).collect(),
        listed: Listed::new(&projections, budget),
        sample: Point::new(budget),
    };
    let vars = levels
        .iter()
        .map(|(Level::Section { var, .. } | Level::Sector { var, .. })| table.var(*var));
    let vars: Vec<Var> = vars.chain([Ok(last)]).collect::<Checked<_>>()?;
    let heights: FxHashMap<Var, usize> = vars.iter().copied().zip(0..).collect();
    require(heights.len() == vars.len(), "a variable has two levels")?;
    let mut factors = vec![Vec::new(); vars.len()];
    for &factor in &cell.listed.factors {
        let mut height = 0;
        for var in factor.vars() {
            height = height.max(*heights.get(var).ok_or("a factor has a variable with no level")?);
        }
        factors[height].push(factor);
    }
    let root = |&(poly, index): &IndexedRoot| -> Checked<RootOf> {
        Ok(RootOf { poly: normal(table.poly(poly)?, budget)?, index })
    };
    for (height, level) in levels.iter().enumerate() {
        let (var, factors) = (vars[height], &factors[height]);
        let checked = match level {
            Level::Section { root: on, .. } => cell.section(var, &root(on)?, factors),
            Level::Sector { lower, upper, .. } => {
                let [lower, upper] = [lower, upper].map(|end| end.as_ref().map(root).transpose());
                cell.sector(var, lower?, upper?, factors)
            }
        };
        checked.map_err(|fault| match fault {
            Fault::Wrong(why) => format!("at level {}, {why}", height + 1).into(),
            stopped => stopped,
        })?;
    }
    conflict::check(&cell, clause, last, &factors[levels.len()])
}

impl Cell<'_> {
    fn section(&mut self, var: Var, on: &RootOf, factors: &[&SharedPoly]) -> Checked {
        let (delineable, unknown, nullified) = self.classify(var, factors)?;
        require(delineable.contains(&&on.poly), "the bound is not a delineable factor")?;
        let value = self.sample.roots(&on.poly, var)?.into_iter().nth(on.index);
        self.sample.extend(var, value.ok_or("the bound's root does not exist")?);
        self.assumes(var, on, Sign::Zero)?;
        for p in delineable.iter().chain(&unknown) {
            require(
                self.listed.links(p, &on.poly, var),
                "a factor has no resultant with the section",
            )?;
        }
        // The resultant alone keeps the sign on the section (McCallum, 1999, theorem 2.2).
        for p in unknown {
            require(self.sample.sign(p)? != Sign::Zero, "a factor that is zero is not delineable")?;
        }
        self.listed.fixed.extend(self.listed.is_rigid(&on.poly, var).then_some(var));
        self.keeps_orders(&nullified)
    }

    fn sector(
        &mut self,
        var: Var,
        lower: Option<RootOf>,
        upper: Option<RootOf>,
        factors: &[&SharedPoly],
    ) -> Checked {
        let (delineable, unknown, nullified) = self.classify(var, factors)?;
        require(unknown.is_empty(), "a factor is not shown to be delineable")?;
        let stack = Stack::new(&delineable, var, &self.sample)?;
        let place = |root| stack.place(root).ok_or("a bound is no root of a delineable factor");
        // The sector must lie between the values `..gap` and the values `gap..`.
        let gap = lower.as_ref().map(place).transpose()?.map_or(0, |place| place + 1);
        let end = upper.as_ref().map(place).transpose()?.unwrap_or(stack.values.len());
        require(gap <= end, "the sector is empty")?;
        require(gap == end, "a factor has a root inside the sector")?;
        if let (Some(lower), Some(upper)) = (&lower, &upper) {
            require(
                self.listed.links(&lower.poly, &upper.poly, var),
                "the bounds have no resultant",
            )?;
        }
        self.sample.extend(var, stack.sample(gap, &self.sample)?.into());
        let (below, above) = stack.values.split_at(gap);
        if let Some(lower) = &lower {
            self.assumes(var, lower, Sign::Positive)?;
            self.keeps_outside(var, lower, below.iter().rev().map(|value| &value.polys[..]))?;
        }
        if let Some(upper) = &upper {
            self.assumes(var, upper, Sign::Negative)?;
            self.keeps_outside(var, upper, above.iter().map(|value| &value.polys[..]))?;
        }
        self.keeps_orders(&nullified)
    }

    /// The factors that are delineable, those of which nothing is known, and the nullified.
    fn classify<'p>(&self, var: Var, factors: &[&'p SharedPoly]) -> Checked<Classes<'p>> {
        let mut classes = Classes::default();
        for &p in factors {
            match self.listed.behaviour(p, var, &self.sample)? {
                Behaviour::Delineable => classes.0.push(p),
                Behaviour::Unknown => classes.1.push(p),
                Behaviour::Nullified => classes.2.push(p),
            }
        }
        Ok(classes)
    }

    /// Checks that the assumptions put `var` on this `side` of the root, where the sample is.
    fn assumes(&self, var: Var, RootOf { poly, index }: &RootOf, side: Sign) -> Checked {
        let atom = RootAtom { var, poly: poly.clone(), index: *index, sign: side };
        let assumed = self.assumptions.contains(&Formula::root(atom))
            || poly.degree_in(var) == 1
                && self
                    .assumptions
                    .contains(&Formula::atom(poly, self.linear_sign(poly, var, side)?.into()));
        require(assumed, "the clause does not deny a bound")
    }

    /// The sign of a polynomial of degree 1 on this `side` of its root.
    fn linear_sign(&self, poly: &SharedPoly, var: Var, side: Sign) -> Checked<Sign> {
        Ok(side * self.sample.sign(&poly.derivative(var))?)
    }

    /// Checks that a chain of links ties each root to `bound`, and so keeps it out of the sector.
    /// `outwards` gives the polynomials that are zero at each value, from the bound outwards.
    fn keeps_outside<'p>(
        &self,
        var: Var,
        bound: &RootOf,
        outwards: impl Iterator<Item = &'p [SharedPoly]>,
    ) -> Checked {
        let mut tied = vec![bound.poly.clone()];
        for polys in outwards {
            require(
                self.tie(&mut tied, polys, var)?,
                "no resultant keeps a root out of the sector",
            )?;
        }
        Ok(())
    }

    /// Adds `polys` to `tied`, each linked to one before it. Gives false if that cannot be done.
    pub fn tie(&self, tied: &mut Vec<SharedPoly>, polys: &[SharedPoly], var: Var) -> Checked<bool> {
        let mut loose: Vec<_> = polys.iter().filter(|p| !tied.contains(p)).collect();
        while !loose.is_empty() {
            self.sample.budget.spend(5 * loose.len() * tied.len())?;
            let linked = |p: &&SharedPoly| tied.iter().any(|q| self.listed.links(p, q, var));
            let Some(next) = loose.iter().position(linked) else { return Ok(false) };
            tied.push(loose.swap_remove(next).clone());
        }
        Ok(true)
    }

    fn keeps_orders(&self, nullified: &[&SharedPoly]) -> Checked {
        nullified.iter().try_for_each(|p| {
            let kept = self.listed.keeps_order_of_zero(p, &self.sample)?;
            require(kept, "the derivatives of a nullified factor are not kept")
        })
    }
}

type Classes<'p> = (Vec<&'p SharedPoly>, Vec<&'p SharedPoly>, Vec<&'p SharedPoly>);
