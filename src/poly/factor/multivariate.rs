//! Factoring in several variables.
//!
//! A polynomial that is primitive in a variable is irreducible if it is linear in that variable, or
//! if an image of the same degree is irreducible. Only the others need lifting.

use super::wang::Lifting;
use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational, RationalExt, Rng};
use crate::poly::gcd::degree_bound;
use crate::poly::{Poly, UPoly, Var};

type Powers = Vec<(Poly, u32)>;

/// The signed content and the irreducible factors, in no order.
pub fn irreducible_factors(poly: &Poly, budget: &Budget) -> Result<(Int, Powers), Stopped> {
    budget.spend(4 * poly.weight())?;
    let (unit, monomial, mut rest) = poly.split_term();
    let mut factors: Powers = monomial.powers().map(|(var, k)| (Poly::var(var), k)).collect();
    while !rest.is_constant() {
        if rest.is_linear() {
            factors.push((rest, 1));
            break;
        }
        let degrees = rest.degrees();
        if let [(var, _)] = degrees[..] {
            let dense = UPoly::from_poly(&rest)?.factors(budget)?;
            factors.extend(dense.into_iter().map(|(factor, k)| (factor.to_poly(var), k)));
            break;
        }
        let (var, degree) = degrees.into_iter().min_by_key(|power| power.1).expect("it has some");
        let content = rest.content_in(var, budget)?;
        let part = if content.is_constant() { rest } else { rest.divided_by(&content, budget)? };
        if degree == 1 {
            factors.push((part, 1));
        } else {
            for (part, k) in yun(&part, var, budget)? {
                factors.extend(split(part, var, budget)?.into_iter().map(|factor| (factor, k)));
            }
        }
        rest = content;
    }
    Ok((unit, factors))
}

/// The square-free parts of a polynomial that is primitive in `var` (Yun, 1976).
pub fn yun(poly: &Poly, var: Var, budget: &Budget) -> Result<Powers, Stopped> {
    if poly.degree_in(var) == 1 || degree_bound(poly, &poly.derivative(var), var, budget)? == 0 {
        return Ok(vec![(poly.clone(), 1)]);
    }
    let (mut rest, mut slope) = (poly.clone(), poly.derivative(var));
    let (mut parts, mut multiplicity) = (Vec::new(), 0);
    while !rest.is_constant() {
        let part = rest.gcd(&slope, budget)?;
        rest = rest.divided_by(&part, budget)?;
        slope = slope.divided_by(&part, budget)? - rest.derivative(var);
        if multiplicity > 0 && !part.is_constant() {
            parts.push((part, multiplicity));
        }
        multiplicity += 1;
    }
    Ok(parts)
}

/// Integer values for all the variables but one, ascending by variable.
pub struct Anchor(pub Vec<(Var, Rational)>);

impl Anchor {
    pub fn apply(&self, poly: &Poly, budget: &Budget) -> Result<Poly, Stopped> {
        let value = |var| Some(&self.0[self.0.binary_search_by_key(&var, |pair| pair.0).ok()?].1);
        Ok(poly.specialize(value, budget)?.0)
    }
}

/// A square-free image of full degree, as its content and its irreducible factors.
pub struct Image {
    pub anchor: Anchor,
    pub content: Int,
    pub factors: Vec<UPoly>,
}

/// The irreducible factors of a square-free polynomial that is primitive in `var`.
///
/// By Hilbert's irreducibility theorem most images split just as the polynomial does, so a failed
/// lifting is simply tried again from a wider range of values.
fn split(mut poly: Poly, var: Var, budget: &Budget) -> Result<Vec<Poly>, Stopped> {
    let mut factors = Vec::new();
    let mut rng = Rng::new(0);
    let (mut fewest, mut range) = (usize::MAX, 2);
    let mut lead_factors = None;
    while poly.degree_in(var) > 1 {
        range = (range + 1 + range / 4).min(1 << 40);
        let others = poly.vars().into_iter().filter(|&other| other != var);
        let mut value = || Rational::int(rng.between(-range, range));
        let anchor = Anchor(others.map(|other| (other, value())).collect());
        let Some(image) = image(&poly, var, anchor, budget)? else { continue };
        if image.factors.len() == 1 {
            break;
        }
        // An image is much cheaper than a lifting, so wait for a second that has as few factors.
        let is_confirmed = image.factors.len() == fewest;
        fewest = fewest.min(image.factors.len());
        if !is_confirmed {
            continue;
        }
        let lead = match &lead_factors {
            Some(lead) => lead,
            None => {
                lead_factors.insert(irreducible_factors(&poly.leading_coefficient_in(var), budget)?)
            }
        };
        let Some(lifting) = Lifting::new(var, &image, lead, budget)? else { continue };
        let (found, is_complete) = lifting.run(&poly)?;
        for factor in found {
            poly = poly.divided_by(&factor, budget)?;
            factors.push(factor);
            (fewest, lead_factors) = (usize::MAX, None);
        }
        if is_complete {
            break;
        }
    }
    factors.push(poly);
    Ok(factors)
}

fn image(poly: &Poly, var: Var, anchor: Anchor, budget: &Budget) -> Result<Option<Image>, Stopped> {
    let dense = UPoly::from_poly(&anchor.apply(poly, budget)?)?;
    if dense.degree() < poly.degree_in(var) as usize {
        return Ok(None);
    }
    let mut factors = Vec::new();
    for (part, multiplicity) in dense.square_free(budget)? {
        if multiplicity > 1 {
            return Ok(None);
        }
        factors.extend(part.split(budget)?);
    }
    factors.sort_by_key(UPoly::degree);
    Ok(Some(Image { anchor, content: dense.primitive().0, factors }))
}
