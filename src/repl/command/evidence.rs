//! Commands that give the evidence for an answer.

use std::sync::Arc;

use crate::engine::Verdict;
use crate::logic::Problem;
use crate::proof::{Certificate, Entry, Outline, Proof, print_proof};
use crate::repl::describe::count;
use crate::write::file::write_file;

use super::optimise;
use super::prelude::*;

/// Where a long assertion is cut short.
const MAX_ASSERTION_BYTES: usize = 400;

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "proof",
        help: "Prints the refutation: its cases, and the reason for each step\n\n\
               In an identity, a factor in square brackets has the sign that is written beside it. \
               The sum is zero, and those signs say that it is not.",
        topic: Topic::Inspect,
        takes: Takes::Nothing,
        run: proof,
    },
    Command {
        usage: "explain [latex]",
        help: "Says why the answer holds, as a person would\n\n\
               It looks briefly for a shorter proof than the one found, and gives an outline of a \
               long one. At a model, it evaluates the conditions.",
        topic: Topic::Inspect,
        takes: Takes::Words(&["latex"]),
        run: explain,
    },
    Command {
        usage: "core [minimal]",
        help: "Lists the assertions that the refutation uses\n\n\
               `core minimal` then tries to do without each of them, by the default strategy.",
        topic: Topic::Inspect,
        takes: Takes::Words(&["minimal"]),
        run: core,
    },
    Command {
        usage: "certificate [--force] FILE",
        help: "Writes the model or the refutation as a certificate, and checks it\n\n\
               `budan verify PROBLEM FILE` checks it again, against a file that states the goal.",
        topic: Topic::Files,
        takes: Takes::Path,
        run: certificate,
    },
];

fn refutation(session: &Session) -> Result<(Arc<Problem>, Proof), Diagnostic> {
    match session.decided()? {
        (problem, Verdict::Unsat(proof)) => Ok((problem, proof)),
        (_, Verdict::Sat(_)) => {
            Err(Diagnostic::new("the goal has a model, so it has no refutation")
                .help("`model` prints the model"))
        }
    }
}

fn proof(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    no_argument(argument)?;
    let (problem, proof) = refutation(session)?;
    let problem = Problem { vars: session.visible_vars(), ..Problem::clone(&problem) };
    session.say(print_proof(&problem, &proof, &session.budget()).trim_end());
    Ok(())
}

fn explain(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let argument = argument.without_stop();
    if !matches!(argument.text, "" | "latex") {
        return Err(argument.error("expected `latex`, or nothing"));
    }
    let explanation = if let Some(asked) = &session.asked {
        optimise::explanation(session, asked)?
    } else {
        let (problem, verdict) = session.decided()?;
        let problem = Problem { vars: session.visible_vars(), ..Problem::clone(&problem) };
        crate::prover::evidence::explanation(&problem, &verdict, &session.budget())
    };
    let explanation = explanation.abbreviating(session.context.scope.patterns());
    session.say(if argument.is_empty() { explanation.text() } else { explanation.latex() });
    Ok(())
}

fn core(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let argument = argument.without_stop();
    if !matches!(argument.text, "" | "minimal") {
        return Err(argument.error("expected `minimal`, or nothing"));
    }
    let ((_, proof), budget) = (refutation(session)?, session.budget());
    let (query, mut core) = (session.context.query(), Outline::new(&proof, &budget).core());
    let undecided = if argument.is_empty() {
        0
    } else {
        session.prover.shrink_core(&mut core, &query, &budget)?
    };
    let printer = session.printer().with_limit(MAX_ASSERTION_BYTES);
    for &number in &core {
        session.say(format!("{}. {}", number + 1, printer.term(&query.assertions[number])));
    }
    session.note(format!(
        "The core has {} of {}.",
        core.len(),
        count(query.assertions.len(), "assertion")
    ));
    if undecided > 0 {
        session.say(format!(
            "It may not be minimal: the strategy left {} undecided.",
            count(undecided, "subset")
        ));
    }
    Ok(())
}

fn certificate(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let (path, force) = session.target(argument)?;
    let (entry, verified) = if let Some(asked) = &session.asked {
        let entry = optimise::answer(session, asked, true)?.entry;
        let verified = entry.check(&asked.0, &session.budget());
        (entry, verified)
    } else {
        let ((problem, verdict), budget) = (session.decided()?, session.budget());
        let entry = match &verdict {
            Verdict::Sat(model) => crate::prover::evidence::model_entry(&problem, model, &budget)?,
            Verdict::Unsat(proof) => Entry::refutation(&problem, proof, &budget),
        };
        let verified = entry.verify(&problem, &session.budget());
        (entry, verified)
    };
    let what = match entry {
        Entry::Sat(_) => "a model".to_owned(),
        _ => format!("a proof of {}", count(verified.as_ref().map_or(0, |v| v.steps), "step")),
    };
    let verified = verified
        .map_err(|failure| Diagnostic::new(format!("no certificate is written: {failure}")))?;
    if !force && !path.canonicalize().is_ok_and(|path| session.own_files.contains(&path)) {
        session.ask_to_overwrite(&path)?;
    }
    write_file(&path, Certificate { entries: vec![entry] }.to_json().as_bytes())?;
    session.own_files.extend(path.canonicalize());
    session.note(format!("Wrote {what} to {}.", path.display()));
    for (step, tactic) in verified.trusted {
        session.say(format!("Step {step} is taken on trust from {tactic}."));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::budget::Budget;
    use crate::proof::Certificate;
    use crate::repl::tests::{session_after, transcript};

    #[test]
    fn a_proof_shows_its_cases_and_identities() {
        insta::assert_snapshot!(transcript(
            "assert a*x = 1
             assert x > 0 \\/ x < -1
             assert a*x^2 = 0
             proof
             e vts
             proof"
        ));
    }

    #[test]
    fn a_minimal_core_drops_what_the_proof_used_needlessly() {
        insta::assert_snapshot!(transcript(
            "assert y > 7
             assert x = 2
             assert x^2 + y^2 < 0
             e demod-num; mcsat
             core
             core minimal
             core small
             reset
             assert x > 0
             e mcsat
             core"
        ));
    }

    #[test]
    fn a_certificate_from_the_toplevel_verifies() {
        let folder = tempfile::tempdir().unwrap();
        for (name, goal) in [("proof", "x^2 + y^2 < 1 /\\ x*y > 1"), ("model", "x^3 = 2")] {
            let path = folder.path().join(name);
            session_after(&format!("assert {goal}\ncheck\ncertificate \"{}\"", path.display()));
            let certificate = Certificate::from_json(&std::fs::read(path).unwrap()).unwrap();
            let budget = Budget::unlimited();
            let problem = session_after(&format!("assert {goal}")).problem(&budget).unwrap();
            let verified = certificate.entries[0].verify(&problem, &budget).unwrap();
            assert_eq!((verified.steps > 0, verified.trusted), (name == "proof", Vec::new()));
        }
    }
}
