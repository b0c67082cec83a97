//! Commands that show what intervals and rules know.

use super::prelude::*;
use crate::logic::{Printer, Sort};
use crate::num::{Bound, Interval};
use crate::poly::Poly;
use crate::proof::Recorder;
use crate::tactic::Context;

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "bounds [CASE] [all]",
        help: "Prints the interval of each variable of a case\n\n\
               These are the bounds that `interval-cp` finds. Without a number, the first open case.",
        topic: Topic::Inspect,
        takes: Takes::Nothing,
        run: bounds,
    },
    Command {
        usage: "rules [NAME]",
        help: "Lists the rules, or prints one\n\nEvery rule has been proved.",
        topic: Topic::Define,
        takes: Takes::Defined("rule"),
        run: |session, name| definitions(session, "rule", name),
    },
    Command {
        usage: "rulesets [NAME [on RULE | off RULE]]",
        help: "Lists the rulesets, prints one, or switches one of its rules\n\n\
               A rule that is off keeps its place, and stays on in other rulesets.",
        topic: Topic::Define,
        takes: Takes::Defined("ruleset"),
        run: rulesets,
    },
];

fn bounds(session: &mut Session, number: Passage) -> Result<(), Diagnostic> {
    let (number, all) = without_all(number);
    let case = session.case(number)?.1.case;
    let budget = session.budget();
    let (vars, recorder) = (session.vars(), Recorder::new(false));
    let cx = Context { budget: &budget, vars, recorder, notes: None };
    let contractor = case.contract(usize::MAX, &cx)?;
    if contractor.is_refuted() || case.evident_refutation(cx.recorder).is_some() {
        session.say("An interval is empty: `interval-cp` refutes this case.");
        return Ok(());
    }
    let printer = Printer::for_case(&session.visible_vars(), &case);
    let reals = case.vars().into_iter().filter(|&var| cx.vars.sort(var) == Sort::Real);
    let line = |var| {
        format!("{} in {}", printer.poly(&Poly::var(var)), interval(&contractor.interval(var)))
    };
    session.page(format!("bounds {}", number.text).trim_end(), all, reals.map(line));
    Ok(())
}

fn interval(Interval { lower, upper }: &Interval) -> String {
    let end =
        |end: &Bound, infinity: &str| end.value().map_or(infinity.to_owned(), ToString::to_string);
    let (open, close) =
        (if lower.is_closed() { '[' } else { '(' }, if upper.is_closed() { ']' } else { ')' });
    format!("{open}{}, {}{close}", end(lower, "-inf"), end(upper, "inf"))
}

fn rulesets(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    match argument.without_stop().fields()[..] {
        [] | [_] => definitions(session, "ruleset", argument),
        [set, switch, rule] if matches!(switch.text, "on" | "off") => {
            session.prover.library.switch_rule(set, rule, switch.text == "on")?;
            definitions(session, "ruleset", set)
        }
        [_, switch, ..] => Err(switch.error("expected `on` or `off`, and one rule")),
    }
}

fn definitions(session: &Session, kind: &str, name: Passage) -> Result<(), Diagnostic> {
    let name = name.without_stop();
    if name.is_empty() {
        return session.list_definitions(kind, name);
    }
    session.library().lookup(kind, name.text, &name.span())?;
    session.library().definition(kind, name.text).iter().for_each(|found| session.say(&found.text));
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::Prover;
    use crate::repl::tests::{session_after, transcript};

    #[test]
    fn a_switch_lasts_in_the_saved_definitions() {
        let answer = |script: &str| {
            let mut prover = Prover::new();
            prover.define(&session_after(script).library().user_text()).unwrap();
            prover.set_strategy("apply-ruleset(name := force-sign)").unwrap();
            prover.check("a > 0 /\\ b > 0 /\\ a*b < c /\\ c < 0").unwrap().to_string()
        };
        let off = "rulesets force-sign off force-sign-iii";
        assert_eq!(answer(off), "unknown");
        assert_eq!(answer(&format!("{off}\nrulesets force-sign on force-sign-iii")), "unsat");
        assert!(transcript("rulesets force-sign off cube").contains("has no rule `cube`"));
    }

    #[test]
    fn a_session_shows_bounds_and_rules() {
        insta::assert_snapshot!(transcript(
            "assert x^2 + (y - 1)^2 <= 4 /\\ y > 2 /\\ z > x*y /\\ w /= 0
             build-gs
             bounds
             pc
             defrule cube x > y ==> x^3 > y^3.
             defrule square x > y ==> x^2 > y^2.
             defruleset mine {cube, force-sign-iii}
             rules
             rules cube
             rulesets
             rulesets mime"
        ));
    }
}
