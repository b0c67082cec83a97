//! Eliminates variables that equations give as polynomials in the others.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::{Constraint, Formula, Relation, Scaled};
use crate::num::{Int, Sign};
use crate::poly::{Poly, SharedPoly, Var};
use crate::proof::{Identity, Product, Proof};
use crate::tactic::{Case, Context, Replacement};

/// An equation that is linear in `var`, with a number as the coefficient.
#[derive(Clone)]
pub struct Solution {
    pub(super) var: Var,
    pub(super) equation: Fact,
    /// The equation's polynomial, with the sign that makes `coefficient` positive.
    poly: Poly,
    coefficient: Int,
}

impl Solution {
    /// `None` unless `equation` has that form.
    pub fn new(equation: &Fact, var: Var) -> Option<Self> {
        let atom =
            equation.atom().filter(|a| a.relation == Relation::Eq && a.poly.degree_in(var) == 1)?;
        let coefficient = atom.poly.coefficient_in(var, 1).as_constant()?;
        let (poly, coefficient) = match coefficient.sign() {
            Sign::Negative => (-&**atom.poly, -coefficient),
            _ => (Poly::clone(atom.poly), coefficient),
        };
        Some(Solution { var, equation: equation.clone(), poly, coefficient })
    }

    pub(super) fn value(&self) -> Scaled {
        Scaled::new(-self.poly.coefficient_in(self.var, 0), self.coefficient.clone())
    }

    /// A polynomial without the variable that has the sign of `poly`. Adds to `lemmas` the clauses
    /// that say so for `relation`.
    fn apply(
        &self,
        poly: Poly,
        relation: Relation,
        lemmas: &mut Vec<Proof>,
        cx: &Context,
    ) -> Result<Poly, Stopped> {
        let division = poly.pseudo_divide(&self.poly, self.var, cx.budget)?;
        if cx.recorder.is_on() {
            lemmas.push(self.equation.proof.clone());
            lemmas.extend([relation, !relation].map(|relation| {
                let zero = Product::of(Constraint::new(self.poly.clone(), Relation::Eq));
                let old = Product::of(Constraint::new(poly.clone(), relation));
                let new = Product::of(Constraint::new(division.remainder.clone(), !relation));
                let scale = self.coefficient.pow(division.power);
                cx.recorder.lemma(|| {
                    Identity::new([
                        -old.scaled(scale),
                        zero.times_any(division.quotient.clone()),
                        new,
                    ])
                })
            }));
        }
        Ok(division.remainder)
    }
}

impl Context<'_> {
    /// Substitutes `solutions` throughout `case`, and drops their equations. No solved variable
    /// may occur in another's equation.
    pub(crate) fn substitute(
        &self,
        case: &Case,
        solutions: Vec<Solution>,
    ) -> Result<Case, Stopped> {
        let by_var: FxHashMap<Var, &Solution> = solutions.iter().map(|s| (s.var, s)).collect();
        let used: FxHashSet<&Formula> = solutions.iter().map(|s| &s.equation.formula).collect();
        let others: Vec<_> =
            case.facts().iter().filter(|f| !used.contains(&f.formula)).cloned().collect();
        let facts = self.rewrite(&others, |leaf| replace(leaf, &by_var, self))?;
        Ok(repaired(case.with_facts(facts, self.recorder), solutions))
    }
}

/// `leaf` without the solved variables, if it has any.
pub fn replace(
    leaf: &Formula,
    solutions: &FxHashMap<Var, &Solution>,
    cx: &Context,
) -> Result<Option<Replacement>, Stopped> {
    let Some(atom) = leaf.as_atom() else { return Ok(None) };
    let mut relevant = atom.poly.vars().iter().filter_map(|var| solutions.get(var)).peekable();
    if relevant.peek().is_none() {
        return Ok(None);
    }
    let mut lemmas = Vec::new();
    let poly = relevant.try_fold(Poly::clone(atom.poly), |poly, solution| {
        solution.apply(poly, atom.relation, &mut lemmas, cx)
    })?;
    Ok(Some(Replacement { formula: Formula::atom(&poly, atom.relation), lemmas }))
}

/// `case`, whose models get values for the solved variables.
pub fn repaired(case: Case, solutions: Vec<Solution>) -> Case {
    case.with_repair(move |model, budget| {
        solutions
            .iter()
            .try_for_each(|solution| model.solve_for(solution.var, &solution.poly, budget))
    })
}

/// The variables that occur only as a term of degree one, with their coefficients.
pub fn lone_terms(poly: &Poly) -> Vec<(Var, &Int)> {
    let (linear, nonlinear): (Vec<_>, Vec<_>) =
        poly.terms().iter().partition(|(monomial, _)| monomial.degree() == 1);
    let entangled: FxHashSet<_> =
        nonlinear.iter().flat_map(|(m, _)| m.powers()).map(|(var, _)| var).collect();
    let terms = linear
        .into_iter()
        .flat_map(|(monomial, c)| monomial.powers().map(move |(var, _)| (var, c)));
    terms.filter(|(var, _)| !entangled.contains(var)).collect()
}

/// For each variable, its exponent in each term that has it.
type Exponents = FxHashMap<Var, Vec<u32>>;

#[derive(Clone, Copy)]
pub struct Limits {
    /// Of an equation.
    pub max_degree: usize,
    /// The most terms that one substitution may be expected to add.
    pub max_growth: usize,
}

/// Solutions that can be substituted at once, cheapest first. `formulas` has every atom once.
pub fn choose(
    equations: &[Fact],
    formulas: &[Formula],
    may_go: impl Fn(Var) -> bool,
    limits: Limits,
    cx: &Context,
) -> Result<Vec<Solution>, Stopped> {
    let mut exponents = Exponents::default();
    for atom in formulas.iter().filter_map(Formula::as_atom) {
        cx.budget.spend(10 + 2 * atom.poly.weight())?;
        for (var, exponent) in atom.poly.terms().iter().flat_map(|(monomial, _)| monomial.powers())
        {
            exponents.entry(var).or_default().push(exponent);
        }
    }
    let mut candidates = Vec::new();
    for (fact, atom) in equations
        .iter()
        .filter_map(|fact| Some((fact, fact.atom()?)))
        .filter(|(_, a)| a.poly.degree() as usize <= limits.max_degree)
    {
        for var in lone_vars(atom.poly).into_iter().filter(|&var| may_go(var)) {
            cx.budget.spend(5 + exponents[&var].len())?;
            let growth = growth(atom.poly.len() - 1, &exponents[&var]);
            if growth <= limits.max_growth {
                candidates.push((
                    (atom.poly.degree(), growth, exponents[&var].len()),
                    fact,
                    atom.poly,
                    var,
                ));
            }
        }
    }
    candidates.sort_by_key(|(cost, ..)| *cost);
    let (mut solved, mut mentioned, mut solutions) =
        (FxHashSet::default(), FxHashSet::default(), Vec::new());
    for (_, fact, poly, var) in candidates {
        if !mentioned.contains(&var) && !poly.vars().iter().any(|other| solved.contains(other)) {
            solved.insert(var);
            mentioned.extend(poly.vars().iter().copied());
            solutions.extend(Solution::new(fact, var));
        }
    }
    Ok(solutions)
}

/// The variables that occur only as a term of degree one.
fn lone_vars(poly: &SharedPoly) -> Vec<Var> {
    let nonlinear = poly.terms().iter().filter(|(monomial, _)| monomial.degree() > 1);
    let entangled: FxHashSet<Var> =
        nonlinear.flat_map(|(m, _)| m.powers().map(|(var, _)| var)).collect();
    poly.vars().iter().copied().filter(|var| !entangled.contains(var)).collect()
}

/// How many terms are added by putting a sum of `width` terms under each of these exponents,
/// but for the one in the equation itself.
fn growth(width: usize, exponents: &[u32]) -> usize {
    let terms = |exponent: u32| {
        (1..=exponent as usize).fold(1, |n: usize, k| n.saturating_mul(width.max(1) + k - 1) / k)
    };
    let added =
        exponents.iter().map(|&exponent| terms(exponent) - 1).fold(0, usize::saturating_add);
    added - (terms(1) - 1)
}
