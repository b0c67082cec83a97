//! Random dialogues, against solving each question afresh.

use crate::budget::Budget;
use crate::engine::Verdict;
use crate::logic::{Lowered, Problem};
use crate::num::Rng;
use crate::problem::Source;
use crate::problem::smtlib::{Command, Query};
use crate::prover::{Commands, Dialogue, Found, Prover, Turn};

/// Writes dialogues whose assertions are about variables that were declared close together.
struct Writer {
    rng: Rng,
    is_linear: bool,
    /// For each level, the number of real variables below it.
    levels: Vec<usize>,
    reals: usize,
    focus: usize,
    names: usize,
}

impl Writer {
    fn var(&mut self) -> String {
        format!("x{}", self.focus.saturating_sub(self.rng.below(3)))
    }

    fn term(&mut self) -> String {
        let (x, y, n) = (self.var(), self.var(), self.rng.between(-3, 3));
        match self.rng.below(if self.is_linear { 14 } else { 19 }) {
            0..4 => x,
            4..7 => n.to_string(),
            7..10 => format!("(+ {x} {n})"),
            10 | 11 => format!("(- (* 2 {x}) {y})"),
            12 => format!("(ite p{} {x} {n})", self.rng.below(3)),
            13 => format!("(abs {x})"),
            14..17 => format!("(* {x} {y})"),
            17 => format!("(/ {n} {x})"),
            _ => format!("(^ {x} 0.5)"),
        }
    }

    fn formula(&mut self, depth: usize) -> String {
        match self.rng.below(10) {
            0 => format!("p{}", self.rng.below(3)),
            kind @ 1..5 if depth > 0 => {
                let connective = ["or", "and", "=>", "xor"][kind - 1];
                format!("({connective} {} {})", self.formula(depth - 1), self.formula(depth - 1))
            }
            _ => {
                let relation = ["<", "<=", ">", ">=", "=", "distinct"][self.rng.below(6)];
                format!("({relation} {} {})", self.var(), self.term())
            }
        }
    }

    fn command(&mut self) -> String {
        self.focus = self.reals - 1 - self.rng.below(self.reals) * self.rng.below(2);
        match self.rng.below(10) {
            0..3 => {
                self.levels.push(self.reals);
                self.reals += 1;
                self.focus = self.reals - 1;
                let formula = self.formula(1);
                format!("(push 1)(declare-const x{} Real)(assert {formula})", self.focus)
            }
            3 | 4 if !self.levels.is_empty() => {
                let count = 1 + self.rng.below(self.levels.len().min(2));
                self.reals = self.levels.drain(self.levels.len() - count..).min().unwrap();
                format!("(pop {count})")
            }
            5 | 6 if !self.levels.is_empty() => {
                self.names += 1;
                format!("(assert (! {} :named a{}))(check-sat)", self.formula(2), self.names)
            }
            7 => format!("(push 1)(assert {})(check-sat)(pop 1)", self.formula(1)),
            _ => format!("(check-sat-assuming ({} {}))", self.formula(0), self.formula(1)),
        }
    }
}

fn random_script(seed: u64, is_linear: bool) -> String {
    let rng = Rng::new(seed);
    let mut writer = Writer { rng, is_linear, levels: Vec::new(), reals: 1, focus: 0, names: 0 };
    let start = "(declare-const x0 Real)(declare-const p0 Bool)(declare-const p1 Bool)
        (declare-const p2 Bool)(check-sat)";
    (0..60).fold(start.into(), |script: String, _| script + "\n" + &writer.command())
}

/// `None` if it is hard.
fn afresh(prover: &Prover, query: &Query) -> Option<Found> {
    let budget = Budget::unlimited();
    let decision = budget.within(3_000_000, || Ok(prover.decide(query, false, &budget).unwrap()));
    Some(match decision.unwrap()?.verdict.ok()? {
        Verdict::Sat(_) => Found::Sat,
        Verdict::Unsat(_) => Found::Unsat,
    })
}

/// Runs a script, and shows `inspect` each answer that came from what is kept, with its ticks.
/// Gives the number of other questions.
fn converse(script: &str, mut inspect: impl FnMut(&mut Dialogue, Found, u64)) -> usize {
    let (prover, mut others) = (Prover::new(), 0);
    let mut dialogue = Dialogue::new(Commands::of_source(Source::new("test", script)), &prover);
    dialogue.keep_state();
    while let Some(turn) = dialogue.next_turn() {
        assert!(matches!(turn, Turn::Check(_)), "{script}");
        let budget = Budget::unlimited();
        match dialogue.answer_from_kept(None, &budget) {
            Some(found) => inspect(&mut dialogue, found, budget.spent()),
            None => {
                let run = || Ok(prover.decide(&dialogue.query(), false, &budget).unwrap());
                let decision = budget.within(3_000_000, run).unwrap().unwrap();
                dialogue.record(decision);
                others += 1;
            }
        }
    }
    others
}

/// Panics unless the model satisfies every assertion, or the core is not satisfiable afresh.
fn confirm(dialogue: &mut Dialogue, found: Found) {
    let (query, budget) = (dialogue.query(), Budget::unlimited());
    if let Ok(Verdict::Sat(mut model)) = dialogue.kept_decision(found).verdict {
        let problem = Problem::new(&query.vars, &query.assertions, &budget).unwrap();
        return assert_eq!(model.first_failure(&problem, &budget), Ok(None));
    }
    let core = dialogue.kept_core().into_iter().map(|number| query.assertions[number].clone());
    let core = Query { assertions: core.collect(), ..query.clone() };
    assert_ne!(afresh(&Prover::new(), &core), Some(Found::Sat));
}

#[test]
fn random_dialogues_agree_with_solving_afresh() {
    let (mut counts, mut others) = ([0; 2], 0);
    for seed in 0..80 {
        others += converse(&random_script(seed, seed % 2 == 0), |dialogue, found, _| {
            confirm(dialogue, found);
            counts[found as usize] += 1;
        });
    }
    assert!(counts[0] > 500 && counts[1] > 500 && others < 300, "{counts:?} {others}");
}

/// A path whose every step is followed by a question that only the whole path refutes.
fn path(steps: usize, increment: &str) -> String {
    let step = |i: usize| {
        format!(
            "(declare-const s{i} Real)(push 1)(assert (>= s{i} (+ s{} {increment})))(check-sat)
            (check-sat-assuming ((< s{i} {i})))\n",
            i - 1
        )
    };
    let start = "(declare-const d Real)(declare-const s0 Real)(assert (> s0 0))(check-sat)";
    start.to_owned() + &(1..=steps).map(step).collect::<String>()
}

#[test]
fn the_work_on_a_path_grows_with_its_length_and_no_faster() {
    let work = |steps| {
        let (mut total, mut answers) = (0, Vec::new());
        let others = converse(&path(steps, "1"), |_, found, ticks| {
            total += ticks;
            answers.push(found);
        });
        assert_eq!((others, answers), (1, [Found::Sat, Found::Unsat].repeat(steps)));
        total
    };
    assert!(work(500) < 12 * work(50));
}

#[test]
fn a_chain_of_definitions_is_lowered_once() {
    let work = |steps: usize, body: &str| {
        let step = |i: usize| {
            let body = body.replace('s', &format!("s{}", i - 1));
            format!(
                "(define-fun s{i} () Real {body})(assert (> (+ s{i} 3) 0))(check-sat)
                (check-sat-assuming ((< s{i} -4)))"
            )
        };
        let start = "(declare-const s0 Real)(assert (> s0 0))(check-sat)".to_owned();
        let (script, mut total, mut asked) =
            ((1..=steps).map(step).fold(start, |a, b| a + &b), 0, 0);
        let others = converse(&script, |_, found, ticks| {
            assert_eq!(found, [Found::Sat, Found::Unsat][asked % 2]);
            (total, asked) = (total + ticks, asked + 1);
        });
        assert_eq!(others, 1);
        total
    };
    for body in ["(+ s 1)", "(ite (> s 3) (- s 1) (+ s 2))"] {
        assert!(work(500, body) < 6 * work(100, body), "{body}");
    }
}

#[test]
fn lowering_in_batches_gives_the_formulas_of_lowering_at_once() {
    for seed in 0..20 {
        let (mut lowered, budget, mut rng) =
            (Lowered::default(), Budget::unlimited(), Rng::new(seed));
        let mut commands = Commands::of_source(Source::new("test", &random_script(seed, false)));
        while let Some(command) = commands.next() {
            let Command::CheckSat(assumed) = command.unwrap() else { continue };
            let Query { vars, assertions, .. } = commands.scope().query(&assumed);
            let batch = &assertions[rng.below(assertions.len() + 1)..];
            let formulas = lowered.formulas(batch, &vars, &budget).unwrap();
            assert_eq!(formulas, Problem::new(&vars, batch, &budget).unwrap().assertions);
            lowered.truncate(lowered.len() - rng.below(lowered.len() / 4 + 1));
        }
    }
}

#[test]
fn a_core_reaches_through_lemmas() {
    for increment in ["1", "(* d d) 1"] {
        converse(&path(40, increment), |dialogue, found, _| confirm(dialogue, found));
    }
}

#[test]
fn the_linear_solver_answers_where_every_assertion_shares_variables() {
    let mut rng = Rng::new(1);
    let mut script: String = (0..5).map(|i| format!("(declare-const x{i} Real)")).collect();
    let mut atom = |low, high| {
        let sum: String = (0..5).map(|i| format!(" (* {} x{i})", rng.between(-5, 5))).collect();
        format!("(< (+{sum}) {})", rng.between(low, high))
    };
    for _ in 0..60 {
        script += &format!("(assert (or {} {}))", atom(1, 20), atom(-40, 0));
        script += &format!("(assert {})(check-sat-assuming ({}))", atom(1, 20), atom(-20, 0));
    }
    let mut counts = [0; 2];
    let others = converse(&script, |dialogue, found, _| {
        confirm(dialogue, found);
        counts[found as usize] += 1;
    });
    assert!(others == 1 && counts.iter().all(|&count| count > 5), "{counts:?} {others}");
}

#[test]
fn popped_variables_leave_the_table() {
    let start = "(push 1)(declare-const gone Real)(pop 1)(declare-const x Real)(declare-const p Bool)
        (define-fun f ((a Real)) Real (+ a x))(define-const big Bool (> x 5))
        (define-const q Bool (forall ((z Real)) (> (* z z) (- x))))(assert (! (and p big) :named n))";
    let pair =
        "(push 1)(declare-const y Real)(assert (= (f y) 1))(check-sat-assuming ((> (abs y) 2)))
        (check-sat-assuming (n (> y 0)))(pop 1)";
    let (script, mut asked) =
        (start.to_owned() + &pair.repeat(6000) + "(check-sat-assuming (q))", 0);
    let others = converse(&script, |dialogue, found, _| {
        asked += 1;
        assert_eq!(found, [Found::Sat, Found::Unsat][asked % 2]);
        assert!(dialogue.query().vars.all().len() < 5000);
    });
    assert_eq!(others, 2);
}
