use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::Formula;
use crate::poly::{SharedPoly, Var};
use crate::tactic::Solution;
use crate::tactic::prelude::*;

/// Gaussian elimination, on any equation that has a variable only in a term of its own.
pub struct SolveEqs;

impl Tactic for SolveEqs {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "solve-eqs",
            aliases: &[],
            summary: "Solves equations for a variable and substitutes",
            help: "An equation c*x = t, where c is a number and t is free of x, removes x from the \
                   case. The cheapest go first, in rounds, until none is left within the limits.",
            example: Example { goal: "x = y^2 + 1 /\\ x < 0", strategy: "solve-eqs" },
            params: &[
                Param {
                    name: "max-degree",
                    kind: Kind::Natural(None),
                    help: "The highest degree of t",
                },
                Param {
                    name: "max-growth",
                    kind: Kind::Natural(Some(1000)),
                    help: "The most terms that one substitution may be expected to add",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut case = case.clone();
        loop {
            let solutions = choose(&case, args, cx)?;
            if solutions.is_empty() {
                return Ok(Outcome::Rewritten(case));
            }
            case = cx.substitute(&case, solutions)?;
        }
    }
}

/// For each variable, its exponent in each term that has it.
type Exponents = FxHashMap<Var, Vec<u32>>;

/// Solutions that can be substituted at once.
fn choose(case: &Case, args: &Arguments, cx: &Context) -> Result<Vec<Solution>, Stopped> {
    if case.equations().next().is_none() {
        return Ok(Vec::new());
    }
    let mut exponents = Exponents::default();
    for atom in Formula::subformulas(case.formulas()).iter().filter_map(Formula::as_atom) {
        cx.budget.spend(10 + 2 * atom.poly.weight())?;
        for (var, exponent) in atom.poly.terms().iter().flat_map(|(monomial, _)| monomial.powers())
        {
            exponents.entry(var).or_default().push(exponent);
        }
    }
    let mut candidates = Vec::new();
    for (fact, atom) in
        case.equations().filter(|(_, a)| a.poly.degree() as usize <= args.limit("max-degree"))
    {
        for var in lone_vars(atom.poly) {
            cx.budget.spend(5 + exponents[&var].len())?;
            let growth = growth(atom.poly.len() - 1, &exponents[&var]);
            if growth <= args.limit("max-growth") {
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
