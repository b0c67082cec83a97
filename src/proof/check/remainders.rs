//! The signed remainder sequence of two polynomials in one variable, whose coefficients are
//! polynomials in others. It gives resultants, greatest common divisors and Sturm sequences.
//!
//! The divisions that keep coefficients short are those of the subresultant algorithm (Collins,
//! 1967; Brown and Traub, 1971).

use crate::budget::{Budget, Stopped};
use crate::num::{Int, Sign};
use crate::poly::{Poly, Var};

use super::Checked;

/// The coefficients of a polynomial from the constant up. Zero has none.
pub type Dense = Vec<Poly>;

pub fn dense(poly: &Poly, var: Var, budget: &Budget) -> Result<Dense, Stopped> {
    let length = poly.degree_in(var) as usize + 1;
    budget.reserve(length.saturating_mul(size_of::<Poly>()))?;
    if length > 1 << 22 {
        return Err(Stopped::TooLarge);
    }
    budget.spend(length + 3 * poly.weight())?;
    Ok(if poly.is_zero() { Vec::new() } else { poly.coefficients_in(var) })
}

pub fn derivative(poly: &[Poly]) -> Dense {
    poly.iter().enumerate().skip(1).map(|(power, c)| c.scale(&Int::from(power))).collect()
}

/// A polynomial whose leading coefficient is not zero, and that coefficient's sign.
#[derive(Clone)]
pub struct Member {
    pub poly: Dense,
    pub leading: Sign,
}

impl Member {
    /// Drops the leading coefficients that have the sign zero. `None` if all have.
    pub fn new(mut poly: Dense, sign: &impl Fn(&Poly) -> Checked<Sign>) -> Checked<Option<Self>> {
        while let Some(coefficient) = poly.last() {
            match sign(coefficient)? {
                Sign::Zero => drop(poly.pop()),
                leading => return Ok(Some(Member { poly, leading })),
            }
        }
        Ok(None)
    }

    pub fn degree(&self) -> usize {
        self.poly.len() - 1
    }
}

pub struct Remainders {
    /// After the first two, each is a positive multiple of the negated remainder of the two before
    /// it. The last is a greatest common divisor.
    pub members: Vec<Member>,
    /// The principal subresultant coefficient of the last divisor.
    principal: Poly,
}

impl Remainders {
    /// `sign` gives the sign of a coefficient. The member of higher degree goes first.
    pub fn new(
        a: Member,
        b: Member,
        sign: &impl Fn(&Poly) -> Checked<Sign>,
        budget: &Budget,
    ) -> Checked<Self> {
        let mut members = if a.degree() >= b.degree() { vec![a, b] } else { vec![b, a] };
        // Both are positive, so dividing by them changes no sign.
        let (mut lead, mut principal) = (Poly::one(), Poly::one());
        while let [.., a, b] = &members[..]
            && b.degree() > 0
        {
            let gap = (a.degree() - b.degree()) as u32;
            let positive = |c: &Poly| if b.leading == Sign::Negative { -c } else { c.clone() };
            let divisor: Dense = b.poly.iter().map(positive).collect();
            let excess = -lead.times(&principal.pow(gap, budget)?, budget)?;
            let next = pseudo_remainder(&a.poly, &divisor, budget)?;
            let next = next.iter().map(|c| quotient(c, &excess, budget));
            let next: Dense = next.collect::<Checked<_>>()?;
            let formal_degree = next.iter().rposition(|c| !c.is_zero());
            let Some(next) = Member::new(next, sign)? else { break };
            if Some(next.degree()) == formal_degree {
                lead = positive(&b.poly[b.degree()]);
                principal = next_principal(&lead, &principal, gap, budget)?;
            } else {
                // It lost a term that is zero only at this point, so a new sequence starts here.
                (lead, principal) = (Poly::one(), Poly::one());
            }
            members.push(next);
        }
        Ok(Remainders { members, principal })
    }

    pub fn gcd(&self) -> &Member {
        &self.members[self.members.len() - 1]
    }
}

/// The resultant, up to its sign.
pub fn resultant(a: Dense, b: Dense, budget: &Budget) -> Checked<Poly> {
    // The sign of the leading term orders the polynomials, and only zero has the sign zero.
    let sign = |coefficient: &Poly| Ok(coefficient.leading_coefficient().sign());
    let (Some(a), Some(b)) = (Member::new(a, &sign)?, Member::new(b, &sign)?) else {
        return Ok(Poly::zero());
    };
    let Remainders { members, principal } = Remainders::new(a, b, &sign, budget)?;
    match &members[..] {
        [.., before, last] if last.degree() == 0 => {
            next_principal(&last.poly[0], &principal, before.degree() as u32, budget)
        }
        _ => Ok(Poly::zero()),
    }
}

/// `lead^gap / principal^(gap - 1)`.
fn next_principal(lead: &Poly, principal: &Poly, gap: u32, budget: &Budget) -> Checked<Poly> {
    match gap {
        0 => Ok(principal.clone()),
        _ => quotient(&lead.pow(gap, budget)?, &principal.pow(gap - 1, budget)?, budget),
    }
}

/// The remainder of `l^(deg a - deg b + 1) * a` by `b`, where `l` is the leading coefficient of `b`.
fn pseudo_remainder(a: &[Poly], b: &[Poly], budget: &Budget) -> Result<Dense, Stopped> {
    let (mut rest, degree) = (a.to_vec(), b.len() - 1);
    while rest.len() > degree
        && let Some(top) = rest.pop()
    {
        budget.spend(rest.len())?;
        let shift = rest.len() - degree;
        for (power, coefficient) in rest.iter_mut().enumerate() {
            *coefficient = coefficient.times(&b[degree], budget)?;
            if power >= shift {
                *coefficient =
                    std::mem::take(coefficient) - top.times(&b[power - shift], budget)?;
            }
        }
    }
    Ok(rest)
}

pub fn quotient(dividend: &Poly, divisor: &Poly, budget: &Budget) -> Checked<Poly> {
    Ok(dividend.divide_exact(divisor, budget)?.ok_or("a subresultant division is not exact")?)
}
