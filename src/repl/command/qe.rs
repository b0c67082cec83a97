//! Quantifier elimination.

use crate::logic::{Problem, unquoted};
use crate::problem::Item;
use crate::prover::Reason;

use super::prelude::*;

pub const COMMANDS: &[Command] = &[Command {
    usage: "qe [FORMULA | VARIABLES [: FORMULA]]",
    help: "Prints an equivalent formula without quantifiers\n\n\
           `qe forall x. x^2 + b*x + c > 0` gives `b^2 - 4*c < 0`. With variables, it says when they \
           have values that satisfy the goal, or the formula after the colon, as in \
           `qe x : a*x^2 + b*x + c = 0`. It uses equations and `vts`, then cylindrical coverings for \
           the variables that are left. The goal stays as it is.",
    topic: Topic::Algebra,
    takes: Takes::Formula,
    run: qe,
}];

fn qe(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let (budget, mut scope) = (session.budget(), session.context.scope.clone());
    let is_names = |c: char| c.is_alphanumeric() || c.is_whitespace() || "_',`".contains(c);
    let has_signs = !argument.without_stop().code().all(|(_, c)| is_names(c));
    // A lone name is a variable to eliminate from the goal, even if it is Boolean.
    let is_formula =
        scope.parse(argument).map_or(has_signs, |e| !matches!(e.0[..], [(Item::Name(_), _)]));
    let (names, problem) = match argument.colon() {
        None if is_formula => {
            let term = scope.formula(argument)?.asserted();
            (argument.split_at(0).0, Problem::new(scope.vars(), &[term], &budget)?.into())
        }
        Some(colon) => {
            let term = scope.formula(argument.split_at(colon + 1).1)?.asserted();
            (argument.split_at(colon).0, Problem::new(scope.vars(), &[term], &budget)?.into())
        }
        None => (argument.without_stop(), session.problem(&budget)?),
    };
    let find = |name: &Passage| {
        let known = scope.declared().iter().map(|&var| scope.vars().name(var)).collect::<Vec<_>>();
        let unknown = || name.error(format!("unknown variable `{}`", name.text.escape_debug()));
        scope
            .get(&unquoted(name.text))
            .ok_or_else(|| unknown().suggest(name.text, known.iter().map(|n| &**n)))
    };
    let bound: Vec<_> = names.fields().iter().map(find).collect::<Result<_, _>>()?;
    if bound.is_empty() && (!is_formula || argument.text.starts_with(':')) {
        return Err(names
            .error("expected the variables to eliminate")
            .help("for example `qe x y`"));
    }
    let prover = session.prover.clone();
    match session
        .punctually(&budget, move |budget| prover.eliminate_from(&bound, &problem, budget))?
    {
        Ok(formula) => session.say(session.printer().formula(&formula)),
        Err(Reason::Stopped(cause)) => return Err(cause.into()),
        Err(reason) => session.say(format!("unknown: {reason}")),
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::repl::tests::transcript;

    #[test]
    fn qe_takes_the_goal_or_a_formula() {
        insta::assert_snapshot!(transcript(
            "qe x : a*x^2 + b*x + c = 0
             qe x
             assert x^2 + y^2 <= r /\\ abs(x - y) > 1
             qe x y
             qe x y r
             qe u
             qe
             qe forall x. x^2 + b*x + c > 0
             qe exists x. forall y. x > 5 \\/ x*y = a
             qe forall x. x > )
             assert forall t. t^2 + r > s
             qe r x y"
        ));
    }
}
