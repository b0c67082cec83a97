//! Quantifier elimination.

use crate::logic::{Problem, unquoted};
use crate::tactic::exists;

use super::prelude::*;

pub const COMMANDS: &[Command] = &[Command {
    usage: "qe VARIABLES [: FORMULA]",
    help: "Prints a formula that says when these variables have values that satisfy the goal\n\n\
           With a formula after the colon, it takes that and not the goal, as in \
           `qe x : a*x^2 + b*x + c = 0`. It uses `vts`, then `cad` for the variables that are left. \
           The goal stays as it is.",
    topic: Topic::Algebra,
    takes: Takes::Formula,
    run: qe,
}];

fn qe(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let (budget, mut scope) = (session.budget(), session.context.scope.clone());
    let (names, problem) = match argument.code().find(|&(_, c)| c == ':') {
        Some((colon, _)) => {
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
    if bound.is_empty() {
        return Err(names
            .error("expected the variables to eliminate")
            .help("for example `qe x y`"));
    }
    session.say(session.printer().formula(&exists(&bound, &problem, &budget)?));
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
             qe"
        ));
    }
}
