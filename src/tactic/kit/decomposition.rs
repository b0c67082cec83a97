//! What the tactics that build a decomposition share: stages, proofs and reports.

use crate::budget::Stopped;
use crate::engine::cad::{
    self, Answer, Cad, Judge, Judgement, Operator, Options, Order, Plan, Theatre,
};
use crate::engine::{Fact, Verdict, mcsat};
use crate::logic::Formula;
use crate::poly::Var;
use crate::proof::{Proof, Recorder};
use crate::tactic::{Arguments, Case, Context, Kind, Outcome, Param, Stage};

pub const STAGE: Param = Param {
    name: "stage",
    kind: Kind::Defined("stage"),
    help: "A stage, made by `defstage`, that may drop cells at every level",
};

pub const THEATRE: Param = Param {
    name: "theatre",
    kind: Kind::Defined("theatre"),
    help: "A stage for each level, made by `deftheatre`. It takes the place of `stage`",
};

pub const ORDER: Param = Param {
    name: "order",
    kind: Kind::Choice(&["brown", "greedy", "declared"]),
    help: "Which variable is projected first: that of lowest degree, that with the smallest \
           projection, or the last declared",
};

pub const PARTIAL: Param = Param {
    name: "partial?",
    kind: Kind::Flag(true),
    help: "Drop a cell as soon as the atoms of its level make the case false",
};

pub fn order(args: &Arguments) -> Order {
    match args.choice(ORDER.name) {
        "greedy" => Order::Greedy,
        "declared" => Order::Declared,
        _ => Order::Brown,
    }
}

/// A theatre at work on one case.
struct Performance<'a> {
    theatre: &'a Theatre<Stage>,
    case: &'a Case,
    cx: Context<'a>,
}

impl Judge for Performance<'_> {
    fn plan(&self, level: usize) -> Box<dyn Plan + '_> {
        self.theatre.stage(level).planner.plan(self.case, level, &self.cx)
    }

    fn judge(&self, level: usize, region: Formula) -> Result<Judgement, Stopped> {
        let recorder = self.cx.recorder;
        let within = self.case.and([Fact::assumed(region, recorder)], recorder);
        Ok(match self.theatre.stage(level).procedure.run(&within, &self.cx)? {
            Outcome::Satisfied(model) => Judgement::Sat(model),
            Outcome::Refuted(proof) => Judgement::Unsat(proof),
            _ => Judgement::Unknown,
        })
    }
}

/// Decides `case`. A full-dimensional decomposition sees only its open conjuncts, and so decides it
/// only if those are refuted, or their model happens to satisfy the others.
pub fn decide(
    case: &Case,
    mut options: Options,
    order: Order,
    args: &Arguments,
    cx: &Context,
) -> Result<Outcome, Stopped> {
    let is_seen = |fact: &&Fact| options.operator != Operator::Open || cad::is_open(&fact.formula);
    let seen = case.with_facts(case.facts().iter().filter(is_seen).cloned(), cx.recorder);
    let formulas: Vec<Formula> = seen.formulas().cloned().collect();
    let quiet = Context { recorder: Recorder::new(false), ..*cx };
    let theatre = args.defined(THEATRE.name).or(args.defined(STAGE.name));
    let performance = theatre.map(|theatre| Performance { theatre, case: &seen, cx: quiet });
    options.by_levels |= performance.is_some();

    let fits = |cad: &Cad| cad.options() == options;
    let (answer, order, kept) = case.resume(
        fits,
        || Cad::new(Vec::new(), options),
        |cad| {
            if cad.order().is_empty() {
                *cad = Cad::new(order.arrange(&formulas, cx.budget)?, options);
            }
            let answer =
                cad.decide(&formulas, performance.as_ref().map(|p| p as &dyn Judge), cx.budget)?;
            Ok((answer, cad.order().to_vec(), cad.cells_kept().to_vec()))
        },
    )?;
    if options.by_levels {
        let count = |(&var, cells)| format!("{}: {cells}", cx.vars.name(var));
        let counts: Vec<_> = order.iter().zip(kept).map(count).collect();
        cx.note(format!("cells kept at {}", counts.join(", ")));
    }
    Ok(match answer {
        Answer::Sat(mut model) => {
            let holds =
                formulas.len() == case.facts().len() || case.holds_at(&mut model, cx.budget)?;
            if holds { Outcome::Satisfied(model) } else { Outcome::Unchanged }
        }
        Answer::Unsat(core) => {
            let core = core.into_iter().map(|position| seen.facts()[position].clone());
            Outcome::Refuted(refutation(core.collect(), order, cx.recorder))
        }
    })
}

/// If a certificate needs it, space is covered again by single cells in the same order of variables.
/// Each comes with a cell lemma, which the checker can test without the whole projection.
fn refutation(core: Vec<Fact>, order: Vec<Var>, recorder: Recorder) -> Proof {
    let premises: Vec<Proof> = core.iter().map(|fact| fact.proof.clone()).collect();
    recorder.defer([], &premises, move |recorder, budget| {
        Ok(match mcsat::solve_in_order(&core, &order, recorder, budget)? {
            Verdict::Unsat(proof) => proof,
            Verdict::Sat(_) => recorder.trusted([], core.iter().map(|fact| &fact.proof)),
        })
    })
}
