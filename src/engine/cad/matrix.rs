//! The formulas to be decided, as a circuit that gives their truth from the signs known so far.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::engine::sat::{Check, Rewind, Solver, Theory};
use crate::engine::{Fact, Verdict};
use crate::logic::{Formula, Model, Relation, Shape};
use crate::num::Sign;
use crate::poly::{SharedPoly, Var};
use crate::proof::{Proof, Recorder};

use super::operator::Step;
use super::projection::Projection;

/// A formula that is an atom, and its position among the formulas.
pub struct Constraint {
    pub poly: SharedPoly,
    pub relation: Relation,
    pub position: usize,
}

/// A gate, and whether its output is negated.
type Wire = (usize, bool);

enum Gate {
    Known(Option<bool>),
    /// The product of these powers of factors has this sign.
    Sign(Vec<(usize, u32)>, Sign),
    And(Vec<Wire>),
    Iff(Wire, Wire),
    Ite(Wire, Wire, Wire),
}

/// The sign of each factor of the [`Matrix`], where it is known.
pub type Signs = Vec<Option<Sign>>;

#[derive(Default)]
pub struct Matrix {
    pub polys: Vec<SharedPoly>,
    /// The number of each factor of those polynomials.
    pub factors: FxHashMap<SharedPoly, usize>,
    pub constraints: Vec<Constraint>,
    /// The polynomials of the atoms that are not strict.
    pub weak: FxHashSet<SharedPoly>,
    /// Whether each level, up to the highest that does, has a variable that occurs.
    pub used: Vec<bool>,
    /// Operands first, each with the subformula that it stands for.
    gates: Vec<(Gate, Formula)>,
    outputs: Vec<Wire>,
}

impl Matrix {
    pub fn new(
        formulas: &[Formula],
        levels: &FxHashMap<Var, Var>,
        projection: &mut Projection,
        budget: &Budget,
    ) -> Result<Matrix, Stopped> {
        let mut matrix = Matrix::default();
        let mut places: FxHashMap<Formula, usize> = FxHashMap::default();
        let rename = |poly: &SharedPoly| {
            let (unit, renamed) = poly.rename(|var| levels[&var]).primitive();
            (SharedPoly::new(renamed), unit.sign())
        };
        for formula in Formula::subformulas(formulas) {
            budget.spend(20)?;
            let wire = |f: &Formula| (places[&f.positive()], f.is_negated());
            let gate = match formula.shape() {
                Shape::True => Gate::Known(Some(true)),
                Shape::Bool(_) => Gate::Known(None),
                Shape::Root(_) | Shape::Exists(_) => unreachable!("the case is plain"),
                Shape::And(operands) => Gate::And(operands.iter().map(wire).collect()),
                Shape::Iff([a, b]) => Gate::Iff(wire(a), wire(b)),
                Shape::Ite([c, a, b]) => Gate::Ite(wire(c), wire(a), wire(b)),
                Shape::Sign(poly, sign) => {
                    budget.spend(20 * poly.weight())?;
                    let (poly, unit) = rename(poly);
                    Gate::Sign(matrix.add(poly, projection, budget)?, *sign * unit)
                }
            };
            places.insert(formula.clone(), matrix.gates.len());
            matrix.gates.push((gate, formula));
        }
        for (position, formula) in formulas.iter().enumerate() {
            matrix.outputs.push((places[&formula.positive()], formula.is_negated()));
            matrix.constraints.extend(formula.as_atom().map(|atom| {
                let (poly, unit) = rename(atom.poly);
                Constraint { poly, relation: atom.relation * unit.into(), position }
            }));
        }
        matrix.weak = weak_polys(formulas).iter().map(|poly| rename(poly).0).collect();
        Ok(matrix)
    }

    /// Lists a polynomial, and gives its factors by number.
    pub fn add(
        &mut self,
        poly: SharedPoly,
        projection: &mut Projection,
        budget: &Budget,
    ) -> Result<Vec<(usize, u32)>, Stopped> {
        for var in poly.vars() {
            self.used.resize(self.used.len().max(var.index() + 1), false);
            self.used[var.index()] = true;
        }
        let factors = projection.take(&Step::Input(poly.clone()), budget)?;
        self.polys.push(poly);
        let number = |(factor, power): &(SharedPoly, u32)| {
            let next = self.factors.len();
            (*self.factors.entry(factor.clone()).or_insert(next), *power)
        };
        Ok(factors.iter().map(number).collect())
    }

    /// The number of formulas.
    pub fn len(&self) -> usize {
        self.outputs.len()
    }

    fn values(&self, signs: &Signs, budget: &Budget) -> Result<Vec<Option<bool>>, Stopped> {
        budget.spend(5 + self.gates.len())?;
        let mut values: Vec<Option<bool>> = Vec::with_capacity(self.gates.len());
        for (gate, _) in &self.gates {
            let read = |&(gate, negated): &Wire| values[gate].map(|value| value != negated);
            values.push(match gate {
                Gate::Known(value) => *value,
                Gate::Sign(factors, sign)
                    if factors.iter().any(|f| signs[f.0] == Some(Sign::Zero)) =>
                {
                    Some(*sign == Sign::Zero)
                }
                Gate::Sign(factors, sign) => {
                    let times = |product, f: &(usize, u32)| Some(product * signs[f.0]?.pow(f.1));
                    factors.iter().try_fold(Sign::Positive, times).map(|product| product == *sign)
                }
                Gate::And(wires) if wires.iter().any(|w| read(w) == Some(false)) => Some(false),
                Gate::And(wires) => wires.iter().all(|w| read(w).is_some()).then_some(true),
                Gate::Iff(a, b) => read(a).zip(read(b)).map(|(a, b)| a == b),
                Gate::Ite(c, a, b) => read(c).and_then(|c| read(if c { a } else { b })),
            });
        }
        Ok(values)
    }

    /// The truth of each formula, where these signs settle it.
    pub fn truths(&self, signs: &Signs, budget: &Budget) -> Result<Vec<Option<bool>>, Stopped> {
        let values = self.values(signs, budget)?;
        Ok(self.outputs.iter().map(|&(gate, negated)| Some(values[gate]? != negated)).collect())
    }

    /// Values for the Boolean variables that make all formulas true, once every sign is known.
    pub fn choose_booleans(
        &self,
        signs: &Signs,
        budget: &Budget,
    ) -> Result<Option<Model>, Stopped> {
        let mut images: FxHashMap<Formula, Formula> = FxHashMap::default();
        for ((_, formula), value) in self.gates.iter().zip(self.values(signs, budget)?) {
            budget.spend(30)?;
            let operands = || formula.operands().iter().map(|f| f.image_in(&images)).collect();
            let image = value.map_or_else(|| formula.with_operands(operands()), Formula::constant);
            images.insert(formula.clone(), image);
        }
        let fact = |&(gate, negated): &Wire| {
            let formula = images[&self.gates[gate].1].clone().negated_if(negated);
            Fact { formula, proof: Proof::default() }
        };
        let recorder = Recorder::new(false);
        let mut solver = Solver::new(recorder);
        solver.assert(&Fact::flatten(self.outputs.iter().map(fact), recorder), budget)?;
        Ok(match solver.solve(&mut Propositional, budget)? {
            Some(Verdict::Sat(model)) => Some(model),
            _ => None,
        })
    }
}

/// The theory that accepts every assignment.
struct Propositional;

impl Theory for Propositional {
    fn rewind(&mut self, _: Rewind) {}

    fn check(&mut self, _: &mut Solver, complete: bool, _: &Budget) -> Result<Check, Stopped> {
        Ok(if complete { Check::Satisfied(Model::default()) } else { Check::Passed })
    }
}

/// Whether the formula joins only strict constraints and Boolean variables, so that its solutions
/// are an open set.
pub fn is_open(formula: &Formula) -> bool {
    weak_polys(std::slice::from_ref(formula)).is_empty()
}

/// The polynomials of the atoms that allow zero, once negations are pushed down to the atoms.
fn weak_polys(formulas: &[Formula]) -> Vec<SharedPoly> {
    let (mut pending, mut seen, mut weak) = (formulas.to_vec(), FxHashSet::default(), Vec::new());
    while let Some(formula) = pending.pop() {
        if !seen.insert(formula.clone()) {
            continue;
        }
        let (in_both_senses, in_one) = formula.operands().split_at(match formula.shape() {
            Shape::Iff(_) => 2,
            Shape::Ite(_) => 1,
            _ => 0,
        });
        pending.extend(in_both_senses.iter().flat_map(|operand| [operand.clone(), !operand]));
        pending.extend(in_one.iter().map(|f| f.clone().negated_if(formula.is_negated())));
        weak.extend(formula.as_atom().filter(|a| !a.relation.is_strict()).map(|a| a.poly.clone()));
    }
    weak
}
