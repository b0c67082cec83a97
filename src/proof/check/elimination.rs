//! That a formula without quantifiers is equivalent to a query's assertions takes two refutations.

use crate::budget::Budget;
use crate::logic::{Op, Problem, Term};
use crate::problem::smtlib::Query;
use crate::problem::{Reading, Scope};

use super::{Failure, Place, Verified, has_quantifier, steps};
use crate::proof::format::Refutation;

/// The assertions with the denial of the formula in `text`, and the formula with theirs.
pub fn denials(text: &str, query: &Query, budget: &Budget) -> Result<[Problem; 2], Failure> {
    let wrong = |why: &str| Failure::Wrong(Place::Conclusion, format!("the formula {why}"));
    let mut scope = Scope::new(&query.vars);
    query.declared.iter().for_each(|&var| scope.adopt(var));
    scope.is_closed = true;
    let Reading { term, conditions } = scope.formula(text).map_err(|_| wrong("cannot be read"))?;
    let is_foreign = |t: &&Term| matches!(t.op(), Op::Var(var, _) if !query.declared.contains(var));
    let is_plain = conditions.is_empty() && !Term::subterms([&term]).iter().any(is_foreign);
    if !is_plain || has_quantifier(&term) || text.contains(char::is_control) {
        return Err(wrong("must be one line with no quantifier, proviso or undeclared variable"));
    }
    let all = Term::new(Op::And, query.assertions.iter().cloned());
    let deny = |a: &Term, b: &Term| {
        Problem::new(&query.vars, &[a.clone(), Term::new(Op::Not, [b.clone()])], budget)
    };
    Ok([deny(&all, &term)?, deny(&term, &all)?])
}

/// The steps of the second refutation are counted on from those of the first.
pub fn check(
    text: &str,
    both: &[Refutation; 2],
    query: &Query,
    budget: &Budget,
) -> Result<Verified, Failure> {
    let [onwards, back] = denials(text, query, budget)?;
    let Verified { steps, mut trusted } = steps::check(&both[0], &onwards, budget)?;
    let second = steps::check(&both[1], &back, budget)?;
    trusted.extend(second.trusted.into_iter().map(|(step, tactic)| (steps + step, tactic)));
    Ok(Verified { steps: steps + second.steps, trusted })
}
