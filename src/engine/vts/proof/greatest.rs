//! The greatest root that a solution has reached, as a defined variable.

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::engine::vts::points::{Guarded, Root, TestPoint, points_of};
use crate::logic::{Definition, Formula, Relation, Vars};
use crate::num::{Int, Sign};
use crate::poly::{Poly, Var};
use crate::proof::Recorder;

use super::calculus::Calculus;
use super::{by_identities, compare, holds_at, renamed};

/// The root of one test point.
struct Candidate {
    point: Guarded,
    var: Var,
    /// It exists, and is below the solution, or at it for a point that is not `Above`.
    reached: Formula,
    /// It is reached, and is the greatest.
    hit: Formula,
    /// Where it exists it is a root, and where it is reached it is at most the greatest.
    facts: Vec<Fact>,
    /// Where it is hit, the greatest is that root, and has its place beside the solution.
    consequence: Fact,
}

pub struct Greatest {
    pub var: Var,
    solution: Var,
    /// By test point. Minus infinity has none.
    candidates: Vec<Option<Candidate>>,
    /// Together they say that some root is hit, if any is reached.
    pub attained: Vec<Fact>,
}

impl Greatest {
    /// `var` is the variable of the points' polynomials.
    pub fn new(
        points: &[Guarded],
        var: Var,
        solution: Var,
        vars: &Vars,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let define = |definition| {
            let var = vars.fresh(definition);
            let (formula, proof) = recorder.define(var, vars);
            (var, Fact { formula, proof })
        };
        let calculus = Calculus { var, max_degree: 2 };
        // A running maximum, and whether any root so far is reached.
        let (mut best, mut any, mut steps) = (solution, Formula::constant(false), Vec::new());
        for (place, (guard, point)) in points.iter().enumerate() {
            let Some(root) = point.root() else { continue };
            let (value, is_root) = define_root(guard, root, calculus, &define, recorder, budget)?;
            let below = if point.is_above() { Relation::Lt } else { Relation::Le };
            let reached = Formula::and([guard.clone(), compare(value, below, solution)]);
            let is_better = Formula::or([!&any, compare(value, Relation::Ge, best)]);
            let takes = Formula::and([reached.clone(), is_better]);
            let (next, axiom) = define(Definition::Ite(takes, value.into(), best.into()));
            let so_far = Formula::or([any.clone(), reached.clone()]);
            steps.push((
                place,
                value,
                is_root,
                reached,
                axiom,
                (any, best),
                (so_far.clone(), next),
            ));
            (any, best) = (so_far, next);
        }
        let candidates = points.iter().map(|_| None).collect();
        let mut greatest = Greatest { var: best, solution, candidates, attained: Vec::new() };
        let relates = |(any, value): &(Formula, Var), to| {
            Formula::implies(any.clone(), compare(best, to, *value))
        };
        let equals = |(any, value): &(Formula, Var)| {
            Formula::and([any.clone(), compare(best, Relation::Eq, *value)])
        };
        let mut covers = Vec::new();
        for (place, value, is_root, reached, axiom, before, after) in steps.into_iter().rev() {
            let [m, old, new, own, y] = [best, before.1, after.1, value, solution].map(Poly::var);
            let by_order = |conclusion, given: &[Fact]| {
                let [m, old, new, own] = [&m, &old, &new, &own].map(Poly::clone);
                let given = [given, std::slice::from_ref(&axiom)].concat();
                by_identities(conclusion, given, recorder, move |identities, _| {
                    identities.order(&m, &new, &old);
                    identities.order(&m, &new, &own);
                    identities.order(&new, &old, &own);
                    Ok(())
                })
            };
            let own_pair = (reached.clone(), value);
            let (hit, is_covered) =
                (equals(&own_pair), by_order(relates(&own_pair, Relation::Ge), &covers));
            covers = vec![by_order(relates(&before, Relation::Ge), &covers)];
            let source = Formula::or([hit.clone(), equals(&before)]);
            greatest.attained.push(by_order(Formula::implies(equals(&after), source), &[]));

            let (guard, point) = points[place].clone();
            let root = point.root().expect("it has a step").clone();
            let below = if point.is_above() { Relation::Lt } else { Relation::Le };
            let follows = Formula::and([
                calculus.is_root(&guard, &root, best),
                compare(best, below, solution),
            ]);
            let conclusion = Formula::implies(hit.clone(), follows);
            let consequence =
                by_identities(conclusion, vec![is_root.clone()], recorder, move |identities, _| {
                    identities.order(&m, &own, &y);
                    calculus.between(&root.poly, best, value, identities);
                    Ok(())
                });
            let (point, facts) = ((guard, point), vec![is_root, is_covered]);
            greatest.candidates[place] =
                Some(Candidate { point, var: value, reached, hit, facts, consequence });
        }
        Ok(greatest)
    }

    fn all(&self) -> impl Iterator<Item = &Candidate> {
        self.candidates.iter().flatten()
    }

    /// Says that the test point at `place` is the one to take, and adds what follows from that.
    /// A point just above the greatest root goes before one at it.
    pub fn chooses(&self, place: usize, facts: &mut Vec<Fact>) -> Formula {
        let Some(own) = &self.candidates[place] else {
            return Formula::and(self.all().map(|candidate| !&candidate.reached));
        };
        facts.push(own.consequence.clone());
        let rivals = self.all().filter(|other| other.point.1.is_above() && !own.point.1.is_above());
        Formula::and(rivals.map(|rival| !&rival.hit).chain([own.hit.clone()]))
    }

    /// The conditions under which `literal`, if it holds at the solution, holds at minus infinity,
    /// at the greatest root, and just above that.
    pub fn moves(
        &self,
        literal: &Formula,
        calculus: Calculus,
        recorder: Recorder,
        budget: &Budget,
    ) -> Result<[Fact; 3], Stopped> {
        let (var, m, y) = (calculus.var, self.var, self.solution);
        let atom = literal.as_atom().expect("only atoms have the variable");
        let points = points_of(atom, var, calculus.max_degree, budget)?.unwrap_or_default();
        let own: Vec<_> =
            self.all().filter(|candidate| points.contains(&candidate.point)).collect();
        let premises: Vec<_> = own.iter().flat_map(|candidate| candidate.facts.clone()).collect();
        let roots: Vec<_> =
            own.iter().map(|candidate| (candidate.point.1.clone(), candidate.var)).collect();
        let holds = renamed(literal, var, y, budget)?;
        let lemma = |condition: Formula, conclusion: Formula, other: Option<Var>| {
            let conclusion = Formula::implies(Formula::and([holds.clone(), condition]), conclusion);
            let (poly, roots) = (atom.poly.clone(), roots.clone());
            by_identities(conclusion, premises.clone(), recorder, move |identities, budget| {
                calculus.along(&poly, (y, other), &roots, identities, budget)
            })
        };
        let none = Formula::and(own.iter().map(|candidate| !&candidate.reached));
        let missed = own.iter().filter(|c| c.point.1.is_above()).map(|candidate| !&candidate.hit);
        let exact = Formula::and(missed.chain([compare(m, Relation::Le, y)]));
        Ok([
            lemma(none, TestPoint::MinusInfinity.substitute(literal, var, budget)?, None),
            lemma(exact, holds_at(literal, (var, m), false, budget)?, Some(m)),
            lemma(compare(m, Relation::Lt, y), holds_at(literal, (var, m), true, budget)?, Some(m)),
        ])
    }
}

/// A variable for `root`, by the quadratic formula, and the fact that it is that root under `guard`.
fn define_root(
    guard: &Formula,
    root: &Root,
    calculus: Calculus,
    define: &impl Fn(Definition) -> (Var, Fact),
    recorder: Recorder,
    budget: &Budget,
) -> Result<(Var, Fact), Stopped> {
    let [c, b, a] = [0, 1, 2].map(|exponent| root.poly.coefficient_in(calculus.var, exponent));
    let (mut axioms, mut radical) = (Vec::new(), None);
    let (dividend, divisor) = if root.slope == Sign::Zero {
        (-c, b)
    } else {
        let (sqrt, axiom) =
            define(Definition::Sqrt(root.discriminant(calculus.var, budget)?.into()));
        axioms.push(axiom);
        let slope = if root.slope == Sign::Negative { -Poly::var(sqrt) } else { Poly::var(sqrt) };
        (radical.insert(slope).clone() - b, a.scale(&Int::from(2)))
    };
    let (value, axiom) = define(Definition::Quotient(dividend.into(), divisor.into()));
    axioms.push(axiom);
    let conclusion = Formula::implies(guard.clone(), calculus.is_root(guard, root, value));
    let root = root.clone();
    let fact = by_identities(conclusion, axioms, recorder, move |identities, budget| {
        let Some(radical) = &radical else { return Ok(()) };
        let [height, slope, a] = calculus.taylor(&root.poly, value);
        let square = radical.pow(2, budget)? - root.discriminant(calculus.var, budget)?;
        identities.order(&slope, radical, &Poly::zero());
        let terms = [(4, vec![&a, &height]), (-1, vec![&square])];
        identities.zero_modulo(&terms, &(&slope - radical), budget)
    });
    Ok((value, fact))
}
