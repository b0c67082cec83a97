//! What the exponents of the hypotheses say about the monomials that a proof needs.

use crate::budget::{Budget, Stopped};
use crate::poly::{Monomial, Poly, Var};

/// The changes of sign of the variables that leave the problem as it is. Averaging a proof over them
/// makes each Gram matrix block diagonal, with a block for each class of monomials (Löfberg).
pub struct SignSymmetry {
    vars: Vec<Var>,
    /// An echelon basis, over the field of two elements, of the exponents that no change notices.
    invariant: Vec<u64>,
}

impl SignSymmetry {
    /// `None` if `vars`, which ascend, are too many for the bits of a word.
    pub fn new<'a>(
        vars: &[Var],
        inequalities: impl Iterator<Item = &'a Poly>,
        equations: &[Poly],
    ) -> Option<Self> {
        let vars = (vars.len() <= u64::BITS as usize).then(|| vars.to_vec())?;
        let mut symmetry = SignSymmetry { vars, invariant: Vec::new() };
        inequalities.flat_map(Poly::terms).for_each(|(monomial, _)| symmetry.fix(monomial));
        // An equation may change sign as a whole.
        for pair in equations.iter().flat_map(|equation| equation.terms().windows(2)) {
            symmetry.fix(&pair[0].0.mul(&pair[1].0));
        }
        Some(symmetry)
    }

    fn fix(&mut self, monomial: &Monomial) {
        let class = self.class(monomial);
        if class != 0 {
            self.invariant.insert(self.invariant.partition_point(|&row| row > class), class);
        }
    }

    /// Equal for monomials that change sign together.
    pub fn class(&self, monomial: &Monomial) -> u64 {
        let odd = monomial.powers().filter(|(_, exponent)| exponent % 2 == 1);
        let parity = odd.fold(0, |bits, (var, _)| bits | 1 << position(&self.vars, var));
        self.invariant.iter().fold(parity, |bits, row| bits.min(bits ^ row))
    }
}

fn position(vars: &[Var], var: Var) -> usize {
    vars.partition_point(|&other| other < var)
}

/// The variables up to which every pair gives directions.
const MAX_PAIRED_VARS: usize = 12;

/// Half-spaces around a Newton polytope that has been widened by a multiple of the unit simplex.
/// They bound the degree in each variable, in all, and the sum and difference of each two.
pub struct Polytope<'a> {
    vars: &'a [Var],
    half_spaces: Vec<(Vec<i64>, i64)>,
}

/// What is left of each bound of a polytope after a factor has taken its part.
pub struct Slack<'a> {
    polytope: &'a Polytope<'a>,
    left: Vec<i64>,
}

impl<'a> Polytope<'a> {
    /// For a `homogeneous` problem the simplex lacks the origin.
    pub fn new(
        poly: &Poly,
        widening: u32,
        homogeneous: bool,
        vars: &'a [Var],
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let n = vars.len();
        let unit = |i: usize| (0..n).map(|k| i64::from(k == i)).collect::<Vec<_>>();
        let mut directions: Vec<Vec<i64>> = (0..n).map(unit).chain([vec![1; n]]).collect();
        for i in (0..n).filter(|_| n <= MAX_PAIRED_VARS) {
            for (j, sign) in (0..i).flat_map(|j| [(j, 1), (j, -1)]) {
                let mut direction = unit(i);
                direction[j] = sign;
                directions.push(direction);
            }
        }
        let mut polytope = Polytope { vars, half_spaces: Vec::new() };
        for direction in directions.into_iter().flat_map(|d| [d.iter().map(|x| -x).collect(), d]) {
            budget.spend(10 + poly.len() * 2)?;
            let corner = direction.iter().copied().chain((!homogeneous).then_some(0)).max();
            let bound =
                polytope.support(poly, &direction) + i64::from(widening) * corner.unwrap_or(0);
            polytope.half_spaces.push((direction, bound));
        }
        Ok(polytope)
    }

    fn height(&self, monomial: &Monomial, direction: &[i64]) -> i64 {
        monomial.powers().map(|(var, e)| direction[position(self.vars, var)] * i64::from(e)).sum()
    }

    fn support(&self, poly: &Poly, direction: &[i64]) -> i64 {
        poly.terms().iter().map(|(monomial, _)| self.height(monomial, direction)).max().unwrap_or(0)
    }

    pub fn slack(&self, factor: &Poly, budget: &Budget) -> Result<Slack<'_>, Stopped> {
        budget.spend(self.half_spaces.len() * factor.len())?;
        let left = self.half_spaces.iter().map(|(d, bound)| bound - self.support(factor, d));
        Ok(Slack { polytope: self, left: left.collect() })
    }
}

impl Slack<'_> {
    /// Whether the factor times the square of `monomial` lies in the polytope.
    pub fn holds_square(&self, monomial: &Monomial) -> bool {
        let mut bounds = self.polytope.half_spaces.iter().zip(&self.left);
        bounds.all(|((direction, _), &left)| 2 * self.polytope.height(monomial, direction) <= left)
    }
}
