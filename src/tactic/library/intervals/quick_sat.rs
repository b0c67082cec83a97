use std::cmp::Reverse;

use crate::engine::icp::{Contractor, samples};
use crate::logic::{Model, Sort};
use crate::num::Rational;
use crate::poly::Var;
use crate::tactic::prelude::*;

/// A depth-first search through sample points, pruned by interval propagation.
pub struct QuickSat;

impl Tactic for QuickSat {
    fn spec(&self) -> &Spec {
        &Spec {
            name: "quick-sat",
            aliases: &[],
            summary: "Looks for a rational model among sample points of the intervals",
            help: "Gives one variable after another a simple value from its interval, and \
                   propagates intervals after each, which also solves the equations that become \
                   linear. The search starts with one sample for each variable, and allows more \
                   and more. It never refutes a case.",
            example: Example { goal: "x*y = 6 /\\ x > y /\\ y > 1", strategy: "quick-sat" },
            params: &[
                Param {
                    name: "samples",
                    kind: Kind::Natural(Some(9)),
                    help: "Try at most this many values for a variable.",
                },
                Param {
                    name: "max-tries",
                    kind: Kind::Natural(Some(500)),
                    help: "Give up after this many dead ends.",
                },
            ],
        }
    }

    fn apply(&self, case: &Case, args: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let contractor = case.contract(usize::MAX, cx)?;
        let occurrences = case.nonlinear_occurrences(cx)?;
        let mut order: Vec<_> =
            case.vars().into_iter().filter(|&var| cx.vars.sort(var) == Sort::Real).collect();
        order.sort_by_key(|var| Reverse(occurrences.get(var).copied()));
        let mut search = Search { case, cx, contractor, order, tries: args.limit("max-tries") };
        let most = args.limit("samples");
        let widths = std::iter::successors(Some(most.min(1)), |&n| {
            (n < most).then(|| most.min(n.saturating_mul(2) + 1))
        });
        for width in widths {
            if search.tries == 0 || search.contractor.is_refuted() {
                break;
            }
            if let Some(model) = search.run(width)? {
                return Ok(Outcome::Satisfied(model));
            }
        }
        Ok(Outcome::Unchanged)
    }
}

struct Search<'a> {
    case: &'a Case,
    cx: &'a Context<'a>,
    contractor: Contractor,
    order: Vec<Var>,
    /// The dead ends that are still allowed.
    tries: usize,
}

impl Search<'_> {
    /// Tries up to `width` values for each variable.
    fn run(&mut self, width: usize) -> Result<Option<Model>, Stopped> {
        // For each variable that has a value, the state before it and the values still to try.
        let mut stack: Vec<(usize, std::vec::IntoIter<Rational>)> = Vec::new();
        loop {
            match self.order.get(stack.len()).filter(|_| !self.contractor.is_refuted()) {
                Some(&var) => {
                    let values =
                        samples::spread(&self.contractor.interval(var), width.min(self.tries));
                    self.cx.budget.spend(200 * values.len())?;
                    stack.push((self.contractor.checkpoint(), values.into_iter()));
                }
                None => match self.model()? {
                    None if self.tries > 1 => self.tries -= 1,
                    found => {
                        self.tries = 0;
                        return Ok(found);
                    }
                },
            }
            let value = loop {
                let Some((checkpoint, values)) = stack.last_mut() else { return Ok(None) };
                self.contractor.backtrack(*checkpoint);
                match values.next() {
                    Some(value) => break value,
                    None => drop(stack.pop()),
                }
            };
            self.contractor.fix(self.order[stack.len() - 1], &value);
            self.contractor.propagate(usize::MAX, self.cx.budget)?;
        }
    }

    /// The point that the intervals have shrunk to, if it satisfies the case.
    fn model(&self) -> Result<Option<Model>, Stopped> {
        if self.contractor.is_refuted() {
            return Ok(None);
        }
        let value = |&var: &Var| Some((var, self.contractor.interval(var).lower.value()?.clone()));
        self.case.model_at(self.order.iter().filter_map(value), self.cx)
    }
}
