//! Proofs as the prover builds them: a shared graph, of which only what a refutation reaches is kept.

use std::fmt;
use std::sync::Arc;

use crate::budget::{Budget, Stopped};
use crate::logic::{Formula, Vars, postorder};
use crate::poly::Var;

use super::{Instance, Lemma};

type Elaborate = dyn Fn(Recorder, &Budget) -> Result<Proof, Stopped> + Send + Sync;

/// How a step's clause follows.
pub enum Rule {
    /// The clause is the problem's assertion with this number.
    Assertion(usize),
    /// The clause is one formula, assumed until a `Split` discharges it.
    Hypothesis,
    /// The first premise is a clause. Each further one proves the conclusion, or a part of it, from
    /// the hypothesis that is that clause's next literal.
    Split,
    /// The clause is the axiom of this variable's definition.
    Define(Var),
    /// The clause is the congruence of these two quotients or radicals.
    Congruence(Var, Var),
    /// The clause is one of this formula's defining clauses.
    Clausify(Formula),
    /// The body implies the quantified formula.
    Instance(Instance),
    /// The premise denies the body at arbitrary variables, so the quantified formula is false.
    Witness(Instance),
    /// The premise puts this variable on some roots, and all that it assumes stays true nearby.
    Perturb(Var),
    /// Unit propagation on the premises refutes the clause's negation.
    Propagate,
    Lemma(Box<Lemma>),
    /// The clause follows from the premises on the word of this tactic.
    Trusted(&'static str),
    /// The clause follows from the premises, and the function proves it, or a part of it, from them.
    /// It is called only for a certificate that needs this step. If it fails, the step is trusted.
    Deferred(&'static str, Box<Elaborate>),
}

pub struct Step {
    pub clause: Vec<Formula>,
    pub rule: Rule,
    pub premises: Vec<Proof>,
}

/// Frees a long chain of premises in a loop, where the derived drop would overflow the stack.
impl Drop for Step {
    fn drop(&mut self) {
        let mut stack = std::mem::take(&mut self.premises);
        while let Some(Proof(premise)) = stack.pop() {
            if let Some(mut step) = premise.and_then(Arc::into_inner) {
                // The function may hold premises too, so it must go while the stack holds them.
                step.rule = Rule::Hypothesis;
                stack.append(&mut step.premises);
            }
        }
    }
}

/// A step and all that it rests on, or nothing when proofs are not being recorded.
#[derive(Clone, Default)]
pub struct Proof(Option<Arc<Step>>);

impl Proof {
    pub fn step(&self) -> Option<&Step> {
        self.0.as_deref()
    }

    fn premises(&self) -> &[Proof] {
        self.step().map_or(&[], |step| &step.premises)
    }

    /// The steps that it rests on, premises first, itself last.
    pub fn steps(&self) -> Vec<&Proof> {
        postorder([self], |&proof| proof.premises())
    }

    /// The numbers of the assertions that it rests on, ascending.
    pub fn core(&self) -> Vec<usize> {
        let rules = self.steps().into_iter().filter_map(|proof| Some(&proof.step()?.rule));
        let mut core: Vec<_> = rules
            .filter_map(
                |rule| if let Rule::Assertion(number) = rule { Some(*number) } else { None },
            )
            .collect();
        core.sort_unstable();
        core.dedup();
        core
    }

    fn address(&self) -> Option<*const Step> {
        self.0.as_ref().map(Arc::as_ptr)
    }
}

/// Two proofs are equal when they are the same step. Do not iterate over a map that they key.
impl PartialEq for Proof {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address()
    }
}

impl Eq for Proof {}

impl std::hash::Hash for Proof {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.address().hash(state);
    }
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Proof").field(&self.step().map(|step| &step.clause)).finish()
    }
}

/// Makes steps in the name of a tactic, or, when it is off, does nothing at no cost.
#[derive(Clone, Copy, Debug)]
pub struct Recorder {
    on: bool,
    tactic: &'static str,
}

impl Recorder {
    pub fn new(on: bool) -> Self {
        Recorder { on, tactic: "budan" }
    }

    pub fn for_tactic(self, tactic: &'static str) -> Self {
        Recorder { tactic, ..self }
    }

    pub fn is_on(self) -> bool {
        self.on
    }

    /// A step by any rule.
    pub fn step<'a>(
        self,
        clause: impl IntoIterator<Item = Formula>,
        premises: impl IntoIterator<Item = &'a Proof>,
        rule: impl FnOnce() -> Rule,
    ) -> Proof {
        Proof(self.on.then(|| {
            let clause = clause.into_iter().collect();
            Arc::new(Step {
                clause,
                rule: rule(),
                premises: premises.into_iter().cloned().collect(),
            })
        }))
    }

    pub fn assertion(self, number: usize, formula: &Formula) -> Proof {
        self.step([formula.clone()], [], || Rule::Assertion(number))
    }

    pub fn hypothesis(self, formula: &Formula) -> Proof {
        self.step([formula.clone()], [], || Rule::Hypothesis)
    }

    /// Refutes the clause that `cases` proves, given a refutation of each literal as a hypothesis.
    pub fn split(self, cases: &Proof, refutations: &[Proof]) -> Proof {
        self.step([], [cases].into_iter().chain(refutations), || Rule::Split)
    }

    /// The axiom of a defined variable, and its proof.
    pub fn define(self, var: Var, vars: &Vars) -> (Formula, Proof) {
        let axiom = vars.definition(var).map_or(Formula::constant(true), |d| d.axiom(var));
        (axiom.clone(), self.step([axiom], [], || Rule::Define(var)))
    }

    pub fn clausify(self, formula: &Formula, clause: impl IntoIterator<Item = Formula>) -> Proof {
        self.step(clause, [], || Rule::Clausify(formula.positive()))
    }

    pub fn propagate<'a>(
        self,
        clause: impl IntoIterator<Item = Formula>,
        premises: impl IntoIterator<Item = &'a Proof>,
    ) -> Proof {
        self.step(clause, premises, || Rule::Propagate)
    }

    /// Proves the lemma's own clause.
    pub fn lemma<L: Into<Lemma>>(self, lemma: impl FnOnce() -> L) -> Proof {
        if !self.on {
            return Proof::default();
        }
        let lemma = lemma().into();
        self.step(lemma.clause(), [], || Rule::Lemma(Box::new(lemma)))
    }

    pub fn trusted<'a>(
        self,
        clause: impl IntoIterator<Item = Formula>,
        premises: impl IntoIterator<Item = &'a Proof>,
    ) -> Proof {
        self.step(clause, premises, || Rule::Trusted(self.tactic))
    }

    /// Leaves the work of proving `clause` from `premises` until a certificate needs it.
    pub fn defer<'a>(
        self,
        clause: impl IntoIterator<Item = Formula>,
        premises: impl IntoIterator<Item = &'a Proof>,
        prove: impl Fn(Recorder, &Budget) -> Result<Proof, Stopped> + Send + Sync + 'static,
    ) -> Proof {
        self.step(clause, premises, || Rule::Deferred(self.tactic, Box::new(prove)))
    }

    /// Proves `clause` from a few `premises` and the meaning of the connectives at the top of the
    /// formulas in `unfold`, by trying cases.
    pub fn by_cases(
        self,
        clause: Vec<Formula>,
        premises: Vec<Proof>,
        unfold: Vec<Formula>,
    ) -> Proof {
        self.defer(clause.clone(), &premises.clone(), move |recorder, budget| {
            let mut known = premises.clone();
            for formula in &unfold {
                let clauses = formula.defining_clauses().into_iter();
                known.extend(clauses.map(|clause| recorder.clausify(formula, clause)));
            }
            super::cases::prove(&clause, known, recorder, budget)
        })
    }
}
