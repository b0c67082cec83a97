use crate::logic::{Atom, Constraint, Formula, Relation};
use crate::poly::Poly;
use crate::proof::{Identity, Product};
use crate::tactic::Replacement;
use crate::tactic::kit::signs::product_of;
use crate::tactic::prelude::*;

/// Dolzmann's simplification by parity decomposition.
pub struct SimpParity;

impl Tactic for SimpParity {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "simp-parity",
            aliases: &[],
            summary: "Removes repeated factors from atoms",
            help: "The square-free decomposition splits a polynomial into `o`, the product of its \
                   factors of odd multiplicity, and factors `e` of even multiplicity. Then `p > 0` \
                   becomes `o > 0 /\\ e /= 0`, `p >= 0` becomes `o >= 0 \\/ e = 0`, and so on \
                   (Dolzmann 2000). It works inside disjunctions too.",
            example: Example { goal: "(x - y)^2 * (z + 1)^3 > 0", strategy: "simp-parity" },
            params: &[],
        }
    }

    fn apply(&self, case: &Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let facts = cx.rewrite(case.facts(), |leaf| match leaf.as_atom() {
            Some(atom) if !atom.poly.is_linear() => decompose(atom, cx),
            _ => Ok(None),
        })?;
        Ok(Outcome::rewritten(case, facts, cx))
    }
}

fn decompose(atom: Atom, cx: &Context) -> Result<Option<Replacement>, Stopped> {
    let parts = atom.poly.square_free(cx.budget)?;
    if parts.factors.iter().all(|(_, multiplicity)| *multiplicity == 1) {
        return Ok(None);
    }
    let (odds, evens): (Vec<_>, Vec<_>) = parts.factors.iter().partition(|(_, n)| n % 2 == 1);
    let odd = odds.iter().try_fold(Poly::constant(parts.unit.clone()), |odd, (part, _)| {
        odd.times(part, cx.budget)
    })?;
    let vanishes = Formula::or(evens.iter().map(|(part, _)| Formula::atom(part, Relation::Eq)));
    let formula = match atom.relation {
        Relation::Eq => Formula::or([Formula::atom(&odd, Relation::Eq), vanishes]),
        strict => Formula::and([Formula::atom(&odd, strict), !vanishes]),
    };
    let mut lemmas = [cx.trichotomy(atom.poly), cx.trichotomy(&odd)].concat();
    lemmas.push(cx.zero_spreads(&odd, atom.poly)?);
    for (part, multiplicity) in &parts.factors {
        lemmas.push(cx.zero_spreads(part, if multiplicity % 2 == 1 { &odd } else { atom.poly })?);
    }
    for relation in [Relation::Lt, Relation::Gt] {
        lemmas.push(cx.recorder.lemma(|| {
            let repeated = parts.factors.iter().filter(|(_, multiplicity)| *multiplicity > 1);
            let squares = repeated
                .map(|(part, n)| (Constraint::new(Poly::clone(part), Relation::Ne), n / 2 * 2));
            let factored =
                product_of(&1.into(), squares).times(Constraint::new(odd.clone(), relation));
            Identity::new([
                factored,
                -Product::of(Constraint::new(Poly::clone(atom.poly), !relation)),
            ])
        }));
    }
    Ok(Some(Replacement { formula, lemmas }))
}
