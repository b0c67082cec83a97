//! Commands that show the state of the proof.

use colored::Colorize;

use crate::engine::Verdict;
use crate::repl::describe::{
    case_name, coloured, conjunction, count, goal_name, outcome, steps, tally,
};
use crate::strategy::{MEASURES, Node, Place, Status};

use super::prelude::*;

/// The rows that a list shows unless it is asked for more.
const PAGE: usize = 20;

const ALL: Takes = Takes::Words(&["all"]);

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "status",
        help: "Prints what is known of goal 0 and of the active goal",
        topic: Topic::Inspect,
        takes: Takes::Nothing,
        run: status,
    },
    Command {
        usage: "model [all]",
        help: "Prints the solution or counterexample that was found\n\n\
               An irrational value is a root of a polynomial. Its real roots are counted from the \
               least, which is root 1. A terminal gets a screenful, unless `all` is given.",
        topic: Topic::Inspect,
        takes: ALL,
        run: model,
    },
    Command {
        usage: "opens [N | all]",
        help: "Lists the active goal's open cases: the first 20, the first N, or all",
        topic: Topic::Inspect,
        takes: ALL,
        run: |session, limit| cases(session, limit, true),
    },
    Command {
        usage: "goalset [N | all]",
        help: "Lists the active goal's cases, with the status and history of each",
        topic: Topic::Inspect,
        takes: ALL,
        run: |session, limit| cases(session, limit, false),
    },
    Command {
        usage: "pc [CASE] [all]",
        help: "Prints a case, with its measures\n\n\
               Without a number, the first open case. Without `all`, about a screenful of it.",
        topic: Topic::Inspect,
        takes: Takes::Nothing,
        run: print_case,
    },
    Command {
        usage: "goal",
        help: "Describes the active goal",
        topic: Topic::Inspect,
        takes: Takes::Nothing,
        run: goal,
    },
    Command {
        usage: "goals [N | all]",
        help: "Lists the goals, and marks the active one",
        topic: Topic::Inspect,
        takes: ALL,
        run: goals,
    },
    Command {
        usage: "profile",
        help: "Prints each tactic's calls, progress, decisions and time on this goal\n\n\
               Progress counts the calls that changed a case. Runs that were undone count too, and \
               a tactic's time includes that of any strategy that it calls.",
        topic: Topic::Inspect,
        takes: Takes::Nothing,
        run: |session, argument| {
            no_argument(argument)?;
            match session.profile.tactics[..] {
                [] => session.say("No tactic has run on this goal."),
                _ => session.say(&session.profile),
            }
            Ok(())
        },
    },
    Command {
        usage: "watch [CASE]",
        help: "Prints a case of the active goal after every command",
        topic: Topic::Inspect,
        takes: Takes::Nothing,
        run: |session, number| {
            let watched = (session.work()?.active, session.case(number)?.0);
            if !session.watched.contains(&watched) {
                session.watched.push(watched);
            }
            Ok(())
        },
    },
    Command {
        usage: "unwatch [CASE]",
        help: "Stops watching a case, or all of them",
        topic: Topic::Inspect,
        takes: Takes::Nothing,
        run: |session, number| {
            let one = match number.is_empty() {
                true => None,
                false => Some((session.work()?.active, session.case(number)?.0)),
            };
            session.watched.retain(|watched| one.as_ref().is_some_and(|one| one != watched));
            Ok(())
        },
    },
];

fn status(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    no_argument(argument)?;
    let Some(work) = session.context.work.clone() else {
        session.say(coloured("unknown", Status::Open).bold());
        session.note(format!(
            "{}, and no goalset yet.",
            count(session.context.assertions.len(), "assertion")
        ));
        return Ok(());
    };
    let status = work.tree.status();
    session.say(coloured(session.answer_word(status, &[]), status).bold());
    for depth in 0..=work.active.len() {
        let path = &work.active[..depth];
        work.tree
            .at(path)
            .iter()
            .for_each(|g| session.say(format!("Goal {}: {}.", goal_name(path), tally(g))));
    }
    if status == Status::Satisfied { model(session, argument) } else { Ok(()) }
}

fn model(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let (argument, all) = without_all(argument);
    no_argument(argument)?;
    if let Some(asked) = &session.asked {
        let lines = super::optimise::point(session, asked)?;
        session.page("model", all || !session.console.is_live, lines);
        return Ok(());
    }
    let Verdict::Sat(model) = session.decided()?.1 else {
        return Err(Diagnostic::new("there is no model: the goal is refuted"));
    };
    model.reals.prepare_to_print(&session.budget());
    let lines = session.printer().assignments(&model, &session.context.inquiry().shown(&model));
    session.page("model", all || !session.console.is_live, lines);
    Ok(())
}

/// The number of rows that `argument` asks for.
pub(super) fn row_limit(argument: Passage, default: usize) -> Result<usize, Diagnostic> {
    match argument.without_stop().text {
        "" => Ok(default),
        "all" => Ok(usize::MAX),
        text => text.parse().map_err(|_| argument.error("expected a number of rows, or `all`")),
    }
}

impl Session {
    fn list<T>(
        &self,
        command: &str,
        limit: Passage,
        rows: &[T],
        print: impl Fn(&T) -> String,
    ) -> Result<(), Diagnostic> {
        let (limit, budget) = (row_limit(limit, PAGE)?, self.budget());
        for row in rows.iter().take(limit) {
            budget.check()?;
            self.say(print(row));
        }
        if rows.len() > limit {
            self.say(
                format!("… and {} more. `{command} all` lists them.", rows.len() - limit).dimmed(),
            );
        }
        Ok(())
    }

    fn case_line(&self, node: &Node, place: &Place) -> String {
        let formula = conjunction(&node.case, &self.visible_vars());
        match (node.is_open(), &node.history[..]) {
            (true, []) => formula,
            (true, history) => {
                format!("{formula}  {}", format!("# after {}", steps(history)).dimmed())
            }
            _ => format!("{formula}\n  {}", outcome(node, 0, place)),
        }
    }

    pub(in crate::repl) fn show_watched(&self) {
        let Some(work) = (!self.watched.is_empty()).then(|| self.work().ok()).flatten() else {
            return;
        };
        for (path, case) in &self.watched {
            if let Some(goal) = work.tree.at(path).filter(|goal| *case < goal.len()) {
                let place = Place { goal: path.clone(), case: *case };
                let line = self.case_line(&goal.node(*case), &place);
                self.say(format!("{} {line}", format!("watching {}:", case_name(&place)).dimmed()));
            }
        }
    }
}

fn cases(session: &mut Session, limit: Passage, only_open: bool) -> Result<(), Diagnostic> {
    let work = session.work()?;
    let goal = work.goal();
    let is_listed = |&index: &usize| !only_open || goal.status_of(index) == Status::Open;
    let listed: Vec<_> = (0..goal.len()).filter(is_listed).collect();
    if listed.is_empty() {
        session.say(format!("Goal {} has no open case.", goal_name(&work.active)));
    }
    session.list(if only_open { "opens" } else { "goalset" }, limit, &listed, |&case| {
        let place = Place { goal: work.active.clone(), case };
        format!(
            "{} {}",
            format!("case {case}:").bold(),
            session.case_line(&goal.node(case), &place)
        )
    })
}

fn print_case(session: &mut Session, number: Passage) -> Result<(), Diagnostic> {
    let (number, all) = without_all(number);
    let (case, node) = session.case(number)?;
    let place = Place { goal: session.work()?.active, case };
    session.say(format!("{}: {}", case_name(&place).bold(), outcome(&node, 0, &place)));
    let (printer, command) = (session.case_printer(&node.case), format!("pc {case}"));
    let line = |formula| format!("  {}", printer.as_written(formula, &node.case));
    session.page(&command, all, node.case.formulas().map(line));
    let introduced =
        node.case.vars().into_iter().filter(|var| !node.case.opaque_vars().contains(var));
    let mut defined = session.vars().definitions_under(introduced.collect());
    defined.retain(|(var, _)| !node.case.opaque_vars().contains(var));
    if session.options.verbosity > 0.0 {
        let lines = defined.iter().map(|(var, definition)| {
            format!("where {} stands for {}", printer.var(*var), printer.definition(definition))
        });
        session.page(&command, all, lines);
    }
    let shown =
        MEASURES.iter().filter(|m| ["dim", "deg", "nl", "eqs", "terms", "bw"].contains(&m.name));
    let values: Vec<_> =
        shown.map(|m| format!("{} = {}", m.name, m.of(&node.case, &place))).collect();
    session.note(values.join(", "));
    Ok(())
}

fn goal(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    no_argument(argument)?;
    let work = session.work()?;
    session.say(format!("Goal {}: {}.", goal_name(&work.active), tally(work.goal())));
    let Some((&case, path)) = work.active.split_last() else {
        let printer = session.printer().with_limit(crate::repl::describe::BRIEF);
        let terms = session.context.query().assertions;
        return session.list("show", "".into(), &terms, |term| format!("  {}", printer.term(term)));
    };
    if let Some(node) = work.tree.at(path).map(|parent| parent.node(case)) {
        let place = Place { goal: path.to_vec(), case };
        session.say(format!("It comes from {} by {}:", case_name(&place), steps(&node.history)));
        session.say(format!("  {}", conjunction(&node.case, &session.visible_vars())));
    }
    Ok(())
}

fn goals(session: &mut Session, limit: Passage) -> Result<(), Diagnostic> {
    let work = session.work()?;
    session.list("goals", limit, &work.tree.descendants(), |(path, goal)| {
        let mark = if *path == work.active { '*' } else { ' ' };
        format!("{mark} goal {}: {}", goal_name(path), tally(goal))
    })
}
