//! Looks for a short way to write a polynomial as a sum of squares times hypotheses.
//!
//! The prover's own identities come from the middle of a cone, so they have as many squares as
//! possible, with long coefficients. This search wants the opposite: it fits the target by few
//! squares of polynomials with small coefficients, one for each orbit of the symmetry.

mod block;
mod columns;
mod fit;
mod space;

use crate::budget::Budget;
use crate::num::{Approximate, Rational, RationalExt, Rng, simplest_between};
use crate::poly::{Poly, Var};

use super::algebra::Powers;
use super::symmetry::Symmetry;
use columns::{Columns, Source};
use fit::{Fit, dot, normalize};
use space::Space;

const MAX_DEGREE: u32 = 24;
const RESTARTS: usize = 40;
/// How many of the most promising columns are compared more closely.
const SHORTLIST: usize = 24;
/// How often one fit may ask the blocks for new columns.
const MAX_ROUNDS: usize = 60;

/// A polynomial that is not negative.
#[derive(Clone)]
pub struct Weight {
    pub poly: Poly,
    /// Given the equations, `poly` is `times` this.
    pub shown: Poly,
    pub times: Rational,
    pub is_strict: bool,
}

#[derive(Clone)]
pub struct Task {
    pub target: Poly,
    pub is_strict: bool,
    pub vars: Vec<Var>,
    pub weights: Vec<Weight>,
    /// The factors of the denominator, with repeats.
    pub divisors: Vec<Weight>,
    pub equations: Vec<Poly>,
    pub symmetry: Symmetry,
    /// Polynomials that may be worth squaring.
    pub hints: Vec<Poly>,
    /// Whether an instance of AM-GM may be a summand.
    pub uses_means: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Each factor is a hypothesis, or has an even exponent.
    Signed,
    /// The factors are a term of Schur's sum, and this multiplies the whole sum.
    Schur(Poly),
    /// The factors multiply this equation.
    Multiple(Poly),
}

/// It stands for the sum of its images under the symmetry.
#[derive(Clone, Debug)]
pub struct Summand {
    pub kind: Kind,
    pub coefficient: Rational,
    pub factors: Powers,
}

/// Guesses at sums for the target, of `spare` degrees more than it has. The likeliest to be short
/// come first.
pub fn sums(task: &Task, spare: u32, budget: &Budget) -> Vec<Vec<Summand>> {
    let mut found = Vec::new();
    collect(task, spare, budget, &mut found);
    found.sort_by_key(|(size, _)| *size);
    found.dedup_by_key(|(size, _)| *size);
    found.into_iter().map(|(_, sum)| sum).collect()
}

pub fn is_form(poly: &Poly) -> bool {
    poly.terms().iter().all(|(monomial, _)| monomial.degree() == poly.degree())
}

fn collect(
    task: &Task,
    spare: u32,
    budget: &Budget,
    found: &mut Vec<(u64, Vec<Summand>)>,
) -> Option<()> {
    let degree = Some(task.target.degree() + spare).filter(|&degree| degree <= MAX_DEGREE)?;
    let given = task.weights.iter().map(|weight| &weight.poly).chain(&task.equations);
    let is_homogeneous = spare == 0 && given.chain([&task.target]).all(is_form);
    let space = Space::new(task, degree, is_homogeneous, budget)?;
    let mut columns = Columns::new(task, space, budget)?;
    let mut target = columns.space.vector(&task.target)?;
    let length = normalize(&mut target);
    let (mut rng, mut failures) = (Rng::new(1), 0);
    let strict: Vec<_> =
        (0..columns.all.len()).filter(|&at| is_strict(task, &columns, at)).collect();
    for restart in 0..RESTARTS {
        // For a strict claim, a positive summand is set aside first.
        let (mut rest, mut aside) = (target.clone(), None);
        if task.is_strict && failures > 0 {
            let at = *strict.get(restart / 4 % strict.len().max(1))?;
            let value = columns.all[at].length / length / f64::from(1 << (3 * (restart % 4)));
            fit::add_multiple(&mut rest, -value, &columns.all[at].vector);
            aside = Some((at, value));
        }
        let Some(fit) = fitted(rest, &mut columns, restart, &mut rng, budget) else {
            failures += 1;
            (budget.check().is_ok() && (aside.is_some() || failures < 2 || !found.is_empty()))
                .then_some(())?;
            continue;
        };
        let solution: Vec<_> = fit.solution().chain(aside).collect();
        if task.is_strict && !solution.iter().any(|&(at, _)| is_strict(task, &columns, at)) {
            failures += 1;
            continue;
        }
        let (mut size, mut sum) = (0, Vec::new());
        let order = Rational::int(task.symmetry.members().len() as i64);
        for (at, value) in solution {
            let column = &columns.all[at];
            let mut coefficient = rounded(value * length / column.length)?;
            let (kind, factors) = match &column.source {
                Source::Other(kind, factors) => (kind.clone(), factors.clone()),
                Source::Square(block, base) => {
                    let block = &columns.blocks[*block];
                    let mut factors = block.label.factors.clone();
                    coefficient *= &block.label.times;
                    *factors.entry(block.poly(base)).or_default() += 2;
                    (Kind::Signed, factors)
                }
            };
            if !matches!(kind, Kind::Multiple(_)) {
                size += (10.0 * column.cost) as u64 + coefficient.bits().pow(2) / 8;
            }
            sum.push(Summand { kind, coefficient: coefficient / &order, factors });
        }
        found.push((size, sum));
    }
    Some(())
}

fn is_strict(task: &Task, columns: &Columns, at: usize) -> bool {
    let Source::Square(block, base) = &columns.all[at].source else { return false };
    let block = &columns.blocks[*block];
    let is_positive = |var| task.weights.iter().any(|w| w.is_strict && w.poly == Poly::var(var));
    block.label.is_strict
        && base.iter().all(|x| *x >= 0.0)
        && block.poly(base).vars().into_iter().all(is_positive)
}

/// A fit that leaves no residue. Later restarts choose their columns more at random.
fn fitted(
    target: Vec<f64>,
    columns: &mut Columns,
    restart: usize,
    rng: &mut Rng,
    budget: &Budget,
) -> Option<Fit> {
    let mut fit = Fit::new(target);
    for (at, column) in columns.all.iter().enumerate() {
        if matches!(column.source, Source::Other(Kind::Multiple(_), _)) {
            fit.add(at, &column.vector, true, budget)?;
        }
    }
    let (noise, thrift) = (restart.min(8) as f64 / 8.0, [0.5, 1.5, 0.1, 3.0][restart % 4]);
    let (mut appeal, mut rounds) = (Vec::new(), 0);
    for _ in 0..40 + 12 * columns.space.len() {
        if fit.is_exact() {
            return Some(fit);
        }
        let new = columns.all[appeal.len()..].iter();
        appeal.extend(new.map(|column| column.cost.powf(-thrift) * (1.0 + noise * rng.unit())));
        budget
            .spend(columns.all.len() * (4 + columns.space.len()) / 10 + SHORTLIST * fit.cost() / 10)
            .ok()?;
        let least = 1e-7 * dot(&fit.residue, &fit.residue).sqrt();
        let gains = columns.all.iter().map(|column| dot(&column.vector, &fit.residue)).enumerate();
        let mut gains: Vec<_> = gains
            .filter(|(_, gain)| *gain > least)
            .map(|(at, gain)| (at, gain * appeal[at]))
            .collect();
        if gains.len() > SHORTLIST {
            gains.select_nth_unstable_by(SHORTLIST, |a, b| b.1.total_cmp(&a.1));
            gains.truncate(SHORTLIST);
        }
        let closer =
            gains.into_iter().map(|(at, gain)| (at, gain / fit.novelty(&columns.all[at].vector)));
        if let Some((at, _)) = closer.max_by(|a, b| a.1.total_cmp(&b.1)) {
            fit.add(at, &columns.all[at].vector, false, budget)?.then_some(())?;
            continue;
        }
        let known = columns.all.len();
        for at in 0..columns.blocks.len() {
            let block = &columns.blocks[at];
            let gains = |base: &Vec<f64>| {
                let mut column = block.column(base, fit.residue.len());
                normalize(&mut column);
                dot(&column, &fit.residue) > 10.0 * least
            };
            if let Some(base) = block.leaning(&fit.residue, budget)?.into_iter().find(gains) {
                columns.add_square(at, base, budget)?;
            }
        }
        rounds += 1;
        (columns.all.len() > known && rounds <= MAX_ROUNDS).then_some(())?;
    }
    None
}

/// The simplest fraction that a computed number may be.
fn rounded(value: f64) -> Option<Rational> {
    let (size, error) = (value.abs(), 2e-10 * value.abs().max(0.05));
    let simplest =
        simplest_between(&Rational::from_f64(size - error)?, &Rational::from_f64(size + error)?);
    Some(if value < 0.0 { -simplest } else { simplest })
}
