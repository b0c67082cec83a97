//! A problem as linear constraints on columns, each a variable, a product or a square.
//!
//! Every node stands for a polynomial in the problem's variables. So what is derived about nodes is
//! a fact about those polynomials, and a proof needs no new variable.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::num::{FloatInterval, Int, Rational, RationalExt};
use crate::poly::{Monomial, Poly, Var};

/// Longer coefficients would overflow a float in a product.
const MAX_BITS: u64 = 450;
const MAX_COLUMNS: usize = 600;

pub struct Node {
    pub poly: Poly,
    /// The nodes of columns, with their coefficients. A column has only itself.
    pub terms: Vec<(usize, Int)>,
    pub constant: Int,
    /// The same, and then the constant.
    pub floats: (Vec<(usize, FloatInterval)>, FloatInterval),
    pub column: Option<usize>,
    /// The coordinates that it depends on. They are the first nodes.
    pub support: Vec<usize>,
}

/// The node `whole` is the product of two, which for a square are the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Link {
    pub whole: usize,
    pub factors: [usize; 2],
}

impl Link {
    pub fn is_square(self) -> bool {
        self.factors[0] == self.factors[1]
    }
}

/// A sum of multiples of columns, and a constant.
#[derive(Clone, Default)]
pub struct Linear {
    pub terms: BTreeMap<usize, Rational>,
    pub constant: Rational,
}

impl Linear {
    pub fn number(constant: Rational) -> Self {
        Linear { constant, terms: BTreeMap::new() }
    }

    pub fn plus(mut self, factor: &Rational, other: &Linear) -> Self {
        for (&node, coefficient) in &other.terms {
            *self.terms.entry(node).or_default() += factor * coefficient;
        }
        self.terms.retain(|_, coefficient| !coefficient.is_zero());
        self.constant += factor * &other.constant;
        self
    }

    pub fn times(&self, factor: &Rational) -> Self {
        Linear::default().plus(factor, self)
    }
}

#[derive(Default)]
pub struct Lifting {
    pub vars: Vec<Var>,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    /// The node of each column.
    pub columns: Vec<usize>,
    by_poly: FxHashMap<Poly, usize>,
    sums: FxHashMap<(Vec<(usize, Int)>, Int), usize>,
}

impl Lifting {
    pub fn new(vars: &[Var]) -> Result<Self, Stopped> {
        let mut lifting = Lifting { vars: vars.into(), ..Lifting::default() };
        for (at, &var) in vars.iter().enumerate() {
            lifting.column(Poly::var(var), vec![at])?;
        }
        Ok(lifting)
    }

    fn push(
        &mut self,
        poly: Poly,
        terms: Vec<(usize, Int)>,
        constant: Int,
        support: Vec<usize>,
    ) -> usize {
        let floats =
            (terms.iter().map(|(node, c)| (*node, c.into())).collect(), (&constant).into());
        self.nodes.push(Node { poly, terms, constant, floats, column: None, support });
        self.nodes.len() - 1
    }

    fn column(&mut self, poly: Poly, support: Vec<usize>) -> Result<usize, Stopped> {
        if let Some(&node) = self.by_poly.get(&poly) {
            return Ok(node);
        } else if self.columns.len() == MAX_COLUMNS {
            return Err(Stopped::TooLarge);
        }
        let node = self.push(poly.clone(), vec![(self.nodes.len(), Int::ONE)], Int::ZERO, support);
        self.nodes[node].column = Some(self.columns.len());
        self.columns.push(node);
        self.by_poly.insert(poly, node);
        Ok(node)
    }

    fn support(&self, nodes: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut support: Vec<_> = nodes.flat_map(|node| self.nodes[node].support.clone()).collect();
        support.sort_unstable();
        support.dedup();
        support
    }

    /// A node, and the positive number that `linear` is times it.
    pub fn node(&mut self, linear: &Linear, budget: &Budget) -> Result<(usize, Rational), Stopped> {
        let all = || linear.terms.values().chain([&linear.constant]);
        let scale = Rational::new(
            all().fold(Int::ZERO, |gcd, c| gcd.gcd(c.numer())).max(Int::ONE),
            all().fold(Int::ONE, |lcm, c| lcm.lcm(c.denom())),
        );
        let whole = |c: &Rational| (c / &scale).to_integer();
        let terms: Vec<_> = linear.terms.iter().map(|(&node, c)| (node, whole(c))).collect();
        let key = (terms, whole(&linear.constant));
        if let ([(node, factor)], true) = (&key.0[..], key.1.is_zero())
            && factor.is_one()
        {
            return Ok((*node, scale));
        } else if let Some(&node) = self.sums.get(&key) {
            return Ok((node, scale));
        } else if key.0.iter().map(|(_, c)| c).chain([&key.1]).any(|c| c.bits() > MAX_BITS) {
            return Err(Stopped::TooLarge);
        }
        let mut summands = Poly::constant(key.1.clone()).terms().to_vec();
        for (node, coefficient) in &key.0 {
            budget.spend(100 + 10 * self.nodes[*node].poly.weight())?;
            summands.extend_from_slice(self.nodes[*node].poly.scale(coefficient).terms());
        }
        let support = self.support(key.0.iter().map(|(node, _)| *node));
        let node = self.push(Poly::from_terms(summands), key.0.clone(), key.1.clone(), support);
        self.sums.insert(key, node);
        Ok((node, scale))
    }

    /// As [`node`](Self::node), with the sign that lets `linear` and its negative share one.
    pub fn shared_node(
        &mut self,
        linear: &Linear,
        budget: &Budget,
    ) -> Result<(usize, Rational), Stopped> {
        let sign = linear.terms.values().next().map_or(Rational::one(), Rational::signum);
        self.node(&linear.times(&sign), budget).map(|(node, scale)| (node, scale * sign))
    }

    pub fn linear(&self, node: usize) -> Linear {
        let Node { terms, constant, .. } = &self.nodes[node];
        let terms = terms.iter().map(|(node, c)| (*node, Rational::int(c.clone()))).collect();
        Linear { terms, constant: Rational::int(constant.clone()) }
    }

    pub fn product(&mut self, a: &Linear, b: &Linear, budget: &Budget) -> Result<Linear, Stopped> {
        if a.terms.is_empty() || b.terms.is_empty() {
            return Ok(if a.terms.is_empty() {
                b.times(&a.constant)
            } else {
                a.times(&b.constant)
            });
        }
        let ((a, first), (b, second)) =
            (self.shared_node(a, budget)?, self.shared_node(b, budget)?);
        let poly = self.nodes[a].poly.times(&self.nodes[b].poly, budget)?;
        let whole = self.column(poly, self.support([a, b].into_iter()))?;
        let link = Link { whole, factors: [a.min(b), a.max(b)] };
        budget.spend(50 + self.links.len() / 4)?;
        if !self.links.contains(&link) && whole != a && whole != b {
            self.links.push(link);
        }
        Ok(self.linear(whole).times(&(first * second)))
    }

    pub fn power(
        &mut self,
        base: &Linear,
        exponent: u32,
        budget: &Budget,
    ) -> Result<Linear, Stopped> {
        if exponent <= 1 {
            return Ok(if exponent == 1 { base.clone() } else { Linear::number(Rational::one()) });
        }
        Int::check_size(
            base.terms
                .values()
                .chain([&base.constant])
                .map(|c| c.bits() * u64::from(exponent))
                .sum(),
        )?;
        let lower = self.power(
            base,
            if exponent.is_multiple_of(2) { exponent / 2 } else { exponent - 1 },
            budget,
        )?;
        self.product(&lower, if exponent.is_multiple_of(2) { &lower } else { base }, budget)
    }

    pub fn has(&self, monomial: &Monomial) -> bool {
        self.by_poly.contains_key(&Poly::term(monomial.clone(), Int::ONE))
    }

    /// `poly` as a sum of monomials. All of its variables must be coordinates.
    pub fn expanded(&mut self, poly: &Poly, budget: &Budget) -> Result<Linear, Stopped> {
        let mut sum = Linear::default();
        for (monomial, coefficient) in poly.terms() {
            let mut product = Linear::number(Rational::one());
            if let Some(&node) = self.by_poly.get(&Poly::term(monomial.clone(), Int::ONE)) {
                product = self.linear(node);
            } else {
                for (var, exponent) in monomial.powers() {
                    let base =
                        self.linear(self.vars.binary_search(&var).map_err(|_| Stopped::TooLarge)?);
                    let power = self.power(&base, exponent, budget)?;
                    product = self.product(&product, &power, budget)?;
                }
            }
            budget.spend(50 + sum.terms.len())?;
            sum = sum.plus(&Rational::int(coefficient.clone()), &product);
        }
        Ok(sum)
    }
}
