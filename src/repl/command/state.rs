//! Commands that state the goal.

use std::sync::Arc;

use super::prelude::*;
use crate::budget::{Budget, Stopped};
use crate::logic::{Problem, Sort, collect_garbage};
use crate::problem::{Scope, Written};
use crate::repl::describe::{count, tally};
use crate::repl::work::{Context, Question, Snapshot, Work};

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "vars [NAME …]",
        help: "Declares real variables, or lists them\n\n\
               Until the first `vars`, use declares a variable. After it, an undeclared name is an \
               error, except that `X` stands for a declared `x`.",
        topic: Topic::State,
        takes: Takes::Nothing,
        run: |session, names| variables(session, names, Sort::Real),
    },
    Command {
        usage: "bools [NAME …]",
        help: "Declares Boolean variables, or lists them",
        topic: Topic::State,
        takes: Takes::Nothing,
        run: |session, names| variables(session, names, Sort::Bool),
    },
    Command {
        usage: "let [NAME = TERM]",
        help: "Abbreviates a term or a formula, or lists the abbreviations\n\n\
               `let f(s, t) = …` has parameters. Output uses an abbreviation where it can. A later \
               `let` of the same name changes nothing that has been stated.",
        topic: Topic::State,
        takes: Takes::Formula,
        run: |session, _| {
            match &session.context.lets[..] {
                [] => session.say("There are none."),
                lets => lets.iter().for_each(|statement| session.say(statement)),
            }
            Ok(())
        },
    },
    Command {
        usage: "assert FORMULA",
        help: "Adds a formula to the goal\n\n\
               It also says that the formula's denominators are not zero and its radicands not \
               negative. Any goalset is dropped, and a claim stays. A formula on a line of its own \
               is asserted too.",
        topic: Topic::State,
        takes: Takes::Formula,
        run: |session, text| assert(session, &Written::read(text, &session.context.scope)?),
    },
    Command {
        usage: "claim FORMULA",
        help: "Makes it the goal to prove a formula from the assertions\n\n\
               The goal is the assertions and the formula's negation. It is `prove` without the \
               run, for a proof that you make step by step.",
        topic: Topic::State,
        takes: Takes::Formula,
        run: |session, text| claim(session, &Written::read(text, &session.context.scope)?),
    },
    Command {
        usage: "show [all]",
        help: "Prints the goal as it was stated: a screenful, or all of it",
        topic: Topic::State,
        takes: Takes::Words(&["all"]),
        run: show,
    },
    Command {
        usage: "build-gs [whole]",
        help: "Expands the goal into a goalset of cases of atoms\n\n\
               If there would be more than `max-cases`, or with `whole`, it keeps the goal as \
               one case. `e` builds the goalset if there is none.",
        topic: Topic::State,
        takes: Takes::Words(&["whole"]),
        run: |session, argument| {
            let whole = argument.text == "whole";
            if !whole && !argument.without_stop().is_empty() {
                return Err(argument.error("expected `whole` or nothing"));
            }
            let (before, work) = (session.snapshot(), session.build(whole)?);
            session.note(format!("Goal 0 has {}.", count(work.tree.len(), "case")));
            session.install(work);
            session.commit(before, if whole { "build-gs whole" } else { "build-gs" });
            Ok(())
        },
    },
    Command {
        usage: "reset",
        help: "Drops the assertions and the goal\n\n\
               Variables that `vars` declared stay, as do abbreviations, definitions and options.",
        topic: Topic::State,
        takes: Takes::Nothing,
        run: reset,
    },
    Command {
        usage: "clvars",
        help: "Drops the variables, and with them the goal",
        topic: Topic::State,
        takes: Takes::Nothing,
        run: |session, argument| {
            no_argument(argument)?;
            if !session.context.is_empty() {
                session.note("The goal is dropped with its variables. `undo` brings both back.");
            }
            session.start_afresh(Context::default());
            Ok(())
        },
    },
];

fn variables(session: &mut Session, names: Passage, sort: Sort) -> Result<(), Diagnostic> {
    if names.is_empty() {
        let declared = session.declared(sort);
        session.say(if declared.is_empty() {
            "There are none.".into()
        } else {
            declared.join(" ")
        });
        return Ok(());
    }
    let (before, mut scope) = (session.snapshot(), session.context.scope.clone());
    // Declaring cannot be taken back, so the names are tried in a scope of their own first.
    Scope::default().declare_all(names, sort)?;
    scope.declare_all(names, sort)?;
    session.context.scope = scope;
    session.commit(before, format!("{} {}", keyword(sort), names.text));
    Ok(())
}

fn keyword(sort: Sort) -> &'static str {
    if sort == Sort::Real { "vars" } else { "bools" }
}

pub fn abbreviate(session: &mut Session, statement: Passage) -> Result<(), Diagnostic> {
    let (before, old) = (session.snapshot(), session.context.scope.declared().len());
    session.context.scope.abbreviate(statement)?;
    session.warn_of_lookalikes(old);
    session.context.lets.push(statement.text.into());
    session.commit(before, statement.text);
    Ok(())
}

pub fn claim(session: &mut Session, formula: &Written) -> Result<(), Diagnostic> {
    let before = session.snapshot();
    let claim = session.formula(formula)?;
    session.restate(Question::Follows(claim));
    session.commit(before, format!("claim {}", formula.text));
    Ok(())
}

pub fn assert(session: &mut Session, formula: &Written) -> Result<(), Diagnostic> {
    let before = session.keeps_past.then(|| Snapshot::before_asserting(&session.context));
    let reading = session.formula(formula)?;
    session.context.assertions.push(reading);
    session.restate(match &session.context.question {
        claim @ Question::Follows(_) => claim.clone(),
        _ => Question::Satisfiable,
    });
    session.commit(before, format!("assert {}", formula.text));
    Ok(())
}

fn show(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let (argument, all) = without_all(argument);
    no_argument(argument)?;
    let (context, printer) = (&session.context, session.printer());
    if context.is_empty() {
        session.say("There is no goal.");
    }
    let inquiry = context.inquiry();
    let hypotheses = inquiry.hypotheses.iter().map(|reading| printer.term(&reading.asserted()));
    session.page("show", all, hypotheses);
    let claims = inquiry.claims.iter().map(|claim| printer.term(&claim.term));
    session.page("show", all, claims.map(|claim| format!("to prove: {claim}")));
    Ok(())
}

fn reset(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    no_argument(argument)?;
    let (old, mut new) = (&session.context.scope, Context::default());
    for &var in old.declared() {
        let sort = old.vars().sort(var);
        if old.is_closed || sort == Sort::Bool {
            new.scope.declare(&old.vars().name(var), sort);
        }
    }
    let lets = session.context.lets.clone();
    session.start_afresh(new);
    // Each is read again, since its variables are new ones.
    for statement in lets {
        match session.context.scope.abbreviate((*statement).into()) {
            Ok(()) => {
                session.journal(&*statement);
                session.context.lets.push(statement);
            }
            Err(error) => session.note(format!("`{statement}` is dropped: {}.", error.message())),
        }
    }
    Ok(())
}

impl Session {
    pub(in crate::repl) fn declared(&self, sort: Sort) -> Vec<String> {
        let vars =
            self.context.scope.declared().iter().filter(|&&var| self.vars().sort(var) == sort);
        vars.map(|&var| self.printer().var(var)).collect()
    }

    /// Replaces the context by one that has variables at most.
    pub(super) fn start_afresh(&mut self, context: Context) {
        let before = self.snapshot();
        self.context = context;
        self.watched.clear();
        self.remember(before);
        for sort in [Sort::Real, Sort::Bool] {
            let names = self.declared(sort);
            if !names.is_empty() {
                self.journal(format!("{} {}", keyword(sort), names.join(" ")));
            }
        }
        collect_garbage();
    }

    /// The goal has changed, so what was done on it no longer counts.
    pub(super) fn restate(&mut self, question: Question) {
        self.context.ask(question);
        let is_partial = |work: &Work| work.ticks > 0 && work.tree.verdict().is_none();
        if let Some(work) = self.context.work.take().filter(is_partial) {
            self.note(format!(
                "The goalset ({}) is dropped. `undo` brings it back.",
                tally(&work.tree)
            ));
        }
    }

    /// A new goal 0.
    pub(super) fn build(&self, whole: bool) -> Result<Work, Diagnostic> {
        let (budget, max_cases) = (self.budget(), if whole { 0 } else { self.options.max_cases });
        self.require_goal()?;
        let work = self.new_work(max_cases, &budget)?;
        self.remark_on_size(&work, whole);
        Ok(work)
    }

    pub(super) fn new_work(&self, max_cases: usize, budget: &Budget) -> Result<Work, Stopped> {
        let known = self.context.work.as_ref().map(|work| work.problem.clone());
        let (vars, assertions) = (self.vars().clone(), self.context.query().assertions);
        self.punctually(budget, move |budget| {
            let new = || Problem::new(&vars, &assertions, budget).map(Arc::new);
            Work::new(known.map_or_else(new, Ok)?, max_cases, budget)
        })?
    }

    pub(super) fn remark_on_size(&self, work: &Work, whole: bool) {
        if work.is_whole && !whole {
            let limit = self.options.max_cases;
            self.note(format!(
                "The goal has more than {limit} cases (max-cases), so it stays whole."
            ));
        }
    }

    pub(super) fn install(&mut self, work: Work) {
        self.profile = Default::default();
        self.context.work = Some(work);
    }
}

#[cfg(test)]
mod tests {
    use crate::repl::tests::transcript;

    #[test]
    fn a_rule_takes_the_notation_of_paper() {
        let reply = transcript("defrule means a, b > 0 ==> cyc(a, b: a^2) >= 2a*b.");
        assert!(reply.contains("Defined rule means."), "{reply}");
    }

    #[test]
    fn abbreviations_show_in_output_and_outlast_undo_and_reset() {
        insta::assert_snapshot!(transcript(
            "let V = x^2 + y^2
             let f(t) = t/(1 + V)
             assert f(2x) > V
             undo
             assert V < 1
             show
             reset
             prove V/V = 1
             let
             e interval-split(tm = x)"
        ));
    }
}
