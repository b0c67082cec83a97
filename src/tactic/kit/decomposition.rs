//! What the tactics that build a decomposition share: stages, proofs and reports.

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::engine::cad::{
    self, Answer, Cad, Judge, Judgement, Operator, Options, Order, Plan, Record, Refuter, Samples,
    Theatre,
};
use crate::logic::Formula;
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

pub const NONZERO: Param = Param {
    name: "nonzero",
    kind: Kind::Strategy,
    help: "Tries to refute that a projection polynomial is zero, given the conjuncts up to its \
           level. If it does, the polynomial is dropped",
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

    options.samples = match options.samples {
        Samples::Kept if case.has_memory() => Samples::Kept,
        _ if cx.recorder.is_on() => Samples::Recorded,
        _ => Samples::Forgotten,
    };
    let refuter = args.strategy(NONZERO.name).map(|strategy| {
        move |question: &[Formula]| {
            let facts = question.iter().map(|f| Fact::assumed(f.clone(), quiet.recorder));
            let outcome =
                strategy.run(&case.detached().with_facts(facts, quiet.recorder), &quiet)?;
            Ok(matches!(outcome, Outcome::Refuted(_)))
        }
    });

    let fits = |cad: &Cad| cad.options() == options;
    let (answer, order, kept, record) = case.resume(
        fits,
        || Cad::new(Vec::new(), options),
        |cad| {
            if cad.order().is_empty() {
                *cad = Cad::new(order.arrange(&formulas, cx.budget)?, options);
            }
            let answer = cad.decide(
                &formulas,
                performance.as_ref().map(|p| p as &dyn Judge),
                refuter.as_ref().map(|r| r as Refuter),
                cx.budget,
            )?;
            if let (asked @ 1.., dropped) = cad.sifting() {
                cx.note(format!("dropped {dropped} of {asked} projection polynomials"));
            }
            let is_wanted = cx.recorder.is_on() && matches!(answer, Answer::Unsat(_));
            let record = is_wanted.then(|| cad.record());
            Ok((answer, cad.order().to_vec(), cad.cells_kept().to_vec(), record))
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
            let proof = record.map(|record| refutation(core.collect(), record, cx));
            Outcome::Refuted(proof.unwrap_or_default())
        }
    })
}

/// The cell lemmas are written only if a certificate needs them.
fn refutation(core: Vec<Fact>, record: Record, cx: &Context) -> Proof {
    let vars = cx.vars.clone();
    let premises: Vec<Proof> = core.iter().map(|fact| fact.proof.clone()).collect();
    cx.recorder.defer([], &premises, move |recorder, budget| {
        let proof = record.refute(&core, &vars, recorder, budget)?;
        Ok(proof.unwrap_or_else(|| recorder.trusted([], core.iter().map(|fact| &fact.proof))))
    })
}
