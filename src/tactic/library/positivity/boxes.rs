use crate::engine::positivity::{Cover, by_products, by_signs, by_subdivision};
use crate::tactic::prelude::*;

/// When all methods run, each subdivision first gets this many cells.
const FEW_CELLS: usize = 60;

const COVERS: [(&str, Cover); 3] =
    [("boxes", Cover::Boxes), ("orderings", Cover::Orderings), ("simplices", Cover::Simplices)];

/// Refutes an atom by the signs of its coefficients in a suitable basis.
pub struct Positivity;

impl Tactic for Positivity {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "positivity",
            aliases: &[],
            summary: "Refutes an atom by the signs of its coefficients in a suitable basis",
            help: "`signs` reads the terms as they are, in one pass. `boxes` and `simplices` shift \
                   the variables to their linear bounds, homogenise, and subdivide until the \
                   Bernstein coefficients have one sign; `orderings` first splits on the order of the \
                   variables, which suits sharp symmetric inequalities (Yang's difference \
                   substitution). `products` weights Handelman's and Pólya's products of the \
                   hypotheses by linear programming. It never finds a model.",
            example: Example {
                goal: "a >= 0 /\\ b >= 0 /\\ c >= 0 /\\ (a + b + c)^3 < 27*a*b*c",
                strategy: "positivity",
            },
            params: &[
                Param {
                    name: "method",
                    kind: Kind::Choice(&[
                        "all",
                        "signs",
                        "boxes",
                        "orderings",
                        "simplices",
                        "products",
                    ]),
                    help: "Which basis to try.",
                },
                Param {
                    name: "cells",
                    kind: Kind::Natural(Some(5_000)),
                    help: "A subdivision gives up after this many cells.",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let (facts, cells) = (case.facts(), args.limit("cells"));
        let attempts = match args.choice("method") {
            "all" => {
                let covers = |cells| COVERS.map(|(name, _)| (name, cells));
                let few = covers(cells.min(FEW_CELLS));
                [&[("signs", 0)], &few[..], &covers(cells), &[("products", 0)]].concat()
            }
            method => vec![(method, cells)],
        };
        for (method, cells) in attempts {
            let proof = match COVERS.iter().find(|(name, _)| *name == method) {
                Some(&(_, cover)) => by_subdivision(facts, cover, cells, cx.recorder, cx.budget)?,
                None if method == "signs" => by_signs(facts, cx.recorder, cx.budget)?,
                None => by_products(facts, cx.recorder, cx.budget)?,
            };
            if let Some(proof) = proof {
                return Ok(Outcome::Refuted(proof));
            }
        }
        Ok(Outcome::Unchanged)
    }
}
