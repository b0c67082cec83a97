use crate::tactic::kit::rules::{self, Rule, Ruleset};
use crate::tactic::prelude::*;

/// Adds the conclusions of one rule.
pub struct ApplyRule;

/// Adds the conclusions of the rules of a ruleset, in order.
pub struct ApplyRuleset;

const MAX_ATOMS: Param = Param {
    name: "max-atoms",
    kind: Kind::Natural(Some(128)),
    help: "Add nothing but a contradiction to a case of this many conjuncts.",
};

impl Tactic for ApplyRule {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "apply-rule",
            aliases: &[],
            summary: "Adds the conclusion of a rule wherever its hypotheses match",
            help: "Hypotheses match atoms, as written or multiplied out, in any order of sums and \
                   products, and a rule's variable can stand for any polynomial or number. A stronger atom \
                   matches a weaker hypothesis, and the signs of its terms can discharge one. A \
                   variable that is only in the conclusion takes each variable of the case. \
                   `defrule` makes a rule.",
            example: Example {
                goal: "a > 0 /\\ b > 0 /\\ c > b*a",
                strategy: "apply-rule(name := force-sign-iii)",
            },
            params: &[
                Param { name: "name", kind: Kind::Defined("rule"), help: "The rule." },
                MAX_ATOMS,
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        rules::apply(args.defined::<Rule>("name"), case, args.limit("max-atoms"), cx)
    }
}

impl Tactic for ApplyRuleset {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "apply-ruleset",
            aliases: &[],
            summary: "Applies the rules of a ruleset in order",
            help: "Each rule that is on is applied as by `apply-rule`, and sees what those before it added. \
                   `defruleset` makes a ruleset.",
            example: Example {
                goal: "y > 0 /\\ w > 0 /\\ x*y > 0 /\\ w*z + y*x = 0",
                strategy: "apply-ruleset(name := force-sign)",
            },
            params: &[
                Param { name: "name", kind: Kind::Defined("ruleset"), help: "The ruleset." },
                MAX_ATOMS,
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let ruleset = args.defined::<Ruleset>("name").into_iter().flat_map(|ruleset| &ruleset.0);
        rules::apply(ruleset, case, args.limit("max-atoms"), cx)
    }
}
