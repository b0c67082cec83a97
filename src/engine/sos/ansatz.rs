//! The shapes of identity to try, cheapest first: which products of hypotheses appear, and which
//! monomials the squares that multiply them may have.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::engine::hypothesis::Hypothesis;
use crate::poly::{Monomial, Poly, Var};

use super::quotient::Quotient;
use super::support::{Polytope, SignSymmetry};

const MAX_CANDIDATES: usize = 20_000;
const MAX_SUMMANDS: usize = 2_500;
const MAX_ORDER: usize = 220;
const MAX_TERMS: usize = 1_500_000;

/// A product of hypotheses, times a sum of squares of polynomials with these monomials.
pub struct Summand {
    pub factors: Vec<usize>,
    pub weight: Poly,
    pub monomials: Vec<Monomial>,
}

/// A sequence of shapes of rising degree.
#[derive(Clone, Copy)]
struct Ladder {
    degree: u32,
    max_factors: usize,
    /// Whether every summand must keep within the Newton polytope of the largest hypothesis, widened
    /// by the degree that is to spare.
    newton: bool,
}

struct Shape {
    ladder: Ladder,
    summands: Vec<Summand>,
    cost: usize,
}

pub struct Shapes<'a> {
    hypotheses: &'a [Hypothesis],
    quotient: &'a Quotient,
    vars: Vec<Var>,
    symmetry: SignSymmetry,
    homogeneous: bool,
    max_degree: u32,
    /// The reduced monomials of each degree, as far as they have been needed.
    monomials: Vec<Vec<Monomial>>,
    waiting: Vec<Ladder>,
    ready: Vec<Shape>,
    seen: FxHashSet<Vec<(Vec<usize>, Vec<Monomial>)>>,
}

impl<'a> Shapes<'a> {
    /// `None` if there are too many variables.
    pub fn new(hypotheses: &'a [Hypothesis], quotient: &'a Quotient, spare: u32) -> Option<Self> {
        let polys = || hypotheses.iter().map(|h| &h.poly).chain(quotient.equations());
        let mut vars: Vec<Var> = polys().flat_map(Poly::vars).collect();
        vars.sort_unstable();
        vars.dedup();
        let inequalities = hypotheses.iter().map(|h| &h.poly);
        let symmetry = SignSymmetry::new(&vars, inequalities, quotient.equations())?;
        let top = hypotheses.iter().map(|h| h.poly.degree()).max();
        let mut waiting = Vec::new();
        for max_factors in [1, 2, 3, usize::MAX] {
            waiting.extend(top.map(|degree| Ladder { degree, max_factors, newton: true }));
            waiting.push(Ladder { degree: 1, max_factors, newton: false });
        }
        Some(Shapes {
            hypotheses,
            quotient,
            vars,
            symmetry,
            homogeneous: polys()
                .all(|p| p.terms().windows(2).all(|pair| pair[0].0.degree() == pair[1].0.degree())),
            max_degree: polys().map(Poly::degree).max()?.saturating_add(spare),
            monomials: vec![vec![Monomial::one()]],
            waiting,
            ready: Vec::new(),
            seen: FxHashSet::default(),
        })
    }

    pub fn next(&mut self, budget: &Budget) -> Result<Option<Vec<Summand>>, Stopped> {
        loop {
            for ladder in std::mem::take(&mut self.waiting) {
                if let Some(summands) = self.summands(ladder, budget)? {
                    self.ready.extend(self.cost(&summands, ladder.degree).map(|cost| Shape {
                        ladder,
                        summands,
                        cost,
                    }));
                }
            }
            let cheapest = (0..self.ready.len()).min_by_key(|&at| self.ready[at].cost);
            let Some(Shape { ladder, summands, .. }) = cheapest.map(|at| self.ready.remove(at))
            else {
                return Ok(None);
            };
            self.waiting.push(Ladder { degree: ladder.degree + 1, ..ladder });
            let key = summands.iter().map(|s| (s.factors.clone(), s.monomials.clone())).collect();
            if !summands.is_empty() && self.seen.insert(key) {
                return Ok(Some(summands));
            }
        }
    }

    /// A guess at the ticks of one iteration, or `None` if the program is too large to write down.
    fn cost(&self, summands: &[Summand], degree: u32) -> Option<usize> {
        let (mut blocks, mut terms, mut rows) = (0, 0, 0);
        for Summand { weight, monomials, .. } in summands {
            let order = Some(monomials.len()).filter(|&order| order <= MAX_ORDER)?;
            blocks += 1200 + 25 * order.pow(2) + order.pow(4) / 12;
            terms += order * (order + 1) / 2 * weight.len();
            rows += order * (order + 1) / 2;
        }
        let free = self.vars.len() - usize::from(self.homogeneous && !self.vars.is_empty());
        let all = (1..=free).fold(1.0, |count, k| count * (1.0 + f64::from(degree) / k as f64));
        let rows = rows.min(all as usize).min(2_000);
        (terms <= MAX_TERMS).then(|| blocks + terms * (5 + rows / 25) + rows.pow(3) / 150)
    }

    /// `None` at the top of the ladder.
    fn summands(
        &mut self,
        ladder: Ladder,
        budget: &Budget,
    ) -> Result<Option<Vec<Summand>>, Stopped> {
        if ladder.degree > self.max_degree || !self.list_monomials(ladder.degree / 2, budget)? {
            return Ok(None);
        }
        let polys = self.hypotheses.iter().map(|h| &h.poly);
        let goal = polys.max_by_key(|poly| (poly.degree(), poly.len())).filter(|_| ladder.newton);
        let polytope = goal.map(|goal| {
            let spare = ladder.degree - goal.degree();
            Polytope::new(goal, spare, self.homogeneous, &self.vars, budget)
        });
        let polytope = polytope.transpose()?;

        let (mut summands, mut candidates) = (Vec::new(), 0);
        let mut stack = vec![(Vec::new(), Poly::one())];
        while let Some((factors, weight)) = stack.pop() {
            let room = ladder.degree - weight.degree();
            let slack = polytope.as_ref().map(|p| p.slack(&weight, budget)).transpose()?;
            let degrees = (0..=room / 2).filter(|d| !self.homogeneous || 2 * d == room);
            let mut classes: Vec<Vec<Monomial>> = Vec::new();
            let mut numbers: FxHashMap<u64, usize> = FxHashMap::default();
            for monomial in degrees.flat_map(|degree| &self.monomials[degree as usize]) {
                budget.spend(20)?;
                if slack.as_ref().is_none_or(|slack| slack.holds_square(monomial)) {
                    let class =
                        *numbers.entry(self.symmetry.class(monomial)).or_insert(classes.len());
                    classes.resize(numbers.len(), Vec::new());
                    classes[class].push(monomial.clone());
                }
            }
            summands.extend(classes.into_iter().map(|monomials| Summand {
                factors: factors.clone(),
                weight: weight.clone(),
                monomials,
            }));
            if factors.len() == ladder.max_factors {
                continue;
            }
            let first = factors.last().map_or(0, |last| last + 1);
            for (number, hypothesis) in self.hypotheses.iter().enumerate().skip(first) {
                if hypothesis.poly.degree() <= room {
                    let longer = factors.iter().copied().chain([number]).collect();
                    stack.push((longer, weight.times(&hypothesis.poly, budget)?));
                    candidates += 1;
                }
            }
            if summands.len() > MAX_SUMMANDS || candidates > MAX_CANDIDATES {
                return Ok(None);
            }
        }
        Ok((summands.len() <= MAX_SUMMANDS).then_some(summands))
    }

    /// Whether there are few enough monomials up to this degree.
    fn list_monomials(&mut self, degree: u32, budget: &Budget) -> Result<bool, Stopped> {
        while self.monomials.len() <= degree as usize {
            let mut next = Vec::new();
            for monomial in &self.monomials[self.monomials.len() - 1] {
                budget.spend(self.vars.len() * (3 + self.quotient.equations().len()))?;
                let last = monomial.powers().next_back().map(|(var, _)| var);
                let later = self.vars.iter().filter(|&&var| Some(var) >= last);
                let longer = later.map(|&var| monomial.mul(&Monomial::var(var)));
                next.extend(longer.filter(|monomial| self.quotient.is_reduced(monomial)));
                if next.len() > MAX_CANDIDATES {
                    return Ok(false);
                }
            }
            self.monomials.push(next);
        }
        Ok(true)
    }
}
