//! Proves that a claim leaves no escape, by its instance at a time that the parameters define.
//!
//! The coefficients in the time get names, so each question for the strategy has few variables.

use crate::budget::Stopped;
use crate::engine::templates::{Escape, Moment, eventually, exits, shifted};
use crate::engine::{Fact, Verdict};
use crate::logic::{Constraint, Definition, Formula, Relation, Scaled};
use crate::poly::{Poly, Var};
use crate::proof::Proof;
use crate::tactic::Solution;

use super::{Claim, Template};

/// Why a lemma has no proof.
enum Setback {
    Stopped(Stopped),
    Undecided,
}

impl From<Stopped> for Setback {
    fn from(stopped: Stopped) -> Self {
        Setback::Stopped(stopped)
    }
}

struct Argument<'a> {
    template: &'a Template<'a>,
    time: Var,
    /// The condition of the escape, assumed.
    condition: Fact,
    /// The names of coefficients, with their axioms.
    names: Vec<(Var, Fact)>,
}

/// The proof that the condition of `escape` is false, unless the strategy gives up on a step.
pub fn prove(
    template: &Template,
    claim: &Claim,
    escape: &Escape,
) -> Result<Option<Proof>, Stopped> {
    let recorder = template.cx.recorder;
    let condition = Fact::assumed(escape.condition.clone(), recorder);
    let argument = Argument { template, time: escape.curve.time, condition, names: Vec::new() };
    match argument.refute(claim, escape) {
        Ok(refutation) => Ok(Some(recorder.discharge(&escape.condition, &refutation))),
        Err(Setback::Undecided) => Ok(None),
        Err(Setback::Stopped(stopped)) => Err(stopped),
    }
}

impl Argument<'_> {
    fn refute(mut self, claim: &Claim, escape: &Escape) -> Result<Proof, Setback> {
        let Template { case, cx, .. } = self.template;
        let (moment, mut facts) = match &escape.moment {
            Moment::Late => self.late(&escape.restrictions)?,
            Moment::Exit(invariant) => self.exit(invariant, &escape.restrictions)?,
        };
        let solutions = self.names.iter().filter_map(|(var, axiom)| Solution::new(axiom, *var));
        facts = cx
            .substitute(&case.with_facts(facts, cx.recorder), solutions.collect())?
            .facts()
            .to_vec();
        let coordinate = |x: &Scaled| {
            Definition::Poly(Scaled::new(x.numerator().rename(|_| moment), x.denominator().clone()))
        };
        let point: Vec<_> = escape.curve.coordinates.iter().map(coordinate).collect();
        facts.extend(self.template.instance(claim, &point)?);
        self.contradiction(facts)
    }

    /// A time beyond Cauchy's bound on every root, and that the restrictions hold then.
    fn late(&mut self, restrictions: &[Constraint]) -> Result<(Var, Vec<Fact>), Setback> {
        let (mut named, mut sum, mut sizes) = (Vec::new(), Poly::one(), Vec::new());
        for Constraint { poly, relation } in restrictions {
            let poly = self.named(poly);
            let (coefficients, mut ratios) = (poly.coefficients_in(self.time), Vec::new());
            for (degree, leading) in coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
                for lower in coefficients[..degree].iter().filter(|c| !c.is_zero()) {
                    let quotient =
                        Definition::Quotient(lower.clone().into(), leading.clone().into());
                    let (ratio, axiom) = self.define(quotient);
                    let is_negative = Formula::atom(&ratio, Relation::Lt);
                    let size = Definition::Ite(is_negative, (-&ratio).into(), ratio.clone().into());
                    let (size, size_axiom) = self.define(size);
                    sum = &sum + &size;
                    sizes.push(self.derive(covers(&size, &ratio), vec![size_axiom])?);
                    ratios.push((ratio, axiom));
                }
            }
            named.push((Constraint::new(poly, *relation), ratios));
        }
        let (moment, axiom) = self.define(Definition::Poly(sum.into()));
        sizes.push(axiom);
        let (slack, mut facts) = (&moment - &Poly::one(), Vec::new());
        for (restriction, ratios) in named {
            let mut premises = vec![self.by_names(eventually(&restriction, self.time))?];
            let bounds = ratios.iter().map(|(ratio, _)| covers(&slack, ratio));
            let bounds = bounds.chain([Formula::atom(&slack, Relation::Ge)]);
            premises.push(self.derive(Formula::and(bounds), sizes.clone())?);
            premises.extend(ratios.into_iter().map(|(_, axiom)| axiom));
            facts.push(self.derive(self.at(&restriction, &moment), premises)?);
        }
        Ok((moment.vars()[0], facts))
    }

    /// The last root of `invariant`, and that the guards hold and the step breaks it then.
    fn exit(
        &mut self,
        invariant: &Poly,
        guards: &[Constraint],
    ) -> Result<(Var, Vec<Fact>), Setback> {
        let invariant = self.named(invariant);
        let [c, b, a] = [0, 1, 2].map(|degree| invariant.coefficient_in(self.time, degree));
        let twice = &a + &a;
        let discriminant = &(&b * &b) - &(&twice * &(&c + &c));
        let (root, first) = self.define(Definition::Sqrt(discriminant.into()));
        let is_linear = Formula::atom(&a, Relation::Eq);
        let either = |then: Poly, otherwise: Poly| {
            self.define(Definition::Ite(is_linear.clone(), then.into(), otherwise.into()))
        };
        let ((dividend, second), (divisor, third)) =
            (either(-&c, -&(&b + &root)), either(b, twice));
        let (moment, fourth) = self.define(Definition::Quotient(dividend.into(), divisor.into()));
        let premises =
            vec![self.by_names(exits(&invariant, self.time))?, first, second, third, fourth];

        let next = shifted(&invariant, self.time, 1, self.template.cx.budget)?;
        let started = self.derive(Formula::atom(&moment, Relation::Ge), premises.clone())?;
        let mut facts = Vec::new();
        for half in [Constraint::new(invariant, Relation::Ge), Constraint::new(next, Relation::Lt)]
        {
            facts.push(self.derive(self.at(&half, &moment), premises.clone())?);
        }
        for guard in guards {
            facts.push(self.derive(self.at(guard, &moment), vec![started.clone()])?);
        }
        Ok((moment.vars()[0], facts))
    }

    fn define(&self, definition: Definition) -> (Poly, Fact) {
        let cx = self.template.cx;
        let var = cx.vars.fresh(definition);
        let (formula, proof) = cx.recorder.define(var, cx.vars);
        (Poly::var(var), Fact { formula, proof })
    }

    /// `poly` with a name for each coefficient that is not a number.
    fn named(&mut self, poly: &Poly) -> Poly {
        let mut coefficients = poly.coefficients_in(self.time);
        for coefficient in coefficients.iter_mut().filter(|c| !c.is_constant()) {
            let (name, axiom) = self.define(Definition::Poly(coefficient.clone().into()));
            self.names.push((name.vars()[0], axiom));
            *coefficient = name;
        }
        Poly::from_coefficients(self.time, coefficients)
    }

    fn at(&self, Constraint { poly, relation }: &Constraint, moment: &Poly) -> Formula {
        let moment = moment.vars()[0];
        Formula::atom(&poly.rename(|var| if var == self.time { moment } else { var }), *relation)
    }

    /// A part of the condition, in terms of the names.
    fn by_names(&self, part: Formula) -> Result<Fact, Setback> {
        let used = Formula::vars([&part]);
        let axioms = self.names.iter().filter(|(var, _)| used.contains(var));
        let premises = axioms.map(|(_, axiom)| axiom).chain([&self.condition]);
        self.derive(part, premises.cloned().collect())
    }

    fn derive(&self, formula: Formula, mut premises: Vec<Fact>) -> Result<Fact, Setback> {
        let recorder = self.template.cx.recorder;
        premises.push(Fact::assumed(!&formula, recorder));
        Ok(Fact { proof: recorder.discharge(&!&formula, &self.contradiction(premises)?), formula })
    }

    fn contradiction(&self, facts: Vec<Fact>) -> Result<Proof, Setback> {
        match self.template.decide(facts, self.template.cx)? {
            Some(Verdict::Unsat(proof)) => Ok(proof),
            _ => Err(Setback::Undecided),
        }
    }
}

/// Says that `size` is at least the absolute value of `value`.
fn covers(size: &Poly, value: &Poly) -> Formula {
    Formula::and([size - value, size + value].map(|margin| Formula::atom(&margin, Relation::Ge)))
}
