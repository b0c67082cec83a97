use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::logic::{Atom, Constraint, Formula, Lowering, Op, Relation, Scaled, Term};
use crate::num::{Rational, RationalExt};
use crate::poly::{Monomial, Poly};
use crate::proof::{Identity, Product};
use crate::tactic::Replacement;
use crate::tactic::prelude::*;

/// The rules for definite and semidefinite polynomials in section 6.4.2.3 of Passmore's thesis.
pub struct FertTsos;

impl Tactic for FertTsos {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "fert-tsos",
            aliases: &[],
            summary: "Decides or splits up atoms that are plain sums of squares",
            help: "Sees a sum of squares in the monomials of an atom, in sums and products as written, or \
                   after its repeated factors are taken out. Such a sum is not negative, and is \
                   zero only where every square is. So `x^2 + y^2 <= 0` becomes `x = 0 /\\ y = 0`, \
                   and with a positive constant the atom is decided. It works inside disjunctions too.",
            example: Example { goal: "(x - y)^2 + z^4 <= 0", strategy: "fert-tsos" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let facts = cx.rewrite(case.facts(), |leaf| {
            let Some(atom) = leaf.as_atom().filter(|atom| is_even(atom.poly.degree())) else {
                return Ok(None);
            };
            let mut squares = trivial_squares(atom.poly);
            if squares.is_none() {
                squares = written_squares(case, leaf, cx)?;
            }
            if squares.is_none() {
                squares = squares_by_parity(atom.poly, cx)?;
            }
            if squares.is_none() {
                squares = nested_squares(case, leaf, cx)?;
            }
            squares.map(|squares| replace(atom, &squares, cx)).transpose()
        })?;
        Ok(Outcome::rewritten(case, facts, cx))
    }
}

/// The most squares that a product is multiplied out into.
const MAX_SQUARES: usize = 1024;
/// How far into a written term sums and products are followed.
const MAX_DEPTH: usize = 24;

/// A positive number times an even power. The leading coefficient of an atom is positive, so its
/// polynomial is never the negative of a sum of these.
#[derive(Clone)]
struct Square {
    weight: Rational,
    base: Poly,
    exponent: u32,
}

fn is_even(n: u32) -> bool {
    n.is_multiple_of(2)
}

fn trivial_squares(poly: &Poly) -> Option<Vec<Square>> {
    let squares = poly.terms().iter().map(|(monomial, coefficient)| {
        let exponent = monomial.powers().fold(0, |gcd, (_, n)| n.gcd(&gcd));
        (coefficient.is_positive() && is_even(exponent)).then(|| {
            let base = Monomial::from_powers(monomial.powers().map(|(var, n)| (var, n / exponent)));
            let (weight, base) = (Rational::int(coefficient.clone()), Poly::term(base, One::one()));
            Square { weight, base, exponent: exponent.max(2) }
        })
    });
    squares.collect()
}

/// The squares of a square times a trivial sum of squares.
fn squares_by_parity(poly: &Poly, cx: &Context) -> Result<Option<Vec<Square>>, Stopped> {
    if poly.is_constant() {
        return Ok(trivial_squares(poly));
    }
    if !poly.leading_coefficient().is_positive() || !poly.degrees().iter().all(|&(_, n)| is_even(n))
    {
        return Ok(None);
    }
    let parts = poly.square_free(cx.budget)?;
    let (mut odd, mut root) = (Poly::constant(parts.unit), Poly::one());
    for (part, multiplicity) in &parts.factors {
        odd = odd.times(&part.pow(multiplicity % 2, cx.budget)?, cx.budget)?;
        root = root.times(&part.pow(multiplicity / 2, cx.budget)?, cx.budget)?;
    }
    let times_root = |Square { weight, base, exponent }| {
        let base = base.pow(exponent / 2, cx.budget)?.times(&root, cx.budget)?;
        Ok(Square { weight, base, exponent: 2 })
    };
    trivial_squares(&odd).map(|squares| squares.into_iter().map(times_root).collect()).transpose()
}

fn written_squares(
    case: &Case,
    atom: &Formula,
    cx: &Context,
) -> Result<Option<Vec<Square>>, Stopped> {
    let Some(summands) = case.written_summands(atom, cx)? else { return Ok(None) };
    let (numbers, mut summands): (Vec<_>, Vec<_>) =
        summands.into_iter().partition(|s| s.numerator().is_constant());
    summands.push(Scaled::from(&numbers.iter().filter_map(Scaled::as_constant).sum::<Rational>()));
    let mut squares = Vec::new();
    for summand in &summands {
        let Some(own) = squares_by_parity(summand.numerator(), cx)? else { return Ok(None) };
        let scaled =
            |square: Square| Square { weight: square.weight / summand.denominator(), ..square };
        squares.extend(own.into_iter().map(scaled));
    }
    Ok(Some(squares))
}

/// The squares of an atom that is written as sums and products of sums of squares (observation 6.4.12).
fn nested_squares(
    case: &Case,
    atom: &Formula,
    cx: &Context,
) -> Result<Option<Vec<Square>>, Stopped> {
    let (Some([left, right]), Some(Atom { poly, .. })) =
        (case.written(atom).map(Term::operands), atom.as_atom())
    else {
        return Ok(None);
    };
    if !poly.degrees().iter().all(|&(_, n)| is_even(n)) {
        return Ok(None);
    }
    let difference = Term::new(Op::Add, [left.clone(), Term::new(Op::Neg, [right.clone()])]);
    let mut reader = Nested { lowering: Lowering::new(cx.vars, cx.budget), cx };
    let Some(squares) = reader.by_shape(&difference, MAX_DEPTH)? else { return Ok(None) };
    let value = reader.lowering.real(&difference)?;
    let (unit, primitive) = value.numerator().primitive();
    if primitive != **poly {
        return Ok(None);
    }
    let squares = scaled(squares, &Rational::new(value.denominator().clone(), unit));
    Ok(squares.iter().all(|square| square.weight.is_positive()).then_some(squares))
}

/// Reads terms as sums of squares, whose weights may here be all negative.
struct Nested<'a> {
    lowering: Lowering<'a>,
    cx: &'a Context<'a>,
}

impl Nested<'_> {
    fn squares(&mut self, term: &Term, depth: usize) -> Result<Option<Vec<Square>>, Stopped> {
        if let Some(squares) = self.by_shape(term, depth)? {
            return Ok(Some(squares));
        }
        let value = self.lowering.real(term)?;
        if value.numerator().is_zero() {
            return Ok(Some(Vec::new()));
        }
        let (unit, primitive) = value.numerator().primitive();
        let scale = Rational::new(unit, value.denominator().clone());
        Ok(squares_by_parity(&primitive, self.cx)?.map(|squares| scaled(squares, &scale)))
    }

    fn by_shape(&mut self, term: &Term, depth: usize) -> Result<Option<Vec<Square>>, Stopped> {
        let Some(depth) = depth.checked_sub(1) else { return Ok(None) };
        self.cx.budget.spend(20)?;
        let number = |weight| vec![Square { weight, base: Poly::one(), exponent: 2 }];
        let mut total = match term.op() {
            Op::Add => Vec::new(),
            Op::Neg => number(-Rational::one()),
            Op::Mul | Op::Div | Op::Pow(1..) => number(Rational::one()),
            _ => return Ok(None),
        };
        for (place, operand) in term.operands().iter().enumerate() {
            let squares = match (term.op(), operand.op()) {
                (Op::Div, Op::Number(n)) if place == 1 && !n.is_zero() => Some(number(n.recip())),
                (Op::Div, _) if place == 1 => None,
                _ => self.squares(operand, depth)?,
            };
            let Some(squares) = squares else { return Ok(None) };
            match term.op() {
                Op::Add => total = self.merged(total.into_iter().chain(squares))?,
                op => {
                    for _ in 0..if let Op::Pow(exponent) = op { *exponent } else { 1 } {
                        if total.len() * squares.len() > MAX_SQUARES {
                            return Ok(None);
                        }
                        total = self.product(&total, &squares)?;
                    }
                }
            }
        }
        let has_one_sign = total.windows(2).all(|two| two[0].weight.sign() == two[1].weight.sign());
        Ok(has_one_sign.then_some(total))
    }

    fn product(&self, left: &[Square], right: &[Square]) -> Result<Vec<Square>, Stopped> {
        let budget = self.cx.budget;
        let root = |square: &Square| square.base.pow(square.exponent / 2, budget);
        let mut squares = Vec::new();
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let base = root(a)?.times(&root(b)?, budget)?;
            squares.push(Square { weight: &a.weight * &b.weight, base, exponent: 2 });
        }
        self.merged(squares)
    }

    /// Adds up the weights of equal squares.
    fn merged(&self, squares: impl IntoIterator<Item = Square>) -> Result<Vec<Square>, Stopped> {
        let mut total: Vec<Square> = Vec::new();
        for new in squares {
            self.cx.budget.spend(20 + total.len())?;
            match total.iter_mut().find(|old| old.exponent == new.exponent && old.base == new.base)
            {
                Some(old) => old.weight += new.weight,
                None => total.push(new),
            }
        }
        total.retain(|square| !square.weight.is_zero());
        Ok(total)
    }
}

fn scaled(squares: Vec<Square>, factor: &Rational) -> Vec<Square> {
    squares.into_iter().map(|square| Square { weight: square.weight * factor, ..square }).collect()
}

fn replace(atom: Atom, squares: &[Square], cx: &Context) -> Result<Replacement, Stopped> {
    // The clause that refutes `relation` on the sum, given relations on the bases.
    let lemma = |relation, of_base: &dyn Fn(usize) -> Relation| {
        cx.budget.spend(if cx.recorder.is_on() { 30 * squares.len() } else { 1 })?;
        Ok(cx.recorder.lemma(|| {
            let summands = squares.iter().enumerate().map(|(place, square)| {
                let base = Constraint::new(square.base.clone(), of_base(place));
                Product::constant(square.weight.clone()).times_power(base, square.exponent)
            });
            let sum = Constraint::new(Poly::clone(atom.poly), relation);
            Identity::new(summands.chain([-Product::of(sum)]))
        }))
    };
    let positive = |chosen| {
        lemma(Relation::Le, &|place| if place == chosen { Relation::Ne } else { Relation::Any })
    };
    let mut lemmas = cx.trichotomy(atom.poly);
    lemmas.push(lemma(Relation::Lt, &|_| Relation::Any)?);
    if atom.relation == Relation::Lt {
        return Ok(Replacement { formula: Formula::constant(false), lemmas });
    }
    if let Some(constant) = squares.iter().position(|square| square.base.is_constant()) {
        lemmas.push(positive(constant)?);
    } else {
        lemmas.push(lemma(Relation::Ne, &|_| Relation::Eq)?);
        for place in 0..squares.len() {
            lemmas.push(positive(place)?);
        }
    }
    let all_zero =
        Formula::and(squares.iter().map(|square| Formula::atom(&square.base, Relation::Eq)));
    Ok(Replacement { formula: all_zero.negated_if(atom.relation == Relation::Gt), lemmas })
}
