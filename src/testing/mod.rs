//! What tests of tactics and engines share: goals and strategies as text, and checked answers.
//!
//! ```ignore
//! assert_eq!(decide("x^2 < 0", "mcsat"), "unsat");
//! assert_eq!(cases("abs(x) < 0", "elim-ite"), ["x_abs < 0 /\\ ite(x >= 0, x - x_abs = 0, x + x_abs = 0)"]);
//! let goal = Goal::new("x^2 = 2");   // goal.case(), goal.poly("x - 1"), goal.run("simplify")
//! ```
//!
//! A goal may start by declaring names, as in `vars x y; bools p q; p \/ x > y`.

mod sentence;

use std::cell::RefCell;

use crate::budget::{Budget, Stopped};
use crate::engine::{Fact, Verdict};
use crate::logic::{Formula, Lowering, Model, Printer, Problem, Sort, Term, Vars};
use crate::num::Rng;
use crate::poly::{Poly, Var};
use crate::problem::{Diagnostic, Scope, Source};
use crate::proof::{Entry, Proof, Recorder, print_proof};
use crate::strategy::{self, Library, Profile, Settings, parse_strategy};
use crate::tactic::Case;

pub use sentence::random_sentence;

/// `sat`, `unsat` or `unknown`, by `strategy` with subgoals followed, as by `e`.
pub fn decide(goal: &str, strategy: &str) -> &'static str {
    Goal::new(goal).run(strategy).answer()
}

/// The cases that `strategy` leaves open when it gets the goal as one case and subgoals are left
/// alone, as by `e1`. A decision gives `["sat"]` or `["unsat"]`.
pub fn cases(goal: &str, strategy: &str) -> Vec<String> {
    Goal::new(goal).step(strategy).cases()
}

/// Whether `strategy` changes the goal, taken as one case.
pub fn progresses(goal: &str, strategy: &str) -> bool {
    Goal::new(goal).step(strategy).progressed()
}

#[track_caller]
fn expect<T>(result: Result<T, impl Into<Diagnostic>>, text: &str) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{}", error.into().in_source(&Source::new("test", text))),
    }
}

/// A problem of one assertion, and the names in it. Proofs are recorded.
pub struct Goal {
    pub problem: Problem,
    pub library: Library,
    pub settings: Settings,
    scope: RefCell<Scope>,
}

impl Goal {
    #[track_caller]
    pub fn new(text: &str) -> Self {
        let mut scope = Scope::default();
        let mut parts: Vec<_> = text.split(';').collect();
        let formula = parts.pop().unwrap_or_default();
        for declaration in parts {
            let mut words = declaration.split_whitespace();
            let sort = if words.next() == Some("bools") { Sort::Bool } else { Sort::Real };
            words.for_each(|name| _ = scope.declare(name, sort));
        }
        let term = expect(scope.formula(formula), formula).asserted();
        let problem = Problem::new(scope.vars(), &[term], &Budget::unlimited()).unwrap();
        let settings = Settings { keep_tree: true, ..Settings::default() };
        Goal { problem, library: Library::shipped(), settings, scope: scope.into() }
    }

    /// Adds the definitions in `text`.
    #[track_caller]
    pub fn with(mut self, text: &str) -> Self {
        expect(self.library.load(&Source::new("test", text), &Budget::unlimited()), text);
        self
    }

    pub fn vars(&self) -> &Vars {
        &self.problem.vars
    }

    #[track_caller]
    pub fn var(&self, name: &str) -> Var {
        self.scope.borrow().get(name).expect("the goal has this variable")
    }

    #[track_caller]
    pub fn term(&self, text: &str) -> Term {
        expect(self.scope.borrow_mut().term(text), text).term
    }

    /// The polynomial, with denominators cleared.
    #[track_caller]
    pub fn poly(&self, text: &str) -> Poly {
        let (term, budget) = (self.term(text), Budget::unlimited());
        Lowering::new(self.vars(), &budget).real(&term).unwrap().numerator().clone()
    }

    #[track_caller]
    pub fn formula(&self, text: &str) -> Formula {
        let term = expect(self.scope.borrow_mut().formula(text), text).term;
        Lowering::new(self.vars(), &Budget::unlimited()).formula(&term).unwrap()
    }

    pub fn case(&self) -> Case {
        Case::of_problem(&self.problem, Recorder::new(true))
    }

    /// The conjuncts, as an engine takes them.
    pub fn facts(&self) -> Vec<Fact> {
        self.case().facts().to_vec()
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(self.vars())
    }

    /// Panics unless `model` satisfies the goal as it was written.
    #[track_caller]
    pub fn check_model(&self, model: &Model) {
        let failure = model.clone().first_failure(&self.problem, &Budget::unlimited());
        let values = self.printer().assignments(model, self.scope.borrow().declared());
        assert_eq!(failure, Ok(None), "the goal is false at {values:?}");
        let budget = Budget::unlimited();
        let entry = crate::prover::evidence::model_entry(&self.problem, model, &budget).unwrap();
        let trusted = entry.verify(&self.problem, &budget).map(|verified| verified.trusted);
        assert_eq!(trusted, Ok(Vec::new()), "at {values:?}");
    }

    /// Panics unless the checker accepts `proof` with no trusted step.
    #[track_caller]
    pub fn check_refutation(&self, proof: &Proof) {
        let budget = Budget::unlimited();
        let entry = Entry::refutation(&self.problem, proof, &budget);
        let why = match entry.verify(&self.problem, &budget) {
            Ok(verified) if verified.trusted.is_empty() => return,
            Ok(verified) => format!("steps are trusted: {:?}", verified.trusted),
            Err(failure) => failure.to_string(),
        };
        panic!("{why}\n{}", print_proof(&self.problem, proof, &budget));
    }

    /// Runs a strategy as `budan check` does, and checks any model or proof.
    #[track_caller]
    pub fn run(&self, strategy: &str) -> Run {
        expect(self.try_run(strategy, &self.settings, &Budget::unlimited()), strategy)
    }

    /// Runs a strategy on the goal as one case, leaves subgoals alone, and checks any model or proof.
    #[track_caller]
    pub fn step(&self, strategy: &str) -> Run {
        let settings = Settings { recursive: false, max_cases: 0, ..self.settings.clone() };
        expect(self.try_run(strategy, &settings, &Budget::unlimited()), strategy)
    }

    #[track_caller]
    pub fn try_run(
        &self,
        strategy: &str,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Run, Diagnostic> {
        let (strategy, recorder) = (parse_strategy(strategy)?, Recorder::new(true));
        let run = self.library.decide(&self.problem, &strategy, budget, recorder, settings)?;
        match &run.verdict {
            Some(Verdict::Sat(model)) => self.check_model(model),
            Some(Verdict::Unsat(proof)) => self.check_refutation(proof),
            None => {}
        }
        Ok(Run {
            verdict: run.verdict,
            stopped: run.stopped,
            tree: run.goal,
            profile: run.profile,
            vars: self.vars().clone(),
        })
    }
}

/// What a strategy made of a goal.
pub struct Run {
    pub verdict: Option<Verdict>,
    pub stopped: Option<Stopped>,
    pub tree: strategy::Goal,
    pub profile: Profile,
    vars: Vars,
}

impl Run {
    pub fn answer(&self) -> &'static str {
        match self.verdict {
            Some(Verdict::Sat(_)) => "sat",
            Some(Verdict::Unsat(_)) => "unsat",
            None => "unknown",
        }
    }

    pub fn model(&self) -> Option<&Model> {
        if let Some(Verdict::Sat(model)) = &self.verdict { Some(model) } else { None }
    }

    pub fn proof(&self) -> Option<&Proof> {
        if let Some(Verdict::Unsat(proof)) = &self.verdict { Some(proof) } else { None }
    }

    /// Whether some tactic changed a case, and the change was kept.
    pub fn progressed(&self) -> bool {
        let changed = |i| self.tree.touched(i).is_some_and(|node| !node.history.is_empty());
        (0..self.tree.len()).any(changed)
    }

    /// The open cases of all goals.
    pub fn open_cases(&self) -> Vec<Case> {
        let goals = self.tree.descendants().into_iter();
        goals.flat_map(|(_, goal)| goal.open().map(|index| goal.node(index).case)).collect()
    }

    /// The open cases as text, or the answer alone if there is one.
    pub fn cases(&self) -> Vec<String> {
        if self.verdict.is_some() {
            return vec![self.answer().to_owned()];
        }
        let print = |case: &Case| Printer::for_case(&self.vars, case).case(case);
        self.open_cases().iter().map(print).collect()
    }
}

/// A small goal in at most `vars` of `x`, `y` and `z`. Its atoms share polynomials, so that tangency,
/// common factors and vanishing coefficients are frequent.
pub fn random_goal(rng: &mut Rng, vars: usize) -> String {
    let names = &["x", "y", "z"][..1 + rng.below(vars)];
    let var = |rng: &mut Rng| names[rng.below(names.len())];
    let number = |rng: &mut Rng| ["1", "1", "2", "3", "1/2", "-1", "-1", "-2"][rng.below(8)];
    let small = |rng: &mut Rng| {
        let (a, b, u, v) = (number(rng), number(rng), var(rng), var(rng));
        match rng.below(5) {
            0 => format!("({u} + {a})"),
            1 => format!("({a}*{u} + {b}*{v})"),
            2 => format!("({u}*{v} + {a})"),
            3 => format!("({u}^2 + {a}*{v} + {b})"),
            _ => u.to_owned(),
        }
    };
    let shared = [small(rng), small(rng), small(rng)];
    let atom = |rng: &mut Rng| {
        let (p, q, v) = (&shared[rng.below(3)], &shared[rng.below(3)], var(rng));
        let poly = match rng.below(8) {
            0 | 1 => small(rng),
            2 => p.clone(),
            3 => format!("{v}^2 - 2"),
            4 => format!("{p}*{q}"),
            5 => format!("{p}^2 + {q}^2"),
            6 => format!("{p}*{v} + {q}"),
            _ => format!("{v} - {}", number(rng)),
        };
        format!("{poly} {} 0", ["=", "=", "<", ">", "<=", ">=", "/="][rng.below(7)])
    };
    let clauses = (0..2 + rng.below(1 + names.len())).map(|_| match rng.below(5) {
        0 => format!("({} \\/ {})", atom(rng), atom(rng)),
        _ => atom(rng),
    });
    clauses.collect::<Vec<_>>().join(" /\\ ")
}
