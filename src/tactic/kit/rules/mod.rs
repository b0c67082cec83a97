//! Forward-chaining rules: Horn clauses over polynomial atoms (Passmore's thesis, section 8.5.3).
//!
//! Matching only proposes values for a rule's variables. An instance fires when the case is then
//! seen to imply each hypothesis, so a fault in matching cannot give a wrong fact.

mod matching;

use std::collections::BTreeMap;

use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Constraint, Formula, Scaled, Sort};
use crate::num::Rational;
use crate::poly::{Poly, Var};
use crate::tactic::{Case, Context, Outcome};

use super::signs::Signs;
use matching::Subject;

/// The most partial matches that one rule looks at in one case.
const MAX_MATCHES: usize = 20_000;

/// Values for the variables of a rule.
type Binding = BTreeMap<Var, Scaled>;

/// For all values of its variables, the hypotheses imply the conclusion. Whoever makes a rule must
/// prove that before it is applied. Its variables come from a table of its own.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Those that say most about a match come first.
    hypotheses: Vec<Constraint>,
    conclusion: Formula,
}

/// Rules in the order in which they are applied.
pub struct Ruleset(pub Vec<Rule>);

impl Rule {
    pub fn new(mut hypotheses: Vec<Constraint>, conclusion: Formula) -> Self {
        hypotheses.sort_by_key(|hypothesis| std::cmp::Reverse(hypothesis.poly.vars().len()));
        Rule { hypotheses, conclusion }
    }

    /// Learns the conclusion of each instance whose hypotheses hold, until the case has `room` conjuncts.
    fn fire(
        &self,
        subjects: &[Subject],
        vars: &[Var],
        signs: &mut Signs,
        room: usize,
        cx: &Context,
    ) -> Result<(), Stopped> {
        let needed = Formula::vars([&self.conclusion]);
        let mut stack = vec![(Binding::new(), Vec::new(), 0, false)];
        for _ in 0..MAX_MATCHES {
            let Some((binding, mut premises, done, is_padded)) = stack.pop() else { break };
            cx.budget.spend(100 + 30 * binding.len())?;
            let mut extended = Vec::new();
            if let Some(hypothesis) = self.hypotheses.get(done) {
                if hypothesis.poly.vars().iter().all(|var| binding.contains_key(var)) {
                    let sign = signs
                        .of_poly(instance(&hypothesis.poly, &binding, cx.budget)?.numerator())?;
                    if sign.relation().implies(hypothesis.relation) {
                        premises.extend(sign.fact);
                        stack.push((binding, premises, done + 1, is_padded));
                    }
                    continue;
                }
                let main = main_vars(&hypothesis.poly);
                let padding = |binding: &Binding| {
                    main.iter().filter(|var| binding.get(var).is_some_and(is_number)).count()
                };
                for readings in subjects.chunk_by(|a, b| a.atom == b.atom) {
                    let mut found = Vec::new();
                    for subject in readings {
                        found.extend(subject.matches(hypothesis, &binding, cx.budget)?);
                    }
                    let fewest = found.iter().map(padding).min().unwrap_or(0);
                    extended.extend(found.into_iter().map(|new| (padding(&new) > fewest, new)));
                }
                extended.sort_by_key(|(is_padded, binding)| (*is_padded, numbers(binding)));
                let mut seen = FxHashSet::default();
                extended.retain(|(_, binding)| seen.insert(binding.clone()));
            } else if let Some(&free) = needed.iter().find(|var| !binding.contains_key(var)) {
                extended.extend(vars.iter().map(|&var| (false, with(&binding, free, var.into()))));
            } else {
                let conclusion = self.conclusion_at(&binding, cx.budget)?;
                // Any product is also 1 times itself, so matches with more numbers than their atom
                // needs would flood the case. They may only sharpen the atoms that it has.
                let is_wanted = !is_padded
                    || conclusion.as_atom().is_some_and(|new| {
                        subjects.iter().filter_map(|s| s.atom.as_atom()).any(|a| a.poly == new.poly)
                    });
                if conclusion.is_false() || is_wanted && signs.size() < room {
                    Fact::flatten([cx.entail(conclusion, &premises)], cx.recorder)
                        .into_iter()
                        .for_each(|fact| signs.learn(fact));
                }
            }
            stack.extend(
                extended
                    .into_iter()
                    .rev()
                    .map(|(pads, binding)| (binding, premises.clone(), done, is_padded || pads)),
            );
        }
        Ok(())
    }

    fn conclusion_at(&self, binding: &Binding, budget: &Budget) -> Result<Formula, Stopped> {
        let mut images = FxHashMap::default();
        for formula in Formula::subformulas([&self.conclusion]) {
            let image = match formula.as_atom() {
                Some(atom) => {
                    Formula::atom(instance(atom.poly, binding, budget)?.numerator(), atom.relation)
                }
                None => formula.with_operands(
                    formula.operands().iter().map(|f| f.image_in(&images)).collect(),
                ),
            };
            images.insert(formula, image);
        }
        Ok(self.conclusion.image_in(&images))
    }
}

/// Applies each rule in turn to what those before it made of `case`, while it has fewer than `room` conjuncts.
pub fn apply<'r>(
    rules: impl IntoIterator<Item = &'r Rule>,
    case: &Case,
    room: usize,
    cx: &Context,
) -> Result<Outcome, Stopped> {
    let mut case = case.clone();
    for rule in rules {
        let subjects = Subject::all(&case, cx)?;
        let vars: Vec<_> =
            case.vars().into_iter().filter(|&var| cx.vars.sort(var) == Sort::Real).collect();
        let mut signs = Signs::of(&case, cx)?;
        rule.fire(&subjects, &vars, &mut signs, room, cx)?;
        if let Outcome::Rewritten(next) = signs.into_outcome() {
            case = next;
        }
    }
    Ok(Outcome::Rewritten(case))
}

/// How many variables stand for numbers. Matches with few go first, as they say most of the case.
fn numbers(binding: &Binding) -> usize {
    binding.values().filter(|value| is_number(value)).count()
}

fn is_number(value: &Scaled) -> bool {
    value.numerator().is_constant()
}

/// The variables that are most often a factor, as `x` is in `a*x^2 + b*x + c`. The others are their
/// coefficients, for which a number is as good a value as any.
fn main_vars(pattern: &Poly) -> Vec<Var> {
    let mut counts = BTreeMap::new();
    for (var, exponent) in pattern.terms().iter().flat_map(|(monomial, _)| monomial.powers()) {
        *counts.entry(var).or_insert(0) += u64::from(exponent);
    }
    let most = counts.values().copied().max();
    counts.into_iter().filter(|&(_, count)| Some(count) == most).map(|(var, _)| var).collect()
}

fn with(binding: &Binding, var: Var, value: Scaled) -> Binding {
    binding.clone().into_iter().chain([(var, value)]).collect()
}

fn product(a: &Scaled, b: &Scaled, budget: &Budget) -> Result<Scaled, Stopped> {
    Ok(Scaled::new(a.numerator().times(b.numerator(), budget)?, a.denominator() * b.denominator()))
}

fn power(base: &Scaled, exponent: u32, budget: &Budget) -> Result<Scaled, Stopped> {
    Ok(Scaled::new(
        base.numerator().pow(exponent, budget)?,
        base.denominator().power(exponent, budget)?,
    ))
}

fn sum(a: &Scaled, b: &Scaled) -> Scaled {
    Scaled::new(a.minus(&b.times(&-Rational::one())), a.denominator() * b.denominator())
}

/// The value of `pattern`, all of whose variables are bound.
fn instance(pattern: &Poly, binding: &Binding, budget: &Budget) -> Result<Scaled, Stopped> {
    let mut total = Scaled::from(Poly::zero());
    for (monomial, coefficient) in pattern.terms() {
        let mut term = Scaled::from(Poly::constant(coefficient.clone()));
        for (var, exponent) in monomial.powers() {
            term = product(&term, &power(&binding[&var], exponent, budget)?, budget)?;
        }
        budget.spend(50 + 10 * total.numerator().weight())?;
        total = sum(&total, &term);
    }
    Ok(total)
}
