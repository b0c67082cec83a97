use crate::engine::groebner::radical::{self, Consequence, Zeros};
use crate::engine::groebner::{Ideal, Options};
use crate::logic::{Formula, Relation};
use crate::poly::Poly;
use crate::tactic::prelude::*;

/// The highest power that is tried unless more is asked for.
const USUAL_MAX_DEGREE: u32 = 32;

/// Saturates by the rules for the real radical.
pub struct RcrSvars;

impl Tactic for RcrSvars {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "rcr-svars",
            aliases: &[],
            summary: "Finds equations between variables in the real radical of the equations",
            help: "Reduces the powers of each variable by a Gröbner basis. Where `x^j = q` or \
                   `x^j = q*y^k` is in the ideal, it takes a rational root of both sides. An odd \
                   root adds an equation. An even root leaves two signs, and when there is no \
                   equation to add, the case is split on the first of those.",
            example: Example { goal: "x^3 = z /\\ y^3 = z /\\ x > w", strategy: "rcr-svars" },
            params: &[Param {
                name: "max-degree",
                kind: Kind::Natural(None),
                help: "The highest power. By default twice the degree of the basis, up to 32.",
            }],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        case.with_ideal(Options::default(), cx, |ideal| {
            let degree = ideal.basis.polys().iter().map(Poly::degree).max().unwrap_or(0);
            let max_degree = match args.natural("max-degree") {
                Some(asked) => asked.try_into().unwrap_or(u32::MAX),
                None if degree == 1 => 1,
                None => (2 * degree).min(USUAL_MAX_DEGREE),
            };
            let vars = Formula::vars(case.equations().map(|(fact, _)| &fact.formula));
            let found = radical::consequences(&mut ideal.basis, &vars, max_degree, cx.budget)?;
            saturate(case, found, ideal, cx)
        })
    }
}

fn saturate(
    case: &Case,
    found: Vec<Consequence>,
    ideal: &mut Ideal,
    cx: &Context,
) -> Result<Outcome, Stopped> {
    let is_zero = |poly: &Poly| Formula::atom(poly, Relation::Eq);
    let (mut equations, mut either) = (Vec::new(), None);
    for Consequence { binomial, zeros } in found {
        let Some(member) = ideal.member(&binomial, cx.budget)? else { continue };
        match zeros {
            Zeros::All(polys) => {
                equations.extend(polys.iter().map(|poly| cx.entail(is_zero(poly), [&member])));
            }
            Zeros::Either(polys) => {
                // An ideal that holds one of the two has been split already.
                let mut open = either.is_none();
                for poly in &polys {
                    open = open && !ideal.basis.reduce(poly, cx.budget)?.remainder.is_zero();
                }
                if open {
                    either = Some(cx.entail(Formula::or(polys.iter().map(is_zero)), [&member]));
                }
            }
        }
    }
    let saturated = case.and(equations, cx.recorder);
    match either.filter(|_| saturated.same_facts(case)) {
        Some(either) => Outcome::split(case, case.others(&either), vec![either.clone()], cx),
        None => Ok(Outcome::Rewritten(saturated)),
    }
}
