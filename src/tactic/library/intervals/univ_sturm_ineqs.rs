use rustc_hash::FxHashMap;

use crate::engine::Fact;
use crate::engine::icp::constant_sign;
use crate::logic::{Formula, Relation};
use crate::num::{Bound, Interval, Rational};
use crate::poly::Var;
use crate::tactic::prelude::*;

/// Decides the atoms in one variable that have no root within that variable's bounds.
pub struct UnivSturmIneqs;

impl Tactic for UnivSturmIneqs {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "univ-sturm-ineqs",
            aliases: &[],
            summary: "Decides atoms in one variable by Sturm sequences",
            help: "Counts the roots of each atom in one variable between the case's bounds on that \
                   variable, which may be infinite. If there is none, the atom has one sign there: \
                   it refutes the case, or is dropped. Run `interval-cp` first to find bounds.",
            example: Example {
                goal: "0 < x < 1 /\\ x^3 - 3*x + 2 <= 0",
                strategy: "univ-sturm-ineqs",
            },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut bounds: FxHashMap<Var, Vec<(&Fact, Interval)>> = FxHashMap::default();
        for fact in case.facts() {
            if let Some((var, interval)) = as_bound(fact) {
                bounds.entry(var).or_default().push((fact, interval));
            }
        }
        let mut kept = Vec::new();
        for fact in case.facts() {
            if let Some(atom) = fact.atom().filter(|atom| !atom.poly.is_linear())
                && let [var] = atom.poly.vars()
            {
                let bounds = bounds.get(var).map_or(&[][..], Vec::as_slice);
                let range =
                    bounds.iter().fold(Interval::all(), |range, (_, bound)| range.intersect(bound));
                match constant_sign(atom.poly, *var, &range, cx.budget)? {
                    Some(sign) if atom.relation.holds(sign) => continue,
                    Some(_) => {
                        let premises = bounds.iter().map(|(bound, _)| *bound).chain([fact]);
                        return Ok(Outcome::rewritten(
                            case,
                            [cx.entail(Formula::constant(false), premises)],
                            cx,
                        ));
                    }
                    None => {}
                }
            }
            kept.push(fact.clone());
        }
        Ok(Outcome::rewritten(case, kept, cx))
    }
}

/// The interval to which a linear atom in one variable confines it.
fn as_bound(fact: &Fact) -> Option<(Var, Interval)> {
    let atom = fact.atom().filter(|atom| atom.poly.is_linear())?;
    let &[var] = atom.poly.vars() else { return None };
    let root = Rational::new(-atom.poly.constant_term(), atom.poly.leading_coefficient().clone());
    let end = |side| match atom.relation.implies(side) {
        true => Bound::new(root.clone(), !atom.relation.is_strict()),
        false => Bound::Unbounded,
    };
    Some((var, Interval::new(end(Relation::Ge), end(Relation::Le))))
}
