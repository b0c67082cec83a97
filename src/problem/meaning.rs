//! What an infix expression means: its term, and the provisos under which that is defined.

use std::sync::Arc;

use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use crate::logic::{Op, Radical, Relation, Sort, Term, Vars};
use crate::num::{Int, Rational, RationalExt};
use crate::poly::Var;

use super::smtlib::constant;
use super::smtlib::operator::{compare, conjunction};
use super::{Diagnostic, Expression, Item, MAX_EXPONENT, Shorthand, Span};

/// A term, and what must hold for it to be defined.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub term: Term,
    /// That its denominators are not zero and its radicands not negative, wherever they are evaluated.
    pub conditions: Vec<Term>,
}

impl Reading {
    /// The formula as a goal: it holds, and is defined.
    pub fn asserted(&self) -> Term {
        conjunction([&self.term].into_iter().chain(&self.conditions).cloned().collect())
    }

    /// The goal that is unsatisfiable when the formula holds wherever it is defined.
    pub fn denied(&self) -> Term {
        let term = Term::new(Op::Not, [self.term.clone()]);
        Reading { term, conditions: self.conditions.clone() }.asserted()
    }
}

impl Expression {
    /// The term of sort `sort` that it stands for. `resolve` gets each name with the sort that its
    /// place calls for. Bound variables go in `vars`, and without that there may be no quantifier.
    pub fn read(
        &self,
        vars: Option<&Vars>,
        sort: Sort,
        resolve: impl FnMut(&str, Sort, &Span) -> Result<Term, Diagnostic>,
    ) -> Result<Reading, Diagnostic> {
        let mut reader =
            Reader { resolve, vars, bound: FxHashMap::default(), conditions: Vec::new(), work: 0 };
        let mut sorts = self.sorts(sort).into_iter();
        let operand = self.fold(|item, span, operands| {
            let wanted = sorts.next().unwrap_or(sort);
            let operand = reader.operand(item, span, wanted, operands)?;
            match (wanted, operand.term.sort()) {
                (Sort::Bool, Sort::Real) => {
                    Err(Diagnostic::placed("expected a formula, found a term", span)
                        .help("compare it with something, as in `x > 0`"))
                }
                (Sort::Real, Sort::Bool) => {
                    Err(Diagnostic::placed("expected a term, found a formula", span))
                }
                _ => Ok(operand),
            }
        })?;
        Ok(Reading { term: operand.term, conditions: reader.conditions })
    }

    /// The sort that each item's place calls for.
    fn sorts(&self, whole: Sort) -> Vec<Sort> {
        let (mut pending, mut sorts) = (vec![whole], Vec::new());
        for (item, _) in self.0.iter().rev() {
            let sort = pending.pop().unwrap_or(whole);
            match item {
                Item::Quantifier(..) => pending.push(Sort::Bool),
                Item::Expand(Shorthand::Instance { keys, .. }, _) => {
                    pending.extend(keys.iter().map(Term::sort))
                }
                Item::Apply(Op::Ite, _) => pending.extend([Sort::Bool, sort, sort]),
                Item::Apply(Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff, arity) => {
                    pending.extend(vec![Sort::Bool; *arity]);
                }
                _ => pending.extend(vec![Sort::Real; item.arity()]),
            }
            sorts.push(sort);
        }
        sorts.reverse();
        sorts
    }
}

struct Reader<'a, F> {
    resolve: F,
    vars: Option<&'a Vars>,
    /// By their places in the text. The first use gives each its sort.
    bound: FxHashMap<usize, (Var, Sort)>,
    conditions: Vec<Term>,
    /// What the shorthands have cost.
    work: usize,
}

struct Operand {
    term: Term,
    /// Whether it has no variable.
    is_closed: bool,
    span: Span,
    /// Where its own conditions start among the reader's.
    conditions: usize,
}

impl Operand {
    fn constant(&self) -> Option<Rational> {
        self.is_closed.then(|| constant(&self.term))?
    }
}

impl<F: FnMut(&str, Sort, &Span) -> Result<Term, Diagnostic>> Reader<'_, F> {
    fn operand(
        &mut self,
        item: &Item,
        span: &Span,
        sort: Sort,
        operands: Vec<Operand>,
    ) -> Result<Operand, Diagnostic> {
        let conditions = operands.first().map_or(self.conditions.len(), |first| first.conditions);
        let is_closed = !matches!(
            item,
            Item::Name(_)
                | Item::Bound(..)
                | Item::Expand(
                    Shorthand::Parameter(_) | Shorthand::Instance { is_closed: false, .. },
                    _
                )
        ) && operands.iter().all(|o| o.is_closed);
        let mut terms = operands.iter().map(|operand| operand.term.clone());
        let ops: Vec<_> = operands.iter().map(|operand| operand.term.op()).collect();
        let term = match (item, &ops[..]) {
            (Item::Number(value), _) => Term::number(value.clone()),
            (Item::Name(name), _) => (self.resolve)(name, sort, span)?,
            (Item::Bound(place, name), _) => {
                let vars = self
                    .vars
                    .ok_or_else(|| Diagnostic::placed("no variable can be bound here", span))?;
                let (var, sort) =
                    *self.bound.entry(*place).or_insert_with(|| (vars.bind(name, sort), sort));
                Term::var(var, sort)
            }
            (Item::Quantifier(is_universal, names), _) => {
                self.quantify(*is_universal, names, &operands[0])
            }
            (Item::Expand(shorthand, _), _) => {
                let (terms, given) = (terms.collect::<Vec<_>>(), &self.conditions[conditions..]);
                let reading = shorthand.expand(&terms, given, &mut self.work);
                let reading = reading.map_err(|error| error.at(span.clone()))?;
                self.conditions.extend(reading.conditions);
                reading.term
            }
            (Item::Apply(Op::Sqrt, _), _) => self.root(&operands[0], 2)?,
            (Item::Apply(Op::Radical(radical), _), _) => self.root(&operands[0], radical.index)?,
            (Item::Within([above, below]), _) => {
                let [term, low, high] = [0, 1, 2].map(|at| &operands[at].term);
                conjunction(vec![compare(*above, low, term), compare(*below, term, high)])
            }
            (Item::Apply(Op::Neg, _), [Op::Number(value)]) => Term::number(-value),
            (Item::Apply(Op::Div, _), [Op::Number(a), Op::Number(b)]) if !b.is_zero() => {
                Term::number(a / b)
            }
            (Item::Apply(op @ (Op::Min | Op::Max), _), _) => {
                let first = terms.next().expect("the reader counts operands");
                terms.fold(first, |left, right| Term::new(op.clone(), [left, right]))
            }
            (Item::Apply(op, _), _) => {
                match op {
                    Op::Div => self.require(&operands[1], Relation::Ne)?,
                    Op::Ite => self.guard_branches(&operands),
                    _ => {}
                }
                Term::new(op.clone(), terms)
            }
            (Item::Power, _) => self.power(&operands[0], &operands[1])?,
            (Item::Chain(relations), _) => {
                let links = relations.iter().zip(operands.windows(2));
                conjunction(
                    links.map(|(r, ends)| compare(*r, &ends[0].term, &ends[1].term)).collect(),
                )
            }
        };
        Ok(Operand { term, is_closed, span: span.clone(), conditions })
    }

    /// The conditions that mention one of its variables restrict their range.
    fn quantify(&mut self, is_universal: bool, names: &[(usize, String)], body: &Operand) -> Term {
        let bound: Arc<[Var]> =
            names.iter().filter_map(|(place, _)| Some(self.bound.remove(place)?.0)).collect();
        let is_bound = |term: &&Term| matches!(term.op(), Op::Var(var, _) if bound.contains(var));
        let is_own = |condition: &mut Term| Term::subterms([&*condition]).iter().any(is_bound);
        let range: Vec<_> = self.conditions.extract_if(body.conditions.., is_own).collect();
        let link = if is_universal { Op::Implies } else { Op::And };
        let body = match range.is_empty() {
            true => body.term.clone(),
            false => Term::new(link, [conjunction(range), body.term.clone()]),
        };
        if bound.is_empty() {
            body
        } else {
            Term::new(if is_universal { Op::Forall } else { Op::Exists }(bound), [body])
        }
    }

    /// Makes the conditions of each branch of an `ite` hold only where that branch is taken.
    fn guard_branches(&mut self, operands: &[Operand]) {
        let otherwise = self.conditions.split_off(operands[2].conditions);
        let then = self.conditions.split_off(operands[1].conditions);
        let test = &operands[0].term;
        for (taken, needed) in
            [(test.clone(), then), (Term::new(Op::Not, [test.clone()]), otherwise)]
        {
            let guarded = |condition| Term::new(Op::Implies, [taken.clone(), condition]);
            self.conditions.extend(needed.into_iter().map(guarded));
        }
    }

    fn require(&mut self, operand: &Operand, relation: Relation) -> Result<(), Diagnostic> {
        match operand.constant() {
            Some(value) if relation.holds(value.sign()) => {}
            Some(value) if value.is_zero() => {
                return Err(Diagnostic::placed("division by zero", &operand.span));
            }
            Some(_) => {
                return Err(Diagnostic::placed("even root of a negative number", &operand.span));
            }
            None => self.conditions.push(compare(
                relation,
                &operand.term,
                &Term::number(Rational::zero()),
            )),
        }
        Ok(())
    }

    fn root(&mut self, radicand: &Operand, index: u32) -> Result<Term, Diagnostic> {
        if index.is_multiple_of(2) {
            self.require(radicand, Relation::Ge)?;
        }
        let op = if index == 2 { Op::Sqrt } else { Op::Radical(Radical::real(index)) };
        Ok(Term::new(op, [radicand.term.clone()]))
    }

    /// `t^(p/q)`, in lowest terms, is the `p`th power of the `q`th root.
    fn power(&mut self, base: &Operand, exponent: &Operand) -> Result<Term, Diagnostic> {
        let refusal = || {
            let message =
                format!("an exponent must be a fraction of integers up to {MAX_EXPONENT}");
            Diagnostic::placed(message, &exponent.span)
        };
        let value = exponent.constant().ok_or_else(refusal)?;
        let size = |n: &Int| magnitude(&n.clone().into()).map_err(|_| refusal());
        let power = match (size(value.numer())?, size(value.denom())?) {
            (times, 1) => Term::new(Op::Pow(times), [base.term.clone()]),
            (1, index) => self.root(base, index)?,
            (times, index) => Term::new(Op::Pow(times), [self.root(base, index)?]),
        };
        if !value.is_negative() {
            return Ok(power);
        }
        self.require(base, Relation::Ne)?;
        Ok(Term::new(Op::Div, [Term::number(Rational::one()), power]))
    }
}

pub fn magnitude(exponent: &Rational) -> Result<u32, String> {
    let magnitude = exponent.numer().abs().to_u32().filter(|_| exponent.is_integer());
    let refusal = || format!("an exponent must be an integer up to {MAX_EXPONENT}");
    magnitude.filter(|magnitude| *magnitude <= MAX_EXPONENT).ok_or_else(refusal)
}
