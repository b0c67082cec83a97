//! The front ends read one goal from a script, however it is damaged, or else refuse it.

use std::sync::Arc;

use crate::logic::Printer;
use crate::num::Rng;
use crate::problem::{Definitions, GoalFile, Inquiry, Source};
use crate::prover::{Prover, Stream};
use crate::strategy::Status;

use super::{Console, Session};

/// Their tokens are apart, so that one can be damaged at a time.
const SCRIPTS: [&str; 4] = [
    "vars e x up \n assert x > 0 \n e [ simp-zrhs ; simp-gls ] \n e > x \n up ^ 2 < e /\\ \n x < 3 \n pc 0",
    "bools p q \n defstrat s ( n := 1 ) [ when ( dim > n ) simp-gls ] . \n p \\/ q \n s ( 2 ) \n \
     ~ q \n show \n assert 1 / x < 2 \n factor x ^ 2 - 1 \n x < 7",
    "defrule r a > 0 ==> a >= 0 . \n defruleset t { r } . \n - y > 1 \n set max-cases 9 \n \
     sqrt ( x ) = y \n help e \n [ x < 5 ] \n qe x : x > y \n claim y < 0",
    "defplugin z \"true\" \n x = 1 # note \n default-strategy simp-gls \n y = 2 \n build-gs whole \n \
     assert ite ( x > y , 1 / y , 0 ) = z1 \n status \n quit . \n x = 2",
];

const STRAYS: [&str; 20] = [
    "(", ")", "[", "]", "{", "\"", "`", ";", ",", ".", "\n", "\n  ", "-", "+", ">", "and", "e",
    "p", "assert", "help",
];

type Goal = (Vec<String>, Vec<String>);

fn printed(inquiry: &Inquiry) -> Goal {
    let printer = Printer::new(inquiry.scope.vars());
    let [hypotheses, claims] = [&inquiry.hypotheses, &inquiry.claims]
        .map(|parts| parts.iter().map(|part| printer.term(&part.asserted())).collect());
    (hypotheses, claims)
}

fn session() -> Session {
    Session::with_console(Prover::new(), Console::buffered(&Arc::default()))
}

/// What `check` or `prove`, `verify`, `run` and a pipe each read, unless it refuses the script.
fn readings(script: &str) -> [Option<Goal>; 4] {
    let source = Source::new("script", script);
    let file = |definitions: &mut dyn Definitions| {
        let goal = GoalFile::read(&source, definitions).ok()?;
        Some(printed(&goal.inquiry(goal.intent()).unwrap()))
    };
    let mut prover = Prover::new();
    let mut names: Vec<_> = prover.callable().into_iter().map(str::to_owned).collect();
    let (mut run, mut piped) = (session(), session());
    let has_run = run.run_script(&source).is_ok();
    piped.read_pipe(Stream::new("pipe", script.as_bytes())).unwrap();
    let permits = |status| piped.context.losses.permit(status, &piped.context.question).is_ok();
    [
        file(&mut prover),
        file(&mut names),
        has_run.then(|| printed(&run.context.inquiry())),
        permits(Status::Satisfied).then(|| printed(&piped.context.inquiry())),
    ]
}

#[test]
fn a_damaged_script_is_refused_or_read_alike_by_every_front_end() {
    let (mut rng, mut accepted) = (Rng::new(1), 0);
    for script in SCRIPTS {
        let tokens: Vec<_> = script.split(' ').collect();
        let join = |tokens: &[&str]| tokens.join(" ").replace("\n ", "\n");
        let whole = readings(&join(&tokens));
        assert!(
            whole.iter().all(|goal| goal.is_some() && *goal == whole[0]),
            "{script}: {whole:?}"
        );
        let parts = |(hypotheses, claims): &Goal| hypotheses.len() + claims.len();
        for (at, kind) in (0..tokens.len()).flat_map(|at| (0..4).map(move |kind| (at, kind))) {
            let (mut damaged, stray) = (tokens.clone(), STRAYS[rng.below(STRAYS.len())]);
            match kind {
                0 => _ = damaged.remove(at),
                1 => damaged[at] = stray,
                2 => damaged.insert(at, tokens[at]),
                _ => damaged.insert(at, stray),
            }
            let text = join(&damaged);
            let goals: Vec<_> = readings(&text).into_iter().flatten().collect();
            assert!(goals.windows(2).all(|pair| pair[0] == pair[1]), "{text}\n{goals:#?}");
            // One token can join two statements or undo one, and do no more.
            let least = parts(whole[0].as_ref().unwrap()) - 1;
            assert!(goals.iter().all(|goal| parts(goal) >= least), "{text}\n{goals:#?}");
            accepted += usize::from(goals.len() == 4);
        }
    }
    assert!(accepted > 40, "{accepted}");
}

#[test]
fn a_pipe_reads_the_same_goal_wherever_it_is_cut() {
    let script = "0 < x\n  - y < 1\n/\\ y < 5\nclaim x > 0\n  - y > 1\n";
    let whole = readings(script)[0].clone().unwrap();
    for cut in 0..script.len() {
        let (mut session, (early, late)) = (session(), script.as_bytes().split_at(cut));
        let is_clean = session.read_pipe(Stream::new("pipe", std::io::Read::chain(early, late)));
        let goal = printed(&session.context.inquiry());
        assert!(goal.0 == whole.0 && (goal == whole || !is_clean.unwrap()), "{cut}: {goal:?}");
    }
}
