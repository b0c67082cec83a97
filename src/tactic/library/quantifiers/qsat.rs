use crate::engine::Verdict;
use crate::engine::game::{self, Halt, Rules};
use crate::engine::mcsat::Order;
use crate::proof::Recorder;
use crate::tactic::kit::opening::Opening;
use crate::tactic::prelude::*;
use crate::tactic::with_axioms;

/// The complete engine for quantifiers.
pub struct Qsat;

/// The most arguments at which it chooses what a division by zero gives.
const MAX_TABLE: usize = 6;

impl Tactic for Qsat {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "qsat",
            aliases: &["nlqsat"],
            summary: "Decides a case with any quantifiers, by a game of model-based projection",
            help: "Each quantified formula has a player, who looks for values of its variables once \
                   the outer ones have theirs: by `mcsat`, or by the simplex if the case is linear. \
                   The loser of a round learns a whole region in which it loses, by virtual terms for \
                   linear variables and by cells for the others. It is complete, except where the \
                   answer depends on SMT-LIB's division by zero at more than six dividends.",
            example: Example { goal: "forall x. exists y. x*y = 1", strategy: "qsat" },
            params: &[
                Param {
                    name: "order",
                    kind: Kind::Choice(&["brown", "degree", "sum", "reverse"]),
                    help: "Which variables of one quantifier get values first, as for `mcsat`",
                },
                Param {
                    name: "equations?",
                    kind: Kind::Flag(true),
                    help: "Put a variable that an equation can fix after the others of that equation",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let (order, follows_equations) =
            (Order::named(args.choice("order")), args.flag("equations?"));
        let mut rules = Rules { order, follows_equations, ..Rules::default() };
        let opening = Opening::new(case, cx)?;
        let play = |rules: &Rules, recorder| -> Result<Verdict, Halt> {
            let plain =
                with_axioms(&opening.case.detached().with_terms(&rules.table, cx.vars), cx)?;
            Ok(match game::solve(plain.facts(), rules, cx.vars, recorder, cx.budget)? {
                Verdict::Sat(model) => Verdict::Sat(plain.carry_back(model, cx.budget)?),
                refuted => refuted,
            })
        };
        loop {
            let entry = match play(&rules, cx.recorder) {
                Ok(verdict) => return opening.conclude(verdict, cx),
                Err(Halt::Stopped(stopped)) => return Err(stopped),
                Err(Halt::Unspecified(entry)) => entry.map(|entry| cx.vars.subterm(*entry)),
            };
            match play(&Rules { assumes_zero: true, ..rules.clone() }, Recorder::new(false)) {
                Ok(model @ Verdict::Sat(_)) => return opening.conclude(model, cx),
                Err(Halt::Stopped(stopped)) => return Err(stopped),
                _ => {}
            }
            match entry.filter(|_| rules.table.len() < MAX_TABLE) {
                Some(entry) => rules.table.push(entry),
                None => return Ok(Outcome::Unchanged),
            }
        }
    }

    fn takes_opaque_terms(&self) -> bool {
        true
    }

    fn takes_quantifiers(&self) -> bool {
        true
    }
}
