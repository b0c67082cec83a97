use crate::engine::smt::{self, Exchange, Options};
use crate::engine::{Fact, Verdict, mcsat};
use crate::proof::Recorder;
use crate::tactic::prelude::*;

/// Lazy DPLL(T), with a strategy as the theory solver.
pub struct Smt;

impl Tactic for Smt {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "smt",
            aliases: &[],
            summary: "Searches the Boolean structure, and leaves conjunctions of atoms to a strategy",
            help: "Clause learning proposes atoms that would satisfy the case. When the strategy \
                   refutes them, the atoms that its proof used become a clause. Incremental engines, \
                   such as `groebner`, keep their state between calls. If the strategy leaves some \
                   atoms undecided, the search can still find a model, but no longer a refutation.",
            example: Example {
                goal: "(x*y = 1 \\/ x*z = 1) /\\ x^2 = 0",
                strategy: "smt(theory := groebner)",
            },
            params: &[
                Param {
                    name: "theory",
                    kind: Kind::Strategy,
                    help: "Decides conjunctions of atoms. By default `mcsat`.",
                },
                Param {
                    name: "eager?",
                    kind: Kind::Flag(false),
                    help: "Run the strategy on partial assignments too.",
                },
                Param {
                    name: "max-undecided",
                    kind: Kind::Natural(Some(64)),
                    help: "Give up when the strategy has left more assignments undecided.",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let recorder = if cx.recorder.is_on() { cx.recorder } else { Recorder::new(true) };
        let (inner, origin) = (Context { recorder, ..*cx }, case.detached().with_memory());
        let theory = |atoms: &[Fact], exchange: &mut Exchange| {
            let Some(strategy) = args.strategy("theory") else {
                return mcsat::solve(atoms, mcsat::Options::default(), recorder, cx.budget)
                    .map(Some);
            };
            let case = origin.with_facts(atoms.iter().cloned(), recorder);
            Ok(match case.lending(exchange, || strategy.run(&case, &inner))? {
                Outcome::Refuted(proof) => Some(Verdict::Unsat(proof)),
                Outcome::Satisfied(model) => Some(Verdict::Sat(model)),
                _ => None,
            })
        };
        let options =
            Options { eager: args.flag("eager?"), max_undecided: args.limit("max-undecided") };
        let verdict = smt::solve(case.facts(), theory, options, cx.recorder, cx.budget)?;
        Ok(verdict.map_or(Outcome::Unchanged, Outcome::from))
    }
}
