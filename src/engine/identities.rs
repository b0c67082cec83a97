//! Proves a clause from some facts and a few given identities of polynomials, by their signs alone.
//!
//! The SAT solver tries signs for the polynomials. Where the signs of an identity's factors say
//! that its sum is not zero, that identity is a lemma. So a proof holds only identity steps, and
//! whoever supplies the identities supplies the argument.

use num_traits::Zero;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::logic::{Constraint, Formula, Relation};
use crate::num::{Int, Sign};
use crate::poly::{Poly, SharedPoly};
use crate::proof::{Identity, Product, Proof, Recorder, Rule};

use super::sat::{Check, Lifetime, Lit, Rewind, Solver, Theory};
use super::{Fact, Verdict};

const SIGNS: [Sign; 3] = [Sign::Negative, Sign::Zero, Sign::Positive];

/// A number times polynomials.
pub type Term<'a> = (i64, Vec<&'a Poly>);

#[derive(Default)]
pub struct Identities {
    /// The polynomials whose signs are tried. They are primitive, as those of atoms are.
    polys: Vec<SharedPoly>,
    places: FxHashMap<SharedPoly, usize>,
    sums: Vec<Vec<Summand>>,
    /// Proofs of further clauses that may be used.
    pub lemmas: Vec<Proof>,
}

#[derive(PartialEq)]
struct Summand {
    coefficient: Int,
    /// Places among the polynomials, each with its exponent.
    factors: Vec<(usize, u32)>,
    /// One more factor, whose sign is not tried.
    cofactor: Option<Poly>,
}

impl Identities {
    /// Adds an identity: `terms` add up to the zero polynomial.
    pub fn zero(&mut self, terms: &[Term]) {
        let sum = terms.iter().filter_map(|term| self.summand(term, None)).collect();
        self.add(sum);
    }

    /// Adds an identity: `terms` add up to a multiple of `modulus`, so to zero where that is zero.
    pub fn zero_modulo(
        &mut self,
        terms: &[Term],
        modulus: &Poly,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let mut total = Poly::zero();
        for (number, factors) in terms {
            let start = Poly::constant(Int::from(*number));
            total += factors.iter().try_fold(start, |product, f| product.times(f, budget))?;
        }
        let modulus = modulus.primitive().1;
        if total.is_zero() {
            self.zero(terms);
        } else if !modulus.is_constant() {
            let cofactor = total.divide_exact(&modulus, budget)?.expect("the modulus divides it");
            let mut sum: Vec<_> = terms.iter().filter_map(|t| self.summand(t, None)).collect();
            sum.extend(self.summand(&(-1, vec![&modulus]), Some(cofactor)));
            self.add(sum);
        }
        Ok(())
    }

    /// Multiplies `factors`, and adds the identity of the result with them.
    pub fn product(&mut self, factors: &[&Poly], budget: &Budget) -> Result<Poly, Stopped> {
        let whole = factors.iter().try_fold(Poly::one(), |whole, f| whole.times(f, budget))?;
        self.zero(&[(-1, vec![&whole]), (1, factors.to_vec())]);
        Ok(whole)
    }

    /// Lets the order of three values be transitive.
    pub fn order(&mut self, a: &Poly, b: &Poly, c: &Poly) {
        self.zero(&[(1, vec![&(a - b)]), (1, vec![&(b - c)]), (1, vec![&(c - a)])]);
    }

    fn add(&mut self, sum: Vec<Summand>) {
        let is_trivial = sum.iter().all(|s| s.factors == sum[0].factors && s.cofactor.is_none());
        if !is_trivial && !self.sums.contains(&sum) {
            self.sums.push(sum);
        }
    }

    fn summand(&mut self, (number, polys): &Term, cofactor: Option<Poly>) -> Option<Summand> {
        let (mut coefficient, mut places) = (Int::from(*number), Vec::new());
        for poly in polys {
            let (unit, primitive) = poly.primitive();
            coefficient *= unit;
            places.extend((!primitive.is_constant()).then(|| self.place(primitive.into())));
        }
        places.sort_unstable();
        let factors = places.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u32));
        (!coefficient.is_zero()).then(|| Summand {
            coefficient,
            factors: factors.collect(),
            cofactor,
        })
    }

    fn place(&mut self, poly: SharedPoly) -> usize {
        *self.places.entry(poly).or_insert_with_key(|poly| {
            self.polys.push(poly.clone());
            self.polys.len() - 1
        })
    }

    /// A proof of `clause`, unless the identities are too few. `recorder` must be on.
    pub fn prove(
        mut self,
        clause: &[Formula],
        premises: &[Fact],
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Option<Proof>, Stopped> {
        let goal = Formula::or(clause.iter().cloned());
        if goal.is_true() {
            return Ok(Some(recorder.propagate(clause.to_vec(), [])));
        }
        let mut solver = Solver::new(recorder);
        solver.assert(&[premises, &[Fact::assumed(!&goal, recorder)]].concat(), budget)?;
        for (step, proof) in self.lemmas.iter().filter_map(|proof| Some((proof.step()?, proof))) {
            if !step.clause.iter().any(Formula::is_true) {
                let open = step.clause.iter().filter(|literal| !literal.is_false());
                let lits = open.map(|literal| solver.literal(literal)).collect();
                solver.add_clause(lits, proof.clone(), Lifetime::Kept);
            }
        }
        for var in solver.vars() {
            solver.meaning(var).as_atom().map(|atom| self.place(atom.poly.clone()));
        }
        let lits = self.polys.iter().map(|poly| one_sign(poly, &mut solver, recorder)).collect();
        let mut theory = Signs { identities: &self, lits, recorder };
        let Some(Verdict::Unsat(refutation)) = solver.solve(&mut theory, budget)? else {
            return Ok(None);
        };
        let (either, holds) =
            (recorder.propagate([goal.clone(), !&goal], []), recorder.hypothesis(&goal));
        let mut known =
            vec![recorder.step([goal.clone()], [&either, &holds, &refutation], || Rule::Split)];
        if !clause.contains(&goal) {
            known.extend(goal.defining_clauses().into_iter().map(|c| recorder.clausify(&goal, c)));
        }
        Ok(Some(recorder.propagate(clause.to_vec(), &known)))
    }
}

/// The literals for the three signs of `poly`, with clauses that make exactly one of them true.
fn one_sign(poly: &SharedPoly, solver: &mut Solver, recorder: Recorder) -> [Lit; 3] {
    let lits = SIGNS.map(|sign| solver.literal(&Formula::primitive_atom(poly, sign.into())));
    let [a, b, c] = lits;
    for clause in [vec![a, b, c], vec![!a, !b], vec![!a, !c], vec![!b, !c]] {
        let proof = recorder.propagate(clause.iter().map(|&lit| solver.formula(lit)), []);
        solver.add_clause(clause, proof, Lifetime::Kept);
    }
    lits
}

struct Signs<'a> {
    identities: &'a Identities,
    lits: Vec<[Lit; 3]>,
    recorder: Recorder,
}

impl Theory for Signs<'_> {
    fn rewind(&mut self, _: Rewind) {}

    fn check(&mut self, solver: &mut Solver, _: bool, budget: &Budget) -> Result<Check, Stopped> {
        let Identities { polys, sums, .. } = self.identities;
        budget.spend(3 * polys.len() + 20 * sums.len())?;
        let possible = |lits: &[Lit; 3]| -> Relation {
            let open =
                SIGNS.into_iter().zip(*lits).filter(|&(_, l)| solver.value(l) != Some(false));
            open.map(|(sign, _)| sign).collect()
        };
        let mut signs: Vec<Relation> = self.lits.iter().map(possible).collect();
        let Some(sum) = sums.iter().find(|sum| is_not_zero(sum, &signs)) else {
            return Ok(Check::Passed);
        };
        // The less that is assumed of each factor, the more the lemma rules out.
        for &(place, _) in sum.iter().flat_map(|summand| &summand.factors) {
            let known = signs[place];
            for weaker in [Relation::Any, Relation::Le, Relation::Ge, Relation::Ne, known] {
                signs[place] = weaker;
                if known.implies(weaker) && is_not_zero(sum, &signs) {
                    break;
                }
            }
        }
        let identity = Identity::new(sum.iter().map(|summand| {
            let constraint =
                |place: usize| Constraint::new(Poly::clone(&polys[place]), signs[place]);
            let start = Product::constant(summand.coefficient.clone());
            let powers = summand.factors.iter();
            let product = powers.fold(start, |p, &(place, e)| p.times_power(constraint(place), e));
            summand.cofactor.iter().cloned().fold(product, Product::times_any)
        }));
        let lits = identity.constraints().map(|c| solver.literal(&!c.formula())).collect();
        solver.add_clause(lits, self.recorder.lemma(|| identity), Lifetime::Kept);
        Ok(Check::Refined)
    }
}

/// Whether the rules of signs show it.
fn is_not_zero(sum: &[Summand], signs: &[Relation]) -> bool {
    let mut total = Relation::Eq;
    for Summand { coefficient, factors, cofactor } in sum {
        let start = if cofactor.is_some() { Relation::Any } else { coefficient.sign().into() };
        let own = factors.iter().fold(start, |own, &(place, e)| own * signs[place].pow(e));
        total = match (total, own) {
            (Relation::Eq, other) | (other, Relation::Eq) => other,
            _ => {
                let side =
                    [Relation::Ge, Relation::Le].into_iter().find(|&s| total.or(own).implies(s));
                let Some(side) = side else { return false };
                if total.is_strict() || own.is_strict() { side.and(Relation::Ne) } else { side }
            }
        };
    }
    total.is_strict()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Goal;

    #[test]
    fn a_goal_is_refuted_with_its_identities_and_not_without() {
        let goal = Goal::new("x > y /\\ y > 0 /\\ x^2 <= y^2");
        let [x, y, zero] = ["x", "y", "0"].map(|text| goal.poly(text));
        let (recorder, budget) = (Recorder::new(true), Budget::unlimited());
        let prove =
            |identities: Identities| identities.prove(&[], &goal.facts(), recorder, &budget);
        assert_eq!(prove(Identities::default()), Ok(None));
        let (mut identities, gap) = (Identities::default(), &x - &y);
        identities.order(&x, &y, &zero);
        identities.zero(&[
            (-1, vec![&goal.poly("x^2 - y^2")]),
            (1, vec![&gap, &x]),
            (1, vec![&gap, &y]),
        ]);
        goal.check_refutation(&prove(identities).unwrap().unwrap());
    }
}
