use std::collections::{BTreeMap, BTreeSet};

use num_traits::{ToPrimitive, Zero};

use crate::engine::Fact;
use crate::logic::{Atom, Constraint, Definition, Formula, Relation, Scaled};
use crate::num::{Int, Sign};
use crate::poly::{Monomial, Poly, Var};
use crate::proof::{Identity, Product};
use crate::tactic::kit::signs::Signs;
use crate::tactic::prelude::*;
use crate::tactic::{Replacement, Solution};

/// The search for a symmetry is cubic in the number of variables.
const MAX_VARS: usize = 128;
const MAX_WEIGHT: i64 = 16;

/// Uses a scaling symmetry to fix a variable.
pub struct Dehomogenize;

impl Tactic for Dehomogenize {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "dehomogenize",
            aliases: &[],
            summary: "Fixes a variable of a homogeneous case at 1, 0 or -1",
            help: "Looks for integer weights that make every atom homogeneous. Solutions can then be \
                   scaled until a variable of weight 1 is 1, 0 or -1. If its sign is known the case \
                   is rewritten without it, and otherwise it is split. The scaled variables are new \
                   ones. Each call uses one symmetry.",
            example: Example {
                goal: "a > 0 /\\ b > 0 /\\ a^3 + b^3 < a^2*b + a*b^2",
                strategy: "dehomogenize",
            },
            params: &[Param {
                name: "split?",
                kind: Kind::Flag(true),
                help: "Also fix a variable of unknown sign, by a split.",
            }],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let leaves = Formula::subformulas(case.formulas());
        let atoms: Vec<_> = leaves.iter().filter_map(Formula::as_atom).collect();
        let signs = Signs::of(case, cx)?;
        let mut choices = Vec::new();
        for weights in symmetries(&atoms, cx)? {
            for (&var, &weight) in weights.iter().filter(|(_, weight)| weight.abs() == 1) {
                let sign = signs.of_poly(&Poly::var(var))?;
                cx.budget.spend(atoms.iter().map(|atom| atom.poly.len()).sum())?;
                let degrees: Vec<_> = atoms.iter().map(|atom| atom.poly.degree_in(var)).collect();
                let cases = sign.relation().signs().count();
                if sign.relation() != Relation::Eq && (cases == 1 || args.flag("split?")) {
                    let rank =
                        (3 - cases, degrees.iter().max().copied(), degrees.iter().sum::<u32>());
                    choices.push((
                        rank,
                        var,
                        sign,
                        weights.iter().map(|(&v, w)| (v, w * weight)).collect(),
                    ));
                }
            }
        }
        let Some((_, pivot, sign, weights)) = choices.into_iter().max_by_key(|choice| choice.0)
        else {
            return Ok(Outcome::Unchanged);
        };
        let ignores_sign =
            |atom: &Atom| atom.relation == Relation::Eq || weight_of(atom.poly, &weights) % 2 == 0;
        let scaling = Scaling::new(pivot, &weights, atoms.iter().all(ignores_sign), cx);
        let facts = cx.rewrite(case.facts(), |leaf| {
            leaf.as_atom().map_or(Ok(None), |atom| scaling.replace(atom, cx))
        })?;
        let images: Vec<_> = scaling.images.iter().map(|(old, (new, ..))| (*old, *new)).collect();
        let scaled = case.with_facts(facts, cx.recorder).with_repair(move |model, _| {
            images.iter().for_each(|&(old, new)| model.reals.set(old, model.real(new)));
            Ok(())
        });
        let (fixed, _, axiom) = &scaling.images[&pivot];
        let values = [(1, Sign::Positive), (0, Sign::Zero), (-1, Sign::Negative)].into_iter();
        let possible = if scaling.factor.relation == Relation::Ne {
            sign.relation().pow(2)
        } else {
            sign.relation()
        };
        let values = values.filter(|(_, sign)| possible.holds(*sign));
        let values = values.map(|(value, _)| {
            Formula::atom(&(Poly::var(*fixed) - Poly::constant(value.into())), Relation::Eq)
        });
        let some_value =
            cx.entail(Formula::or(values), scaling.axioms.iter().chain([axiom]).chain(&sign.fact));
        match Solution::new(&some_value, *fixed) {
            Some(solution) => cx.substitute(&scaled, vec![solution]).map(Outcome::Rewritten),
            None => Outcome::split(&scaled, scaled.facts().iter().cloned(), vec![some_value], cx),
        }
    }
}

/// The weights that are not zero.
type Weights = BTreeMap<Var, i64>;

/// A basis of the weights that give all the monomials of each atom the same weight.
fn symmetries(atoms: &[Atom], cx: &Context) -> Result<Vec<Weights>, Stopped> {
    let vars: BTreeSet<Var> = atoms.iter().flat_map(|atom| atom.poly.vars()).copied().collect();
    if vars.len() > MAX_VARS {
        return Ok(Vec::new());
    }
    // A vector of weights is kept as a linear polynomial.
    let mut basis: Vec<Poly> = vars.into_iter().map(Poly::var).collect();
    let dot = |vector: &Poly, monomial: &Monomial| -> Int {
        entries(vector).map(|(var, weight)| weight * Int::from(monomial.degree_in(var))).sum()
    };
    for pair in atoms.iter().flat_map(|atom| atom.poly.terms().windows(2)) {
        cx.budget.spend(1 + basis.iter().map(|vector| 5 * vector.weight()).sum::<usize>())?;
        let excess = |vector: &Poly| dot(vector, &pair[0].0) - dot(vector, &pair[1].0);
        if let Some(place) = basis.iter().position(|vector| !excess(vector).is_zero()) {
            let pivot = basis.remove(place);
            for vector in &mut basis {
                *vector =
                    (vector.scale(&excess(&pivot)) - pivot.scale(&excess(vector))).primitive().1;
            }
        }
    }
    let small = |(var, weight): (Var, &Int)| {
        Some((var, weight.to_i64().filter(|w| (-MAX_WEIGHT..=MAX_WEIGHT).contains(w))?))
    };
    Ok(basis.iter().filter_map(|vector| entries(vector).map(small).collect()).collect())
}

fn entries(vector: &Poly) -> impl Iterator<Item = (Var, &Int)> {
    vector
        .terms()
        .iter()
        .flat_map(|(monomial, weight)| monomial.powers().map(move |(var, _)| (var, weight)))
}

fn weight_of(homogeneous: &Poly, weights: &Weights) -> i64 {
    let powers = homogeneous.terms()[0].0.powers();
    powers
        .map(|(var, exponent)| weights.get(&var).map_or(0, |weight| weight * i64::from(exponent)))
        .sum()
}

/// New variables `y = x * factor^weight`, where `factor` is 1 over the size of the pivot.
struct Scaling<'a> {
    weights: &'a Weights,
    factor: Constraint,
    inverse: Constraint,
    /// The definitions of those two.
    axioms: Vec<Fact>,
    /// Their signs, and that their product is 1.
    consequences: [Fact; 3],
    /// For each old variable the new one, the polynomial of its definition, and that definition.
    images: BTreeMap<Var, (Var, Poly, Fact)>,
}

impl<'a> Scaling<'a> {
    /// Where the atoms allow a `negative` factor, it is 1 over the pivot itself.
    fn new(pivot: Var, weights: &'a Weights, negative: bool, cx: &Context) -> Self {
        let (x, one) = (Poly::var(pivot), Scaled::from(Poly::one()));
        let (sign, size, mut axioms) = if negative {
            (Relation::Ne, x.clone(), Vec::new())
        } else {
            let (size, axiom) = cx.define(Definition::Ite(
                Formula::atom(&x, Relation::Lt),
                (-&x).into(),
                x.clone().into(),
            ));
            (Relation::Gt, Poly::var(size), vec![axiom])
        };
        let (inverse, first) =
            cx.define(Definition::Ite(Formula::atom(&x, Relation::Eq), one.clone(), size.into()));
        let (factor, second) = cx.define(Definition::Quotient(one, inverse.into()));
        axioms.extend([first, second]);
        let [factor, inverse] = [factor, inverse].map(|var| Constraint::new(Poly::var(var), sign));
        let unit = Formula::atom(&(&factor.poly * &inverse.poly - Poly::one()), Relation::Eq);
        let consequences =
            [factor.formula(), inverse.formula(), unit].map(|formula| cx.entail(formula, &axioms));
        let mut scaling =
            Scaling { weights, factor, inverse, axioms, consequences, images: BTreeMap::new() };
        for (&old, &weight) in weights {
            let (base, exponent) = scaling.power(weight);
            let value = (0..exponent).fold(Poly::var(old), |value, _| value * &base.poly);
            let (new, axiom) = cx.define(Definition::Poly(value.clone().into()));
            scaling.images.insert(old, (new, Poly::var(new) - value, axiom));
        }
        scaling
    }

    fn power(&self, weight: i64) -> (&Constraint, u32) {
        (if weight < 0 { &self.inverse } else { &self.factor }, weight.unsigned_abs() as u32)
    }

    /// The same atom on the new variables: its polynomial is the old one times a power of the factor.
    fn replace(&self, atom: Atom, cx: &Context) -> Result<Option<Replacement>, Stopped> {
        cx.budget.spend(20 * atom.poly.weight())?;
        let image = atom.poly.rename(|var| self.images.get(&var).map_or(var, |(new, ..)| *new));
        if image == **atom.poly {
            return Ok(None);
        }
        let mut lemmas = Vec::new();
        if cx.recorder.is_on() {
            let zero = |poly: &Poly, cofactor| {
                Product::of(Constraint::new(poly.clone(), Relation::Eq)).times_any(cofactor)
            };
            let (mut rest, mut zeros) = (image.clone(), Vec::new());
            for (new, definition, axiom) in
                atom.poly.vars().iter().filter_map(|var| self.images.get(var))
            {
                let division = rest.pseudo_divide(definition, *new, cx.budget)?;
                zeros.push(zero(definition, division.quotient));
                lemmas.push(axiom.proof.clone());
                rest = division.remainder;
            }
            let (base, exponent) = self.power(weight_of(atom.poly, self.weights));
            rest -= base.poly.pow(exponent, cx.budget)?.times(atom.poly, cx.budget)?;
            let unit = &self.factor.poly * &self.inverse.poly - Poly::one();
            zeros.push(zero(
                &unit,
                rest.divide_exact(&unit, cx.budget)?.expect("the atom is homogeneous"),
            ));
            lemmas.extend(self.consequences.iter().map(|fact| fact.proof.clone()));
            lemmas.extend([atom.relation, !atom.relation].map(|relation| {
                let old = Product::of(Constraint::new(Poly::clone(atom.poly), relation));
                let new = Product::of(Constraint::new(image.clone(), !relation));
                let products = [old.times_power(base.clone(), exponent), -new];
                cx.recorder
                    .lemma(|| Identity::new(products.into_iter().chain(zeros.iter().cloned())))
            }));
        }
        Ok(Some(Replacement { formula: Formula::atom(&image, atom.relation), lemmas }))
    }
}
