//! An objective and a conjunction of atoms, in floating point.

use smallvec::SmallVec;

use crate::engine::dense::Matrix;
use crate::logic::{Constraint, Relation, Scaled};
use crate::num::{Approximate, Int, Rational, RationalExt, Sign};
use crate::poly::{Poly, Var};

type Powers = SmallVec<[(usize, i32); 3]>;

/// A polynomial in coordinates.
pub struct Function(Vec<(f64, Powers)>);

impl Function {
    pub fn new(poly: &Poly, denominator: &Int, vars: &[Var]) -> Self {
        let place = |var| vars.partition_point(|&other| other < var);
        let terms = poly.terms().iter().map(|(monomial, coefficient)| {
            let powers = monomial.powers().map(|(var, exponent)| (place(var), exponent as i32));
            (Rational::new_raw(coefficient.clone(), denominator.clone()).to_f64(), powers.collect())
        });
        Function(terms.collect())
    }

    /// About the ticks that an evaluation takes.
    pub fn cost(&self) -> usize {
        self.0.iter().map(|(_, powers)| 1 + powers.len()).sum()
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        self.0.iter().map(|(c, powers)| c * derivative(powers, x, &[])).sum()
    }

    /// The greatest term but the constant, where the coordinates have these sizes.
    pub fn magnitude(&self, sizes: &[f64]) -> f64 {
        let terms = self.0.iter().filter(|(_, powers)| !powers.is_empty());
        terms.map(|(c, powers)| c.abs() * derivative(powers, sizes, &[])).fold(1e-300, f64::max)
    }

    pub fn gradient(&self, x: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; x.len()];
        for (c, powers) in &self.0 {
            powers.iter().for_each(|&(i, _)| gradient[i] += c * derivative(powers, x, &[i]));
        }
        gradient
    }

    pub fn add_hessian(&self, x: &[f64], weight: f64, hessian: &mut Matrix) {
        for (c, powers) in &self.0 {
            for (&(i, _), &(j, _)) in powers.iter().flat_map(|a| powers.iter().map(move |b| (a, b)))
            {
                hessian[(i, j)] += weight * c * derivative(powers, x, &[i, j]);
            }
        }
    }
}

/// Of a monomial, by each of `along`.
fn derivative(powers: &Powers, x: &[f64], along: &[usize]) -> f64 {
    let mut product = 1.0;
    for &(at, mut exponent) in powers {
        for _ in along.iter().filter(|&&other| other == at) {
            product *= f64::from(exponent);
            exponent -= 1;
        }
        product *= match exponent {
            ..=0 => 1.0,
            1 => x[at],
            2 => x[at] * x[at],
            _ => x[at].powi(exponent),
        };
    }
    product
}

/// `poly` is zero, positive, or not negative.
pub struct Row {
    pub poly: Poly,
    pub relation: Relation,
    pub function: Function,
}

impl Row {
    pub fn is_equation(&self) -> bool {
        self.relation == Relation::Eq
    }
}

/// The objective is to be minimised. Disequations are left out.
pub struct Program {
    /// The coordinates, ascending.
    pub vars: Vec<Var>,
    pub objective: Scaled,
    pub function: Function,
    pub rows: Vec<Row>,
    /// The lower and upper limit of each coordinate, from the weak atoms that have it alone.
    pub limits: Vec<[Option<Rational>; 2]>,
    pub ranges: Vec<[f64; 2]>,
}

impl Program {
    pub fn new(vars: Vec<Var>, objective: Scaled, atoms: &[Constraint]) -> Self {
        let (mut rows, mut limits) = (Vec::new(), vec![[None, None]; vars.len()]);
        for Constraint { poly, relation } in atoms.iter().filter(|c| c.relation != Relation::Ne) {
            if let ([var], 1, false) = (&poly.vars()[..], poly.degree(), relation.is_strict()) {
                let slope = poly.leading_coefficient();
                let value = Rational::new(-poly.constant_term(), slope.clone());
                let ends: &mut [Option<Rational>; 2] =
                    &mut limits[vars.partition_point(|v| v < var)];
                for (end, beyond) in ends.iter_mut().zip([Sign::Negative, Sign::Positive]) {
                    let is_tighter = end.as_ref().is_none_or(|end| (end - &value).sign() == beyond);
                    if !relation.holds(beyond * slope.sign()) && is_tighter {
                        *end = Some(value.clone());
                    }
                }
                continue;
            }
            let (poly, relation) = match relation.holds(Sign::Negative) {
                true => (-poly, relation.mirrored()),
                false => (poly.clone(), *relation),
            };
            rows.push(Row { function: Function::new(&poly, &Int::ONE, &vars), poly, relation });
        }
        let range = |[low, high]: &[Option<Rational>; 2]| {
            let end = |end: &Option<Rational>, far| end.as_ref().map_or(far, Rational::to_f64);
            [end(low, f64::NEG_INFINITY), end(high, f64::INFINITY)]
        };
        let function = Function::new(objective.numerator(), objective.denominator(), &vars);
        Program {
            ranges: limits.iter().map(range).collect(),
            vars,
            objective,
            function,
            rows,
            limits,
        }
    }

    pub fn cost(&self) -> usize {
        self.function.cost() + self.rows.iter().map(|row| 2 + row.function.cost()).sum::<usize>()
    }

    /// For each coordinate, how large a change is near `x`.
    pub fn scales(&self, x: &[f64]) -> Vec<f64> {
        let scale =
            |(x, [low, high]): (&f64, &[f64; 2])| x.abs().max((high - low).clamp(1e-6, 1.0));
        x.iter().zip(&self.ranges).map(scale).collect()
    }

    pub fn clamp(&self, x: &mut [f64]) {
        x.iter_mut().zip(&self.ranges).for_each(|(x, [low, high])| *x = x.max(*low).min(*high));
    }
}
