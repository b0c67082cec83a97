use crate::logic::{Formula, Relation};
use crate::tactic::prelude::*;

/// One call makes at most 2 to this power of cases.
const MAX_SPLITS: usize = 16;

/// Splits `p >= 0` into `p > 0 \/ p = 0`.
pub struct SplitIneqs;

impl Tactic for SplitIneqs {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "split-ineqs",
            aliases: &[],
            summary: "Splits weak inequalities into strict ones and equations",
            help: "The first case has only the strict halves, and so is nearer to an open set. The \
                   others have more equations to simplify by. One call splits at most 16 atoms, \
                   from the left.",
            example: Example { goal: "x >= 0 /\\ x*y <= 1", strategy: "split-ineqs" },
            params: &[
                Param {
                    name: "atom",
                    kind: Kind::Natural(None),
                    help: "Split only this weak inequality. The first one is 0.",
                },
                Param {
                    name: "max-splits",
                    kind: Kind::Natural(None),
                    help: "Split at most this many.",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let weak =
            case.atoms().filter(|(_, atom)| matches!(atom.relation, Relation::Le | Relation::Ge));
        let (first, most) = args.natural("atom").map_or((0, MAX_SPLITS), |atom| (atom, 1));
        let chosen: Vec<_> = weak.skip(first).take(most.min(args.limit("max-splits"))).collect();
        if chosen.is_empty() {
            return Ok(Outcome::Unchanged);
        }
        let halves = chosen.iter().map(|(fact, atom)| {
            let halves = [atom.relation.and(Relation::Ne), Relation::Eq];
            let either = Formula::or(halves.map(|half| Formula::primitive_atom(atom.poly, half)));
            cx.by_cases(either, [cx.trichotomy(atom.poly), vec![fact.proof.clone()]].concat())
        });
        let kept = case
            .facts()
            .iter()
            .filter(|fact| chosen.iter().all(|(split, _)| split.formula != fact.formula));
        Outcome::split(case, kept.cloned(), halves.collect(), cx)
    }
}
