//! Prints polynomials, formulas and definitions, by way of terms that mean the same.

use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use crate::logic::{Definition, Formula, Op, Relation, Scaled, Shape, Sort, Term, Vars};
use crate::num::{Int, Rational, RationalExt};
use crate::poly::{Monomial, Poly, Var};

use super::Printer;

impl Printer<'_> {
    pub fn vars(&self) -> &Vars {
        &self.vars
    }

    /// Prints these variables as their definitions.
    pub fn inlining(mut self, defined: &[Var]) -> Self {
        let mut defined = defined.to_vec();
        defined.sort_unstable();
        for var in defined {
            if let Some(definition) = self.vars.definition(var) {
                let term = self.definition_term(&definition);
                self.inlined.insert(var, term);
            }
        }
        self
    }

    pub fn poly(&self, poly: &Poly) -> String {
        self.sum(poly.terms(), &Int::one())
    }

    /// These terms in this order, each over `denominator`.
    pub fn sum(&self, terms: &[(Monomial, Int)], denominator: &Int) -> String {
        self.term(&self.sum_term(terms, denominator))
    }

    pub fn formula(&self, formula: &Formula) -> String {
        self.term(&self.formula_term(formula))
    }

    pub fn definition(&self, definition: &Definition) -> String {
        self.term(&self.definition_term(definition))
    }

    /// A term that means `formula`, with negations moved in as far as the atoms.
    pub fn formula_term(&self, formula: &Formula) -> Term {
        self.formula_terms(std::slice::from_ref(formula)).remove(0)
    }

    /// As [`formula_term`](Self::formula_term), for formulas that may share much.
    pub fn formula_terms(&self, formulas: &[Formula]) -> Vec<Term> {
        let below = |formula: &Formula| -> Vec<Formula> {
            let flip = |index| match formula.shape() {
                Shape::And(_) => formula.is_negated(),
                _ => formula.is_negated() && index > 0,
            };
            let operands = formula.operands().iter().enumerate();
            operands.map(|(index, operand)| operand.clone().negated_if(flip(index))).collect()
        };
        let mut terms: FxHashMap<Formula, Term> = FxHashMap::default();
        for formula in crate::logic::postorder(formulas.iter().cloned(), below) {
            let operands = below(&formula).into_iter().map(|operand| terms[&operand].clone());
            let negated = formula.is_negated();
            let signed = |term| if negated { Term::new(Op::Not, [term]) } else { term };
            let term = match formula.shape() {
                Shape::True => Term::new(Op::Truth(!negated), []),
                Shape::Bool(var) => signed(self.var_term(*var, Sort::Bool)),
                Shape::Sign(poly, sign) => {
                    let relation = Relation::from(*sign);
                    self.comparison(poly, if negated { !relation } else { relation })
                }
                Shape::Root(root) => {
                    // Lemmas alone hold these. The name says which root, and does not read back.
                    let name = format!("root {} of {}", root.index + 1, self.poly(&root.poly));
                    let bound = Term::var(self.vars.declare(&name, Sort::Real), Sort::Real);
                    let sides = [self.var_term(root.var, Sort::Real), bound];
                    signed(Term::new(Op::Compare(root.sign.into()), sides))
                }
                Shape::Exists(exists) => {
                    // What depends on a bound variable can only be written under its quantifier.
                    let outer = self.vars.support(exists.free.to_vec());
                    let defined = self.vars.definitions_under(Formula::vars([&exists.body]));
                    let inner =
                        defined.iter().map(|(var, _)| *var).filter(|var| !outer.contains(var));
                    let inner: Vec<_> =
                        inner.filter(|var| !self.inlined.contains_key(var)).collect();
                    let body = exists.body.clone().negated_if(negated);
                    let print = || self.clone().inlining(&inner).formula_term(&body);
                    let op = if negated { Op::Forall } else { Op::Exists };
                    Term::new(
                        op(exists.bound.iter().copied().collect()),
                        [stacker::maybe_grow(1 << 16, 1 << 20, print)],
                    )
                }
                Shape::And(_) => Term::new(if negated { Op::Or } else { Op::And }, operands),
                Shape::Iff(_) => Term::new(Op::Iff, operands),
                Shape::Ite(_) => Term::new(Op::Ite, operands),
            };
            terms.insert(formula, term);
        }
        formulas.iter().map(|formula| terms[formula].clone()).collect()
    }

    /// The constant goes on the right, and a bound on one monomial is solved for it.
    fn comparison(&self, poly: &Poly, relation: Relation) -> Term {
        let constant = poly.constant_term();
        let varying = &poly.terms()[..poly.len() - usize::from(!constant.is_zero())];
        let scale = if let [(_, only)] = varying { only.abs() } else { Int::one() };
        let right = Term::number(Rational::new(-constant, scale.clone()));
        Term::new(Op::Compare(relation), [self.sum_term(varying, &scale), right])
    }

    fn var_term(&self, var: Var, sort: Sort) -> Term {
        self.inlined.get(&var).cloned().unwrap_or_else(|| Term::var(var, sort))
    }

    fn sum_term(&self, terms: &[(Monomial, Int)], denominator: &Int) -> Term {
        let one_or = |op, mut operands: Vec<Term>| match operands.len() {
            1 => operands.remove(0),
            _ => Term::new(op, operands),
        };
        let summands = terms.iter().map(|(monomial, coefficient)| {
            let size = Rational::new(coefficient.abs(), denominator.clone());
            let number = (!size.is_one() || monomial.is_one()).then(|| Term::number(size));
            let powers = monomial.powers().map(|(var, exponent)| match exponent {
                1 => self.var_term(var, Sort::Real),
                _ => Term::new(Op::Pow(exponent), [self.var_term(var, Sort::Real)]),
            });
            let product = one_or(Op::Mul, number.into_iter().chain(powers).collect());
            if coefficient.is_negative() { Term::new(Op::Neg, [product]) } else { product }
        });
        match terms {
            [] => Term::number(Rational::zero()),
            _ => one_or(Op::Add, summands.collect()),
        }
    }

    fn definition_term(&self, definition: &Definition) -> Term {
        let of = |value: &Scaled| self.sum_term(value.numerator().terms(), value.denominator());
        match definition {
            Definition::Poly(value) => of(value),
            Definition::Quotient(a, b) => Term::new(Op::Div, [of(a), of(b)]),
            Definition::Sqrt(radicand) => Term::new(Op::Sqrt, [of(radicand)]),
            Definition::Radical(a, radical) => Term::new(Op::Radical(*radical), [of(a)]),
            Definition::Algebraic(root) => Term::new(Op::Algebraic(root.clone()), []),
            Definition::Formula(formula) => self.formula_term(formula),
            Definition::Ite(condition, a, b) => {
                let when = |relation| *condition == Formula::atom(&a.minus(b), relation);
                if when(Relation::Ge) && *b == a.times(&Rational::int(-1)) {
                    Term::new(Op::Abs, [of(a)])
                } else if when(Relation::Ge) || when(Relation::Le) {
                    Term::new(if when(Relation::Ge) { Op::Max } else { Op::Min }, [of(a), of(b)])
                } else {
                    Term::new(Op::Ite, [self.formula_term(condition), of(a), of(b)])
                }
            }
        }
    }
}
