//! Chooses how to lift each polynomial: as it was written, as a sum of squares, or expanded. Then
//! ties those forms together, and multiplies equations by variables (Sherali and Adams, 1990).

use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Lowering, Op, Term, Vars};
use crate::num::{Rational, RationalExt};
use crate::poly::{Monomial, Poly, Var};

use super::lifting::{Lifting, Linear};

/// The longest expansion that a written product is tied to.
const MAX_TIED_TERMS: usize = 24;
const MAX_SQUARES: usize = 30;

/// A form for `poly`, of which `written` is a multiple, or a comparison that comes to one.
pub fn form(
    lifting: &mut Lifting,
    poly: &Poly,
    written: Option<&Term>,
    vars: &Vars,
    budget: &Budget,
) -> Result<Linear, Stopped> {
    let has_sum = |t: &Term| Term::subterms([t]).iter().any(|t| *t.op() == Op::Add);
    let is_nested = |t: &&Term| {
        let mut unknown = t.operands().iter().filter(|o| !is_number(o));
        let multiplies =
            matches!(t.op(), Op::Pow(_)) || *t.op() == Op::Mul && unknown.clone().count() > 1;
        multiplies && unknown.any(has_sum)
    };
    budget.spend(20 * poly.weight())?;
    if let Some(term) = written.filter(|&term| Term::subterms([term]).iter().any(is_nested)) {
        let linear = as_written(lifting, term, vars, budget)?;
        let (node, scale) = lifting.node(&linear, budget)?;
        let ((own, base), (wanted, other)) =
            (lifting.nodes[node].poly.primitive(), poly.primitive());
        if base == other && !own.is_zero() {
            return Ok(linear.times(&(Rational::new(wanted, own) / scale)));
        }
    }
    match squares(lifting, poly, budget)? {
        Some(linear) => Ok(linear),
        None => lifting.expanded(poly, budget),
    }
}

pub fn is_number(term: &Term) -> bool {
    Term::subterms([term])
        .iter()
        .all(|t| matches!(t.op(), Op::Number(_) | Op::Neg | Op::Div | Op::Mul))
}

fn as_written(
    lifting: &mut Lifting,
    root: &Term,
    vars: &Vars,
    budget: &Budget,
) -> Result<Linear, Stopped> {
    let is_arithmetic = |term: &Term| match term.op() {
        Op::Div => is_number(&term.operands()[1]),
        op => matches!(op, Op::Add | Op::Neg | Op::Mul | Op::Pow(_) | Op::Compare(_)),
    };
    let (mut lowering, one) = (Lowering::new(vars, budget), Rational::one());
    let mut values: FxHashMap<&Term, Linear> = FxHashMap::default();
    for term in
        crate::logic::postorder([root], |&t| if is_arithmetic(t) { t.operands() } else { &[] })
    {
        let operands = || term.operands().iter().map(|operand| &values[operand]);
        budget.spend(100)?;
        let value = match term.op() {
            Op::Add => operands().fold(Linear::default(), |sum, operand| sum.plus(&one, operand)),
            Op::Neg => values[&term.operands()[0]].times(&-&one),
            Op::Compare(_) => {
                values[&term.operands()[0]].clone().plus(&-&one, &values[&term.operands()[1]])
            }
            Op::Pow(exponent) => lifting.power(&values[&term.operands()[0]], *exponent, budget)?,
            Op::Mul => {
                let mut product = Linear::number(one.clone());
                for run in term.operands().chunk_by(|a, b| a == b) {
                    let power = lifting.power(&values[&run[0]], run.len() as u32, budget)?;
                    product = lifting.product(&product, &power, budget)?;
                }
                product
            }
            Op::Div if is_arithmetic(term) && !values[&term.operands()[1]].constant.is_zero() => {
                values[&term.operands()[0]].times(&values[&term.operands()[1]].constant.recip())
            }
            _ => {
                let value = lowering.real(term)?;
                lifting.expanded(value.numerator(), budget)?.times(&(&one / value.denominator()))
            }
        };
        values.insert(term, value);
    }
    Ok(values[root].clone())
}

/// A semidefinite quadratic with mixed terms, as squares of one sign and a linear part.
fn squares(lifting: &mut Lifting, poly: &Poly, budget: &Budget) -> Result<Option<Linear>, Stopped> {
    let (quadratic, rest): (Vec<_>, Vec<_>) =
        poly.terms().iter().cloned().partition(|(m, _)| m.degree() == 2);
    let is_mixed = quadratic.iter().any(|(monomial, _)| monomial.powers().count() == 2);
    let (mut left, mut scale) = (Poly::from_terms(quadratic), Rational::one());
    if poly.degree() != 2 || !is_mixed || left.vars().len() > MAX_SQUARES {
        return Ok(None);
    }
    let mut found: Vec<(Rational, Poly)> = Vec::new();
    while !left.is_zero() {
        let diagonal = |var: &Var| left.coefficient_in(*var, 2).constant_term();
        let var =
            left.vars().into_iter().max_by_key(|var| diagonal(var).abs()).unwrap_or(Var::new(0));
        let (pivot, slope) = (diagonal(&var) * crate::num::Int::from(4), left.derivative(var));
        if pivot.is_zero() || slope.bits() > 200 {
            return Ok(None);
        }
        scale /= &pivot;
        let (content, remainder) =
            (&left.scale(&pivot) - &slope.times(&slope, budget)?).primitive();
        found.push((scale.clone(), slope));
        (left, scale) = (if content.is_zero() { Poly::zero() } else { remainder }, scale * content);
    }
    if found.iter().any(|(factor, _)| factor.sign() != found[0].0.sign()) {
        return Ok(None);
    }
    let mut sum = lifting.expanded(&Poly::from_terms(rest), budget)?;
    for (factor, base) in found {
        let base = lifting.expanded(&base, budget)?;
        sum = sum.plus(&factor, &lifting.power(&base, 2, budget)?);
    }
    Ok(Some(sum))
}

/// Adds nodes that are identically zero, and gives them. `equations` are the forms of linear ones.
pub fn ties(
    lifting: &mut Lifting,
    equations: &[Linear],
    budget: &Budget,
) -> Result<Vec<usize>, Stopped> {
    let nonlinear = |poly: &Poly| {
        poly.terms()
            .iter()
            .map(|(monomial, _)| monomial.clone())
            .filter(|m| m.degree() > 1)
            .collect::<Vec<_>>()
    };
    let mut tied = Vec::new();
    let mut uses: FxHashMap<Monomial, usize> = FxHashMap::default();
    let polys = |lifting: &Lifting| {
        lifting.columns.iter().map(|&n| (n, lifting.nodes[n].poly.clone())).collect::<Vec<_>>()
    };
    let short = polys(lifting)
        .into_iter()
        .filter(|(_, poly)| poly.len() <= MAX_TIED_TERMS && poly.bits() < 100);
    let short: Vec<_> = short.collect();
    short
        .iter()
        .flat_map(|(_, poly)| nonlinear(poly))
        .for_each(|monomial| *uses.entry(monomial).or_default() += 1);
    for (node, poly) in short.iter().filter(|(_, poly)| poly.len() > 1) {
        let is_square = lifting.links.iter().any(|link| link.whole == *node && link.is_square());
        let shared = nonlinear(poly).iter().filter(|&monomial| uses[monomial] > 1).count();
        let is_worth = if is_square {
            shared == nonlinear(poly).len()
        } else {
            poly.degree() <= 2 || shared > 0
        };
        if is_worth {
            tied.push(
                lifting.linear(*node).plus(&-Rational::one(), &lifting.expanded(poly, budget)?),
            );
        }
    }
    let pair = |lifting: &Lifting, a: usize, b: usize| {
        Monomial::var(lifting.vars[a]).mul(&Monomial::var(lifting.vars[b]))
    };
    let count = lifting.vars.len();
    let multiplied = equations.iter().flat_map(|equation| (0..count).map(move |at| (equation, at)));
    let is_useful = |&(equation, at): &(&Linear, usize)| {
        let known =
            equation.terms.keys().filter(|&&other| lifting.has(&pair(lifting, at, other))).count();
        known > 0 && equation.terms.len() > 1 && equation.terms.len() <= 1 + 3 * known
    };
    let multiplied: Vec<_> = multiplied.filter(is_useful).take(3 * count).collect();
    for (equation, at) in multiplied {
        let product = lifting.product(equation, &lifting.linear(at), budget)?;
        let (node, scale) = lifting.node(&product, budget)?;
        let expanded = lifting.expanded(&lifting.nodes[node].poly.clone(), budget)?;
        tied.push(product.plus(&-scale, &expanded));
    }
    tied.iter()
        .filter(|tie| !tie.terms.is_empty())
        .map(|tie| Ok(lifting.node(tie, budget)?.0))
        .collect()
}
