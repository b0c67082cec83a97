use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::Fact;
use crate::engine::groebner::{Algorithm, Ideal, Options, Selection};
use crate::engine::smt::{Deduction, Exchange};
use crate::engine::tiwari::Signs;
use crate::logic::{Constraint, Definition, Formula, Relation};
use crate::num::Int;
use crate::poly::{Poly, Var};
use crate::proof::{Identity, Product};
use crate::tactic::kit::ideals::{ORDER, order};
use crate::tactic::prelude::*;

/// Junges's Gröbner module for SMT solvers.
pub struct Groebner;

impl Tactic for Groebner {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "groebner",
            aliases: &[],
            summary: "Replaces the equations by their reduced Gröbner basis",
            help: "Refutes the case if the basis is {1}, if a member is a constant plus even \
                   monomials of the same sign, or if an inequality reduces to a false one. Otherwise \
                   the case is rewritten. Under `smt` the basis is kept from call to call.",
            example: Example { goal: "x^2 = y /\\ x*y = 1 /\\ y^3 > 1", strategy: "groebner" },
            params: &[
                Param {
                    name: "algorithm",
                    kind: Kind::Choice(&["auto", "buchberger", "otter", "discount"]),
                    help: "The loop. `auto` takes `discount` for large, largely linear systems, and \
                           `buchberger` for the rest.",
                },
                ORDER,
                Param {
                    name: "inequalities",
                    kind: Kind::Choice(&["reduce", "transform"]),
                    help: "Reduce them by the basis, or turn them into equations with new variables.",
                },
                Param {
                    name: "selection",
                    kind: Kind::Choice(&["auto", "sugar", "normal"]),
                    help: "Which pair goes next: that of least sugar, or of the least multiple. \
                           `auto` is `sugar` for `buchberger`, and the least degree otherwise.",
                },
                Param {
                    name: "table?",
                    kind: Kind::Flag(true),
                    help: "Under `smt`, keep the normal forms of the atoms from call to call, and \
                           tell the search which atoms the equations make true or false.",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let case = match args.choice("inequalities") {
            "transform" => case.resume(|_| true, Witnesses::default, |w| w.transform(case, cx))?,
            _ => case.clone(),
        };
        case.with_ideal(Groebner::options(args), cx, |ideal| {
            let tabulate = |exchange: &mut Exchange| deduce(exchange, ideal, cx);
            match args.flag("table?").then(|| case.with_exchange(tabulate)).flatten() {
                Some(deduced) => deduced?,
                None => ideal.keep_table(false),
            }
            rewrite(&case, ideal, cx)
        })
    }
}

impl Groebner {
    fn options(args: &Arguments) -> Options {
        let algorithm = match args.choice("algorithm") {
            "buchberger" => Some(Algorithm::Buchberger),
            "otter" => Some(Algorithm::Otter),
            "discount" => Some(Algorithm::Discount),
            _ => None,
        };
        let selection = match args.choice("selection") {
            "sugar" => Some(Selection::Sugar),
            "normal" => Some(Selection::Normal),
            _ => None,
        };
        Options { algorithm, order: order(args), selection }
    }
}

/// Tells `smt` the values of the wanted atoms that reduce to numbers.
fn deduce(exchange: &mut Exchange, ideal: &mut Ideal, cx: &Context) -> Result<(), Stopped> {
    ideal.keep_table(true);
    for atom in std::mem::take(&mut exchange.wanted) {
        let Some(value) = ideal.value(&atom, cx.budget)? else {
            exchange.wanted.push(atom);
            continue;
        };
        let denied = Fact::assumed(atom.negated_if(value), cx.recorder);
        let refutation = cx.recorder.propagate([], [&ideal.reduce(&denied, cx.budget)?.proof]);
        exchange.deductions.push(Deduction { denied, refutation });
    }
    Ok(())
}

fn rewrite(case: &Case, ideal: &mut Ideal, cx: &Context) -> Result<Outcome, Stopped> {
    let members = ideal.basis.members();
    for &member in &members {
        if let Some(proof) = Signs::default().refute(ideal, member, cx.budget)? {
            return Ok(Outcome::Refuted(proof));
        }
    }
    let mut facts = Vec::new();
    for fact in case.facts() {
        let is_equation = fact.atom().is_some_and(|atom| atom.relation == Relation::Eq);
        let reduced = if is_equation { fact.clone() } else { ideal.reduce(fact, cx.budget)? };
        if reduced.formula.is_false() {
            return Ok(Outcome::rewritten(case, [reduced], cx));
        }
        facts.push((is_equation, reduced));
    }
    let basis = members.into_iter().map(|member| ideal.fact(member, cx.budget));
    let basis = basis.collect::<Result<Vec<_>, _>>()?;
    // Equations that are members keep their places, so that a second call changes nothing.
    let in_basis: FxHashSet<Formula> = basis.iter().map(|fact| fact.formula.clone()).collect();
    facts.retain(|(is_equation, fact)| !is_equation || in_basis.contains(&fact.formula));
    Ok(Outcome::rewritten(case, facts.into_iter().map(|(_, fact)| fact).chain(basis), cx))
}

/// The variables that make inequalities into equations. An inequality that comes back under `smt`
/// gets the same one, so that its part of the basis can be kept.
#[derive(Default)]
struct Witnesses(FxHashMap<Definition, Var>);

impl Witnesses {
    /// `p >= 0` becomes `y^2 = p`, `p /= 0` becomes `p*y = 1`, and `p > 0` becomes `p*y^2 = 1`.
    fn transform(&mut self, case: &Case, cx: &Context) -> Result<Case, Stopped> {
        let mut facts = Vec::new();
        for fact in case.facts() {
            let Some(atom) = fact.atom() else {
                facts.push(fact.clone());
                continue;
            };
            cx.budget.spend(300 + 50 * atom.poly.weight())?;
            let p = Poly::clone(atom.poly);
            facts.push(match atom.relation {
                Relation::Ge => self.root(p, fact, cx).1,
                Relation::Le => self.root(-p, fact, cx).1,
                Relation::Ne => self.inverse(&p, fact, cx).1,
                Relation::Gt => self.inverse_root(&p, fact, cx),
                Relation::Lt => self.inverse_root(&-p, fact, cx),
                _ => fact.clone(),
            });
        }
        Ok(case.with_facts(facts, cx.recorder))
    }

    /// A variable, and the `equation` in it that its definition gives where `guard` holds.
    fn define(
        &mut self,
        definition: Definition,
        equation: impl FnOnce(&Poly) -> Poly,
        guard: Fact,
        cx: &Context,
    ) -> (Poly, Fact) {
        let var = *self.0.entry(definition.clone()).or_insert_with(|| cx.vars.fresh(definition));
        let (axiom, proof) = cx.recorder.define(var, cx.vars);
        let formula = Formula::atom(&equation(&Poly::var(var)), Relation::Eq);
        let unfold = Formula::subformulas([&axiom]);
        let proof = cx.recorder.by_cases(vec![formula.clone()], vec![proof, guard.proof], unfold);
        (Poly::var(var), Fact { formula, proof })
    }

    fn root(&mut self, p: Poly, not_negative: &Fact, cx: &Context) -> (Poly, Fact) {
        self.define(Definition::Sqrt(p.clone().into()), |y| y * y - p, not_negative.clone(), cx)
    }

    fn inverse(&mut self, p: &Poly, strict: &Fact, cx: &Context) -> (Poly, Fact) {
        let formula = Formula::atom(p, Relation::Ne);
        let proof = cx.recorder.propagate([formula.clone()], [&strict.proof]);
        let definition = Definition::Quotient(Poly::one().into(), p.clone().into());
        self.define(definition, |y| p * y - Poly::one(), Fact { formula, proof }, cx)
    }

    fn inverse_root(&mut self, p: &Poly, positive: &Fact, cx: &Context) -> Fact {
        let is = |poly: &Poly, relation| Product::of(Constraint::new(poly.clone(), relation));
        let (u, inverse) = self.inverse(p, positive, cx);
        let inverse_is_exact = || is(&(p * &u - Poly::one()), Relation::Eq);
        let sign = cx.derive(Formula::atom(&u, Relation::Ge), [positive, &inverse], || {
            let product = is(p, Relation::Gt).times(Constraint::new(u.clone(), Relation::Lt));
            Identity::new([inverse_is_exact(), -product, Product::constant(Int::ONE)])
        });
        let (y, root) = self.root(u.clone(), &sign, cx);
        let goal = p * (&y * &y) - Poly::one();
        cx.derive(Formula::atom(&goal, Relation::Eq), [&inverse, &root], || {
            let root_is_exact = is(&(&y * &y - &u), Relation::Eq).times_any(p.clone());
            Identity::new([inverse_is_exact(), root_is_exact, -is(&goal, Relation::Ne)])
        })
    }
}
