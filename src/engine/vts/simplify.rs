//! Simplification between eliminations, after Dolzmann and Sturm (1997): an atom loses the factors
//! whose signs are known, and each operand of a connective is simplified under those before it.

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Atom, Constraint, Formula, Relation};
use crate::num::Int;
use crate::poly::{Poly, SharedPoly};
use crate::proof::{Identity, Product, Recorder};

use super::Known;

/// Deeper subformulas are left as they are, which bounds the recursion.
const MAX_DEPTH: usize = 16;

/// A polynomial that takes more ticks than this to factor is treated as irreducible.
const FACTORING_TICKS: u64 = 20_000_000;

/// A formula that is equivalent to `formula` where what is known holds.
pub fn simplify(formula: &Formula, known: &mut Known, budget: &Budget) -> Result<Formula, Stopped> {
    descend(formula, known, MAX_DEPTH, budget)
}

fn descend(
    formula: &Formula,
    known: &mut Known,
    depth: usize,
    budget: &Budget,
) -> Result<Formula, Stopped> {
    budget.spend(30 + 10 * formula.operands().len())?;
    let evaluated = known.evaluate(formula, budget)?;
    if evaluated.as_constant().is_some() || depth == 0 {
        return Ok(evaluated);
    }
    if let Some(atom) = formula.as_atom() {
        // Where it makes no difference, an equation is the most useful form.
        let signs = known.signs(atom.poly, budget)?;
        let same = |other: &Relation| signs.and(*other) == signs.and(atom.relation);
        let relation = [Relation::Eq, Relation::Ne].into_iter().find(same).unwrap_or(atom.relation);
        return Ok(Factored::new(Atom { relation, ..atom }, known, budget)?.formula());
    }
    if let Some(conjuncts) = formula.positive().conjuncts() {
        let mut operands = conjuncts.to_vec();
        // What the first pass finds may simplify the operands that it had already passed.
        for _ in 0..2 {
            let simpler = known.scoped(|known| conjunction(&operands, known, depth - 1, budget))?;
            if std::mem::replace(&mut operands, simpler) == operands {
                break;
            }
        }
        return Ok(Formula::and(operands).negated_if(formula.is_negated()));
    }
    let operands = formula.operands().iter().map(|f| descend(f, known, depth - 1, budget));
    Ok(formula.with_operands(operands.collect::<Result<_, _>>()?))
}

fn conjunction(
    operands: &[Formula],
    known: &mut Known,
    depth: usize,
    budget: &Budget,
) -> Result<Vec<Formula>, Stopped> {
    let off = Recorder::new(false);
    let flatten = |formulas: Vec<Formula>| {
        Fact::flatten(formulas.into_iter().map(|f| Fact::assumed(f, off)), off)
    };
    let mut operands: Vec<Formula> =
        flatten(operands.to_vec()).into_iter().map(|f| f.formula).collect();
    operands.sort_by(|a, b| rank(a).cmp(&rank(b)));
    operands.dedup_by(|next, kept| match (next.as_atom(), kept.as_atom()) {
        (Some(a), Some(b)) if a.poly == b.poly => {
            *kept = Formula::primitive_atom(a.poly, a.relation.and(b.relation));
            true
        }
        _ => false,
    });
    let mut simpler = Vec::new();
    for operand in operands {
        for fact in flatten(vec![descend(&operand, known, depth, budget)?]) {
            if fact.formula.is_false() {
                return Ok(vec![fact.formula]);
            }
            simpler.push(fact.formula.clone());
            known.assume(fact);
        }
    }
    Ok(simpler)
}

/// Puts first the conjuncts that are most likely to simplify others: small atoms, and strong ones.
pub fn rank(formula: &Formula) -> impl Ord {
    let atom = formula.as_atom();
    let size = atom.map(|a| (a.poly.degree(), a.poly.len(), a.poly, a.relation.signs().count()));
    (!formula.is_literal(), size)
}

/// An atom, taken apart by its factors.
///
/// Of the atom and its negation, the strict one holds exactly when no factor is zero and `odd`,
/// the product of the factors that can change the sign, has the right sign.
pub struct Factored {
    atom: Constraint,
    unit: Int,
    factors: Vec<Factor>,
    odd: Constraint,
}

struct Factor {
    poly: SharedPoly,
    exponent: u32,
    signs: Relation,
    in_odd: bool,
}

impl Factor {
    /// The exponent that is left when `odd` has its share.
    fn rest(&self) -> u32 {
        self.exponent - u32::from(self.in_odd)
    }

    /// What the strict atom says of it, beyond what `odd` and the known signs do.
    fn condition(&self) -> Formula {
        let needed = self.rest() > 0 && !self.signs.is_strict();
        Formula::primitive_atom(&self.poly, if needed { Relation::Ne } else { Relation::Any })
    }
}

impl Factored {
    pub fn new(atom: Atom, known: &Known, budget: &Budget) -> Result<Self, Stopped> {
        let found = budget.within(FACTORING_TICKS, || atom.poly.factors(budget))?;
        let (unit, powers) =
            found.map_or((Int::ONE, vec![(atom.poly.clone(), 1)]), |f| (f.unit, f.factors));
        let mut relation = if atom.relation.is_strict() { atom.relation } else { !atom.relation };
        relation = relation * unit.sign().into();
        let (mut odd, mut factors) = (Poly::one(), Vec::new());
        for (poly, exponent) in powers {
            let signs = match known.signs(&poly, budget)? {
                // An irreducible atom keeps its relation, and nothing is made of a contradiction.
                signs if poly == *atom.poly || signs == Relation::Never => Relation::Any,
                signs => signs,
            };
            let sides = signs.and(Relation::Ne).pow(exponent);
            let in_odd = sides == Relation::Ne && relation != Relation::Ne;
            if in_odd {
                odd = odd.times(&poly, budget)?;
            } else {
                relation = relation * sides;
            }
            factors.push(Factor { poly, exponent, signs, in_odd });
        }
        if let Some(log) = &known.log {
            let all = factors.iter().flat_map(|f| vec![&*f.poly; f.exponent as usize]);
            let in_odd = factors.iter().filter(|f| f.in_odd).map(|f| &*f.poly);
            for product in [all.collect::<Vec<_>>(), in_odd.collect()] {
                log.borrow_mut().product(&product, budget)?;
            }
        }
        Ok(Factored { atom: atom.into(), unit, factors, odd: Constraint::new(odd, relation) })
    }

    fn conditions(&self) -> impl Iterator<Item = Formula> {
        self.factors.iter().map(Factor::condition).chain([self.odd.formula()])
    }

    /// A formula that is equivalent to the atom where what is known holds.
    pub fn formula(&self) -> Formula {
        Formula::and(self.conditions()).negated_if(!self.atom.relation.is_strict())
    }

    /// Derives [`formula`](Self::formula) from `fact`, which states the atom.
    pub fn derive(
        &self,
        fact: &Fact,
        known: &Known,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Fact, Stopped> {
        let formula = self.formula();
        if formula == fact.formula || !recorder.is_on() {
            return Ok(Fact { formula, proof: fact.proof.clone() });
        }
        let mut premises = vec![fact.proof.clone()];
        for factor in self.factors.iter().filter(|factor| factor.signs != Relation::Any) {
            premises.push(known.justify(&factor.poly, recorder, budget)?.proof);
        }
        let mut refute = |odd: Relation, signs: &dyn Fn(&Factor) -> Relation| {
            premises.push(recorder.lemma(|| self.identity(odd, signs)));
        };
        if self.atom.relation.is_strict() {
            refute(!self.odd.relation, &|factor| factor.signs);
            for zero in self.factors.iter().filter(|factor| !factor.condition().is_true()) {
                refute(Relation::Any, &|f| {
                    if f.poly == zero.poly { Relation::Eq } else { Relation::Any }
                });
            }
        } else {
            refute(self.odd.relation, &|factor| factor.signs.and(Relation::Ne));
        }
        let clauses = formula.defining_clauses().into_iter();
        premises.extend(clauses.map(|clause| recorder.clausify(&formula, clause)));
        Ok(Fact { proof: recorder.propagate([formula.clone()], &premises), formula })
    }

    /// The atom's polynomial is the product of its factors, and these signs contradict that.
    fn identity(&self, odd: Relation, signs: &dyn Fn(&Factor) -> Relation) -> Identity {
        let mut product =
            Product::constant(-&self.unit).times(Constraint::new(self.odd.poly.clone(), odd));
        for factor in self.factors.iter().filter(|factor| factor.rest() > 0) {
            let constraint = Constraint::new(Poly::clone(&factor.poly), signs(factor));
            product = product.times_power(constraint, factor.rest());
        }
        Identity::new([Product::of(self.atom.clone()), product])
    }
}
