use crate::engine::icp;
use crate::engine::tiwari::Signs;
use crate::logic::Relation;
use crate::proof::{Identity, Product};
use crate::tactic::prelude::*;

/// Refutes an equation whose polynomial cannot be zero.
pub struct SimpRealNull;

impl Tactic for SimpRealNull {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "simp-real-null",
            aliases: &[],
            summary: "Refutes equations that are plain real Nullstellensatz witnesses",
            help: "Looks for an equation whose terms all lie on one side of zero, one of them \
                   strictly, given the bounds on single variables. Failing that, it propagates \
                   those bounds through the equations. It computes no basis.",
            example: Example { goal: "x^2*y^4 + 2*z^2 + 1 = 0", strategy: "simp-real-null" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        if case.equations().next().is_none() {
            return Ok(Outcome::Unchanged);
        }
        let (mut signs, mut facts) = (Signs::default(), Vec::new());
        for (fact, atom) in case.atoms() {
            cx.budget.spend(20 + 5 * atom.poly.weight())?;
            signs.learn(fact, cx.recorder);
            if atom.relation == Relation::Eq || atom.poly.vars().len() == 1 {
                facts.push(fact.clone());
            }
        }
        if let Some((fact, atom)) = case.equations().find(|(_, atom)| signs.is_witness(atom.poly)) {
            let terms = signs.spell(atom.poly);
            let identity = || Identity::new(terms.products.into_iter().chain([-Product::of(atom)]));
            return Ok(cx.refute(terms.premises.into_iter().chain([fact]), identity));
        }
        Ok(icp::refute(&facts, cx.recorder, cx.budget)?
            .map_or(Outcome::Unchanged, Outcome::Refuted))
    }
}
