//! Adds terms to a network as the user wrote them. `(x - y)^2` is plainly not negative, and its
//! expansion is not.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_traits::{One, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::logic::{Lowering, Op, Term, Vars};
use crate::num::{Int, Rational, RationalExt};
use crate::poly::Poly;

use super::network::{Network, Node, Operation, without_constant};

/// A number times a node, or a number alone.
#[derive(Clone)]
struct Multiple {
    scale: Rational,
    node: Option<Node>,
}

/// An operand, and whether it is negated.
type Operand<'t> = (&'t Term, bool);

impl Network {
    /// Links the subterms of those comparisons that hold a product or a power of a sum. Each link
    /// is an identity of polynomials, so the network stays sound if the budget stops this halfway.
    pub fn add_written(
        &mut self,
        comparisons: &[&Term],
        vars: &Vars,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let nested = nested_terms(comparisons, budget)?;
        let mut lowering = Lowering::new(vars, budget);
        let mut values: FxHashMap<&Term, Multiple> = FxHashMap::default();
        let roots = comparisons.iter().rev().filter(|term| nested.contains(*term));
        let mut stack: Vec<(&Term, Option<Vec<Operand>>)> = roots.map(|&t| (t, None)).collect();
        while let Some((term, operands)) = stack.pop() {
            if values.contains_key(term) {
                continue;
            }
            let Some(operands) = operands else {
                let operands = flat_operands(term, budget)?;
                let below: Vec<_> = operands.iter().map(|&(operand, _)| (operand, None)).collect();
                stack.push((term, Some(operands)));
                stack.extend(below);
                continue;
            };
            let operands = operands.iter().map(|&(operand, negated)| {
                let Multiple { scale, node } = values[operand].clone();
                Multiple { scale: if negated { -scale } else { scale }, node }
            });
            let mut operands: Vec<_> = operands.collect();
            let value = match (term.op(), &mut operands[..]) {
                (Op::Number(number), _) => Multiple { scale: number.clone(), node: None },
                (Op::Add | Op::Neg | Op::Compare(_), _) => self.sum(operands, budget)?,
                (Op::Mul, _) => self.product(operands, 1, budget)?,
                (Op::Pow(exponent), _) => self.product(operands, *exponent, budget)?,
                (Op::Div, [_, Multiple { scale, node: None }]) if !scale.is_zero() => {
                    *scale = scale.recip();
                    self.product(operands, 1, budget)?
                }
                _ => self.leaf(term, &mut lowering, budget)?,
            };
            values.insert(term, value);
        }
        Ok(())
    }

    fn leaf(
        &mut self,
        term: &Term,
        lowering: &mut Lowering,
        budget: &Budget,
    ) -> Result<Multiple, Stopped> {
        let value = lowering.real(term)?;
        if !value.numerator().is_constant() {
            self.expand(without_constant(value.numerator()).1, budget)?;
        }
        Ok(self.multiple(value.numerator(), value.denominator()))
    }

    fn multiple(&mut self, numerator: &Poly, denominator: &Int) -> Multiple {
        let (unit, node) = match numerator.as_constant() {
            Some(constant) => (constant, None),
            None => {
                let (unit, primitive) = numerator.primitive();
                (unit, Some(self.node(primitive)))
            }
        };
        Multiple { scale: Rational::new(unit, denominator.clone()), node }
    }

    fn sum(&mut self, operands: Vec<Multiple>, budget: &Budget) -> Result<Multiple, Stopped> {
        let mut denominator = Int::one();
        for operand in &operands {
            budget.spend(20 + denominator.words())?;
            denominator = denominator.lcm(operand.scale.denom());
        }
        let mut summands: BTreeMap<Option<Node>, Int> = BTreeMap::new();
        for Multiple { scale, node } in operands {
            *summands.entry(node).or_default() += scale.numer() * (&denominator / scale.denom());
        }
        let constant = summands.remove(&None).unwrap_or_default();
        let summands = summands.into_iter().filter(|(_, coefficient)| !coefficient.is_zero());
        let summands: Vec<_> = summands.filter_map(|(node, c)| Some((node?, c))).collect();
        let mut terms = Poly::constant(constant.clone()).terms().to_vec();
        for (node, coefficient) in &summands {
            budget.spend(20 * self.polys[*node].weight())?;
            terms.extend_from_slice(self.polys[*node].scale(coefficient).terms());
        }
        let value = self.multiple(&Poly::from_terms(terms), &denominator);
        if let Some(whole) = value.node {
            let unit = value.scale.numer() * (denominator / value.scale.denom());
            self.link_sum((whole, unit), summands, constant);
        }
        Ok(value)
    }

    /// The product of `operands`, to the power `exponent`.
    fn product(
        &mut self,
        operands: Vec<Multiple>,
        exponent: u32,
        budget: &Budget,
    ) -> Result<Multiple, Stopped> {
        let mut scale = Rational::one();
        let mut exponents: BTreeMap<Node, u32> = BTreeMap::new();
        for operand in operands {
            let power = |n: &Int| n.power(exponent, budget);
            scale *=
                Rational::new_raw(power(operand.scale.numer())?, power(operand.scale.denom())?);
            budget.spend(20 + scale.bits() as usize)?;
            if let Some(node) = operand.node.filter(|_| exponent > 0) {
                *exponents.entry(node).or_default() += exponent;
            }
        }
        if exponents.is_empty() || scale.is_zero() {
            return Ok(Multiple { scale, node: None });
        }
        let (mut factors, mut product) = (Vec::new(), Poly::one());
        for (base, exponent) in exponents {
            let power = self.polys[base].pow(exponent, budget)?;
            product = product.times(&power, budget)?;
            budget.spend(40 + 5 * product.weight())?;
            let power = self.node(power);
            self.link(power, vec![base], Operation::Power(exponent));
            factors.push(power);
        }
        let whole = self.node(product);
        if factors.iter().collect::<FxHashSet<_>>().len() == factors.len() {
            self.link(whole, factors, Operation::Product);
        }
        Ok(Multiple { scale, node: Some(whole) })
    }
}

/// The operands of an arithmetic operation, looking through nested ones of the same kind.
fn flat_operands<'t>(term: &'t Term, budget: &Budget) -> Result<Vec<Operand<'t>>, Stopped> {
    let joins: fn(&Op) -> bool = match term.op() {
        Op::Add | Op::Neg | Op::Compare(_) => |op| matches!(op, Op::Add | Op::Neg),
        Op::Mul => |op| *op == Op::Mul,
        Op::Pow(_) | Op::Div => |_| false,
        _ => return Ok(Vec::new()),
    };
    let (mut found, mut opened) = (Vec::new(), FxHashSet::default());
    let mut stack = vec![(term, false)];
    while let Some((parent, negated)) = stack.pop() {
        budget.spend(10 * parent.operands().len())?;
        for (place, operand) in parent.operands().iter().enumerate() {
            let flips = matches!((parent.op(), place), (Op::Neg, _) | (Op::Compare(_), 1));
            // Opening a shared subterm each time that it is met could take exponential time.
            let opens = joins(operand.op()) && opened.insert(operand);
            if opens { &mut stack } else { &mut found }.push((operand, negated != flips));
        }
    }
    Ok(found)
}

/// The subterms that hold a sum inside a product of unknowns, or inside a power.
fn nested_terms<'t>(roots: &[&'t Term], budget: &Budget) -> Result<FxHashSet<&'t Term>, Stopped> {
    let (mut varying, mut with_sum) = (FxHashSet::default(), FxHashSet::default());
    let mut nested = FxHashSet::default();
    for term in Term::subterms(roots.iter().copied()) {
        budget.spend(15)?;
        let count =
            |set: &FxHashSet<&Term>| term.operands().iter().filter(|t| set.contains(t)).count();
        let (unknowns, sums) = (count(&varying), count(&with_sum));
        if unknowns == 0 && !matches!(term.op(), Op::Var(..)) {
            continue;
        }
        varying.insert(term);
        if sums > 0 || *term.op() == Op::Add {
            with_sum.insert(term);
        }
        let multiplies = matches!((term.op(), unknowns), (Op::Pow(_), _) | (Op::Mul, 2..));
        if count(&nested) > 0 || (multiplies && sums > 0) {
            nested.insert(term);
        }
    }
    Ok(nested)
}
