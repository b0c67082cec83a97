//! Handelman's products: a linear program weights products of the hypotheses, squares of monomials
//! and multiples of the equations so that they cancel. Products that contain the negated claim
//! give it Pólya's multipliers.

use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::hypothesis::{Hypothesis, conclude};
use crate::engine::simplex::{Feasibility, LinearConstraint, feasibility};
use crate::logic::Formula;
use crate::num::{Int, Rational};
use crate::poly::{Monomial, Poly};
use crate::proof::{Product, Proof, Recorder};

const MAX_PRODUCTS: usize = 1_000;
const MAX_TERMS: usize = 20_000;
/// How far the degree of the products may exceed that of the atoms.
const SPARE_DEGREE: u32 = 4;

/// A product, and the polynomial that it is.
type Expanded = (Product, Poly);

/// Refutes the atoms among `facts` by products of rising degree, until they are too many.
pub fn by_products(
    facts: &[Fact],
    recorder: Recorder,
    budget: &Budget,
) -> Result<Option<Proof>, Stopped> {
    let one = || Product::constant(Int::ONE);
    let atoms = || facts.iter().filter(|fact| fact.atom().is_some());
    let vars = Formula::vars(atoms().map(|fact| &fact.formula));
    let (mut factors, mut equations): (Vec<Expanded>, Vec<Expanded>) = Default::default();
    for fact in atoms().take(MAX_PRODUCTS) {
        match Hypothesis::new(fact, budget)? {
            Some(hypothesis) => factors.push((hypothesis.times(one()), hypothesis.poly)),
            None => equations.extend(fact.atom().map(|a| (Product::of(a), Poly::clone(a.poly)))),
        }
    }
    let top = factors.iter().chain(&equations).map(|(_, poly)| poly.degree()).max().unwrap_or(0);
    let variables: Vec<Expanded> =
        vars.iter().map(|&var| (one().times_any(Poly::var(var)), Poly::var(var))).collect();
    for (_, var) in &variables {
        if !factors.iter().any(|(_, poly)| poly == var || *poly == -var) {
            factors.push((one().times_square(var.clone()), var * var));
        }
    }
    for degree in 2..=top.saturating_add(SPARE_DEGREE).min(MAX_PRODUCTS as u32) {
        let mut products = Vec::new();
        let mut fits = multiply((one(), Poly::one()), &factors, degree, &mut products, budget)?;
        for equation in equations.iter().filter(|(_, poly)| poly.degree() <= degree) {
            fits = fits && multiply(equation.clone(), &variables, degree, &mut products, budget)?;
        }
        if !fits {
            break;
        }
        if let Some(identity) = cancel(&products, budget)? {
            return Ok(Some(conclude([], facts, recorder, || identity)));
        }
    }
    Ok(None)
}

/// Adds `first` times each product of `factors`, up to `degree`. False if that makes too many.
fn multiply(
    first: Expanded,
    factors: &[Expanded],
    degree: u32,
    products: &mut Vec<Expanded>,
    budget: &Budget,
) -> Result<bool, Stopped> {
    let mut terms: usize = products.iter().map(|(_, poly)| poly.len()).sum();
    let mut stack = vec![(0, first)];
    while let Some((from, (product, poly))) = stack.pop() {
        let room = degree - poly.degree();
        for (number, (factor, value)) in factors.iter().enumerate().skip(from) {
            budget.spend(value.len())?;
            if value.degree() > room {
                continue;
            }
            let (mut longer, value) = (product.clone(), poly.times(value, budget)?);
            budget.spend(30 * (1 + product.factors.len()))?;
            longer.factors.extend_from_slice(&factor.factors);
            terms += value.len();
            stack.push((number, (longer, value)));
            if products.len() + stack.len() > MAX_PRODUCTS || terms > MAX_TERMS {
                return Ok(false);
            }
        }
        products.push((product, poly));
    }
    Ok(true)
}

/// The products are inconsistent even if each monomial is an unknown of its own exactly when
/// Farkas's lemma gives the weights.
fn cancel(products: &[Expanded], budget: &Budget) -> Result<Option<Vec<Product>>, Stopped> {
    let mut unknowns: FxHashMap<&Monomial, usize> = FxHashMap::default();
    let mut constraints = Vec::new();
    for (product, poly) in products {
        budget.spend(5 * poly.weight())?;
        let mut terms = Vec::new();
        for (monomial, coefficient) in
            poly.terms().iter().filter(|(monomial, _)| !monomial.is_one())
        {
            let next = unknowns.len();
            terms.push((*unknowns.entry(monomial).or_insert(next), coefficient.clone()));
        }
        let (constant, relation) = (poly.constant_term(), product.relation());
        constraints.push(LinearConstraint { terms, constant, relation });
    }
    let Feasibility::Farkas(weights) = feasibility(unknowns.len(), &constraints, budget)? else {
        return Ok(None);
    };
    let weighted = weights.into_iter().map(|(number, weight)| (&products[number], weight));
    let (mut identity, mut constant) = (Vec::new(), Rational::zero());
    for ((product, poly), weight) in weighted {
        constant -= &weight * poly.constant_term();
        identity.push(product.clone().scaled(weight));
    }
    identity.extend((!constant.is_zero()).then(|| Product::constant(constant)));
    Ok(Some(identity))
}
