//! What `undo` takes back: the question, the goal tree, and the commands that led to them.

use std::sync::Arc;

use crate::budget::{Budget, Stopped};
use crate::logic::Problem;
use crate::problem::smtlib::Query;
use crate::problem::{Inquiry, Reading, Scope};
use crate::proof::Recorder;
use crate::strategy::{Goal, Library};
use crate::tactic::Case;

use super::pipe::Losses;

/// The toplevel always records proofs, as `proof`, `core` and `certificate` may ask for one later.
pub fn recorder() -> Recorder {
    Recorder::new(true)
}

#[derive(Clone, Default)]
pub struct Context {
    pub scope: Scope,
    /// The statements that made its abbreviations.
    pub lets: Vec<Arc<str>>,
    pub assertions: Vec<Reading>,
    pub question: Question,
    /// What a bare `prove` proves. It outlasts a `check`.
    pub latest_claim: Option<Reading>,
    pub work: Option<Work>,
    pub journal: Vec<Arc<Entry>>,
    /// The start of the statement that made it.
    pub made_by: String,
    pub losses: Losses,
}

/// An earlier context.
pub enum Snapshot {
    Whole(Context),
    /// The context before an `assert`, whose lists are the starts of those after it. Copying them
    /// for each of many assertions would take quadratic time.
    Shorter {
        variables: usize,
        assertions: usize,
        journal: usize,
        question: Question,
        work: Option<Work>,
        made_by: String,
    },
}

impl Snapshot {
    pub fn before_asserting(context: &Context) -> Self {
        Snapshot::Shorter {
            variables: context.scope.declared().len(),
            assertions: context.assertions.len(),
            journal: context.journal.len(),
            question: context.question.clone(),
            work: context.work.clone(),
            made_by: context.made_by.clone(),
        }
    }

    /// `next` is the context that followed it.
    pub fn restore(self, next: &Context) -> Context {
        match self {
            Snapshot::Whole(context) => context,
            Snapshot::Shorter { variables, assertions, journal, question, work, made_by } => {
                let mut scope = Scope::new(next.scope.vars());
                next.scope.declared().iter().take(variables).for_each(|&var| scope.adopt(var));
                scope.is_closed = next.scope.is_closed;
                scope.abbreviations = next.scope.abbreviations.clone();
                Context {
                    scope,
                    lets: next.lets.clone(),
                    assertions: next.assertions[..assertions].to_vec(),
                    journal: next.journal[..journal].to_vec(),
                    latest_claim: next.latest_claim.clone(),
                    losses: next.losses,
                    question,
                    work,
                    made_by,
                }
            }
        }
    }
}

#[derive(Clone, Default)]
pub enum Question {
    /// Do the assertions hold together somewhere?
    #[default]
    Satisfiable,
    /// Do they hold wherever they are defined?
    Valid,
    /// Does this follow from them, wherever it is defined?
    Follows(Reading),
}

/// A command as a saved script would have it, and what it ran under.
pub struct Entry {
    pub command: String,
    pub library: Library,
    pub default_strategy: String,
    pub max_cases: usize,
}

/// A goal that has been built.
#[derive(Clone)]
pub struct Work {
    pub problem: Arc<Problem>,
    /// Goal 0 as it was built.
    pub start: Goal,
    pub tree: Goal,
    /// Whether goal 0 keeps connectives in its one case.
    pub is_whole: bool,
    /// The path of the active goal.
    pub active: Vec<usize>,
    /// What the runs that changed the tree have spent.
    pub ticks: u64,
}

impl Context {
    pub fn ask(&mut self, question: Question) {
        if let Question::Follows(claim) = &question {
            self.latest_claim = Some(claim.clone());
        }
        self.question = question;
    }

    pub fn is_claim(&self) -> bool {
        !matches!(self.question, Question::Satisfiable)
    }

    pub fn inquiry(&self) -> Inquiry {
        let (hypotheses, claims) = match &self.question {
            Question::Satisfiable => (self.assertions.clone(), Vec::new()),
            Question::Follows(claim) => (self.assertions.clone(), vec![claim.clone()]),
            Question::Valid => (Vec::new(), self.assertions.clone()),
        };
        Inquiry { scope: self.scope.clone(), hypotheses, claims }
    }

    /// The terms whose conjunction is goal 0.
    pub fn query(&self) -> Query {
        self.inquiry().query()
    }

    pub fn is_empty(&self) -> bool {
        self.assertions.is_empty() && !matches!(self.question, Question::Follows(_))
    }

    pub fn problem(&self, budget: &Budget) -> Result<Arc<Problem>, Stopped> {
        match &self.work {
            Some(work) => Ok(work.problem.clone()),
            None => Problem::new(self.scope.vars(), &self.query().assertions, budget).map(Arc::new),
        }
    }
}

impl Work {
    /// Goal 0 of `problem`, expanded if that gives at most `max_cases` cases.
    pub fn new(problem: Arc<Problem>, max_cases: usize, budget: &Budget) -> Result<Self, Stopped> {
        let case = Case::of_problem(&problem, recorder());
        let expanded = Goal::expand(&case, max_cases, recorder(), budget)?;
        let is_whole = expanded.is_none() && case.formulas().any(|formula| !formula.is_literal());
        let start = expanded.unwrap_or_else(|| Goal::whole(case, recorder()));
        Ok(Work { problem, tree: start.clone(), start, is_whole, active: Vec::new(), ticks: 0 })
    }

    pub fn goal(&self) -> &Goal {
        self.tree.at(&self.active).unwrap_or(&self.tree)
    }
}
