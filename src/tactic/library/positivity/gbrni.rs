use crate::engine::Fact;
use crate::engine::tiwari::{self, Saturation, Tightening};
use crate::tactic::kit::ideals::{ORDER, order};
use crate::tactic::prelude::*;

/// Tiwari's method as it was published.
pub struct FullGbrni;

/// Tiwari's method with a bound, interval propagation and saturation.
pub struct BoundedGbrni;

impl Tactic for FullGbrni {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "full-gbrni",
            aliases: &[],
            summary: "Searches Gröbner bases for a Positivstellensatz witness, by all of Tiwari's rules",
            help: "Tiwari's method. Each inequality gets a slack variable of known sign, and the \
                   basis is searched for a polynomial that the signs of its terms keep away from \
                   zero. While there is none, the order of the terms changes, terms of one sign \
                   that add up to zero become equations, and new variables name monomials and the \
                   bases of squares. It refutes every linear case that has no solution. It only \
                   refutes, and it can run very long.",
            example: Example { goal: "x > 0 /\\ x*y > 1 /\\ y < 0", strategy: "full-gbrni" },
            params: &[
                ORDER,
                Param {
                    name: "gb-bound",
                    kind: Kind::Natural(None),
                    help: "The most S-polynomials and new variables under each of two orders. By \
                           default 100, counted under the first order from when no single member \
                           suggests a name.",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let bound = Some(args.limit("gb-bound")).filter(|&bound| bound < usize::MAX);
        let proof =
            tiwari::full(case.facts(), order(args), bound, cx.vars, cx.recorder, cx.budget)?;
        Ok(proof.map_or(Outcome::Unchanged, Outcome::Refuted))
    }
}

impl Tactic for BoundedGbrni {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "bounded-gbrni",
            aliases: &[],
            summary: "Searches a growing Gröbner basis for a witness, with interval propagation",
            help: "As `full-gbrni`, but it keeps to one order and to the names that a single member \
                   suggests, and gives up after a number of S-polynomials, or when the \
                   coefficients swell. At intervals it propagates bounds through the basis, which \
                   may refute the case, or give further variables a sign. It only refutes.",
            example: Example {
                goal: "a*x^2 + b*x + c = 0 /\\ b^2 < 4*a*c",
                strategy: "bounded-gbrni(saturate-by := satur-quad)",
            },
            params: &[
                Param {
                    name: "gb-bound",
                    kind: Kind::Natural(Some(100)),
                    help: "The most S-polynomials. Each new variable or added atom counts as one.",
                },
                Param {
                    name: "icp-period",
                    kind: Kind::Natural(Some(10)),
                    help: "The S-polynomials between two rounds of propagation.",
                },
                Param {
                    name: "union-case",
                    kind: Kind::Flag(false),
                    help: "Propagate through the case's own atoms too.",
                },
                Param {
                    name: "summand-level",
                    kind: Kind::Natural(Some(0)),
                    help: "Propagate through sums of two members, sums of two such sums, and so \
                           on to this depth, up to 2,000 sums.",
                },
                Param {
                    name: "saturate-by",
                    kind: Kind::Strategy,
                    help: "Runs on the basis and the signs before each round. The atoms that it \
                           adds join the basis.",
                },
                ORDER,
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let saturation = args.strategy("saturate-by").map(|strategy| {
            move |facts: &[Fact]| {
                let state = case.detached().with_facts(facts.iter().cloned(), cx.recorder);
                Ok(match strategy.run(&state, cx)? {
                    Outcome::Refuted(proof) => Err(proof),
                    Outcome::Rewritten(saturated) => Ok(saturated.facts().to_vec()),
                    _ => Ok(Vec::new()),
                })
            }
        });
        let tightening = Tightening {
            bound: args.limit("gb-bound"),
            period: args.limit("icp-period"),
            with_given: args.flag("union-case"),
            summand_level: args.limit("summand-level"),
            saturation: saturation.as_ref().map(|saturate| saturate as &Saturation),
        };
        let (facts, order) = (case.facts(), order(args));
        let proof = tiwari::bounded(facts, order, &tightening, cx.vars, cx.recorder, cx.budget)?;
        Ok(proof.map_or(Outcome::Unchanged, Outcome::Refuted))
    }
}
