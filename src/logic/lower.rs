//! From terms to formulas: multiplies out the arithmetic, and names what is not polynomial.
//!
//! Each shared subterm is lowered once. A product that would be too large to expand gets variables
//! for its operands, so a small shared term never becomes a huge polynomial. The result depends on
//! the term alone, which lets the checker lower a problem afresh and meet the same formulas.

use std::cell::RefCell;

use num_integer::Integer;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::num::{Int, Rational};
use crate::poly::{Poly, Var};

use super::{Definition, Formula, Op, Relation, Scaled, Sort, Term, Vars};

/// The most pairs of terms that one product of two sums may multiply.
const MAX_PRODUCT_PAIRS: usize = 1 << 18;
const MAX_PRODUCT_DEGREE: u64 = 1 << 15;
/// Both operands of a product may not have coefficients this long.
const MAX_OPERAND_BITS: u64 = 1 << 17;

/// Lowers terms over one table of variables.
pub struct Lowering<'a> {
    vars: &'a Vars,
    budget: &'a Budget,
    pub(super) reals: FxHashMap<Term, Scaled>,
    pub(super) formulas: FxHashMap<Term, Formula>,
    pub(super) subterms: RefCell<Vec<Var>>,
}

impl<'a> Lowering<'a> {
    pub fn new(vars: &'a Vars, budget: &'a Budget) -> Self {
        let (reals, formulas, subterms) = Default::default();
        Lowering { vars, budget, reals, formulas, subterms }
    }

    /// Lowers a Boolean term.
    pub fn formula(&mut self, term: &Term) -> Result<Formula, Stopped> {
        self.lower_all(std::slice::from_ref(term))?;
        Ok(self.formulas[term].clone())
    }

    /// Lowers a real term.
    pub fn real(&mut self, term: &Term) -> Result<Scaled, Stopped> {
        self.lower_all(std::slice::from_ref(term))?;
        Ok(self.reals[term].clone())
    }

    /// Lowers `roots` together, so that what they share is lowered once.
    pub(super) fn lower_all(&mut self, roots: &[Term]) -> Result<(), Stopped> {
        let is_new =
            |term: &&Term| !self.formulas.contains_key(term) && !self.reals.contains_key(term);
        let order = super::postorder(roots.iter().filter(is_new), |&term| {
            term.operands().iter().filter(is_new)
        });
        let mut uses: FxHashMap<&Term, Uses> = FxHashMap::default();
        for root in roots {
            uses.entry(root).or_default().add(false);
        }
        for term in &order {
            self.budget.spend(10)?;
            for operand in term.operands().iter().filter(|term| term.sort() == Sort::Real) {
                uses.entry(operand).or_default().add(is_sum(term));
            }
        }
        for term in order {
            self.budget.spend(50)?;
            if is_sum(term) && uses[term].only_by_one_sum {
                continue;
            }
            let operands = self.operands(term);
            if term.sort() == Sort::Bool {
                let formula = self.connective(term);
                self.formulas.insert(term.clone(), formula);
            } else {
                let value = if is_sum(term) { self.sum(&operands)? } else { self.operation(term)? };
                self.reals.insert(term.clone(), value);
            }
            for (operand, _) in operands {
                if uses.get_mut(operand).is_some_and(Uses::finish_one) {
                    self.reals.remove(operand);
                }
            }
        }
        Ok(())
    }

    /// The real operands of `term`, and whether each is subtracted. It looks through the sums that
    /// were skipped, so that a long chain of them takes linear time.
    fn operands<'t>(&self, term: &'t Term) -> Vec<(&'t Term, bool)> {
        let mut found = Vec::new();
        let mut stack = vec![(term, false)];
        while let Some((parent, negative)) = stack.pop() {
            let negative = negative != (*parent.op() == Op::Neg);
            for operand in parent.operands().iter().filter(|term| term.sort() == Sort::Real) {
                let skipped = is_sum(operand) && !self.reals.contains_key(operand);
                if skipped { &mut stack } else { &mut found }.push((operand, negative));
            }
        }
        found
    }

    fn sum(&self, summands: &[(&Term, bool)]) -> Result<Scaled, Stopped> {
        let denominator =
            summands.iter().fold(Int::one(), |lcm, (t, _)| lcm.lcm(self.reals[*t].denominator()));
        let mut terms = Vec::new();
        for &(summand, negative) in summands {
            let value = &self.reals[summand];
            self.budget.spend(value.numerator().len() * (10 + bits(value) as usize / 256))?;
            let scale = &denominator / value.denominator();
            let scale = if negative { -scale } else { scale };
            terms.extend(value.numerator().terms().iter().map(|(m, c)| (m.clone(), c * &scale)));
        }
        Ok(Scaled::new(Poly::from_terms(terms), denominator))
    }

    fn operation(&self, term: &Term) -> Result<Scaled, Stopped> {
        let real = |index: usize| &self.reals[&term.operands()[index]];
        let choose =
            |relation, a: &Scaled, b: &Scaled| self.ite(Formula::atom(&a.minus(b), relation), a, b);
        Ok(match term.op() {
            Op::Number(value) => value.into(),
            Op::Var(var, _) => (*var).into(),
            Op::Mul => (0..term.operands().len())
                .try_fold(Poly::one().into(), |product, index| {
                    self.product(&product, real(index))
                })?,
            Op::Pow(exponent) => self.power(real(0), *exponent)?,
            Op::Div => match real(1).as_constant().filter(|divisor| !divisor.is_zero()) {
                Some(divisor) => self.product(real(0), &(&divisor.recip()).into())?,
                None => self.name(Definition::Quotient(real(0).clone(), real(1).clone())),
            },
            Op::Sqrt => self.name(Definition::Sqrt(real(0).clone())),
            Op::Radical(radical) => self.name(Definition::Radical(real(0).clone(), *radical)),
            Op::Algebraic(root) => self.name(Definition::Algebraic(root.clone())),
            Op::Abs => choose(Relation::Ge, real(0), &real(0).times(&-Rational::one())),
            Op::Min => choose(Relation::Le, real(0), real(1)),
            Op::Max => choose(Relation::Ge, real(0), real(1)),
            Op::Ite => self.ite(self.formulas[&term.operands()[0]].clone(), real(1), real(2)),
            op => unreachable!("{op:?} is a sum or is Boolean"),
        })
    }

    fn connective(&self, term: &Term) -> Formula {
        let operands = term.operands();
        let formula = |index: usize| self.formulas[&operands[index]].clone();
        match term.op() {
            Op::Truth(truth) => Formula::constant(*truth),
            Op::Var(var, _) => Formula::boolean(*var),
            Op::Compare(relation) => {
                Formula::atom(&self.reals[&operands[0]].minus(&self.reals[&operands[1]]), *relation)
            }
            Op::Not => !formula(0),
            Op::And => Formula::and((0..operands.len()).map(formula)),
            Op::Or => Formula::or((0..operands.len()).map(formula)),
            Op::Implies => Formula::or([!formula(0), formula(1)]),
            Op::Iff => Formula::iff(formula(0), formula(1)),
            Op::Ite => Formula::ite(formula(0), formula(1), formula(2)),
            Op::Exists(bound) => self.vars.exists(bound, formula(0)),
            Op::Forall(bound) => !self.vars.exists(bound, !formula(0)),
            op => unreachable!("{op:?} is real"),
        }
    }

    fn name(&self, definition: Definition) -> Scaled {
        let var = self.vars.subterm(definition);
        self.subterms.borrow_mut().push(var);
        var.into()
    }

    fn ite(&self, condition: Formula, then: &Scaled, otherwise: &Scaled) -> Scaled {
        let (then, otherwise) =
            (&self.under(&condition, then), &self.under(&!&condition, otherwise));
        match condition.as_constant() {
            Some(false) => otherwise.clone(),
            None if then != otherwise => {
                self.name(Definition::Ite(condition, then.clone(), otherwise.clone()))
            }
            _ => then.clone(),
        }
    }

    /// `value`, or its branch if it is itself an `ite` on a condition that is `known`.
    fn under(&self, known: &Formula, value: &Scaled) -> Scaled {
        if let [var] = value.numerator().vars()[..]
            && *value == var.into()
            && let Some(Definition::Ite(condition, then, otherwise)) =
                self.vars.definition(var).as_deref()
            && condition.positive() == known.positive()
        {
            return if condition == known { then } else { otherwise }.clone();
        }
        value.clone()
    }

    fn product(&self, a: &Scaled, b: &Scaled) -> Result<Scaled, Stopped> {
        let (p, q) = (a.numerator(), b.numerator());
        let too_large = (p.len().min(q.len()) > 1 && p.len() * q.len() > MAX_PRODUCT_PAIRS)
            || u64::from(p.degree()) + u64::from(q.degree()) > MAX_PRODUCT_DEGREE
            || bits(a).min(bits(b)) > MAX_OPERAND_BITS;
        if too_large {
            let [a, b] = [a, b].map(|operand| self.name(Definition::Poly(operand.clone())));
            return Ok((a.numerator() * b.numerator()).into());
        }
        Ok(Scaled::new(p.times(q, self.budget)?, a.denominator() * b.denominator()))
    }

    fn power(&self, base: &Scaled, exponent: u32) -> Result<Scaled, Stopped> {
        let mut result = Scaled::from(Poly::one());
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            result = self.product(&result, &result)?;
            if exponent >> bit & 1 == 1 {
                result = self.product(&result, base)?;
            }
        }
        Ok(result)
    }
}

/// How a subterm is used by the terms that are still to be lowered.
#[derive(Default)]
struct Uses {
    left: usize,
    only_by_one_sum: bool,
}

impl Uses {
    fn add(&mut self, by_sum: bool) {
        self.left += 1;
        self.only_by_one_sum = by_sum && self.left == 1;
    }

    /// Whether that was the last use.
    fn finish_one(&mut self) -> bool {
        self.left -= 1;
        self.left == 0
    }
}

fn is_sum(term: &Term) -> bool {
    matches!(term.op(), Op::Add | Op::Neg)
}

fn bits(value: &Scaled) -> u64 {
    let coefficients = value.numerator().terms().iter().map(|(_, c)| c);
    coefficients.chain([value.denominator()]).map(Int::bits).max().unwrap_or(0)
}
