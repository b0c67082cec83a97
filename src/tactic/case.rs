//! A case: a conjunction, and the way to carry its models back to the goal.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stopped};
use crate::engine::Fact;
use crate::logic::{Atom, Formula, Model, Problem, Relation, Role, Term, Vars};
use crate::poly::Var;
use crate::proof::{Proof, Recorder};

use super::memory::Memory;

type Repair = dyn Fn(&mut Model, &Budget) -> Result<(), Stopped> + Send + Sync;

/// An immutable conjunction of facts, cheap to clone.
#[derive(Clone)]
pub struct Case {
    facts: Arc<[Fact]>,
    opaque: Opaque,
    written: Arc<FxHashMap<Formula, Term>>,
    /// The defined variables that the steps to this case brought in, in order. It names them.
    introduced: Arc<[Var]>,
    repairs: Option<Arc<Repairs>>,
    pub(super) memory: Option<Arc<Memory>>,
}

/// The variables that still stand for an `ite`, a quotient or another subterm. Their axioms are
/// not among the facts until `elim-ite` or `elim-div` puts them there.
#[derive(Clone, Default)]
pub(super) struct Opaque {
    pub vars: Arc<[Var]>,
    /// Whether those that the case does not depend on have been left out.
    pub pruned: bool,
}

/// The latest rewrite's repair of a model, and those before it.
struct Repairs {
    latest: Box<Repair>,
    earlier: Option<Arc<Repairs>>,
}

impl Repairs {
    fn apply(&self, model: &mut Model, budget: &Budget) -> Result<(), Stopped> {
        let mut chain = std::iter::successors(Some(self), |repairs| repairs.earlier.as_deref());
        chain.try_for_each(|repairs| (repairs.latest)(model, budget))
    }
}

impl Drop for Repairs {
    fn drop(&mut self) {
        let mut next = self.earlier.take();
        while let Some(mut repairs) = next.and_then(Arc::into_inner) {
            next = repairs.earlier.take();
        }
    }
}

impl Case {
    /// The conjunction of a problem's assertions.
    pub(crate) fn of_problem(problem: &Problem, recorder: Recorder) -> Self {
        let facts = problem.assertions.iter().enumerate().map(|(number, formula)| Fact {
            formula: formula.clone(),
            proof: recorder.assertion(number, formula),
        });
        let defined = problem.vars.definitions_under(Formula::vars(&problem.assertions));
        Case {
            facts: Fact::flatten(facts, recorder).into(),
            opaque: Opaque {
                vars: defined.into_iter().map(|(var, _)| var).collect(),
                pruned: false,
            },
            written: problem.written.clone(),
            introduced: problem.subterms.clone(),
            repairs: None,
            memory: None,
        }
    }

    /// The conjuncts. None is a conjunction or `true`, and none is repeated.
    pub(crate) fn facts(&self) -> &[Fact] {
        &self.facts
    }

    pub(crate) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.facts.iter().map(|fact| &fact.formula)
    }

    /// The conjuncts that are polynomial constraints.
    pub(crate) fn atoms(&self) -> impl Iterator<Item = (&Fact, Atom<'_>)> {
        self.facts.iter().filter_map(|fact| Some((fact, fact.atom()?)))
    }

    pub(crate) fn equations(&self) -> impl Iterator<Item = (&Fact, Atom<'_>)> {
        self.atoms().filter(|(_, atom)| atom.relation == Relation::Eq)
    }

    /// Its real and Boolean variables, ascending.
    pub(crate) fn vars(&self) -> Vec<Var> {
        Formula::vars(self.formulas())
    }

    /// Whether a quantifier stands in a conjunct, or in a term that is still opaque.
    pub(crate) fn is_quantified(&self, vars: &Vars) -> bool {
        self.formulas().any(Formula::is_quantified) || vars.hides_quantifier(&self.opaque.vars)
    }

    /// This case with every defined variable under it opaque, as after a quantifier has been opened.
    pub(super) fn with_subterms(&self, vars: &Vars) -> Self {
        let defined = vars.definitions_under(self.vars()).into_iter().map(|(var, _)| var);
        self.with_opaque(Opaque { vars: defined.collect(), pruned: false })
    }

    /// This case with more opaque variables, whether or not a conjunct has them.
    pub(super) fn with_terms(&self, terms: &[Var], vars: &Vars) -> Self {
        if terms.is_empty() {
            return self.clone();
        }
        let defined = vars.definitions_under([&self.vars(), terms].concat()).into_iter();
        self.with_opaque(Opaque { vars: defined.map(|(var, _)| var).collect(), pruned: true })
    }

    pub(super) fn with_introduced(self, new: &[Var]) -> Self {
        Case { introduced: [&self.introduced, new].concat().into(), ..self }
    }

    pub(super) fn written_forms(&self) -> &FxHashMap<Formula, Term> {
        &self.written
    }

    /// Whether a model of it must be changed to be one of the goal.
    pub(super) fn has_repairs(&self) -> bool {
        self.repairs.is_some()
    }

    /// `vars` with this case's names for the variables that were introduced on the way to it.
    pub(crate) fn named(&self, vars: &Vars) -> Vars {
        vars.naming([&self.introduced, &self.vars()[..]].concat())
    }

    /// Notes the variables that a tactic made for `used` since the table had `known` of them.
    pub(super) fn introducing(self, used: Vec<Var>, known: usize, vars: &Vars) -> Self {
        let is_new = |var: &Var| var.index() >= known && matches!(vars.role(*var), Role::Fresh(_));
        let mut new: Vec<_> = used.into_iter().filter(is_new).collect();
        if new.is_empty() {
            return self;
        }
        new.splice(..0, self.introduced.iter().copied());
        Case { introduced: new.into(), ..self }
    }

    /// The comparison that the user wrote for this atom or its negation, if they wrote one.
    pub(crate) fn written(&self, atom: &Formula) -> Option<&Term> {
        self.written.get(&atom.positive())
    }

    /// This case with other written forms, keyed by positive atoms.
    pub(super) fn with_written(&self, written: FxHashMap<Formula, Term>) -> Self {
        Case { written: Arc::new(written), ..self.clone() }
    }

    /// The variables that still stand for a subterm, and print as that subterm.
    pub(crate) fn opaque_vars(&self) -> &[Var] {
        &self.opaque.vars
    }

    pub(super) fn opaque(&self) -> &Opaque {
        &self.opaque
    }

    pub(super) fn with_opaque(&self, opaque: Opaque) -> Self {
        Case { opaque, ..self.clone() }
    }

    /// This case with other conjuncts. A model of those must be a model of the present ones, after
    /// any repair that is then added by [`with_repair`](Self::with_repair).
    pub(crate) fn with_facts(
        &self,
        facts: impl IntoIterator<Item = Fact>,
        recorder: Recorder,
    ) -> Self {
        Case { facts: Fact::flatten(facts, recorder).into(), ..self.clone() }
    }

    /// This case with more conjuncts.
    pub(crate) fn and(&self, facts: impl IntoIterator<Item = Fact>, recorder: Recorder) -> Self {
        self.with_facts(self.facts.iter().cloned().chain(facts), recorder)
    }

    /// The conjuncts other than `fact`.
    pub(crate) fn others<'a>(&'a self, fact: &'a Fact) -> impl Iterator<Item = Fact> + 'a {
        self.facts.iter().filter(|other| other.formula != fact.formula).cloned()
    }

    /// Says how a model of this case becomes a model of the case that it was made from.
    pub(crate) fn with_repair(
        mut self,
        repair: impl Fn(&mut Model, &Budget) -> Result<(), Stopped> + Send + Sync + 'static,
    ) -> Self {
        self.repairs =
            Some(Arc::new(Repairs { latest: Box::new(repair), earlier: self.repairs.take() }));
        self
    }

    /// The same conjunction as a goal of its own: models are carried back only as far as here.
    pub(crate) fn detached(&self) -> Self {
        Case { repairs: None, ..self.clone() }
    }

    /// Undoes [`detached`](Self::detached): this case was made from a detached `origin`.
    pub(crate) fn after(self, origin: &Case) -> Self {
        let own = self.repairs.clone();
        let joined = Case { repairs: origin.repairs.clone(), ..self };
        match own {
            None => joined,
            Some(own) => joined.with_repair(move |model, budget| own.apply(model, budget)),
        }
    }

    /// Turns a model of this case into a model of the goal.
    pub(crate) fn carry_back(&self, mut model: Model, budget: &Budget) -> Result<Model, Stopped> {
        if let Some(repairs) = &self.repairs {
            repairs.apply(&mut model, budget)?;
        }
        Ok(model)
    }

    /// Whether `model` satisfies every conjunct.
    pub(crate) fn holds_at(&self, model: &mut Model, budget: &Budget) -> Result<bool, Stopped> {
        let formulas: Vec<_> = self.formulas().cloned().collect();
        Ok(model.truths(&formulas, budget)?.into_iter().all(|holds| holds))
    }

    /// A refutation, if `false` is a conjunct.
    pub(crate) fn evident_refutation(&self, recorder: Recorder) -> Option<Proof> {
        let fact = self.facts.iter().find(|fact| fact.formula.is_false())?;
        Some(recorder.propagate([], [&fact.proof]))
    }

    /// Whether both have the same conjuncts in the same order, written in the same way.
    pub(crate) fn same_facts(&self, other: &Case) -> bool {
        self.formulas().eq(other.formulas()) && Arc::ptr_eq(&self.written, &other.written)
    }
}
