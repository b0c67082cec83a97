//! From formulas to systems of equations: splits on comparisons until each case has enough equations.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Formula, Relation, Shape};
use crate::poly::{Poly, SharedPoly, Var};

use super::{Solution, Solutions, solve};

const MAX_CASES: usize = 1 << 12;
/// The most polynomials that get a variable for their inverse.
const MAX_INVERSES: usize = 8;

/// The points at which all `formulas` hold. `vars` is ascending, and has all of their variables.
/// `None` unless they are made of comparisons, and each case has finitely many complex solutions.
pub fn satisfying(
    formulas: &[Formula],
    vars: &[Var],
    jobs: usize,
    budget: &Budget,
) -> Result<Option<Solutions>, Stopped> {
    let is_foreign =
        |f: &Formula| matches!(f.shape(), Shape::Bool(_) | Shape::Root(_) | Shape::Exists(_));
    if Formula::subformulas(formulas).iter().any(is_foreign) {
        return Ok(None);
    }
    let (mut pending, mut solved) = (vec![Case::default().and(formulas)], Vec::new());
    for _ in 0..MAX_CASES {
        let Some(mut case) = pending.pop() else { return Ok(Some(union(solved))) };
        if !case.propagate(budget)? {
            continue;
        } else if let Some(found) = case.solutions(vars, jobs, budget)? {
            solved.push(found);
            continue;
        }
        let parts = Formula::subformulas(case.open.first());
        let Some(atom) = parts.into_iter().find(Formula::is_literal) else { break };
        pending.extend([case.clone().and(&[!&atom]), case.and(&[atom])]);
    }
    Ok(None)
}

/// The cases have no point in common.
fn union(mut cases: Vec<Solutions>) -> Solutions {
    let is_proved = cases.iter().all(|case| case.is_proved);
    let system = if let [only] = &mut cases[..] { only.system.take() } else { None };
    Solutions { real: cases.into_iter().flat_map(|case| case.real).collect(), is_proved, system }
}

/// A conjunction.
#[derive(Clone, Default)]
struct Case {
    signs: FxHashMap<SharedPoly, Relation>,
    open: Vec<Formula>,
}

impl Case {
    fn and(mut self, formulas: &[Formula]) -> Self {
        self.open.extend_from_slice(formulas);
        self
    }

    /// Leaves open only what the signs do not settle. Gives `false` on a contradiction.
    fn propagate(&mut self, budget: &Budget) -> Result<bool, Stopped> {
        loop {
            let (mut stack, mut has_news) = (std::mem::take(&mut self.open), false);
            while let Some(formula) = stack.pop() {
                let formula = simplify(&formula, |poly| Ok(self.relation(poly)), budget)?;
                if let Some(atom) = formula.as_atom() {
                    self.signs
                        .insert(atom.poly.clone(), self.relation(atom.poly).and(atom.relation));
                    has_news = true;
                } else if let Some(conjuncts) = formula.conjuncts() {
                    stack.extend_from_slice(conjuncts);
                } else if formula.is_false() {
                    return Ok(false);
                } else if !formula.is_true() {
                    self.open.push(formula);
                }
            }
            if !has_news {
                return Ok(true);
            }
        }
    }

    fn relation(&self, poly: &SharedPoly) -> Relation {
        self.signs.get(poly).copied().unwrap_or(Relation::Any)
    }

    fn polys(&self, is_wanted: impl Fn(Relation) -> bool) -> Vec<Poly> {
        self.signs
            .iter()
            .filter(|(_, r)| is_wanted(**r))
            .map(|(poly, _)| Poly::clone(poly))
            .collect()
    }

    fn solutions(
        &self,
        vars: &[Var],
        jobs: usize,
        budget: &Budget,
    ) -> Result<Option<Solutions>, Stopped> {
        let equations = self.polys(|relation| relation == Relation::Eq);
        let mut found = solve(&equations, vars, jobs, budget)?;
        if found.is_none() && self.open.is_empty() && equations.len() >= vars.len() {
            found = self.with_inverses(equations, vars, jobs, budget)?;
        }
        let Some(mut found) = found else { return Ok(None) };
        for solution in std::mem::take(&mut found.real) {
            if self.holds(&solution, budget)? {
                found.real.push(solution);
            }
        }
        Ok(Some(found))
    }

    /// Leaves out the curves on which a polynomial is zero that must not be (Rabinowitsch's trick).
    fn with_inverses(
        &self,
        mut equations: Vec<Poly>,
        vars: &[Var],
        jobs: usize,
        budget: &Budget,
    ) -> Result<Option<Solutions>, Stopped> {
        let units = self.polys(Relation::is_strict);
        let Some(last) = vars.last().filter(|_| (1..=MAX_INVERSES).contains(&units.len())) else {
            return Ok(None);
        };
        let inverses: Vec<_> = (1..=units.len()).map(|k| Var::new(last.index() + k)).collect();
        equations.extend(units.iter().zip(&inverses).map(|(p, &v)| p * Poly::var(v) - Poly::one()));
        let found = solve(&equations, &[vars, &inverses].concat(), jobs, budget)?;
        Ok(found.map(|found| Solutions { system: None, ..found }))
    }

    fn holds(&self, solution: &Solution, budget: &Budget) -> Result<bool, Stopped> {
        let signs = self.signs.iter().filter(|(_, relation)| **relation != Relation::Eq);
        let signs = signs.map(|(poly, &r)| Constraint::new(Poly::clone(poly), r).formula());
        for formula in signs.chain(self.open.iter().cloned()) {
            if !simplify(&formula, |poly| Ok(solution.sign(poly, budget)?.into()), budget)?
                .is_true()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// What is left of `formula`, given the signs that each polynomial may have.
fn simplify(
    formula: &Formula,
    known: impl Fn(&SharedPoly) -> Result<Relation, Stopped>,
    budget: &Budget,
) -> Result<Formula, Stopped> {
    let mut images = FxHashMap::default();
    for part in Formula::subformulas([formula]) {
        budget.spend(20 + 10 * part.operands().len())?;
        let image = match part.as_atom() {
            Some(atom) => match known(atom.poly)? {
                signs if signs.implies(atom.relation) => Formula::constant(true),
                signs if signs.implies(!atom.relation) => Formula::constant(false),
                _ => continue,
            },
            None => {
                part.with_operands(part.operands().iter().map(|f| f.image_in(&images)).collect())
            }
        };
        images.insert(part, image);
    }
    Ok(formula.image_in(&images))
}
