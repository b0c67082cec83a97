//! What has been found of an objective, in its own sign, and how that is worded.

use std::fmt;

use num_traits::{Signed, Zero};

use crate::budget::Budget;
use crate::logic::{Printer, Problem, Sort, print_real};
use crate::num::{Approximate, Int, Rational, RationalExt};
use crate::problem::smtlib::Query;
use crate::proof::{Explanation, Proof};
use crate::real::Algebraic;

use super::standing::Point;

/// How far the objective goes.
#[derive(Clone, Debug)]
pub enum Extent {
    /// There is no solution.
    Empty,
    Unbounded,
    Attained(Algebraic),
    Approached(Algebraic),
    /// The optimum is at least the first and at most the second. Both are decimals.
    Between([Option<Rational>; 2]),
}

/// An extent, and which way it is meant. It prints as `minimum = 1/2`.
#[derive(Clone, Debug)]
pub struct Finding {
    pub maximize: bool,
    pub extent: Extent,
}

#[derive(Clone)]
pub struct Outcome {
    pub finding: Finding,
    /// The best solution that is known.
    pub point: Option<Point>,
    /// That no solution is better, if proofs were recorded.
    pub refuted: Option<(Problem, Proof)>,
}

impl Finding {
    pub fn unknown(maximize: bool) -> Self {
        Finding { maximize, extent: Extent::Between([None, None]) }
    }

    /// Floats at or below, and at or above, the optimum.
    pub fn bounds(&self) -> [Option<f64>; 2] {
        let ends = match &self.extent {
            Extent::Empty | Extent::Unbounded => [None, None],
            Extent::Between(ends) => ends.clone(),
            Extent::Attained(value) | Extent::Approached(value) => {
                let _ = value.refine_to(70, &Budget::unlimited());
                <[Rational; 2]>::from(value.bounds()).map(Some)
            }
        };
        let outwards = |end: &Option<Rational>,
                        step: fn(f64) -> f64,
                        is_outside: fn(&Rational, &Rational) -> bool| {
            let end = end.as_ref()?;
            let mut floats = std::iter::successors(Some(end.to_f64()), |&x| Some(step(x)))
                .take_while(|x| x.is_finite());
            floats.find(|&x| Rational::from_f64(x).is_some_and(|x| is_outside(&x, end)))
        };
        [
            outwards(&ends[0], f64::next_down, |x, end| x <= end),
            outwards(&ends[1], f64::next_up, |x, end| x >= end),
        ]
    }

    /// The optimum, if it is known exactly.
    pub fn exact(&self) -> Option<String> {
        match &self.extent {
            Extent::Attained(value) | Extent::Approached(value) => Some(print_real(value, "x")),
            Extent::Unbounded => Some(if self.maximize { "oo" } else { "-oo" }.into()),
            _ => None,
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [best, limit] =
            if self.maximize { ["maximum", "supremum"] } else { ["minimum", "infimum"] };
        match &self.extent {
            Extent::Empty => f.write_str("unsat"),
            Extent::Unbounded => f.write_str("unbounded"),
            Extent::Attained(value) => write!(f, "{best} = {}", print_real(value, "x")),
            Extent::Approached(value) => write!(f, "{limit} = {}", print_real(value, "x")),
            Extent::Between([lower, upper]) => {
                let end = |end: &Option<Rational>, far: &str| {
                    end.as_ref().map_or(far.into(), decimal_text)
                };
                write!(f, "{best} in [{}, {}]", end(lower, "-oo"), end(upper, "oo"))
            }
        }
    }
}

/// A number whose denominator divides a power of ten, written out.
pub fn decimal_text(value: &Rational) -> String {
    let (mut scaled, mut places) = (value.abs(), 0);
    while !scaled.is_integer() {
        (scaled, places) = (scaled * Int::from(10), places + 1);
    }
    let digits = format!("{:0>1$}", scaled.to_integer().to_string(), places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!(
        "{}{whole}{}{fraction}",
        if value.is_negative() { "-" } else { "" },
        if places > 0 { "." } else { "" }
    )
}

impl Outcome {
    /// Whether the point is worth showing: it attains the optimum, or comes closest so far.
    pub fn shown_point(&self) -> Option<&Point> {
        self.point
            .as_ref()
            .filter(|_| matches!(self.finding.extent, Extent::Attained(_) | Extent::Between(_)))
    }

    /// A line for each variable of `query`. A side of a box shows only its centre.
    pub fn assignments(&self, query: &Query) -> Vec<String> {
        let printer = Printer::new(&query.vars);
        match self.shown_point() {
            None => Vec::new(),
            Some(Point::Exact(model)) => printer.assignments(model, &query.declared),
            Some(Point::Near(cube)) => {
                let line = |var| match cube.sides.get(var) {
                    Some((centre, radius)) if !radius.is_zero() => {
                        format!("{} ≈ {}", printer.var(*var), near(centre, radius))
                    }
                    Some((centre, _)) => format!("{} = {centre}", printer.var(*var)),
                    None if query.vars.sort(*var) == Sort::Bool => {
                        format!("{} = false", printer.var(*var))
                    }
                    None => format!("{} = 0", printer.var(*var)),
                };
                query.declared.iter().map(line).collect()
            }
        }
    }

    /// Why no solution is better.
    pub fn explanation(&self, budget: &Budget) -> Option<Explanation> {
        self.refuted.as_ref().map(|(problem, proof)| Explanation::of_proof(problem, proof, budget))
    }
}

/// The digits of `centre` that `radius` leaves.
fn near(centre: &Rational, radius: &Rational) -> String {
    let unit =
        Rational::int(Int::from(10).pow((-radius.to_f64().log10() - 1.0).clamp(0.0, 12.0) as u32));
    decimal_text(&((centre * &unit).round() / unit))
}
