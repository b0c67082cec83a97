//! An answer that can give its evidence. A proof is recorded only once it is asked for, by a
//! second run.

use std::fmt::Display;
use std::sync::OnceLock;

use crate::budget::{Budget, TICKS_PER_STEP};
use crate::engine::Verdict;
use crate::logic::{self, Printer, Problem};
use crate::problem::smtlib::Query;
use crate::problem::{Diagnostic, Source};
use crate::proof::rocq::{PRELUDE, Statement};
use crate::proof::{self, Certificate, Entry, Outline, Proof};

use super::evidence::model_entry;
use super::{Aim, Answer, Formula, Model, Optimised, Optimum, Prover, Question, Reason};
use super::{Solutions, lookalikes};

/// What to find out about a [`Question`]. Only `Decide` takes claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task<'a> {
    /// A solution of the assumptions that is a counterexample to a claim, if there are any.
    Decide,
    /// All the solutions.
    Solve,
    /// An equivalent formula without quantifiers.
    Eliminate,
    /// The least value of this term.
    Minimize(&'a str),
    /// The greatest value of this term.
    Maximize(&'a str),
}

/// What a [`Task`] has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Conclusion {
    /// Of `Decide`. `Unsat` means that the claims are valid.
    Answer(Answer),
    /// Of `Solve`.
    Solutions(Solutions),
    /// Of `Eliminate`.
    Equivalent(Result<Formula, Reason>),
    /// Of `Minimize` and `Maximize`.
    Optimum(Optimum),
}

/// Why a conclusion holds, as a person would say it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// As `--explain` prints it.
    pub text: String,
    /// For a document that loads `amsmath`.
    pub latex: String,
}

/// A [`Conclusion`], and the means to justify it. Each method obeys the limits of the prover that
/// it is given, and fails with the cause if there is no such evidence.
pub struct Report {
    question: Question,
    conclusion: Conclusion,
    ground: Ground,
}

/// What the evidence is made from.
enum Ground {
    Open(Reason),
    Model(logic::Model),
    Refuted(Refuted),
    Solved(Query),
    Equivalent(logic::Formula),
    /// With the objective's text, and a run that recorded its proofs.
    Optimised(Query, String, Box<OnceLock<Optimised>>),
}

#[derive(Default)]
struct Refuted {
    ticks: u64,
    /// Assumptions that are known to be enough.
    core: Option<Vec<usize>>,
    recorded: OnceLock<(Problem, Proof)>,
}

impl Prover {
    /// Does a task, and gives a result from which the evidence can be had.
    pub fn examine(&self, question: &Question, task: Task) -> Result<Report, Diagnostic> {
        let (mut question, budget) = (question.clone(), self.options.budget());
        if task != Task::Decide && !question.0.claims.is_empty() {
            return Err(Diagnostic::new("a claim can only be decided"));
        }
        let query = question.0.query();
        let (conclusion, ground) = match task {
            Task::Decide => {
                let decision = self.decide(&query, false, &budget)?;
                return Ok(Report::of_verdict(question, decision.verdict, decision.steps));
            }
            Task::Solve => {
                let query = Query { declared: question.occurring(query.declared, &[]), ..query };
                let solutions = self.solutions(&query, &budget).unwrap_or_else(Solutions::Unknown);
                (Conclusion::Solutions(solutions), Ground::Solved(query))
            }
            Task::Eliminate => match self.eliminate(&query, false, &budget) {
                Ok((formula, _)) => {
                    let term = Printer::new(&query.vars).formula_term(&formula);
                    let found = Ok(Formula::new(term, &query.vars));
                    (Conclusion::Equivalent(found), Ground::Equivalent(formula))
                }
                Err(reason) => (Conclusion::Equivalent(Err(reason.clone())), Ground::Open(reason)),
            },
            Task::Minimize(term) | Task::Maximize(term) => {
                question.hide_introduced(term);
                let (source, maximize) =
                    (Source::new("objective", term), matches!(task, Task::Maximize(_)));
                let (query, text) = question.0.with_objective(&source, maximize)?;
                let all = self.optimise_plainly(&query, &text, false)?;
                let objective = [query.objectives[0].term.clone()];
                let declared = question.occurring(query.declared.clone(), &objective);
                let optimum = Optimum::new(all, &Query { declared, ..query.clone() });
                (Conclusion::Optimum(optimum), Ground::Optimised(query, text, Box::default()))
            }
        };
        Ok(Report { question, conclusion, ground })
    }

    pub(super) fn optimise_plainly(
        &self,
        query: &Query,
        term: &str,
        record: bool,
    ) -> Result<Optimised, Diagnostic> {
        let aim = Aim { term: Some(term), gap: self.options.gap(), record, progress: &|_| {} };
        self.optimise(query, aim, &self.options.budget())
    }

    fn refutation(&self, query: &Query, budget: &Budget) -> Result<(Problem, Proof), Diagnostic> {
        let decision = self.decide(query, true, budget)?;
        match (decision.verdict.map_err(lacking)?, decision.work) {
            (Verdict::Unsat(proof), Some((problem, _))) => Ok((problem, proof)),
            _ => Err(lacking(Reason::Internal("two runs disagree".into()))),
        }
    }
}

impl Report {
    /// A model must have been checked.
    pub(crate) fn of_verdict(
        question: Question,
        verdict: Result<Verdict, Reason>,
        steps: u64,
    ) -> Self {
        let (answer, ground) = match verdict {
            Ok(Verdict::Sat(model)) => {
                let shown = question.occurring(question.0.shown(&model), &[]);
                let values = Model::over(model.clone(), question.0.scope.vars(), shown);
                (Answer::Sat(values), Ground::Model(model))
            }
            Ok(Verdict::Unsat(_)) => {
                let ticks = steps * TICKS_PER_STEP;
                (Answer::Unsat, Ground::Refuted(Refuted { ticks, ..Refuted::default() }))
            }
            Err(reason) => (Answer::Unknown(reason.clone()), Ground::Open(reason)),
        };
        Report { question, conclusion: Conclusion::Answer(answer), ground }
    }

    /// Saves the second run.
    pub(crate) fn with_proof(self, problem: Problem, proof: Proof) -> Self {
        if let Ground::Refuted(refuted) = &self.ground {
            _ = refuted.recorded.set((problem, proof));
        }
        self
    }

    pub(super) fn with_core(mut self, core: Vec<usize>) -> Self {
        if let Ground::Refuted(refuted) = &mut self.ground {
            refuted.core = Some(core);
        }
        self
    }

    /// What was found.
    pub fn conclusion(&self) -> &Conclusion {
        &self.conclusion
    }

    /// That denominators are not zero and radicands not negative, where the assumptions do not
    /// plainly imply it. The conclusion is about the points at which these hold.
    pub fn provisos(&self, prover: &Prover) -> Vec<Formula> {
        let (inquiry, budget) = (&self.question.0, prover.options.budget());
        let formula = |term| Formula::new(term, inquiry.scope.vars());
        inquiry.assumed(&budget).into_iter().map(formula).collect()
    }

    /// Signs of a slip in the question, such as a claim whose assumptions contradict each other.
    pub fn warnings(&self, prover: &Prover) -> Vec<String> {
        let mut warnings = lookalikes(&self.question.0.scope, 0);
        if let Ground::Refuted(refuted) = &self.ground {
            warnings.extend(self.question.0.vacuities(refuted.ticks, &prover.options.budget()));
        }
        warnings
    }

    /// After `Unsat`, the numbers of the assumptions that the refutation uses, ascending. If it is
    /// to be `minimal`, none of them can be left out.
    pub fn core(&self, prover: &Prover, minimal: bool) -> Result<Vec<usize>, Diagnostic> {
        let Ground::Refuted(refuted) = &self.ground else { return Err(self.unrefuted()) };
        let (query, budget) = (self.question.0.query(), prover.options.budget());
        let mut core = match &refuted.core {
            Some(known) => {
                let (_, proof) = prover.refutation(&part_of(&query, known), &budget)?;
                Outline::new(&proof, &budget).core().into_iter().map(|at| known[at]).collect()
            }
            None => Outline::new(&self.proof(refuted, prover, &budget)?.1, &budget).core(),
        };
        if minimal && prover.shrink_core(&mut core, &query, &budget)? > 0 {
            return Err(lacking(budget.check().map_or_else(Reason::from, |()| Reason::Incomplete)));
        }
        core.retain(|&number| number < self.question.0.hypotheses.len());
        Ok(core)
    }

    /// The JSON that `budan verify` checks against a goal file with the question's statements.
    pub fn certificate(&self, prover: &Prover) -> Result<String, Diagnostic> {
        let budget = prover.options.budget();
        let entry = match (&self.ground, &self.conclusion) {
            (Ground::Open(reason), _) | (_, Conclusion::Solutions(Solutions::Unknown(reason))) => {
                return Err(lacking(reason));
            }
            (Ground::Model(model), _) => {
                model_entry(&self.problem(&budget)?, model, &budget).map_err(lacking)?
            }
            (Ground::Refuted(refuted), _) => {
                let (problem, proof) = self.proof(refuted, prover, &budget)?;
                Entry::refutation(problem, proof, &budget)
            }
            (Ground::Solved(query), Conclusion::Solutions(list @ Solutions::Finite { .. })) => {
                prover.solutions_entry(list, query, &budget).map_err(lacking)?
            }
            (Ground::Solved(_), _) => return Err(lacking("there are infinitely many solutions")),
            (Ground::Equivalent(formula), _) => {
                prover.equivalence(formula, &self.question.0.query(), &budget).map_err(lacking)?
            }
            (Ground::Optimised(query, term, run), _) => {
                recorded_run(query, term, run, prover)?.entry.clone()
            }
        };
        // A step that the time did not cover would be left on trust.
        budget.check().map_err(lacking)?;
        if matches!(entry, Entry::Unknown) {
            return Err(lacking("the evidence is too large"));
        }
        Ok(Certificate { entries: vec![entry] }.to_json())
    }

    /// Why an answer holds, or why no point is better than an optimum.
    pub fn explanation(&self, prover: &Prover) -> Result<Explanation, Diagnostic> {
        let budget = prover.options.budget();
        let found = match &self.ground {
            Ground::Model(model) => {
                proof::Explanation::of_model(&self.problem(&budget)?, model, &budget)
            }
            Ground::Refuted(refuted) => {
                let (problem, proof) = self.proof(refuted, prover, &budget)?;
                proof::Explanation::of_proof(problem, proof, &budget)
            }
            Ground::Optimised(query, term, run) => {
                let outcome = &recorded_run(query, term, run, prover)?.outcomes[0];
                outcome.explanation(&budget).ok_or_else(|| lacking("no bound is proved"))?
            }
            Ground::Open(reason) => return Err(lacking(reason)),
            _ => return Err(lacking("only an answer or an optimum is explained")),
        };
        Ok(Explanation { text: found.text(), latex: found.latex() })
    }

    /// After `Unsat`, a file for Rocq with the theorem and its proof, as `--rocq` writes it.
    pub fn rocq(&self, prover: &Prover) -> Result<String, Diagnostic> {
        let Ground::Refuted(_) = &self.ground else { return Err(self.unrefuted()) };
        let (query, budget) = (self.question.0.query(), prover.options.budget());
        let statement = Statement::new(&query, Some(&self.question.0), 1);
        let attempt = prover.decide_for_rocq(&query, &statement, &budget)?;
        attempt.decision.verdict.map_err(lacking)?;
        let theorem = attempt.theorem.ok_or_else(|| self.unrefuted())?.map_err(lacking)?;
        Ok(format!("{PRELUDE}{}", theorem.text))
    }

    fn unrefuted(&self) -> Diagnostic {
        match &self.ground {
            Ground::Open(reason) => lacking(reason),
            _ => lacking("the answer is no refutation"),
        }
    }

    fn problem(&self, budget: &Budget) -> Result<Problem, Diagnostic> {
        let query = self.question.0.query();
        Problem::new(&query.vars, &query.assertions, budget).map_err(lacking)
    }

    fn proof<'a>(
        &self,
        refuted: &'a Refuted,
        prover: &Prover,
        budget: &Budget,
    ) -> Result<&'a (Problem, Proof), Diagnostic> {
        get_or_make(&refuted.recorded, || prover.refutation(&self.question.0.query(), budget))
    }
}

impl Prover {
    /// Drops each assertion that the others are unsatisfiable without. Gives the number that stay
    /// only because that could not be decided.
    pub(crate) fn shrink_core(
        &self,
        core: &mut Vec<usize>,
        query: &Query,
        budget: &Budget,
    ) -> Result<usize, Diagnostic> {
        let (mut kept, mut undecided) = (0, 0);
        while kept < core.len() {
            let rest = [&core[..kept], &core[kept + 1..]].concat();
            match self.decide(&part_of(query, &rest), true, budget)?.verdict {
                Ok(Verdict::Unsat(proof)) => {
                    let later = proof.core().into_iter().filter(|&place| place >= kept);
                    *core = (0..kept).chain(later).map(|place| rest[place]).collect();
                }
                verdict => {
                    (kept, undecided) = (kept + 1, undecided + usize::from(verdict.is_err()));
                }
            }
        }
        Ok(undecided)
    }
}

fn part_of(query: &Query, numbers: &[usize]) -> Query {
    let assertions = numbers.iter().map(|&number| query.assertions[number].clone()).collect();
    Query { names: vec![None; numbers.len()], assertions, ..query.clone() }
}

fn recorded_run<'a>(
    query: &Query,
    term: &str,
    run: &'a OnceLock<Optimised>,
    prover: &Prover,
) -> Result<&'a Optimised, Diagnostic> {
    get_or_make(run, || match prover.optimise_plainly(query, term, true)? {
        Optimised { reason: Some(reason), entry, .. }
            if matches!(entry, Entry::Unknown) || prover.interrupt().is_raised() =>
        {
            Err(lacking(reason))
        }
        all => Ok(all),
    })
}

fn get_or_make<T>(
    cell: &OnceLock<T>,
    make: impl FnOnce() -> Result<T, Diagnostic>,
) -> Result<&T, Diagnostic> {
    match cell.get() {
        Some(known) => Ok(known),
        None => make().map(|made| cell.get_or_init(|| made)),
    }
}

fn lacking(cause: impl Display) -> Diagnostic {
    Diagnostic::new(cause.to_string())
}
