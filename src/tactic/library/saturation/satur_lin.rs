use std::collections::BTreeMap;

use crate::engine::Fact;
use crate::logic::{Atom, Constraint, Relation};
use crate::num::Int;
use crate::poly::Var;
use crate::proof::{Identity, Product};
use crate::tactic::kit::signs::{Signs, sum_of};
use crate::tactic::kit::solved::lone_terms;
use crate::tactic::prelude::*;

/// Orients atoms by their linear variables, and chains the orientations.
pub struct SaturLin;

impl Tactic for SaturLin {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "satur-lin",
            aliases: &[],
            summary: "Solves atoms for their linear variables, and chains the results",
            help: "An atom in which `x` occurs only as a term `c*x` is read as `x > p`, `x = p` or \
                   `x < p`. `interval-cp` uses every such orientation already, so this goes a step \
                   further: from `x > p` and `x < q` it adds `p < q`, if that has no more terms than \
                   the longer of the two. Terms cancel there that intervals would count twice.",
            example: Example { goal: "z > x*y + 1 /\\ z < x*y - w^2", strategy: "satur-lin" },
            params: &[Param {
                name: "max-atoms",
                kind: Kind::Natural(Some(64)),
                help: "Add nothing but a contradiction to a case of this many conjuncts.",
            }],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let mut orientations: BTreeMap<Var, Vec<Oriented>> = BTreeMap::new();
        for (fact, atom) in case.atoms() {
            cx.budget.spend(10 * atom.poly.weight())?;
            for (var, coefficient) in lone_terms(atom.poly) {
                orientations.entry(var).or_default().push(Oriented { fact, atom, coefficient });
            }
        }
        let mut signs = Signs::of(case, cx)?;
        for atoms in orientations.values() {
            for (place, first) in atoms.iter().enumerate() {
                for second in &atoms[..place] {
                    cx.budget
                        .spend(50 + 10 * (first.atom.poly.weight() + second.atom.poly.weight()))?;
                    let has_room = signs.size() < args.limit("max-atoms");
                    if let Some(fact) =
                        first.chain(second, cx).filter(|fact| has_room || fact.formula.is_false())
                    {
                        signs.learn(fact);
                    }
                }
            }
        }
        Ok(signs.into_outcome())
    }
}

/// An atom, and the coefficient of a variable that occurs in no other of its terms.
struct Oriented<'a> {
    fact: &'a Fact,
    atom: Atom<'a>,
    coefficient: &'a Int,
}

impl Oriented<'_> {
    /// The combination of the two that does not have the variable, if it has a sign and is short.
    fn chain(&self, other: &Self, cx: &Context) -> Option<Fact> {
        let weights = [other.coefficient.clone(), -self.coefficient];
        let [mine, theirs] = weights.each_ref().map(|weight| Relation::from(weight.sign()));
        let relation = sum_of(self.atom.relation * mine, other.atom.relation * theirs);
        if relation == Relation::Any {
            return None;
        }
        let sum = Constraint::new(
            self.atom.poly.scale(&weights[0]) + other.atom.poly.scale(&weights[1]),
            relation,
        );
        (sum.poly.len() <= self.atom.poly.len().max(other.atom.poly.len())).then(|| {
            cx.derive(sum.formula(), [self.fact, other.fact], || {
                let [mine, theirs] = weights;
                let (first, second) = (Product::of(self.atom), Product::of(other.atom));
                Identity::new([first.scaled(mine), second.scaled(theirs), -Product::of(!sum)])
            })
        })
    }
}
