//! Projection operators, as the steps that they take on one polynomial and on two.

use crate::budget::{Budget, Stopped};
use crate::poly::{Poly, SharedPoly, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Leading coefficients, discriminants and resultants, for full-dimensional cells alone.
    Open,
    /// The same, and another coefficient wherever lifting finds that it needs one (Brown, 2001).
    Brown,
    /// All the coefficients that can lead (McCallum, 1998).
    McCallum,
    /// Leading and trailing coefficients. It is complete (McCallum, Parusiński and Paunescu, 2019).
    Lazard,
    /// Reducta and principal subresultant coefficients. It is complete (Hong, 1990).
    CollinsHong,
}

/// Where polynomials of a projection come from. All is taken in the operands' highest variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Input(SharedPoly),
    /// The coefficient of this power.
    Coefficient(SharedPoly, u32),
    Discriminant(SharedPoly),
    Resultant(SharedPoly, SharedPoly),
    /// The principal subresultant coefficients of the terms up to this power, with the other
    /// polynomial or else with their own derivative.
    Subresultants(SharedPoly, u32, Option<SharedPoly>),
}

/// The highest variable of a polynomial that is not constant.
pub fn main_var(poly: &SharedPoly) -> Var {
    *poly.vars().last().expect("the polynomial is not constant")
}

impl Step {
    pub fn resultant(p: &SharedPoly, q: &SharedPoly) -> Step {
        Step::Resultant(p.min(q).clone(), p.max(q).clone())
    }

    pub fn operands(&self) -> impl Iterator<Item = &SharedPoly> {
        let (first, second) = match self {
            Step::Input(p) | Step::Coefficient(p, _) | Step::Discriminant(p) => (p, None),
            Step::Resultant(p, q) => (p, Some(q)),
            Step::Subresultants(p, _, other) => (p, other.as_ref()),
        };
        [first].into_iter().chain(second)
    }

    pub fn compute(&self, budget: &Budget) -> Result<Vec<Poly>, Stopped> {
        Ok(match self {
            Step::Input(poly) => vec![Poly::clone(poly)],
            Step::Coefficient(poly, power) => vec![poly.coefficient_in(main_var(poly), *power)],
            Step::Discriminant(poly) => vec![poly.discriminant(main_var(poly), budget)?],
            Step::Resultant(p, q) => {
                let resultant = p.resultant(q, main_var(p), budget)?;
                if !resultant.is_zero() {
                    return Ok(vec![resultant]);
                }
                // The basis is only square-free. This keeps the degree of the gcd constant.
                let all = p.principal_subresultant_coefficients(q, main_var(p), budget)?;
                all.into_iter().filter(|c| !c.is_zero()).take(1).collect()
            }
            Step::Subresultants(poly, power, other) => {
                let var = main_var(poly);
                let reductum = poly.reductum(var, *power);
                let other = other.as_deref().cloned().unwrap_or_else(|| reductum.derivative(var));
                reductum.principal_subresultant_coefficients(&other, var, budget)?
            }
        })
    }
}

/// A polynomial with the powers of its highest variable that occur, from the highest down. Each
/// says whether its coefficient is known to be nowhere zero.
pub struct Outline {
    pub poly: SharedPoly,
    pub powers: Vec<(u32, bool)>,
    /// Whether the atoms that are not strict would have it in their projection by themselves.
    pub is_weak: bool,
    /// Whether it has no zero where a solution can be, and is lifted only for the sake of its sign.
    pub is_idle: bool,
}

impl Outline {
    /// The powers that lead somewhere.
    fn leading(&self) -> impl Iterator<Item = u32> {
        let last = self.powers.iter().position(|power| power.1).unwrap_or(self.powers.len());
        self.powers.iter().take(last + 1).map(|power| power.0)
    }

    /// Whether some coefficient is nowhere zero, so that the polynomial never vanishes over a point.
    pub fn is_firm(&self) -> bool {
        self.powers.iter().any(|power| power.1)
    }
}

impl Operator {
    /// The steps that keep the roots of one polynomial in line.
    pub(super) fn delineate(self, outline: &Outline) -> Vec<Step> {
        let Outline { poly, powers, .. } = outline;
        if poly.vars().len() == 1 {
            return Vec::new();
        }
        let coefficient = |power| Step::Coefficient(poly.clone(), power);
        let (degree, lowest) = (powers[0].0, powers[powers.len() - 1].0);
        let mut steps = match self {
            Operator::Lazard if !powers[0].1 => vec![coefficient(degree), coefficient(lowest)],
            Operator::Open | Operator::Brown | Operator::Lazard => vec![coefficient(degree)],
            Operator::McCallum | Operator::CollinsHong => {
                outline.leading().map(coefficient).collect()
            }
        };
        if self == Operator::CollinsHong {
            let reducta = outline.leading().filter(|&power| power > 1);
            steps.extend(reducta.map(|power| Step::Subresultants(poly.clone(), power, None)));
        } else if degree > 1 {
            steps.push(Step::Discriminant(poly.clone()));
        }
        steps
    }

    /// The steps that keep the sign of `other` constant on each root of `first`.
    pub(super) fn link(self, first: &Outline, other: &SharedPoly) -> Vec<Step> {
        let poly = &first.poly;
        if poly.vars().len() == 1 && other.vars().len() == 1 {
            Vec::new()
        } else if self == Operator::CollinsHong {
            let reducta = first.leading().filter(|&power| power > 0);
            reducta
                .map(|power| Step::Subresultants(poly.clone(), power, Some(other.clone())))
                .collect()
        } else {
            vec![Step::resultant(poly, other)]
        }
    }
}
