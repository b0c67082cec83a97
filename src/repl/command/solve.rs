//! All the solutions.

use crate::problem::Inquiry;

use super::prelude::*;

pub const COMMANDS: &[Command] = &[Command {
    usage: "solve [FORMULA]",
    help: "Lists all the real solutions of the assertions, and of the formula if there is one\n\n\
           It prints `N solutions` and a table of them, `infinitely many solutions`, `unsat` or \
           `unknown`. Each solution is checked exactly. A last line says so if it is only probable \
           that none is missing, and after `set certified` that is always proved. The goal stays as it is.",
    topic: Topic::Run,
    takes: Takes::Formula,
    run: solve,
}];

fn solve(session: &mut Session, formula: Passage) -> Result<(), Diagnostic> {
    let (mut scope, mut hypotheses) =
        (session.context.scope.clone(), session.context.assertions.clone());
    if !formula.without_stop().is_empty() {
        hypotheses.push(scope.formula(formula)?);
    } else if hypotheses.is_empty() {
        return Err(Diagnostic::new("there is nothing to solve")
            .help("try `solve x^2 = 2`, or `assert` first"));
    }
    for warning in crate::prover::lookalikes(&scope, session.context.scope.declared().len()) {
        session.console.remark(format!("warning: {warning}"));
    }
    let query = Inquiry { scope, hypotheses, claims: Vec::new() }.unknowns();
    let prover = session.prover.clone();
    let work = move |budget: &_| prover.solutions(&query, budget).map(|found| found.to_string());
    match session.punctually(&session.budget(), work).unwrap_or_else(|cause| Err(cause.into())) {
        Ok(solutions) => session.say(solutions),
        Err(reason) => session.say(format!("unknown\nreason: {reason}")),
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::repl::tests::transcript;

    #[test]
    fn solve_takes_the_assertions_and_leaves_its_name_to_the_user() {
        insta::assert_snapshot!(transcript(
            "solve
             solve x^2 = 2
             assert x^2 + y^2 = 25
             solve
             solve x*y = 12 /\\ x > 0
             solve (x - 6)*(y - 6) = 0
             solve x > )
             solve - x > 0
             show
             defstrat solve [mcsat].
             solve"
        ));
    }
}
