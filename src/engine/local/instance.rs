//! A formula as clauses over numbered variables and floating-point polynomials.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Relation, Shape};
use crate::poly::{SharedPoly, Var};

/// No move is made along a variable of a higher degree.
const MAX_DEGREE: u32 = 24;

/// A Boolean variable or a connective is a real variable whose sign is its truth.
pub enum Origin {
    Real(Var),
    Truth(Formula),
}

pub struct Variable {
    pub origin: Origin,
    /// The polynomials that mention it, each with its place among their `slots`.
    pub occurrences: Vec<(usize, usize)>,
    pub movable: bool,
}

/// Where a polynomial's coefficients in one variable are kept: `degree + 1` of them from `start`.
#[derive(Clone, Copy)]
pub struct Slot {
    pub variable: usize,
    pub start: usize,
    pub degree: usize,
}

#[derive(Clone, Copy)]
pub struct Factor {
    pub variable: u32,
    pub exponent: u32,
    /// The coefficient that its term adds to.
    pub target: u32,
}

#[derive(Default)]
pub struct Polynomial {
    /// `None` for the variable of a truth value.
    pub exact: Option<SharedPoly>,
    /// Each coefficient, with the number of the factors that are its term's.
    pub terms: Vec<(f64, usize)>,
    pub factors: Vec<Factor>,
    pub slots: Vec<Slot>,
    /// The clauses that mention it.
    pub uses: Vec<(usize, Relation)>,
}

pub type Clause = SmallVec<[(usize, Relation); 2]>;

#[derive(Default)]
pub struct Instance {
    pub variables: Vec<Variable>,
    pub polynomials: Vec<Polynomial>,
    pub clauses: Vec<Clause>,
    /// The number of coefficients in all slots.
    pub width: usize,
    reals: FxHashMap<Var, usize>,
    polys: FxHashMap<SharedPoly, usize>,
    truths: FxHashMap<Formula, usize>,
}

impl Instance {
    /// Each connective implies its meaning in the polarities that occur (Plaisted and Greenbaum).
    pub fn new(formulas: &[Formula], budget: &Budget) -> Result<Self, Stopped> {
        let mut instance = Instance::default();
        let opened = |formula: &Formula| formula.disjuncts().unwrap_or(vec![formula.clone()]);
        let mut pending: Vec<(Option<Formula>, Vec<Formula>)> =
            formulas.iter().rev().map(|formula| (None, opened(formula))).collect();
        let mut defined = FxHashSet::default();
        while let Some((premise, operands)) = pending.pop() {
            let mut clause: Clause = premise.iter().map(|p| instance.literal(&!p)).collect();
            for operand in operands {
                budget.spend(30 + operand.as_atom().map_or(0, |atom| atom.poly.weight()))?;
                if !operand.is_literal() && defined.insert(operand.clone()) {
                    let denial = !&operand;
                    for mut meaning in operand.defining_clauses() {
                        if meaning.pop_if(|last| *last == denial).is_some() {
                            pending.push((Some(operand.clone()), meaning));
                        } else if meaning[0] == denial {
                            pending.push((Some(operand.clone()), meaning.split_off(1)));
                        }
                    }
                }
                clause.push(instance.literal(&operand));
            }
            for &(polynomial, relation) in &clause {
                instance.polynomials[polynomial].uses.push((instance.clauses.len(), relation));
            }
            instance.clauses.push(clause);
        }
        Ok(instance)
    }

    fn literal(&mut self, formula: &Formula) -> (usize, Relation) {
        let next = self.polynomials.len();
        if let Some(atom) = formula.as_atom() {
            let number = *self.polys.entry(atom.poly.clone()).or_insert(next);
            if number == next {
                self.add_polynomial(atom.poly);
            }
            return (number, atom.relation);
        }
        let number = *self.truths.entry(formula.positive()).or_insert(next);
        if number == next {
            let variable = self.add_variable(Origin::Truth(formula.positive()));
            let mut truth = Polynomial { terms: vec![(1.0, 1)], ..Polynomial::default() };
            let target = self.add_slot(&mut truth, variable, 1) as u32 + 1;
            truth.factors.push(Factor { variable: variable as u32, exponent: 1, target });
            self.polynomials.push(truth);
        }
        (number, if formula.is_negated() { Relation::Le } else { Relation::Gt })
    }

    fn add_variable(&mut self, origin: Origin) -> usize {
        self.variables.push(Variable { origin, occurrences: Vec::new(), movable: true });
        self.variables.len() - 1
    }

    fn add_slot(&mut self, polynomial: &mut Polynomial, variable: usize, degree: u32) -> usize {
        let (start, place) = (self.width, (self.polynomials.len(), polynomial.slots.len()));
        self.variables[variable].occurrences.push(place);
        self.variables[variable].movable &= degree <= MAX_DEGREE;
        let degree = degree.min(MAX_DEGREE) as usize;
        polynomial.slots.push(Slot { variable, start, degree });
        self.width += degree + 1;
        start
    }

    fn add_polynomial(&mut self, poly: &SharedPoly) {
        let mut polynomial = Polynomial { exact: Some(poly.clone()), ..Polynomial::default() };
        let mut places = FxHashMap::default();
        for (var, degree) in poly.degrees() {
            let known = self.reals.get(&var).copied();
            let variable = known.unwrap_or_else(|| self.add_variable(Origin::Real(var)));
            self.reals.insert(var, variable);
            places.insert(var, (variable, self.add_slot(&mut polynomial, variable, degree)));
        }
        for (monomial, coefficient) in poly.terms() {
            let before = polynomial.factors.len();
            polynomial.factors.extend(monomial.powers().map(|(var, exponent)| Factor {
                variable: places[&var].0 as u32,
                exponent,
                target: places[&var].1 as u32 + exponent.min(MAX_DEGREE),
            }));
            polynomial.terms.push((coefficient.approximate(), polynomial.factors.len() - before));
        }
        self.polynomials.push(polynomial);
    }

    /// Whether a clause is a plain bound on one real variable.
    pub fn is_bound(&self, clause: usize) -> bool {
        let [(polynomial, _)] = self.clauses[clause][..] else { return false };
        let Polynomial { slots, exact, .. } = &self.polynomials[polynomial];
        exact.is_some() && matches!(slots[..], [Slot { degree: 1, .. }])
    }
}

impl Origin {
    pub fn boolean(&self) -> Option<Var> {
        let Origin::Truth(formula) = self else { return None };
        if let Shape::Bool(var) = formula.shape() { Some(*var) } else { None }
    }
}
