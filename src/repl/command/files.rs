//! Commands that read and write files.

use std::path::{Path, PathBuf};

use crate::logic::{Formula, Op, Term};
use crate::problem::smtlib::Reader;
use crate::problem::{Reading, Source, parse_path, read_loaded};
use crate::repl::comments;
use crate::repl::describe::{count, goal_name};
use crate::repl::journal::new_definitions;
use crate::repl::work::{Context, Snapshot, recorder};
use crate::strategy::Status;
use crate::tactic::{self, Case};
use crate::write::Script;
use crate::write::file::write_file;

use super::prelude::*;

const FORCE: &str = "--force";
/// A longer assertion from an SMT-LIB file is saved as a `load` of that file.
const MAX_INLINED_BYTES: usize = 1 << 16;
/// The first line of an exported file. Such a file is overwritten unasked.
const EXPORT_MARK: &str = "; Exported by Budan.";

pub const COMMANDS: &[Command] = &[
    Command {
        usage: "load FILE",
        help: "Reads definitions (.strat), runs a script (.goal) or takes an SMT-LIB problem (.smt2)\n\n\
               An SMT-LIB problem replaces the goal by what its first `check-sat` asks. If a file \
               has an error, nothing is changed. In a script, a path is relative to the script.",
        topic: Topic::Files,
        takes: Takes::Path,
        run: load,
    },
    Command {
        usage: "save [--force] FILE",
        help: "Writes your definitions (.strat), or the whole exploration as a script (.goal)\n\n\
               A script holds the definitions and the commands that were not undone. Comments in \
               files that were loaded or saved are kept. A file is \
               written whole or not at all. Budan asks before it overwrites one that it did not \
               load or save; where it cannot ask, that takes `--force`.",
        topic: Topic::Files,
        takes: Takes::Path,
        run: save,
    },
    Command {
        usage: "export [--force] FILE.smt2 | FOLDER",
        help: "Writes the goal as an SMT-LIB file, or its open cases as files in a folder\n\n\
               The files in a folder are named after their goal and case, such as `0.1-case-2.smt2`. \
               The goal is satisfiable exactly when one of them is.",
        topic: Topic::Files,
        takes: Takes::Path,
        run: export,
    },
];

fn load(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let source = read_loaded(argument, &session.script.0, session.script.1)?;
    let path = Path::new(&source.name).to_owned();
    let commented = (!source.is_smtlib() && source.text.contains('#')).then(|| source.text.clone());
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("strat") => {
            let before = session.library().clone();
            session.prover.load(&source)?;
            let added = new_definitions(session.library(), &before).count();
            session.note(format!("Loaded {}.", count(added, "definition")));
        }
        _ if source.is_smtlib() => session.load_smtlib(source)?,
        _ => session.load_script(&source)?,
    }
    session.note_loaded(&path, commented);
    Ok(())
}

impl Session {
    /// Remembers that a file was loaded, and its text if that has comments to keep.
    pub fn note_loaded(&mut self, path: &Path, commented: Option<String>) {
        if let Ok(path) = path.canonicalize() {
            self.loaded.retain(|(other, _)| *other != path);
            self.loaded.extend(commented.map(|text| (path.clone(), text)));
            self.own_files.push(path);
        }
    }

    /// To `undo`, a script is one change.
    fn load_script(&mut self, source: &Source) -> Result<(), Diagnostic> {
        let before = (self.context.clone(), self.prover.clone(), self.options.clone());
        let (past, future) = (std::mem::take(&mut self.past), std::mem::take(&mut self.future));
        self.script.1 += 1;
        let result = self.run_script(source);
        self.script.1 -= 1;
        (self.past, self.future, self.has_quit) = (past, future, false);
        match result {
            Ok(()) => self.remember(Some(Snapshot::Whole(before.0))),
            Err(_) => ((self.context, self.prover, self.options), self.stepper) = (before, None),
        }
        result
    }

    fn load_smtlib(&mut self, source: Source) -> Result<(), Diagnostic> {
        let path = Path::new(&source.name).canonicalize().unwrap_or(source.name.clone().into());
        let query = Reader::of_source(source).first_query()?;
        let mut scope = crate::problem::Scope::new(&query.vars);
        query.declared.iter().for_each(|&var| scope.adopt(var));
        scope.is_closed = true;
        self.start_afresh(Context { scope, ..Context::default() });
        // Our language has no division by zero and no roots but `sqrt`, so some goals are beyond it.
        let is_number =
            |term: &Term| matches!(term.op(), Op::Number(n) if *n != Default::default());
        let has_no_spelling = |term: &&Term| match term.op() {
            Op::Div => !is_number(&term.operands()[1]),
            op => matches!(op, Op::Radical(_) | Op::Algebraic(_)),
        };
        let printer = self.printer().with_limit(MAX_INLINED_BYTES);
        let is_short =
            |text: &String| text.len() < MAX_INLINED_BYTES && text.matches('(').count() < 500;
        let texts: Option<Vec<_>> =
            match Term::subterms(&query.assertions).iter().any(has_no_spelling) {
                true => None,
                false => query
                    .assertions
                    .iter()
                    .map(|term| Some(printer.term(term)).filter(is_short))
                    .collect(),
            };
        match texts {
            Some(texts) => texts.iter().for_each(|text| self.journal(format!("assert {text}"))),
            None => {
                self.context.journal.clear();
                self.journal(format!("load \"{}\"", path.display()));
            }
        }
        let readings =
            query.assertions.iter().map(|term| Reading { term: term.clone(), conditions: vec![] });
        self.context.assertions = readings.collect();
        let sizes =
            (count(query.assertions.len(), "assertion"), count(query.declared.len(), "variable"));
        self.note(format!("Loaded {} over {}.", sizes.0, sizes.1));
        Ok(())
    }

    /// `text` with the comments of the file that it rewrites, and of the others that it has
    /// statements from.
    fn with_comments(
        &self,
        mut text: String,
        rewritten: Option<&Path>,
    ) -> Result<String, Diagnostic> {
        for (_, old) in self.loaded.iter().filter(|(path, _)| Some(&**path) != rewritten) {
            if comments::overlap(old, &text) {
                text = comments::carry_over(old, &text);
            }
        }
        Ok(match rewritten {
            Some(path) => comments::carry_over(&Source::read(path)?.text, &text),
            None => text,
        })
    }

    /// The path in a command's argument, and whether `--force` comes with it.
    pub(super) fn target(&self, argument: Passage) -> Result<(PathBuf, bool), Diagnostic> {
        let path = match (argument.text.strip_prefix(FORCE), argument.text.strip_suffix(FORCE)) {
            (Some(_), _) => argument.split_at(FORCE.len()).1,
            (_, Some(path)) => argument.split_at(path.len()).0,
            _ => argument,
        };
        Ok((parse_path(path, &self.script.0)?, path.text.len() < argument.text.len()))
    }

    /// Fails unless `path` is free, or the user lets it be overwritten.
    pub(super) fn ask_to_overwrite(&self, path: &Path) -> Result<(), Diagnostic> {
        let name = path.display();
        match path.is_file().then(|| self.console.confirm(&format!("Overwrite {name}?"))) {
            None | Some(Some(true)) => Ok(()),
            Some(Some(false)) => Err(Diagnostic::new(format!("{name} is left as it was"))),
            Some(None) => {
                let error = Diagnostic::new(format!("{name} exists, and is left as it was"));
                Err(error.help(format!("`{FORCE}` before the name overwrites it")))
            }
        }
    }

    /// Writes a file that starts with `mark`. It asks before it overwrites one that does not.
    pub(super) fn write_marked(
        &self,
        path: &Path,
        mark: &str,
        text: &str,
        force: bool,
    ) -> Result<(), Diagnostic> {
        let is_marked = || {
            let mut start = vec![0; mark.len()];
            let read = std::fs::File::open(path)
                .and_then(|mut f| std::io::Read::read_exact(&mut f, &mut start));
            read.is_ok() && start == mark.as_bytes()
        };
        if !force && path.is_file() && !is_marked() {
            self.ask_to_overwrite(path)?;
        }
        write_file(path, format!("{mark}\n{text}").as_bytes())
    }
}

fn save(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let (path, force) = session.target(argument)?;
    let own = session.library().definitions().filter(|definition| !definition.shipped).count();
    let (text, what) = match path.extension().and_then(|extension| extension.to_str()) {
        Some("strat") => (session.library().user_text(), count(own, "definition")),
        Some("goal") => (session.exploration(), "the exploration".into()),
        _ => {
            let error = argument.error("expected a file that ends in .strat or .goal");
            return Err(error.help(".strat is for your definitions, and .goal for the exploration"));
        }
    };
    if text.is_empty() {
        return Err(Diagnostic::new("there is nothing to save yet"));
    }
    let own_file = path.canonicalize().ok().filter(|path| session.own_files.contains(path));
    if !force && own_file.is_none() {
        session.ask_to_overwrite(&path)?;
    }
    let text = session.with_comments(text, own_file.as_deref())?;
    write_file(&path, text.as_bytes())?;
    session.own_files.extend(path.canonicalize());
    session.note(format!("Saved {what} in {}.", path.display()));
    Ok(())
}

fn export(session: &mut Session, argument: Passage) -> Result<(), Diagnostic> {
    let (path, force) = session.target(argument)?;
    session.require_goal()?;
    if path.extension().is_some_and(|extension| extension == "smt2") {
        let script = Script::of_terms(&session.context.query().assertions, session.vars());
        session.write_marked(&path, EXPORT_MARK, &script.to_string(), force)?;
        session.note(format!("Wrote the goal to {}.", path.display()));
        return Ok(());
    }
    let (work, budget) = (session.work()?, session.budget());
    if work.tree.status() != Status::Open {
        let error = Diagnostic::new("the goal is decided, so it has no open case");
        return Err(error.help("a name that ends in .smt2 gets the goal itself"));
    }
    let unwritable =
        |error| argument.error(format!("cannot make the folder {}: {error}", path.display()));
    std::fs::create_dir_all(&path).map_err(unwritable)?;
    let cx = tactic::Context {
        budget: &budget,
        vars: session.vars(),
        recorder: recorder(),
        notes: None,
    };
    let (vars, mut written) = (session.visible_vars(), 0);
    for (goal_path, goal) in work.tree.descendants() {
        for index in goal.open() {
            budget.check()?;
            let case: Case = tactic::with_axioms(&goal.node(index).case, &cx)?;
            let formulas: Vec<&Formula> = case.formulas().collect();
            let file = path.join(format!("{}-case-{index}.smt2", goal_name(&goal_path)));
            let script = Script::of_formulas(formulas, &case.named(&vars));
            session.write_marked(&file, EXPORT_MARK, &script.to_string(), force)?;
            written += 1;
        }
    }
    session.note(format!("Wrote {} to {}.", count(written, "open case"), path.display()));
    Ok(())
}
