use crate::engine::Fact;
use crate::logic::{Atom, Constraint, Relation};
use crate::num::Int;
use crate::poly::{Poly, Var};
use crate::proof::{Identity, Product};
use crate::tactic::kit::signs::Signs;
use crate::tactic::prelude::*;

/// The rules QDS-EQ, QDS-LEQ and QDS-GEQ of Passmore's thesis, and their like for the leading
/// coefficient.
pub struct SaturQuad;

impl Tactic for SaturQuad {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "satur-quad",
            aliases: &[],
            summary: "Adds that the discriminant of a quadratic is not negative",
            help: "From `a*x^2 + b*x + c = 0` follows `b^2 - 4*a*c >= 0`. So it does from an \
                   inequality, where `a` or `c` is known to have the opposite sign. The new atom \
                   does not have `x`.",
            example: Example { goal: "4*x^2 - 8*x*y + 4*y^2 + 1 <= 0", strategy: "satur-quad" },
            params: &[Param {
                name: "max-terms",
                kind: Kind::Natural(Some(32)),
                help: "Leave out the atoms and discriminants that have more terms.",
            }],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let is_short = |atom: &Atom| atom.poly.len() <= args.limit("max-terms");
        let mut signs = Signs::of(case, cx)?;
        for (fact, atom) in case.atoms().filter(|(_, atom)| is_short(atom)) {
            for (x, _) in atom.poly.degrees().into_iter().filter(|&(_, degree)| degree == 2) {
                let found = discriminant(fact, atom, x, &signs, cx)?;
                if let Some(found) =
                    found.filter(|found| found.atom().as_ref().is_none_or(is_short))
                {
                    signs.learn(found);
                }
            }
        }
        Ok(signs.into_outcome())
    }
}

fn discriminant(
    fact: &Fact,
    atom: Atom,
    x: Var,
    signs: &Signs,
    cx: &Context,
) -> Result<Option<Fact>, Stopped> {
    let [c, b, a] = [0, 1, 2].map(|exponent| atom.poly.coefficient_in(x, exponent));
    let (x, two, four) = (Poly::var(x), Int::from(2), Int::from(4));
    let discriminant = b.times(&b, cx.budget)? - a.times(&c, cx.budget)?.scale(&four);

    // The discriminant is (2*a*x + b)^2 - 4*a*p.
    let leading = signs.of_poly(&a)?;
    let excess = -Product::of(leading.constraint).times(atom).scaled(four.clone());
    if excess.relation().implies(Relation::Ge) {
        let sign = Constraint::new(discriminant, excess.relation().or(Relation::Gt));
        return Ok(Some(cx.derive(sign.formula(), leading.fact.iter().chain([fact]), || {
            let square = Product::constant(Int::ONE).times_square((&a * &x).scale(&two) + b);
            Identity::new([square, excess, -Product::of(!sign)])
        })));
    }

    // The discriminant times x^2 is (b*x + 2*c)^2 - 4*c*p, and x is not zero as p is not c.
    let trailing = signs.of_poly(&c)?;
    let excess = -Product::of(trailing.constraint.clone()).times(atom).scaled(four);
    if !trailing.relation().is_strict() || !excess.relation().implies(Relation::Ge) {
        return Ok(None);
    }
    let premises = || trailing.fact.iter().chain([fact]);
    let not_zero = Constraint::new(x.clone(), Relation::Ne);
    let apart = cx.derive(not_zero.formula(), premises(), || {
        let rest = Product::of(!not_zero.clone()).times_any(&a * &x + &b);
        Identity::new([Product::of(atom), -Product::of(trailing.constraint.clone()), -rest])
    });
    let sign = Constraint::new(discriminant, excess.relation().or(Relation::Gt));
    Ok(Some(cx.derive(sign.formula(), premises().chain([&apart]), || {
        let square = Product::constant(Int::ONE).times_square(&b * &x + c.scale(&two));
        Identity::new([square, excess, -Product::of(!sign).times_power(not_zero, 2)])
    })))
}
