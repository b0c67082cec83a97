//! Polynomials as a graph of sums, products and powers.
//!
//! A node is a primitive polynomial with a positive leading coefficient. Equal polynomials share a
//! node, so one node can be the result of several operations, one for each way to write it.

use std::sync::Arc;

use num_traits::{One, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::num::{Int, Rational};
use crate::poly::{Monomial, Poly, SharedPoly, Var};

/// The number of a node.
pub type Node = usize;

/// An identity between nodes. Its operands are distinct, and none is the whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    /// The whole, then the operands.
    pub nodes: Vec<Node>,
    pub operation: Operation,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// The nodes, the whole included, times these coefficients, and the constant, add up to zero.
    Sum {
        coefficients: Vec<Int>,
        constant: Int,
    },
    Product,
    Power(u32),
}

/// Nodes, and the identities that link them.
#[derive(Clone, Default)]
pub struct Network {
    pub(super) polys: Vec<Arc<Poly>>,
    /// Mostly in an order in which operands come before their wholes.
    pub(super) links: Vec<Arc<Link>>,
    /// For each node, the links that it is part of.
    pub(super) uses: Vec<Vec<usize>>,
    nodes: FxHashMap<Arc<Poly>, Node>,
    known_links: FxHashSet<Arc<Link>>,
    expanded: FxHashSet<Node>,
    /// For the polynomial of an atom, the node and the value of it at which the polynomial is zero.
    pub(super) thresholds: FxHashMap<SharedPoly, (Node, Rational)>,
}

impl Network {
    /// The network of the atoms among `facts`, as expanded.
    pub fn of_atoms(facts: &[Fact], budget: &Budget) -> Result<Self, Stopped> {
        let mut network = Network::default();
        for atom in facts.iter().filter_map(Fact::atom) {
            network.add_atom(atom.poly, budget)?;
        }
        Ok(network)
    }

    /// Adds the polynomial of an atom.
    pub fn add_atom(&mut self, poly: &SharedPoly, budget: &Budget) -> Result<(), Stopped> {
        if !self.thresholds.contains_key(poly) {
            let (scale, varying, constant) = without_constant(poly);
            let node = self.expand(varying, budget)?;
            self.thresholds.insert(poly.clone(), (node, Rational::new(-constant, scale)));
        }
        Ok(())
    }

    pub(super) fn var_node(&self, var: Var) -> Option<Node> {
        self.nodes.get(&Poly::var(var)).copied()
    }

    pub(super) fn as_var(&self, node: Node) -> Option<Var> {
        let [(monomial, _)] = self.polys[node].terms() else { return None };
        only_var(monomial).filter(|_| monomial.degree() == 1)
    }

    /// The node of a primitive polynomial, linked to that of the same without its constant term.
    pub(super) fn node(&mut self, poly: Poly) -> Node {
        if let Some(&node) = self.nodes.get(&poly) {
            return node;
        }
        let (node, poly) = (self.polys.len(), Arc::new(poly));
        self.polys.push(poly.clone());
        self.uses.push(Vec::new());
        self.nodes.insert(poly.clone(), node);
        if !poly.constant_term().is_zero() {
            let (scale, varying, constant) = without_constant(&poly);
            let varying = self.node(varying);
            self.link_sum((node, Int::one()), vec![(varying, scale)], constant);
        }
        node
    }

    pub(super) fn link(&mut self, whole: Node, operands: Vec<Node>, operation: Operation) {
        if operands.contains(&whole) {
            return;
        }
        let link = Arc::new(Link { nodes: [vec![whole], operands].concat(), operation });
        if self.known_links.insert(link.clone()) {
            link.nodes.iter().for_each(|&node| self.uses[node].push(self.links.len()));
            self.links.push(link);
        }
    }

    /// Says that a multiple of the whole is the sum of multiples of the summands, and `constant`.
    pub(super) fn link_sum(
        &mut self,
        whole: (Node, Int),
        summands: Vec<(Node, Int)>,
        constant: Int,
    ) {
        let (operands, mut coefficients): (Vec<_>, Vec<_>) = summands.into_iter().unzip();
        coefficients.insert(0, -whole.1);
        self.link(whole.0, operands, Operation::Sum { coefficients, constant });
    }

    /// The node of a primitive polynomial without a constant term, as the sum of its monomials.
    pub(super) fn expand(&mut self, poly: Poly, budget: &Budget) -> Result<Node, Stopped> {
        if let [(monomial, _)] = poly.terms() {
            return Ok(self.monomial(monomial));
        }
        let whole = self.node(poly);
        if !self.expanded.insert(whole) {
            return Ok(whole);
        }
        let poly = self.polys[whole].clone();
        let pure = |degree| -> FxHashMap<Var, &Int> {
            let terms = poly.terms().iter().filter(|(m, _)| m.degree() == degree);
            terms.filter_map(|(m, c)| Some((only_var(m)?, c))).collect()
        };
        let (linear, squares) = (pure(1), pure(2));
        let mut summands = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            budget.spend(30 + 30 * monomial.powers().len())?;
            let paired = only_var(monomial)
                .filter(|var| monomial.degree() <= 2 && squares.contains_key(var))
                .and_then(|var| Some((var, *linear.get(&var)?)));
            match paired {
                Some((var, b)) if monomial.degree() == 2 => {
                    summands.push(self.complete_square(var, coefficient, b));
                }
                Some(_) => {}
                None => summands.push((self.monomial(monomial), coefficient.clone())),
            }
        }
        self.link_sum((whole, Int::one()), summands, Int::zero());
        Ok(whole)
    }

    fn monomial(&mut self, monomial: &Monomial) -> Node {
        let whole = self.node(Poly::term(monomial.clone(), Int::one()));
        if monomial.degree() == 1 || !self.expanded.insert(whole) {
            return whole;
        }
        if let Some(var) = only_var(monomial) {
            let base = self.node(Poly::var(var));
            self.link(whole, vec![base], Operation::Power(monomial.degree()));
        } else {
            let powers = monomial.powers().map(|(var, n)| self.monomial(&Monomial::power(var, n)));
            let powers = powers.collect();
            self.link(whole, powers, Operation::Product);
        }
        whole
    }

    /// `a*x^2 + b*x` as a multiple of a node, which is linked to the square in which `x` occurs
    /// once: its interval is then exact.
    fn complete_square(&mut self, x: Var, a: &Int, b: &Int) -> (Node, Int) {
        let (square, linear) = (Monomial::power(x, 2), Monomial::var(x));
        let quadratic =
            Poly::from_terms([(square.clone(), a.clone()), (linear.clone(), b.clone())]);
        let (unit, quadratic) = quadratic.primitive();
        let (_, base) = quadratic.derivative(x).primitive();
        let whole = self.node(quadratic);
        let summands =
            vec![(self.monomial(&square), a / &unit), (self.monomial(&linear), b / &unit)];
        self.link_sum((whole, Int::one()), summands, Int::zero());
        let (completed, base) = (self.node(&base * &base), self.node(base));
        self.link(completed, vec![base], Operation::Power(2));
        (whole, unit)
    }
}

fn only_var(monomial: &Monomial) -> Option<Var> {
    monomial.powers().next().filter(|_| monomial.powers().len() == 1).map(|(var, _)| var)
}

/// Writes `poly` as a number times a primitive polynomial without a constant term, plus a number.
pub(super) fn without_constant(poly: &Poly) -> (Int, Poly, Int) {
    let constant = poly.constant_term();
    let (scale, varying) = (poly - &Poly::constant(constant.clone())).primitive();
    (scale, varying, constant)
}
