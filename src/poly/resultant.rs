//! Resultants, discriminants and subresultants.
//!
//! Low degrees have formulas. Otherwise the subresultant algorithm (as in Ducos, 2000) suits sparse
//! operands and interpolation suits dense ones. Only the cost of the second can be foreseen, so the
//! first gets a share of that cost to finish in.

use super::dense::dense_length;
use super::modular::Interpolation;
use super::{Poly, Var};
use crate::budget::{Budget, Stopped};
use crate::num::Int;

/// A polynomial as its coefficients in one variable. The last is never zero.
type Row = Vec<Poly>;

impl Poly {
    /// The determinant of Sylvester's matrix in `var`; zero if an operand is zero.
    pub fn resultant(&self, other: &Poly, var: Var, budget: &Budget) -> Result<Poly, Stopped> {
        budget.spend(self.len() + other.len())?;
        if self.is_zero() || other.is_zero() {
            return Ok(Poly::zero());
        }
        let (m, n) = (self.degree_in(var), other.degree_in(var));
        if m < n {
            let swapped = other.resultant(self, var, budget)?;
            return Ok(if m & n & 1 == 1 { -swapped } else { swapped });
        }
        match (m, n) {
            (_, 0) => other.pow(m, budget),
            (1, 1) => minor(&self.row(var)?, &other.row(var)?, 1, 0, budget),
            (_, 1) => {
                let (slope, offset) = (other.coefficient_in(var, 1), other.coefficient_in(var, 0));
                self.substitute(var, &offset, &-slope, budget)
            }
            (2, 2) => {
                let (f, g) = (self.row(var)?, other.row(var)?);
                let outer = minor(&f, &g, 2, 0, budget)?;
                let inner = minor(&f, &g, 2, 1, budget)?
                    .long_times(&minor(&f, &g, 1, 0, budget)?, budget)?;
                Ok(outer.long_times(&outer, budget)? - inner)
            }
            _ => {
                let by_chain = || match (m, n) {
                    (3, 3) => of_cubics(&self.row(var)?, &other.row(var)?, budget),
                    _ => Ok(self.subresultants(other, var, budget)?.swap_remove(0)),
                };
                let Some(plan) = Interpolation::new([self, other], var) else { return by_chain() };
                let share = plan.cost() / u64::from(n - 1).pow(2).div_ceil(4);
                budget.within(share, by_chain)?.map_or_else(|| plan.run(budget), Ok)
            }
        }
    }

    /// The discriminant in `var`; 1 if the degree is below 2.
    pub fn discriminant(&self, var: Var, budget: &Budget) -> Result<Poly, Stopped> {
        budget.spend(self.len())?;
        let degree = self.degree_in(var);
        if degree < 2 {
            return Ok(Poly::one());
        }
        let row = self.row(var)?;
        let product =
            |i: usize, j: usize, k: i32| Ok(row[i].long_times(&row[j], budget)?.scale(&k.into()));
        match degree {
            2 => Ok(product(1, 1, 1)? - product(2, 0, 4)?),
            3 => {
                let upper = product(2, 2, 4)? - product(3, 1, 12)?;
                let lower = product(1, 1, 1)? - product(2, 0, 3)?;
                let mixed = product(2, 1, 1)? - product(3, 0, 9)?;
                let triple =
                    upper.long_times(&lower, budget)? - mixed.long_times(&mixed, budget)?;
                Ok(triple.map_coefficients(|c| c / Int::from(3)))
            }
            _ => {
                let resultant = self.resultant(&self.derivative(var), var, budget)?;
                let quotient = resultant.divided_by(&row[degree as usize], budget)?;
                Ok(if degree % 4 >= 2 { -quotient } else { quotient })
            }
        }
    }

    /// The subresultants in `var` of each index below both degrees, from the resultant up.
    pub fn subresultants(
        &self,
        other: &Poly,
        var: Var,
        budget: &Budget,
    ) -> Result<Vec<Poly>, Stopped> {
        let chain = chain(self.row(var)?, other.row(var)?, budget)?;
        Ok(chain.iter().map(|row| Poly::from_coefficients(var, row)).collect())
    }

    /// The coefficient of `var^j` in each [subresultant](Self::subresultants) of index `j`.
    pub fn principal_subresultant_coefficients(
        &self,
        other: &Poly,
        var: Var,
        budget: &Budget,
    ) -> Result<Vec<Poly>, Stopped> {
        let chain = chain(self.row(var)?, other.row(var)?, budget)?.into_iter().enumerate();
        Ok(chain.map(|(j, row)| row.into_iter().nth(j).unwrap_or_default()).collect())
    }

    /// The quotient by a known divisor.
    pub(crate) fn divided_by(&self, divisor: &Poly, budget: &Budget) -> Result<Poly, Stopped> {
        Ok(self.divide_exact(divisor, budget)?.expect("the division is exact"))
    }

    fn row(&self, var: Var) -> Result<Row, Stopped> {
        dense_length(self.degree_in(var))?;
        Ok(self.coefficients_in(var))
    }
}

/// `f[i] * g[j] - f[j] * g[i]`.
fn minor(f: &Row, g: &Row, i: usize, j: usize, budget: &Budget) -> Result<Poly, Stopped> {
    Ok(f[i].long_times(&g[j], budget)? - f[j].long_times(&g[i], budget)?)
}

/// The resultant of two cubics, from Bézout's symmetric matrix.
fn of_cubics(f: &Row, g: &Row, budget: &Budget) -> Result<Poly, Stopped> {
    let entry = |i, j| minor(f, g, i, j, budget);
    let top = [entry(3, 2)?, entry(3, 1)?, entry(3, 0)?];
    let middle = vec![top[1].clone(), &top[2] + entry(2, 1)?, entry(2, 0)?];
    let bottom = vec![top[2].clone(), middle[2].clone(), entry(1, 0)?];
    let term = |k: usize, i, j| top[k].long_times(&minor(&middle, &bottom, i, j, budget)?, budget);
    Ok(term(0, 2, 1)? + term(1, 0, 2)? + term(2, 1, 0)?)
}

fn chain(p: Row, q: Row, budget: &Budget) -> Result<Vec<Row>, Stopped> {
    let (m, n) = (p.len() - 1, q.len() - 1);
    if m < n {
        let mut swapped = chain(q, p, budget)?;
        for (j, row) in swapped.iter_mut().enumerate() {
            if (m - j) * (n - j) % 2 == 1 {
                row.iter_mut().for_each(|c| *c = -std::mem::take(c));
            }
        }
        return Ok(swapped);
    }
    let mut chain = vec![Row::new(); n];
    if n == 0 {
        return Ok(chain);
    }
    let mut principal = q[n].pow((m - n) as u32, budget)?;
    let mut next = negated_remainder(p, &q, budget)?;
    let mut last = q;
    while let Some(lead) = next.last() {
        let (d, e) = (last.len() - 1, next.len() - 1);
        // Lazard's way to the regular subresultant keeps every intermediate result small.
        let mut regular = next.clone();
        if d - e > 1 {
            let mut factor = lead.clone();
            for _ in 2..d - e {
                factor = factor.long_times(lead, budget)?.divided_by(&principal, budget)?;
            }
            for c in &mut regular {
                *c = c.long_times(&factor, budget)?.divided_by(&principal, budget)?;
            }
        }
        let mut following = Row::new();
        if e > 0 {
            let divisor = principal.pow((d - e) as u32, budget)?.long_times(&last[d], budget)?;
            for c in negated_remainder(last, &next, budget)? {
                following.push(c.divided_by(&divisor, budget)?);
            }
        }
        principal = regular[e].clone();
        chain[d - 1] = std::mem::replace(&mut next, following);
        chain[e].clone_from(&regular);
        last = regular;
    }
    Ok(chain)
}

/// The pseudo-remainder of `a` by `-b`, with the full power of the leading coefficient.
fn negated_remainder(mut a: Row, b: &[Poly], budget: &Budget) -> Result<Row, Stopped> {
    let degree = b.len() - 1;
    let (lead, mut power) = (-&b[degree], Poly::one());
    while let Some(shift) = a.len().checked_sub(b.len())
        && let Some(top) = a.pop()
    {
        budget.spend(b.len())?;
        // A coefficient takes all the powers of `lead` that it has missed when it is first reached.
        power = power.long_times(&lead, budget)?;
        for (i, c) in a[shift..].iter_mut().enumerate() {
            *c = c.long_times(if i == 0 { &power } else { &lead }, budget)?;
            if !top.is_zero() {
                *c += top.long_times(&b[i], budget)?;
            }
        }
    }
    while a.pop_if(|c| c.is_zero()).is_some() {}
    Ok(a)
}
