//! A point that is built a coordinate at a time, and remembers the signs and roots found at it.

use std::cmp::Ordering;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Shape};
use crate::num::Sign;
use crate::poly::{SharedPoly, Var};
use crate::real::{Algebraic, Point, SignLine, sign_at, signs_along};

/// The most polynomials whose results are remembered.
const MAX_MEMOS: usize = 1 << 16;

#[derive(Clone, Copy, Default)]
struct Coordinate {
    /// Its place in the order, while it has a value.
    rank: Option<u32>,
    /// When it last got a different value.
    changed: u64,
}

/// Results, each with the time that it was found.
#[derive(Default)]
struct Memo {
    sign: Option<(u64, Sign)>,
    line: Option<(u64, Var, Rc<SignLine>)>,
}

/// A stack of variables with values. A result stays good until a value that it used changes, so
/// going back and choosing the same values again costs nothing.
#[derive(Default)]
pub struct Sample {
    /// Also holds the last value of each variable that has been popped.
    point: Point,
    order: Vec<Var>,
    coordinates: Vec<Coordinate>,
    clock: u64,
    memos: FxHashMap<SharedPoly, Memo>,
}

impl Sample {
    pub fn push(&mut self, var: Var, value: Algebraic) {
        if self.coordinates.len() <= var.index() {
            self.coordinates.resize(var.index() + 1, Coordinate::default());
        }
        let coordinate = &mut self.coordinates[var.index()];
        coordinate.rank = Some(self.order.len() as u32);
        self.order.push(var);
        if self.point.get(var) != Some(&value) {
            self.clock += 1;
            coordinate.changed = self.clock;
            self.point.set(var, value);
        }
    }

    pub fn pop(&mut self) -> Option<Var> {
        self.order.pop().inspect(|var| self.coordinates[var.index()].rank = None)
    }

    /// The variables that have values, lowest first.
    pub fn order(&self) -> &[Var] {
        &self.order
    }

    /// The place of `var` in the order, if it has a value.
    pub fn rank(&self, var: Var) -> Option<usize> {
        self.coordinates.get(var.index())?.rank.map(|rank| rank as usize)
    }

    /// The highest rank among the variables of `poly` that have values.
    pub fn top_rank(&self, poly: &SharedPoly) -> Option<usize> {
        poly.vars().iter().filter_map(|&var| self.rank(var)).max()
    }

    /// The present value of each variable, or the last that it had.
    pub fn point(&self) -> &Point {
        &self.point
    }

    fn last_change(&self, poly: &SharedPoly, except: Option<Var>) -> u64 {
        let vars = poly.vars().iter().filter(|&&var| Some(var) != except);
        vars.map(|var| self.coordinates[var.index()].changed).max().unwrap_or(0)
    }

    fn memo(&mut self, poly: &SharedPoly) -> &mut Memo {
        if self.memos.len() >= MAX_MEMOS {
            self.memos.clear();
        }
        self.memos.entry(poly.clone()).or_default()
    }

    /// The sign of a polynomial whose variables all have values.
    pub fn sign(&mut self, poly: &SharedPoly, budget: &Budget) -> Result<Sign, Stopped> {
        budget.spend(3 + poly.vars().len())?;
        let memo = self.memos.get(poly);
        if let Some((time, sign)) = memo.and_then(|memo| memo.sign)
            && time >= self.last_change(poly, None)
        {
            return Ok(sign);
        }
        // Comparing with known roots is far cheaper than finding a zero at an irrational point.
        let sign = if let Some((time, var, line)) = memo.and_then(|memo| memo.line.as_ref())
            && let Some(value) = self.point.get(*var).filter(|value| value.as_rational().is_none())
            && *time >= self.last_change(poly, Some(*var))
        {
            locate(value, &line.roots, budget)?.map_or_else(|gap| line.signs[gap], |_| Sign::Zero)
        } else {
            sign_at(poly, &self.point, budget)?
        };
        self.memo(poly).sign = Some((self.clock, sign));
        Ok(sign)
    }

    /// The roots and signs along `var` of a polynomial whose other variables have values.
    pub fn line(
        &mut self,
        poly: &SharedPoly,
        var: Var,
        budget: &Budget,
    ) -> Result<Rc<SignLine>, Stopped> {
        budget.spend(3 + poly.vars().len())?;
        if let Some((time, along, line)) = self.memos.get(poly).and_then(|memo| memo.line.as_ref())
            && *along == var
            && *time >= self.last_change(poly, Some(var))
        {
            return Ok(line.clone());
        }
        let line = Rc::new(signs_along(poly, var, &self.point, budget)?);
        self.memo(poly).line = Some((self.clock, var, line.clone()));
        Ok(line)
    }

    /// The place of the value of `var` among `roots`, as a binary search gives it.
    pub fn place(
        &self,
        var: Var,
        roots: &[Algebraic],
        budget: &Budget,
    ) -> Result<Result<usize, usize>, Stopped> {
        locate(self.point.get(var).expect("the variable has a value"), roots, budget)
    }

    /// The truth of a sign atom or a root atom whose variables all have values.
    pub fn holds(&mut self, atom: &Formula, budget: &Budget) -> Result<bool, Stopped> {
        let positive = match atom.shape() {
            Shape::Sign(poly, sign) => self.sign(poly, budget)? == *sign,
            Shape::Root(root) => {
                let line = self.line(&root.poly, root.var, budget)?;
                match (line.roots.get(root.index), self.point.get(root.var)) {
                    (Some(bound), Some(value)) => {
                        Sign::from(value.compare(bound, budget)?) == root.sign
                    }
                    _ => false,
                }
            }
            shape => unreachable!("{shape:?} is no atom"),
        };
        Ok(positive != atom.is_negated())
    }
}

fn locate(
    value: &Algebraic,
    roots: &[Algebraic],
    budget: &Budget,
) -> Result<Result<usize, usize>, Stopped> {
    for (index, root) in roots.iter().enumerate() {
        match value.compare(root, budget)? {
            Ordering::Less => return Ok(Err(index)),
            Ordering::Equal => return Ok(Ok(index)),
            Ordering::Greater => {}
        }
    }
    Ok(Err(roots.len()))
}
