use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Atom, Scaled};
use crate::poly::{Poly, Var};
use crate::tactic::Solution;
use crate::tactic::kit::solved::lone_terms;
use crate::tactic::prelude::*;

/// Substitutes the numbers that equations give to variables.
pub struct DemodNum;

/// Turns equations into rewrite rules for their linear variables.
pub struct DemodLin;

impl Tactic for DemodNum {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "demod-num",
            aliases: &[],
            summary: "Substitutes the variables that equal a number",
            help: "Each equation `x = v`, for a rational `v`, removes `x` from the case. Terms keep \
                   the form that they were written in, for `simp-arith` to tidy.",
            example: Example { goal: "x = 2 /\\ (x + y)^2 < y", strategy: "demod-num" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        demodulate(case, |atom| atom.poly.vars().len() == 1, cx).map(Outcome::Rewritten)
    }
}

impl Tactic for DemodLin {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "demod-lin",
            aliases: &[],
            summary: "Solves equations for their linear variables, in order, and substitutes",
            help: "Takes the equations from the left, and solves each for the last declared variable \
                   that occurs in it only as a term `c*x`. Terms keep the form that they were written \
                   in. It does not weigh how much polynomials grow: `solve-eqs` does.",
            example: Example { goal: "y = x^2 + 1 /\\ y*z > 1", strategy: "demod-lin" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut case = case.clone();
        loop {
            let next = demodulate(&case, |_| true, cx)?;
            if next.same_facts(&case) {
                return Ok(Outcome::Rewritten(case));
            }
            case = next;
        }
    }
}

/// Substitutes, all at once, by those `eligible` equations that do not need each other.
fn demodulate(case: &Case, eligible: fn(&Atom) -> bool, cx: &Context) -> Result<Case, Stopped> {
    let (mut solutions, mut values) = (Vec::new(), FxHashMap::default());
    let mut mentioned = FxHashSet::default();
    for (fact, atom) in case.equations().filter(|(_, atom)| eligible(atom)) {
        cx.budget.spend(10 * atom.poly.weight())?;
        if let Some((var, value)) = solve(atom.poly)
            && !mentioned.contains(&var)
            && !atom.poly.vars().iter().any(|other| values.contains_key(other))
        {
            mentioned.extend(atom.poly.vars().iter().copied());
            solutions.extend(Solution::new(fact, var));
            values.insert(var, value);
        }
    }
    if solutions.is_empty() {
        return Ok(case.clone());
    }
    cx.substitute(case, solutions)?.with_substituted_terms(case, &values, cx)
}

/// The last variable that occurs only as a term of its own, and its value where `poly` is zero.
fn solve(poly: &Poly) -> Option<(Var, Scaled)> {
    let (var, coefficient) = lone_terms(poly).into_iter().max_by_key(|(var, _)| *var)?;
    let rest = Poly::var(var).scale(coefficient) - poly;
    Some((var, Scaled::new(rest, coefficient.clone())))
}
