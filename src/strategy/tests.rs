//! The meaning of the language, shown with tactics that are made for the purpose.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use crate::budget::{Budget, Stopped};
use crate::tactic::{
    Arguments, Case, Context, Example, Kind, Outcome, Param, Registry, Spec, Tactic,
};
use crate::testing::{Goal, cases, decide};

use super::{MEASURES, Place, Settings};

type Action = dyn Fn(&Case, &Arguments, &Context) -> Result<Outcome, Stopped> + Send + Sync;

struct Probe(Spec, Box<Action>);

impl Tactic for Probe {
    fn spec(&self) -> &Spec {
        &self.0
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        (self.1)(case, args, cx)
    }
}

fn add(
    goal: &mut Goal,
    name: &'static str,
    action: impl Fn(&Case, &Arguments, &Context) -> Result<Outcome, Stopped> + Send + Sync + 'static,
) {
    let params = &[
        Param { name: "n", kind: Kind::Natural(Some(0)), help: "" },
        Param { name: "by", kind: Kind::Strategy, help: "" },
        Param { name: "way", kind: Kind::Choice(&["up", "down"]), help: "" },
    ];
    let example = Example { goal: "", strategy: "" };
    let spec = Spec { name, aliases: &[], summary: "", help: "", example, params };
    goal.library.register(Arc::new(Probe(spec, Box::new(action))));
}

/// A goal with these tactics: `log(n)` notes `n`, `spin(n)` spends `n` steps, `hog` runs out of
/// memory, `rotate` moves the first conjunct to the end, and `call(by)` runs a strategy.
fn probed(text: &str) -> (Goal, Arc<Mutex<Vec<usize>>>) {
    let (mut goal, log) = (Goal::new(text), Arc::<Mutex<Vec<usize>>>::default());
    let notes = log.clone();
    add(&mut goal, "log", move |_, args, _| {
        notes.lock().unwrap().push(args.limit("n"));
        Ok(Outcome::Unchanged)
    });
    add(&mut goal, "spin", |_, args, cx| {
        (0..args.limit("n"))
            .step_by(10)
            .try_for_each(|_| cx.budget.spend(1000))
            .map(|()| Outcome::Unchanged)
    });
    add(&mut goal, "hog", |_, _, _| Err(Stopped::Memory));
    add(&mut goal, "rotate", |case, _, cx| {
        let mut facts = case.facts().to_vec();
        facts.rotate_left(1);
        Ok(Outcome::rewritten(case, facts, cx))
    });
    add(&mut goal, "call", |case, args, cx| args.strategy("by").unwrap().run(case, cx));
    (goal, log)
}

fn logged(goal: &str, definitions: &str, strategy: &str) -> Vec<usize> {
    let (goal, log) = probed(goal);
    goal.with(definitions).run(strategy);
    log.lock().unwrap().clone()
}

fn refusal(definitions: &str, strategy: &str) -> String {
    let goal = probed("x > 0").0.with(definitions);
    let run = goal.try_run(strategy, &Settings::default(), &Budget::unlimited());
    run.err().expect("the strategy is refused").brief()
}

const FOREVER: &str = "spin(n := 10^15)";

#[test]
fn a_semicolon_binds_loosest() {
    assert_eq!(logged("x > 0", "", "when (dim > 1) log(1); log(2)"), [2]);
    assert_eq!(logged("x > 0", "", "if (dim > 1) log(1) log(2); log(3)"), [2, 3]);
}

#[test]
fn a_guard_is_tested_once() {
    assert_eq!(logged("x = 1 /\\ x*y > y^2", "", "if (dim = 2) [solve-eqs; log(dim)] log(9)"), [1]);
}

#[test]
fn each_case_goes_through_the_strategy_with_its_own_measures() {
    assert_eq!(logged("x > 0 \\/ x*y^2 > 1", "", "log(cid); log(10*deg + dim)"), [0, 11, 1, 32]);
}

#[test]
fn measures_count_what_they_say() {
    let goal =
        Goal::new("bools p; 0 < x <= 3 /\\ y^2 < 4 /\\ z >= 0 /\\ x*y^2 = z /\\ (p \\/ z /= 5)");
    let values =
        MEASURES.iter().map(|m| format!("{}={}", m.name, m.of(&goal.case(), &Place::default())));
    assert_eq!(
        values.collect::<Vec<_>>().join(" "),
        "cid=0 gd=0 nl=6 dim=3 deg=3 vdeg=2 bw=15 terms=10 atoms=6 nonlinear=2 linear=0 eqs=1 \
         strict=2 compound=1 bools=1 bounded=2 bound=0 alternations=0"
    );
}

#[test]
fn subgoals_get_the_whole_strategy_or_that_of_into_or_with_e1_none() {
    assert_eq!(logged("x >= 0", "", "log(gd); split-ineqs; log(9)"), [0, 1, 9, 1, 9]);
    assert_eq!(logged("x >= 0", "", "log(gd); split-ineqs into log(5 + cid); log(9)"), [0, 5, 6]);
    let (goal, log) = probed("x >= 0");
    assert_eq!(goal.step("log(gd); split-ineqs; log(9)").cases(), ["x > 0", "x = 0"]);
    assert_eq!(*log.lock().unwrap(), [0]);
}

#[test]
fn try_keeps_only_a_decision() {
    assert_eq!(cases("x = 1 /\\ x*y > y^2", "try solve-eqs"), ["x = 1 /\\ x*y - y^2 > 0"]);
    assert_eq!(cases("x = 1 /\\ x*y > y^2", "try [solve-eqs; mcsat]"), ["sat"]);
}

#[test]
fn first_stops_at_the_first_change() {
    assert_eq!(logged("x > 0 /\\ y > 0", "", "first log(1) rotate log(2); log(3)"), [1, 3]);
}

#[test]
fn repeat_ends_when_a_case_goes_round_in_a_circle() {
    assert!(logged("x > 0 /\\ y > 0 /\\ z > 0", "", "repeat [log; rotate]").len() < 12);
}

#[test]
fn within_keeps_what_was_done_in_time_and_goes_on() {
    for budget in ["500 steps", "2ms", "(100*nl) steps"] {
        let strategy = format!("within {budget} [rotate; {FOREVER}; log(1)]; log(2)");
        assert_eq!(logged("x > 0 /\\ y > 0", "", &strategy), [2]);
    }
    let strategy = format!("within 500 steps [rotate; {FOREVER}]");
    assert_eq!(probed("x > 0 /\\ y > 0").0.step(&strategy).cases(), ["y > 0 /\\ x > 0"]);
}

#[test]
fn par_takes_the_first_decision_and_stops_the_others() {
    for jobs in [1, 2, 5] {
        let mut goal = probed("x^2 < 0 \\/ x^4 < -1").0;
        goal.settings.jobs = jobs;
        let run = goal.run(&format!("par {FOREVER} hog [par log [spin(5000); mcsat]] {FOREVER}"));
        assert_eq!(run.answer(), "unsat");
    }
}

#[test]
fn on_one_core_par_takes_turns_and_never_restarts_a_branch() {
    let strategy = "par [log(1); spin(4500); log(2)] [log(3); spin(1500); log(4)] log(5)";
    assert_eq!(logged("x > 0", "", strategy), [1, 3, 5, 4, 2]);
}

#[test]
fn par_without_a_decision_changes_nothing_and_names_a_limit_that_was_met() {
    let run = probed("x > 0 /\\ y > 0").0.step("par rotate hog");
    assert_eq!((run.progressed(), run.stopped), (false, Some(Stopped::Memory)));
}

#[test]
fn a_budget_covers_the_branches_of_a_par() {
    let strategy = format!("within 9000 steps par {FOREVER} {FOREVER}; log(1)");
    assert_eq!(logged("x > 0", "", &strategy), [1]);
}

#[test]
fn a_satisfied_case_stops_the_work_on_the_others() {
    let mut goal = probed("x^2 < 0 \\/ x > 0").0;
    goal.settings.jobs = 2;
    assert_eq!(goal.run(&format!("when (cid = 0) {FOREVER}; mcsat")).answer(), "sat");
}

#[test]
fn cases_and_branches_share_the_jobs() {
    let (mut goal, _) = probed("x > 0 \\/ x > 1 \\/ x > 2 \\/ x > 3 \\/ x > 4 \\/ x > 5");
    let counts = Arc::new([AtomicUsize::new(0), AtomicUsize::new(0)]);
    let shared = counts.clone();
    add(&mut goal, "count", move |_, _, _| {
        shared[1].fetch_max(shared[0].fetch_add(1, Ordering::SeqCst) + 1, Ordering::SeqCst);
        (0..50).for_each(|_| std::thread::yield_now());
        shared[0].fetch_sub(1, Ordering::SeqCst);
        Ok(Outcome::Unchanged)
    });
    goal.settings.jobs = 2;
    assert_eq!(goal.run("par count count count").profile.tactics[0].calls, 18);
    assert!(counts[1].load(Ordering::SeqCst) <= 2);
}

#[test]
fn parameters_are_numbers_terms_names_or_strategies() {
    let definitions = "defstrat twice(s, max-n := 2, m := max-n + 1) [s; run s; when (max-n < 3) log(m)].
                       defstrat down(n) [log(n); when (n > 0) run down(n := n-1)].
                       defstrat cut(at, way := down) [log(way := way); interval-split(tm := at + 1, pt := 2)].";
    assert_eq!(logged("x > 0", definitions, "twice([log(7)])"), [7, 7, 3]);
    assert_eq!(logged("x > 0", definitions, "twice(max-n := 5, s := down(dim))"), [1, 0, 1, 0]);
    let run = probed("x > 0").0.with(definitions).step("cut(at := x^2)");
    assert_eq!(run.cases()[0], "x > 0 /\\ x^2 < 1");
}

#[test]
fn a_whole_strategy_gets_the_goal_unexpanded() {
    let definitions = "defstrat w whole [log(compound)].\ndefstrat p [log(compound)].";
    assert_eq!(logged("x > 0 \\/ y > 0", definitions, "w"), [1]);
    assert_eq!(logged("x > 0 \\/ y > 0", definitions, "p"), [0, 0]);
}

#[test]
fn a_strategy_passed_to_a_tactic_carries_its_models_back() {
    let goal = probed("x = y + 1 /\\ y = z + 1 /\\ z^2 >= 2").0;
    assert_eq!(goal.run("demod-lin; call(by := [solve-eqs; split-ineqs; mcsat])").answer(), "sat");
    assert_eq!(goal.run("call(by := solve-eqs); mcsat").answer(), "sat");
}

#[test]
fn a_case_with_nothing_left_to_decide_needs_no_tactic() {
    assert_eq!([decide("1 > 0", "[]"), decide("x < x", "[]")], ["sat", "unsat"]);
}

#[test]
fn mistakes_are_refused_in_plain_words() {
    let definitions = "defstrat loop [log; run loop].\ndefstrat later [run missing].
                       defstrat grow(s) [run grow([s; s])].\ndefstrat needs(n) [log(n)].
                       defstrat inner [call(by := inner)].";
    let strategies = [
        "mcsta",
        "when (1 > 2) run nothing",
        "log(m := 1)",
        "log(n := 1, n := 2)",
        "log(n := -1)",
        "log(n := [rotate; hog])",
        "log(way := left)",
        "log(n := dim/2)",
        "log(1/(dim - 1))",
        "mcsat; hog(1, hog, up, 4)",
        "when (degree > 2) log",
        "within -1 steps log",
        "later",
        "needs",
        "needs(n := up)",
        "loop",
        "inner",
        "grow(log)",
        "interval-split(tm := q)",
        "call(by := log(dim/2))",
    ];
    let lines = strategies.map(|text| format!("{text}\n    {}", refusal(definitions, text)));
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn endless_splitting_is_an_error() {
    let mut goal = Goal::new("x > 0");
    add(&mut goal, "again", |case, _, cx| Outcome::split(case, case.facts().to_vec(), vec![], cx));
    let error = goal.try_run("again", &goal.settings, &Budget::unlimited()).err().unwrap();
    assert_eq!(error.message(), "endless recursion: subgoals nest 250 deep");
}

#[test]
fn the_profile_counts_calls_progress_and_decisions() {
    let run = Goal::new("x^2 < 0 \\/ x = 1 /\\ x*y^2 < 0").run("demod-num; mcsat");
    let rows =
        run.profile.tactics.iter().map(|c| (c.call.as_str(), c.calls, c.progress, c.decisions));
    assert_eq!(rows.collect::<Vec<_>>(), [("demod-num", 2, 1, 0), ("mcsat", 2, 2, 2)]);
}

#[test]
fn every_tactics_example_makes_progress_by_that_tactic() {
    let mut idle = Vec::new();
    for spec in Registry::builtin().iter().map(|tactic| tactic.spec()) {
        let run = Goal::new(spec.example.goal).step(spec.example.strategy);
        let is_it = |call: &str| call.split('(').next() == Some(spec.name);
        if !run.profile.tactics.iter().any(|row| is_it(&row.call) && row.progress > 0) {
            idle.push(spec.name);
        }
    }
    assert_eq!(idle, [""; 0]);
}
