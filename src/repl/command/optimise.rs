//! Minima and maxima.

use crate::logic::Problem;
use crate::problem::Inquiry;
use crate::problem::smtlib::Query;
use crate::proof::Explanation;
use crate::prover::{Aim, Finding, Optimised, lookalikes};

use super::prelude::*;

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "minimize TERM",
        help: "Finds the least value of a term where the assertions hold\n\n\
               It prints `minimum = V` and a point, `infimum = V` if no point attains it, `unbounded` or \
               `unsat`. If the exact value is too dear, it prints bounds that are within the option \
               `gap`. `explain` and `certificate` then give the evidence. The goal stays as it is.",
        topic: Topic::Run,
        takes: Takes::Formula,
        run: |session, term| optimise(session, term, false),
    },
    Command {
        usage: "maximize TERM",
        help: "Finds the greatest value of a term where the assertions hold\n\n\
               It is as `minimize`. The best constant in an inequality is `maximize k`, after an \
               assertion such as `forall a, b > 0. a^2 + b^2 >= k*a*b`.",
        topic: Topic::Run,
        takes: Takes::Formula,
        run: |session, term| optimise(session, term, true),
    },
];

/// A question with one objective, and that objective's text.
pub type Asked = (Query, String);

fn optimise(session: &mut Session, term: Passage, maximize: bool) -> Result<(), Diagnostic> {
    if term.without_stop().is_empty() {
        return Err(term.error("expected a term").help("for example `minimize x^2 - x`"));
    }
    let mut scope = session.context.scope.clone();
    let reading = scope.term(term)?;
    for warning in lookalikes(&scope, session.context.scope.declared().len()) {
        session.console.remark(format!("warning: {warning}"));
    }
    let inquiry =
        Inquiry { scope, hypotheses: session.context.assertions.clone(), claims: Vec::new() };
    let asked = inquiry.query().with_written(&reading.term, maximize)?;
    asked
        .0
        .strays()
        .iter()
        .for_each(|warning| session.console.remark(format!("warning: {warning}")));
    let all = answer(session, &asked, false)?;
    all.lines(&asked.0).into_iter().for_each(|line| session.say(line));
    all.reason.into_iter().for_each(|reason| session.say(format!("reason: {reason}")));
    session.asked = Some(asked);
    Ok(())
}

pub fn answer(
    session: &Session,
    (query, text): &Asked,
    record: bool,
) -> Result<Optimised, Diagnostic> {
    let status = |text: &str| session.console.is_live.then(|| session.console.status(text));
    let progress = |finding: &Finding| _ = status(&format!("so far: {finding}"));
    let aim =
        Aim { term: Some(text), gap: session.prover.options.gap(), record, progress: &progress };
    let all = session.prover.optimise(query, aim, &session.budget());
    status("");
    all
}

/// The best point. The search runs again.
pub fn point(session: &Session, asked: &Asked) -> Result<Vec<String>, Diagnostic> {
    let lines = answer(session, asked, false)?.outcomes[0].assignments(&asked.0);
    if lines.is_empty() {
        Err(Diagnostic::new("there is no model: no point is best"))
    } else {
        Ok(lines)
    }
}

/// Why no point is better. The search runs again, and now keeps its proof.
pub fn explanation(session: &Session, asked: &Asked) -> Result<Explanation, Diagnostic> {
    let refuted = answer(session, asked, true)?.outcomes.swap_remove(0).refuted;
    let (problem, proof) =
        refuted.ok_or_else(|| Diagnostic::new("the objective has no bound to explain"))?;
    let problem = Problem { vars: asked.0.vars.restricted_to(&asked.0.declared), ..problem };
    Ok(Explanation::of_proof(&problem, &proof, &session.budget()))
}

#[cfg(test)]
mod tests {
    use crate::repl::tests::transcript;

    #[test]
    fn each_kind_of_optimum_has_its_own_word() {
        insta::assert_snapshot!(transcript(
            "minimize x^2 - x
             explain
             minimize x^2 + (x*y - 1)^2
             maximize x
             minimize x > 0
             minimize
             assert x^2 + y^2 <= 1
             maximize x + 2*y
             model
             minimize z
             model
             minimize 1/x^2
             assert x > 2
             maximize y
             reset
             defstrat maximize [simplify].
             assert 1 < 0
             maximize"
        ));
    }
}
