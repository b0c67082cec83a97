//! Powers with rational exponents, and Z3's `root-obj`.

use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::budget::Budget;
use crate::logic::{IsolatedRoot, Lowering, Op, Radical, Relation, Scaled, Sort, Term, Vars};
use crate::num::{Int, Rational};
use crate::poly::Var;
use crate::problem::Diagnostic;

use super::declaration::LAST_PARAMETER;
use super::operator::{as_number, compare};

const MAX_EXPONENT: u32 = Radical::MAX_INDEX;
/// The work that reading may spend on one exponent or one root: a few seconds.
const MAX_TICKS: u64 = 300_000_000;

/// What `x` stands for in a `root-obj`.
pub fn unknown() -> Term {
    Term::var(Var::new(LAST_PARAMETER + 1), Sort::Real)
}

/// `term` multiplied out in variable 0, if it is a polynomial in the [`unknown`] alone.
fn polynomial(term: &Term) -> Option<Scaled> {
    let (vars, budget) = (Vars::default(), Budget::of_ticks(MAX_TICKS));
    let is_other = |term: &&Term| matches!(term.op(), Op::Var(..)) && **term != unknown();
    if term.sort() == Sort::Bool || Term::subterms([term]).iter().any(is_other) {
        return None;
    }
    let x = vars.declare("x", Sort::Real);
    let term = term.substitute(&[(unknown(), Term::var(x, Sort::Real))].into_iter().collect());
    let value = Lowering::new(&vars, &budget).real(&term).ok()?;
    value.numerator().vars().iter().all(|&var| var == x).then_some(value)
}

/// The value of a term, if it is plainly a rational number.
pub fn constant(term: &Term) -> Option<Rational> {
    as_number(term).cloned().or_else(|| polynomial(term)?.as_constant())
}

/// `(^ base exponent)`. For a fraction and a negative base it is the value of the exponent's own
/// radical, and so is any fixed function of the base.
pub fn power(base: &Term, exponent: &Term) -> Result<Term, Diagnostic> {
    let unsupported = || Diagnostic::new("exponents other than rational numbers are not supported");
    let exponent = constant(exponent).ok_or_else(unsupported)?;
    let part = if exponent.is_integer() { "an exponent" } else { "each part of an exponent" };
    let too_large = || Diagnostic::new(format!("{part} may be at most {MAX_EXPONENT}"));
    let small = |n: &Int| n.abs().to_u32().filter(|&n| n <= MAX_EXPONENT).ok_or_else(too_large);
    let (numerator, index) = (small(exponent.numer())?, small(exponent.denom())?);
    let raised = |term: &Term| Term::new(Op::Pow(numerator), [term.clone()]);
    let root = || Term::new(Op::Radical(Radical { index, numerator }), [base.clone()]);
    let power = match (numerator, index) {
        (_, 1) => raised(base),
        (1, _) => root(),
        _ => {
            let is_negative = compare(Relation::Lt, base, &Term::number(Rational::zero()));
            Term::new(Op::Ite, [is_negative, root(), raised(&root())])
        }
    };
    let inverse = |power| Term::new(Op::Div, [Term::number(Rational::one()), power]);
    Ok(if exponent.is_negative() { inverse(power) } else { power })
}

/// `(root-obj poly number)`, where the least real root has the number 1.
pub fn root_object(poly: &Term, number: u32) -> Result<Term, Diagnostic> {
    let poly = polynomial(poly).ok_or_else(|| Diagnostic::new("expected a polynomial in `x`"))?;
    let (index, budget) = ((number as usize).wrapping_sub(1), Budget::of_ticks(MAX_TICKS));
    match IsolatedRoot::new(poly.numerator().clone(), index, &budget) {
        Ok(Some(root)) => Ok(Term::new(Op::Algebraic(root.into()), [])),
        Ok(None) => Err(Diagnostic::new(format!("the polynomial has no real root {number}"))),
        Err(_) => Err(Diagnostic::new("the polynomial is too large to find its roots")),
    }
}
