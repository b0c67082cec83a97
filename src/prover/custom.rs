//! Tactics that a user of the library writes. They read a case and name a step in our language,
//! and the step is carried out here, so a faulty one cannot give a false model.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::budget::Stopped;
use crate::engine::Fact;
use crate::logic::{Formula, Lowering, Model, Printer, Relation, Sort, Value};
use crate::num::{Rational, Sign};
use crate::problem::{Diagnostic, Reading, Scope, Source};
use crate::tactic::{self, Arguments, Context, Example, Outcome, Spec, Tactic};

use super::{Number, Prover};

/// A conjunction, as a registered tactic sees it.
pub struct Case<'a> {
    pub(super) case: &'a tactic::Case,
    pub(super) cx: &'a Context<'a>,
}

/// A conjunct that compares a polynomial with zero.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constraint {
    /// The polynomial as text.
    pub polynomial: String,
    /// Its terms: an integer, and the names of variables with their exponents.
    pub terms: Vec<(Number, Vec<(String, u32)>)>,
    relation: Relation,
}

/// What a registered tactic does to its case. The methods of [`Case`] make one.
pub struct Step<'a> {
    outcome: Result<Outcome, Stopped>,
    /// Keeps a step from being saved for another case.
    _case: &'a tactic::Case,
}

impl Prover {
    /// Adds a tactic that strategies can name, in the place of any other of that name. Where
    /// `apply` gives `None`, the case stays as it is.
    ///
    /// ```
    /// let mut prover = budan::Prover::new();
    /// prover.register("try-ones", "Tries 1 for every variable.", |case| {
    ///     case.guess(case.variables().iter().map(|name| (name, "1"))).ok()
    /// });
    /// prover.set_strategy("try-ones")?;
    /// assert_eq!(prover.check("x*y = 1")?.to_string(), "sat");
    /// assert_eq!(prover.check("x*y = 2")?.to_string(), "unknown");
    /// # Ok::<(), budan::Diagnostic>(())
    /// ```
    pub fn register(
        &mut self,
        name: &'static str,
        summary: &'static str,
        apply: impl for<'a> Fn(&Case<'a>) -> Option<Step<'a>> + Send + Sync + 'static,
    ) {
        let example = Example { goal: "x^2 = 1", strategy: name };
        let spec = Spec { name, aliases: &[], summary, help: "", example, params: &[] };
        self.library.register(Arc::new(Custom { spec, apply }));
    }
}

struct Custom<F> {
    spec: Spec,
    apply: F,
}

impl<F: for<'a> Fn(&Case<'a>) -> Option<Step<'a>> + Send + Sync> Tactic for Custom<F> {
    fn spec(&self) -> &Spec {
        &self.spec
    }

    fn apply(&self, case: &tactic::Case, _: &Arguments, cx: &Context) -> Result<Outcome, Stopped> {
        let cx = &Context { vars: &case.named(cx.vars), ..*cx };
        match (self.apply)(&Case { case, cx }) {
            Some(step) => step.outcome,
            None => cx.budget.check().map(|()| Outcome::Unchanged),
        }
    }
}

impl Constraint {
    /// Whether it holds where its polynomial compares so with zero.
    pub fn allows(&self, comparison: Ordering) -> bool {
        self.relation.signs().any(|sign| sign.cmp(&Sign::Zero) == comparison)
    }
}

impl<'a> Case<'a> {
    /// The real variables, as formulas name them.
    pub fn variables(&self) -> Vec<String> {
        let reals = self.case.vars().into_iter().filter(|&v| self.cx.vars.sort(v) == Sort::Real);
        reals.map(|var| self.printer().var(var)).collect()
    }

    /// The conjuncts that are polynomial constraints. There may be others, such as disjunctions.
    pub fn constraints(&self) -> Vec<Constraint> {
        let printer = self.printer();
        let constraints = self.case.atoms().map(|(_, atom)| {
            let terms = atom.poly.terms().iter().map(|(monomial, coefficient)| {
                let powers = monomial.powers().map(|(var, exponent)| (printer.var(var), exponent));
                (Number(Rational::from(coefficient.clone()).into()), powers.collect())
            });
            let polynomial = printer.poly(atom.poly);
            Constraint { polynomial, terms: terms.collect(), relation: atom.relation }
        });
        constraints.collect()
    }

    /// Accounts for about this many microseconds of work. Stop when it fails.
    pub fn spend(&self, steps: usize) -> Result<(), Stopped> {
        self.cx.budget.spend(steps.saturating_mul(crate::budget::TICKS_PER_STEP as usize))
    }

    /// Satisfies the case if it holds at these values, such as `1/3` or `sqrt(2)`, with zero for the
    /// other variables. If it does not, nothing changes.
    pub fn guess(
        &self,
        values: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Step<'a>, Diagnostic> {
        let mut pairs = Vec::new();
        for (name, value) in values {
            let name = crate::logic::unquoted(name.as_ref());
            let unknown = || Diagnostic::new(format!("the case has no variable `{name}`"));
            let var = self.scope().get(&name).ok_or_else(unknown)?;
            pairs.push((var, self.read(value.as_ref(), Sort::Real)?.term));
        }
        let Context { vars, budget, .. } = *self.cx;
        Ok(self.step(|| {
            let mut model = Model::default();
            for (var, term) in &pairs {
                if let Value::Real(value) = Model::default().value(term, vars, budget)? {
                    model.reals.set(*var, value);
                }
            }
            let holds = self.case.holds_at(&mut model, budget)?;
            Ok(if holds { Outcome::Satisfied(model) } else { Outcome::Unchanged })
        }))
    }

    /// Splits the case on a polynomial formula and its negation.
    pub fn split(&self, formula: &str) -> Result<Step<'a>, Diagnostic> {
        let formula = self.formula(formula)?;
        Ok(self.step(|| {
            // The disjunction itself folds to `true`, so each side is joined with a known conjunct.
            let (formula, facts) = (formula?, self.case.facts());
            let is_known = |side: &Formula| self.case.formulas().any(|known| known == side);
            let Some(known) =
                facts.first().filter(|_| !is_known(&formula) && !is_known(&!&formula))
            else {
                return Ok(Outcome::Unchanged);
            };
            let sides =
                [!&formula, formula].map(|side| Formula::and([known.formula.clone(), side]));
            let either = self.cx.entail(Formula::or(sides.into_iter().rev()), [known]);
            Outcome::split(self.case, facts.to_vec(), vec![either], self.cx)
        }))
    }

    /// Adds a polynomial formula that follows from the case, on the tactic's word: a mistake here
    /// can make an answer wrong, unless answers are certified. `false` refutes the case.
    pub fn conclude(&self, formula: &str) -> Result<Step<'a>, Diagnostic> {
        let formula = self.formula(formula)?;
        Ok(self.step(|| {
            let fact: Fact = self.cx.entail(formula?, self.case.facts());
            Ok(Outcome::Rewritten(self.case.and([fact], self.cx.recorder)))
        }))
    }

    fn step(&self, outcome: impl FnOnce() -> Result<Outcome, Stopped>) -> Step<'a> {
        Step { outcome: outcome(), _case: self.case }
    }

    fn printer(&self) -> Printer<'a> {
        Printer::new(self.cx.vars)
    }

    fn scope(&self) -> Scope {
        let mut scope = Scope::new(self.cx.vars);
        for var in self.case.vars() {
            scope.adopt(var);
            // Declaring a name that is in scope only makes unknown names an error.
            scope.declare(&self.cx.vars.name(var), Sort::Real);
        }
        scope
    }

    fn read(&self, text: &str, sort: Sort) -> Result<Reading, Diagnostic> {
        let (source, mut scope) = (Source::new("step", text), self.scope());
        let text = source.text.as_str();
        let reading = if sort == Sort::Real { scope.term(text) } else { scope.formula(text) };
        reading.map_err(|error| error.in_source(&source))
    }

    pub(super) fn formula(&self, text: &str) -> Result<Result<Formula, Stopped>, Diagnostic> {
        let term = self.read(text, Sort::Bool)?.term;
        let formula = Lowering::new(self.cx.vars, self.cx.budget).formula(&term);
        let own = self.case.vars();
        if Formula::vars(&formula).iter().any(|var| own.binary_search(var).is_err()) {
            return Err(Diagnostic::new(format!(
                "`{text}` is not polynomial in the case's variables"
            )));
        }
        Ok(formula)
    }
}
